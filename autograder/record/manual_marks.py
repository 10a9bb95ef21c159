"""Reading and writing a person's marks in nbgrader's gradebook, as its formgrader does."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from nbgrader import api
from sqlalchemy import Select, select, text, update
from sqlalchemy.exc import DBAPIError

from autograder.course.deadlines import find_assignment, refresh_penalties_of
from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.roster.people import load_people
from autograder.course.roster.person import Person
from autograder.course.roster.records import load_class
from autograder.data.rubric import Manual
from autograder.record.class_marks import Cell, Score


@dataclass
class Row:
    """One student's grade for one cell, with the comment that goes with it."""

    grade_id: str
    submission_id: str
    score: Score
    comment_id: str | None
    comment: str

    @property
    def manual(self) -> Manual:
        """The fields that a marker writes."""
        return Manual(self.score.manual, self.comment, self.score.needs_a_look)


class ManualMarks:
    """One assignment, on a connection that stays open."""

    def __init__(self, course: Course, name: str, comment_cells: Mapping[Cell, Cell]) -> None:
        self._course, self._comment_cells = course, comment_cells
        self._gradebook = course.gradebook()
        self._assignment = find_assignment(self._gradebook, name).id
        self._db = self._gradebook.db
        self._db.remove()
        self._connection = self._gradebook.engine.connect()
        self._db.configure(bind=self._connection)
        self._version: object = None

    def close(self) -> None:
        """Let go of the gradebook."""
        self._db.remove()
        self._connection.close()
        self._gradebook.close()

    def changed_elsewhere(self) -> bool:
        """Whether another program may have written since the last call. Only SQLite can tell."""
        if self._connection.dialect.name != "sqlite":
            return True
        with self._transaction():
            before, self._version = self._version, self._db.scalar(text("PRAGMA data_version"))
        return before != self._version

    def people(self) -> dict[str, Person]:
        """Every student of the course, by id."""
        with self._transaction():
            return load_people(self._gradebook, load_class(self._course))

    def read(self) -> dict[Cell, dict[str, Row]]:
        """Every grade, by cell and student."""
        grade, rows = api.Grade, dict[Cell, dict[str, Row]]()
        scores = (
            grade.auto_score,
            grade.manual_score,
            grade.extra_credit,
            grade.needs_manual_grade,
        )
        with self._transaction():
            query = self._select(api.Comment, api.Comment.manual_comment)
            comments = {
                ((notebook, cell), student): (row, (words or "").strip())
                for notebook, cell, student, _, row, words in self._db.execute(query)
            }
            found = self._db.execute(self._select(grade, *scores)).all()
        for notebook, name, student, submission, row, *values in found:
            cell = (notebook, name)
            comment = comments.get((self._comment_cells.get(cell, cell), student), (None, ""))
            rows.setdefault(cell, {})[student] = Row(row, submission, Score(*values), *comment)
        return rows

    def write(self, changes: list[tuple[Row, Manual]]) -> None:
        """Enter all of ``changes``, with the late penalties that follow from them, or none."""
        grades = [
            {"id": row.grade_id, "manual_score": new.score, "needs_manual_grade": new.needs_a_look}
            for row, new in changes
        ]
        comments = [
            {"id": row.comment_id, "manual_comment": new.comment or None}
            for row, new in changes
            if row.comment_id and new.comment != row.comment
        ]
        with self._transaction():
            for table, values in ((api.Grade, grades), (api.Comment, comments)):
                if values:
                    self._db.execute(update(table), values)
            late = self._late([row.submission_id for row, _ in changes])
            refresh_penalties_of(self._course, self._gradebook, late)

    def _late(self, ids: list[str]) -> list[api.SubmittedAssignment]:
        table = api.SubmittedAssignment
        query = select(table).join(api.Assignment).where(table.timestamp > api.Assignment.duedate)
        return list(self._db.scalars(query.where(table.id.in_(ids))))

    def _select(self, table: type[api.Grade | api.Comment], *columns: Any) -> Select:
        notebook, submission = api.SubmittedNotebook, api.SubmittedAssignment
        names = (api.Notebook.name, api.BaseCell.name, submission.student_id, submission.id)
        return (
            select(*names, table.id, *columns)
            .select_from(table)
            .join(api.BaseCell, api.BaseCell.id == table.cell_id)
            .join(notebook, notebook.id == table.notebook_id)
            .join(api.Notebook, api.Notebook.id == notebook.notebook_id)
            .join(submission, submission.id == notebook.assignment_id)
            .where(submission.assignment_id == self._assignment)
        )

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[None]:
        try:
            yield
            self._db.commit()
        except DBAPIError as error:
            raise CourseError(f"The gradebook cannot be used: {error.orig}.") from error
        finally:
            self._db.rollback()
