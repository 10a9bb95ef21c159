"""A network whose nodes store heat, in time."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from heatlab.circuits.graph import Graph, conducts
from heatlab.description import arguments, checks
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import Law, value_of
from heatlab.description.summary import Summary
from heatlab.description.units import Array
from heatlab.engine.crossing import first_crossing
from heatlab.engine.curves import Curve
from heatlab.engine.history import History
from heatlab.engine.nodes import NodeModel
from heatlab.engine.properties import Builder
from heatlab.engine.system import System
from heatlab.engine.terms import Storage, links
from heatlab.engine.timeline import on_edges, timelines_of


class NetworkTransient(Summary):
    """The temperatures of a network in time.

    Attributes
    ----------
    nodes : the names, in the order first connected
    """

    method = "numeric"

    def __init__(
        self,
        graph: Graph,
        numbers: dict[Hashable, int],
        owners: list[tuple[Hashable, Hashable]],
        initial: Any,
    ) -> None:
        self._graph, self._numbers, self._owners = graph, numbers, owners
        self.nodes = tuple(numbers)
        self._capacities = {n: C for n, C in graph.capacities.items() if n not in graph.fixed}
        _check(graph, self._capacities)
        start = self._starts(initial)
        known = [float(value_of(T, t=1e-300)) for T in graph.fixed.values()]
        warm = max(*known, start.max(), 1.0)
        leaks = np.zeros(start.size)
        for a, b, element in graph.links:
            leaks[[a, b]] += 1 / element.resistance_at(warm, warm)
        scale = min((C / leaks[n] for n, C in self._capacities.items() if leaks[n]), default=1.0)
        given = [*graph.fixed.values(), *(law for _, law in graph.varying)]
        timelines = timelines_of(given, scale, T=start.item(0) + 7.3)
        self._model = NodeModel(start, known, self._build, timelines, scale)
        self._history = History(self._model)

    @property
    def error(self) -> float:
        """Estimated largest error in T at the times asked about so far, K."""
        return self._history.error

    def T(self, node: Hashable, t: Any) -> Any:
        """The temperature of a ``node``, K, at time ``t`` (s)."""
        return arguments.plain(self._all(t)[self._number(node)])

    def heat_rate(self, first: Hashable, last: Hashable, t: Any) -> Any:
        """The heat rate, W, from ``first`` to ``last`` through all direct connections, at ``t``."""
        node, _, T = self._number(first), self._number(last), self._all(t)
        rates = [
            (T[a] - T[b]) / _resistance(element, T[a], T[b]) * ((a == node) - (b == node))
            for (a, b, element), owner in zip(self._graph.links, self._owners, strict=True)
            if {first, last} == set(owner)
        ]
        if not rates:
            raise HeatlabError(f"Nodes {first!r} and {last!r} are not directly connected.")
        return arguments.plain(sum(rates))

    def energy_released(self, t: Any) -> Any:
        """How far the stored energy has fallen by time ``t``, J. It is negative in heating."""
        T, start = self._all(t), self._all(0.0)
        return arguments.plain(sum(C * (start[n] - T[n]) for n, C in self._capacities.items()))

    def time_to(self, T: Any, node: Hashable, until: Any = None) -> float:
        """The first time, s, at which a ``node`` reaches ``T`` (K), searching up to ``until``."""
        model, target = self._model, checks.temperature(T, "T")
        last = 1e12 * model.time_scale if until is None else checks.positive(until, "until", "s")
        return first_crossing(
            lambda t: self.T(node, t),
            target,
            0.08 * model.time_scale,
            last,
            model.timelines,
            until is not None,
        )

    def plot(self, until: Any, nodes: Any = None, ax: Any = None, unit: str = "C") -> Any:
        """Draw the temperatures of ``nodes``, or of all, up to ``until`` (s). Returns the Axes."""
        names = self.nodes if nodes is None else nodes
        curves = {str(name): lambda t, name=name: self.T(name, t) for name in names}
        return plot_module("transient").in_time(curves, until, ax, unit)

    @property
    def _title(self) -> str:
        return "Network, transient (numeric)"

    def _rows(self) -> list[tuple[str, str]]:
        return [(f"{name} at first", f"{self.T(name, 0):.2f} K") for name in self.nodes[:12]]

    def _number(self, node: Hashable) -> int:
        if not isinstance(node, Hashable) or node not in self._numbers:
            raise HeatlabError(f"There is no node {node!r}. The nodes are {list(self.nodes)}.")
        return self._numbers[node]

    def _starts(self, initial: Any) -> Array:
        if not isinstance(initial, Mapping):
            return np.full(len(self._graph.names), checks.temperature(initial, "initial"))
        given = {
            self._number(n): checks.temperature(T, f"initial of {n!r}") for n, T in initial.items()
        }
        for node in self._capacities.keys() - given.keys():
            raise HeatlabError(f"initial has no temperature for {self._graph.names[node]}.")
        return np.array([given.get(n, max(given.values())) for n in range(len(self._graph.names))])

    def _build(self, system: System, builder: Builder) -> None:
        graph, one = self._graph, np.ones(1)
        nodes, capacities = map(np.array, zip(*self._capacities.items(), strict=True))
        system.storage.append(Storage(nodes, capacities))
        for curve in (None, _FourthPower(system.reference)):
            alike = [
                (a, b, element.strength or 1 / element.value)
                for a, b, element in graph.links
                if conducts(element) and bool(element.strength) == bool(curve)
            ]
            if alike:
                first, last, sizes = zip(*alike, strict=True)
                system.conduction.append(links(first, last, sizes, curve))
        for node, T in graph.fixed.items():
            builder.hold(system, np.array([node]), T, {})
        heats: list[tuple[int, float | Law]] = [*graph.sources.items(), *graph.varying]
        for node, heat in heats:
            builder.generate(system, np.array([node]), one, heat, {}, 0.0)

    def _all(self, t: Any) -> Array:
        t = arguments.times(t)
        if not t.size:
            return np.empty((len(self._graph.names), *t.shape))
        times, columns = np.unique(t.ravel(), return_inverse=True)
        times = on_edges(self._model.timelines, times)
        T = self._model.reference + self._history.from_start("T", slice(None), times)
        arguments.require_above_zero(T, times, 1e-6)
        return T[:, columns.reshape(t.shape)]


class _FourthPower(Curve):
    """What radiation is in proportion to the difference of."""

    def __init__(self, reference: float) -> None:
        self._reference = reference

    def __call__(self, excess: Array) -> Array:
        T = self._reference + excess
        return T * np.abs(T) ** 3

    def slope(self, excess: Array) -> Array:
        return 4 * np.abs(self._reference + excess) ** 3


def _resistance(element: Any, a: Array, b: Array) -> Any:
    if not element.strength:
        return element.value
    return 1 / np.maximum(element.strength * (a + b) * (a * a + b * b), 1e-300)


def _check(graph: Graph, capacities: dict[int, float]) -> None:
    if not capacities:
        raise HeatlabError("No node can store heat. Give a node that is not fixed a capacity().")
    reached = DisjointSet(range(len(graph.names)))
    for a, b, element in graph.links:
        if element.value == 0:
            raise HeatlabError(
                f"In a transient every resistance must be above 0, unlike {element!r}."
            )
        if conducts(element):
            reached.merge(a, b)
    anchored = {reached[node] for node in (*capacities, *graph.fixed)}
    for node, name in enumerate(graph.names):
        if reached[node] not in anchored:
            raise HeatlabError(
                f"The temperature of {name} is undetermined, since no path for heat leads from it "
                f"to a capacity or to a fixed temperature."
            )
