"""Conduction in time. For a wall, cylinder or sphere, call ``body.transient(initial)``."""

from typing import Any

from heatlab.description.deferred import plot_module
from heatlab.transient.dimensionless import (
    OneTerm,
    coefficients,
    eigenvalues,
    energy_fraction,
    excess_ratio,
    one_term,
)
from heatlab.transient.faces import pulse
from heatlab.transient.half_space import HalfSpace
from heatlab.transient.lumped import Lumped
from heatlab.transient.product import Product
from heatlab.transient.solution import TransientSolution

__all__ = [
    "HalfSpace",
    "Lumped",
    "OneTerm",
    "Product",
    "TransientSolution",
    "coefficients",
    "eigenvalues",
    "energy_fraction",
    "excess_ratio",
    "heisler_chart",
    "one_term",
    "pulse",
]


def heisler_chart(shape: str = "wall", chart: str = "centre", ax: Any = None) -> Any:
    """Draw one of the classic charts from the whole series, and return its Axes.

    Parameters
    ----------
    shape : "wall", "cylinder" or "sphere"
    chart : "centre" for the centre against Fo, "position" for other points against the centre at
        late times, or "energy" for the heat exchanged against Bi² Fo
    ax : the matplotlib Axes to draw on; by default a new figure's

    Examples
    --------
    >>> heisler_chart("sphere").get_yscale()
    'log'
    """
    return plot_module("transient_charts").heisler(shape, chart, ax)
