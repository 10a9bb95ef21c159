import numpy as np
import pytest

from heatlab import (
    SIGMA,
    Convection,
    FiniteCylinder,
    Flux,
    FreeConvection,
    HeatlabError,
    HeatlabWarning,
    Insulated,
    Piecewise,
    Plate,
    Radiation,
    Temperature,
    celsius,
    to_celsius,
)
from heatlab.anisotropy import ConductivityTensor
from heatlab.engine.properties import Builder
from heatlab.two_d import Region, adaptive
from tests.support import REFERENCE

COLD, HOT, SHUT = Temperature(0), Temperature(1), Insulated()
SIDES = ("left", "right", "bottom", "top")


def test_square_plate():
    plate = Plate(1, 1, [[4, 0], [0, 1]], COLD, COLD, COLD, HOT)
    s = plate.solve("numeric")
    assert s.method == "numeric"
    expected = REFERENCE["square_plate"]["orthotropic_kx_4_ky_1"]
    assert s.T(0.5, 0.5) == pytest.approx(expected, rel=1e-5)
    x, y = np.linspace(0.02, 0.98, 30)[:, None], np.linspace(0, 1, 30)
    assert np.abs(s.T(x, y) - plate.solve().T(x, y)).max() < s.error < 1e-5
    assert s.T_max == 1
    with pytest.warns(HeatlabWarning, match="singular point"):
        s.T(1e-6, 1 - 1e-6)


def test_nafems_t4():
    air = Convection(750, celsius(0))
    plate = Plate(0.6, 1, 52, SHUT, air, Temperature(celsius(100)), air)
    s, series = plate.solve("numeric"), plate.solve("series")
    assert to_celsius(s.T(0.6, 0.2)) == pytest.approx(18.2538, abs=5e-5)
    assert list(map(s.heat_in, SIDES)) == pytest.approx(list(map(series.heat_in, SIDES)), abs=0.01)


@pytest.mark.parametrize(
    ("body", "x", "y", "sides"),
    [
        (  # symmetric about the middle of the band, which a symmetric cell would get wrong
            FiniteCylinder(0.01, 0.1, 15, Piecewise(SHUT, 0.04, Flux(1e4), 0.06, SHUT), HOT, HOT),
            (0, 0.01),
            (0, 0.1),
            ("outer", "bottom", "top"),
        ),
        (
            FiniteCylinder(
                0.03,
                0.04,
                [[15, 0], [0, 4]],
                outer=Convection(100, 300),
                bottom=Piecewise(SHUT, 0.02, Flux(1e4)),
                top=Convection(50, 350) + Flux(200),
                inner=Temperature(lambda z: 400 + 1e4 * z**2),
                inner_radius=0.01,
                generation=1e5,
            ),
            (0.011, 0.03),
            (0, 0.04),
            ("inner", "outer", "bottom", "top"),
        ),
        (Plate(2, 1, 3, HOT, HOT, HOT, Flux(100), generation=1e3), (0.1, 2), (0, 0.9), SIDES),
    ],
)
def test_the_two_roads_agree_within_the_estimate(body, x, y, sides):
    s, series = body.solve("numeric"), body.solve("series")
    x, y = np.linspace(*x, 21)[:, None], np.linspace(*y, 21)
    assert np.abs(s.T(x, y) - series.T(x, y)).max() < s.error
    rates = np.array(list(map(series.heat_in, sides)))
    assert list(map(s.heat_in, sides)) == pytest.approx(rates, abs=1e-5 * np.abs(rates).max())
    point = x[7, 0], y[5]
    assert s.flux(*point) == pytest.approx(series.flux(*point), rel=1e-3, abs=0.1)


def exact(x, y):
    return 300 + 40 * np.sin(2 * x + 3 * y)


def manufactured(radial):
    """A full tensor, and a different kind of condition on each side."""
    k = np.array([[3.0, 1.0], [1.0, 2.0]])
    kx, ky = k @ [2, 3]

    def slope(x, y):
        return 40 * np.cos(2 * x + 3 * y)

    def generation(x, y):
        return (2 * kx + 3 * ky) * (exact(x, y) - 300) - radial * kx * slope(x, y) / x

    a = 0.5 * radial
    first = Temperature(lambda y: exact(a, y))
    second = Convection(20, lambda y: exact(a + 1, y) + kx * slope(a + 1, y) / 20)
    bottom = Flux(lambda x: -ky * slope(x, 0))
    top = Radiation(1, 0) + Flux(lambda x: ky * slope(x, 1) + SIGMA * exact(x, 1) ** 4)
    if radial:
        return FiniteCylinder(
            1.5, 1, k, second, bottom, top, inner=first, inner_radius=a, generation=generation
        )
    return Plate(1, 1, k, first, second, bottom, top, generation=generation)


