"""Parts that have a unit and a tolerance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.course.errors import CourseError
from autograder.keys.parts import Limit, Method, Part, evaluate
from autograder.keys.ranges import si_or_name
from autograder.keys.values import Values, working_of
from heatlab.description import units as si
from heatlab.description.units import Array
from heatlab.homework.units import (
    TEMPERATURES,
    conversion,
    from_si,
    spelled,
    to_si,
    unphysical,
)


@dataclass(frozen=True)
class Target:
    """Reference values, and the level from which the difference that matters is measured."""

    value: Array
    datum: Array

    @property
    def excess(self) -> Array:
        return self.value - self.datum


@dataclass(kw_only=True)
class Measured(Part):
    """A part with a unit and a tolerance."""

    unit: str = ""
    tolerance: float = 0.02
    datum: Limit | None = None
    within: tuple[float | str | None, float | str | None] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        conversion(self.unit)
        if not 0 < self.tolerance < 0.5:
            raise CourseError(f"{self.name}: tolerance is a share, such as 0.02 for 2 %.")
        if self.is_temperature and self.datum is None:
            raise CourseError(
                f"{self.name} is a temperature, so it needs a datum: the temperature from which "
                'its tolerance is measured, as in datum="T_inf". For a difference of '
                'temperatures, use the unit "delta_degC".'
            )

    @property
    def is_temperature(self) -> bool:
        return self.unit in TEMPERATURES

    @property
    def in_unit(self) -> str:
        """The unit, as the end of a sentence."""
        if self.unit == "delta_degC":
            return "in K (a difference)"
        return f"in {spelled(self.unit)}" if self.unit else "without units"

    def form(self) -> dict[str, Any]:
        form: dict[str, Any] = {"unit": self.unit} if self.unit else {}
        if self.within:
            form["within"] = [x if x is None else si_or_name(x, self.unit) for x in self.within]
        return form

    def level(self, v: Values) -> Array:
        """The datum, in SI."""
        if isinstance(self.datum, int | float):
            return np.asarray(to_si(self.datum, self.unit))
        return np.asarray(0.0 if self.datum is None else evaluate(self.datum, v))

    def expected(self, v: Values, method: Method) -> Any:
        return Target(plain(method(v), self.unit), self.level(v))

    def unphysical(self, value: Array, v: Values) -> str:
        """Why ``value`` cannot be so, exactly as the self-check would have said it."""
        return unphysical(value, self.unit, self.form().get("within"), working_of(v).given)

    def faults(self, expected: Any, v: Values) -> list[str]:
        if not np.isfinite(expected.excess).all():
            return ["the reference is not finite"]
        if not expected.excess.any():
            return ["the reference is zero, or equal to its datum, so it has no tolerance"]
        fault = self.unphysical(expected.value, v)
        return [f"the reference is {fault}"] if fault else []


def plain(value: Any, unit: str) -> Array:
    """What a key's function returned, as SI floats."""
    if si.is_quantity(value):
        return np.asarray(to_si(si.to_si(value, "The reference", unit), unit))
    return np.asarray(si.to_si(value, "The reference", unit))


def three_figures(value: Any, unit: str) -> Any:
    """An SI value after it was written to three significant figures in ``unit``."""
    if conversion(unit) != (1, 0):
        return to_si(three_figures(from_si(value, unit), ""), unit)
    return np.reshape([float(f"{x:.3g}") for x in np.ravel(value)], np.shape(value))[()]
