import numpy as np
import pytest

import heatlab as hl
from heatlab.transient import HalfSpace

pytestmark = pytest.mark.filterwarnings("error")
DAY = 86400
W = 2 * np.pi / DAY
BRICK = hl.Layer(0.3, 0.7, rho=1900, c=840)


def daily(t):
    return 290 + 10 * np.cos(W * t)


def test_the_wave_in_a_half_space():
    s, depth = (
        HalfSpace(0.5, 2000, 1800, hl.Temperature(daily)).periodic(DAY),
        (1 / 3.6e6 / W) ** 0.5,
    )
    x = np.array([0, 0.1, 0.5, 1])
    assert s.amplitude(x) == pytest.approx(10 * np.exp(-x / depth), rel=1e-6)
    assert s.lag(x) == pytest.approx(x / depth / W, abs=1e-6)
    assert s.T(0.1, 1e6) == pytest.approx(
        290 + 10 * np.exp(-0.1 / depth) * np.cos(1e6 * W - 0.1 / depth)
    )
    assert len(s.plot().lines) == 6


def test_a_flux_leads_the_surface_of_a_half_space_by_an_eighth_of_a_period():
    s = HalfSpace(2, 1000, 1000, hl.Flux(lambda t: 100 * np.sin(W * t)), 280).periodic(DAY)
    assert (s.mean(0), s.lag(0)) == pytest.approx((280, DAY / 8))
    assert s.amplitude(0) == pytest.approx(100 / (2e6 * W) ** 0.5)


@pytest.mark.parametrize("method", ["harmonics", "numeric"])
def test_the_centre_of_a_sphere(method):
    s = hl.Sphere(BRICK, outer=hl.Convection(10, daily)).periodic(DAY, method)
    z = 0.3 * (1j * W * 1900 * 840 / 0.7) ** 0.5
    centre = 10 / (np.sinh(z) / z + 0.7 / 3 * (np.cosh(z) - np.sinh(z) / z))
    assert s.amplitude(0) == pytest.approx(abs(centre), rel=1e-6)
    assert s.lag(0) == pytest.approx(-np.angle(centre) / W, rel=1e-6)
    assert abs(s.T(0, 0) - 290 - centre.real) <= s.error + 1e-10 < 1e-5


def test_a_square_wave_ends_where_a_long_transient_does():
    heater = hl.Flux(hl.Schedule([0, 3], [1e5, 0], period=10))
    wall = hl.Wall(hl.Layer(0.01, 40, rho=7800, c=470), left=heater, right=hl.Convection(100, 300))
    s, late = wall.periodic(10, tolerance=1e-6), wall.transient(600)
    assert s.mean(0.01) == pytest.approx(600, abs=1e-4)
    assert abs(s.T(0, 2) - late.T(0, 8002)) <= s.error < 1e-3
    assert s.amplitude(0) == pytest.approx((late.T(0, 8003) - late.T(0, 8000)) / 2, abs=1e-4)


def test_a_face_held_to_a_square_wave():
    face = hl.Temperature(hl.Schedule([0, 0.5], [400, 300], period=1))
    s = hl.Wall(hl.Layer(1, 1, rho=1, c=1), left=face, right=hl.Insulated()).periodic(1)
    n = np.arange(1, 200, 2)
    sines = 200 / np.pi / n * np.exp(0.6j * np.pi * n) / np.cosh((2j * np.pi * n) ** 0.5)
    assert abs(s.T(1, 0.3) - 350 - sines.imag.sum()) <= s.error < 1e-4
    assert s.amplitude(0) == pytest.approx(50)


def test_a_radiating_wall_gives_off_what_it_takes_in():
    sun = hl.Flux(lambda t: 1000 * np.maximum(np.sin(W * t), 0))
    s = hl.Wall(BRICK, left=sun + hl.Radiation(1, 3), right=hl.Insulated()).periodic(
        DAY, tolerance=1e-5
    )
    T = s.T(0, DAY * np.arange(500) / 500)
    assert hl.SIGMA * np.mean(T**4) == pytest.approx(1000 / np.pi, rel=1e-4)
    assert s.mean(0.3) == pytest.approx(T.mean(), abs=2e-3)


def test_a_wax_that_melts_each_day_has_the_mean_of_the_air():
    wax = hl.Layer(0.02, 0.2, rho=800, c=2000, melting=hl.Melting((289, 291), 1.5e5))
    s = hl.Wall(wax, left=hl.Convection(10, daily), right=hl.Insulated()).periodic(DAY)
    assert s.mean(0.02) == pytest.approx(290, abs=0.05)


@pytest.mark.parametrize(
    ("left", "period", "cause"),
    [
        (hl.Temperature(300), DAY, "Nothing varies"),
        (hl.Temperature(daily), 1000, "does not repeat every 1000 s"),
        (hl.Flux(daily), DAY, "mean temperature is undetermined"),
        (hl.Temperature(daily), 0, "period must be positive"),
    ],
)
def test_refusals(left, period, cause):
    with pytest.raises(hl.HeatlabError, match=cause):
        hl.Wall(BRICK, left=left, right=hl.Insulated()).periodic(period)


def test_a_half_space_that_only_gains_heat_has_no_periodic_state():
    with pytest.raises(hl.HeatlabError, match="does not average 0"):
        HalfSpace(1, 1e3, 1e3, hl.Flux(daily), 300).periodic(DAY)
