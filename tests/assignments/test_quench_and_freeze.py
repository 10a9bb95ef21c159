"""The key of hw08, against the reference cases and the numerical road, and its diagnoses."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfinv, j0, j1

import heatlab as hl
from autograder.authoring.source import require_key
from autograder.course.folder import Course
from autograder.keys.values import Working
from autograder.mark.markers import marker_of
from tests.assignments.handing_in import hand_in, numbers
from tests.support import REFERENCE, ROOT

KEY = require_key(Course(ROOT), "hw08-quench-and-freeze")
STEEL = {"rho": 7800, "c": 620, "T_i": 1113.15, "T_inf": 453.15, "T_0": 623.15}
EXTREME_SHAFTS = [{"D": 0.08, "k": 30, "h": 700}, {"D": 0.12, "k": 26, "h": 1000}]


@pytest.fixture(scope="module")
def questions():
    return {q.name: q for q in KEY.questions}


def test_the_wall(questions):
    v = Working(questions["bar"], {}, {}).v
    assert v.theta_wall(0, 0.2, 1) == pytest.approx(REFERENCE["transient_Bi1"]["wall_centre"])


def test_the_shell(questions):
    given = {"k": 4, "rho": 2, "c": 2, "h_sf": 200, "T_m": 400, "T_s": 300, "t": 0.25}
    v = Working(questions["strand"], given, {}).v
    assert v.shell == pytest.approx(REFERENCE["stefan"]["lambda_Ste_1"])


@pytest.mark.parametrize("size", EXTREME_SHAFTS)
def test_one_term_is_enough_for_the_shaft(questions, size):
    v = Working(questions["shaft"], STEEL | size, {}).v
    steel = hl.Layer(v.D / 2, v.k, rho=v.rho, c=v.c)
    shaft = hl.Cylinder(steel, outer=hl.Convection(v.h, v.T_inf)).transient(v.T_i, "numeric")
    assert shaft.T(np.array([0, v.D / 2]), v.t_axis) == pytest.approx([v.T_0, v.T_skin], abs=0.05)


@pytest.mark.parametrize("size", EXTREME_SHAFTS)
def test_a_chart_reading_is_accepted_and_the_lumped_time_is_not(questions, size):
    """The chart is read at the nearest tenth in Bi, and to the nearest 0.05 in Fo."""
    v = Working(questions["shaft"], STEEL | size, {}).v
    part, scale = questions["shaft"].parts["t_axis"], (v.D / 2) ** 2 * v.rho * v.c / v.k
    Bi, theta = v.h * v.D / 2 / v.k, (v.T_0 - v.T_inf) / (v.T_i - v.T_inf)
    ticks = np.arange(1, 60) * 0.05
    curve = hl.transient.excess_ratio(round(Bi, 1), ticks, shape="cylinder")
    expected = part.expected(v, part.method)
    assert marker_of(part).match(scale * ticks[np.abs(np.log(curve / theta)).argmin()], expected)
    assert not marker_of(part).match(-scale * math.log(theta) / (2 * Bi), expected)


@pytest.mark.parametrize(("in_Bi", "in_Fo"), [(1, 1), (1 / 4, 1 / 2), (1 / 4, 1 / 4)])
def test_a_wrong_length_in_the_biot_number_is_counted_once(in_Bi, in_Fo):
    v = numbers(KEY, "shaft")
    zeta = brentq(lambda z: z * j1(z) - v.h * in_Bi * v.D / v.k * j0(z), 0, 2.405)
    C = 2 / zeta * j1(zeta) / (j0(zeta) ** 2 + j1(zeta) ** 2)
    Fo = math.log(C * (v.T_i - v.T_inf) / (v.T_0 - v.T_inf)) / zeta**2
    t, T = Fo * (in_Fo * v.D) ** 2 * v.rho * v.c / v.k, v.T_inf + j0(zeta) * (v.T_0 - v.T_inf)
    time, surface = hand_in(KEY, v, t_axis=t, T_skin=T - 273.15)
    assert (time.points, surface.points, surface.verdict) == (1.5, 2, "follow_through")


def test_more_terms_never_earn_less():
    def series(terms):
        def theta(xi, Fo, Bi):
            starts = np.pi * np.arange(terms)
            zeta = np.array([brentq(lambda z: z * np.tan(z) - Bi, a, a + 1.57) for a in starts])
            C = 4 * np.sin(zeta) / (2 * zeta + np.sin(2 * zeta))
            return np.sum(C * np.cos(zeta * xi) * np.exp(-(zeta**2) * Fo))

        return theta

    marks = [hand_in(KEY, numbers(KEY, "bar"), theta_wall=series(n))[0] for n in (1, 2, 3, 4, 20)]
    assert [mark.points for mark in marks] == [0.75, 1.5, 2.25, 3, 3]


def test_half_the_depth_is_never_taken_for_erfc():
    for v in (numbers(KEY, "die", str(n)) for n in range(100)):
        left, reach = (v.T_x - v.T_s) / (v.T_i - v.T_s), math.sqrt(v.k * v.t / (v.rho * v.c))
        assert 2 * erfinv(1 - left) * reach < 0.9 * v.depth / 2
