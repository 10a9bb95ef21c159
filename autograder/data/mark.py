"""What the judge says of one answer."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["right", "follow_through", "diagnosed", "partial", "wrong", "unusable", "blank"]


@dataclass(frozen=True)
class Fault:
    """A line of the student's code in which the second pass found the fault."""

    line: str
    mended: str
    """The statement with the edit that made the answer right."""


@dataclass(frozen=True)
class Mark:
    """Points and a sentence. Every text is plain text, and may quote what the student wrote."""

    title: str
    points: float
    max_points: float
    verdict: Verdict
    reason: str
    """For the student. It never gives the right answer."""
    answer: str = ""
    """The student's answer as the judge read it."""
    expected: str = ""
    """The worked value. Shown only when the instructor asks."""
    misconception: str = ""
    """A short name for the diagnosed mistake, the same for every student who made it."""
    ratio: float | None = None
    """A number over the right one, by which wrong answers group across variants."""
    section: str = ""
    """Where the book teaches this, relative to the site: ``07-varying-k.html#rod-2000``."""
    section_title: str = ""
    slip: str = ""
    """The kind of slip that the second pass found, if the key does not list the mistake."""
    faults: tuple[Fault, ...] = ()
    doubt: str = ""
    """For the instructor: why a person should look at this mark."""
