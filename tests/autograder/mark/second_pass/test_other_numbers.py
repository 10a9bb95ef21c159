"""Agreement on one number is no evidence, and a mistake is punished once."""

import itertools

import numpy as np
import pytest

from autograder.mark.second_pass.variants import with_answers_named
from tests.autograder.mark.pipe import NUMBERS, RIGHT, but, film, layer, mark, marks

BARE = layer(NUMBERS)
TRUE = BARE + film(NUMBERS)


def test_a_listed_mistake_keeps_its_own_credit_and_sentence():
    found = mark("R", but("R", "R_layer + R_film", "R_layer"))
    assert (found.points, found.misconception, found.doubt) == (3, "film left out", "")
    assert "That leaves the film out." in found.reason


def coincidence(value):
    """Working with no method and no odd number, which gives ``value`` for this student alone."""
    names, powers = ("D", "t", "L", "k", "h", "eps"), range(-2, 3)
    givens = np.array([getattr(NUMBERS, name) for name in names])
    tries = itertools.product(powers, repeat=len(names))
    best = min(tries, key=lambda tried: abs(np.prod(givens ** np.array(tried)) / value - 1))
    assert np.prod(givens ** np.array(best)) == pytest.approx(value, rel=0.005)
    return "R = " + " * ".join(f"pipe.{name}**{n}" for name, n in zip(names, best, strict=True))


def test_a_mistake_that_fits_by_chance_is_not_named():
    found = mark("R", coincidence(BARE))
    assert (found.points, found.misconception) == (0, "")
    assert found.doubt


def test_a_right_value_that_comes_by_chance_earns_nothing_and_is_listed():
    found = mark("R", coincidence(1.01 * TRUE))
    assert found.points == 0
    assert "far out on other students' numbers" in found.doubt


def test_a_power_of_ten_that_fits_by_chance_earns_nothing():
    assert mark("R", f"R = {100 * TRUE:.1g}").points == 0


def test_a_typed_number_that_fits_a_mistake_is_hedged_and_listed():
    found = mark("R", f"R = {BARE:.4g}")
    assert (found.points, found.misconception) == (3, "film left out")
    assert "the cause may be another" in found.reason
    assert "own numbers only" in found.doubt


def test_a_right_number_worked_by_hand_is_right():
    found = mark("R", f"R = {TRUE:.3g}")
    assert (found.points, found.doubt) == (10, "")


def test_a_near_miss_is_listed():
    found = mark("R", f"R = {1.04 * TRUE:.5g}")
    assert found.points == 0
    assert "near miss" in found.doubt


EARLIER = {
    "a slip": but("R", "np.log(", "np.log10("),
    "a slip in a shared step": but("R", "pipe.D / 2", "pipe.D"),
    "a listed mistake": but("R", "R_layer + R_film", "R_layer"),
    "no method": but("R", "R_layer + R_film", "pipe.k * pipe.t * pipe.L"),
    "absurd": but("R", "R_layer + R_film", "-pipe.T_i**2 * pipe.h"),
}


@pytest.mark.parametrize("cell", EARLIER.values(), ids=EARLIER)
def test_right_code_after_any_wrong_number_earns_full_marks(cell):
    found = marks(R=cell, **{part: RIGHT[part] for part in ("Q", "T_s", "share")})
    assert found.R.points < 10
    assert (found.Q.points, found.T_s.points, found.share.points) == (10, 10, 10)
    assert "not counted twice" in found.Q.reason


@pytest.mark.parametrize("body", ["np.log10((D + 2 * t) / D) / (2 * np.pi * k * L)", "t * k / L"])
def test_right_code_after_a_wrong_function_earns_full_marks(body):
    found = marks(shell=f"def shell(D, t, k, L):\n    return {body}", doubled=RIGHT["doubled"])
    assert (found.shell.points < 10, found.doubled.points) == (True, 10)


def test_a_new_slip_after_a_wrong_answer_is_found_and_charged():
    found = marks(R=EARLIER["no method"], Q=but("Q", "T_i -", "T_i +"))
    assert (found.Q.points, found.Q.slip) == (6, "sign")


def test_nonsense_after_a_wrong_answer_earns_nothing():
    assert marks(R=EARLIER["no method"], Q="Q = R * pipe.eps + pipe.k").Q.points == 0


@pytest.mark.parametrize("cell", ["37 - 10.26", "37 + 10.26", "37 - -10.26", "37 + (-10.26)"])
@pytest.mark.parametrize("earlier", [10.26, -10.26])
def test_naming_a_copied_answer_never_changes_its_sign(cell, earlier):
    named = with_answers_named(cell, {"T": np.array(earlier)})
    assert "10.26" not in named
    assert eval(named, {"T": earlier}) == eval(cell)
