import numpy as np
import pytest

import heatlab as hl
from heatlab.two_d import Region

pytestmark = pytest.mark.filterwarnings("error")
SHUT, STEEL = hl.Insulated(), {"rho": 7900, "c": 526}


def test_a_short_cylinder_is_the_product_of_a_rod_and_a_slab():
    oil = hl.Convection(500, 300)
    s = hl.FiniteCylinder(0.04, 0.06, 17.4, oil, oil, oil, **STEEL).transient(600)
    rod = hl.Cylinder(hl.Layer(0.04, 17.4, **STEEL), outer=oil).transient(600)
    slab = hl.Wall(hl.Layer(0.06, 17.4, **STEEL), left=oil, right=oil).transient(600)
    exact = hl.transient.Product(rod, slab)
    r, z, t = np.linspace(0, 0.04, 9)[:, None, None], np.linspace(0, 0.06, 9)[:, None], [0, 5, 180]
    assert np.abs(s.T(r, z, t) - exact.T(r, z, t)).max() <= s.error < 0.05
    assert s.mean_T(180) == pytest.approx(600 - 300 * exact.energy_fraction(180), abs=1e-3)
    assert s.time_to(450, 0, 0.03) == pytest.approx(exact.time_to(450, 0, 0.03), rel=1e-5)
    assert s.plot(180).get_title() == "t = 180 s"
    assert len(s.plot_history([(0, 0.03), (0.04, 0)], 180).lines) == 2


def test_two_materials_with_radiation_and_varying_properties_act_as_the_same_wall():
    fire, back = hl.Radiation(0.8, lambda t: 900 + t), hl.Temperature(lambda t: 300 + t / 10)
    steel = {"k": lambda T: 50 - 0.02 * T, "rho": 7800, "c": lambda T: 400 + 0.2 * T}
    brick = {"k": 2, "rho": 2000, "c": 900}
    lining = Region((0, 0.01), (0, 0.03), contact=1e-3, **brick)
    plate = hl.Plate(
        0.03, 0.03, left=back, right=fire, bottom=SHUT, top=SHUT, regions=[lining], **steel
    )
    layers = hl.Layer(0.01, **brick), hl.Contact(1e-3), hl.Layer(0.02, **steel)
    s, wall = (
        plate.transient(300),
        hl.Wall(*layers, left=back, right=fire, area=0.03).transient(300),
    )
    x = np.linspace(0, 0.03, 7)
    assert np.abs(s.T(x, 0.01, 200) - wall.T(x, 200)).max() <= s.error < 0.1
    assert s.heat_rate("left", 200) == pytest.approx(wall.heat_rate(0, 200), rel=1e-4)
    assert s.flux(0.02, 0.01, 200)[0] == pytest.approx(wall.flux(0.02, 200), rel=1e-3)
    assert s.energy_released(200) == pytest.approx(wall.energy_released(200), rel=1e-5)


def test_a_mode_decays_at_its_own_rate():
    def mode(x, y):
        return 300 + 50 * np.cos(np.pi * x) * np.cos(np.pi * y)

    s = hl.Plate(1, 1, [[2, 0], [0, 1]], SHUT, SHUT, SHUT, SHUT, rho=1, c=1).transient(mode)
    assert s.T(0.2, 0.1, 0.05) - 300 == pytest.approx(
        (mode(0.2, 0.1) - 300) * np.exp(-0.15 * np.pi**2), 1e-4
    )


def test_a_switched_spot_brings_all_its_heat():
    def spot(x, y, t):
        return 2.5e7 * (abs(x - 0.0437) < 0.001) * (abs(y - 0.0561) < 0.001) * (abs(t - 45) < 5)

    plate = hl.Plate(0.1, 0.1, 20, SHUT, SHUT, SHUT, SHUT, generation=spot, **STEEL)
    assert plate.transient(300, tolerance=1e-2).energy_released(100) == pytest.approx(-1000, 1e-4)


def test_a_transient_needs_rho_and_c():
    with pytest.raises(hl.HeatlabError, match="no rho and no c"):
        hl.Plate(1, 1, 1, SHUT, SHUT, SHUT, SHUT).transient(300)
