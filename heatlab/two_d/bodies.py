"""Plates and finite cylinders: describe one, then solve it."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from heatlab.description import checks
from heatlab.description.conditions import Condition, Insulated
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.two_d import series
from heatlab.two_d.material import Material, Region
from heatlab.two_d.problem import Problem
from heatlab.two_d.sides import Piecewise, Side, snapped
from heatlab.two_d.solution import Solution

Span = tuple[float, float]


class _Body:
    """What plates and finite cylinders have in common."""

    _problem: Problem

    def solve(self, method: str = "auto", tolerance: float = 1e-5) -> Solution:
        """The steady temperature.

        Parameters
        ----------
        method : "series", "numeric" (finite elements), or "auto" for the series if there is one
        tolerance : the finite elements' largest error, as a share of the range of temperature
        """
        if method not in ("auto", "series", "numeric"):
            raise HeatlabError(f'method must be "auto", "series" or "numeric", not {method!r}.')
        tolerance = checks.positive(tolerance, "tolerance", "")
        problem = self._problem
        problem.require_temperature_level()
        if method != "numeric":
            obstacle = series.obstacle(problem)
            if obstacle is None:
                return Solution(problem, series.SeriesField(problem), "series")
            if method == "series":
                raise HeatlabError(f'There is no series, because {obstacle}. Use method="numeric".')
        # scikit-fem is slow to import, and a series does not need it.
        from heatlab.two_d import adaptive

        field, error, coarse = adaptive.solve(problem, tolerance)
        return Solution(problem, field, "numeric", error, coarse)

    def schematic(self, ax: Any = None, unit: str = "C") -> Any:
        """Draw the problem, labelled, with temperatures in ``unit``. Returns the Axes."""
        return plot_module("plate_schematics").schematic(self._problem, ax, unit)

    def __repr__(self) -> str:
        problem = self._problem
        spans = zip(problem.coordinates, problem.spans, strict=True)
        parts = [f"{name} from {low:g} to {high:g} m" for name, (low, high) in spans]
        parts.append(f"k={problem.material.regions[0].k!r}")
        for side in problem.faces:
            given = side.given if side.given.positions else side.given.conditions[0]
            parts.append(f"{side.name}={given!r}")
        return f"<{type(self).__name__}: {', '.join(parts)}>"


class Plate(_Body):
    """A rectangle, or the section of a long bar. ``x`` runs from the left, ``y`` from the bottom.

    .. math:: \\nabla \\cdot (k \\nabla T) + \\dot q = 0

    Parameters
    ----------
    width : along x, m
    height : along y, m
    k : conductivity, W/(m K); a number, a 2×2 tensor, a function k(T) or a function k(x, y)
    left, right, bottom, top : a condition or a Piecewise. A function given for a condition's
        ``T`` or ``q`` is a function of position along that side.
    generation : heat released, W/m³; a number or a function of (x, y)
    depth : normal to the plane, m; heat rates are proportional to it
    regions : rectangles of other material

    Examples
    --------
    >>> from heatlab import Temperature
    >>> cold, hot = Temperature(300), Temperature(400)
    >>> plate = Plate(1, 1, k=15, left=cold, right=cold, bottom=cold, top=hot)
    >>> round(plate.solve().T(0.5, 0.5), 8)
    325.0
    """

    def __init__(
        self,
        width: Any,
        height: Any,
        k: Any,
        left: Condition | Piecewise,
        right: Condition | Piecewise,
        bottom: Condition | Piecewise,
        top: Condition | Piecewise,
        *,
        generation: Any = 0,
        depth: Any = 1,
        regions: Iterable[Region] = (),
    ) -> None:
        spans = (
            (0.0, checks.positive(width, "width", "m")),
            (0.0, checks.positive(height, "height", "m")),
        )
        self._problem = Problem(
            spans,
            radial=False,
            scale=checks.positive(depth, "depth", "m"),
            sides=_sides(spans, left=left, right=right, bottom=bottom, top=top),
            material=_material(spans, k, generation, regions),
        )


class FiniteCylinder(_Body):
    """An axisymmetric cylinder, solid or hollow. ``r`` is the radius; ``z`` runs from the bottom.

    .. math::

        \\frac{1}{r} \\frac{\\partial}{\\partial r} \\left(k r \\frac{\\partial T}{\\partial r}
        \\right) + \\frac{\\partial}{\\partial z} \\left(k \\frac{\\partial T}{\\partial z}\\right)
        + \\dot q = 0

    Parameters
    ----------
    radius : the outer radius, m
    length : along z, m
    k : conductivity, W/(m K); a number, a 2×2 tensor in (r, z), a function k(T) or k(r, z)
    outer, bottom, top, inner : a condition or a Piecewise. A function given for a condition's
        ``T`` or ``q`` is a function of z on the curved sides, and of r on the ends.
    inner_radius : m; 0 for a solid cylinder, which takes no ``inner``
    generation : heat released, W/m³; a number or a function of (r, z)
    regions : rings or cores of other material

    Examples
    --------
    >>> from heatlab import Flux, Temperature
    >>> band = Piecewise(Insulated(), 0.04, Flux(1e4), 0.06, Insulated())
    >>> ends = Temperature(300)
    >>> rod = FiniteCylinder(0.01, 0.1, k=15, outer=band, bottom=ends, top=ends)
    >>> round(rod.solve().heat_rate("top"), 6)
    6.283185
    """

    def __init__(
        self,
        radius: Any,
        length: Any,
        k: Any,
        outer: Condition | Piecewise,
        bottom: Condition | Piecewise,
        top: Condition | Piecewise,
        *,
        inner: Condition | Piecewise | None = None,
        inner_radius: Any = 0,
        generation: Any = 0,
        regions: Iterable[Region] = (),
    ) -> None:
        start = checks.non_negative(inner_radius, "inner_radius", "m")
        radius = checks.positive(radius, "radius", "m")
        if start >= radius:
            raise HeatlabError(
                f"inner_radius ({start:g} m) must be less than radius ({radius:g} m)."
            )
        if start == 0 and inner not in (None, Insulated()):
            raise HeatlabError(
                "A solid cylinder has no inner side. Give inner_radius, or leave out inner."
            )
        if start > 0 and inner is None:
            raise HeatlabError("A hollow cylinder needs a condition on its inner side: give inner.")
        spans = ((start, radius), (0.0, checks.positive(length, "length", "m")))
        inner = Insulated() if inner is None else inner
        self._problem = Problem(
            spans,
            radial=True,
            scale=2 * math.pi,
            sides=_sides(spans, inner=inner, outer=outer, bottom=bottom, top=top),
            material=_material(spans, k, generation, regions),
        )


def _sides(spans: tuple[Span, Span], **conditions: Any) -> tuple[Side, ...]:
    return tuple(
        Side.of(name, i // 2, i % 2, given, spans[1 - i // 2])
        for i, (name, given) in enumerate(conditions.items())
    )


def _material(spans: tuple[Span, Span], k: Any, generation: Any, regions: Any) -> Material:
    for name, value in (("k", k), ("generation", generation)):
        if value is None:
            raise HeatlabError(f"{name} must be a real number, not None.")
    layers = [Region(*spans, k=k, generation=generation)]
    for region in regions if isinstance(regions, Iterable) else [regions]:
        if not isinstance(region, Region):
            raise HeatlabError(f"regions must be a list of Region objects, but holds {region!r}.")
        x, y = (
            [snapped(v, spans[i]) for v in edges] for i, edges in enumerate((region.x, region.y))
        )
        for (low, high), span in zip((x, y), spans, strict=True):
            if low < span[0] or high > span[1]:
                raise HeatlabError(
                    f"A region runs from {low:g} to {high:g} m, outside the body, which "
                    f"runs from {span[0]:g} to {span[1]:g} m in that direction."
                )
        layers.append(replace(region, x=x, y=y))
    return Material(tuple(layers))
