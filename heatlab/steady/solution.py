"""A steady temperature field along one coordinate, and what can be asked of it."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, Protocol

import numpy as np

from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.stack import Stack
from heatlab.description.units import ZERO_CELSIUS, Array, to_si
from heatlab.numerics.roots import narrow

Side = Literal["before", "after"]
_Extremes = tuple[tuple[float, float], tuple[float, float]]


class Piece(Protocol):
    """The field within one layer."""

    def T(self, x: Array) -> Array: ...

    def flux(self, x: Array) -> Array: ...

    def heat_rate(self, x: Array) -> Array: ...

    def grid(self) -> Array:
        """Rising points from end to end, with at most one turning point between neighbours."""


class Solution:
    """A steady temperature field.

    Attributes
    ----------
    method : "closed form" or "numeric"
    error : estimate of the largest error in the temperature, K; 0 for a closed form
    edges : where the faces and the boundaries between layers lie, m
    coordinate : "x", or "r" where the position is a radius
    """

    coordinate = "x"
    _title = "body"

    def __init__(
        self, edges: Sequence[float], pieces: Sequence[Piece], method: str, error: float = 0.0
    ) -> None:
        self.edges, self.method, self.error = tuple(map(float, edges)), method, error
        self._pieces = pieces

    def T(self, x: Any, side: Side = "before") -> Any:
        """Temperature, K.

        Parameters
        ----------
        x : position, m; a number or an array
        side : at a joint, whether the layer "before" it or "after" it is meant
        """
        return self._evaluate("T", x, side)

    def flux(self, x: Any, side: Side = "before") -> Any:
        """Conducted heat flux toward growing ``x``, W/m². Arguments as for :meth:`T`."""
        return self._evaluate("flux", x, side)

    def heat_rate(self, x: Any, side: Side = "before") -> Any:
        """Conducted heat toward growing ``x``, W. Arguments as for :meth:`T`."""
        return self._evaluate("heat_rate", x, side)

    @property
    def T_max(self) -> float:
        """The highest temperature, K."""
        return max(high for _, high in self._extremes)[0]

    @property
    def x_max(self) -> float:
        """Where the temperature is highest, m."""
        return max(high for _, high in self._extremes)[1]

    @property
    def T_min(self) -> float:
        """The lowest temperature, K."""
        return min(low for low, _ in self._extremes)[0]

    @property
    def x_min(self) -> float:
        """Where the temperature is lowest, m."""
        return min(low for low, _ in self._extremes)[1]

    def sample(self, points: int = 200) -> tuple[Array, Array]:
        """Positions, m, and temperatures, K, that draw the profile well.

        Both sides of each joint are included. An infinite fin is cut where it has levelled off.

        Parameters
        ----------
        points : about how many, before more are added where the profile is steep
        """
        grids = []
        for piece in self._pieces:
            x = piece.grid()
            x = x[np.isfinite(x)]
            if math.isinf(self.edges[-1]):
                excess = np.abs(piece.T(x) - self.T(math.inf))
                x = x[: max(np.count_nonzero(excess > 0.005 * excess[0]) + 1, 2)]
            even = np.linspace(x[0], x[-1], max(points // len(self._pieces), 8))
            grids.append(np.union1d(x, even))
        T = [piece.T(x) for piece, x in zip(self._pieces, grids, strict=True)]
        return np.concatenate(grids), np.concatenate(T)

    def plot(self, ax: Any = None, unit: str = "C", **options: Any) -> Any:
        """Plot the temperature against position, and return the Axes.

        Parameters
        ----------
        ax : matplotlib Axes to draw on; new ones if left out
        unit : "C" or "K"
        options : for the line, such as ``label``
        """
        return plot_module("steady").plot(self, ax=ax, unit=unit, **options)

    def _evaluate(self, quantity: str, x: Any, side: Side) -> Any:
        if side not in ("before", "after"):
            raise HeatlabError(f"side must be 'before' or 'after', not {side!r}.")
        given = np.asarray(to_si(x, "The position", "m"))
        x, edges = given.ravel(), self.edges
        start, end = edges[0], edges[-1]
        slack = 1e-12 * end if end < math.inf else 0.0  # thicknesses add up with rounding
        inside = (x >= start - slack) & (x <= end + slack)
        if not inside.all():
            raise HeatlabError(
                f"The position {self.coordinate} = {x[~inside][0]:g} m is outside the "
                f"{self._title}, which runs from {start:g} m to {end:g} m."
            )
        if len(self._pieces) == 1:
            values = getattr(self._pieces[0], quantity)(np.minimum(np.maximum(x, start), end))
        else:
            joints = np.array(edges[1:-1]) * (1 + (2e-14 if side == "before" else -2e-14))
            layer, values = np.searchsorted(joints, x), np.empty(x.shape)
            for i in np.unique(layer):
                within = np.clip(x[layer == i], edges[i], edges[i + 1])
                values[layer == i] = getattr(self._pieces[i], quantity)(within)
        values = values + 0.0  # no negative zero
        return values.reshape(given.shape) if given.ndim else float(values[0])

    @cached_property
    def _extremes(self) -> list[_Extremes]:
        return [_extremes(piece) for piece in self._pieces]

    def _rows(self) -> list[tuple[str, str]]:
        rows = [
            ("Highest temperature", f"{shown(self.T_max)} at {self._at(self.x_max)}"),
            ("Method", self.method),
        ]
        if self.method == "numeric":
            rows.append(("Estimated error", f"{self.error:.0e} K"))
        return rows

    def _at(self, x: float) -> str:
        return f"{self.coordinate} = {x:.6g} m"

    def __repr__(self) -> str:
        rows = self._rows()
        width = max(len(name) for name, _ in rows)
        lines = (f"  {name:{width}}  {value}" for name, value in rows)
        return "\n".join([f"Steady {self._title}", *lines])

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = "".join(
            f'<tr><th scope="row" {left}>{name}</th><td {left}>{html.escape(value)}</td></tr>'
            for name, value in self._rows()
        )
        return f"<table><caption>Steady {self._title}</caption>{rows}</table>"


class BodySolution(Solution):
    """The steady field in a wall, cylinder or sphere. ``stack`` is the problem that it solves."""

    def __init__(
        self, stack: Stack, pieces: Sequence[Piece], method: str, error: float = 0.0
    ) -> None:
        super().__init__(stack.edges, pieces, method, error)
        self.stack = stack
        self.coordinate = "r" if stack.n else "x"
        self._title = ("wall", "cylinder", "sphere")[stack.n]

    def _rows(self) -> list[tuple[str, str]]:
        start, end = self.edges[0], self.edges[-1]
        first, last = ("Inner face", "Outer face") if self.stack.n else ("Left face", "Right face")

        def face(x: float, inward: int) -> str:
            heat = inward * self.heat_rate(x)
            flow = f"{abs(heat):.6g} W {'enters' if heat > 0 else 'leaves'}"
            return f"{shown(self.T(x))}; {flow if heat else 'no heat crosses'}"

        rows = [("Centre", shown(self.T(0))) if self.stack.solid else (first, face(start, 1))]
        if len(self.edges) <= 8:
            for x, joint in zip(self.edges[1:], self.stack.joints, strict=False):
                jump = f" to {shown(self.T(x, 'after'))}" if joint.resistance else ""
                rows.append((f"Joint at {self._at(x)}", shown(self.T(x)) + jump))
        return [*rows, (last, face(end, -1)), *super()._rows()]


def layer_extremes(solution: Solution) -> list[_Extremes]:
    """For each layer, (T, x) at its coldest point and at its hottest."""
    return solution._extremes  # noqa: SLF001


def shown(T: float) -> str:
    """A temperature in both scales."""
    return f"{round(T - ZERO_CELSIUS, 9) + 0.0:.6g} °C ({T:.6g} K)"


def _extremes(piece: Piece) -> _Extremes:
    def flow(at: float) -> float:
        return float(piece.heat_rate(np.array([at]))[0])

    x = piece.grid()
    heat = piece.heat_rate(x)
    noise = 1e-11 * np.abs(heat).max()
    clear = np.flatnonzero(np.abs(heat) > noise)
    turns = [
        narrow(flow, float(x[i]), float(heat[i]), float(x[j]), float(heat[j]))[0]
        for i, j in pairwise(clear)
        if (heat[i] > 0) != (heat[j] > 0)
    ]
    x = np.array([x[0], *turns, x[-1]])
    points = list(zip(piece.T(x).tolist(), x.tolist(), strict=True))
    return min(points), max(points)
