"""A wall, cylinder, sphere or fin, checked and cut into cells inside which all is smooth."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from heatlab.description import checks, laws
from heatlab.description.conditions import Temperature, inputs_of
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import Law, depends, value_of
from heatlab.description.layers import Contact, Layer
from heatlab.description.stack import Stack
from heatlab.description.units import Array
from heatlab.engine.properties import Substance
from heatlab.engine.timeline import Timeline, timelines_of
from heatlab.numerics.breakpoints import Panels
from heatlab.numerics.survey import follow, shapes

_PERFECT = Contact(0.0)
_MELTING_RANGE = 1e-5
"""K. A pure substance takes in its latent heat over this."""


@dataclass(frozen=True)
class Cell:
    """A stretch of one layer."""

    start: float
    end: float
    substance: Substance
    k: float
    """At the initial temperature, if it varies."""
    capacity: float
    """Likewise, J/(m³ K)."""
    initial: float | Panels
    generation: float | Panels
    """0 if it depends on time or temperature."""
    joint: Contact
    """With the next cell."""
    abrupt: bool
    """Whether anything jumps or bends at its end."""

    @property
    def alpha(self) -> float:
        """The diffusivity, m²/s."""
        return self.k / self.capacity

    def profile(self, which: float | Panels, x: Array) -> Array:
        """``initial`` or ``generation`` at ``x``, taken from this cell's side of its ends."""
        if not isinstance(which, Panels):
            return np.full(x.shape, which)
        index = which.locate(np.array((self.start + self.end) / 2))
        return which(np.clip(x, which.edges[index], which.edges[index + 1]), index)


