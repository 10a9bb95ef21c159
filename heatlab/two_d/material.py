"""What a two-dimensional body is made of, and what is cut out of it."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from heatlab.anisotropy import ConductivityTensor
from heatlab.description import checks, laws
from heatlab.description.conditions import Condition, require_condition
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array, is_quantity

PROPERTIES = ("k", "rho", "c", "generation")


@dataclass(frozen=True)
class Region:
    """A rectangle of other material. Later ones lie on top.

    Parameters
    ----------
    x : its least and greatest x (in a cylinder, r), m
    y : its least and greatest y (in a cylinder, z), m
    k : conductivity, W/(m K), in any form that the body takes; the body's own if left out
    generation : heat released, W/m³; the body's own if left out
    rho : density, kg/m³; the body's own if left out
    c : specific heat, J/(kg K); the body's own if left out
    contact : contact resistance where its edges meet other material, m² K/W

    Examples
    --------
    >>> Region((0, 1), (1, 2), k=10).y
    (1.0, 2.0)
    """

    x: Any
    y: Any
    k: Any = None
    generation: Any = None
    _: KW_ONLY
    rho: Any = field(default=None, repr=False)
    c: Any = field(default=None, repr=False)
    contact: Any = field(default=0.0, repr=False)

    def __post_init__(self) -> None:
        values: dict[str, Any] = {
            "x": _span(self.x, "Region's x"),
            "y": _span(self.y, "Region's y"),
            "contact": checks.non_negative(self.contact, "Region's contact", "m**2 K/W"),
        }
        if self.k is not None:
            values["k"] = _conductivity(self.k)
        if self.generation is not None:
            values["generation"] = _generation(self.generation)
        for name, unit in (("rho", "kg/m**3"), ("c", "J/(kg K)")):
            if (value := getattr(self, name)) is not None and not checks.is_function(value):
                values[name] = checks.positive(value, name, unit)
        for name, value in values.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class Cutout:
    """A rectangular hole, or a notch if it reaches a side.

    Parameters
    ----------
    x : its least and greatest x (in a cylinder, r), m
    y : its least and greatest y (in a cylinder, z), m
    condition : on the faces that it lays bare. A Flux is positive into the solid.

    Examples
    --------
    >>> from heatlab import Convection
    >>> Cutout((0.2, 0.4), (0.2, 0.4), Convection(h=70, T=570)).x
    (0.2, 0.4)
    """

    x: Any
    y: Any
    condition: Condition

    def __post_init__(self) -> None:
        require_condition(self.condition, "Cutout's condition")
        object.__setattr__(self, "x", _span(self.x, "Cutout's x"))
        object.__setattr__(self, "y", _span(self.y, "Cutout's y"))


class Material:
    """Regions laid one over another. The first is the whole body."""

    def __init__(self, regions: tuple[Region, ...]) -> None:
        self.regions = regions

    def properties(self, steady: bool) -> list[tuple[Any, ...]]:
        """Each region's ``PROPERTIES``: a number, a tensor, a Law, or None where it sets none."""
        return [
            (
                laws.conductivity(region.k, steady, 2),
                None if steady else laws.capacity(region.rho, "rho", 2),
                None if steady else laws.capacity(region.c, "c", 2),
                laws.generation(region.generation, steady, 2),
            )
            for region in self.regions
        ]

    def owners(self, x: Array, y: Array) -> np.ndarray:
        """For each point, the region that sets each of the ``PROPERTIES``."""
        owners = np.zeros((*x.shape, len(PROPERTIES)), dtype=int)
        for i, region in enumerate(self.regions):
            sets = [getattr(region, name) is not None for name in PROPERTIES]
            owners[covers(region, x, y)[..., None] & sets] = i
        return owners

    def contact(self, first: Array, second: Array) -> Array:
        """The contact resistance between pairs of neighbouring points, m² K/W."""
        resistance = np.zeros(first[0].shape)
        for region in self.regions[1:]:
            one, other = covers(region, *first), covers(region, *second)
            resistance[one & other] = 0.0
            if region.contact:
                resistance[one ^ other] = region.contact
        return resistance


def covers(rectangle: Region | Cutout, x: Any, y: Any) -> Any:
    """Which points lie in a rectangle or on its edge."""
    (x0, x1), (y0, y1) = rectangle.x, rectangle.y
    return (x0 <= x) & (x <= x1) & (y0 <= y) & (y <= y1)


def _span(value: Any, name: str) -> tuple[float, float]:
    try:
        low, high = value
    except (TypeError, ValueError):
        raise HeatlabError(f"{name} must be a pair (from, to), not {value!r}.") from None
    low, high = checks.finite(low, name, "m"), checks.finite(high, name, "m")
    if high <= low:
        raise HeatlabError(f"{name} must rise, but it runs from {low:g} to {high:g} m.")
    return low, high


def _conductivity(k: Any) -> Any:
    if checks.is_function(k):
        if not (laws.variables_of(k, 2) or laws.takes(k, 1) or laws.takes(k, 2)):
            raise HeatlabError("A function given for k must be k(T) or k(x, y), or k(x, y, T).")
        return k
    plain = k.magnitude if is_quantity(k) else k
    if not isinstance(plain, list | tuple) and np.ndim(plain) == 0:
        return checks.positive(k, "k", "W/(m K)")
    tensor = ConductivityTensor(k)
    if tensor.matrix.shape != (2, 2):
        raise HeatlabError("In two dimensions a tensor k must be 2×2, not 3×3.")
    return tensor


def _generation(generation: Any) -> Any:
    if not checks.is_function(generation):
        return checks.finite(generation, "generation", "W/m**3")
    if not (laws.variables_of(generation, 2) or laws.takes(generation, 2)):
        raise HeatlabError(
            "A function given for generation must take both coordinates, as f(x, y), or name what "
            "it depends on: any of x, y, t and T."
        )
    return generation
