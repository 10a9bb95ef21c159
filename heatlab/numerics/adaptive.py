"""The numerical road: Newton's method, on panels that split until they follow the answer."""

from __future__ import annotations

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from heatlab.description.conditions import Temperature
from heatlab.description.errors import HeatlabError, HeatlabWarning
from heatlab.description.units import Array
from heatlab.numerics import chebyshev as cheb
from heatlab.numerics.boundary_value_problem import BoundaryValueProblem
from heatlab.numerics.chebyshev import EPSILON, POINTS
from heatlab.numerics.collocation import PLACES, Diverged, Mesh, Step
from heatlab.numerics.extremes import largest, least
from heatlab.numerics.kirchhoff import sample, usable_temperature

_TOLERANCE = 2e-13
"""For each panel, as a share of the whole range of temperature or heat rate."""
_OWN_TOLERANCE = 1e-10
"""Added to it, as a share of the panel's own range. A smooth panel is far better than its tail."""
_MOST_PANELS = 6000
_LITTLE_WORK = 1000
_STALLED = (
    "The numerical solution did not converge. There may be no steady state, or k may change too "
    "sharply or too often with temperature: if so, smooth it over a few kelvin."
)
_most = np.maximum.reduce
_TAIL_AND_ALL = np.hstack([cheb.TO_TAIL, np.eye(POINTS)])
_PARTS = np.array([0, cheb.TO_TAIL.shape[1]])

# What a series through the nodes misses at the panel's ends, times the gap that hides the cause.
_TO_MISS = np.vstack([cheb.TO_SERIES @ chebvander(PLACES[POINTS:], POINTS - 1).T, -np.eye(2)])
_TO_MISS *= 1 + cheb.NODES[0]


class Result(NamedTuple):
    """A converged field."""

    mesh: Mesh
    field: Step
    error: float
    """An estimate of the largest error in T, K."""
    coldest: float
    hottest: float


def attempt(problem: BoundaryValueProblem) -> Result | None:
    """Like :func:`solve`, but None if a k(T) keeps it from converging soon."""
    if all(type(segment.k) is float for segment in problem.segments):
        return solve(problem)
    budget, problem.budget = problem.budget, _LITTLE_WORK
    try:
        return solve(problem)
    except HeatlabError:
        return None
    finally:
        problem.budget, problem.work = budget, 0


def solve(problem: BoundaryValueProblem) -> Result:
    """The field in ``problem``, or an error. Nothing is returned that has not converged."""
    mesh = Mesh(problem, [segment.edges for segment in problem.segments])
    with np.errstate(all="ignore"):
        level = np.zeros((len(mesh.x), len(PLACES)))
        try:
            if problem.guess is None:
                return _converge(mesh, level)
            x = problem.sign * (mesh.left + mesh.half * (PLACES + 1))
            return _converge(mesh, problem.guess(x) - problem.start)
        except Diverged:
            pass
        for face, segment in ((problem.first, 0), (problem.last, -1)):
            if isinstance(face[0], Temperature) and face[0].T > 0:
                usable_temperature(problem.segments[segment].k, [face[0].T], search=False)
        usable = level.copy()
        for law, rows in mesh.laws:
            usable[rows] = usable_temperature(law, [problem.start]) - problem.start
        if usable.any():
            try:
                return _converge(mesh, usable, patience=60)
            except Diverged:
                raise _failure(mesh, usable, 0.0) from None
        return _ramp(mesh, level)


def _ramp(mesh: Mesh, excess: Array) -> Result:
    """Raise the load by steps from nothing, at which the temperature is uniform."""
    heat, load, stride = None, 0.0, 0.25
    for _ in range(400):
        trial = min(load + stride, 1.0)
        try:
            result = _converge(mesh, excess, heat, trial)
        except Diverged:
            stride = (trial - load) / 4
            if stride < 1e-6 * load + 1e-12:
                break
            continue
        if trial == 1:
            return result
        mesh, excess, heat = result.mesh, result.field.excess, result.field.heat
        load, stride = trial, 2 * stride
        if result.hottest > 1e12:
            break
    raise _failure(mesh, excess, load)


