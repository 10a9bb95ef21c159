"""Answers that are a numerical solver, marked by its order of convergence."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from autograder.keys.measured import Target
from autograder.keys.solvers import Solver
from autograder.keys.values import Values, Working, working_of
from autograder.mark import untrusted
from autograder.mark.marker import FORM_CREDIT, Finding
from autograder.mark.tolerance import MeasuredMarker
from heatlab.description.units import ZERO_CELSIUS, Array
from heatlab.homework.reading import Unusable

_SHORTFALL = 0.25
"""By how much an observed order may fall short of the scheme's."""
_ROUND_OFF = 1e-10
_ROUNDED_CONSTANT = 1e-4
"""An error that refinement need not remove, such as that of writing σ as 5.67e-8."""


class SolverMarker(MeasuredMarker):
    """Judges a :class:`Solver`."""

    part: Solver

    @cached_property
    def _exact(self) -> dict[tuple[Working, int, bytes], Target]:
        """The search asks for the solution at the same points again and again."""
        return {}

    def read(self, sample: Mapping[str, Any]) -> Any:
        runs = []
        for run in untrusted.items(sample.get("value"), self.part.probes * len(self.part.cells)):
            x, values = untrusted.items(run, 2)
            x = untrusted.floats(x, None)
            runs.append((x, untrusted.floats(values, x.size)))
        for (x, _), n in zip(runs, self.part.cells * self.part.probes, strict=True):
            if not n - 1 <= x.size <= n + 2:
                raise Unusable(f"returns {x.size} points for {n} cells")
        return runs

    def match(self, answer: Any, expected: Any) -> Finding | None:
        return None

    def error(self, answer: Any, expected: Any, v: Values) -> float:
        return 0.0 if self._refined(answer, v).share == 1 else math.inf

    def sieve(self, expected: Any, share: float) -> Callable[[Any], bool]:
        return lambda value: True

    def slips(self, answer: Any, expected: Any, v: Values) -> Iterator[Finding]:
        return iter(())

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        finding = self._refined(answer, v)
        if self.part.is_temperature and not finding.share:
            for shift in (ZERO_CELSIUS, -ZERO_CELSIUS):
                shifted = self._refined([(x, values + shift) for x, values in answer], v)
                if shifted.share:
                    why = "Your values are 273 degrees out: °C and K have been mixed up."
                    reason = f"{why} Once that is put right: {shifted.reason}"
                    return Finding(
                        max(FORM_CREDIT, self.slip_credit) * shifted.share, reason, "°C for K"
                    )
        return finding

    def _refined(self, answer: list[tuple[Array, Array]], v: Values) -> Finding:
        """The finding on how the error falls as the grid is refined."""
        errors, runs = np.empty((self.part.probes, len(self.part.cells))), iter(answer)
        own_orders = []
        for i, point in enumerate(self.part.at(v)):
            low, high = self.part.span(v, point)
            profiles = []
            for j, n in enumerate(self.part.cells):
                x, values = next(runs)
                gaps = np.diff([low, *np.sort(x), high]) / (high - low)
                if gaps.min() < -1e-9 or gaps.max() > 3 / n:
                    return Finding(0, f"With {n} cells, your points do not span the body.")
                if (place := (working_of(v), i, x.tobytes())) not in self._exact:
                    self._exact[place] = self.part.exact(v, point, np.clip(x, low, high))
                exact = self._exact[place]
                errors[i, j] = np.abs(values - exact.value).max() / np.abs(exact.excess).max()
                profiles.append((np.sort(x), (values - exact.value)[np.argsort(x)]))
            own_orders.append(self._own_order(profiles))
        return self._by_order(errors, np.array(own_orders))

    def _own_order(self, profiles: list[tuple[Array, Array]]) -> float:
        """The order at which the three finest grids approach their own limit, if evenly refined."""
        coarse, middle, fine = self.part.cells[-3:]
        if middle**2 != coarse * fine:
            return 0.0
        common = profiles[-3][0][1:-1]
        errors = [np.interp(common, x, error) for x, error in profiles[-3:]]
        first, second = np.abs(np.diff(errors, axis=0)).max(axis=1, initial=0)
        return float(np.log(first / second) / np.log(fine / middle)) if first and second else 0.0

    def _by_order(self, errors: Array, own_orders: Array) -> Finding:
        if errors.max() < _ROUND_OFF:
            return Finding(
                0,
                "Your values are exact even on the coarsest grid, so they come from the closed "
                "form and not from a discretisation.",
                "closed form for a solver",
            )
        errors = np.maximum(errors, _ROUND_OFF / 100)
        # Errors of opposite sign can cancel on one grid, so the best of the longer runs counts.
        refinement = np.log(self.part.cells[-1] / np.array(self.part.cells[:-1]))
        orders = np.log(errors[:, :-1] / errors[:, -1:]) / refinement
        best = orders[:, -2:].max(axis=1)
        at_a_floor = (errors[:, -1] < _ROUNDED_CONSTANT) & (orders[:, 0] >= 0.7)
        order = max(0.0, float(np.where(at_a_floor, np.maximum(best, own_orders), best).min()))
        first, last = float(errors[:, 0].max()), float(errors[:, -1].max())
        if first < _ROUNDED_CONSTANT and orders[:, 0].max() < 0.7:
            return Finding(
                0,
                "Your values are almost exact on the coarsest grid and no better on the finest, "
                "so they do not come from a discretisation on n cells.",
                "closed form for a solver",
            )
        seen = f"with order {order:.1f}, to {_percent(last)} on {self.part.cells[-1]} cells"
        if order >= self.part.order - _SHORTFALL:
            if last <= self.part.tolerance:
                return Finding(1, f"Your error falls {seen}.")
            return Finding(
                0.5, f"Your error falls {seen}: the order is right, the error too large."
            )
        if order >= 0.7:
            return Finding(
                0.5,
                f"Your error falls {seen}, where order {self.part.order:g} is wanted. The usual "
                "cause is a boundary condition applied half a cell from its face.",
                "order too low",
            )
        reason = (
            f"Your solver does not converge to the solution: its error is {_percent(first)} on "
            f"{self.part.cells[0]} cells and {_percent(last)} on {self.part.cells[-1]}."
        )
        if own_orders.min() >= 0.7:
            reason += (
                " It does settle as the grid is refined, so it solves some other problem. Check "
                "its sources, areas, volumes and boundary conditions."
            )
        return Finding(0, reason)

    def show(self, answer: Any) -> str:
        return f"a solver, run with {', '.join(map(str, self.part.cells))} cells"

    def show_expected(self, expected: Any) -> str:
        return f"order {self.part.order:g}"


def _percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g} %"
