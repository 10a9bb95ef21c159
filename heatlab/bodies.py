"""Walls, cylinders and spheres: describe one, then solve it."""

from __future__ import annotations

import math
from typing import Any

from heatlab.description import checks, laws
from heatlab.description.conditions import Condition, Insulated, require_condition
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.layers import Contact, Layer
from heatlab.description.stack import Stack, Stacked
from heatlab.steady.solution import BodySolution
from heatlab.steady.solve import solve


class Body(Stacked):
    """What walls, cylinders and spheres have in common."""

    _parts: tuple[Layer | Contact, ...]

    @property
    def parts(self) -> tuple[Layer | Contact, ...]:
        """The layers and contacts, as they were given."""
        return self._parts

    @property
    def layers(self) -> tuple[Layer, ...]:
        """The layers, without the contacts."""
        return self._stack.layers

    @property
    def edges(self) -> tuple[Any, ...]:
        """Where each layer starts, and where the last one ends, m."""
        return self._stack.edges

    def solve(self, method: str = "auto") -> BodySolution:
        """The steady temperature.

        .. math:: \\frac{1}{x^n} \\frac{d}{dx} \\left( x^n k \\frac{dT}{dx} \\right) + \\dot q = 0

        with n = 0 for a wall, 1 for a cylinder and 2 for a sphere.

        Parameters
        ----------
        method : "closed form", "numeric", or "auto" for the closed form where there is one
        """
        return solve(self._stack, method)

    def transient(self, initial: Any, method: str = "auto", *, tolerance: Any = None) -> Any:
        """The temperature in time. Every layer needs its ``rho`` and ``c``.

        Parameters
        ----------
        initial : temperature at t = 0, K; a number or a function of x
        method : "series", "transform", "numeric", or "auto" for the first of them that applies
        tolerance : the error that the numerical road aims at, as a share of the range of
            temperature. Left out, it is as small as the problem's smoothness makes practical.
        """
        from heatlab.transient import solve as transient  # slow to import, for its parts of SciPy

        return transient.solve(self._stack, initial, method, tolerance)

    def periodic(self, period: Any, method: str = "auto", *, tolerance: Any = None) -> Any:
        """The state that repeats, under inputs that do. Every layer needs its ``rho`` and ``c``.

        Parameters
        ----------
        period : after which all inputs repeat, s
        method : "harmonics", "numeric", or "auto" for the first of them that applies
        tolerance : as for :meth:`transient`
        """
        from heatlab.transient.periodic import PeriodicSolution

        return PeriodicSolution(self._stack, period, method, tolerance)

    def derive(self) -> Any:
        """The steady solution worked step by step, for constant k. Inputs may be SymPy symbols."""
        from heatlab.symbolic.bodies import derive  # SymPy is slow to import

        return derive(self._stack)

    def schematic(self, **options: Any) -> Any:
        """Draw the problem, labelled.

        Parameters
        ----------
        options : such as ``ax``, the matplotlib Axes to draw on
        """
        return plot_module("schematics").body(self._stack, **options)

    def _shown(self, **defaults: Any) -> str:
        """The call that makes this body, without the arguments that are at their default."""
        given = {name: getattr(self, name) for name in defaults}
        keywords = [f"{name}={value!r}" for name, value in given.items() if value != defaults[name]]
        return f"{type(self).__name__}({', '.join([*map(repr, self.parts), *keywords])})"


class Wall(Body):
    """A plane wall. ``x`` is the distance from the left face.

    Parameters
    ----------
    layers : each Layer from left to right, with a Contact between any two
    left : condition at x = 0
    right : condition at the other face
    area : of a face, m²; or the section as a function of x, if the sides are insulated
    speed : of the material toward growing x, m/s. Every layer then needs ``rho`` and ``c``,
        and the conditions concern conducted heat only.

    Examples
    --------
    >>> import heatlab as hl
    >>> wall = hl.Wall(
    ...     hl.Layer(0.05, k=5, generation=1e6),
    ...     left=hl.Convection(h=500, T=hl.celsius(20)),
    ...     right=hl.Insulated(),
    ... )
    >>> wall.solve()
    Steady wall
      Left face            120 °C (393.15 K); 50000 W leaves
      Right face           370 °C (643.15 K); no heat crosses
      Highest temperature  370 °C (643.15 K) at x = 0.05 m
      Method               closed form
    """

    def __init__(
        self,
        *layers: Layer | Contact,
        left: Condition,
        right: Condition,
        area: Any = 1,
        speed: Any = 0,
    ) -> None:
        self._parts, self._area = layers, checks.or_function(checks.positive, area, "area", "m**2")
        varies = checks.is_function(area)
        if varies and speed != 0:
            raise HeatlabError("Only a wall of constant area can have a speed.")
        self._stack = Stack.of(
            layers,
            n=0,
            scale=1.0 if varies else self._area,
            section=laws.section(area) if varies else None,
            start=0,
            first=require_condition(left, "left"),
            last=require_condition(right, "right"),
            speed=checks.or_symbol(checks.finite, speed, "speed", "m/s"),
        )

    @property
    def left(self) -> Condition:
        """The condition at x = 0."""
        return self._stack.first

    @property
    def right(self) -> Condition:
        """The condition at the other face."""
        return self._stack.last

    @property
    def area(self) -> Any:
        """The area of a face, m², or the function that gives it."""
        return self._area

    @property
    def speed(self) -> Any:
        """The speed of the material toward growing x, m/s."""
        return self._stack.speed

    def __repr__(self) -> str:
        return self._shown(left=None, right=None, area=1, speed=0)


