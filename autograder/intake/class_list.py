"""Taking in the roster that comes with a download, and saying what else it tells us."""

from datetime import datetime
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.roster.names import squash
from autograder.course.roster.people import enrol
from autograder.course.roster.person import Person, read_people
from autograder.course.roster.records import ClassRecord
from autograder.course.roster.sheets import Sheet, read_sheet
from autograder.course.roster.worksheet import Participant
from autograder.intake.layouts import Sender


def take_roster(
    path: Path,
    people: dict[str, Person],
    known: ClassRecord,
    hints: list[str],
    encoding: str | None,
    id_column: str | None,
) -> tuple[Sheet, list[str]]:
    """Add the roster's students to ``people``. Gives its sheet, and notes on it."""
    hints = hints + [person.name for person in people.values()]
    sheet, note = read_sheet(path, encoding, hints, id_column or known.id_column)
    if id_column:
        if sheet.lms != "plain":
            raise CourseError(
                f"{path.name} is {sheet.lms.title()}'s own, and needs no --id-column."
            )
        if "id" not in sheet.columns or squash(sheet.header[sheet.columns["id"]]) != squash(
            id_column
        ):
            titles = ", ".join(filter(None, sheet.header))
            raise CourseError(f"--id-column: {path.name} has no {id_column}. It has {titles}.")
        known.id_column = id_column
    notes = [note] if note else []
    rows = read_people(sheet, path.name)
    sheet.students = enrol(rows, people, known)
    for line, row, student in zip(sheet.lines, rows, sheet.students, strict=True):
        if row and not student:
            notes.append(
                f"{path.name}, line {line}: {row.name or row.id} fits several students, or shares "
                "one with another row, so the row was not used. An email would settle it."
            )
    if sheet.lms not in ("plain", "moodle"):
        known.sheets[sheet.lms] = sheet
    return sheet, notes


def worksheet_time(
    worksheet: dict[str, Participant], sender: Sender, members: list[str]
) -> datetime | None:
    """When Moodle says that ``sender``, who is the student or team ``members``, handed in."""
    row = worksheet.get(sender.id)
    if row and row.is_called(sender.name):
        return row.time if row.student in (*members, "") else None
    times = [row.time for row in worksheet.values() if row.student in members and row.time]
    return max(times, default=None)
