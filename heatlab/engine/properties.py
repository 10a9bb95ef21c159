"""From the user's numbers and functions to the terms of a system."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatlab.description.conditions import Convection, Flux, Insulated, formula_of
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import Law, depends, value_of
from heatlab.description.units import Array
from heatlab.engine.curves import Curve, Fitted, Latent, Switch
from heatlab.engine.system import System
from heatlab.engine.terms import Conduction, Field, Held, Source, Storage

Places = dict[str, Array]
"""The coordinates of some points, by variable."""


@dataclass(frozen=True, eq=False)
class Substance:
    """One material. Each property is a number or a Law."""

    k: Any
    rho: Any = None
    c: Any = None
    generation: Any = 0.0
    melting: Any = None
    band: tuple[float, float] = (0.0, 0.0)
    """The temperatures, K, over which the latent heat is taken in."""

    @property
    def laws(self) -> list[Law]:
        """The properties that are functions."""
        return [v for v in (self.k, self.rho, self.c, self.generation) if isinstance(v, Law)]


class Builder:
    """Adds terms to systems. The curves that it fits serve each finer mesh in turn.

    ``known`` are temperatures, K, that the problem names. Curves are fitted over them at once.
    """

    def __init__(self, reference: float, known: list[float]) -> None:
        self.reference = reference
        self.range = min(known) - reference, max(known) - reference
        self._curves: dict[tuple[Any, str], Any] = {}

    def grade(self) -> int:
        """How rough the properties are over the known temperatures."""
        return max((curve.grade(*self.range) for curve in self._curves.values()), default=0)

    def potential(self, substance: Substance, seed: float) -> Fitted | None:
        """The integral of k, if k depends on temperature alone. ``seed`` is an excess it meets."""
        k, melting = substance.k, substance.melting
        of_T = isinstance(k, Law) and k.variables == ("T",)
        if melting and melting.k and isinstance(k, Law) and not of_T:
            raise HeatlabError("In a layer that melts, k may depend on temperature only.")
        if not (of_T or (melting and melting.k)):
            return None
        return self._fitted(substance, "k", [k], melting and melting.k, seed)

    def conduct(
        self, system: System, term: Conduction, substance: Substance, at: Places, seed: float
    ) -> None:
        """Add ``term``, whose weights still lack k. ``at`` are its points."""
        k = substance.k
        if curve := self.potential(substance, seed):
            term.curve = curve
            system.curves.append((term.nodes, curve))
        elif depends(k, "tT"):
            term.law = lambda excess, t: k(T=self.reference + excess, t=t, **at)
        else:
            term.weights = term.weights * value_of(k, **at)
        system.conduction.append(term)

    def store(
        self,
        system: System,
        nodes: np.ndarray,
        volumes: Array,
        substance: Substance,
        at: Places,
        seed: float,
    ) -> list[Storage]:
        """Add the sensible and the latent heat of these nodes, and return those terms."""
        melting, factors = substance.melting, [substance.rho, substance.c]
        for factor in factors:
            volumes = volumes * (value_of(factor, **at) if depends(factor, "xy") else 1.0)
        if melting and any(depends(factor, "xy") for factor in factors):
            raise HeatlabError("In a layer that melts, rho and c may depend on temperature only.")
        factors = [1.0 if depends(factor, "xy") else factor for factor in factors]
        if any(isinstance(factor, Law) for factor in factors) or (melting and melting.c):
            curve = self._fitted(substance, "c", factors, melting and melting.c, seed)
            terms = [Storage(nodes, volumes, curve)]
        else:
            terms = [Storage(nodes, volumes * (factors[0] * factors[1]))]
        if melting:
            latent = Latent(*(T - self.reference for T in substance.band))
            self._curves[substance, "latent"] = latent
            density = value_of(substance.rho, T=substance.band[0])
            terms.append(Storage(nodes, volumes * (density * melting.latent_heat), latent))
        system.storage += terms
        system.curves += [(nodes, term.curve) for term in terms if term.curve]
        return terms

    def generate(
        self, system: System, nodes: np.ndarray, volumes: Array, law: Any, at: Places, seed: float
    ) -> None:
        """Add heat that is released at these nodes."""
        if law:
            density = self._field(system, law, nodes, at, seed)
            system.sources.append(Source(nodes, volumes, density, 2 * depends(law, "T")))

    def audit(
        self, system: System, law: Law, nodes: tuple[Places, Array], fine: tuple[Places, Array]
    ) -> None:
        """Have a source's total at the nodes checked against that at many more points.

        Each is given as places with their volumes.
        """

        def missed(t: float) -> float:
            seen, true = (law(t=t, T=self.reference, **at) * size for at, size in (nodes, fine))
            return abs(seen.sum() - true.sum()) / (np.abs(true).sum() + np.abs(seen).sum() or 1)

        system.audits.append(missed)

    def expose(
        self,
        system: System,
        nodes: np.ndarray,
        areas: Array,
        terms: list[tuple[Any, list[Any]]],
        at: Places,
        seed: float,
        label: str = "",
    ) -> None:
        """Add the flows through a surface. ``terms`` are single conditions with their inputs."""
        flows, order, reference = [], 0, self.reference
        for term, inputs in terms:
            if not isinstance(term, Insulated):
                fields = [self._field(system, value, nodes, at, seed) for value in inputs]
                flows.append((formula_of(term), fields))
                if isinstance(term, Flux):
                    order = max(order, 2 * depends(inputs[0], "T"))
                else:
                    steady = isinstance(term, Convection) and not depends(inputs[0], "tT")
                    order = max(order, 1 if steady else 2)

        def density(excess: Array, t: Array) -> Any:
            T, total = reference + excess, None
            for formula, fields in flows:
                flow = formula(T, *[field(excess, t) for field in fields])
                total = flow if total is None else total + flow
            return total

        if flows:
            system.sources.append(Source(nodes, areas, density, order, label))

    def hold(self, system: System, nodes: np.ndarray, T: Any, at: Places) -> None:
        """Hold these nodes at a temperature."""
        fixed = None if depends(T, "t") else value_of(T, **at) - self.reference
        system.held.append(
            Held(nodes, lambda t: T(t=t, **at) - self.reference if fixed is None else fixed)
        )

    def _field(self, system: System, value: Any, nodes: Any, at: Places, seed: float) -> Field:
        if not depends(value, "tT"):
            fixed = value_of(value, **at)
            return lambda excess, t: fixed
        if not depends(value, "T"):
            last: dict[bytes, Array] = {}

            def in_time(excess: Array, t: Array) -> Array:
                """Each of Newton's turns asks about the same times."""
                if (key := t.tobytes()) not in last:
                    last.clear()
                    last[key] = value(t=t, **at)
                return last[key]

            return in_time
        few = {v: np.ravel(x)[:: np.size(x) // 4 + 1] for v, x in at.items()}
        switch = self._curve(
            (value, ""), lambda: Switch(value, self.reference, seed, t=1e-9, **few)
        )
        system.curves.append((nodes, switch))
        return lambda excess, t: switch.values(T=self.reference + excess, t=t, **at)

    def _fitted(
        self, substance: Substance, name: str, factors: list[Any], liquid: Any, seed: float
    ) -> Fitted:
        """The integral of the factors' product. In the liquid the last of them is ``liquid``."""
        solidus, liquidus = substance.band
        sudden = liquid and np.ptp(substance.melting.range) == 0

        def product(T: Array) -> Array:
            last = value_of(factors[-1], T=np.minimum(T, liquidus) if liquid else T) + 0 * T
            if liquid:
                share = np.clip((T - solidus) / (liquidus - solidus), 0, 1)
                last = last + (liquid - last) * (share >= 0.5 if sudden else share)
            return last * value_of(factors[0], T=T) if len(factors) > 1 else last

        laws = [factor for factor in factors if isinstance(factor, Law)]
        breaks = ((solidus + liquidus) / 2,) if sudden else substance.band
        return self._curve(
            (substance, name), lambda: Fitted(product, laws, self.reference, seed, breaks)
        )

    def _curve(self, key: tuple[Any, str], make: Callable[[], Curve]) -> Any:
        if key not in self._curves:
            self._curves[key] = curve = make()
            curve.cover(self.range[0] - 1e-3, self.range[1] + 1e-3)
        return self._curves[key]
