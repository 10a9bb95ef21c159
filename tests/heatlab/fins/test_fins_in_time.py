import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import airy

import heatlab as hl

pytestmark = pytest.mark.filterwarnings("error")
PIN, AIR, BASE = hl.profiles.pin(0.005, 0.05), hl.Convection(100, 300), hl.Temperature(400)
METAL, ALPHA = {"rho": 2700, "c": 900}, 200 / 2700 / 900


def test_a_pin_warms_as_its_series_says():
    s, x, t = hl.Fin(PIN, 200, BASE, AIR, **METAL).transient(300), np.linspace(0, 0.05, 6), 3.0
    roots = (np.arange(40) + 0.5) * np.pi / 0.05
    rates = 400 + roots**2
    left = np.sin(np.outer(x, roots)) @ (40 * roots / rates * np.exp(-ALPHA * rates * t))
    expected = 300 + 100 * (np.cosh(20 * (0.05 - x)) / np.cosh(1) - left)
    assert np.abs(s.T(x, t) - expected).max() <= s.error < 1e-5
    assert len(s.plot().lines) == 7


def test_a_cone_ends_at_its_bessel_solution():
    cone = hl.Fin(hl.profiles.conical(0.005, 0.05), 200, BASE, AIR, **METAL)
    assert cone.transient(300).heat_rate(0, 1e3) == pytest.approx(cone.solve().heat_rate(), 1e-7)


def test_a_base_that_oscillates():
    base = hl.Temperature(lambda t: 400 + 10 * np.sin(t))
    s = hl.Fin(PIN, 200, base, AIR, **METAL).periodic(2 * np.pi)
    tip = 10 / np.cosh(0.05 * (400 + 1j / ALPHA) ** 0.5)
    assert s.amplitude(0.05) == pytest.approx(abs(tip), rel=1e-6)
    assert s.lag(0.05) == pytest.approx(-np.angle(tip) % (2 * np.pi), rel=1e-6)


def test_an_h_that_grows_along_the_fin_gives_airys_equation():
    s = hl.Fin(PIN, 200, BASE, hl.Convection(lambda x: 2000 * x, 300)).solve()
    (ai, dai, bi, dbi), (_, dai1, _, dbi1) = airy(0), airy(1)
    heat = -200 * PIN.area() * 20 * 100 * (dai * dbi1 - dbi * dai1) / (ai * dbi1 - bi * dai1)
    assert s.heat_rate() == pytest.approx(heat, rel=1e-9)
    assert s.efficiency == pytest.approx(heat / (50 * PIN.surface_area * 100), rel=1e-9)


def test_a_laminar_h_that_is_infinite_at_the_base():
    """In s = √x the equation has no singularity, so it is integrated from the tip in that."""
    s = hl.Fin(PIN, 200, BASE, hl.Convection(lambda x: 10 * x**-0.5, 300)).solve()
    shot = solve_ivp(lambda s, y: [2 * s * y[1], 80 * y[0]], (0.05**0.5, 0), [1, 0], rtol=1e-11)
    excess, slope = shot.y[:, -1]
    assert s.heat_rate() == pytest.approx(-200 * PIN.area() * 100 * slope / excess, rel=1e-5)


def test_refusals():
    with pytest.raises(hl.HeatlabError, match="rho and specific heat"):
        hl.Fin(PIN, 200, BASE, AIR).transient(300)
    with pytest.raises(hl.HeatlabError, match="infinite fin"):
        hl.Fin(hl.profiles.pin(0.005, np.inf), 200, BASE, AIR, **METAL).transient(300)
