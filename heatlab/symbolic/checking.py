"""Whether a proposed solution satisfies the equation and each condition."""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from heatlab.description import checks
from heatlab.description.errors import HeatlabError
from heatlab.description.fin_problem import FinProblem
from heatlab.description.stack import Stack, stack_of
from heatlab.symbolic import claims, fins, regions
from heatlab.symbolic.printing import Step, Working, equals, shortest
from heatlab.symbolic.values import at, decimals, evaluated, exact, expression, fresh, renamed

_DIGITS = 60
_ROUNDING = sp.Float(1e-45)
_TRIALS = ((0.31, 1), (0.83, 1e-2), (0.07, 1e-5), (0.58, 30), (0.011, 2e3))
"""How far across a layer each trial lies, and the size it gives to time and free coordinates."""


@dataclass(frozen=True)
class Item:
    """One requirement. The residual is its left side minus its right, and zero if it holds."""

    name: str
    ok: bool
    residual: sp.Expr


@dataclass(frozen=True, repr=False)
class Check(Working):
    """The verdict on each requirement. It is true if all of them hold."""

    steps: tuple[Step, ...]
    items: tuple[Item, ...]

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of the requirements that do not hold."""
        return tuple(item.name for item in self.items if not item.ok)

    @property
    def ok(self) -> bool:
        """Whether the equation and every condition hold."""
        return not self.failed

    def __bool__(self) -> bool:
        return self.ok


def check(
    problem: Any, T: Any, initial: Any = None, conditions: Any = (), tolerance: float = 1e-9
) -> Check:
    """Put a proposed temperature into the equation and each condition, and say which hold.

    Each residual is worked out to 60 digits at several places, with arbitrary values for the
    symbols. Symbols of the same name are the same symbol.

    Parameters
    ----------
    problem : a Wall, Cylinder, Sphere or Fin, or a SymPy equation of your own
    T : the proposal, K: an expression in x (or r), and in t if a body changes in time. For
        several layers, a list with one for each, or a Piecewise.
    initial : the temperature of a body at t = 0, K; a number or an expression in x
    conditions : with an equation of your own, a list or a dict of SymPy equations, such as
        ``Eq(T(0, t), 300)`` or ``Eq(T(x, t).diff(x).subs(x, L), 0)``
    tolerance : the largest residual allowed, as a share of the terms that make it up; raise it
        for a proposal whose numbers are rounded

    Examples
    --------
    >>> import heatlab as hl, sympy as sp
    >>> layer = hl.Layer(1, k=5, generation=10)
    >>> wall = hl.Wall(layer, left=hl.Temperature(300), right=hl.Insulated())
    >>> x = sp.Symbol("x")
    >>> check(wall, 300 + 2 * x - x**2).ok, check(wall, 300 + x - x**2).failed
    (True, ('right face',))
    """
    tolerance = checks.non_negative(tolerance, "tolerance", "")
    proposals = [exact(expression(e, "T")) for e in (T if isinstance(T, list | tuple) else [T])]
    stack = stack_of(problem)
    if initial is not None and stack is None:
        raise HeatlabError("initial is for a Wall, Cylinder or Sphere. Otherwise use conditions.")
    if conditions != () and not isinstance(problem, sp.Basic):
        raise HeatlabError("A body or a fin has its own conditions. Leave out conditions.")
    if stack is not None:
        found = _body_claims(stack, proposals, initial)
    elif len(proposals) != 1:
        raise HeatlabError("T must be one expression: only a layered body takes a list.")
    elif isinstance(problem, FinProblem):
        taken = fins.parameters(problem)
        x = next((s for s in taken if s.name == "x"), sp.Symbol("x"))
        found = claims.of_fin(problem, renamed(proposals[0], [x, *taken]), x)
    elif isinstance(problem, sp.Basic):
        found = claims.of_equation(problem, proposals[0], conditions)
    else:
        raise HeatlabError(f"problem must be a body, a Fin or a SymPy equation, not {problem!r}.")
    items = tuple(_judge(claim, tolerance) for claim in found)
    return Check(tuple(map(_step, items)), items)


def _body_claims(stack: Stack, proposals: list[sp.Expr], initial: Any) -> Any:
    taken, x = regions.parameters(stack), regions.position(stack)
    t = fresh(["t", "tau"], taken)
    aliases = {sp.Symbol(name): x for name in {"x", "r"} - {s.name for s in taken}}

    def adopted(expr: sp.Expr) -> sp.Expr:
        return renamed(expr, [*aliases, t, *taken]).xreplace(aliases)

    profiles = [adopted(proposal) for proposal in proposals]
    if len(profiles) == 1 < len(stack.layers) and isinstance(profiles[0], sp.Piecewise):
        profiles = [piece.expr for piece in profiles[0].args]
    if initial is not None:
        initial = checks.or_function(checks.temperature, initial, "initial", "K")
        initial = adopted(initial) if isinstance(initial, sp.Expr) else initial
    return claims.of_body(
        stack, profiles, x, t if any(p.has(t) for p in profiles) else None, initial
    )


def _judge(claim: claims.Claim, tolerance: float) -> Item:
    if sp.Tuple(*claim.terms).atoms(AppliedUndef):  # it has no values, so only algebra can tell
        residual = sp.simplify(_residual(claim))
        return Item(claim.name, residual == 0, residual)
    if all(_holds(claim, trial, tolerance) for trial in range(len(_TRIALS))):
        return Item(claim.name, True, sp.S.Zero)
    return Item(claim.name, False, _residual(claim))


def _holds(claim: claims.Claim, trial: int, tolerance: float) -> bool:
    share, size = _TRIALS[trial]
    parts = sp.Tuple(*claim.terms, *(claim.span or ()))
    chance, values = random.Random(trial), {}
    for symbol in sorted(parts.free_symbols, key=str):
        value = sp.Float(
            chance.uniform(0.5, 1.5) * (size if symbol in claim.variables else 1), _DIGITS
        )
        value = sp.Integer(chance.randint(1, 6)) if symbol.is_integer else value
        values[symbol] = -value if symbol.is_negative else value

    def terms_at(place: Any) -> list[sp.Expr]:
        known = dict(values)
        if claim.span:
            known[claim.span[0]] = sp.sympify(place).xreplace(values).evalf(_DIGITS)
        return [sp.sympify(term).xreplace(known).evalf(_DIGITS) for term in claim.terms]

    _, start, end = claim.span or (None, 0, 0)
    inside = terms_at(start + exact(share) * (end - start))
    terms = inside if claim.place is None else terms_at(claim.place)
    if not all(term.is_number and term.is_finite for term in (*terms, *inside)):
        return False
    # A lone term, such as the slope at an insulated face, is measured against itself inside.
    scale = sum(abs(term) for term in (inside if len(terms) == 1 else terms))
    return bool(abs(sum(terms)) <= tolerance * scale + _ROUNDING)


def _residual(claim: claims.Claim) -> sp.Expr:
    residual = sp.Add(*claim.terms)
    if claim.span and claim.place is not None:
        residual = at(residual, claim.span[0], claim.place)
    if residual.is_number:
        return decimals(evaluated(residual))
    return decimals(shortest(residual, sp.expand(residual), sp.factor_terms(sp.expand(residual))))


def _step(item: Item) -> Step:
    if item.ok:
        return Step(f"{item.name.capitalize()}: satisfied.", ())
    leftover = equals(sp.Symbol("residual"), item.residual)
    return Step(f"{item.name.capitalize()}: not satisfied.", (leftover,))
