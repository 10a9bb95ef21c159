"""Circuits with two ends: one element, or several in series or in parallel."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

from heatlab.circuits.balance import balance
from heatlab.circuits.ends import FIRST, LAST, two_ends
from heatlab.circuits.graph import Graph
from heatlab.circuits.resistor import Resistor, reciprocal
from heatlab.circuits.solutions import CircuitSolution
from heatlab.description import checks
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError


class Circuit:
    """A path for heat between two ends. ``a + b`` is in series and ``a | b`` in parallel."""

    @property
    def R(self) -> float:
        """The resistance from end to end, K/W. It is infinite if no heat can pass."""
        return _total(self, (element.R for element in elements_of(self)))

    def U(self, area: Any = 1) -> float:
        """The overall heat transfer coefficient on a chosen area, W/(m² K).

        .. math:: U = 1 / (R A)

        Parameters
        ----------
        area : the one that U refers to, such as a pipe's inner or outer surface, m²

        Examples
        --------
        >>> from heatlab.circuits import resistance
        >>> resistance(0.25).U(area=2)
        2.0
        """
        return reciprocal(self.R * checks.positive(area, "area", "m**2"))

    def solve(
        self,
        T_first: Any = None,
        T_last: Any = None,
        *,
        heat_rate: Any = None,
        method: str = "auto",
        guess: Any = None,
    ) -> CircuitSolution:
        """Every temperature and heat rate, from any two of the first three arguments.

        .. math:: q = (T_{first} - T_{last}) / R

        Parameters
        ----------
        T_first : temperature of the first end, K
        T_last : temperature of the last end, K
        heat_rate : from the first end toward the last, W
        method : "auto", or "linearised" to iterate on the radiation coefficient as by hand
        guess : first guess of the unknown temperatures in that iteration, K

        Examples
        --------
        >>> from heatlab.circuits import resistance
        >>> (resistance(1) + resistance(3)).solve(T_last=300, heat_rate=5).temperatures
        (320.0, 315.0, 300.0)
        """
        graph = two_ends(T_first, T_last, heat_rate)
        nodes = join(graph, FIRST, LAST, self)
        solved = balance(graph, method, guess)
        return CircuitSolution(self, graph, solved, nodes, partial(_total, self))

    def draw(self, ax: Any = None, ends: Any = None, values: bool = True) -> Any:
        """Draw the diagram, and return the matplotlib Axes.

        Parameters
        ----------
        ax : the Axes to draw on; a new figure if None
        ends : labels of the two ends, or of the ends and every junction between
        values : whether to print each resistance under its name
        """
        return plot_module("circuits").circuit(self, ax, ends, values)

    def __add__(self, other: object) -> Circuit:
        return series(self, other) if isinstance(other, Circuit) else NotImplemented

    def __radd__(self, other: object) -> Circuit:
        return self if other == 0 else NotImplemented  # lets sum() work

    def __or__(self, other: object) -> Circuit:
        return parallel(self, other) if isinstance(other, Circuit) else NotImplemented


@dataclass(frozen=True, eq=False, repr=False)
class Element(Resistor, Circuit):
    """A circuit of one resistance."""

    @property
    def R(self) -> float:
        if self.strength:
            raise HeatlabError(
                "The resistance of radiation depends on the temperatures. Solve the circuit and "
                "ask the solution for R, or use convection() with a radiation_coefficient()."
            )
        return self.value


@dataclass(frozen=True, eq=False, repr=False)
class Group(Circuit):
    """Several circuits taken together."""

    parts: tuple[Circuit, ...]

    def _joined(self, sign: str) -> str:
        return sign.join(f"({p!r})" if isinstance(p, Group) else repr(p) for p in self.parts)


class Series(Group):
    """Parts that the same heat crosses in turn."""

    def __repr__(self) -> str:
        return self._joined(" + ")


class Parallel(Group):
    """Parts between the same two temperatures."""

    def __repr__(self) -> str:
        return self._joined(" | ")


def series(*parts: Circuit) -> Circuit:
    """Parts that the same heat crosses in turn. ``a + b`` is the same.

    .. math:: R = \\sum_i R_i

    Parameters
    ----------
    parts : elements or circuits, from the first end to the last

    Examples
    --------
    >>> from heatlab.circuits import resistance
    >>> series(resistance(2), resistance(6)).R
    8.0
    """
    return _group(Series, parts)


def parallel(*parts: Circuit) -> Circuit:
    """Parts between the same two temperatures. ``(a | b)`` is the same.

    .. math:: 1 / R = \\sum_i 1 / R_i

    Parameters
    ----------
    parts : elements or circuits

    Examples
    --------
    >>> from heatlab.circuits import resistance
    >>> parallel(resistance(2), resistance(6)).R
    1.5
    """
    return _group(Parallel, parts)


def _group(kind: type[Group], parts: tuple[Circuit, ...]) -> Circuit:
    if not parts:
        raise HeatlabError(f"{kind.__name__.lower()}() needs at least one part.")
    flat: list[Circuit] = []
    for place, part in enumerate(parts, start=1):
        require_circuit(part, f"Part {place}")
        flat += part.parts if isinstance(part, kind) else [part]
    return flat[0] if len(flat) == 1 else kind(tuple(flat))


def require_circuit(part: object, name: str) -> None:
    """Refuse anything but a circuit."""
    if not isinstance(part, Circuit):
        raise HeatlabError(
            f"{name} must be a circuit element, such as circuits.plane(thickness, k) or "
            f"circuits.resistance(R), not {part!r}."
        )


def elements_of(circuit: Circuit) -> Iterator[Element]:
    """Every element, from the first end to the last."""
    if isinstance(circuit, Element):
        yield circuit
    elif isinstance(circuit, Group):
        for part in circuit.parts:
            yield from elements_of(part)


def join(graph: Graph, first: int, last: int, circuit: Circuit) -> list[int]:
    """Put a circuit between two nodes, and return the nodes along its outermost series."""
    nodes = [first, last]
    if isinstance(circuit, Element):
        graph.links.append((first, last, circuit))
    elif isinstance(circuit, Series):
        after = ([*elements_of(part)][-1] for part in circuit.parts[:-1])
        nodes[1:1] = [graph.node(f"the junction after {element!r}") for element in after]
        for (a, b), part in zip(pairwise(nodes), circuit.parts, strict=True):
            join(graph, a, b, part)
    elif isinstance(circuit, Group):
        for part in circuit.parts:
            join(graph, first, last, part)
    return nodes


def _total(circuit: Circuit, resistances: Iterator[float]) -> float:
    """The resistance from end to end, given each element's in the order of :func:`elements_of`."""
    if isinstance(circuit, Series):
        return math.fsum(_total(part, resistances) for part in circuit.parts)
    if isinstance(circuit, Parallel):
        return reciprocal(math.fsum(reciprocal(_total(p, resistances)) for p in circuit.parts))
    return next(resistances)
