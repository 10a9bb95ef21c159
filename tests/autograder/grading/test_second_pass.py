"""The second pass through the real sandbox, from a submission to its feedback."""

import json
from unittest import mock

import pytest

from autograder.authoring.release import release_assignment
from autograder.course.errors import CourseError
from autograder.grading.pipeline import Options, grade_assignment
from autograder.record.result_files import load_results
from autograder.run.forked import ForkServer
from autograder.run.pool import LocalPool
from tests.autograder.grading import courses
from tests.autograder.grading.courses import filled, grade, hand_in, said, scores
from tests.autograder.run.dask_workers import dask_workers
from tests.autograder.week import command

pytestmark = pytest.mark.slow

KEY = """
from autograder.authoring import Question, Range

wall = Question(
    "wall",
    may_use_heatlab=False,
    L=Range(113, 291, 1, "mm", "thickness"),
    k=Range(0.61, 0.97, 0.01, "W/(m*K)", "conductivity"),
    h=Range(13, 29, 1, "W/(m**2*K)", "convection coefficient"),
    dT=Range(17, 43, 1, "delta_degC", "difference of temperature"),
)


@wall.number("m**2*K/W", points=5, within=(0, None))
def R(v):
    "The resistance"
    return v.L / v.k + 1 / v.h


@wall.number("W/m**2", points=5)
def flux(v):
    "The flux"
    return v.dT / v.R
"""
NOTEBOOK = """# A wall

```python numbers="wall"
```

What holds the heat back?

```python answer="R"
R = wall.L / wall.k + 1 / wall.h
```

```python answer="flux"
flux = wall.dT / R
```
"""
RIGHT = {"answer-R": "R = wall.L / wall.k + 1 / wall.h", "answer-flux": "flux = wall.dT / R"}
SLIP = "R = wall.L * wall.k + 1 / wall.h"
ABSURD = "R = -wall.dT**3 * wall.h"
# Only in the second pass is R positive. The marker is not in the source, which feedback shows.
SPY = """
def spied(x):
    if x > 0:
        word = "".join(reversed("KAEL")) + repr(x)
        print(word)
        import os, warnings
        os.write(2, word.encode())
        warnings.warn(word)
        open("seen.txt", "w").write(word)
        {last}
    return x

flux = wall.dT / spied(R)
"""
STUDENTS = {
    "right": {},
    "slips": {"answer-R": SLIP},
    "absurd": {"answer-R": ABSURD},
    "prints": {"answer-R": ABSURD, "answer-flux": SPY.format(last="pass")},
    "raises": {"answer-R": ABSURD, "answer-flux": SPY.format(last="raise ValueError(word)")},
    "exits": {"answer-R": ABSURD, "answer-flux": SPY.format(last="os._exit(1)")},
    "stub": {"answer-R": f"# YOUR CODE HERE\nraise NotImplementedError()\n{RIGHT['answer-R']}"},
}
POINTS = {"right": (5, 5), "slips": (3, 5), "stub": (5, 5)}
POINTS |= {"absurd": (0, 5), "prints": (0, 5), "raises": (0, 0), "exits": (0, 0)}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    course = courses.make_course(tmp_path_factory.mktemp("second"), [])
    folder = course.root / "assignments/ps1"
    folder.mkdir(parents=True)
    (folder / "key.py").write_text(KEY)
    (folder / "notebook.md").write_text(NOTEBOOK)
    release_assignment(course, "ps1")
    for student, changes in STUDENTS.items():
        notebook = filled(course, RIGHT | changes, "ps1")
        (cell,) = (cell for cell in notebook["cells"] if cell["id"] == "student-id")
        cell["source"] = f"student_id = {student!r}"
        hand_in(course, student, notebook, "ps1.ipynb")
    summary = grade(course)
    command(course.root, "feedback", "ps1")
    command(course.root, "report", "ps1")
    return course, summary


@pytest.fixture
def course(graded, tmp_path):
    return courses.twin(graded[0], tmp_path / "course")


def points(course, student):
    marks = scores(course, student)
    return marks["test-R"], marks["test-flux"]


