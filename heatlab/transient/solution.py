"""What ``body.transient(initial)`` returns."""

from html import escape
from typing import Any, Protocol

import numpy as np

from heatlab.description import checks
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.numerics.extremes import least
from heatlab.transient import arguments
from heatlab.transient.crossing import first_crossing
from heatlab.transient.modes import SHAPES
from heatlab.transient.problem import Problem


class Road(Protocol):
    """A way to the solution."""

    method: str

    @property
    def error(self) -> float:
        """K; 0 if the road is exact."""

    def grid(self, quantity: str, x: Array, t: Array) -> Array:
        """``"T"``, ``"flux"`` or ``"energy"`` gained, at each position and each rising time."""


class TransientSolution:
    """The temperature of a wall, cylinder or sphere at every position and time.

    Positions and times broadcast as in NumPy. On a joint, ``side`` says which side is meant:
    "before" (the smaller ``x``) or "after". At the very instant of a step, values are those just
    before it, except on a held face.

    Examples
    --------
    >>> import heatlab as hl
    >>> steel = hl.Layer(0.02, k=40, rho=7800, c=470)
    >>> ball = hl.Sphere(steel, outer=hl.Convection(h=2000, T=300)).transient(1100)
    >>> round(ball.T(0, 10), 2), round(ball.time_to(500, x=0), 2)
    (818.84, 24.19)
    """

    def __init__(self, problem: Problem, road: Road) -> None:
        self._problem, self._road = problem, road

    @property
    def method(self) -> str:
        """The road taken: "series", "transform" or "numeric"."""
        return self._road.method

    @property
    def error(self) -> float:
        """Estimated largest error in T up to the latest time asked about, K; 0 if exact."""
        if self.method == "numeric" and not self._road.error:
            self._road.grid(
                "T", self._problem.edges, np.array([1e-6 * self._problem.diffusion_time])
            )
        return self._road.error

    def T(self, x: Any, t: Any, side: str = "before") -> Any:
        """Temperature, K, at position ``x`` (m) and time ``t`` (s)."""
        return arguments.plain(self._field("T", self._positions(x, side), arguments.times(t)))

    def flux(self, x: Any, t: Any, side: str = "before") -> Any:
        """Conducted heat flux toward growing ``x``, W/m², at position ``x`` and time ``t``."""
        return arguments.plain(self._field("flux", self._positions(x, side), arguments.times(t)))

    def heat_rate(self, x: Any, t: Any, side: str = "before") -> Any:
        """Conducted heat rate toward growing ``x``, W, at position ``x`` and time ``t``."""
        area = self._problem.stack.area(self._positions(x))
        return arguments.plain(self.flux(x, t, side) * area)

    def energy_released(self, t: Any) -> Any:
        """How far the stored energy has fallen by time ``t``, J. It is negative in heating.

        .. math:: Q = \\int \\rho c \\, [T(x, 0) - T(x, t)] \\, dV
        """
        return arguments.plain(0.0 - self._field("energy", np.zeros(()), arguments.times(t)))

    def mean_T(self, t: Any) -> Any:
        """The temperature, K, that the body would even out to if it were insulated at ``t``."""
        return self._problem.mean_initial - self.energy_released(t) / self._problem.capacity

    def time_to(self, T: Any, x: Any, until: Any = None) -> float:
        """The first time, s, at which a point reaches a temperature.

        Parameters
        ----------
        T : the temperature, K
        x : the position, m
        until : how long to search, s; by default, until long after the body has settled
        """
        problem, target = self._problem, checks.temperature(T, "T")
        at = self._positions(checks.finite(x, "x", "m"))
        if until is not None:
            last = checks.positive(until, "until", "s")
        elif problem.linear and problem.slowest < np.inf and not problem.schedules:
            last = 40 * problem.slowest * (1 + problem.peclet)
        else:
            last = 1e9 * problem.diffusion_time
        first = (1e-3 if problem.k_varies else 1e-5) * problem.diffusion_time
        for face, edge in zip(problem.faces, problem.edges[[0, -1]], strict=True):
            if face.held and abs(at - edge) <= 1e-14 * edge and not face.schedules:
                held = float(face.temperature(np.zeros(())))
                if (self.T(at, 0) - target) * (held - target) <= 0:
                    return 0.0
        return first_crossing(
            lambda t: self._field("T", at, t), target, first, last, problem.schedules
        )

    def plot(self, times: Any = None, ax: Any = None, unit: str = "C") -> Any:
        """Draw the profile at each of ``times`` (s), in "C" or "K", and return the Axes."""
        return plot_module("transient").profiles(self, times, ax, unit)

    def plot_history(
        self, positions: Any = None, until: Any = None, ax: Any = None, unit: str = "C"
    ) -> Any:
        """Draw the temperature at ``positions`` (m) up to ``until`` (s), and return the Axes."""
        return plot_module("transient").histories(self, positions, until, ax, unit)

    def animate(self, until: Any = None, frames: int = 60, unit: str = "C", ax: Any = None) -> Any:
        """A matplotlib animation of the profile up to ``until`` (s). A notebook plays it."""
        return plot_module("transient").animation(self, until, frames, unit, ax)

    def __repr__(self) -> str:
        return "<Transient solution: " + ", ".join(f"{a} {b}" for a, b in self._summary()) + ">"

    def _repr_html_(self) -> str:
        rows = "".join(f"<tr><th>{a}</th><td>{escape(b)}</td></tr>" for a, b in self._summary())
        return f"<table><caption>Transient solution</caption>{rows}</table>"

    def _summary(self) -> list[tuple[str, str]]:
        problem = self._problem
        varies = checks.is_function(problem.initial)
        rows = [
            ("body", SHAPES[problem.stack.n]),
            ("x", f"{problem.edges[0]:g} to {problem.edges[-1]:g} m"),
            ("initial", "a function of x" if varies else f"{problem.initial:g} K"),
            ("diffusion time", f"{problem.diffusion_time:.4g} s"),
            ("method", self.method),
        ]
        return rows + ([("error", f"{self._road.error:.1g} K")] if self._road.error else [])

    def _positions(self, x: Any, side: str = "before") -> Array:
        edges = self._problem.edges
        x = arguments.within(x, edges.item(0), edges.item(-1))
        if arguments.one_of(side, "side", ("before", "after")) == "after":
            for joint in edges[1:-1]:
                x = np.where(np.abs(x - joint) <= 1e-14 * joint, joint * (1 + 2e-14), x)
        return x

    def _field(self, quantity: str, x: Array, t: Array) -> Array:
        shape = arguments.common_shape(x=x, t=t)
        if not (x.size and t.size):
            return np.empty(shape)
        if t.size == 1:
            return self._grid(quantity, x.ravel(), t.ravel()).reshape(shape)
        (xs, rows), (ts, columns) = (np.unique(a.ravel(), return_inverse=True) for a in (x, t))
        rows, columns = np.broadcast_arrays(rows.reshape(x.shape), columns.reshape(t.shape))
        if xs.size * ts.size <= max(4 * rows.size, 100_000):
            return self._grid(quantity, xs, ts)[rows, columns]
        # Scattered pairs would fill little of one great grid, so they go a few at a time.
        result, order = np.empty(shape), np.argsort(columns, axis=None)
        for part in np.array_split(order, order.size // 256 + 1):
            result.flat[part] = self._field(quantity, xs[rows.flat[part]], ts[columns.flat[part]])
        return result

    def _grid(self, quantity: str, x: Array, t: Array) -> Array:
        problem = self._problem
        if t[0] == 0:
            start = np.zeros(1) if quantity == "energy" else problem.at_start(quantity, x)
            later = self._grid(quantity, x, t[1:]) if t.size > 1 else np.empty((x.size, 0))
            return np.column_stack([start, later])
        solved = t
        for schedule in problem.schedules:  # 0.1 + 0.2 is not later than a step at 0.3
            if len((panels := schedule.until(t.item(-1))).series) > 1:
                edge = panels.edges[panels.locate(solved)]
                solved = np.where(solved - edge < 4e-15 * edge, edge, solved)
        result = self._road.grid(quantity, x, solved)
        if quantity == "T":
            for face, end in zip(problem.faces, (0, -1), strict=True):
                if face.held and (on_face := (x == problem.edges.item(end)).nonzero()[0]).size:
                    result[on_face] = face.temperature(t)
            if least(result) < 0 and result.min() < -1e-8 * (problem.reference + result.max() + 1):
                raise HeatlabError(
                    f"The temperature falls below absolute zero by t = "
                    f"{t[np.argmin(result.min(axis=0))]:g} s: more heat is drawn out than the "
                    f"body holds. Check the signs of the flux and the generation."
                )
        return result


def problem_of(solution: TransientSolution) -> Problem:
    """The problem in the solvers' form, which a solution does not show to users."""
    return solution._problem  # noqa: SLF001
