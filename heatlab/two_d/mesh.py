"""A plate or a finite cylinder as spectral elements between lines in x and in y."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from heatlab.anisotropy import ConductivityTensor
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import Law, depends, value_of
from heatlab.description.units import Array
from heatlab.engine.properties import Builder, Substance
from heatlab.engine.system import System
from heatlab.engine.terms import Conduction, Held, Source, links
from heatlab.numerics.lobatto import element
from heatlab.numerics.survey import points_for
from heatlab.two_d.problem import Problem
from heatlab.two_d.sides import Piece, Side


@dataclass
class _Facets:
    """The nodes under one piece of a side, a row for each cell, with their places and areas."""

    side: Side
    piece: Piece
    cells: np.ndarray
    nodes: np.ndarray
    at: dict[str, Array]
    areas: Array


class PlaneMesh(System):
    """Cells share their edges' nodes, except across a contact resistance.

    Heats are for a unit depth, or for one radian.
    """

    def __init__(
        self, problem: Problem, lines: list[Array], degree: int, builder: Builder, start: Any
    ) -> None:
        self.problem, self.lines, self.builder, self._start = problem, lines, builder, start
        self.element = shape = element(degree)
        centres = np.meshgrid(*((line[1:] + line[:-1]) / 2 for line in lines), indexing="ij")
        solid = problem.solid(*centres)
        if not solid.any():
            raise HeatlabError("The cutouts leave nothing of the body.")
        self.cells = np.array(np.nonzero(solid))
        self.number = np.full(np.add(solid.shape, 1), -1)
        """Of the cell in each column and row, or -1. The last of each stands for the outside."""
        self.number[tuple(self.cells)] = np.arange(self.cells.shape[1])
        self.half = np.array([np.diff(lines[i])[self.cells[i]] / 2 for i in (0, 1)])
        self.centre = np.array([centre[solid] for centre in centres])
        joints = self._number_nodes(degree + 1)
        super().__init__(int(self.nodes.max()) + 1, builder.reference)
        self.at = self.points(shape.nodes * (1 - 1e-10), slice(None), inward=True)
        self._initial = value_of(start, **self.at) + 0 * self.at["x"] - self.reference
        self.unsure = 0.0
        """The share of the heat released that the quadrature may have missed."""
        self._parts: list[tuple[np.ndarray, Substance, Any, Conduction]] = []
        self._stores: dict[int, np.ndarray] = {}
        kinds, kind = np.unique(problem.material.owners(*self.centre), axis=0, return_inverse=True)
        for i, owners in enumerate(kinds.tolist()):
            self._add_material(np.flatnonzero(kind.ravel() == i), tuple(owners))
        for axis, before, after, resistance in joints:
            near, far = self._edge(before, axis, 1), self._edge(after, axis, 0)
            conductances = near[2] / resistance[:, None]
            self.conduction.append(links(near[0].ravel(), far[0].ravel(), conductances.ravel()))
        self._facets = [
            facets
            for side in problem.faces
            for piece in side.pieces
            if (facets := self._under(side, piece)).cells.size
        ]
        self._add_conditions()
        self.order = self._dissected()
        self.close()
        if problem.steady and problem.cutouts:
            self._require_levels()

    def points(self, local: Array, cells: Any, inward: bool = False) -> dict[str, Array]:
        """The grid with these places from -1 to 1 in each cell, a row for each.

        ``inward`` keeps it clear of the cell's edges by more than a function's jump may miss them.
        """
        centre, half = self.centre[:, cells, None], self.half[:, cells, None]
        x, y = centre + (half - inward * np.minimum(2e-12 * centre, 1e-3 * half)) * local
        return {"x": x.repeat(local.size, axis=1), "y": np.tile(y, local.size)}

    def _number_nodes(self, n: int) -> list[tuple[int, Any, Any, Array]]:
        """Join the nodes of neighbouring cells, and return the pairs that a resistance parts."""
        own = np.arange(self.cells.shape[1] * n * n).reshape(-1, n, n)
        pairs, joints = [], []
        for axis in (0, 1):
            after = self.number[tuple(self.cells + np.eye(2, dtype=int)[axis, :, None])]
            before, after = np.flatnonzero(after >= 0), after[after >= 0]
            resistance = self.problem.material.contact(
                self.centre[:, before], self.centre[:, after]
            )
            apart = resistance > 0
            ends = own.take(-1, axis + 1)[before[~apart]], own.take(0, axis + 1)[after[~apart]]
            pairs.append(np.reshape(ends, (2, -1)))
            if apart.any():
                joints.append((axis, before[apart], after[apart], resistance[apart]))
        joined = np.hstack(pairs)
        self.nodes = _groups(joined[0], joined[1], own.size).reshape(-1, n * n)
        return joints

    def _dissected(self) -> np.ndarray:
        """Nested dissection: each half of the cells comes before the line between the halves."""
        p = self.element.degree
        local = np.indices((p + 1, p + 1)).reshape(2, 1, -1)
        place = np.empty((2, self.size), int)
        place[:, self.nodes] = self.cells[..., None] * p + local
        rim = np.flatnonzero((place % p == 0).any(axis=0))
        place, key = place[:, rim], np.zeros(self.size, np.int64)
        low, high = 0 * place, 0 * place + np.array(self.number.shape)[:, None] - 1
        found, live, widths = (
            np.zeros(rim.size, np.int64),
            np.ones(rim.size, bool),
            high[:, 0] * 1.0,
        )
        while widths.max() > 1:
            widths[axis := int(widths.argmax())] /= 2
            middle = (low[axis] + high[axis]) // 2
            side = np.sign(place[axis] - middle * p)
            found = 3 * found + live * np.where(side, side > 0, 2)
            live &= side != 0
            low[axis], high[axis] = np.where(side > 0, (middle, high[axis]), (low[axis], middle))
        key[rim] = found
        return key

    def _add_material(self, cells: np.ndarray, owners: tuple[int, ...]) -> None:
        problem, builder, shape = self.problem, self.builder, self.element
        substance, tensor = _substance(problem, owners)
        nodes, (a, b) = self.nodes[cells], self.half[:, cells, None]
        seed = float(np.median(self._initial[cells]))
        gauss = self.points(shape.gauss, cells)
        weights = np.outer(shape.gauss_weights, shape.gauss_weights).ravel()
        weights = weights * problem.weight(gauss["x"])
        factors = [tensor[0, 0] * b / a, tensor[1, 1] * a / b] + [tensor[0, 1]] * 2
        count = 4 if tensor[0, 1] else 2
        trial, test, values, interior = _matrices(shape.degree, count)
        weights = np.hstack([weights * factor for factor in factors[:count]])
        term = Conduction(nodes, trial, test, weights, values=values, interior=interior)
        builder.conduct(self, term, substance, {v: np.tile(gauss[v], count) for v in "xy"}, seed)
        self._parts.append((cells, substance, tensor, term))
        at = {v: self.at[v][cells].ravel() for v in "xy"}
        volumes = (a * b * np.outer(shape.weights, shape.weights).ravel()).ravel()
        volumes = volumes * problem.weight(at["x"])
        if not problem.steady:
            for store in builder.store(self, nodes.ravel(), volumes, substance, at, seed):
                self._stores[id(store)] = cells
        law = substance.generation
        if isinstance(law, Law) and not depends(law, "tT"):
            heat = self._released(law, cells, volumes.reshape(nodes.shape))
            self.sources.append(Source(nodes.ravel(), heat.ravel(), lambda excess, t: 1.0, 0))
            return
        builder.generate(self, nodes.ravel(), volumes, law, at, seed)
        if depends(law, "xy"):
            fine, shares = self._fine(cells, max(300 // int(len(cells) ** 0.5), 8))
            builder.audit(self, law, (at, volumes), (fine, shares))

    def _released(self, law: Law, cells: np.ndarray, volumes: Array) -> Array:
        """Each node's share of a source. Where that is not smooth, a fine grid adds it up."""
        shape = self.element
        values = law(**{v: self.at[v][cells] for v in "xy"})
        between = law(**self.points(shape.gauss, cells))
        miss = np.abs(between - values @ np.kron(*[shape.values_at_gauss.T] * 2)).max(axis=1)
        heat, rough = values * volumes, miss > 1e-3 * np.abs(between).max()
        if rough.any():
            count = 1.5 * points_for(law, self.problem.spans, self.reference) / rough.sum() ** 0.5
            totals = []
            for pairs in (int(np.clip(count, 24, 600) * share) for share in (0.31, 0.5)):
                at, shares = self._fine(cells[rough], pairs)
                basis = shape.values(_pairs(pairs))
                made = (law(**at) * shares).reshape(-1, 2 * pairs, 2 * pairs)
                heat[rough] = (basis.T @ made @ basis).reshape(len(made), -1)
                totals.append(made.sum(axis=(1, 2)))
            self.unsure += np.linalg.norm(totals[1] - totals[0]) / (np.abs(heat).sum() or 1.0)
        return heat

    def _fine(self, cells: np.ndarray, pairs: int) -> tuple[dict[str, Array], Array]:
        """Many points in each cell, and the volume that each stands for."""
        at = self.points(_pairs(pairs), cells)
        return at, self.half[:, cells, None].prod(axis=0) / pairs**2 * self.problem.weight(at["x"])

    def _edge(self, cells: np.ndarray, axis: int, end: int) -> tuple[Any, dict[str, Array], Array]:
        """The nodes on one edge of some cells, with their places and areas."""
        n = self.element.degree + 1
        local = np.arange(n * n).reshape(n, n).take(-end, axis)
        at = {v: self.at[v][cells][:, local] for v in "xy"}
        at["xy"[axis]] = self.lines[axis][self.cells[axis, cells, None] + end].repeat(n, axis=1)
        areas = self.half[1 - axis, cells, None] * self.element.weights
        return self.nodes[cells][:, local], at, areas * self.problem.weight(at["x"])

    def _under(self, side: Side, piece: Piece) -> _Facets:
        axis, along = side.axis, self.centre[1 - side.axis]
        line = np.abs(self.lines[axis] - piece.level).argmin()
        on = (self.cells[axis] + side.end == line) & (piece.start < along) & (along < piece.end)
        if side.cutout is not None:  # where cutouts overlap, the later one has the face
            beyond = self.centre.copy()
            beyond[axis] = piece.level + (2 * side.end - 1) * 1e-10 * self.lines[axis][-1]
            on &= self.problem.cutout_at(*beyond) == side.cutout
        cells = np.flatnonzero(on)
        return _Facets(side, piece, cells, *self._edge(cells, axis, side.end))

    def _add_conditions(self) -> None:
        for f in self._facets:
            if not f.piece.held:
                at, seed = {v: f.at[v].ravel() for v in "xy"}, np.median(self._initial[f.cells])
                flat, terms = f.nodes.ravel(), f.piece.terms
                self.builder.expose(self, flat, f.areas.ravel(), terms, at, seed, f.side.name)
        if not (held := [f for f in self._facets if f.piece.held]):
            return
        nodes, index, counts = np.unique(
            np.concatenate([f.nodes.ravel() for f in held]), return_inverse=True, return_counts=True
        )

        def excess(t: Array) -> Array:
            """Where two held pieces meet, the mean of their temperatures."""
            given = [f.piece.drive(f.at[f.piece.along].ravel(), t) + 0 * t for f in held]
            return np.array([np.bincount(index, row - self.reference) for row in np.hstack(given)])

        varies = any(depends(f.piece.terms[0][1][0], "t") for f in held)
        fixed = None if varies else excess(np.zeros((1, 1))) / counts
        self.held.append(Held(nodes, lambda t: excess(t) / counts if varies else fixed))

    def _require_levels(self) -> None:
        firsts = np.concatenate([t.nodes[:, :1].repeat(t.nodes.shape[1]) for t in self.conduction])
        part = _groups(
            firsts, np.concatenate([t.nodes.ravel() for t in self.conduction]), self.size
        )
        tied = self.free == 0
        for source in self.sources:
            tied[source.nodes] |= source.order == 2 or bool(source.slope(0 * self.free, 0.0).any())
        if np.unique(part[tied]).size <= part.max():
            raise HeatlabError(
                "The cutouts leave a part of the body whose faces all fix the heat flux, so its "
                "temperature level is undetermined. Give it a Temperature, Convection or Radiation."
            )

    def initial(self) -> Array:
        """On a jump a node takes the temperature that conserves energy."""
        state = np.empty(self.size)
        state[self.nodes] = self._initial
        self.cover(state)
        if self.problem.steady or not self._initial.any():
            return state
        return self.conserving(lambda term: self._initial[self._stores[id(term)]].ravel(), state)

    def carried(self, states: Array, other: PlaneMesh) -> Array:
        """The same temperatures on a mesh that has all of this one's lines."""
        parent, n = self._locate(*other.centre), self.element.degree + 1
        x = other.centre[..., None] + other.half[..., None] * other.element.nodes
        u, v = self.element.values((x - self.centre[:, parent, None]) / self.half[:, parent, None])
        local = states[:, self.nodes[parent]].reshape(len(states), -1, n, n)
        moved = np.empty((len(states), other.size))
        moved[:, other.nodes] = (u @ local @ v.swapaxes(1, 2)).reshape(len(states), len(u), -1)
        return moved

    def smoothed(self, state: Array) -> Array:
        """Each cell's temperatures, with the bends that k(T) alone puts in them taken out."""
        local = state[self.nodes]
        for cells, _, _, term in self._parts:
            if term.curve:
                k = term.curve.slope(local[cells]).min(axis=1, keepdims=True)
                local[cells] = term.curve(local[cells]) / k
        return local - local[:, :1]

    def least_property(self, state: Array, diffusivity: bool = False) -> float:
        """The least conductivity, or the least diffusivity, at the centre of any cell."""
        found = []
        for cells, substance, tensor, term in self._parts:
            (x, y), T = self.centre[:, cells], self.reference + state[term.nodes].mean(axis=1)
            k, rho, c = (
                value_of(law, x=x, y=y, t=0.0, T=T)
                for law in (substance.k, substance.rho, substance.c)
            )
            found.append(np.diag(tensor).min() * np.min(k / (rho * c) if diffusivity else k))
        return float(min(found))

    def places(self) -> Array:
        """Within each cell, away from singular points."""
        at = self.points(np.array([-1 + 1e-9, -0.55, 0.1, 1 - 1e-9]), slice(None))
        x, y = at["x"].ravel(), at["y"].ravel()
        return np.array([x, y])[:, ~self.problem.near(self.problem.singular, x, y)]

    def read(self, quantity: str, where: Any, states: Array, t: Array) -> Array:
        """``"T"``, or the flux ``"qx"`` or ``"qy"``, at points; or the ``"heat"`` into a side."""
        if quantity == "heat":
            return np.array([[self._heat_in(where, *pair) for pair in zip(states, t, strict=True)]])
        parts = np.array_split(where, where.shape[1] // 50_000 + 1, axis=1)
        return np.vstack([self.field(quantity, self._locate(*at), at, states, t) for at in parts])

    def field(self, quantity: str, cells: np.ndarray, where: Array, states: Array, t: Any) -> Array:
        """Like :meth:`read`, in given cells. It is NaN in a cutout."""
        shape, n = self.element, self.element.degree + 1
        result = np.full((len(cells), len(states)), np.nan)
        for own, substance, tensor, term in self._parts:
            if not (here := np.flatnonzero(np.isin(cells, own))).size:
                continue
            inside, (x, y) = cells[here], where[:, here]
            u, v = (where[:, here] - self.centre[:, inside]) / self.half[:, inside]
            across, up, rows = shape.values(u), shape.values(v), own.searchsorted(inside)
            for i, state in enumerate(states):
                # The potential is the smoother of the two, so it is what is interpolated.
                field = state[term.nodes] if term.curve is None else term.curve(state[term.nodes])
                local = field[rows].reshape(-1, n, n)
                along = (local @ up[..., None])[..., 0]
                T = (along * across).sum(axis=1)
                if quantity == "T":
                    result[here, i] = T if term.curve is None else term.curve.inverse(T)
                    continue
                rise = (along - T[:, None]) * shape.slopes(u)
                climb = ((across[:, None] @ local)[:, 0] - T[:, None]) * shape.slopes(v)
                gradient = np.array([rise.sum(axis=1), climb.sum(axis=1)]) / self.half[:, inside]
                k = 1.0 if term.curve else substance.k
                k = value_of(k, x=x, y=y, t=t[i], T=self.reference + T)
                result[here, i] = 0.0 - k * (tensor[int(quantity == "qy")] @ gradient)
        return result

    def _locate(self, x: Array, y: Array) -> np.ndarray:
        """The cell of each point, or -1. On a line it is the one before, if that is solid."""
        cells = np.full(x.shape, -1)
        for ways in ((-1, -1), (1, -1), (-1, 1), (1, 1)):
            if not (lost := cells < 0).any():
                break
            index = [
                line[1:-1].searchsorted(s[lost] + way * 1e-13 * line[-1])
                for line, s, way in zip(self.lines, (x, y), ways, strict=True)
            ]
            cells[lost] = self.number[index[0], index[1]]
        return cells

    def _heat_in(self, name: str, state: Array, t: float) -> float:
        """On a held side the heat comes from the reactions, which conserve energy."""
        states, time = state[None], np.array([t])
        total = sum(
            np.sum(s.weights * s.density(states[:, s.nodes], time[:, None]))
            for s in self.sources
            if s.label == name
        )
        held = [f for f in self._facets if f.piece.held]
        if not any(f.side.name == name for f in held):
            return float(total)
        reactions = -self.gain(states, time)[0]
        if t:
            times = t * (1 - 1e-6 * np.arange(3))
            stored = self.stored(self.hold(states.repeat(3, axis=0), times))
            reactions += np.array([-2, 0.5]) @ (stored[1:] - stored[0]) / (1e-6 * t)
        # Held sides that meet share the reaction at their corner, as their gradients suggest.
        own, counts = np.zeros(self.size), np.zeros(self.size)
        for f in held:
            np.add.at(counts, f.nodes, 1)
            np.add.at(own, f.nodes, f.side.name == name)
        for f in held:
            if (shared := (own[f.nodes] > 0) & (own[f.nodes] < counts[f.nodes])).any():
                cells, where = (
                    f.cells[shared.nonzero()[0]],
                    np.array([f.at[v][shared] for v in "xy"]),
                )
                flux = self.field(("qx", "qy")[f.side.axis], cells, where, states, time)[:, 0]
                heat = (1 - 2 * f.side.end) * flux * f.areas[shared]
                np.subtract.at(reactions, f.nodes[shared], heat)
                total += heat.sum() * (f.side.name == name)
        return float(total + reactions @ (own / np.maximum(counts, 1)))


def _substance(problem: Problem, owners: tuple[int, ...]) -> tuple[Substance, Array]:
    """The material whose properties these regions set, and the tensor that multiplies its k."""
    if owners not in problem.substances:
        k, *others = (problem.properties[region][i] for i, region in enumerate(owners))
        tensor = k.matrix if isinstance(k, ConductivityTensor) else np.eye(2)
        k = 1.0 if isinstance(k, ConductivityTensor) else k
        problem.substances[owners] = Substance(k, *others), tensor
    return problem.substances[owners]


def _groups(first: np.ndarray, second: np.ndarray, count: int) -> np.ndarray:
    """A number for each of ``count`` things, which is the same for those that pairs join."""
    joined = coo_matrix((np.ones(first.size), (first, second)), shape=(count, count))
    return connected_components(joined, directed=False)[1].astype(np.intp)


def _pairs(count: int) -> Array:
    """Two Gauss points in each of ``count`` equal parts of [-1, 1]."""
    return ((2 * np.arange(count)[:, None] + 1 + np.array([-1, 1]) / 3**0.5) / count - 1).ravel()


@cache
def _matrices(degree: int, count: int) -> tuple[Array, Array, Array, np.ndarray]:
    """A Conduction's trial, test, values and interior, for k's ``count`` components."""
    shape = element(degree)
    values, slopes = shape.values_at_gauss, shape.slopes_at_gauss
    dx, dy, inner = np.kron(slopes, values), np.kron(values, slopes), np.abs(shape.nodes) < 1
    trial, test = np.vstack([dx, dy, dy, dx][:count]), np.vstack([dx, dy, dx, dy][:count])
    return trial, test, np.vstack([np.kron(values, values)] * count), np.outer(inner, inner).ravel()
