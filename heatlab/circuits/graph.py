"""A circuit flattened to numbered nodes and the elements between them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from scipy.cluster.hierarchy import DisjointSet

from heatlab.circuits.resistor import Resistor
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import Law

_HELD = -1
"""Stands for all nodes of known temperature together."""


@dataclass
class Graph:
    """Nodes, elements, and what is known at each node."""

    names: list[str] = field(default_factory=list)
    """How an error speaks of each node."""
    links: list[tuple[int, int, Resistor]] = field(default_factory=list)
    fixed: dict[int, Any] = field(default_factory=dict)
    sources: dict[int, float] = field(default_factory=dict)
    varying: list[tuple[int, Law]] = field(default_factory=list)
    """Sources that are functions."""
    capacities: dict[int, float] = field(default_factory=dict)

    def node(self, name: str) -> int:
        """Add a node and return its number."""
        self.names.append(name)
        return len(self.names) - 1

    def check(self) -> None:
        """Refuse a graph whose temperatures or heat rates are not determined."""
        group = [_HELD if node in self.fixed else node for node in range(len(self.names))]
        reached, shorted = DisjointSet([_HELD, *group]), DisjointSet(group)
        for a, b, element in self.links:
            if conducts(element):
                reached.merge(group[a], group[b])
            if element.value == 0 and not shorted.merge(group[a], group[b]):
                raise HeatlabError(
                    f"The heat rate through {element!r} is undetermined: nothing resists it, "
                    "and it joins two fixed temperatures or lies beside another such path. "
                    "Give it a resistance above zero."
                )
        for node, name in enumerate(self.names):
            if reached.connected(group[node], _HELD):
                continue
            net = math.fsum(self.sources.get(other, 0.0) for other in reached.subset(node))
            if net:
                raise HeatlabError(
                    f"There is no steady state: a net {net:g} W enters around {name}, and no "
                    "path leads from there to a fixed temperature. Connect it to one."
                )
            raise HeatlabError(
                f"The temperature level of {name} is undetermined, since no path for heat "
                "leads from it to a fixed temperature. Fix one, or connect it to one."
            )


def conducts(element: Resistor) -> bool:
    """Whether any heat can pass."""
    return bool(element.strength) or math.isfinite(element.value)
