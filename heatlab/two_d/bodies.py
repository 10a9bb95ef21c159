"""Plates and finite cylinders: describe one, then solve it."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import Any

from heatlab.description import checks, laws
from heatlab.description.conditions import Condition, Insulated
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.two_d import series
from heatlab.two_d.material import Cutout, Material, Region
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
        problem = self._problem.read(steady=True)
        problem.require_temperature_level()
        if method != "numeric":
            obstacle = series.obstacle(problem)
            if obstacle is None:
                return Solution(problem, series.SeriesField(problem), "series")
            if method == "series":
                raise HeatlabError(f'There is no series, because {obstacle}. Use method="numeric".')
        # The engine is slow to import, for its parts of SciPy, and a series does not need it.
        from heatlab.two_d import adaptive

        field, error, coarse = adaptive.solve(problem, tolerance)
        return Solution(problem, field, "numeric", error, coarse)

    def transient(self, initial: Any, *, tolerance: Any = None) -> Any:
        """The temperature in time. The body needs its ``rho`` and ``c``.

        Parameters
        ----------
        initial : temperature at t = 0, K; a number or a function of both coordinates
        tolerance : the error aimed at, as a share of the range of temperature; 1e-4 if left out
        """
        from heatlab.two_d.transient import TransientSolution

        return TransientSolution(self._problem.read(steady=False), initial, tolerance)

    def schematic(self, ax: Any = None, unit: str = "C") -> Any:
        """Draw the problem, labelled, with temperatures in ``unit``. Returns the Axes."""
        return plot_module("plate_schematics").schematic(self._problem, ax, unit)

    def __repr__(self) -> str:
        problem = self._problem
        spans = zip(problem.coordinates, problem.spans, strict=True)
        parts = [f"{name} from {low:g} to {high:g} m" for name, (low, high) in spans]
        parts.append(f"k={problem.material.regions[0].k!r}")
        for side in (side for side in problem.faces if side.cutout is None):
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
    generation : heat released, W/m³; a number or a function of any of x, y, t and T
    depth : normal to the plane, m; heat rates are proportional to it
    regions : rectangles of other material
    cutouts : holes and notches
    rho : density, kg/m³; needed in a transient
    c : specific heat, J/(kg K); needed in a transient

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
        cutouts: Iterable[Cutout] = (),
        rho: Any = None,
        c: Any = None,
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
            material=_material(spans, regions, k=k, generation=generation, rho=rho, c=c),
            **_cut_out(spans, cutouts),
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
    generation : heat released, W/m³; a number or a function of any of r, z, t and T
    regions : rings or cores of other material
    cutouts : bores and grooves
    rho : density, kg/m³; needed in a transient
    c : specific heat, J/(kg K); needed in a transient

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
        cutouts: Iterable[Cutout] = (),
        rho: Any = None,
        c: Any = None,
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
            material=_material(spans, regions, k=k, generation=generation, rho=rho, c=c),
            **_cut_out(spans, cutouts),
        )


def _sides(spans: tuple[Span, Span], **conditions: Any) -> tuple[Side, ...]:
    return tuple(
        Side.of(name, i // 2, i % 2, given, spans[1 - i // 2], spans[i // 2][i % 2])
        for i, (name, given) in enumerate(conditions.items())
    )


def _material(spans: tuple[Span, Span], regions: Any, **own: Any) -> Material:
    for name in ("k", "generation"):
        if own[name] is None:
            raise HeatlabError(f"{name} must be a real number, not None.")
    layers = (Region(*spans, **own), *_placed(spans, regions, Region))
    for layer in layers:
        laws.warn_if_misnamed(layer.k)
    return Material(layers)


def _cut_out(spans: tuple[Span, Span], given: Any) -> dict[str, Any]:
    """The cutouts, and the faces that they lay bare."""
    cutouts, bared = _placed(spans, given, Cutout), []
    for i, cutout in enumerate(cutouts):
        edges = cutout.x, cutout.y
        for axis, end in product((0, 1), (0, 1)):
            level = edges[axis][1 - end]
            side = Side.of(f"cutout {i + 1}", axis, end, cutout.condition, edges[1 - axis], level)
            bared.append(replace(side, cutout=i))
    return {"cutouts": cutouts, "bared": tuple(bared)}


def _placed(spans: tuple[Span, Span], given: Any, kind: type) -> tuple[Any, ...]:
    """The user's regions or cutouts, each checked to lie in the body."""
    placed, word = [], kind.__name__.lower()
    part: Any
    for part in given if isinstance(given, Iterable) else [given]:
        if not issubclass(type(part), kind):
            raise HeatlabError(
                f"{word}s must be a list of {kind.__name__} objects, but holds {part!r}."
            )
        x, y = ([snapped(v, spans[i]) for v in edges] for i, edges in enumerate((part.x, part.y)))
        for (low, high), span in zip((x, y), spans, strict=True):
            if low < span[0] or high > span[1]:
                raise HeatlabError(
                    f"A {word} runs from {low:g} to {high:g} m, outside the body, which "
                    f"runs from {span[0]:g} to {span[1]:g} m in that direction."
                )
        placed.append(replace(part, x=x, y=y))
    return tuple(placed)
