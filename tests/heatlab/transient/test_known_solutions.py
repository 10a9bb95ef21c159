"""Answers from outside the solver: similarity solutions, conservation, and the steady state."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import erf, erfc, erfcx, j0, jn_zeros

import heatlab as hl
from tests.heatlab.transient.bodies import SHAPES, layer, solid

ETA = np.linspace(0, 5, 41)
roads = pytest.mark.parametrize("method", ["auto", "numeric"])


def close(actual, expected, atol=1e-6):
    assert_allclose(actual, expected, rtol=0, atol=atol)


def held(k=1, T=400, **options):
    return hl.Wall(layer(k=k), left=hl.Temperature(T), right=hl.Insulated(), **options)


@roads
@pytest.mark.parametrize("t", [1e-12, 1e-6])
def test_a_step_starts_as_in_a_half_space(method, t):
    solution = held().transient(300, method)
    close(solution.T(2 * ETA * t**0.5, t), 300 + 100 * erfc(ETA))
    assert solution.flux(0, t) == pytest.approx(100 / math.sqrt(math.pi * t), rel=1e-8)


@roads
def test_a_late_step_is_as_sharp_as_the_first(method):
    solution = held(T=lambda t: 300 if t < 700.3 else 400).transient(300, method)
    t = 700.3 + 1e-6
    close(solution.T(2 * ETA * (t - 700.3) ** 0.5, t), 300 + 100 * erfc(ETA))
    close(solution.T([0, 1e-3], 700.3), [400, 300])


@roads
def test_two_bodies_touch_at_the_effusivity_mean(method):
    wall = solid("wall", hl.Insulated(), layer(0.1, 4), layer(0.2, 4), layer(1, 1))
    solution = wall.transient(lambda x: 400 if x < 0.3 else 310, method)
    close(solution.T(0.3 + 2e-3 * ETA, 1e-6), 370 - 60 * erf(ETA))
    close(solution.energy_released([1e-6, 1, 1e3]), 0, 1e-8)
    close(solution.T([0, 1.3], 1e3), (0.3 * 400 + 310) / 1.3)
    close(solution.mean_T(0.5), (0.3 * 400 + 310) / 1.3)


@pytest.mark.parametrize(
    ("shape", "mode", "root"),
    [
        ("wall", np.cos, 2.5 * np.pi),
        ("cylinder", j0, jn_zeros(0, 3)[-1]),
        ("sphere", lambda z: np.sinc(z / np.pi), 3 * np.pi),
    ],
)
@roads
def test_one_mode_keeps_its_shape(shape, mode, root, method):
    solution = solid(shape, hl.Temperature(300)).transient(lambda x: 300 + mode(root * x), method)
    x, t = ETA[:, None] / 5, np.array([0, 1e-6, 1e-3, 0.05])
    close(solution.T(x, t), 300 + mode(root * x) * np.exp(-(root**2) * t), 1e-8)


@roads
@pytest.mark.parametrize("n", range(3))
def test_a_body_under_flux_alone_rises_as_a_parabola(n, method):
    solution = solid(SHAPES[n], hl.Flux(2)).transient(300, method)
    x, t = ETA[:, None] / 5, np.array([5, 1e3])
    close(solution.T(x, t), 300 + 2 * (n + 1) * t + x**2 - (n + 1) / (n + 3), 2e-8)


@roads
@pytest.mark.parametrize(
    "flash",
    [lambda t: 1e6 * (20 <= t < 20 + 2**-20), hl.transient.pulse(1e6, 12.3456789, 2**-20)],
    ids=["round start", "declared"],
)
@pytest.mark.filterwarnings("ignore:.*Other pulses may be missed")
def test_a_short_pulse_long_ago_is_not_missed(flash, method):
    close(solid("wall", hl.Flux(flash)).transient(300, method).T(0, 500), 300 + 1e6 / 2**20, 2e-7)


@pytest.mark.parametrize("speed", [5, 2000])
def test_a_moving_front(speed):
    t = 0.4 / speed if speed > 100 else 1e-3
    x = np.linspace(0, 0.6, 121)
    behind, ahead = ((x + sign * speed * t) / (2 * t**0.5) for sign in (-1, 1))
    expected = 300 + 50 * (erfc(behind) + np.exp(-(behind**2)) * erfcx(ahead))
    close(held(speed=speed).transient(300).T(x, t), expected)


def similarity(k):
    """T(x / √t) for a step from 300 K to 400 K, by shooting."""

    def shoot(q):
        def slope(z, y):
            gradient = y[1] / k(max(y[0], 290))
            return [gradient, -z / 2 * gradient]

        options = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-12, "dense_output": True}
        return solve_ivp(slope, (0, 16), [400, -q], **options).sol

    return shoot(brentq(lambda q: shoot(q)(16)[0] - 300, 5, 120, xtol=1e-11))


@pytest.mark.parametrize(
    ("k", "accuracy"),
    [
        (hl.LinearConductivity(1, 0.01, T0=300), 1e-8),
        (lambda T: math.exp((300 - T) / 43), 1e-8),
        (hl.TabulatedConductivity([300, 350, 400], [1, 1.1, 1.15]), 3e-6),
    ],
    ids=["linear", "tenfold and scalar", "table"],
)
def test_varying_conductivity(k, accuracy):
    solution, expected = held(k).transient(300), similarity(k)(ETA)[0]
    missed = np.abs(solution.T(ETA * 1e-3, 1e-6) - expected).max()
    assert missed <= solution.error <= 100 * accuracy


def test_a_table_warns_beyond_its_range():
    k = hl.TabulatedConductivity([300, 310], [1, 1])
    with pytest.warns(hl.HeatlabWarning, match="known only"):
        held(k).transient(300).T(0.5, 0.1)


def test_nonlinear_faces_balance_their_energy_and_settle_to_the_steady_state():
    surface = hl.Radiation(0.8, 300) + hl.FreeConvection(2, 290)
    core = layer(0.5, lambda T: 3000 / T, generation=4e4)
    ball = hl.Sphere(core, hl.Contact(0.01), layer(0.5, 20), outer=surface)
    solution = ball.transient(900)
    solution.T(0, 1e-9)
    lost = quad(lambda u: 2 * u * solution.heat_rate(1, u * u), 0, 0.2, epsrel=1e-9)[0]
    generated = 4e4 * 4 / 3 * np.pi * 0.5**3 * 0.04
    assert solution.energy_released(0.04) == pytest.approx(lost - generated, rel=1e-8)
    for side in ("before", "after"):
        close(solution.T(ETA / 5, 1e3, side), ball.solve().T(ETA / 5, side))


@roads
def test_a_thin_wire_is_steady_after_a_day(method):
    wire = hl.Cylinder(hl.Layer(5e-5, 400, 1e8, rho=8900, c=385), outer=hl.Convection(50, 300))
    close(wire.transient(300, method).T(5e-5, 86400), 300 + 1e8 * 5e-5 / 100)


@roads
def test_a_steady_state_stays(method):
    wall = hl.Wall(
        layer(0.1, 2, 500),
        hl.Contact(0.05),
        layer(0.2),
        left=hl.Temperature(400),
        right=hl.Convection(3, 300),
    )
    steady, x = wall.solve(), np.linspace(0, 0.3, 7)
    solution = wall.transient(steady.T, method)
    for t in (0, 1e-6, 1):
        close(solution.T(x, t), steady.T(x))
        close(solution.flux(x, t), steady.flux(x), 1e-5)


@pytest.mark.parametrize("speed", [0, 3, -3])
@pytest.mark.parametrize("span", [(0, 1), (0.13, 0.82)])
def test_evenly_spaced_points_get_what_each_gets_alone(speed, span):
    """In a wall they take a shorter way, as powers of one exponential."""
    face = hl.Convection(5, lambda t: 350 + 50 * np.sin(9 * t))
    wall = hl.Wall(layer(), left=face, right=hl.Temperature(280), speed=speed)
    solution, x = wall.transient(300, "transform"), np.linspace(*span, 37)
    for t in (1e-3, 0.4):
        for field in (solution.T, solution.flux):
            close(field(x, t), [field(point, t) for point in x], 1e-8)
