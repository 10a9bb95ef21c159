"""One Newton step of Chebyshev collocation on a fixed set of panels.

The unknown in a panel is the slope dT/dt at its nodes, with t from -1 to 1. Temperature and
heat rate are integrals of it, which keeps the matrices well conditioned. Each panel is solved
for a given heat rate at its start and temperature at its end: that pair is well posed for a
panel that is very thin, for one that is many decay lengths long, and at a centre or a sharp
tip. One sweep along the panels then joins them, in time proportional to their number.

Arrays have one row for each panel. For speed, this module keeps its NumPy calls few.
"""

from __future__ import annotations

from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.linalg.lapack import dgesv

from heatlab.description.conditions import Temperature
from heatlab.description.errors import HeatlabError
from heatlab.description.functions import evaluate
from heatlab.description.units import Array
from heatlab.numerics.boundary_value_problem import BoundaryValueProblem, checked
from heatlab.numerics.chebyshev import NODES, POINTS, TO_INTEGRAL, WEIGHTS
from heatlab.numerics.extremes import least

PLACES = np.append(NODES, [-1 + 1e-8, 1 - 1e-8])
"""Where a panel's temperature is kept: at its nodes, and just inside its two ends."""

FROM_START = TO_INTEGRAL @ chebvander(NODES, POINTS).T
FROM_END = TO_INTEGRAL @ chebvander(PLACES, POINTS).T - WEIGHTS[:, None]
_END = np.ascontiguousarray(FROM_END[:, :POINTS])
_IDENTITY = np.eye(POINTS)
_DAMPED = WEIGHTS - TO_INTEGRAL[:, -1]
"""Weights that leave out the one term of Q that is zero at every node. In a moving material that
term would carry errors upstream without loss, where the true equation damps them."""
_NUDGE = 1e-7
_NUDGES = np.array([1.0, 1 + _NUDGE])[:, None]
_SHARE = NODES + 1
_IN_ORDER = np.argsort(PLACES)


class Diverged(Exception):
    """An iterate is of no use."""


class Step(NamedTuple):
    """The field that a Newton step gives."""

    excess: Array
    """T less the problem's ``start``, at ``PLACES``."""
    heat: Array
    """Q at the nodes."""
    slope: Array
    """dT/dt at the nodes."""
    gain: Array
    """dQ/dt at the nodes."""
    ends: Array
    """Excess at the start and the end, then Q at the start and the end."""
    loss: Any
    """The derivative of ``gain`` with respect to T; None if there is no surface."""
    sensitivity: float
    """How far the last face warms for each watt added there, K/W."""


