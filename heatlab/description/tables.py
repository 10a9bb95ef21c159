"""Functions given by their values, whose every step and corner the solver knows."""

from __future__ import annotations

import copy
import math
from typing import Any

import numpy as np

from heatlab.description import checks
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array, is_quantity, to_si

_UNITS = {"t": "s", "T": "K", "x": "m"}
_MOST_BREAKS = 1_000_000


class Tabulated:
    """What a Schedule and a Table have in common."""

    def __init__(self, variable: str, points: Any, values: Any, period: Any) -> None:
        kind = type(self).__name__
        self.variable = variable
        self._points = _column(points, f"The {kind}'s {variable}", _UNITS[variable])
        first = values[0] if isinstance(values, list | tuple) and values else values
        self._unit = first.units if is_quantity(first) else None
        self._quantity = type(first)
        self._values = _column(values, f"The {kind}'s values", str(self._unit or ""))
        if len(self._points) != len(self._values):
            raise HeatlabError(
                f"A {kind} needs one value for each {variable}, but it has {len(self._points)} "
                f"of {variable} and {len(self._values)} values."
            )
        if (np.diff(self._points) <= 0).any():
            i = int(np.argmax(np.diff(self._points) <= 0))
            raise HeatlabError(
                f"The {kind}'s {variable} must rise, but {self._points[i + 1]:g} follows "
                f"{self._points[i]:g}."
            )
        self.period = None if period is None else checks.positive(period, "period", "s")
        if self.period and (variable != "t" or self._points[0] < 0):
            raise HeatlabError("A period needs times t, from 0 on.")
        if self.period and self._points[-1] > self.period:
            raise HeatlabError(
                f"The {kind} runs to {self._points[-1]:g} s, past its period of {self.period:g} s."
            )

    def __call__(self, at: Any) -> Any:
        """The value at a number or an array."""
        at = to_si(at, self.variable, _UNITS[self.variable])
        values: Any = self._read(np.asarray(at))
        values = values if np.ndim(values) else float(values)
        return values if self._unit is None else self._quantity(values, self._unit)

    def in_unit(self, name: str, unit: str) -> Tabulated:
        """The same, with plain values in ``unit``."""
        if self._unit is None:
            return self
        plain = copy.copy(self)
        values = to_si(self._quantity(self._values, self._unit), name, unit)
        vars(plain).update(_values=values, _unit=None)
        return plain

    def breaks_between(self, start: float, end: float) -> Array:
        """Its steps and corners, over this range at least."""
        if not self.period:
            return self._points
        first, last = math.floor(start / self.period), math.floor(end / self.period)
        if (last - first) * len(self._points) > _MOST_BREAKS:
            raise HeatlabError(
                f"The {type(self).__name__} changes over {_MOST_BREAKS:,} times by t = {end:g} s, "
                f"too often to follow. For the state that repeats, call periodic()."
            )
        return (self.period * np.arange(first, last + 1)[:, None] + self._points).ravel()

    @property
    def known(self) -> tuple[float, float]:
        """The range over which its values were given."""
        return -math.inf, math.inf

    def _read(self, at: Array) -> Array:
        raise NotImplementedError

    def __repr__(self) -> str:
        period = f", every {self.period:g} s" if self.period else ""
        return (
            f"<{type(self).__name__} of {len(self._points)} values, {self.variable} from "
            f"{self._points[0]:g} to {self._points[-1]:g} {_UNITS[self.variable]}{period}>"
        )


class Schedule(Tabulated):
    """A function of time that steps to each value, and keeps it until the next.

    Parameters
    ----------
    t : when each value begins, s, rising from 0
    values : in the unit of whatever the schedule is given for
    period : after which it all repeats, s; otherwise the last value stays

    Examples
    --------
    >>> heater = Schedule(t=[0, 300], values=[1e4, 0], period=86400)
    >>> heater(86500), heater(86800)
    (10000.0, 0.0)
    """

    def __init__(self, t: Any, values: Any, period: Any = None) -> None:
        super().__init__("t", t, values, period)
        if self._points[0] != 0:
            raise HeatlabError(
                f"A Schedule begins at t = 0, but this one begins at {self._points[0]:g} s. "
                f"Give the value before that too."
            )

    def _read(self, at: Array) -> Array:
        if not (self.period and at.size):
            return self._values[self._points[1:].searchsorted(at, "right")]
        # Rounded just as breaks_between rounds, so that each step lies where it is said to.
        cycle = np.floor(at / self.period)
        cycle = cycle + (at >= self.period * (cycle + 1)) - (at < self.period * cycle)
        start, last = self.period * cycle, len(self._points) - 1
        i = self._points[1:].searchsorted(at - start, "right")
        i = i - (at < start + self._points[i])
        return self._values[
            i + ((i < last) & (at >= start + self._points[np.minimum(i + 1, last)]))
        ]


class Table(Tabulated):
    """Readings against time, temperature or position, joined by straight lines.

    Beyond the readings the end values hold, and a solution that goes there gives a warning.

    Parameters
    ----------
    t : the times, s, rising. Give this, or ``T``, or ``x``.
    T : the temperatures, K, rising
    x : the positions, m, rising
    values : in the unit of whatever the table is given for
    period : after which readings in time repeat, s

    Examples
    --------
    >>> air = Table(t=[0, 3600, 7200], values=[280, 284, 283])
    >>> c = Table(T=[300, 600], values=[450, 570])
    >>> air(1800), c(400)
    (282.0, 490.0)
    """

    def __init__(
        self, *, values: Any, t: Any = None, T: Any = None, x: Any = None, period: Any = None
    ) -> None:
        given = [(name, at) for name, at in (("t", t), ("T", T), ("x", x)) if at is not None]
        if len(given) != 1:
            raise HeatlabError("Give a Table one of t (times), T (temperatures) and x (positions).")
        super().__init__(*given[0], values, period)
        if len(self._points) < 2:
            raise HeatlabError("A Table needs at least two readings.")
        if self.period and np.ptp(self._points) == self.period:
            if self._values[0] != self._values[-1]:
                raise HeatlabError(
                    "The Table's first and last readings are a period apart, so they must be "
                    "equal. Leave out the last."
                )
            self._points, self._values = self._points[:-1], self._values[:-1]

    @property
    def known(self) -> tuple[float, float]:
        """The range over which its values were given."""
        return super().known if self.period else (self._points.item(0), self._points.item(-1))

    def _read(self, at: Array) -> Array:
        return np.interp(at, self._points, self._values, period=self.period)


def _column(values: Any, name: str, unit: str) -> Array:
    if isinstance(values, list | tuple) and any(map(is_quantity, values)):
        values = [checks.finite(value, name, unit) for value in values]
    column = np.array(to_si(values, name, unit))
    if column.ndim != 1 or not column.size:
        raise HeatlabError(f"{name} must be a list of numbers, not {values!r}.")
    for i in np.flatnonzero(~np.isfinite(column))[:1]:
        raise HeatlabError(f"{name} must be finite, but number {i + 1} is {column[i]}.")
    return column