class _Round(Body):
    """What cylinders and spheres have in common."""

    def __init__(
        self,
        parts: tuple[Layer | Contact, ...],
        n: int,
        scale: Any,
        inner_radius: Any,
        inner: Condition | None,
        outer: Condition,
    ) -> None:
        start = checks.or_symbol(checks.non_negative, inner_radius, "inner_radius", "m")
        first = Insulated() if inner is None else require_condition(inner, "inner")
        if start == 0 and not isinstance(first, Insulated):
            raise HeatlabError(
                "A solid body has no inner face. Give inner_radius, or leave out inner."
            )
        if start != 0 and inner is None:
            raise HeatlabError("A hollow body needs a condition on its inner face: give inner.")
        last = require_condition(outer, "outer")
        self._parts = parts
        self._stack = Stack.of(parts, n=n, scale=scale, start=start, first=first, last=last)

    @property
    def inner(self) -> Condition | None:
        """The condition on the inner face; None for a solid body."""
        return None if self._stack.solid else self._stack.first

    @property
    def outer(self) -> Condition:
        """The condition on the outer face."""
        return self._stack.last

    @property
    def inner_radius(self) -> Any:
        """The radius of the inner face, m; 0 for a solid body."""
        return self.edges[0]

    @property
    def outer_radius(self) -> Any:
        """The radius of the outer face, m."""
        return self.edges[-1]


class Cylinder(_Round):
    """A long cylinder, solid when ``inner_radius`` is 0. ``x`` is the radius.

    Parameters
    ----------
    layers : each Layer from the inside outward, with a Contact between any two
    outer : condition on the outer face
    inner : condition on the inner face of a hollow cylinder
    inner_radius : m
    length : m; at 1, heat rates are per metre

    Examples
    --------
    >>> import heatlab as hl
    >>> wire = hl.Cylinder(hl.Layer(0.005, k=15, generation=5e7), outer=hl.Convection(2000, 300))
    >>> round(wire.solve().T(0.005), 6)
    362.5
    """

    def __init__(
        self,
        *layers: Layer | Contact,
        outer: Condition,
        inner: Condition | None = None,
        inner_radius: Any = 0,
        length: Any = 1,
    ) -> None:
        self._length = checks.or_symbol(checks.positive, length, "length", "m")
        super().__init__(layers, 1, 2 * math.pi * self._length, inner_radius, inner, outer)

    @property
    def length(self) -> Any:
        """The length along the axis, m."""
        return self._length

    def __repr__(self) -> str:
        return self._shown(outer=None, inner=None, inner_radius=0, length=1)


class Sphere(_Round):
    """A sphere, solid when ``inner_radius`` is 0. ``x`` is the radius.

    Parameters
    ----------
    layers : each Layer from the inside outward, with a Contact between any two
    outer : condition on the outer face
    inner : condition on the inner face of a hollow sphere
    inner_radius : m

    Examples
    --------
    >>> import heatlab as hl
    >>> ball = hl.Sphere(hl.Layer(0.03, k=15, generation=1e6), outer=hl.Temperature(300))
    >>> round(ball.solve().T_max, 6)
    310.0
    """

    def __init__(
        self,
        *layers: Layer | Contact,
        outer: Condition,
        inner: Condition | None = None,
        inner_radius: Any = 0,
    ) -> None:
        super().__init__(layers, 2, 4 * math.pi, inner_radius, inner, outer)

    def __repr__(self) -> str:
        return self._shown(outer=None, inner=None, inner_radius=0)
