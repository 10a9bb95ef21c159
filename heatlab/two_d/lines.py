"""Where the lines of a two-dimensional mesh go: at first, and when it must be finer."""

from itertools import pairwise
from typing import Any

import numpy as np

from heatlab.description.laws import depends
from heatlab.description.units import Array
from heatlab.numerics import survey
from heatlab.two_d.mesh import PlaneMesh
from heatlab.two_d.problem import Problem
from heatlab.two_d.sides import snapped

_GRADING = 0.3


def breaks_of(problem: Problem, T: float, start: Any = None) -> list[Array]:
    """The problem's own breaks, and those at which its functions of position are seen to change."""
    marks = [list(problem.breaks(axis)) for axis in (0, 1)]
    given = [(start, problem.spans)] + [
        (law, (region.x, region.y))
        for region, properties in zip(problem.material.regions, problem.properties, strict=True)
        for law in properties
    ]
    for law, spans in given:
        most = 200 if law is start else 1000  # a start is often a solution, which is slow to call
        for axis, found in enumerate(
            survey.marks(law, spans, T, most) if depends(law, "xy") else ()
        ):
            for x in found:
                if np.abs(np.subtract(marks[axis], x)).min() > 1e-8 * problem.sizes[axis]:
                    marks[axis].append(snapped(x, marks[axis]))
    return [np.unique(line) for line in marks]


def first_line(breaks: Array) -> Array:
    """A few cells between each two breaks."""
    counts = np.maximum(3.9 * np.diff(breaks) // np.ptp(breaks), 1).astype(int) + 1
    cuts = [a + (b - a) * _shares(n) for (a, b), n in zip(pairwise(breaks), counts, strict=True)]
    return np.unique(np.concatenate([breaks, *cuts]))


def graded(line: Array, marks: Any, smallest: float) -> Array:
    """``line``, with cells that shrink toward each of ``marks`` until one is below ``smallest``."""
    cuts = [line]
    for i in {int(np.abs(line - mark).argmin()) for mark in marks}:
        for width in (line[max(i - 1, 0) : i + 2] - line[i]).tolist():
            while abs(width) > max(smallest, 1e-9 * line[-1]):
                width *= _GRADING
                cuts.append(line[i : i + 1] + width)
    return np.unique(np.concatenate(cuts))


def roughness(mesh: PlaneMesh, state: Array) -> list[Array]:
    """For each column and each row of cells, about how much error it causes, K.

    That is the size of the highest-degree term, less inside the discs, from where only a
    part spreads out: most of all from the cell at a singular point that is not a jump.
    """
    problem, n = mesh.problem, mesh.element.degree + 1
    weight = np.ones(len(mesh.nodes))
    jumps = [junction.point for junction in problem.junctions if junction.jumps]
    for point in problem.singular:
        distance = np.abs(mesh.centre - np.array(point)[:, None])
        far, near = (np.hypot(*(distance + way * mesh.half)) / problem.disc for way in (1, -1))
        spread = far**3
        if point not in jumps:
            spread = np.where(near < 1e-6, np.maximum(spread, 0.3 * np.sqrt(far)), spread)
        weight = np.minimum(weight, spread)
    local, highest = mesh.smoothed(state).reshape(-1, n, n), mesh.element.to_series[-1]
    found = []
    for axis, terms in enumerate((highest @ local, local @ highest)):
        found.append(np.zeros(len(mesh.lines[axis]) - 1))
        np.maximum.at(found[-1], mesh.cells[axis], weight * np.abs(terms).max(axis=1))
    return found


def split(line: Array, breaks: Array, excess: Array, degree: int) -> Array:
    """Cut each cell whose ``excess`` is over 1: toward a break if it touches one, else evenly."""
    slack = 1e-12 * line[-1]
    touches = (np.abs(line[:, None] - breaks) <= slack).any(axis=1)
    cuts = [line]
    for i in np.flatnonzero((excess > 1) & (np.diff(line) > 1000 * slack)):
        if touches[i] == touches[i + 1]:
            shares = _shares(min(int(excess[i] ** (1 / degree)) + 1, 3))
        else:
            layers = min(int(np.log(excess[i]) / 2), 3) + 1
            shares = _GRADING ** np.arange(1.0, layers + 1)
            shares = shares if touches[i] else 1 - shares
        cuts.append(line[i] + (line[i + 1] - line[i]) * shares)
    return np.unique(np.concatenate(cuts))


def _shares(count: int) -> Array:
    """Where to cut a cell into ``count``: nearly evenly, but never quite.

    In a cell that the solution is symmetric about, the odd term vanishes. The two degrees
    would then agree however wrong both were.
    """
    return (np.arange(1, count) / count) ** 1.1