def _converge(
    mesh: Mesh, excess: Array, heat: Any = None, load: float = 1.0, patience: int = 6
) -> Result:
    """Iterate and refine. ``patience`` is how many setbacks to bear."""
    problem, previous = mesh.problem, math.inf
    start, last_ratio, setbacks = problem.start, 0.0, 0
    rough = 1.0 if load == 1 else 1e6  # a step on the way need not be accurate
    T = excess + start
    k = mesh.conductivity(T)
    for _ in range(400):
        problem.work += len(excess) + 4
        if problem.work > problem.budget * (1 + len(mesh.rows) / 50):
            raise HeatlabError(_STALLED)
        try:
            field = mesh.step(excess, heat, T, k, load)
        except ArithmeticError:
            raise Diverged from None
        low, high = least(field.excess), largest(field.excess)
        spread = high - low
        if not spread < math.inf:
            raise Diverged
        noise = 64 * EPSILON * (start + max(high, -low))
        left = change = ratio = 0.0
        if not problem.linear:
            change = largest(abs(field.excess - excess))
            ratio = change / previous
            left = change * ratio / (1 - ratio) if 0 < ratio < 0.9 else change
            if 0 < ratio < 3 * last_ratio**2 < 0.1:  # the convergence has proved quadratic
                left *= max(10 * ratio, 1e-3)
            last_ratio = ratio
            previous = change or math.inf
        settled = left <= 1e-11 * rough * spread + noise
        if settled or (ratio > 0.25 and change < 0.1 * spread):
            errors, excesses = _errors(mesh, field, k[0], spread, noise, rough)
            split = excesses > 1 if settled else (excesses > 1) & (errors > 1e-3 * change)
            if largest(split):
                mesh, excess, heat = _refine(mesh, field, np.where(split, excesses, 0.0))
                T, previous = excess + start, math.inf
                k = mesh.conductivity(T)
                continue
            # Rounding can stop the steps from shrinking a little short of the tolerance.
            if settled or (ratio > 0.9 and change < 1e-10 * spread + 100 * noise):
                error = sum(errors.tolist()) + left + noise
                if load == 1 and error > 1e-6 * spread + 1e4 * noise:
                    _unresolved(mesh, errors, error, spread)
                if mesh.capacity is not None:
                    error += _inlet_error(mesh, field, spread)
                return Result(mesh, field, error, start + low, start + high)
        setbacks += ratio > 0.95
        new, new_heat = field.excess, field.heat
        while True:  # shorten the step until k is positive all over
            if setbacks > patience:
                raise Diverged
            try:
                T = new + start
                if mesh.laws and start + low <= 0 and _below_zero(mesh, T):
                    raise Diverged
                k = mesh.conductivity(T)
                break
            except Diverged:
                new, new_heat = (new + excess) / 2, (new_heat + (0 if heat is None else heat)) / 2
                setbacks, previous = setbacks + 1, math.inf
        excess, heat = new, new_heat
    raise Diverged


def _below_zero(mesh: Mesh, T: Array) -> bool:
    return any(T[rows].min() <= 0 for _, rows in mesh.laws)


def _errors(
    mesh: Mesh, field: Step, k: Array, spread: float, noise: float, rough: float
) -> tuple[Array, Array]:
    """For each panel, the error that it adds to T, K, and that error over what is allowed."""
    both = np.concatenate([field.slope, field.gain]).dot(_TAIL_AND_ALL)
    tails, sizes = np.maximum.reduceat(abs(both), _PARTS, 1).T.reshape(2, 2, -1)
    if mesh.laws:  # a kink in k can hide between a panel's end and its nearest node
        tails[0] += sizes[0] * _most(abs(np.reciprocal(k).dot(_TO_MISS)), 1) * k[:, 0]
    heat = largest(abs(field.heat)) + 1e-300
    if mesh.capacity is not None:
        heat += float(np.abs(mesh.capacity).max()) * spread
    floor = np.array([rough * _TOLERANCE * spread + noise, rough * _TOLERANCE * heat])
    allowed = rough * _OWN_TOLERANCE * sizes + floor[:, None]
    excesses = _most(tails / allowed, 0)
    if largest(excesses) > 1:  # allow for what rounding alone can do
        half = mesh.half[:, 0]
        blur = 16 * EPSILON * np.abs(mesh.left[:, 0]) / half
        allowed += blur * sizes
        stiffness = 0.0
        if field.loss is not None:
            stiffness = np.abs(field.loss).max(axis=1)
        if mesh.capacity is not None:
            stiffness = stiffness + np.abs(mesh.capacity[:, 0])
        allowed[0] += noise * np.minimum(stiffness * (-mesh.fall / k[:, :POINTS]).max(axis=1), 100)
        allowed[1] += noise * stiffness
        if mesh.capacity is not None:
            allowed[1] += np.abs(mesh.capacity[:, 0]) * allowed[0]
        tails[1] = np.where(tails[1] > noise * stiffness, tails[1], 0.0)
        excesses = np.where((blur < 1e-4) & (half > 1e-40), (tails / allowed).max(axis=0), 0.0)
    return tails[0] + tails[1] * (spread / heat), excesses


