"""Plots, choices, designs and numerical solvers; and samples that are not what they should be."""

import math

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import heatlab as hl
from autograder.authoring import Range
from autograder.course.errors import CourseError
from autograder.mark.judge import judge_samples
from heatlab.homework.sampling import failure
from tests.autograder.mark.marking import ACROSS, key_of, marks, profile, samples_of, titled, wall


def add_plot(question):
    def curves(v):
        return {"normal": profile(v), "h halved": profile(v.but(h=v.h / 2))}

    question.plot("degC", x=ACROSS, points=4, datum="T_inf")(titled("figure", curves))
    return question


def drawn(faces=(120, 220), scale=1000, zero=0, n=30, end=0.05, y="T (°C)", legend=True, x_is="x"):
    axes = Figure().subplots()
    x = np.linspace(0, end, n)
    for face in faces:
        axes.plot(scale * x, zero + face + 1e4 * x - 1e5 * x**2, label=f"{face}")
    axes.axhline(20)
    axes.set(xlabel=x_is, ylabel=y)
    if legend:
        axes.legend()
    return axes


@pytest.mark.parametrize(
    ("changes", "points", "reason"),
    [
        ({}, 4, "Right"),
        ({"scale": 1, "zero": 273.15, "y": "T / K", "faces": (220, 120)}, 4, "Right"),
        ({"n": 5}, 4, "Right"),
        ({"n": 5000}, 4, "Right"),
        ({"y": ""}, 3, "vertical axis has no label"),
        ({"legend": False}, 3, "no legend"),
        ({"zero": 273.15}, 3, "in K and its label says °C"),
        ({"scale": 1, "x_is": "Depth (mm)"}, 3, "in m and their label says mm"),
        ({"scale": 1, "x_is": "Depth (m)"}, 4, "Right"),
        ({"scale": 100, "x_is": "x / cm"}, 4, "Right"),
        ({"faces": (120, 170)}, 2, "Missing or wrong: h halved."),
        ({"n": 2}, 0, "normal; h halved"),
        ({"end": 0.025}, 0, "Not drawn over the whole range: normal; h halved."),
    ],
    ids=str,
)
def test_plots(changes, points, reason):
    axes = drawn(**changes)
    for answer in (axes, axes.figure):
        result = marks(add_plot(wall()), figure=answer)["figure"]
        assert result.points == points
        assert reason in result.reason


def test_a_lone_curve_is_told_whether_it_is_wrong_or_short():
    question = wall()
    question.plot("degC", x=ACROSS, points=4, datum="T_inf")(titled("T", profile))
    assert "curve is not right" in marks(question, T=drawn([170]))["T"].reason
    assert "as far as it goes" in marks(question, T=drawn([120], end=0.025))["T"].reason


def test_a_bar_chart_is_a_plot():
    question = wall()
    question.plot("W", x=Range(1, 12), points=4)(titled("power", lambda v: 10 * v.x - v.x**2 / 2))
    axes, n = Figure().subplots(), np.arange(1, 13)
    axes.bar(n, 10 * n - n**2 / 2)
    axes.set(xlabel="Fins", ylabel="Power (W)")
    assert marks(question, power=axes)["power"].points == 4


def test_what_is_no_plot():
    assert "no curve" in marks(add_plot(wall()), figure=Figure())["figure"].reason
    assert "not a Matplotlib" in marks(add_plot(wall()), figure=3)["figure"].reason


def add_choices(question):
    one = question.choice("Up.", "Down.", "Level.", points=2)(titled("one", lambda v: "c"))
    one.mistake("up", "Nothing rises.", lambda v: "a")
    question.choice("A.", "B.", "C.", points=2, several=True)(titled("many", lambda v: "ac"))
    return question


@pytest.mark.parametrize(
    ("part", "answer", "points", "reason"),
    [
        ("one", " (C) ", 2, "Right"),
        ("one", "a", 0, "You chose (a). Nothing rises."),
        ("one", "abc", 0, "several options"),
        ("one", "z", 0, "not among"),
        ("one", 3, 0, "letter in quotes"),
        ("many", ["c", "a"], 2, "Right"),
        ("many", "a and c", 2, "Right"),
        ("many", "a", 0.5, "more applies"),
        ("many", "abc", 0, "Not all of those apply"),
        ("many", "b", 0, "not right"),
    ],
)
def test_choices(part, answer, points, reason):
    result = marks(add_choices(wall()), **{part: answer})[part]
    assert result.points == points
    assert reason in result.reason


def add_design(question):
    fields = {"n": Range(1, 20, 1, "", "plates"), "t": Range(1, 50, None, "mm", "thickness")}
    stack = question.design(fields, points=4)(titled("stack", lambda v: {"n": 10, "t": 0.01}))
    stack.requires("the power", lambda v: v.n * v.q * v.t, "kW/m**2", at_least=100)
    face = titled("face", lambda v: v.T_inf + v.q * v.stack["t"] / v.h)
    stack.requires(
        "the face", lambda v: v.T_inf + v.q * v.t / v.h, "degC", at_most=60, datum="T_inf"
    )
    question.number("degC", points=1, datum="T_inf")(face)
    return question


@pytest.mark.parametrize(
    ("design", "points", "reason"),
    [
        ({"n": 5, "t": 20}, 4, "every requirement"),
        ({"n": 20, "t": hl.units.Quantity(0.6, "cm")}, 4, "every requirement"),
        ({"n": 4, "t": 25}, 1, "the face is 70 °C, and must be at most 60 °C"),
        ({"n": 1, "t": 25}, 0, "the power is 25 kW/m², and must be at least 100 kW/m²"),
        ({"n": 5.5, "t": 20}, 0, "not on a step of 1"),
        ({"n": 100, "t": 20}, 0, "outside 1 to 20"),
        ({"n": 5}, 0, "no entry 't'"),
        ({"n": 5, "t": "thick"}, 0, "entry 't' that is text"),
    ],
    ids=str,
)
def test_a_design_is_marked_by_its_requirements(design, points, reason):
    result = marks(add_design(wall()), stack=design)["stack"]
    assert result.points == points
    assert reason in result.reason


