"""Properties, sources and conditions that depend on position, time and temperature."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erf, erfc

import heatlab as hl
from heatlab.transient import Lumped

pytestmark = pytest.mark.filterwarnings("error")
SHUT, COLD, HOT = hl.Insulated(), hl.Temperature(300), hl.Temperature(400)


def wall(layer, left=SHUT, right=COLD, **options):
    return hl.Wall(layer, left=left, right=right, **options)


def test_resistivity_that_rises_with_temperature():
    s = wall(hl.Layer(0.01, 20, generation=lambda T: 1e7 * (1 + 0.004 * (T - 300)))).solve()
    assert abs(s.T(0) - (300 + 250 * (1 / np.cos(0.2**0.5) - 1))) <= s.error < 1e-8
    assert s.flux(0.01) == pytest.approx(5e5 * 0.2**0.5 * np.tan(0.2**0.5), rel=1e-10)


def test_perfusion_sets_the_level_by_itself():
    tissue = hl.Layer(0.03, 0.5, generation=lambda T: 700 + 1800 * (310 - T))
    s = wall(tissue, right=hl.Flux(-50)).solve()
    assert s.T(0.03) == pytest.approx(310 + 7 / 18 - 50 / 30 / np.tanh(1.8), abs=1e-9)


def test_generation_that_decays_in_time():
    layer = hl.Layer(0.01, 20, generation=lambda t: 1e7 * np.exp(-t / 10), rho=8000, c=500)
    s = wall(layer, right=SHUT).transient(300)
    assert abs(s.T(0, 100) - (325 - 25 * np.exp(-10))) <= s.error < 1e-6
    with pytest.warns(hl.HeatlabWarning, match="reads as position"):
        wall(layer).solve()


def test_k_of_position_has_a_spelling_of_its_own():
    with pytest.warns(hl.HeatlabWarning, match="lambda x, T"):
        released = hl.Layer(0.1, lambda x: 10 + 100 * x)
    assert wall(released, HOT).solve().flux(0) == pytest.approx(3.501e7)
    graded = hl.Layer(0.1, lambda x, T: 10 + 100 * x)
    assert wall(graded, HOT).solve().flux(0) == pytest.approx(1e4 / np.log(2), rel=1e-10)


@pytest.mark.parametrize(("kind", "critical"), [(0, 0.878458), (1, 2.0), (2, 3.32199)])
def test_runaway_begins_at_the_critical_frank_kamenetskii_number(kind, critical):
    def pile(delta):
        layer = hl.Layer(1, 1, generation=lambda T: delta * np.exp(T - 300), rho=1, c=1)
        return (hl.Cylinder, hl.Sphere)[kind - 1](layer, outer=COLD) if kind else wall(layer)

    # The stable state lies below the temperature at the turning point.
    assert 1 < pile(0.999 * critical).solve().T_max - 300 < (1.1869, 1.3863, 1.6075)[kind]
    with pytest.raises(hl.HeatlabError, match="thermal runaway"):
        pile(1.001 * critical).solve()


def test_runaway_in_time_is_named_with_its_moment():
    lump = Lumped(1, 1, 1, 1, SHUT, 300, generation=lambda T: np.exp(T - 300))
    assert lump.T(0.9) == pytest.approx(300 + np.log(10), abs=1e-7)
    with pytest.raises(hl.HeatlabError, match="Thermal runaway: by t = 1 s"):
        lump.T(2)


def test_the_unstable_balance_of_a_linear_source_is_not_returned():
    with pytest.raises(hl.HeatlabError, match="thermal runaway"):
        wall(hl.Layer(0.01, 20, generation=lambda T: 2e8 * (1 + 0.004 * (T - 300)))).solve()


def test_a_thermostat_holds_a_lump_at_its_set_point():
    lump = Lumped(1, 1, 1, 1, hl.Convection(1, 300), 300, generation=lambda T: 100 * (T < 350))
    assert lump.T([0.5, 5]) == pytest.approx([400 - 100 * np.exp(-0.5), 350], abs=1e-3)


def test_a_lump_with_varying_c_and_h():
    """T dT/dt = -2t T gives T = 400 - t²."""
    lump = Lumped(1, 1, 1, lambda T: T, hl.Convection(lambda t: 2 * t, 0), 400)
    assert abs(lump.T(10) - 300) <= lump.error < 1e-5
    assert lump.energy_released(10) == pytest.approx((400**2 - 300**2) / 2)


def test_the_biot_number_counts_the_temperature_that_a_lump_reaches():
    sky = hl.Radiation(0.9, 300)
    with pytest.warns(hl.HeatlabWarning, match="Biot number is 0.717"):
        Lumped(0.01, 1, 2000, 900, sky, 300, k=1, generation=5e6)
    later = Lumped(0.01, 1, 2000, 900, sky, 300, k=1, generation=hl.Schedule([0, 99], [0, 5e6]))
    assert later.T(50) == pytest.approx(300)
    with pytest.warns(hl.HeatlabWarning, match="Biot number is 0.717 at t"):
        later.T(1e4)


@pytest.mark.parametrize(
    "face",
    [
        hl.Convection(lambda T: 2 * abs(T - 300) ** 0.25, 300),
        hl.Flux(lambda T: -2 * abs(T - 300) ** 1.25),
    ],
)
def test_a_face_that_depends_on_its_temperature(face):
    expected = brentq(lambda T: 10 * (400 - T) - 2 * (T - 300) ** 1.25, 300, 400)
    assert wall(hl.Layer(0.1, 1), HOT, face).solve().T(0.1) == pytest.approx(expected, abs=1e-8)


def test_a_wall_whose_area_varies_as_a_spheres_does():
    layer, air = hl.Layer(0.2, 3, 1e4, rho=2000, c=900), hl.Convection(30, 350)
    cone = wall(layer, HOT, air, area=lambda x: 4 * np.pi * (x + 0.05) ** 2)
    shell = hl.Sphere(layer, inner_radius=0.05, inner=HOT, outer=air)
    assert cone.solve().heat_rate(0.1) == pytest.approx(shell.solve().heat_rate(0.15), rel=1e-8)
    assert cone.transient(300).T(0.1, 900) == pytest.approx(shell.transient(300).T(0.15, 900), 1e-8)


@pytest.mark.parametrize("generation", [1e5, lambda x: 1e5 + 0 * x])
def test_a_hundredfold_jump_in_k(generation):
    """∫k dT is 500 W/m: 50 below the jump, and 450 above it."""
    layer = hl.Layer(0.1, lambda T: 1 if T < 350 else 100, generation)
    assert wall(layer).solve("numeric").T(0) == pytest.approx(354.5, abs=1e-7)


def test_a_jump_in_k_moves_as_the_similarity_solution_says():
    def mismatch(s):
        cold = 20 * 2.2**0.5 * np.exp(-s * s / 2.2) / erf(s / 2.2**0.5)
        return cold - 10 * 0.6**0.5 * np.exp(-s * s / 0.6) / erfc(s / 0.6**0.5)

    layer = hl.Layer(0.2, lambda T: 2.2 if T < 273 else 0.6, rho=1000, c=2000)
    s = wall(layer, hl.Temperature(253), SHUT).transient(283)
    expected = 253 + 20 * erf(0.02 / 2 / (1.1e-6 * 900) ** 0.5) / erf(
        brentq(mismatch, 0.1, 3) / 2.2**0.5
    )
    assert s.T(0.02, 900) == pytest.approx(expected, abs=0.01)


def test_a_narrow_source_in_a_layer():
    layer = hl.Layer(0.1, 20, generation=lambda x: 1e9 * (abs(x - 0.043712) < 3e-6))
    assert wall(layer).solve().flux(0.1) == pytest.approx(6000, rel=1e-7)


def test_a_source_that_is_infinite_at_a_face():
    for source in (lambda x: x**-0.5, lambda x, T: x**-0.5):
        slab = wall(hl.Layer(1, 1, source, rho=1, c=1))
        assert slab.solve().T(0) == pytest.approx(300 + 4 / 3, abs=1e-4)
    assert wall(hl.Layer(1, 1, lambda x: x**-0.5, 1, 1)).transient(300).T(0, 99) == pytest.approx(
        300 + 4 / 3, abs=1e-4
    )


def test_a_source_that_moves():
    def beam(x, t):
        return 1e8 * np.exp(-(((x - 0.02 - 0.001 * t) / 0.002) ** 2))

    s = wall(hl.Layer(0.1, 20, beam, 7800, 470), right=SHUT).transient(300, tolerance=1e-5)
    assert -s.energy_released(50) == pytest.approx(2e5 * np.pi**0.5 * 50, rel=1e-5)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: wall(hl.Layer(1, 1, lambda T: T)).derive(), "position only"),
        (lambda: wall(hl.Layer(1, 1), area=lambda x: 1 + x).derive(), "constant area"),
        (lambda: wall(hl.Layer(1, 1), hl.Flux(lambda T: -T)).derive(), "constant q"),
        (lambda: hl.circuits.from_body(wall(hl.Layer(1, 1), HOT, area=np.exp)), "no circuit"),
        (lambda: wall(hl.Layer(1, lambda t, T: 1 + t)).solve(), "no steady state"),
        (lambda: wall(hl.Layer(1, 1), hl.Convection(lambda t: t, 9)).solve(), "no steady state"),
        (lambda: wall(hl.Layer(1, lambda x, T: 1), right=SHUT).solve(), "undetermined"),
        (lambda: wall(hl.Layer(1, 1, lambda T: 1)).solve("closed form"), "no closed form"),
        (lambda: wall(hl.Layer(1, 1), area=lambda x: 0.5 - x).solve(), "must be positive"),
        (lambda: wall(hl.Layer(1, 1, 0, 1, lambda t: 1)).transient(300), "not on the time"),
        (lambda: Lumped(1, 1, 1, 1, SHUT, 300, generation=lambda x: x), "no position"),
    ],
)
def test_what_cannot_take_a_function_says_so(attempt, cause):
    with pytest.raises(hl.HeatlabError, match=cause):
        attempt()
