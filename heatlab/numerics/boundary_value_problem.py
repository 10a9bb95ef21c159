"""The one problem that the numerical road solves, of which bodies and fins are cases.

.. math:: Q = -k(T) A \\frac{dT}{dx}, \\qquad
          \\frac{dQ}{dx} = \\dot q A + P q_{in}(T) - \\rho c u A \\frac{dT}{dx}
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatlab.description.conditions import Flow
from heatlab.description.errors import HeatlabError
from heatlab.description.functions import evaluate
from heatlab.description.units import Array


@dataclass
class Segment:
    """A stretch of one material."""

    edges: Array
    """Of the first panels, rising."""
    k: Any
    generation: Any
    capacity: float = 0.0
    """ρ c u A, W/K."""
    stretch: float = 1.0
    """The true thickness over the distance between the edges, which are rounded."""


@dataclass
class BoundaryValueProblem:
    """Segments in a row, between two faces."""

    segments: list[Segment]
    joints: list[tuple[float, float]]
    """Between each two segments: a resistance, K/W, and heat released midway through it, W."""
    area: Callable[[Array], Any]
    first: tuple[Any, float]
    """The condition on the first face, and that face's area."""
    last: tuple[Any, float]
    start: float
    """A temperature within the answer's range, K. Unknowns are excesses over it."""
    linear: bool
    surface: Flow | None = None
    perimeter: Any = None
    guess: Callable[[Array], Array] | None = None
    """A first T(x), where the uniform ``start`` would be far off."""
    sign: int = 1
    """The user's x is this times the position here."""
    work: int = 0
    """Panels solved so far."""
    budget: int = 100_000
    """The most work, which bounds the time spent on a problem that does not converge."""

    def mirrored(self) -> BoundaryValueProblem:
        """The same problem, seen from its other end.

        The solver needs a face of no area to come first, and material to flow toward the first.
        """
        other = BoundaryValueProblem(**vars(self))
        other.segments = [
            Segment(-s.edges[::-1], s.k, s.generation, -s.capacity, s.stretch)
            for s in reversed(self.segments)
        ]
        other.joints, other.sign = self.joints[::-1], -self.sign
        other.first, other.last = self.last, self.first
        return other


def checked(law: Any, name: str, unit: str, least: float = -np.inf) -> Callable[[Array], Array]:
    """A user's function of position, made to refuse values that are not finite or too low."""

    def values_at(x: Array) -> Array:
        with np.errstate(all="ignore"):
            values = evaluate(law, x, name, unit)
        bad = ~np.isfinite(values) | (values < least)
        if bad.any():
            raise HeatlabError(
                f"{name} must be finite{'' if least < 0 else ' and not negative'}, but at "
                f"x = {x[bad][0]:g} m it is {values[bad][0]:g}."
            )
        return values

    return values_at


def graded(start: float, end: float, rate_at_start: float, rate_at_end: float) -> Array:
    """Panel edges that follow boundary layers decaying from each end at these rates, 1/m."""
    edges = [start, end]
    for origin, way, rate in ((start, 1, rate_at_start), (end, -1, rate_at_end)):
        if rate * (end - start) > 10:
            distance = max(min(8 / rate, 0.4 * (end - start)), 1e-14 * abs(origin))
            while distance < 0.45 * (end - start):
                edges.append(origin + way * distance)
                distance *= 2
    return np.array(sorted(edges))


def merged(*edge_sets: Array) -> Array:
    """All the edges, less those that only rounding tells from their neighbours."""
    edges = np.unique(np.concatenate(edge_sets))
    apart = np.diff(edges) > 1e-13 * np.abs(edges[1:])
    inner = edges[1:-1][apart[:-1] & apart[1:]]
    return np.concatenate([edges[:1], inner, edges[-1:]])
