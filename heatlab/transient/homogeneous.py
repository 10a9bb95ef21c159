"""The two solutions of the transformed heat equation in a cell, scaled so that none overflows.

With ``q² = s / α`` they are ``exp(±qx)`` in a wall, ``I₀(qx)`` and ``K₀(qx)`` in a cylinder, and
``sinh(qx) / x`` and ``exp(-qx) / x`` in a sphere. One grows toward the cell's end and the other
fades from its start, and each is about 1 there.
"""

from math import factorial
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ive, kve

from heatlab.description.units import Array
from heatlab.engine.line import Cell
from heatlab.numerics.chebyshev import EPSILON
from heatlab.numerics.extremes import largest
from heatlab.numerics.hyperbola import Complex, decay, powers

_HANKEL = [
    np.cumprod([1.0] + [(4 * order**2 - (2 * m - 1) ** 2) / (8 * m) for m in range(1, 13)])
    for order in (0, 1)
]
_SPHERE_SLOPE = [2 * (m + 1) / factorial(2 * m + 3) for m in range(9)]


class Waves:
    """Both solutions at each node ``s``. Results have a row for each position."""

    def __init__(self, cell: Cell, n: int, speed: float, s: Complex) -> None:
        self.cell, self.n = cell, n
        self.has_centre = n > 0 and cell.start == 0
        self.drift = drift = speed / (2 * cell.alpha)
        self.q = np.sqrt(s / cell.alpha + drift**2)
        self.rates = (self.q, -self.q)
        if drift:  # the smaller root, from the product of the two, so that nothing cancels
            large = drift + np.sign(drift) * self.q
            small = -s / cell.alpha / large
            self.rates = (large, small) if drift > 0 else (small, large)

    def blend(self, a: Complex, b: Complex, x: Array, slope: bool) -> Complex:
        """``a`` times the growing solution plus ``b`` times the fading one, or its derivative."""
        if self.n or not (gap := _even_gap(x)):
            return a * self.growing(x, slope) + b * self.fading(x, slope)
        # Along evenly spaced points in a wall each is a geometric series, from its largest term.
        up, down = self.rates
        if slope:
            a, b = a * up, b * down
        if short := x.item(-1) - self.cell.end:
            a = a * decay(short * up)
        if past := x.item(0) - self.cell.start:
            b = b * decay(past * down)
        inward = powers(decay(-gap * up), x.size - 1)
        outward = powers(decay(gap * down), x.size - 1) if self.drift else inward
        return a * inward[::-1] + b * outward

    def growing(self, x: Array, slope: bool) -> Complex:
        """The solution that is largest at the cell's end, or its derivative."""
        result = decay((x - self.cell.end)[:, None] * self.rates[0])
        if self.n:
            seen = result != 0
            result[seen] *= _regular(self.n, slope, (x[:, None] * self.q)[seen])
            result /= _regular(self.n, False, self.cell.end * self.q)
        return result * self.rates[0] if slope else result

    def fading(self, x: Array, slope: bool) -> Complex:
        """The solution that is largest at the cell's start, or its derivative."""
        if self.has_centre:
            return np.zeros((x.size, self.q.size), complex)
        result = decay((x - self.cell.start)[:, None] * self.rates[1])
        if self.n:
            seen = result != 0
            result[seen] *= _singular(self.n, slope, (x[:, None] * self.q)[seen])
            result /= _singular(self.n, False, self.cell.start * self.q)
        return result * self.rates[1] if slope else result

    def at_ends(self) -> tuple[Any, Any, Any, Any]:
        """Growing solution, its derivative, fading solution, its derivative: at start and end."""
        if self.n:
            x = np.array([self.cell.start, self.cell.end])
            growing, fading = self.growing(x, False), self.fading(x, False)
            return growing, self.growing(x, True), fading, self.fading(x, True)
        width = self.cell.end - self.cell.start
        up, down = self.rates
        G = decay(-width * up)
        D = decay(width * down) if self.drift else G
        return (G, 1.0), (G * up, up), (1.0, D), (down, D * down)


def _even_gap(x: Array) -> float:
    """The gap between positions that rise evenly, to within their rounding, and otherwise 0."""
    if x.size < 4:
        return 0.0
    first, last = x.item(0), x.item(-1)
    gap = (last - first) / (x.size - 1)
    miss = abs(x - gap * np.arange(x.size) - first)
    return gap if gap > 0 and largest(miss) <= 2 * EPSILON * last else 0.0


def _regular(n: int, slope: bool, z: Complex) -> Complex:
    """``exp(-z)`` times I₀(z) or sinh(z)/z, or times the derivative of that."""
    result = np.empty_like(z)
    small = np.abs(z) < (50 if n == 1 else 1)
    near, far = z[small], z[~small]
    if n == 1:
        result[small] = ive(int(slope), near) * np.exp(-1j * near.imag)
        result[~small] = polyval(-1 / far, _HANKEL[slope]) / np.sqrt(2 * np.pi * far)
    elif slope:
        result[small] = near * polyval(near**2, _SPHERE_SLOPE) * np.exp(-near)
        result[~small] = (1 - 1 / far + decay(-2 * far) * (1 + 1 / far)) / (2 * far)
    else:
        result[small] = np.sinc(near * (1j / np.pi)) * np.exp(-near)
        result[~small] = (1 - decay(-2 * far)) / (2 * far)
    return result


def _singular(n: int, slope: bool, z: Complex) -> Complex:
    """``exp(z)`` times K₀(z) or exp(-z)/z, or times minus the derivative of that."""
    if n == 2:
        return (1 + slope / z) / z
    result = np.empty_like(z)
    small = np.abs(z) < 50
    far = z[~small]
    result[small] = kve(int(slope), z[small])
    result[~small] = polyval(1 / far, _HANKEL[slope]) * np.sqrt(np.pi / (2 * far))
    return result
