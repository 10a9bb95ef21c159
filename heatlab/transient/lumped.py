"""A body small enough, or conductive enough, to have one temperature."""

from contextlib import suppress
from functools import cached_property
from math import inf, log1p
from typing import Any

import numpy as np

from heatlab.description import arguments, checks, laws
from heatlab.description.conditions import Condition, Radiation, formula_of, inputs_of
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError, warn
from heatlab.description.laws import Law, depends, value_of
from heatlab.description.units import SIGMA, Array
from heatlab.engine.crossing import first_crossing
from heatlab.engine.history import History
from heatlab.engine.nodes import NodeModel
from heatlab.engine.properties import Builder, Substance
from heatlab.engine.system import System
from heatlab.engine.timeline import on_edges, timelines_of
from heatlab.transient import radiating
from heatlab.transient.faces import Face

_AT_FIRST = 1e-300


class Lumped:
    """A body with one temperature. It warns if its Biot number is above 0.1.

    .. math:: \\rho c V \\frac{dT}{dt} = A \\, q_{in}(T, t) + \\dot q V

    Constant convection and flux have a closed form, and so has radiation alone.

    Parameters
    ----------
    volume : m³
    area : of the surface, m²
    rho : density, kg/m³
    c : specific heat, J/(kg K); a number or a function of ``T``
    surface : any sum of Flux, Convection, Radiation and FreeConvection
    initial : temperature at time 0, K
    k : conductivity, W/(m K); used only for the Biot number, h (V/A) / k
    generation : heat released, W/m³; a number, or a function of ``t`` or ``T``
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
        self.surface, self.initial = surface, checks.temperature(initial, "initial")
        self._substance = substance = _substance(rho, c, generation)
        first = {"T": self.initial, "t": _AT_FIRST, "x": 0.0}
        rho, c, generation = (
            float(value_of(value, **first))
            for value in (substance.rho, substance.c, substance.generation)
        )
        self._capacity, self._source = rho * c * self._length, generation * self._length
        self._k = None if k is None else checks.positive(k, "k", "W/(m K)")
        self._face = face = Face(surface, "surface")
        self._terms: list[tuple[Any, list[Any]]] = [
            (term, inputs_of(term)) for term in surface.terms
        ]
        self._laws = substance.laws + [
            v for _, given in self._terms for v in given if isinstance(v, Law)
        ]
        if any(depends(law, "x") for law in self._laws):
            raise HeatlabError("A lumped body has no position, so its functions take t or T only.")
        if face.held:
            raise HeatlabError(
                "A surface held at a Temperature has an infinite Biot number, so the body cannot "
                "be lumped. Use a Wall, Cylinder or Sphere."
            )
        radiates = isinstance(surface, Radiation) and surface.emissivity and not self._source
        closed = (face.linear or radiates) and not self._laws
        if arguments.one_of(method, "method", ("auto", "closed form", "numeric")) != "auto":
            if method == "closed form" and not closed:
                raise HeatlabError("This body has no closed form. Leave method out.")
            closed = method == "closed form"
        self.method = "closed form" if closed else "numeric"
        self._watched = 0.0
        """The time up to which the Biot number is known to be small."""
        self._warn(self.Bi or 0.0, "")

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
        return self._history.error if self.method == "numeric" else 0.0

    def T(self, t: Any) -> Any:
        """Temperature, K, at time ``t`` (s)."""
        T = self._temperature(t := arguments.times(t))
        self._watch(float(t.max(initial=0)))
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
        T = self.T(t)
        if depends(self._substance.rho, "T") or depends(self._substance.c, "T"):
            return arguments.plain(0.0 - self._solved("energy", arguments.times(t)))
        return self._capacity * self.area * (self.initial - T)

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
        numeric = self.method == "numeric"
        first, timelines = (
            (0.08 * self._model.time_scale, self._model.timelines)
            if numeric
            else (1e-3 * scale, [])
        )
        time = first_crossing(self._temperature, target, first, last, timelines, until is not None)
        self._watch(time)
        return time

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
        return self._face.h if self._face.linear else self._nonlinear_film

    @cached_property
    def _nonlinear_film(self) -> float:
        """The larger of h at the start and at the end."""
        start = np.array([self.initial])
        films = [self._secant(start, _AT_FIRST).item()]
        # The body moves from its start to the first temperature at which nothing is gained.
        with suppress(HeatlabError), np.errstate(all="ignore"):
            way = np.sign(self._gain(start).item())
            T = (self.initial + 1e-3) * 1.05 ** (way * np.arange(200))
            for block in (T[i : i + 5] for i in range(0, 196, 4)):
                for _ in range(12):
                    if not (past := np.flatnonzero(way * self._gain(block) <= 0)).size:
                        break
                    block = np.linspace(block[max(past[0] - 1, 0)], block[past[0]], 9)
                else:
                    films.append(self._secant(block[-1:], _AT_FIRST).item())
                    break
        return max(films)

    def _gain(self, T: Array) -> Array:
        made = value_of(self._substance.generation, T=T, t=_AT_FIRST)
        return self._face.inflow(T, _AT_FIRST + 0 * T) + made * self._length

    def _secant(self, T: Array, t: Any) -> Array:
        """The flux for each kelvin of difference from the surroundings, W/(m² K)."""
        h = 0 * T
        for term, given in self._terms:
            inputs = [value_of(value, T=T, t=t) for value in given]
            if hasattr(term, "T"):
                gap = np.where(np.abs(inputs[1] - T) > 1e-6, inputs[1] - T, -1e-6)
                h = h + formula_of(term)(inputs[1] - gap, *inputs) / gap
            elif given and depends(given[0], "T"):
                h = h + np.maximum(-term.inflow_slope(T, t), 0)
        return h

    def _watch(self, until: float) -> None:
        """An h that varies may pass the limit at any time."""
        if self._k and self.method == "numeric" and not self._face.linear and until > self._watched:
            edges = [line.until(until).edges for line in self._model.timelines]
            t = np.concatenate([np.linspace(self._watched, until, 33)[1:], *edges])
            t = t[(t > self._watched) & (t <= until)]
            self._watched, h = until, self._secant(self._temperature(t), t)
            self._warn(h.max() * self._length / self._k, f" at t = {t[h.argmax()]:.3g} s")

    def _warn(self, Bi: float, when: str) -> None:
        if Bi > 0.1:
            self._watched = inf
            warn(
                f"The Biot number is {Bi:.3g}{when}, above 0.1, so the body is not at one "
                f"temperature. Use the transient of a Wall, Cylinder or Sphere."
            )

    def _first_rate(self) -> float:
        return (self._face.constant(self.initial) + self._source) / self._capacity

    def _temperature(self, t: Array) -> Array:
        if self.method == "numeric":
            return self.initial + self._solved("T", t)
        if not self._face.linear:
            rate = self._face.condition.emissivity * SIGMA / self._capacity
            return radiating.temperature(t, self.initial, self._face.condition.T, rate)
        tau = self.time_constant
        return self.initial + self._first_rate() * (t if tau == inf else -tau * np.expm1(-t / tau))

    def _solved(self, quantity: str, t: Array) -> Array:
        if not t.size:
            return t
        times, columns = np.unique(t.ravel(), return_inverse=True)
        found = self._history.from_start(
            quantity, slice(None), on_edges(self._model.timelines, times)
        )
        return found[0, columns.reshape(t.shape)]

    @cached_property
    def _history(self) -> History:
        return History(self._model)

    @cached_property
    def _model(self) -> NodeModel:
        node, area = np.zeros(1, int), np.array([self.area])

        def build(system: System, builder: Builder) -> None:
            builder.store(system, node, area * self._length, self._substance, {}, 0.0)
            builder.generate(system, node, area * self._length, self._substance.generation, {}, 0.0)
            builder.expose(system, node, area, self._terms, {}, 0.0)

        scale = min(self.time_constant, 1e3)
        known = [
            float(value_of(v[-1], t=_AT_FIRST)) for term, v in self._terms if hasattr(term, "T")
        ]
        timelines = timelines_of(self._laws, scale, T=self.initial + 7.3)
        return NodeModel(np.array([self.initial]), known, build, timelines, scale)


def _substance(rho: Any, c: Any, generation: Any) -> Substance:
    rho, c = (
        laws.capacity(value, name)
        if checks.is_function(value)
        else checks.positive(value, name, unit)
        for value, name, unit in ((rho, "rho", "kg/m**3"), (c, "c", "J/(kg K)"))
    )
    if not checks.is_function(generation):
        return Substance(1.0, rho, c, checks.finite(generation, "generation", "W/m**3"))
    variables = laws.variables_of(generation) or ("t",)
    return Substance(1.0, rho, c, Law(generation, variables, "generation", "W/m**3", checks.finite))
