"""What a solved circuit can be asked."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from heatlab.circuits.balance import Balance, State
from heatlab.circuits.graph import Graph
from heatlab.circuits.resistor import Resistor, reciprocal
from heatlab.description import checks
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError


@dataclass(frozen=True)
class Branch:
    """One element of a solved circuit, in K/W, W (from its first end to its last) and K."""

    element: Resistor
    R: float
    heat_rate: float
    T_first: float
    T_last: float


@dataclass(frozen=True)
class Pass:
    """One pass of the linearised iteration: each h_r it assumed, W/(m² K), and what came out."""

    h_r: tuple[float, ...]
    temperatures: tuple[float, ...]
    heat_rate: float


class Solved:
    """What solved circuits and networks have in common.

    Attributes
    ----------
    branches : every element, with its resistance, heat rate and end temperatures
    method : "closed form", "numeric" (Newton's method, for radiation) or "linearised"
    error : the last correction to any temperature, K
    """

    def __init__(self, graph: Graph, balance: Balance) -> None:
        self._graph, self._balance = graph, balance
        self.method, self.error = balance.method, balance.error
        T, heat_rates = balance.state.T.tolist(), balance.state.heat_rates.tolist()
        self.branches = tuple(
            Branch(element, element.resistance_at(T[a], T[b]), q, T[a], T[b])
            for (a, b, element), q in zip(graph.links, heat_rates, strict=True)
        )

    def branch(self, element: object) -> Branch:
        """The resistance, heat rate and end temperatures of one element.

        Parameters
        ----------
        element : the element itself, or its label
        """
        found = [b for b in self.branches if element in (b.element, b.element.label)]
        if not found:
            raise HeatlabError(f"The circuit has no single element {element!r}.")
        if len(found) > 1:
            raise HeatlabError(
                f"{element!r} occurs {len(found)} times in the circuit. Pick one from .branches."
            )
        return found[0]

    def _outflow(self, state: State, node: int) -> float:
        signs = [(a == node) - (b == node) for a, b, _ in self._graph.links]
        return float(state.heat_rates @ signs)

    def _history(self, nodes: list[int], suppliers: list[int]) -> tuple[Pass, ...]:
        return tuple(
            Pass(
                h_r,
                tuple(state.T[nodes].tolist()),
                sum(self._outflow(state, node) for node in suppliers),
            )
            for h_r, state in self._balance.passes
        )

    def _repr_html_(self) -> str:
        heads = ("Element", "R (K/W)", "Heat rate (W)", "From (K)", "To (K)")
        rows = ["".join(f"<th>{head}</th>" for head in heads)]
        for b in self.branches:
            name = html.escape(str(b.element.label or b.element.kind))
            cells = (name, f"{b.R:.4g}", f"{b.heat_rate:.5g}", *_kelvin(b.T_first, b.T_last))
            rows.append("".join(f"<td>{cell}</td>" for cell in cells))
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"<p>{html.escape(repr(self))}</p><table>{body}</table>"


class CircuitSolution(Solved):
    """A solved circuit with two ends.

    Attributes
    ----------
    heat_rate : from the first end toward the last, W
    temperatures : of the first end, each junction of the outermost series, and the last end, K
    R : from end to end, with radiation taken at these temperatures, K/W
    history : the passes of ``method="linearised"``; otherwise empty
    """

    def __init__(
        self,
        circuit: Any,
        graph: Graph,
        balance: Balance,
        nodes: list[int],
        total: Callable[[Iterator[float]], float],
    ) -> None:
        super().__init__(graph, balance)
        self.circuit = circuit
        self.heat_rate = self._outflow(balance.state, nodes[0])
        self.temperatures: tuple[float, ...] = tuple(balance.state.T[nodes].tolist())
        self.R = total(branch.R for branch in self.branches)
        self.history = self._history(nodes, nodes[:1])

    def U(self, area: Any = 1) -> float:
        """The overall coefficient 1/(R A), W/(m² K).

        Parameters
        ----------
        area : the one that U refers to, m²
        """
        return reciprocal(self.R * checks.positive(area, "area", "m**2"))

    def draw(self, ax: Any = None, unit: str = "C") -> Any:
        """Draw the diagram with its temperatures and heat rates, and return the Axes.

        Parameters
        ----------
        ax : the Axes to draw on; a new figure if None
        unit : of the temperatures, "C" or "K"
        """
        return plot_module("circuits").solved_circuit(self, ax, unit)

    def __repr__(self) -> str:
        first, last = _kelvin(self.temperatures[0], self.temperatures[-1])
        return (
            f"Circuit ({self.method}): {self.heat_rate:.5g} W from {first} K to {last} K "
            f"through {self.R:.4g} K/W"
        )


def _kelvin(*temperatures: float) -> list[str]:
    return [f"{T:.2f}" for T in temperatures]
