"""What every kind of marked part has in common."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from autograder.course.errors import CourseError
from autograder.keys.values import Values, working_of
from heatlab.homework.variants import digest

Method = Callable[[Values], Any]


Limit = float | str | Method


Misread = Callable[[Values], Mapping[str, float]]


@dataclass(frozen=True)
class Mistake:
    """A wrong method that the key lists."""

    name: str
    explanation: str
    method: Method
    credit: float
    section: str
    misread: Misread | None = None
    """The numbers that the student in effect worked with, and may go on working with."""


@dataclass(kw_only=True)
class Part:
    """One marked answer. Call it, as ``part(v)``, for its reference."""

    kind: ClassVar[str]
    usual_credit: ClassVar[float] = 0.5

    method: Method
    points: float
    section: str = ""
    may_use_heatlab: bool = False
    name: str = ""
    title: str = ""
    mistakes: dict[str, Mistake] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.name = self.name or self.method.__name__
        self.title = self.title or " ".join((inspect.getdoc(self.method) or "").split()).rstrip(".")
        if not self.title:
            raise CourseError(f"{self.name} needs a one-line docstring, which is its title.")
        if not self.points > 0:
            raise CourseError(f"{self.name} must be worth more than 0 points.")

    def __call__(self, v: Values) -> Any:
        return self.method(v)

    def mistake(
        self,
        name: str,
        explanation: str,
        method: Method,
        *,
        credit: float | None = None,
        section: str = "",
    ) -> None:
        """List a wrong method. An answer that matches it gets the explanation and part marks.

        Parameters
        ----------
        name : a few words, by which the class report counts it
        explanation : for the student; it follows "You got 4.1e7 W/m³."
        method : like the reference, but wrong
        credit : the share of the points; a half unless given, and none for a choice
        section : the book's label, if not the part's own
        """
        credit = self.usual_credit if credit is None else credit
        if name in self.mistakes:
            raise CourseError(f"{self.name} lists the mistake {name!r} twice.")
        if not 0 <= credit < 1:
            raise CourseError(f"{self.name}: credit is a share from 0 to below 1, not {credit}.")
        if not callable(method):
            raise CourseError(f"{self.name}: give a mistake's name, explanation, then function.")
        self.mistakes[name] = Mistake(name, explanation, method, credit, section or self.section)

    def misreading(
        self,
        name: str,
        explanation: str,
        numbers: Misread,
        *,
        credit: float | None = None,
        section: str = "",
    ) -> None:
        """List a mistake that amounts to working with other numbers, such as a doubled diameter.

        It is marked as :meth:`mistake` is. Later parts that go on with the same numbers then earn
        their marks.

        Parameters
        ----------
        numbers : the given numbers that differ, as in ``lambda v: {"D": 2 * v.D}``
        """

        def method(v: Values) -> Any:
            changed = numbers(v)
            if unknown := sorted(set(changed) - set(working_of(v).given)):
                raise CourseError(f"{unknown[0]} is not one of the given numbers")
            return self(v.but(**changed))

        self.mistake(name, explanation, method, credit=credit, section=section)
        self.mistakes[name] = replace(self.mistakes[name], misread=numbers)

    def form(self) -> dict[str, Any]:
        """What the self-check and the sampler must know."""
        return {}

    def public_form(self) -> dict[str, Any]:
        """The same, with the rule on solvers where it applies."""
        is_free = self.may_use_heatlab or self.kind == "choice"
        return self.form() | ({} if is_free else {"may_use_heatlab": False})

    def hidden_form(self) -> dict[str, Any]:
        """What only the sampler is told."""
        return {}

    def instruction(self) -> str:
        """What to hand in, in Markdown."""
        raise NotImplementedError

    def expected(self, v: Values, method: Method) -> Any:
        """What ``method`` gives, in the form that :meth:`match` takes."""
        return method(v)

    def carried(self, v: Values, method: Method) -> Any:
        """What later parts see as this part's answer, had it been found by ``method``."""
        return method(v)

    def faults(self, expected: Any, v: Values) -> list[str]:
        """What is wrong with the reference for these numbers."""
        return []


def evaluate(limit: Limit, v: Values) -> Any:
    """A value that is given as a number, as the name of one, or as a function of ``v``."""
    if isinstance(limit, str):
        return getattr(v, limit)
    return limit(v) if callable(limit) else limit


def hidden_fractions(name: str, inputs: list[str], count: int) -> list[list[float]]:
    """A Latin hypercube: each input takes one value in each of ``count`` slices of its range."""
    columns = []
    for variable in inputs:
        tickets = [digest("probe", name, variable, str(i)) for i in range(count)]
        order = sorted(range(count), key=tickets.__getitem__)
        columns.append([(i + 0.1 + 0.8 * (tickets[i] % 997) / 997) / count for i in order])
    return [[round(x, 6) for x in row] for row in zip(*columns, strict=True)]
