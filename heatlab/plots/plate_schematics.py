"""Labelled drawings of a plate and of the half section of a finite cylinder."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from heatlab.anisotropy import ConductivityTensor
from heatlab.description.conditions import Convection, Flux, Insulated, Radiation, Temperature
from heatlab.description.laws import POSITIONS, names_of
from heatlab.description.units import Array
from heatlab.plots import style
from heatlab.two_d.material import Region
from heatlab.two_d.problem import Problem
from heatlab.two_d.sides import Side

_BAND = 0.05
_TEXT: dict[str, Any] = {"fontsize": 9, "color": style.INK}


def schematic(problem: Problem, ax: Axes | None, unit: str) -> Axes:
    """The body with its size, its material and the condition on each stretch of each side."""
    style.unit_symbol(unit)
    ax = style.axes(ax, (6.4, 4.2))
    # A slender body is drawn stouter than it is, to leave room for the labels.
    size = np.maximum(problem.sizes / problem.sizes.max(), 0.65)
    start = np.array(problem.spans)[:, 0]

    def place(x: Any, y: Any) -> Array:
        return (np.array([x, y]) - start) / problem.sizes * size

    regions = problem.material.regions
    crowded = len(regions) + len(problem.cutouts) > 1 or any(
        side.given.positions for side in problem.sides[:2]
    )
    for i, region in enumerate(regions):
        low, high = place(region.x[0], region.y[0]), place(region.x[1], region.y[1])
        fill = style.FILLS[i % len(style.FILLS)]
        ax.add_patch(Rectangle((low[0], low[1]), *(high - low), fc=fill, ec=style.INK, lw=1))
        if i or not crowded:
            text = "\n".join(_material(region, problem.coordinates))
            _write(ax, (low + high) / 2, text)
    spans = zip(problem.coordinates, problem.spans, strict=True)
    title = ",   ".join(f"${name}$ from {low:g} to {high:g} m" for name, (low, high) in spans)
    if crowded:
        title += "\n" + ",   ".join(_material(regions[0], problem.coordinates))
    ax.text(size[0] / 2, size[1] + 0.36, title, ha="center", va="bottom", **_TEXT)
    for i, cutout in enumerate(problem.cutouts):
        low, high = place(cutout.x[0], cutout.y[0]), place(cutout.x[1], cutout.y[1])
        ax.add_patch(Rectangle((low[0], low[1]), *(high - low), fc="white", ec=style.INK, lw=1))
        labels = [_label(term, "", unit) for term in cutout.condition.terms]
        _write(ax, (low + high) / 2, str(i + 1))
        legend = f"cutout {i + 1}: " + ", ".join(labels).replace("\n", ", ")
        _write(ax, np.array([size[0] / 2, -0.38 - 0.09 * i]), legend, (0, -1))
    for side in (side for side in problem.faces if side.cutout is None):
        first, last = problem.spans[1 - side.axis]
        edges = [first, *side.given.positions, last]
        for i, condition in enumerate(side.given.conditions):
            a, b = (place(*problem.on_side(side, np.array(s))) for s in edges[i : i + 2])
            if edges[i + 1] > edges[i]:
                _stretch(ax, side, a, b, condition, problem.coordinates[1 - side.axis], unit)
            if i > 0:
                normal = _normal(side)
                ax.plot(*np.array([a, a - 0.02 * normal]).T, color=style.INK, lw=1)
                _write(ax, a - 0.03 * normal, f"{edges[i]:g} m", -normal)
    axis_x = -0.95 if problem.radial and start[0] > 0 else 0.0
    if problem.radial:
        ax.plot([axis_x] * 2, [-0.12, size[1] + 0.12], color=style.MUTED, lw=1.2, ls="-.")
        ax.text(axis_x - 0.02, size[1] / 2, "axis", rotation=90, ha="right", va="center", **_TEXT)
    for name, step in zip(problem.coordinates, 0.13 * np.eye(2), strict=True):
        origin = np.array([axis_x, 0.0])
        _arrow(ax, origin, origin + step, style.INK)
        _write(ax, origin + step + 0.015, f"${name}$", (1, 1))
    bottom = -0.36 - 0.11 * len(problem.cutouts)
    margin = 0.3 if problem.radial else 0.8
    ax.set(xlim=(axis_x - margin, size[0] + 0.8), ylim=(bottom, size[1] + 0.5), aspect="equal")
    ax.set_axis_off()
    return ax


def _material(region: Region, letters: tuple[str, ...]) -> list[str]:
    lines = []
    if isinstance(region.k, ConductivityTensor):
        for i, j in ((0, 0), (1, 1), (0, 1)):
            if abs(value := region.k.matrix[i, j]) > 1e-12 * region.k.geometric_mean:
                lines.append(f"$k_{{{letters[i]}{letters[j]}}}$ = {value:.4g} W/(m K)")
    elif region.k is not None:
        lines.append("$k$ varies" if callable(region.k) else f"$k$ = {region.k:g} W/(m K)")
    if heat := region.generation:
        lines.append(r"$\dot q$ varies" if callable(heat) else rf"$\dot q$ = {heat:g} W/m³")
    if region.contact:
        lines.append(f"contact {region.contact:g} m² K/W")
    return lines


def _stretch(ax: Axes, side: Side, a: Array, b: Array, condition: Any, s: str, unit: str) -> None:
    normal, terms = _normal(side), condition.terms
    reach = _BAND
    if isinstance(condition, Temperature):
        ax.plot(*np.array([a, b]).T, color=style.HOT, lw=4, solid_capstyle="butt")
    elif isinstance(condition, Insulated):
        extent = b - a + _BAND * normal
        ax.add_patch(
            Rectangle((a[0], a[1]), *extent, fill=False, hatch="////", ec=style.MUTED, lw=0)
        )
    else:
        reach = 2.4 * _BAND
        count = max(round(float(np.hypot(*(b - a))) / 0.11), 2)
        given = all(isinstance(term, Flux) for term in terms)
        enters = given and sum(1 if callable(term.q) else term.q for term in terms) >= 0
        for share in (np.arange(count) + 0.5) / count:
            foot = a + (b - a) * share
            ends = (foot, foot + reach * normal)[:: -1 if enters else 1]
            _arrow(ax, ends[0], ends[1], color=style.HOT if given else style.COLD, both=not given)
    text = "\n".join(_label(term, s, unit) for term in terms)
    if side.axis and b[0] - a[0] < 0.45:
        text = text.replace(" W/", "\nW/")
    _write(ax, (a + b) / 2 + (reach + 0.02) * normal, text, normal)


def _label(term: Any, s: str, unit: str) -> str:
    if isinstance(term, Insulated):
        return "insulated"
    if isinstance(term, Flux):
        return _function("q", term.q, s) if callable(term.q) else f"$q$ = {term.q:g} W/m²"
    name = {Temperature: "T", Radiation: r"T_\mathrm{sur}"}.get(type(term), r"T_\infty")
    if callable(term.T):
        T = _function(name, term.T, s)
    else:
        T = f"${name}$ = {style.in_unit(term.T, unit):.5g} {style.unit_symbol(unit)}"
    if isinstance(term, Temperature):
        return T
    if isinstance(term, Convection):
        h = _function("h", term.h, s) if callable(term.h) else f"$h$ = {term.h:g} W/(m² K)"
        return f"{h}\n{T}"
    if isinstance(term, Radiation):
        if callable(term.emissivity):
            return _function(r"\varepsilon", term.emissivity, s) + f", {T}"
        return rf"$\varepsilon$ = {term.emissivity:g}, {T}"
    return f"free convection\n{T}"


def _function(symbol: str, function: Any, along: str) -> str:
    names = names_of(function)
    placed = along and (not names or (len(names) == 1 and names[0] in POSITIONS))
    return f"${symbol}({along if placed else ', '.join(names) or 't'})$"


def _normal(side: Side) -> Array:
    return np.eye(2)[side.axis] * (2 * side.end - 1)


def _write(ax: Axes, at: Array, text: str, direction: Any = (0, 0)) -> None:
    """Text that starts at its anchor and runs off in ``direction``, or is centred on it."""
    x, y = np.asarray(direction, dtype=int) + 1
    ha, va = ("right", "center", "left")[x], ("top", "center", "bottom")[y]
    ax.text(at[0], at[1], text, ha=ha, va=va, **_TEXT)


def _arrow(ax: Axes, tail: Array, head: Array, color: str, both: bool = False) -> None:
    look = {"arrowstyle": "<->" if both else "->", "color": color, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (head[0], head[1]), (tail[0], tail[1]), arrowprops=look)
