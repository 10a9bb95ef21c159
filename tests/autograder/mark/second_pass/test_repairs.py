"""The smallest edit that makes an answer right, of slips that the key does not list."""

import re

import pytest

from tests.autograder.mark.pipe import NUMBERS, RIGHT, but, mark, marks

MM = f"{1000 * NUMBERS.t:g}"

# The part, the right piece, what is written for it, and words that name the cause.
SLIPS = {
    "sign": ("R", "r_1 + pipe.t", "r_1 - pipe.t", "should be a plus"),
    "diameter": ("R", "pipe.D / 2", "pipe.D", "radius"),
    "brackets": ("R", "(2 * np.pi * pipe.k * pipe.L)", "2 * np.pi * pipe.k * pipe.L", "brackets"),
    "sibling": ("R", "np.log(", "np.log10(", "`log10` stands where `log`"),
    "upside down": ("R", "r_2 / r_1", "r_1 / r_2", "upside down|sign"),
    "a dropped factor": ("R", "pipe.h * 2 * np.pi", "pipe.h * 2", "π"),
    "a dropped quantity": ("R", "r_2 * pipe.L", "r_2", "factor is missing"),
    "a literal in mm": ("R", "pipe.t", MM, "is in mm"),
    "another name": ("R", "np.pi * r_2", "np.pi * r_1", "r_1.* stands where"),
    "a mistyped constant": ("radiated", "5.67e-8", "5.76e-7", "Stefan|5.76e-7"),
    "a power, twice": ("radiated", "**4", "*4", r"\*\*4"),
    "a function": ("shell", "2 * t", "t", "2|twice"),
    "an expression": ("profile", "x**2 / t**2", "x**2 / t", "squared"),
    "a plot": ("curves", "exp(-3 * s", "exp(3 * s", "sign"),
    "a solver": ("decay", "(1 + step / 2)", "(1 - step / 2)", "should be a plus"),
}


@pytest.mark.parametrize(("part", "right", "wrong", "cause"), SLIPS.values(), ids=SLIPS)
def test_a_slip_earns_part_marks_and_its_line_is_quoted(part, right, wrong, cause):
    cell = but(part, right, wrong)
    found = mark(part, cell)
    changed = [x.strip() for x in cell.splitlines() if x not in RIGHT[part].splitlines()]
    assert 5 <= found.points <= 7.5
    assert found.faults[0].line.strip() in changed
    assert f"`{found.faults[0].line.strip()}`" in found.reason
    assert re.search(cause, found.reason)


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [("2 * np.pi", "np.pi", "factor of 2"), (" * pipe.L", "", "factor is missing")],
)
def test_a_factor_that_is_dropped_in_two_places(right, wrong, cause):
    found = mark("R", but("R", right, wrong))
    assert 5 <= found.points <= 6
    assert cause in found.reason


def test_numbers_that_are_typed_in_are_mapped_back_to_the_givens():
    n = NUMBERS
    typed = f"radiated = {n.eps} * 5.67e-8 * ({n.T_i:g}**4 + {n.T_inf:g}**4)"
    found = mark("radiated", typed)
    assert (found.points, found.slip) == (6, "sign")
    assert found.faults[0].line == typed
    assert "pipe." not in found.faults[0].mended


def test_a_fault_in_an_earlier_cell():
    setup = RIGHT["R"] + "\nsigma = 5.67e-8\nbare = pipe.T_i**4 + pipe.T_inf**4"
    found = marks(R=setup, radiated="radiated = pipe.eps * sigma * bare")
    assert (found.R.points, found.radiated.points) == (10, 6)
    assert "`bare = pipe.T_i**4 + pipe.T_inf**4`" in found.radiated.reason


def test_a_wrong_law_is_not_a_slip_because_one_edit_mends_it():
    found = mark("radiated", but("radiated", " - pipe.T_inf**4", ""))
    assert found.points == 5
    assert "change in the physics" in found.reason
    assert "wrong law" in found.doubt


@pytest.mark.parametrize(
    "cell", ["R = pipe.k * pipe.t * pipe.L", "R = pipe.h / pipe.T_i", "R = pipe.D + pipe.t"]
)
def test_working_with_no_method_earns_nothing_and_is_listed(cell):
    found = mark("R", cell)
    assert (found.points, found.faults) == (0, ())
    assert "no cause was found" in found.doubt


def test_a_bare_guess_earns_nothing_and_is_not_listed():
    found = mark("R", "R = 42")
    assert (found.points, found.doubt) == (0, "")


def test_a_list_of_attempts_does_not_pay():
    attempts = [f"{n} * pipe.h" for n in range(2, 8)]
    attempts[4] = "(pipe.T_i - pipe.T_inf) / R"
    assert mark("Q", f"Q = [{', '.join(attempts)}][5]").points == 0
    named = [f"a{n} = {text}" for n, text in enumerate(attempts)]
    assert mark("Q", "\n".join([*named, "Q = a5"])).points == 0


def test_the_instructor_sets_the_credit_or_turns_the_search_off():
    cell = but("R", "np.log(", "np.log10(")
    assert mark("R", cell).points == 6
    assert mark("R", cell, slip_credit=0.8).points == 8
    off = mark("R", cell, search=False)
    assert (off.points, off.faults) == (0, ())
    assert off.doubt


def test_the_search_is_bounded_by_work_and_says_when_it_ran_out():
    slow = "total = 0\nfor i in range(60000):\n    total += pipe.h * pipe.k / 60000\n"
    slow += "R = total * pipe.t / pipe.L"
    first = mark("R", slow)
    assert "ran out" in first.doubt
    assert mark("R", slow) == first


def test_an_edit_that_never_ends_is_stopped():
    cell = (
        "n = 0\nwhile n < 3:\n    n = n + 1\n"
        "radiated = pipe.eps * 5.67e-8 * (pipe.T_i**4 + pipe.T_inf**4) * n / 3"
    )
    assert mark("radiated", cell).slip == "sign"
