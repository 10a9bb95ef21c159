"""What happens at a face. Every condition but Temperature is a flow of heat, and flows add."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Any, ClassVar

import numpy as np

from heatlab.description import checks, laws
from heatlab.description.errors import HeatlabError, warn
from heatlab.description.tables import Tabulated
from heatlab.description.units import SIGMA


class Condition:
    """Base of all boundary conditions."""

    _inputs: ClassVar[dict[str, tuple[checks.Check, str]]] = {}
    """The fields that may be functions, each with its check and its unit."""

    @property
    def terms(self) -> tuple[Condition, ...]:
        """The single conditions that this one is the sum of."""
        return (self,)

    def __add__(self, other: object) -> Combined:
        if not isinstance(other, Condition):
            return NotImplemented
        if not (isinstance(self, Flow) and isinstance(other, Flow)):
            raise HeatlabError(
                "A Temperature fixes the face by itself, so no other condition can be added to it."
            )
        return Combined((*self.terms, *other.terms))

    def __radd__(self, other: object) -> Condition:
        return self if other == 0 else NotImplemented  # lets sum() work

    def __post_init__(self) -> None:
        for field, (check, unit) in self._inputs.items():
            name = f"{type(self).__name__}'s {field}"
            value = getattr(self, field)
            if type(value) is float or not checks.is_function(value):
                value = checks.or_symbol(check, value, name, self._unit(unit))
            elif field not in "Tq" and not laws.names_of(value):
                raise HeatlabError(
                    f"{name} is a function, so its parameter must say of what: write "
                    f"`lambda t: ...` for time, or `lambda T: ...` for the face's temperature."
                )
            object.__setattr__(self, field, value)

    def _unit(self, unit: str) -> str:
        return unit

    def _numbers(self) -> Any:
        """The fields, or None if one is a function."""
        values = self.__dict__.values()
        for value in values:
            if type(value) is not float and checks.is_function(value):
                return None
        return values

    def _values(self, T: Any, t: float) -> Any:
        """Each input, with the face at ``T`` at time ``t``."""
        if (numbers := self._numbers()) is not None:
            return numbers
        values = [laws.value_of(v, T=T, t=t, x=0.0) for v in inputs_of(self)]
        return [v if np.ndim(v) else float(v) for v in values]


class Flow(Condition):
    """A condition that gives the heat flux into the body from the face's temperature."""

    @property
    def terms(self) -> tuple[Flow, ...]:
        """The single conditions that this one is the sum of."""
        return (self,)

    def inflow(self, T: Any, t: float = 0.0) -> Any:
        """Heat flux into the body, W/m², with the face at ``T`` at time ``t``."""
        return self._formula(T, *self._values(T, t))

    def inflow_slope(self, T: Any, t: float = 0.0) -> Any:
        """Derivative of :meth:`inflow` with respect to ``T``, W/(m² K)."""
        if (numbers := self._numbers()) is not None:
            return self._slope(T, *numbers)
        if any("T" in laws.names_of(v) for field, v in vars(self).items() if field != "T"):
            return (self.inflow(T + 1e-4, t) - self.inflow(T - 1e-4, t)) / 2e-4
        return self._slope(T, *self._values(T, t))

    def _formula(self, T: Any, *inputs: Any) -> Any:
        return 0 * T

    def _slope(self, T: Any, *inputs: Any) -> Any:
        return 0.0 * T

    def tangent(self, T: Any) -> tuple[Any, Any]:
        """Steady :meth:`inflow` and its slope at once. A constant slope may be one number."""
        return self.inflow(T), self.inflow_slope(T)


@dataclass(frozen=True)
class Temperature(Condition):
    """A face held at a temperature.

    Parameters
    ----------
    T : temperature of the face, K; in a transient, a number or a function of time
    """

    T: Any

    _inputs: ClassVar = {"T": (checks.temperature, "K")}

    def value(self, t: float = 0.0) -> Any:
        """The temperature at time ``t``, K."""
        return next(iter(self._values(None, t)))


@dataclass(frozen=True)
class Flux(Flow):
    """A face through which a known heat flux enters.

    Parameters
    ----------
    q : heat flux, positive into the body, W/m²; a number, or a function of ``t`` or ``T``
    """

    q: Any

    _inputs: ClassVar = {"q": (checks.finite, "W/m**2")}

    def _formula(self, T: Any, *inputs: Any) -> Any:
        return inputs[0] + 0 * T


