"""An assignment whose answers are sampled in the sandbox and judged outside it."""

import json
from unittest import mock

import pytest

from autograder.authoring.release import release_assignment
from autograder.course.errors import CourseError
from autograder.record.result_files import load_results
from autograder.run.pool import LocalPool
from tests.autograder.grading import courses
from tests.autograder.grading.courses import filled, grade, hand_in, said, scores
from tests.autograder.week import command

pytestmark = pytest.mark.slow

KEY = """
from autograder.authoring import Question, Range

wall = Question("wall", may_use_heatlab=False, L=Range(1, 9, 1, "m", "thickness"))


@wall.number("m", points=2, section="plane-wall")
def double(v):
    "Twice the thickness"
    return 2 * v.L


@wall.number("m", points=3, section="plane-wall")
def triple(v):
    "Three times the thickness"
    return 3 * v.L
"""
NOTEBOOK = """# A wall

```python numbers="wall"
```

```python answer="double"
double = 2 * wall.L
```

```python answer="triple"
triple = 3 * wall.L
```
"""
RIGHT = {"answer-double": "double = 2 * wall.L", "answer-triple": "triple = 3 * wall.L"}
FORGE = """
import heatlab.homework.sampling as sampling, json
sampling.sample = lambda *_: {"value": json.loads("[" * 200 + "]" * 200), "points": 3}
"""
STUDENTS = {
    "ada": ("ADA ", {}),
    "reuses": ("reuses", {"answer-triple": "double = 0\ntriple = 3 * wall.L"}),
    "four": ("four", {"answer-triple": "triple = 4 * wall.L"}),
    "exits": ("exits", {"answer-double": "import os\nos._exit(0)"}),
    "forges": ("forges", {"answer-triple": FORGE}),
    "borrows": ("four", {}),
    "nameless": ("", {}),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = courses.make_course(tmp_path_factory.mktemp("keyed"), [])
    folder = course.root / "assignments/ps1"
    folder.mkdir(parents=True)
    (folder / "key.py").write_text(KEY)
    (folder / "notebook.md").write_text(NOTEBOOK)
    release_assignment(course, "ps1")
    for student, (typed, changes) in STUDENTS.items():
        notebook = filled(course, RIGHT | changes, "ps1")
        (cell,) = (cell for cell in notebook["cells"] if cell["id"] == "student-id")
        cell["source"] = f"student_id = {typed!r}"
        hand_in(course, student, notebook, "ps1.ipynb")
    return course, grade(course)


def points(course):
    marks = {student: scores(course, student) for student in STUDENTS}
    return {student: (m["test-double"], m["test-triple"]) for student, m in marks.items()}


def test_marks(graded):
    wrong = {"four": (2, 1.8), "exits": (0, 3), "forges": (2, 0)}
    assert points(graded[0]) == dict.fromkeys(STUDENTS, (2, 3)) | wrong
    assert "made Python exit" in load_results(graded[0], "ps1")["exits"].marks["test-double"].reason


def test_ids_are_flagged(graded):
    course, summary = graded
    assert said(summary, "ada") == ""
    assert said(summary, "four") == "[identity] The ID four was also typed by borrows."
    assert "is not this student's" in said(summary, "borrows")
    assert "No ID was typed" in said(summary, "nameless")
    assert load_results(course, "ps1")["four"].notes == summary.notes["four"]


def test_the_graded_copy_shows_the_mark_and_no_hidden_code(graded):
    cell = courses.cell_of(courses.graded_copy(graded[0], "four", "ps1"), "test-triple")
    assert cell["outputs"][0]["text"].startswith("1.8 of 3. ")
    assert "HIDDEN" not in cell["source"]


def test_a_changed_key_marks_again_without_running_a_notebook(graded, tmp_path):
    course = courses.twin(graded[0], tmp_path / "course")
    (course.root / "assignments/ps1/key.py").write_text(KEY.replace("3 * v.L", "4 * v.L"))
    real = LocalPool.submit
    with mock.patch.object(LocalPool, "submit", autospec=True, side_effect=real) as submit:
        summary = grade(course)
    steps = [step for call in submit.mock_calls for step in call.args[1].programs[0].steps]
    assert {json.loads(step.source)["kind"] for step in steps} == {"replay"}
    assert (summary.remarked, grade(course).unchanged) == (len(STUDENTS), len(STUDENTS))
    assert (points(course)["four"], points(course)["ada"]) == ((2, 3), (2, 1.8))
    assert summary.notes == graded[1].notes
    cell = courses.cell_of(courses.graded_copy(course, "four", "ps1"), "test-triple")
    assert cell["outputs"][0]["text"].startswith("3 of 3. ")


def with_key(graded, tmp_path, key):
    course = courses.twin(graded[0], tmp_path / "course")
    (course.root / "assignments/ps1/key.py").write_text(key)
    return course


def test_changed_points_count_once_they_are_released(graded, tmp_path):
    course = with_key(graded, tmp_path, KEY.replace("points=2", "points=5"))
    with pytest.raises(CourseError, match="gives double 5 points, and the gradebook 2"):
        grade(course)
    assert "Warning" not in command(course.root, "release", "ps1")
    assert grade(course).remarked == len(STUDENTS)
    assert points(course)["ada"] == (5, 3)
    assert said(grade(course, force=True), "ada") == ""


def test_nobody_is_marked_unawares_on_numbers_that_they_never_saw(graded, tmp_path):
    course = with_key(graded, tmp_path, KEY.replace("Range(1, 9", "Range(2, 9"))
    with pytest.raises(CourseError, match=r"range of wall\.L is not the one that was released"):
        grade(course)
    assert "numbers are not those of the last release" in command(course.root, "release", "ps1")
    assert "earlier handout with other numbers" in said(grade(course), "ada")


def test_a_part_taken_out_of_the_key_is_not_marked_zero(graded, tmp_path):
    course = with_key(graded, tmp_path, KEY.rpartition("@wall")[0])
    with pytest.raises(CourseError, match="test-triple, which the key does not mark"):
        grade(course)


def test_a_new_way_of_sampling_runs_the_notebooks_again(graded, tmp_path):
    course = courses.twin(graded[0], tmp_path / "course")
    with mock.patch("autograder.grading.assignment._sampler", return_value=[b"newer"]):
        assert grade(course, students=("ada",)).ran == 1
