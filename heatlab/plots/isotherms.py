"""Isotherms and heat flux over a plate, or over the half section of a cylinder."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.plots import style
from heatlab.two_d.problem import Problem

_MOST_SLENDER = 12


def isotherms(
    problem: Problem,
    on_grid: Callable[[Array, Array], Array],
    flux: Callable[[Array, Array], Any],
    ax: Axes | None,
    unit: str,
    levels: Any,
    arrows: bool = True,
) -> Axes:
    """Filled isotherms, with arrows whose length grows with the flux.

    The scales are equal unless the body is very slender, so that angles are true. A long
    cylinder is laid on its side. ``on_grid`` gives the temperatures to draw, for lines x and y.
    """
    label = style.temperature_label(unit)
    x, y = (np.union1d(np.linspace(*problem.spans[i], 121), problem.breaks(i)) for i in (0, 1))
    T: Any = np.ma.masked_invalid(style.in_unit(on_grid(x, y), unit))
    levels = _levels(levels, T.compressed())
    lying = problem.radial and problem.sizes[1] > 2.5 * problem.sizes[0]
    order = slice(None, None, -1 if lying else 1)
    width, height = problem.sizes[order]
    true_shape = max(width / height, height / width) <= _MOST_SLENDER
    shape = height / width if true_shape else 0.5
    wide = shape < 0.45
    size = (
        (6.4, 5.6 * shape + 1.5) if wide else (min(3.7 / shape + 2, 6.4), min(4.4 * shape + 1, 4.4))
    )
    ax = style.axes(ax, size)

    grid = np.meshgrid(x, y, indexing="ij")[order]
    slack = 1e-4 * np.ptp(levels)
    beyond = T.min() < levels[0] - slack or T.max() > levels[-1] + slack
    if not beyond:
        T = np.clip(T, levels[0] + slack, levels[-1] - slack)
    extend: Any = "both" if beyond else "neither"
    filled = ax.contourf(*grid, T, levels, cmap=style.COLORMAP, extend=extend)
    varies = T.max() - T.min() > slack
    if varies:
        ax.contour(*grid, T, levels, colors="white", linewidths=0.5, alpha=0.5, linestyles="solid")
    location = "bottom" if wide else "right"
    ax.figure.colorbar(filled, ax=ax, label=label, location=location, aspect=40 if wide else 20)
    for region in problem.material.regions[1:]:
        (x0, x1), (y0, y1) = (region.x, region.y)[order]
        ax.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, fill=False, ec="white", ls="--"))
    for cutout in problem.cutouts:
        (x0, x1), (y0, y1) = (cutout.x, cutout.y)[order]
        ax.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, fc="white", lw=0, zorder=4))
    if arrows and varies:
        _arrows(ax, flux, problem, order, shape)
    names = problem.coordinates[order]
    ax.set(xlabel=f"${names[0]}$ (m)", ylabel=f"${names[1]}$ (m)")
    ax.set_aspect("equal" if true_shape else "auto")
    ax.grid(False)
    return ax


def _levels(levels: Any, T: Array) -> Array:
    if isinstance(levels, int | np.integer) and levels > 0:
        low, high = T.min(), T.max()
        if high - low < 1e-9 * max(abs(high), 1):
            return np.array([low - 0.5, high + 0.5])
        slack = 1e-4 * (high - low)
        return np.asarray(MaxNLocator(int(levels)).tick_values(low + slack, high - slack))
    given = np.asarray(levels)
    if (
        given.dtype.kind not in "fiu"
        or given.ndim != 1
        or given.size < 2
        or np.diff(given).min() <= 0
    ):
        raise HeatlabError(f"levels must be a count or rising temperatures, not {levels!r}.")
    return given.astype(float)


def _arrows(ax: Axes, flux: Any, problem: Problem, order: slice, shape: float) -> None:
    across = max(round(min(11 / np.sqrt(shape), 24)), 3)
    counts = [across, int(np.clip(round(across * shape), 3, 24))][order]
    centres = [
        low + (high - low) * (np.arange(n) + 0.5) / n
        for (low, high), n in zip(problem.spans, counts, strict=True)
    ]
    grid = np.meshgrid(*centres)
    q = np.array(flux(*grid))
    magnitude = np.hypot(*q)
    # The flux beside a singular corner would dwarf the rest, so the longest tenth are capped.
    cap = np.nanquantile(magnitude, 0.9) or 1.0
    q *= np.sqrt(np.minimum(magnitude / cap, 1)) / np.where(magnitude > 0, magnitude, 1)
    ax.quiver(
        *grid[order],
        *q[order],
        angles="xy",
        headwidth=4,
        pivot="middle",
        units="dots",
        width=ax.figure.dpi / 60,
        scale_units="width",
        scale=across / 0.85,
        color="white",
        edgecolor=style.INK,
        linewidth=0.4,
        zorder=3,
    )
