"""One step in time: Radau IIA collocation where all is smooth, and BDF2 where it is not."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import roots_jacobi

from heatlab.description.units import Array
from heatlab.engine.system import System
from heatlab.numerics.extremes import largest


class Collocation:
    """A polynomial in the ``power``-th root of the time, which obeys the balance at each stage.

    Just after a sudden change a surface's temperature is a series in √t, so 2 is the power there.
    """

    def __init__(self, stages: int, power: int) -> None:
        self.stages, self.power = stages, power
        inner = (roots_jacobi(stages - 1, 1, 0)[0] + 1) / 2 if stages > 1 else []
        roots = np.concatenate([[0.0], inner, [1.0]])
        self.fractions = roots**power
        """Of the step: its start, and then each stage."""
        basis = chebyshev.chebvander(2 * roots - 1, stages)
        self._to_series = np.linalg.inv(basis)[:, 1:]
        self._rate = 2 * basis[1:, :-1] @ chebyshev.chebder(self._to_series)
        self._rate /= (power * roots[1:] ** (power - 1))[:, None]
        # In its eigenvectors the stages come apart, in conjugate pairs of which one is solved.
        values, vectors = np.linalg.eig(self._rate + 0j)
        paired, kept = values.imag > 1e-6, values.imag > -1e-6
        self._shifts, self._part = values[kept, None], np.linalg.inv(vectors)[kept]
        self._join = (vectors * (1 + paired))[:, kept]

    def series(self, states: Array) -> Array:
        """The step as a Chebyshev series, a row for each degree, from the start and the stages."""
        series = self._to_series.dot(states[1:] - states[0])
        series[0] += states[0]
        return series

    def solve(
        self,
        system: System,
        states: Array,
        t: Array,
        dt: float,
        within: float,
        share: float = 1e-12,
    ) -> bool:
        """Improve the stages of ``states`` in place, by Newton's method. False if it fails.

        ``within`` is the error allowed, K, to which a ``share`` of the change is added.
        """
        stages, t, middle = states[1:], t[1:], self.stages // 2
        before, rate = system.stored(states[:1]), self._rate / dt
        for _ in range(3):
            # A step as long as the last can use its factors, if they served it well.
            length, solve = system.factored.pop(self, (0.0, None))
            if stale := abs(length - dt) < 1e-9 * dt:
                reach = 0.05
            else:
                blocks, feedback = system.jacobian(stages[middle], t.item(middle))
                diagonals = self._shifts / dt * system.capacity(stages[middle]) - feedback
                length, solve, reach = dt, system.solver.factor(blocks, diagonals), 0.4
            previous = np.inf
            for count in range(12):
                miss = system.gain(stages, t) - rate.dot(system.stored(stages) - before)
                correction = self._join.dot(solve(self._part.dot(miss))).real
                stages += correction
                size = largest(abs(correction))
                if not size < np.inf:
                    return False
                if not count:
                    within += share * size
                ratio = size / previous if count else 1e-7 if system.linear else 0.5
                if size * min(2 * ratio, 1) <= within or (ratio > 0.7 and size <= 20 * within):
                    if count < 2 or ratio < 0.01:
                        system.factored[self] = length, solve
                    return True
                if ratio > 1.5 and count > 1 and not stale:
                    return False
                if ratio > reach and count > 1 - stale:
                    break
                previous = size
        return False


@cache
def collocation(stages: int, power: int = 1) -> Collocation:
    """The method with so many stages."""
    return Collocation(stages, power)


def implicit(
    system: System, state: Array, guess: Array, t: float, heat: Array, dt: float, within: float
) -> Array | None:
    """The state that holds ``heat`` plus what it gains in ``dt``; None if it is not found.

    Newton's method pauses each node at a sharp change in a property, so none is leapt over.
    """
    time = np.array([t])
    state = system.hold(system.stopped(state, guess.copy())[None], time)[0]
    for _ in range(40):
        miss = system.gain(state[None], time) - (system.stored(state[None]) - heat) / dt
        blocks, feedback = system.jacobian(state, t)
        diagonal = system.capacity(state) / dt - feedback
        change = system.solver.factor(blocks, diagonal[None])(miss)[0]
        wanted = state + change
        state = system.stopped(state, wanted.copy())
        if not (size := largest(abs(change))) < np.inf:
            return None
        # Where a node is melting, a slight change in temperature is a large one in heat.
        if size <= within and largest(abs(wanted - state)) <= 1e-11:
            return state
    return None
