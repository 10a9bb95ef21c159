"""Regrading, and graders that are killed, collide or run out of disk."""

import json
import sqlite3
import subprocess
import sys
import time
from datetime import timedelta
from pathlib import Path
from unittest import mock

import psutil
import pytest
from sqlalchemy import event
from sqlalchemy.engine import Engine

from autograder.course.errors import CourseError
from autograder.course.lock import course_lock
from autograder.grading import batch
from autograder.record import graded_copy
from autograder.record.result_files import load_results
from tests.autograder.grading import courses
from tests.autograder.grading.courses import FULL, everything, filled, grade, hand_in, scores
from tests.support import heatlab

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    config = "c.LateSubmissionPlugin.penalty_method = 'zero'"
    course = courses.make_course(tmp_path_factory.mktemp("pristine"), config=config)
    hand_in(course, "ada", filled(course))
    hand_in(course, "ada", "2030-01-02 00:00:00 UTC", "timestamp.txt")
    hand_in(course, "bo", filled(course, total="total = 5"))
    return course


@pytest.fixture(scope="module")
def unbroken(pristine, tmp_path_factory):
    course = courses.twin(pristine, tmp_path_factory.mktemp("unbroken") / "course")
    grade(course)
    return course


@pytest.fixture
def course(pristine, tmp_path):
    return courses.twin(pristine, tmp_path / "course")


@pytest.fixture
def graded(unbroken, tmp_path):
    return courses.twin(unbroken, tmp_path / "course")


def test_only_what_changed_is_run_again(graded):
    assert (grade(graded).ran, grade(graded, timeout=5).unchanged) == (0, 2)
    hand_in(graded, "bo", filled(graded))
    assert grade(graded).ran == 1
    assert scores(graded, "bo") == FULL
    cells = courses.three_questions()
    cells[4] = courses.check("test-square", "assert square(2) == 5", 1)
    courses.release(graded, "ps1", {"p1": cells})
    summary = grade(graded)
    assert (summary.ran, summary.notes) == (2, {})
    assert scores(graded, "ada") == FULL | {"test-square": 0}


def test_a_longer_timeout_runs_again_those_that_met_it(graded):
    hand_in(graded, "bo", filled(graded, total="import time\ntime.sleep(3)\ntotal = 6"))
    grade(graded, timeout=2)
    assert scores(graded, "bo")["test-total"] == 0
    assert grade(graded).ran == 1
    assert scores(graded, "bo") == FULL


def test_manual_work_survives(graded):
    with graded.gradebook() as gradebook:
        for cell in ("why", "test-total"):
            entry = gradebook.find_grade(cell, "p1", "ps1", "bo")
            entry.manual_score, entry.extra_credit, entry.needs_manual_grade = 1.5, 0.5, False
        gradebook.find_comment("why", "p1", "ps1", "bo").manual_comment = "Go on."
        gradebook.db.commit()
    before = everything(graded)
    grade(graded)
    assert everything(graded) == before
    hand_in(graded, "bo", filled(graded))
    grade(graded, force=True, students=("bo",))
    _, _, grades, comments = everything(graded)["bo", "p1"]
    assert grades["why"] == (None, 1.5, 0.5, True)
    assert grades["test-total"] == (2, 1.5, 0.5, True)
    assert comments["why"] == (None, "Go on.")


def test_penalties_follow_the_due_date_without_a_new_run(graded):
    with graded.gradebook() as gradebook:
        gradebook.update_or_create_assignment("ps1", duedate="2030-01-01 00:00:00 UTC")
    assert grade(graded).ran == 0
    assert everything(graded)["ada", "p1"][1] == 7
    with graded.gradebook() as gradebook:
        gradebook.find_submission("ps1", "ada").extension = timedelta(days=2)
        gradebook.db.commit()
    assert grade(graded).ran == 0
    assert everything(graded)["ada", "p1"][1] is None


def test_lost_pieces_are_made_again(graded, unbroken):
    (graded.autograded("ps1", "ada") / "p1.ipynb").unlink()
    with graded.gradebook() as gradebook:
        gradebook.remove_submission("ps1", "bo")
    assert grade(graded).ran == 1
    assert everything(graded) == everything(unbroken)
    (graded.root / ".heatlab/results/ps1/bo.json").write_text('{"format": 1, "res')
    with pytest.raises(CourseError, match=r"bo\.json is damaged"):
        load_results(graded, "ps1")
    assert grade(graded).ran == 1
    assert load_results(graded, "ps1") == load_results(unbroken, "ps1")


