"""One student's answer to one question, and whether it still needs a person."""

from dataclasses import dataclass
from functools import cached_property

from autograder.data.mark import Fault
from autograder.data.result import Result
from autograder.data.rubric import Decision
from autograder.display.digests import digest, seen_digest, typed_digest
from autograder.display.outputs import CUT_SHORT
from autograder.display.student_work import Part, StudentWork, Work
from autograder.record.manual_marks import Row
from autograder.review.questions import Question

_NOT_BLANK = "It was given 0 as a blank, but the student wrote something near the answer's cell."


@dataclass(frozen=True)
class Summary:
    """What is kept in memory of an answer. The rest is read when it is shown."""

    seen: str
    """A digest of the answer, the student's numbers and the automatic mark."""
    twin: str
    """The same for identical answers, and for no others."""
    text: str
    is_blank: bool
    doubts: tuple[str, ...]
    slip: str
    """The name of the slip or the listed mistake, if one was found."""
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Answer:
    """An answer with its marks as they stand."""

    student: str
    summary: Summary
    row: Row
    decision: Decision | None
    counts: bool
    """False if the part is waived for everyone, or the student is excused."""

    @property
    def handle(self) -> str:
        """What the page calls it. It does not give the student away."""
        return self.row.grade_id

    @property
    def seen(self) -> str:
        """A digest of all that a marker goes by."""
        return self.summary.seen

    @property
    def has_changed(self) -> bool:
        """Whether the answer or its automatic mark is not the one that was decided on."""
        return self.decision is not None and self.decision.answer != self.seen

    @cached_property
    def is_waiting(self) -> bool:
        """Whether a person has yet to look at it."""
        if not self.counts:
            return False
        if self.row.score.needs_a_look:
            return True
        if self.row.score.manual is not None:
            return self.has_changed
        return bool(self.summary.doubts) and (self.decision is None or self.has_changed)

    @property
    def ticks(self) -> tuple[str, ...] | None:
        """The rubric items that apply; None if the rubric was not used."""
        return self.decision.ticks if self.decision else None

    @cached_property
    def marking(self) -> tuple[object, ...]:
        """Equal for answers that are marked in the same way."""
        return self.row.manual, self.row.score.auto, self.ticks, self.is_waiting, self.counts

    @cached_property
    def version(self) -> str:
        """Changes with anything that a marker should see before they write."""
        return digest(self.seen, self.row.manual, self.decision, self.counts)


def works_for(question: Question, whole: StudentWork) -> list[Work]:
    """What answers ``question``: for a task everything, and else its own cells."""
    if question.is_task:
        return [*(part.work for part in whole.parts.values()), whole.rest]
    return [whole.parts[question.cell].work, whole.parts[question.cell].below]


def summarise(
    question: Question, student: str, whole: StudentWork, result: Result | None
) -> Summary:
    """The summary of what ``student`` did for ``question``."""
    part, works = whole.parts[question.cell], works_for(question, whole)
    prose = [piece for work in works for piece in work.prose]
    words = [" ".join(piece.split()) for piece in prose if isinstance(piece, str)]
    pictures = [piece.url for piece in prose if not isinstance(piece, str)]
    code = [text for work in works for text in work.code]
    is_blank = not (prose or code)
    is_whole = all(pictures) and not any(text.endswith(CUT_SHORT) for text in (*words, *code))
    is_read = not is_blank or any(work.untouched for work in works)
    twin = digest(student)
    if question.by_hand and not question.is_task and is_whole and is_read:
        shown = [(work.printed, work.errors, work.plots) for work in works if code]
        twin = digest(typed_digest(works), shown)

    doubts = [part.mark.doubt] if part.mark and part.mark.doubt else []
    doubts += [
        note.message
        for note in (result.notes if result else ())
        if note.kind in ("score", "sandbox") and (note.notebook, note.cell) == question.cell
    ]
    if question.by_hand and part.score.auto == 0 and part.work.untouched and _strays(part):
        doubts.append(_NOT_BLANK)
    slip = (part.mark.slip or part.mark.misconception) if part.mark else ""
    faults = part.mark.faults if part.mark else ()
    return Summary(
        seen=seen_digest(works, whole.typed_id, part.score.auto),
        twin=twin,
        text="\n".join([fault.line for fault in faults] or [*words, *code]),
        is_blank=is_blank and is_read and not question.is_task,
        doubts=tuple(doubts),
        slip=slip,
        faults=faults,
    )


def _strays(part: Part) -> bool:
    return bool(part.work.prose or part.below.prose or part.below.code)
