"""Properties that depend on temperature, and their integrals: the potential and the enthalpy.

Every temperature here is an excess over the problem's ``reference``.
"""

from collections.abc import Callable
from math import comb, inf
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from heatlab.description.errors import HeatlabError, warn
from heatlab.description.laws import Law
from heatlab.description.units import Array
from heatlab.numerics.breakpoints import DEGREE, fit, probes_along

SMOOTH, CORNERED, BUSY, SHARP = range(4)
"""How rough a problem is: all smooth, a corner in a property, many in an input, or a jump."""

_SIZE = DEGREE + 1
# From a Chebyshev series on [-1, 1] to powers of the share of the way along.
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly(row), (0, DEGREE - i)) for i, row in enumerate(np.eye(_SIZE))]
) @ np.array([[comb(n, j) * 2.0**j * (-1) ** (n - j) for j in range(_SIZE)] for n in range(_SIZE)])
_NONE = np.empty(0)


class Curve:
    """The integral of a property over temperature. This base has no corner and no limit."""

    low, high = -inf, inf
    """The range covered. Beyond it the property keeps its last value."""
    corners = jumps = stops = _NONE
    """``stops`` are where the property changes so much that Newton's method should pause."""

    def __call__(self, excess: Array) -> Array:
        raise NotImplementedError

    def slope(self, excess: Array) -> Array:
        """The property itself."""
        raise NotImplementedError

    def inverse(self, wanted: Array) -> Array:
        """The temperature at which the integral of a positive property is ``wanted``."""
        raise NotImplementedError

    def cover(self, low: float, high: float) -> bool:
        """Follow the property over this range too, as far as it is sound. True if that is more."""
        return False

    def sound(self, low: float, high: float) -> bool:
        """Whether these temperatures call for no refusal and no warning."""
        return True

    def check(self, low: float, high: float) -> None:
        """Refuse temperatures at which the property is impossible."""

    def warn(self, low: float, high: float) -> None:
        """Warn of temperatures beyond the property's table."""

    def grade(self, low: float, high: float) -> int:
        """How rough the property is between two temperatures."""
        for grade, places in ((SHARP, self.jumps), (CORNERED, self.corners)):
            if places.size and places.searchsorted(low) != places.searchsorted(high):
                return grade
        return SMOOTH


class Latent(Curve):
    """The liquid's share of a material, which rises evenly from ``solidus`` to ``liquidus``."""

    def __init__(self, solidus: float, liquidus: float) -> None:
        self.solidus, self.liquidus = solidus, liquidus
        self.jumps = self.stops = np.array([solidus, liquidus])

    def __call__(self, excess: Array) -> Array:
        share = (excess - self.solidus) / (self.liquidus - self.solidus)
        return np.minimum(np.maximum(share, 0), 1)

    def slope(self, excess: Array) -> Array:
        inside = (excess > self.solidus) & (excess < self.liquidus)
        return inside / (self.liquidus - self.solidus)

    def grade(self, low: float, high: float) -> int:
        return SHARP if low <= self.liquidus and high >= self.solidus else SMOOTH


