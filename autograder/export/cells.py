"""Deciding what each student's cell of an LMS's grade column is to become, if anything."""

from collections import defaultdict

from autograder.course.errors import CourseError
from autograder.course.roster.sheets import Lms
from autograder.export.columns import Column, read_points
from autograder.record.class_marks import ClassMarks, Standing, listed, number

_WAITING = ("needs grading", "in progress")


def is_excused(cell: str) -> bool:
    """Whether the LMS's cell says so."""
    return cell.casefold() in ("ex", "excused", "exempt")


class Cells:
    """The new cells of one column. ``sent`` is brought up to date as they are decided."""

    def __init__(
        self, lms: Lms, marks: ClassMarks, column: Column, sent: dict[str, list[str]], scale: bool
    ) -> None:
        self._lms, self._marks, self._sent = lms, marks, sent
        self._title, self._limit = lms.title(), column.points if lms == "moodle" else None
        self._general: list[str] = []
        self._remarks: dict[str, list[str]] = defaultdict(list)
        self._factor = self._scaling(column, scale)
        self.count = 0

    def decide(self, student: str, cell: str, locked: bool = False) -> str | None:
        """What to put in place of ``cell``. None leaves the LMS as it is."""
        if (mine := self._marks.students.get(student)) is None:
            return None
        if is_excused(cell):
            if mine.has_mark and not mine.excused:
                self.remark(student, f"{{}} left excused ({cell}), though they have marks here.")
            return None
        if mine.excused:
            if self._lms == "canvas":
                return "EX"
            self.remark(student, f"{{}} left out as excused. Excuse them in {self._title} too.")
            return None
        if not mine.has_mark:
            if cell.casefold() in _WAITING and mine.status == "not submitted":
                self.remark(student, f"{self._title} has work from {{}} that was not collected.")
            return None
        if locked:
            self.remark(student, "Moodle has locked the grades of {}, and will skip them.")
        return self._replace(student, mine, cell)

    def remark(self, student: str, text: str) -> None:
        """Add ``student`` to those of whom ``text`` is said."""
        self._remarks[text].append(student)

    def warnings(self) -> list[str]:
        """All that the instructor should know before uploading."""
        said = [text.replace("{}", listed(who, 30)) for text, who in self._remarks.items()]
        return self._general + [f"{self._marks.name}: {text}" for text in said]

    def _replace(self, student: str, mine: Standing, cell: str) -> str | None:
        total = mine.total * self._factor
        if self._limit and total > self._limit + 0.005:
            total = self._limit
            self.remark(student, "{} given the maximum, because Moodle ignores a grade above it.")
        new, known = number(total), self._sent.get(student, [])
        old = cell if (points := read_points(cell)) is None else number(points)
        if old not in ("", "-", new, *known) and old.casefold() not in _WAITING:
            if known[-1:] == [new]:
                self.remark(
                    f"{student}: {old} there and {new} here",
                    f"{{}} left out: the grade was changed in {self._title} after the last export.",
                )
                return None
            self.remark(
                f"{student}: {old} becomes {new}",
                f"the file replaces the grade in {self._title} of {{}}.",
            )
            known = [*known, old]
        self._sent[student] = [*(grade for grade in known if grade != new), new]
        self.count += 1
        return new

    def _scaling(self, column: Column, scale: bool) -> float:
        name, ours, theirs = self._marks.name, self._marks.maximum, column.points
        if column.unread and scale:
            raise CourseError(
                f"The maximum of {column.title} in the {self._title} sheet is {column.unread!r}, "
                "which is no number of points. Grade it in points there and download the sheet "
                "again, or give --no-scale to export the marks as they are."
            )
        if column.shown_as:
            self._general.append(
                f"{self._title} shows {column.title} as {column.shown_as}, and the file has "
                "points. Set the column's primary display to Score before you upload."
            )
        if theirs is None and column.index is not None:
            self._general.append(
                f"No maximum in {self._title} is known for {name}, so the marks are out of "
                f"{number(ours)}, as here."
            )
        if theirs is None or not ours or abs(theirs - ours) <= 0.005:
            return 1
        scaled = scale and theirs > 0
        self._general.append(
            f"{name} is out of {number(ours)} here and {number(theirs)} in {self._title}"
            + (", so marks were scaled. --no-scale leaves them." if scaled else ".")
        )
        return theirs / ours if scaled else 1
