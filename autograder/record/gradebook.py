"""Writing automatic scores to nbgrader's gradebook, many submissions to a transaction.

Manual scores, manual comments, extra credit, flags and extensions are never written.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from nbgrader import api
from sqlalchemy import insert, select, update

from autograder.data.result import Change
from autograder.record.result_files import Record


@dataclass
class Entry:
    """One submission, to be entered."""

    record: Record
    timestamp: datetime | None
    ran: bool
    """As in nbgrader, running a submission again puts its manual scores up for review."""


class Ledger:
    """One assignment in the gradebook."""

    def __init__(self, gradebook: api.Gradebook, assignment: api.Assignment) -> None:
        self._db = gradebook.db
        self._assignment = assignment.id
        self._notebooks = {notebook.name: notebook.id for notebook in assignment.notebooks}
        self._graded = {
            notebook.name: [(c.id, c.name, False) for c in notebook.grade_cells]
            + [(c.id, c.name, True) for c in notebook.task_cells]
            for notebook in assignment.notebooks
        }
        self._commented = {
            notebook.name: [(c.id, c.name) for c in notebook.solution_cells + notebook.task_cells]
            for notebook in assignment.notebooks
        }
        self._new: dict[Any, list[dict[str, Any]]] = {}
        self._changed: dict[Any, list[dict[str, Any]]] = {}
        self._moved: list[Change] = []

    def students(self) -> set[str]:
        """The ids of all students."""
        return set(self._db.scalars(select(api.Student.id)))

    def enter(self, entries: list[Entry]) -> list[Change]:
        """Make the gradebook agree with ``entries``: all of them, or on an error none."""
        self._new, self._changed, self._moved = {}, {}, []
        try:
            notebooks = self._submitted_notebooks(entries)
            ids = list(notebooks.values())
            grades = self._rows(api.Grade, ids, "auto_score", "manual_score", "needs_manual_grade")
            comments = self._rows(api.Comment, ids, "auto_comment")
            for entry in entries:
                for name in self._notebooks:
                    notebook = notebooks[entry.record.result.student, name]
                    self._enter_scores(entry, name, notebook, grades)
                    self._enter_comments(entry, name, notebook, comments)
            for table, rows in self._new.items():  # parents were added before their children
                self._db.execute(insert(table.__table__), rows)
            for table, rows in self._changed.items():
                self._db.execute(update(table), rows)
            self._db.commit()
        except BaseException:
            self._db.rollback()
            raise
        return self._moved

    def _submitted_notebooks(self, entries: list[Entry]) -> dict[tuple[str, str], str]:
        students = [entry.record.result.student for entry in entries]
        known = set(self._db.scalars(select(api.Student.id).where(api.Student.id.in_(students))))
        for student in sorted(set(students) - known):
            self._add(api.Student, id=student)
        table, child = api.SubmittedAssignment, api.SubmittedNotebook
        query = select(table.student_id, table.id, table.timestamp).where(
            table.assignment_id == self._assignment, table.student_id.in_(students)
        )
        existing = {row.student_id: row for row in self._db.execute(query)}
        submissions = {}
        for student, entry in zip(students, entries, strict=True):
            if (row := existing.get(student)) is None:
                owner = {"assignment_id": self._assignment, "student_id": student}
                submissions[student] = self._add(table, **owner, timestamp=entry.timestamp)
                continue
            submissions[student] = row.id
            if entry.timestamp not in (None, row.timestamp):
                self._change(table, id=row.id, timestamp=entry.timestamp)
        query = select(child.assignment_id, child.notebook_id, child.id).where(
            child.assignment_id.in_(submissions.values())
        )
        present = {(row.assignment_id, row.notebook_id): row.id for row in self._db.execute(query)}
        return {
            (student, name): present.get((submission, notebook))
            or self._add(child, assignment_id=submission, notebook_id=notebook)
            for student, submission in submissions.items()
            for name, notebook in self._notebooks.items()
        }

    def _enter_scores(self, entry: Entry, name: str, notebook: str, rows: dict[Any, Any]) -> None:
        missing = name in entry.record.missing
        scores = entry.record.result.scores.get(name, {})
        for cell, grade_id, is_task in self._graded[name]:
            score = 0.0 if missing else scores.get(grade_id)
            row = rows.get((notebook, cell))
            manual = row is not None and row.manual_score is not None
            review = not missing and (manual or score is None)
            values = {"auto_score": score, "needs_manual_grade": review}
            if row is None:
                self._add(api.Grade, notebook_id=notebook, cell_id=cell, **values)
            elif row.auto_score != score or (entry.ran and not is_task):
                self._change(api.Grade, id=row.id, **values)
                if row.auto_score not in (None, score):
                    where = f"{name} {grade_id}" if len(self._notebooks) > 1 else grade_id
                    student = entry.record.result.student
                    self._moved.append(Change(student, where, row.auto_score, score, manual))

    def _enter_comments(self, entry: Entry, name: str, notebook: str, rows: dict[Any, Any]) -> None:
        blank = entry.record.blank.get(name, ())
        for cell, grade_id in self._commented[name]:
            comment = "No response." if grade_id in blank else None
            if (row := rows.get((notebook, cell))) is None:
                self._add(api.Comment, notebook_id=notebook, cell_id=cell, auto_comment=comment)
            elif row.auto_comment != comment:
                self._change(api.Comment, id=row.id, auto_comment=comment)

    def _rows(self, table: Any, notebooks: list[str], *names: str) -> dict[Any, Any]:
        columns = [getattr(table, name) for name in ("id", "notebook_id", "cell_id", *names)]
        rows = self._db.execute(select(*columns).where(table.notebook_id.in_(notebooks)))
        return {(row.notebook_id, row.cell_id): row for row in rows}

    def _add(self, table: Any, **values: Any) -> str:
        row = {"id": api.new_uuid(), **values}
        self._new.setdefault(table, []).append(row)
        return row["id"]

    def _change(self, table: Any, **values: Any) -> None:
        self._changed.setdefault(table, []).append(values)