class Fitted(Curve):
    """The integral of any function of the absolute temperature, made from the user's ``laws``."""

    def __init__(
        self,
        function: Callable[[Array], Array],
        laws: list[Law],
        reference: float,
        seed: float,
        breaks: tuple[float, ...] = (),
    ) -> None:
        self.function, self.laws, self.reference, self._breaks = function, laws, reference, breaks
        self.low = self.high = seed
        self.refusals: dict[int, HeatlabError] = {}
        """Why the range can grow no further toward cold (-1) or hot (1)."""
        firsts, lasts = zip((0.0, inf), *map(_known, laws), strict=True)
        self._known, self._warned = (max(firsts) - reference, min(lasts) - reference), False
        self._edges = np.array([seed])
        level = float(function(np.array([reference + seed]))[0])
        self._integral = _polynomials(np.array([[level], [0.0]]), seed + np.arange(2.0))

    def __call__(self, excess: Array) -> Array:
        return self._integral(excess)

    def slope(self, excess: Array) -> Array:
        return self._integral(excess, 1)

    def inverse(self, wanted: Array) -> Array:
        edges = np.concatenate([[self.low - 1e9], self._edges, [self.high + 1e9]])
        grid = np.interp(np.arange(8 * len(edges) - 7) / 8, np.arange(len(edges)), edges)
        values = self(grid)
        i = values[1:-1].searchsorted(wanted)
        low, high = grid[i], np.nextafter(grid[i + 1], -inf)
        excess = np.interp(wanted, values, grid)
        for _ in range(12):
            excess = np.minimum(np.maximum(excess, low), high)
            step = (self(excess) - wanted) / self.slope(excess)
            excess = excess - step
            if np.abs(step).max(initial=0) < 1e-9:
                break
        return excess

    def cover(self, low: float, high: float) -> bool:
        room = (max(high, self.high) - min(low, self.low)) / 4 + 1
        wanted = [self.low, self.high]
        if low < self.low and -1 not in self.refusals:
            coldest = self.reference + low
            wanted[0] = self._reach(self.low, max(coldest - room, coldest / 2, 0) - self.reference)
        if high > self.high and 1 not in self.refusals:
            wanted[1] = self._reach(self.high, high + room)
        if wanted == [self.low, self.high]:
            return False
        self.low, self.high = wanted
        if self.high - self.low > 1e-9:
            self._fit()
        return True

    def sound(self, low: float, high: float) -> bool:
        return low >= max(self.low, self._known[0]) and high <= min(self.high, self._known[1])

    def check(self, low: float, high: float) -> None:
        for way, beyond in ((-1, low < self.low), (1, high > self.high)):
            if beyond and way in self.refusals:
                raise self.refusals[way]

    def warn(self, low: float, high: float) -> None:
        coldest, hottest = self.reference + low, self.reference + high
        for law in () if self._warned else self.laws:
            first, last = _known(law)
            if coldest < first or hottest > last:
                self._warned = True
                warn(
                    f"The temperature reaches {hottest if hottest > last else coldest:.5g} K, but "
                    f"{law.name} is known only from {first:g} K to {last:g} K. Extend its table, "
                    f"or treat the result as an estimate."
                )

    def _reach(self, good: float, wanted: float) -> float:
        """How far toward ``wanted`` the function has possible values."""
        way, bad = 1 if wanted > good else -1, None
        for _ in range(28):
            try:
                self.function(self.reference + np.linspace(good, wanted, 65))
                good = wanted
            except HeatlabError as refusal:
                self.refusals[way], bad = refusal, wanted
            if bad is None:
                break
            wanted = (good + bad) / 2
        return good

    def _fit(self) -> None:
        start, end = max(self.reference + self.low, 0), self.reference + self.high
        declared: list[Any] = [law.breaks(start, end) for law in self.laws]
        probes = probes_along(start, end) if any(b is None for b in declared) else _NONE
        breaks = np.concatenate([self._breaks, *(b for b in declared if b is not None)])
        name = " times ".join(law.name for law in self.laws)
        panels = fit(self.function, start, end, name, 0.0, breaks, probes)
        self._edges = edges = panels.edges - self.reference
        size = np.abs(panels.series).max(axis=0)
        count = np.flatnonzero(size >= 1e-14 * size.max())[-1] + 1
        width, orders = np.diff(edges)[:, None], np.arange(1, count + 1)
        powers = panels.series[:, :count] @ _TO_POWERS[:count, :count] * width / orders
        starts, ends = panels.ends()
        # Beyond the range the property is constant, and never so small that a trial is lost.
        outer = np.maximum([starts[0], ends[-1]], 1e-6 * np.median(np.abs(starts)))
        rows = np.zeros((len(width) + 2, count + 1))
        rows[1:-1, 1:], rows[[0, -1], 1] = powers / width**orders, outer
        rows[0, 0], rows[2:, 0] = -outer[0], np.cumsum(powers.sum(axis=1))
        knots = np.concatenate([edges[:1] - 1, edges, edges[-1:] + 1])
        self._integral = _polynomials(np.ascontiguousarray(rows.T[::-1]), knots)
        rows[:, 0] -= self._integral(0.0)
        self._integral.c[-1] = rows[:, 0]
        if len(width) > 1:
            self._mark(edges[1:-1], *panels.breaks(), ends[:-1], starts[1:])

    def _mark(self, at: Array, jumps: Array, bends: Array, before: Array, after: Array) -> None:
        large = jumps > 0.03 * np.maximum(np.abs(before), np.abs(after))
        self.corners, self.jumps = at[jumps + bends > 0], at[large]
        stops, last = [], before[0]
        for place, value, jump in zip(at.tolist(), after.tolist(), large.tolist(), strict=True):
            if jump or not abs(last) / 1.5 <= abs(value) <= 1.5 * abs(last):
                stops.append(place)
                last = value
        self.stops = np.array(stops)


def _polynomials(powers: Array, knots: Array) -> Any:
    from scipy.interpolate import PPoly  # slow to import, and constant properties do not need it

    return PPoly.construct_fast(powers, knots)


def _known(law: Law) -> tuple[float, float]:
    """The temperatures, K, that a table covers."""
    return getattr(law.function, "T_range", None) or getattr(law.function, "known", (0, inf))


class Switch(Fitted):
    """A source or a coefficient that depends on temperature, and may jump as a thermostat does.

    A jump is spread over a thousandth of a kelvin, so that a body can rest on it.
    """

    _BAND = 1e-3

    def __init__(self, law: Law, reference: float, seed: float, **places: Any) -> None:
        at = {v: np.ravel(places[v]) for v in law.variables if v != "T"}

        def watched(T: Array) -> Array:
            return law(T=T[:, None], **at).sum(axis=1)

        super().__init__(watched, [law], reference, seed)

    def values(self, **known: Any) -> Array:
        """The law, with each jump spread."""
        (law,), T = self.laws, known["T"]
        values = law(**known)
        for jump in (self.reference + self.jumps).tolist():
            share = (T - jump) / self._BAND + 0.5
            if (inside := (share > 0) & (share < 1)).any():
                low, high = (
                    law(**known | {"T": 0 * T + jump + d * self._BAND}) for d in (-0.5, 0.5)
                )
                values = np.where(inside, low + share * (high - low), values)
        return values

    def _mark(self, at: Array, jumps: Array, bends: Array, before: Array, after: Array) -> None:
        super()._mark(at, jumps, bends, before, after)
        self.stops = np.sort(np.add.outer(self.jumps, [-self._BAND / 2, self._BAND / 2]).ravel())
