"""The whole loop, from a wheel that is installed away from the checkout."""

import csv
import zipfile
from pathlib import Path

import pytest

from tests.autograder.stock import automatic_marks, stock_marks

pytestmark = pytest.mark.slow

NAME = "hw05-fuel-rod"
PARTS = ("q_plate", "T_plate", "upsets", "flux_after", "Q_pin", "theta", "q_rod", "T_rod")
# From the key's points: a listed mistake earns half, a slip 0.6, and what follows from either all.
MARKS = {
    "correct": (2, 3, 2, 1, 2, 2, 4, 2),
    "units": (2, 3, 2, 1, 2, 2, 4, 2),
    "rounded": (2, 3, 2, 1, 2, 2, 4, 2),
    "halved": (1, 3, 2, 1, 2, 2, 4, 2),
    "diameter": (2, 3, 2, 1, 1, 2, 2, 2),
    "logarithm": (2, 3, 2, 1, 1, 1, 4, 2),
    "brackets": (2, 1.8, 2, 1, 1.2, 2, 4, 2),
    "unfinished": (2, 3, 2, 0, 0, 0, 0, 0),
    "blank": (0, 0, 0, 0, 0, 0, 0, 0),
}


def test_the_wheel_holds_the_course_and_no_built_output(demo):
    names = zipfile.ZipFile(demo.wheel).namelist()
    assert f"autograder/starter/assignments/{NAME}/key.py" in names
    assert "autograder/starter/book/06-heat-generation.md" in names
    assert [name for name in names if "_build" in name or name.startswith("tests")] == []


def test_each_student_has_the_marks_they_earned(demo):
    course = demo.course
    marks = automatic_marks(course, NAME)
    assert {s: tuple(marks[s][f"test-{part}"] for part in PARTS) for s in marks} == MARKS


def test_it_prints_the_marks_and_files_that_exist(demo):
    printed = demo.printed
    rows = [line.split() for line in printed.splitlines()]
    shown = {row[0]: row[1] for row in rows if row and row[0] in MARKS}
    assert shown == {student: f"{sum(marks):g}" for student, marks in MARKS.items()}
    files = [
        Path(line.split("  ")[-1].strip()) for line in printed.split("these:\n")[1].splitlines()
    ]
    assert f"heatlab review {NAME}\n" in printed
    assert len(files) == 6
    assert all(file.is_file() for file in files)


def test_the_csv_keeps_absent_apart_from_zero(demo):
    course = demo.course
    with (course / f"exports/{NAME}.csv").open(encoding="utf-8-sig") as file:
        scores = {row["student_id"]: row["score"] for row in csv.DictReader(file)}
    assert scores == {student: f"{sum(marks):.1f}" for student, marks in MARKS.items()} | {
        "absent": ""
    }


def test_feedback_names_the_mistake_and_links_to_the_book(demo):
    course = demo.course
    page = (course / f"feedback/diameter/{NAME}/{NAME}.html").read_text("utf-8")
    assert "diameter in place of its radius" in page
    assert "07-varying-conductivity.html#rod-2000" in page
    assert 'id="rod-2000"' in (course / "book/_build/html/07-varying-conductivity.html").read_text(
        "utf-8"
    )


def test_feedback_and_the_report_show_a_repair(demo):
    page = (demo.course / f"feedback/brackets/{NAME}/{NAME}.html").read_text("utf-8")
    assert "Your method is right, but for one slip." in page
    assert "needs brackets" in page
    assert "Slips found in the working" in (demo.course / f"reports/{NAME}.html").read_text("utf-8")


def test_stock_nbgrader_gives_the_same_marks_but_finds_no_slip(demo):
    ours = automatic_marks(demo.course, NAME)
    ours["brackets"] |= {"test-T_plate": 0, "test-Q_pin": 0}
    assert stock_marks(demo.course, NAME) == ours
