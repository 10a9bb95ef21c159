"""The key of hw03, given the numbers of the reference cases and answers as students write them."""

import pytest

from autograder.keys.values import Working
from tests.assignments.answering import Student, key_of, three
from tests.support import REFERENCE

KEY = key_of("hw03-winter-garment")


@pytest.fixture(scope="module")
def questions():
    return {q.name: q for q in KEY.questions}


@pytest.mark.parametrize("h", [2, 200])
def test_the_suit(questions, h):
    case = REFERENCE[f"garment_h{h}"]
    body = {"A": 1.8, "T_core": 308.15, "L_t": 0.003, "k_t": 0.3, "R_c": 0, "q_rest": 100}
    given = body | {"k_f": 0.014, "eps": 0.95, "h": h, "T_inf": 283.15}
    too_thin = Working(questions["suit"], given | {"L_f": 0.001}, {}).v
    assert too_thin.L_rest == pytest.approx(case["insulation_thickness"], rel=1e-7)
    v = Working(questions["suit"], given | {"L_f": case["insulation_thickness"]}, {}).v
    assert v.T_shell == pytest.approx(case["T_outer_K"], rel=1e-9)
    assert v.q_calm == pytest.approx(100, rel=1e-7)


def test_the_quilt(questions):
    no_liner = {"L_l": 1e-12, "k_l": 1}
    given = no_liner | {"L_f": 1, "k_f": 10, "k_r": 20, "w": 1, "p": 2, "h": 1000}
    v, case = Working(questions["quilt"], given, {}).v, REFERENCE["side_by_side_slabs"]
    assert 200 * v.U_isothermal == pytest.approx(case["heat_rate_isothermal_planes"], rel=1e-9)
    assert 200 * v.U_adiabatic == pytest.approx(case["heat_rate_adiabatic_planes"], rel=1e-9)


def test_the_shell_worked_in_whole_kelvins_is_right():
    for number in range(12):
        student = Student(KEY, "suit", f"made-up {number}")
        n = student.n
        inner, core, air = n.L_t / n.k_t + n.R_c + n.L_f / n.k_f, 310, round(n.T_inf)
        T = core
        for _ in range(5):
            film = 1 / (n.h + n.eps * 5.67e-8 * (T**2 + air**2) * (T + air))
            T = air + (core - air) * film / (inner + film)
        assert student.findings(T_shell=three(T) - 273) == ["right"]


def test_the_books_estimate_of_the_radiation_coefficient():
    def estimate(T_s, T_sur, eps):
        return eps * 5.67e-8 * (T_s + T_sur) ** 3 / 2

    assert Student(KEY, "suit").findings(h_rad=estimate) == ["estimate at the mean temperature"]
