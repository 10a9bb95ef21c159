"""Heat conduction: describe a problem, solve it, ask the solution.

Plain numbers are SI and kelvin. A pint quantity is accepted wherever a number is.
"""

import importlib
from typing import TYPE_CHECKING, Any

from heatlab.description.conditions import (
    Convection,
    Flux,
    FreeConvection,
    Insulated,
    Radiation,
    Temperature,
)
from heatlab.description.errors import HeatlabError, HeatlabWarning
from heatlab.description.layers import Contact, Layer, Melting
from heatlab.description.tables import Schedule, Table
from heatlab.description.units import SIGMA, celsius, to_celsius

if TYPE_CHECKING:  # what __getattr__ finds, spelled out for editors and type checkers
    from heatlab import (
        anisotropy,
        circuits,
        fins,
        groups,
        materials,
        melting,
        non_fourier,
        plots,
        profiles,
        shape_factors,
        symbolic,
        transient,
        two_d,
    )
    from heatlab.bodies import Cylinder, Sphere, Wall
    from heatlab.description.conductivity import LinearConductivity, TabulatedConductivity
    from heatlab.description.generation import joule_heating
    from heatlab.description.quantities import with_units
    from heatlab.fins import Fin
    from heatlab.numerics.kirchhoff import Kirchhoff
    from heatlab.steady.inverse import solve_for
    from heatlab.two_d import FiniteCylinder, Piecewise, Plate

__version__ = "0.2.0"

# Loaded on first use, so that `import heatlab` costs no more than NumPy does.
_MODULES = (
    "anisotropy",
    "circuits",
    "fins",
    "groups",
    "materials",
    "melting",
    "non_fourier",
    "plots",
    "profiles",
    "shape_factors",
    "symbolic",
    "transient",
    "two_d",
)
_HOMES = {
    "Cylinder": "bodies",
    "Sphere": "bodies",
    "Wall": "bodies",
    "Fin": "fins",
    "FiniteCylinder": "two_d",
    "Piecewise": "two_d",
    "Plate": "two_d",
    "LinearConductivity": "description.conductivity",
    "TabulatedConductivity": "description.conductivity",
    "Kirchhoff": "numerics.kirchhoff",
    "joule_heating": "description.generation",
    "solve_for": "steady.inverse",
    "with_units": "description.quantities",
}

__all__ = [
    "SIGMA",
    "Contact",
    "Convection",
    "Cylinder",
    "Fin",
    "FiniteCylinder",
    "Flux",
    "FreeConvection",
    "HeatlabError",
    "HeatlabWarning",
    "Insulated",
    "Kirchhoff",
    "Layer",
    "LinearConductivity",
    "Melting",
    "Piecewise",
    "Plate",
    "Radiation",
    "Schedule",
    "Sphere",
    "Table",
    "TabulatedConductivity",
    "Temperature",
    "Wall",
    "anisotropy",
    "celsius",
    "circuits",
    "fins",
    "groups",
    "joule_heating",
    "materials",
    "melting",
    "non_fourier",
    "plots",
    "profiles",
    "shape_factors",
    "solve_for",
    "symbolic",
    "to_celsius",
    "transient",
    "two_d",
    "with_units",
]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"heatlab.{name}")
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(f"heatlab.{_HOMES[name]}"), name)
        return globals()[name]
    if name == "units":
        return importlib.import_module("pint").get_application_registry()
    raise AttributeError(f"module 'heatlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "units"])
