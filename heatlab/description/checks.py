"""Argument checks. Each returns an SI float or raises an error that names the argument."""

import math
from collections.abc import Callable
from types import FunctionType
from typing import Any

from heatlab.description.errors import HeatlabError
from heatlab.description.units import is_quantity, is_symbolic, to_si

Check = Callable[[Any, str, str], float]


def finite(value: Any, name: str, unit: str) -> float:
    """One finite number."""
    number = to_si(value, name, unit)
    if not isinstance(number, float):
        raise HeatlabError(f"{name} must be one number, not an array of shape {number.shape}.")
    if not math.isfinite(number):
        raise HeatlabError(f"{name} must be finite, but it is {number}.")
    return number


def positive(value: Any, name: str, unit: str) -> float:
    """One finite number above zero."""
    if type(value) is float and 0 < value < math.inf:
        return value
    number = finite(value, name, unit)
    if number <= 0:
        raise HeatlabError(f"{name} must be positive, but it is {_shown(number, unit)}.")
    return number


def non_negative(value: Any, name: str, unit: str) -> float:
    """One finite number, zero or above."""
    number = finite(value, name, unit)
    if number < 0:
        raise HeatlabError(f"{name} cannot be negative, but it is {_shown(number, unit)}.")
    return number


def fraction(value: Any, name: str, unit: str = "") -> float:
    """One number from 0 to 1."""
    number = finite(value, name, unit)
    if not 0 <= number <= 1:
        raise HeatlabError(f"{name} must lie between 0 and 1, but it is {number:g}.")
    return number


def temperature(value: Any, name: str, unit: str = "K") -> float:
    """One absolute temperature."""
    number = finite(value, name, unit)
    if is_quantity(value) and any(part.startswith("delta_") for part, _ in value.unit_items()):
        raise HeatlabError(
            f"{name} must be a temperature, but {value} is a difference of two. Use degC or K."
        )
    if number < 0:
        raise HeatlabError(
            f"{name} is {number:g} K, below absolute zero. Plain numbers are kelvin: "
            f"write celsius({number:g}) if you meant °C."
        )
    return number


def tolerance(value: Any) -> float | None:
    """An error to aim at, as a share of the range of temperature; None for the usual one."""
    if value is not None and not 0 < (value := finite(value, "tolerance", "")) <= 0.01:
        raise HeatlabError(
            f"tolerance is a share of the range of temperature, above 0 and at most 0.01, but it "
            f"is {value:g}."
        )
    return value


def or_symbol(check: Check, value: Any, name: str, unit: str) -> Any:
    """Like ``check``, but a SymPy expression passes through, for ``derive()``."""
    return value if is_symbolic(value) else check(value, name, unit)


def or_function(check: Check, value: Any, name: str, unit: str) -> Any:
    """Like :func:`or_symbol`, and a function passes through too."""
    if type(value) is float or type(value) is int:
        return check(value, name, unit)
    return value if is_function(value) else or_symbol(check, value, name, unit)


def is_function(value: object) -> bool:
    """Whether ``value`` is to be called. SymPy's symbols are callable but are not."""
    if type(value) is FunctionType:
        return True
    return callable(value) and not is_quantity(value) and not hasattr(value, "free_symbols")


def _shown(number: float, unit: str) -> str:
    return f"{number:g} {unit}".strip()
