"""The key of hw09 against other methods, and its marks for what students do."""

import itertools
import math

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from scipy.special import i0, i1

import heatlab as hl
from autograder.authoring.source import require_key
from autograder.course.folder import Course
from autograder.keys.values import working_of
from tests.assignments.handing_in import hand_in, numbers, share
from tests.support import ROOT

KEY = require_key(Course(ROOT), "hw09-two-dimensions")
BAR, STUB, MAIN, PANEL = (numbers(KEY, name) for name in ("bar", "stub", "main", "panel"))


def solved_bar(k, flux, method):
    held = hl.Temperature(BAR.T_0)
    return hl.Plate(BAR.W, BAR.H, k, held, held, held, hl.Flux(flux)).solve(method=method)


def test_the_bar_agrees_with_the_solver():
    v, x, y = BAR, BAR.W * np.array([0.1, 0.5, 0.7]), 0.8 * BAR.H
    sine = solved_bar(v.k, lambda x: v.q_s * np.sin(np.pi * x / v.W), "series")
    assert v.T_sine(y, x, v.W, v.H, v.k, v.q_s, v.T_0) == pytest.approx(sine.T(x, y), abs=1e-5)
    uniform = solved_bar(v.k, v.q_s, "series").T(x, y) - v.T_0
    assert v.rise(x, y, v.W, v.H, v.k, v.q_s) == pytest.approx(uniform, rel=1e-5)


def test_stretching_agrees_with_a_numerical_solution_of_the_laminated_bar():
    peak = solved_bar([[BAR.k_x, 0], [0, BAR.k_y]], BAR.q_s, "numeric").T(BAR.W / 2, BAR.H)
    assert BAR.T_laminated - BAR.T_0 == pytest.approx(peak - BAR.T_0, rel=1e-3)


def test_the_stub_is_half_of_the_books_rod():
    v, lam = STUB, np.arange(1, 200) * np.pi / (2 * STUB.L)
    band = (np.cos(lam * (v.L - v.b)) - np.cos(lam * (v.L + v.b))) / lam**2
    terms = v.q_s / (v.k * v.L) * band * np.sin(lam * v.L) / i1(lam * v.D / 2)
    rises = [terms @ i0(lam * r) for r in (v.D / 2, 0)]
    assert v.T_stub - v.T_0 == pytest.approx(rises, rel=1e-3)


def test_the_main_agrees_with_a_line_source_and_its_image():
    v, r = MAIN, MAIN.D / 2 + MAIN.delta
    a, top = math.sqrt(v.z**2 - r**2), v.z - r
    soil = v.loss * math.log((a + top) / (a - top)) / (2 * math.pi * v.k_soil)
    foam = v.loss * math.log(2 * r / v.D) / (2 * math.pi * v.k_foam)
    assert soil + foam == pytest.approx(v.T_pipe - v.T_ground, rel=1e-9)


def flux_by_components(v, angle):
    along = np.array([math.cos(angle), math.sin(angle)])
    across, gradient = np.array([-along[1], along[0]]), [v.dT_dx, v.dT_dy]
    return -v.k_1 * (along @ gradient) * along - v.k_2 * (across @ gradient) * across


@pytest.mark.parametrize(
    ("convert", "expected"),
    [
        (float, (1, "")),
        (math.radians, (0.75, "angle converted twice")),
        (math.degrees, (0.75, "degrees for radians")),
    ],
)
def test_the_flux_resolved_along_the_fibres(convert, expected):
    [mark] = hand_in(KEY, PANEL, flux=flux_by_components(PANEL, convert(PANEL.gamma)))
    assert share(mark) == expected


def loss_by_hand(v, jacket, depth):
    """Every step is rounded to three figures."""

    def r(x):
        return float(f"{x:.3g}")

    foam = r(r(math.log(r(jacket / v.D))) / (6.28 * v.k_foam))
    soil = r(r(math.acosh(r(2 * depth / jacket))) / (6.28 * v.k_soil))
    return r((v.T_pipe - v.T_ground) / (foam + soil))


def test_three_figures_are_enough_for_the_main():
    for v in (numbers(KEY, "main", str(n)) for n in range(200)):
        assert loss_by_hand(v, v.D + 2 * v.delta, v.z) == pytest.approx(v.loss, rel=0.01)


def test_slips_in_the_mains_geometry_are_named():
    v = MAIN
    [thin] = hand_in(KEY, v, loss=loss_by_hand(v, v.D + v.delta, v.z))
    [shallow] = hand_in(KEY, v, loss=loss_by_hand(v, v.D + 2 * v.delta, v.z / 2))
    assert share(thin) == (0.5, "thickness added once")
    assert "depth over the diameter" in shallow.reason


def test_twice_the_depth_always_saves_less_than_a_fifth():
    question, loss = working_of(MAIN).question, KEY.parts["loss"]
    ends = {name: given.bounds() for name, given in question.givens.items()}
    for corner in itertools.product(*ends.values()):
        v = MAIN.but(**dict(zip(ends, corner, strict=True)))
        assert 0.8 < loss(v.but(z=2 * v.z)) / loss(v) < 1


def one_sine(pi=sp.pi, below=sp.cosh, level=1):
    y, x, W, H, k, q_s, T_0 = sp.symbols("y x W H k q_s T_0", positive=True)
    lam = pi / W
    return level * T_0 + q_s * sp.sin(lam * x) * sp.sinh(lam * y) / (k * lam * below(lam * H))


def all_sines(below):
    def rise(x, y, W, H, k, q_s):
        lam = np.arange(1, 100, 2) * np.pi / W
        return np.sum(
            4 * q_s * np.sin(lam * x) * np.sinh(lam * y) / (W * k * lam**2 * below(lam * H))
        )

    return rise


def test_a_rounded_pi_costs_nothing_and_the_excess_little():
    assert share(*hand_in(KEY, BAR, T_sine=one_sine(pi=3.14))) == (1, "")
    assert share(*hand_in(KEY, BAR, T_sine=one_sine(level=0))) == (0.75, "excess for temperature")


def test_a_wrong_denominator_is_counted_once():
    wrong = all_sines(np.sinh)
    first, second = hand_in(KEY, BAR, T_sine=one_sine(below=sp.sinh), rise=wrong)
    assert (first.points, second.verdict) == (1.5, "follow_through")
    _, alone = hand_in(KEY, BAR, T_sine=one_sine(), rise=wrong)
    assert share(alone) == (0.5, "denominator of a held face")


def test_a_plot_of_the_rise_is_named():
    v, ax, x = BAR, Figure().subplots(), np.linspace(0, BAR.W, 100)
    for y in (v.H, v.H / 2):
        rises = [all_sines(np.cosh)(at, y, v.W, v.H, v.k, v.q_s) for at in x]
        ax.plot(1000 * x, rises, label=f"y = {y}")
    ax.set(xlabel="x", ylabel="T")
    ax.legend()
    assert share(*hand_in(KEY, v, profiles=ax)) == (0.75, "rise for temperature")


def test_the_rim_and_the_axis_swapped():
    [mark] = hand_in(KEY, STUB, T_stub=hl.to_celsius(STUB.T_stub[::-1]))
    assert share(mark) == (0.75, "order of the entries")
