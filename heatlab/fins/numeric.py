"""Fins by the numerical road."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from heatlab.description.conditions import Insulated
from heatlab.description.errors import HeatlabError
from heatlab.description.fin_problem import FinProblem
from heatlab.description.functions import evaluate, is_slow
from heatlab.description.layers import Layer
from heatlab.description.stack import Stack
from heatlab.description.units import Array
from heatlab.fins.modes import rates
from heatlab.fins.solution import FinSolution
from heatlab.numerics import adaptive
from heatlab.numerics.boundary_value_problem import (
    BoundaryValueProblem,
    Segment,
    checked,
    graded,
    merged,
)
from heatlab.numerics.chebyshev import resolve
from heatlab.numerics.kirchhoff import usable_temperature
from heatlab.numerics.panels import Panels
from heatlab.profiles import Profile
from heatlab.steady import faces
from heatlab.steady.refusals import check_above_zero

_Law = Callable[[Array], Array]


class _Endless:
    """A long fin standing for an infinite one: beyond its end all is at the far temperature."""

    def __init__(self, panels: Panels, length: float, far: float) -> None:
        self.panels, self.length, self.far = panels, length, far

    def T(self, x: Array) -> Array:
        return np.where(x > self.length, self.far, self.panels.T(np.minimum(x, self.length)))

    def flux(self, x: Array) -> Array:
        return self.panels.flux(np.minimum(x, self.length))

    def heat_rate(self, x: Array) -> Array:
        return self.panels.heat_rate(np.minimum(x, self.length))

    def grid(self) -> Array:
        return np.append(self.panels.grid(), math.inf)


def solve(fin: FinProblem) -> FinSolution:
    """The field in ``fin``. At least one condition must tie the temperature down."""
    profile, L = fin.profile, fin.profile.length
    endless = math.isinf(L)
    base, tip = (fin.base, profile.area(0.0)), (fin.tip, tip_area(profile))
    far: float | None = None
    if endless:
        start, far, edges = _cut_short(fin)
        tip = (Insulated(), base[1])
    else:
        sides = (fin.surface, profile.surface_area)
        ends = [base, tip] if tip[1] else [base]
        start = faces.starting_temperature([*ends, sides], lambda: _released(fin))
        rise, decay = _rates(fin, [start, *faces.ambients(fin.surface)])
        edges = _follow_shape(fin, graded(0.0, L, decay, rise))
        level = _equilibrium(fin) if decay * L > 30 else 0.0
        if level > 0 and _rates(fin, [level])[1] * L > 30:
            start = level  # most of the fin is at it, and then has no excess to round
    area, perimeter = _laws(profile)
    problem = BoundaryValueProblem(
        segments=[Segment(edges, fin.k, fin.generation, _capacity(fin) * base[1])],
        joints=[],
        area=area,
        first=base,
        last=tip,
        start=start,
        linear=type(fin.k) is float and all(map(faces.is_linear, (fin.base, fin.surface, fin.tip))),
        surface=fin.surface,
        perimeter=perimeter,
        guess=_slow_decay(fin, start, far)
        if endless and len(edges) > 14 and far is not None
        else None,
    )
    problem = problem.mirrored()
    if endless or (result := adaptive.attempt(problem)) is None:
        with suppress(HeatlabError):
            return by_engine(fin)
        result = adaptive.solve(problem)
    panels = Panels(result, 0)
    if endless:
        reached = float(panels.T(edges[-1:])[0])
        far = reached if far is None else far
        piece = _Endless(panels, edges[-1], far)
        solution = FinSolution(fin, [piece], "numeric", result.error + abs(reached - far))
    else:
        solution = FinSolution(fin, [panels], "numeric", result.error)
    if result.coldest < 0.05 * result.hottest:
        check_above_zero(solution)
    return solution


def by_engine(fin: FinProblem) -> FinSolution:
    """The field in a ``fin`` with any laws."""
    stack = as_stack(fin)
    from heatlab.steady import general  # the engine is slow to import

    pieces, error = general.solve(stack)
    solution = FinSolution(fin, pieces, "numeric", error)
    check_above_zero(solution)
    return solution


def as_stack(fin: FinProblem) -> Stack:
    """The fin as a wall that has a section and sides."""
    if math.isinf(length := fin.profile.length):
        raise HeatlabError(
            "An infinite fin takes only a steady problem, with k(T) and constant conditions. Give "
            "it a length that its tip makes no difference at."
        )
    area, perimeter = _laws(fin.profile)
    layer = Layer(length, 1.0, fin.generation, fin.rho, fin.c)
    object.__setattr__(layer, "k", fin.k)  # the fin has checked it, and warned
    tip = fin.tip if tip_area(fin.profile) else Insulated()
    stack = Stack.of((layer,), n=0, scale=1.0, start=0.0, first=fin.base, last=tip, speed=fin.speed)
    return replace(
        stack,
        section=lambda x: np.maximum(area(np.clip(x, 0.0, length)), 0.0),
        surface=fin.surface,
        perimeter=lambda x: perimeter(np.clip(x, 0.0, length)),
    )


def tip_area(profile: Profile) -> float:
    """The area of the tip, m²: 0 if it is sharp or infinitely far."""
    if math.isinf(profile.length):
        return 0.0
    area = profile.area(profile.length)
    return area if area > 1e-14 * profile.area(0.0) else 0.0


def conductivity(k: Any, T: float) -> float:
    """``k`` at one temperature."""
    return k if type(k) is float else float(evaluate(k, T, "k", "W/(m K)"))


def heats_of(fin: FinProblem) -> list[float]:
    """Each flow of heat into a fin whose conditions all fix the flux, W."""
    profile = fin.profile
    ends: list[tuple[Any, float]] = [(fin.base, profile.area(0.0)), (fin.tip, tip_area(profile))]
    heats = [area * condition.inflow(0.0) for condition, area in ends]
    if math.isinf(profile.length):
        return heats
    return [*heats, fin.surface.inflow(0.0) * profile.surface_area, _released(fin)]


def _laws(profile: Profile) -> tuple[_Law, _Law]:
    if profile.is_uniform:
        uniform = profile.area(), profile.perimeter()
        return lambda x: np.full(x.shape, uniform[0]), lambda x: np.full(x.shape, uniform[1])
    if profile.kind != "general":
        return profile.area, profile.perimeter
    section = checked(profile.area, "area", "m**2", least=0.0)

    def area(x: Array) -> Array:
        values = section(x)
        closed = (values == 0) & (x < profile.length * (1 - 1e-6))
        if closed.any():
            raise HeatlabError(f"area must be positive, but at x = {x[closed][0]:g} m it is 0.")
        return values

    return area, checked(profile.perimeter, "perimeter", "m", least=0.0)


def _capacity(fin: FinProblem) -> float:
    return fin.rho * fin.c * fin.speed if fin.speed else 0.0


def _rates(fin: FinProblem, temperatures: list[float]) -> tuple[float, float]:
    """How fast the fin, linearised at the first temperature, forgets its tip and its base."""
    k = fin.k
    if type(k) is not float:
        k = conductivity(k, usable_temperature(k, temperatures))
    h = max(-fin.surface.inflow_slope(T) for T in temperatures)
    m = math.sqrt(h * fin.profile.perimeter(0.0) / (k * fin.profile.area(0.0)))
    return rates(m, _capacity(fin) / k)


def _follow_generation(fin: FinProblem) -> tuple[Array, float]:
    generation, area = checked(fin.generation, "generation", "W/m**3"), _laws(fin.profile)[0]
    L = fin.profile.length
    slow = type(fin.generation) is float or is_slow(fin.generation, (L,))
    return resolve(lambda x: generation(x) * area(x), 0.0, L, "generation", slow)


def _released(fin: FinProblem) -> float:
    return _follow_generation(fin)[1] if fin.generation else 0.0


def _follow_shape(fin: FinProblem, edges: Array) -> Array:
    """``edges``, and more wherever the user's functions of position need them."""
    more = [] if type(fin.generation) is float else [_follow_generation(fin)[0]]
    if fin.profile.kind == "general":
        for name, law in zip(("area", "perimeter"), _laws(fin.profile), strict=True):
            more.append(resolve(law, 0.0, fin.profile.length, name, slow=True)[0])
    return merged(edges, *more) if more else edges


