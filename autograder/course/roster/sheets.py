"""Finding the header of a class list, what its columns hold, and which LMS it came from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from autograder.course.errors import CourseError
from autograder.course.roster.names import squash
from autograder.course.roster.tables import Rows, read_tables
from autograder.course.roster.worksheet_columns import worksheet_columns

Lms = Literal["canvas", "moodle", "blackboard", "brightspace", "plain"]

_TITLES = {
    "id": "id",
    "username": "username, user name, sis login id, login, login id, netid, user id, uniqname, "
    "benutzername, anmeldename, nom d'utilisateur, nombre de usuario, gebruikersnaam",
    "number": "sis user id, student id, id number, org defined id, student number, student no, "
    "student id number, student code, sid, uid, university id, roll no, roll number, matric no, "
    "matric number, matriculation no, matriculation number, registration no, registration number, "
    "reg no, enrolment no, enrolment number, enrollment no, enrollment number, admission no, "
    "admission number, candidate number, matrikelnummer, matrikel-nr, id-nummer, studentnummer, "
    "numéro d'identification, numéro étudiant, matricule, matricola, matrícula, número de id",
    "lms_user_id": "lms user id, canvas user id",
    "email": "email, email address, student email, mail, e-mail-adresse, adresse de courriel, "
    "courriel, dirección de correo, e-mailadres",
    "first_name": "first name, first names, first, given name, given names, forename, forenames, "
    "vorname, vornamen, prénom, prénoms, voornaam",
    "last_name": "last name, last names, last, surname, surnames, family name, family names, "
    "nachname, nom, nom de famille, apellidos, achternaam",
    "name": "student, full name, name, student name, vollständiger name, nom complet, "
    "nombre completo",
}
_ROLES = {squash(title): role for role, titles in _TITLES.items() for title in titles.split(",")}
_IDENTIFYING = {"id", "username", "number", "email", "participant"}
_MEANINGS = {
    "id": "id",
    "number": "student number",
    "lms_user_id": "LMS's id",
    "name": "full name",
    "participant": "participant number",
    "time": "time of handing in",
}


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

    def reading(self, **meanings: str) -> str:
        """A sentence on which column was read as what. ``meanings`` rename roles."""
        meanings = _MEANINGS | meanings
        read = [
            f"{self.header[index]!r} as the {meanings.get(role, role.replace('_', ' '))}"
            for role, index in sorted(self.columns.items(), key=lambda pair: pair[1])
        ]
        used = set(self.columns.values())
        rest = [
            repr(title) for index, title in enumerate(self.header) if title and index not in used
        ]
        more = ", …" * (len(rest) > 8)
        unused = f" Not used: {', '.join(rest[:8])}{more}." if rest and self.lms == "plain" else ""
        return f"Read {', '.join(read)}.{unused}"


def title_roles(header: list[str], id_column: str = "") -> dict[str, int]:
    """Which columns say who a student is, going by their titles. ``id_column`` has the ids."""
    columns: dict[str, int] = {}
    titles = [squash(title) for title in header]
    if id_column and squash(id_column) in titles:
        columns["id"] = titles.index(squash(id_column))
    for index, title in enumerate(titles):
        if title in _ROLES and index != columns.get("id"):
            columns.setdefault(_ROLES[title], index)
    return columns


def read_sheet(
    path: Path, encoding: str | None = None, hints: Iterable[str] = (), id_column: str = ""
) -> tuple[Sheet, str]:
    """The table of students in ``path``, and a note if its encoding had to be inferred."""
    tables, note = read_tables(path, encoding, hints)
    readable = [rows for rows in tables if not isinstance(rows, CourseError)]
    found = [
        (len(columns), -order, -start, rows, lms, columns)
        for order, rows in enumerate(readable)
        for start in range(min(len(rows), 30))
        for lms, columns in [_recognise(rows[start][1], rows[start + 1 :], id_column)]
        if _IDENTIFYING & set(columns)
    ]
    if not found:
        for table in tables:
            if isinstance(table, CourseError):
                raise table
        first = ", ".join(readable[0][0][1])[:120] if readable and readable[0] else ""
        raise CourseError(
            f"{path.name} has no header row with a column that identifies students: id, "
            f"Username, Student ID or Email. Its first row is {first!r}. If one of its columns "
            "holds the ids, give its title with --id-column."
        )
    _, _, start, rows, lms, columns = max(found, key=lambda candidate: candidate[:3])
    return build_sheet(path.name, lms, columns, rows[-start:]), note


def _recognise(header: list[str], body: Rows, id_column: str) -> tuple[Lms, dict[str, int]]:
    titles, columns = [squash(title) for title in header], title_roles(header)
    if "id" in columns and (
        "sisloginid" in titles or ("section" in titles and {"student", "lastname"} & {*titles})
    ):
        # A list of one's own may have these columns too, but Canvas's ids are numbers.
        ids = [row[columns["id"]] for _, row in body if len(row) > columns["id"]]
        numbered = all(re.fullmatch(r"([1-9][\d.,E+]*|id)?", text, re.I) for text in ids)
        marked = any("pointspossible" in map(squash, row) for _, row in body[:3])
        if "sisloginid" in titles or marked or (numbered and titles[:2] == ["student", "id"]):
            columns["lms_user_id"] = columns.pop("id")
            return "canvas", columns
    if {"endoflineindicator", "orgdefinedid"} & set(titles):
        return "brightspace", columns
    if "lastaccess" in titles or any(re.search(r"\|\d+$", title) for title in header):
        return "blackboard", columns
    if worksheet := worksheet_columns(header, body, columns):
        return "moodle", worksheet
    return "plain", title_roles(header, id_column)


def build_sheet(name: str, lms: Lms, columns: dict[str, int], rows: Rows) -> Sheet:
    """The sheet whose header is the first of ``rows``, from the file ``name``."""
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
        if lms == "canvas" and "pointspossible" in map(squash, row):
            sheet.points = row
            continue
        if lms == "canvas" and not any(row[index] for index in columns.values()):
            continue  # the row that says how grades are posted
        sheet.rows.append(row)
        sheet.lines.append(line)
    if not sheet.rows:
        raise CourseError(f"{name} has a header, but no students below it.")
    return sheet
