"""The shape of each LMS's import file."""

from dataclasses import dataclass

from autograder.course.errors import CourseError
from autograder.course.roster.names import squash
from autograder.course.roster.person import Person
from autograder.course.roster.records import Receipt
from autograder.course.roster.sheets import Lms, Sheet
from autograder.course.roster.worksheet import import_columns
from autograder.export.columns import Column

SHEET_FROM = {
    "canvas": "Grades > Export",
    "moodle": "the assignment's Download grading worksheet",
    "blackboard": "Grade Center > Work Offline > Download",
    "brightspace": "Grades > Enter Grades > Export",
}
_CANVAS_STUDENT = (
    *("Student", "LastName", "FirstName", "ID", "SIS User ID", "SIS Login ID"),
    *("Integration ID", "Root Account", "Section"),
)
"""Canvas reads these by their places, so they must be in this order."""


@dataclass
class Filled:
    """A grade column, with its new cells by their rows in the sheet."""

    name: str
    column: Column
    cells: dict[int, str]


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
    """The import file's rows. Every column of ``filled`` has cells in the same rows.

    All else that the LMS would write is left out: other rows, other assignments and comments.
    The sheet may be weeks old, and they would undo every change made in the LMS since.
    """
    places = list(filled[0].cells)
    if sheet.lms == "moodle":
        kept, grade = import_columns(sheet), sheet.columns["grade"]
        rows = (
            [*sheet.rows[p][:grade], filled[0].cells[p], *sheet.rows[p][grade + 1 :]]
            for p in places
        )
        return [[row[index] for index in kept] for row in (sheet.header, *rows)]
    keys = _key_columns(sheet)
    header = [*keys, *(each.column.heading for each in filled)]
    body = [
        ["" if index is None else sheet.rows[place][index] for index in keys.values()]
        + [each.cells[place] for each in filled]
        for place in places
    ]
    if sheet.lms == "canvas":
        # Canvas takes this row as the new maximum, and an empty cell in it as no change.
        points = [
            "" if each.column.points is None else f"{each.column.points:.10g}" for each in filled
        ]
        return [header, ["    Points Possible", *[""] * (len(keys) - 1), *points], *body]
    if sheet.lms == "brightspace":
        return [[*header, "End-of-Line Indicator"], *([*row, "#"] for row in body)]
    return [header, *body]


def _key_columns(sheet: Sheet) -> dict[str, int | None]:
    """By title, the columns by which the LMS knows a student. None is one to be left empty."""
    if sheet.lms == "canvas":
        at = {squash(title): index for index, title in enumerate(sheet.header)}
        needed = {"ID", "Section"}
        needed |= (
            {"Student"} if "student" in at or "lastname" not in at else {"LastName", "FirstName"}
        )
        needed |= {title for title in _CANVAS_STUDENT[4:] if squash(title) in at}
        if needed & {"SIS User ID", "Integration ID", "Root Account"}:
            needed |= {"SIS User ID", "SIS Login ID"}
        return {title: at.get(squash(title)) for title in _CANVAS_STUDENT if title in needed}
    names = ("last_name", "first_name") if sheet.lms == "blackboard" else ()
    ids = ("username", "number") if sheet.lms == "blackboard" else ("number", "username")
    kept = [sheet.columns[role] for role in (*names, *ids) if role in sheet.columns]
    if not kept or (sheet.lms == "blackboard" and "username" not in sheet.columns):
        raise CourseError(f"{sheet.lms.title()} needs a Username column, and the sheet has none.")
    return {sheet.header[index]: index for index in kept}
