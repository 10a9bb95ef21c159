"""An export changes only what the instructor meant, and nothing that the LMS said is ignored."""

import csv
import io
import os
import shutil
import warnings

import pytest

from tests.autograder.export.test_grades import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE, hand_in
from tests.autograder.week import (
    DUE,
    NAME,
    command,
    give_marks,
    make_course,
    put,
    rows,
    scores,
    work,
)

GERMAN = """\
ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung kann geändert werden,\
Zuletzt geändert (Abgabe),Texteingabe online,Zuletzt geändert (Bewertung),Feedback als Kommentar
Teilnehmer/in51,Ana Rivera,arivera@example.edu,"Zur Bewertung abgegeben{}",,10,Ja,\
"Sonntag, 31. Januar 2027, 12:00",,-,Alt
Teilnehmer/in52,Dana Kim,d_kim@example.edu,Zur Bewertung abgegeben - 1 Tag 12 Stunden zu spät,,10,\
Ja,"Sonntag, 31. Januar 2027, 12:00",,-,
"""
LATE = MOODLE.replace("Friday, 29", "Sunday, 31").replace("Submitted,", '"Submitted{}",', 1)
GRANTED = " - Extension granted until: Monday, 1 February 2027, 9:00 AM"


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path, DUE)


def graded(course, lms, sheet=None):
    """Both students who handed in have 5 marks. Gives what collecting noted."""
    notes = hand_in(course, lms, sheet).notes
    for student in ("arivera", "d_kim"):
        give_marks(course, student, hidden=4, tidy=1)
    return " ".join(notes)


def export(course, lms, *options, sheet=None, status=0):
    options += ("--sheet", put(course, "s.csv", sheet)) if sheet else ()
    said = command(course.root, "export", NAME, "--format", lms, *options, status=status)
    path = course.root / "exports" / f"{NAME}-{lms}.csv"
    return said, rows(path) if path.exists() else None


def test_canvas_gets_no_empty_cell_even_for_several_assignments(course):
    graded(course, "canvas")
    with course.gradebook() as gradebook, warnings.catch_warnings(action="ignore"):
        gradebook.add_assignment("quiz1")
        gradebook.add_notebook("q", "quiz1")
        gradebook.add_grade_cell("a", "q", "quiz1", max_score=5, cell_type="code")
        (grade,) = gradebook.add_submission("quiz1", "jweiss").notebooks[0].grades
        grade.auto_score, grade.needs_manual_grade = 3, False
        gradebook.db.commit()
    assert "Upload each" in command(course.root, "export", "--format", "canvas")
    assert {
        path.name: [(row[3], *row[5:]) for row in rows(path)[2:]]
        for path in course.root.glob("exports/*")
    } == {
        "grades-canvas.csv": [("arivera", "5"), ("d_kim", "5")],
        "grades-canvas-quiz1.csv": [("jweiss", "3")],
    }


def test_a_grade_changed_in_the_lms_is_kept_or_its_loss_is_named(course):
    graded(course, "canvas", CANVAS.replace("A,4,,", "A,4,2.00,"))
    said, table = export(course, "canvas")
    assert "arivera: 2 becomes 5" in said
    assert "fresh --sheet" not in said
    said, again = export(course, "canvas")
    assert again == table
    assert "overwrites any grade that was changed in Canvas since" in said
    changed = CANVAS.replace("A,4,,", "A,4,5.00,").replace("A,5,,", "A,5,9.00,")
    said, table = export(course, "canvas", sheet=changed)
    assert ("d_kim: 9 there and 5 here" in said, [row[3] for row in table[2:]]) == (
        True,
        ["arivera"],
    )
    assert "fresh --sheet" not in said
    give_marks(course, "d_kim", hidden=4)
    assert "d_kim: 9 becomes 4" in export(course, "canvas")[0]


def test_excusals_go_both_ways(course):
    graded(course, "canvas", CANVAS.replace("A,3,,", "A,3,EX,"))
    command(course.root, "extend", NAME, "d_kim", "--excuse")
    assert [row[3::2] for row in export(course, "canvas")[1][2:]] == [
        ["arivera", "5"],
        ["d_kim", "EX"],
    ]
    assert scores(course) == {"arivera": 5, "d_kim": "excused", "jweiss": "excused"}
    said, table = export(course, "brightspace", sheet=BRIGHTSPACE)
    assert ("Excuse them in Brightspace too" in said, len(table)) == (True, 2)


