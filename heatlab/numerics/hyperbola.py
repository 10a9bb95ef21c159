"""Laplace inversion at many times, and convolution, from one set of values of the transform.

The Bromwich line is bent into a hyperbola around the negative real axis, where all singularities
must lie. The trapezoidal rule's nodes then spread geometrically, so each further decade of time
costs about 20 more, and the inverse is one sum of exponentials for the whole range.
"""

from functools import cache
from math import log
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from heatlab.description.units import Array
from heatlab.numerics.breakpoints import DEGREE, Panels

Complex = NDArray[Any]
"""Complex numbers. NumPy's type stubs lose track of them in arithmetic with real ones."""

_GAUSS, _WEIGHTS = legendre.leggauss(28)
_PLACES = np.append((_GAUSS + 1) / 2, [0, 1])
_PAIRS = len(_GAUSS) // 2
_MIRRORED = slice(2 * _PAIRS - 1, _PAIRS - 1, -1)
_LAGS = np.append(1, _GAUSS[:_PAIRS])[:, None].astype(complex)
_ORDERS = np.arange(DEGREE + 1)[:, None]
_AT_START = (-1.0) ** _ORDERS[:, 0]
_DERIVATIVES = np.array(
    [np.pad(chebyshev.chebder(np.eye(DEGREE + 1), k), ((0, k), (0, 0))) for k in _ORDERS[1:, 0]]
)


def _readings(reach: float) -> Array:
    """From a panel's series to what ``Memory`` needs of it, between -1 and ``reach`` - 1.

    That is its slope at Gauss's nodes, weighted, and then every derivative at either end.
    """
    basis = np.cos(_ORDERS * np.arccos(np.minimum(reach * _PLACES - 1, 1)))
    slope = (basis[:, :-2] * (_WEIGHTS * reach / 2)).T @ _DERIVATIVES[0]
    return np.vstack([slope, basis[:, -2] @ _DERIVATIVES, basis[:, -1] @ _DERIVATIVES])


_WHOLE_PANEL = _readings(2.0)


def contour(earliest: float, latest: float, settled: bool) -> tuple[Complex, Complex]:
    """Nodes ``s`` and weights ``w`` for which ``f(t) = Re Σ w F(s) exp(s t)``, to about 1e-12.

    The error is ``exp(-π² / 2 step)`` times a factor that is large if ``f`` is still growing at
    ``latest``. ``settled`` says that it is not, which allows a longer step.
    """
    step = 0.15 if settled else 0.115
    count = int(log(100 * latest / earliest) / step)
    nodes, weights = _unit_contour(step, 256 * (count // 256 + 1))
    return nodes[:count] / latest, weights[:count] / latest


@cache
def _unit_contour(step: float, count: int) -> tuple[Complex, Complex]:
    angle = 1j * step * (np.arange(count) + 0.5) - np.pi / 4
    return 1 + np.sin(angle), np.cos(angle) * (step / np.pi)


def decay(z: Complex) -> Complex:
    """``exp(z)``, with no time spent on the values that vanish."""
    return np.exp(z, out=np.zeros(z.shape, complex), where=z.real > -45)


def powers(base: Complex, highest: int) -> Complex:
    """A row for each power of ``base`` from 0 up. Doubling is faster than ``cumprod``."""
    rows, done = np.empty((highest + 1, base.size), complex), 1
    rows[0], rows[1] = 1.0, base
    while done < highest:
        more = min(done, highest - done)
        np.multiply(rows[1 : more + 1], rows[done], rows[done + 1 : done + more + 1])
        done += more
    return rows


class Memory:
    """The integral of ``exp(s (t - τ)) df(τ)`` from 0 to ``t``, at each node ``s``.

    It takes the place of ``exp(s t)`` in the inverse of a response to a unit step, and turns that
    into the response to ``f``, which is ``before`` until time 0. ``f`` may grow between calls.
    """

    def __init__(self, s: Complex, before: float) -> None:
        self.s, self.sizes, self.before = s, np.abs(s), before
        self.at_edges: list[Complex] = []

    def __call__(self, f: Panels, t: Array) -> Complex:
        """One row for each time, in rising order. A jump counts once ``t`` is past it."""
        index = f.locate(t)
        if not self.at_edges:
            self.at_edges.append(f.series[0].dot(_AT_START) - self.before)
        if len(self.at_edges) <= index[-1]:
            starts, ends = f.ends()
            for i in range(len(self.at_edges), index[-1] + 1):
                self.at_edges.append(self._advance(f, i - 1, f.edges[i]) + starts[i] - ends[i - 1])
        pairs = zip(index.tolist(), t.tolist(), strict=True)
        return np.array([self._advance(f, i, time) for i, time in pairs])

    def _advance(self, f: Panels, i: int, t: float) -> Complex:
        """The integral at ``t``, from its value at the start of panel ``i``."""
        start, end = f.edges[i : i + 2].tolist()
        half = (end - start) / 2
        reach, z = (t - start) / half, half * self.s
        kept = decay(z * reach)
        result = kept * self.at_edges[i]
        if not np.count_nonzero(f.series[i, 2:]):
            if slope := f.series.item(i, 1):
                slow = self.sizes.searchsorted(0.1 / (half * reach))
                kept -= 1
                kept[:slow] = np.expm1(z[:slow] * reach)
                result += slope * kept / z
        else:
            read = (_WHOLE_PANEL if reach == 2 else _readings(reach)).dot(f.series[i])
            # Slow exponentials are integrated by Gauss's rule, whose nodes pair off about the
            # middle, and fast ones by parts.
            slow = self.sizes.searchsorted(16 / half)
            factors = np.exp(_LAGS * (reach / 2 * z[:slow]))
            paired = read[:_PAIRS].dot(1 / factors[1:]) + read[_MIRRORED].dot(factors[1:])
            result[:slow] += factors[0] * paired
            ends = read[2 * _PAIRS :].reshape(2, DEGREE).dot(powers(1 / z[slow:], DEGREE)[1:])
            result[slow:] += kept[slow:] * ends[0] - ends[1]
        return result
