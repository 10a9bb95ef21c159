"""Any arrangement of resistances between named nodes, with sources."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from heatlab.circuits.balance import Balance, balance
from heatlab.circuits.circuit import Circuit, join, require_circuit
from heatlab.circuits.graph import Graph
from heatlab.circuits.solutions import Solved
from heatlab.description import checks
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import Law, variables_of


@dataclass
class Layout:
    """What a network has been told so far."""

    connections: list[tuple[Hashable, Hashable, Circuit]] = field(default_factory=list)
    fixed: dict[Hashable, float | Law] = field(default_factory=dict)
    sources: dict[Hashable, float] = field(default_factory=dict)
    varying: list[tuple[Hashable, Law]] = field(default_factory=list)
    """Sources that are functions."""
    capacities: dict[Hashable, float] = field(default_factory=dict)

    def nodes(self) -> list[Hashable]:
        """The names, in the order first connected."""
        nodes = list(dict.fromkeys(name for link in self.connections for name in link[:2]))
        if not nodes:
            raise HeatlabError("The network is empty. Join two nodes with connect().")
        for name in {*self.fixed, *self.sources, *self.capacities, *dict(self.varying)}.difference(
            nodes
        ):
            raise HeatlabError(f"Node {name!r} is connected to nothing. The others are {nodes}.")
        return nodes

    def copy(self) -> Layout:
        """One that later changes to the network leave as it is."""
        return Layout(**{name: part.copy() for name, part in vars(self).items()})


class Network:
    """Nodes joined by circuits. At each node of unknown temperature the heat rates balance.

    .. math:: q_i + \\sum_j (T_j - T_i) / R_{ij} = 0

    A node exists once it is named. The methods that describe the network return it, so that
    calls can be chained.

    Examples
    --------
    >>> from heatlab.circuits import resistance
    >>> board = Network().source("chip", 10).fix("air", 300)
    >>> board = board.connect("chip", "air", resistance(2) | resistance(6))
    >>> round(board.solve().T("chip"), 6)
    315.0
    """

    def __init__(self) -> None:
        self._layout = Layout()

    def connect(self, first: Hashable, last: Hashable, circuit: Circuit) -> Network:
        """Join two nodes. A second connection between them is in parallel with the first.

        Parameters
        ----------
        first : name of the node at the circuit's first end
        last : name of the node at its last end
        circuit : an element, or several in series or parallel
        """
        require_circuit(circuit, "circuit")
        if _name(first) == _name(last):
            raise HeatlabError(f"A connection needs two nodes, but both ends are {first!r}.")
        self._layout.connections.append((first, last, circuit))
        return self

    def fix(self, node: Hashable, T: Any) -> Network:
        """Hold a node at a temperature, in place of any it had.

        Parameters
        ----------
        node : its name
        T : K; in a transient, a number or a function of time
        """
        self._layout.fixed[_name(node)] = _given(T, f"T of node {node!r}", "K", "t")
        return self

    def source(self, node: Hashable, heat_rate: Any) -> Network:
        """Release heat at a node, on top of any already released there.

        Parameters
        ----------
        node : its name
        heat_rate : into the node, W; negative for a sink. In a transient it may be a function of
            the time ``t`` and of the node's ``T``.
        """
        heat_rate, layout = (
            _given(heat_rate, f"heat_rate at node {node!r}", "W", "tT"),
            self._layout,
        )
        if isinstance(heat_rate, Law):
            layout.varying.append((_name(node), heat_rate))
        else:
            layout.sources[node] = layout.sources.get(_name(node), 0.0) + heat_rate
        return self

    def capacity(self, node: Hashable, C: Any) -> Network:
        """Let a node store heat, on top of any capacity that it has. Only a transient uses it.

        Parameters
        ----------
        node : its name
        C : mass times specific heat, J/K
        """
        C, capacities = checks.positive(C, f"C of node {node!r}", "J/K"), self._layout.capacities
        capacities[node] = capacities.get(_name(node), 0.0) + C
        return self

    def transient(self, initial: Any) -> Any:
        """The temperatures in time. A node with no capacity follows its neighbours at once.

        .. math:: C_i \\frac{dT_i}{dt} = q_i + \\sum_j (T_j - T_i) / R_{ij}

        Parameters
        ----------
        initial : K; one number, or a dict with one for each node that has a capacity
        """
        from heatlab.circuits.transient import NetworkTransient  # the engine is slow to import

        return NetworkTransient(*self._flattened(), initial)

    def solve(self, method: str = "auto", guess: Any = None) -> NetworkSolution:
        """Every temperature and heat rate.

        Parameters
        ----------
        method : "auto", or "linearised" to iterate on the radiation coefficient as by hand
        guess : first guess of the unknown temperatures in that iteration, K
        """
        graph, numbers, owners = self._flattened()
        for law in (*graph.fixed.values(), *(law for _, law in graph.varying)):
            if isinstance(law, Law):
                raise HeatlabError(f"{law.name} is a function. Give a number, or call transient().")
        solved = balance(graph, method, guess)
        return NetworkSolution(self._layout.copy(), graph, solved, numbers, owners)

    def _flattened(self) -> tuple[Graph, dict[Hashable, int], list[tuple[Hashable, Hashable]]]:
        """The graph, each named node's number, and the connection that each link belongs to."""
        graph, layout = Graph(), self._layout
        numbers = {name: graph.node(f"node {name!r}") for name in layout.nodes()}
        owners: list[tuple[Hashable, Hashable]] = []
        for first, last, circuit in layout.connections:
            join(graph, numbers[first], numbers[last], circuit)
            owners += [(first, last)] * (len(graph.links) - len(owners))
        graph.fixed = {numbers[name]: T for name, T in layout.fixed.items()}
        graph.sources = {numbers[name]: q for name, q in layout.sources.items()}
        graph.varying = [(numbers[name], law) for name, law in layout.varying]
        graph.capacities = {numbers[name]: C for name, C in layout.capacities.items()}
        return graph, numbers, owners

    def draw(self, ax: Any = None, unit: str = "C", values: bool = True) -> Any:
        """Draw the diagram, with the nodes in the order first connected, and return the Axes.

        Parameters
        ----------
        ax : the Axes to draw on; a new figure if None
        unit : of the temperatures, "C" or "K"
        values : whether to print numbers as well as names
        """
        return plot_module("circuits").network(self._layout, None, ax, unit, values)

    def __repr__(self) -> str:
        lines = [f"{a!r} to {b!r}: {circuit!r}" for a, b, circuit in self._layout.connections]
        for name, T in self._layout.fixed.items():
            lines.append(f"{name!r} held at {'T(t)' if isinstance(T, Law) else f'{T:g} K'}")
        lines += [f"{name!r} gains {q:g} W" for name, q in self._layout.sources.items()]
        lines += [f"{name!r} gains q({', '.join(q.variables)})" for name, q in self._layout.varying]
        lines += [f"{name!r} stores {C:g} J/K" for name, C in self._layout.capacities.items()]
        return "\n  ".join(["Network", *lines])


