"""The numerical road: spectral elements in space, and Radau collocation in time.

It shares no formula with the series or the transform. Every step is kept as a polynomial in time,
so asking about a time already passed solves nothing.
"""

from bisect import bisect_left
from itertools import groupby

import numpy as np

from heatlab.description.conductivity import warn_outside_range
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.numerics.radau import STAGES
from heatlab.transient.problem import Problem
from heatlab.transient.time_stepping import March, Step, last_jumps


class Numeric:
    """The temperature, flux and stored energy of any problem."""

    method = "numeric"

    @staticmethod
    def obstacle(problem: Problem) -> None:
        """Nothing bars this road."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        # Early times are cheap unless k varies. Then they are resolved only when asked for.
        self.march = March(problem, (1e-2 if problem.k_varies else 2e-7) * problem.diffusion_time)

    @property
    def error(self) -> float:
        """An estimate of the largest error in temperature so far, K."""
        return self.march.error

    def grid(self, quantity: str, x: Array, t: Array) -> Array:
        """A row for each position and a column for each time above 0, in rising order."""
        soonest = float((t - last_jumps(self.problem.schedules, t)).min())
        if soonest < 1e-18 * self.problem.diffusion_time:
            raise HeatlabError(
                f"The time t is only {soonest:g} s after a sudden change, which is too soon for "
                f"the numerical solution to resolve."
            )
        if soonest < self.march.earliest:
            self.march = March(self.problem, soonest / 4)
        self.march.until(float(t[-1]))
        for potential in self.march.potentials.values():
            warn_outside_range(potential.function, *potential.reached)
        columns = []
        for mesh, group in groupby(map(self._state, t), key=lambda pair: pair[0].mesh):
            states = np.array([state for _, state in group])
            if quantity == "energy":
                columns.append(
                    self.problem.stack.scale * (states - mesh.initial()) @ mesh.mass[:, None]
                )
            else:
                columns.append(mesh.read(quantity, x, states).T)
        return np.vstack(columns).T + (self.problem.reference if quantity == "T" else 0.0)

    def _state(self, t: float) -> tuple[Step, Array]:
        steps = self.march.steps
        step = steps[bisect_left(steps, 0.0, key=lambda step: step.start - (t - step.origin)) - 1]
        local = 2 * (t - step.origin - step.start) / step.length - 1
        return step, np.cos(np.arange(STAGES + 1) * np.arccos(min(local, 1))) @ step.series
