"""An input that varies in time: where it steps and bends, found before the solver gets there."""

from collections.abc import Iterable
from contextlib import suppress
from math import floor, inf, log10
from typing import Any

import numpy as np

from heatlab.description.errors import HeatlabError, warn
from heatlab.description.laws import Law, depends
from heatlab.description.tables import Tabulated
from heatlab.description.units import Array
from heatlab.numerics.breakpoints import Panels, fit, multiples

_WARMER = (0.5, 0.8, 0.93, 1.05, 1.15, 1.4, 2.0, 3.0, 5.0)
_MOST_PROBES = 4_000_000
_EARLY = np.concatenate([np.arange(10, 100) * 10.0**n for n in range(-9, -4)]) * (1 + 1e-12)


class Timeline:
    """A function of time, followed as far as it has been needed and never further.

    It is probed at fixed times, so what is seen does not depend on what is asked. ``scale`` is a
    time typical of the problem, and changes below ``floor`` do not matter. A law of more than
    time is watched at the ``places`` and temperatures given.
    """

    def __init__(self, law: Law, scale: float, floor: float = 0.0, **places: Any) -> None:
        self.law, self.floor = law, floor
        self._places = {v: np.ravel(places[v]) for v in law.variables if v != "t"}
        self._weights = np.ones(1)
        if self._places:
            self._spread()
        self._unit = 10.0 ** floor_of(min(scale, 100.0))
        self._panels: Panels | None = None
        self._shortest = [inf, inf]  # between two jumps, and between two breaks of either kind
        self._warned = False
        self.jumps, self.corners = np.empty(0), np.empty(0)
        """The times of its steps and of its bends, so far."""

    def __call__(self, t: Array) -> Array:
        if not self._places:
            return self.law(t=t)
        values = self.law(t=t[..., None], **self._places)
        return values @ self._weights

    def _spread(self) -> None:
        """Watch at colder and hotter temperatures too, and weigh all places alike."""
        columns = np.broadcast_arrays(*self._places.values())
        points = [dict(zip(self._places, at, strict=True)) for at in zip(*columns, strict=True)]
        for i, factor in enumerate(_WARMER if "T" in self._places else ()):
            point = points[i % len(columns[0])] | {"T": factor * points[0]["T"]}
            with suppress(HeatlabError):  # it need not be defined there
                self.law(t=np.array([1e-9, 1e-3]), **point)
                points.append(point)
        self._places = {v: np.array([point[v] for point in points]) for v in self._places}
        sizes = np.abs(self.law(t=1e-9, **self._places))
        usual = sizes[: len(columns[0])].max()
        shares = usual / np.maximum(sizes, usual) if usual else 1.0
        self._weights = shares * np.sqrt(np.arange(2.0, len(points) + 2))

    def until(self, t: float) -> Panels:
        """Polynomials that cover the time from 0 to at least ``t``."""
        known = self._panels
        start = 0.0 if known is None else known.edges.item(-1)
        if known is not None and t <= start * (1 + 1e-14):
            return known
        if isinstance(self.law.function, Tabulated):
            self._check_range(*self.law.function.known, t)
            return self._extend(known, start, t, np.empty(0))
        first = {v: at.item(0) for v, at in self._places.items()}
        slow = len(self._places) or self.law.is_slow(t=(start + t) / 2, **first)
        share = 1e-3 if slow else 1e-4
        probes = _lattice(start, t, self._unit, share)
        values = self(probes)
        # A function that mostly stands still is a switch, and may be on for no time at all.
        if (
            not slow
            and start < self._unit
            and np.count_nonzero(np.diff(values)) <= values.size / 99
        ):
            probes = _lattice(start, t, self._unit / 100, share)
            values = self(probes)
        panels = self._extend(known, start, t, probes, values)
        gap = max(np.diff(probes[-2:], append=t)) if probes.size else t - start
        while (step := 0.9 * self._narrowest(t - start, share)) < gap:
            probes, gap = np.union1d(probes, multiples(start, t, step)), step * 0.99
            panels = self._extend(known, start, t, probes)
        if self._shortest[0] < gap and not self._warned:
            self._warned = True
            warn(
                f"The function given for {self.law.name} has a pulse only {self._shortest[0]:.3g} "
                f"s long, and near t = {t:g} s it can be looked at only every {gap:.3g} s. Other "
                f"pulses may be missed. Give it as a Schedule, whose steps are known."
            )
        return panels

    def _narrowest(self, span: float, share: float) -> float:
        """The shortest feature seen, if the span can be searched for others like it."""
        least = span / (_MOST_PROBES * 1e-4 / share)
        return min((width for width in self._shortest if width > least), default=inf)

    def _extend(
        self, known: Panels | None, start: float, t: float, probes: Array, values: Any = None
    ) -> Panels:
        size = 0.0 if known is None else np.abs(known.series[:, 0]).max()
        breaks = None if self._places else self.law.breaks(start, t)
        floor = self.floor + 1e-14 * size
        breaks = () if breaks is None else breaks
        new = fit(self, start, t, self.law.name, floor, breaks, probes, values)
        self._panels = panels = new if known is None else known.then(new)
        if len(panels.series) > 1:
            jumps, bends = panels.breaks(self.floor)
            jumps[panels.edges[1:-1] < 1e-25 * t] = 0  # where 1/√t is cut short
            self.jumps = panels.edges[1:-1][jumps > 0]
            self.corners = panels.edges[1:-1][jumps + bends > 0]
            self._shortest = [np.diff(at).min(initial=inf) for at in (self.jumps, self.corners)]
        return panels

    def _check_range(self, first: float, last: float, t: float) -> None:
        if (first > 0 or t > last * (1 + 1e-12)) and not self._warned:
            self._warned = True
            warn(
                f"The table for {self.law.name} runs from t = {first:g} s to {last:g} s, but it "
                f"is needed from 0 to {t:g} s. Its end values are used beyond it."
            )


def timelines_of(laws: Iterable[Any], scale: float, **places: Any) -> list[Timeline]:
    """One for each of ``laws`` that depends on time."""
    distinct = {(id(law.function), law.variables): law for law in laws if depends(law, "t")}
    return [Timeline(law, scale, 1e-14, **places) for law in distinct.values()]


def last_jumps(timelines: list[Timeline], t: Array) -> Array:
    """For each time, that of the latest sudden change before it; the start counts as one."""
    for timeline in timelines:
        timeline.until(float(t.max()))
    jumps = np.sort(np.concatenate([[0.0], *(timeline.jumps for timeline in timelines)]))
    return jumps[np.searchsorted(jumps, t) - 1]


def on_edges(timelines: list[Timeline], t: Array) -> Array:
    """The rising times, with any that only rounding puts after a step moved onto it."""
    for timeline in timelines:  # 0.1 + 0.2 is not later than a step at 0.3
        if len((panels := timeline.until(t.item(-1))).series) > 1:
            edge = panels.edges[panels.locate(t)]
            t = np.where(t - edge < 4e-15 * edge, edge, t)
    return t


def floor_of(value: float) -> int:
    """The power of ten at or below ``value``."""
    return floor(log10(value))


def _lattice(start: float, end: float, unit: float, share: float) -> Array:
    """Round times: ``share`` of ``unit`` apart at first, then that share of their own decade."""
    early = _EARLY * (unit * share / 1e-4)
    early = early[early < unit * share]
    parts = [early[(early > start) & (early < end)]]
    low, high, step = 0.0, 10 * unit, unit * share
    while low < end:
        if high > start:
            parts.append(multiples(max(low, start), min(high, end), step))
        low, high, step = high, 10 * high, 10 * step
    return np.concatenate(parts)
