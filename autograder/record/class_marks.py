"""A class's marks as the gradebook has them, read in a few queries."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from nbgrader import api

from autograder.course.deadlines import find_assignment, refresh_penalties
from autograder.course.folder import Course
from autograder.course.roster.people import load_people
from autograder.course.roster.person import Person
from autograder.course.roster.records import load_class

Status = Literal["graded", "needs manual marks", "not graded", "not submitted"]
Waiver = Literal["void", "full_marks"]
Cell = tuple[str, str]
"""A notebook's name and nbgrader's id of a cell in it."""


@dataclass(frozen=True)
class Score:
    """The marks of one cell."""

    auto: float | None
    manual: float | None
    extra: float | None
    needs_a_look: bool
    waiver: Waiver | None = None
    """Set in the final marks, if the instructor has waived this part for everyone."""

    @property
    def points(self) -> float:
        """What counts, as nbgrader reckons it."""
        base = self.auto if self.manual is None else self.manual
        return 0.0 if base is None else base + (self.extra or 0)

    @property
    def unmarked(self) -> bool:
        """Whether a person has yet to give this cell any mark."""
        return self.needs_a_look and self.auto is None and self.manual is None


@dataclass
class Standing:
    """Where one student stands on one assignment."""

    person: Person
    status: Status = "not submitted"
    time: datetime | None = None
    due: datetime | None = None
    """With any extension."""
    penalty: float = 0.0
    scores: dict[Cell, Score] = field(default_factory=dict)
    comments: dict[Cell, str] = field(default_factory=dict)
    team: list[Person] = field(default_factory=list)
    """All members, if there are several. Only the final marks have this and what follows."""
    holder: str = ""
    """The teammate under whom the work is filed, if it is not this student."""
    excused: bool = False

    @property
    def has_mark(self) -> bool:
        """False for work that is missing or ungraded, which is not the same as a zero."""
        return self.status in ("graded", "needs manual marks")

    @property
    def earned(self) -> float:
        """The marks before any late penalty."""
        return sum(score.points for score in self.scores.values())

    @property
    def total(self) -> float:
        """The marks after it."""
        return max(0.0, self.earned - self.penalty)


@dataclass
class ClassMarks:
    """Every student of the course, on one assignment."""

    name: str
    due: datetime | None
    notebooks: list[str]
    worth: dict[Cell, float]
    students: dict[str, Standing]

    @property
    def maximum(self) -> float:
        """The marks that the assignment is out of."""
        return sum(self.worth.values())

    def having(self, status: Status) -> list[str]:
        """The ids of the students with ``status``, but for those who are excused."""
        counted = (mine for mine in self.students.values() if not mine.excused)
        return [mine.person.id for mine in counted if mine.status == status]

    def warnings(self) -> list[str]:
        """What makes these marks less than final."""
        found = []
        if waiting := self.having("needs manual marks"):
            found.append(
                f"{self.name}: manual marks are outstanding for {listed(waiting)}, so those "
                f"totals are not final. Enter them with `heatlab review {self.name}`."
            )
        if ungraded := self.having("not graded"):
            found.append(
                f"{self.name}: the work of {listed(ungraded)} has no marks. "
                f"`heatlab grade {self.name}` grades it, or says why it cannot."
            )
        return found


def listed(students: list[str], most: int = 8) -> str:
    """``2 students (ana, bo)``."""
    names = ", ".join(students[:most]) + (", …" if len(students) > most else "")
    return f"{len(students)} student{'s' * (len(students) != 1)} ({names})"


def number(value: float) -> str:
    """Marks to two decimals at most."""
    return f"{value + 0.0:.2f}".rstrip("0").rstrip(".")


def read_marks(course: Course, name: str) -> ClassMarks:
    """The marks for the assignment ``name``, with late penalties brought up to date."""
    with course.gradebook() as gradebook:
        refresh_penalties(course, gradebook, name)
        assignment = find_assignment(gradebook, name)
        people = load_people(gradebook, load_class(course))
        due = assignment.duedate
        marks = ClassMarks(
            name,
            due,
            [notebook.name for notebook in assignment.notebooks],
            {
                (notebook.name, cell.name): cell.max_score
                for notebook in assignment.notebooks
                for cell in (*notebook.grade_cells, *notebook.task_cells)
            },
            {student: Standing(people[student], due=due) for student in sorted(people)},
        )
        _read_rows(gradebook, assignment, marks.students)
    for student, mine in marks.students.items():
        scores = mine.scores.values()
        waiting = any(score.needs_a_look for score in scores)
        handed_in = course.submitted(name, student).is_dir()
        if scores and (
            not waiting
            or any(s.auto is not None or (s.manual is not None and not handed_in) for s in scores)
            or any(course.autograded(name, student).glob("*.ipynb"))
        ):
            mine.status = "needs manual marks" if waiting else "graded"
        elif handed_in:
            mine.status = "not graded"
    return marks


def _read_rows(
    gradebook: api.Gradebook, assignment: api.Assignment, students: dict[str, Standing]
) -> None:
    entries: dict[str, Standing] = defaultdict(lambda: Standing(Person()))
    for submission in assignment.submissions:
        mine = entries[submission.id] = students.get(submission.student_id, Standing(Person()))
        mine.time = submission.timestamp
        if mine.due and submission.extension:
            mine.due += submission.extension

    notebook, grade, comment = api.SubmittedNotebook, api.Grade, api.Comment

    def rows(table: Any, *columns: object) -> list:
        query = gradebook.db.query(notebook.assignment_id, api.Notebook.name, *columns)
        query = query.select_from(notebook).join(api.Notebook)
        if table is not notebook:
            query = query.join(table, table.notebook_id == notebook.id)
            query = query.join(api.BaseCell, api.BaseCell.id == table.cell_id)
        return query.filter(api.Notebook.assignment_id == assignment.id).all()

    for entry, _, penalty in rows(notebook, notebook.late_submission_penalty):
        entries[entry].penalty += penalty or 0
    columns = (grade.auto_score, grade.manual_score, grade.extra_credit, grade.needs_manual_grade)
    for entry, book, cell, *values in rows(grade, api.BaseCell.name, *columns):
        entries[entry].scores[book, cell] = Score(*values)
    for entry, book, cell, text in rows(comment, api.BaseCell.name, comment.manual_comment):
        if text and text.strip():
            entries[entry].comments[book, cell] = text.strip()
