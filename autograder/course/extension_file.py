"""Extensions and excusals from a table, with a row for each."""

import re
from datetime import datetime
from pathlib import Path

from autograder.course.clock import read_clock
from autograder.course.dates import MoreTime
from autograder.course.deadlines import course_timezone
from autograder.course.errors import CourseError
from autograder.course.extensions import Extension, Request, assignments_of, class_due_date, grant
from autograder.course.folder import Course
from autograder.course.lock import course_lock
from autograder.course.roster.lists import read_list
from autograder.course.roster.names import fold
from autograder.course.roster.people import load_people
from autograder.course.roster.records import load_class
from autograder.course.times import read_time

_TITLES = {
    "days": "days, extra days, extension days",
    "hours": "hours, extra hours, extension hours",
    "until": "until, due, due date, new due date, extended until, deadline, new deadline",
    "excused": "excused, excuse, exempt",
    "assignment": "assignment, homework",
}
_YES = ("yes", "y", "true", "1", "x", "ex", "excused")
_NO = ("", "no", "n", "false", "0", "-")
_FIGURES = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4})\b")
"""A date as a spreadsheet saves it in CSV."""


def extend_from_file(
    course: Course, path: Path, name: str | None = None, encoding: str | None = None
) -> tuple[list[Extension], str]:
    """Carry out every row, or none. ``name`` is the assignment of rows that name none.

    Also gives a sentence on how the file was read.
    """
    timezone = course_timezone(course)
    with course_lock(course), course.gradebook() as gradebook:
        known = load_class(course)
        people = load_people(gradebook, known)
        rows, reading = read_list(path, _TITLES, people, known.id_column, encoding)
        names = {fold(each): each for each in assignments_of(course, gradebook)}
        general: dict[tuple[str, str], Request] = {}
        special: dict[tuple[str, str], Request] = {}
        dated: list[str] = []
        day_first = _day_first([row.cells["until"] for row in rows])
        for row in rows:
            try:
                time, excused = _read_cells(row.cells, timezone, day_first)
                if not (wanted := row.cells["assignment"] or name):
                    raise CourseError("Name the assignment, in a column or before --file.")
                if name and fold(wanted) != fold(name):
                    raise CourseError(f"This row is for {wanted}. Leave {name} out of the command.")
                every = fold(wanted) == "all" and "all" not in names
                if every and (excused or time.until):
                    raise CourseError("A row for all assignments takes only days and hours.")
                if every and not dated:
                    dated = [n for n in names.values() if class_due_date(course, gradebook, n)]
                    if not dated:
                        raise CourseError("No assignment has a due date to extend.")
                for each in dated if every else [names.get(fold(wanted), wanted)]:
                    request = Request(each, row.student, time, excused, row.where)
                    first = (general if every else special).setdefault((each, row.student), request)
                    if (first.time, first.excused) != (time, excused):
                        raise CourseError(f"{first.where} says otherwise for {row.student}.")
            except CourseError as error:
                raise CourseError(f"{row.where}: {error}") from None
        return grant(course, gradebook, list((general | special).values())), reading


def _read_cells(
    cells: dict[str, str], timezone: str, day_first: bool | None
) -> tuple[MoreTime, bool]:
    if fold(cells["excused"]) not in (*_YES, *_NO):
        raise CourseError(f"Under excused put yes, no or nothing, not {cells['excused']!r}.")
    excused = fold(cells["excused"]) in _YES
    days, hours, until = (
        cells[role].strip("-") and cells[role]
        for role in _TITLES
        if role in ("days", "hours", "until")
    )
    if [bool(days or hours), bool(until), excused].count(True) != 1:
        raise CourseError("Give one of a length (days, hours), a date (until), and excused.")
    return MoreTime(_amount(days), _amount(hours), _moment(until, timezone, day_first)), excused


def _amount(text: str) -> float:
    if text and not re.fullmatch(r"\+?(\d+|\d*[.,]\d\d?|\d[.,]\d+e[+-]\d\d)", fold(text)):
        raise CourseError(f"Days and hours are numbers like 2 or 1.5, not {text!r}.")
    return float(fold(text).replace(",", ".") or 0)


def _day_first(texts: list[str]) -> bool | None:
    """Whether a column's dates in figures have the day first; None if they do not show it."""
    shown = set()
    for found in filter(None, map(_FIGURES.match, texts)):
        shown |= {True} if found[2] == "." or int(found[1]) > 12 else set()
        shown |= {False} if int(found[3]) > 12 else set()
    return shown.pop() if len(shown) == 1 else None


def _moment(text: str, timezone: str, day_first: bool | None) -> datetime | None:
    if not text:
        return None
    text = re.sub(r"^(\d{4})[/.](\d\d)[/.](\d\d)", r"\1-\2-\3", text)
    if found := _FIGURES.match(text):
        day, month = map(int, found.group(1, 3) if day_first else found.group(3, 1))
        if day_first is None and day != month:
            raise CourseError(
                f"{found[0]} may have the day or the month first. Write it like 2027-01-29, "
                "or save the table as .xlsx."
            )
        text = f"{found[4]}-{month:02}-{day:02}{text[found.end() :]}"
    return read_time(read_clock(text) or read_clock(f"{text} 23:59:59") or text, timezone, "until")
