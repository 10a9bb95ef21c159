"""Time stepping that chooses its own steps, and splits elements as the solution needs them."""

from dataclasses import dataclass
from math import inf, nextafter

import numpy as np

from heatlab.description import checks
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.numerics import radau
from heatlab.numerics.lobatto import Element
from heatlab.transient import remesh
from heatlab.transient.faces import Schedule
from heatlab.transient.mesh import Mesh
from heatlab.transient.potential import Potential
from heatlab.transient.problem import Problem

_ELEMENT = Element(16)
_MOST_ELEMENTS = 600
_MOST_ATTEMPTS = 6000
# What one step or element may get wrong, as a share of the range of temperature, and how many
# times that the whole solution is then taken to be off. A corner in k moves through the body, and
# there polynomials converge slowly.
_SMOOTH = (4e-10, 5)
_CORNERED = (2e-8, 100)


@dataclass(frozen=True)
class Step:
    """The solution from ``origin + start`` on, for ``length`` seconds."""

    origin: float
    """Times are counted from the last break in a face's history, so that none is rounded away."""
    start: float
    length: float
    mesh: Mesh
    series: Array


class March:
    """The solution so far. It is resolved from ``earliest`` seconds after each sudden change."""

    def __init__(self, problem: Problem, earliest: float) -> None:
        self.problem, self.earliest = problem, earliest
        self.tolerance, self.safety = _SMOOTH
        # Just after a jump no mesh is fine enough. A linear problem forgets that exactly, and a
        # nonlinear one only as a power of the time, so it has to be resolved sooner.
        self.resolved = earliest if problem.linear else earliest / 30
        self.graded = remesh.graded(problem, self.resolved)
        self.potentials: dict[int, Potential] = {}
        self.mesh = Mesh(problem, self.graded, _ELEMENT, {})
        self.state = self.mesh.initial()
        self._start_potentials()
        self.most_elements = _MOST_ELEMENTS + 2 * len(self.mesh.half)
        self.steps: list[Step] = []
        self.origin = self.elapsed = self.jumped = self.reached = 0.0
        self.dt = self.resolved / 100
        self.rate = np.zeros_like(self.state)
        self.span = self.error = 0.0

    def until(self, t: float) -> None:
        """Carry the solution on to ``t``."""
        if t <= self.reached:
            return
        schedules = self.problem.schedules
        breaks = {float(e) for s in schedules for e in s.until(t).edges if self.reached < e < t}
        jumps = {float(jump) for s in schedules for jump in s.jumps(t)}
        for end in sorted({*breaks, t}):
            if self.reached in jumps:
                self.jumped, self.dt, self.rate = self.reached, self.resolved / 100, 0 * self.state
                self._move(remesh.crowded(self.mesh, self.graded))
            self._cross(end)
            self.origin = self.reached = end
            self.elapsed = 0.0

    def _cross(self, end: float) -> None:
        for _ in range(_MOST_ATTEMPTS):
            left = end - self.origin - self.elapsed
            if left <= 1e-15 * self.elapsed:
                return
            dt = left if left < 1.1 * self.dt else self.dt
            if dt < left and dt < max(1e-14 * self.elapsed, 1e-20 * self.resolved):
                break
            self._attempt(dt, end)
        raise self._failure("its time steps became too short")

    def _attempt(self, dt: float, end: float) -> None:
        """Take a step, or else change whatever stood in its way."""
        age = self.origin - self.jumped + self.elapsed + dt
        for elements, potential in self.mesh.varying:
            values = (self.state + dt * self.rate)[self.mesh.nodes[elements]]
            if potential.bends_within(values.min(), values.max()):
                self.tolerance, self.safety = _CORNERED
        slack = min(max(1.0, self.resolved / age) ** 1.5, 1e-3 / self.tolerance)
        change = self._solve(dt, end, slack)
        if change is None:
            self.dt, self.rate = dt / 4, 0 * self.rate
            return
        states = self.state + change
        series = radau.series(self.state, change)
        allowed = self._allowed(change)
        tail = np.abs(series[-2:, self.mesh.mass > 0]).max(axis=1)
        in_time = max(tail[1], tail[0] / 8)
        factor = 0.85 * (slack * allowed / max(in_time, 1e-300)) ** (1 / radau.STAGES)
        if in_time > slack * allowed:
            self.dt = dt * min(max(factor**2, 0.05), 0.7)
            return
        roughness = self.mesh.roughness(states[-1])
        if self._widen(states, 10 * (allowed + in_time + roughness.max()), age >= self.earliest):
            return
        if age >= self.resolved and roughness.max() > allowed:
            self._split(roughness > allowed / 4)
            return
        self.steps.append(Step(self.origin, self.elapsed, dt, self.mesh, series))
        self.span = max(self.span, np.abs(states).max())
        if age >= self.resolved:
            self.error = max(self.error, self.safety * allowed)
        self.rate = (states[-1] - states[-2]) / (dt * (1 - radau.FRACTIONS[-2]))
        self.state, self.elapsed = states[-1], self.elapsed + dt
        self.dt = max(dt * min(factor, 4), self.dt if dt < self.dt and factor > 1 else 0)
        if age >= self.resolved:
            for elements, potential in self.mesh.varying:
                potential.note(self.state[self.mesh.nodes[elements]], 100 * self.error)
            self._move(remesh.coarsened(self.mesh, self.state, allowed / 30, age))

    def _allowed(self, change: Array) -> float:
        """The error that one step or element may make, K."""
        span = max(self.span, np.abs(self.state + change).max())
        return self.tolerance * span + 2e-14 * (self.problem.reference + 1)

    def _solve(self, dt: float, end: float, slack: float) -> Array | None:
        mesh, reference = self.mesh, self.problem.reference
        t = self.origin + (self.elapsed + dt * np.append(0, radau.FRACTIONS))
        t = np.clip(t, max(nextafter(self.origin, inf), 1e-40 * end), nextafter(end, 0))
        guess = 0.7 * dt * radau.FRACTIONS[:, None] * self.rate
        held = [(node, f.temperature(t) - reference) for f, node, _ in mesh.faces if f.held]
        for node, values in held:
            self.state[node], guess[:, node] = values[0], values[1:] - values[0]
        middle = radau.STAGES // 2
        bands, mass = mesh.bands(self.state + guess[middle], t[middle]), mesh.mass.copy()
        p = mesh.element.degree
        for node, _ in held:  # that node is known, so it leaves the system
            others = np.arange(p + 1) * (1 if node == 0 else -1)
            bands[p - others, node + others] = bands[:, node] = mass[node] = 0
            bands[p, node] = 1

        def balance(change: Array) -> Array:
            gain = mesh.balance(self.state + change, t[1:])
            gain[:, [node for node, _ in held]] = 0
            return gain

        with np.errstate(all="ignore"):
            return radau.step(balance, bands, mass, guess, dt, lambda z: slack * self._allowed(z))

    def _start_potentials(self) -> None:
        initial = self.mesh.profile("initial") - self.problem.reference
        layers = np.array([id(self.problem.cells[i].layer) for i in self.mesh.owner])
        for layer in self.problem.stack.layers:
            if checks.is_function(layer.k):
                values = initial[layers == id(layer)]
                self.potentials[id(layer)] = Potential(
                    layer.k, self.problem.reference, values.min(), values.max()
                )
        self.mesh = Mesh(self.problem, self.mesh.edges, self.mesh.element, self.potentials)

    def _widen(self, states: Array, doubt: float, strict: bool) -> bool:
        """Follow k to the temperatures just reached. True if the step must be taken again."""
        widened = False
        for elements, potential in self.mesh.varying:
            values = states[:, self.mesh.nodes[elements]]
            low, high = max(values.min(), -self.problem.reference), values.max()
            beyond = max(potential.low - low, high - potential.high)
            if beyond <= 1e-12 * self.span:
                continue
            try:
                potential.cover(low, high)
                widened = True
            except HeatlabError:
                if strict and beyond > doubt:
                    raise
        return widened

    def _split(self, rough: np.ndarray) -> None:
        old = self.mesh
        if len(old.half) > self.most_elements or (old.half < 1e-13 * old.edges[1:])[rough].any():
            raise self._failure("its profile is too steep or too rough to resolve")
        self._move(np.union1d(old.edges, (old.edges[:-1] + old.half)[rough]))

    def _move(self, edges: Array) -> None:
        if edges is not self.mesh.edges:
            old, self.mesh = self.mesh, Mesh(self.problem, edges, _ELEMENT, self.potentials)
            self.state, self.rate = remesh.carry(old, self.mesh, np.array([self.state, self.rate]))

    def _failure(self, reason: str) -> HeatlabError:
        return HeatlabError(
            f"The numerical solution did not converge near t = {self.origin + self.elapsed:g} s: "
            f"{reason}. Check that k stays well above zero and that the faces' values are sound."
        )


def last_jumps(schedules: list[Schedule], t: Array) -> Array:
    """For each time, that of the latest sudden change before it; the start counts as one."""
    jumps = np.unique(np.concatenate([[0.0], *(s.jumps(float(t.max())) for s in schedules)]))
    return jumps[np.searchsorted(jumps, t) - 1]