@dataclass(frozen=True)
class Insulated(Flow):
    """A face that no heat crosses, or a plane of symmetry."""


@dataclass(frozen=True)
class Convection(Flow):
    """A face in a fluid.

    .. math:: q_{in} = h (T_\\infty - T_s)

    Parameters
    ----------
    h : convection coefficient, W/(m² K); a number, or a function of ``t`` or of the face's ``T``
    T : temperature of the fluid, K; in a transient, a number or a function of time

    Examples
    --------
    >>> Convection(h=10, T=300).inflow(350)
    -500.0
    """

    h: Any
    T: Any

    _inputs: ClassVar = {"h": (checks.non_negative, "W/(m**2 K)"), "T": (checks.temperature, "K")}

    def _formula(self, T: Any, *inputs: Any) -> Any:
        h, fluid = inputs
        return h * (fluid - T)

    def _slope(self, T: Any, *inputs: Any) -> Any:
        return -inputs[0] + 0.0 * T

    def tangent(self, T: Any) -> tuple[Any, Any]:
        if type(self.h) is not float:
            return super().tangent(T)
        return self.h * (self.T - T), -self.h


@dataclass(frozen=True)
class Radiation(Flow):
    """A grey face inside large surroundings.

    .. math:: q_{in} = \\varepsilon \\sigma (T_{sur}^4 - T_s^4)

    Parameters
    ----------
    emissivity : of the face, from 0 to 1; a number, or a function of ``t`` or of the face's ``T``
    T : temperature of the surroundings, K; in a transient, a number or a function of time

    Examples
    --------
    >>> round(Radiation(emissivity=1, T=0).inflow(1000))
    -56704
    """

    emissivity: Any
    T: Any

    _inputs: ClassVar = {"emissivity": (checks.fraction, ""), "T": (checks.temperature, "K")}

    def _formula(self, T: Any, *inputs: Any) -> Any:
        # T|T|³ keeps the law monotonic, so that an iteration finds no root below 0 K.
        around, square = inputs[1] ** 2, T * T
        return inputs[0] * SIGMA * (around * around - square * (T * abs(T)))

    def _slope(self, T: Any, *inputs: Any) -> Any:
        return -4 * inputs[0] * SIGMA * (T * T * abs(T))

    def tangent(self, T: Any) -> tuple[Any, Any]:
        if type(self.emissivity) is not float:
            return super().tangent(T)
        factor, cube = self.emissivity * SIGMA, T * T * abs(T)
        return factor * (self.T * self.T * self.T * self.T - cube * T), -4 * factor * cube


@dataclass(frozen=True)
class FreeConvection(Flow):
    """A face in a fluid that only buoyancy moves.

    .. math:: q_{in} = C \\, |T_\\infty - T_s|^{n - 1} (T_\\infty - T_s)

    Parameters
    ----------
    coefficient : the constant :math:`C`, W/(m² Kⁿ)
    T : temperature of the fluid, K; in a transient, a number or a function of time
    exponent : the power :math:`n`, at least 1; 5/4 for laminar flow and 4/3 for turbulent

    Examples
    --------
    >>> float(FreeConvection(coefficient=2, T=300).inflow(316))
    -64.0
    """

    coefficient: Any
    T: Any
    exponent: float = 1.25

    _inputs: ClassVar = {
        "coefficient": (checks.non_negative, "W/(m**2 K**{})"),
        "T": (checks.temperature, "K"),
    }

    def __post_init__(self) -> None:
        exponent = checks.finite(self.exponent, "FreeConvection's exponent", "")
        if exponent < 1:
            raise HeatlabError(
                f"FreeConvection's exponent is the power of the flux, at least 1, but it is "
                f"{exponent:g}. If h grows as ΔT to the power 1/4, the exponent is 5/4."
            )
        object.__setattr__(self, "exponent", exponent)
        super().__post_init__()

    def _unit(self, unit: str) -> str:
        return unit.format(repr(self.exponent))

    def _formula(self, T: Any, *inputs: Any) -> Any:
        difference = inputs[1] - T
        return inputs[0] * np.abs(difference) ** (self.exponent - 1) * difference

    def _slope(self, T: Any, *inputs: Any) -> Any:
        return -self.exponent * inputs[0] * np.abs(inputs[1] - T) ** (self.exponent - 1)


