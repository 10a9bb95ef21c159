"""A plate or a finite cylinder, for the engine to carry through time."""

from __future__ import annotations

from typing import Any

import numpy as np

from heatlab.description.conditions import Insulated
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import depends, value_of
from heatlab.description.units import Array
from heatlab.engine.curves import SHARP, SMOOTH
from heatlab.engine.march import Scheme
from heatlab.engine.properties import Builder
from heatlab.engine.system import Carry
from heatlab.engine.timeline import timelines_of
from heatlab.two_d import lines as mesh_lines
from heatlab.two_d.material import covers
from heatlab.two_d.mesh import PlaneMesh
from heatlab.two_d.problem import Problem

_MOST_CELLS = 3000


class PlaneModel:
    """``start`` is the initial temperature, a number or a Law."""

    def __init__(self, problem: Problem, start: Any) -> None:
        self.problem, self.start = problem, start
        x, y = np.meshgrid(*(np.linspace(*span, 14)[1:-1] for span in problem.spans))
        solid = problem.solid(x, y)
        initial = np.ravel(value_of(start, x=x[solid], y=y[solid])) if solid.any() else [300.0]
        self.reference = float(np.median(initial))
        self._known = [np.min(initial), np.max(initial), *problem.known]
        self.breaks = mesh_lines.breaks_of(problem, self.reference, start)
        lines = [mesh_lines.first_line(marks) for marks in self.breaks]
        self._sketch = sketch = PlaneMesh(problem, lines, 2, self._builder(), start)
        self._alpha = sketch.least_property(sketch.initial(), diffusivity=True)
        self.time_scale = problem.sizes.min() ** 2 / self._alpha
        T, every = self.reference + 7.3, len(sketch.nodes) // 200 + 1
        inside = [law for properties in problem.properties for law in properties]
        self.timelines = []
        for region, properties in zip(problem.material.regions, problem.properties, strict=True):
            x, y = sketch.centre[:, covers(region, *sketch.centre)][:, ::every]
            if x.size:
                self.timelines += timelines_of(properties, self.time_scale, x=x, y=y, T=T)
        self._stirred: list[list[float]] = [list(marks[1:-1]) for marks in self.breaks]
        uneven = any(depends(law, "xy") for law in (start, *inside))
        for side in problem.faces:
            for piece in side.pieces:
                at = piece.places(np.linspace(piece.start, piece.end, 5)[1:-1])
                self.timelines += timelines_of(piece.inputs, self.time_scale, T=T, **at)
                if uneven or not isinstance(piece.condition, Insulated):
                    self._stirred[side.axis].append(piece.level)

    def first_grade(self) -> int:
        """How rough the properties are between the temperatures that the problem names."""
        return self._sketch.builder.grade()

    def scheme(self, grade: int, tolerance: float | None, finer: bool) -> Scheme:
        """High orders unless a property jumps with temperature."""
        if grade == SHARP:
            return Scheme(grade, max(tolerance or 2e-3, 1e-3) / (2 if finer else 1), 1, 1, 0.1, 0.3)
        tolerance = max(tolerance or (1e-4 if grade == SMOOTH else 3e-4), 1e-7)
        degree = (5 if tolerance > 2e-5 else 7) + finer
        return Scheme(grade, tolerance / (3 if finer else 1), degree, 6, 0.3)

    def system(self, scheme: Scheme, resolved: float) -> PlaneMesh:
        """Cells that crowd toward each side and break, where a thin layer can form."""
        depth, lines = (self._alpha * resolved) ** 0.5, []
        for marks, stirred in zip(self.breaks, self._stirred, strict=True):
            line = mesh_lines.graded(
                mesh_lines.first_line(marks), stirred, scheme.degree**0.5 * depth
            )
            if scheme.degree == 1:
                parts = round(0.3 / scheme.tolerance**0.5)
                places = np.arange(parts * (len(line) - 1) + 1) / parts
                line = np.interp(places, np.arange(len(line)), line)
            lines.append(line)
        return _Growing(self, lines, scheme.degree, self._builder(), self.start)

    def _builder(self) -> Builder:
        return Builder(self.reference, self._known)


class _Growing(PlaneMesh):
    """A mesh that can be refined as the solution goes."""

    def __init__(
        self, model: PlaneModel, lines: list[Array], degree: int, builder: Builder, start: Any
    ) -> None:
        if (len(lines[0]) - 1) * (len(lines[1]) - 1) > _MOST_CELLS * (30 if degree == 1 else 1):
            raise HeatlabError(
                "The transient needs too fine a mesh. Give a larger tolerance, ask about a time "
                "longer after the last sudden change, or describe what jumps with regions."
            )
        super().__init__(model.problem, lines, degree, builder, start)
        self._model = model

    def refined(self, state: Array, allowed: float) -> tuple[PlaneMesh, Carry] | None:
        """Rough columns and rows are cut."""
        if (degree := self.element.degree) == 1:
            return None
        excess = [part / (8 * allowed) for part in mesh_lines.roughness(self, state)]
        if max(part.max() for part in excess) <= 1:
            return None
        breaks = self._model.breaks
        lines = [mesh_lines.split(self.lines[i], breaks[i], 2 * excess[i], degree) for i in (0, 1)]
        if sum(map(len, lines)) == sum(map(len, self.lines)):
            return None
        finer = _Growing(self._model, lines, degree, self.builder, self.reference)
        return finer, lambda states: self.carried(states, finer)
