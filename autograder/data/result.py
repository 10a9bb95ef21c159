"""What grading found out about one submission, beyond the scores in the gradebook."""

from dataclasses import dataclass, field
from typing import Any, Literal

from autograder.data.mark import Mark

NoteKind = Literal[
    "repair", "timeout", "crash", "limit", "unreadable", "score", "identity", "doubt", "sandbox"
]


@dataclass(frozen=True)
class Note:
    """Something that the instructor should know of."""

    kind: NoteKind
    message: str
    notebook: str = ""
    cell: str = ""
    """nbgrader's id of the cell concerned."""


@dataclass(frozen=True, order=True)
class Change:
    """An automatic mark that grading again has changed. None is no mark."""

    student: str
    cell: str
    before: float
    after: float | None
    overridden: bool
    """A manual mark counts in its place."""


@dataclass
class Result:
    """One student's submission of one assignment."""

    student: str
    typed_id: str = ""
    """The ID that the student's numbers came from; empty in a plain nbgrader assignment."""
    samples: dict[str, Any] = field(default_factory=dict)
    """By the test cell's id."""
    marks: dict[str, Mark] = field(default_factory=dict)
    """By the test cell's id. Only for cells that a key judges."""
    notes: list[Note] = field(default_factory=list)
    scores: dict[str, dict[str, float | None]] = field(default_factory=dict)
    """Automatic scores by notebook and cell. None where a person must mark."""
    reasons: dict[str, dict[str, str]] = field(default_factory=dict)
    """Why a plain test failed, by notebook and cell. It may quote a hidden test's message."""
