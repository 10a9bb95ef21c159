import subprocess
import sys
from itertools import combinations

import matplotlib.pyplot as plt
import pytest
from pytest import approx  # noqa: PT013

import heatlab as hl
from heatlab.plots.labels import quantity
from tests.heatlab.plots.drawn_cases import AIR, BRICK, DRAWINGS, FOAM, HOT, SUIT, wall


def words(ax):
    return " ".join(text.get_text() for text in ax.texts)


def assert_legible(ax):
    renderer = ax.figure.canvas.get_renderer()
    ax.apply_aspect()
    boxes = {text: text.get_window_extent(renderer).padded(-1) for text in ax.texts}
    for a, b in combinations(boxes, 2):
        assert not boxes[a].overlaps(boxes[b]), (a, b)
    for text, box in boxes.items():
        assert ax.bbox.count_contains(box.corners()) == 4, text
        for line in ax.lines:
            path = line.get_transform().transform_path(line.get_path())
            assert not path.intersects_bbox(box, filled=False), text


@pytest.mark.parametrize("name", [name for name in DRAWINGS if name != "profile"])
def test_labels_touch_neither_each_other_nor_a_line_nor_the_edge(name):
    ax = DRAWINGS[name]()
    assert len(ax.texts) > 3
    assert_legible(ax)


def test_lettering_shrinks_to_fit_given_axes():
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3))
    assert wall(BRICK, FOAM).schematic(ax=left) is left
    assert SUIT.draw(ax=right) is right
    assert tuple(figure.get_size_inches()) == (9, 3)
    assert_legible(left)
    assert_legible(right)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("heated wall", ["50 mm", "5 W/(m·K)", "1 MW/m³", "20 °C", "insulated"]),
        ("fuel rod", ["373.15 K", "cladding", "$k_{1}(T)$", "5.6 mm"]),
        ("many layers", ["197 more", "14.8 m"]),
        ("own symbols", [r"$T_{\infty }$", "$T_{b}$"]),
        ("solved suit", ["35 °C", "10 °C", "tissue", "99.8 W"]),
    ],
)
def test_labels_give_the_problem(name, expected):
    text = words(DRAWINGS[name]())
    assert [phrase for phrase in expected if phrase not in text] == []


def test_symbols_only_gives_no_number_away():
    assert "=" not in words(DRAWINGS["bare symbols"]())


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (-2500, "W/m²", "−2.5 kW/m²"),
        (0.99999, "m", "1 m"),
        (2e-5, "K/W", "2×$10^{-5}$ K/W"),
        (-1e-5, "K/W", "−1×$10^{-5}$ K/W"),
        (0, "W", "0 W"),
        (25000, "", "25000"),
    ],
)
def test_numbers(value, unit, text):
    assert quantity(value, unit) == text


@pytest.mark.parametrize(("unit", "offset", "symbol"), [("C", 273.15, "°C"), ("K", 0, "K")])
def test_a_profile_shows_the_solution_and_its_boundaries(unit, offset, symbol):
    solution = wall(BRICK, hl.Contact(0.2), FOAM).solve()
    ax = solution.plot(unit=unit, label="wall")
    ((x, T),) = (line.get_data() for line in ax.lines)
    assert T[x == 0.1] + offset == approx([solution.T(0.1), solution.T(0.1, side="after")])
    assert T[x != 0.1] + offset == approx(solution.T(x[x != 0.1]))
    assert ax.collections[0].get_segments()[0][0, 0] == 0.1
    assert ax.get_ylabel() == f"Temperature ({symbol})"
    assert ax.get_legend().get_texts()[0].get_text() == "wall"


def test_an_endless_fin_is_plotted_until_it_has_cooled():
    ax = hl.Fin(hl.profiles.pin(0.005, float("inf")), 200, HOT, AIR).solve().plot()
    assert 20 < ax.lines[0].get_ydata()[-1] < 21
    assert "base" in ax.get_xlabel()


def test_only_use_changes_global_settings():
    script = """
import matplotlib as mpl, matplotlib.pyplot as plt
plt.figure()
before = dict(mpl.rcParams)
import heatlab as hl
hl.circuits.resistance(1).draw()
assert dict(mpl.rcParams) == before
hl.plots.use()
assert plt.plot([1])[0].get_color() != "#1f77b4" and mpl.rcParams["axes.grid"]
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: wall(BRICK).solve().plot(unit="R"), "unit must be"),
        (lambda: wall(BRICK).solve().plot("K"), "ax must be"),
        (lambda: wall(BRICK).schematic(names=["a", "b"]), "one for each layer"),
        (lambda: wall(BRICK).schematic(names=[r"$\nonsense$"]), "cannot typeset"),
        (lambda: SUIT.draw(ends=["a"]), "ends needs"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(hl.HeatlabError, match=cause):
        call()
