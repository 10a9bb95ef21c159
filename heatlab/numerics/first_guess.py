"""Cheap first iterations for the two commonest kinds of nonlinear problem.

They start from the uniform temperature, and share the work that does not change from one turn to
the next. What they find is only a guess: the full Newton step finishes it, and judges it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebvander
from scipy.linalg.lapack import dgesv

from heatlab.description.conditions import FreeConvection, Radiation
from heatlab.description.errors import HeatlabError
from heatlab.description.functions import evaluate
from heatlab.description.units import Array
from heatlab.numerics.chebyshev import NODES, POINTS, TO_INTEGRAL, TO_SERIES, WEIGHTS
from heatlab.numerics.collocation import FROM_END, FROM_START, PLACES, Mesh, face_relation
from heatlab.numerics.extremes import largest, least

_CURVED = (Radiation, FreeConvection)
_MOST_TURNS = 8
_CLOSE = 3e-7
"""The error, as a share of the first turn's change, that one full step can remove."""

_SINCE_START = TO_INTEGRAL @ chebvander(PLACES, POINTS).T
_SLOPE = np.zeros((len(PLACES), len(PLACES)))
_SLOPE[:POINTS, :POINTS] = chebder(TO_SERIES, axis=1) @ chebvander(NODES, POINTS - 2).T
_INTEGRAL = np.vstack([_SINCE_START, np.zeros((2, len(PLACES)))])
_IDENTITY = np.eye(POINTS)
_ONES = np.ones(len(PLACES))


class Guess(NamedTuple):
    """A field to go on from."""

    excess: Array
    heat: Array | float | None
    change: float = math.inf
    """The most that the last turn changed it, K."""


def first_guess(mesh: Mesh) -> Guess | None:
    """A field close to the answer. None for other kinds of problem, or if none is soon found."""
    problem = mesh.problem
    if problem.linear or problem.guess or mesh.capacity is not None:
        return None
    try:
        if mesh.wetted is None:
            return _body(mesh) if mesh.laws else None
        ends = problem.first[0].terms + problem.last[0].terms
        if len(mesh.x) > 1 or mesh.laws or any(isinstance(end, _CURVED) for end in ends):
            return None
        return _fin(mesh)
    except (HeatlabError, ArithmeticError):
        return None


class _Progress:
    """Counts the turns, and stops them when the error is small or is not falling."""

    def __init__(self) -> None:
        self.first, self.change, self.close, self.stuck = 0.0, math.inf, False, False

    def __iter__(self) -> Iterator[int]:
        for turn in range(_MOST_TURNS):
            yield turn
            if self.close or self.stuck:
                return

    def note(self, step: Array) -> None:
        change = largest(abs(step))
        ratio = change / self.change
        self.close = bool(self.first) and change * ratio * ratio < _CLOSE * self.first
        self.first, self.change, self.stuck = self.first or change, change, not ratio < 1


def _body(mesh: Mesh) -> Guess | None:
    """Newton's method on the integral of k, which Q alone decides. Q has one unknown constant."""
    problem, shape = mesh.problem, (len(mesh.x), len(PLACES))
    start, progress = problem.start, _Progress()
    added, drops = 0.0, [0.0] * len(mesh.x)  # what the sources add to Q, and to each joint's drop
    known: Any = 0.0
    fixed = np.zeros(shape)
    if mesh.sources or any(heat for _, heat in mesh.joints):
        known = mesh.made.dot(FROM_START)
        for i, made in enumerate(mesh.made.dot(WEIGHTS).tolist()):
            contact, heat = mesh.joints[i]
            known[i] += added
            drops[i] = contact * (added + made + heat / 2)
            added += made + heat
        fixed = (mesh.fall * known).dot(_SINCE_START)
    per_watt = mesh.fall.dot(_SINCE_START)
    links = list(zip(per_watt[:, -1].tolist(), mesh.joints, drops, strict=True))
    excess, k = np.zeros(shape), np.empty(shape)
    T = excess + start
    laws = [
        (segment.k, T[rows].ravel(), k[rows].ravel())  # views
        for segment, rows in zip(problem.segments, mesh.rows, strict=True)
    ]
    k_ends, excess_ends = k[:, POINTS:], excess[:, POINTS:]
    first = face_relation(problem.first, start, 0.0, 1.0)
    last = face_relation(problem.last, start, 0.0, 1.0)
    for turn in progress:
        for law, at, values in laws:
            values[...] = evaluate(law, at, "k", "W/(m K)")
        if not least(k) > 0:
            return None
        miss = fixed - (k * excess.dot(_SLOPE)).dot(_INTEGRAL) if turn else fixed
        ends, starts = excess_ends.tolist(), []
        if turn and first[1]:  # a held face's relation never changes
            first = face_relation(problem.first, start, ends[0][0], 1.0)
        if turn and last[1]:
            last = face_relation(problem.last, start, ends[-1][1], 1.0)
        # March the excess through the panels as u + v s. The first face leaves one unknown s,
        # with Q = p + q s there, and the last face fixes it.
        a, b, c = first
        u, v, p, q = (0.0, 1.0, c / b, -a / b) if b else (c / a, 0.0, 0.0, 1.0)
        for i, (k0, k1) in enumerate(k_ends.tolist()):
            (old0, old1), (span, (contact, _), drop) = ends[i], links[i]
            u, v = k0 * (u - old0), k0 * v
            starts.append((u, v))
            u = old1 + (u + miss.item(i, -1) + span * p) / k1 - contact * p - drop
            v = (v + span * q) / k1 - contact * q
        a, b, c = last
        s = (c + b * (p + added) - a * u) / (a * v - b * q)
        Q = p + q * s
        step = np.array([u + v * s for u, v in starts]).repeat(len(PLACES)).reshape(shape)
        step += miss
        step += Q * per_watt
        step /= k
        excess += step
        T += step
        progress.note(step)
    if not (progress.close and least(T) > 0):
        return None
    return Guess(excess, known + Q, progress.change)


def _fin(mesh: Mesh) -> Guess | None:
    """Newton's method on one panel with constant k, whose response to heat is found once."""
    problem, progress = mesh.problem, _Progress()
    surface: Any = problem.surface
    wetted: Any = mesh.wetted
    start, fall = problem.start, mesh.fixed_fall[0]
    a0, b0, c0 = face_relation(problem.first, start, 0.0, 1.0)
    a1, b1, c1 = face_relation(problem.last, start, 0.0, 1.0)
    response, per_watt = (FROM_START * fall).dot(FROM_END), fall.dot(FROM_END)
    # Each face's relation is put right by a uniform excess and a uniform Q.
    b0 += a0 * per_watt.item(-2)
    det = a0 * b1 + a1 * b0
    cures = np.array([[b1 / det, a1 / det], [b0 / det, -a0 / det]]).dot(np.array([_ONES, per_watt]))
    response += np.array([-a0 * response[:, -2], b1 * WEIGHTS]).T.dot(cures)
    level = np.array([c0, c1]).dot(cures) + mesh.made[0].dot(response)
    response *= wetted.T
    at_nodes, goal = response[:, :POINTS].copy(), level[:POINTS] + start
    T = np.full(POINTS, start)
    for _ in progress:
        inflow, slope = surface.tangent(T)
        matrix, miss = _IDENTITY - slope[:, None] * at_nodes, goal + inflow.dot(at_nodes) - T
        step = dgesv(matrix.T, miss, 1, 1)[2]
        T += step
        progress.note(step)
    if not (progress.close and least(T) > 0):
        return None
    return Guess((level + (inflow + slope * step).dot(response))[None], None, progress.change)
