"""Finding the header of a class list, what its columns hold, and which LMS it came from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from autograder.course.errors import CourseError
from autograder.course.roster.names import squash
from autograder.course.roster.tables import Rows, read_tables

Lms = Literal["canvas", "moodle", "blackboard", "brightspace", "plain"]

_TITLES = {
    "id": "id",
    "username": "username, user name, sis login id, login, login id, netid, user id, "
    "benutzername, anmeldename, nom d'utilisateur, nombre de usuario, gebruikersnaam",
    "number": "sis user id, student id, id number, org defined id, student number, student no, "
    "matrikelnummer, id-nummer, numéro d'identification, número de id",
    "lms_user_id": "lms user id",
    "email": "email, email address, mail, e-mail-adresse, adresse de courriel, courriel, "
    "dirección de correo, e-mailadres",
    "first_name": "first name, first, given name, forename, vorname, prénom, voornaam",
    "last_name": "last name, last, surname, family name, nachname, nom, nom de famille, "
    "apellidos, achternaam",
    "name": "student, full name, name, student name",
}
_ROLES = {squash(title): role for role, titles in _TITLES.items() for title in titles.split(",")}
_IDENTIFYING = {"id", "username", "number", "email", "participant"}
PARTICIPANT = re.compile(r"([^\W\d_][^\d]*?)\s*(\d+)")


@dataclass
class Sheet:
    """A class list or a grade sheet."""

    lms: Lms
    header: list[str]
    rows: list[list[str]]
    columns: dict[str, int]
    """Which column holds what: ``username``, ``email``, ``participant`` and so on."""
    lines: list[int] = field(default_factory=list)
    points: list[str] = field(default_factory=list)
    """Canvas's row of points possible."""
    students: list[str] = field(default_factory=list)
    """Each row's student in the gradebook; empty where there is none."""

    def cell(self, row: list[str], role: str) -> str:
        """What ``row`` has in the column ``role``; empty if there is no such column."""
        return row[self.columns[role]] if role in self.columns else ""


def read_sheet(
    path: Path, encoding: str | None = None, hints: Iterable[str] = ()
) -> tuple[Sheet, str]:
    """The table of students in ``path``, and a note if its encoding had to be inferred."""
    tables, note = read_tables(path, encoding, hints)
    readable = [rows for rows in tables if not isinstance(rows, CourseError)]
    found = [
        (len(columns), -order, -start, rows, lms, columns)
        for order, rows in enumerate(readable)
        for start in range(min(len(rows), 30))
        for lms, columns in [_recognise(rows[start][1], rows[start + 1 :])]
        if _IDENTIFYING & set(columns)
    ]
    if not found:
        for table in tables:
            if isinstance(table, CourseError):
                raise table
        first = ", ".join(readable[0][0][1])[:120] if readable and readable[0] else ""
        raise CourseError(
            f"{path.name} has no header row with a column that identifies students: id, "
            f"Username, Student ID or Email. Its first row is {first!r}."
        )
    _, _, start, rows, lms, columns = max(found, key=lambda candidate: candidate[:3])
    return _build(path.name, lms, columns, rows[-start:]), note


def _recognise(header: list[str], body: Rows) -> tuple[Lms, dict[str, int]]:
    titles = [squash(title) for title in header]
    columns: dict[str, int] = {}
    for index, title in enumerate(titles):
        if title in _ROLES:
            columns.setdefault(_ROLES[title], index)
    if (
        "id" in columns
        and "section" in titles
        and {"student", "lastname", "sisloginid"} & {*titles}
    ):
        # A list of one's own may have these columns too, but Canvas's ids are numbers.
        ids = [row[columns["id"]] for _, row in body if len(row) > columns["id"]]
        numbered = all(re.fullmatch(r"([1-9][\d.,E+]*|id)?", text, re.I) for text in ids)
        marked = any("pointspossible" in map(squash, row[:3]) for _, row in body[:3])
        if "sisloginid" in titles or marked or (numbered and titles[:2] == ["student", "id"]):
            columns["lms_user_id"] = columns.pop("id")
            return "canvas", columns
    if {"endoflineindicator", "orgdefinedid"} & set(titles):
        return "brightspace", columns
    if "lastaccess" in titles or any(re.search(r"\|\d+$", title) for title in header):
        return "blackboard", columns
    if worksheet := _worksheet_columns(header, body, columns):
        return "moodle", worksheet
    return "plain", columns


