"""Walls, cylinders and spheres by the numerical road."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from heatlab.description.errors import HeatlabError
from heatlab.description.functions import is_slow
from heatlab.description.stack import Stack
from heatlab.description.units import Array
from heatlab.numerics import adaptive
from heatlab.numerics.boundary_value_problem import (
    BoundaryValueProblem,
    Segment,
    checked,
    graded,
    merged,
)
from heatlab.numerics.chebyshev import resolve
from heatlab.numerics.kirchhoff import sample
from heatlab.numerics.panels import panels_of
from heatlab.steady import faces
from heatlab.steady.refusals import check_above_zero
from heatlab.steady.shells import volume
from heatlab.steady.solution import BodySolution

_RADIUS_RATIO = 2.5
"""The most by which the radius grows over one of the first panels."""


def solve(stack: Stack) -> BodySolution:
    """The field in ``stack``. At least one face must tie the temperature down."""
    first, last = _faces(stack)
    linear = all(type(layer.k) is float for layer in stack.layers)
    linear = linear and faces.is_linear(stack.first) and faces.is_linear(stack.last)
    start = faces.starting_temperature([first, last], lambda: sum(_released(stack)))
    problem = BoundaryValueProblem(
        segments=[_segment(stack, i, start) for i in range(len(stack.layers))],
        joints=[
            (joint.resistance / stack.area(x), joint.heat * stack.area(x))
            for joint, x in zip(stack.joints, stack.edges[1:], strict=False)
        ],
        area=stack.area,
        first=first,
        last=last,
        start=start,
        linear=linear,
    )
    problem = problem.mirrored() if stack.speed > 0 else problem
    if (result := adaptive.attempt(problem)) is None:
        with suppress(HeatlabError):
            return by_engine(stack)
        result = adaptive.solve(problem)  # slow, but it finds what stands in the way
    solution = BodySolution(stack, panels_of(result), "numeric", result.error)
    if result.coldest < 0.05 * result.hottest:
        check_above_zero(solution)
    return solution


def by_engine(stack: Stack) -> BodySolution:
    """The field in a ``stack`` with any laws."""
    from heatlab.steady import general  # the engine is slow to import

    pieces, error = general.solve(stack)
    solution = BodySolution(stack, pieces, "numeric", error)
    check_above_zero(solution)
    return solution


def heats_of(stack: Stack) -> list[float]:
    """Each flow of heat into a body whose faces both fix the flux, W."""
    return [area * face.inflow(0.0) for face, area in _faces(stack)] + _released(stack)


def _faces(stack: Stack) -> list[tuple[Any, float]]:
    return [(stack.first, stack.area(stack.edges[0])), (stack.last, stack.area(stack.edges[-1]))]


def _released(stack: Stack) -> list[float]:
    heats = [j.heat * stack.area(x) for j, x in zip(stack.joints, stack.edges[1:], strict=False)]
    for i, layer in enumerate(stack.layers):
        if type(layer.generation) is float:
            size = stack.scale * volume(stack.n, stack.edges[i], layer.thickness)
            heats.append(layer.generation * size)
        else:
            heats.append(_follow_generation(stack, i)[1])
    return heats


def _follow_generation(stack: Stack, i: int) -> tuple[Array, float]:
    law = stack.layers[i].generation
    generation = checked(law, "generation", "W/m**3")
    a, b = stack.edges[i : i + 2]
    return resolve(
        lambda x: generation(x) * stack.area(x), float(a), b, "generation", is_slow(law, (b,))
    )


def _segment(stack: Stack, i: int, T: float) -> Segment:
    layer, a, b = stack.layers[i], float(stack.edges[i]), stack.edges[i + 1]
    if a == b:
        raise HeatlabError(
            f"Layer {i + 1} is too thin to be told from its position. Replace it with a Contact."
        )
    capacity = 0.0
    if stack.speed:
        if layer.rho is None or layer.c is None:
            raise HeatlabError(f"A moving wall carries heat with it: give layer {i + 1} rho and c.")
        capacity = layer.rho * layer.c * stack.speed
        rate = capacity / float(np.nan_to_num(sample(layer.k, T), nan=math.inf))
        edges = graded(a, b, -rate, rate)
    elif stack.n and b > _RADIUS_RATIO * a > 0:
        edges = np.geomspace(a, b, math.ceil(math.log(b / a, _RADIUS_RATIO)) + 1)
    else:
        edges = np.array([a, b])
    if type(layer.generation) is not float:
        edges = merged(edges, _follow_generation(stack, i)[0])
    stretch = layer.thickness / (b - a)
    return Segment(edges, layer.k, layer.generation, capacity * stack.scale, stretch)
