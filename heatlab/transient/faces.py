"""What a face's condition asks of a transient: its fixed parts, and those that vary in time."""

from typing import Any

import numpy as np

from heatlab.description import checks
from heatlab.description.conditions import (
    Condition,
    Convection,
    Flux,
    Insulated,
    Temperature,
    has_law,
    inputs_of,
)
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import Law
from heatlab.description.tables import Schedule
from heatlab.description.units import Array, is_quantity, is_symbolic
from heatlab.engine.timeline import Timeline


def pulse(height: Any, start: Any, duration: Any, base: Any = 0) -> Any:
    """A function of time for a face's ``T`` or ``q``, which the solver cannot overlook.

    .. math:: f(t) = f_1 \\text{ for } t_0 \\le t < t_0 + \\Delta t, \\text{ and otherwise } f_0

    It is a Schedule with one pulse in it.

    Parameters
    ----------
    height : the value during the pulse, K or W/m²
    start : s
    duration : s
    base : the value before and after, K or W/m²

    Examples
    --------
    >>> flash = pulse(1e6, start=2, duration=1e-3)
    >>> flash(2.0005), flash(3)
    (1000000.0, 0.0)
    """
    hot = is_quantity(height) and height.check("[temperature]")
    unit = "K" if hot or (is_quantity(base) and base.check("[temperature]")) else "W/m**2"
    start = checks.non_negative(start, "start", "s")
    end = start + checks.positive(duration, "duration", "s")
    height, base = checks.finite(height, "height", unit), checks.finite(base, "base", unit)
    first = 0 if start else 1
    return Schedule([0, start, end][first:], [base, height, base][first:])


class Face:
    """A condition, read as ``inflow = Σ weight * source - h * T`` where it is linear.

    A held face is read as ``0 = source - T``. ``timelines`` follow the functions in it.
    """

    def __init__(self, condition: Any, name: str, timelines: list[Timeline] | None = None) -> None:
        if not isinstance(condition, Condition):
            raise HeatlabError(
                f"{name} must be a condition such as Temperature or Convection, not {condition!r}."
            )
        self.condition: Any = condition
        self.held = isinstance(condition, Temperature)
        self.linear, self.h = not has_law(condition), 0.0
        self.sources: list[tuple[float, float | Timeline, bool]] = []
        """Weight, value, and whether the value is a temperature."""
        term: Any
        for term in condition.terms:
            if any(map(is_symbolic, vars(term).values())):
                raise HeatlabError(f"A transient needs numbers, but {name} holds a symbol.")
            if isinstance(term, Insulated):
                continue
            flux = isinstance(term, Flux)
            value = term.q if flux else term.T
            if checks.is_function(value):
                law: Law = inputs_of(term)[-1]
                followed = (line for line in timelines or () if _same(line.law, law))
                value = next(followed, None) or (
                    Timeline(law, 1.0) if law.variables == ("t",) else 0.0
                )
            if isinstance(term, Convection) and self.linear:
                weight = term.h
            elif flux or self.held:
                weight = 1.0
            else:
                weight, self.linear = 0.0, False
            self.h += 0.0 if flux else weight
            self.sources.append((weight, value, not flux))
        self.schedules = [value for _, value, _ in self.sources if isinstance(value, Timeline)]

    def constant(self, reference: float) -> float:
        """The sum of the sources that never vary, with temperatures counted from ``reference``."""
        return sum(
            weight * (value - reference * is_temperature)
            for weight, value, is_temperature in self.sources
            if not isinstance(value, Timeline)
        )

    def film(self, T: float) -> float:
        """A typical heat transfer coefficient with the face near ``T``, W/(m² K)."""
        if self.held:
            return np.inf
        return self.h if self.linear else -float(self.condition.inflow_slope(T, 1e-300))

    def inflow(self, T: Array, t: Array) -> Array:
        """The heat flux into the body at pairs of face temperature and time, W/m²."""
        return self.condition.inflow(T, t)

    def temperature(self, t: Array) -> Array:
        """The temperature of a held face, K."""
        value = self.sources[0][1]
        return value(t) if isinstance(value, Timeline) else np.full(t.shape, value)


def _same(one: Law, other: Law) -> bool:
    return one.function is other.function and one.variables == other.variables == ("t",)
