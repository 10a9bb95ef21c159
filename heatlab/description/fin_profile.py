"""The section of a fin along its length."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from heatlab.description import checks
from heatlab.description.functions import evaluate
from heatlab.description.units import is_symbolic, to_si


@dataclass(frozen=True, repr=False)
class Profile:
    """How a fin's section changes along it. The functions of ``heatlab.profiles`` make one.

    Attributes
    ----------
    kind : the name of the function that made it
    dimensions : that function's arguments, in SI
    length : from base to tip, m
    """

    kind: str
    dimensions: Mapping[str, Any] = field(hash=False)
    length: Any
    _area: Any = field(compare=False)
    _perimeter: Any = field(compare=False)

    @property
    def is_uniform(self) -> bool:
        """Whether the section is the same all along."""
        return not (checks.is_function(self._area) or checks.is_function(self._perimeter))

    def area(self, x: Any = 0.0) -> Any:
        """The cross-section at ``x``, m²."""
        return self._at(self._area, x, "area", "m**2")

    def perimeter(self, x: Any = 0.0) -> Any:
        """The surface per unit of length at ``x``, m."""
        return self._at(self._perimeter, x, "perimeter", "m")

    @property
    def surface_area(self) -> Any:
        """The area of the sides, without the tip, m²."""
        if self.kind != "general" or not checks.is_function(self._perimeter):
            middle = 0.0 if self.is_uniform else self.length / 2  # the perimeter is linear in x
            return self.perimeter(middle) * self.length
        from scipy.integrate import quad  # slow to import

        return quad(self.perimeter, 0, self.length, epsabs=0, epsrel=1e-11, limit=500)[0]

    def _at(self, law: Any, x: Any, name: str, unit: str) -> Any:
        if type(x) is float and type(law) is float:
            return law
        if is_symbolic(x) or is_symbolic(law):
            return law(x) if checks.is_function(law) else law
        values = evaluate(law, to_si(x, "x", "m"), name, unit)
        return values if values.ndim else float(values)

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.dimensions.items())
        return f"profiles.{self.kind}({arguments})"