def test_a_canvas_sheet_in_any_order_comes_back_in_the_order_that_canvas_needs(course):
    stream = io.StringIO()
    csv.writer(stream).writerows(row[::-1] for row in csv.reader(io.StringIO(CANVAS)))
    graded(course, "canvas", stream.getvalue())
    assert export(course, "canvas")[1][:3] == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Problem Set 1 (81)"],
        ["    Points Possible", "", "", "", "", "10"],
        ["Rivera, Ana", "340934", "00777", "arivera", "A", "5"],
    ]


def test_the_maximum_in_canvas_is_never_replaced_by_ours(course):
    graded(course, "canvas", CANVAS.replace("10.00", "0"))
    assert [row[-1] for row in export(course, "canvas")[1][1:]] == ["0", "5", "5"]
    said, table = export(course, "canvas", sheet=CANVAS.replace("10.00", ""))
    assert ("No maximum in Canvas is known" in said, table[1][-1]) == (True, "")


@pytest.mark.parametrize(
    ("lms", "sheet"),
    [
        ("canvas", CANVAS.replace("10.00", "ten")),
        ("moodle", MOODLE.replace("10.00", "ten")),
        ("blackboard", BLACKBOARD.decode("utf-16").replace("Pts: 10", "Pts: ten")),
        ("brightspace", BRIGHTSPACE.replace("Points:10", "Points:ten")),
    ],
    ids=lambda value: value[:11],
)
def test_an_unreadable_maximum_is_refused(course, lms, sheet):
    graded(course, lms, sheet)
    options = ("--column", "Week_one") * (lms == "blackboard")
    said, table = export(course, lms, *options, status=1)
    assert ("'ten', which is no number" in said, table) == (True, None)
    assert "5" in export(course, lms, *options, "--no-scale")[1][-1]


@pytest.mark.parametrize(
    "sheet",
    [
        LATE.format(GRANTED),
        GERMAN.format(" - Abgabe möglich bis: Montag, 1. Februar 2027, 09:00"),
        LATE.format("")
        .replace("Status,", "Status,Due date,")
        .replace('"Submitted",', 'Submitted,"1 February 2027, 9:00 AM",')
        .replace("Submitted,,", 'Submitted,"29 January 2027, 11:59 PM",,')
        .replace("No submission,", "No submission,-,"),
    ],
    ids=["English", "German", "override"],
)
def test_an_extension_granted_in_moodle_counts(course, sheet):
    assert "runs to Mon 1 Feb 2027, 09:00 CET: arivera." in graded(course, "moodle", sheet)
    assert scores(course).items() >= {"arivera": 5, "d_kim": 4}.items()


def test_moodles_extension_follows_the_worksheet_but_not_over_the_instructor(course):
    graded(course, "moodle", LATE.format(""))
    assert export(course, "moodle", sheet=LATE.format(GRANTED))[1][1][4] == "5"
    assert export(course, "moodle", sheet=LATE.format(""))[1][1][4] == "4"
    export(course, "moodle", sheet=LATE.format(GRANTED))
    command(course.root, "extend", NAME, "arivera", "--days", 1)
    said, table = export(course, "moodle")
    assert ("but here it is Sat 30 Jan" in said, table[1][4]) == (True, "4.5")
    said, _ = export(course, "moodle", sheet=LATE.format(" - Frist: 01/02/2027 09:00"))
    assert "its date cannot be read" in said


@pytest.mark.parametrize("title", ["", "Wärmeleitung 2027\n\n", "Blatt 1" + "," * 10 + "\n"])
def test_a_german_worksheet_comes_back_without_its_comments(course, title):
    graded(course, "moodle", title + GERMAN.format(""))
    said, (header, first, _) = export(course, "moodle")
    assert header[-2:] == ["Zuletzt geändert (Abgabe)", "Zuletzt geändert (Bewertung)"]
    assert (first[0], first[4:6], first[-1]) == ("Teilnehmer/in51", ["4", "10"], "-")
    assert "before the feedback zip" in said
    assert "Without one, Moodle skips them" in export(course, "moodle")[0]
    assert "Upload the grades first" in command(course.root, "feedback", NAME)


