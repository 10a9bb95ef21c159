"""A body's layers in SymPy's terms, and the equations that join them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import sympy as sp

from heatlab.description.errors import HeatlabError
from heatlab.description.laws import depends, generation
from heatlab.description.layers import Contact, Layer
from heatlab.description.stack import Stack
from heatlab.symbolic.faces import Reader, symbols_in
from heatlab.symbolic.printing import equals, times
from heatlab.symbolic.values import constant, exact, formula, fresh


@dataclass(frozen=True)
class Region:
    """One layer and where it lies."""

    layer: Layer
    start: sp.Expr
    end: sp.Expr
    generation: sp.Expr


def parameters(stack: Stack) -> set[sp.Symbol]:
    """The symbols that a body was described with, apart from its position."""
    layers = tuple(replace(layer, generation=0.0) for layer in stack.layers)
    bare = symbols_in([replace(stack, layers=layers)])
    return bare | {s for s in symbols_in([stack]) if s.name not in ("x", "r")}


def position(stack: Stack) -> sp.Symbol:
    """The symbol for x or r: the user's own, if the generation was written in one."""
    taken = parameters(stack)
    own = sorted(symbols_in([stack]) - taken, key=str)
    return own[0] if own else fresh(["r" if stack.n else "x", "s", "xi"], taken)


def regions(stack: Stack, x: sp.Symbol) -> list[Region]:
    """The layers in order, with exact edges."""
    if stack.section is not None:
        raise HeatlabError("The derivation needs a constant area, not a function. Use solve().")
    for layer in stack.layers:
        if depends(generation(layer.generation, steady=True), "T") or layer.melting:
            raise HeatlabError(
                "The derivation needs generation that depends on position only, and no melting. "
                "Use solve()."
            )
    found, start = [], exact(stack.edges[0])
    for layer in stack.layers:
        end = start + exact(layer.thickness)
        found.append(Region(layer, start, end, formula(layer.generation, x, "generation")))
        start = end
    return found


def area(stack: Stack, x: sp.Symbol) -> sp.Expr:
    """The area that heat crosses, with an exact π where the stack has a float."""
    turns = 2 * stack.n * sp.pi if stack.n else 1
    return turns * exact(stack.scale / (2 * stack.n * math.pi or 1), digits=14) * x**stack.n


def capacity(layer: Layer) -> sp.Expr:
    """ρc, for a body that moves or changes in time."""
    if layer.rho is None or layer.c is None:
        raise HeatlabError("Every Layer needs rho and c when the body moves or changes in time.")
    return constant(layer.rho, "rho") * constant(layer.c, "c")


def face_names(stack: Stack) -> tuple[str, str]:
    """What the first and last faces are called."""
    if not stack.n:
        return "left face", "right face"
    return "centre" if stack.solid else "inner face", "outer face"


def joint_equations(
    joint: Contact,
    T: tuple[sp.Expr, sp.Expr],
    flux: tuple[sp.Expr, sp.Expr],
    read: Reader = constant,
) -> tuple[sp.Eq, sp.Eq]:
    """The balance of heat and the step in temperature, given each side's T and flux."""
    heat, resistance = read(joint.heat, "heat"), read(joint.resistance, "resistance")
    return (
        equals(flux[0] + heat, flux[1]),
        equals(T[0], T[1] + times(resistance, flux[0] + heat / 2)),
    )
