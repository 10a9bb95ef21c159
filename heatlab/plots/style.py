"""The one look of every figure. Nothing global changes until :func:`use` is called."""

from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from cycler import cycler
from matplotlib.axes import Axes

from heatlab.description.errors import HeatlabError
from heatlab.description.units import to_celsius, to_si

COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#333333")
"""Colours for curves, in order: blue, vermilion, green, purple, orange, sky blue, near black.

They follow Okabe and Ito's palette, which colour-blind readers can tell apart.
"""

COLD, HOT = COLORS[:2]
INK = "#333333"
MUTED = "#6B6B6B"
GRID = "#E4E4E4"
FILLS = ("#E9E2D4", "#D5E3EE", "#DCE9D9", "#EEDDE4", "#E2E2E2")
"""Pale colours for the layers of a body."""
COLORMAP = "inferno"
"""For temperature fields. Its lightness rises steadily, so it survives printing in grey."""
FIGSIZE = (6.4, 3.8)

_RC: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": MUTED,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.dpi": 110,
    "figure.facecolor": "white",
    "figure.figsize": FIGSIZE,
    "grid.color": GRID,
    "grid.linewidth": 0.7,
    "image.cmap": COLORMAP,
    "legend.edgecolor": "none",
    "legend.fontsize": 9,
    "legend.framealpha": 0.85,
    "lines.linewidth": 2.0,
    "text.color": INK,
    "xtick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.color": MUTED,
    "ytick.labelcolor": INK,
}


def use() -> None:
    """Give every later matplotlib figure the book's look, by changing ``rcParams``."""
    mpl.rcParams.update(_RC)


def axes(ax: Axes | None = None, figsize: tuple[float, float] = FIGSIZE) -> Axes:
    """``ax`` as it is, or if it is None a new figure's Axes in the book's look.

    Parameters
    ----------
    ax : the Axes to draw on, if there are any yet
    figsize : width and height of a new figure, inches
    """
    if ax is not None:
        if not isinstance(ax, Axes):
            raise HeatlabError(f"ax must be one matplotlib Axes, not {ax!r}.")
        return ax
    with mpl.rc_context(_RC):
        _, new = plt.subplots(figsize=figsize)
        # Ticks are made at drawing time, when the context is gone.
        new.tick_params(color=MUTED, labelcolor=INK, grid_color=GRID, grid_linewidth=0.7)
    return new


def in_unit(T: Any, unit: str) -> Any:
    """A temperature in the unit of a plot.

    Parameters
    ----------
    T : temperature, K; a number or an array
    unit : "C", "K" or "F"

    Examples
    --------
    >>> in_unit(373.15, "C")
    100.0
    """
    if (symbol := unit_symbol(unit)) == "°F":
        return 1.8 * to_celsius(T) + 32
    return to_si(T, "T", "K") if symbol == "K" else to_celsius(T)


def temperature_label(unit: str) -> str:
    """The label of a temperature axis.

    Parameters
    ----------
    unit : "C", "K" or "F"

    Examples
    --------
    >>> temperature_label("C")
    'Temperature (°C)'
    """
    return f"Temperature ({unit_symbol(unit)})"


def unit_symbol(unit: str) -> str:
    """How ``unit`` is printed: °C, K or °F."""
    if unit in ("C", "°C", "degC", "celsius"):
        return "°C"
    if unit in ("K", "kelvin"):
        return "K"
    if unit in ("F", "°F", "degF", "fahrenheit"):
        return "°F"
    raise HeatlabError(f'unit must be "C" or "K" or "F", not {unit!r}.')
