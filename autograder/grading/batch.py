"""Taking a class through grading, a few submissions at a time.

For each submission the graded copy is written first, then the gradebook, then the record. Only a
record lets a later run skip a submission, so a run that is killed is simply finished by the next.
"""

import contextlib
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass

from nbgrader.api import Gradebook
from sqlalchemy.exc import DBAPIError

from autograder.course.errors import CourseError
from autograder.data.job import Outcome
from autograder.data.result import Note
from autograder.grading.assignment import Assignment
from autograder.grading.attempt import Attempt
from autograder.grading.class_failures import ClassFailures
from autograder.grading.options import Summary
from autograder.grading.second_pass import Jobs
from autograder.grading.solution_check import SolutionCheck, withhold
from autograder.grading.typed_ids import identity_notes
from autograder.record.gradebook import Entry, Ledger
from autograder.record.result_files import Record, load_record, save_record, stored_students
from autograder.run.pool import Pool

_MOST_UNSAVED = 50
_SECONDS_UNSAVED = 2.0


@dataclass(frozen=True)
class _Work:
    """A submission that is under way."""

    attempt: Attempt
    jobs: Jobs[Record]
    ran: bool
    """False if its stored samples are only judged again."""


class Batch:
    """One run of the command."""

    def __init__(self, assignment: Assignment, gradebook: Gradebook, pool: Pool) -> None:
        self._assignment = assignment
        self._pool = pool
        self._ledger = Ledger(gradebook, assignment.entry)
        self._summary = Summary(warnings=assignment.warnings())
        self._running: dict[Future[Outcome], _Work] = {}
        self._unsaved: list[tuple[Entry, bool]] = []
        self._saved_at = time.monotonic()
        self._typed: dict[str, str] = {}
        self._solution: SolutionCheck | None = None
        self._failures = ClassFailures(assignment.templates)

    def run(self, progress: Callable[[int, int], None]) -> Summary:
        """Grade everyone. ``progress`` is told how many are done, and of how many."""
        summary, students = self._summary, self._enrolled(self._assignment.students())
        self._pool.prepare(self._assignment.preload)
        waiting = students[::-1]
        while waiting or self._running:
            progress(summary.ran + summary.remarked + summary.unchanged, len(students))
            # Enough are under way to keep the pool busy, and few enough to keep memory flat.
            if waiting and len(self._running) < 2 * self._pool.width + 2:
                self._begin(Attempt(self._assignment, waiting.pop()))
            else:
                for future in wait(self._running, _SECONDS_UNSAVED, FIRST_COMPLETED).done:
                    self._advance(self._running.pop(future), future)
            overdue = time.monotonic() > self._saved_at + _SECONDS_UNSAVED
            if overdue or len(self._unsaved) >= _MOST_UNSAVED:
                self._save()
        self._save()
        if self._assignment.key:
            self._check_identities(students)
        progress(len(students), len(students))
        summary.warnings += self._solution.warnings() if self._solution else []
        summary.warnings += self._failures.warnings()
        summary.notes = {
            student: notes for student, notes in sorted(summary.notes.items()) if notes
        }
        return summary

    def _enrolled(self, students: list[str]) -> list[str]:
        if self._assignment.setting("create_student", True, "Autograde"):
            return students
        known = self._ledger.students()
        message = "Not marked: not in the gradebook, and Autograde.create_student is off."
        for student in set(students) - known:
            self._summary.notes[student] = [Note("identity", message)]
        return [student for student in students if student in known]

    def _begin(self, attempt: Attempt) -> None:
        if (record := attempt.stored()) is None:
            self._solution = self._solution or SolutionCheck(self._assignment, self._pool)
            self._advance(_Work(attempt, attempt.grade(), ran=True))
        elif record.key != self._assignment.fingerprint:
            self._advance(_Work(attempt, attempt.remark(record), ran=False))
        else:
            self._summary.unchanged += 1
            self._unsaved.append((Entry(record, attempt.timestamp, ran=False), False))

    def _advance(self, work: _Work, done: Future[Outcome] | None = None) -> None:
        """Start a submission's next job, or take its record if it needs no more."""
        with self._isolated(work.attempt):
            try:
                job = next(work.jobs) if done is None else work.jobs.send(done.result())
            except StopIteration as finished:
                self._add(work.attempt, finished.value, work.ran)
            else:
                self._running[self._pool.submit(job)] = work

    def _add(self, attempt: Attempt, record: Record, ran: bool) -> None:
        self._pool.end_series(attempt.student)
        withhold(record.result, self._solution if ran else None)
        self._unsaved.append((Entry(record, attempt.timestamp, ran), True))
        self._summary.ran += ran
        self._summary.remarked += not ran

    @contextlib.contextmanager
    def _isolated(self, attempt: Attempt) -> Iterator[None]:
        """A submission that nobody foresaw is listed. A fault of the machine stops the batch."""
        try:
            yield
        except (CourseError, DBAPIError):
            raise
        except OSError as error:
            raise CourseError(f"Grading stopped at {attempt.student}: {error}.") from error
        except Exception as error:
            self._add(attempt, attempt.give_up(error), ran=True)

    def _save(self) -> None:
        if self._unsaved:
            self._summary.changes += self._ledger.enter([entry for entry, _ in self._unsaved])
        for entry, changed in self._unsaved:
            if changed:
                save_record(self._assignment.course, self._assignment.name, entry.record)
            result = entry.record.result
            self._summary.notes[result.student] = result.notes
            self._failures.add(result)
            if result.samples:
                self._typed[result.student] = result.typed_id
        self._unsaved.clear()
        self._saved_at = time.monotonic()

    def _check_identities(self, graded: list[str]) -> None:
        """These notes depend on the whole class, so they are settled last."""
        course, name = self._assignment.course, self._assignment.name
        notes = dict(self._summary.notes)
        for student in set(stored_students(course, name)) - set(graded):
            record = load_record(course, name, student)
            if record and record.result.samples and course.submitted(name, student).exists():
                self._typed[student], notes[student] = record.result.typed_id, record.result.notes
        for student, identity in identity_notes(course, name, self._typed).items():
            settled = [note for note in notes[student] if note.kind != "identity"] + identity
            if settled != notes[student] and (record := load_record(course, name, student)):
                record.result.notes = self._summary.notes[student] = settled
                save_record(course, name, record)
