"""What a solved plate or finite cylinder can be asked."""

import warnings
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError, HeatlabWarning
from heatlab.description.summary import Summary
from heatlab.description.units import Array
from heatlab.two_d.problem import Problem


class Field(Protocol):
    """What the series and the finite elements both give."""

    def value(self, x: Array, y: Array) -> Array: ...
    def flux(self, x: Array, y: Array) -> Array: ...
    def heat_in(self, name: str) -> float: ...


class Solution(Summary):
    """The steady temperature of a Plate or a FiniteCylinder. In a cylinder, x is r and y is z.

    Attributes
    ----------
    method : "series" or "numeric"
    error : the estimated largest error of a numerical temperature, K; None for a series
    """

    def __init__(
        self,
        problem: Problem,
        field: Field,
        method: str,
        error: float | None = None,
        coarse: Field | None = None,
    ) -> None:
        self._problem, self._field, self._coarse = problem, field, coarse
        self.method, self.error = method, error
        x, y, T = self._survey
        T = T[problem.touches(x[:, None], y)] if problem.cutouts else T
        if not np.isfinite(T).all():
            raise HeatlabError("The temperature overflows. Check the sizes and units of the input.")
        self._range = float(np.ptp(T))
        if T.min() < -1e-3 * self._range - 1e-9:
            raise HeatlabError(
                f"The steady temperature would fall to {T.min():.4g} K, below absolute zero: more "
                "heat is drawn out than can arrive. Check the signs of Flux and generation, and "
                "that temperatures are in kelvin."
            )

    def T(self, x: Any, y: Any) -> Any:
        """The temperature, K, at ``x`` and ``y`` (m; numbers, or arrays that broadcast).

        Where a held temperature jumps, this is the mean of the two values. In an array, a point
        in a cutout gives NaN.
        """
        x, y, shape = self._problem.points(x, y)
        T = self._temperature(x, y)
        if self._coarse is not None and self.error is not None and T.size:
            doubt = np.nan_to_num(np.abs(T - self._temperature(x, y, self._coarse)))
            i = doubt.argmax()
            if doubt[i] > max(10 * self.error, 1e-5 * self._range):
                warnings.warn(
                    f"({x[i]:g}, {y[i]:g}) m is so near a singular point that "
                    f"its temperature is uncertain by about {2 * doubt[i]:.1g} K.",
                    HeatlabWarning,
                    stacklevel=2,
                )
        return _shaped(T, shape)

    def flux(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Both components of the heat flux, W/m², at ``x`` and ``y`` (m).

        At a point where the true flux is infinite, the value is large and has no meaning.
        """
        x, y, shape = self._problem.points(x, y)
        q = self._field.flux(x, y)
        return _shaped(q[0], shape), _shaped(q[1], shape)

    def heat_rate(self, side: str) -> float:
        """The heat that crosses the ``side`` of that name toward growing x or y, W."""
        return self.heat_in(side) * self._problem.inward(side) + 0.0

    def heat_in(self, side: Any) -> float:
        """The heat that enters the body through the ``side`` of that name, or a Cutout, W."""
        return float(self._problem.scale * self._field.heat_in(self._problem.finite_side(side)))

    @cached_property
    def T_max(self) -> float:
        """The highest temperature, K."""
        x, y, T = self._survey
        T = np.nan_to_num(T, nan=-np.inf)
        best = float(T.max())
        padded = np.pad(T, 1, constant_values=-np.inf)
        around = np.lib.stride_tricks.sliding_window_view(padded, (3, 3)).max(axis=(2, 3))
        peaks = sorted(np.argwhere(around == T).tolist(), key=lambda ij: -T[ij[0], ij[1]])
        for i, j in peaks[:3]:
            us, vs = x, y
            for _ in range(9):
                us, vs = (
                    np.linspace(line[max(n - 1, 0)], line[min(n + 1, line.size - 1)], 11)
                    for line, n in ((us, i), (vs, j))
                )
                zoom = np.nan_to_num(self._without_overshoot(us, vs), nan=-np.inf)
                i, j = divmod(int(zoom.argmax()), vs.size)
            best = max(best, float(zoom.max()))
        return best

    def plot(self, ax: Any = None, unit: str = "C", levels: Any = 12, arrows: bool = True) -> Any:
        """Draw the isotherms and the flux. Returns the Axes.

        Parameters
        ----------
        ax : the Axes to draw on; a new figure if None
        unit : "C" or "K"
        levels : roughly how many isotherms, or their temperatures in ``unit``
        arrows : whether to draw the flux
        """
        draw = plot_module("isotherms").isotherms
        return draw(self._problem, self._without_overshoot, self.flux, ax, unit, levels, arrows)

    @property
    def _title(self) -> str:
        return f"{'Finite cylinder' if self._problem.radial else 'Plate'}, steady ({self.method})"

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("highest temperature", f"{self.T_max:.6g} K")]
        unbounded = self._problem.unbounded
        rates = {name: self.heat_in(name) for name in self._problem.names if name not in unbounded}
        noise = 1e-10 * max(map(abs, rates.values()), default=0)
        for name in self._problem.names:
            rate = rates.get(name)
            shown = "infinite" if rate is None else f"{rate if abs(rate) > noise else 0:.6g} W"
            rows.append((f"heat in, {name}", shown))
        return rows if self.error is None else [*rows, ("estimated error", f"{self.error:.1g} K")]

    @cached_property
    def _survey(self) -> tuple[Array, Array, Array]:
        """A coarse grid with a line at and between all breaks, and the temperature on it."""
        x, y = (
            np.unique([*np.linspace(b[0], b[-1], 17), *b, *(b[1:] + b[:-1]) / 2])
            for b in getattr(self._field, "lines", None) or map(self._problem.breaks, (0, 1))
        )
        return x, y, self._without_overshoot(x, y)

    def _without_overshoot(self, x: Array, y: Array) -> Array:
        """The temperature on a grid, but capped beside a jump, where finite elements ripple."""
        T = self._on_grid(x, y)
        for junction in self._problem.junctions if self._coarse else ():
            if junction.jumps:
                near = self._problem.near([junction.point], x[:, None], y)
                T[near] = np.clip(T[near], min(junction.temperatures), max(junction.temperatures))
        return T

    def _on_grid(self, x: Array, y: Array) -> Array:
        return self._temperature(np.repeat(x, y.size), np.tile(y, x.size)).reshape(x.size, y.size)

    def _temperature(self, x: Array, y: Array, field: Field | None = None) -> Array:
        """The field's temperature, but the given one wherever a side is held."""
        T = (field or self._field).value(x, y)
        total, count = np.zeros(x.size), np.zeros(x.size)
        for side in self._problem.faces:
            normal, s = (y, x) if side.axis else (x, y)
            on_side = (normal == side.pieces[0].level) & np.isfinite(T) & (side.cutout is None)
            for piece in side.pieces:
                if piece.held and (at := on_side & (piece.start <= s) & (s <= piece.end)).any():
                    total[at] += piece.drive(s[at])
                    count[at] += 1
        return np.divide(total, count, out=T, where=count > 0)


def _shaped(values: Array, shape: tuple[int, ...]) -> Any:
    return values.reshape(shape) if shape else float(values[0])
