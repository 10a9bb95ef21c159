"""What ``body.transient(initial)`` returns."""

from html import escape
from typing import Any, Protocol, cast

import numpy as np

from heatlab.description import arguments, checks
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.engine.crossing import first_crossing
from heatlab.engine.timeline import on_edges
from heatlab.numerics.extremes import least
from heatlab.transient.modes import SHAPES
from heatlab.transient.numeric import Numeric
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
        """Estimated largest error in T at the times asked about so far, K; 0 if exact.

        Reading it solves the problem again, more finely.
        """
        return self._road.error

    def T(self, x: Any, t: Any, side: str = "before") -> Any:
        """Temperature, K, at position ``x`` (m) and time ``t`` (s)."""
        return arguments.plain(
            self._field("T", self._problem.positions(x, side), arguments.times(t))
        )

    def flux(self, x: Any, t: Any, side: str = "before") -> Any:
        """Conducted heat flux toward growing ``x``, W/m², at position ``x`` and time ``t``."""
        return arguments.plain(
            self._field("flux", self._problem.positions(x, side), arguments.times(t))
        )

    def heat_rate(self, x: Any, t: Any, side: str = "before") -> Any:
        """Conducted heat rate toward growing ``x``, W, at position ``x`` and time ``t``."""
        area = self._problem.stack.area(self._problem.positions(x))
        return arguments.plain(self.flux(x, t, side) * area)

    def energy_released(self, t: Any) -> Any:
        """How far the stored energy has fallen by time ``t``, J. It is negative in heating.

        .. math:: Q = \\int [H(x, 0) - H(x, t)] \\, dV, \\qquad dH = \\rho c \\, dT

        Latent heat is included.
        """
        return arguments.plain(0.0 - self._field("energy", np.zeros(()), arguments.times(t)))

    def mean_T(self, t: Any) -> Any:
        """The temperature, K, that the body would even out to if it were insulated at ``t``."""
        if self.method == "numeric":
            return arguments.plain(self._field("mean", np.zeros(()), arguments.times(t)))
        return self._problem.mean_initial - self.energy_released(t) / self._problem.capacity

    def liquid_fraction(self, t: Any) -> Any:
        """The share of the material that can melt which is liquid at time ``t``, from 0 to 1."""
        return arguments.plain(self._melting("liquid", arguments.times(t)))

    def front(self, t: Any) -> Any:
        """Where solid meets liquid at time ``t``, m: the first such ``x``, or NaN if none."""
        return arguments.plain(self._melting("front", arguments.times(t)))

    def time_to_fraction(self, liquid: Any, until: Any = None) -> float:
        """The first time, s, at which a share is ``liquid``: 0 is all frozen, and 1 all melted."""
        share, problem = checks.fraction(liquid, "liquid"), self._problem
        start = self.liquid_fraction(0)
        if abs(start - share) < 1e-7:
            return 0.0
        share, scale = min(max(share, 1e-7), 1 - 1e-7), problem.diffusion_time
        last = 1e9 * scale if until is None else checks.positive(until, "until", "s")
        return first_crossing(
            lambda t: self._melting("liquid", t),
            share,
            0.08 * scale,
            last,
            problem.timelines,
            until is not None,
            ("liquid fraction", "", ""),
        )

    def time_to(self, T: Any, x: Any, until: Any = None) -> float:
        """The first time, s, at which a point reaches a temperature.

        Parameters
        ----------
        T : the temperature, K
        x : the position, m
        until : how long to search, s; by default, until long after the body has settled
        """
        problem, target = self._problem, checks.temperature(T, "T")
        at = self._problem.positions(checks.finite(x, "x", "m"))
        if until is not None:
            last = checks.positive(until, "until", "s")
        elif problem.linear and problem.slowest < np.inf and not problem.timelines:
            last = 40 * problem.slowest * (1 + problem.peclet)
        else:
            last = 1e9 * problem.diffusion_time
        uniform = not checks.is_function(problem.initial)
        first = (0.08 if self.method == "numeric" and uniform else 1e-5) * problem.diffusion_time
        for face, edge in zip(problem.faces, problem.edges[[0, -1]], strict=True):
            if face.held and abs(at - edge) <= 1e-14 * edge and not face.schedules:
                held = float(face.temperature(np.zeros(())))
                if (self.T(at, 0) - target) * (held - target) <= 0:
                    return 0.0
        return first_crossing(
            lambda t: self._field("T", at, t),
            target,
            first,
            last,
            problem.timelines,
            until is not None,
        )

    def plot(self, times: Any = None, ax: Any = None, unit: str = "C") -> Any:
        """Draw the profile at each of ``times`` (s), in "C" or "K", and return the Axes."""
        return plot_module("transient").profiles(self, times, ax, unit)

    def plot_history(
        self, positions: Any = None, until: Any = None, ax: Any = None, unit: str = "C"
    ) -> Any:
        """Draw the temperature at ``positions`` (m) up to ``until`` (s), and return the Axes."""
        return plot_module("transient").histories(self, positions, until, ax, unit)

    def plot_front(self, until: Any = None, ax: Any = None) -> Any:
        """Draw where solid meets liquid up to ``until`` (s), and return the Axes."""
        return plot_module("transient").front(self, until, ax)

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
            ("body", "fin" if problem.surface else SHAPES[problem.stack.n]),
            ("x", f"{problem.edges[0]:g} to {problem.edges[-1]:g} m"),
            ("initial", "a function of x" if varies else f"{problem.initial:g} K"),
            ("diffusion time", f"{problem.diffusion_time:.4g} s"),
            ("method", self.method),
        ]
        error = self._road.history.known_error if isinstance(self._road, Numeric) else 0.0
        return rows + ([("error", f"{error:.1g} K")] if error else [])

    def _melting(self, quantity: str, t: Array) -> Array:
        if not self._problem.melts:
            raise HeatlabError("No layer of this body can melt. Give one melting=Melting(...).")
        return self._field(quantity, np.zeros(()), t)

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
            if quantity in ("T", "flux"):
                start = problem.at_start(quantity, x)
            else:
                start = (
                    np.zeros(1)
                    if quantity == "energy"
                    else cast(Numeric, self._road).at_start(quantity)
                )
            later = self._grid(quantity, x, t[1:]) if t.size > 1 else np.empty((x.size, 0))
            return np.column_stack([start, later])
        result = self._road.grid(quantity, x, on_edges(problem.timelines, t))
        if quantity == "T":
            for face, end in zip(problem.faces, (0, -1), strict=True):
                if face.held and (on_face := (x == problem.edges.item(end)).nonzero()[0]).size:
                    result[on_face] = face.temperature(t)
            if least(result) < 0:
                slack = 1e-8 * (problem.reference + result.max() + 1)
                arguments.require_above_zero(result, t, slack)
        return result


def problem_of(solution: TransientSolution) -> Problem:
    """The problem in the solvers' form, which a solution does not show to users."""
    return solution._problem  # noqa: SLF001
