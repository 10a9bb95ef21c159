"""Eigenvalues, the one-term form, half-spaces, products and lumped bodies."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import erf, j0, j1, jn_zeros, spherical_jn

import heatlab as hl
from heatlab.transient import (
    HalfSpace,
    Lumped,
    Product,
    coefficients,
    eigenvalues,
    energy_fraction,
    excess_ratio,
    one_term,
)
from tests.heatlab.transient.bodies import SHAPES, layer, solid
from tests.support import REFERENCE

FUNCTIONS = {
    "wall": (np.cos, np.sin),
    "cylinder": (j0, j1),
    "sphere": (lambda z: spherical_jn(0, z), lambda z: spherical_jn(1, z)),
}
FILM = hl.Convection(2, 300)
shapes = pytest.mark.parametrize("shape", SHAPES)


@shapes
def test_eigenvalues_solve_their_equation_and_none_is_skipped(shape):
    X, Y = FUNCTIONS[shape]
    expected = REFERENCE["transient_Bi1"][f"{shape}_eigenvalue"]
    assert eigenvalues(1, shape=shape)[0] == pytest.approx(expected, rel=1e-13)
    for Bi in [1e-300, *np.geomspace(1e-20, 1e12, 65)]:
        z = eigenvalues(Bi, 300, shape)
        below, above = (v * Y(v) - Bi * X(v) for v in (z * (1 - 1e-12), z * (1 + 1e-12)))
        assert (np.sign(below) != np.sign(above)).all()
        assert (np.floor(z / np.pi + 1e-12 * (Bi < 1) - 1e-12 * (Bi > 1)) == np.arange(300)).all()


def test_the_limits_of_the_biot_number():
    assert_allclose(eigenvalues(0, 3), [0, np.pi, 2 * np.pi])
    assert_allclose(eigenvalues(0, 4, "cylinder"), [0, *jn_zeros(1, 3)], rtol=1e-14)
    assert_allclose(eigenvalues(math.inf, 4, "cylinder"), jn_zeros(0, 4), rtol=1e-14)
    assert_allclose(coefficients(math.inf, 3, "sphere"), [2, -2, 2])
    for shape in SHAPES:
        assert_allclose(coefficients(0, 3, shape), [1, 0, 0], atol=1e-14)
        assert excess_ratio(0, 5, 1, shape) == 1


@shapes
def test_coefficients_and_energy_are_the_integrals_they_claim(shape):
    X, n = FUNCTIONS[shape][0], SHAPES.index(shape)
    for z, C in zip(eigenvalues(3, 3, shape), coefficients(3, 3, shape), strict=True):
        top, bottom = (quad(lambda x, z=z, p=p: X(z * x) ** p * x**n, 0, 1)[0] for p in (1, 2))
        assert pytest.approx(top / bottom, rel=1e-11) == C
    left = (n + 1) * quad(lambda x: excess_ratio(3, 0.05, x, shape) * x**n, 0, 1)[0]
    assert energy_fraction(3, 0.05, shape) == pytest.approx(1 - left, rel=1e-10)
    assert energy_fraction(1e-9, 1e-3, shape) == pytest.approx((n + 1) * 1e-12, rel=1e-8, abs=0)


def test_one_term_knows_its_error_and_warns_early():
    first = one_term(1, 0.2, shape="sphere")
    value = 4 / math.pi * math.exp(-0.05 * math.pi**2)
    assert first.value == pytest.approx(value)
    assert first.error == pytest.approx(value - REFERENCE["transient_Bi1"]["sphere_centre"])
    with pytest.warns(hl.HeatlabWarning, match="0.05"):
        one_term(1, [0.05, 1])


@pytest.mark.parametrize(
    "surface",
    [hl.Temperature(400), hl.Flux(50), hl.Convection(1e12, 400), FILM + hl.Flux(9)],
    ids=repr,
)
def test_a_half_space_is_a_thick_wall(surface):
    body = HalfSpace(2, 3, 5, surface, 350)
    wall = hl.Wall(hl.Layer(50, 2, rho=3, c=5), left=surface, right=hl.Insulated()).transient(350)
    x, t = np.linspace(0, 3, 13)[:, None], np.array([0, 1e-3, 1, 20])
    assert_allclose(body.T(x, t), wall.T(x, t), rtol=1e-11)
    assert_allclose(body.flux(x, t), wall.flux(x, t), rtol=1e-9, atol=1e-9)
    assert_allclose(body.energy_released(t), wall.energy_released(t), rtol=1e-9)
    assert body.time_to(body.T(0.4, 7), 0.4) == pytest.approx(7, rel=1e-10)
    assert body.depth_of(body.T(0.4, 7), 7) == pytest.approx(0.4, rel=1e-10)


@pytest.mark.parametrize("h", [1e-12, 0.049, 0.051, 30, 1e6])
def test_half_space_convection_neither_overflows_nor_cancels(h):
    with mpmath.workdps(60):
        beta = mpmath.mpf(h)
        expected = mpmath.erfc(0.5) - mpmath.exp(beta + beta**2) * mpmath.erfc(0.5 + beta)
    body = HalfSpace(1, 1, 1, hl.Convection(h, 1), 0)
    assert body.T(1, 1) == pytest.approx(float(expected), rel=1e-12, abs=0)
    assert body.T(1e9, 1e-9) == 0


def test_a_corner_and_a_cube():
    side = HalfSpace(1, 1, 1, hl.Temperature(300), 400)
    assert Product(side, side).T(1, 2, 1) == pytest.approx(300 + 100 * erf(0.5) * erf(1))
    cube = Product(*[solid("wall", hl.Convection(1, 300)).transient(400)] * 3)
    centre = 300 + 100 * REFERENCE["transient_Bi1"]["wall_centre"] ** 3
    assert cube.T(0, 0, 0, 0.2) == pytest.approx(centre, rel=1e-12)
    assert cube.time_to(centre, 0, 0, 0) == pytest.approx(0.2)
    x, w = np.polynomial.legendre.leggauss(12)
    mean = cube.excess_ratio(*np.ix_(*[(x + 1) / 2] * 3), 0.2) @ w @ w @ w / 8
    assert cube.energy_fraction(0.2) == pytest.approx(1 - mean)


def lump(surface=FILM, initial=900, **options):
    return Lumped(1e-3, 0.5, 8000, 500, surface, initial, **options)


@pytest.mark.parametrize(
    "surface",
    [FILM + hl.Flux(70), hl.Flux(3), *(hl.Radiation(0.7, T) for T in (0, 3, 300, 1500))],
    ids=repr,
)
def test_lumped_closed_forms_match_integration(surface):
    closed, numeric = lump(surface), lump(surface, method="numeric")
    t = np.array([0, 1e-3, 30, 1e3, 1e6])
    assert (closed.method, numeric.method) == ("closed form", "numeric")
    assert np.abs(closed.T(t) - numeric.T(t)).max() <= numeric.error < 1e-5
    for body in (closed, numeric):
        assert body.time_to(closed.T(30)) == pytest.approx(30, rel=1e-8)
    assert closed.energy_released(30) == pytest.approx(quad(closed.heat_rate, 0, 30)[0])


def test_a_lumped_body_is_the_limit_of_a_good_conductor():
    surface = hl.Radiation(0.8, 300) + hl.Convection(9, lambda t: 300 if t < 100 else 600)
    ball = hl.Sphere(hl.Layer(6e-3, 1e5, 1e5, rho=8000, c=500), outer=surface).transient(900)
    t = [50, 150, 1000]
    assert_allclose(lump(surface, generation=1e5).T(t), ball.T(0, t), atol=2e-3)


def test_lumping_warns_at_a_large_biot_number():
    assert lump(k=1).Bi == pytest.approx(0.004)
    for surface in (hl.Convection(60, 300), hl.Radiation(1, 300)):
        with pytest.warns(hl.HeatlabWarning, match="Biot"):
            lump(surface, k=1)


def factor(surface=FILM, initial=400, shape="wall", **material):
    return solid(shape, surface, layer(**material)).transient(initial)


REFUSALS = {
    "Bi cannot be negative": lambda: eigenvalues(-1),
    "count must be": lambda: eigenvalues(1, 0),
    "shape must be": lambda: coefficients(1, 1, "cube"),
    "Fo cannot be negative": lambda: excess_ratio(1, -1),
    "position = 2 is outside": lambda: one_term(1, 1, 2),
    "thick Wall": lambda: HalfSpace(1, 1, 1, hl.Radiation(1, 300), 400).T(0, 1),
    "depth x cannot be negative": lambda: HalfSpace(1, 1, 1, FILM, 400).T(-1, 1),
    "never reaches T = 300": lambda: HalfSpace(1, 1, 1, FILM, 400).time_to(300, 1),
    "No depth": lambda: HalfSpace(1, 1, 1, FILM, 400).depth_of(301, 1),
    "three dimensions": lambda: Product(factor(shape="cylinder"), factor(shape="cylinder")),
    "one initial temperature": lambda: Product(factor(), factor(initial=500)),
    "one surrounding temperature": lambda: Product(factor(), factor(hl.Temperature(350))),
    "no generation": lambda: Product(factor(), factor(generation=1)),
    "face of factor 2": lambda: Product(factor(), factor(hl.Flux(1))),
    "infinite Biot": lambda: lump(hl.Temperature(300)),
    "surface must be a condition": lambda: lump(300),
    "no closed form": lambda: lump(FILM + hl.Radiation(1, 300), method="closed form"),
    "only approaches": lambda: lump().time_to(300),
    "never reaches T = 950": lambda: lump(hl.Radiation(1, 300)).time_to(950),
    "absolute zero": lambda: lump(hl.Flux(-1e6)).T(100),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with pytest.raises(hl.HeatlabError, match=message):
        REFUSALS[message]()
