"""Layers placed along x between two faces: the form in which solvers read a body."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from heatlab.description.conditions import Condition
from heatlab.description.errors import HeatlabError
from heatlab.description.layers import Contact, Layer

_PERFECT = Contact(0.0)


@dataclass(frozen=True)
class Stack:
    """A one-dimensional body whose area at ``x`` is ``scale * x**n``, or its ``section``."""

    n: int
    """0 for a wall, 1 for a cylinder, 2 for a sphere."""
    scale: Any
    edges: tuple[Any, ...]
    """Where each layer starts, and where the last one ends."""
    layers: tuple[Layer, ...]
    joints: tuple[Contact, ...]
    """One between each two layers; a perfect joint has no resistance and no heat."""
    first: Condition
    """At the smallest x. The centre of a solid body is Insulated."""
    last: Condition
    speed: Any = 0.0
    """Of the material toward growing x, m/s."""
    section: Any = None
    """The area as a function of an array of x, where it follows no power of x."""
    surface: Any = None
    """A fin's condition on its sides."""
    perimeter: Any = None
    """A fin's, as a function of an array of x."""

    @classmethod
    def of(
        cls,
        parts: tuple[Layer | Contact, ...],
        *,
        n: int,
        scale: Any,
        start: Any,
        first: Condition,
        last: Condition,
        speed: Any = 0.0,
        section: Any = None,
    ) -> Stack:
        """Place layers and contacts from ``start`` outward."""
        layers: list[Layer] = []
        joints: list[Contact] = []
        for place, part in enumerate(parts, start=1):
            if isinstance(part, Layer):
                if len(joints) < len(layers):
                    joints.append(_PERFECT)
                layers.append(part)
            elif not isinstance(part, Contact):
                raise HeatlabError(f"Part {place} must be a Layer or a Contact, not {part!r}.")
            elif len(joints) == len(layers) or place == len(parts):
                raise HeatlabError(f"The Contact at place {place} must lie between two layers.")
            else:
                joints.append(part)
        if not layers:
            raise HeatlabError("A body needs at least one Layer.")
        edges = tuple(accumulate((layer.thickness for layer in layers), initial=start))
        return cls(n, scale, edges, tuple(layers), tuple(joints), first, last, speed, section)

    @property
    def solid(self) -> bool:
        """Whether the body is a cylinder or sphere that includes its centre."""
        return self.n > 0 and self.edges[0] == 0

    def area(self, x: Any) -> Any:
        """The area that heat crosses at ``x``, m²."""
        return self.scale * x**self.n if self.section is None else self.section(x)


class Stacked:
    """A user's body, which keeps its stack out of sight."""

    _stack: Stack


def stack_of(body: object) -> Stack | None:
    """The stack of a wall, cylinder or sphere, and None for anything else."""
    return body._stack if isinstance(body, Stacked) else None  # noqa: SLF001
