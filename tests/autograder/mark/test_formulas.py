import math
import sys
import warnings

import numpy as np
import pytest
import sympy as sp
from scipy import special

import heatlab as hl
from autograder.authoring import Question, Range
from heatlab.homework import sampling
from tests.autograder.mark.marking import ACROSS, marks, profile, titled, wall

h, P, k, A, x, q, L, T_inf = sp.symbols("h P k A x q L T_inf", positive=True)
PROFILE = T_inf + q * L / h + q * (L * x - x**2 / 2) / k


def function_mark(answer, **options):
    question = wall()
    part = question.function(
        "K", inputs="x", ranges={"x": ACROSS}, points=2, datum="T_inf", **options
    )
    part(titled("T", profile))
    return marks(question, T=answer)["T"]


def right(x):
    return 393.15 + 1e4 * x - 1e5 * x**2


def noisy(x):
    print("x" * 1000)
    print("careful", file=sys.stderr)
    warnings.warn("careful", stacklevel=1)
    return right(x)


def unwritten(x):
    raise NotImplementedError


def endless(x):
    while True:
        try:  # noqa: SIM105
            x += 1
        except Exception:
            pass


def interrupted(x):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    "answer",
    [
        right,
        lambda x: 393.15 + 1e4 * x - 1e5 * math.pow(x, 2),
        lambda x: np.full(x.shape, 393.15) + 1e4 * x[:] - 1e5 * x**2,
        lambda x, unused=1: hl.units.Quantity(right(x) - 273.15, "degC"),
        noisy,
    ],
)
def test_right_functions(answer, capsys):
    assert function_mark(answer).points == 2
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("answer", "verdict", "reason"),
    [
        (lambda x: 393.15 + 1e4 * x, "wrong", "trial points"),
        (lambda x: 500, "wrong", "same value whatever its inputs"),
        (lambda x: 293.15 + 0.6 * (right(x) - 293.15), "wrong", "out by a constant factor"),
        (lambda x: right(x) - 273.15, "diagnosed", "in °C, but kelvins were asked for"),
        (lambda x: 1 / 0, "unusable", "raised ZeroDivisionError for x ="),
        (lambda x: None, "unusable", "is None"),
        (lambda x: sys.exit(), "unusable", "SystemExit"),
        (interrupted, "unusable", "KeyboardInterrupt"),
        (lambda: 1, "unusable", "must take the arguments (x)"),
        (393.15, "unusable", "not a function"),
        (unwritten, "blank", "not written yet"),
    ],
)
def test_wrong_functions(answer, verdict, reason):
    result = function_mark(answer)
    assert result.verdict == verdict
    assert reason in result.reason


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (lambda T_inf, h: h * (T_inf + 273.15) ** 2, "arrive in kelvin already"),
        (lambda T_inf, h: h * (T_inf - 273.15) ** 2, "in °C where kelvins are needed"),
        (lambda T_inf, h: 500 * T_inf**2, "built in for h."),
        (lambda T_inf, h: 500 * 293.15**2, "built in for T_inf, h."),
    ],
)
def test_slips_with_a_functions_inputs(answer, reason):
    question = wall()
    ranges = {"T_inf": Range(10, 90, unit="degC"), "h": Range(100, 900)}
    part = question.function("", inputs="T_inf h", ranges=ranges, points=2)
    part(titled("f", lambda v: v.h * v.T_inf**2))
    result = marks(question, f=answer)["f"]
    assert result.points == 1.2
    assert reason in result.reason


def test_a_function_that_hangs_is_stopped(monkeypatch):
    monkeypatch.setattr(sampling, "SECONDS", 0.1)
    assert "took longer than 0.1 s" in function_mark(endless).reason


def solved():
    layer, water = hl.Layer(0.05, 5, 1e6), hl.Convection(500, 293.15)
    return hl.Wall(layer, left=water, right=hl.Insulated()).solve()


