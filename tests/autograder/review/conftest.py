import contextlib

import pytest

from autograder.review.assignment import Assignment
from autograder.review.session import Session
from tests.autograder.review.markers import Marker, copied, small_class
from tests.autograder.week import NAME


@pytest.fixture
def course(tmp_path):
    return copied(small_class(), tmp_path)


@pytest.fixture
def start(course):
    """Opens the assignment afresh, as another `heatlab review` would."""
    with contextlib.ExitStack() as stack:
        yield lambda name=NAME: Session(
            stack.enter_context(contextlib.closing(Assignment(course, name)))
        )


@pytest.fixture
def marker(start):
    """On the written answer, with a rubric of 2 and 1 points."""
    made = Marker(start())
    assert made.edit() == ""
    return made
