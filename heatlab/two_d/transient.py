"""What ``plate.transient(initial)`` returns."""

from typing import Any

import numpy as np

from heatlab.description import arguments, checks, laws
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.summary import Summary
from heatlab.description.units import Array
from heatlab.engine.crossing import first_crossing
from heatlab.engine.history import History
from heatlab.engine.timeline import on_edges
from heatlab.two_d.model import PlaneModel
from heatlab.two_d.problem import Problem


class TransientSolution(Summary):
    """The temperature of a Plate or a FiniteCylinder in time. In a cylinder, x is r and y is z.

    Positions and times broadcast as in NumPy.
    """

    method = "numeric"

    def __init__(self, problem: Problem, initial: Any, tolerance: Any) -> None:
        if missing := [n for n in ("rho", "c") if getattr(problem.material.regions[0], n) is None]:
            raise HeatlabError(
                f"The body has no {' and no '.join(missing)}. A transient needs its density rho "
                f"and specific heat c."
            )
        self._problem = problem
        self._model = PlaneModel(problem, laws.initial(initial, 2))
        self._history = History(self._model, checks.tolerance(tolerance))

    @property
    def error(self) -> float:
        """Estimated largest error in T at the times asked about so far, K.

        Reading it solves the problem again, more finely.
        """
        return self._history.error

    def T(self, x: Any, y: Any, t: Any) -> Any:
        """Temperature, K, at ``x`` and ``y`` (m) and time ``t`` (s)."""
        return arguments.plain(self._field("T", x, y, t))

    def flux(self, x: Any, y: Any, t: Any) -> tuple[Any, Any]:
        """Both components of the heat flux, W/m², at ``x`` and ``y`` (m) and time ``t`` (s)."""
        return arguments.plain(self._field("qx", x, y, t)), arguments.plain(
            self._field("qy", x, y, t)
        )

    def heat_in(self, side: Any, t: Any) -> Any:
        """The heat, W, that enters through a named ``side`` or a Cutout at time ``t`` (s)."""
        name, t = self._problem.finite_side(side), arguments.times(t)
        if not t.all() and any(
            p.held for s in self._problem.faces if s.name == name for p in s.pieces
        ):
            raise HeatlabError("The heat rate through a held side is defined only after t = 0.")
        return self._problem.scale * self._series("heat", name, t)

    def heat_rate(self, side: str, t: Any) -> Any:
        """The heat, W, that crosses a named ``side`` toward growing x or y at ``t`` (s)."""
        return self.heat_in(side, t) * self._problem.inward(side) + 0.0

    def energy_released(self, t: Any) -> Any:
        """How far the stored energy has fallen by time ``t``, J. It is negative in heating."""
        return 0.0 - self._problem.scale * self._series("energy", None, arguments.times(t))

    def mean_T(self, t: Any) -> Any:
        """The temperature, K, that the body would even out to if it were insulated at ``t``."""
        return self._model.reference + self._series("mean", None, arguments.times(t))

    def time_to(self, T: Any, x: Any, y: Any, until: Any = None) -> float:
        """The first time, s, at which the point (``x``, ``y``) reaches ``T``, up to ``until``."""
        x, y, model = checks.finite(x, "x", "m"), checks.finite(y, "y", "m"), self._model
        last = 1e7 * model.time_scale if until is None else checks.positive(until, "until", "s")
        return first_crossing(
            lambda t: self._field("T", x, y, t),
            checks.temperature(T, "T"),
            0.08 * model.time_scale,
            last,
            model.timelines,
            until is not None,
            margin=1e-4,
        )

    def plot(
        self, t: Any, ax: Any = None, unit: str = "C", levels: Any = 12, arrows: bool = True
    ) -> Any:
        """Draw the isotherms and the flux at one time. Returns the Axes.

        Parameters
        ----------
        t : the time, s
        ax : the Axes to draw on; a new figure if None
        unit : "C", "K" or "F"
        levels : roughly how many isotherms, or their temperatures in ``unit``
        arrows : whether to draw the flux
        """
        t = checks.non_negative(t, "The time t", "s")
        ax = plot_module("isotherms").isotherms(
            self._problem,
            lambda x, y: self.T(x[:, None], y, t),
            lambda x, y: self.flux(x, y, t),
            ax,
            unit,
            levels,
            arrows,
        )
        ax.set_title(f"t = {t:.6g} s")
        return ax

    def plot_history(self, points: Any, until: Any, ax: Any = None, unit: str = "C") -> Any:
        """Draw the temperature at ``points``, each (x, y), up to ``until`` (s)."""
        curves = {}
        for point in points:
            if np.shape(point) != (2,):
                raise HeatlabError(f"points must be a list of pairs (x, y), but holds {point!r}.")
            x, y = (checks.finite(value, "A point", "m") for value in point)
            curves[f"({x:.4g}, {y:.4g}) m"] = lambda t, x=x, y=y: self.T(x, y, t)
        return plot_module("transient").in_time(curves, until, ax, unit)

    @property
    def _title(self) -> str:
        return f"{'Finite cylinder' if self._problem.radial else 'Plate'}, transient (numeric)"

    def _rows(self) -> list[tuple[str, str]]:
        rows, error = (
            [("diffusion time", f"{self._model.time_scale:.4g} s")],
            self._history.known_error,
        )
        return rows + ([("estimated error", f"{error:.1g} K")] if error else [])

    def _field(self, quantity: str, x: Any, y: Any, t: Any) -> Array:
        problem, t = self._problem, arguments.times(t)
        x, y, shape = problem.points(x, y)
        rows = np.arange(x.size).reshape(shape)
        arguments.common_shape(**{"the positions": rows, "t": t})
        times, columns = np.unique(t.ravel(), return_inverse=True)
        if not (x.size and t.size):
            return np.empty(np.broadcast(rows, t).shape)
        grid = self._grid(quantity, np.array([x, y]), times)
        if quantity == "T":
            grid += self._model.reference
            if times[0] == 0:
                solid = np.isfinite(grid[:, 0])
                grid[solid, 0] = laws.value_of(self._model.start, x=x[solid], y=y[solid])
            arguments.require_above_zero(np.nan_to_num(grid), times, 1e-3 * self._model.reference)
        return grid[rows, columns.reshape(t.shape)]

    def _series(self, quantity: str, where: Any, t: Array) -> Any:
        times, columns = np.unique(t.ravel(), return_inverse=True)
        if not t.size:
            return np.empty(t.shape)
        return arguments.plain(self._grid(quantity, where, times)[0, columns.reshape(t.shape)])

    def _grid(self, quantity: str, where: Any, t: Array) -> Array:
        return self._history.from_start(quantity, where, on_edges(self._model.timelines, t))
