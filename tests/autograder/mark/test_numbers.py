from fractions import Fraction

import numpy as np
import pint
import pytest
import sympy as sp

import heatlab as hl
from autograder.authoring import OneOf, Question
from tests.autograder.mark.marking import marks, titled, wall

Q = hl.units.Quantity


def mark(answer, reference, unit, **options):
    question = wall()
    question.number(unit, points=4, **options)(titled("a", lambda v: reference))
    return marks(question, a=answer)["a"]


@pytest.mark.parametrize(
    "answer",
    [
        1.64e8,
        Q(0.164, "GW/m**3"),
        Q(164, "W/cm**3"),
        164_000_000,
        np.float32(1.64e8),
        np.int64(164_000_000),
        np.array([1.64e8]),
        [1.64e8],
        sp.Rational(328_000_000, 2),
        sp.pi * 5.22e7,
        Fraction(328_000_000, 2),
        Q(np.array([0.164]), "GW/m**3"),
    ],
    ids=repr,
)
def test_a_right_number_in_any_form(answer):
    assert mark(answer, 163963102.77, "W/m**3").points == 4


def test_quantities_from_the_students_own_registry():
    own = pint.UnitRegistry()
    assert mark(0.164 * own("GW/m**3"), 1.64e8, "W/m**3").points == 4
    assert mark(own.Quantity(248, "degF"), 393.15, "degC", datum="T_inf").points == 4


def test_a_bare_number_is_in_the_unit_that_the_question_names():
    assert mark(164, 1.64e8, "MW/m**3").verdict == "right"
    assert mark(1.64e8, 1.64e8, "MW/m**3").misconception == "left in SI"
    assert mark(250, 0.25, "g").verdict == "right"


@pytest.mark.parametrize("answer", [120, Q(120, "degC"), Q(393.15, "K"), Q(248, "degF")], ids=repr)
def test_a_temperature_on_any_scale(answer):
    assert mark(answer, 393.15, "degC", datum="T_inf").points == 4


@pytest.mark.parametrize(
    "answer",
    [100, Q(100, "K"), Q(100, "delta_degC"), Q(180, "delta_degF"), Q(100, "degC")],
    ids=repr,
)
def test_a_difference_on_any_scale(answer):
    assert mark(answer, 100, "delta_degC").points == 4


@pytest.mark.parametrize(("unit", "zero"), [("degC", 0), ("K", 273.15)])
def test_tolerance_is_on_the_difference_that_matters(unit, zero):
    assert mark(120.9 + zero, 393.15, unit, datum="T_inf").points == 4
    assert mark(123 + zero, 393.15, unit, datum="T_inf").points == 0


def test_an_unexplained_answer_is_told_which_way_it_errs():
    assert "too high" in mark(1.7, 1, "").reason
    assert "too low" in mark(0.7, 1, "").reason


def test_tolerance_follows_the_method():
    assert mark(1.055, 1, "", tolerance=0.06).points == 4
    assert mark(1.055, 1, "").points == 0


def test_three_figures_of_kelvins_less_273_are_right():
    assert mark(259 - 273, 259.45, "degC", datum=-20).points == 4
    assert mark(259 - 273, 259.6, "degC", datum=-20).points == 4  # 259.45 to one who adds 273
    assert mark(259 - 273, 259.7, "degC", datum=-20).points == 0


