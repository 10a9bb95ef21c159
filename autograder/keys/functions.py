"""Parts that ask for a Python function or a SymPy expression."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from autograder.course.errors import CourseError
from autograder.keys.measured import Measured, Target, plain
from autograder.keys.parts import Method, hidden_fractions
from autograder.keys.ranges import OneOf, Range
from autograder.keys.values import Values, working_of
from heatlab.homework.units import conversion
from heatlab.homework.variants import probe_points


@dataclass(kw_only=True)
class Probed(Measured):
    """A part that is tried on inputs that the student has not seen."""

    inputs: dict[str, Range | OneOf]
    probes: int = 8

    @cached_property
    def _bounds(self) -> dict[str, list[Any]]:
        """A count, such as a number of fins, stays whole; anything else takes any value."""
        return {
            name: x.bounds() + ([1] if getattr(x, "step", 0) == 1 and not x.unit else [])
            for name, x in self.inputs.items()
        }

    @cached_property
    def _fractions(self) -> list[list[float]]:
        return hidden_fractions(self.name, list(self.inputs), self.probes)

    def form(self) -> dict[str, Any]:
        return {**super().form(), "inputs": self._bounds}

    def hidden_form(self) -> dict[str, Any]:
        return {"probes": self._fractions}

    def at(self, v: Values) -> list[dict[str, float]]:
        """The inputs that the sampler used for this student."""
        return probe_points(self._bounds, self._fractions, working_of(v).given)


@dataclass(kw_only=True)
class Function(Probed):
    """A Python function of floats."""

    kind = "function"

    def instruction(self) -> str:
        return (
            f"Define `{self.name}({', '.join(self.inputs)})`. It takes floats in SI units and "
            f"kelvin, and returns a number {self.in_unit}. It is tried on inputs that you have "
            "not seen."
        )

    def expected(self, v: Values, method: Method) -> Any:
        views = [v.but(**point) for point in self.at(v)]
        values = [float(plain(method(view), self.unit)) for view in views]
        return Target(np.array(values), np.array([self.level(view) for view in views]))

    def carried(self, v: Values, method: Method) -> Any:
        return lambda *values: method(v.but(**dict(zip(self.inputs, values, strict=True))))


@dataclass(frozen=True)
class Condition:
    """An equation that a derived expression must satisfy, everywhere or on one face."""

    name: str
    residual: Callable[..., float]
    at: float | str | None


@dataclass(kw_only=True)
class Expression(Function):
    """A SymPy expression. With conditions it is a derivation, in its first input."""

    kind = "expression"

    tolerance: float = 0.005
    conditions: list[Condition] = field(default_factory=list)

    def satisfies(
        self, name: str, residual: Callable[..., float], *, at: float | str | None = None
    ) -> None:
        """List the differential equation, or a boundary condition, so that feedback can name it.

        Parameters
        ----------
        name : completes "Your expression does not satisfy …"
        residual : ``lambda v, T, dT, d2T: ...``, zero when the condition holds. The derivatives
            are with respect to the first input.
        at : the first input's value on the face, in SI or by name; none for the equation
        """
        self.conditions.append(Condition(name, residual, at))

    @property
    def faces(self) -> list[float | str]:
        return list(dict.fromkeys(c.at for c in self.conditions if c.at is not None))

    def form(self) -> dict[str, Any]:
        if conversion(self.unit) != (1, 0):
            raise CourseError(f"{self.name} is an expression, so its unit must be SI or kelvin.")
        return super().form()

    def hidden_form(self) -> dict[str, Any]:
        derivation = {"variable": next(iter(self.inputs)), "faces": self.faces}
        return super().hidden_form() | (derivation if self.conditions else {})

    def instruction(self) -> str:
        symbols = ", ".join(f"`{name}`" for name in self.inputs)
        return f"Set `{self.name}` to a SymPy expression in the symbols {symbols}, with no values."