@pytest.mark.parametrize("radial", [False, True])
@pytest.mark.parametrize("degree", [5, 6])
def test_order_of_convergence_on_a_manufactured_solution(radial, degree):
    problem = manufactured(radial)._problem.read(steady=True)
    x, y = np.random.default_rng(0).random((2, 2000)) + np.array([[0.5 * radial], [0]])
    counts, errors = [3, 5, 8], []
    for count in counts:
        lines = [np.linspace(*span, count + 1) for span in problem.spans]
        field = adaptive.ElementField(problem, lines, degree, Builder(300.0, [300.0]))
        errors.append(np.std(field.value(x, y) - exact(x, y)))
    assert -np.polyfit(np.log(counts), np.log(errors), 1)[0] == pytest.approx(degree + 1, abs=0.2)


def test_full_tensor_gives_the_flux_off_the_gradient():
    s = manufactured(radial=False).solve(tolerance=1e-7)
    assert s.method == "numeric"
    assert abs(s.T(0.3, 0.6) - exact(0.3, 0.6)) < s.error < 1e-5
    assert s.flux(0.3, 0.6) == pytest.approx(-40 * np.cos(2.4) * np.array([9, 8]), rel=1e-6)
    assert s.heat_rate("left") == pytest.approx(-9 * 40 * np.sin(3) / 3, rel=1e-6)


def test_corner_reactions_are_shared_between_held_sides():
    k = ConductivityTensor.from_principal(5, 1, angle=0.5)
    sides = [lambda y: 9 + 3 * y, lambda y: 13 + 3 * y, lambda x: 9 + 2 * x, lambda x: 12 + 2 * x]
    s = Plate(2, 1, k, *map(Temperature, sides)).solve()
    qx, qy = k.flux([2, 3])
    assert list(map(s.heat_rate, SIDES)) == pytest.approx([qx, qx, 2 * qy, 2 * qy], rel=1e-9)


@pytest.mark.parametrize(
    "material",
    [
        {"k": 20, "regions": [Region((0, 1), (1, 2), k=10)]},
        {"k": lambda x, y: np.where(y < 1, 20, 10)},
    ],
)
def test_side_by_side_slabs_lie_between_their_circuit_bounds(material):
    sides = {"left": Temperature(celsius(0)), "right": Convection(1000, celsius(100))}
    s = Plate(1, 2, bottom=SHUT, top=SHUT, **sides, **material).solve()
    bounds = REFERENCE["side_by_side_slabs"]
    margin = 1e-5 * 3000
    low, high = bounds["heat_rate_adiabatic_planes"], bounds["heat_rate_isothermal_planes"]
    assert low + margin < s.heat_in("right") < high - margin


def test_a_side_that_is_partly_held_obeys_duality():
    """Swapping the held and the insulated parts of a boundary inverts its shape factor."""
    first = Plate(1, 1, 1, SHUT, SHUT, COLD, Piecewise(HOT, 0.5, SHUT)).solve(tolerance=1e-4)
    second = Plate(1, 1, 1, COLD, HOT, SHUT, Piecewise(SHUT, 0.5, HOT)).solve(tolerance=1e-4)
    assert first.heat_in("top") * -second.heat_in("left") == pytest.approx(1, abs=1e-4)


def test_conductivity_that_depends_on_temperature_follows_kirchhoff():
    wall = Temperature(600)
    s = Plate(1, 1, lambda T: 3000 / T, wall, SHUT, wall, SHUT, generation=1e4).solve()
    potential = Plate(1, 1, 1, COLD, SHUT, COLD, SHUT, generation=1e4).solve()
    assert s.T_max == pytest.approx(600 * np.exp(potential.T_max / 3000), abs=s.error)
    assert s.flux(0.3, 0.4) == pytest.approx(potential.flux(0.3, 0.4), rel=1e-4)


def test_nonlinear_sides_alone_set_the_level():
    loss = Radiation(0.9, 3) + FreeConvection(2, 300)
    s = FiniteCylinder(0.1, 0.2, 5, loss, SHUT, SHUT, generation=1e5).solve()
    assert loss.inflow(s.T(0.1, 0.1)) == pytest.approx(-1e5 * 0.1 / 2, rel=1e-8)
    assert s.T_max - s.T(0.1, 0.1) == pytest.approx(1e5 * 0.1**2 / 20, rel=1e-8)


@pytest.mark.parametrize("side", [FreeConvection(2, 300), Radiation(1, 300), Temperature(300)])
def test_equilibrium(side):
    s = Plate(1, 1, 1, side, SHUT, side, SHUT).solve("numeric")
    assert s.T(0.4, 0.7) == pytest.approx(300, abs=1e-8)


def test_an_unconverged_answer_is_refused(monkeypatch):
    monkeypatch.setattr(adaptive, "_MOST_CELLS", 100)
    with pytest.raises(HeatlabError, match="did not converge"):
        Plate(1, 1, 1, COLD, COLD, COLD, HOT).solve("numeric")


def test_thermal_runaway_is_refused():
    plate = Plate(1, 1, lambda T: 1e5 / T**2, Temperature(300), SHUT, SHUT, SHUT, generation=1e3)
    with pytest.raises(HeatlabError, match="no steady state"):
        plate.solve()
