"""Checks on the arrays that transient solutions are asked about."""

from typing import Any

import numpy as np

from heatlab.description import checks
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array, to_si


def non_negative(value: Any, name: str, unit: str) -> Array:
    """Finite numbers, zero or above, of any shape."""
    array = np.asarray(to_si(value, name, unit))
    if array.size:
        for extreme in (float(array.min()), float(array.max())) if array.ndim else (array.item(),):
            checks.non_negative(extreme, name, unit)
    return array


def times(t: Any) -> Array:
    """Times since the start, s."""
    return non_negative(t, "The time t", "s")


def within(value: Any, start: float, end: float, name: str = "x", unit: str = "m") -> Array:
    """Positions in a body. One that is outside only by rounding moves to the face."""
    x = np.asarray(to_si(value, name, unit))
    slack = 1e-12 * end
    if not x.size or (x.item(x.argmin()) >= start and x.item(x.argmax()) <= end):
        return x
    outside = ~((x >= start - slack) & (x <= end + slack))
    if outside.any():
        raise HeatlabError(
            f"{name} = {x[outside].flat[0]:g} is outside the body, which reaches from "
            f"{start:g} to {end:g} {unit}".rstrip()
            + "."
        )
    return np.minimum(np.maximum(x, start), end)


def common_shape(**arrays: Array) -> tuple[int, ...]:
    """The shape that the arrays broadcast to."""
    try:
        return np.broadcast(*arrays.values()).shape
    except ValueError:
        shapes = " and ".join(f"{name} of shape {a.shape}" for name, a in arrays.items())
        raise HeatlabError(
            f"{shapes} do not broadcast. For every pair, make one a column, as in x[:, None]."
        ) from None


def plain(result: Any) -> Any:
    """A float for a single value, and otherwise the array."""
    return result if np.ndim(result) else float(result)


def require_above_zero(T: Array, t: Array, slack: float) -> None:
    """Refuse temperatures, a column for each time, that are below absolute zero."""
    if (cold := T.min(axis=0) < -slack).any():
        raise HeatlabError(
            f"The temperature falls below absolute zero by t = {t[cold][0]:g} s: more heat is "
            f"drawn out than the body holds. Check the signs of the flux and the generation."
        )


def one_of(value: Any, name: str, choices: tuple[str, ...]) -> str:
    """One of a few words."""
    if not (isinstance(value, str) and value in choices):
        listed = ", ".join(f'"{choice}"' for choice in choices)
        raise HeatlabError(f"{name} must be one of {listed}, not {value!r}.")
    return value
