"""What ``body.periodic(period)`` returns."""

from functools import cached_property
from typing import Any

import numpy as np

from heatlab.description import arguments, checks
from heatlab.description.conditions import Flux, Insulated, Temperature, has_law
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError, warn
from heatlab.description.layers import Layer
from heatlab.description.stack import Stack
from heatlab.description.summary import Summary
from heatlab.description.units import Array
from heatlab.transient.periodic_roads import Harmonics, Shooting
from heatlab.transient.problem import Problem


class PeriodicSolution(Summary):
    """The state that repeats, once the start has been forgotten.

    Time is that of the inputs' functions. Positions and times broadcast as in NumPy.

    Examples
    --------
    >>> import heatlab as hl
    >>> day = hl.Temperature(lambda t: 290 + 10 * np.sin(2 * np.pi * t / 86400))
    >>> brick = hl.Layer(0.2, k=0.7, rho=1900, c=840)
    >>> s = hl.Wall(brick, left=day, right=hl.Convection(8, 293)).periodic(86400)
    >>> round(s.amplitude(0), 6), s.method
    (10.0, 'harmonics')
    """

    def __init__(
        self, stack: Stack, period: Any, method: str = "auto", tolerance: Any = None
    ) -> None:
        arguments.one_of(method, "method", ("auto", "harmonics", "numeric"))
        self.period = checks.positive(period, "period", "s")
        self._problem = problem = _problem(stack, self.period)
        road = None if method == "numeric" else Harmonics.of(problem, self.period)
        if road is None and method == "harmonics":
            raise HeatlabError(
                'method="harmonics" needs a linear body and smooth inputs. Leave method out.'
            )
        self._road = road or Shooting(problem, self.period, checks.tolerance(tolerance))
        self.method = self._road.method
        t = self._times[0][::8]
        arguments.require_above_zero(self._road.grid("T", self._across[::20], t), t, 1e-6)

    @property
    def error(self) -> float:
        """Estimated largest error in T, K; 0 if exact. Reading it solves the problem again."""
        return self._road.error

    def T(self, x: Any, t: Any, side: str = "before") -> Any:
        """Temperature, K, at position ``x`` (m) and time ``t`` (s)."""
        return self._field("T", self._problem.positions(x, side), t)

    def flux(self, x: Any, t: Any, side: str = "before") -> Any:
        """Conducted heat flux toward growing ``x``, W/m², at position ``x`` and time ``t``."""
        return self._field("flux", self._problem.positions(x, side), t)

    def heat_rate(self, x: Any, t: Any, side: str = "before") -> Any:
        """Conducted heat rate toward growing ``x``, W, at position ``x`` and time ``t``."""
        area = self._problem.stack.area(self._problem.positions(x))
        return arguments.plain(self.flux(x, t, side) * area)

    def mean(self, x: Any, side: str = "before") -> Any:
        """The temperature at ``x`` (m), averaged over a period, K."""
        x, (t, weights) = self._problem.positions(x, side), self._times
        return arguments.plain((self._road.grid("T", x.ravel(), t) @ weights).reshape(x.shape))

    def amplitude(self, x: Any, side: str = "before") -> Any:
        """Half the difference between the highest and the lowest temperature at ``x`` (m), K."""
        x = self._problem.positions(x, side)
        t = np.union1d(self._times[0], self._edges[1:])
        swing = self._road.grid("swing", x.ravel(), t)
        total = np.zeros(x.size)
        for sign in (1, -1):
            best = (sign * swing).argmax(axis=1)
            for i in np.unique(best).tolist():
                before, after = t[i - 1] - self.period * (i == 0), t[(i + 1) % t.size]
                close = np.linspace(before, after + self.period * (i + 1 == t.size), 65)
                close = np.union1d(close % self.period, t[i])
                found = self._road.grid("swing", x.ravel()[best == i], close)
                total[best == i] += (sign * found).max(axis=1)
        return arguments.plain(total.reshape(x.shape) / 2)

    def lag(self, x: Any, side: str = "before") -> Any:
        """How long the temperature at ``x`` (m) follows behind the forcing, s.

        The forcing is the first input that varies: on the first face, on the last, or inside. If
        that is no sine, this is the lag of the slowest sine in it. It can exceed a period.
        """
        x, (t, weights) = self._problem.positions(x, side), self._times
        forcing = next(v for line in self._problem.timelines if np.ptp(v := line(t)))
        turns = np.exp(-2j * np.pi / self.period * np.outer(t, np.arange(1, 65))) * weights[:, None]
        parts = (forcing - forcing @ weights) @ turns
        n = int(np.argmax(np.abs(parts) > 1e-3 * np.abs(parts).max()))
        places, index = np.unique(np.append(x, self._across), return_inverse=True)
        swing = self._road.grid("swing", places, t)
        waves = (swing - (swing @ weights)[:, None]) @ turns[:, n]
        size, index = np.abs(waves), index[: x.size]
        if (faint := size[index] <= self._road.noise * size.max()).any():
            warn(
                f"The temperature hardly varies at x = {x.flat[faint.argmax()]:g} m, so its lag "
                f"there is not known."
            )
        # Whole periods are counted outward from where the swing is greatest.
        phase, top = np.angle(parts[n] * waves.conj()), int(size.argmax())
        phase[top] += 2 * np.pi * (phase[top] < -np.pi + 1e-6)
        phase[top:], phase[top::-1] = np.unwrap(phase[top:]), np.unwrap(phase[top::-1])
        lag = np.where(faint, np.nan, phase[index] * self.period / (2 * np.pi * (n + 1)))
        return arguments.plain(lag.reshape(x.shape))

    def plot(self, ax: Any = None, unit: str = "C") -> Any:
        """Draw profiles through a period, within their envelope, and return the Axes."""
        return plot_module("transient").periodic(self, self._problem, ax, unit)

    def plot_history(self, positions: Any, ax: Any = None, unit: str = "C") -> Any:
        """Draw the temperature at ``positions`` (m) over two periods, and return the Axes."""
        curves = {
            f"{'r' if self._problem.stack.n else 'x'} = {x:.4g} m": lambda t, x=x: self.T(x, t)
            for x in self._problem.positions(positions).flat
        }
        return plot_module("transient").in_time(curves, 2 * self.period, ax, unit)

    @property
    def _title(self) -> str:
        return f"Periodic state, every {self.period:g} s ({self.method})"

    def _rows(self) -> list[tuple[str, str]]:
        return [
            (f"x = {x:g} m", f"mean {self.mean(x):.6g} K, amplitude {self.amplitude(x):.4g} K")
            for x in self._problem.edges[[0, -1]].tolist()
        ]

    @cached_property
    def _across(self) -> Array:
        return np.linspace(self._problem.edges[0], self._problem.edges[-1], 401)

    @cached_property
    def _edges(self) -> Array:
        """Stretches of the period in which all is smooth. They crowd in after each jump."""
        parts = [np.linspace(0, self.period, 1 + max(64, 2 * self._road.harmonics))]
        for line in self._problem.timelines:
            parts.append(line.until(self.period).edges)
            after = self.period / 64 * 0.25 ** np.arange(1, 7)
            parts.append(np.add.outer(np.append(line.jumps, 0.0), after).ravel())
        edges = np.unique(np.concatenate(parts))
        return edges[edges <= self.period]

    @cached_property
    def _times(self) -> tuple[Array, Array]:
        """Times, and weights that average over a period."""
        nodes, weights = np.polynomial.legendre.leggauss(6 if self._edges.size < 2000 else 3)
        half = np.diff(self._edges)[:, None] / 2
        return (self._edges[:-1, None] + half * (nodes + 1)).ravel(), (
            half * weights
        ).ravel() / self.period

    def _field(self, quantity: str, x: Array, t: Any) -> Any:
        t = arguments.times(t) % self.period
        shape = arguments.common_shape(x=x, t=t)
        if not (x.size and t.size):
            return np.empty(shape)
        (xs, rows), (ts, columns) = (np.unique(a.ravel(), return_inverse=True) for a in (x, t))
        grid = self._road.grid(quantity, xs, ts)
        return arguments.plain(grid[rows.reshape(x.shape), columns.reshape(t.shape)])


