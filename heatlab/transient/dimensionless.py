"""A wall, cylinder or sphere at one temperature, put into a fluid: the answers that charts give.

Lengths are counted in the wall's half-thickness or the radius, :math:`L`, so that
:math:`Bi = hL/k` and :math:`Fo = \\alpha t / L^2`.
"""

import warnings
from dataclasses import dataclass
from math import inf
from numbers import Integral
from typing import Any

import numpy as np

from heatlab.description import arguments, checks
from heatlab.description.conditions import Convection, Insulated, Temperature
from heatlab.description.errors import HeatlabError, HeatlabWarning
from heatlab.description.layers import Layer
from heatlab.description.stack import Stack
from heatlab.description.units import Array, to_si
from heatlab.transient import modes
from heatlab.transient.solution import TransientSolution
from heatlab.transient.solve import solve


def eigenvalues(Bi: Any, count: int = 1, shape: str = "wall") -> Array:
    """The first eigenvalues, in rising order.

    .. math:: \\lambda \\tan\\lambda = Bi, \\qquad \\lambda J_1(\\lambda) = Bi \\, J_0(\\lambda),
        \\qquad 1 - \\lambda \\cot\\lambda = Bi

    Parameters
    ----------
    Bi : Biot number, from 0 to ``math.inf``
    count : how many
    shape : "wall", "cylinder" or "sphere", for the three equations in turn

    Examples
    --------
    >>> eigenvalues(1, count=3).round(4)
    array([0.8603, 3.4256, 6.4373])
    """
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 1:
        raise HeatlabError(f"count must be a whole number, at least 1, not {count!r}.")
    return modes.roots(_power(shape), _biot(Bi), count)


def coefficients(Bi: Any, count: int = 1, shape: str = "wall") -> Array:
    """The first coefficients of the series for a uniform start.

    .. math:: C_m = \\int_0^1 X(\\lambda_m \\xi) \\, \\xi^n d\\xi \\Big/
        \\int_0^1 X^2(\\lambda_m \\xi) \\, \\xi^n d\\xi

    Parameters
    ----------
    Bi : Biot number, from 0 to ``math.inf``
    count : how many
    shape : "wall" (n = 0, X = cos z), "cylinder" (1, J₀(z)) or "sphere" (2, sin(z)/z)

    Examples
    --------
    >>> coefficients(1, count=2, shape="sphere").round(4)
    array([ 1.2732, -0.4244])
    """
    return modes.amplitudes(_power(shape), eigenvalues(Bi, count, shape))


def excess_ratio(Bi: Any, Fo: Any, position: Any = 0, shape: str = "wall") -> Any:
    """The share of the initial temperature difference that is left, at any Fourier number.

    .. math:: \\frac{T - T_\\infty}{T_i - T_\\infty}
        = \\sum_m C_m X(\\lambda_m \\xi) \\, e^{-\\lambda_m^2 Fo}

    Parameters
    ----------
    Bi : Biot number, from 0 to ``math.inf``
    Fo : Fourier number; a number or an array
    position : ξ, from 0 at the centre to 1 at the surface; broadcast with ``Fo``
    shape : "wall", "cylinder" or "sphere"

    Examples
    --------
    >>> round(excess_ratio(Bi=1, Fo=0.2), 8)
    0.95064178
    """
    return _unit_body(Bi, shape).T(*_where_and_when(position, Fo))


def energy_fraction(Bi: Any, Fo: Any, shape: str = "wall") -> Any:
    """The share of the possible heat that has been exchanged.

    .. math:: \\frac{Q}{Q_0} = \\frac{Q}{\\rho c V (T_i - T_\\infty)}

    Parameters
    ----------
    Bi : Biot number, from 0 to ``math.inf``
    Fo : Fourier number; a number or an array
    shape : "wall", "cylinder" or "sphere"

    Examples
    --------
    >>> round(energy_fraction(Bi=1, Fo=1), 4)
    0.5296
    """
    released = _unit_body(Bi, shape).energy_released(arguments.non_negative(Fo, "Fo", ""))
    return (_power(shape) + 1) * released


@dataclass(frozen=True)
class OneTerm:
    """The first term of the series, beside the whole of it. ``error`` is ``value - exact``."""

    value: Any
    exact: Any
    error: Any
    eigenvalue: float
    coefficient: float


def one_term(Bi: Any, Fo: Any, position: Any = 0, shape: str = "wall") -> OneTerm:
    """The one-term form of :func:`excess_ratio`, with its error. It warns below Fo = 0.2.

    .. math:: \\frac{T - T_\\infty}{T_i - T_\\infty}
        \\approx C_1 X(\\lambda_1 \\xi) \\, e^{-\\lambda_1^2 Fo}

    Parameters
    ----------
    Bi : Biot number, from 0 to ``math.inf``
    Fo : Fourier number; a number or an array
    position : ξ, from 0 at the centre to 1 at the surface; broadcast with ``Fo``
    shape : "wall", "cylinder" or "sphere"

    Examples
    --------
    >>> first = one_term(Bi=1, Fo=0.2)
    >>> round(first.value, 4), round(first.error, 4)
    (0.9651, 0.0145)
    """
    exact = excess_ratio(Bi, Fo, position, shape)
    position, Fo = _where_and_when(position, Fo)
    z, C = float(eigenvalues(Bi, 1, shape)[0]), float(coefficients(Bi, 1, shape)[0])
    value = arguments.plain(C * modes.shape(_power(shape), z * position) * np.exp(-z * z * Fo))
    if (Fo < 0.2 - 1e-12).any():
        warnings.warn(
            f"One term is meant for Fo of 0.2 or more, but Fo is {Fo.min():.3g}. Here it is off "
            f"by up to {np.abs(value - exact).max():.2g} of the initial difference.",
            HeatlabWarning,
            stacklevel=2,
        )
    return OneTerm(value, exact, value - exact, z, C)


def _power(shape: str) -> int:
    return modes.SHAPES.index(arguments.one_of(shape, "shape", modes.SHAPES))


def _biot(Bi: Any) -> float:
    return inf if np.all(to_si(Bi, "Bi", "") == inf) else checks.non_negative(Bi, "Bi", "")


def _where_and_when(position: Any, Fo: Any) -> tuple[Array, Array]:
    position = arguments.within(position, 0, 1, "position", "")
    Fo = arguments.non_negative(Fo, "Fo", "")
    arguments.common_shape(position=position, Fo=Fo)
    return position, Fo


def _unit_body(Bi: Any, shape: str) -> TransientSolution:
    Bi = _biot(Bi)
    surface = Temperature(0.0) if Bi == inf else Convection(Bi, 0.0)
    layer = Layer(1.0, k=1.0, rho=1.0, c=1.0)
    stack = Stack.of((layer,), n=_power(shape), scale=1, start=0, first=Insulated(), last=surface)
    return solve(stack, 1.0)
