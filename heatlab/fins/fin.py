"""A fin: describe one, then solve it."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from typing import Any

from heatlab.description import checks, laws
from heatlab.description.conditions import Flow, side_film
from heatlab.description.conductivity import warn_outside_range
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError, HeatlabWarning
from heatlab.description.fin_problem import FinProblem
from heatlab.description.stack import Stack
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
    k : conductivity, W/(m K); a number, or a function of ``T``, or of ``x, T``
    base : condition at x = 0
    surface : condition on the sides, which gives :math:`q_{in}`; anything but a Temperature.
        Its inputs may be functions of ``x``, ``t`` and ``T``.
    tip : condition at the far end. An infinite fin has none, and a sharp tip passes no heat.
    generation : heat released, W/m³; a number, or a function of any of ``x``, ``t`` and ``T``
    speed : of the material away from the base, m/s; for a uniform section
    rho : density, kg/m³; needed with ``speed``, and in time
    c : specific heat, J/(kg K); needed with ``speed``, and in time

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
        if self._check(method):
            if method == "closed form":
                raise HeatlabError(
                    "heatlab has no closed form for these functions. Leave method out."
                )
            solution = numeric.by_engine(self)
            self._warn_if_thick(base_temperature(solution))
            return solution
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
        if hasattr(self.k, "T_range"):
            warn_outside_range(self.k, solution.T_min, solution.T_max)
        self._warn_if_thick(base_temperature(solution))
        return solution

    def transient(self, initial: Any, *, tolerance: Any = None) -> Any:
        """The temperature in time. The fin needs its ``rho`` and ``c``.

        Parameters
        ----------
        initial : temperature at t = 0, K; a number or a function of x
        tolerance : the error aimed at, as a share of the range of temperature
        """
        from heatlab.transient import solve as transient  # slow to import, for its parts of SciPy
        from heatlab.transient.solution import problem_of

        solution = transient.solve(self._in_time(), initial, "numeric", tolerance)
        self._warn_if_thick(max(problem_of(solution).known))
        return solution

    def periodic(self, period: Any, *, tolerance: Any = None) -> Any:
        """The state that repeats, under inputs that do. The fin needs its ``rho`` and ``c``.

        Parameters
        ----------
        period : after which all inputs repeat, s
        tolerance : the error aimed at, as a share of the range of temperature
        """
        from heatlab.transient.periodic import PeriodicSolution

        solution = PeriodicSolution(self._in_time(), period, "numeric", tolerance)
        self._warn_if_thick(solution.mean(0))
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

    def _in_time(self) -> Stack:
        refusals.check_numbers(self.profile.dimensions)
        if self.rho is None or self.c is None:
            raise HeatlabError("In time, a fin needs its density rho and specific heat c.")
        self._blunt()
        return numeric.as_stack(self)

    def _blunt(self) -> bool:
        blunt = numeric.tip_area(self.profile) > 0
        if not blunt and not isinstance(self.tip, Flow):
            raise HeatlabError(
                "A sharp tip has no area, so it cannot be held at a Temperature. Leave out tip."
            )
        return blunt

    def _check(self, method: str) -> bool:
        """Refuse a fin that has no steady state. True if only the engine can solve it."""
        refusals.check_method(method)
        refusals.check_numbers(vars(self))
        refusals.check_numbers(self.profile.dimensions)
        general = refusals.check_steady(self.base) | refusals.check_steady(self.tip)
        general |= refusals.check_steady(self.surface, "x")
        blunt = self._blunt()
        if general or refusals.needs_engine(self, bool(self.speed)):
            return True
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
        return False

    def _warn_if_thick(self, T: float) -> None:
        perimeter, k = self.profile.perimeter(0.0), self.k
        if type(k) is not float:
            k = laws.conductivity(k, steady=False)(x=0.0, t=0.0, T=T).item()
        h = side_film(self.surface, T, self.profile.length)
        biot = h * self.profile.area(0.0) / (perimeter or math.inf) / k
        if biot > THICK * (1 + 1e-9):
            warnings.warn(
                f"This fin is too thick to be one-dimensional: its Biot number h (A/P) / k is "
                f"{biot:.3g}, above {THICK}. The real fin passes less heat than this model says.",
                HeatlabWarning,
                stacklevel=3,
            )
