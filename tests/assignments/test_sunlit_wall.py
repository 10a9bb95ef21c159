"""The key of hw02, given the numbers of the reference case and answers as students write them."""

import pytest
import sympy as sp
from scipy.optimize import brentq

from autograder.keys.values import Working
from tests.assignments.answering import Student, key_of
from tests.support import REFERENCE

KEY = key_of("hw02-sunlit-wall")


def test_with_the_inner_face_held_it_is_the_reference_case():
    wall = KEY.questions[0]
    outside = {"G": 625, "alpha_s": 0.8, "h_o": 15, "T_air": 311.15}
    v = Working(wall, {"L": 0.25, "k": 0.8, "h_i": 1e12, "T_room": 295.15, **outside}, {}).v
    assert v.load == pytest.approx(REFERENCE["sunlit_wall"]["load_per_m2"], rel=1e-9)
    assert v.load_limits == pytest.approx([500, 0.8 * 16 / 0.25], rel=1e-6)


@pytest.mark.parametrize("mistake", ["incident for absorbed", "a film left out"])
def test_a_slip_in_the_load_is_not_counted_again(mistake):
    student = Student(KEY, "wall")
    n = student.n
    sun = n.G if mistake == "incident for absorbed" else n.alpha_s * n.G
    inward = n.L / n.k + (0 if mistake == "a film left out" else 1 / n.h_i)

    def surplus(T):
        lost = n.C * (T - n.T_air) ** 1.25 + n.eps * 5.67e-8 * (T**4 - n.T_air**4)
        return sun - lost - (T - n.T_room) / inward

    assert student.findings(
        load=(n.T_air + sun / n.h_o - n.T_room) / (1 / n.h_o + inward),
        load_limits=[sun, (n.T_air - n.T_room) / inward],
        T_calm=brentq(surplus, n.T_air, 500) - 273.15,
    ) == [mistake, "follow_through", "follow_through"]


def test_the_books_profile_copied():
    x, L, k, q_sun, h_o, T_air, T_room = sp.symbols("x L k q_sun h_o T_air T_room")
    copied = T_room + (q_sun + h_o * (T_air - T_room)) / (k + h_o * L) * x
    assert Student(KEY, "wall").findings(T_wall=copied) == ["the book's wall"]


def test_wrong_ways_to_share_the_heat_of_friction():
    student = Student(KEY, "seal")
    n = student.n
    heat, ring, seat = n.mu * n.p * n.u, n.L_1 / n.k_1, n.L_2 / n.k_2 + n.R_c
    T_0 = n.T_0 - 273.15
    assert student.findings(T_rub=T_0 + heat / 2 * seat) == ["half the heat into the seat"]
    assert student.findings(T_rub=T_0 + heat * (ring + seat)) == ["ring and seat in series"]