class Mesh:
    """Panels over a problem, and all that is known on them before it is solved."""

    def __init__(self, problem: BoundaryValueProblem, edges: list[Array]) -> None:
        self.problem, self.edges = problem, edges
        segments = problem.segments
        counts = [len(e) - 1 for e in edges]
        self.rows = [slice(*pair) for pair in pairwise(accumulate(counts, initial=0))]
        table = np.array(
            [
                (a, (b - a) / 2, (b - a) / 2 * s.stretch, s.capacity, _number(s.generation))
                for s, e in zip(segments, edges, strict=True)
                for a, b in pairwise(e.tolist())
            ]
        )
        self.left, self.half, length = table[:, :1], table[:, 1:2], table[:, 2:3]
        x = self.left + self.half * _SHARE
        self.x = x = x if problem.sign > 0 else -x
        self.area = problem.area(x)
        self.fall = -length / self.area  # times Q / k, it is the slope
        generation = table[:, 4:]
        self.k = np.empty((2, len(x), len(PLACES)))
        self.laws = []
        self.joints = [(0.0, 0.0)] * len(x)
        for segment, rows, joint in zip(segments, self.rows, [*problem.joints, None], strict=True):
            if type(segment.k) is float:
                self.k[:, rows] = segment.k
            else:
                self.laws.append((segment.k, rows))
            if type(segment.generation) is not float:
                generation = generation if generation.shape == x.shape else generation + 0 * x
                generation[rows] = checked(segment.generation, "generation", "W/m**3")(x[rows])
            if joint:
                self.joints[rows.stop - 1] = joint
        self.fixed_fall = self.fall if self.laws else self.fall / self.k[0, :, :POINTS]
        self.made = generation * length * self.area
        self.sources = problem.surface is not None or any(s.generation for s in segments)
        self.capacity = table[:, 3:4] if segments[0].capacity else None
        self.wetted = None if problem.surface is None else length * problem.perimeter(x)

    def conductivity(self, T: Array) -> Array:
        """k at ``T`` and at a slightly higher temperature, stacked."""
        if not self.laws:
            return self.k
        both, parts, size = (T[:, None] * _NUDGES).ravel(), [], 2 * len(PLACES)
        for segment, rows in zip(self.problem.segments, self.rows, strict=True):
            at = both[size * rows.start : size * rows.stop]
            try:
                parts.append(evaluate(segment.k, at, "k", "W/(m K)"))
            except HeatlabError:
                try:  # the nudge alone may have left the function's range
                    parts.append(evaluate(segment.k, T[rows], "k", "W/(m K)").repeat(2, 0).ravel())
                except HeatlabError:
                    raise Diverged from None
        flat = np.concatenate(parts)
        k = flat.reshape(-1, 2, len(PLACES)).swapaxes(0, 1)
        if not least(flat) > 0:
            if not k[0].min() > 0:
                raise Diverged
            k[1] = np.where(k[1] > 0, k[1], k[0])
        return k

    def step(self, excess: Array, heat: Any, T: Array, k: Array, load: float) -> Step:
        """Solve the problem linearised about a field, under a share ``load`` of what drives it."""
        problem = self.problem
        old, everywhere, T = excess[:, :POINTS], T, T[:, :POINTS]
        k_nodes, k_nudged = k[:, :, :POINTS].copy()
        fall = self.fall / k_nodes if self.laws else self.fixed_fall
        gain, loss, matrix = self.made if load == 1 else load * self.made, None, None
        # The slope is the sum of three columns, times 1, Q at the start and the excess at the end.
        columns = np.zeros((len(old), 3, POINTS))
        if problem.surface is not None:
            inflow, loss = problem.surface.tangent(T)
            if load != 1:
                inflow = inflow - (1 - load) * problem.surface.inflow(problem.start)
            gain, loss = gain + self.wetted * (inflow - loss * old), self.wetted * loss
            columns[:, 2] = fall * loss.dot(FROM_START)
            matrix = (_END * loss[:, None, :]) @ FROM_START
        if self.capacity is not None:
            carried = self.capacity[:, :, None] * FROM_START
            matrix = -carried if matrix is None else matrix - carried
        columns[:, 1] = fall
        if self.sources:
            columns[:, 0] = fall * gain.dot(FROM_START)
        if matrix is not None:
            matrix *= fall[:, None, :]
        if self.laws and heat is not None:
            bend = heat / _NUDGE * fall * (1 - k_nudged / k_nodes) / T
            if problem.work > 5 * (len(old) + 4):  # most smooth problems are done by then
                _mend_jumps(bend, everywhere, k)
            columns[:, 0] -= bend * old
            columns[:, 2] += bend
            bent = bend[:, None, :] * _END
            matrix = bent if matrix is None else matrix + bent
        if matrix is not None:
            _solve(_IDENTITY - matrix, columns)

        rises = columns.dot(WEIGHTS).tolist()
        weights = WEIGHTS if self.capacity is None else _DAMPED
        gains = None if self.capacity is None else -self.capacity * columns.dot(weights)
        if loss is not None:
            excesses = columns.dot(_END)
            excesses[:, 2] += 1
            lost = (excesses * loss[:, None, :]).dot(weights)
            gains = lost if gains is None else gains + lost
        changes = [(0.0, 0.0, 0.0)] * len(rises) if gains is None else gains.tolist()
        first = face_relation(problem.first, problem.start, excess.item(0, -2), load)
        last = face_relation(problem.last, problem.start, excess.item(-1, -1), load)
        panels = list(zip(rises, changes, gain.dot(weights).tolist(), strict=True))
        rows, sensitivity = _sweep(first, last, panels, self.joints, load)
        found = np.array(rows)

        slope = (found[:, None, :3] @ columns)[:, 0]
        excess = slope.dot(FROM_END) + found[:, 2:3]
        if loss is not None:
            gain = gain + loss * excess[:, :POINTS]
        if self.capacity is not None:
            gain = gain - self.capacity * slope
        heat = gain.dot(FROM_START) + found[:, 1:2]
        return Step(excess, heat, slope, gain, found[:, 3:], loss, sensitivity)


