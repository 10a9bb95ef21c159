from datetime import datetime

import pytest
from nbgrader.plugins import CsvExportPlugin

from autograder.course.errors import CourseError
from autograder.course.extensions import extend
from autograder.export.grades import export_grades
from autograder.intake.collect import collect
from autograder.record.class_marks import read_marks
from tests.autograder.week import (
    NAME,
    ROSTER,
    by_student,
    command,
    give_marks,
    make_course,
    put,
    work,
)
from tests.support import nbgrader

SETTINGS = """\
[course]
timezone = "America/New_York"
[late]
percent_per_day = 10
grace_minutes = 15
zero_after_days = 3
[assignments.ps1]
due = 2027-03-12 23:59:00
"""


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path, SETTINGS)


def hand_in(course, **times):
    files = {f"P_{who}_attempt_2027-03-{time}_a.ipynb": work() for who, time in times.items()}
    collect(course, NAME, put(course, "d.zip", files), put(course, "r.csv", ROSTER))


def standing(course, student="dkim"):
    return read_marks(course, NAME).students[student]


@pytest.mark.parametrize(
    ("time", "total"),
    [
        ("12-23-59-00", 10),
        ("13-00-14-00", 10),
        ("13-00-14-01", 9),
        ("13-23-59-00", 9),
        ("13-23-59-01", 8),
        ("15-12-00-00", 7),
        ("16-12-00-00", 0),
    ],
)
def test_the_policy(course, time, total):
    hand_in(course, dkim=time)
    give_marks(course, "dkim", visible=2, hidden=4, why=3, tidy=1)
    assert standing(course).total == total


@pytest.mark.slow
def test_stock_autograde_agrees_also_with_an_extension_given_before_the_work_came(course):
    hand_in(course, dkim="14-12-00-00")
    said = command(course.root, "extend", NAME, "ARivera@example.edu", "--days", "2")
    assert "Sun 14 Mar 2027, 23:59 EDT" in said  # the clocks went forward that morning
    assert standing(course, "arivera").status == "not submitted"
    hand_in(course, arivera="14-23-58-00")
    nbgrader("autograde", NAME, cwd=course.root)
    with course.gradebook() as gradebook:
        CsvExportPlugin(to=str(course.root / "grades.csv")).export(gradebook)
    stock, ours = by_student(course.root / "grades.csv"), by_student(export_grades(course).path)
    for student, score in {"arivera": 6, "dkim": 4.8}.items():
        assert float(stock[student]["score"]) == float(ours[student]["score"]) == score

    with course.gradebook() as gradebook:
        assert gradebook.find_assignment(NAME).duedate == datetime(2027, 3, 13, 4, 59)
        gradebook.find_grade("why", "squares", NAME, "dkim").manual_score = 3
        gradebook.db.commit()
    assert standing(course).total == pytest.approx(0.8 * 9)


def test_an_extension_after_grading_lifts_the_penalty_and_can_be_removed(course):
    hand_in(course, dkim="14-12-00-00")
    give_marks(course, "dkim", hidden=4, tidy=1)
    result = extend(course, NAME, "dkim", until="2027-03-14")
    assert (result.penalty_before, result.penalty, standing(course).total) == (1, 0, 5)
    extend(course, NAME, "dkim")
    assert standing(course).total == 4
    with pytest.raises(CourseError, match="before the due date"):
        extend(course, NAME, "dkim", until="2027-03-01")
    with pytest.raises(CourseError, match="Did you mean dkim"):
        extend(course, NAME, "dkin", days=1)


def test_late_in_canvas_is_one_day_until_the_instructor_gives_the_time(course):
    download = put(course, "d.zip", {"kimdana_LATE_340937_6_a.ipynb": work()})
    result = collect(course, NAME, download, put(course, "r.csv", ROSTER))
    assert "counts as one day late" in result.problems[0][1]
    give_marks(course, "dkim", hidden=4, tidy=1)
    assert standing(course).total == 4.5
    collect(course, NAME, download, times={"dkim": "2027-03-15 12:00"})
    collect(course, NAME, download)
    assert standing(course).total == 3.5


def test_correcting_the_time_zone_corrects_the_times(tmp_path):
    course = make_course(tmp_path, "")
    hand_in(course, dkim="12-12-00-00")
    give_marks(course, "dkim")
    (course.root / "heatlab.toml").write_text('[course]\ntimezone = "Asia/Tokyo"')
    hand_in(course, dkim="12-12-00-00")
    assert standing(course).time == datetime(2027, 3, 12, 3)


def test_a_plain_course_keeps_its_own_penalties_and_has_no_date_to_extend(tmp_path):
    course = make_course(tmp_path)
    give_marks(course, "dkim", hidden=4)
    with course.gradebook() as gradebook:
        gradebook.find_submission(NAME, "dkim").notebooks[0].late_submission_penalty = 1.5
        gradebook.db.commit()
    assert standing(course).total == 2.5
    with pytest.raises(CourseError, match="no due date"):
        extend(course, NAME, "dkim", days=1)
    (course.root / "heatlab.toml").write_text(SETTINGS)
    with pytest.raises(CourseError, match=r"Add this line to nbgrader_config\.py: c\.AssignLate"):
        standing(course)
