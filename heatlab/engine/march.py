"""Time stepping that chooses its own steps, and refines the mesh as the solution needs it."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import groupby
from math import inf, nextafter
from typing import Any, NamedTuple

import numpy as np

from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.engine import radau
from heatlab.engine.curves import BUSY, SHARP, Curve
from heatlab.engine.progress import Progress
from heatlab.engine.system import System, grade_of
from heatlab.engine.timeline import Timeline
from heatlab.numerics.extremes import largest

HOTTEST = 1e5
"""K. A body that its own temperature drives past this has run away."""
_MOST_ATTEMPTS = 6000
_FEW_CORNERS = 12
_AUDIT = np.polynomial.legendre.leggauss(9)


@dataclass(frozen=True)
class Scheme:
    """How a problem of one roughness is solved."""

    grade: int
    tolerance: float
    """The error aimed at, as a share of the range of temperature."""
    degree: int
    stages: int
    """Of Radau's method; 1 stands for BDF2."""
    lead: float = 1 / 30
    """The share of the earliest time that is asked about, from which all is resolved."""
    pace: float = inf
    """The longest step, as a share of the time since the last sudden change."""
    spatial: float = 1.0
    """The error that an element may make, as a share of that which a step may."""


class Step(NamedTuple):
    """The solution from ``origin + start`` on, for ``length`` seconds."""

    origin: float
    """Times are counted from the last break in an input, so that none is rounded away."""
    start: float
    length: float
    power: int
    system: System
    series: Array


class Rougher(Exception):
    """The problem needs the scheme for this ``grade``."""

    def __init__(self, grade: int) -> None:
        self.grade = grade


