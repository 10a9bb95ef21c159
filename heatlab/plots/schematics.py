"""Labelled drawings of problems. They are not to scale: each part has room for its label."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes

from heatlab.description.errors import HeatlabError
from heatlab.description.fin_problem import FinProblem
from heatlab.description.stack import Stack
from heatlab.plots import body_drawings, fin_drawing
from heatlab.plots.labels import Labels
from heatlab.plots.sheet import Sheet


def body(
    stack: Stack,
    ax: Axes | None = None,
    unit: str = "C",
    names: Sequence[str] | None = None,
    values: bool = True,
) -> Axes:
    """Draw a wall, or the section of a cylinder or sphere.

    Parameters
    ----------
    stack : the body
    ax : the Axes to draw on; a new figure if None
    unit : of the temperatures, "C" or "K"
    names : one for each layer
    values : whether to print numbers, or symbols only
    """
    labels = Labels(unit, values)
    names = [names] if isinstance(names, str) else names
    if names is not None and len(names) != len(stack.layers):
        raise HeatlabError(
            f"names needs one for each layer, {len(stack.layers)}, not {len(names)}."
        )
    sheet = Sheet(ax)
    draw = body_drawings.rings if stack.n else body_drawings.wall
    draw(sheet, stack, body_drawings.bands(stack, labels, names), labels)
    return sheet.finish()


def fin(fin: FinProblem, ax: Axes | None = None, unit: str = "C", values: bool = True) -> Axes:
    """Draw a fin from the side.

    Parameters
    ----------
    fin : the fin
    ax : the Axes to draw on; a new figure if None
    unit : of the temperatures, "C" or "K"
    values : whether to print numbers, or symbols only
    """
    labels = Labels(unit, values)
    sheet = Sheet(ax)
    fin_drawing.draw(sheet, fin, labels)
    return sheet.finish()
