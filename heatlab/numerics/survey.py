"""Looking at a function of position far more finely than any mesh does, to see where it changes."""

from contextlib import suppress
from typing import Any

import numpy as np

from heatlab.description.errors import HeatlabError, warn
from heatlab.description.laws import Law, depends
from heatlab.description.tables import Tabulated
from heatlab.description.units import Array
from heatlab.numerics.breakpoints import Panels, fit, probes_along

Span = tuple[float, float]
_TIMES = (1.07 * 10 ** np.arange(-3, 7, 0.25)).tolist()
_MOST_FEATURES = 60
_MOST_SHAPES = 6


def follow(law: Any, start: float, end: float, along: str = "x", **fixed: float) -> float | Panels:
    """A number as it is, or a law as polynomials in the variable ``along``."""
    if not isinstance(law, Law):
        return law
    if isinstance(table := law.function, Tabulated):
        first, last = table.known
        if first > start + 1e-9 * end or last < end * (1 - 1e-9):
            warn(
                f"The table for {law.name} runs from x = {first:g} m to {last:g} m, but it is "
                f"needed from {start:g} m to {end:g} m. Its end values are used beyond it."
            )
    # A step that the user meant to lie on a joint may miss it by rounding.
    start, end = start * (1 + 1e-13), end * (1 - 1e-13)
    breaks = law.breaks(start, end) if len(law.variables) == 1 else None
    slow = law.is_slow(**{along: (start + end) / 2}, **fixed)
    probes = probes_along(start, end)
    probes = probes[:: probes.size // 2000 + 1] if slow else probes
    breaks = () if breaks is None else breaks
    return fit(lambda x: law(**{along: x}, **fixed), start, end, law.name, 1e-14, breaks, probes)


def shapes(law: Law, start: float, end: float, along: str = "x", **fixed: float) -> list[Any]:
    """How a law varies along a line, for each of the first few shapes that it takes in time."""
    moments = _moments(law, {along: (start, end)}, fixed)
    return [follow(law, start, end, along, t=t, **fixed) for t in moments]


def marks(law: Law, spans: tuple[Span, Span], T: float, most: int = 1000) -> list[list[float]]:
    """For each axis of a rectangle, where mesh lines must lie for a law's features to be seen."""
    found: list[list[float]] = [[], []]
    count = min(points_for(law, spans, T), most)
    for t in _moments(law, {"x": spans[0], "y": spans[1]}, {"T": T}):
        lines = [_even(span, count) for span in spans]
        values = law(x=lines[0][:, None], y=lines[1], t=t, T=T) + np.zeros((count, count))
        if not (size := np.abs(values).max()) and not depends(law, "tT"):
            warn(
                f"The function given for {law.name} is 0 at all of {count} by {count} points over "
                f"the body. If it has a spot that lies between them, give that as a Region."
            )
        for axis in (0, 1) if size else ():
            roughness = np.abs(np.diff(values.T if axis else values, 4, axis=0))
            rough = np.pad(roughness.max(axis=1) > 1e-4 * size, 1)
            runs = np.flatnonzero(np.diff(rough)).reshape(-1, 2)
            if len(runs) > _MOST_FEATURES:
                raise HeatlabError(
                    f"The function given for {law.name} changes sharply in too many places."
                )
            for first, last in runs.tolist():
                row = roughness[first:last].max(axis=0).argmax()
                fixed = {"xy"[1 - axis]: lines[1 - axis].item(row), "t": t, "T": T}
                window = lines[axis].item(first), lines[axis].item(last + 3)
                sharp = _sharp(law, window, "xy"[axis], fixed)
                straight = sharp and last - first <= 5 * len(sharp)
                found[axis] += sharp if straight else [*window, sum(window) / 2]
    return found


def points_for(law: Law, spans: tuple[Span, Span], T: float) -> int:
    """How many points along each side of a square grid it is practical to call a law at."""
    known = {"x": sum(spans[0]) / 2, "y": sum(spans[1]) / 2, "t": 1.0, "T": T}
    return 100 if law.is_slow(**known) else 1000 if law.takes_arrays(**known) else 500


def _sharp(law: Law, window: Span, along: str, fixed: dict[str, float]) -> list[float]:
    """The jumps and corners in a short stretch."""
    try:
        panels = fit(lambda s: law(**{along: s}, **fixed), *window, law.name, 1e-14)
    except HeatlabError:
        return []
    if len(panels.series) == 1:
        return []
    sharp = panels.edges[1:-1][np.add(*panels.breaks()) > 0].tolist()
    return sharp if len(sharp) <= 8 else []


def _even(span: Span, count: int) -> Array:
    """Just after each round share of a span, where people begin things."""
    return span[0] + (span[1] - span[0]) * (np.arange(count) + 1e-6) / count


def _moments(law: Law, spans: dict[str, Span], fixed: dict[str, float]) -> list[float]:
    """Times, over many decades, at which a law has different shapes."""
    if not depends(law, "t"):
        return [0.0]
    events = _events(law, spans, fixed)
    places = {
        v: np.append(x, [event[v] for event in events]) for v, x in _scattered(spans, 1000).items()
    }
    seen: dict[float, Array] = {}
    for t in [*(event["t"] for event in events), *_TIMES]:
        with suppress(HeatlabError):  # it need not be defined so late
            shape = law(t=t, **places, **fixed)
            shape = np.abs(shape - shape.item(0)) / (np.ptp(shape) or 1.0)
            if shape.any() and not any(np.allclose(shape, other) for other in seen.values()):
                seen[t] = shape
        if len(seen) == _MOST_SHAPES:
            break
    return list(seen)


def _events(law: Law, spans: dict[str, Span], fixed: dict[str, float]) -> list[dict[str, float]]:
    """In each decade of time, the places and times at which a law has changed most, each way.

    Every time is paired with other places, so that what is both narrow and brief can be found.
    """
    middle = {v: sum(span) / 2 for v, span in spans.items()} | fixed | {"t": 1.0}
    count = 900 if law.is_slow(**middle) else 180_000 if law.takes_arrays(**middle) else 45_000
    places, events = _scattered(spans, count), []
    with suppress(HeatlabError):  # it need not be defined so late
        before = law(t=1e-9, **places, **fixed)
        for decade in range(-3, 7):
            t = 10.0**decade * (1 + 9 * (np.arange(count) + 0.5) / count)
            change = law(t=t, **places, **fixed) - before
            for i in {change.argmin(), change.argmax()}:
                if change[i]:
                    events.append({v: x.item(i) for v, x in places.items()} | {"t": t.item(i)})
    return events


def _scattered(spans: dict[str, Span], count: int) -> dict[str, Array]:
    """Points of which any run covers the spans evenly."""
    steps = (0.6180339887,) if len(spans) == 1 else (0.7548776662, 0.5698402910)
    return {
        v: low + (high - low) * ((np.arange(count) * step + 0.5) % 1)
        for (v, (low, high)), step in zip(spans.items(), steps, strict=True)
    }
