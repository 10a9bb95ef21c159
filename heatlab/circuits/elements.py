"""The resistances that circuits are made of."""

import math
from typing import Any

from heatlab.circuits.circuit import Circuit, Element
from heatlab.circuits.resistor import reciprocal
from heatlab.description.checks import fraction, non_negative, positive, temperature
from heatlab.description.errors import HeatlabError
from heatlab.description.units import SIGMA
from heatlab.fins import Fin, FinArray, FinArraySolution, FinSolution


def resistance(R: Any, label: str | None = None) -> Circuit:
    """A resistance whose value is known, as from a data sheet.

    Parameters
    ----------
    R : temperature drop over heat rate, K/W
    label : its name in diagrams and tables

    Examples
    --------
    >>> resistance(2.5, label="heat sink")
    heat sink [2.5 K/W]
    """
    return Element("resistance", label, non_negative(R, "R", "K/W"))


def plane(thickness: Any, k: Any, area: Any = 1, label: str | None = None) -> Circuit:
    """Conduction through a plane layer.

    .. math:: R = L / (k A)

    Parameters
    ----------
    thickness : m
    k : conductivity, W/(m K)
    area : of a face, m²
    label : its name in diagrams and tables

    Examples
    --------
    >>> plane(thickness=0.2, k=0.8, area=10).R
    0.025
    """
    thickness = non_negative(thickness, "thickness", "m")
    return Element("conduction", label, thickness / (_k(k) * _area(area)))


def cylinder(
    inner_radius: Any, outer_radius: Any, k: Any, length: Any = 1, label: str | None = None
) -> Circuit:
    """Conduction through the wall of a tube.

    .. math:: R = \\ln(r_2 / r_1) / (2 \\pi k L)

    Parameters
    ----------
    inner_radius : m
    outer_radius : m
    k : conductivity, W/(m K)
    length : of the tube, m
    label : its name in diagrams and tables

    Examples
    --------
    >>> round(cylinder(0.01, 0.02, k=0.05).R, 4)
    2.2064
    """
    inner, outer = _radii(inner_radius, outer_radius)
    scale = 2 * math.pi * _k(k) * positive(length, "length", "m")
    return Element("conduction", label, math.log1p((outer - inner) / inner) / scale)


def sphere(inner_radius: Any, outer_radius: Any, k: Any, label: str | None = None) -> Circuit:
    """Conduction through a spherical shell.

    .. math:: R = (1/r_1 - 1/r_2) / (4 \\pi k)

    Parameters
    ----------
    inner_radius : m
    outer_radius : m
    k : conductivity, W/(m K)
    label : its name in diagrams and tables

    Examples
    --------
    >>> round(sphere(0.25, 0.5, k=0.05).R, 4)
    3.1831
    """
    inner, outer = _radii(inner_radius, outer_radius)
    return Element("conduction", label, (outer - inner) / (4 * math.pi * _k(k) * inner * outer))


def convection(h: Any, area: Any = 1, label: str | None = None) -> Circuit:
    """The film between a surface and a fluid.

    .. math:: R = 1 / (h A)

    Parameters
    ----------
    h : convection coefficient, W/(m² K); 0 lets no heat through
    area : of the surface, m²
    label : its name in diagrams and tables

    Examples
    --------
    >>> convection(h=25, area=2).R
    0.02
    """
    conductance = non_negative(h, "h", "W/(m**2 K)") * _area(area)
    return Element("convection", label, reciprocal(conductance))


def contact(resistance: Any, area: Any = 1, label: str | None = None) -> Circuit:
    """An imperfect joint, or a layer of fouling.

    .. math:: R = R''_c / A

    Parameters
    ----------
    resistance : of a unit area, m² K/W
    area : of the joint, m²
    label : its name in diagrams and tables

    Examples
    --------
    >>> contact(1e-4, area=4e-4).R
    0.25
    """
    per_area = non_negative(resistance, "resistance", "m**2 K/W")
    return Element("contact", label, per_area / _area(area))


def radiation(emissivity: Any, area: Any = 1, label: str | None = None) -> Circuit:
    """Radiation between a grey surface and large surroundings. Its R comes with the solution.

    .. math:: q = \\varepsilon \\sigma A (T_1^4 - T_2^4)

    Parameters
    ----------
    emissivity : of the surface, from 0 to 1
    area : of the surface, m²
    label : its name in diagrams and tables

    Examples
    --------
    >>> round(radiation(emissivity=0.5, area=2).solve(1000, 0).heat_rate)
    56704
    """
    return Element("radiation", label, math.inf, fraction(emissivity, "emissivity"), _area(area))


def radiation_coefficient(emissivity: Any, T_surface: Any, T_surroundings: Any) -> float:
    """The h, in W/(m² K), that makes radiation look like convection at these temperatures.

    .. math:: h_r = \\varepsilon \\sigma (T_s + T_{sur}) (T_s^2 + T_{sur}^2)

    Parameters
    ----------
    emissivity : of the surface, from 0 to 1
    T_surface : K
    T_surroundings : K

    Examples
    --------
    >>> round(radiation_coefficient(0.95, 291, 283), 2)
    5.09
    """
    a, b = temperature(T_surface, "T_surface"), temperature(T_surroundings, "T_surroundings")
    return fraction(emissivity, "emissivity") * SIGMA * (a + b) * (a**2 + b**2)


def fin(fin: Any, count: int = 1, label: str | None = None) -> Circuit:
    """Fins side by side, from their base to the fluid.

    .. math:: R = \\theta_b / (N q_f) = 1 / (N \\eta_f h A_f)

    With k(T) or radiation this holds at the base temperature that the fin was given.

    Parameters
    ----------
    fin : a Fin or a FinArray, or the solution of one
    count : how many there are
    label : its name in diagrams and tables

    Examples
    --------
    >>> import heatlab as hl
    >>> shape = hl.profiles.pin(diameter=0.005, length=0.05)
    >>> pin = hl.Fin(shape, k=200, base=hl.Temperature(373), surface=hl.Convection(100, 298))
    >>> round(fin(pin, count=10).R, 4)
    1.6718
    """
    if positive(count, "count", "") % 1:
        raise HeatlabError(f"count must be a whole number of fins, but it is {count}.")
    if isinstance(fin, Fin | FinArray):
        fin = fin.solve()
    if not isinstance(fin, FinSolution | FinArraySolution):
        raise HeatlabError(f"fin must be a Fin, a FinArray or the solution of one, not {fin!r}.")
    if not fin.resistance > 0:
        raise HeatlabError(
            "This fin is not a resistance: heat does not flow from its base toward the fluid in "
            "step with their difference. Check its tip condition and its generation."
        )
    return Element("fin", label, fin.resistance / float(count))


def _k(k: Any) -> float:
    if callable(k):
        raise HeatlabError(
            "k must be one number in a circuit. Give its mean over the layer's temperatures, "
            "or solve a Wall, Cylinder or Sphere, which take k(T)."
        )
    return positive(k, "k", "W/(m K)")


def _area(area: Any) -> float:
    return positive(area, "area", "m**2")


def _radii(inner_radius: Any, outer_radius: Any) -> tuple[float, float]:
    inner = positive(inner_radius, "inner_radius", "m")
    outer = positive(outer_radius, "outer_radius", "m")
    if outer < inner:
        raise HeatlabError(
            f"outer_radius, {outer:g} m, is less than inner_radius, {inner:g} m. "
            "Give the outer radius, not the thickness."
        )
    return inner, outer
