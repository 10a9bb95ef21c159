"""Reading a converged field at any position."""

from functools import cached_property

import numpy as np

from heatlab.description.functions import evaluate
from heatlab.description.units import Array
from heatlab.numerics import chebyshev as cheb
from heatlab.numerics.adaptive import Result


class Panels:
    """The field in one segment, in the user's own x."""

    def __init__(self, result: Result, segment: int) -> None:
        self._mesh, self._field = result.mesh, result.field
        self._rows, self._edges = result.mesh.rows[segment], result.mesh.edges[segment]
        self._problem, self._segment = result.mesh.problem, segment

    def T(self, x: Array) -> Array:
        return self._problem.start + self._read(x, self._temperature, 0)

    def heat_rate(self, x: Array) -> Array:
        sign = self._problem.sign
        if self._mesh.capacity is None:
            return sign * self._read(x, self._heat, 2)
        panel, t = cheb.locate(self._edges, sign * x)
        heat = sign * cheb.evaluate_series(self._conducted[panel], t)
        insulated = self._field.ends[self._rows][0, 2] == 0
        return np.where(insulated & (panel == 0) & (t <= -1), 0.0, heat)

    def flux(self, x: Array) -> Array:
        problem = self._problem
        if problem.first[1] or self._rows.start:
            return self.heat_rate(x) / problem.area(x)
        # At a centre or a sharp tip Q / A is 0 / 0, so the first panel has a series for the flux.
        panel, t = cheb.locate(self._edges, problem.sign * x)
        series = (self._field.heat[0] / self._mesh.area[0]) @ cheb.TO_SERIES
        flux = problem.sign * cheb.evaluate_series(series, t)
        flux[panel > 0] = self.heat_rate(x[panel > 0]) / problem.area(x[panel > 0])
        return np.where(x == 0, 0.0, flux) if problem.sign > 0 else flux

    def grid(self) -> Array:
        return np.union1d(self._problem.sign * self._edges, self._mesh.x[self._rows]) + 0.0

    @cached_property
    def _temperature(self) -> Array:
        return self._field.slope[self._rows] @ cheb.TO_INTEGRAL

    @cached_property
    def _heat(self) -> Array:
        return self._field.gain[self._rows] @ cheb.TO_INTEGRAL

    @cached_property
    def _conducted(self) -> Array:
        """Q by Fourier's law. In a fast material the energy balance loses it to rounding."""
        mesh, rows = self._mesh, self._rows
        T = self._problem.start + self._field.excess[rows, : cheb.POINTS]
        law = self._problem.segments[self._segment].k
        k = evaluate(law, T, "k", "W/(m K)")
        return (k * self._field.slope[rows] / mesh.fall[rows]) @ cheb.TO_SERIES

    def _read(self, x: Array, series: Array, column: int) -> Array:
        panel, t = cheb.locate(self._edges, self._problem.sign * x)
        ends = self._field.ends[self._rows]
        start, end = ends[panel, column], ends[panel, column + 1]
        inside = start + cheb.evaluate_series(series[panel], t)
        return np.where(t <= -1, start, np.where(t >= 1, end, inside))


def panels_of(result: Result) -> list[Panels]:
    """The field in each segment, in the order of the user's x."""
    pieces = [Panels(result, i) for i in range(len(result.mesh.rows))]
    return pieces[:: result.mesh.problem.sign]
