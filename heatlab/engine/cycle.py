"""The state that repeats: the start from which one period of the solution ends where it began."""

from dataclasses import replace
from typing import Any

import numpy as np

from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.engine.history import Model
from heatlab.engine.march import March, Rougher, Scheme
from heatlab.engine.system import System

_MOST_PERIODS = 80
_MEMORY = 8


class Cycle:
    """One period of the state that repeats. ``miss`` is how far its start may be off, K.

    A thick body takes thousands of periods to settle by itself. So after each period the start is
    moved by what a linear body would still have to change, and Anderson's method does the rest.
    """

    def __init__(self, model: Model, period: float, tolerance: Any, finer: bool = False) -> None:
        self._model, self._period = model, period
        grade = model.first_grade()
        while True:
            try:
                self.march, self.miss = self._find(model.scheme(grade, tolerance, finer))
                return
            except Rougher as rougher:
                grade = rougher.grade

    def states(self, t: Array) -> Array:
        """A row for each rising time within the period. Time 0 is its end."""
        ((_, states, _),) = self.march.states(np.where(t > 0, t, self._period))
        return states

    def _find(self, scheme: Scheme) -> tuple[March, float]:
        model, period = self._model, self._period
        jumps = np.concatenate([np.empty(0), *(_jumps(line, period) for line in model.timelines)])
        gap = np.diff(np.unique([0.0, *jumps, period])).min()
        earliest = min(1e-4 * period, 0.01 * gap) if jumps.size else 0.03 * period
        system = model.system(scheme, earliest * scheme.lead)
        state, span, best = system.initial(), 0.0, np.inf
        tried: list[tuple[Array, Array]] = []
        # The first periods only have to come near, so their steps are long.
        final, scheme = scheme, replace(scheme, tolerance=max(scheme.tolerance, 1e-4))
        for count in range(_MOST_PERIODS):
            march = March(
                system,
                model.timelines,
                scheme,
                earliest,
                state,
                span,
                bool(span) and not jumps.size,
            )
            march.until(period)
            span = float(np.ptp(np.concatenate([step.series.sum(axis=0) for step in march.steps])))
            if march.system is not system:
                system, state, tried = march.system, march.state, []
                continue
            change = self._change(march, state)
            size, allowed = float(np.abs(change).max()), min(scheme.tolerance, 2e-4) * span + 1e-11
            # The steps' own small errors set a floor under the change.
            if size <= allowed or best / 2 < size <= min(30 * allowed, 1e-3 * span):
                if scheme == final:
                    return march, size
                scheme, tried, best = final, [], np.inf
            if scheme.stages == 1 and count > 8:  # a sharp front does not answer in proportion
                state = march.state
                continue
            tried = [] if size > 2 * best or size > 0.1 * system.reference else tried[-_MEMORY:]
            tried.append((state, change))
            best = min(best, size) if len(tried) > 1 else size
            if len(tried) > 1:
                moves, changes = np.diff(tried, axis=0).swapaxes(0, 1)
                change = change - np.linalg.lstsq(changes.T, change, 1e-9)[0] @ (moves + changes)
            reach = 0.3 * (system.reference + state.max()) + 1
            state = state + change * min(1, reach / (np.abs(change).max() or 1))
            state = np.where(system.free > 0, state, march.state)
            system.cover(state)
        raise HeatlabError(
            f"No state that repeats every {period:g} s was found. The body may gain or lose heat "
            f"for ever, or switch with a period of its own. Call transient() to see."
        )

    def _change(self, march: March, start: Array) -> Array:
        """The drift over a period, divided by 1 - exp(-z) ≈ 1 / (1 + 1/z - 3/(z + 6))."""
        system: System = march.system
        drift = (march.state - start) * system.free
        heat = np.diff(system.stored(np.array([start, march.state])), axis=0) / self._period
        steps = march.steps[:: len(march.steps) // 24 + 1]
        shares = np.array([step.length for step in steps]) / sum(step.length for step in steps)
        slopes = [
            system.jacobian(step.series[0], step.origin + step.start + step.length / 2)
            for step in steps
        ]
        blocks = [
            np.tensordot(shares, term, 1) for term in zip(*(b for b, _ in slopes), strict=True)
        ]
        feedback = shares @ np.array([feedback for _, feedback in slopes])
        capacity = system.capacity(march.state, latent=False)
        capacity = np.maximum(capacity, heat[0] * self._period / np.where(drift, drift, np.inf))
        solve = system.solver.factor(
            blocks, np.array([[0], [6 / self._period]]) * capacity - feedback
        )
        response = solve(np.array([capacity, capacity]))[0]
        if not response.min() >= -0.02 * response.max():  # unstable, so let it run its course
            return drift
        slow, fast = solve(heat.repeat(2, axis=0))
        return drift + slow - 3 * fast


def _jumps(timeline: Any, period: float) -> Array:
    """An input's steps within a period, with one at its end if it does not end as it began."""
    timeline.until(period)
    values = timeline(period * np.concatenate([[1e-13], np.linspace(0.01, 0.99, 50), [1 - 1e-13]]))
    ends = [period] * bool(abs(values[0] - values[-1]) > 1e-6 * np.ptp(values))
    return np.append(timeline.jumps[timeline.jumps < period * (1 - 1e-12)], ends)
