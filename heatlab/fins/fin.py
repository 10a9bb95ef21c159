"""A fin: describe one, then solve it."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from typing import Any

from heatlab.description import checks
from heatlab.description.conditions import Flow
from heatlab.description.conductivity import warn_outside_range
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError, HeatlabWarning
from heatlab.description.fin_problem import FinProblem
from heatlab.fins import closed, numeric
from heatlab.fins.solution import FinSolution, base_temperature
from heatlab.steady import faces, refusals

THICK = 0.1
"""The Biot number h (A/P) / k above which a fin is no longer one-dimensional."""


@dataclass(frozen=True)
class Fin(FinProblem):
    """A slender solid that conducts along its length and exchanges heat through its sides.

    .. math:: \\frac{d}{dx} \\left( k A \\frac{dT}{dx} \\right) - \\rho c u A \\frac{dT}{dx}
              + P q_{in}(T) + \\dot q A = 0

    Parameters
    ----------
    profile : its shape, from ``heatlab.profiles``
    k : conductivity, W/(m K); a number, or a function of the temperature in K
    base : condition at x = 0
    surface : condition on the sides, which gives :math:`q_{in}`; anything but a Temperature
    tip : condition at the far end. An infinite fin has none, and a sharp tip passes no heat.
    generation : heat released, W/m³; a number, or a function of x
    speed : of the material away from the base, m/s; for a uniform section
    rho : density, kg/m³; needed with ``speed``
    c : specific heat, J/(kg K); needed with ``speed``

    Examples
    --------
    >>> import heatlab as hl
    >>> fin = hl.Fin(
    ...     hl.profiles.pin(diameter=0.005, length=0.05),
    ...     k=200,
    ...     base=hl.Temperature(hl.celsius(100)),
    ...     surface=hl.Convection(h=100, T=hl.celsius(25)),
    ... )
    >>> s = fin.solve()
    >>> round(s.heat_rate(0), 4), round(s.efficiency, 4)
    (4.4862, 0.7616)
    """

    def solve(self, method: str = "auto") -> FinSolution:
        """The steady temperature. A fin too thick to be one-dimensional gives a warning.

        Parameters
        ----------
        method : "closed form", "numeric", or "auto" for the closed form where there is one
        """
        self._check(method)
        piece = None if method == "numeric" else closed.solve(self)
        if piece is not None:
            solution = FinSolution(self, [piece], "closed form")
            refusals.check_above_zero(solution)
        elif method == "closed form":
            raise HeatlabError(
                "heatlab has no closed form for this fin. It has them for the named profiles, "
                "with constant k and linear conditions. Use method='numeric'."
            )
        else:
            solution = numeric.solve(self)
        self._warn(solution)
        return solution

    def derive(self) -> Any:
        """The solution worked step by step, for a uniform fin. Inputs may be SymPy symbols."""
        from heatlab.symbolic.fins import derive  # SymPy is slow to import

        return derive(self)

    def schematic(self, **options: Any) -> Any:
        """Draw the problem, labelled.

        Parameters
        ----------
        options : such as ``ax``, the matplotlib Axes to draw on
        """
        return plot_module("schematics").fin(self, **options)

    def _check(self, method: str) -> None:
        refusals.check_method(method)
        refusals.check_numbers(vars(self))
        refusals.check_numbers(self.profile.dimensions)
        for condition in (self.base, self.surface, self.tip):
            refusals.check_steady(condition)
        blunt = numeric.tip_area(self.profile) > 0
        if not blunt and not isinstance(self.tip, Flow):
            raise HeatlabError(
                "A sharp tip has no area, so it cannot be held at a Temperature. Leave out tip."
            )
        if self.profile.length == math.inf:
            if checks.is_function(self.generation):
                raise HeatlabError("In an infinite fin, generation must be a number.")
            if not faces.ambients(self.surface) and (self.generation or self.surface.inflow(0.0)):
                raise HeatlabError(
                    "There is no steady state: an infinite fin cannot balance the heat that it "
                    "gains or loses all along. Give surface a Convection or Radiation condition."
                )
        anchors = (self.base, self.surface, self.tip) if blunt else (self.base, self.surface)
        if not any(map(faces.ambients, anchors)):
            heats = numeric.heats_of(self)
            net = 0.0 if self.speed else sum(heats)
            refusals.refuse_floating(net, sum(map(abs, heats)), "Base, surface and tip all fix")

    def _warn(self, solution: FinSolution) -> None:
        if hasattr(self.k, "T_range"):
            warn_outside_range(self.k, solution.T_min, solution.T_max)
        T, perimeter = base_temperature(solution), self.profile.perimeter(0.0)
        k = numeric.conductivity(self.k, T)
        biot = -self.surface.inflow_slope(T) * self.profile.area(0.0) / (perimeter or math.inf) / k
        if biot > THICK * (1 + 1e-9):
            warnings.warn(
                f"This fin is too thick to be one-dimensional: its Biot number h (A/P) / k is "
                f"{biot:.3g}, above {THICK}. The real fin passes less heat than this model says.",
                HeatlabWarning,
                stacklevel=3,
            )
