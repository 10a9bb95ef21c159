"""The exact road for linear bodies: solve in the Laplace domain, then invert.

Early times cost no more than late ones. A face that varies in time enters by Duhamel's integral.
"""

from math import ceil, log10

import numpy as np

from heatlab.description.units import Array
from heatlab.engine.timeline import Timeline
from heatlab.numerics.extremes import least
from heatlab.numerics.hyperbola import Complex, Memory, contour, decay
from heatlab.transient.faces import Face
from heatlab.transient.particular import is_uniform
from heatlab.transient.problem import Problem
from heatlab.transient.transformed import Transformed

# One contour serves this many decades, so that a late, large answer cannot swamp an early one.
_DECADES = 2
_FASTEST = 16
"""The largest Péclet number. Above it the transform acts as a delay, which cannot be inverted."""

_Inverse = tuple[Complex, Transformed]


class Transform:
    """The temperature, flux and stored energy of a linear problem."""

    method = "transform"
    error = 0.0

    @staticmethod
    def obstacle(problem: Problem) -> str | None:
        """Why this road cannot be taken, if it cannot."""
        if not problem.linear:
            return "it needs constant properties and area, linear faces and steady generation"
        for line in problem.timelines:
            first, soon = np.abs(line(problem.diffusion_time * np.array([1e-24, 1e-12]))).tolist()
            if first > 10 * soon > 0:
                return f"{line.law.name} is infinite at t = 0"
        if problem.peclet > _FASTEST:
            return f"the Péclet number is above {_FASTEST}"
        if problem.stack.n and not all(map(is_uniform, problem.cells)):
            return "the initial temperature or the generation varies smoothly with the radius"
        return None

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        first, last = problem.faces
        self.steps = (first.constant(problem.reference), last.constant(problem.reference))
        self._faces: tuple[Face, ...] = problem.faces
        self.at_rest = not any(self.steps) and all(
            is_uniform(c) and c.initial == problem.reference and not (c.generation or c.joint.heat)
            for c in problem.cells
        )
        self._fixed: dict[int, _Inverse] = {}
        self._driven: dict[tuple[Timeline, int], tuple[float, _Inverse, Memory]] = {}

    def hold(self, first: float, last: float) -> None:
        """Before any use, put these constant sources in place of the faces' own."""
        self.steps, self.at_rest, self._faces = (first, last), False, ()

    def grid(self, quantity: str, x: Array, t: Array) -> Array:
        """A row for each position and a column for each rising time above 0.

        The temperature on a held face is left to the caller.
        """
        problem = self.problem
        result = np.full((x.size, t.size), problem.reference if quantity == "T" else 0.0)
        if not self.at_rest:
            settled = np.minimum(t, 40 * problem.slowest * np.exp(problem.peclet))
            for window, here in self._windows(settled):
                weights, transformed = self._unvarying(window)
                history = weights * decay(settled[here, None] * transformed.s)
                result[:, here] += (transformed(quantity, x) @ history.T).real
        for side, face in enumerate(self._faces):
            for weight, schedule, is_temperature in face.sources:
                if isinstance(schedule, Timeline):
                    before = problem.reference * is_temperature
                    result += weight * self._response(schedule, side, before, quantity, x, t)
        return result

    def _windows(self, t: Array) -> list[tuple[int, slice]]:
        """The contours that rising times need, each with its share of them."""
        windows, start = [], 0
        while start < t.size:
            window = ceil(log10(t.item(start) / self._latest(0)) / _DECADES)
            end = max(int(t.searchsorted(self._latest(window), "right")), start + 1)
            windows.append((window, slice(start, end)))
            start = end
        return windows

    def _latest(self, window: int) -> float:
        return 3 * self.problem.diffusion_time * 10.0 ** (_DECADES * window)

    def _contour(self, earliest: float, window: int) -> tuple[Complex, Complex]:
        latest = self._latest(window)
        return contour(earliest, latest, latest > self.problem.slowest and not self.problem.peclet)

    def _travel_time(self, side: int, quantity: str, x: Array) -> float:
        """How long it is before any of the positions feels a change at a face."""
        if quantity == "energy":
            return 0.0
        distance = abs(x - self.problem.edges.item(-side))
        if quantity == "T" and self.problem.faces[side].held:  # that face's own value is known
            distance[distance == 0] = np.inf
        return least(distance) ** 2 / (200 * max(cell.alpha for cell in self.problem.cells))

    def _unvarying(self, window: int) -> _Inverse:
        if window not in self._fixed:
            s, weights = self._contour(self._latest(window - 1), window)
            self._fixed[window] = weights, Transformed(self.problem, s, self.steps, inside=True)
        return self._fixed[window]

    def _response(
        self, schedule: Timeline, side: int, before: float, quantity: str, x: Array, t: Array
    ) -> Array:
        """What one source that varies in time adds, for each unit of its weight."""
        panels = schedule.until(t.item(-1))
        result = np.empty((x.size, t.size))
        # The last instant counts: in it a held face's flux answers as the root of the time.
        share = 1e-16 if quantity == "flux" else 1e-9
        unfelt = self._travel_time(side, quantity, x)
        for window, here in self._windows(t):
            times = t[here]
            soonest = least(times - panels.edges[panels.locate(times)])
            earliest = min(max(share * soonest, unfelt), soonest)
            known = self._driven.get((schedule, window))
            if known is None or earliest < known[0]:
                earliest /= 1 if known is None else 1e4
                s, weights = self._contour(earliest, window)
                step = Transformed(self.problem, s, (1.0 - side, float(side)), inside=False)
                known = self._driven[schedule, window] = (
                    earliest,
                    (weights, step),
                    Memory(s, before),
                )
            _, (weights, step), memory = known
            result[:, here] = step(quantity, x).dot((weights * memory(panels, times)).T).real
        return result
