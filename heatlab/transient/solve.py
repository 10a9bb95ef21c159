"""The choice of road."""

from typing import Any

from heatlab.description import checks
from heatlab.description.arguments import one_of
from heatlab.description.errors import HeatlabError
from heatlab.description.stack import Stack
from heatlab.transient.numeric import Numeric
from heatlab.transient.problem import Problem
from heatlab.transient.series import Series
from heatlab.transient.solution import TransientSolution
from heatlab.transient.transform import Transform

_ROADS: dict[str, Any] = {"series": Series, "transform": Transform, "numeric": Numeric}


def solve(
    stack: Stack, initial: Any, method: str = "auto", tolerance: Any = None
) -> TransientSolution:
    """The transient from ``initial``, by ``method`` or by the first road that is open."""
    one_of(method, "method", ("auto", *_ROADS))
    tolerance = checks.tolerance(tolerance)
    problem = Problem(stack, initial)
    if method == "auto":
        road = next(road for road in _ROADS.values() if road.obstacle(problem) is None)
    elif obstacle := (road := _ROADS[method]).obstacle(problem):
        raise HeatlabError(
            f'method="{method}" cannot solve this body: {obstacle}. Leave method out.'
        )
    return TransientSolution(
        problem, Numeric(problem, tolerance) if road is Numeric else road(problem)
    )