def test_a_german_worksheet_with_its_columns_reversed(course):
    text, sheet = io.StringIO(), GERMAN.format(" - Abgabe möglich bis: 1. Februar 2027, 09:00")
    csv.writer(text).writerows(row[::-1] for row in csv.reader(sheet.splitlines()))
    graded(course, "moodle", text.getvalue())
    header, *lines = export(course, "moodle")[1]
    grades = {line[header.index("ID")]: line[header.index("Bewertung")] for line in lines}
    assert grades == {"Teilnehmer/in51": "5", "Teilnehmer/in52": "4"}
    assert "Feedback als Kommentar" not in header


def test_a_worksheet_in_an_unknown_language_is_read_by_its_order(course):
    titles = ",".join(f"Titel {letter}" for letter in "abcdefghijk")
    graded(course, "moodle", f"{titles}\n{GERMAN.format('').split(chr(10), 1)[1]}")
    header, first, _ = export(course, "moodle")[1]
    assert (header[-2:], first[4:6]) == (["Titel h", "Titel j"], ["4", "10"])


def test_a_worksheet_that_has_been_through_a_spreadsheet(course):
    graded(course, "moodle", MOODLE.replace("10.00", "2.0E+01") + "Total,,,,,60.00,,,,\n")
    assert [row[4] for row in export(course, "moodle")[1][1:]] == ["10", "10"]


def test_what_else_a_worksheet_says_is_passed_on(course):
    graded(course, "moodle", f"Heat 101, week 1\n{MOODLE}")
    newer = MOODLE.replace("9:06 PM", "10:06 PM").replace(
        "Submitted,,10.00,Yes", "Draft,,10.00,No", 1
    )
    said, _ = export(course, "moodle", sheet=newer.replace("Yes,-", 'Yes,"29 January 2027, 9:00"'))
    assert "locked the grades of 1 student (arivera)" in said
    assert "only a draft, which is graded as it stands: arivera" in said
    assert "newer work, so collect again with this worksheet as --roster: d_kim" in said
    assert "has not been collected: jweiss" in said
    scale = MOODLE.replace("Maximum Grade", "Scale")
    assert "on a scale" in export(course, "moodle", sheet=scale, status=1)[0]


def test_what_else_blackboards_sheet_says_is_passed_on(course):
    sheet = BLACKBOARD.decode("utf-16").replace("10 Score", "10 Percentage")
    graded(course, "blackboard", sheet.replace("3\t\n", "3\tNeeds Grading\n"))
    said, _ = export(course, "blackboard")
    assert "shows Week_one as Percentage" in said
    assert "work from 1 student (jweiss) that was not collected" in said


@pytest.mark.slow
def test_marks_from_before_the_work_was_mended_are_not_handed_out_in_silence(course):
    hand_in(course, "canvas")
    command(course.root, "grade", NAME, "--jobs", 1)
    assert "out of date" not in export(course, "canvas")[0]
    (course.submitted(NAME, "d_kim") / "squares.ipynb").write_bytes(work())
    assert "(d_kim) may be out of date" in export(course, "canvas")[0]
    shutil.rmtree(course.root / "submitted")
    assert "out of date" not in export(course, "canvas")[0]


def test_nor_are_stock_nbgraders_marks_from_before_a_test_was_corrected(course):
    graded(course, "canvas")
    course.autograded(NAME, "d_kim").mkdir(parents=True)
    (copy := course.autograded(NAME, "d_kim") / "squares.ipynb").write_bytes(work())
    assert "out of date" not in export(course, "canvas")[0]
    later = copy.stat().st_mtime + 60
    os.utime(course.source(NAME) / "squares.ipynb", (later, later))
    for name in ("export", "feedback", "report"):
        assert "(d_kim) may be out of date" in command(course.root, name, NAME)
