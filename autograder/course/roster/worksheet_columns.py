"""Finding the columns of Moodle's grading worksheet. Titles tell if known, or else values."""

import re
from collections.abc import Sequence

from autograder.course.clock import looks_dated
from autograder.course.roster.names import fold, squash
from autograder.course.roster.tables import Rows

PARTICIPANT = re.compile(r"([^\W\d_][^\d]*?)\s*(\d+)")
_NUMBER = re.compile(r"\d+([.,]\d+)?([eE][+-]?\d+)?")
_ENGLISH = {"maximum": "maximumgrade", "time": "lastmodifiedsubmission"}
_TITLES = {
    "identifier": ("ID", "Identifiant", "Identificador"),
    "status": ("Status", "Statut", "Estado"),
    "grade": ("Bewertung", "Note", "Calificación"),
    "maximumgrade": ("Bestwertung", "Note maximale", "Calificación máxima"),
    "gradecanbechanged": (
        "Bewertung kann geändert werden",
        "La note peut être modifiée",
        "La calificación puede ser cambiada",
    ),
    "lastmodifiedsubmission": (
        "Zuletzt geändert (Abgabe)",
        "Dernière modification (travail remis)",
        "Última modificación (entrega)",
    ),
    "lastmodifiedgrade": (
        "Zuletzt geändert (Bewertung)",
        "Dernière modification (note)",
        "Última modificación (calificación)",
    ),
}
"""In German, French and Spanish."""


def translated_columns(header: list[str]) -> dict[int, str]:
    """The English title of each of Moodle's own columns, if they are in a known language."""
    titles = [squash(title) for title in header]
    for language in zip(*_TITLES.values(), strict=True):
        english = dict(zip(map(squash, language), _TITLES, strict=True))
        found = {index: english[title] for index, title in enumerate(titles) if title in english}
        if {"identifier", "grade", "maximumgrade", "lastmodifiedgrade"} <= {*found.values()}:
            return found
    return {}


def english_titles(header: list[str]) -> list[str]:
    """Each title as one word, and in English where that is known."""
    english = translated_columns(header)
    return [english.get(index, squash(title)) for index, title in enumerate(header)]


def worksheet_columns(header: list[str], body: Rows, known: dict[str, int]) -> dict[str, int]:
    """Which column holds what; empty if this is no worksheet. ``known`` goes by the titles."""
    titles = english_titles(header)
    first = next(index for index, title in enumerate(header) if title)
    first = titles.index("identifier") if "identifier" in titles else first
    whole = (row for _, row in body if len(row) >= max(len(header) - 2, first + 1))
    rows = [row + [""] * 2 for row in whole if PARTICIPANT.fullmatch(row[first])]
    if not rows or 2 * len(rows) < sum(sum(map(bool, row)) > 1 for _, row in body):
        return {}
    columns = {role: index for role, index in known.items() if index != first}
    columns["participant"] = first
    if "identifier" in titles and "grade" in titles:
        found = {role: titles.index(title) for role, title in _ENGLISH.items() if title in titles}
        return columns | found | {"grade": titles.index("grade")}
    if {"first_name", "last_name"} & set(known) or PARTICIPANT.fullmatch(header[first]):
        return {}
    # The grade comes before the maximum, the maximum is one number, and dates come after it.
    dated = date_columns(rows, range(first + 1, len(header)))
    maxima = [
        index
        for index in range(first + 3, max(dated, default=0))
        if len({fold(row[index]) for row in rows}) == 1
        and _NUMBER.fullmatch(rows[0][index])
        and all(_NUMBER.fullmatch(row[index - 1] or "0") for row in rows)
        and header[index - 1]
        and header[index]
    ]
    if not maxima:
        return {}
    grade = maxima[-1] - 1
    columns |= {"grade": grade, "maximum": grade + 1}
    if grade - first > 2 and not _is_status(titles[first + 1], rows, first + 1):
        columns["name"] = first + 1
    for index in range(first + 2, grade):
        if any(re.fullmatch(r"\S+@\S+", row[index]) for row in rows):
            columns.setdefault("email", index)
    if len(after := [index for index in dated if index > grade]) > 1:
        columns["time"] = after[0]
    return columns


def date_columns(rows: Sequence[list[str]], among: range) -> list[int]:
    """The columns in which every row has a date, or Moodle's dash for none."""
    return [
        index
        for index in among
        if all(
            row[index] == "-" or (looks_dated(row[index]) and " - " not in row[index])
            for row in rows
        )
    ]


def _is_status(title: str, rows: list[list[str]], index: int) -> bool:
    """Blind marking has the status where the name would be, and few rows differ in that."""
    few = 2 * len({row[index] for row in rows}) <= len(rows)
    return few or title in ("status", "statut", "stato", "estado")
