"""Asking a transient solution, and being refused by one."""

import math

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

import heatlab as hl
from heatlab.engine import march
from tests.heatlab.transient.bodies import layer, solid

FILM = hl.Convection(1, 300)
roads = pytest.mark.parametrize("method", ["series", "transform", "numeric"])


@roads
def test_broadcasting_matches_single_points(method):
    solution = solid("sphere", FILM).transient(400, method)
    x, t = np.array([1, 0, 0.5]), np.array([0.3, 0, 1e-5, 0.3])
    singly = [[solution.T(a, b) for b in t] for a in x]
    assert type(singly[0][0]) is float
    assert_allclose(solution.T(x[:, None], t), singly, rtol=1e-12)
    assert_allclose(solution.T(x, t[:3]), np.diag(singly), rtol=1e-12)
    assert solution.T([], 1).shape == (0,)
    x, t = np.random.default_rng(0).random((2, 700))
    assert_allclose(solution.T(x, t)[::70], list(map(solution.T, x[::70], t[::70])), rtol=1e-12)


@roads
def test_at_time_zero_nothing_has_happened(method):
    solution = solid("wall", hl.Temperature(300)).transient(400, method)
    assert (solution.T(1, 0), solution.flux(1, 0), solution.energy_released(0)) == (400, 0, 0)


def test_quantities():
    units = hl.units
    surface = hl.Convection(1, lambda t: units.Quantity(26.85, "degC"))
    solution = solid("wall", surface).transient(units.Quantity(126.85, "degC"))
    expected = solid("wall", FILM).transient(400).T(0.5, 0.2)
    assert solution.T(50 * units.cm, 200 * units.ms) == pytest.approx(expected, rel=1e-12)


def test_heat_rate_and_both_sides_of_a_contact():
    pipe = hl.Cylinder(layer(), hl.Contact(0.2), layer(), outer=FILM, length=3).transient(400)
    assert pipe.T(1, 1) - pipe.T(1, 1, side="after") == pytest.approx(0.2 * pipe.flux(1, 1))
    assert pipe.heat_rate(2, 1) == pytest.approx(12 * math.pi * (pipe.T(2, 1) - 300))


@pytest.mark.parametrize("method", ["transform", "numeric"])
def test_a_face_is_not_consulted_about_the_future_or_twice_about_the_past(method):
    asked = []

    def flux(t):
        asked.append(np.max(t))
        return np.sqrt(4 - t)

    solution = solid("wall", hl.Flux(flux)).transient(300, method)
    solution.T(0, 3)
    assert max(asked) <= 3
    asked.clear()
    solution.T(np.linspace(0, 1, 1000)[:, None], np.linspace(0, 3, 100))
    assert not asked
    gained = [-solution.energy_released(t) for t in (3.1, 3.2, 3.3)]
    assert gained[-1] == pytest.approx(2 / 3 * (8 - 0.7**1.5), rel=1e-10)


@roads
def test_time_to_inverts_the_history(method):
    solution = solid("cylinder", FILM).transient(400, method)
    for x, t in ((0, 0.2), (1, 1e-7), (0.5, 4)):
        assert solution.time_to(solution.T(x, t), x) == pytest.approx(t, rel=1e-7)
    assert solution.time_to(400, 0) == 0
    for T, message in ((300, "only approaches"), (299, "never reaches"), (401, "never reaches")):
        with pytest.raises(hl.HeatlabError, match=message):
            solution.time_to(T, 0)


def test_time_to_finds_the_first_crossing_even_at_a_brief_peak():
    swing = hl.Temperature(lambda t: 300 + 10 * np.sin(t))
    solution = solid("wall", swing).transient(300)
    assert solution.time_to(309.99999, 1) == pytest.approx(math.asin(0.999999), rel=1e-9)
    assert solution.time_to(295, 1) == pytest.approx(7 * math.pi / 6)
    assert solid("wall", hl.Temperature(300)).transient(400).time_to(300, 1) == 0
    with pytest.raises(hl.HeatlabError, match="never reaches"):
        solution.time_to(311, 1, until=20)


def test_time_to_on_the_way_to_absolute_zero():
    solution = solid("wall", hl.Flux(-1)).transient(300)
    assert solution.time_to(5, 0) == pytest.approx(295 + 1 / 6)


def test_summary():
    solution = solid("sphere", FILM).transient(400, "numeric")
    assert 0 < solution.error < 1e-6
    for text in (repr(solution), solution._repr_html_()):
        assert all(word in text for word in ("sphere", "400 K", "numeric", "error"))


def ask(surface=FILM, *layers, initial=400, method="auto", x=0, t=1):
    return solid("wall", surface, *layers).transient(initial, method).T(x, t)


REFUSALS = {
    "Layer 2 has no rho": lambda: ask(FILM, layer(), hl.Layer(1, 1, c=1)),
    "Layer 1 has no c": lambda: ask(FILM, hl.Layer(1, 1, rho=1)),
    "t cannot be negative": lambda: ask(t=[1, -1]),
    "t must be finite": lambda: ask(t=math.nan),
    "t needs units": lambda: ask(t=1 * hl.units.m),
    "x = 1.1 is outside": lambda: ask(x=[0, 1.1]),
    "x = nan is outside": lambda: ask(x=math.nan),
    "do not broadcast": lambda: ask(x=[0, 1], t=[1, 2, 3]),
    "initial is -5 K": lambda: ask(initial=-5),
    "initial at .* must be finite": lambda: ask(initial=lambda x: np.sqrt(0.5 - x)),
    "initial must be one number": lambda: ask(initial=[300, 400]),
    r"s\.T": lambda: ask(initial=solid("wall", FILM).solve()),
    "method must be one of": lambda: ask(method="fast"),
    "cannot solve this body": lambda: ask(hl.Radiation(1, 300), method="series"),
    "symbol": lambda: ask(FILM, layer(k=sympy.Symbol("k"))),
    "T at .* below absolute zero": lambda: ask(hl.Temperature(lambda t: 300 - 400 * t)),
    "falls below absolute zero": lambda: ask(hl.Flux(-1000)),
    "noisy": lambda: ask(hl.Flux(lambda t: np.random.default_rng(0).random(np.shape(t)))),
    r"k\(4\d\d.*must be positive": lambda: ask(hl.Temperature(500), layer(k=lambda T: 450 - T)),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with pytest.raises(hl.HeatlabError, match=message):
        REFUSALS[message]()


def test_an_unconverged_answer_is_never_returned(monkeypatch):
    monkeypatch.setattr(march, "_MOST_ATTEMPTS", 5)
    with pytest.raises(hl.HeatlabError, match="did not converge"):
        ask(method="numeric")
