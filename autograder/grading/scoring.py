"""From what a notebook's steps did to scores. A test earns marks only by showing that it passed."""

import json
import math
import re
from collections.abc import Callable, Collection
from typing import Any

from autograder.data.cells import Mended, Part, Slot
from autograder.data.job import Reply
from autograder.data.result import Note, NoteKind
from autograder.record.result_files import Record
from heatlab.homework.sampling import failure

_ROUNDING = 1e-6
_DEEPEST_SAMPLE = 30


def score_notebook(
    record: Record, mended: Mended, replies: dict[Part, Reply], judged: Collection[str]
) -> None:
    """Add to ``record`` the scores of plain tests, the samples of judged ones, and notes.

    A test whose answer was stopped has its reply in ``replies`` changed to say so.
    """
    result, name = record.result, mended.template.name
    scores = result.scores[name] = {}
    blank = record.blank[name] = []

    def note(kind: NoteKind, message: str, cell: str) -> None:
        if (new := Note(kind, message, name, cell)) not in result.notes:
            result.notes.append(new)

    answers: list[Slot] = []  # those since the last test
    stopped: dict[str, Reply] = {}
    tested = False
    for number, part in enumerate(mended.parts, 1):
        slot, reply = part.slot or Slot(part.cell_type, ""), replies.get(part, Reply())
        _note_trouble(note, reply, slot.grade_id, number)
        if slot.solution and slot.cell_type == "code":
            answers, tested = [slot] if tested else [*answers, slot], False
            if reply.stop or reply.exhausted:
                cause = reply.error if reply.stop else reply.limit
                stopped[slot.grade_id] = Reply(stop=reply.stop or "limit", error=cause)
        if slot.solution and slot.grade_id not in blank and mended.is_blank(slot):
            blank.append(slot.grade_id)
        if not slot.is_test:
            if slot.points is not None:
                scores[slot.grade_id] = 0.0 if slot.grade_id in blank else None
            continue
        tested = True
        if failed := _answer_stopped(slot, answers, stopped):
            replies[part] = reply = failed
        if slot.grade_id in judged:
            scores[slot.grade_id] = None
            sample = result.samples[slot.grade_id] = _sample(reply)
            problem = sample.get("problem") if isinstance(sample, dict) else None
            if isinstance(problem, str) and problem.startswith("took longer"):
                note("timeout", f"The answer {problem[:100]}.", slot.grade_id)
            continue
        scores[slot.grade_id], oddity = _plain_score(reply, slot.points or 0.0)
        if oddity:
            note("score", oddity, slot.grade_id)
        if reply.doubt:
            note("score", reply.doubt, slot.grade_id)
        if not reply.completed:
            reason = f"The answer {reply.error}." if reply.stop else reply.error
            result.reasons.setdefault(name, {})[slot.grade_id] = reason


def _answer_stopped(test: Slot, answers: list[Slot], stopped: dict[str, Reply]) -> Reply | None:
    """The reply that ``test`` gets in place of its own, if its answer had to be stopped.

    Of several answers that stand together, a test is taken to be about those that it names.
    """
    is_alone = len({answer.grade_id for answer in answers}) == 1
    for answer in answers:
        if answer.grade_id in stopped and (
            is_alone or answer.defines.intersection(re.findall(r"\w+", test.source))
        ):
            return stopped[answer.grade_id]
    return None


def _note_trouble(
    note: Callable[[NoteKind, str, str], None], reply: Reply, cell: str, number: int
) -> None:
    subject = "The cell" if cell else f"Cell {number}"
    if reply.stop:
        unreached = reply.error.startswith("was not run")
        message = f"{'At least one cell' if unreached else subject} {reply.error}."
        note(reply.stop, message, "" if unreached else cell)
    if reply.limit:
        note("limit", f"{subject} {reply.limit}.", cell)
    if reply.error.startswith("StdinNotImplementedError"):
        note("score", f"{subject} calls input(), which fails because nobody can type.", cell)
    for name in reply.restored:
        note("repair", f"The student's code replaced {name}. Tests used the original.", "")


def _plain_score(reply: Reply, points: float) -> tuple[float, str]:
    """The score, and what is odd about it."""
    value = reply.value
    if not reply.completed:
        return 0.0, ""
    if value is None:
        oddity = "The test ended with False but raised nothing. As in nbgrader, that is a pass."
        return points, oddity if reply.ended_false else ""
    if not math.isfinite(value) or value < 0:
        return 0.0, f"The test returned {value:g}, which is no score. It counts as 0."
    if value > points + _ROUNDING * max(points, 1):
        return (
            points,
            f"The test returned {value:g}, more than it is worth. It counts as {points:g}.",
        )
    return min(value, points), ""


def _sample(reply: Reply) -> Any:
    if reply.stop:
        return failure(reply.error)
    try:
        # The round trip removes lone surrogates, which could not be shown or stored.
        text = json.dumps(json.loads(reply.sample), ensure_ascii=False).encode(errors="replace")
        level = [sample := json.loads(text)]
        for _ in range(_DEEPEST_SAMPLE):
            groups = (item.values() if type(item) is dict else item for item in level)
            level = [x for group in groups for x in group if isinstance(x, dict | list)]
        if reply.completed and not level:
            return sample
    except (ValueError, TypeError, RecursionError):
        pass
    return failure("could not be read")
