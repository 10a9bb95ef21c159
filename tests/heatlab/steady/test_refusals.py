"""Bad input gets an error that names the cause."""

import math

import pytest
import sympy

import heatlab as hl

LAYER, COLD, SHUT = hl.Layer(0.1, 2), hl.Temperature(300), hl.Insulated()
FADING = hl.LinearConductivity(2, -1e-3, T0=300)


def wall(*layers, left=SHUT, right=COLD, **more):
    return hl.Wall(*(layers or [LAYER]), left=left, right=right, **more)


@pytest.mark.parametrize("method", ["auto", "numeric"])
@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (wall(left=hl.Flux(5), right=hl.Flux(-5)), "^Both faces fix.*undetermined"),
        (wall(right=hl.Convection(0, 300)), "undetermined"),
        (wall(hl.Layer(0.1, 2, 50), right=SHUT), "no steady state.*gains 5 W"),
        (wall(hl.Layer(1, 2, lambda x: -2 * x), right=SHUT), "no steady state.*loses 1 W"),
        (wall(left=hl.Flux(-1e4)), "below absolute zero"),
        (wall(hl.Layer(0.1, 2, -1e6), left=COLD), "below absolute zero"),
        (wall(hl.Layer(0.1, lambda T: 2 + T / 900, -1e6), left=COLD), "below absolute zero"),
        (wall(left=hl.Flux(-500), right=hl.Radiation(1, 300)), "below absolute zero"),
        (wall(hl.Layer(0.1, FADING), left=hl.Flux(2e4)), "no steady state.*k stops"),
        (wall(hl.Layer(0.1, FADING, 1e6), left=COLD), "no steady state.*k stops"),
        (wall(hl.Layer(0.1, lambda T: 9e4 / T**2), left=hl.Flux(4e3)), "runs away"),
        (wall(hl.Layer(0.1, FADING), left=hl.Temperature(1400)), "positive"),
        (wall(hl.Layer(0.1, lambda T: -1)), "k must be positive"),
        (wall(hl.Layer(0.1, lambda T: math.nan)), "k must be positive"),
        (wall(hl.Layer(0.1, lambda T: 3 * hl.units.m)), "needs units"),
        (wall(hl.Layer(0.1, 2, lambda x: math.nan)), "generation must be finite"),
        (wall(hl.Layer(0.1, 2, lambda x: 1 / x**2)), "generation cannot be integrated"),
        (wall(hl.Layer(0.1, sympy.Symbol("k"))), "needs numbers, but k"),
        (wall(left=hl.Flux(lambda t: t)), "function of time"),
        (wall(speed=1), "rho and c"),
    ],
)
def test_problems_with_no_answer(problem, cause, method):
    with pytest.raises(hl.HeatlabError, match=cause):
        problem.solve(method)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: wall(left=300), "left must be a condition"),
        (lambda: hl.Sphere(LAYER, outer=None), "outer must be a condition"),
        (lambda: hl.Cylinder(LAYER, outer=COLD, inner=COLD), "no inner face"),
        (lambda: wall().solve("exact"), "method must be"),
        (lambda: wall(hl.Layer(1, 2, lambda x: x)).solve("closed form"), "no closed form"),
        (lambda: wall().solve().T([0, 0.2]), "x = 0.2 m is outside the wall"),
        (lambda: wall().solve().flux(math.nan), "outside the wall"),
        (lambda: wall().solve().T(3 * hl.units.s), "needs units"),
        (lambda: wall().solve().T(0, side="left"), "side must be"),
        (lambda: hl.TabulatedConductivity([300, 400], [1]), "one k for each T"),
        (lambda: hl.TabulatedConductivity([300, 300], [1, 2]), "same T twice"),
        (lambda: hl.TabulatedConductivity([300, 400], [1, -2]), r"k\[1\] must be positive"),
        (lambda: hl.joule_heating(1, 1), "either resistivity"),
    ],
)
def test_bad_arguments(attempt, cause):
    with pytest.raises(hl.HeatlabError, match=cause):
        attempt()


def test_the_numerical_road_follows_a_k_with_many_steps():
    ragged = wall(hl.Layer(0.1, lambda T: 2 + T // 30 % 2 / 100), left=hl.Temperature(900))
    assert ragged.solve("numeric").flux(0) == pytest.approx(ragged.solve().flux(0), rel=1e-8)


@pytest.mark.parametrize("method", ["auto", "numeric"])
def test_leaving_a_table_warns_at_the_callers_line(method):
    k = hl.TabulatedConductivity([300, 400], [2, 2])
    with pytest.warns(hl.HeatlabWarning, match="reaches 500 K") as caught:
        wall(hl.Layer(0.1, k), left=hl.Flux(4000)).solve(method)
    assert caught[0].filename == __file__


def test_a_difference_of_temperatures_is_not_taken_for_kelvins():
    kelvins = hl.Temperature(hl.units.Quantity(20, "degC")).T
    assert kelvins == pytest.approx(293.15)
    with pytest.raises(hl.HeatlabError, match="is a difference"):
        hl.Temperature(hl.units.Quantity(20, "delta_degC"))
