"""Heisler's and Gröber's charts, redrawn from the series."""

from math import inf

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from heatlab.description.arguments import one_of
from heatlab.description.units import Array
from heatlab.plots.style import axes
from heatlab.transient import eigenvalues, energy_fraction, excess_ratio, modes


def heisler(shape: str, chart: str, ax: Axes | None = None) -> Axes:
    """One chart for one shape. See :func:`heatlab.transient.heisler_chart`."""
    n = modes.SHAPES.index(one_of(shape, "shape", modes.SHAPES))
    draw = _CHARTS[one_of(chart, "chart", tuple(_CHARTS))]
    ax = axes(ax, figsize=(7.2, 4.4))
    before = len(ax.lines)
    draw(ax, shape, "r_o" if n else "L")
    lines = ax.lines[before:]
    for line, shade in zip(lines, np.linspace(0, 0.88, len(lines)), strict=True):
        line.set(color=colormaps["viridis"](shade), linewidth=1.5)
    ax.minorticks_on()
    ax.grid(which="minor", alpha=0.5, linewidth=0.5)
    ax.legend(loc="center left", bbox_to_anchor=(1.01, 0.5), reverse=chart == "centre")
    return ax


def _centre(ax: Axes, shape: str, length: str) -> None:
    end = {"wall": 12, "cylinder": 6, "sphere": 4}[shape]
    Fo = end * np.linspace(0, 1, 300) ** 2
    for inverse in (0, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 50):
        ratio = excess_ratio(1 / inverse if inverse else inf, Fo, shape=shape)
        ax.semilogy(Fo, ratio, label=f"1/Bi = {inverse:g}")
    ax.set(
        xlim=(0, end),
        ylim=(1e-3, 1),
        xlabel=rf"Fo $= \alpha t / {length}^2$",
        ylabel=r"$(T_0 - T_\infty) / (T_i - T_\infty)$",
        title=f"Temperature at the centre of a {shape}",
    )


def _position(ax: Axes, shape: str, length: str) -> None:
    inverse = np.geomspace(0.01, 100, 121)
    roots: Array = np.array([eigenvalues(1 / value, 1, shape)[0] for value in inverse])
    for position in (0.2, 0.4, 0.6, 0.8, 0.9, 1.0):
        ratio = modes.shape(modes.SHAPES.index(shape), roots * position)
        ax.semilogx(
            inverse, ratio, label=f"${'x' if length == 'L' else 'r'}/{length}$ = {position}"
        )
    ax.set(
        xlim=(0.01, 100),
        ylim=(0, 1),
        xlabel=f"1/Bi $= k / h {length}$",
        ylabel=r"$(T - T_\infty) / (T_0 - T_\infty)$",
        title=f"Temperature across a {shape}, once one term is enough",
    )


def _energy(ax: Axes, shape: str, length: str) -> None:
    group = np.geomspace(1e-5, 1e4, 271)
    for Bi in (0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 50):
        ax.semilogx(group, energy_fraction(Bi, group / Bi**2, shape), label=f"Bi = {Bi:g}")
    ax.set(
        xlim=(1e-5, 1e4),
        ylim=(0, 1.01),
        xlabel=rf"Bi$^2$ Fo $= h^2 \alpha t / k^2$, with Bi $= h {length} / k$",
        ylabel="$Q / Q_0$",
        title=f"Heat exchanged by a {shape}",
    )


_CHARTS = {"centre": _centre, "position": _position, "energy": _energy}
