"""The first time at which a temperature is reached."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq

from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.engine.timeline import Timeline

_MOST_PANELS = 1000
"""A search with no stated end stops once an input has changed so often."""


def first_crossing(
    history: Callable[[Array], Array],
    target: float,
    first: float,
    last: float,
    schedules: Sequence[Timeline] = (),
    bounded: bool = False,
    words: tuple[str, str, str] = ("temperature", "T = ", " K"),
    margin: float = 1e-8,
) -> float:
    """Search up to ``last`` seconds, in stretches that double from ``first``.

    A temperature that is only approached, such as the fluid's, counts as never reached: it
    must be passed by the share ``margin`` of the way to it.
    """
    start = float(history(np.zeros(1))[0])
    if start == target:
        return 0.0
    scale = abs(start - target)

    def gap(t: Array) -> Array:
        return (history(t) - target) / (start - target)

    margin += 1e-14 * target / scale
    t, gaps, now = np.zeros(1), np.ones(1), 0.0
    while now < last:
        if (
            now
            and not bounded
            and any(s.until(now).locate(t[-1:]) > _MOST_PANELS for s in schedules)
        ):
            break
        new, found = _stretch(gap, now, min(max(2 * now, first), last), schedules)
        t, gaps, now = np.append(t, new), np.append(gaps, found), float(new[-1])
        if found.min() < -margin:
            i = int(np.argmax(gaps <= 0))
            return _root(gap, t[i - 1], t[i])
        # A peak between two samples may pass the target although neither sample does.
        for i in range(max(len(t) - len(new) - 1, 1), len(t) - 1):
            bend = gaps[i - 1] + gaps[i + 1] - 2 * gaps[i]
            if gaps[i] <= min(gaps[i - 1], gaps[i + 1]) and bend > max(gaps[i], margin):
                a, b = t[i - 1], t[i + 1]
                for _ in range(5):
                    close = np.linspace(a, b, 17)
                    values = gap(close)
                    j = int(np.clip(np.argmin(values), 1, 15))
                    if values.min() < -margin:
                        return _root(gap, t[i - 1], close[np.argmin(values)])
                    a, b = close[j - 1], close[j + 1]
    nearest = target + max(gaps.min(), 0) * (start - target)
    verb = "only approaches" if gaps.min() <= margin else "never reaches"
    name, symbol, unit = words
    raise HeatlabError(
        f"The {name} {verb} {symbol}{target:g}{unit}: it starts at {start:g}{unit}, and up to "
        f"t = {now:.3g} s the nearest it comes is {nearest:g}{unit}."
    )


def _stretch(
    gap: Callable[[Array], Array], start: float, end: float, schedules: Sequence[Timeline]
) -> tuple[Array, Array]:
    """Samples of the next stretch, cut short if the problem ceases to make sense in it."""
    for _ in range(12):
        try:
            t = _times(start, end, schedules)
            return t, gap(t)
        except HeatlabError as error:
            refusal, end = error, (start + end) / 2
    raise refusal


def _times(start: float, end: float, schedules: Sequence[Timeline]) -> Array:
    breaks = [e for s in schedules for e in s.until(end).edges if start < e < end]
    edges = np.unique([start, *breaks, end])
    shares = np.append([1e-3, 1e-2], np.arange(1, 17) / 16) if schedules else np.arange(1, 9) / 8
    return (edges[1:, None] - np.diff(edges)[:, None] * (1 - shares)).ravel()


def _root(gap: Callable[[Array], Array], a: float, b: float) -> float:
    def at(t: float) -> float:
        return float(gap(np.array([t]))[0])

    if a == 0:  # a held face is there at once
        for _ in range(4):
            if at(a := b / 100) > 0:
                break
            b = a
        else:
            return 0.0
    return b if at(b) >= 0 else float(brentq(at, a, b, xtol=1e-13 * b))
