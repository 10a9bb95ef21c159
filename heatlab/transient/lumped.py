"""A body small enough, or conductive enough, to have one temperature."""

import warnings
from bisect import bisect_left
from itertools import pairwise
from math import inf, log1p, nextafter
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from heatlab.description import checks
from heatlab.description.conditions import Condition, Radiation
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError, HeatlabWarning
from heatlab.description.units import SIGMA, Array
from heatlab.transient import arguments, radiating
from heatlab.transient.crossing import first_crossing
from heatlab.transient.faces import Face

_TOLERANCE = 1e-12


class Lumped:
    """A body with one temperature. It warns if its Biot number is above 0.1.

    .. math:: \\rho c V \\frac{dT}{dt} = A \\, q_{in}(T, t) + \\dot q V

    Constant convection and flux have a closed form, and so has radiation alone.

    Parameters
    ----------
    volume : m³
    area : of the surface, m²
    rho : density, kg/m³
    c : specific heat, J/(kg K)
    surface : any sum of Flux, Convection, Radiation and FreeConvection
    initial : temperature at time 0, K
    k : conductivity, W/(m K); used only for the Biot number, h (V/A) / k
    generation : heat released, W/m³
    method : "auto", "closed form" or "numeric"

    Examples
    --------
    >>> import heatlab as hl
    >>> air = hl.Convection(h=50, T=300)
    >>> cube = Lumped(1e-6, 6e-4, rho=9000, c=400, surface=air, initial=400, k=400)
    >>> round(cube.time_constant), round(cube.T(120), 2), round(cube.time_to(350), 2)
    (120, 336.79, 83.18)
    """

    def __init__(
        self,
        volume: Any,
        area: Any,
        rho: Any,
        c: Any,
        surface: Condition,
        initial: Any,
        k: Any = None,
        generation: Any = 0,
        method: str = "auto",
    ) -> None:
        self.area = checks.positive(area, "area", "m**2")
        self._length = checks.positive(volume, "volume", "m**3") / self.area
        density = checks.positive(rho, "rho", "kg/m**3")
        self._capacity = density * checks.positive(c, "c", "J/(kg K)") * self._length
        self._source = checks.finite(generation, "generation", "W/m**3") * self._length
        self.surface, self.initial = surface, checks.temperature(initial, "initial")
        self._k = None if k is None else checks.positive(k, "k", "W/(m K)")
        self._face = face = Face(surface, "surface", 1.0)
        if face.held:
            raise HeatlabError(
                "A surface held at a Temperature has an infinite Biot number, so the body cannot "
                "be lumped. Use a Wall, Cylinder or Sphere."
            )
        radiates = isinstance(surface, Radiation) and surface.emissivity and not self._source
        closed = (face.linear or radiates) and not face.schedules
        if arguments.one_of(method, "method", ("auto", "closed form", "numeric")) != "auto":
            if method == "closed form" and not closed:
                raise HeatlabError("This surface has no closed form. Leave method out.")
            closed = method == "closed form"
        self.method = "closed form" if closed else "numeric"
        self._ends = [0.0]
        self._pieces: list[Any] = []
        self._extent = 0.0
        if (self.Bi or 0) > 0.1:
            warnings.warn(
                f"The Biot number is {self.Bi:.3g}, above 0.1, so the body is not at one "
                f"temperature. Use the transient of a Wall, Cylinder or Sphere.",
                HeatlabWarning,
                stacklevel=2,
            )

    @property
    def time_constant(self) -> float:
        """ρcV/(hA), s. A nonlinear surface's h is the larger of its first and last values."""
        return self._capacity / h if (h := self._film()) else inf

    @property
    def Bi(self) -> float | None:
        """h (V/A) / k, with the h of :attr:`time_constant`; None if no k was given."""
        return None if self._k is None else self._film() * self._length / self._k

    @property
    def error(self) -> float:
        """Estimated error in T up to the latest time asked about, K; 0 for a closed form."""
        numeric = self.method == "numeric"
        return 1000 * _TOLERANCE * max(self._extent, 1e-3 * self.initial, 1e-3) * numeric

    def T(self, t: Any) -> Any:
        """Temperature, K, at time ``t`` (s)."""
        T = self._history(arguments.times(t))
        if np.any(-1e-9 * (self.initial + 1) > T):
            raise HeatlabError(
                "The temperature falls below absolute zero: more heat is drawn out than the body "
                "holds. Check the signs of the flux and the generation."
            )
        return arguments.plain(T)

    def heat_rate(self, t: Any) -> Any:
        """Heat leaving through the surface at time ``t``, W."""
        t = arguments.times(t)
        inflow = self._face.inflow(np.ravel(self.T(t)), t.ravel())
        return arguments.plain(0.0 - self.area * inflow.reshape(t.shape))

    def energy_released(self, t: Any) -> Any:
        """How far the stored energy has fallen by time ``t``, J. It is negative in heating."""
        return self._capacity * self.area * (self.initial - self.T(t))

    def time_to(self, T: Any, until: Any = None) -> float:
        """The first time, s, at which the body is at ``T`` (K), searching up to ``until`` (s)."""
        target, scale = checks.temperature(T, "T"), min(self.time_constant, 1e3)
        last = 1e15 * scale if until is None else checks.positive(until, "until", "s")
        if self.method == "closed form" and self._face.linear and (rate := self._first_rate()):
            straight = (target - self.initial) / rate
            if 0 <= (share := straight / self.time_constant) < 1 - 1e-14 and straight >= 0:
                time = -self.time_constant * log1p(-share) if share else straight
                if until is None or time <= last:
                    return time
        return first_crossing(self._history, target, 1e-3 * scale, last, self._face.schedules)

    def plot(self, until: Any = None, ax: Any = None, unit: str = "C") -> Any:
        """Draw the temperature up to ``until`` (s), in "C" or "K", and return the Axes."""
        return plot_module("transient").lumped(self, until, ax, unit)

    def __repr__(self) -> str:
        biot = "" if self.Bi is None else f", Bi {self.Bi:.3g}"
        return (
            f"<Lumped body: initial {self.initial:g} K, time constant "
            f"{self.time_constant:.4g} s{biot}, method {self.method}>"
        )

    def _film(self) -> float:
        """Each term's flux for each kelvin of difference, at the start or the end if larger."""
        if self._face.linear:
            return self._face.h
        total = 0.0
        term: Any
        for term in self.surface.terms:
            if hasattr(term, "T"):
                ambient = float(arguments.sample(term.T, np.zeros(()), "T", "K"))
                gap = ambient - self.initial
                first = term.inflow(self.initial) / gap if gap else 0.0
                total += max(first, -term.inflow_slope(ambient))
        return float(total)

    def _first_rate(self) -> float:
        return (self._face.constant(self.initial) + self._source) / self._capacity

    def _history(self, t: Array) -> Array:
        if self.method == "numeric":
            self._march(float(t.max(initial=0)))
            return self.initial + np.array([self._rise(time) for time in t.flat]).reshape(t.shape)
        if not self._face.linear:
            rate = self._face.condition.emissivity * SIGMA / self._capacity
            return radiating.temperature(t, self.initial, self._face.condition.T, rate)
        tau = self.time_constant
        return self.initial + self._first_rate() * (t if tau == inf else -tau * np.expm1(-t / tau))

    def _rise(self, t: float) -> float:
        i = bisect_left(self._ends, t) - 1
        return float(self._pieces[i](t - self._ends[i])[0]) if t else 0.0

    def _march(self, until: float) -> None:
        start = self._ends[-1]
        if until <= start:
            return
        breaks = {
            e for s in self._face.schedules for e in s.until(until).edges if start < e < until
        }
        for a, b in pairwise(sorted({start, *breaks, until})):
            inside = (max(nextafter(a, inf), 1e-40 * b), nextafter(b, 0))

            def rate(t: float, rise: Array, a: float = a, inside: Any = inside) -> Array:
                time = float(min(max(a + t, inside[0]), inside[1]))
                inflow = self._face.condition.inflow(self.initial + rise, time)
                return (inflow + self._source) / self._capacity

            result = solve_ivp(
                rate,
                (0, b - a),
                [self._rise(a)],
                method="LSODA",
                rtol=_TOLERANCE,
                atol=1e-15 * (self.initial + 1),
                dense_output=True,
            )
            if not result.success:
                raise HeatlabError(f"The solution did not converge after t = {a:g} s.")
            self._extent = max(self._extent, np.abs(result.y).max())
            self._pieces.append(result.sol)
            self._ends.append(b)
