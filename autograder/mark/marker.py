"""What judging has in common for every kind of part."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from autograder.keys.parts import Method, Part
from autograder.keys.values import Values

FORM_CREDIT = 0.75
"""For the right values in the wrong unit or order, or on a plot that lacks its labels."""


@dataclass(frozen=True)
class Finding:
    """The share of the points that an answer earns, and why."""

    share: float
    reason: str
    misconception: str = ""
    doubt: str = ""
    in_other_form: bool = False
    """The values are right, and only their unit or their order is not."""


class Marker:
    """Judges answers to one part. Each kind of part has a subclass."""

    def __init__(self, part: Part, slip_credit: float) -> None:
        self.part, self.slip_credit = part, slip_credit

    def read(self, sample: Mapping[str, Any]) -> Any:
        """The answer in a sample. Raises Unusable."""
        raise NotImplementedError

    def match(self, answer: Any, expected: Any) -> Finding | None:
        """A finding if ``answer`` is what was expected; it may still lose something."""
        return None

    def distance(self, answer: Any, expected: Any) -> float:
        """How far apart the two are, to choose among several mistakes that all match."""
        return 0.0

    def error(self, answer: Any, expected: Any, v: Values) -> float:
        """By what share the values are out, whatever their presentation. It may be infinite."""
        return 0.0 if self.otherwise(answer, expected, v).share == 1 else math.inf

    def sieve(self, expected: Any, share: float) -> Callable[[Any], bool]:
        """A quick test of a sample's bare value, which passes all that are within ``share``.

        The search puts thousands of samples through it. It may raise for one that is malformed.
        """
        return lambda value: True

    def presentation(self, answer: Any) -> Finding:
        """What an answer with the right values would earn in the form that this one has."""
        return Finding(1, "")

    def slips(self, answer: Any, expected: Any, v: Values) -> Iterator[Finding]:
        """The mistakes that fit, of those that are recognised without being listed."""
        return iter(())

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        """The finding on an answer that matched nothing."""
        return Finding(0, "That is not right.")

    def remark(self, answer: Any, v: Values) -> str:
        """A sentence to add to whatever is said of a wrong answer."""
        return ""

    def show(self, answer: Any) -> str:
        """The answer as the judge read it."""
        return ""

    def show_expected(self, expected: Any) -> str:
        """The worked value."""
        return ""

    def got(self, answer: Any) -> str:
        """The sentence that opens the reason for a wrong answer."""
        return ""

    def ratio(self, answer: Any, expected: Any) -> float | None:
        """A number over the right one."""
        return None

    def own(self, answer: Any, expected: Any, v: Values, diagnosed: Method | None) -> Any:
        """What later parts may follow through from, or None."""
        return None

    def as_answer(self, expected: Any) -> Any:
        """The answer of a student who got exactly ``expected``."""
        return expected
