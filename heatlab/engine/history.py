"""A system's whole future, solved as far as it is asked about."""

from functools import cached_property
from math import ceil, log10
from typing import Any, Protocol

import numpy as np

from heatlab.description.errors import HeatlabError, warn
from heatlab.description.units import Array
from heatlab.engine.curves import SHARP
from heatlab.engine.march import March, Rougher, Scheme
from heatlab.engine.system import System
from heatlab.engine.timeline import Timeline, last_jumps

EARLIEST = 1e-2
"""The share of its time scale from which a problem's coarsest solution holds."""
TOTALS = ("energy", "mean", "liquid")


class Model(Protocol):
    """A problem, as the engine sees it."""

    reference: float
    timelines: list[Timeline]
    time_scale: float
    """How long heat takes to cross it, s."""

    def scheme(self, grade: int, tolerance: float | None, finer: bool) -> Scheme:
        """How to solve it at this roughness; ``finer`` for the solution that checks another."""

    def system(self, scheme: Scheme, resolved: float) -> System:
        """Nodes that resolve what diffuses in the time ``resolved``."""

    def first_grade(self) -> int:
        """How rough it is known to be before it is solved."""


class History:
    """Answers about any time.

    A time soon after a sudden change needs a finer mesh than a later one. So each range of two
    decades has a solution of its own, and the time alone decides which of them answers. A solution
    that meets a corner or a jump in a property hands over to one made for that.
    """

    def __init__(self, model: Model, tolerance: float | None = None, finer: bool = False) -> None:
        self.model, self._tolerance, self._finer = model, tolerance, finer
        self._marches: dict[int, list[March]] = {}
        self._asked: set[float] = set()
        self._check: History | None = None
        self._audited = 0.0
        self._error, self._checked, self._warned = 0.0, 0, False

    def grid(self, quantity: str, where: Any, t: Array) -> Array:
        """A row for each place, or one for a total, and a column for each rising time above 0.

        Temperatures are excesses, and the energy is counted from time 0.
        """
        if quantity != "liquid":
            self._asked.update(t.tolist())
        result = None
        for march, chosen in self._shares(t):
            columns = []
            for system, states, times in march.states(t[chosen]):
                if quantity in TOTALS:
                    before = march.first_energy if quantity == "energy" else 0.0
                    columns.append(system.total(quantity, states)[None] - before)
                else:
                    columns.append(system.read(quantity, where, states, times))
                if not self._finer:
                    self._warn(march, system, states, times.item(-1))
            found = np.hstack(columns)
            result = np.empty((len(found), t.size)) if result is None else result
            result[:, chosen] = found
        assert result is not None
        return result

    def from_start(self, quantity: str, where: Any, t: Array) -> Array:
        """Like :meth:`grid`, for times that may begin with 0."""
        if t[0]:
            return self.grid(quantity, where, t)
        system, state = self.start
        if quantity in TOTALS:
            first = system.total(quantity, state[None])[None] * (quantity != "energy")
        else:
            first = system.read(quantity, where, state[None], t[:1])
        return np.hstack([first, self.grid(quantity, where, t[1:])]) if t.size > 1 else first

    @cached_property
    def start(self) -> tuple[System, Array]:
        """A system, and its state at time 0."""
        scheme = self.model.scheme(self.model.first_grade(), self._tolerance, self._finer)
        system = self.model.system(scheme, EARLIEST * self.model.time_scale * scheme.lead)
        return system, system.initial()

    @property
    def known_error(self) -> float:
        """:attr:`error` if it is up to date, and otherwise 0."""
        return self._error if self._checked == len(self._asked) else 0.0

    @property
    def error(self) -> float:
        """The largest error so far, K, from a second solution with finer elements and steps."""
        if not self._asked:
            self._asked.add(self.model.time_scale / 10)
        if self._checked < len(self._asked):
            self._check = self._check or History(self.model, self._tolerance, finer=True)
            asked = np.array(sorted(self._asked))
            t = asked[np.linspace(0, asked.size - 1, min(asked.size, 300)).round().astype(int)]
            for march, chosen in self._shares(t):
                for system, states, times in march.states(t[chosen]):
                    where = system.places()
                    ours = system.read("T", where, states, times)
                    difference = np.abs(ours - self._check.grid("T", where, times)).max()
                    aim = march.scheme.tolerance * march.span / 2 + 1e-13 * system.reference
                    self._error = max(self._error, 3 * float(difference), aim)
            self._checked = len(self._asked)
        return self._error

    def _shares(self, t: Array) -> list[tuple[March, Any]]:
        """The solutions that answer for these times, each with the indices of its own."""
        model = self.model
        age = t - last_jumps(model.timelines, t) if model.timelines else t
        if (soonest := float(age.min())) < 1e-18 * model.time_scale:
            raise HeatlabError(
                f"The time t is only {soonest:g} s after a sudden change, which is too soon for "
                f"the numerical solution to resolve."
            )
        first = EARLIEST * model.time_scale * (1 - 1e-9)
        levels = np.array([max(ceil(log10(first / a) / 2), 0) for a in age.tolist()])
        shares = []
        for level in sorted(set(levels.tolist())):
            left = np.flatnonzero(levels == level)
            *handed_over, last = self._reach(level, first / 1e2**level, t.item(left[-1]))
            for march in handed_over:
                shares.append((march, left[t[left] <= march.reached]))
                left = left[t[left] > march.reached]
            shares.append((last, left))
        return [share for share in shares if share[1].size]

    def _reach(self, level: int, earliest: float, t: float) -> list[March]:
        marches = self._marches.setdefault(level, [])
        grade = None if marches else self.model.first_grade()
        while True:
            if grade is not None:
                scheme = self.model.scheme(grade, self._tolerance, self._finer)
                system = self.model.system(scheme, earliest * scheme.lead)
                marches.append(March(system, self.model.timelines, scheme, earliest))
            if any(march.reached >= t for march in marches):
                return marches
            try:
                marches[-1].until(t)
                return marches
            except Rougher as rougher:
                grade = min(rougher.grade, SHARP)

    def _warn(self, march: March, system: System, states: Array, latest: float) -> None:
        doubt = 3 * march.scheme.tolerance * march.span + 1e-9
        # What a table lacked earlier has left its mark on the state now.
        for curve, (time, low, high) in march.strays.items():
            if time <= latest:
                curve.warn(low, high)
        for curve, low, high in system.ranges(states):
            curve.warn(low + doubt, high - doubt)
        if system.audits and latest > self._audited and not self._warned:
            self._audited = 1.5 * latest
            times = [share * latest for share in (0.13, 0.41, 0.77, 0.999)]
            if (missed := 2 * max(audit(t) for audit in system.audits for t in times)) > 0.02:
                self._warned = True
                warn(
                    f"The generation has a peak or an edge that moves between the nodes, so that "
                    f"at times {min(missed, 1):.0%} of its heat is missed or counted twice. Give "
                    f"each place where it acts a Layer or a Region of its own."
                )
        if march.imbalance > max(30 * doubt, 1e-4 * march.span) and not self._warned:
            self._warned = True
            warn(
                f"The heat stored and the heat taken in disagree, by as much as "
                f"{march.imbalance:.2g} K of temperature. An input may change too briefly to be "
                f"seen. Give what depends on time as a Schedule or a Table."
            )
