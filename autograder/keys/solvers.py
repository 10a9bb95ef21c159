"""Parts that ask for a numerical solver."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.course.errors import CourseError
from autograder.keys.functions import Probed
from autograder.keys.measured import Measured, Target, plain
from autograder.keys.parts import Method
from autograder.keys.ranges import Range
from autograder.keys.values import Values, working_of
from heatlab.description.units import Array
from heatlab.homework.variants import resolve


@dataclass(kw_only=True)
class Solver(Probed):
    """``f(n, *inputs)`` returns positions and values. The reference is exact at ``v.x``."""

    kind = "solver"

    x: Range
    order: float = 2
    cells: tuple[int, ...] = (10, 20, 40, 80)
    probes: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.cells) < 3 or list(self.cells) != sorted(set(self.cells)):
            raise CourseError(f"{self.name}: cells must be three or more rising numbers.")

    def mistake(self, *arguments: Any, **options: Any) -> None:
        """The observed order is the diagnosis."""
        raise CourseError(f"{self.name} is marked by its order, so it lists no mistakes.")

    def form(self) -> dict[str, Any]:
        return {**super().form(), "cells": list(self.cells), "span": self.x.bounds()}

    def instruction(self) -> str:
        return (
            f"Define `{self.name}({', '.join(['n', *self.inputs])})`, where `n` is the number of "
            "cells and the rest are floats in SI units and kelvin. It returns two arrays: the "
            f"positions in m, and the values there {self.in_unit}. It is run on inputs that you "
            f"have not seen, with up to {self.cells[-1]} cells, and its largest error must fall "
            f"with order {self.order:g}."
        )

    def expected(self, v: Values, method: Method) -> Any:
        return None  # the exact solution is needed only where the student's points are

    def span(self, v: Values, point: Mapping[str, float]) -> list[float]:
        return [resolve(bound, {**working_of(v).given, **point}) for bound in self.x.bounds()]

    def exact(self, v: Values, point: Mapping[str, float], x: Array) -> Target:
        v = v.but(**point, x=x)
        return Target(plain(self.method(v), self.unit), self.level(v))

    def faults(self, expected: Any, v: Values) -> list[str]:
        faults = []
        for point in self.at(v):
            low, high = self.span(v, point)
            exact = self.exact(v, point, np.linspace(low, high, 9))
            faults += Measured.faults(self, exact, v)
            if np.abs(np.diff(exact.value, 3)).max() < 1e-9 * np.abs(exact.excess).max():
                faults.append("the solution is a parabola, which a good scheme gets exactly")
        return faults
