"""What `heatlab review` stores beside the gradebook: a log of changes, one JSON line each.

A change is appended, then entered in the gradebook, then confirmed by a second line. So a
process that is killed leaves at most one unconfirmed change, which the next one finishes.
"""

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime

import msgspec
from filelock import FileLock, Timeout

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.data.rubric import Decision, Item, Manual, Rubric
from autograder.record.class_marks import Cell, Score

FORMAT = 1
_PATIENCE = 10
"""Seconds to wait for another marker's process."""


@dataclass(frozen=True)
class Edit:
    """One student's part in a change."""

    student: str
    before: Manual
    after: Manual
    decision: Decision | None


@dataclass(frozen=True)
class Change:
    """All that one action did to one question."""

    cell: Cell
    rubric: Rubric | None
    """Given when it is first used, and when it is edited."""
    edits: tuple[Edit, ...]
    time: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="seconds"))


class _Line(msgspec.Struct, omit_defaults=True):
    format: int
    change: Change | None = None
    entered: bool = False


class _Version(msgspec.Struct):
    format: int


class ReviewLog:
    """The rubrics and decisions of one assignment."""

    def __init__(self, course: Course, name: str) -> None:
        self.path = course.root / ".heatlab" / "review" / f"{name}.jsonl"
        self.rubrics: dict[Cell, Rubric] = {}
        self.decisions: dict[Cell, dict[str, Decision]] = defaultdict(dict)
        self.unconfirmed: Change | None = None
        self._lock = FileLock(self.path.with_suffix(".lock"), timeout=_PATIENCE)
        self._end = self._lines = 0

    def catch_up(self) -> bool:
        """Read what was appended since the last call. True if there was anything."""
        try:
            with self.path.open("rb") as file:
                file.seek(self._end)
                lines = file.read().split(b"\n")[:-1]  # a line with no end was never saved
        except FileNotFoundError:
            return False
        except OSError as error:
            raise CourseError(f"Could not read {self.path}: {error.strerror}.") from error
        for text in lines:
            if text.strip():
                self._take(self._decode(text))
            self._end += len(text) + 1
            self._lines += 1
        return bool(lines)

    def decision(self, cell: Cell, student: str, score: Score) -> Decision | None:
        """The decision behind ``score``, if it was made here and still stands."""
        made = self.decisions[cell].get(student)
        return made if made and made.explains(score.manual) else None

    def ticked(self, cell: Cell, student: str, score: Score) -> list[tuple[Item, bool]]:
        """Each rubric item and whether it applies; nothing if the rubric did not give ``score``."""
        made = self.decision(cell, student, score)
        if made is None or made.ticks is None:
            return []
        return [(item, item.id in made.ticks) for item in self.rubrics[cell].items]

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """Keep other markers' processes waiting."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except Timeout:
            raise CourseError(f"Another `heatlab review` holds {self.path}. Try again.") from None
        except OSError as error:
            raise CourseError(f"Could not write {self.path}: {error.strerror}.") from error
        try:
            yield
        finally:
            self._lock.release()

    @contextlib.contextmanager
    def recording(self, change: Change) -> Iterator[None]:
        """Log ``change`` around entering it in the gradebook. If that fails, take it back."""
        end = self._end
        try:
            self._append(_Line(FORMAT, change))
            yield
        except CourseError:
            with contextlib.suppress(OSError):
                os.truncate(self.path, end)
            raise
        self.catch_up()
        self.confirm()

    def confirm(self) -> None:
        """Note that the last change is in the gradebook."""
        self._append(_Line(FORMAT, entered=True))
        self.catch_up()

    def _append(self, line: _Line) -> None:
        try:
            with self.path.open("ab") as file:
                if file.tell() < self._end:
                    raise CourseError(
                        f"{self.path} was removed or replaced. Start `heatlab review` again."
                    )
                file.truncate(self._end)
                file.write(msgspec.json.encode(line) + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise CourseError(f"Could not write {self.path}: {error.strerror}.") from error

    def _decode(self, text: bytes) -> _Line:
        try:
            if msgspec.json.decode(text, type=_Version).format > FORMAT:
                raise CourseError(
                    f"{self.path} was written by a newer heatlab. Upgrade heatlab to read it."
                )
            return msgspec.json.decode(text, type=_Line)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise CourseError(
                f"{self.path}, line {self._lines + 1}, is damaged. Restore the file, or move it "
                "away: marks and comments are in the gradebook, and only the rubric items are lost."
            ) from error

    def _take(self, line: _Line) -> None:
        if line.entered and (change := self.unconfirmed):
            if change.rubric:
                self.rubrics[change.cell] = change.rubric
            for edit in change.edits:
                if edit.decision:
                    self.decisions[change.cell][edit.student] = edit.decision
                else:
                    self.decisions[change.cell].pop(edit.student, None)
        self.unconfirmed = line.change


def read_review(course: Course, name: str) -> ReviewLog:
    """The log as it stands; empty if nothing was marked with `heatlab review`."""
    log = ReviewLog(course, name)
    log.catch_up()
    return log