def test_a_newer_format_is_refused_and_left_alone(graded):
    path = graded.root / ".heatlab/results/ps1/bo.json"
    path.write_text(json.dumps({"format": 99}))
    with pytest.raises(CourseError, match="newer heatlab"):
        grade(graded)
    assert json.loads(path.read_text()) == {"format": 99}


@pytest.mark.parametrize(
    ("owner", "step"), [(Path, "rename"), (batch.Ledger, "enter"), (batch, "save_record")]
)
def test_a_run_that_stops_between_two_writes_is_finished_by_the_next(course, unbroken, owner, step):
    broken = mock.patch.object(owner, step, side_effect=KeyboardInterrupt)
    with broken, pytest.raises(KeyboardInterrupt):
        grade(course)
    grade(course)
    assert everything(course) == everything(unbroken)
    assert load_results(course, "ps1") == load_results(unbroken, "ps1")
    assert [path.name for path in (course.root / "autograded/ada").iterdir()] == ["ps1"]


def test_a_killed_grader_leaves_no_process_and_the_next_one_finishes(course):
    for student in ("cy", "di"):
        hand_in(course, student, filled(course, total="import time\ntime.sleep(4)\ntotal = 6"))
    command = [sys.executable, "-m", "autograder", "grade", "ps1", "--jobs", "1"]
    with subprocess.Popen(command, cwd=course.root) as grader:
        while not load_results(course, "ps1"):
            assert grader.poll() is None
            time.sleep(0.05)
        descendants = psutil.Process(grader.pid).children(recursive=True)
        grader.kill()
    assert descendants
    _, alive = psutil.wait_procs(descendants, timeout=10)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
    summary = grade(course)
    assert summary.ran > 0 < summary.unchanged
    assert [scores(course, student) for student in ("ada", "cy", "di")] == 3 * [FULL]


def test_an_unforeseen_fault_in_one_submission_spares_the_rest(course):
    job = batch.Attempt.job
    with mock.patch.object(batch.Attempt, "job", lambda a: {"bo": job}[a.student](a)):
        summary = grade(course)
    assert "heatlab failed on this submission with KeyError" in courses.said(summary, "ada")
    assert scores(course, "bo") == FULL | {"test-total": 0}
    assert grade(course).ran == 1
    assert scores(course, "ada") == FULL


def test_a_second_grader_is_turned_away(course):
    before = (course.root / "gradebook.db").read_bytes()
    with course_lock(course):
        refusal = heatlab("grade", "ps1", cwd=course.root, status=1)
    assert "already running" in refusal.stderr
    assert (course.root / "gradebook.db").read_bytes() == before


def test_a_full_disk_keeps_the_old_copy_and_scores(graded):
    before = everything(graded), courses.graded_copy(graded, "bo")
    hand_in(graded, "bo", filled(graded))
    full = OSError(28, "No space left on device")
    no_room = mock.patch.object(graded_copy, "_write_files", side_effect=full)
    with no_room, pytest.raises(CourseError, match="No space left"):
        grade(graded)
    assert (everything(graded), courses.graded_copy(graded, "bo")) == before


def test_a_gradebook_that_cannot_grow_stays_whole(course):
    for number in range(12):
        hand_in(course, f"student-{number}", filled(course))

    def forbid_growth(connection, _):
        connection.execute("PRAGMA max_page_count = 1")

    event.listen(Engine, "connect", forbid_growth)
    try:
        with pytest.raises(CourseError, match="disk is full"):
            grade(course)
    finally:
        event.remove(Engine, "connect", forbid_growth)
    database = sqlite3.connect(course.root / "gradebook.db")
    assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    database.close()
    assert {student for student, _ in everything(course)} == set(load_results(course, "ps1"))
    grade(course)
    assert scores(course, "student-9") == FULL


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("ps9", {}, "no assignment ps9"),
        ("ps1", {"jobs": 0}, "--jobs"),
        ("ps1", {"timeout": float("nan")}, "--timeout"),
        ("ps1", {"students": ("zed",)}, "no submission of ps1 from zed"),
    ],
)
def test_bad_requests_are_refused(course, name, options, words):
    with pytest.raises(CourseError, match=words):
        grade(course, name, **options)