def _equilibrium(fin: FinProblem) -> float:
    """The temperature at which the surface gives off just what is generated beneath it."""
    generation = fin.generation if type(fin.generation) is float else 0.0
    flux = generation * fin.profile.area(0.0) / (fin.profile.perimeter(0.0) or math.inf)
    return faces.face_temperature(fin.surface, -flux)


def _slow_decay(fin: FinProblem, base: float, far: float) -> _Law:
    """A rough T(x) for an infinite fin whose rate of decay falls as it cools."""
    T = far + (base - far) * np.exp(-0.5 * np.arange(52))
    steps = [1.5 / max(_rates(fin, [at])[1], 1e-100) for at in T[:-1].tolist()]
    reached = np.cumsum([0.0, *steps])
    return lambda x: np.interp(x, reached, T)


def _cut_short(fin: FinProblem) -> tuple[float, float | None, Array]:
    """For an infinite fin: a starting temperature, the far one, and panels that reach it."""
    area, perimeter = fin.profile.area(0.0), fin.profile.perimeter(0.0)
    if not faces.ambients(fin.surface):
        return faces.starting_temperature([(fin.base, area)], float), None, np.array([0.0, 1.0])
    far = _equilibrium(fin)
    reach = 1 / _rates(fin, [max(far, 0.0) + 1, *faces.ambients(fin.base)])[1]
    surfaces = [(fin.base, area), (fin.surface, perimeter * reach)]
    start = faces.starting_temperature(surfaces, lambda: fin.generation * area * reach)
    # A power law has no slope at the far temperature itself, so take the rate just short of it.
    fast = _rates(fin, [start, far + 1])[1]
    slow = _rates(fin, [far + 1e-11 * (abs(far) + start)])[1]
    length = 60 / max(min(slow, fast), 1e-15 * fast)
    return far if slow > 0.1 * fast and far > 0 else start, far, graded(0.0, length, fast, 0.0)
