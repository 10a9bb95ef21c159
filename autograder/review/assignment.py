"""An assignment that is being marked: kept in step with its files, and saved to them."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.course.roster.person import Person
from autograder.data.result import Result
from autograder.data.rubric import Decision, Manual, Rubric
from autograder.display.outline import read_outline
from autograder.display.student_work import StudentWork, read_student_work
from autograder.keys.key import load_key
from autograder.record.class_marks import Cell, Standing, read_marks
from autograder.record.final_marks import read_adjustments
from autograder.record.manual_marks import ManualMarks, Row
from autograder.record.result_files import load_record, record_path
from autograder.record.review_log import Change, Edit, ReviewLog
from autograder.review.answers import Answer, Summary, summarise
from autograder.review.pile import Pile
from autograder.review.questions import read_questions

Marking = tuple[Answer, Manual, Decision | None]
"""An answer, and the marks that it is to have."""


@dataclass
class _Submission:
    files: list[Path]
    stamp: object = None
    summaries: dict[Cell, Summary] | None = None
    """None while there is no graded copy."""


class Assignment:
    """Every question's answers. Use them inside ``current()``."""

    def __init__(self, course: Course, name: str) -> None:
        self.course, self.name = course, name
        self._marks = read_marks(course, name)
        self.outline, self.key = read_outline(course, self._marks), load_key(course, name)
        questions = read_questions(course, self._marks, self.outline, self.key)
        self.piles = [Pile(question) for question in questions]
        self.adjustments = read_adjustments(course, self._marks)
        self._people: dict[str, Person] = {}
        self._log = ReviewLog(course, name)
        self._rows: dict[Cell, dict[str, Row]] = {}
        self._submissions: dict[str, _Submission] = {}
        self._is_behind = True
        commented = {q.cell: q.comment_cell for q in questions if q.comment_cell}
        self._gradebook = ManualMarks(course, name, commented)
        try:
            with self.current():
                if not any(pile.answers for pile in self.piles):
                    raise CourseError(
                        f"Nobody's work on {name} is graded yet. Run `heatlab grade {name}` first."
                    )
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Let go of the gradebook."""
        self._gradebook.close()

    @property
    def ungraded(self) -> int:
        """How many students' work cannot be shown, because it has no graded copy."""
        known = self._submissions
        return sum(
            student not in known or known[student].summaries is None
            for student in self._marks.having("not graded")
            if not self.adjustments.excused.issuperset(self.adjustments.authors(student))
        )

    def authors(self, answer: Answer) -> list[Person]:
        """The student who gave ``answer``, or all of their team."""
        return [self._people.get(s) or Person(s) for s in self.adjustments.authors(answer.student)]

    @contextlib.contextmanager
    def current(self) -> Iterator[None]:
        """Hold other markers off, with all that they and other programs have changed taken in."""
        with self._log.held():
            self._is_behind |= self._log.catch_up()
            self._is_behind |= self._gradebook.changed_elsewhere()
            if self._is_behind or self._log.unconfirmed:
                self.reload()
            yield

    def reload(self) -> None:
        """Read the gradebook and the adjustments again, and the graded copies that have changed."""
        self._is_behind = True
        self._rows = self._gradebook.read()
        if change := self._log.unconfirmed:
            self._finish(change)
        students = {student for rows in self._rows.values() for student in rows}
        self.adjustments = read_adjustments(self.course, self._marks)
        if students.union(*self.adjustments.teams.values()) - self._people.keys():
            self._people = self._gradebook.people()
        for student in students:
            if self._is_outdated(student):
                self._summarise(student)
        for pile in self.piles:
            cell = pile.question.cell
            pile.rubric = self._log.rubrics.get(cell, pile.question.rubric)
            answers = (self._answer(cell, student) for student in self._rows.get(cell, ()))
            pile.fill([answer for answer in answers if answer])
        for pile in self.piles:
            self._keep_unchanged(pile)
        self._is_behind = False

    def check(self, answers: Sequence[Answer]) -> None:
        """Reload if the graded copy of any of ``answers`` is not the one that was read."""
        if any(self._is_outdated(answer.student) for answer in answers):
            self.reload()

    def read(self, student: str) -> tuple[StudentWork, Result | None]:
        """All of a student's work, from the graded copy."""
        scores = {cell: rows[student].score for cell, rows in self._rows.items() if student in rows}
        marks = replace(self._marks, students={student: Standing(Person(student), scores=scores)})
        record = load_record(self.course, self.name, student)
        result = record.result if record else None
        return read_student_work(self.course, marks, self.outline, student, result), result

    def save(self, pile: Pile, markings: Sequence[Marking], rubric: Rubric | None = None) -> None:
        """Store new marks, and a new rubric if one is given. On an error nothing is stored."""
        question = pile.question
        if rubric is None and question.cell not in self._log.rubrics:
            uses_it = any(made and made.ticks is not None for _, _, made in markings)
            rubric = pile.rubric if uses_it else None
        edits = tuple(Edit(old.student, old.row.manual, new, made) for old, new, made in markings)
        was_behind, self._is_behind = self._is_behind, True
        with self._log.recording(Change(question.cell, rubric, edits)):
            self._gradebook.write([(old.row, new) for old, new, _ in markings])
        pile.rubric = rubric or pile.rubric
        for old, new, _ in markings:
            score = replace(old.row.score, manual=new.score, needs_a_look=new.needs_a_look)
            self._rows[question.cell][old.student] = replace(old.row, score=score)
            for other in self.piles:  # the tests of one answer share its comment
                rows = self._rows.get(other.question.cell, {})
                row = rows.get(old.student)
                if row and (other is pile or (row.comment_id or "") == old.row.comment_id):
                    rows[old.student] = replace(row, comment=new.comment)
                    if answer := self._answer(other.question.cell, old.student):
                        other.put(answer)
        self._is_behind = was_behind

    def _finish(self, change: Change) -> None:
        """Enter a change that a killed process had logged, where nothing was entered since."""
        rows = self._rows.get(change.cell, {})
        edits = [edit for edit in change.edits if edit.student in rows]
        self._gradebook.write(
            [(rows[e.student], e.after) for e in edits if rows[e.student].manual == e.before]
        )
        self._log.confirm()
        self._rows = self._gradebook.read()

    def _keep_unchanged(self, pile: Pile) -> None:
        """Grading again puts every manual mark up for review. Most answers are as they were."""
        kept: list[Marking] = [
            (answer, replace(answer.row.manual, needs_a_look=False), answer.decision)
            for answer in pile.answers.values()
            if answer.row.score.needs_a_look and not answer.has_changed
            if answer.decision and answer.decision.points is not None
        ]
        if kept:
            self.save(pile, kept)

    def _answer(self, cell: Cell, student: str) -> Answer | None:
        if (summaries := self._submissions[student].summaries) is None:
            return None
        row = self._rows[cell][student]
        made = self._log.decision(cell, student, row.score)
        return Answer(student, summaries[cell], row, made, self.adjustments.counts(cell, student))

    def _is_outdated(self, student: str) -> bool:
        known = self._submissions.get(student)
        return known is None or known.stamp != self._stamp(student, known.files)

    def _stamp(self, student: str, files: list[Path]) -> object:
        automatic = [rows[student].score.auto for rows in self._rows.values() if student in rows]
        return automatic, [_modified(file) for file in files]

    def _summarise(self, student: str) -> None:
        folder = self.course.autograded(self.name, student)
        copies = [folder / f"{notebook}.ipynb" for notebook in self._marks.notebooks]
        submission = _Submission([*copies, record_path(self.course, self.name, student)])
        submission.stamp = self._stamp(student, submission.files)
        if any(copy.is_file() for copy in copies):
            work, result = self.read(student)
            submission.summaries = {
                q.cell: summarise(q, student, work, result)
                for q in (pile.question for pile in self.piles)
            }
        self._submissions[student] = submission


def keep_unchanged_marks(course: Course, name: str) -> None:
    """After grading again, take off the list the marks whose answers are as they were."""
    Assignment(course, name).close()


def _modified(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
