"""What is known at the two ends of a circuit."""

from typing import Any

from heatlab.circuits.graph import Graph
from heatlab.description import checks
from heatlab.description.errors import HeatlabError

FIRST, LAST = 0, 1
"""The numbers of the two ends' nodes."""


def two_ends(T_first: Any, T_last: Any, heat_rate: Any) -> Graph:
    """A graph of the two ends, not yet joined. The arguments are those of ``Circuit.solve``."""
    given = sum(value is not None for value in (T_first, T_last, heat_rate))
    if given != 2:
        cause = "over-determined" if given > 2 else "undetermined"
        raise HeatlabError(
            f"The circuit is {cause}. Give exactly two of T_first, T_last and heat_rate."
        )
    graph = Graph(["the first end", "the last end"])
    for node, T, name, sign in ((FIRST, T_first, "T_first", 1), (LAST, T_last, "T_last", -1)):
        if T is None:
            graph.sources[node] = sign * checks.finite(heat_rate, "heat_rate", "W")
        else:
            graph.fixed[node] = checks.temperature(T, name)
    return graph
