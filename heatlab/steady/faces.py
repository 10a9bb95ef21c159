"""What the steady solvers need to know about a condition."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from heatlab.description.conditions import (
    Condition,
    Convection,
    Flow,
    Flux,
    FreeConvection,
    Insulated,
    Radiation,
    Temperature,
    has_law,
)
from heatlab.numerics.roots import falling_root

_LINEAR = (Temperature, Convection, Flux, Insulated)


def ambients(condition: Condition) -> list[float]:
    """The temperatures toward which a condition pulls. Empty if it only fixes the flux."""
    return [
        term.T
        for term in condition.terms
        if isinstance(term, Temperature)
        or (isinstance(term, Convection) and term.h)
        or (isinstance(term, Radiation) and term.emissivity)
        or (isinstance(term, FreeConvection) and term.coefficient)
    ]


def is_linear(condition: Condition) -> bool:
    """Whether the condition is linear in the temperature."""
    return not has_law(condition) and all(
        isinstance(term, _LINEAR) or not ambients(term) for term in condition.terms
    )


def linear_form(condition: Any, area: float, T: float) -> tuple[float, float, float]:
    """``(a, b, c)`` with ``a (T_face - T) + b Q_in = c``, exact for a linear condition."""
    if isinstance(condition, Temperature):
        return 1.0, 0.0, condition.T - T
    return -area * condition.inflow_slope(T), 1.0, area * condition.inflow(T)


def face_temperature(condition: Any, inflow: float) -> float:
    """The temperature at which a face lets in the flux ``inflow``. It may be below 0 K."""
    if isinstance(condition, Temperature):
        return condition.T
    return balance([(condition, 1.0)], -inflow)


def balance(surfaces: Iterable[tuple[Flow, float]], heat: float) -> float:
    """The one temperature at which surfaces, each with its area, give off ``heat``."""
    surfaces = list(surfaces)
    T = max(T for condition, _ in surfaces for T in ambients(condition))

    def gain(T: float) -> float:
        return heat + float(sum(area * condition.inflow(T) for condition, area in surfaces))

    if all(is_linear(condition) for condition, _ in surfaces):
        return T - gain(T) / sum(area * condition.inflow_slope(T) for condition, area in surfaces)
    low, high = falling_root(gain, T, max(T / 4, 1.0))
    return low if math.isinf(low) else (low + high) / 2


def starting_temperature(surfaces: list[tuple[Any, float]], heat: Callable[[], float]) -> float:
    """A temperature that the answer takes somewhere, given the ``heat`` released inside."""
    held = [condition.T for condition, _ in surfaces if isinstance(condition, Temperature)]
    if held:
        return sum(held) / len(held) or 1.0
    # Just off the balance, where a power law may have no slope for Newton's method to follow.
    return max(balance(surfaces, heat()) * (1 + 1e-9), 1e-3)
