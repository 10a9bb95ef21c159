"""An assignment's cells, and a submission's cells once they are lined up with those."""

import re
from dataclasses import dataclass, field
from typing import Any

from autograder.data.job import Checkers
from autograder.data.result import Note

_SECRET = re.compile(r"^.*BEGIN (HIDDEN TESTS|MARK SCHEME)(?s:.*?)END \1.*\n?", re.MULTILINE)


def without_secrets(source: str) -> str:
    """``source`` without its hidden tests and mark scheme."""
    return _SECRET.sub("", source)


@dataclass(frozen=True)
class Slot:
    """One cell of the assignment."""

    cell_type: str
    released: str
    """What students were given."""
    source: str = ""
    """What counts: the same, with hidden tests. For an answer it is the empty stub."""
    grade_id: str = ""
    """Empty for a cell that nbgrader does not know of."""
    cell_id: str = ""
    checksum: str = ""
    released_checksum: str = ""
    points: float | None = None
    solution: bool = False
    task: bool = False
    locked: bool = False
    skipped: bool = False
    defines: frozenset[str] = frozenset()
    """The names that the instructor's own solution defines."""
    attachments: dict[str, Any] = field(default_factory=dict, compare=False)
    solved: str = field(default="", compare=False)
    """For an answer, the instructor's own."""

    @property
    def is_test(self) -> bool:
        """Whether running the cell gives marks."""
        return self.points is not None and self.cell_type == "code" and not self.solution

    @property
    def is_fixed(self) -> bool:
        """Whether the instructor's text counts, whatever the student did to it."""
        return bool(self.grade_id) and not self.solution and (self.locked or self.task)


@dataclass(frozen=True)
class Template:
    """One notebook of the assignment."""

    assignment: str
    name: str
    slots: list[Slot]
    kernelspec: dict[str, Any]
    checkers: Checkers
    solved_code: str
    """All the instructor's code, from which to tell the libraries that students will use."""


@dataclass(eq=False)
class Part:
    """A cell of the mended notebook."""

    cell_type: str
    source: str
    slot: Slot | None = None
    """What it stands for. All the parts of a split answer have the same slot."""
    trusted: bool = False
    """The text is the instructor's."""
    skipped: bool = False
    attachments: dict[str, Any] = field(default_factory=dict)

    @property
    def runs(self) -> bool:
        """Whether it is to be run."""
        is_test = self.slot is not None and self.slot.is_test
        return is_test or (self.cell_type == "code" and not self.skipped and self.source != "")


@dataclass
class Mended:
    """A notebook in which each of nbgrader's cells is present, and each test exactly once."""

    template: Template
    parts: list[Part]
    notes: list[Note]

    def of(self, slot: Slot) -> list[Part]:
        """The parts that stand for ``slot``."""
        return [part for part in self.parts if part.slot is slot]

    def is_blank(self, slot: Slot) -> bool:
        """Whether the answer ``slot`` is as it was handed out."""
        return all(part.source == slot.source for part in self.of(slot))

    def note(self, message: str, slot: Slot | None = None) -> None:
        """Record a repair."""
        note = Note("repair", message, self.template.name, slot.grade_id if slot else "")
        if note not in self.notes:
            self.notes.append(note)
