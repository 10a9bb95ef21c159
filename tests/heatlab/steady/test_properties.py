"""What must hold of every steady body, and the extremes that must not break it."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.interpolate import interp1d

import heatlab as hl
from heatlab.steady.faces import ambients
from tests.heatlab.steady.strategies import assert_roads_agree, bodies

pytestmark = pytest.mark.filterwarnings("ignore::heatlab.HeatlabWarning", "error::RuntimeWarning")
both_roads = pytest.mark.parametrize("method", ["closed form", "numeric"])
HOT, COLD = hl.Temperature(900), hl.Temperature(300)


@settings(max_examples=150)
@given(bodies())
def test_the_two_roads_agree(body):
    assert_roads_agree(body)


@both_roads
@settings(max_examples=40)
@given(body=bodies())
def test_energy_is_conserved(method, body):
    s, stack = body.solve(method), body._stack
    x, n = np.array(body.edges), stack.n
    volumes = stack.scale * np.diff(x ** (n + 1)) / (n + 1)
    made = volumes @ [layer.generation for layer in body.layers]
    made += sum(joint.heat * stack.area(at) for joint, at in zip(stack.joints, x[1:], strict=False))
    first, last = s.heat_rate(x[[0, -1]])
    assert last - first == pytest.approx(made, rel=1e-8, abs=1e-9 * abs(first) + 1e-12)


@both_roads
@settings(max_examples=40)
@given(body=bodies(sources=False))
def test_without_sources_the_temperature_stays_between_its_surroundings(method, body):
    around = ambients(body._stack.first) + ambients(body._stack.last)
    T = body.solve(method).sample(50)[1]
    assert min(around) - 1e-7 <= T.min() <= T.max() <= max(around) + 1e-7


@pytest.mark.parametrize(("n", "shape"), [(1, hl.Cylinder), (2, hl.Sphere)])
def test_a_manufactured_solution(n, shape):
    def T(r):
        return 500 + 100 * np.cos(9 * r)

    def generation(r):  # for k = T / 100; it is 0/0 at the centre
        slope, curvature = -900 * np.sin(9 * r), -8100 * np.cos(9 * r)
        return -(slope**2 + T(r) * (curvature + n * slope / r)) / 100

    s = shape(hl.Layer(1, lambda T: T / 100, generation), outer=hl.Temperature(T(1))).solve()
    r = np.linspace(0, 1, 101)
    assert np.abs(s.T(r) - T(r)).max() <= s.error < 1e-6
    assert s.T(r) == pytest.approx(T(r), rel=1e-12)
    assert s.flux(r) == pytest.approx(9 * T(r) * np.sin(9 * r), abs=1e-6)
    assert s.x_min == pytest.approx(math.pi / 9)


@pytest.mark.parametrize(
    ("generation", "heat", "moment"),
    [
        (lambda x: 1e3 if x < 0.3123 else 0, 312.3, 312.3 * 0.3123 / 2),
        (lambda x: 1e7 * (x > 0.9999), 1e3, 1e3 * 0.99995),
        (lambda x: 1e10 * np.exp(-1e7 * x), 1e3, 1e-4),
        (lambda x: 5e6 / math.pi**0.5 * np.exp(-(((x - 0.37) / 2e-4) ** 2)), 1e3, 370),
        (lambda x: 1e9 / math.pi**0.5 * np.exp(-(((x - 0.371) / 1e-6) ** 2)), 1e3, 371),
        (lambda x: 1e8 * (0.25 < x < 0.25001), 1e3, 250.005),
        (lambda x: 500 / np.sqrt(x), 1e3, 1e3 / 3),
    ],
)
def test_generation_that_could_hide_between_nodes(generation, heat, moment):
    s = hl.Wall(hl.Layer(1, 2, generation), left=hl.Insulated(), right=COLD).solve()
    assert (s.flux(1), s.T(0)) == pytest.approx((heat, 300 + (heat - moment) / 2), rel=1e-8)


@pytest.mark.parametrize("peclet", [1e-6, 3, -3, 500, -500, 1e8])
def test_a_moving_wall(peclet):
    s = hl.Wall(hl.Layer(1, 2, rho=4, c=5), left=HOT, right=COLD, speed=peclet / 10).solve()
    x = np.append(np.linspace(0, 1, 41), 1 - 1e-8)
    downstream = x if peclet > 0 else 1 - x
    share = np.exp(abs(peclet) * (downstream - 1)) * np.expm1(-abs(peclet) * downstream)
    share /= np.expm1(-abs(peclet))
    assert s.T(x) == pytest.approx(
        900 - 600 * share if peclet > 0 else 300 + 600 * share, rel=1e-10
    )


@both_roads
def test_hundreds_of_layers(method):
    k = np.geomspace(0.01, 400, 400)
    s = hl.Wall(*(hl.Layer(1e-3, value) for value in k), left=HOT, right=COLD).solve(method)
    assert s.flux([0, 0.2, 0.4]) == pytest.approx(600 / (1e-3 / k).sum(), rel=1e-11)


@both_roads
@pytest.mark.parametrize(("inner", "thickness"), [(1e-9, 1.0), (1e3, 1e-6)])
def test_extreme_radii(method, inner, thickness):
    pipe = hl.Cylinder(hl.Layer(thickness, 3), inner=HOT, outer=COLD, inner_radius=inner)
    expected = 2 * math.pi * 3 * 600 / math.log1p(thickness / inner)
    assert pipe.solve(method).heat_rate(inner) == pytest.approx(expected, rel=1e-11)


@both_roads
@pytest.mark.parametrize(
    ("k", "integral"),
    [
        (lambda T: np.interp(T, [550, 560], [1, 100]), 255 + 34500),
        (interp1d([300, 500, 900], [1, 9, 2]), 1000 + 2200),  # it raises outside its table
        (lambda T: math.exp(-T / 100), 100 * (math.exp(-3) - math.exp(-9))),
        (lambda T: (T / 300) ** 6, 300 * (3**7 - 1) / 7),
    ],
)
def test_awkward_conductivities(method, k, integral):
    s = hl.Wall(hl.Layer(1, k), left=HOT, right=COLD).solve(method)
    assert s.flux(0.5) == pytest.approx(integral, rel=1e-9)
    assert (s.T(0), s.T(1)) == pytest.approx((900, 300), rel=1e-12)


@both_roads
@pytest.mark.parametrize(("cold", "hot"), [(100, 1), (2, 3)])
def test_a_jump_in_k(cold, hot, method):
    layer = hl.Layer(1, lambda T: np.where(T < 555, cold, hot))
    s, flux = hl.Wall(layer, left=HOT, right=COLD).solve(method), 255 * cold + 345 * hot
    assert (s.flux(0), s.T(345 * hot / flux)) == pytest.approx((flux, 555), rel=1e-9)


def test_nonlinear_faces_with_sources_and_joints():
    shell = hl.Sphere(
        hl.Layer(0.02, lambda T: 4000 / T, 2e5),
        hl.Contact(1e-3, heat=3e3),
        hl.Layer(0.01, hl.LinearConductivity(2, 1e-3), -1e5),
        inner=hl.Convection(80, 900),
        outer=hl.Radiation(0.8, 300),
        inner_radius=0.1,
    )
    assert_roads_agree(shell)


@both_roads
def test_a_face_at_absolute_zero(method):
    s = hl.Wall(hl.Layer(1, lambda T: 2 + T), left=hl.Temperature(0), right=COLD).solve(method)
    assert (s.T_min, s.flux(0)) == pytest.approx((0, -45600))


@both_roads
def test_a_layer_whose_k_fails_at_the_far_face_temperature(method):
    brittle = hl.Layer(0.01, hl.LinearConductivity(1, -1 / 200, T0=300))  # k is 0 at 500 K
    s = hl.Wall(hl.Layer(0.5, 0.75), brittle, left=HOT, right=COLD).solve(method)
    rise = s.T(0.5) - 300
    assert s.flux(0) == pytest.approx(1.5 * (600 - rise))
    assert s.flux(0) == pytest.approx(100 * rise * (1 - rise / 400))
