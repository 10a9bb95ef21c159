"""An answer that depends on a solver which its part forbids earns nothing, or is listed."""

import pytest

from tests.autograder.mark.pipe import RIGHT, but, mark

SOLVED = (
    "import heatlab as hl\n"
    "lagged = hl.Cylinder(hl.Layer(pipe.t, pipe.k), inner_radius=pipe.D / 2, length=pipe.L,\n"
    "    inner=hl.Temperature(pipe.T_i), outer=hl.Convection(pipe.h, pipe.T_inf)).solve()\n"
    "loss = float(lagged.heat_rate(pipe.D / 2))\n"
    "one = loss / float(lagged.heat_rate(pipe.D / 2 + pipe.t))\n"
)
DEPENDING = {
    "Q": "Q = loss",
    "shell": but("shell", "return ", "return one * "),
    "profile": but("profile", "(1 - x", "(round(one) - x"),
    "curves": but("curves", "+ rise", "+ one * rise"),
    "jacket": "jacket = {'gap': 120 * one}",
    "decay": but("decay", "step = 1", "step = one"),
}


@pytest.mark.parametrize("part", DEPENDING)
def test_it_earns_nothing_and_is_listed(part):
    found = mark(part, SOLVED + DEPENDING[part])
    assert found.points == 0
    assert "heatlab.Cylinder" in found.reason
    assert "heatlab.Cylinder" in found.doubt


@pytest.mark.parametrize("part", DEPENDING)
def test_a_check_with_the_solver_costs_nothing(part):
    cell = "jacket = {'gap': 100 + 5 * round(pipe.L)}" if part == "jacket" else RIGHT[part]
    found = mark(part, [cell, SOLVED + "print(loss, one)"])
    assert (found.points, found.doubt) == (10, "")


def test_the_helpers_are_not_solvers():
    cell = "import heatlab as hl\nT_s = hl.to_celsius(pipe.T_inf + Q * R_film)"
    found = mark("T_s", cell)
    assert (found.points, found.doubt) == (10, "")


def test_a_number_copied_from_the_solver_is_listed():
    namespace = {}
    exec("from tests.autograder.mark.pipe import NUMBERS as pipe\n" + SOLVED, namespace)
    found = mark("Q", f"{SOLVED}print(loss)\nQ = {namespace['loss']:.4g}")
    assert found.points == 10
    assert "may come from a solver" in found.doubt


def test_a_solver_reached_through_a_string_is_listed():
    hidden = SOLVED.replace("import heatlab as hl", "hl = __import__('heatlab')")
    assert "may come from a solver" in mark("Q", hidden + "Q = loss").doubt
