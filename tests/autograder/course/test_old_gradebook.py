"""A gradebook from before nbgrader's last change of schema."""

import contextlib
import sqlite3

import pytest

from autograder.course.errors import CourseError
from autograder.export.grades import export_grades
from autograder.report.feedback import write_feedback
from tests.autograder.grading import courses
from tests.support import nbgrader


@pytest.mark.slow
def test_the_cure_is_named_and_works(tmp_path):
    course = courses.make_course(tmp_path)
    courses.hand_in(course, "ada", courses.filled(course))
    path = tmp_path / "gradebook.db"
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript("""
            alter table student drop column lms_user_id;
            update alembic_version set version_num = '167914646830';
        """)
    before = path.read_bytes()
    for command in (courses.grade, write_feedback, export_grades):
        with pytest.raises(CourseError, match=r"^The gradebook is from an older.*db upgrade`"):
            command(course, "ps1")
    assert path.read_bytes() == before
    nbgrader("db", "upgrade", cwd=tmp_path)
    courses.grade(course)
    assert courses.scores(course, "ada") == courses.FULL
