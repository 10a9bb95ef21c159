"""Holes, notches, contacts, and sources that a mesh could miss."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ellipk

import heatlab as hl
from heatlab.two_d import Cutout, Region

pytestmark = pytest.mark.filterwarnings("error")
SHUT, COLD, HOT = hl.Insulated(), hl.Temperature(300), hl.Temperature(400)
SIDES = ("left", "right", "bottom", "top")


@pytest.mark.parametrize(
    "source",
    [
        lambda x, y: 2.5e7 if abs(x - 0.0437) < 0.001 and abs(y - 0.0561) < 0.001 else 0,
        lambda x, y: 1e8 / np.pi * (np.hypot(x - 0.0437, y - 0.0561) < 0.001),
        lambda x, y: 1e9 / np.pi * np.exp(-1e7 * ((x - 0.0437) ** 2 + (y - 0.0561) ** 2)),
    ],
)
def test_all_of_a_small_source_leaves(source):
    s = hl.Plate(0.1, 0.1, 20, COLD, COLD, COLD, COLD, generation=source).solve(tolerance=1e-3)
    assert sum(map(s.heat_in, SIDES)) == pytest.approx(-100, rel=1e-4)
    m = np.pi / 0.1 * np.arange(1, 40)  # from afar it is a point source
    across = np.sinh(m * 0.02) * np.sinh(m * 0.0439) / np.sinh(m * 0.1)
    rise = 100 * np.sum(np.sin(m * 0.0437) * np.sin(m * 0.03) * across / m)
    assert s.T(0.03, 0.02) == pytest.approx(300 + rise, abs=1e-4)


def test_a_source_that_is_never_seen_gives_a_warning():
    def speck(x, y):
        return 1e9 * (np.hypot(x - 0.123456, y - 0.654321) < 1e-6)

    with pytest.warns(hl.HeatlabWarning, match="give that as a Region"):
        hl.Plate(1, 1, 1, COLD, COLD, COLD, COLD, generation=speck).solve()


@pytest.mark.parametrize("method", ["series", "numeric"])
def test_a_narrow_strip_of_flux(method):
    strip = hl.Flux(lambda x: 1e6 * (abs(x - 0.04371) < 5e-5))
    s = hl.Plate(0.1, 0.1, 20, SHUT, SHUT, COLD, strip).solve(method, 1e-3)
    assert s.heat_in("bottom") == pytest.approx(-100)


def test_a_square_channel_has_the_shape_factor_of_its_conformal_map():
    """The map gives the ratio of the sides, and the shape factor, from one modulus."""

    def ratio(k):
        return ellipk(k * k) / ellipk(1 - k * k)

    p = brentq(lambda p: (1 - ratio(p)) / (1 + ratio(p)) - 1 / 3, 1e-6, 0.7)
    q = (1 - p * p) ** 0.5
    exact = 8 * ratio(((q - p) / (q + p)) ** 2)
    flue = Cutout((0.2, 0.4), (0.2, 0.4), HOT)
    chimney = hl.Plate(0.6, 0.6, 1, COLD, COLD, COLD, COLD, cutouts=[flue])
    s = chimney.solve(tolerance=1e-4)
    assert s.heat_in(flue) == pytest.approx(100 * exact, rel=1e-4)
    assert s.heat_in("left") == pytest.approx(-25 * exact, rel=1e-4)
    assert (s.T_max, s.T(0.2, 0.3)) == pytest.approx((400, 400))
    assert np.isnan(s.T([0.3, 0.1], 0.3)).tolist() == [True, False]
    assert s.plot().patches
    assert "126.85 °C" in "".join(text.get_text() for text in chimney.schematic().texts)
    with pytest.raises(hl.HeatlabError, match="in a cutout"):
        s.T(0.3, 0.3)


def test_a_bore_through_a_cylinder_makes_it_a_tube():
    gas = hl.Convection(50, 600) + hl.Radiation(0.8, 600)
    bore = Cutout((0, 0.01), (0, 0.1), gas)
    s = hl.FiniteCylinder(0.03, 0.1, 2, COLD, SHUT, SHUT, cutouts=[bore]).solve()
    tube = hl.Cylinder(hl.Layer(0.02, 2), inner=gas, outer=COLD, inner_radius=0.01, length=0.1)
    assert abs(s.T(0.02, 0.05) - tube.solve().T(0.02)) <= s.error
    assert s.heat_in("cutout 1") == pytest.approx(tube.solve().heat_rate(0.01), rel=1e-6)


def test_a_contact_is_a_resistance_in_series():
    sleeve = Region((0.02, 0.03), (0, 1), k=5, contact=1e-3)
    s = hl.FiniteCylinder(
        0.03, 1, 2, COLD, SHUT, SHUT, inner=HOT, inner_radius=0.01, regions=[sleeve]
    ).solve()
    heat = 200 * np.pi / (np.log(2) / 2 + 1e-3 / 0.02 + np.log(1.5) / 5)
    assert s.heat_in("inner") == pytest.approx(heat, rel=1e-6)
    assert s.T(0.02, 0.5) - s.T(0.02 + 1e-12, 0.5) == pytest.approx(heat / np.pi / 40, rel=1e-6)


def test_a_contact_all_round_a_well_conducting_chip():
    chip = Region((0.4, 0.6), (0.4, 0.5), k=1e6, generation=1e3, contact=1)
    s = hl.Plate(1, 1, 1e6, COLD, COLD, COLD, COLD, regions=[chip]).solve(tolerance=1e-3)
    assert s.T(0.5, 0.45) == pytest.approx(300 + 20 / 0.6, abs=1e-3)


def test_the_roof_of_iso_10211_case_2():
    """The standard's values, as "ISO 10211:2007 validation of HEAT2 7.0/HEAT3 5.0" lists them."""
    regions = [
        Region((0, 0.5), (0.0415, 0.0475), 1.15),
        Region((0, 0.015), (0.0365, 0.0415), 0.12),
        Region((0, 0.5), (0, 0.0015), 230),
        Region((0, 0.0015), (0, 0.0365), 230),
        Region((0, 0.015), (0.035, 0.0365), 230),
    ]
    inside, outside = hl.Convection(1 / 0.11, 293.15), hl.Convection(1 / 0.06, 273.15)
    s = hl.Plate(0.5, 0.0475, 0.029, SHUT, SHUT, inside, outside, regions=regions).solve()
    x = [0, 0.5, 0, 0.015, 0.5, 0, 0.015, 0, 0.5]
    y = [0.0475, 0.0475, 0.0415, 0.0415, 0.0415, 0.0365, 0.0365, 0, 0]
    published = [7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3]
    assert hl.to_celsius(s.T(x, y)) == pytest.approx(published, abs=0.05)
    assert s.heat_in("bottom") == pytest.approx(9.5, abs=0.05)


