"""A rubric, and what a person decided about one answer."""

from collections.abc import Collection
from dataclasses import dataclass


@dataclass(frozen=True)
class Item:
    """One thing that an answer may say or do. Negative points are a deduction."""

    id: str
    text: str
    points: float


@dataclass(frozen=True)
class Rubric:
    """The items of one question."""

    items: tuple[Item, ...] = ()
    from_full: bool = False
    """Whether an answer starts with full marks, and not with none."""
    origin: str = ""
    """A digest of the key's rubric, from which this one began."""

    def total(self, ticks: Collection[str], worth: float) -> float:
        """The points for the items ``ticks``, held between none and ``worth``."""
        chosen = sum(item.points for item in self.items if item.id in ticks)
        return min(max(chosen + worth * self.from_full, 0.0), worth)


@dataclass(frozen=True)
class Decision:
    """How a person came to a mark."""

    answer: str
    """A digest of the answer and its automatic mark, as the marker saw them."""
    points: float | None
    """The manual score that was entered. None if the automatic mark was accepted."""
    ticks: tuple[str, ...] | None = None
    """The ids of the items that apply. None if the rubric was not used."""
    adjustment: float = 0.0
    """What was given on top of the rubric's total."""
    shared: bool = False
    """Whether it was made for everyone with the same slip."""

    def explains(self, manual_score: float | None) -> bool:
        """False once another tool, such as the formgrader, has changed the score."""
        if self.points is None or manual_score is None:
            return self.points is None and manual_score is None
        return abs(self.points - manual_score) < 1e-4  # MySQL keeps only single precision


@dataclass(frozen=True)
class Manual:
    """What the gradebook holds of a person's marking of one answer."""

    score: float | None = None
    comment: str = ""
    needs_a_look: bool = False
