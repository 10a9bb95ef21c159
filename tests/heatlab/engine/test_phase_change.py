"""Melting and freezing in finite bodies."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erf, erfc

import heatlab as hl

pytestmark = pytest.mark.filterwarnings("error")


def test_freezing_follows_neumanns_solution():
    solid, liquid = 1.1e-6, 0.6 / 4.2e6

    def balance(s):
        out = 2.2 * 20 * np.exp(-s * s / solid) / erf(s / solid**0.5) / (np.pi * solid) ** 0.5
        back = 0.6 * 5 * np.exp(-s * s / liquid) / erfc(s / liquid**0.5) / (np.pi * liquid) ** 0.5
        return out - back - 334e6 * s

    water = hl.Layer(0.1, 2.2, rho=1000, c=2000, melting=hl.Melting(273, 334e3, k=0.6, c=4200))
    s = hl.Wall(water, left=hl.Temperature(253), right=hl.Insulated()).transient(278)
    root = brentq(balance, 1e-5, 1e-3)
    assert s.front(1600) == pytest.approx(80 * root, rel=3e-3)
    expected = 253 + 20 * erf(0.01 / 80 / solid**0.5) / erf(root / solid**0.5)
    assert abs(s.T(0.01, 1600) - expected) <= s.error < 0.5


@pytest.mark.parametrize(("kind", "n"), [(hl.Cylinder, 2), (hl.Sphere, 3)])
def test_with_little_sensible_heat_the_time_to_freeze_is_planks(kind, n):
    water = hl.Layer(0.02, 2.2, rho=1000, c=20, melting=hl.Melting(273, 334e3))
    s = kind(water, outer=hl.Convection(50, 263)).transient(273)
    time = 334e6 * 0.02 / 10 / n * (1 / 50 + 0.01 / 2.2)
    assert s.time_to_fraction(0) == pytest.approx(time, rel=3e-3)
    t, front = s.plot_front().lines[0].get_data()
    assert t[-1] == pytest.approx(time, rel=3e-3)
    assert (np.diff(front[:-2]) < 0).all()


def test_a_wax_melts_over_its_range_with_the_heat_that_it_is_given():
    wax = hl.Layer(0.001, 200, rho=800, c=2000, melting=hl.Melting((320, 330), 2e5))
    s = hl.Wall(wax, left=hl.Flux(1000), right=hl.Insulated()).transient(300)
    assert s.liquid_fraction([0, 120, 300]) == pytest.approx([0, 0.5, 1], abs=1e-3)
    assert s.mean_T(120) == pytest.approx(325, abs=1e-3)


def test_in_the_steady_state_each_phase_has_its_own_k():
    water = hl.Layer(1, 2, melting=hl.Melting(273, 334e3, k=0.5))
    s = hl.Wall(water, left=hl.Temperature(293), right=hl.Temperature(263)).solve()
    assert s.flux(0.2) == pytest.approx(0.5 * 20 + 2 * 10, rel=1e-6)
