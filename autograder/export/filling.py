"""Filling in the grade sheet that the instructor downloaded from the LMS."""

from dataclasses import dataclass, field
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.roster import records
from autograder.course.roster.people import identify
from autograder.course.roster.person import read_people
from autograder.course.roster.sheets import PARTICIPANT, Lms, Sheet, read_sheet
from autograder.export import lms as shapes
from autograder.export.columns import Column, grade_columns, guess_column, named_column, read_points
from autograder.record.class_marks import ClassMarks, listed, number


@dataclass
class Exported:
    """The file written, how many marks are in it, and what to know before uploading it."""

    path: Path
    count: int = 0
    columns: list[str] = field(default_factory=list)
    """The LMS's columns that were filled in."""
    warnings: list[str] = field(default_factory=list)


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

    def read(self, path: Path, encoding: str | None) -> None:
        """Use the sheet at ``path``."""
        sheet, note = read_sheet(path, encoding, [person.name for person in self.people.values()])
        if sheet.lms != self.lms:
            raise CourseError(
                f"{path.name} is not {self.lms.title()}'s grade sheet. That comes from "
                f"{shapes.SHEET_FROM[self.lms]}."
            )
        provisional = {s for s, handles in self.known.handles.items() if handles.from_download}
        found = identify(read_people(sheet, path.name), self.people, provisional)
        sheet.students = [student or "" for student in found]
        self.result.warnings += [note] if note else []
        self.own = sheet
        if self.lms != "moodle":
            self.known.sheets[self.lms] = sheet
        if len(self.classes) == 1:
            self.records[self.classes[0].name].sheet = sheet

    def remember(self) -> None:
        """Keep the sheet and the choice of columns for the next export."""
        records.save_class(self.course, self.known)
        for name, record in self.records.items():
            records.save_assignment(self.course, name, record)

    def rows(self, wanted: str | None) -> list[list[str]]:
        """The import file, with the marks in the column ``wanted`` if one is named."""
        sheet = self.own or self.known.sheets.get(self.lms)
        if sheet is None:
            receipts = {s: r for each in self.records.values() for s, r in each.receipts.items()}
            sheet = shapes.blank_sheet(self.lms, list(self.people.values()), receipts)
            if self.lms == "moodle":
                self.result.warnings.append(
                    "With no grading worksheet to fill in, this file suits only a Moodle set to "
                    "English, and marks are not scaled to its maximum. Give one with --sheet."
                )
        filled = [self._fill(sheet, m, self._column(sheet, m, wanted)) for m in self.classes]
        return shapes.lay_out(sheet, filled)

    def _column(self, sheet: Sheet, marks: ClassMarks, wanted: str | None) -> Column:
        name, lms = marks.name, self.lms.title()
        if self.lms == "moodle":
            points = read_points(sheet.cell(sheet.rows[0], "maximum"))
            return Column("", "Grade", sheet.columns["grade"], points)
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
        self.result.warnings.append(
            f"No column of {lms}'s is known for {name}, so the file calls it {title!r}.{has} "
            f"{lms} will offer to create it, unless it has one of that name. {advice}"
        )
        return shapes.new_column(self.lms, title, marks.maximum)

    def _students(self, sheet: Sheet, name: str) -> list[str]:
        """Each row's student. The id under which work came in outranks a likeness of names."""
        role = {"canvas": "lms_user_id", "moodle": "participant"}.get(self.lms, "username")
        receipts = self.records[name].receipts
        senders = {r.sender: student for student, r in receipts.items() if r.lms == self.lms}
        if self.lms == "brightspace":
            return sheet.students
        ids = [sheet.cell(row, role) for row in sheet.rows]
        if self.lms == "moodle":
            ids = [found[2] if (found := PARTICIPANT.fullmatch(text)) else "" for text in ids]
            by_sheet = dict(zip(sheet.students, ids, strict=True))
            if moved := [s for sender, s in senders.items() if by_sheet.get(s, sender) != sender]:
                raise CourseError(
                    f"The worksheet and the download give different participant numbers to "
                    f"{listed(moved)}. It may be another assignment's: download the worksheet "
                    f"of {name}, and give it with --sheet."
                )
        claimed = {senders[text] for text in ids if text in senders}
        return [
            senders.get(text, "" if student in claimed else student)
            for text, student in zip(ids, sheet.students, strict=True)
        ]

    def _fill(self, sheet: Sheet, marks: ClassMarks, column: Column) -> shapes.Filled:
        lms, warnings = self.lms.title(), self.result.warnings
        factor = 1.0
        if column.points and marks.maximum and abs(column.points - marks.maximum) > 0.005:
            factor = column.points / marks.maximum if self.scale else 1.0
            warnings.append(
                f"{marks.name} is out of {number(marks.maximum)} here and {number(column.points)} "
                f"in {lms}"
                + (", so marks were scaled. --no-scale leaves them." if self.scale else ".")
            )
        students = self._students(sheet, marks.name)
        cells, excused, capped = [], [], []
        for row, student in zip(sheet.rows, students, strict=True):
            cell = "" if column.index is None else row[column.index]
            mine = marks.students.get(student)
            if mine and mine.has_mark and cell.upper() == "EX":
                excused.append(student)
            elif mine and mine.has_mark:
                total = mine.total * factor
                if self.lms == "moodle" and column.points and total > column.points + 0.005:
                    total = column.points
                    capped.append(student)
                cell = number(total)
                self.result.count += 1
            cells.append(cell)
        absent = [s for s, mine in marks.students.items() if mine.has_mark and s not in students]
        for who, text in (
            (excused, "{} left excused (EX), though they have marks here."),
            (capped, "{} given the maximum, because Moodle ignores a grade above it."),
            (absent, f"the {lms} sheet has no row for {{}}. Give a newer one with --sheet."),
        ):
            if who:
                warnings.append(f"{marks.name}: {text.format(listed(who))}")
        return shapes.Filled(column, cells, marks.maximum)
