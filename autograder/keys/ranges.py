"""Where a question's numbers, and the inputs that answers are tried on, come from."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from autograder.course.errors import CourseError
from heatlab.homework.units import conversion, to_si


@dataclass(frozen=True)
class Range:
    """The numbers from ``low`` to ``high``, in ``unit``.

    Parameters
    ----------
    low, high : the ends. For an input, either may instead name another input or a given number.
    step : the spacing. A given number needs one, which is what keeps it round.
    unit : as pint spells it; "delta_degC" for a difference of temperatures
    meaning : a few words for the student's table

    Examples
    --------
    >>> Range(30, 60, 5, "mm", "thickness").bounds()
    [0.03, 0.06]
    """

    low: float | str
    high: float | str
    step: float | None = None
    unit: str = ""
    meaning: str = ""

    def __post_init__(self) -> None:
        conversion(self.unit)
        if self.step is not None and (isinstance(self.step, str) or self.step <= 0):
            raise CourseError(f"A Range's step must be a positive number, not {self.step!r}.")
        if isinstance(self.low, str) or isinstance(self.high, str):
            return
        if self.low > self.high:
            raise CourseError(f"A Range runs upward, but this is from {self.low} to {self.high}.")
        if self.step and (_exact(self.high) - _exact(self.low)) % _exact(self.step):
            raise CourseError(f"Steps of {self.step} from {self.low} do not reach {self.high}.")

    def spec(self) -> tuple[Any, ...]:
        """The form in which a notebook states a given number."""
        if self.step is None or isinstance(self.low, str) or isinstance(self.high, str):
            raise CourseError(
                "A given number needs two ends and a step, as in "
                'Range(30, 60, 5, "mm", "thickness").'
            )
        return self.low, self.high, self.step, self.unit, self.meaning

    def bounds(self) -> list[float | str]:
        """The two ends, each in SI or a name."""
        return [si_or_name(self.low, self.unit), si_or_name(self.high, self.unit)]


@dataclass(frozen=True)
class OneOf:
    """One of a list of numbers, such as standard sizes. With one number, a constant.

    Parameters
    ----------
    values : the numbers, in ``unit``
    unit : as pint spells it
    meaning : a few words for the student's table

    Examples
    --------
    >>> OneOf([15, 22, 28], "mm", "pipe size").bounds()
    [0.015, 0.028]
    """

    values: Sequence[float]
    unit: str = ""
    meaning: str = ""

    def __post_init__(self) -> None:
        conversion(self.unit)
        if not isinstance(self.values, list | tuple) or not self.values:
            raise CourseError(f"OneOf needs a list of numbers, not {self.values!r}.")

    def spec(self) -> tuple[Any, ...]:
        """The form in which a notebook states a given number."""
        return list(self.values), self.unit, self.meaning

    def bounds(self) -> list[float | str]:
        """The least and the greatest, in SI."""
        return Range(min(self.values), max(self.values), unit=self.unit).bounds()


def si_or_name(bound: float | str, unit: str) -> float | str:
    """A bound in SI. A name stays a name."""
    return bound if isinstance(bound, str) else float(f"{to_si(bound, unit):.12g}")


def _exact(number: float) -> Decimal:
    return Decimal(str(number))
