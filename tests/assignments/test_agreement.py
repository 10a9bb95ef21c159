"""`heatlab grade` and stock `nbgrader autograde` on a made-up class, for every assignment."""

import nbformat
import pytest

from autograder.authoring.made_up import student_notebook
from autograder.authoring.release import release_assignment
from autograder.authoring.source import assignment_names, require_key
from autograder.authoring.start import init_course
from autograder.course.folder import Course
from autograder.grading.options import Options
from autograder.grading.pipeline import grade_assignment
from tests.autograder.stock import automatic_marks, stock_marks
from tests.support import ROOT


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return init_course(tmp_path_factory.mktemp("course"))


@pytest.mark.slow
@pytest.mark.parametrize("name", assignment_names(Course(ROOT)))
def test_stock_nbgrader_agrees(course, name):
    release_assignment(course, name)
    parts = require_key(course, name).parts
    mistakes = {
        part.name: next(iter(part.mistakes))
        for part in parts.values()
        if part.mistakes and part.kind in ("number", "array", "choice")
    }
    students = {
        "right": {},
        "mistaken": {"mistakes": mistakes},
        "patchy": {"answers": dict.fromkeys(list(parts)[::2])},
    }
    for student, work in students.items():
        folder = course.submitted(name, student)
        folder.mkdir(parents=True)
        nbformat.write(student_notebook(course, name, student, **work), folder / f"{name}.ipynb")

    grade_assignment(course, name, Options())
    ours = automatic_marks(course.root, name)

    total = {s: sum(score or 0 for score in scores.values()) for s, scores in ours.items()}
    assert total["right"] == sum(part.points for part in parts.values() if part.kind != "written")
    assert 0 < total["mistaken"] < total["right"] > total["patchy"]
    assert stock_marks(course.root, name) == ours
