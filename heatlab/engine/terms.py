"""The kinds of term in a node's heat balance.

``states`` has a row for each of the times ``t``, and holds excesses over the reference.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from heatlab.description.units import Array
from heatlab.engine.curves import Curve

Field = Callable[[Array, Array], Any]
"""From excess temperatures and times that broadcast against them, to a value at each."""


@dataclass
class Storage:
    """Heat held at ``nodes``: ``weights`` times the curve, or times the excess if there is none."""

    nodes: np.ndarray
    weights: Array
    curve: Curve | None = None


@dataclass
class Source:
    """Heat that arrives at ``nodes``: ``weights`` times a density, such as a flux."""

    nodes: np.ndarray
    weights: Array
    density: Field
    order: int
    """0 if it is the same at any temperature, 1 if its slope is constant, and otherwise 2."""
    label: str = ""

    def slope(self, state: Array, t: float) -> Array:
        """The derivative of the heat at each node, W/K."""
        nudge = 1.0 if self.order == 1 else 1e-6
        both = state[self.nodes] + np.array([[0.0], [nudge]])
        values = self.density(both, np.full((2, 1), t)) + 0 * both
        return self.weights * (values[1] - values[0]) / nudge


@dataclass
class Held:
    """Nodes whose excess is given, as a function of a column of times."""

    nodes: np.ndarray
    excess: Callable[[Array], Any]


@dataclass
class Conduction:
    """Heat that passes within elements, each a row of ``nodes``.

    ``trial`` turns an element's values into gradients at some points, ``weights`` turn those into
    heat, and ``test`` shares it among the nodes. With a ``curve`` the values are its own, so that
    k(T) leaves the term linear in the potential. Any other k is a ``law``, of the temperature
    that ``values`` gives at the same points.
    """

    nodes: np.ndarray
    trial: Array
    test: Array
    weights: Array
    curve: Curve | None = None
    law: Field | None = None
    values: Any = None
    interior: np.ndarray | None = None
    """Which of an element's nodes belong to no other."""

    def loss(self, states: Array, t: Array) -> Array:
        """The heat that each node of each element gives up."""
        local = states.take(self.nodes, axis=1)
        potential = local if self.curve is None else self.curve(local)
        heat = _times(potential - potential[..., :1], self.trial.T)
        heat *= self.weights
        if self.law is not None:
            heat *= self.law(_times(local, self.values.T), t[:, None, None])
        return _times(heat, self.test)

    def blocks(self, state: Array, t: float) -> Array:
        """The derivative of :meth:`loss`, a matrix for each element."""
        if self.law is None:
            if self.curve is None:
                return self._linear
            return self._linear * self.curve.slope(state[self.nodes])[:, None, :]
        local = state[self.nodes]
        at = local @ self.values.T + np.array([0.0, 1e-5])[:, None, None]
        k, nudged = self.law(at, np.full((2, 1, 1), t)) + 0 * at
        bend = self.weights * (nudged - k) / 1e-5 * (local @ self.trial.T)
        return self._product(self.weights * k, self.trial) + self._product(bend, self.values)

    @cached_property
    def _linear(self) -> Array:
        return self._product(self.weights, self.trial)

    def _product(self, weights: Array, trial: Array) -> Array:
        pairs = (self.test[:, :, None] * trial[:, None, :]).reshape(len(trial), -1)
        return weights.dot(pairs).reshape(-1, trial.shape[1], trial.shape[1])


def _times(stack: Array, matrix: Array) -> Array:
    """``stack @ matrix`` as one product, which is quicker than many small ones."""
    return stack.reshape(-1, len(matrix)).dot(matrix).reshape(*stack.shape[:-1], -1)


_ACROSS = np.array([[1.0, -1.0]])


def links(first: Any, last: Any, conductances: Any, curve: Curve | None = None) -> Conduction:
    """Conductances between pairs of nodes, W/K."""
    weights = np.asarray(conductances, dtype=float)[:, None]
    return Conduction(np.column_stack([first, last]), _ACROSS, _ACROSS, weights, curve)
