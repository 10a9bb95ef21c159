"""Fins with constant k and linear conditions, as a sum of exact modes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatlab.description import checks
from heatlab.description.errors import HeatlabError
from heatlab.description.fin_problem import FinProblem
from heatlab.description.units import Array
from heatlab.fins import modes
from heatlab.profiles import Profile
from heatlab.steady import faces


@dataclass
class Modes:
    """The field in a fin: a level, plus each mode times its weight."""

    profile: Profile
    shape: Any
    rate: float
    """The field changes over lengths of about 1 / rate, and no shorter."""
    level: float
    weights: dict[str, float]

    def _sum(self, x: Array, part: int) -> Array:
        total = np.zeros(x.shape)
        for name, weight in self.weights.items():
            if weight:
                total += weight * getattr(self.shape, name)(x)[part]
        return total

    def T(self, x: Array) -> Array:
        return self.level + self._sum(x, 0)

    def flux(self, x: Array) -> Array:
        return self._sum(x, 1)

    def heat_rate(self, x: Array) -> Array:
        return self.flux(x) * self.profile.area(x)

    def grid(self) -> Array:
        L = self.profile.length
        near = np.linspace(0, 8, 81) / (self.rate or 1.0)
        if math.isinf(L):
            return np.append(near, L)
        near = near[near < L]
        return np.union1d(near, L - near)


def solve(fin: FinProblem) -> Modes | None:
    """The field in ``fin``, or None if it has no closed form."""
    if checks.is_function(fin.k) or checks.is_function(fin.generation):
        return None
    if not all(map(faces.is_linear, (fin.base, fin.surface, fin.tip))):
        return None
    profile, L = fin.profile, fin.profile.length
    slimness = profile.perimeter(0.0) / profile.area(0.0)
    h = -fin.surface.inflow_slope(0.0)
    m = math.sqrt(h * slimness / fin.k)
    b = fin.rho * fin.c * fin.speed / fin.k if fin.speed else 0.0
    level = (faces.ambients(fin.surface) + faces.ambients(fin.base) + faces.ambients(fin.tip))[0]
    source = fin.surface.inflow(level) * slimness + fin.generation
    shape = _shape(profile, fin.k, m, b)
    if shape is None or (fin.generation and not profile.is_uniform):
        return None
    if source and b and (b + m) * L < 1e-3:
        return None  # the source mode would lose digits
    if source and not hasattr(shape, "source"):
        # The source only shifts the ambient temperature, unless that shift swamps the rest.
        if not h or (math.isfinite(L) and abs(source / slimness / h) > 1e6):
            return None
        level, source = level + source / slimness / h, 0.0
    rate = shape.decay if math.isinf(L) else b + m
    return Modes(profile, shape, rate, level, _weights(fin, shape, level, source))


def _shape(profile: Profile, k: float, m: float, b: float) -> Any:
    if profile.is_uniform:
        if math.isinf(profile.length):
            return modes.Infinite(k, m, b)
        return modes.Uniform(profile.length, k, m, b)
    if profile.kind in ("triangular", "conical"):
        return modes.Tapered(profile.length, k, m, order=int(profile.kind == "conical"))
    if profile.kind == "annular" and m:
        return modes.Annular(profile.dimensions["inner_radius"], profile.length, k, m)
    return None


def _weights(fin: FinProblem, shape: Any, level: float, source: float) -> dict[str, float]:
    """The base's excess and the tip's flux that meet the conditions at both ends."""
    a0, b0, c0 = faces.linear_form(fin.base, 1.0, level)
    start, end = np.array(0.0), np.array(fin.profile.length)
    base_base = a0 + b0 * shape.base(start)[1]
    if not hasattr(shape, "tip"):
        return {"base": float(c0 / base_base)}
    a1, b1, c1 = faces.linear_form(fin.tip, 1.0, level)
    if source:
        c0 -= b0 * source * shape.source(start)[1]
        c1 -= a1 * source * shape.source(end)[0]
    base_tip = b0 * shape.tip(start)[1]
    tip_base, tip_tip = a1 * shape.base(end)[0], a1 * shape.tip(end)[0] - b1
    determinant = base_base * tip_tip - base_tip * tip_base
    if not determinant:
        raise HeatlabError(
            "The temperature level is undetermined: the fin moves too fast for its tip to be felt "
            "upstream. Give base a Temperature or Convection condition."
        )
    return {
        "base": float((c0 * tip_tip - base_tip * c1) / determinant),
        "tip": float((base_base * c1 - tip_base * c0) / determinant),
        "source": source,
    }
