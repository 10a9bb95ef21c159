"""A table that the instructor wrote, with a student and something about them in each row."""

import re
from dataclasses import dataclass
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.roster.names import fold, spellings, squash
from autograder.course.roster.people import find_student, own_ids
from autograder.course.roster.person import Person, is_footer
from autograder.course.roster.sheets import Sheet, build_sheet, title_roles
from autograder.course.roster.tables import read_tables

_HANDLES = ("id", "username", "number", "email", "lms_user_id", "name")


@dataclass(frozen=True)
class Row:
    """One row, with its cells by what they hold."""

    where: str
    student: str
    cells: dict[str, str]


def read_list(
    path: Path,
    titles: dict[str, str],
    people: dict[str, Person],
    id_column: str = "",
    encoding: str | None = None,
) -> tuple[list[Row], str]:
    """The rows, and how the file was read. ``titles`` gives the titles that each role may have."""
    tables, note = read_tables(path, encoding, [person.name for person in people.values()])
    roles = {squash(title): role for role, text in titles.items() for title in text.split(",")}
    found = []
    for rows in tables:
        for start, (_, header) in enumerate([] if isinstance(rows, CourseError) else rows[:30]):
            own = {
                roles[t]: i for i, t in reversed([*enumerate(map(squash, header))]) if t in roles
            }
            who = title_roles(header, id_column)
            if own and {*who} & {*_HANDLES, "last_name"} and not isinstance(rows, CourseError):
                found.append((who | own, rows[start:]))
    if not found:
        if errors := [rows for rows in tables if isinstance(rows, CourseError)]:
            raise errors[0]
        raise CourseError(
            f"{path.name} needs a header row with a column called student or id, and one called "
            f"{' or '.join(titles)}."
        )
    sheet = build_sheet(path.name, "plain", *max(found, key=lambda each: len(each[0])))
    listed = []
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        cells, where = {role: sheet.cell(row, role) for role in titles}, f"{path.name}, line {line}"
        try:
            listed.append(Row(where, _student(sheet, row, people), cells))
        except CourseError as error:
            if not is_footer(row, sheet):
                raise CourseError(f"{where}: {error}") from None
    reading = sheet.reading(name="student", until="new due date", excused="excusal")
    return listed, f"{path.name}: {reading} {note}".strip()


def _student(sheet: Sheet, row: list[str], people: dict[str, Person]) -> str:
    """The one student whom the row's ids name. A name counts only in a row with no id."""
    texts = [text for role in _HANDLES if (text := sheet.cell(row, role).removeprefix("#"))]
    ids = [text for text in texts if text != sheet.cell(row, "name")] or texts
    named = set()
    for text in ids:
        key = re.sub(r"^(\d+)[.,]00?$", r"\1", fold(text))
        exact = {text} & people.keys() or {s for s in people if key in people[s].handles}
        loose = {
            s for s in people if key.lstrip("0") in {x.lstrip("0") for x in own_ids(people[s])}
        }
        named.add(frozenset(exact or loose))
    named -= {frozenset()}
    name = (
        sheet.cell(row, "name") or f"{sheet.cell(row, 'first_name')} {sheet.cell(row, 'last_name')}"
    )
    if not named and ids in ([], [name]):
        named = {frozenset(s for s in people if squash(name) in spellings(people[s].name))}
    if named and len(agreed := frozenset.intersection(*named)) == 1:
        return min(agreed)
    if len(students := sorted(frozenset().union(*named))) > 1:
        raise CourseError(f"This could be {' or '.join(str(people[s]) for s in students)}.")
    if not (ids or name.strip()):
        raise CourseError("This row names no student.")
    return find_student((*ids, name)[0], people)