class NetworkSolution(Solved):
    """A solved network.

    Attributes
    ----------
    nodes : the names, in the order first connected
    history : the passes of ``method="linearised"``, each with the temperatures in that order
        and the heat rate that the first of them supplies; otherwise empty
    """

    def __init__(
        self,
        layout: Layout,
        graph: Graph,
        balance: Balance,
        numbers: dict[Hashable, int],
        owners: list[tuple[Hashable, Hashable]],
    ) -> None:
        super().__init__(graph, balance)
        self._layout, self._numbers, self._owners = layout, numbers, owners
        self.nodes = tuple(numbers)
        self.history = self._history(list(numbers.values()), [0])

    def T(self, node: Hashable) -> float:
        """The temperature of a node, K.

        Parameters
        ----------
        node : its name
        """
        return float(self._balance.state.T[self._number(node)])

    def heat_rate(self, first: Hashable, last: Hashable) -> float:
        """The heat rate through all direct connections between two nodes, W.

        Parameters
        ----------
        first : the node that a positive heat rate leaves
        last : the node that it reaches
        """
        node, _ = self._number(first), self._number(last)
        rates = [
            branch.heat_rate * ((a == node) - (b == node))
            for (a, b, _), branch, owner in zip(
                self._graph.links, self.branches, self._owners, strict=True
            )
            if {first, last} == set(owner)
        ]
        if not rates:
            raise HeatlabError(f"Nodes {first!r} and {last!r} are not directly connected.")
        return sum(rates)

    def supplied(self, node: Hashable) -> float:
        """The heat rate that a node gives to the rest of the network, W.

        Parameters
        ----------
        node : its name
        """
        return self._outflow(self._balance.state, self._number(node))

    def draw(self, ax: Any = None, unit: str = "C") -> Any:
        """Draw the diagram with its temperatures and heat rates, and return the Axes.

        Parameters
        ----------
        ax : the Axes to draw on; a new figure if None
        unit : of the temperatures, "C" or "K"
        """
        return plot_module("circuits").network(self._layout, self, ax, unit, True)

    def _number(self, node: Hashable) -> int:
        if _name(node) not in self._numbers:
            raise HeatlabError(f"There is no node {node!r}. The nodes are {list(self.nodes)}.")
        return self._numbers[node]

    def __repr__(self) -> str:
        shown = [f"{name} {self.T(name):.2f} K" for name in self.nodes[:12]]
        more = f" and {len(self.nodes) - 12} more" if len(self.nodes) > 12 else ""
        return f"Network ({self.method}): {', '.join(shown)}{more}"


def _given(value: Any, name: str, unit: str, allowed: str) -> Any:
    """A number, or a Law of some of the ``allowed`` variables."""
    check = checks.temperature if unit == "K" else checks.finite
    if not checks.is_function(value):
        return check(value, name, unit)
    variables = variables_of(value) or ("t",)
    if not set(variables) <= set(allowed):
        raise HeatlabError(f"{name} may depend on {' and '.join(allowed)} only.")
    return Law(value, variables, name, unit, check)


def _name(node: object) -> Hashable:
    if not isinstance(node, Hashable) or isinstance(node, Circuit):
        raise HeatlabError(f"A node is named by a string or a number, not by {node!r}.")
    return node
