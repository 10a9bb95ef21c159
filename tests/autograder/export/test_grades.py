import zipfile
from datetime import datetime

import pytest

from autograder.course.errors import CourseError
from autograder.demo.canvas import Upload, write_canvas_download
from autograder.export.columns import Column, guess_column
from autograder.export.grades import export_grades
from autograder.export.spreadsheet import as_text
from autograder.grading.pipeline import Options, grade_assignment
from autograder.intake.collect import collect
from autograder.report.feedback import write_feedback
from tests.autograder.week import (
    NAME,
    ROSTER,
    WRONG,
    by_student,
    command,
    give_marks,
    make_course,
    put,
    rows,
    timestamp,
    work,
)

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (80),Problem Set 1 (81),Final Score
    Points Possible,,,,,5.00,10.00,(read only)
"Rivera, Ana",340934,00777,arivera,A,4,,80
"Kim, Dana",340937,00778,d_kim,A,5,,100
"Weiß, Jörg",340938,00779,jweiss,A,3,,60
"""
MOODLE = """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 51,Ana Rivera,arivera@example.edu,Submitted,,10.00,Yes,\
"Friday, 29 January 2027, 9:05 PM",-,
Participant 52,Dana Kim,d_kim@example.edu,Submitted,,10.00,Yes,\
"Friday, 29 January 2027, 9:06 PM",-,
Participant 53,Jörg Weiß,jweiss@example.edu,No submission,,10.00,Yes,-,-,
"""
BLACKBOARD = """\
Last Name\tFirst Name\tUsername\tStudent ID\tLast Access\tTotal [Total Pts: up to 15 Score] |70\t\
Quiz 1 [Total Pts: 5 Score] |71\tWeek_one [Total Pts: 10 Score] |72
Rivera\tAna\tarivera\t00777\t\t4\t4\tNeeds Grading
Kim\tDana\td_kim\t00778\t\t5\t5\tNeeds Grading
Weiß\tJörg\tjweiss\t00779\t\t3\t3\t
""".encode("utf-16")
D2L_COLUMN = "PS 1 Points Grade <Numeric MaxPoints:10 Weight:5>"
BRIGHTSPACE = f"""\
OrgDefinedId,Username,Last Name,First Name,{D2L_COLUMN},End-of-Line Indicator
#00777,#arivera,Rivera,Ana,,#
#00778,#d_kim,Kim,Dana,,#
#00779,#jweiss,Weiß,Jörg,,#
"""
WEEKS = {
    "canvas": (
        CANVAS,
        ["riveraana_340934_208490284_ps1-2.ipynb", "kimdana_340937_208490285_ps1.ipynb"],
        [
            ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Problem Set 1 (81)"],
            ["    Points Possible", "", "", "", "", "10"],
            ["Rivera, Ana", "340934", "00777", "arivera", "A", "6"],
            ["Kim, Dana", "340937", "00778", "d_kim", "A", "0"],
        ],
    ),
    "moodle": (
        MOODLE,
        [
            "Ana Rivera_51_assignsubmission_file/a.ipynb",
            "Dana Kim_52_assignsubmission_file/a.ipynb",
        ],
        MOODLE.replace("Submitted,,", "Submitted,6,", 1)
        .replace("Submitted,,", "Submitted,0,")
        .replace(",Feedback comments", "")
        .replace(",-,\n", ",-\n")
        .partition("Participant 53")[0],
    ),
    "blackboard": (
        BLACKBOARD,
        [f"Week_one_{user}_attempt_2027-01-29-21-05-00_a.ipynb" for user in ("arivera", "d_kim")],
        [
            [
                "Last Name",
                "First Name",
                "Username",
                "Student ID",
                "Week_one [Total Pts: 10 Score] |72",
            ],
            ["Rivera", "Ana", "arivera", "00777", "6"],
            ["Kim", "Dana", "d_kim", "00778", "0"],
        ],
    ),
    "brightspace": (
        BRIGHTSPACE,
        [
            "11-90 - Ana Rivera - Jan 29, 2027 905 PM/a.ipynb",
            "12-90 - d_kim Dana Kim - Jan 29, 2027 906 PM/a.ipynb",
        ],
        [
            ["OrgDefinedId", "Username", D2L_COLUMN, "End-of-Line Indicator"],
            ["#00777", "#arivera", "6", "#"],
            ["#00778", "#d_kim", "0", "#"],
        ],
    ),
}
RETURNED = {
    "brightspace": "11-90 - Ana Rivera - Jan 29, 2027 905 PM/ps1-feedback.html",
    "moodle": "Ana Rivera_51_assignsubmission_file_ps1-feedback.html",
}


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path)


def hand_in(course, lms, roster=None):
    sheet, paths, _ = WEEKS[lms]
    files = dict(zip(paths, [work(), work("def square(x):\n    return 1")], strict=True))
    return collect(course, NAME, put(course, "d.zip", files), put(course, "r.csv", roster or sheet))


@pytest.mark.slow
@pytest.mark.parametrize("lms", WEEKS)
def test_from_the_lms_zip_to_its_import_file(course, lms):
    collected = hand_in(course, lms)
    assert (collected.lms, collected.new, collected.problems) == (lms, ["arivera", "d_kim"], [])
    assert timestamp(course, "arivera") == (
        (lms != "canvas" and datetime(2027, 1, 29, 21, 5)) or None
    )
    grade_assignment(course, NAME, Options(jobs=1))
    result = export_grades(course, NAME, lms)
    expected = WEEKS[lms][2]
    assert rows(result.path) == (rows(put(course, "e", expected)) if lms == "moodle" else expected)
    assert ["manual marks are outstanding for 2 students" in text for text in result.warnings] == [
        True
    ]

    feedback = write_feedback(course, NAME)
    if lms in RETURNED:
        with zipfile.ZipFile(feedback.archive) as archive:
            assert archive.read(RETURNED[lms]) == feedback.pages["arivera"].read_bytes()
    else:
        assert (feedback.archive is None) is (lms == "blackboard")


def test_plain_csv_keeps_missing_ungraded_unfinished_and_zero_apart(course):
    files = {f"{student}.ipynb": work() for student in ("arivera", "dkim", "b_oneil")}
    collect(course, NAME, put(course, "d.zip", files), put(course, "r.csv", ROSTER))
    give_marks(course, "arivera", visible=2, hidden=4, why=None)
    give_marks(course, "dkim")
    said = command(course.root, "export")
    table = by_student(course.root / "exports" / "grades.csv")
    assert {student: (row["score"], row["status"]) for student, row in table.items()} == {
        "00123": ("", "not submitted"),
        "arivera": ("6.0", "needs manual marks"),
        "b_oneil": ("", "not graded"),
        "dkim": ("0.0", "graded"),
    }
    assert "outstanding for 1 student (arivera)" in said
    assert "(b_oneil) has no marks" in said


def test_marks_are_scaled_to_the_lms_and_an_excused_student_stays_excused(course):
    hand_in(course, "canvas", CANVAS.replace("10.00", "100").replace("A,5,,", "A,5,EX,"))
    give_marks(course, "arivera", visible=2, hidden=3.5)
    give_marks(course, "d_kim", visible=2)
    result = export_grades(course, NAME, "canvas")
    assert [row[-1] for row in rows(result.path)[1:]] == ["100", "55"]
    assert "(d_kim) left excused" in result.warnings[1]
    assert "out of 10 here and 100 in Canvas" in result.warnings[0]
    assert rows(export_grades(course, NAME, "canvas", scale=False).path)[2][-1] == "5.5"


def test_moodle_is_not_given_a_grade_that_it_would_skip(course):
    hand_in(course, "moodle")
    give_marks(course, "arivera", hidden=12)
    result = export_grades(course, NAME, "moodle")
    assert rows(result.path)[1][4] == "10"
    assert "ignores a grade above" in result.warnings[-1]


def test_another_assignments_worksheet_is_refused(course):
    hand_in(course, "moodle")
    give_marks(course, "arivera")
    other = put(course, "other.csv", MOODLE.replace("Participant 5", "Participant 9"))
    with pytest.raises(CourseError, match="may be another assignment's"):
        export_grades(course, NAME, "moodle", sheet=other)


def test_with_only_a_class_list_the_ids_come_from_the_download(course):
    hand_in(course, "canvas", "id,first_name,last_name\nana,Ana,Rivera\ndana,Dana,Kim\n")
    give_marks(course, "ana", hidden=4)
    assert rows(export_grades(course, NAME, "canvas").path)[2] == [
        *("Rivera, Ana", "340934", "", "ana", "", "4")
    ]
    with pytest.raises(CourseError, match=r"Work Offline.*--sheet"):
        export_grades(course, NAME, "blackboard")
    # A sheet given later is tied to the same students, and is remembered with its column.
    export_grades(course, NAME, "canvas", sheet=put(course, "s.csv", CANVAS), column="quiz 1")
    table = rows(export_grades(course, NAME, "canvas").path)
    assert [row[-1] for row in table[:3]] == ["Quiz 1 (80)", "5", "2"]


@pytest.mark.parametrize(
    ("titles", "own", "expected"),
    [
        (["Quiz 2", "Homework 2", "Homework 12"], False, "Homework 2"),
        (["Sunlit wall", "Fins"], False, "Sunlit wall"),
        (["HW2: Sunlit wall", "HW2 corrections"], False, "HW2: Sunlit wall"),
        (["Homework 1"], True, None),
        (["Boundary conditions"], False, None),
        (["Boundary conditions"], True, "Boundary conditions"),
    ],
)
def test_a_column_is_chosen_only_on_evidence(titles, own, expected):
    found = guess_column([Column(title, title) for title in titles], "hw02-sunlit-wall", "", own)
    assert (found and found.title) == expected


@pytest.mark.parametrize("lms", ["csv", "canvas"])
def test_a_name_never_becomes_a_formula(course, tmp_path, lms):
    upload = Upload("eve", "@SUM(A1);=1+1", '=HYPERLINK("x")', {"a.ipynb": work(WRONG)})
    download, _ = write_canvas_download(tmp_path, "ps1", 10, [upload])
    roster = 'id,first_name,last_name,lms_user_id\neve,@SUM(A1);=1+1,"=HYPERLINK(""x"")",340901\n'
    collect(course, NAME, download, put(course, "r.csv", roster))
    give_marks(course, "eve")
    cells = [cell for row in rows(export_grades(course, NAME, lms).path) for cell in row]
    assert any("HYPERLINK" in cell for cell in cells)
    assert not [part for cell in cells for part in cell.split(";") if part[:1] in tuple("=@+-")]


def test_numbers_and_moodles_dash_are_left_as_they_are():
    assert [as_text(cell) for cell in ("-", "-1.5", "-1+2", " =A1")] == [
        "-",
        "-1.5",
        "'-1+2",
        "' =A1",
    ]


def test_slips_get_the_next_step_and_no_empty_file(course):
    assert "`heatlab grade` first" in command(course.root, "export", NAME, status=1)
    assert f"Did you mean {NAME}?" in command(course.root, "export", "ps01", status=1)
    assert not (course.root / "exports").exists()
