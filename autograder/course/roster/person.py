"""The people that the rows of a class list describe."""

import re
from dataclasses import dataclass

from autograder.course.errors import CourseError
from autograder.course.roster.names import fold, is_safe_id, printable, split_name
from autograder.course.roster.sheets import Sheet
from autograder.course.roster.worksheet_columns import PARTICIPANT


@dataclass
class Person:
    """A student, with every handle by which some system knows them."""

    id: str = ""
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    lms_user_id: str = ""
    username: str = ""
    number: str = ""
    """The institution's student number."""
    participant: str = ""
    """Moodle's number, which holds for one assignment only."""

    @property
    def name(self) -> str:
        """First name, then last."""
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def handles(self) -> set[str]:
        """What the student might give as their id, case-folded."""
        return {fold(text) for text in (self.id, self.username, self.number, self.email) if text}

    def __str__(self) -> str:
        return f"{self.id} ({self.name})" if self.name else self.id


def read_people(sheet: Sheet, name: str) -> list[Person | None]:
    """The person in each row of ``sheet``, from the file ``name``; None where it is no student."""
    people: list[Person | None] = []
    seen: dict[tuple[str, str], tuple[int, Person]] = {}
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        where = f"{name}, line {line}"
        person = _person(sheet, row, where)
        if is_footer(row, sheet) or (sheet.lms == "canvas" and person.name == "Test Student"):
            people.append(None)
            continue
        if not (person.handles or person.lms_user_id or person.participant) or (
            "id" in sheet.columns and not (person.id or person.username or person.number)
        ):
            raise CourseError(f"{where}: {person.name or 'this row'} has no id. Fill it in.")
        if person.id and not is_safe_id(person.id):
            raise CourseError(
                f"{where}: the id {person.id!r} cannot name a folder. An id starts with a "
                "letter or digit, and may also hold . @ + ' - and _."
            )
        for role in ("id", "username", "number", "lms_user_id", "participant"):
            if value := getattr(person, role):
                earlier, other = seen.setdefault((role, fold(value)), (line, person))
                if other != person:
                    raise CourseError(
                        f"{where}: {sheet.header[sheet.columns[role]]} {value} is also on line "
                        f"{earlier}, with other details. Keep one row for each student."
                    )
        people.append(person)
    return people


def _person(sheet: Sheet, row: list[str], where: str) -> Person:
    def text(role: str) -> str:
        return " ".join(printable(sheet.cell(row, role)).split())

    def handle(role: str) -> str:
        value = text(role).removeprefix("#")
        if re.fullmatch(r"\d[.,]\d+E\+?\d+|\dE\+\d+", value, re.I):
            raise CourseError(
                f"{where}: a spreadsheet has rounded the id to {value}, and its digits are lost. "
                "Download the list again, and use it without saving it from Excel."
            )
        if re.fullmatch(r"\d{1,3}([,. ]\d{3})+", value):
            raise CourseError(
                f"{where}: the id {value} has been formatted as a number. Format that column as "
                "text, with no separators."
            )
        return re.sub(r"^(\d+)[.,]00?$", r"\1", value)

    first, last = text("first_name"), text("last_name")
    if not (first and last) and text("name"):
        first, last = (first, text("name")) if first else split_name(text("name"))
    participant = PARTICIPANT.fullmatch(text("participant"))
    return Person(
        id=handle("id"),
        first_name=first,
        last_name=last,
        email=text("email"),
        lms_user_id=handle("lms_user_id"),
        username=handle("username"),
        number=handle("number"),
        participant=participant[2] if participant else "",
    )


def is_footer(row: list[str], sheet: Sheet) -> bool:
    """Whether this is a remark or a total, and no student."""
    filled = [cell for cell in row if cell]
    if re.fullmatch(
        r"(?i)(grand )?(totals?|count|average|mean|sum):?", filled[0] if filled else ""
    ):
        return True
    remark = len(sheet.columns) > 1 and len(filled) == 1 and filled[0] == row[0]
    return remark and re.search(r"^[#*-]\s|^\W+$|:|\s.*\s|\d\s|\s\d", row[0]) is not None
