"""Ticks that last for one drawing, and are copies of the first.

Matplotlib builds each tick from its settings and then makes it look like the first, which is a
quarter of the cost of drawing a typical figure.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

from matplotlib.axis import XAxis, YAxis
from matplotlib.figure import Figure

_PIECES = ("tick1line", "tick2line", "gridline", "label1", "label2")


@contextlib.contextmanager
def copied_ticks(figure: Figure) -> Iterator[None]:
    """Meanwhile, the plain axes of ``figure`` get the ticks that they lack by copying."""
    plain = [axes for axes in figure.axes if axes.name == "rectilinear"]
    with contextlib.ExitStack() as stack:
        for axis in (axis for axes in plain for axis in (axes.xaxis, axes.yaxis)):
            if type(axis) in (XAxis, YAxis):
                stack.enter_context(_copying(axis))
        yield


@contextlib.contextmanager
def _copying(axis: Any) -> Iterator[None]:
    copies: list[Any] = []

    def get_major_ticks(numticks: int | None = None) -> list[Any]:
        count = len(axis.get_majorticklocs()) if numticks is None else numticks
        while len(axis.majorTicks) + len(copies) < count:
            copies.append(tick := _copy(axis.majorTicks[0]))
            vars(tick).update({name: _copy(getattr(tick, name)) for name in _PIECES})
        return [*axis.majorTicks, *copies][:count]

    axis.get_major_ticks = get_major_ticks
    try:
        yield
    finally:
        del axis.get_major_ticks


def _copy(artist: Any) -> Any:
    twin = object.__new__(type(artist))
    vars(twin).update(vars(artist))
    return twin
