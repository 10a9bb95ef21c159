"""A body and its initial temperature, with what the exact roads need to know of them."""

from functools import cached_property
from typing import Any

import numpy as np

from heatlab.description import arguments
from heatlab.description.conditions import side_film
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import depends, value_of
from heatlab.description.stack import Stack
from heatlab.description.units import Array, is_symbolic
from heatlab.engine.line import Cell, Line
from heatlab.numerics.breakpoints import Panels
from heatlab.transient.faces import Face


class Problem(Line):
    """What every road to a transient solution starts from."""

    shown = 1.0
    """The share of the thickness that is worth drawing."""

    def __init__(self, stack: Stack, initial: Any) -> None:
        _check(stack)
        super().__init__(stack, initial)
        self.resistance = sum((c.end - c.start) / c.k + c.joint.resistance for c in self.cells)
        self.peclet = abs(stack.speed) * sum((c.end - c.start) / c.alpha for c in self.cells)
        """The Péclet number on the whole thickness."""
        self.capacity = sum(cell.capacity * self.volume(cell) for cell in self.cells)
        """Of the whole body, J/K."""
        names = ("inner", "outer") if stack.n else ("left", "right")
        self.faces = (
            Face(stack.first, names[0], self.timelines),
            Face(stack.last, names[1], self.timelines),
        )
        self.melts = any(substance.melting for substance in self.substances)
        varies = self.melts or any(
            law is not substance.generation or depends(law, "tT")
            for substance in self.substances
            for law in substance.laws
        )
        shaped = stack.section is not None or stack.surface is not None
        self.linear = all(face.linear for face in self.faces) and not (varies or shaped)
        """Whether the exact roads can describe it."""

    def volume(self, cell: Cell) -> float:
        """m³."""
        if self.stack.section is not None:
            nodes, weights = np.polynomial.legendre.leggauss(10)
            half = (cell.end - cell.start) / 2
            return float(half * weights @ self.stack.area(cell.start + half * (nodes + 1)))
        power = self.stack.n + 1
        return self.stack.scale * (cell.end**power - cell.start**power) / power

    @cached_property
    def mean_initial(self) -> float:
        """The initial temperature, weighted by heat capacity, K."""
        nodes, weights = np.polynomial.legendre.leggauss(10)
        energy = 0.0
        for cell in self.cells:
            half = (cell.end - cell.start) / 2
            x = cell.start + half * (nodes + 1)
            excess = cell.profile(cell.initial, x) - self.reference
            energy += cell.capacity * half * weights @ (self.stack.area(x) * excess)
        return self.reference + float(energy) / self.capacity

    @cached_property
    def slowest(self) -> float:
        """A bound on the time constant of a linear body at rest, s; infinite if nothing leaks."""
        narrowest = self.edges.item(1 if self.stack.solid else 0)
        inside = self.resistance / self.stack.area(narrowest)
        leak = 0.0
        for face, x in zip(self.faces, (self.stack.edges[0], self.stack.edges[-1]), strict=True):
            if (h := face.film(self.reference)) > 0:
                leak = max(leak, 1 / (1 / (h * self.stack.area(x)) + inside))
        return self.capacity / leak if leak else np.inf

    def positions(self, x: Any, side: str = "before") -> Array:
        """The user's positions, checked, and on the wanted ``side`` of each joint."""
        edges = self.edges
        x = arguments.within(x, edges.item(0), edges.item(-1))
        if arguments.one_of(side, "side", ("before", "after")) == "after":
            for joint in edges[1:-1]:
                x = np.where(np.abs(x - joint) <= 1e-14 * joint, joint * (1 + 2e-14), x)
        return x

    def side_film(self) -> float:
        """Roughly what a fin's sides lose for each kelvin, W/K."""
        if self.stack.surface is None:
            return 0.0
        h = side_film(self.stack.surface, max(self.known), self.edges.item(-1))
        return max(float(h * self.stack.perimeter(self.edges).mean() * np.ptp(self.edges)), 0.0)

    def locate(self, x: Array) -> np.ndarray:
        """The cell of each position; on an edge, the one before it."""
        return np.searchsorted(self.edges[1:-1] * (1 + 1e-14), x)

    def at_start(self, quantity: str, x: Array) -> Array:
        """``"T"`` or ``"flux"`` at time 0."""
        T = value_of(self.start, x=x) + 0 * x
        if quantity == "T":
            return T
        flux, index = np.zeros(x.shape), self.locate(x)
        for i, cell in enumerate(self.cells):
            if isinstance(cell.initial, Panels) and (here := index == i).any():
                k = value_of(cell.substance.k, x=x[here], t=0.0, T=T[here])
                flux[here] = -k * cell.profile(cell.initial.slope(), x[here])
        return flux


def _check(stack: Stack) -> None:
    numbers = [stack.scale, stack.speed, *stack.edges]
    for part in (*stack.layers, *stack.joints):
        numbers += vars(part).values()
    for condition in (stack.first, stack.last, stack.surface):
        numbers += [
            v for term in (condition.terms if condition else ()) for v in vars(term).values()
        ]
    if any(map(is_symbolic, numbers)):
        raise HeatlabError("A transient needs numbers, but this body is described with symbols.")
    for place, layer in enumerate(stack.layers, start=1):
        if missing := [name for name in ("rho", "c") if getattr(layer, name) is None]:
            raise HeatlabError(
                f"Layer {place} has no {' and no '.join(missing)}. A transient needs each "
                f"layer's density rho and specific heat c."
            )
