"""Many equal fins on one wall."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

from heatlab.description import checks
from heatlab.description.conditions import Convection, Insulated, Temperature
from heatlab.description.errors import HeatlabError
from heatlab.fins.fin import Fin
from heatlab.fins.solution import FinSolution
from heatlab.steady import faces


@dataclass(frozen=True)
class FinArraySolution:
    """What a finned wall gives off.

    Attributes
    ----------
    heat_rate : from the fins and the bare wall between them, W
    efficiency : overall: ``heat_rate`` over what all the surface would lose at the wall's
        temperature
    effectiveness : ``heat_rate`` over what the wall would lose with no fins
    resistance : from the wall to the surroundings, K/W
    surface_area : of the fins and the bare wall, m²
    fin : the solution for one fin
    """

    heat_rate: float
    efficiency: float
    effectiveness: float
    resistance: float
    surface_area: float
    fin: FinSolution = field(repr=False)


@dataclass(frozen=True)
class FinArray:
    """Equal fins on a wall, whose bare part meets the same surroundings as their sides.

    .. math:: Q = N Q_f + h (A_{wall} - N A_b) \\theta_b, \\qquad
              \\eta_o = 1 - \\frac{N A_f}{A_t} (1 - \\eta_f)

    Parameters
    ----------
    fin : one of the fins; its base is a Temperature, that of the wall
    count : how many there are
    base_area : of the whole wall, under the fins too, m²
    contact_resistance : between each fin and the wall, m² K/W

    Examples
    --------
    >>> import heatlab as hl
    >>> shape = hl.profiles.pin(diameter=0.005, length=0.05)
    >>> pin = hl.Fin(shape, 200, hl.Temperature(375), hl.Convection(100, 300))
    >>> sink = FinArray(pin, count=25, base_area=0.0025).solve()
    >>> round(sink.heat_rate, 1), round(sink.efficiency, 3)
    (127.2, 0.784)
    """

    fin: Fin
    count: int
    base_area: Any
    contact_resistance: Any = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.fin, Fin) or not isinstance(self.fin.base, Temperature):
            raise HeatlabError("fin must be a Fin whose base is a Temperature, that of the wall.")
        if any(callable(value) for term in self.fin.surface.terms for value in vars(term).values()):
            raise HeatlabError("In a FinArray the fin's surface must be given by numbers.")
        count = checks.non_negative(self.count, "count", "")
        if count != int(count):
            raise HeatlabError(f"count must be a whole number, but it is {count:g}.")
        area = checks.positive(self.base_area, "base_area", "m**2")
        contact = checks.non_negative(self.contact_resistance, "contact_resistance", "m**2 K/W")
        covered = count * checks.finite(self.fin.profile.area(0.0), "The fin's section", "m**2")
        if covered > area * (1 + 1e-12):
            raise HeatlabError(
                f"{count:g} fins cover {covered:.4g} m², more than the base_area of {area:.4g} m²."
            )
        object.__setattr__(self, "count", int(count))
        object.__setattr__(self, "base_area", area)
        object.__setattr__(self, "contact_resistance", contact)

    def solve(self, method: str = "auto") -> FinArraySolution:
        """The heat that the wall gives off, and its measures of merit.

        Parameters
        ----------
        method : for the fin: "closed form", "numeric" or "auto"
        """
        fin, profile = self.fin, self.fin.profile
        T = faces.ambients(fin.base)[0]
        if self.contact_resistance:
            fin = replace(fin, base=Convection(1 / self.contact_resistance, T))
        one = fin.solve(method)
        flux = -float(fin.surface.inflow(T))
        # The effectiveness is measured at the fin's root, which a contact makes cooler.
        if flux:
            gain = one.heat_rate() / (flux * profile.area(0.0))
        else:
            gain = one.effectiveness
            gain /= 1 - gain * fin.surface.inflow_slope(T) * self.contact_resistance
        bare = self.base_area - self.count * profile.area(0.0)
        working = bare + self.count * gain * profile.area(0.0)
        closed_tip = isinstance(fin.tip, Insulated | Temperature)
        each = profile.surface_area + (0.0 if closed_tip else profile.area(profile.length))
        surface = bare + (self.count * each if self.count else 0.0)
        h = -float(fin.surface.inflow_slope(T))
        if flux and h:
            h = flux / (T - faces.face_temperature(fin.surface, 0.0))
        return FinArraySolution(
            heat_rate=flux * working,
            efficiency=working / surface,
            effectiveness=working / self.base_area,
            resistance=1 / (h * working) if h else math.inf,
            surface_area=surface,
            fin=one,
        )