@dataclass(frozen=True)
class Combined(Flow):
    """Several flows through one face, made with ``+``."""

    parts: tuple[Flow, ...]

    @property
    def terms(self) -> tuple[Flow, ...]:
        return self.parts

    def inflow(self, T: Any, t: float = 0.0) -> Any:
        return reduce(add, [part.inflow(T, t) for part in self.parts])

    def inflow_slope(self, T: Any, t: float = 0.0) -> Any:
        return reduce(add, [part.inflow_slope(T, t) for part in self.parts])

    def tangent(self, T: Any) -> tuple[Any, Any]:
        inflow, slope = self.parts[0].tangent(T)
        for part in self.parts[1:]:
            more, steeper = part.tangent(T)
            inflow, slope = inflow + more, slope + steeper
        return inflow, slope

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.parts))


def inputs_of(
    term: Condition, along: str = "", dimensions: int = 1, steady: bool = False
) -> list[Any]:
    """A single condition's inputs, each as a number or a Law.

    ``along`` is the variable that runs along the surface, if one does. A function whose one
    parameter says nothing that fits is of that on a plate's side, and otherwise of time.
    """
    if (numbers := term._numbers()) is not None:  # noqa: SLF001
        return list(numbers)[: len(term._inputs)]  # noqa: SLF001
    found = []
    for field, (check, unit) in term._inputs.items():  # noqa: SLF001
        value, name = getattr(term, field), f"{type(term).__name__}'s {field}"
        if checks.is_function(value):
            variables = laws.variables_of(value, dimensions)
            usual = (along,) if dimensions == 2 and along else ("t",)
            lone = len(variables) == 1 and field in "Tq" and not isinstance(value, Tabulated)
            if dimensions == 2 and along and variables in (("x",), ("y",)):
                variables = usual
            elif lone and dimensions == 2 and along and steady and variables == ("t",):
                warn(
                    f"{name} has a parameter t, which a steady problem reads as position along "
                    f"the side. Name it for that coordinate. For time, call transient()."
                )
                variables = usual
            elif (
                not variables
                or (lone and variables == ("T",) == (field,))
                or (lone and variables == ("x",) and dimensions == 1 and not along)
            ):
                variables = usual
            if field == "T" and "T" in variables:
                raise HeatlabError(f"{name} cannot depend on the face's own temperature.")
            if steady and "t" in variables:
                raise laws.no_steady_state(name)
            value = laws.Law(value, variables, name, term._unit(unit), check)  # noqa: SLF001
        found.append(value)
    return found


def formula_of(term: Any) -> Any:
    """The inflow as a function of the face's temperature and of the values of the inputs."""
    return term._formula  # noqa: SLF001


def side_film(surface: Flow, T: float, length: float) -> float:
    """How fast a fin's sides lose more as they warm from ``T``: at first, and halfway along."""
    if all(term._numbers() is not None for term in surface.terms):  # noqa: SLF001
        return -surface.inflow_slope(T)
    both, at = np.array([T, T + 1e-3]), {"x": length / 2, "t": 1e-300}
    inflow: Any = sum(
        formula_of(term)(both, *(laws.value_of(v, T=both, **at) for v in inputs_of(term, "x")))
        for term in surface.terms
    )
    return float(inflow[0] - inflow[1]) / 1e-3


def has_law(condition: Condition) -> bool:
    """Whether a coefficient is a function, or a flux depends on the face's temperature."""
    return any(
        checks.is_function(value) and (field not in "Tq" or laws.names_of(value) not in _OF_TIME)
        for term in condition.terms
        for field, value in vars(term).items()
        if type(value) is not float and field != "T"
    )


_OF_TIME = {(), ("t",), *((name,) for name in laws.POSITIONS)}


def require_condition(value: Any, name: str) -> Condition:
    """``value``, if it is a condition; otherwise an error that names the argument."""
    if not isinstance(value, Condition):
        raise HeatlabError(
            f"{name} must be a condition, such as Temperature(T), Convection(h, T) or "
            f"Insulated(), not {value!r}."
        )
    return value