class Line:
    """A stack and its initial temperature. In a ``steady`` problem that is a first guess."""

    def __init__(self, stack: Stack, initial: Any, steady: bool = False) -> None:
        self.stack, self.steady, self.start = stack, steady, laws.initial(initial)
        self.initial = initial if isinstance(self.start, Law) else self.start
        self.first: list[tuple[Any, list[Any]]]
        self.first, self.last, self.surface = (
            [(term, inputs_of(term, along, steady=steady)) for term in condition.terms]
            if condition
            else []
            for condition, along in ((stack.first, ""), (stack.last, ""), (stack.surface, "x"))
        )
        self.substances = [self._substance(i) for i in range(len(stack.layers))]
        self.cells = [cell for i in range(len(stack.layers)) for cell in self._cut(i)]
        self.edges = np.array([stack.edges[0], *(cell.end for cell in self.cells)], dtype=float)
        first = self.cells[0]
        self.reference = _middle(first.initial, first.start, first.end)
        """Temperatures are solved for as differences from this one, K."""
        self.diffusion_time = sum((c.end - c.start) / c.alpha**0.5 for c in self.cells) ** 2

    @staticmethod
    def typical(stack: Stack, t: Array, steady: bool = False) -> float:
        """The mean, over the times ``t``, of the held temperatures, or else of the others, K."""
        held = any(isinstance(face, Temperature) for face in (stack.first, stack.last))
        found = [
            np.mean(value_of(inputs_of(term, along, steady=steady)[-1], t=t, x=stack.edges[0]))
            for condition, along in ((stack.first, ""), (stack.last, ""), (stack.surface, "x"))
            for term in (condition.terms if condition else ())
            if (isinstance(term, Temperature) if held else hasattr(term, "T"))
        ]
        return float(np.mean(found or [300.0])) or 100.0

    @cached_property
    def timelines(self) -> list[Timeline]:
        """Each input that depends on time."""
        found: list[Timeline] = []
        T = self.reference + 7.3
        for terms, x in ((self.first, self.stack.edges[0]), (self.last, self.stack.edges[-1])):
            if given := [value for value in _inputs(terms) if isinstance(value, Law)]:
                found += timelines_of(given, self.diffusion_time, x=x, T=T)
        for substance in self.substances:
            if any(depends(law, "t") for law in substance.laws + _inputs(self.surface)):
                cells = [cell for cell in self.cells if cell.substance is substance]
                shares = [0.03, 0.47, 0.98] if len(cells) < 3 else [0.47]
                x = [c.start + s * (c.end - c.start) for c in cells for s in shares]
                given = substance.laws + _inputs(self.surface)
                found += timelines_of(given, self.diffusion_time, x=x[:: len(x) // 24 + 1], T=T)
        return found

    @property
    def anchored(self) -> bool:
        """Whether any heat that enters or leaves responds to the temperature."""
        terms = self.first + self.last + self.surface
        if any(hasattr(term, "T") and (len(given) == 1 or given[0]) for term, given in terms):
            return True
        heats = _inputs(terms) + [substance.generation for substance in self.substances]
        return any(depends(law, "T") for law in heats)

    @cached_property
    def known(self) -> list[float]:
        """The initial temperatures and those of the surroundings at first, K."""
        found = []
        for cell in self.cells:
            found += cell.profile(cell.initial, np.linspace(cell.start, cell.end, 5)).tolist()
        for term, inputs in self.first + self.last + self.surface:
            if hasattr(term, "T"):
                found.append(float(value_of(inputs[-1], t=1e-300, x=self.edges[0])))
        return found

    def _substance(self, i: int) -> Substance:
        layer: Layer = self.stack.layers[i]
        band = layer.melting.range if layer.melting else (0.0, 0.0)
        if layer.melting and band[0] == band[1]:
            below = not self.steady and self._starts_liquid(i, band[0])
            band = (
                (band[0] - _MELTING_RANGE, band[0])
                if below
                else (band[0], band[0] + _MELTING_RANGE)
            )
        return Substance(
            laws.conductivity(layer.k, self.steady),
            laws.capacity(layer.rho, "rho"),
            laws.capacity(layer.c, "c"),
            laws.generation(layer.generation, self.steady),
            layer.melting,
            band,
        )

    def _starts_liquid(self, i: int, T: float) -> bool:
        """At its melting point a layer is solid if it is being heated, and liquid if cooled."""
        edges = np.array(self.stack.edges, dtype=float)
        x = edges[:-1, None] + np.diff(edges)[:, None] * np.linspace(0.01, 0.99, 9)
        excess = value_of(self.start, x=x) + 0 * x - T
        if np.abs(excess[i]).min() > _MELTING_RANGE:
            return False
        drives = [excess.min(), excess.max()]
        for t in 10.0 ** np.arange(-3, 7):
            for term, inputs in self.first + self.last:
                values = [float(value_of(value, t=t, T=T, x=edges[0])) for value in inputs]
                held = isinstance(term, Temperature)
                drives.append(values[0] - T if held else term.inflow(T, t))
            for layer, at in zip(self.stack.layers, x, strict=True):
                made = laws.generation(layer.generation, steady=False)
                drives.append(np.mean(value_of(made, t=t, T=T, x=at)))
            heated, cooled = max(drives) > _MELTING_RANGE, min(drives) < -_MELTING_RANGE
            if heated != cooled:
                return cooled
            if heated:
                break
        raise HeatlabError(
            f"Layer {i + 1} starts at its melting point, and nothing shows whether it is solid "
            f"or liquid. Start it 0.001 K below or above {T:g} K."
        )

    def _cut(self, i: int) -> list[Cell]:
        substance, start, end = self.substances[i], *map(float, self.stack.edges[i : i + 2])
        joint = self.stack.joints[i] if i < len(self.stack.joints) else _PERFECT
        if not (
            self.steady
            or substance.laws
            or self.surface
            or self.stack.section
            or isinstance(self.start, Law)
        ):
            properties = substance.k, substance.rho * substance.c, self.start, substance.generation
            return [Cell(start, end, substance, *properties, joint, True)]
        initial = follow(self.start, start, end)
        fixed = not depends(substance.generation, "tT")
        generation = follow(substance.generation, start, end) if fixed else 0.0
        fits = [initial, generation]
        others = [law for law in substance.laws if law is not substance.generation or not fixed]
        for law in others + _inputs(self.surface):
            if depends(law, "x"):
                fits += shapes(law, start, end, T=_middle(initial, start, end))
        for shape in (self.stack.section, self.stack.perimeter):
            if shape is not None:
                fits.append(follow(Law(shape, ("x",), "area", "", checks.finite), start, end))
        cuts, least = {start: True}, 1e-10 * (end - start)
        marks = [
            (x, bool(size))
            for f in fits
            if isinstance(f, Panels) and len(f.series) > 1
            for x, size in zip(f.edges[1:-1].tolist(), np.add(*f.breaks()), strict=True)
        ]
        for x, abrupt in sorted(marks):
            last = next(reversed(cuts))
            if x < end - least:
                cuts[x if x > last + least else last] = abrupt or (x <= last + least and cuts[last])
        cuts[end] = True
        cells = []
        for a, b in pairwise(cuts):
            at = {"x": (a + b) / 2, "t": 0.0, "T": _middle(initial, a, b)}
            k, rho, c = (
                1.0
                if value is None or (self.steady and isinstance(value, Law))
                else float(value_of(value, **at))
                for value in (substance.k, substance.rho, substance.c)
            )
            after = joint if b == end else _PERFECT
            profiles = _on(initial, a, b), _on(generation, a, b)
            cells.append(Cell(a, b, substance, k, rho * c, *profiles, after, cuts[b]))
        return cells


def _inputs(terms: list[tuple[Any, list[Any]]]) -> list[Any]:
    return [value for _, inputs in terms for value in inputs]


def _middle(profile: float | Panels, a: float, b: float) -> float:
    return float(profile(np.array((a + b) / 2))) if isinstance(profile, Panels) else profile


def _on(profile: float | Panels, a: float, b: float) -> float | Panels:
    """The profile, as a number if it is constant from ``a`` to ``b``."""
    if not isinstance(profile, Panels):
        return profile
    series = profile.series[profile.locate(np.array((a + b) / 2))]
    return profile if series[1:].any() else float(series[0])
