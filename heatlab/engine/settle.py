"""The steady state of a system: the one that it would warm to, never one that it would leave."""

from contextlib import suppress

import numpy as np

from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.engine.march import HOTTEST
from heatlab.engine.system import System
from heatlab.numerics.extremes import largest, least

_NOW = np.zeros(1)


def settle(system: System, state: Array, tolerance: float = 1e-11) -> Array:
    """Newton's method from ``state``, to a share ``tolerance`` of the range of temperature.

    Where the sources grow with temperature faster than heat can leave, Newton's step points to a
    balance that is unstable. Part of that growth is then left out, so the step follows the heat.
    """
    state, previous, stable = system.hold(state[None].copy(), _NOW)[0], np.inf, True
    with np.errstate(all="ignore"):
        if not (system.held or system.linear or state.any()):
            state += _level(system)
        for _ in range(400):
            try:
                system.cover(state)
                miss = system.gain(state[None], _NOW)
                blocks, feedback = system.jacobian(state, 0.0)
            except HeatlabError:
                if stable:
                    raise
                break  # it has run away to where a law overflows
            growth = np.maximum(feedback, 0) * system.free
            for share in (0.0, 0.05, 0.3, 1.0, 2.0):
                solve = system.solver.factor(blocks, (share * growth - feedback)[None])
                response = solve(growth[None]) if growth.any() else _NOW
                if least(response) >= -0.02 * largest(response):
                    break
            stable, change = not share, solve(miss)[0]
            size, hottest = largest(abs(change)), system.reference + largest(state)
            if not size < np.inf:
                break
            if system.linear:
                return state + change
            enough = tolerance * np.ptp(state) + 1e-13 * hottest
            if stable and (size <= enough or previous / 2 < size <= 1e4 * enough):
                for curve, low, high in system.ranges(state):
                    curve.check(low + 1e-6, high - 1e-6)
                    curve.warn(low + 1e-6, high - 1e-6)
                return state + change
            # A step may not go far from where the laws were linearised.
            reach = (0.1 if growth.any() else 1) * hottest + 1
            state = system.stopped(state, state + change * min(1, reach / max(size, 1e-300)))
            previous = size
            if largest(growth) > 1e100:
                break
            if hottest > (HOTTEST if growth.any() else 1e9) or least(state) < -2 * system.reference:
                break
    raise _refusal(system, state, stable)


def _level(system: System) -> float:
    """About the first uniform excess, from none, at which the whole body is in balance.

    Near 0 K radiation has too little slope for Newton's method to start from.
    """

    def gain(T: float) -> float:
        return system.gain(np.full((1, system.size), T - system.reference), _NOW).sum()

    T = system.reference
    with suppress(HeatlabError):
        way = np.sign(gain(T))
        for _ in range(100 if way > 0 else 0):
            if gain(1.2 * T + 1) <= 0:
                return T - system.reference
            T = 1.2 * T + 1
    return 0.0


def _refusal(system: System, state: Array, stable: bool) -> HeatlabError:
    if not stable and largest(state) > 0:
        return HeatlabError(
            "There is no steady state, because of thermal runaway: the heat released grows with "
            "temperature faster than it can be carried off. Lower the generation or cool the "
            "body more, or call transient() to see how soon it runs away."
        )
    for curve, low, high in system.ranges(state):
        curve.check(low, high)
    if least(state) < -system.reference:
        return HeatlabError(
            "The temperature would fall below absolute zero (0 K), so there is no steady state: "
            "more heat is drawn out than can flow in."
        )
    return HeatlabError(
        "The iteration for the nonlinear problem did not converge. There may be no steady "
        "state, as when k falls so fast with temperature that the heat cannot leave."
    )
