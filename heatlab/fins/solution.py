"""The steady field in a fin, and its measures of merit."""

from __future__ import annotations

import contextlib
import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from heatlab.description.conditions import (
    Convection,
    Flow,
    Insulated,
    Temperature,
    formula_of,
    has_law,
    inputs_of,
)
from heatlab.description.errors import HeatlabError, HeatlabWarning
from heatlab.description.fin_problem import FinProblem
from heatlab.description.functions import evaluate
from heatlab.description.laws import depends, value_of
from heatlab.description.units import Array
from heatlab.numerics.chebyshev import resolve
from heatlab.steady import faces
from heatlab.steady.solution import Piece, Side, Solution, shown


class FinSolution(Solution):
    """The steady field in a fin. ``fin`` is the problem that it solves."""

    _title = "fin"

    def __init__(
        self, fin: FinProblem, pieces: Sequence[Piece], method: str, error: float = 0.0
    ) -> None:
        super().__init__((0.0, fin.profile.length), pieces, method, error)
        self.fin = fin

    def heat_rate(self, x: Any = 0.0, side: Side = "before") -> Any:
        """Heat conducted toward the tip, W; at the base unless ``x`` (m) is given."""
        return super().heat_rate(x, side)

    @cached_property
    def efficiency(self) -> float:
        """The heat through the base, over what the fin would lose if all at its base temperature.

        .. math:: \\eta = Q / (h A_f \\theta_b)

        The tip counts as surface when its condition is a flow. An infinite fin has efficiency 0.
        For a moving fin, Q includes the heat that the material brings in and leaves behind.
        """
        fin, T = self.fin, base_temperature(self)
        if math.isinf(fin.profile.length):
            return 0.0
        ideal = -self._side_flux(T) * fin.profile.surface_area
        if isinstance(fin.tip, Flow) and not isinstance(fin.tip, Insulated):
            ideal -= fin.tip.inflow(T) * fin.profile.area(fin.profile.length)
        if ideal:
            return float(self._heat / ideal)
        nearby = self._nearby("efficiency")
        return 1.0 if nearby is None else nearby.efficiency

    @cached_property
    def effectiveness(self) -> float:
        """The heat through the base, over what that patch of wall would lose with no fin.

        .. math:: \\varepsilon = Q / (h A_b \\theta_b)
        """
        profile = self.fin.profile
        bare = -self.fin.surface.inflow(base_temperature(self)) * profile.area(0.0)
        if bare:
            return float(self._heat / bare)
        nearby = self._nearby("effectiveness")
        if nearby is not None:
            return nearby.effectiveness
        cooled_tip = isinstance(self.fin.tip, Convection)
        tip = profile.area(profile.length) if cooled_tip else 0.0
        return (profile.surface_area + tip) / profile.area(0.0)

    @cached_property
    def resistance(self) -> float:
        """The base's excess temperature over the heat through it, K/W.

        .. math:: R = \\theta_b / Q

        The excess is over the temperature at which the surface exchanges no heat.
        """
        surface = self.fin.surface
        if any(callable(getattr(term, "T", 0)) for term in surface.terms) or has_law(surface):
            fluids = {getattr(term, "T", None) for term in surface.terms}
            if len(fluids) > 1 or not isinstance(fluid := fluids.pop(), float) or not self._heat:
                raise HeatlabError("This fin has no resistance: its sides meet no one temperature.")
            return (base_temperature(self) - fluid) / self._heat
        if self._heat and faces.ambients(surface):
            return (base_temperature(self) - faces.face_temperature(surface, 0.0)) / self._heat
        nearby = self._nearby("resistance")
        return math.inf if nearby is None else nearby.resistance

    def _side_flux(self, T: float) -> float:
        """The mean flux into the sides, if all were at ``T``, W/m²."""
        fin, total = self.fin, 0.0
        for term in fin.surface.terms:
            inputs = inputs_of(term, "x", steady=True)
            if not any(depends(value, "x") for value in inputs):
                total += term.inflow(T)
                continue

            def gain(x: Array, term: Any = term, inputs: Any = inputs) -> Array:
                values = (value_of(value, x=x, T=T) for value in inputs)
                return formula_of(term)(T, *values) * fin.profile.perimeter(x)

            total += resolve(gain, 0.0, fin.profile.length, "surface")[1] / fin.profile.surface_area
        return total

    @cached_property
    def _heat(self) -> float:
        fin, heat = self.fin, self.heat_rate(0.0)
        if fin.speed:
            if callable(fin.rho) or callable(fin.c):
                raise HeatlabError("A moving fin's measures of merit need constant rho and c.")
            cooling = base_temperature(self) - self.T(fin.profile.length)
            heat += fin.rho * fin.c * fin.speed * fin.profile.area(0.0) * cooling
        return heat

    def _nearby(self, measure: str) -> FinSolution | None:
        """For a measure that is 0/0, the linear fin whose measure is its limit; None if h is 0."""
        fin, T = self.fin, base_temperature(self)
        h = -float(fin.surface.inflow_slope(T))
        if self.T_max - self.T_min > 1e-9 * T or (h and isinstance(fin.tip, Temperature)):
            raise HeatlabError(
                f"This fin has no {measure}: at the base temperature its surface exchanges no "
                f"heat, so there is nothing to compare with."
            )
        if not h:
            return None
        tip = Insulated() if math.isinf(fin.profile.length) else fin.tip
        if isinstance(tip, Flow) and not isinstance(tip, Insulated):
            tip = Convection(-tip.inflow_slope(T), T)
        k = float(evaluate(fin.k, T, "k", "W/(m K)"))
        linear = replace(fin, k=k, base=Temperature(T + 100), surface=Convection(h, T), tip=tip)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", HeatlabWarning)
            return linear.solve()

    def _rows(self) -> list[tuple[str, str]]:
        length = self.edges[-1]
        rows = [
            ("Base", shown(base_temperature(self))),
            ("Tip" if length < math.inf else "Far from the base", shown(self.T(length))),
            ("Heat conducted from the base", f"{self.heat_rate():.6g} W"),
        ]
        if not self.fin.speed:
            with contextlib.suppress(HeatlabError):
                rows.append(("Efficiency", f"{self.efficiency:.4g}"))
                rows.append(("Effectiveness", f"{self.effectiveness:.4g}"))
        return [*rows, *super()._rows()]


def base_temperature(solution: FinSolution) -> float:
    """The temperature at x = 0, K: exactly the given one, if the base is held."""
    base = solution.fin.base
    return base.T if isinstance(base, Temperature) else solution.T(0.0)
