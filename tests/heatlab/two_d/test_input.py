import numpy as np
import pytest

import heatlab as hl
from heatlab import Convection, FiniteCylinder, Flux, Insulated, Piecewise, Plate, Temperature
from heatlab.two_d import Region

COLD, HOT, SHUT = Temperature(300), Temperature(400), Insulated()


def plate(**changes):
    given = {"width": 2, "height": 1, "k": 5, "left": HOT, "right": COLD}
    return Plate(**given | {"bottom": SHUT, "top": SHUT} | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"width": 0}, "width must be positive"),
        ({"k": -1}, "k must be positive"),
        ({"k": None}, "k must be a real number"),
        ({"k": [[1, 2], [2, 1]]}, "positive definite"),
        ({"k": [[2, 1], [0, 2]]}, "symmetric"),
        ({"k": np.eye(3)}, "must be 2×2"),
        ({"k": lambda x, y: 1 - x}, r"k at \(.*must be positive"),
        ({"k": lambda: 1}, r"k\(T\) or k\(x, y\)"),
        ({"generation": lambda s: s}, "both coordinates"),
        ({"generation": lambda x, y: np.nan * x}, "generation at .* must be finite"),
        ({"top": 300}, "top must be a condition"),
        ({"top": Temperature(lambda x: -x)}, "top side .* below absolute zero"),
        ({"top": Flux(lambda x: np.nan * x)}, "top side .* must be finite"),
        ({"top": Piecewise(HOT, 3, SHUT)}, "changes at 3 m"),
        ({"left": SHUT, "right": Convection(0, 300) + Flux(1)}, "level is undetermined"),
        ({"left": Flux(-1e6)}, "below absolute zero"),
        ({"regions": [Region((0, 3), (0, 1), k=1)]}, "outside the body"),
        ({"regions": [1]}, "list of Region"),
    ],
)
def test_bad_plates(changes, message):
    with pytest.raises(hl.HeatlabError, match=message):
        plate(**changes).solve()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Piecewise(HOT, COLD), "position between each two"),
        (lambda: Piecewise(HOT, 2, COLD, 1, HOT), "must rise"),
        (lambda: Region((1, 0), (0, 1)), "must rise"),
        (lambda: FiniteCylinder(1, 1, 1, HOT, HOT, HOT, inner=HOT), "no inner side"),
        (lambda: FiniteCylinder(1, 1, 1, HOT, HOT, HOT, inner_radius=0.5), "give inner"),
        (lambda: FiniteCylinder(1, 1, 1, HOT, HOT, HOT, inner_radius=1), "less than radius"),
        (lambda: FiniteCylinder(1, 1, 1, HOT, HOT, HOT).solve().T(2, 0), "r = 2 m is outside"),
        (lambda: plate().solve("fem"), "method must be"),
        (lambda: plate(top=hl.Radiation(1, 300)).solve("series"), "top side is nonlinear"),
        (lambda: plate(top=Piecewise(HOT, 1, SHUT)).solve("series"), "changes along the top"),
        (lambda: plate().solve().T(1, np.nan), "y = nan m is outside"),
        (lambda: plate().solve().T([0, 1], [0, 0.5, 1]), "do not broadcast"),
        (lambda: plate().solve().heat_rate("north"), "side must be one of"),
        (lambda: plate(top=HOT).solve().heat_rate("top"), "infinite, because the right and top"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(hl.HeatlabError, match=message):
        call()


@pytest.mark.parametrize("method", ["series", "numeric"])
def test_quantities_in_and_plain_floats_out(method):
    u = hl.units
    k = np.diag([0.05, 1]) * u("W/(cm K)")
    s = plate(width=200 * u.cm, k=k, top=Piecewise(SHUT, 50 * u.cm, Flux(0))).solve(method)
    answers = [s.T(500 * u.mm, 0.5), s.flux(1, 1)[0], s.heat_rate("right"), s.T_max]
    assert answers == pytest.approx([375, 250, 250, 400])
    assert {type(answer) for answer in answers} == {float}
    assert s.T([], []).shape == (0,)


def test_the_summary_names_each_side():
    s = plate(top=HOT).solve()
    assert "heat in, top: infinite" in repr(s)
    assert "heat in, bottom: 0 W" in repr(s)
    assert "<td>400 K</td>" in s._repr_html_()
