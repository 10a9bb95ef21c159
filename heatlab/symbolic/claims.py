"""What a solution must satisfy, as lists of terms that have to add up to zero."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from heatlab.description.conditions import Condition
from heatlab.description.errors import HeatlabError
from heatlab.description.fin_problem import FinProblem
from heatlab.description.stack import Stack
from heatlab.symbolic import regions as body
from heatlab.symbolic.classification import one_side, unknown
from heatlab.symbolic.faces import face_equation, inflow
from heatlab.symbolic.values import exact, formula, renamed

_HAIR = sp.Rational(1, 10**13)


@dataclass(frozen=True)
class Claim:
    """Terms whose sum must vanish, at ``place`` or else everywhere."""

    name: str
    terms: Sequence[sp.Expr]
    span: tuple[sp.Symbol, sp.Expr, sp.Expr] | None = None
    """The position, and the range of it over which the terms mean something."""
    place: sp.Expr | None = None
    variables: Sequence[sp.Symbol] = field(default=())
    """Other symbols, such as time, that must be tried over a wide range."""


def of_body(
    stack: Stack, profiles: list[sp.Expr], x: sp.Symbol, t: sp.Symbol | None, initial: Any
) -> Iterator[Claim]:
    """The equation in each layer, both faces, each joint, and the start if one is given."""
    regions, times = body.regions(stack, x), [t] if t else []
    if len(profiles) != len(regions):
        raise HeatlabError(
            f"T needs one expression for each layer, {len(regions)}, not {len(profiles)}."
        )
    spans = [(x, region.start, region.end) for region in regions]
    fluxes = []
    for i, (region, T) in enumerate(zip(regions, profiles, strict=True)):
        k, slope = _conductivity(region.layer.k, T), T.diff(x)
        fluxes.append(-k * slope)
        terms = [k * slope.diff(x), k.diff(x) * slope, stack.n * k * slope / x, region.generation]
        for change in ([T.diff(t)] if t else []) + [exact(stack.speed) * slope]:
            terms += [-body.capacity(region.layer) * change] if change != 0 else []
        where = f" in layer {i + 1}" if len(regions) > 1 else ""
        yield Claim(f"equation{where}", terms, spans[i], None, times)
        if initial is not None:
            start = [T.subs(t, 0) if t else T, -formula(initial, x, "initial")]
            yield Claim(f"initial condition{where}", start, spans[i])
    first, last = body.face_names(stack)
    if stack.solid:
        yield Claim(first, [fluxes[0]], spans[0], _HAIR * regions[0].end, times)
    else:
        terms = _face(stack.first, profiles[0], fluxes[0], 1, t)
        yield Claim(first, terms, spans[0], regions[0].start, times)
    for i, joint in enumerate(stack.joints):
        sides = sp.symbols("a:d", cls=sp.Dummy)
        values = dict(zip(sides, [*profiles[i : i + 2], *fluxes[i : i + 2]], strict=True))
        equations = body.joint_equations(joint, sides[:2], sides[2:])
        for name, equation in zip(("heat flux", "temperature"), equations, strict=True):
            name = f"{name} between layers {i + 1} and {i + 2}"
            yield Claim(name, _terms(equation, values), spans[i], regions[i].end, times)
    terms = _face(stack.last, profiles[-1], fluxes[-1], -1, t)
    yield Claim(last, terms, spans[-1], regions[-1].end, times)


def of_fin(fin: FinProblem, T: sp.Expr, x: sp.Symbol) -> Iterator[Claim]:
    """The fin equation, the base and the tip."""
    endless, shape = fin.profile.length == math.inf, fin.profile
    A, P = formula(shape.area, x, "area"), formula(shape.perimeter, x, "perimeter")
    k, slope, level = _conductivity(fin.k, T), T.diff(x), sp.Dummy()
    sides = _terms(sp.Eq(inflow(fin.surface, level), 0, evaluate=False), {level: T})
    terms = [k * A * slope.diff(x), (k * A).diff(x) * slope, *(P * term for term in sides)]
    terms.append(A * formula(fin.generation, x, "generation"))
    if fin.speed != 0:
        terms.append(-exact(fin.rho) * exact(fin.c) * exact(fin.speed) * A * slope)
    span = None if endless else (x, sp.S.Zero, exact(shape.length))
    yield Claim("equation", terms, span, None, [x] if endless else [])
    yield Claim("base", _face(fin.base, T, -k * slope, 1), span or (x, 0, _HAIR), sp.S.Zero)
    if span is None:
        yield Claim("far end", [T.subs(x, 10**12), -T.subs(x, 10**13)])
    elif sp.expand(A.subs(x, span[2])) == 0 or shape.kind in ("triangular", "conical"):
        yield Claim("tip", [-k * A * slope], span, (1 - _HAIR) * span[2])
    else:
        yield Claim("tip", _face(fin.tip, T, -k * slope, -1), span, span[2])


def of_equation(equation: Any, proposal: sp.Expr, conditions: Any) -> Iterator[Claim]:
    """A user's own equation and conditions, each written in the same unknown function."""
    T = unknown(one_side(equation).doit())
    if isinstance(conditions, sp.Basic):
        conditions = [conditions]
    if not isinstance(conditions, dict):
        conditions = {f"condition {i}": c for i, c in enumerate(conditions, start=1)}
    for name, statement in {"equation": equation, **conditions}.items():
        expr = exact(one_side(statement))
        if not expr.has(T.func):
            raise HeatlabError(f"The {name}, {statement}, does not mention {T.func}.")
        own = renamed(proposal, [*expr.free_symbols, *T.args])
        terms = sp.Add.make_args(sp.expand_mul(expr.doit()))
        filled = [term.replace(T.func, sp.Lambda(T.args, own)).doit() for term in terms]
        yield Claim(name, filled, variables=T.args)


def _conductivity(k: Any, T: sp.Expr) -> sp.Expr:
    level = sp.Symbol("T")
    return formula(k, level, "k").xreplace({level: T})


def _face(
    condition: Condition, T: sp.Expr, flux: sp.Expr, sign: int, t: sp.Symbol | None = None
) -> list[sp.Expr]:
    level, flow, time = sp.Dummy(), sp.Dummy(), t or sp.Symbol("t")
    equation = face_equation(condition, level, flow, sign, lambda v, name: formula(v, time, name))
    return _terms(equation, {level: T, flow: flux})


def _terms(equation: sp.Eq, values: dict[sp.Symbol, sp.Expr]) -> list[sp.Expr]:
    expanded = sp.expand_mul(equation.lhs - equation.rhs)
    return [term.xreplace(values) for term in sp.Add.make_args(expanded)]
