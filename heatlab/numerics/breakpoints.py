"""A function known only by calling it, as polynomials between its jumps and corners."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np
from numpy.polynomial import chebyshev

from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.numerics.chebyshev import EPSILON
from heatlab.numerics.extremes import largest, least

DEGREE = 16
_NODES = chebyshev.chebpts1(DEGREE + 1)
_SHARES = np.append((_NODES + 1) / 2, [0, 1])
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, DEGREE))
_AT_ENDS = chebyshev.chebvander([-1.0, 1.0], DEGREE).T
_SLOPE = np.vstack([chebyshev.chebder(np.eye(DEGREE + 1)), np.zeros(DEGREE + 1)]).T
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly(row), (0, DEGREE - i)) for i, row in enumerate(np.eye(DEGREE + 1))]
)
_MOST_PANELS = 200_000
_ZOOM = np.linspace(0, 1, 33)
_CENTRED = 0.3 + np.sin(np.linspace(0, np.pi, len(_ZOOM) - 4))
_EVEN = (np.arange(2048) + 0.382) / 2048
_JUST_AFTER = 1 + 1e-12
"""People start their pulses at round numbers, so probes sit just after those."""


@dataclass(frozen=True)
class Panels:
    """Chebyshev series side by side: row ``i`` holds from ``edges[i]`` to ``edges[i + 1]``."""

    edges: Array
    series: Array

    def __call__(self, x: Array, index: np.ndarray | None = None) -> Array:
        """The value at ``x``, from the panels ``index`` or else from those that hold ``x``."""
        where = 0 if len(self.series) == 1 else self.locate(x) if index is None else index
        start, end = self.edges[where], self.edges[where + 1]
        local = (x - start) * (2 / (end - start)) - 1
        return chebyshev.chebval(local, self.series.T[:, where], tensor=False)

    def locate(self, x: Array) -> np.ndarray:
        """The panel of each ``x``; on an edge, the one before it."""
        return self.edges[1:-1].searchsorted(x)

    def slope(self) -> "Panels":
        """The derivative, leaving out the jumps."""
        return Panels(self.edges, self.series @ _SLOPE * (2 / np.diff(self.edges))[:, None])

    def integral(self) -> "Panels":
        """The integral from the first edge."""
        series = chebyshev.chebint(self.series, lbnd=-1, axis=1) * np.diff(self.edges)[:, None] / 2
        series[1:, 0] += np.cumsum(series.sum(axis=1))[:-1]
        return Panels(self.edges, series)

    def ends(self) -> tuple[Array, Array]:
        """Each panel's value at its start and at its end."""
        even, odd = self.series[:, ::2].sum(axis=1), self.series[:, 1::2].sum(axis=1)
        return even - odd, even + odd

    def breaks(self, floor: float = 0.0) -> tuple[Array, Array]:
        """At each inner edge, the size of the jump, and of the change in slope; 0 if rounding."""
        (starts, ends), (early, late) = self.ends(), self.slope().ends()
        noise = 1e-9 * np.ptp([starts, ends]) + 1e-13 * np.abs(starts).max() + 100 * floor
        jumps, bends = np.abs(starts[1:] - ends[:-1]), np.abs(early[1:] - late[:-1])
        width = np.diff(self.edges)
        bent = bends * np.minimum(width[1:], width[:-1]) > 100 * noise
        return jumps * (jumps > noise), bends * bent

    def then(self, other: "Panels") -> "Panels":
        """These panels followed by others that start where they end."""
        edges = np.concatenate([self.edges, other.edges[1:]])
        return Panels(edges, np.vstack([self.series, other.series]))


def multiples(start: float, end: float, step: float) -> Array:
    """Probes just after each multiple of ``step`` between ``start`` and ``end``."""
    x = np.arange(ceil(start / step / _JUST_AFTER), floor(end / step) + 1.0) * (step * _JUST_AFTER)
    return x[x.searchsorted(start, "right") : x.searchsorted(end)]


def probes_along(start: float, end: float) -> Array:
    """Round positions, no further apart than 1/10,000 of the range."""
    step = 10.0 ** floor(log10((end - start) / 1e4))
    return multiples(start, end, step * (5 if (end - start) / step > 5e4 else 1))


