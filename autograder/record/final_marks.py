"""The marks that count: the gradebook's, with voided parts, teams and excusals applied.

These are worked out on reading and never written, so each can be undone, and a team has one
submission in the gradebook for a person to mark.
"""

from dataclasses import dataclass, replace

from autograder.course.dates import load_dates
from autograder.course.deadlines import late_policy
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.roster.records import load_assignment
from autograder.course.settings import FILE_NAME, assignment_settings
from autograder.record.class_marks import Cell, ClassMarks, Score, Waiver, read_marks


@dataclass(frozen=True)
class Adjustments:
    """What the instructor has decided for one assignment, and the gradebook cannot hold."""

    waived: dict[Cell, Waiver]
    teams: dict[str, list[str]]
    """The members of each team of several, by the one under whom its work is filed."""
    excused: set[str]

    def authors(self, student: str) -> list[str]:
        """Those who get the marks for the work that is filed under ``student``."""
        return self.teams.get(student, [student])

    def counts(self, cell: Cell, student: str) -> bool:
        """Whether anybody's total depends on that work's mark for ``cell``."""
        return cell not in self.waived and not self.excused.issuperset(self.authors(student))


def read_adjustments(course: Course, marks: ClassMarks) -> Adjustments:
    """Those for the assignment of ``marks``."""
    teams = load_assignment(course, marks.name).teams.values()
    return Adjustments(
        _waived(course, marks),
        {t.holder: t.members for t in teams if t.holder in t.members and len(t.members) > 1},
        set(load_dates(course, marks.name).excused),
    )


def final_marks(course: Course, name: str) -> ClassMarks:
    """What each student gets for the assignment ``name``."""
    marks = read_marks(course, name)
    students, adjustments = marks.students, read_adjustments(course, marks)
    holders = [students[student] for student in adjustments.teams if student in students]
    for held in holders:
        members = [students[s] for s in adjustments.authors(held.person.id) if s in students]
        held.team = [member.person for member in members]
        held.due = max((member.due for member in members if member.due), default=None)
    if adjustments.waived:
        _waive(course, marks, adjustments.waived)
    for held in holders:
        for person in held.team:
            if person is not held.person:
                students[person.id] = replace(held, person=person, holder=held.person.id)
    for student in adjustments.excused & students.keys():
        students[student].excused = True
    return marks


def _waived(course: Course, marks: ClassMarks) -> dict[Cell, Waiver]:
    settings, found = assignment_settings(course.root, marks.name), dict[Cell, Waiver]()
    where = f"{FILE_NAME}, [assignments.{marks.name}]"
    wanted: dict[Waiver, tuple[str, ...]] = {
        "void": settings.void,
        "full_marks": settings.full_marks,
    }
    for waiver, parts in wanted.items():
        for part in parts:
            cells = [cell for cell in marks.worth if part in (cell[1], "/".join(cell))]
            cells = cells or [c for c in marks.worth if c[1] in (f"test-{part}", f"answer-{part}")]
            if len(cells) != 1:
                names = ("/".join(c) if marks.notebooks[1:] else _part(c[1]) for c in marks.worth)
                raise CourseError(
                    f"{where}: {waiver} has {part!r}, which names no one part. "
                    f"The parts are {', '.join(names)}."
                )
            if found.setdefault(cells[0], waiver) != waiver:
                raise CourseError(f"{where}: {part} is under both void and full_marks. Keep one.")
    return found


def _part(cell: str) -> str:
    return cell.removeprefix("test-").removeprefix("answer-")


def _waive(course: Course, marks: ClassMarks, waived: dict[Cell, Waiver]) -> None:
    marks.worth |= {cell: 0.0 for cell, waiver in waived.items() if waiver == "void"}
    policy = late_policy(course)
    for student, mine in marks.students.items():
        if not mine.has_mark:
            continue
        before = mine.earned
        for cell, waiver in waived.items():
            extra = mine.scores[cell].extra if cell in mine.scores and waiver != "void" else None
            mine.scores[cell] = Score(marks.worth[cell], None, extra, False, waiver)
        if not any(score.needs_a_look for score in mine.scores.values()):
            mine.status = "graded"
        if policy and mine.time and mine.due:
            late = (mine.time - mine.due).total_seconds()
            mine.penalty = policy.late_submission_penalty(student, mine.earned, late) or 0.0
        elif before:  # another plugin's penalty keeps its share
            mine.penalty = round(mine.penalty * mine.earned / before, 2)
