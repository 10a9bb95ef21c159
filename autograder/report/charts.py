"""The report's plots, as data URLs."""

import base64
import io
import statistics
from itertools import combinations

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from autograder.record.class_marks import number
from autograder.report.analysis import WEAK, Question
from heatlab.plots.style import COLD, GRID, HOT, INK, MUTED

Point = tuple[float, float, int]
"""A question's difficulty, discrimination and number."""


def distribution(totals: list[float], maximum: float) -> str:
    """A histogram of the totals."""
    ax = _axes(f"Total, out of {number(maximum)}", "Students")
    top = max(maximum, *totals) or 1
    if top <= 12 and all(total == round(total) for total in totals):
        edges = np.arange(-0.5, top + 1)
    else:
        edges = np.linspace(0, top, 11)
        ax.set_xticks(edges[::2], [number(edge) for edge in edges[::2]])
    ax.hist(totals, list(edges), color=COLD, edgecolor="white")
    median = statistics.median(totals)
    ax.axvline(median, color=HOT, linestyle="--", linewidth=1.4)
    ax.text(median, 1.02, "median", color=HOT, ha="center", transform=ax.get_xaxis_transform())
    ax.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    return _url(ax)


def question_map(questions: list[Question]) -> str:
    """Discrimination against difficulty; empty if no question has both."""
    spots = markers(
        [
            (question.difficulty, question.discrimination, question.serial)
            for question in questions
            if question.difficulty is not None and question.discrimination is not None
        ]
    )
    if not spots:
        return ""
    ax = _axes("Difficulty: share of marks earned", "Discrimination")
    lowest = min(-0.1, min(y for spot in spots for _, y, _ in spot) - 0.15)
    ax.axhspan(lowest, WEAK, color="#FCF0D4", zorder=0)
    for spot in spots:
        x, y = _centre(spot)
        shape = "circle,pad=0.25" if len(spot) == 1 else "round,pad=0.3,rounding_size=0.7"
        box = {"boxstyle": shape, "color": COLD if y >= WEAK else HOT}
        ax.text(x, y, _label(spot), color="white", ha="center", va="center", bbox=box, size=9)
    right = max(1, *(x for spot in spots for x, _, _ in spot))
    ax.set(xlim=(-0.04, right + 0.06), ylim=(lowest, 1.1))
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return _url(ax)


def markers(points: list[Point]) -> list[list[Point]]:
    """The points in groups, so that questions that would hide each other share a marker."""
    spots = [[point] for point in points]
    while pair := next((pair for pair in combinations(spots, 2) if _overlap(*pair)), None):
        pair[0].extend(pair[1])
        spots.remove(pair[1])
    return spots


def _overlap(first: list[Point], second: list[Point]) -> bool:
    (x0, y0), (x1, y1) = _centre(first), _centre(second)
    letters = len(_label(first)) + len(_label(second))
    return abs(x1 - x0) < 0.03 + 0.009 * letters and abs(y1 - y0) < 0.09


def _centre(spot: list[Point]) -> tuple[float, float]:
    return statistics.fmean(x for x, _, _ in spot), statistics.fmean(y for _, y, _ in spot)


def _label(spot: list[Point]) -> str:
    return ", ".join(map(str, sorted(serial for _, _, serial in spot)))


def _axes(xlabel: str, ylabel: str) -> Axes:
    ax = Figure(figsize=(4.6, 3.1), layout="constrained").subplots()
    ax.set_xlabel(xlabel, color=INK)
    ax.set_ylabel(ylabel, color=INK)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(colors=MUTED, labelcolor=INK)
    ax.grid(axis="y", color=GRID)
    ax.set_axisbelow(True)
    return ax


def _url(ax: Axes) -> str:
    stream = io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "heatlab"}):
        ax.figure.figure.savefig(stream, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(stream.getvalue()).decode()}"
