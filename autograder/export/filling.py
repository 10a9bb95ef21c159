"""Filling in the grade sheet that the instructor downloaded from the LMS."""

from dataclasses import dataclass, field
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.roster import records
from autograder.course.roster.people import identify
from autograder.course.roster.person import read_people
from autograder.course.roster.sheets import Lms, Sheet, read_sheet
from autograder.course.roster.worksheet import read_worksheet
from autograder.course.roster.worksheet_columns import PARTICIPANT
from autograder.export import lms as shapes
from autograder.export.cells import Cells, is_excused
from autograder.export.columns import (
    Column,
    grade_columns,
    guess_column,
    named_column,
    worksheet_column,
)
from autograder.record.class_marks import ClassMarks, listed, number


@dataclass
class Exported:
    """The file written, how many marks are in it, and what to know before uploading it."""

    path: Path
    count: int = 0
    columns: list[str] = field(default_factory=list)
    """The LMS's columns that were filled in."""
    warnings: list[str] = field(default_factory=list)
    more: list[Path] = field(default_factory=list)
    """Further files, each to be uploaded too."""
    reading: str = ""
    """Which column of a sheet given now was read as what."""


class Filler:
    """Fills in the instructor's sheet: one given now, or else one kept from before."""

    def __init__(
        self, course: Course, lms: Lms, classes: list[ClassMarks], result: Exported, scale: bool
    ) -> None:
        self.course, self.lms, self.classes = course, lms, classes
        self.result, self.scale = result, scale
        self.known = records.load_class(course)
        self.records = {m.name: records.load_assignment(course, m.name) for m in classes}
        self.people = {s: mine.person for s, mine in classes[0].students.items()}
        own = self.records[classes[0].name].sheet if len(classes) == 1 else None
        self.own = own if own and own.lms == lms else None
        self.is_fresh = False

    def read(self, path: Path, encoding: str | None) -> None:
        """Use the sheet at ``path``."""
        sheet, note = read_sheet(path, encoding, [person.name for person in self.people.values()])
        if sheet.lms != self.lms:
            unless = " A translated one must be as Moodle wrote it, with a maximum in points."
            raise CourseError(
                f"{path.name} is not {self.lms.title()}'s grade sheet. That comes from "
                f"{shapes.SHEET_FROM[self.lms]}.{unless * (self.lms == 'moodle')}"
            )
        provisional = {s for s, handles in self.known.handles.items() if handles.from_download}
        found = identify(read_people(sheet, path.name), self.people, provisional)
        sheet.students = [student or "" for student in found]
        self.result.warnings += [note] if note else []
        self.result.reading = f"{path.name}: {sheet.reading()}"
        self._students(sheet, self.classes[0].name)  # it refuses another assignment's worksheet
        self.own, self.is_fresh = sheet, True
        if self.lms != "moodle":
            self.known.sheets[self.lms] = sheet
        if len(self.classes) == 1:
            self.records[self.classes[0].name].sheet = sheet

    def remember(self) -> None:
        """Keep the sheet and the choice of columns for the next export."""
        records.save_class(self.course, self.known)
        for name, record in self.records.items():
            records.save_assignment(self.course, name, record)

    def files(self, wanted: str | None) -> dict[str, list[list[str]]]:
        """The import files, each by its first assignment. ``wanted`` names the column.

        An empty cell would erase a grade, so assignments share a file only if the same students
        have marks for them.
        """
        sheet = self.own or self.known.sheets.get(self.lms) or self._blank_sheet()
        columns = [self._column(sheet, marks, wanted) for marks in self.classes]
        if self.own and len(columns) == 1:
            sheet, columns[0] = self._newest(sheet, columns[0])
        if not self.is_fresh and any(record.sent for record in self.records.values()):
            loss = f"this file overwrites any grade that was changed in {self.lms.title()} since"
            self.result.warnings.append(
                "These marks were exported before. If you uploaded them, give a fresh --sheet. "
                f"Without one, {'Moodle skips them' if self.lms == 'moodle' else loss}."
            )
        together: dict[tuple[int, ...], list[shapes.Filled]] = {}
        for marks, column in zip(self.classes, columns, strict=True):
            filled = self._fill(sheet, marks, column)
            together.setdefault(tuple(filled.cells), []).append(filled)
        return {group[0].name: shapes.lay_out(sheet, group) for group in together.values()}

    def excused(self) -> list[str]:
        """The students whom a sheet kept from before excuses from the one assignment."""
        (marks,), sheet = self.classes, self.own or self.known.sheets[self.lms]
        try:
            sheet, column = self._newest(sheet, self._column(sheet, marks, None))
        except CourseError:  # no column is known to be this assignment's
            return []
        if column.index is None:
            return []
        rows = zip(sheet.rows, self._students(sheet, marks.name), strict=True)
        return [student for row, student in rows if student and is_excused(row[column.index])]

    def _blank_sheet(self) -> Sheet:
        receipts = {s: r for name in self.records for s, r in self._own_receipts(name).items()}
        sheet = shapes.blank_sheet(self.lms, list(self.people.values()), receipts)
        if self.lms == "moodle":
            self.result.warnings.append(
                "With no grading worksheet to fill in, this file suits only a Moodle set to "
                "English and an assignment without groups. Give one with --sheet."
            )
        return sheet

    def _newest(self, sheet: Sheet, column: Column) -> tuple[Sheet, Column]:
        """The last sheet given, if it has this column too. It knows of later changes."""
        newest = self.known.sheets.get(self.lms, sheet)
        if self.lms != "moodle" and column.index is not None:
            same = [each for each in grade_columns(newest) if each.key == column.key]
            if len(same) == 1:
                return newest, same[0]
        return sheet, column

    def _column(self, sheet: Sheet, marks: ClassMarks, wanted: str | None) -> Column:
        name, lms = marks.name, self.lms.title()
        if self.lms == "moodle":
            return worksheet_column(sheet)
        others = {title for other, title in self.known.columns.items() if other != name}
        columns = grade_columns(sheet)
        chosen = wanted or self.known.columns.get(name)
        column = named_column(columns, chosen) if chosen else None
        if not column and not wanted:
            free = [each for each in columns if each.heading not in others]
            own = sheet is self.own and len(self.classes) == 1
            column = guess_column(free, name, self.records[name].title, own)
        if column:
            self.known.columns[name] = column.heading
            self.result.columns.append(column.heading)
            return column
        has = f" It has {', '.join(repr(each.title) for each in columns)}." if columns else ""
        advice = "Name the column with --column, or give a newer download with --sheet."
        if self.lms == "blackboard" or (wanted and columns):
            raise CourseError(f"The {lms} sheet has no column for {wanted or name}.{has} {advice}")
        if wanted:
            self.known.columns[name] = wanted
        title = chosen if chosen and not columns else name
        maximum = f", whose maximum becomes {number(marks.maximum)}" * (self.lms == "canvas")
        self.result.warnings.append(
            f"No column of {lms}'s is known for {name}, so the file calls it {title!r}.{has} "
            f"{lms} will offer to create it, unless it has one of that name{maximum}. {advice}"
        )
        return shapes.new_column(self.lms, title, marks.maximum)

    def _own_receipts(self, name: str) -> dict[str, records.Receipt]:
        """Those whose sender is the student. A team's may be a group, or another member."""
        record = self.records[name]
        shared = {s for team in record.teams.values() for s in team.members}
        return {s: r for s, r in record.receipts.items() if r.lms == self.lms and s not in shared}

    def _students(self, sheet: Sheet, name: str) -> list[str]:
        """Each row's student. The id under which work came in outranks a likeness of names."""
        if self.lms == "brightspace":
            return sheet.students
        role = {"canvas": "lms_user_id", "moodle": "participant"}.get(self.lms, "username")
        receipts, ids = self._own_receipts(name), [sheet.cell(row, role) for row in sheet.rows]
        if self.lms == "moodle":
            ids = [found[2] if (found := PARTICIPANT.fullmatch(text)) else "" for text in ids]
            rows = read_worksheet(sheet)
            if moved := [
                row.student
                for serial, row in rows.items()
                if (sent := receipts.get(row.student))
                and row.is_called(sent.name)
                and sent.sender != serial
            ]:
                raise CourseError(
                    f"The worksheet and the download give different participant numbers to "
                    f"{listed(moved)}. It may be another assignment's: download the worksheet "
                    f"of {name}, and give it with --sheet."
                )
            receipts = {
                s: r
                for s, r in receipts.items()
                if r.sender in rows and rows[r.sender].is_called(r.name)
            }
        senders = {receipt.sender: student for student, receipt in receipts.items()}
        claimed = {senders[text] for text in ids if text in senders}
        return [
            senders.get(text, "" if student in claimed else student)
            for text, student in zip(ids, sheet.students, strict=True)
        ]

    def _fill(self, sheet: Sheet, marks: ClassMarks, column: Column) -> shapes.Filled:
        cells = Cells(self.lms, marks, column, self.records[marks.name].sent, self.scale)
        students, filled = self._students(sheet, marks.name), shapes.Filled(marks.name, column, {})
        locked = {row.student for row in read_worksheet(sheet).values() if row.locked}
        for place, (row, student) in enumerate(zip(sheet.rows, students, strict=True)):
            old = "" if column.index is None else row[column.index]
            if (new := cells.decide(student, old, student in locked)) is not None:
                filled.cells[place] = new
        lacks = f"the {self.lms.title()} sheet has no row for {{}}. Give a newer one with --sheet."
        for student in sorted(marks.students.keys() - set(students)):
            if marks.students[student].has_mark:
                cells.remark(student, lacks)
        self.result.count += cells.count
        self.result.warnings += cells.warnings()
        return filled


def excuse_as_in_the_lms(course: Course, marks: ClassMarks) -> list[str]:
    """Excuse the students whom the LMS's newest sheet excuses, and say so."""
    warnings = []
    for sheet in records.load_class(course).sheets.values():
        excused = Filler(course, sheet.lms, [marks], Exported(Path()), scale=False).excused()
        if new := [s for s in excused if s in marks.students and not marks.students[s].excused]:
            warnings.append(f"{marks.name}: {listed(new)} excused, as in {sheet.lms.title()}.")
        for student in new:
            marks.students[student].excused = True
    return warnings
