"""The words and numbers on a drawing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from heatlab.description.checks import is_function
from heatlab.description.conditions import (
    Condition,
    Convection,
    Flux,
    FreeConvection,
    Radiation,
    Temperature,
)
from heatlab.description.laws import is_misnamed, names_of
from heatlab.description.layers import Contact
from heatlab.description.units import is_symbolic
from heatlab.plots import style

_PER_AREA = r"^{\prime\prime}"
_PREFIXES = {
    "m": ((1, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")),
    "W": ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1, "")),
}
_PREFIXES["W/m²"] = _PREFIXES["W/m³"] = _PREFIXES["W"]


def quantity(value: float, unit: str = "") -> str:
    """A number to four figures, with its unit and a prefix where that is usual.

    >>> quantity(0.05, "m"), quantity(2.5e6, "W/m³")
    ('50 mm', '2.5 MW/m³')
    """
    for size, prefix in _PREFIXES.get(unit, ()):
        if size * 0.99995 <= abs(value) < math.inf:
            value, unit = value / size, prefix + unit
            break
    if math.isinf(value):
        return "∞"
    digits, _, power = f"{value:.4g}".partition("e")
    if 1e4 <= abs(value) < 1e5:
        digits, power = f"{value:.0f}", ""
    if power:
        digits = ("" if digits == "1" else f"{digits}×") + f"$10^{{{int(power)}}}$"
    return f"{digits.replace('-', '−', value < 0)} {unit}".strip()


@dataclass(frozen=True)
class Labels:
    """Writes labels in one unit of temperature, with or without the numbers."""

    unit: str = "C"
    values: bool = True

    def __post_init__(self) -> None:
        style.unit_symbol(self.unit)

    def of(self, symbol: str, value: Any, unit: str = "", argument: str = "x") -> str:
        """``symbol = value unit``. A function shows its argument; a user's symbol, itself."""
        if is_function(value):
            names = () if is_misnamed(value) and argument == "T" else names_of(value)
            return f"${symbol}({', '.join(names) or argument})$"
        if is_symbolic(value):
            from heatlab.symbolic.printing import typeset  # SymPy is loaded, since it made value

            return f"${typeset(value)}$" if value.is_Symbol else f"${symbol} = {typeset(value)}$"
        if not self.values:
            return f"${symbol}$"
        return f"${symbol}$ = {self.degrees(value) if unit == 'K' else quantity(value, unit)}"

    def degrees(self, T: float) -> str:
        """A temperature given in kelvin."""
        digits = f"{round(style.in_unit(T, self.unit), 2) + 0.0:.5g}".replace("-", "−")
        return f"{digits} {style.unit_symbol(self.unit)}"

    def term(self, term: Condition, tag: str = "", held: str = "s") -> list[str]:
        """The lines for one condition. ``tag`` tells one face's symbols from another's."""

        def marked(symbol: str, *subscripts: str) -> str:
            joined = ",".join(filter(None, (*subscripts, tag)))
            return f"{symbol}_{{{joined}}}" if joined else symbol

        if isinstance(term, Temperature):
            return [self.of(marked("T", held), term.T, "K", "t")]
        if isinstance(term, Flux):
            return [self.of(marked("q") + _PER_AREA, term.q, "W/m²", "t")]
        if isinstance(term, Radiation):
            far = self.of(marked("T", r"\mathrm{sur}"), term.T, "K", "t")
            return [self.of(marked(r"\varepsilon"), term.emissivity), far]
        if isinstance(term, Convection):
            film = self.of(marked("h"), term.h, "W/(m²·K)")
        elif isinstance(term, FreeConvection):
            plain = self.values and isinstance(term.coefficient, float)
            factor = f"{term.coefficient:.4g}" if plain else "C"
            film = rf"${marked('h')} = {factor}\,|\Delta T|^{{{term.exponent - 1:.3g}}}$"
        else:
            return ["insulated"]
        return [film, self.of(marked("T", r"\infty"), term.T, "K", "t")]

    def material(self, solid: Any, tag: str = "") -> list[str]:
        """The lines for a layer or a fin."""
        tag = tag and f"_{{{tag}}}"
        lines = [self.of(f"k{tag}", solid.k, "W/(m·K)", "T")]
        if solid.generation != 0:
            lines.append(self.of(rf"\dot{{q}}{tag}", solid.generation, "W/m³"))
        return lines

    def joint(self, joint: Contact) -> list[str]:
        """The lines for a contact; none if it is perfect."""
        parts = (
            ("R_c" + _PER_AREA, joint.resistance, "m²·K/W"),
            ("q_c" + _PER_AREA, joint.heat, "W/m²"),
        )
        return [self.of(*part) for part in parts if part[1] != 0]
