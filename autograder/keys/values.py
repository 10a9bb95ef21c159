"""What a key's functions are given: one student's numbers, and the earlier parts' answers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Protocol

from autograder.keys.ranges import OneOf, Range
from heatlab.homework.units import TEMPERATURES


class Question(Protocol):
    """What is needed here of a question. Its parts in turn take the values of this module."""

    @property
    def givens(self) -> Mapping[str, Range | OneOf]: ...

    @property
    def parts(self) -> Mapping[str, Any]: ...


class Working:
    """One way through a question: with the right earlier answers, or with some of the student's."""

    def __init__(
        self, question: Question, given: Mapping[str, float], own: Mapping[str, Any]
    ) -> None:
        self.question, self.given, self.own = question, given, dict(own)
        self.parts = question.parts
        self.used: set[str] = set()
        """The parts whose answers were asked for, directly or through another."""
        self._worked: dict[str, tuple[Any, set[str]]] = {}

    @property
    def v(self) -> Values:
        """The view that a key's function takes."""
        return Values(self, {})

    @property
    def temperatures(self) -> list[str]:
        """The names of the given numbers that are temperatures."""
        return [name for name, x in self.question.givens.items() if x.unit in TEMPERATURES]

    def answer(self, name: str) -> Any:
        """The answer to a part, on this way through."""
        self.used.add(name)
        if name in self.own:
            return self.own[name]
        if name not in self._worked:
            outer, self.used = self.used, set()
            try:
                part = self.parts[name]
                self._worked[name] = part.carried(self.v, part.method), self.used
            finally:
                self.used = outer
        value, needs = self._worked[name]
        self.used |= needs
        return value


class Values:
    """The ``v`` of a key's functions. Everything in it is in SI units and kelvin.

    Its attributes are the student's given numbers, the inputs of the part at hand, and the
    answers to the question's earlier parts. Using an earlier answer is all it takes to get
    follow-through.
    """

    def __init__(self, working: Working, changed: Mapping[str, Any]) -> None:
        self._working, self._changed = working, changed

    def but(self, **changed: Any) -> Values:
        """These values with some replaced. Earlier answers stay as they were."""
        return Values(self._working, {**self._changed, **changed})

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        for known in (self._changed, self._working.given):
            if name in known:
                return known[name]
        if name in self._working.parts:
            return self._working.answer(name)
        names = ", ".join([*self._changed, *self._working.given, *self._working.parts])
        raise AttributeError(f"v has no {name}. It has {names}")


def working_of(v: Values) -> Working:
    """What ``v`` is a view of. It is no attribute, because those are the key's own names."""
    return v._working  # noqa: SLF001