def test_a_later_part_is_about_the_students_own_design():
    assert marks(add_design(wall()), stack={"n": 5, "t": 20}, face=60)["face"].verdict == "right"
    assert marks(add_design(wall()), stack={"n": 5, "t": 20}, face=40)["face"].points == 0


def add_solver(question):
    exact = titled("solve", lambda v: np.cosh(v.m * (v.L - v.x)) / np.cosh(v.m * v.L))
    ranges = {"m": Range(20, 60)}
    question.solver("", inputs="L m", ranges=ranges, x=Range(0, "L"), points=4)(exact)
    return question


def finite_volumes(n, L, m, base=2.0):
    """A fin. The base is half a cell from the first centre, which ``base=1`` gets wrong."""
    dx = L / n
    matrix = np.diag(np.full(n, 2 + (m * dx) ** 2)) - np.eye(n, k=1) - np.eye(n, k=-1)
    matrix[0, 0] += base - 1
    matrix[-1, -1] -= 1
    return (np.arange(n) + 0.5) * dx, np.linalg.solve(matrix, base * np.eye(n)[0])


def closed_form(n, L, m):
    x = np.linspace(0, L, n)
    return x, np.cosh(m * (L - x)) / math.cosh(m * L)


@pytest.mark.parametrize(
    ("answer", "points", "reason"),
    [
        (finite_volumes, 4, "order 2.0"),
        (lambda n, L, m: finite_volumes(n, L, m, base=1), 2, "half a cell"),
        (lambda n, L, m: finite_volumes(n, L, 1.1 * m), 0, "some other problem"),
        (lambda n, L, m: finite_volumes(n, L, m * (1 + n / 100)), 0, "does not converge"),
        (closed_form, 0, "closed form"),
        (lambda n, L, m: finite_volumes(2 * n, L, m), 0, "20 points for 10 cells"),
        (lambda n, L, m: (np.zeros(n), np.ones(n)), 0, "do not span"),
        (lambda n, L, m: np.ones(n), 0, "pair of arrays"),
    ],
)
def test_a_solver_is_marked_by_its_order(answer, points, reason):
    result = marks(add_solver(wall()), solve=answer)["solve"]
    assert result.points == points
    assert reason in result.reason


def test_a_solver_in_the_wrong_scale_has_slipped():
    question = wall()
    exact = titled("solve", lambda v: 300 + np.cosh(v.m * (v.L - v.x)) / np.cosh(v.m * v.L))
    options = {"ranges": {"m": Range(20, 60)}, "x": Range(0, "L"), "datum": 300}
    question.solver("K", inputs="L m", points=4, **options)(exact)

    def in_celsius(n, L, m):
        x, excess = finite_volumes(n, L, m)
        return x, 26.85 + excess

    result = marks(question, solve=in_celsius)["solve"]
    assert (result.points, result.misconception) == (3, "°C for K")


@pytest.fixture(scope="module")
def every_kind():
    question = add_solver(add_design(add_choices(add_plot(wall()))))
    question.array("W", shape=2, points=1)(titled("pair", lambda v: [1, 2]))
    part = question.expression("K", inputs="x", ranges={"x": ACROSS}, points=1, datum="T_inf")
    part(titled("T", profile)).satisfies("the back", lambda v, T, dT, d2T: dT, at="L")
    key, x = key_of(question), sp.Symbol("x")
    answers = {"figure": drawn(n=6), "one": "c", "many": "ac", "stack": {"n": 5, "t": 20}}
    answers |= {"face": 60, "pair": [1, 2], "T": 393.15 + 1e4 * x - 1e5 * x**2}
    samples = samples_of(key, solve=finite_volumes, **answers)
    assert {mark.verdict for mark in judge_samples(key, samples).values()} == {"right"}
    return key, samples


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.text() | st.sampled_from([0, 10**400, 1e149]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=2),
    max_leaves=4,
)


def damaged(value, data):
    """``value`` with one thing in it, at any depth, replaced."""
    if isinstance(value, dict | list) and value and data.draw(st.integers(0, 5)):
        at = data.draw(
            st.sampled_from(list(value if isinstance(value, dict) else range(len(value))))
        )
        value = value.copy()
        value[at] = damaged(value[at], data)
        return value
    return data.draw(JSON)


@settings(max_examples=100)
@given(data=st.data())
def test_any_json_gets_marks_in_range(every_kind, data):
    key, samples = every_kind
    judged = judge_samples(key, {cell: damaged(sample, data) for cell, sample in samples.items()})
    assert judged.keys() == samples.keys()
    for mark in judged.values():
        assert type(mark.points) is float
        assert 0 <= mark.points <= mark.max_points
        assert mark.reason.isprintable()
        assert mark.ratio is None or math.isfinite(mark.ratio)


def test_missing_and_failed_samples(every_kind):
    key, samples = every_kind
    judged = judge_samples(
        key, {"test-one": failure("took longer than 30 s"), "test-pair": samples["test-pair"]}
    )
    assert "took longer than 30 s" in judged["test-one"].reason
    assert judged["test-many"].verdict == "blank"
    assert [cell for cell, mark in judged.items() if mark.points] == ["test-pair"]


def test_a_broken_key_makes_up_no_mark():
    question = wall()
    question.number("", points=1)(titled("a", lambda v: v.width))
    with pytest.raises(CourseError, match=r"fails on a .* v has no width"):
        marks(question, a=1)
