"""The circuits of whole walls, pipes and shells."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from heatlab.circuits import elements
from heatlab.circuits.circuit import Circuit, parallel, series
from heatlab.description import checks
from heatlab.description.conditions import Condition, Convection, Radiation, Temperature
from heatlab.description.errors import HeatlabError
from heatlab.description.stack import stack_of


@dataclass(frozen=True)
class Bounds:
    """Two circuits for one wall. Its true resistance lies between theirs."""

    isothermal_planes: Circuit
    """As if heat spread sideways freely: the least resistance, so the most heat."""
    adiabatic_planes: Circuit
    """As if heat could not spread sideways: the most resistance, so the least heat."""


def wall_bounds(
    thicknesses: Sequence[Any],
    areas: Sequence[Any],
    k: Sequence[Any],
    h_left: Any = None,
    h_right: Any = None,
) -> Bounds:
    """Both circuits for a wall whose layers i are crossed by side-by-side paths j.

    .. math::

        \\sum_i \\Big(\\sum_j R_{ij}^{-1}\\Big)^{-1} \\le R \\le
        \\Big(\\sum_j \\big(\\sum_i R_{ij}\\big)^{-1}\\Big)^{-1},
        \\qquad R_{ij} = \\frac{L_i}{k_{ij} A_j}

    Parameters
    ----------
    thicknesses : of each layer, from left to right, m
    areas : of each path, m²
    k : for each layer, its conductivity on each path, or one number for all, W/(m K)
    h_left : convection coefficient on the left face, W/(m² K); None leaves the film out
    h_right : the same on the right face

    Examples
    --------
    >>> wall = wall_bounds([1], areas=[1, 1], k=[[20, 10]], h_right=1000)
    >>> round(wall.isothermal_planes.R, 6), round(wall.adiabatic_planes.R, 6)
    (0.033833, 0.033888)
    """
    thicknesses, k = _listed(thicknesses, "thicknesses"), _listed(k, "k")
    areas = [checks.positive(area, "Each of areas", "m**2") for area in _listed(areas, "areas")]
    if len(k) != len(thicknesses):
        raise HeatlabError(f"k needs one entry for each layer, {len(thicknesses)}, not {len(k)}.")
    cells, planes = [], []
    for place, (thickness, entry) in enumerate(zip(thicknesses, k, strict=True), start=1):
        row = _items(entry)
        if row is not None and len(row) != len(areas):
            raise HeatlabError(
                f"k of layer {place} needs one value for each path, {len(areas)}, not {len(row)}."
            )
        paths = zip(row or [entry] * len(areas), areas, strict=True)
        cells.append([elements.plane(thickness, value, area) for value, area in paths])
        planes.append(parallel(*cells[-1]) if row else elements.plane(thickness, entry, sum(areas)))

    def filmed(parts: Sequence[Circuit], area: float) -> Circuit:
        left, right = ([] if h is None else [elements.convection(h, area)] for h in films)
        return series(*left, *parts, *right)

    films = (h_left, h_right)
    strips = [filmed([row[j] for row in cells], area) for j, area in enumerate(areas)]
    return Bounds(filmed(planes, math.fsum(areas)), parallel(*strips))


def from_body(body: Any) -> Circuit:
    """The circuit of a body with constant k and no sources, from its first face outward.

    A face with Convection or Radiation adds its film, so that end of the circuit is the fluid
    or the surroundings. With any other single condition the end is the face itself.

    Parameters
    ----------
    body : a Wall, or a hollow Cylinder or Sphere

    Examples
    --------
    >>> import heatlab as hl
    >>> wall = hl.Wall(hl.Layer(0.2, k=0.8), left=hl.Temperature(293), right=hl.Convection(20, 273))
    >>> from_body(wall)
    conduction [0.25 K/W] + convection [0.05 K/W]
    """
    stack = stack_of(body)
    if stack is None:
        raise HeatlabError(f"body must be a Wall, a Cylinder or a Sphere, not {body!r}.")
    if stack.section is not None or any(layer.melting for layer in stack.layers):
        raise HeatlabError("A varying area or a layer that melts has no circuit. Use solve().")
    heated = [layer.generation for layer in stack.layers] + [joint.heat for joint in stack.joints]
    if stack.solid or stack.speed != 0 or any(heat != 0 for heat in heated):
        raise HeatlabError(
            "A chain of resistances needs the same heat rate all along it, which a solid, "
            "moving or heated body does not have. Use the body's solve(), or a Network."
        )
    parts = _film(stack.first, stack.area(stack.edges[0]))
    for i, layer in enumerate(stack.layers):
        inner, outer = stack.edges[i : i + 2]
        if i and stack.joints[i - 1].resistance:
            parts.append(elements.contact(stack.joints[i - 1].resistance, stack.area(inner)))
        if stack.n == 0:
            parts.append(elements.plane(layer.thickness, layer.k, stack.scale))
        elif stack.n == 1:
            parts.append(elements.cylinder(inner, outer, layer.k, stack.scale / (2 * math.pi)))
        else:
            parts.append(elements.sphere(inner, outer, layer.k))
    return series(*parts, *_film(stack.last, stack.area(stack.edges[-1])))


def _film(condition: Condition, area: float) -> list[Circuit]:
    terms = condition.terms
    linked = [term for term in terms if isinstance(term, Convection | Radiation)]
    if not linked and not any(hasattr(t, "T") and not isinstance(t, Temperature) for t in terms):
        return []
    if len(linked) < len(terms) or len({term.T for term in linked}) > 1:
        raise HeatlabError(
            f"{condition!r} is not a resistance to one temperature. "
            "Use the body's solve(), or build a Network."
        )
    films = [
        elements.convection(term.h, area)
        if isinstance(term, Convection)
        else elements.radiation(term.emissivity, area)
        for term in linked
    ]
    return [parallel(*films)]


def _items(value: Any) -> list[Any] | None:
    try:
        return list(value)
    except TypeError:
        return None


def _listed(values: Any, name: str) -> list[Any]:
    items = _items(values)
    if not items:
        raise HeatlabError(f"{name} must be a list with at least one entry, not {values!r}.")
    return items