def _refine(mesh: Mesh, field: Step, excesses: Array) -> tuple[Mesh, Array, Array]:
    """Split the panels that exceed their tolerance, and carry the field over to the new ones."""
    counts = np.where(excesses > 1e3, 4, np.where(excesses > 1, 2, 1))
    if counts.sum() > _MOST_PANELS + 50 * len(mesh.rows):
        raise Diverged
    parent = np.repeat(np.arange(len(counts)), counts)
    firsts = np.append(0, np.cumsum(counts))
    place, parts = (np.arange(len(parent)) - firsts[parent])[:, None], counts[parent, None]
    left = (mesh.left[parent] + 2 * mesh.half[parent] * place / parts)[:, 0]
    edges = [
        np.append(left[firsts[rows.start] : firsts[rows.stop]], old[-1])
        for rows, old in zip(mesh.rows, mesh.edges, strict=True)
    ]
    excess, heat = field.excess[parent], field.heat[parent]
    new = counts[parent] > 1
    t = (2 * place[new] + PLACES + 1) / parts[new] - 1
    old = excess[new]
    carried = cheb.evaluate_series((old[:, :POINTS] @ cheb.TO_SERIES)[:, None], t)
    excess[new] = np.clip(carried, old.min(axis=1)[:, None], old.max(axis=1)[:, None])
    heat[new] = cheb.evaluate_series((heat[new] @ cheb.TO_SERIES)[:, None], t[:, :POINTS])
    return Mesh(mesh.problem, edges), excess, heat


def _inlet_error(mesh: Mesh, field: Step, spread: float) -> float:
    """What rounding in the heat that is carried does to the inlet's temperature, K."""
    share = 16 * EPSILON * abs(mesh.problem.segments[-1].capacity * field.sensitivity)
    if share > 1e-4:
        raise HeatlabError(
            "The temperature level is undetermined: at this speed almost no heat is conducted "
            "back to where the material enters. Give that face a Temperature condition."
        )
    return share * spread


def _unresolved(mesh: Mesh, errors: Array, error: float, spread: float) -> None:
    """Deal with panels that are as small as floating point allows, and still wrong."""
    x = mesh.x[errors.argmax()].mean()
    at_tip = mesh.problem.sign < 0 and not mesh.problem.first[1]
    near_tip = np.abs(mesh.left[:, 0] / mesh.left[0, 0] - 1) < 1e-8
    if not at_tip or errors[~near_tip].sum() > 1e-6 * spread:
        raise HeatlabError(
            f"The numerical solution did not converge near x = {x:.6g} m, where the temperature "
            f"or its slope seems to be infinite. Check k and the other functions there."
        )
    warnings.warn(
        f"The tip is so sharp that the temperature's slope is infinite there. At the very tip, T "
        f"may be off by {error:.1g} K or more; the heat rate and T elsewhere are not affected.",
        HeatlabWarning,
        stacklevel=6,
    )


def _failure(mesh: Mesh, excess: Array, load: float) -> HeatlabError:
    T = excess + mesh.problem.start
    cause = ""
    if T.min() < 0.01 * mesh.problem.start:
        cause = "Beyond that the temperature would fall below absolute zero (0 K)."
    elif T.max() > 1e3 * mesh.problem.start:
        cause = "Beyond that the temperature runs away: k is too small to carry the heat off."
    else:
        for law, rows in mesh.laws:
            for edge, beyond in ((T[rows].max(), 1.05), (T[rows].min(), 0.95)):
                if np.isnan(sample(law, edge * beyond)):
                    cause = f"Near {edge:.4g} K, k stops being a positive number."
    if not cause:
        return HeatlabError(_STALLED)
    return HeatlabError(
        f"There seems to be no steady state: the numerical solution converges only up to "
        f"{100 * load:.4g} % of the given heating and cooling, with temperatures from "
        f"{T.min():.4g} K to {T.max():.4g} K. {cause}"
    )
