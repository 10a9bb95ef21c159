"""Parts that ask for an open design, and its requirements."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from autograder.course.errors import CourseError
from autograder.keys.measured import plain
from autograder.keys.parts import Limit, Method, Part, evaluate
from autograder.keys.ranges import Range, si_or_name
from autograder.keys.values import Values, working_of
from heatlab.homework.units import TEMPERATURES, conversion, figure, shown, spelled
from heatlab.homework.variants import resolve


@dataclass(frozen=True)
class Requirement:
    """A property of a design, and the limits that it must keep to."""

    name: str
    method: Method
    unit: str
    limits: tuple[Limit | None, Limit | None]
    datum: Limit | None
    tolerance: float

    def breach(self, v: Values) -> str:
        """How the design in ``v`` misses this, as a phrase; empty if it does not."""
        value = float(plain(self.method(v), self.unit))
        for limit, sign, side in zip(self.limits, (-1, 1), ("least", "most"), strict=True):
            if limit is not None:
                bound = self._si(limit, v)
                slack = self.tolerance * abs(bound - self._si(self.datum, v))
                if not sign * (value - bound) <= slack:
                    return (
                        f"{self.name} is {shown(value, self.unit)}, and must be at {side} "
                        f"{shown(bound, self.unit)}"
                    )
        return ""

    def _si(self, limit: Limit | None, v: Values) -> float:
        if limit is None:
            return 0.0
        return float(evaluate(limit if callable(limit) else si_or_name(limit, self.unit), v))


@dataclass(kw_only=True)
class Design(Part):
    """A dict of free choices. The reference returns one design that works, to prove one does."""

    kind = "design"

    fields: dict[str, Range]
    requirements: list[Requirement] = field(default_factory=list)

    def requires(
        self,
        name: str,
        method: Method,
        unit: str = "",
        *,
        at_least: Limit | None = None,
        at_most: Limit | None = None,
        datum: Limit | None = None,
        tolerance: float = 0.005,
    ) -> None:
        """Add a requirement.

        Parameters
        ----------
        name : of the property, as in "the base temperature"
        method : its value in SI; ``v`` holds the design's entries
        unit : in which it is shown, and in which plain numbers here are read
        at_least, at_most : a number, the name of a given number, or a function of ``v``
        datum : for a temperature, the one from which the tolerance is measured
        tolerance : by how much a design may miss, as a share of the limit
        """
        if at_least is None and at_most is None:
            raise CourseError(f"{self.name}: {name} needs at_least or at_most.")
        if unit in TEMPERATURES and datum is None:
            raise CourseError(f"{self.name}: {name} is a temperature, so it needs a datum.")
        limits = at_least, at_most
        self.requirements.append(Requirement(name, method, unit, limits, datum, tolerance))

    def mistake(self, *arguments: Any, **options: Any) -> None:
        """A design has no one answer, so it has no listed mistakes."""
        raise CourseError(f"{self.name} is a design: give it requirements, not mistakes.")

    def form(self) -> dict[str, Any]:
        return {
            "fields": {name: x.unit for name, x in self.fields.items()},
            "ranges": {name: x.bounds() for name, x in self.fields.items()},
        }

    def instruction(self) -> str:
        rows = []
        for name, x in self.fields.items():
            low, high = (f"`{b}`" if isinstance(b, str) else figure(b) for b in (x.low, x.high))
            steps = f", in steps of {figure(x.step)}" if x.step else ""
            unit = f" in {spelled(x.unit)}" if x.unit else ""
            rows.append(f'- `"{name}"`: {x.meaning}{unit}, from {low} to {high}{steps}\n')
        return f"Set `{self.name}` to a dict with these entries.\n\n{''.join(rows)}"

    def out_of_range(self, design: Mapping[str, float], v: Values) -> str:
        for name, x in self.fields.items():
            low, high = (resolve(bound, {**working_of(v).given, **design}) for bound in x.bounds())
            value, slack = design[name], 1e-9 * abs(high - low)
            stated = f"Your {name} is {shown(value, x.unit)}, which is"
            if not low - slack <= value <= high + slack:
                return f"{stated} outside {shown(low, x.unit)} to {shown(high, x.unit)}."
            steps = (value - low) / (x.step * conversion(x.unit)[0]) if x.step else 0
            if not np.isclose(steps, round(steps), rtol=0, atol=1e-6):
                return f"{stated} not on a step of {x.step:g}."
        return ""

    def faults(self, expected: Any, v: Values) -> list[str]:
        if not self.requirements:
            return ["it has no requirement"]
        try:
            fault = self.out_of_range(expected, v) or "; ".join(self.breaches(expected, v))
        except (ArithmeticError, ValueError) as error:
            fault = f"it cannot be built: {error}"
        return [f"the reference design fails ({fault})"] if fault else []

    def breaches(self, design: Mapping[str, float], v: Values) -> list[str]:
        """How ``design`` misses each requirement that it misses."""
        return [b for r in self.requirements if (b := r.breach(v.but(**design)))]
