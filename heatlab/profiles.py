"""The shapes of fins. In each, ``x`` is the distance from the base."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from heatlab.description import checks
from heatlab.description.errors import HeatlabError
from heatlab.description.fin_profile import Profile
from heatlab.description.units import is_symbolic, to_si

__all__ = [
    "Profile",
    "annular",
    "conical",
    "general",
    "pin",
    "rectangular",
    "triangular",
    "uniform",
]


def uniform(area: Any, perimeter: Any, length: Any) -> Profile:
    """Any section that is the same all along.

    Parameters
    ----------
    area : of the cross-section, m²
    perimeter : of the cross-section, m
    length : m; ``math.inf`` for an infinite fin

    Examples
    --------
    >>> uniform(area=1e-4, perimeter=0.04, length=0.5).surface_area
    0.02
    """
    area = checks.or_symbol(checks.positive, area, "area", "m**2")
    perimeter, length = _size(perimeter, "perimeter"), _length(length)
    dimensions = {"area": area, "perimeter": perimeter, "length": length}
    return Profile("uniform", dimensions, length, area, perimeter)


def pin(diameter: Any, length: Any) -> Profile:
    """A round rod.

    .. math:: A = \\pi D^2 / 4, \\qquad P = \\pi D

    Parameters
    ----------
    diameter : m
    length : m; ``math.inf`` for an infinite fin

    Examples
    --------
    >>> round(pin(diameter=0.005, length=0.05).perimeter(), 6)
    0.015708
    """
    D, length = _size(diameter, "diameter"), _length(length)
    dimensions = {"diameter": D, "length": length}
    return Profile("pin", dimensions, length, math.pi * D**2 / 4, math.pi * D)


def rectangular(thickness: Any, width: Any, length: Any) -> Profile:
    """A flat plate, whose two edges lose heat too.

    .. math:: A = w t, \\qquad P = 2 (w + t)

    Parameters
    ----------
    thickness : m
    width : along the base, m
    length : m; ``math.inf`` for an infinite fin

    Examples
    --------
    >>> rectangular(thickness=0.002, width=1, length=0.05).perimeter()
    2.004
    """
    t, w, length = _size(thickness, "thickness"), _size(width, "width"), _length(length)
    dimensions = {"thickness": t, "width": w, "length": length}
    return Profile("rectangular", dimensions, length, w * t, 2 * (w + t))


def triangular(thickness: Any, width: Any, length: Any) -> Profile:
    """A slender wedge: neither its slant nor its edges add to the surface.

    .. math:: A = w t (1 - x / L), \\qquad P = 2 w

    Parameters
    ----------
    thickness : at the base, m
    width : along the base, m
    length : m

    Examples
    --------
    >>> triangular(thickness=0.004, width=1, length=0.05).area(0.025)
    0.002
    """
    t, w, L = _size(thickness, "thickness"), _size(width, "width"), _size(length, "length")
    dimensions = {"thickness": t, "width": w, "length": L}
    return Profile("triangular", dimensions, L, lambda x: w * t * ((L - x) / L), 2 * w)


def conical(diameter: Any, length: Any) -> Profile:
    """A slender cone: its slant does not add to the surface.

    .. math:: A = \\pi D^2 (1 - x / L)^2 / 4, \\qquad P = \\pi D (1 - x / L)

    Parameters
    ----------
    diameter : at the base, m
    length : m

    Examples
    --------
    >>> conical(diameter=0.005, length=0.05).area(0.05)
    0.0
    """
    D, L = _size(diameter, "diameter"), _size(length, "length")
    return Profile(
        "conical",
        {"diameter": D, "length": L},
        L,
        lambda x: math.pi / 4 * (D * (L - x) / L) ** 2,
        lambda x: math.pi * D * (L - x) / L,
    )


def annular(inner_radius: Any, outer_radius: Any, thickness: Any) -> Profile:
    """A disc around a tube. ``x`` is the radius less ``inner_radius``, and the rim is the tip.

    .. math:: A = 2 \\pi r t, \\qquad P = 4 \\pi r

    Parameters
    ----------
    inner_radius : m
    outer_radius : m
    thickness : m

    Examples
    --------
    >>> round(annular(inner_radius=0.01, outer_radius=0.03, thickness=0.001).surface_area, 6)
    0.005027
    """
    r1, r2 = _size(inner_radius, "inner_radius"), _size(outer_radius, "outer_radius")
    t = _size(thickness, "thickness")
    if not is_symbolic(r2 - r1) and r2 <= r1:
        raise HeatlabError(f"outer_radius must be above inner_radius, but it is {r2} m to {r1} m.")
    return Profile(
        "annular",
        {"inner_radius": r1, "outer_radius": r2, "thickness": t},
        r2 - r1,
        lambda x: 2 * math.pi * t * (r1 + x),
        lambda x: 4 * math.pi * (r1 + x),
    )


def general(area: Any, perimeter: Any, length: Any) -> Profile:
    """Any section, given by functions of the distance from the base.

    Parameters
    ----------
    area : of the cross-section, m²; a number or a function of x, which may reach 0 at the tip
    perimeter : surface per unit of length, m; a number or a function of x
    length : m

    Examples
    --------
    >>> trapezium = general(area=lambda x: 0.004 - 0.04 * x, perimeter=2, length=0.05)
    >>> trapezium.area(0.05)
    0.002
    """
    area = checks.or_function(checks.positive, area, "area", "m**2")
    perimeter = checks.or_function(checks.positive, perimeter, "perimeter", "m")
    length = _size(length, "length")
    dimensions = {"area": area, "perimeter": perimeter, "length": length}
    profile = Profile("general", dimensions, length, area, perimeter)
    if not any(map(is_symbolic, dimensions.values())):
        for x in np.linspace(0, length, 16, endpoint=False).tolist():
            checks.positive(profile.area(x), f"area({x:g})", "m**2")
            checks.non_negative(profile.perimeter(x), f"perimeter({x:g})", "m")
    return profile


def _size(value: Any, name: str) -> Any:
    return checks.or_symbol(checks.positive, value, name, "m")


def _length(value: Any) -> Any:
    if not is_symbolic(value) and np.array_equal(to_si(value, "length", "m"), math.inf):
        return math.inf
    return _size(value, "length")
