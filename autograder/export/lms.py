"""The shape of each LMS's import file."""

from dataclasses import dataclass

from autograder.course.errors import CourseError
from autograder.course.roster.names import squash
from autograder.course.roster.person import Person
from autograder.course.roster.records import Receipt
from autograder.course.roster.sheets import Lms, Sheet
from autograder.export.columns import Column
from autograder.record.class_marks import number

SHEET_FROM = {
    "canvas": "Grades > Export",
    "moodle": "the assignment's Download grading worksheet",
    "blackboard": "Grade Center > Work Offline > Download",
    "brightspace": "Grades > Enter Grades > Export",
}
_CANVAS_STUDENT = {
    *("student", "lastname", "firstname", "id", "sisuserid", "sisloginid"),
    *("integrationid", "rootaccount", "section"),
}


@dataclass
class Filled:
    """A grade column, with a cell for each row of the sheet."""

    column: Column
    cells: list[str]
    maximum: float


def blank_sheet(lms: Lms, people: list[Person], receipts: dict[str, Receipt]) -> Sheet:
    """A sheet made from the gradebook, for an instructor who has given none."""
    senders = {student: r.sender for student, r in receipts.items() if r.lms == lms}
    if lms == "canvas":
        header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
        rows = []
        for p in people:
            canvas_id = next(filter(str.isdigit, (senders.get(p.id, ""), p.lms_user_id)), "")
            name = ", ".join(filter(None, (p.last_name, p.first_name))) or p.id
            login = p.username or (p.id if p.id != canvas_id else "")
            rows.append([name, canvas_id, p.number, login, ""])
        return Sheet(lms, header, rows, {"lms_user_id": 1}, students=[p.id for p in people])
    if lms == "brightspace":
        rows = [[f"#{p.number}" if p.number else "", f"#{p.username or p.id}"] for p in people]
        columns = {"number": 0, "username": 1}
        return Sheet(
            lms, ["OrgDefinedId", "Username"], rows, columns, students=[p.id for p in people]
        )
    if lms == "moodle" and (people := [p for p in people if senders.get(p.id, "").isdigit()]):
        header = ["Identifier", "Full name", "Grade", "Last modified (grade)"]
        rows = [[f"Participant {senders[p.id]}", p.name, "", "-"] for p in people]
        columns = {"participant": 0, "name": 1, "grade": 2}
        return Sheet(lms, header, rows, columns, students=[p.id for p in people])
    raise CourseError(
        f"{lms.title()} takes grades only in a sheet of its own, which has ids that heatlab cannot "
        f"know. Download it ({SHEET_FROM[lms]}) and give it with --sheet."
    )


def new_column(lms: Lms, title: str, maximum: float) -> Column:
    """A column that the LMS will offer to create, or to pair with one of its own."""
    return Column(f"{title} Points Grade" if lms == "brightspace" else title, title, None, maximum)


def lay_out(sheet: Sheet, filled: list[Filled]) -> list[list[str]]:
    """The import file's rows.

    Other assignments' columns are left out: the sheet may be weeks old, and they would undo
    every change made in the LMS since.
    """
    if sheet.lms == "moodle":
        grade = sheet.columns["grade"]
        start = sheet.columns["participant"]
        rows = zip(sheet.rows, filled[0].cells, strict=True)
        return [
            sheet.header[start:],
            *([*r[start:grade], cell, *r[grade + 1 :]] for r, cell in rows),
        ]
    if sheet.lms == "canvas":
        kept = [i for i, title in enumerate(sheet.header) if squash(title) in _CANVAS_STUDENT]
    elif sheet.lms == "brightspace":
        kept = [sheet.columns[role] for role in ("number", "username") if role in sheet.columns]
    else:
        roles = ("last_name", "first_name", "username", "number")
        kept = [sheet.columns[role] for role in roles if role in sheet.columns]
    if not kept or (sheet.lms == "blackboard" and "username" not in sheet.columns):
        raise CourseError(f"{sheet.lms.title()} needs a Username column, and the sheet has none.")
    header = [sheet.header[index] for index in kept] + [each.column.heading for each in filled]
    body = [
        [row[index] for index in kept] + [each.cells[place] for each in filled]
        for place, row in enumerate(sheet.rows)
    ]
    if sheet.lms == "canvas":
        points = [number(each.column.points or each.maximum) for each in filled]
        return [header, ["    Points Possible", *[""] * (len(kept) - 1), *points], *body]
    if sheet.lms == "brightspace":
        return [[*header, "End-of-Line Indicator"], *([*row, "#"] for row in body)]
    return [header, *body]
