import pytest

import heatlab as hl

u = hl.units


def test_a_problem_in_us_units_is_answered_in_them():
    brick = hl.Layer(6 * u.inch, 0.5 * u("Btu/(hour ft delta_degF)"), rho=2000, c=800)
    faces = (hl.Temperature(u.Quantity(T, "degF")) for T in (70, 30))
    wall = hl.Wall(brick, left=next(faces), right=next(faces), area=10 * u("ft**2"))
    s = hl.with_units(wall.solve(), "US")
    results = s.T(3 * u.inch), s.flux(0), s.heat_rate(0), s.x_min
    assert [result.magnitude for result in results] == pytest.approx([50, 40, 400, 0.5])
    assert s.T_max.units == u.degF
    assert s.plot(unit="F").lines[0].get_ydata()[0] == pytest.approx(70)
    assert hl.with_units(wall.transient(300)).T(0.1, 0) == 300 * u.K


def test_differences_pairs_and_heat_for_each_area_have_their_own_units():
    ground = hl.transient.HalfSpace(1, 1, 1, hl.Flux(5), 300)
    assert hl.with_units(ground).energy_released(2).m_as("J/m**2") == pytest.approx(-10)
    shut = hl.Insulated()
    plate = hl.Plate(1, 1, 1, hl.Temperature(310), hl.Temperature(300), shut, shut)
    s = hl.with_units(plate.solve("numeric"), "US")
    assert s.flux(0.5, 0.5)[0].m_as("W/m**2") == pytest.approx(10)
    assert s.error.units == u.delta_degF


def test_refusals():
    with pytest.raises(hl.HeatlabError, match="takes a solution"):
        hl.with_units(hl.Layer(1, 1))
    with pytest.raises(hl.HeatlabError, match='"SI", "US"'):
        hl.with_units(hl.circuits.resistance(1).solve(310, 300), "imperial")
