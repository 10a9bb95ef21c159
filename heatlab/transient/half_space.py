"""A body so thick that its far side never learns what happened at the surface."""

from functools import cached_property
from math import inf, pi, sqrt
from typing import Any, ClassVar

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfc, erfcx

from heatlab.description import arguments, checks
from heatlab.description.conditions import Condition
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.transient.faces import Face


class HalfSpace:
    """A half-space at one temperature, whose surface meets a new condition at time 0.

    With :math:`\\eta = x / 2\\sqrt{\\alpha t}` and :math:`\\beta = h \\sqrt{\\alpha t} / k`,
    :math:`T - T_i` under a temperature, a flux and convection is

    .. math::
        (T_s - T_i) \\, \\mathrm{erfc}\\,\\eta, \\qquad
        \\frac{2 q \\sqrt{\\alpha t}}{k} \\, \\mathrm{ierfc}\\,\\eta, \\qquad
        (T_\\infty - T_i) \\left[\\mathrm{erfc}\\,\\eta
        - e^{2 \\eta \\beta + \\beta^2} \\mathrm{erfc}(\\eta + \\beta)\\right]

    Parameters
    ----------
    k : conductivity, W/(m K)
    rho : density, kg/m³
    c : specific heat, J/(kg K)
    surface : a Temperature, or any sum of Flux and Convection, constant in time. For
        :meth:`periodic` it is any condition that repeats.
    initial : temperature at time 0, K; not needed for :meth:`periodic`

    Examples
    --------
    >>> import heatlab as hl
    >>> soil = HalfSpace(k=0.52, rho=2050, c=1840, surface=hl.Temperature(258), initial=293)
    >>> round(soil.depth_of(273, t=60 * 86400), 3)
    0.677
    """

    method = "closed form"
    _units_like: ClassVar = {"energy_released": "energy"}

    def __init__(self, k: Any, rho: Any, c: Any, surface: Condition, initial: Any = None) -> None:
        self.k = checks.positive(k, "k", "W/(m K)")
        capacity = checks.positive(rho, "rho", "kg/m**3") * checks.positive(c, "c", "J/(kg K)")
        self.alpha = self.k / capacity
        self.surface, self._face = surface, Face(surface, "surface")
        self.initial: Any = None if initial is None else checks.temperature(initial, "initial")

    def periodic(self, period: Any) -> Any:
        """The state that repeats every ``period`` seconds, down to 30 times √(α period / π).

        Under a flux alone, which must average 0, the mean temperature is ``initial``.
        """
        from heatlab.transient.periodic import half_space

        return half_space(self.k, self.alpha, self.surface, self.initial, period)

    @cached_property
    def _drive(self) -> float:
        if not self._face.linear or self._face.schedules:
            raise HeatlabError(
                "A half-space has a closed form only if its surface is a Temperature, Flux or "
                "Convection that is constant in time. For any other, use a thick Wall, or call "
                "periodic()."
            )
        if self.initial is None:
            raise HeatlabError("A transient needs the half-space's initial temperature.")
        return self._face.constant(self.initial)

    def T(self, x: Any, t: Any) -> Any:
        """Temperature, K, at depth ``x`` (m) and time ``t`` (s), which broadcast."""
        T = self._rise(*self._arguments(x, t)) + self.initial
        if np.any(-1e-12 * self.initial > T):
            raise HeatlabError(
                "The temperature falls below absolute zero: the surface cannot give up that flux "
                "for so long."
            )
        return arguments.plain(T)

    def flux(self, x: Any, t: Any) -> Any:
        """Heat flux into the depth, W/m², at ``x`` and ``t``. It is 0 at time 0."""
        x, t = self._arguments(x, t)
        length, eta, beta = self._groups(x, t)
        shape = self.k / (sqrt(pi) * length) if self._face.held else erfcx(eta + beta)
        return arguments.plain(np.where(t > 0, self._drive * np.exp(-(eta**2)) * shape, 0.0))

    def energy_released(self, t: Any) -> Any:
        """Heat given up through the surface by time ``t``, J/m². It is negative in heating."""
        t = arguments.times(t)
        if self._face.held:
            return arguments.plain(0.0 - 2 * self._drive * self.k * np.sqrt(t / (pi * self.alpha)))
        _, eta, beta = self._groups(0 * t, t)
        return arguments.plain(0.0 - self._drive * t * _remainder(2, eta, beta))

    def time_to(self, T: Any, x: Any) -> float:
        """The time, s, at which the depth ``x`` (m) reaches the temperature ``T`` (K)."""
        wanted = self._excess(T)
        depth = np.array(checks.non_negative(x, "x", "m"))
        limit = self._drive / self._face.h if self._face.h else self._drive and self._drive * inf
        if not wanted or (self._face.held and not depth and limit and 0 < wanted / limit <= 1):
            return 0.0
        if not (wanted * self._drive > 0 and abs(wanted) < abs(limit)):
            raise HeatlabError(
                f"The temperature never reaches T = {wanted + self.initial:g} K: it goes from "
                f"{self.initial:g} K toward {self.initial + limit:g} K."
            )
        exponent = brentq(
            lambda u: self._rise(depth, np.exp(u)) / wanted - 1, -300, 300, xtol=1e-14
        )
        return float(np.exp(exponent))

    def depth_of(self, T: Any, t: Any) -> float:
        """The depth, m, at which the temperature is ``T`` (K) at time ``t`` (s)."""
        wanted = self._excess(T)
        time = np.array(checks.positive(t, "t", "s"))
        top, length = self.T(0, time) - self.initial, sqrt(self.alpha * time)
        if not (top and 0 < wanted / top <= 1):
            raise HeatlabError(
                f"No depth is at T = {wanted + self.initial:g} K: the temperature goes from "
                f"{self.initial + top:g} K at the surface toward {self.initial:g} K."
            )
        if wanted == top:
            return 0.0
        return length * brentq(lambda z: self._rise(z * length, time) - wanted, 0, 60, xtol=1e-15)

    def plot(self, times: Any, ax: Any = None, unit: str = "C") -> Any:
        """Draw the profile at each of ``times`` (s), in "C" or "K", and return the Axes."""
        return plot_module("transient").half_space(self, times, ax, unit)

    def __repr__(self) -> str:
        initial = "" if self.initial is None else f"initial {self.initial:g} K, "
        return (
            f"<HalfSpace: k {self.k:g} W/(m K), alpha {self.alpha:.4g} m²/s, "
            f"{initial}surface {self.surface!r}>"
        )

    def _excess(self, T: Any) -> float:
        return checks.temperature(T, "T") - self.T(0, 0)

    def _arguments(self, x: Any, t: Any) -> tuple[Array, Array]:
        x, t = arguments.non_negative(x, "The depth x", "m"), arguments.times(t)
        arguments.common_shape(x=x, t=t)
        return x, t

    def _groups(self, x: Array, t: Array) -> tuple[Array, Array, Array]:
        length = np.sqrt(self.alpha * np.where(t > 0, t, 1))
        return length, np.minimum(x / (2 * length), 30), self._face.h * length / self.k

    def _rise(self, x: Array, t: Array) -> Array:
        length, eta, beta = self._groups(x, t)
        if self._face.held:
            return self._drive * erfc(eta) * (t > 0)
        return self._drive * length / self.k * _remainder(1, eta, beta) * (t > 0)


def _remainder(order: int, eta: Array, beta: Array) -> Array:
    """What is left of ``exp(-η²) erfcx(η + β) = Σ (-2β)ᵐ iᵐerfc η`` from term ``order`` on.

    It is divided by ``(-β) ** order``, and so stays exact as β goes to 0.
    """
    terms = [np.exp(-(eta**2)) / sqrt(pi), erfc(eta)]  # 2ᵐ iᵐerfc η, from m = -1
    for m in range(1, 14):
        terms.append(2 * (terms[-2] - eta * terms[-1]) / m)
    small = beta < 0.05
    near, far = np.where(small, -beta, 0), np.where(small, 1, -beta)
    series = sum(term * near**m for m, term in enumerate(terms[order + 1 :]))
    direct = np.exp(-(eta**2)) * erfcx(eta + beta)
    for term in terms[1 : order + 1]:
        direct = (direct - term) / far
    return np.where(small, series, direct)
