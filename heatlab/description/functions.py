"""Calling the user's functions, which may take no arrays or return quantities."""

from contextlib import suppress
from types import FunctionType
from typing import Any

import numpy as np

from heatlab.description.checks import is_function
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array, to_si

_FAILURES = (TypeError, ValueError, ArithmeticError, AttributeError, LookupError)
_PLAIN = {float, int, np.float64, np.int64}


def evaluate(value: Any, at: Any, name: str, unit: str) -> Array:
    """A number or a function of one variable, at the points ``at``, as SI floats of that shape.

    A function that cannot take an array is called point by point. The values are not
    checked: the caller knows whether a NaN is the user's fault or a trial step's.
    """
    at = np.asarray(at, float)
    if type(value) is not FunctionType and not is_function(value):
        return np.full(at.shape, to_si(value, name, unit))
    return call(value, (at,), name, unit)


def call(function: Any, at: tuple[Array, ...], name: str, unit: str) -> Array:
    """Like :func:`evaluate`, for a function of several arrays of one shape."""
    first = at[0]
    if first.ndim:
        try:
            result = function(*at)
            if type(result) is not np.ndarray or result.dtype is not first.dtype:
                result = to_si(result, name, unit)
            if type(result) is not float and result.shape == first.shape:
                return result
        except _FAILURES:
            pass
    columns = [a.ravel().tolist() for a in at]
    try:
        values = list(map(function, *columns))
    except _FAILURES:
        values = [_at_point(function, point, name) for point in zip(*columns, strict=True)]
    if not set(map(type, values)) <= _PLAIN:
        values = [
            _number(v, p, name, unit)
            for v, p in zip(values, zip(*columns, strict=True), strict=True)
        ]
    return np.array(values, dtype=float).reshape(first.shape)


def is_slow(function: Any, at: tuple[float, ...]) -> bool:
    """Whether a function takes no arrays, and its values need converting one by one too."""
    with suppress(*_FAILURES), np.errstate(all="ignore"):
        if type(function(*at)) in _PLAIN | {bool, np.bool_}:
            return False
    return not takes_arrays(function, at)


def takes_arrays(function: Any, at: tuple[float, ...]) -> bool:
    """Whether a function, tried at ``at``, gives a value for each element of its arguments."""
    with suppress(*_FAILURES), np.errstate(all="ignore"):
        return np.shape(function(*(np.full(2, a) for a in at))) == (2,)
    return False


def _at_point(function: Any, point: tuple[float, ...], name: str) -> Any:
    try:
        return function(*point)
    except HeatlabError:
        raise
    except (TypeError, ValueError, ArithmeticError, LookupError) as error:
        raise HeatlabError(
            f"The function given for {name} failed at {_shown(point)}: {error}"
        ) from error


def _number(result: Any, point: tuple[float, ...], name: str, unit: str) -> float:
    result = to_si(result, f"The value of {name}({_shown(point)})", unit)
    if type(result) is float:
        return result
    if result.size != 1:
        raise HeatlabError(f"The function given for {name} must return one number for each point.")
    return result.item()


def _shown(point: tuple[float, ...]) -> str:
    return ", ".join(f"{x:g}" for x in point)