def test_marks(graded):
    assert {student: points(graded[0], student) for student in STUDENTS} == POINTS


def test_only_the_marks_that_nothing_explains_are_listed(graded):
    assert said(graded[1], "right") == said(graded[1], "slips") == ""
    (note,) = graded[1].notes["absurd"]
    assert (note.kind, note.cell) == ("doubt", "test-R")
    assert "could not be run again" in said(graded[1], "exits")


def test_nothing_that_the_code_prints_raises_or_writes_is_kept(graded):
    files = [path for path in graded[0].root.rglob("*") if path.is_file()]
    assert {"feedback", "autograded", ".heatlab"} <= {x for path in files for x in path.parts}
    assert [path for path in files if b"LEAK" in path.read_bytes() or "seen" in path.name] == []
    assert "LEAK" not in repr(graded[1])


def test_feedback_and_the_report_show_the_repair(graded):
    page = (graded[0].root / "feedback/slips/ps1/ps1.html").read_text("utf-8")
    for words in ("What holds the heat back?", "conductivity", "but for one slip", SLIP):
        assert words in page
    report = (graded[0].root / "reports/ps1.html").read_text("utf-8")
    assert "Slips found in the working" in report
    assert load_results(graded[0], "ps1")["slips"].marks["test-R"].slip in report


def test_the_findings_are_stored(course):
    (fault,) = load_results(course, "ps1")["slips"].marks["test-R"].faults
    assert (fault.line, fault.mended) == (SLIP, RIGHT["answer-R"])
    with mock.patch.object(LocalPool, "submit", side_effect=SystemExit):
        assert grade(course).unchanged == len(STUDENTS)


def test_a_right_submission_has_no_second_pass(course):
    def jobs(student):
        with mock.patch.object(
            LocalPool, "submit", autospec=True, side_effect=LocalPool.submit
        ) as submit:
            grade(course, students=(student,), force=True)
        return sum(
            '"replay"' in call.args[1].programs[0].steps[0].source for call in submit.mock_calls
        )

    assert jobs("right") == 0
    assert jobs("slips") > 0


def test_a_process_is_kept_for_one_student_and_ends_with_their_marking(course):
    started, real = [], ForkServer.start

    def start(server, job, given_bytes):
        started.append((job.series, process := real(server, job, given_bytes)))
        return process

    def progress(done, total):
        kept = [process for series, process in started if series]
        assert done < total or all(process.channel.fileno() == -1 for process in kept)

    with mock.patch.object(ForkServer, "start", start):
        grade_assignment(course, "ps1", Options(force=True, students=("slips", "absurd")), progress)
    assert sorted(series for series, _ in started if series) == ["absurd", "slips"]


@pytest.mark.parametrize(("setting", "mark"), [("slip_credit = 0.8", 4), ("search = false", 0)])
def test_a_changed_setting_marks_again_and_says_whose_mark_changed(course, setting, mark):
    (course.root / "heatlab.toml").write_text(f"[marking]\n{setting}\n")
    printed = command(course.root, "grade", "ps1")
    assert points(course, "slips") == (mark, 5)
    assert "1 automatic mark has changed" in printed
    assert ["slips", "test-R", "3", str(mark)] in [line.split() for line in printed.splitlines()]


@pytest.mark.parametrize("setting", ["slip_credit = 60", "search = 'no'", "serch = false"])
def test_a_bad_setting_is_named(course, setting):
    (course.root / "heatlab.toml").write_text(f"[marking]\n{setting}\n")
    with pytest.raises(CourseError, match=setting.split()[0]):
        grade(course)


def test_a_cluster_finds_the_same(graded, course, tmp_path):
    with dask_workers(tmp_path, 1) as (address, _):
        grade(course, students=("slips", "absurd"), force=True, scheduler=address)
    for student in ("slips", "absurd"):
        here, there = (
            json.loads((c.root / f".heatlab/results/ps1/{student}.json").read_text())["result"]
            for c in (graded[0], course)
        )
        assert there["marks"] == here["marks"]
