"""The two roads to the state that repeats. Each gives ``"T"``, its ``"swing"``, or ``"flux"``."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from heatlab.description.units import Array
from heatlab.engine.cycle import Cycle
from heatlab.engine.line_mesh import LineModel
from heatlab.engine.timeline import Timeline
from heatlab.transient.problem import Problem
from heatlab.transient.transform import Transform
from heatlab.transient.transformed import Transformed

_SAMPLES = 1024


class Harmonics:
    """A linear body answers each sine in its inputs by itself, as its transform at s = iω says."""

    method = "harmonics"
    error = 0.0
    noise = 1e-200

    @classmethod
    def of(cls, problem: Problem, period: float) -> Harmonics | None:
        """None unless the body is linear, and a few hundred sines make up its inputs."""
        if Transform.obstacle(problem) or problem.peclet:
            return None
        drives = np.zeros((2, _SAMPLES // 2 + 1), complex)
        for drive, face in zip(drives, problem.faces, strict=True):
            drive[0] = face.constant(problem.reference)
            for weight, line, is_temperature in face.sources:
                if isinstance(line, Timeline):
                    values = line(np.linspace(0, period, _SAMPLES, endpoint=False))
                    sines = np.fft.rfft(values) * (2 / _SAMPLES)
                    sines[0] = values.mean() - problem.reference * is_temperature
                    sines[1:][np.abs(sines[1:]) < 1e-14 * np.abs(values).max()] = 0
                    narrowest = np.diff(line.until(period).edges)[:-1].min(initial=period)
                    if (
                        sines[_SAMPLES // 4 :].any()
                        or line.corners.size
                        or narrowest < period / 300
                    ):
                        return None
                    drive += weight * sines
        return cls(problem, period, drives)

    def __init__(self, problem: Problem, period: float, drives: np.ndarray) -> None:
        orders = np.flatnonzero(drives[:, 1:].any(axis=0)) + 1
        self.harmonics, self._reference = int(orders.max(initial=0)), problem.reference
        self._s = s = 2j * np.pi / period * orders
        self._waves = [
            (drive[orders] * s, Transformed(problem, s, (1.0 - side, float(side)), inside=False))
            for side, drive in enumerate(drives)
        ]
        # The mean is where the body ends up under the mean inputs.
        self._mean, self._late = Transform(problem), np.array([40 * problem.slowest])
        self._mean.hold(*drives[:, 0].real)

    def grid(self, quantity: str, x: Array, t: Array) -> Array:
        """A row for each position and a column for each time."""
        kind = "flux" if quantity == "flux" else "T"
        waves = sum(response(kind, x) * size for size, response in self._waves)
        swing = (waves @ np.exp(np.outer(self._s, t))).real
        return swing if quantity == "swing" else swing + self._mean.grid(kind, x, self._late)


class Shooting:
    """Any body, by the engine."""

    method = "numeric"
    harmonics = 0

    def __init__(self, problem: Problem, period: float, tolerance: float | None) -> None:
        self._model, self._period, self._tolerance = LineModel(problem), period, tolerance
        self._cycle = cycle = Cycle(self._model, period, tolerance)
        self.noise = 3 * cycle.march.scheme.tolerance
        system, doubt = cycle.march.system, self.noise * cycle.march.span
        for curve, low, high in system.ranges(cycle.states(np.linspace(0, period, 200))):
            curve.warn(low + doubt, high - doubt)

    @cached_property
    def error(self) -> float:
        """From a second solution, with finer elements and steps, K."""
        ours, finer = self._cycle, Cycle(self._model, self._period, self._tolerance, finer=True)
        x, t = ours.march.system.places(), self._period * (np.arange(200) + 0.618) / 200
        one, other = (c.march.system.read("T", x, c.states(t), t) for c in (ours, finer))
        least = ours.miss + ours.march.scheme.tolerance * ours.march.span
        return max(3 * float(np.abs(one - other).max()), least)

    def grid(self, quantity: str, x: Array, t: Array) -> Array:
        """A row for each position and a column for each rising time within the period."""
        system, kind = self._cycle.march.system, "flux" if quantity == "flux" else "T"
        found = system.read(kind, x, self._cycle.states(t), t)
        return found + system.reference * (quantity == "T")
