"""The marks of hw06. Its design task can always be met, and never without thought."""

import itertools

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

import heatlab as hl
from autograder.authoring.source import require_key
from autograder.course.folder import Course
from autograder.keys.values import Working
from autograder.mark.markers import marker_of
from tests.assignments.handing_in import STUDENTS, hand_in, numbers, share
from tests.support import ROOT

KEY = require_key(Course(ROOT), "hw06-heat-sink")
SINK, DESIGN = KEY.questions[1], KEY.parts["redesign"]
TYPICAL = KEY.given(SINK, "ab123")
N, DELTA, L = np.meshgrid(
    np.arange(5, 51), np.arange(3, 21) * 1e-4, np.arange(10, 61) * 1e-3, indexing="ij", sparse=True
)


def values(name):
    """Every value that a given number takes, in SI."""
    given = SINK.givens[name]
    return np.linspace(*given.bounds(), round((given.high - given.low) / given.step) + 1)


def variants(pick=slice(None)):
    """The depth cancels from both requirements, and the module plays no part in them."""
    names = ("N_0", "L_0", "k", "h_0")
    for drawn in itertools.product(*(values(name)[pick] for name in names)):
        yield Working(SINK, TYPICAL | dict(zip(names, map(float, drawn), strict=True)), {}).v


def corners():
    return list(variants([0, -1]))


def conductance(v, N, delta, L):
    """The model as the notebook states it, without heatlab."""
    bare = np.maximum(v.N_0 * v.p - N * delta, 1e-12)
    h = v.h_0 / (1 + (v.s_0 * (N - 1) / bare) ** 3)
    m = np.sqrt(2 * h / (v.k * delta))
    return h * v.w * (bare + 2 * N * np.tanh(m * (L + delta / 2)) / m)


def feasible(v, N=N, delta=DELTA, L=L, slack=1 + 1e-12):
    cool = 0.7 * slack * conductance(v, N, delta, L) >= conductance(v, v.N_0, v.delta_0, v.L_0)
    return cool & (N * delta * L <= 0.6 * slack * v.N_0 * v.delta_0 * v.L_0)


def finding(v, N, delta, L):
    return marker_of(DESIGN).otherwise(
        {"N": float(N), "delta": float(delta), "L": float(L)}, None, v
    )


def test_every_variant_has_a_design_that_needs_no_tolerance():
    for v in variants():
        assert feasible(v, **v.redesign)
        assert finding(v, **v.redesign).share == 1


def test_there_are_several_designs_but_a_guess_seldom_finds_one():
    for v in corners():
        assert feasible(v).sum() >= 10
        assert feasible(v, slack=1.005).mean() < 0.015


def test_no_design_serves_the_whole_class():
    assert not np.all([feasible(v, slack=1.005) for v in corners()], axis=0).any()


def test_keeping_the_stock_count_or_the_stock_thickness_never_works():
    for v in variants():
        assert not feasible(v, N=v.N_0, slack=1.005).any()
        assert not feasible(v, delta=v.delta_0, slack=1.005).any()


def test_the_stock_sink_and_the_ends_of_the_ranges_earn_a_quarter_at_most():
    for v in corners():
        ends = itertools.product((5, 50), (0.3e-3, 2e-3), (0.01, 0.06))
        for lazy in [(v.N_0, v.delta_0, v.L_0), (28, 1.2e-3, 0.035), *ends]:
            assert finding(v, *lazy).share <= 0.25


def test_the_mark_agrees_with_the_stated_model_along_the_edge_of_what_works():
    v = Working(SINK, TYPICAL, {}).v
    works, near = feasible(v), feasible(v, slack=1.03) & ~feasible(v, slack=1.006)
    for chosen, full in ((works, True), (near, False)):
        designs = np.argwhere(chosen)[::3]
        assert len(designs) > 5
        for i, j, n in designs:
            assert (finding(v, N.flat[i], DELTA.flat[j], L.flat[n]).share == 1) == full


@pytest.mark.parametrize("count", [40, 50])
def test_fins_that_fill_the_base_are_refused(count):
    result = finding(Working(SINK, TYPICAL | {"N_0": 8}, {}).v, count, 2e-3, 0.03)
    assert result.share == 0
    assert "no gap" in result.reason


def by_solver(v, N, edges=False, tips=True):
    """One fin of a sink with N stock fins, and the sink's resistance."""
    h = v.h_0 / (1 + (v.s_0 * (N - 1) / (v.N_0 * v.p - N * v.delta_0)) ** 3)
    shape = hl.profiles.uniform(v.w * v.delta_0, 2 * (v.w + edges * v.delta_0), v.L_0)
    air = hl.Convection(h, v.T_inf)
    fin = hl.Fin(shape, v.k, hl.Temperature(350), air, air if tips else hl.Insulated())
    return fin.solve(), hl.fins.FinArray(fin, N, v.N_0 * v.p * v.w).solve().resistance


@pytest.mark.parametrize("student", STUDENTS)
@pytest.mark.parametrize(
    ("model", "earned", "word"),
    [({}, 1, "Right"), ({"edges": True}, 0.75, "edges"), ({"tips": False}, 0.75, "tip")],
)
def test_a_slightly_different_model_is_named_and_costs_little(student, model, earned, word):
    v = numbers(KEY, "sink", student)
    fin, R = by_solver(v, round(v.N_0), **model)
    for mark in hand_in(KEY, v, gain=float(f"{fin.effectiveness:.3g}"), R_stock=float(f"{R:.3g}")):
        assert share(mark)[0] == earned
        assert word in mark.reason


@pytest.mark.parametrize(
    ("model", "power", "earned"),
    [({"edges": True}, -1, 1), ({"tips": False}, -1, 1), ({}, 1, 0.75)],
)
def test_the_plot_forgives_those_models_and_names_a_resistance(model, power, earned):
    v, ax, counts = numbers(KEY, "sink"), Figure().subplots(), range(5, 31)
    ax.plot(counts, [by_solver(v, N, **model)[1] ** power for N in counts], "o")
    ax.set(xlabel="N", ylabel="W/K")
    assert share(*hand_in(KEY, v, crowding=ax))[0] == earned


def test_a_plates_m_in_the_lead_is_counted_once():
    symbols = x, q, D, L, k, h, T_L, T_inf = sp.symbols("x q D L k h T_L T_inf", positive=True)
    m, kA, v = sp.sqrt(2 * h / (k * D)), k * sp.pi * D**2 / 4, numbers(KEY, "lead")
    ends = (T_L - T_inf) * sp.cosh(m * x) + q / (kA * m) * sp.sinh(m * (L - x))
    T = T_inf + ends / sp.cosh(m * L)
    rate = (-kA * T.diff(x)).subs(x, L).subs({s: getattr(v, s.name) for s in symbols[1:]})
    profile, board = hand_in(KEY, v, T_lead=T, q_board=float(rate))
    assert (share(profile), board.points) == ((0.5, "a plate's m for a pin's"), 2)
