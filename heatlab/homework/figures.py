"""Sampling an answer that is a Matplotlib figure: its curves and its labels."""

from typing import Any

import numpy as np

from heatlab.homework.reading import Blank, Unusable, described

MOST_CURVES = 24
MOST_POINTS = 200


def sample_plot(answer: Any) -> dict[str, Any]:
    """Every curve on a figure or on its axes, each with the labels that explain it."""
    curves = [curve for axes in _axes(answer) for curve in _curves(axes)]
    if not curves:
        raise Blank("is a plot with no curve on it")
    return {"value": curves[:MOST_CURVES]}


def _axes(answer: Any) -> list[Any]:
    if isinstance(answer, list | tuple | np.ndarray):
        return list(dict.fromkeys(axes for item in answer for axes in _axes(item)))
    if type(answer).__module__.startswith("matplotlib"):
        axes = getattr(answer, "axes", None)  # of a figure, of a line, or the axes themselves
        axes = getattr(getattr(answer, "figure", None), "axes", None) if axes is None else axes
        if axes is not None:
            return axes if isinstance(axes, list) else [axes]
    raise Unusable(f"is {described(answer)}, not a Matplotlib figure or axes")


def _curves(axes: Any) -> list[dict[str, Any]]:
    figure = axes.figure
    shared_x = axes.get_shared_x_axes().get_siblings(axes)
    shared_y = axes.get_shared_y_axes().get_siblings(axes)
    xlabels = [a.get_xlabel() for a in (axes, *shared_x)] + [figure.get_supxlabel()]
    ylabels = [a.get_ylabel() for a in (axes, *shared_y)] + [figure.get_supylabel()]
    legends = [legend for legend in (axes.get_legend(), *figure.legends) if legend]
    labels = {
        "xlabel": next(filter(str.strip, xlabels), "")[:100],
        "ylabel": next(filter(str.strip, ylabels), "")[:100],
        "named": bool(
            any(legend.get_texts() for legend in legends)
            or axes.texts
            or (len(axes.lines) == 1 and axes.get_title())
        ),
    }
    lines = [line for line in axes.lines if line.get_visible()]
    data = [(line.get_xydata(), _legend_words(line, lines, legends)) for line in lines]
    data += [(dots.get_offsets(), "") for dots in axes.collections]
    data += [
        ([(bar.get_x() + bar.get_width() / 2, bar.get_y() + bar.get_height()) for bar in bars], "")
        for bars in axes.containers
        if getattr(bars, "orientation", None) == "vertical" and len(bars)
    ]
    curves = []
    for xy, words in data:
        xy = np.ma.filled(np.ma.asarray(xy, dtype=float), np.nan)
        xy = xy[np.isfinite(xy).all(axis=1)]
        if len(xy) > 1:
            kept = np.unique(np.linspace(0, len(xy) - 1, MOST_POINTS).round().astype(int))
            x, y = xy[kept].T.tolist()
            curves.append({"x": x, "y": y, "legend": words[:100], **labels})
    return curves


def _legend_words(line: Any, lines: list[Any], legends: list[Any]) -> str:
    """What a reader finds beside the legend's sample of this line, if no other line is like it."""
    if len(lines) == 1:
        return str(line.axes.get_title())
    if [_look(other) for other in lines].count(_look(line)) > 1:
        return ""
    for legend in legends:
        for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=False):
            if hasattr(handle, "get_marker") and _look(handle) == _look(line):
                return str(text.get_text())
    return ""


def _look(line: Any) -> tuple[str, ...]:
    return str(line.get_color()), str(line.get_linestyle()), str(line.get_marker())
