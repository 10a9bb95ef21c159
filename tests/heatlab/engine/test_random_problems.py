"""Seeded random problems: the energy balance holds, and no error is beyond the estimate."""

import numpy as np
import pytest

import heatlab as hl
from tests.heatlab.engine.finite_volumes import finite_volumes

pytestmark = pytest.mark.filterwarnings("error")


def body(n, layer, start, first, last):
    if not n:
        return hl.Wall(layer, left=first, right=last)
    kind = hl.Cylinder if n == 1 else hl.Sphere
    return kind(layer, inner_radius=start, inner=first if start else None, outer=last)


def random_face(rng, h, end):
    """A condition, and the same inflow written out."""
    T0, e, q = rng.uniform(300, 1000), rng.uniform(0.2, 0.7), h * rng.uniform(20, 200)
    switch = hl.Schedule([0, 0.4 * end], [q, 0])
    return [
        (hl.Convection(h, T0), lambda T, t: h * (T0 - T)),
        (
            hl.Convection(lambda t: h * (1 + t / end), T0) + hl.Radiation(e, T0),
            lambda T, t: h * (1 + t / end) * (T0 - T) + e * hl.SIGMA * (T0**4 - T**4),
        ),
        (
            hl.Radiation(lambda T: e + T / 2e4, 300) + hl.Flux(switch),
            lambda T, t: (e + T / 2e4) * hl.SIGMA * (300**4 - T**4) + q * (t < 0.4 * end),
        ),
        (
            hl.Convection(lambda T: h * T / 500, lambda t: T0 + 50 * np.sin(5 * t / end)),
            lambda T, t: h * T / 500 * (T0 + 50 * np.sin(5 * t / end) - T),
        ),
        (hl.Flux(lambda T: q * (2 - T / 400)), lambda T, t: q * (2 - T / 400)),
    ][rng.integers(5)]


@pytest.mark.parametrize("seed", range(16))
def test_against_finite_volumes(seed):
    rng = np.random.default_rng(seed)
    n, L, k0 = int(rng.integers(3)), 10 ** rng.uniform(-2.5, -1), 10 ** rng.uniform(0, 2)
    start = L * rng.uniform(0.3, 2) * (n > 0) * rng.integers(2)
    end, g = L**2 * 1e6 / k0 * 10 ** rng.uniform(-1.3, 0.3), k0 / L**2 * rng.uniform(20, 200)
    knots, values, slope = (
        [100, 500, 700, 3000],
        k0 * rng.uniform(0.7, 1.5, 4),
        rng.uniform(0, 2e-3),
    )
    k, k_of = [
        (k0, lambda x, T: k0),
        (lambda T: k0 * (T / 500) ** -0.5, lambda x, T: k0 * (T / 500) ** -0.5),
        (hl.Table(T=knots, values=values), lambda x, T: np.interp(T, knots, values)),
        (lambda x, T: k0 * (1 + x / L) * T / 900,) * 2,
    ][rng.integers(4)]
    generation, made = [
        (0, lambda x, t, T: 0 * T),
        (lambda T: g * (1 - T / 2000), lambda x, t, T: g * (1 - T / 2000)),
        (lambda t: g * (t > 0.4 * end), lambda x, t, T: g * (t > 0.4 * end) + 0 * T),
        (lambda x, t, T: g * np.cos(x / L) * np.exp(-t / end) * 500 / T,) * 2,
    ][rng.integers(4)]
    faces = [random_face(rng, k0 / L * 10 ** rng.uniform(-1, 0.7), end) for _ in range(2)]
    layer = hl.Layer(L, k, generation, rho=1e3, c=lambda T: 700 * (1 + slope * T))
    initial, tolerance = rng.uniform(350, 900), rng.choice([1e-3, 1e-4, 1e-5])
    s = body(n, layer, start, faces[0][0], faces[1][0]).transient(initial, tolerance=tolerance)

    inflows, span = [inflow for _, inflow in faces], (start, start + L)
    x, expected = finite_volumes(
        n, span, k_of, lambda T: 7e5 * (1 + slope * T), made, inflows, initial, [0.4 * end, end]
    )
    assert np.abs(s.T(x, end) - expected).max() <= s.error <= 3000 * tolerance

    # The gains are integrated here, in √t from each jump, apart from the solver's steps.
    nodes, weights = np.polynomial.legendre.leggauss(12)
    u, area = (nodes + 1) / 2, [1, 2 * np.pi, 4 * np.pi][n]
    t = end * np.concatenate([0.4 * u**2, 0.4 + 0.6 * u**2])
    dt = end * np.concatenate([0.4 * u * weights, 0.6 * u * weights])
    r = start + L * u[:, None]
    gains = [area * at**n * inflow(s.T(at, t), t) for at, inflow in zip(span, inflows, strict=True)]
    gains.append(L / 2 * weights @ (area * r**n * made(r, t, s.T(r, t))))
    gross = np.abs(gains).sum(axis=0) @ dt
    assert -s.energy_released(end) == pytest.approx(sum(gains) @ dt, abs=10 * tolerance * gross)


@pytest.mark.parametrize("seed", range(8))
def test_a_manufactured_solution_at_the_usual_tolerance(seed):
    rng = np.random.default_rng(seed)
    n, (a, b, w), beta = seed % 3, rng.uniform(1, 4, 3), rng.uniform(1e-3, 1e-2)

    def exact(x, t):
        return 400 + 30 * a * np.cos(b * x + w * t)

    def slope(x, t):
        return -30 * a * b * np.sin(b * x + w * t)

    def k(T):
        return 1 + beta * T

    def generation(x, t):
        T, dT = exact(x, t), slope(x, t)
        return T / 400 * w / b * dT - beta * dT**2 - k(T) * (n * dT / x - b**2 * (T - 400))

    def needed(t):
        return k(exact(2, t)) * slope(2, t) + 0.5 * hl.SIGMA * exact(2, t) ** 4

    start, last = float(n > 0), hl.Radiation(0.5, 0) + hl.Flux(needed)
    layer = hl.Layer(2 - start, k, generation, rho=1, c=lambda T: T / 400)
    first = hl.Temperature(lambda t: exact(start, t))
    s = body(n, layer, start, first, last).transient(lambda x: exact(x, 0))
    x, t = np.linspace(start, 2, 31)[:, None], np.array([0.02, 0.3, 2])
    assert np.abs(s.T(x, t) - exact(x, t)).max() <= s.error < 1e-4
