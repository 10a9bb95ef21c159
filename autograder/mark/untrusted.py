"""Reading samples. The student's process made them, so they may be any JSON at all."""

from typing import Any

import numpy as np

from heatlab.description.units import Array
from heatlab.homework.reading import MOST_VALUES, Unusable

UNREADABLE = "could not be read"


def text(value: Any, length: int = 400) -> str:
    """One short printable line; empty unless ``value`` is a string."""
    if not isinstance(value, str):
        return ""
    return " ".join("".join(c if c.isprintable() else " " for c in value[:length]).split())


def items(value: Any, length: int | None = None) -> list[Any]:
    """A list of reasonable length, or of exactly ``length``."""
    if not isinstance(value, list) or len(value) > MOST_VALUES or length not in (None, len(value)):
        raise Unusable(UNREADABLE)
    return value


def table(value: Any) -> dict[str, Any]:
    """A JSON object."""
    if not isinstance(value, dict):
        raise Unusable(UNREADABLE)
    return value


def floats(value: Any, *shape: int | None, gaps: bool = False) -> Array:
    """Finite numbers in the given shape, where None is any length. ``gaps`` lets null be NaN."""
    is_row = len(shape) == 1 and set(map(type, items(value, shape[0]))) == {float}
    if is_row and (np.abs(row := np.array(value)) < 1e150).all():
        return row
    if shape:
        return np.array([floats(x, *shape[1:], gaps=gaps) for x in items(value, shape[0])])
    if gaps and value is None:
        return np.array(np.nan)
    if type(value) not in (int, float):
        raise Unusable(UNREADABLE)
    if not abs(value) < 1e150:  # false for NaN too
        raise Unusable("is far too large")
    return np.array(float(value))