def _mend_jumps(bend: Array, T: Array, k: Array) -> None:
    """Where k jumps, its slope says nothing. Spread the change in ln k over that panel instead."""
    T, logs = T[:, _IN_ORDER], np.log(k[:, :, _IN_ORDER])
    slopes, steps = (logs[1] - logs[0]) / (_NUDGE * T), np.diff(logs[0])
    missed = np.abs(steps - np.diff(T) * (slopes[:, 1:] + slopes[:, :-1]) / 2).sum(axis=1)
    within_nudge = np.abs(logs[1] - logs[0]).max(axis=1) > 1e-3
    jumps = (missed > 0.5 * np.abs(steps).sum(axis=1) + 1e-9) | within_nudge
    bend[jumps] = (logs[0, jumps, :1] - logs[0, jumps, -1:]) / 2


def _number(generation: Any) -> float:
    return generation if type(generation) is float else 0.0


def _solve(matrices: Array, columns: Array) -> None:
    """Replace ``columns`` by x, where x @ matrix = columns in each panel."""
    for matrix, rows in zip(matrices, columns, strict=True):
        # Transposed, these are in Fortran's order, so LAPACK works in place.
        if dgesv(matrix.T, rows.T, 1, 1)[3]:
            raise Diverged


Relation = tuple[float, float, float]


def face_relation(face: tuple[Any, float], start: float, excess: float, load: float) -> Relation:
    """``(a, b, c)`` with ``a excess + b Q_in = c``, for a face linearised about ``excess``."""
    condition, area = face
    if isinstance(condition, Temperature):
        return 1.0, 0.0, load * (condition.T - start)
    inflow = condition.inflow(start + excess)
    if load != 1:
        inflow -= (1 - load) * condition.inflow(start)
    h = -condition.inflow_slope(start + excess)
    return float(area * h), 1.0, float(area * (inflow + h * excess))


def _sweep(
    first: Relation, last: Relation, panels: list[Any], joints: list[Any], load: float
) -> tuple[list[tuple[float, ...]], float]:
    """For each panel: the three weights of its columns, then its ``Step.ends``. Also sensitivity.

    Going forward, all that lies behind a panel's end is summed up as Q = p - g excess. The
    conductance g is built from terms of one sign, so it loses no digits.
    """
    a, b, c = first
    behind = []
    for ((r0, r1, r2), (g0, g1, g2), made), (contact, heat) in zip(panels, joints, strict=True):
        scale = b - a * r1
        u, v = (c + a * r0) / scale, -a * (1 - r2) / scale  # Q at the start is u + v excess
        p, g = made + g0 + (1 + g1) * u, -g2 - (1 + g1) * v
        behind.append((u, v, p, g))
        a, b, c = g, 1 + g * contact, p + load * heat * (1 + g * contact / 2)

    a, b, c = last
    end = (c + b * p) / (a + b * g)
    Q_end = a * end - c if b and a < g else p - g * end
    found: list[tuple[float, ...]] = []
    for i in range(len(panels) - 1, -1, -1):
        (r0, r1, r2), (g0, g1, g2), made = panels[i]
        u, v, _, _ = behind[i]
        # Of the two ways to Q at the start, take the one whose terms cancel less.
        if g1 > -0.5 and abs(v * end) > abs(Q_end) + abs(made + g0) + abs(g2 * end):
            Q = (Q_end - made - g0 - g2 * end) / (1 + g1)
        else:
            Q = u + v * end
        start = end - r0 - r1 * Q - r2 * end
        if i == 0 and not first[1]:
            start = first[2]
        found.append((1.0, Q, end, start, end, Q, Q_end))
        contact, heat = joints[i - 1]
        end, Q_end = start + contact * (Q - load * heat / 2), Q - load * heat
    return found[::-1], b / (a + b * g)
