"""One submission on its way: from its files to a job, and from the job's outcome to a record."""

from datetime import datetime

from nbgrader.utils import parse_utc

from autograder.course.limits import MEGABYTE
from autograder.data.cells import Mended, Part
from autograder.data.job import Job, Outcome, Program, Step
from autograder.data.result import Note, Result
from autograder.grading import scoring, second_pass
from autograder.grading.assignment import Assignment, digest
from autograder.grading.refusals import refusal_notes
from autograder.grading.second_pass import Jobs
from autograder.record import graded_copy
from autograder.record.inert import inert_name
from autograder.record.result_files import Record, load_record
from autograder.repair.folder import read_folder
from autograder.repair.submission import Submission, sort_out
from autograder.run.libraries import libraries_in

_TIMESTAMP = "timestamp.txt"


class Attempt:
    """What one student has in submitted/."""

    def __init__(self, assignment: Assignment, student: str) -> None:
        self.student = student
        self._assignment = assignment
        self._copies = assignment.course.autograded(assignment.name, student)
        folder = assignment.course.submitted(assignment.name, student)
        room = assignment.limits.disk_mb * MEGABYTE
        self._files, left_out = read_folder(folder, assignment.ignore, room)
        self._notes = [Note("repair", message) for message in left_out[:20]]
        self.inputs = digest(assignment.digest, self._files, left_out)
        self._submission = Submission()
        self.timestamp = self._read_timestamp()

    def stored(self) -> Record | None:
        """The last record, if running the submission again would only repeat it."""
        assignment = self._assignment
        record = load_record(assignment.course, assignment.name, self.student)
        if record is None or assignment.options.force or record.inputs != self.inputs:
            return None
        if record.limits not in ("", digest(assignment.limits)):
            return None
        return record if graded_copy.copies_are_intact(self._copies, record.copies) else None

    def grade(self) -> Jobs[Record]:
        """Run the submission and mark it."""
        job = self.job()
        return (yield from self._finish(job, (yield job)))

    def remark(self, record: Record) -> Jobs[Record]:
        """Judge the stored samples with today's key."""
        job = self.job()
        yield from second_pass.judge(self._assignment, record, self._submission.notebooks, job)
        for name in record.copies:
            marks, mode = record.result.marks, self._assignment.mode
            record.copies[name] = graded_copy.update_marks(self._copies, name, marks, mode)
        return record

    def job(self) -> Job:
        """What must be run."""
        assignment = self._assignment
        self._submission = sort_out(self._files, assignment.templates, lambda: assignment.rivals)
        programs = [self._program(mended) for mended in self._submission.notebooks]
        code = "\n".join(step.source for program in programs for step in program.steps)
        notebooks = {f"{n}.ipynb": self._files[file] for n, file in self._submission.chosen.items()}
        return Job(
            programs,
            # The instructor's files come first, so that they win any clash of names.
            assignment.files | self._files | notebooks | assignment.files,
            assignment.limits,
            sorted(assignment.preload | libraries_in(code)),
            assignment.hidden,
            assignment.options.sandbox,
            assignment.links,
        )

    def _finish(self, job: Job, outcome: Outcome) -> Jobs[Record]:
        """Mark ``outcome``, and write the graded copy."""
        assignment, submission = self._assignment, self._submission
        result = Result(self.student, notes=[*self._notes, *submission.notes])
        record = Record(result, self.inputs, missing=submission.missing)
        copies, ran = {}, []
        for mended, in_order in zip(submission.notebooks, outcome.replies, strict=True):
            replies = dict(zip(_running(mended), in_order, strict=True))
            ran.append((mended, replies))
            scoring.score_notebook(record, mended, replies, assignment.requests)
            copies[mended.template.name] = graded_copy.build_copy(
                mended, replies, assignment.requests, assignment.most_lines
            )
        if any(note.kind in ("timeout", "crash", "limit") for note in result.notes):
            record.limits = digest(assignment.limits)
        yield from second_pass.judge(assignment, record, submission.notebooks, job)
        for mended, replies in ran:
            result.notes += refusal_notes(result, mended, replies, assignment.working_folder)
        for copy in copies.values():
            graded_copy.show_marks(copy, result.marks)
        record.copies = graded_copy.write_copies(
            self._copies, copies, self._kept(outcome), assignment.mode, assignment.shared
        )
        return record

    def give_up(self, error: Exception) -> Record:
        """A record with no marks, which the next run will not skip."""
        message = f"Not marked: heatlab failed on this submission with {error!r:.300}."
        return Record(Result(self.student, notes=[Note("unreadable", message)]))

    def _kept(self, outcome: Outcome) -> dict[str, bytes]:
        """The files beside the graded copy, which its Markdown may show."""
        ours = self._assignment.files
        written = {name: data for name, data in outcome.files.items() if name != _TIMESTAMP}
        theirs = {
            inert_name(name): data
            for name, data in (self._files | written).items()
            if not (name in ours or name.endswith(".ipynb") or "__pycache__/" in name)
        }
        return ours | theirs | ours

    def _program(self, mended: Mended) -> Program:
        steps = [self._step(part) for part in _running(mended)]
        # Each student has random numbers of their own, and the same ones in every run.
        seed = int(digest(self.student, steps)[:16], 16)
        return Program(steps, self._assignment.checkers[mended.template.name], seed)

    def _step(self, part: Part) -> Step:
        if part.slot is None or not part.slot.is_test:
            source = second_pass.code_to_run(part, self._assignment.key)
            if source != part.source:
                message = "A leftover `raise NotImplementedError()` above the work was passed over."
                self._notes.append(
                    Note("repair", message, cell=part.slot.grade_id if part.slot else "")
                )
            return Step("given" if part.trusted else "student", source)
        return self._assignment.test_step(part.slot)

    def _read_timestamp(self) -> datetime | None:
        text = self._files.get(_TIMESTAMP, b"").decode("utf-8-sig", errors="replace").strip()
        try:
            return parse_utc(text[:100]) if text else None
        except (ValueError, OverflowError, TypeError):
            del self._files[_TIMESTAMP]
            message = f"{_TIMESTAMP} holds no date, so the submission does not count as late."
            self._notes.append(Note("repair", message))
            return None


def _running(mended: Mended) -> list[Part]:
    return [part for part in mended.parts if part.runs]
