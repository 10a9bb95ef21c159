"""A fault in a question is refused where it is written, with its cause."""

import pytest

from autograder.authoring import OneOf, Question, Range
from autograder.course.errors import CourseError
from tests.autograder.mark.marking import titled, wall


@pytest.mark.parametrize(
    ("write", "said"),
    [
        (lambda: Range(5, 1), "runs upward"),
        (lambda: Range(1, 10, 4), "do not reach 10"),
        (lambda: OneOf([]), "needs a list"),
        (lambda: Question("but", may_use_heatlab=False), "cannot be a name"),
        (lambda: Question("q", may_use_heatlab=False, L=Range(1, 2)), "two ends and a step"),
        (lambda: wall().number("degC", points=1)(titled("T", lambda v: 1)), "needs a datum"),
        (lambda: wall().number("m", points=1)(titled("L", lambda v: 1)), "used twice"),
        (lambda: wall().function("m", inputs="x", points=1), "needs a range"),
    ],
)
def test_a_fault_is_named(write, said):
    with pytest.raises(CourseError, match=said):
        write()
