"""Separation of variables, with the series summed exactly.

Term by term, an eigenfunction series converges slowly near an edge, and not at all for the
flux on it. But its terms are the residues of a product of two one-dimensional solutions,

    T(x, y) = (1 / 2πi) ∫ X(x; -μ) Y(y; μ) dμ,

taken along a vertical line that has the eigenvalues of x on one side and those of y on the
other. The trapezoidal rule sums that integral to rounding with a few hundred nodes, wherever
the point lies. Each side, and the generation, gives one such product.
"""

from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from heatlab.anisotropy import ConductivityTensor
from heatlab.description.units import Array
from heatlab.two_d.problem import Problem
from heatlab.two_d.resolvent import Axis, Resolvent

_STEP = 0.25
_CHUNK = 2000


def obstacle(problem: Problem) -> str | None:
    """Why the variables do not separate, or None if they do."""
    body, *others = problem.material.regions
    if others:
        return "the body has regions of other material"
    if problem.cutouts:
        return "the body has cutouts"
    if callable(body.k) or callable(body.generation):
        return f"{'k' if callable(body.k) else 'generation'} is a function"
    if isinstance(body.k, ConductivityTensor):
        (kx, cross), (_, ky) = body.k.matrix
        if abs(cross) > 1e-13 * np.sqrt(kx * ky):
            return "the principal axes of k are not along the sides"
    for side in problem.sides:
        if not all(piece.linear for piece in side.pieces):
            return f"the condition on the {side.name} side is nonlinear, or its h varies"
        if len({piece.h for piece in side.pieces}) > 1:
            return f"the kind of condition, or h, changes along the {side.name} side"
        for piece in side.pieces:
            if piece.fit is None:
                return f"the function on the {side.name} side is too rough"
            if problem.radial and side.axis == 1 and piece.fit.degree() > 0:
                return f"the condition on the {side.name} end varies smoothly with r"
    return None


class SeriesField:
    """The temperature of a separable problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        body = problem.material.regions[0]
        k = np.diag(body.k.matrix) if isinstance(body.k, ConductivityTensor) else (body.k, body.k)
        h = [side.pieces[0].h for side in problem.sides]
        self._axes = axes = [
            Axis(problem.spans[i], k[i], (h[2 * i], h[2 * i + 1]), problem.radial and i == 0)
            for i in (0, 1)
        ]
        self._firm = firm = int(axes[1].gap > axes[0].gap)
        mu, self._weights, self._at_zero = _contour(axes[firm].gap, axes)
        sigma = [-mu if i == firm else mu for i in (0, 1)]
        zero = [[Chebyshev([0.0], domain=axis.span)] for axis in axes]

        # Working from the temperature of the best coupled side keeps rounding errors small.
        anchor = problem.sides[int(np.argmax(h))].pieces[0]
        level = anchor.drive(np.array([anchor.start]))[0]
        self._level = level if anchor.held else level / anchor.h

        # Each product: the axis that its source lies along, the factors along and across it.
        self._products: list[tuple[int, Resolvent, Resolvent]] = []
        for side in problem.faces:
            offset = self._level * (1 if side.pieces[0].held else side.pieces[0].h)
            g = [piece.fit - offset for piece in side.pieces if piece.fit is not None]
            if any(piece.coef.any() for piece in g):
                i, j = 1 - side.axis, side.axis
                across = Resolvent(axes[j], sigma[j], zero[j], (1 - side.end, side.end))
                self._products.append((i, Resolvent(axes[i], sigma[i], g), across))
        if body.generation:
            i, j = 1 - firm, firm
            along = Resolvent(axes[i], sigma[i], [zero[i][0] + body.generation])
            self._products.append((i, along, Resolvent(axes[j], sigma[j], [zero[j][0] + 1])))

    def value(self, x: Array, y: Array) -> Array:
        """The temperature at a row of points."""
        return self._level + self._sum(x, y, (0, 0))

    def flux(self, x: Array, y: Array) -> Array:
        """Both components of the flux at a row of points."""
        # At a corner the products are infinite one by one even where their sum is not.
        points = np.array([x, y])
        sizes = self._problem.sizes
        for junction in self._problem.junctions:
            centre = np.array(junction.point)
            at = np.all(np.abs(points.T - centre) < 1e-8 * sizes, axis=1)
            inward = np.sign(np.mean(self._problem.spans, axis=1) - centre)
            points[:, at] = (centre + 1e-8 * sizes * inward)[:, None]
        slopes = (self._sum(points[0], points[1], orders) for orders in ((1, 0), (0, 1)))
        return np.array(
            [0.0 - axis.k * slope for axis, slope in zip(self._axes, slopes, strict=True)]
        )

    def heat_in(self, name: str) -> float:
        """The heat that enters through a side, per unit depth or per radian."""
        side = next(side for side in self._problem.sides if side.name == name)
        axis = self._axes[side.axis]
        x = np.array([axis.span[side.end]])
        total = 0.0
        for i, along, across in self._products:
            if i == side.axis:
                excess, source = along.excess(x, 1)[0], along.source(x, 1)[0]
                other = across.excess_integral() + across.source_integral() / across.sigma
            else:
                excess, source = along.excess_integral(), along.source_integral()
                other = across.whole(x, 1)[0]
            total += (self._weighted(i, excess, source) @ other).real
        return (2 * side.end - 1) * axis.k * axis.weight(x[0]) * total

    def _weighted(self, i: int, excess: Any, source: Any) -> Any:
        """The factor along a source, times the quadrature weights.

        Its part g/σ has only a pole at 0. That counts if the line passes between it and the
        other factor's poles, and then gives g times the other factor at 0.
        """
        return excess * self._weights + source * self._at_zero * (i != self._firm)

    def _sum(self, x: Array, y: Array, orders: tuple[int, int]) -> Array:
        total = np.zeros(x.size)
        for start in range(0, x.size, _CHUNK):
            part = slice(start, start + _CHUNK)
            distinct = [np.unique(points[part], return_inverse=True) for points in (x, y)]
            for i, along, across in self._products:
                (s, rows), (n, columns) = distinct[i], distinct[1 - i]
                source = along.source(s, orders[i])[:, None]
                first = self._weighted(i, along.excess(s, orders[i]), source)
                second = across.whole(n, orders[1 - i])
                if s.size * n.size < 8 * rows.size:  # the points lie on a grid
                    total[part] += (first @ second.T).real[rows, columns]
                else:
                    total[part] += np.einsum("ij,ij->i", first[rows], second[columns]).real
        return total


def _contour(gap: float, axes: list[Axis]) -> tuple[Any, Array, Array]:
    """Nodes μ, their weights on the line, and weights that give a function's value at μ = 0."""
    # Go on until the waves are 1e15 times shorter than the body.
    reach = 1e30 * max(axis.k / (axis.span[1] - axis.span[0]) ** 2 for axis in axes)
    t = np.arange(_STEP / 2, np.log(reach / gap), _STEP)
    line = gap / 2 * (1 + 1j * np.sinh(t))
    circle = gap / 8 * np.exp(1j * np.pi * (np.arange(8) + 0.5) / 8)
    weights = np.concatenate([gap / 2 * np.cosh(t) * _STEP / np.pi, np.zeros(circle.size)])
    return np.concatenate([line, circle]), weights, (weights == 0) / circle.size