def test_heatlabs_solvers_earn_nothing_where_they_are_not_allowed():
    solution = solved()
    for answer in (lambda x: solved().T(x), lambda x: solution.T(x), solution.T):
        assert function_mark(answer, may_use_heatlab=True).points == 2
        result = function_mark(answer)
        assert result.points == 0
        assert "heatlab's solvers" in result.reason
    assert function_mark(lambda x: hl.celsius(120) + 1e4 * x - 1e5 * x**2).points == 2


def expression_mark(answer, reference=lambda v: (v.h * v.P / (v.k * v.A)) ** 0.5):
    ranges = dict.fromkeys("hPkA", Range(0.5, 2))
    question = Question("fin", may_use_heatlab=False)
    question.expression("1/m", inputs="h P k A", ranges=ranges, points=2)(titled("m", reference))
    return marks(question, m=answer)["m"]


@pytest.mark.parametrize(
    "answer",
    [
        sp.sqrt(h * P / (k * A)),
        sp.sqrt(h * P) / sp.sqrt(k * A),
        (h * P / k / A) ** 0.5,
        sp.sympify("sqrt(h*P)/sqrt(k*A)"),
        sp.sqrt(sp.Symbol("h") * h * P / (k * A * h)),
        sp.Derivative(T_inf + x * sp.sqrt(h * P / (k * A)), x),
        sp.Eq(sp.Symbol("m"), sp.sqrt(h * P / (k * A))),
    ],
    ids=str,
)
def test_equal_expressions(answer):
    assert expression_mark(answer).points == 2


def test_a_long_expression_is_shown_to_have_been_cut():
    assert expression_mark(sp.Add(*(h**n / k for n in range(60)))).answer.endswith("…")


def test_cosh_as_exponentials_and_special_functions():
    assert expression_mark((sp.exp(h) + sp.exp(-h)) / 2, lambda v: math.cosh(v.h)).points == 2
    answer = sp.besseli(1, h) * sp.erfc(k)
    assert expression_mark(answer, lambda v: special.i1(v.h) * math.erfc(v.k)).points == 2


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (h * P / (k * A), "trial points"),
        (sp.sqrt(-h * P / (k * A)), "complex"),
        (sp.sqrt(h * sp.Symbol("D")), "unknown symbol, D"),
        (sp.Function("f")(h), "unknown function, f"),
        (sp.Add(*(h**n for n in range(1000))), "too large"),
        (h ** sp.Integer(10**400), "too large"),
        ((9 + h) ** (9 + k) ** (9 + P) ** (9 + A), "infinite"),
        ("the root of h P over k A", "is text"),
        (None, "is None"),
    ],
    ids=range(9),
)
def test_wrong_expressions(answer, reason):
    result = expression_mark(answer)
    assert result.points == 0
    assert reason in result.reason


@pytest.mark.parametrize(
    ("answer", "points", "reason"),
    [
        (PROFILE, 3, "Right"),
        (PROFILE + q * L / h, 1, "the equation and the back, but not the film."),
        (PROFILE + q * L * (1 / h + x / k), 1, "the equation and the film, but not the back."),
        (T_inf - q * x**2 / (2 * k) + 7, 0.5, "the equation, but not the film or the back."),
        (T_inf, 0, "the film and the back, but not the equation."),
    ],
    ids=range(5),
)
def test_a_derivation_is_told_which_condition_it_fails(answer, points, reason):
    question = wall()
    part = question.expression(
        "K", inputs="x q L k h T_inf", ranges={"x": ACROSS}, points=3, datum="T_inf"
    )(titled("T", profile))
    part.satisfies("the equation", lambda v, T, dT, d2T: v.k * d2T + v.q)
    part.satisfies("the film", lambda v, T, dT, d2T: v.k * dT - v.h * (T - v.T_inf), at=0)
    part.satisfies("the back", lambda v, T, dT, d2T: dT, at="L")
    result = marks(question, T=answer)["T"]
    assert result.points == points
    assert reason in result.reason
