import io
from datetime import date, datetime

import openpyxl
import pytest

from autograder.record.final_marks import final_marks
from tests.autograder.week import (
    DUE,
    NAME,
    ROSTER,
    command,
    give_marks,
    make_course,
    put,
    scores,
    work,
)


@pytest.fixture
def course(tmp_path):
    """Three students, each two days late with 5 marks."""
    course = make_course(tmp_path, DUE)
    late = ("arivera", "dkim", "00123")
    files = {f"P_{student}_attempt_2027-01-31-12-00-00_a.ipynb": work() for student in late}
    download, roster = put(course, "d.zip", files), put(course, "r.csv", ROSTER)
    command(course.root, "collect", NAME, download, "--roster", roster)
    for student in late:
        give_marks(course, student, hidden=4, tidy=1)
    return course


def extend(course, content, *more, status=0):
    return command(course.root, "extend", *more, "--file", put(course, "e", content), status=status)


def test_extensions_and_excusals_from_one_file(course):
    said = extend(
        course,
        "Student;Assignment;Days;Until;Excused;Reason\n"
        "ARivera@example.edu;ps1;1,0;;;ill\n123;PS1;;31 January 2027;no;\n"
        "Bríd O'Neil;ps1;;;yes;\n",
    )
    assert "Not used: 'Reason'" in said
    assert scores(course) == {"arivera": 4.5, "00123": 5, "b_oneil": "excused", "dkim": 4}
    command(course.root, "extend", NAME, "b_oneil", "--clear")
    command(course.root, "extend", NAME, "dkim", "--excuse")
    assert scores(course).items() >= {"b_oneil": "not submitted", "dkim": "excused"}.items()


def test_a_workbooks_date_runs_to_the_end_of_the_day(course):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["id", "until"], ["dkim", date(2027, 1, 31)]):
        book.active.append(row)
    book.save(stream)
    extend(course, stream.getvalue(), NAME)
    assert final_marks(course, NAME).students["dkim"].due == datetime(2027, 1, 31, 22, 59, 59)


@pytest.mark.parametrize(
    "dates",
    [
        ("03/02/2027 17:00", "13/02/2027"),
        ("2/3/2027 5:00 PM", "2/13/2027"),
        ("3.2.2027 17:00", "2027-02-13"),
    ],
)
def test_dates_as_a_spreadsheet_saves_them_where_the_file_shows_their_order(course, dates):
    extend(course, "id,until\ndkim,{}\narivera,{}\n".format(*dates), NAME)
    students = final_marks(course, NAME).students
    assert students["dkim"].due == datetime(2027, 2, 3, 16)
    assert students["arivera"].due == datetime(2027, 2, 13, 22, 59, 59)


def test_one_bad_row_refuses_the_whole_file(course):
    for row, cause in {
        "dkin,ps1,1,,": "Did you mean dkim",
        "dkim,ps9,1,,": "no assignment ps9",
        "dkim,,1,,": "Name the assignment",
        "dkim,ps1,,01/02/2027,": "the day or the month first",
        "dkim,ps1,,2027-01-01,": "before the due date",
        "dkim,ps1,two,,": "numbers like",
        "dkim,ps1,1,,yes": "Give one of",
        "dkim,ps1,,,maybe": "yes, no or nothing",
        "arivera,ps1,3,,": "line 2 says otherwise",
    }.items():
        content = f"id,assignment,days,until,excused\narivera,ps1,2,,\n{row}\n"
        said = extend(course, content, status=1)
        assert "e, line 3: " in said
        assert cause in said
    assert scores(course)["arivera"] == 4


def test_time_for_all_assignments_reaches_one_that_is_not_yet_released(course):
    course.source("ps2").mkdir()
    (course.source("ps2") / "cubes.ipynb").write_text("{}")
    (course.root / "heatlab.toml").write_text(f"{DUE}[assignments.ps2]\ndue = 2027-02-05 12:00:00")
    extend(course, "id,assignment,days\ndkim,ps1,1\ndkim,all,3\n")
    with course.gradebook() as gradebook:
        gradebook.add_assignment("ps2")
    assert final_marks(course, "ps2").students["dkim"].due == datetime(2027, 2, 8, 11)
    assert scores(course)["dkim"] == 4.5


def test_removing_the_due_date_removes_its_penalties(course):
    assert scores(course)["dkim"] == 4
    (course.root / "heatlab.toml").write_text(DUE.partition("due =")[0])
    assert scores(course)["dkim"] == 5
    with course.gradebook() as gradebook:  # one set in the formgrader still counts, and is named
        gradebook.update_or_create_assignment(NAME, duedate="2027-01-31 00:00:00 UTC")
    assert scores(course)["dkim"] == 4.5
    assert "heatlab.toml has no due date, but the gradebook has" in command(course.root, "export")
