"""Lumps: a few nodes that are given, and that need no mesh."""

from collections.abc import Callable
from typing import Any

import numpy as np

from heatlab.description.units import Array
from heatlab.engine.curves import BUSY, SHARP
from heatlab.engine.march import Scheme
from heatlab.engine.properties import Builder
from heatlab.engine.system import System
from heatlab.engine.timeline import Timeline


class NodeModel:
    """``build`` adds the terms. ``known`` are the temperatures that the problem names, K."""

    def __init__(
        self,
        initial: Array,
        known: list[float],
        build: Callable[[System, Builder], None],
        timelines: list[Timeline],
        time_scale: float,
    ) -> None:
        self.reference, self.timelines, self.time_scale = initial.item(0), timelines, time_scale
        self._initial, self._known, self._build = initial, [*known, *initial.tolist()], build

    def first_grade(self) -> int:
        """How rough the properties are between the temperatures that the problem names."""
        builder = Builder(self.reference, self._known)
        self._build(System(self._initial.size, self.reference), builder)
        return builder.grade()

    def scheme(self, grade: int, tolerance: float | None, finer: bool) -> Scheme:
        """Steps are cheap, so they are short."""
        if grade == SHARP:
            return Scheme(grade, 1e-6 if finer else 1e-5, 1, 1, 1 / 20, 0.3)
        return Scheme(grade, (1e-7 if grade == BUSY else 1e-9) / (10 if finer else 1), 1, 10, 1.0)

    def system(self, scheme: Scheme, resolved: float) -> System:
        """The nodes."""
        nodes = Nodes(self._initial - self.reference, self.reference)
        self._build(nodes, Builder(self.reference, self._known))
        nodes.close()
        return nodes


class Nodes(System):
    """A node that has no capacity is in balance at every instant."""

    def __init__(self, start: Array, reference: float) -> None:
        super().__init__(start.size, reference)
        self._start = start

    def initial(self) -> Array:
        self.cover(self._start)
        return self.balanced(self._start, 1e-300)

    def balanced(self, state: Array, t: float) -> Array:
        time, stores = np.array([t]), self.capacity(state) > 0
        state = self.hold(state[None].copy(), time)[0]
        for _ in range(200 if (self.free * ~stores).any() else 0):
            blocks, feedback = self.jacobian(state, t)
            pinned = np.where(stores, 1e30, 1e-30) - feedback
            change = self.solver.factor(blocks, pinned[None])(self.gain(state[None], time))[0]
            size, hottest = np.abs(change).max(), self.reference + state.max() + 1
            state = state + change * min(1, hottest / max(size, 1e-300))
            if not size > 1e-13 * hottest:
                break
        return state

    def places(self) -> Any:
        return slice(None)

    def read(self, quantity: str, where: Any, states: Array, t: Array) -> Array:
        return states.T[where]
