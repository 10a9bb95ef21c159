"""Inputs that vary in time: none of their features is missed in silence."""

import numpy as np
import pytest

import heatlab as hl

pytestmark = pytest.mark.filterwarnings("error")
DAY = 86400


def plate(flux, method="auto", right=None):
    steel = hl.Layer(0.01, 40, rho=7800, c=470)
    return hl.Wall(steel, left=hl.Flux(flux), right=right or hl.Insulated()).transient(300, method)


@pytest.mark.parametrize("method", ["auto", "numeric"])
@pytest.mark.parametrize(
    ("flux", "t", "heat"),
    [
        (lambda t: 1e4 * (t % DAY < 300), 7 * DAY, 21e6),
        (lambda t: 1e5 if 43210 < t < 43220 else 0, DAY, 1e6),
        (lambda t: t**-0.5, 4, 4),
        (hl.Schedule([0, 300], [1e4, 0], period=DAY), 7 * DAY, 21e6),
        (hl.Schedule([0, 51234.5678, 51234.5688], [0, 1e6, 0]), DAY, 1e3),
        (hl.Table(t=[0, 7000.1, 7000.2, 7000.3, DAY], values=[0, 0, 1e4, 0, 0]), DAY, 1e3),
    ],
)
def test_short_pulses_bring_all_their_heat(flux, t, heat, method):
    assert -plate(flux, method).energy_released(t) == pytest.approx(heat, rel=1e-7)


def test_a_pulse_that_acts_only_somewhere_or_only_when_hot():
    def source(x, t):
        return 1e7 * (t > 4321) * (t < 4326) * (x > 0.002) * (x < 0.003)

    shut = hl.Insulated()
    s = hl.Wall(hl.Layer(0.01, 40, source, 7800, 470), left=shut, right=shut).transient(300)
    assert s.energy_released(DAY) == pytest.approx(-5e4, rel=1e-7)
    lump = hl.transient.Lumped(
        1, 1, 1, 1, shut, 300, generation=lambda t, T: 1 + 10 * (T > 320) * (50 < t < 51)
    )
    assert lump.T(100) == pytest.approx(410)


def test_an_answer_does_not_depend_on_what_was_asked_before():
    def fresh():
        return plate(lambda t: 1e4 * (t % DAY < 300), right=hl.Radiation(0.02, 300))

    daily = fresh()
    for t in (2 * DAY, 1e-3, DAY + 300.01, 400):
        assert daily.T(0, t) == pytest.approx(fresh().T(0, t), abs=1e-6)


def test_a_square_wave_of_ten_hertz():
    assert -plate(lambda t: 1e4 * (10 * t % 1 < 0.5)).energy_released(10) == pytest.approx(5e4)


def test_a_year_of_hourly_readings():
    hours = 3600.0 * np.arange(8761)
    readings = np.random.default_rng(0).uniform(-1, 1.1, hours.size)
    heat = -plate(lambda t: np.interp(t, hours, readings)).energy_released(hours[-1])
    assert heat == pytest.approx(1800 * (readings[1:] + readings[:-1]).sum(), rel=1e-7)


def test_pulses_too_short_to_search_for_give_a_warning():
    with pytest.warns(hl.HeatlabWarning, match="may be missed. Give it as a Schedule"):
        plate(lambda t: 1e6 * ((t >= 100) & (t < 100.000001))).T(0, 1e4)


def test_a_table_that_ends_too_soon_gives_a_warning():
    with pytest.warns(hl.HeatlabWarning, match="needed from 0 to 20 s"):
        plate(hl.Table(t=[0, 10], values=[1, 2])).T(0, 20)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: hl.Schedule([1, 2], [1, 2]), "begins at t = 0"),
        (lambda: hl.Schedule([0, 2, 1], [1, 2, 3]), "must rise"),
        (lambda: hl.Schedule([0, 5], [1, 2], period=4), "past its period"),
        (lambda: hl.Table(values=[1, 2]), "one of t"),
        (lambda: hl.Table(t=[0, 1], values=[1, np.nan]), "number 2 is nan"),
        (lambda: hl.Table(T=[0, 1], values=[1]), "one value for each"),
        (lambda: hl.Convection(lambda s: s, 300), "must say of what"),
    ],
)
def test_bad_inputs_name_the_cause(make, cause):
    with pytest.raises(hl.HeatlabError, match=cause):
        make()