def _worksheet_columns(header: list[str], body: Rows, known: dict[str, int]) -> dict[str, int]:
    """The columns of Moodle's worksheet. Its titles are translated, so values must tell."""
    titles = [squash(title) for title in header]
    first = next(index for index, title in enumerate(header) if title)
    first = titles.index("identifier") if "identifier" in titles else first
    whole = (row for _, row in body if len(row) >= max(len(header) - 2, first + 1))
    rows = [row for row in whole if PARTICIPANT.fullmatch(row[first])]
    if not rows or 2 * len(rows) < len(body):
        return {}
    if "identifier" in titles and "grade" in titles:
        grade = titles.index("grade")
    elif {"first_name", "last_name"} & set(known) or PARTICIPANT.fullmatch(header[first]):
        return {}
    else:
        # The maximum grade is the last column that holds one number, and the grade precedes it.
        numbers = [
            index
            for index in range(first + 3, len(header) - 2)
            if len({row[index] for row in rows}) == 1
            and re.fullmatch(r"\d+[.,]\d+", rows[0][index])
        ]
        if not numbers:
            return {}
        grade = numbers[-1] - 1
    columns = {role: index for role, index in known.items() if index != first}
    columns |= {"participant": first, "grade": grade}
    if "identifier" in titles and "grade" in titles:
        wanted = {"maximum": "maximumgrade", "time": "lastmodifiedsubmission"}
        return columns | {
            role: titles.index(title) for role, title in wanted.items() if title in titles
        }
    columns["maximum"] = grade + 1
    if grade - first > 2:  # blind marking leaves only the status between them
        columns["name"] = first + 1
    for index in range(first + 2, grade):
        if any(re.fullmatch(r"\S+@\S+", row[index]) for row in rows):
            columns.setdefault("email", index)
    if grade + 4 < len(header):
        columns["time"] = grade + 3
    return columns


def _build(name: str, lms: Lms, columns: dict[str, int], rows: Rows) -> Sheet:
    header = rows[0][1]
    width = max(index for index, title in enumerate(header) if title) + 1
    titles = [squash(title) for title in header]
    for role in _IDENTIFYING & set(columns):
        if titles.count(titles[columns[role]]) > 1:
            raise CourseError(f"{name} has two columns called {header[columns[role]]}. Keep one.")
    sheet = Sheet(lms, header[:width], [], columns)
    for line, cells in rows[1:]:
        row = (cells + [""] * width)[:width]
        if row == sheet.header:
            continue
        if any(cells[len(header) :]):
            raise CourseError(
                f"{name}, line {line}, has more cells than the header. "
                "Put quotes round any name that holds a comma."
            )
        for role, index in columns.items():
            if "\n" in row[index] and role in _TITLES:
                if re.search(r"[,;\t].*\n|\n.*[,;\t]", row[index]):
                    raise CourseError(f"{name} has a quote that is not closed, before line {line}.")
                row[index] = " ".join(row[index].split())
        if lms == "canvas" and not sheet.cell(row, "lms_user_id"):
            if "pointspossible" in map(squash, row[:3]):
                sheet.points = row
                continue
            if not any(row[index] for index in columns.values()):
                continue  # the row that says how grades are posted
        sheet.rows.append(row)
        sheet.lines.append(line)
    if not sheet.rows:
        raise CourseError(f"{name} has a header, but no students below it.")
    return sheet
