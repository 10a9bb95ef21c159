"""Choosing the road for a wall, cylinder or sphere, and checking where it led."""

import math

from heatlab.description import checks
from heatlab.description.conductivity import warn_outside_range
from heatlab.description.errors import HeatlabError
from heatlab.description.stack import Stack
from heatlab.steady import closed, faces, numeric, refusals
from heatlab.steady.solution import BodySolution, layer_extremes


def solve(stack: Stack, method: str) -> BodySolution:
    """The steady field in ``stack``."""
    refusals.check_method(method)
    sizes = {"the size": stack.scale, "the radius": stack.edges[0], "speed": stack.speed}
    refusals.check_numbers(sizes)
    for part in (*stack.layers, *stack.joints):
        refusals.check_numbers(vars(part))
    general = refusals.check_steady(stack.first) | refusals.check_steady(stack.last)
    for layer in stack.layers:
        general |= refusals.needs_engine(layer, bool(stack.speed))
    if general or stack.section is not None:
        if method == "closed form":
            raise HeatlabError("heatlab has no closed form for these functions. Leave method out.")
        return numeric.by_engine(stack)
    if not (faces.ambients(stack.first) or faces.ambients(stack.last)):
        heats = numeric.heats_of(stack)
        refusals.refuse_floating(0.0 if stack.speed else sum(heats), sum(map(abs, heats)))

    varying = any(checks.is_function(layer.generation) for layer in stack.layers)
    if method == "closed form" and (varying or stack.speed):
        cause = "generation that varies with position" if varying else "a moving wall"
        raise HeatlabError(f"heatlab has no closed form for {cause}. Use method='numeric'.")
    if method == "numeric" or varying or stack.speed:
        solution = numeric.solve(stack)
    else:
        shells = closed.solve(stack)
        solution = BodySolution(stack, shells, "closed form")
        extremes = layer_extremes(solution)
        for shell, ((coldest, _), (hottest, _)) in zip(shells, extremes, strict=True):
            if math.isinf(coldest) or math.isinf(hottest):
                closed.refuse_range(shells, shell, -1 if coldest == -math.inf else 1)
        refusals.check_above_zero(solution)
    for i, layer in enumerate(stack.layers):
        if hasattr(layer.k, "T_range"):
            (coldest, _), (hottest, _) = layer_extremes(solution)[i]
            warn_outside_range(layer.k, coldest, hottest)
    return solution
