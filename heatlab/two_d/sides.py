"""The sides of a two-dimensional body, each a run of pieces with one smooth condition."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from heatlab.description import checks
from heatlab.description.conditions import (
    Condition,
    Convection,
    Flux,
    Insulated,
    Temperature,
    formula_of,
    inputs_of,
)
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import Law, depends, value_of
from heatlab.description.units import Array, is_symbolic
from heatlab.numerics import survey
from heatlab.two_d.fitting import fit_piecewise


class Piecewise:
    """A side whose condition changes along it.

    Parameters
    ----------
    parts : conditions, and between each two the position (m) where one gives way to the next.
        Positions are the body's own coordinate along that side, in rising order.

    Examples
    --------
    >>> Piecewise(Insulated(), 0.2, Flux(1e4), 0.4, Insulated()).positions
    (0.2, 0.4)
    """

    def __init__(self, *parts: Any) -> None:
        self.conditions: tuple[Condition, ...] = parts[::2]
        if (
            len(parts) % 2 == 0
            or not all(isinstance(part, Condition) for part in self.conditions)
            or any(isinstance(part, Condition) for part in parts[1::2])
        ):
            raise HeatlabError(
                "Piecewise takes conditions with a position between each two, as in "
                "Piecewise(Insulated(), 0.2, Flux(1e4), 0.4, Insulated())."
            )
        self.positions = tuple(checks.finite(x, "Piecewise's position", "m") for x in parts[1::2])
        if any(b <= a for a, b in pairwise(self.positions)):
            raise HeatlabError(f"Piecewise's positions must rise, but they are {self.positions}.")

    def __repr__(self) -> str:
        rest = (f", {x:g}, {c!r}" for x, c in zip(self.positions, self.conditions[1:], strict=True))
        return f"Piecewise({self.conditions[0]!r}{''.join(rest)})"


@dataclass(frozen=True)
class Piece:
    """A stretch of a side under one condition. ``fit`` is :meth:`drive` as a polynomial."""

    along: str
    """The variable that runs along it, "x" or "y"."""
    level: float
    """The other one's value."""
    start: float
    end: float
    condition: Condition
    terms: Any = ()
    """Each single condition with its inputs, once it is known how to read their functions."""
    fit: Chebyshev | None = None

    @property
    def held(self) -> bool:
        """Whether the temperature is given."""
        return isinstance(self.condition, Temperature)

    @property
    def inputs(self) -> list[Any]:
        """Those of all its terms."""
        return [value for _, inputs in self.terms for value in inputs]

    @property
    def linear(self) -> bool:
        """Whether the condition is linear in the temperature, with one h all along."""
        kinds = Temperature | Flux | Insulated | Convection
        return not any(depends(value, "tT") for value in self.inputs) and all(
            isinstance(term, kinds) and not callable(getattr(term, "h", 0))
            for term, _ in self.terms
        )

    @property
    def h(self) -> float:
        """The sum of the convection coefficients; infinite if the temperature is given."""
        terms = self.condition.terms
        return np.inf if self.held else sum(t.h for t in terms if isinstance(t, Convection))

    def places(self, s: Array) -> dict[str, Array]:
        """Both coordinates of the points at ``s``, kept on this piece's side of a jump."""
        s = np.clip(s, self.start + 3e-14 * self.end, self.end - 3e-14 * self.end)
        return {"x": self.level + 0 * s, "y": self.level + 0 * s} | {self.along: s}

    def drive(self, s: Array, t: Any = 1e-300) -> Array:
        """The given temperature at ``s``, or else the inflow if the side were at 0 K."""
        zero, at = np.zeros(np.shape(s)), self.places(s)
        for term, inputs in self.terms:
            values = [value_of(value, t=t, **at) for value in inputs]
            zero = zero + (values[0] if self.held else formula_of(term)(0.0, *values))
        return zero


