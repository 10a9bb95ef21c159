"""Other students' numbers for a program, which may have its own student's typed into it.

A typed number that can only be one given number changes with it. A given number that may be hidden
among the typed ones in any other way is held at the student's value, which is always safe.
"""

import ast
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from autograder.keys.key import Key
from autograder.keys.question import Question
from autograder.mark.second_pass.code import Literal, Text, numbers_in
from autograder.mark.second_pass.notebook import Program
from heatlab.description.units import SIGMA, ZERO_CELSIUS
from heatlab.homework.units import TEMPERATURES, conversion

_USUAL = {*range(11), 12, 24, 60, 180, 273, 360, 3600, 0.25, 0.5, 0.75, 1.5, ZERO_CELSIUS}


@dataclass(frozen=True)
class Typed:
    """A given number as it was typed: its SI value is ``typed * factor + offset``."""

    given: str
    factor: float
    offset: float


def is_usual(value: float) -> bool:
    """Whether a number turns up in anyone's formulas."""
    return (
        value in _USUAL
        or math.isclose(value, 10 ** round(math.log10(value)))
        or any(math.isclose(value, constant, rel_tol=1e-3) for constant in (math.pi, SIGMA))
    )


class Variants:
    """How a program's numbers change from its own student to another."""

    def __init__(self, program: Program, question: Question, own: Mapping[str, float]) -> None:
        self._literals, self._question, self.own = program.literals, question, own
        code = "\n".join(c.source for c in program.codes if c.statement in program.needed)
        code += f"\n{program.answer.source}"
        named = set(re.findall(rf"\b{question.name}\.(\w+)", code)) & own.keys()
        if re.search(rf"\b{question.name}\b(?!\.)", re.sub(r"#.*", "", code)):
            named = set(own)  # it is passed on whole, or goes by another name
        self.typed: dict[str, Typed] = {}
        self.unexplained: list[str] = []
        """The typed numbers that are neither given nor usual."""
        self._held: set[str] = set()
        for name in dict.fromkeys(re.findall(r"\b_n\d+\b", code)):
            if name in program.literals:
                self._place(name, program.literals[name], named)
        self.used = named | {typed.given for typed in self.typed.values()}
        self.unused = [name for name in own if name not in self.used]
        self.hides_a_given = bool(self._held)
        """Whether some number that looks like any other may be a given one."""
        if self.unexplained:
            self._held.update(self.unused)
        self.never_used = [name for name in self.unused if name not in self._held]
        """The given numbers that cannot have been typed in."""

    def _place(self, name: str, literal: Literal, named: set[str]) -> None:
        value = -literal.value if literal.negated else literal.value
        fits = [
            typed
            for given in self.own
            for typed in self._forms(given)
            if math.isclose(abs(value), abs(self._as_typed(typed, self.own)), rel_tol=1e-9)
        ]
        givens = {typed.given for typed in fits}
        if is_usual(literal.value):
            self._held |= givens - named
        elif len(givens) == 1 and not givens & named:
            self.typed[name] = fits[0]
        else:
            self._held |= givens
            self.unexplained += [] if fits else [name]

    def _forms(self, given: str) -> Iterable[Typed]:
        unit = self._question.givens[given].unit
        yield Typed(given, 1, 0)
        yield Typed(given, *conversion(unit))
        if unit in TEMPERATURES:
            yield from (Typed(given, 1, ZERO_CELSIUS), Typed(given, 1, 0.15))
        elif "diameter" in self._question.givens[given].meaning:
            yield from (Typed(given, 2, 0), Typed(given, 2 * conversion(unit)[0], 0))

    @staticmethod
    def _as_typed(typed: Typed, given: Mapping[str, float]) -> float:
        return (given[typed.given] - typed.offset) / typed.factor

    def others(self, key: Key, count: int, anyway: bool) -> list[dict[str, float]]:
        """Made-up students' numbers that differ in some that the code uses, or else ``anyway``."""
        found: list[dict[str, float]] = []
        for serial in range(3 * count):
            given = key.given(self._question, f"made-up student {serial}")
            given |= {name: self.own[name] for name in self._held}
            differs = anyway or any(given[x] != self.own[x] for x in self.used)
            if given not in found and differs:
                found.append(given)
            if len(found) == count:
                break
        return found

    def variables(self, given: Mapping[str, float]) -> dict[str, float]:
        """The value of each typed number for a student with the numbers ``given``."""
        values = {name: literal.value for name, literal in self._literals.items()}
        for name, typed in self.typed.items():
            if given[typed.given] != self.own[typed.given]:
                sign = math.copysign(1, self._as_typed(typed, self.own))
                value = float(f"{sign * self._as_typed(typed, given):.12g}")
                is_count = isinstance(values[name], int) and value.is_integer()
                values[name] = int(value) if is_count else value
        return values


def with_answers_named(source: str, earlier: Mapping[str, np.ndarray]) -> str:
    """A cell with an earlier answer's name wherever its value is typed, perhaps rounded."""
    text, splices = Text(source), []
    for node, _ in numbers_in(text.tree):
        typed = float(ast.literal_eval(node))
        if is_usual(typed) or float(f"{typed:.2g}") == typed:
            continue
        for name, values in earlier.items():
            near = np.flatnonzero(np.isclose(typed, np.abs(values), rtol=0.005, atol=0))
            if near.size == 1 and values.ndim < 2:
                sign = "-" if values.flat[near[0]] < 0 else ""
                entry = f"{name}[{near[0]}]" if values.ndim else name
                splices.append((*text.span(node), f"({sign}{entry})" if sign else entry))
                break
    return text.spliced(splices)