def fit(
    function: Callable[[Array], Array],
    start: float,
    end: float,
    name: str,
    floor: float,
    breaks: Sequence[float] | Array = (),
    probes: Array | None = None,
    values: Array | None = None,
) -> Panels:
    """Follow ``function`` to 1e-12 of its range, or to ``floor``, whichever is larger.

    It is called only between ``start`` and ``end``. Jumps are found to the last bit. The panels
    agree with it at every one of the rising ``probes``, where its ``values`` may be known. A
    feature that falls between them is seen only if ``breaks`` has its edges.
    """
    probes = start + (end - start) * _EVEN if probes is None else probes
    if values is None:
        values = function(probes) if probes.size else probes
    given = np.asarray(breaks, dtype=float)
    edges = np.array([start, end])
    if given.size:
        edges = np.union1d(edges, given[(given > start) & (given < end)])
    return _Fitter(function, name, floor, probes, values).follow(edges)


class _Fitter:
    """Works on all unfinished panels at once, so that thousands cost few calls."""

    def __init__(
        self, f: Callable[[Array], Array], name: str, floor: float, probes: Array, values: Array
    ) -> None:
        self.function, self.name, self.probes, self.values = f, name, probes, values
        self.tolerance, self.spread = floor, -1.0

    def follow(self, edges: Array) -> Panels:
        """Cut at jumps and corners, and elsewhere halve, until every part is a polynomial."""
        a, b, start, end = edges[:-1], edges[1:], edges.item(0), edges.item(-1)
        series, good, hidden = self.attempt(a, b)
        if good.all():
            return Panels(edges, series)
        self.allow_for_noise(start, end)
        found, firm, count = [], [edges], 0
        while True:
            tiny = ~good & (b - a <= np.maximum(16 * EPSILON * b, 1e-30 * end))
            series[tiny, 1:], good = 0, good | tiny
            found.append((a[good], series[good]))
            count += int(good.sum())
            a, b, cut = a[~good], b[~good], hidden[~good]
            if not a.size:
                break
            if count + 2 * a.size > _MOST_PANELS + len(edges):
                raise HeatlabError(
                    f"The function given for {self.name} changes too often to follow between "
                    f"{start:g} and {end:g}."
                )
            seen = np.isnan(cut)
            cut[seen], sharp = self.singular(a[seen], b[seen])
            firm.append(cut[seen][sharp])
            a, b = np.concatenate([a, cut]), np.concatenate([cut, b])
            series, good, hidden = self.attempt(a, b)
        starts, series = (np.concatenate(part) for part in zip(*found, strict=True))
        order = starts.argsort()
        return self.merge(np.append(starts[order], end), series[order], np.concatenate(firm))

    def merge(self, edges: Array, series: Array, firm: Array) -> Panels:
        """Undo the halving that led up to a feature."""
        loose = ~np.isin(edges, firm)
        while loose.any():
            i = np.flatnonzero(loose)[::2]
            joined, good, _ = self.attempt(edges[i - 1], edges[i + 1])
            loose[i], series[i[good] - 1] = False, joined[good]
            gone = i[good]
            edges, loose = np.delete(edges, gone), np.delete(loose, gone)
            series = np.delete(series, gone, axis=0)
        return Panels(edges, series)

    def attempt(self, a: Array, b: Array) -> tuple[Array, np.ndarray, Array]:
        """Each panel's series, whether it agrees with all that is known, and a probe it misses."""
        x = a[:, None] + (b - a)[:, None] * _SHARES
        x[:, -2], x[:, -1] = _inside(a, b)
        values = self.function(x.ravel()).reshape(x.shape)
        if self.spread < 0:
            # The ends are left out, since a function such as 1/√x is immense there.
            inside = (values[:, :-2], self.values)
            known = [f(v) for v in inside if v.size for f in (least, largest)]
            self.spread = max(known) - min(known)
            self.tolerance += 1e-12 * self.spread + 32 * EPSILON * max(map(abs, known))
        middle = values[:, DEGREE // 2, None]
        series = (values[:, :-2] - middle).dot(_TO_SERIES.T)
        # A steep function inherits the rounding of its argument.
        rises = np.sort(abs(values[:, 1:-2] - values[:, :-3]))[:, DEGREE // 2]
        tolerance = self.tolerance + 80 * EPSILON * b * rises / np.maximum(b - a, 1e-300)
        misses = np.concatenate(
            [series[:, -2:], (series.dot(_AT_ENDS) + middle - values[:, -2:]) / 8], 1
        )
        good = abs(misses).max(axis=1) <= tolerance
        series[abs(series[:, 2:]).max(axis=1) < tolerance / 8, 2:] = 0  # a straight line
        series[:, :1] += middle
        hidden = np.full(len(a), np.nan)
        first, last = self.probes.searchsorted(x[:, -2:]).T
        for i in np.flatnonzero(good & (last > first)).tolist():
            at = self.probes[first[i] : last[i]]
            miss = _value(series[i], at, a.item(i), b.item(i), tolerance[i])
            miss -= self.values[first[i] : last[i]]
            if largest(np.abs(miss, out=miss)) > 8 * tolerance[i]:
                wrong = at[miss > largest(miss) / 2]
                good[i], hidden[i] = False, wrong[len(wrong) // 2]
        return series, good, hidden

    def singular(self, a: Array, b: Array) -> tuple[Array, Array]:
        """Where to cut each panel, and whether that is at a jump or a corner.

        The search closes in on the largest fourth difference, eightfold at a time. That stays
        as it is at a jump, falls eightfold at a corner, and 4096-fold where all is smooth.
        """
        cut, sharp = (a + b) / 2, np.zeros(len(a), bool)
        ends = _inside(a, b)
        live, (low, high), previous = np.arange(len(a)), ends, np.zeros(len(a))
        for turn in range(40):
            if not live.size:
                break
            x = np.minimum(low[:, None] + (high - low)[:, None] * _ZOOM, high[:, None])
            x[:, -1] = high
            values, rows = self.function(x.ravel()).reshape(x.shape), np.arange(len(x))
            fourth, steps = np.abs(np.diff(values, 4)), np.abs(np.diff(values))
            i = (fourth if turn else fourth * _CENTRED).argmax(axis=1)
            size, j = fourth[rows, i], steps.argmax(axis=1)
            rough = size > previous / 1000
            faint = (size < self.tolerance) & (turn > 1)
            narrow = high - low <= 32 * np.spacing(low)
            done = rough & (faint | narrow)
            place = np.where(narrow & ~faint, x[rows, j + 1], x[rows, i + 2])
            # Roughness at a panel's own end, as in √t, is approached by ever shorter panels.
            first = ~narrow & (low == ends[0][live]) | (place <= ends[0][live])
            last = ~narrow & (high == ends[1][live])
            graded = a[live] + (b - a)[live] * np.where(first, 0.25, 0.75)
            cut[live[done]] = np.where(first | last, graded, place)[done]
            sharp[live[done]] = ~(first | last)[done]
            on = rough & ~done & ((size >= self.tolerance) | (turn > 0))
            live, previous = live[on], size[on]
            low, high = x[rows, i][on], x[rows, i + 4][on]
        return cut, sharp

    def allow_for_noise(self, start: float, end: float) -> None:
        """Loosen the tolerance to the function's own rounding, as in ``1 - cos(t)`` near 0."""
        local = (np.arange(1, 10) * 0.6180339887 % 1)[:, None] + 1e-7 * np.pi * np.arange(12)
        values = self.function((start + (end - start) * local).ravel()).reshape(local.shape)
        noise = float(np.median(np.abs(np.diff(values, 6)).max(axis=1))) / 16
        if noise > max(1e-5 * self.spread, self.tolerance):
            raise HeatlabError(
                f"The function given for {self.name} is noisy, or changes too often to follow, "
                f"between {start:g} and {end:g}."
            )
        self.tolerance = max(self.tolerance, noise)


def _value(series: Array, x: Array, a: float, b: float, tolerance: float) -> np.ndarray:
    """One panel's series at many points, by the quickest way that is accurate enough."""
    local = (x - (a + b) / 2) * (2 / (b - a))
    if not np.count_nonzero(series[2:]):
        return series[0] + series[1] * local
    powers = series.dot(_TO_POWERS)
    if sum(map(abs, powers.tolist()[1:])) * EPSILON < tolerance:
        return _horner(powers, local)
    return chebyshev.chebval(local, series)


def _horner(powers: Array, x: Array) -> np.ndarray:
    """A polynomial of degree 16, as one of degree 4 in x⁴ whose coefficients are cubics."""
    basis = np.empty((4, x.size))
    basis[0], basis[1] = 1.0, x
    np.multiply(x, x, basis[2])
    np.multiply(basis[2], x, basis[3])
    fourth, cubics = basis[2] * basis[2], powers[:-1].reshape(4, 4).dot(basis)
    result = powers.item(-1) * fourth
    for cubic in cubics[:0:-1]:
        result += cubic
        result *= fourth
    return result + cubics[0]


def _inside(a: Array, b: Array) -> tuple[Array, Array]:
    """The ends of panels, moved in so that a jump on an edge is not their own."""
    return np.maximum(np.nextafter(a, np.inf), 1e-40 * b), np.nextafter(b, -np.inf)