def test_the_search_starts_where_the_laws_can_be_used():
    in_space = hl.Plate(1, 1, 1, hl.Radiation(1, 0), SHUT, SHUT, SHUT, generation=1e3)
    assert in_space.solve().T(0, 0.5) == pytest.approx((1e3 / hl.SIGMA) ** 0.25)
    cooled = hl.Plate(1, 1, lambda T: T - 360, hl.Convection(1, 300), HOT, SHUT, SHUT)
    T = cooled.solve().T(0, 0.5)
    assert pytest.approx(T - 300) == (40**2 - (T - 360) ** 2) / 2


def test_a_source_that_depends_on_temperature_and_its_runaway():
    def plate(g):
        return hl.Plate(1, 1, 1, SHUT, COLD, SHUT, SHUT, generation=lambda T: g * (T - 299))

    assert plate(1).solve().T(0, 0.5) == pytest.approx(299 + 1 / np.cos(1), abs=1e-6)
    with pytest.raises(hl.HeatlabError, match="thermal runaway"):
        plate(3).solve()


@pytest.mark.parametrize(
    ("cutout", "cause"),
    [
        (Cutout((0, 1), (0, 1), SHUT), "nothing of the body"),
        (Cutout((0.4, 0.6), (0, 1), SHUT), "level is undetermined"),
        (Cutout((0.4, 2), (0, 1), SHUT), "outside the body"),
        (Cutout((0, 0.5), (0.5, 1), COLD), "infinite"),
    ],
)
def test_refusals(cutout, cause):
    with pytest.raises(hl.HeatlabError, match=cause):
        hl.Plate(1, 1, 1, HOT, SHUT, SHUT, SHUT, cutouts=[cutout]).solve("auto", 1e-2).heat_in(
            "left"
        )
