"""The key of hw05, given the numbers of the reference cases and answers as students write them."""

import numpy as np
import pytest
import sympy as sp

from autograder.keys.values import Working
from tests.assignments.answering import Student, key_of
from tests.support import REFERENCE

KEY = key_of("hw05-fuel-rod")


@pytest.fixture(scope="module")
def questions():
    return {q.name: q for q in KEY.questions}


def test_the_plate(questions):
    given = {"L": 0.05, "k": 5, "h": 500, "R_c": 0, "T_inf": 293.15, "T_s": 393.15}
    v = Working(questions["plate"], given, {}).v
    assert v.q_plate == pytest.approx(1e6, rel=1e-9)
    curves = questions["plate"].parts["upsets"](v.but(x=0.05))
    expected = [REFERENCE[f"wall_generation_{n}"]["T_max_C"] + 273.15 for n in (1, 2, 3)]
    assert list(curves.values()) == pytest.approx(expected, rel=1e-9)


def test_the_pin(questions):
    given = {"D": 0.005, "L": 0.05, "k": 200, "h": 100, "T_b": 373.15, "T_inf": 298.15}
    v = Working(questions["pin"], given, {}).v
    assert v.Q_pin == pytest.approx(REFERENCE["pin_fin"]["insulated"], rel=1e-9)


def test_the_rod(questions):
    v = Working(questions["rod"], {"D": 0.02, "B": 3167, "T_a": 0, "T_s": 623, "T_max": 2273}, {}).v
    assert v.q_rod == pytest.approx(REFERENCE["rod_2000C"]["generation"], rel=1e-9)
    assert v.T_rod[1] - 273 == pytest.approx(REFERENCE["rod_2000C"]["T_half_radius_C"], rel=1e-9)


def test_the_books_formulas_do_not_answer_the_plate_or_the_rod():
    x, q_dot, L, k, h, T_inf = sp.symbols("x q_dot L k h T_inf")
    clean = T_inf + q_dot * L / h + q_dot * (L * x - x**2 / 2) / k
    assert Student(KEY, "plate").findings(T_plate=clean) == ["contact resistance left out"]

    student = Student(KEY, "rod")
    n = student.n
    axis = np.log(n.T_max / n.T_s)
    assert student.findings(
        theta=lambda T, T_s, B, T_a: B * np.log(T / T_s),
        q_rod=16 * n.B * axis / n.D**2,
        T_rod=n.T_s * np.exp(axis * (1 - np.array([1, 4, 9]) / 16)) - 273.15,
    ) == ["the book's law", "follow_through", "follow_through"]


def test_counting_the_loss_from_the_tip_costs_nothing():
    student = Student(KEY, "pin")
    n = student.n
    n.D, n.L, n.k, n.h = 0.012, 0.07, 200, 40  # the stubbiest pin that can be drawn
    m = np.sqrt(4 * n.h / (n.k * n.D))
    rate = n.k * np.pi * n.D**2 / 4 * m * (n.T_b - n.T_inf) * np.tanh(m * (n.L + n.D / 4))
    assert student.findings(Q_pin=rate) == ["right"]
