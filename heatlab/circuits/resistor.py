"""One resistance, as a link of a graph: what it is, apart from the circuits that it can join."""

import math
from dataclasses import dataclass

from heatlab.description.units import SIGMA


@dataclass(frozen=True, eq=False, repr=False)
class Resistor:
    """One resistance. A radiating one has an emissivity and an area in place of a value."""

    kind: str
    label: str | None
    value: float = math.inf
    emissivity: float = 0.0
    area: float = 1.0

    @property
    def strength(self) -> float:
        """Heat rate over the difference of fourth powers, W/K⁴; zero unless it radiates."""
        return self.emissivity * SIGMA * self.area

    def resistance_at(self, first: float, last: float) -> float:
        """The resistance, K/W, with the ends at these temperatures."""
        if self.strength:
            return reciprocal(self.strength * (first + last) * (first**2 + last**2))
        return self.value

    def __repr__(self) -> str:
        size = f"ε = {self.emissivity:g}" if self.strength else f"{self.value:.4g} K/W"
        return f"{self.label or self.kind} [{size}]"


def reciprocal(value: float) -> float:
    """1 / value, where a resistance of zero is an infinite conductance."""
    return 1 / value if value else math.inf
