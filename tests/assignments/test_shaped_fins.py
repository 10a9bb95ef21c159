"""The key of hw07, given the numbers of the reference cases, and its diagnoses."""

import math

import pytest
import sympy as sp
from scipy.special import iv

from autograder.authoring.source import require_key
from autograder.course.folder import Course
from autograder.keys.values import Working
from tests.assignments.handing_in import hand_in, numbers, share
from tests.support import REFERENCE, ROOT

KEY = require_key(Course(ROOT), "hw07-shaped-and-moving-fins")
AIR = {"k": 200, "h": 100, "T_b": 373.15, "T_inf": 298.15}


def worked(name, own=None, **given):
    [question] = [q for q in KEY.questions if q.name == name]
    return Working(question, given, own or {}).v


def test_the_disc():
    efficiency = worked("tube", **AIR).eta_disc(0.0125, 0.03, 0.001, 200, 100)
    assert efficiency == pytest.approx(REFERENCE["annular_fin"]["efficiency"], rel=1e-9)


def test_the_rib_follows_the_students_own_sizes():
    v = worked("casting", {"rib": [0.004, 0.05]}, **AIR)
    assert v.q_rib == pytest.approx(REFERENCE["triangular_fin"]["heat_rate"], rel=1e-9)


def test_the_best_rib_and_the_spine():
    v = worked("casting", mass=0.27, rho=2700, D=0.005, L_s=0.05, **AIR)
    best = REFERENCE["optimum_fins"]["triangular_C"] * (100**2 * 200 * 1e-4) ** (1 / 3) * 75
    assert v.q_rib == pytest.approx(best, rel=1e-9)
    assert v.q_spine == pytest.approx(REFERENCE["conical_spine"]["heat_rate"], rel=1e-9)


def test_the_sheet_is_as_cool_as_the_reference_case_after_a_metre():
    polymer = {"u": 0.02, "delta": 0.001, "k": 0.25, "rho": 1200, "c": 1500}
    cooling = {"h_1": 40.06, "h_2": 20, "T_0": 453.15, "T_inf": 298.15}  # 0.06 is for the edges
    v = worked("sheet", T_cut=REFERENCE["moving_sheet"]["T_at_1m_C"] + 273.15, **polymer, **cooling)
    assert v.L_line == pytest.approx(1, rel=1e-8)


def test_the_bessel_functions_argument_taken_for_mL():
    v = numbers(KEY, "casting")
    area, m = v.mass / v.rho, math.sqrt(4 * v.h / (v.k * v.D))
    delta = (8 * v.h * area**2 / (v.k * 2.62**2)) ** (1 / 3)
    endless = v.k * math.pi * v.D**2 / 4 * m * (v.T_b - v.T_inf)
    q = endless * iv(2, m * v.L_s) / iv(1, m * v.L_s)
    marks = hand_in(KEY, v, rib=[1e3 * delta, 2e3 * area / delta], q_spine=q)
    assert list(map(share, marks)) == [(0.5, "2mL for mL"), (0.5, "mL for 2mL")]


@pytest.mark.parametrize(
    ("absorbed", "expected"), [(1, (1, "")), (0, (0.5, "absorbed radiation not integrated"))]
)
def test_the_panel_by_its_first_integral(absorbed, expected):
    v = numbers(KEY, "panel")
    integral = (v.T_b**5 - v.T_sur**5) / 5 - absorbed * v.T_sur**4 * (v.T_b - v.T_sur)
    q = math.sqrt(4 * v.k * v.delta * v.epsilon * 5.67e-8 * integral)
    assert share(*hand_in(KEY, v, q_panel=q)) == expected


@pytest.mark.parametrize(
    ("root", "motion", "named"),
    [(1, 1, ""), (1, -1, "sign of the motion"), (-1, 1, "the growing root")],
)
def test_the_signs_in_the_sheets_exponent(root, motion, named):
    x, u, delta, k, rho, c, h_1, h_2, T_0, T_inf = sp.symbols("x u delta k rho c h_1 h_2 T_0 T_inf")
    drift = motion * rho * c * u / (2 * k)
    decay = root * sp.sqrt(drift**2 + (h_1 + h_2) / (k * delta)) - drift
    T = T_inf + (T_0 - T_inf) * sp.exp(-decay * x)
    assert share(*hand_in(KEY, numbers(KEY, "sheet"), T_sheet=T)) == (0.5 if named else 1, named)