@dataclass(frozen=True, eq=False)
class Side:
    """A face across coordinate number ``axis``, before the solid (``end`` 0) or after it (1)."""

    name: str
    axis: int
    end: int
    given: Piecewise
    pieces: tuple[Piece, ...]
    cutout: int | None = None
    """The number of the cutout that lays it bare."""

    def read(self, steady: bool) -> Side:
        """The side with its functions understood, and cut wherever they break."""
        pieces: list[Piece] = []
        for piece in self.pieces:
            along = piece.along if self.cutout is None else ""
            terms = [(term, inputs_of(term, along, 2, steady)) for term in piece.condition.terms]
            piece = replace(piece, terms=terms)
            for law in piece.inputs:
                if isinstance(law, Law):
                    law.name += f" on the {self.name} side" if along else f" in {self.name}"
            pieces += [part for whole in _cut(piece) for part in _fitted(whole)]
        return replace(self, pieces=tuple(pieces))

    def piece_at(self, s: float) -> Piece | None:
        """The piece that holds the point at ``s``, if the side reaches there."""
        return next((piece for piece in self.pieces if piece.start <= s <= piece.end), None)

    @classmethod
    def of(
        cls, name: str, axis: int, end: int, given: Any, span: tuple[float, float], level: float
    ) -> Side:
        """Check the user's condition, and cut it wherever it changes."""
        if isinstance(given, Condition):
            given = Piecewise(given)
        if not isinstance(given, Piecewise):
            raise HeatlabError(
                f"{name} must be a condition such as Temperature(300) or Insulated(), "
                f"or a Piecewise, not {given!r}."
            )
        slack = 1e-12 * span[1]
        for x in given.positions:
            if not span[0] - slack <= x <= span[1] + slack:
                raise HeatlabError(
                    f"The condition on the {name} side changes at {x:g} m, but that side "
                    f"runs from {span[0]:g} to {span[1]:g} m."
                )
        edges = [span[0], *(snapped(x, span) for x in given.positions), span[1]]
        pieces: list[Piece] = []
        for (a, b), condition in zip(pairwise(edges), given.conditions, strict=True):
            if any(is_symbolic(v) for term in condition.terms for v in vars(term).values()):
                raise HeatlabError(f"The condition on the {name} side needs numbers, not symbols.")
            if b > a:
                pieces.append(Piece("yx"[axis], level, a, b, condition))
        return cls(name, axis, end, given, tuple(pieces))


def snapped(x: float, marks: Any) -> float:
    """``x``, or the one of ``marks`` that it differs from only by rounding."""
    return next((mark for mark in marks if abs(x - mark) <= 1e-12 * max(marks)), x)


def _cut(piece: Piece) -> list[Piece]:
    """The piece, cut about each feature that a coarser look along it could miss."""
    marks, span = [], (piece.start, piece.end)
    fixed = {"x" if piece.along == "y" else "y": piece.level}
    for law in piece.inputs:
        try:
            if not depends(law, piece.along):
                continue
            found = survey.shapes(law, *span, piece.along, T=300.0, **fixed)
        except HeatlabError:
            continue  # too rough for polynomials, or else refused when it is used
        for panels in found:
            narrow = np.diff(panels.edges).min() < (span[1] - span[0]) / 100
            if 1 < len(panels.series) <= 200 and (narrow or not piece.linear):
                marks += panels.edges[1:-1].tolist()
    edges = [span[0]]
    for mark in sorted(marks):
        if min(mark - edges[-1], span[1] - mark) > 1e-7 * (span[1] - span[0]):
            edges.append(mark)
    return [replace(piece, start=a, end=b) for a, b in pairwise([*edges, span[1]])]


def _fitted(piece: Piece) -> list[Piece]:
    if not piece.linear:
        return [piece]
    if not any(isinstance(value, Law) for value in piece.inputs):
        level = piece.drive(np.array([piece.start]))
        return [replace(piece, fit=Chebyshev(level, domain=(piece.start, piece.end)))]
    fits = fit_piecewise(piece.drive, piece.start, piece.end)
    if fits is None:
        return [piece]
    return [replace(piece, start=fit.domain[0], end=fit.domain[1], fit=fit) for fit in fits]
