"""Grading on Dask workers, and in spawned processes where there is no sandbox."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from autograder.course.errors import CourseError
from autograder.run import cluster, forked
from tests.autograder.grading import courses
from tests.autograder.grading.courses import FULL, filled, grade, hand_in, said, scores
from tests.autograder.run.dask_workers import dask_workers

pytestmark = pytest.mark.slow


@pytest.fixture
def workers(tmp_path):
    with dask_workers(tmp_path, 2) as started:
        yield started


def test_a_cluster_finishes_although_a_worker_is_killed(tmp_path, workers):
    address, (victim, _) = workers
    course = courses.make_course(tmp_path / "course")
    students = [f"student-{number}" for number in range(6)]
    for student in students:
        hand_in(course, student, filled(course, total="import time\ntime.sleep(1)\ntotal = 6"))
    peek = f"open({str(course.source('ps1') / 'p1.ipynb')!r})\ntotal = 6"
    hand_in(course, "peeks", filled(course, total=peek))

    def kill_in_the_middle_of_a_job():
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline:
            if len(psutil.Process(victim.pid).children(recursive=True)) >= 2:
                victim.kill()
                return True
            time.sleep(0.2)
        return False

    with ThreadPoolExecutor() as threads:
        killed = threads.submit(kill_in_the_middle_of_a_job)
        summary = grade(course, scheduler=address)
    assert killed.result()
    assert list(summary.notes) == ["peeks"]
    assert [scores(course, student) for student in students] == 6 * [FULL]
    assert scores(course, "peeks") == FULL | {"test-total": 0}


def test_a_bad_scheduler_address_is_named(tmp_path):
    with pytest.raises(CourseError, match="No Dask scheduler answers at nonsense://"):
        grade(courses.make_course(tmp_path, []), scheduler="nonsense://127.0.0.1:1")


def test_a_worker_with_another_version_refuses():
    with pytest.raises(CourseError, match=r"you have 0\.0\.0"):
        cluster.work(b"", "0.0.0")


def test_another_system_needs_the_flag(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(CourseError, match=r"runs with your rights.*--no-sandbox"):
        forked.ForkServer()


def test_spawned_processes_give_the_same_marks(tmp_path, monkeypatch):
    monkeypatch.setenv("INSTRUCTORS_TOKEN", "secret")
    course = courses.make_course(tmp_path)
    clean = "import os\nassert 'INSTRUCTORS_TOKEN' not in os.environ\n!echo hello\ntotal = 6"
    hand_in(course, "ada", filled(course, total=clean))
    hand_in(course, "bo", filled(course, total="import os\nos._exit(3)"))
    hand_in(course, "cy", filled(course, total="import time\ntime.sleep(60)"))
    summary = grade(course, sandbox=False, timeout=5)
    assert scores(course, "ada") == FULL
    assert scores(course, "bo") == scores(course, "cy") == FULL | {"test-total": 0}
    assert "status 3" in said(summary, "bo")
    assert "took longer than 5 s" in said(summary, "cy")