class March:
    """The solution so far. It is resolved from ``earliest`` seconds after each sudden change.

    A ``settled`` state starts with no sudden change at all.
    """

    def __init__(
        self,
        system: System,
        timelines: list[Timeline],
        scheme: Scheme,
        earliest: float,
        state: Array | None = None,
        span: float = 0.0,
        settled: bool = False,
    ) -> None:
        self.system, self.timelines, self.scheme, self.earliest = (
            system,
            timelines,
            scheme,
            earliest,
        )
        self.state = system.initial() if state is None else state
        self.first_energy = system.total("energy", self.state[None]).item()
        self.steps: list[Step] = []
        self.span = span or float(np.ptp(self.state))
        """The range of temperature so far, K."""
        self.imbalance = 0.0
        """The most by which a step misses the energy balance, K."""
        self.strays: dict[Curve, tuple[float, float, float]] = {}
        """When each property was first used beyond its table, and over what range."""
        self._level = self.state.item(0)
        self._origin = self._elapsed = self._jumped = 0.0
        self._resolved = earliest * scheme.lead
        self._dt = self._first_dt = self._resolved / (1 if scheme.stages > 1 else 30)
        self._rate, self._settled = np.zeros_like(self.state), settled
        self._corner_dt = inf
        self._behind: tuple[Array, float] | None = None
        self._broken, self._corners, self._audited, self._setbacks = True, 0, 0, 0
        self._refusal: HeatlabError | None = None

    @property
    def reached(self) -> float:
        """The time up to which the solution is known."""
        return self._origin + self._elapsed

    def until(self, t: float) -> None:
        """Carry the solution on to ``t``. With steady inputs, ``t`` has no say in the steps."""
        if t <= self.reached:
            return
        edges = [line.until(t).edges for line in self.timelines]
        breaks = {e for all in edges for e in all[(all > self.reached) & (all < t)].tolist()}
        jumps = {e for line in self.timelines for e in line.jumps.tolist()}
        corners = {e for line in self.timelines for e in line.corners.tolist()}
        with Progress() as progress, np.errstate(all="ignore"):
            if not self.timelines:
                self._cross(inf, t, progress, t)
            for end in sorted({*breaks, t}) if self.timelines else ():
                if not self._elapsed and self._origin in corners:
                    self._break(self._origin in jumps)
                self._cross(end, end, progress, t)
                self._origin, self._elapsed = end, 0.0
            self._audit()

    def states(self, t: Array) -> list[tuple[System, Array, Array]]:
        """The states at rising times, in runs that share a system, each with its times."""
        steps, runs = self.steps, []

        def step_at(at: float) -> Step:
            return steps[bisect_left(steps, 0.0, key=lambda s: s.start - (at - s.origin)) - 1]

        found = [(step_at(at), at) for at in t.tolist()]
        for system, run in groupby(found, key=lambda pair: pair[0].system):
            pairs = list(run)
            shares = [min((at - s.origin - s.start) / s.length, 1) for s, at in pairs]
            states = np.array(
                [_along(s, share) for (s, _), share in zip(pairs, shares, strict=True)]
            )
            if self.scheme.stages == 1 and any(term.curve for term in system.storage):
                # Within a step it is the heat that changes evenly, while a node melts.
                first, last = (np.array([_along(s, end) for s, _ in pairs]) for end in (0, 1))
                heat = system.stored(first)
                heat += np.array(shares)[:, None] * (system.stored(last) - heat)
                even = system.holding(heat, np.minimum(first, last), np.maximum(first, last))
                states = np.where(system.capacity(states[0]) > 0, even, states)
            runs.append((system, states, np.array([at for _, at in pairs])))
        return runs

    def _break(self, jump: bool) -> None:
        self._corners += 1
        if self._corners > _FEW_CORNERS and self.scheme.grade < BUSY:
            raise Rougher(BUSY)
        self._broken, self._behind = True, None
        if jump:
            self._jumped, self._dt, self._rate = self._origin, self._first_dt, 0 * self._rate
        else:
            self._dt = min(self._dt, self._corner_dt)

    def _cross(self, end: float, goal: float, progress: Progress, last: float) -> None:
        self._setbacks, rougher = 0, self.system.curves and self.scheme.grade < SHARP
        for count in range(_MOST_ATTEMPTS * (1 if self.scheme.stages > 1 else 10)):
            left = end - self._origin - self._elapsed
            if left <= 1e-15 * self._elapsed or self.reached >= goal:
                return
            dt = left if left < 1.1 * self._dt else min(self._dt, left / 2)
            if dt < left and dt < max(1e-13 * self._elapsed, 1e-16 * self._resolved):
                break
            self._check_runaway(HOTTEST)
            if rougher and (count > 1000 or self._setbacks > 40) and not self._feeds_back():
                break
            progress.at(self.reached, last)
            self._attempt(dt, end)
        self._check_runaway(-inf)
        for curve, low, high in self.system.ranges(self.state):
            curve.check(low, high)
        if self._refusal:
            raise self._refusal
        if rougher:
            raise Rougher(SHARP)
        raise HeatlabError(
            f"The numerical solution did not converge near t = {self.reached:g} s: its time steps "
            f"became too short. Check that k stays well above zero and that the inputs are sound."
        )

    def _attempt(self, dt: float, end: float) -> None:
        """Take a step, or else change whatever stood in its way."""
        system, scheme = self.system, self.scheme
        age = self._origin - self._jumped + self._elapsed + dt
        # What is wrong long before the earliest time asked about has faded by then.
        slack = min(max(1.0, self.earliest / age) ** 1.5, max(3e-3 / scheme.tolerance, 1))
        slack = 1.0 if self._settled else slack
        method = radau.collocation(scheme.stages, 2 if self._broken and scheme.stages > 1 else 1)
        t = self._origin + (self._elapsed + dt * method.fractions)
        t = np.minimum(np.maximum(t, nextafter(self._origin, inf) + 1e-300), nextafter(end, 0))
        if self._broken:
            self.state = system.balanced(self.state, t.item(0))
        lag = 3 * dt if self._jumped == self.reached or self.timelines else age - dt
        ahead = lag * np.log1p(dt / lag * method.fractions) if scheme.stages > 1 else [0, dt]
        states = system.hold(self.state + np.multiply.outer(ahead, self._rate), t)
        guess = states[-1].copy()
        span = max(self.span, largest(abs(states - self._level)))
        try:
            solved = self._solve(method, states, t, dt, slack * self._allowed(span))
        except HeatlabError as refusal:
            solved, self._refusal = False, refusal
        if not solved:
            self._dt, self._rate, self._setbacks = dt / 4, 0 * self._rate, self._setbacks + 1
            return
        span = max(self.span, largest(abs(states - self._level)))
        allowed = slack * self._allowed(span)
        doubt = 10 * allowed if age >= self._resolved else 0.2 * span
        if ranges := system.ranges(states):
            if system.cover(states, ranges):
                return
            if (grade := grade_of(ranges, min(doubt, 1e-5 * span))) > scheme.grade:
                raise Rougher(grade)
        series = method.series(states)
        if scheme.stages > 1:
            miss = max(largest(abs(series[-1])), largest(abs(series[-2])) / 8) / 2
        else:
            miss = largest(abs(states[1] - guess)) / 24 if age >= self._resolved else 0.0
        # Only the end of the first step after a jump is used, and it is far better than the rest.
        opening = self._broken and self._jumped == self._origin and not self._settled
        if opening and age <= self.earliest and scheme.stages > 1:
            miss /= min(max(1e6 * scheme.tolerance, 1), 30)
        factor = 0.85 * (allowed / max(miss, 1e-300)) ** (1 / max(scheme.stages, 2))
        if miss > allowed:
            shrink = allowed / miss / 2 if opening else factor**1.5
            self._dt = dt * min(max(shrink, 0.05), 0.7)
            return
        if age >= self._resolved and self._refine(states[-1], allowed * scheme.spatial):
            return
        if not all(curve.sound(low, high) for curve, low, high in ranges):
            for curve, low, high in system.ranges(states[-1]):
                curve.check(low + doubt, high - doubt)
                if curve not in self.strays and not curve.sound(low + doubt, high - doubt):
                    self.strays[curve] = self.reached + dt, low + doubt, high - doubt
        self.steps.append(Step(self._origin, self._elapsed, dt, method.power, system, series))
        self._rate = (states[-1] - states[-2]) / (dt * (1 - method.fractions[-2]))
        self._behind = (states[0], dt)
        self.state, self.span, self._elapsed = states[-1], span, self._elapsed + dt
        if self._broken and self._jumped == self._origin:
            self._first_dt = dt * min(factor, 2) if scheme.stages > 1 else self._first_dt
        elif self._broken:
            self._corner_dt = dt * min(factor, 2)
        longest = 1.6 if scheme.stages == 1 else 4 if not self._broken else 2
        factor = 1.0 if 1 < factor < 1.25 and scheme.stages > 1 else factor  # keeps its factors
        self._dt = max(dt * min(factor, longest), self._dt if dt < self._dt and factor >= 1 else 0)
        self._dt = min(self._dt, age * scheme.pace * slack ** (1 / 3))
        self._broken, self._refusal = False, None

    def _solve(self, method: Any, states: Array, t: Array, dt: float, allowed: float) -> bool:
        system = self.system
        if method.stages > 1:
            return method.solve(system, states, t, dt, allowed / 20, self.scheme.tolerance / 400)
        heat = system.stored(states[:1])
        if self._behind:
            ratio = dt / self._behind[1]
            heat = heat + ratio**2 / (1 + 2 * ratio) * (heat - system.stored(self._behind[0][None]))
            dt *= (1 + ratio) / (1 + 2 * ratio)
        state = radau.implicit(system, states[0], states[1], t.item(1), heat, dt, allowed)
        states[1] = states[1] if state is None else state
        return state is not None

    def _allowed(self, span: float) -> float:
        """The error that one step or element may make, K."""
        return self.scheme.tolerance / 8 * span + 2e-14 * (self.system.reference + 1)

    def _refine(self, state: Array, allowed: float) -> bool:
        try:
            finer = self.system.refined(state, allowed)
        except HeatlabError:
            self._check_runaway(-inf)
            if self.system.curves and self.scheme.grade < SHARP:
                raise Rougher(SHARP) from None
            raise
        if finer is not None:
            self.system, carry = finer
            self.state, self._rate = carry(np.array([self.state, self._rate]))
            self._behind = None
        return finer is not None

    def _feeds_back(self) -> bool:
        """Whether the hottest node's sources grow with its temperature."""
        try:
            slopes = [
                s.slope(self.state, self.reached) for s in self.system.sources if s.order == 2
            ]
        except HeatlabError:
            return False
        return any(largest(slope) > 0 for slope in slopes)

    def _check_runaway(self, limit: float) -> None:
        hottest = self.system.reference + largest(self.state)
        if hottest > limit and largest(self.state) > self._level and self._feeds_back():
            raise HeatlabError(
                f"Thermal runaway: by t = {self.reached:.6g} s the temperature is {hottest:.4g} K "
                f"and rises ever faster, because the heat released grows with it more than the "
                f"heat lost does. Ask about an earlier time."
            )

    def _audit(self) -> None:
        """Compare each new step's stored heat with its gains, integrated at other times."""
        steps, self._audited = self.steps[self._audited :], len(self.steps)
        shares, weights = (_AUDIT[0] + 1) / 2, _AUDIT[1] / 2
        if self.scheme.stages == 1:
            shares, weights = np.array([0.5]), np.ones(1)
        for system, run in groupby(steps, key=lambda step: step.system):
            alike = [
                s
                for s in run
                if s.origin + s.start - self._jumped >= self.earliest or s.origin < self._jumped
            ]
            for i in range(0, len(alike), count := 20_000 // system.size + 1):
                self._compare(system, alike[i : i + count], shares, weights)

    def _compare(self, system: System, steps: list[Step], shares: Array, weights: Array) -> None:
        origin, start, length, power = np.array([step[:4] for step in steps]).T[..., None]
        series = np.array([step.series for step in steps])
        angles = np.arccos(2 * np.append(shares, [0, 1]) - 1)[:, None]
        states = np.cos(angles * np.arange(series.shape[1])) @ series
        t = origin + (start + length * shares**power)
        gains = system.gain(states[:, :-2].reshape(-1, system.size), t.ravel()) @ system.free
        gained = (gains.reshape(t.shape) * length * power * shares ** (power - 1)) @ weights
        stored = system.stored(states[:, -2:].reshape(-1, system.size)) @ system.free
        # A miss in heat is one in temperature through the capacity, and through what can leak.
        state, time = states[-1, -1], t.item(-1)
        nudged = np.array([state, state + 1e-4 * system.free])
        leak = abs(np.diff(system.gain(nudged, np.full(2, time)) @ system.free).item()) / 1e-4
        capacity = system.capacity(state, latent=False).sum() + leak * length[:, 0] + 1e-300
        miss = np.abs(stored[1::2] - stored[::2] - gained) / capacity
        self.imbalance = max(self.imbalance, float(miss.max()))


def _along(step: Step, share: float) -> Array:
    angle = np.arccos(2 * share ** (1 / step.power) - 1)
    return np.cos(np.arange(len(step.series)) * angle) @ step.series
