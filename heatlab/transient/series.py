"""Separation of variables: one layer, at one temperature, put into surroundings at another."""

from functools import cached_property
from math import inf, pi, sqrt

import numpy as np

from heatlab.description.units import Array
from heatlab.transient import modes
from heatlab.transient.faces import Face
from heatlab.transient.particular import is_uniform
from heatlab.transient.problem import Problem
from heatlab.transient.transform import Transform

_EARLIEST = 1e-4
"""The Fourier number below which the series needs over 200 terms, and the transform takes over."""


class Series:
    """The temperature, flux and stored energy as sums over eigenfunctions."""

    method = "series"
    error = 0.0

    @staticmethod
    def obstacle(problem: Problem) -> str | None:
        """Why this road cannot be taken, if it cannot."""
        cell, stack = problem.cells[0], problem.stack
        if not problem.linear or problem.timelines or stack.speed:
            return "it needs constant k, a body at rest, and linear faces that do not vary in time"
        if len(problem.cells) > 1 or not is_uniform(cell) or cell.generation:
            return "it needs one layer with a uniform start and no generation"
        if (stack.n and not stack.solid) or _symmetry(problem) is None:
            return "it needs a solid body, or a wall with one face insulated or both alike"
        return None

    def __init__(self, problem: Problem) -> None:
        self.problem, self.cell, self.n = problem, problem.cells[0], problem.stack.n
        symmetry = _symmetry(problem)
        assert symmetry is not None
        share, face = symmetry
        self.centre, self.length = share * self.cell.end, max(share, 1 - share) * self.cell.end
        self.Bi = inf if face.held else face.h * self.length / self.cell.k
        self.rise = face.constant(problem.reference) / face.h
        self.roots = self.amplitudes = np.empty(0)

    @cached_property
    def early(self) -> Transform:
        """The short-time form."""
        return Transform(self.problem)

    def grid(self, quantity: str, x: Array, t: Array) -> Array:
        """A row for each position and a column for each time above 0."""
        Fo = t * (self.cell.alpha / self.length**2)
        if (least := Fo.min()) < _EARLIEST:
            early, result = Fo < _EARLIEST, np.empty((x.size, t.size))
            result[:, early] = self.early.grid(quantity, x, t[early])
            if not early.all():
                result[:, ~early] = self.grid(quantity, x, t[~early])
            return result
        count = int(sqrt(38 / least) / pi) + 2
        if count > self.roots.size:
            self.roots = modes.roots(self.n, self.Bi, count)
            self.amplitudes = modes.amplitudes(self.n, self.roots)
        z, C = self.roots[:count], self.rise * self.amplitudes[:count]
        exponents = -(z * z)[:, None] * Fo
        if quantity == "energy":
            shares = C * modes.means(self.n, z)
            # The terms left out have long been spent. For a small Bi their sum is mere rounding.
            rest = self.rise - shares.sum() if self.Bi > 1e-4 else 0.0
            return self.problem.capacity * (rest - shares @ np.expm1(exponents))[None]
        position = (x - self.centre)[:, None] / self.length
        if quantity == "T":
            terms = C * modes.shape(self.n, position * z)
            return self.problem.reference + self.rise - terms @ np.exp(exponents)
        terms = C * z * modes.descent(self.n, position * z)
        return -self.cell.k / self.length * terms @ np.exp(exponents)


def _symmetry(problem: Problem) -> tuple[float, Face] | None:
    """The fraction of the way through the body at which no heat flows, and the open face."""
    first, last = problem.faces
    if last.h and not first.sources:
        return 0.0, last
    if first.h and not last.sources:
        return 1.0, first
    return (0.5, last) if last.h and first.condition == last.condition else None