def test_three_figures_and_273_are_right_however_near_the_datum():
    assert mark(352, hl.celsius(352.4), "degC", datum=350).points == 4
    assert mark(352.55, hl.celsius(352.4), "degC", datum=350).points == 4
    assert mark(352.7, hl.celsius(352.4), "degC", datum=350).points == 0


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (None, "is None"),
        (float("nan"), "NaN"),
        (float("inf"), "infinite"),
        (10**400, "infinite"),
        (True, "True or False"),
        (np.True_, "True or False"),
        ("about one", "text"),
        ([1, 1], "2 values"),
        ([], "0 values"),
        (1 + 1j, "complex"),
        (sp.Symbol("h"), "symbols in it (h)"),
        (Q(1, "W"), "is in W, which does not convert to W/m²"),
        (len, "a function"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_what_is_no_number_is_wrong_with_the_reason(answer, reason):
    result = mark(answer, 1, "W/m**2")
    assert (result.points, result.verdict) == (0, "unusable")
    assert reason in result.reason


@pytest.mark.parametrize(
    ("answer", "reference", "unit", "name", "share"),
    [
        (-5e4, 5e4, "W/m**2", "sign", 0.6),
        (50, 5e4, "W/m**2", "power of ten", 0.6),
        (393.15, 393.15, "degC", "°C for K", 0.75),  # the right value, on the other scale
        (120, 393.15, "K", "°C for K", 0.75),
        (373.15, 100, "delta_degC", "°C for K", 0.6),
        (-80, 393.15, "degC", "sign", 0.6),
        (1020, 393.15, "degC", "power of ten", 0.6),
    ],
)
def test_slips_are_recognised_without_being_listed(answer, reference, unit, name, share):
    datum = {"datum": "T_inf"} if unit in ("K", "degC") else {}
    result = mark(answer, reference, unit, **datum)
    assert (result.points, result.verdict, result.misconception) == (4 * share, "diagnosed", name)


def test_the_datum_itself_is_no_power_of_ten():
    assert mark(20, 393.15, "degC", datum="T_inf").points == 0
    assert mark(0, 5e4, "W/m**2").points == 0


def test_celsius_in_a_fourth_power_is_recognised():
    plate = Question("plate", may_use_heatlab=False, T=OneOf([500], "degC"))
    plate.number("W/m**2", points=2)(titled("E", lambda v: hl.SIGMA * v.T**4))
    assert marks(plate, E=5.67e-8 * 500**4)["E"].misconception == "°C for K"


def test_a_listed_mistake_gets_its_explanation_part_marks_and_section():
    question = wall()
    part = question.number("W/m**2", points=4)(titled("flux", lambda v: v.q * v.L))
    part.mistake(
        "half", "One face takes it.", lambda v: part(v) / 2, credit=0.25, section="plane-wall"
    )
    result = marks(question, flux=25_100)["flux"]
    assert (result.points, result.misconception) == (1, "half")
    assert result.reason == "You got 25100 W/m². One face takes it."
    assert (result.section, result.section_title) == ("04-walls.html#plane-wall", "The plane wall")
    assert result.ratio == pytest.approx(0.502)


def test_of_two_mistakes_that_fit_the_nearer_is_named():
    question = wall()
    part = question.number("", points=4)(titled("a", lambda v: 1))
    part.mistake("first", "No.", lambda v: 2)
    part.mistake("second", "No.", lambda v: 2.03)
    assert marks(question, a=2.01)["a"].misconception == "first"
    assert marks(question, a=2.02)["a"].misconception == "second"


def test_a_mistake_that_coincides_with_the_right_answer_costs_nothing():
    question = wall()
    part = question.number("", points=4)(titled("a", lambda v: 1))
    part.mistake("near", "No.", lambda v: 1.001)
    assert marks(question, a=1.001)["a"].points == 4


@pytest.mark.parametrize(
    ("answer", "points", "reason"),
    [
        ([120, 307.5, 370, 370], 4, "Right"),
        (np.array([[120], [307.5], [370], [370]]), 4, "Right"),
        ([Q(393.15, "K"), Q(307.5, "degC"), 370, 370], 4, "Right"),
        (Q([393.15, 580.65, 643.15, 643.15], "K"), 4, "Right"),
        ({"face": 120, "middle": 307.5, "back": 370, "peak": 370}, 4, "Right"),
        ([120, 250, 370, 370], 1.5, "Only entry 2 of the 4"),
        ([120, 250, 300, 370], 1, "2 of its 4 entries are wrong, starting with entry 2"),
        ([120, 250, 300, 300], 0, "not right"),
        ([120, 307.5], 0, "shape (2,) where (4,)"),
        ([120, None, 1, 1], 0, "holds None"),
        ([[1, 2], [3]], 0, "different lengths"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_arrays(answer, points, reason):
    question = wall()
    reference = titled("T", lambda v: hl.celsius([120, 307.5, 370, 370]))
    question.array("degC", shape=4, points=4, datum="T_inf")(reference)
    result = marks(question, T=answer)["T"]
    assert result.points == points
    assert reason in result.reason
