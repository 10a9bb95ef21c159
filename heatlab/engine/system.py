"""Nodes, and the terms of their heat balance."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from heatlab.description.units import Array
from heatlab.engine.curves import SMOOTH, Curve, Latent
from heatlab.engine.linear import Banded, Condensed
from heatlab.engine.terms import Conduction, Held, Source, Storage
from heatlab.numerics.extremes import largest, least

Carry = Callable[[Array], Array]
"""From states of one system to the same temperatures on a finer one."""
Ranges = list[tuple[Curve, float, float]]


def grade_of(ranges: Ranges, doubt: float = 0.0) -> int:
    """How rough some properties are over the temperatures that they surely meet."""
    sure = (c.grade(a + doubt, b - doubt) for c, a, b in ranges if a + doubt <= b - doubt)
    return max(sure, default=SMOOTH)


class System:
    """A heat balance. A subclass adds the terms, calls :meth:`close`, and reads the results."""

    def __init__(self, size: int, reference: float) -> None:
        self.size, self.reference = size, reference
        self.storage: list[Storage] = []
        self.conduction: list[Conduction] = []
        self.sources: list[Source] = []
        self.held: list[Held] = []
        self.curves: list[tuple[np.ndarray, Curve]] = []
        """Each property that depends on temperature, with the nodes where it is used."""
        self.audits: list[Callable[[float], float]] = []
        """For each source that may move: the share of its heat that the nodes miss at a time."""
        self.factored: dict[Any, tuple[float, Any]] = {}
        """For each method of stepping, a step's length and the solver that was made for it."""
        self.order: np.ndarray | None = None
        """A key by which to sort the nodes so that a sparse factorisation stays sparse."""
        self._spread: dict[tuple[int, int], np.ndarray] = {}

    def close(self) -> None:
        """Work out what follows from the terms."""
        self.free = np.ones(self.size)
        for held in self.held:
            self.free[held.nodes] = 0
        self.mass = np.zeros(self.size)
        """The heat capacity that does not vary, J/K."""
        for term in self.storage:
            if term.curve is None:
                self.mass += np.bincount(term.nodes, term.weights, self.size)
        self._varying = [(s.nodes, s.weights, s.curve) for s in self.storage if s.curve]
        self.linear = not self.curves and all(s.order < 2 for s in self.sources)
        self.linear &= not any(term.law or term.curve for term in self.conduction)
        plane = any(term.interior is not None for term in self.conduction)
        plane |= any(np.ptp(term.nodes, axis=1).max() > 40 for term in self.conduction)
        self.solver = (
            Condensed(self.size, self.conduction, self.free, self.order)
            if plane
            else Banded(self.size, self.conduction, self.free)
        )

    def initial(self) -> Array:
        """The state at time 0."""
        raise NotImplementedError

    def refined(self, state: Array, allowed: float) -> tuple[System, Carry] | None:
        """A finer system, if this one misses ``state`` by more than ``allowed`` kelvin."""
        return None

    def read(self, quantity: str, where: Any, states: Array, t: Array) -> Array:
        """A row for each place and a column for each state. ``"T"`` is the excess."""
        raise NotImplementedError

    def balanced(self, state: Array, t: float) -> Array:
        """``state``, with nodes that hold no heat moved to where their neighbours put them."""
        return state

    def places(self) -> Any:
        """Places at which to compare this solution with another."""
        raise NotImplementedError

    def total(self, quantity: str, states: Array) -> Array:
        """Each state's ``"energy"``, ``"mean"`` excess, or ``"liquid"`` share."""
        if quantity == "liquid":
            melts = [(n, w, curve) for n, w, curve in self._varying if isinstance(curve, Latent)]
            liquid = sum(curve(states[:, nodes]) @ weights for nodes, weights, curve in melts)
            return np.divide(liquid, sum(weights.sum() for _, weights, _ in melts))
        energy = self.stored(states).sum(axis=1)
        if quantity == "energy" or not self._varying:
            return energy if quantity == "energy" else energy / self.mass.sum()
        low, high = states.min(axis=1), states.max(axis=1)
        for _ in range(48):
            level = (low + high) / 2
            held = self.mass.sum() * level + sum(w.sum() * c(level) for _, w, c in self._varying)
            low, high = np.where(held < energy, level, low), np.where(held < energy, high, level)
        return (low + high) / 2

    def stored(self, states: Array) -> Array:
        """The heat that each node holds, J."""
        heat = self.mass * states
        for nodes, weights, curve in self._varying:
            heat += self.gather(nodes, weights * curve(states.take(nodes, axis=1)))
        return heat

    def capacity(self, state: Array, latent: bool = True) -> Array:
        """The derivative of :meth:`stored`, J/K."""
        capacity = self.mass
        for nodes, weights, curve in self._varying:
            if latent or not isinstance(curve, Latent):
                shares = weights * curve.slope(state[nodes])
                capacity = capacity + np.bincount(nodes, shares, self.size)
        return capacity

    def gain(self, states: Array, t: Array) -> Array:
        """The heat that flows into each node, W."""
        gain = np.zeros(states.shape)
        for term in self.conduction:
            gain -= self.gather(term.nodes, term.loss(states, t))
        for source in self.sources:
            heat = source.weights * source.density(states.take(source.nodes, axis=1), t[:, None])
            if heat.shape[-1] == 1:
                gain[:, source.nodes[0]] += heat[..., 0]
            else:
                gain += self.gather(source.nodes, np.atleast_2d(heat))
        return gain

    def jacobian(self, state: Array, t: float) -> tuple[list[Array], Array]:
        """The conduction terms' matrices, and how each node's sources grow with its temperature."""
        feedback = np.zeros(self.size)
        for source in self.sources:
            if source.order:
                feedback += np.bincount(source.nodes, source.slope(state, t), self.size)
        return [term.blocks(state, t) for term in self.conduction], feedback

    def hold(self, states: Array, t: Array) -> Array:
        """Set the held nodes, in place."""
        for held in self.held:
            states[:, held.nodes] = held.excess(t[:, None])
        return states

    def gather(self, nodes: np.ndarray, shares: Array) -> Any:
        """Add up the ``shares`` of each row, node by node."""
        count = len(shares)
        if (places := self._spread.get(key := (id(nodes), count))) is None:
            places = (nodes.ravel() + self.size * np.arange(count)[:, None]).ravel()
            if count < 16:
                self._spread[key] = places
        return np.bincount(places, shares.ravel(), count * self.size).reshape(count, -1)

    def ranges(self, states: Array) -> Ranges:
        """Each curve, with the least and the greatest excess at which it is used."""
        values = [states.take(nodes, axis=-1) for nodes, _ in self.curves]
        return [(c, least(v), largest(v)) for (_, c), v in zip(self.curves, values, strict=True)]

    def cover(self, states: Array, ranges: Ranges | None = None) -> bool:
        """Follow every curve as far as these states. True if one had to grow."""
        ranges = ranges or self.ranges(states)
        grown = [c.cover(a, b) for c, a, b in ranges if a < c.low or b > c.high]
        return any(grown)

    def stopped(self, state: Array, trial: Array) -> Array:
        """``trial``, with each node that would pass a sharp change halted just beyond it."""
        for nodes, curve in self.curves:
            if curve.stops.size:
                bounds = np.concatenate([[-np.inf], curve.stops, [np.inf]])
                i = curve.stops.searchsorted(state[nodes])
                wanted = np.maximum(trial[nodes], bounds[i] - 1e-12)
                trial[nodes] = np.minimum(wanted, bounds[i + 1] + 1e-12)
        return trial

    def conserving(self, values: Callable[[Storage], Array], state: Array) -> Array:
        """``state``, moved to hold the heat where a node's shares start at different ``values``."""
        low, high, heat = state.copy(), state.copy(), np.zeros(self.size)
        for term in self.storage:
            given = values(term)
            np.minimum.at(low, term.nodes, given)
            np.maximum.at(high, term.nodes, given)
            held = given if term.curve is None else term.curve(given)
            heat += np.bincount(term.nodes, term.weights * held, self.size)
        return self.holding(heat[None], low[None], high[None])[0]

    def holding(self, heat: Array, low: Array, high: Array) -> Array:
        """The states, between ``low`` and ``high``, in which the nodes hold ``heat``."""
        for _ in range(60):
            if largest(high - low) < 1e-13 * self.reference:
                break
            middle = (low + high) / 2
            short = self.stored(middle) < heat
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return (low + high) / 2
