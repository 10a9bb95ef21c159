"""Between the unit that a question names and SI."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from heatlab.description.errors import HeatlabError

TEMPERATURES = ("K", "degC", "degF")
"""The units that mean a temperature. A difference of temperatures is ``delta_degC``."""

_SPELLINGS = {
    "delta_degC": "K",
    "degC": "°C",
    "degF": "°F",
    "percent": "%",
    "**2": "²",
    "**3": "³",
    "**4": "⁴",
    "**": "^",
    "*": " ",
}


@cache
def conversion(unit: str) -> tuple[float, float]:
    """The factor and the offset that take a number in ``unit`` to SI."""
    import pint

    registry = pint.get_application_registry()
    try:
        # The root units are gram, metre and second, whatever system the user has chosen.
        zero, one = (registry.Quantity(x, unit).to_root_units() for x in (0.0, 1.0))
    except Exception as error:  # pint's parser raises many kinds
        raise HeatlabError(f"{unit!r} is not a unit that pint knows.") from error
    factor = (one.magnitude - zero.magnitude) * 1e-3 ** one.dimensionality.get("[mass]", 0)
    return float(f"{factor:.12g}"), float(zero.magnitude)


@cache
def dimensions(unit: str) -> str:
    """The same for all units of one kind of quantity."""
    import pint

    return str(sorted(pint.get_application_registry().Unit(unit).dimensionality.items()))


def to_si(value: Any, unit: str) -> Any:
    """``value``, which is in ``unit``, in SI."""
    factor, offset = conversion(unit)
    return value * factor + offset


def from_si(value: Any, unit: str) -> Any:
    """``value``, which is in SI, in ``unit``."""
    factor, offset = conversion(unit)
    return (value - offset) / factor


def spelled(unit: str) -> str:
    """``unit`` as it is printed.

    >>> spelled("W/(m**2*K)")
    'W/(m² K)'
    """
    for plain, printed in _SPELLINGS.items():
        unit = unit.replace(plain, printed)
    return unit


def figure(number: float, digits: int = 4) -> str:
    """A number as a person writes it.

    >>> figure(163963102.8)
    '1.64e8'
    """
    mantissa, _, exponent = f"{number:.{digits}g}".partition("e")
    if exponent and 0 < int(exponent) < 6:
        return f"{float(f'{mantissa}e{exponent}'):.0f}"
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def shown(value: Any, unit: str, digits: int = 4) -> str:
    """An SI number or array, written in ``unit``."""
    values = np.asarray(from_si(value, unit))
    text = ", ".join(figure(x, digits) for x in values.flat[:6]) + (
        ", …" if values.size > 6 else ""
    )
    return f"{f'[{text}]' if values.ndim else text} {spelled(unit)}".strip()


def unphysical(value: Any, unit: str, within: Any, given: Mapping[str, float]) -> str:
    """Why SI values cannot be so, as a phrase; empty if they can."""
    if unit in TEMPERATURES and np.min(value) < 0:
        return "below absolute zero"
    for bound, sign, side in zip(within or (), (-1, 1), ("below", "above"), strict=False):
        if bound is not None:
            limit = given[bound] if isinstance(bound, str) else bound
            # A value on the bound may have been rounded across it.
            slack = 0.5 if unit in TEMPERATURES else 0.005 * abs(limit)
            if np.max(sign * (np.asarray(value) - limit)) > slack:
                return f"{side} {shown(limit, unit)} and so not physical here"
    return ""
