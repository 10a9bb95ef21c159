"""The stack that a wall, cylinder or sphere is made of."""

from dataclasses import dataclass, field
from typing import Any

from heatlab.description import checks, laws
from heatlab.description.errors import HeatlabError


@dataclass(frozen=True)
class Melting:
    """How a layer melts and freezes. The layer's own ``k`` and ``c`` are then the solid's.

    Nothing flows, and both phases have the layer's density.

    Parameters
    ----------
    T : the melting point, K; for an alloy or a wax, the pair (solidus, liquidus)
    latent_heat : J/kg
    k : conductivity of the liquid, W/(m K); the solid's if left out
    c : specific heat of the liquid, J/(kg K); the solid's if left out

    Examples
    --------
    >>> Melting(273.15, latent_heat=334e3, k=0.6, c=4200).range
    (273.15, 273.15)
    """

    T: Any
    latent_heat: Any
    k: Any = None
    c: Any = None

    def __post_init__(self) -> None:
        pair = isinstance(self.T, tuple | list)
        T = tuple(checks.temperature(T, "Melting's T") for T in (self.T if pair else [self.T]))
        if pair and (len(T) != 2 or T[0] > T[1]):
            raise HeatlabError(f"Melting's T must be one number or (solidus, liquidus), not {T}.")
        object.__setattr__(self, "T", T if pair else T[0])
        for name, unit in (("latent_heat", "J/kg"), ("k", "W/(m K)"), ("c", "J/(kg K)")):
            if (value := getattr(self, name)) is not None or name == "latent_heat":
                object.__setattr__(self, name, checks.positive(value, f"Melting's {name}", unit))

    @property
    def range(self) -> tuple[float, float]:
        """The solidus and the liquidus, K."""
        return self.T if isinstance(self.T, tuple) else (self.T, self.T)


@dataclass(frozen=True)
class Layer:
    """One material of a wall, cylinder or sphere.

    A function's parameters say what it depends on: ``x`` or ``r``, ``t`` and ``T``.

    Parameters
    ----------
    thickness : m; the radius, for the core of a solid cylinder or sphere
    k : conductivity, W/(m K); a number, or a function of ``T``, or of ``x, T``
    generation : heat released, W/m³; a number, or a function of any of ``x``, ``t`` and ``T``
    rho : density, kg/m³; needed in a transient
    c : specific heat, J/(kg K); needed in a transient. It and ``rho`` may be functions of ``T``.
    melting : a Melting, if the layer changes phase
    """

    thickness: Any
    k: Any
    generation: Any = 0.0
    rho: Any = None
    c: Any = None
    melting: Melting | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        values = {
            "thickness": checks.or_symbol(checks.positive, self.thickness, "thickness", "m"),
            "k": checks.or_function(checks.positive, self.k, "k", "W/(m K)"),
            "generation": checks.or_function(
                checks.finite, self.generation, "generation", "W/m**3"
            ),
        }
        if self.rho is not None:
            values["rho"] = checks.or_function(checks.positive, self.rho, "rho", "kg/m**3")
        if self.c is not None:
            values["c"] = checks.or_function(checks.positive, self.c, "c", "J/(kg K)")
        laws.warn_if_misnamed(self.k)
        if self.melting is not None and not isinstance(self.melting, Melting):
            raise HeatlabError(f"melting must be a Melting(T, latent_heat), not {self.melting!r}.")
        for name, value in values.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class Contact:
    """An imperfect or sliding joint, placed between two layers.

    Parameters
    ----------
    resistance : contact resistance, m² K/W; 0 for a perfect joint
    heat : heat released in the joint, as by friction, W/m². It enters midway through the
        resistance.
    """

    resistance: Any
    heat: Any = 0.0

    def __post_init__(self) -> None:
        resistance = checks.or_symbol(
            checks.non_negative, self.resistance, "Contact's resistance", "m**2 K/W"
        )
        heat = checks.or_symbol(checks.finite, self.heat, "Contact's heat", "W/m**2")
        object.__setattr__(self, "resistance", resistance)
        object.__setattr__(self, "heat", heat)
