"""Results as pint quantities."""

import importlib
from functools import wraps
from typing import Any

from heatlab.description.arguments import one_of
from heatlab.description.errors import HeatlabError

# The unit that a result comes in, its US customary one, and the names that give such a result.
_KINDS = (
    ("K", "degF", "T T_max T_min mean mean_T temperatures initial"),
    ("K", "delta_degF", "error amplitude"),
    ("W/m**2", "Btu/(hour*ft**2)", "flux"),
    ("W", "Btu/hour", "heat_rate heat_in supplied"),
    ("J", "Btu", "energy_released"),
    ("J/m**2", "Btu/ft**2", "energy"),
    ("m", "ft", "x_max x_min edges front depth_of"),
    ("m**2", "ft**2", "surface_area area"),
    ("s", "s", "time_to time_to_fraction time_constant lag period"),
    ("K/W", "delta_degF*hour/Btu", "R resistance"),
    ("W/(m**2*K)", "Btu/(hour*ft**2*delta_degF)", "U"),
)
_UNITS = {name: (si, us) for si, us, names in _KINDS for name in names.split()}
_PLAIN = {
    *("method", "coordinate", "nodes", "efficiency", "effectiveness", "Bi", "Ste"),
    *("liquid_fraction", "energy_fraction", "excess_ratio", "animate", "draw"),
}


def with_units(solution: Any, system: str = "SI") -> Any:
    """A view of a solution that gives its results as pint quantities.

    Plain numbers given to it are still SI and kelvin.

    Parameters
    ----------
    solution : of any solver, or a Lumped, a HalfSpace or a Product
    system : "SI", or "US" for °F, Btu, feet and hours. Times stay in seconds.

    Examples
    --------
    >>> import heatlab as hl
    >>> wall = hl.Wall(hl.Layer(0.1, k=1), left=hl.Temperature(373.15), right=hl.Insulated())
    >>> print(f"{with_units(wall.solve(), 'US').T_max:.1f~P}")
    212.0 °F
    """
    if not any(hasattr(type(solution), name) for name in ("T", "U")) and not hasattr(
        solution, "heat_rate"
    ):
        raise HeatlabError(f"with_units takes a solution, such as body.solve(), not {solution!r}.")
    return _View(solution, one_of(system, "system", ("SI", "US")))


class _View:
    def __init__(self, solution: Any, system: str) -> None:
        self._solution, self._system = solution, system

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        member = getattr(self._solution, name)
        if name in _PLAIN or name.startswith("plot"):
            return member
        if name not in _UNITS:
            raise AttributeError(f"{name} has no form with units. Ask the solution itself.")
        units = _UNITS[getattr(self._solution, "_units_like", {}).get(name, name)]
        if not callable(member):
            return self._converted(member, *units)
        return wraps(member)(lambda *args, **named: self._converted(member(*args, **named), *units))

    def __dir__(self) -> list[str]:
        return [name for name in dir(self._solution) if name in _UNITS or name in _PLAIN]

    def __repr__(self) -> str:
        return f"<Results in {self._system} units: {', '.join(dir(self))}>"

    def _converted(self, value: Any, si: str, us: str) -> Any:
        if value is None or isinstance(value, tuple):
            return value and tuple(self._converted(part, si, us) for part in value)
        quantity = importlib.import_module("pint").get_application_registry().Quantity(value, si)
        return quantity if self._system == "SI" else quantity.to(us)
