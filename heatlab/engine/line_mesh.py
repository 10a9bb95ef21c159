"""A line as spectral elements: where their edges go, their terms, and reading a state."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from math import ceil, log, log10
from typing import Any

import numpy as np

from heatlab.description.conditions import Insulated, Temperature
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import depends, value_of
from heatlab.description.units import Array
from heatlab.engine.curves import BUSY, SHARP, SMOOTH, Latent
from heatlab.engine.line import Line
from heatlab.engine.march import Scheme
from heatlab.engine.properties import Builder
from heatlab.engine.system import Carry, System
from heatlab.engine.terms import Conduction, Source, links
from heatlab.numerics.lobatto import element

_GROWTH = 2.5
_MOST_ELEMENTS = 400


class LineModel:
    """A line, for the engine to carry through time."""

    def __init__(self, line: Line) -> None:
        self.line, self.reference, self.timelines = line, line.reference, line.timelines
        self.time_scale = line.diffusion_time
        self._melts = any(substance.melting for substance in line.substances)
        self._spare: Builder | None = None

    def first_grade(self) -> int:
        """How rough the properties are between the temperatures that the problem names."""
        self._spare = builder = Builder(self.reference, self.line.known)
        for substance in self.line.substances:
            cell = next(cell for cell in self.line.cells if cell.substance is substance)
            x = np.array([(cell.start + cell.end) / 2])
            seed = cell.profile(cell.initial, x).item() - self.reference
            builder.potential(substance, seed)
            builder.store(System(1, 0), np.zeros(1, int), x, substance, {"x": x}, seed)
        return builder.grade()

    def scheme(self, grade: int, tolerance: float | None, finer: bool) -> Scheme:
        """High orders where all is smooth, and linear elements where a front passes."""
        if grade == SHARP:
            least, usual = (2e-3, 8e-3) if self._melts else (2e-5, 2e-4)
            tolerance = max(tolerance or usual, least) / ((2 if self._melts else 4) if finer else 1)
            return Scheme(grade, tolerance, 1, 1, 1 / 20, 4 * tolerance if self._melts else 0.3)
        if grade != SMOOTH:
            usual = 1e-4 if grade == BUSY else 1e-6
            tolerance = max(tolerance or usual, 1e-7) / (10 if finer else 1)
            return Scheme(grade, tolerance, 8 + 2 * finer, 12 if grade == BUSY else 8, 1 / 10)
        tolerance = max(tolerance or 1e-8, 1e-9) / (20 if finer else 1)
        digits = max(ceil(-log10(tolerance) - 0.01), 4)
        lead = min(10 ** (1.8 - digits / 2.4), 1)
        degree, stages = 2 * digits + 2 * (digits < 5), 8 if digits < 7 else 12
        # At a high degree the flux loses most to the slope, so the elements are held tighter.
        return Scheme(grade, tolerance, degree, stages, lead, spatial=1 if digits < 7 else 0.25)

    def system(self, scheme: Scheme, resolved: float) -> LineMesh:
        """Elements that crowd toward each face, joint and corner, where a thin layer can form."""
        builder, self._spare = self._spare or Builder(self.reference, self.line.known), None
        line, edges = self.line, [self.line.edges]
        for i, cell in enumerate(line.cells):
            width, depth = cell.end - cell.start, (cell.alpha * resolved) ** 0.5
            if line.stack.speed:
                depth = min(depth, cell.alpha / abs(line.stack.speed))
            depth = max(depth, 1e-12 * cell.end)
            active = [
                line.cells[i - 1].abrupt if i else self._stirs(line.first, i),
                cell.abrupt if i + 1 < len(line.cells) else self._stirs(line.last, i),
            ]
            reach = width / 2 if all(active) else width
            if scheme.stages > 1:
                count = max(ceil(log(reach / (scheme.degree / 3 * depth), _GROWTH)), 0)
                steps = reach / _GROWTH ** np.arange(count + 1)
            else:
                share = scheme.tolerance * 1.5 if self._melts else scheme.tolerance**0.5 * 2
                whole = line.stack.edges[line.substances.index(cell.substance) :][:2]
                steps = _stretched(
                    reach, depth if any(active) else 1e9 * width, share, np.ptp(whole) / 4
                )
            edges += [cell.start + steps[steps < width]] if active[0] or not active[1] else []
            edges += [cell.end - steps[steps < reach]] if active[1] else []
        return LineMesh(line, np.unique(np.concatenate(edges)), scheme.degree, builder)

    def _stirs(self, terms: list[Any], i: int) -> bool:
        """Whether a thin layer can form at a face."""
        cell = self.line.cells[i]
        uneven = not isinstance(cell.initial, float) or self.line.stack.speed
        return bool(uneven) or not all(isinstance(term, Insulated) for term, _ in terms)


def _stretched(reach: float, depth: float, share: float, widest: float) -> Array:
    """Distances up to ``reach``, each gap a ``share`` of the distance plus ``depth``, or less."""
    far = np.linspace(0, 1, 400) ** 4 * reach
    counts = (np.log1p(far / depth) + far / widest / 2) / share
    return np.interp(np.linspace(0, counts[-1], ceil(counts[-1]) + 2), counts, far)[1:]


class LineMesh(System):
    """Elements share their end nodes, except across a contact resistance."""

    def __init__(self, line: Line, edges: Array, degree: int, builder: Builder) -> None:
        self.line, self.edges, self.builder = line, edges, builder
        self.element = shape = element(degree)
        self.half = half = np.diff(edges)[:, None] / 2
        self.owner = np.searchsorted(line.edges[1:-1], edges[:-1], "right")
        lasts = np.flatnonzero(np.diff(self.owner))
        joints = [(i, line.cells[self.owner[i]].joint) for i in lasts.tolist()]
        gaps = np.zeros(len(half), int)
        gaps[[i + 1 for i, joint in joints if joint.resistance]] = 1
        self.nodes = (degree * np.arange(len(half)) + np.cumsum(gaps))[:, None] + np.arange(
            degree + 1
        )
        super().__init__(int(self.nodes[-1, -1]) + 1, line.reference)
        self.x = edges[:-1, None] + half * (shape.nodes + 1)
        self._start = np.empty_like(self.x)
        for i, cell in enumerate(line.cells):
            here = self.owner == i
            self._start[here] = cell.profile(cell.initial, self.x[here]) - line.reference
        self._layers: list[tuple[slice, Any, Conduction]] = []
        self._rows: dict[int, slice] = {}
        bounds = edges.searchsorted(np.array(line.stack.edges, dtype=float)).tolist()
        for substance, (first, last) in zip(line.substances, pairwise(bounds), strict=True):
            self._add_layer(slice(first, last), substance)
        for i, joint in joints:
            area, pair = (
                self._area(edges[i + 1 : i + 2]),
                self.nodes[i : i + 2].ravel()[degree : degree + 2],
            )
            if joint.heat:
                heat = area.repeat(2) * joint.heat / 2
                self.sources.append(Source(pair, heat, lambda excess, t: 1.0, 0))
            if joint.resistance:
                self.conduction.append(links(pair[:1], pair[1:], area / joint.resistance))
        for terms, end in ((line.first, 0), (line.last, -1)):
            node, at = self.nodes[[end], [end]], {"x": edges[[end]]}
            if isinstance(terms[0][0], Temperature):
                builder.hold(self, node, terms[0][1][0], at)
            else:
                builder.expose(self, node, self._area(at["x"]), terms, at, self._start[end, end])
        self.close()

    def _area(self, x: Array) -> Array:
        return self.line.stack.area(x) + 0 * x

    def _add_layer(self, rows: slice, substance: Any) -> None:
        line, builder, shape = self.line, self.builder, self.element
        nodes, half, flat = self.nodes[rows], self.half[rows], self.nodes[rows].ravel()
        gauss = self.edges[rows, None] + half * (shape.gauss + 1)
        # Each element's ends are moved in, so that a function that jumps there is on its side.
        x = self.x[rows] - shape.nodes * np.minimum(2e-13 * self.edges[rows.stop], 1e-3 * half)
        at, seed = {"x": x.ravel()}, self._start[rows].item(self._start[rows].size // 2)
        sections = shape.gauss_weights * self._area(gauss)
        term = Conduction(nodes, shape.slopes_at_gauss, shape.slopes_at_gauss, sections / half)
        term.values = shape.values_at_gauss
        builder.conduct(self, term, substance, {"x": gauss}, seed)
        self._layers.append((rows, substance, term))
        shares = (
            sections @ shape.values_at_gauss if shape.degree == 1 else shape.weights * self._area(x)
        )
        volumes = (half * shares).ravel()
        if line.stack.speed or not line.steady:
            for store in builder.store(self, flat, volumes, substance, at, seed):
                self._rows[id(store)] = rows
                if line.stack.speed:
                    carried = line.stack.speed * store.weights.reshape(x.shape) / half
                    own = np.eye(shape.degree + 1)
                    self.conduction.append(
                        Conduction(nodes, shape.slopes_at_nodes, own, carried, store.curve)
                    )
        builder.generate(self, flat, volumes, substance.generation, at, seed)
        if depends(substance.generation, "x") and depends(substance.generation, "t"):
            count = 10_000 // len(half) + 20
            fine = self.edges[rows, None] + half * (2 * np.arange(count) + 1) / count
            shares = 2 * half / count * self._area(fine)
            builder.audit(self, substance.generation, (at, volumes), ({"x": fine}, shares))
        if line.surface:
            wetted = (half * shape.weights * line.stack.perimeter(x)).ravel()
            builder.expose(self, flat, wetted, line.surface, at, seed)

    def initial(self) -> Array:
        """On a jump a node takes the temperature that conserves energy."""
        state = np.empty(self.size)
        state[self.nodes] = self._start
        self.cover(state)
        if self.line.steady or not self._start.any():
            return state
        return self.conserving(lambda term: self._start[self._rows[id(term)]].ravel(), state)

    def roughness(self, state: Array) -> Array:
        """Each element's two highest Chebyshev terms, K: an estimate of its error."""
        found = []
        for _, _, term in self._layers:
            local = state[term.nodes]
            k = 1.0 if term.curve is None else term.curve.slope(local).min(axis=1)
            local = local if term.curve is None else term.curve(local)
            tails = np.abs((local - local[:, :1]).dot(self.element.to_series[-2:].T))
            found.append(tails.max(axis=1) / k)
        found[0][0] *= 1 + 2 * self.line.stack.n * self.line.stack.solid  # errors meet at a centre
        return np.concatenate(found)

    def refined(self, state: Array, allowed: Any) -> tuple[LineMesh, Carry] | None:
        """Rough elements are halved. ``allowed`` may be given for each."""
        if self.element.degree == 1 or ((roughness := self.roughness(state)) <= allowed).all():
            return None
        rough, half = roughness > allowed / 2, self.half[:, 0]
        too_many = len(half) > _MOST_ELEMENTS + 40 * len(self.line.cells)
        if too_many or (half < 1e-13 * self.edges[1:])[rough].any():
            raise HeatlabError(
                f"The numerical solution did not converge near x = "
                f"{self.edges[roughness.argmax()]:g} m: its profile is too steep or too rough to "
                f"resolve. Check that k stays well above zero and that the inputs are sound."
            )
        edges = np.union1d(self.edges, (self.edges[:-1] + half)[rough])
        finer = LineMesh(self.line, edges, self.element.degree, self.builder)
        parent = np.searchsorted(self.edges[1:-1], edges[:-1], "right")
        basis = self.element.values((finer.x - self.edges[parent, None]) / self.half[parent] - 1)

        def carry(states: Array) -> Array:
            moved = np.empty((len(states), finer.size))
            moved[:, finer.nodes] = np.einsum("eij,sej->sei", basis, states[:, self.nodes[parent]])
            return moved

        return finer, carry

    def places(self) -> Array:
        """Within each element, next to the nodes."""
        shares = np.append(self.element.gauss, [-1 + 1e-9, 1 - 1e-9]) + 1
        return (self.edges[:-1, None] + self.half * shares).ravel()

    def read(self, quantity: str, where: Any, states: Array, t: Array) -> Array:
        """``"T"`` or ``"flux"`` at positions, or the ``"front"`` of melting."""
        if quantity == "front":
            return np.array([[self._front(state) for state in states]])
        x, shape = where, self.element
        index = np.searchsorted(self.edges[1:-1] * (1 + 1e-14), x)
        local = np.minimum(np.maximum((x - self.edges[index]) / self.half[index, 0] - 1, -1), 1)
        result = np.empty((x.size, len(states)))
        for rows, substance, term in self._layers:
            if not (here := (index >= rows.start) & (index < rows.stop)).any():
                continue
            # The potential is the smoother of the two, so it is what is interpolated.
            field = states[:, term.nodes]
            field = field if term.curve is None else term.curve(field)
            own = index[here] - rows.start
            T = _sum(shape.values(local[here]), field, own)
            if quantity == "T":
                result[here] = T if term.curve is None else term.curve.inverse(T)
                continue
            slopes = (field - field[..., :1]) @ shape.slopes_at_nodes.T / self.half[rows]
            if shape.degree == 1:  # the mean of two constant slopes is right to second order
                slopes[:, 1:, 0] = slopes[:, :-1, 1] = (slopes[:, 1:, 0] + slopes[:, :-1, 1]) / 2
            result[here] = -_sum(shape.values(local[here]), slopes, own)
            if term.curve is None:
                result[here] *= value_of(substance.k, x=x[here, None], t=t, T=self.reference + T)
        return result

    @cached_property
    def _melting(self) -> list[tuple[slice, Latent]]:
        return [(self._rows[id(s)], s.curve) for s in self.storage if isinstance(s.curve, Latent)]

    def _front(self, state: Array) -> float:
        """The first place where solid meets liquid, set so that the amount of each is right."""
        for rows, latent in self._melting:
            liquid = latent(state[self.nodes[rows]]).ravel()
            widths = (self.half[rows] * self.element.weights).ravel()
            other = np.flatnonzero((liquid >= 0.5) != (liquid[0] >= 0.5))
            if other.size:
                first = liquid if liquid[0] >= 0.5 else 1 - liquid
                pure = np.flatnonzero(first[other[0] :] < 1e-6)
                end = other[0] + pure[0] if pure.size else None
                return float(self.edges[rows.start] + first[:end] @ widths[:end])
        return np.nan


def _sum(basis: Array, field: Array, elements: np.ndarray) -> Array:
    """Each row of ``basis`` applied to its element's values, for each state."""
    if len(field) * len(basis) < 20_000 or field.shape[1] > 100:
        return np.einsum("rj,srj->rs", basis, field[:, elements])
    result = np.empty((len(basis), len(field)))
    for i in np.unique(elements):
        result[elements == i] = basis[elements == i] @ field[:, i].T
    return result