def half_space(k: float, alpha: float, surface: Any, initial: Any, period: Any) -> PeriodicSolution:
    """A half-space, as a wall whose far side feels 1e-13 of the swing."""
    period = checks.positive(period, "period", "s")
    layer = Layer(30 * (alpha * period / np.pi) ** 0.5, k, rho=1.0, c=k / alpha)
    fixed = all(isinstance(term, Flux | Insulated) for term in surface.terms) and not has_law(
        surface
    )
    if fixed and initial is None:
        raise HeatlabError("Under a flux alone the mean temperature is undetermined: give initial.")
    far = Temperature(initial) if fixed else Insulated()
    stack = Stack.of((layer,), n=0, scale=1.0, start=0.0, first=surface, last=far)
    solution = PeriodicSolution(stack, period)
    solution._problem.shown = 0.2  # noqa: SLF001
    if fixed and abs(solution.mean(0) - initial) > 1e-3 * solution.amplitude(0):
        raise HeatlabError(
            "The flux does not average 0, so a half-space warms or cools for ever and no state "
            "repeats. Add the Convection or Radiation that carries the heat off."
        )
    return solution


def _problem(stack: Stack, period: float) -> Problem:
    """The problem, started near its mean temperature, if it can have a state that repeats."""
    t = period * (np.arange(200) * 0.6180339887 % 1 + 1e-7)
    problem = Problem(stack, Problem.typical(stack, t) - 1e-3)
    if not any(np.ptp(line(t)) or line.until(period).edges.size > 2 for line in problem.timelines):
        raise HeatlabError("Nothing varies in time, so the state is steady. Call solve().")
    for line in problem.timelines:
        values = line(t)
        table = line.law.function
        if getattr(table, "known", (0, np.inf))[1] <= period * (1 + 1e-9):
            continue  # readings over one period
        differ = np.abs(line(t + period) - values) > 1e-6 * np.ptp(values) + 1e-12 * np.abs(values)
        if np.count_nonzero(differ) > 1:
            raise HeatlabError(
                f"{line.law.name} does not repeat every {period:g} s: it differs at t = "
                f"{t[differ][0]:g} s and a period later. Give a period that all inputs share."
            )
    if not problem.anchored:
        raise HeatlabError(
            "Every face fixes the heat flux, so the mean temperature is undetermined. Give one a "
            "Temperature, Convection or Radiation condition, or call transient()."
        )
    return problem
