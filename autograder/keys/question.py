"""A question: each student's numbers, and the parts that are marked on them."""

import keyword
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict, TypeVar, Unpack

from autograder.course.errors import CourseError
from autograder.keys.figures import Plot
from autograder.keys.functions import Expression, Function
from autograder.keys.numbers import Number, NumberArray
from autograder.keys.options import Choice, Written
from autograder.keys.parts import Limit, Method, Part
from autograder.keys.ranges import OneOf, Range
from autograder.keys.requirements import Design
from autograder.keys.solvers import Solver

Kind = TypeVar("Kind", bound=Part)
Inputs = Mapping[str, Range] | None

_TAKEN = ("but", "homework", "student_id")


class Common(TypedDict, total=False):
    """Options of every part."""

    section: str
    may_use_heatlab: bool


class Options(Common, total=False):
    """Options of the parts that have a unit."""

    tolerance: float
    datum: Limit
    within: tuple[float | str | None, float | str | None]


class Question:
    """One set of numbers, and the parts marked on them.

    Each method but :meth:`written` decorates a reference function. The function's name is the
    variable that the student sets, and its docstring is the part's title. It takes a
    :class:`Values` and returns SI and kelvin, whatever unit the student is asked for.

    Parameters
    ----------
    name : the notebook's variable for the numbers
    may_use_heatlab : whether students may call heatlab's solvers
    givens : the numbers, each a :class:`Range` or a :class:`OneOf`

    Examples
    --------
    >>> pane = Question("pane", may_use_heatlab=False, L=Range(3, 8, 1, "mm", "thickness"))
    >>> @pane.number("m**2*K/W", points=1, section="resistances")
    ... def R(v):
    ...     "The pane's resistance"
    ...     return v.L / 0.9
    >>> R.title
    "The pane's resistance"
    """

    def __init__(self, name: str, /, *, may_use_heatlab: bool, **givens: Range | OneOf) -> None:
        for word in (name, *givens):
            _check_name(word)
        for word, given in givens.items():
            if not isinstance(given, Range | OneOf):
                raise CourseError(f"{word} must be a Range or a OneOf, not {given!r}.")
        self.name, self._may_use_heatlab, self.givens = name, may_use_heatlab, givens
        self.specs = {word: given.spec() for word, given in givens.items()}
        self.parts: dict[str, Part] = {}

    def number(
        self, unit: str, *, points: float, **options: Unpack[Options]
    ) -> Callable[[Method], Number]:
        """A number. A bare one is read in ``unit``; a pint quantity may be in any."""
        return self._adder(Number, options, points=points, unit=unit)

    def array(
        self, unit: str, *, shape: int | Sequence[int], points: float, **options: Unpack[Options]
    ) -> Callable[[Method], NumberArray]:
        """An array of the given ``shape``."""
        size = (shape,) if isinstance(shape, int) else tuple(shape)
        return self._adder(NumberArray, options, points=points, unit=unit, shape=size)

    def function(
        self,
        unit: str,
        *,
        inputs: str,
        points: float,
        ranges: Inputs = None,
        **options: Unpack[Options],
    ) -> Callable[[Method], Function]:
        """A Python function of ``inputs``, such as "x L k".

        An input that is a given number is tried over that number's range. Any other needs an
        entry in ``ranges``.
        """
        tried = self._inputs(inputs, ranges)
        return self._adder(Function, options, points=points, unit=unit, inputs=tried)

    def expression(
        self,
        unit: str,
        *,
        inputs: str,
        points: float,
        ranges: Inputs = None,
        **options: Unpack[Options],
    ) -> Callable[[Method], Expression]:
        """A SymPy expression in the symbols ``inputs``. The reference itself is numerical."""
        tried = self._inputs(inputs, ranges)
        return self._adder(Expression, options, points=points, unit=unit, inputs=tried)

    def plot(
        self, unit: str, *, x: Range, points: float, **options: Unpack[Options]
    ) -> Callable[[Method], Plot]:
        """A plot over ``x``. The reference maps each curve's name to its values at ``v.x``."""
        return self._adder(Plot, options, points=points, unit=unit, x=x)

    def solver(
        self,
        unit: str,
        *,
        inputs: str,
        x: Range,
        points: float,
        order: float = 2,
        cells: Sequence[int] = (10, 20, 40, 80),
        ranges: Inputs = None,
        **options: Unpack[Options],
    ) -> Callable[[Method], Solver]:
        """A numerical solver on the body ``x``. The reference is the exact solution at ``v.x``."""
        scheme = {"x": x, "order": order, "cells": tuple(cells)}
        tried = self._inputs(inputs, ranges)
        return self._adder(Solver, options, points=points, unit=unit, inputs=tried, **scheme)

    def choice(
        self, *choices: str, points: float, several: bool = False, **options: Unpack[Common]
    ) -> Callable[[Method], Choice]:
        """A choice among statements, lettered from "a". The reference returns the letters."""
        return self._adder(Choice, options, points=points, options=choices, several=several)

    def design(
        self, fields: Mapping[str, Range], *, points: float, **options: Unpack[Common]
    ) -> Callable[[Method], Design]:
        """An open design with the free choices ``fields``. The reference returns one that works."""
        return self._adder(Design, options, points=points, fields=dict(fields))

    def written(
        self, name: str, title: str, *, rubric: Mapping[str, float], section: str = ""
    ) -> None:
        """An answer in words. ``rubric`` gives the points for each thing that it should say."""
        points = sum(rubric.values())
        add = self._adder(
            Written, {"section": section}, points=points, rubric=rubric, name=name, title=title
        )
        add(lambda v: None)

    def _adder(
        self, kind: type[Kind], chosen: Mapping[str, Any], /, **settings: Any
    ) -> Callable[[Method], Kind]:
        def add(method: Method) -> Kind:
            every = {"may_use_heatlab": self._may_use_heatlab, **chosen, **settings}
            part = kind(method=method, **every)
            _check_name(part.name)
            if part.name in (self.name, *self.givens, *self.parts):
                raise CourseError(f"The name {part.name} is used twice in {self.name}.")
            self.parts[part.name] = part
            return part

        return add

    def _inputs(self, names: str, ranges: Inputs) -> dict[str, Range | OneOf]:
        known = {**self.givens, **(ranges or {})}
        listed = names.replace(",", " ").split()
        if not listed:
            raise CourseError("inputs must name at least one input.")
        for name in listed:
            if name not in known:
                raise CourseError(f"The input {name} is no given number, so it needs a range.")
        for name in ranges or ():
            if name not in listed:
                raise CourseError(f"There is a range for {name}, which is not among the inputs.")
        return {name: known[name] for name in listed}


def _check_name(name: str) -> None:
    usable = name.isidentifier() and name.isascii() and not keyword.iskeyword(name)
    if not usable or name.startswith("_") or name in _TAKEN:
        raise CourseError(
            f"{name!r} cannot be a name here. Use a plain Python name, such as T_max."
        )
