"""Plain SI floats from whatever a student calls a number."""

import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from heatlab.description.units import Array, is_quantity, is_symbolic
from heatlab.homework.text import quantity_in, unit_in
from heatlab.homework.units import TEMPERATURES, from_si, spelled, to_si

MOST_VALUES = 5000

_SCALES = ("degree_Celsius", "degree_Fahrenheit")


class Unusable(Exception):
    """An answer that cannot be compared with anything. The message completes "Your answer …"."""


class Blank(Unusable):
    """No answer was given."""


class Ambiguous(Unusable):
    """Something was given, but it could mean several things. A person might tell which."""


def unwrapped(value: Any) -> Any:
    """What is inside the lists, dicts, sets and equations that SymPy's solvers return."""
    for _ in range(5):
        kind = type(value).__name__ if str(type(value).__module__).startswith("sympy") else ""
        if kind == "Equality":
            value = value.lhs if value.rhs.is_Symbol and not value.lhs.is_Symbol else value.rhs
        elif isinstance(value, Mapping):
            value = list(value.values())
        elif kind in ("FiniteSet", "Tuple"):
            value = list(value.args)
        elif "Matrix" in kind:
            value = value.tolist()
        elif isinstance(value, list | tuple | set) and len(value) == 1:
            [value] = value
        else:
            break
    return value


def read(value: Any, unit: str) -> Array:
    """``value`` in SI. A bare number is taken to be in ``unit``."""
    values = _floats(_in_unit(value, unit, depth=0))
    if np.isnan(values).any():
        raise Unusable(f"{'holds' if values.ndim else 'is'} NaN, which is not a number")
    with np.errstate(over="ignore"):
        values = np.asarray(to_si(values, unit))
    if np.isinf(values).any():
        raise Unusable("holds an infinite value" if values.ndim else "is infinite")
    return values


def read_one(value: Any, unit: str) -> float:
    """One number in SI."""
    if isinstance(value, float) and abs(value) < 1e150:
        return float(to_si(value, unit))
    values = read(value, unit)
    if values.size != 1:
        raise Unusable(f"holds {values.size} values where one number is wanted")
    return values.item()


def described(value: Any) -> str:
    """What kind of thing ``value`` is, for a message."""
    if value is None:
        return "None"
    if isinstance(value, bool | np.bool_):
        return "True or False"
    if isinstance(value, str | bytes):
        return "text"
    return "a function" if callable(value) else f"of type {type(value).__name__}"


def _in_unit(value: Any, unit: str, depth: int) -> Any:
    if is_quantity(value):
        return _magnitude(value, unit)
    if isinstance(value, str) and re.search(r"\d", value[:200]):
        return _from_text(value, unit)
    if isinstance(value, timedelta):
        return _from_text(f"{value.total_seconds()} s", unit)
    if depth < 3 and (found := beside_words(value)):
        inner, words = found
        if (stated := unit_in(words, unit) if words.strip("-") else unit) is None:
            raise Ambiguous(f"has the unit {words[:40]!r}, which is not that of the answer")
        if is_quantity(inner):
            return _magnitude(inner, unit)
        return from_si(to_si(_floats(_in_unit(inner, stated, depth + 1)), stated), unit)
    if isinstance(value, np.ndarray) and value.dtype.kind == "O":
        return _in_unit(value.tolist(), unit, depth + 1)
    if isinstance(value, list | tuple):
        if len(value) > MOST_VALUES or depth > 3:
            raise Unusable("holds far too many values")
        return [_in_unit(item, unit, depth + 1) for item in value]
    if value is None or isinstance(value, bool | np.bool_ | str | bytes | dict | set):
        raise Unusable(f"{'holds' if depth else 'is'} {described(value)}, not a number")
    if is_symbolic(value):
        names = ", ".join(sorted(map(str, value.free_symbols)))
        raise Unusable(f"still has symbols in it ({names}) where a number is wanted")
    return value


def _from_text(text: str, unit: str) -> Any:
    if listed := re.fullmatch(r"[^\[\]]*\[([^\[\]]{1,2000})\](.*)", text.strip()):
        items = re.split(r"[,;]\s+|;|\s+(?=[-+.\d])", listed[1].strip())
        return [_from_text(f"{item} {listed[2]}", unit) for item in items]
    if (value := quantity_in(text, unit)) is None:
        wanted = f"one number in {spelled(unit)}" if unit else "one number"
        raise Ambiguous(f"is text that cannot be read as {wanted}")
    return from_si(value, unit)


def beside_words(value: Any) -> tuple[Any, str] | None:
    """The value and the words after it, in a tuple such as ``("q", 12.5, "kW")``."""
    if not isinstance(value, list | tuple) or not 2 <= len(value) <= 3:
        return None
    places = [i for i, x in enumerate(value) if not isinstance(x, str) or re.match(r"\W*\d", x)]
    if places != [len(value) - 2]:
        return None
    return value[-2], value[-1].strip()


def _magnitude(quantity: Any, unit: str) -> Any:
    # "A rise of 30 °C" and "a temperature of 30 Δ°C" leave no doubt about what is meant.
    name, magnitude = f"{quantity.units:D}", _floats(quantity.magnitude)
    if unit == "delta_degC" and name in _SCALES:
        name = f"delta_{name}"
    elif unit in TEMPERATURES and name.removeprefix("delta_") in _SCALES:
        name = name.removeprefix("delta_")
    else:
        name = quantity.units
    try:
        return type(quantity)(magnitude, name).m_as(unit)
    except TypeError:  # pint's DimensionalityError is one
        has = f"is in {quantity.units:~P}" if not quantity.unitless else "has no dimensions"
        wanted = f"does not convert to {spelled(unit)}" if unit else "is not a pure number"
        raise Unusable(f"{has}, which {wanted}") from None


def _floats(value: Any) -> Array:
    try:
        array = np.asarray(value)
    except ValueError:
        raise Unusable("has rows of different lengths") from None
    if array.size > MOST_VALUES:
        raise Unusable("holds far too many values")
    if array.dtype.kind not in "fiucO":
        kind = "True or False" if array.dtype.kind == "b" else "text"
        raise Unusable(f"holds {kind}, not numbers")
    try:
        numbers = array.astype(complex)
    except OverflowError:
        raise Unusable("is infinite") from None
    except (TypeError, ValueError):
        raise Unusable(f"is {described(value)}, not a number") from None
    if (np.abs(numbers.imag) > 1e-9 * np.abs(numbers.real)).any():
        raise Unusable("is complex, not real")
    return np.array(numbers.real)
