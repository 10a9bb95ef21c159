"""What Moodle's grading worksheet says about each participant."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from autograder.course.clock import looks_dated, read_clock
from autograder.course.roster.names import spellings, squash
from autograder.course.roster.sheets import Sheet
from autograder.course.roster.worksheet_columns import (
    PARTICIPANT,
    date_columns,
    english_titles,
    translated_columns,
)

_NO = ("no", "nein", "non")


@dataclass
class Participant:
    """One row. Its times are on the course's clock."""

    student: str
    names: tuple[str, str]
    """The full name, and the word that stands for it in blind marking."""
    time: datetime | None = None
    until: datetime | None = None
    """The due date that Moodle has for this participant."""
    unread: str = ""
    """What seems to give such a date, but cannot be read."""
    status: str = ""
    groups: list[str] = field(default_factory=list)
    """The cells that may name the participant's group. Its column's title is translated."""
    locked: bool = False

    def is_called(self, name: str) -> bool:
        """Whether a download's ``name`` is theirs. A group may have the same number."""
        own, hidden = self.names
        return squash(name) == squash(hidden) or any(map(squash(name).endswith, spellings(own)))


def read_worksheet(sheet: Sheet | None) -> dict[str, Participant]:
    """The rows by participant number; none if ``sheet`` is no worksheet."""
    if sheet is None or sheet.lms != "moodle":
        return {}
    titles = {title: index for index, title in enumerate(english_titles(sheet.header))}
    start, grade = sheet.columns["participant"], sheet.columns["grade"]
    before = [index for index in range(start, grade) if index not in sheet.columns.values()]
    # Overrides add three dates: when submissions open, when they are due, and the cut-off.
    dates = date_columns(participant_rows(sheet), range(start, grade))[-3:]
    due = titles.get("duedate", dates[1] if len(dates) == 3 else None)
    free = [index for index in before if len(dates) < 3 or index not in dates]
    status = [titles["status"]] if "status" in titles else free
    groups = [titles["group"]] if "group" in titles else free
    found = {}
    for row, student in zip(sheet.rows, sheet.students, strict=True):
        if not (number := PARTICIPANT.fullmatch(row[start])):
            continue
        remarks = [part for index in status for part in row[index].split(" - ")]
        stated = [text for text in (*remarks, "" if due is None else row[due]) if looks_dated(text)]
        until = read_clock(re.sub(r"^\D*?[:：]\s*", "", stated[0])) if stated else None
        found[number[2]] = Participant(
            student,
            (sheet.cell(row, "name"), number[1]),
            read_clock(sheet.cell(row, "time")),
            until,
            stated[0] if stated and not until else "",
            row[titles["status"]] if "status" in titles else "",
            [row[index] for index in groups if row[index]],
            "gradecanbechanged" in titles and squash(row[titles["gradecanbechanged"]]) in _NO,
        )
    return found


def import_columns(sheet: Sheet) -> list[int]:
    """The columns for the upload. Moodle writes back any text that comes after the last date."""
    if known := translated_columns(sheet.header):
        return sorted({*known, *sheet.columns.values()})
    titles = [squash(title) for title in sheet.header]
    start, grade = sheet.columns["participant"], sheet.columns["grade"]
    if "lastmodifiedgrade" in titles:
        texts = ("onlinetext", "feedbackcomments")
        return [index for index, title in enumerate(titles) if title and title not in texts]
    dates = date_columns(participant_rows(sheet), range(grade + 1, len(titles)))[:2]
    return [*range(start, min(dates, default=len(titles))), *dates]


def participant_rows(sheet: Sheet) -> list[list[str]]:
    """The rows, without any of totals or remarks."""
    return [row for row in sheet.rows if PARTICIPANT.fullmatch(sheet.cell(row, "participant"))]
