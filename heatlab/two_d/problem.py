"""A checked two-dimensional problem, in the one form that both solvers take."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import numpy as np

from heatlab.description.errors import HeatlabError
from heatlab.description.laws import depends, value_of
from heatlab.description.units import Array, to_si
from heatlab.two_d.material import Cutout, Material, covers
from heatlab.two_d.sides import Piece, Side, snapped


@dataclass(frozen=True)
class Junction:
    """A point of the boundary where two pieces meet."""

    point: tuple[float, float]
    sides: tuple[Side, Side]
    pieces: tuple[Piece, Piece]

    @cached_property
    def temperatures(self) -> list[float]:
        """What each piece that is held is held at here."""
        return [
            float(piece.drive(np.array([self.point[1 - side.axis]]))[0])
            for side, piece in zip(self.sides, self.pieces, strict=True)
            if piece.held
        ]

    @property
    def jumps(self) -> bool:
        """Whether the two pieces are held at different temperatures here."""
        T = self.temperatures
        return len(T) == 2 and abs(T[0] - T[1]) > 1e-10 * max(*T, 1.0)


@dataclass(frozen=True)
class Problem:
    """A rectangle in (x, y), or in (r, z) if ``radial``.

    ``sides`` are in the order least x, greatest x, least y, greatest y. ``scale`` turns an
    integral per unit depth or per radian into the whole body's.
    """

    spans: tuple[tuple[float, float], tuple[float, float]]
    radial: bool
    scale: float
    sides: tuple[Side, ...]
    material: Material
    cutouts: tuple[Cutout, ...] = ()
    bared: tuple[Side, ...] = ()
    """The four faces of each cutout."""
    steady: bool = True
    substances: dict[Any, Any] = field(default_factory=dict)
    """Each mixture of the regions' properties that a mesh has met."""

    def read(self, steady: bool) -> "Problem":
        """The problem with its functions understood, for a steady solution or for a transient."""
        sides, bared = (tuple(s.read(steady) for s in group) for group in (self.sides, self.bared))
        return replace(self, sides=sides, bared=bared, steady=steady, substances={})

    @cached_property
    def properties(self) -> list[tuple[Any, ...]]:
        """Each region's k, rho, c and generation."""
        return self.material.properties(self.steady)

    @property
    def coordinates(self) -> tuple[str, ...]:
        """The letters of the two coordinates."""
        return ("r", "z") if self.radial else ("x", "y")

    @property
    def sizes(self) -> Array:
        """The extent along each coordinate, m."""
        return np.ptp(self.spans, axis=1)

    @property
    def faces(self) -> tuple[Side, ...]:
        """The sides, without the axis of a solid cylinder, and the faces of the cutouts."""
        return self.sides[self.radial and self.spans[0][0] == 0 :] + self.bared

    @property
    def names(self) -> list[str]:
        """Of the sides and the cutouts."""
        return list(dict.fromkeys(side.name for side in self.faces))

    def cutout_at(self, x: Any, y: Any) -> np.ndarray:
        """The number of the last cutout that holds each point, or -1."""
        found = np.full(np.broadcast(x, y).shape, -1)
        for i, cutout in enumerate(self.cutouts):
            found[covers(cutout, x, y)] = i
        return found

    def solid(self, x: Any, y: Any) -> np.ndarray:
        """Which points lie in the rectangle, and neither in a cutout nor on its edge."""
        return covers(self.material.regions[0], x, y) & (self.cutout_at(x, y) < 0)

    def touches(self, x: Any, y: Any) -> np.ndarray:
        """Which points lie in the solid or on its surface."""
        dx, dy = (1e-13 * span[1] for span in self.spans)
        return np.any([self.solid(x + i * dx, y + j * dy) for i in (-1, 1) for j in (-1, 1)], 0)

    @cached_property
    def known(self) -> list[float]:
        """The temperatures of the held sides and of the surroundings at first, K."""
        return [
            float(np.mean(value_of(inputs[-1], t=1e-300, **piece.places(np.array(middle)))))
            for side in self.faces
            for piece in side.pieces
            for term, inputs in piece.terms
            if hasattr(term, "T") and (middle := [(piece.start + piece.end) / 2])
        ]

    @property
    def typical_T(self) -> float:
        """Where the search for a steady state starts, K."""
        pieces = [piece for side in self.faces for piece in side.pieces if piece.held]
        if held := [piece.drive(np.array([piece.start + piece.end]) / 2) for piece in pieces]:
            return float(np.mean(held))
        # Just off the fluid's temperature, where a power law has no slope to follow.
        return float(np.mean(self.known or [300.0])) + 1e-3

    def weight(self, x: Any) -> Any:
        """The factor that the first coordinate puts in areas and volumes."""
        return x if self.radial else np.ones_like(x)

    def on_side(self, side: Side, s: Array) -> tuple[Array, Array]:
        """Both coordinates of the points at ``s`` along a side."""
        level = np.full(np.shape(s), side.pieces[0].level)
        return (s, level) if side.axis else (level, s)

    @cached_property
    def junctions(self) -> list[Junction]:
        """The corners of the solid, and every point where a side's condition changes."""
        found, sides = [], self.sides + self.bared
        for a, b in product(*([side for side in sides if side.axis == i] for i in (0, 1))):
            point = a.pieces[0].level, b.pieces[0].level
            x, y = (
                point[i] + (1 - 2 * s.end) * 1e-11 * self.spans[i][1] for i, s in enumerate((a, b))
            )
            first, second = a.piece_at(y), b.piece_at(x)
            if first and second and (not self.cutouts or self.solid(x, y)):
                found.append(Junction(point, (a, b), (first, second)))
        for side in sides:
            for before, after in pairwise(side.pieces):
                x, y = map(float, self.on_side(side, np.array(before.end)))
                if not self.cutouts or self.touches(x, y):
                    found.append(Junction((x, y), (side, side), (before, after)))
        return found

    @cached_property
    def unbounded(self) -> dict[str, Junction]:
        """The sides whose heat rate is infinite, each with the corner that makes it so."""
        corners = (j for j in self.junctions if j.sides[0].name != j.sides[1].name and j.jumps)
        return {side.name: j for j in corners for side in j.sides}

    @cached_property
    def singular(self) -> list[tuple[float, float]]:
        """Where the flux is often infinite: the ends of held pieces, and inner corners."""
        points = [j.point for j in self.junctions if any(piece.held for piece in j.pieces)]
        changed = [r for r in self.material.regions[1:] if r.k is not None or r.contact]
        rectangles: list[Any] = [*changed, *self.cutouts]
        for rectangle in rectangles:
            points += [
                (x, y)
                for x, y in product(rectangle.x, rectangle.y)
                if x not in self.spans[0] and y not in self.spans[1]
            ]
        return points

    @property
    def disc(self) -> float:
        """How far from a singular point finite elements begin to meet their tolerance, m."""
        return 0.01 * self.sizes.min()

    def near(self, points: list[tuple[float, float]], x: Array, y: Array) -> Any:
        """Which of (x, y) lie within :attr:`disc` of one of ``points``."""
        inside = np.zeros(np.broadcast(x, y).shape, dtype=bool)
        for point in points:
            inside |= np.hypot(x - point[0], y - point[1]) < self.disc
        return inside

    def breaks(self, axis: int) -> Array:
        """Every value of one coordinate at which a condition or the material changes."""
        marks = list(self.spans[axis])
        marks += [snapped(junction.point[axis], marks) for junction in self.junctions]
        rectangles: list[Any] = [*self.material.regions, *self.cutouts]
        for rectangle in rectangles:
            marks += [snapped(x, marks) for x in (rectangle.x, rectangle.y)[axis]]
        return np.unique([snapped(x, marks) for x in marks])

    def require_temperature_level(self) -> None:
        """Refuse a problem in which no side responds to the temperature."""
        if any(depends(properties[-1], "T") for properties in self.properties):
            return
        for piece in (piece for side in self.faces for piece in side.pieces):
            for term, inputs in piece.terms:
                if (
                    piece.held
                    or (hasattr(term, "T") and inputs[0])
                    or depends((*inputs, 0)[0], "T")
                ):
                    return
        raise HeatlabError(
            "Every side fixes the heat flux, so the temperature level is undetermined. "
            "Give one side a Temperature, Convection or Radiation condition."
        )

    def points(self, x: Any, y: Any) -> tuple[Array, Array, tuple[int, ...]]:
        """The user's positions as two rows, and the shape that they broadcast to."""
        checked = []
        for name, value, (low, high) in zip(self.coordinates, (x, y), self.spans, strict=True):
            value, slack = np.asarray(to_si(value, name, "m")), 1e-12 * high
            outside = ~((low - slack <= value) & (value <= high + slack))
            if outside.any():
                raise HeatlabError(
                    f"{name} = {value[outside][0]:g} m is outside the body, where {name} "
                    f"runs from {low:g} to {high:g} m."
                )
            value = np.where(value < low + slack, low, value)
            checked.append(np.where(value > high - slack, high, value))
        try:
            x, y = np.broadcast_arrays(*checked)
        except ValueError:
            first, second = self.coordinates
            raise HeatlabError(
                f"{first} and {second} have shapes {checked[0].shape} and {checked[1].shape}, "
                f"which do not broadcast. For a grid, pass {first}[:, None]."
            ) from None
        if self.cutouts and not x.ndim and not self.touches(x, y):
            raise HeatlabError(f"({x:g}, {y:g}) m is in a cutout, where there is no solid.")
        return x.ravel(), y.ravel(), x.shape

    def finite_side(self, side: Any) -> str:
        """The name of the user's side or Cutout, if the heat rate through it is finite."""
        for i, cutout in enumerate(self.cutouts if isinstance(side, Cutout) else ()):
            if cutout.condition == side.condition and np.allclose(
                [cutout.x, cutout.y], [side.x, side.y], rtol=1e-11, atol=1e-11 * self.sizes.max()
            ):
                return self.finite_side(f"cutout {i + 1}")
        if not (isinstance(side, str) and side in self.names):
            names = ", ".join(f'"{name}"' for name in self.names)
            raise HeatlabError(f"side must be one of {names}, not {side!r}.")
        if corner := self.unbounded.get(side):
            first, second = (s.name for s in corner.sides)
            raise HeatlabError(
                f"The heat rate through the {side} side is infinite, because the {first} and "
                f"{second} sides are held at different temperatures where they meet. Give one of "
                "them a Convection condition, or insulate a short stretch between them."
            )
        return side

    def inward(self, name: str) -> int:
        """1 if heat that enters through this side runs toward growing x or y, and otherwise -1."""
        for side in self.sides:
            if side.name == name:
                return 1 - 2 * side.end
        raise HeatlabError("A cutout's faces look in several directions. Ask for heat_in.")
