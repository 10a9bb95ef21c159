"""One solution of the transformed equation in a cell, with its initial temperature and generation.

    s P - α (P'' + n P' / x) + speed P' = (initial - reference) + generation / (ρ c s)

Any solution will do, since the waves mend its ends. Where the right side is constant, so is P.
Otherwise P is a polynomial. At small ``s`` it is the one that vanishes at the cell's ends. At
large ``s`` that one has thin boundary layers, and P is the solution with none.
"""

from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre

from heatlab.description.units import Array
from heatlab.engine.line import Cell
from heatlab.numerics.breakpoints import Panels
from heatlab.numerics.hyperbola import Complex
from heatlab.transient.problem import Problem

_DEGREE = 56
_THIN = 28  # the |q| times half-width above which boundary layers are too thin for that degree
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_VALUES = chebyshev.chebvander(_NODES, _DEGREE)
_TO_SERIES = np.linalg.inv(_VALUES)
_SLOPE = np.vstack([chebyshev.chebder(np.eye(_DEGREE + 1)), np.zeros(_DEGREE + 1)])
_GAUSS, _WEIGHTS = legendre.leggauss(_DEGREE // 2 + 2)


def is_uniform(cell: Cell) -> bool:
    """Whether the cell's initial temperature and generation are both constant."""
    return not isinstance(cell.initial, Panels) and not isinstance(cell.generation, Panels)


class Particular:
    """P at each node ``s``; zero unless ``active``. It may vary only in a wall."""

    def __init__(self, problem: Problem, cell: Cell, s: Complex, active: bool) -> None:
        self.problem, self.cell, self.s, self.active = problem, cell, s, active
        self.half = (cell.end - cell.start) / 2
        self.series = np.zeros((1, s.size), complex)
        if active and not is_uniform(cell):
            self.series = self._solve()
            ends = np.array([cell.start, cell.end])
            self.at_ends: tuple[Any, Any] = (self(ends, False), self(ends, True))
            return
        if active:
            assert isinstance(cell.initial, float)
            assert isinstance(cell.generation, float)
            excess = cell.initial - problem.reference
            self.series[0] = (excess + cell.generation / cell.capacity / s) / s
        level = self.series[0] if active else 0.0
        self.at_ends = ((level, level), (0.0, 0.0))

    def __call__(self, x: Array, slope: bool) -> Complex:
        """P or its derivative, with a row for each position, or one row for all."""
        if len(self.series) == 1:
            return 0 * self.series if slope else self.series
        basis = chebyshev.chebvander((x - self.cell.start) / self.half - 1, _DEGREE)
        return basis @ (_SLOPE @ self.series / self.half if slope else self.series)

    def stored(self) -> Complex:
        """Its share of the energy gained since time 0."""
        if not self.active:
            return np.zeros_like(self.s)
        x = self.cell.start + self.half * (_GAUSS + 1)
        initial = self.cell.profile(self.cell.initial, x) - self.problem.reference
        weights = self.cell.capacity * self.half * _WEIGHTS * self.problem.stack.area(x)
        return weights @ (self(x, False) - initial[:, None] / self.s)

    def _solve(self) -> Complex:
        cell, s = self.cell, self.s
        slope = _SLOPE / self.half
        operator = cell.alpha * slope @ slope - self.problem.stack.speed * slope
        initial = self._series(cell.initial)
        initial[0] -= self.problem.reference
        source = initial[:, None] + self._series(cell.generation)[:, None] / (cell.capacity * s)
        thin = np.abs(s) > cell.alpha * (_THIN / self.half) ** 2
        series = np.zeros_like(source)
        term = source[:, thin] / s[thin]
        while term.any():  # each term has a lower degree than the last
            series[:, thin] += term
            term = operator @ term / s[thin]
        matrices = s[~thin, None, None] * np.eye(_DEGREE + 1) - operator
        matrices[:, -2:] = _VALUES[[0, -1]] * (cell.alpha / self.half**2)
        series[:, ~thin] = np.linalg.solve(matrices, source[:, ~thin].T[..., None])[..., 0].T
        return series

    def _series(self, profile: float | Panels) -> Array:
        """Its Chebyshev series on the cell, with exact zeros above the degree of the fit."""
        values = self.cell.profile(profile, self.cell.start + self.half * (_NODES + 1))
        series = _TO_SERIES @ (values - values[0])
        series[profile.series.shape[1] if isinstance(profile, Panels) else 1 :] = 0
        series[0] += values[0]
        return series
