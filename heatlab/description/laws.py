"""What a user's function depends on, which the names of its parameters say.

``x`` or ``r`` and ``y`` or ``z`` are position, ``t`` is time and ``T`` is temperature. A function
with other names has the one meaning that is usual where it is given.
"""

import inspect
import math
import sys
from functools import partial
from types import FunctionType, MethodType
from typing import Any

import numpy as np

from heatlab.description import checks
from heatlab.description.errors import HeatlabError, warn
from heatlab.description.functions import call, is_slow, takes_arrays
from heatlab.description.tables import Tabulated
from heatlab.description.units import Array

POSITIONS = frozenset("xryz")
_NAMES = POSITIONS | {"t", "T"}
_UNITS = {"x": "m", "y": "m", "t": "s", "T": "K"}
_HUGE = sys.float_info.max
_BOUNDS: dict[checks.Check, tuple[float, float]] = {
    checks.finite: (-_HUGE, _HUGE),
    checks.positive: (math.ulp(0), _HUGE),
    checks.non_negative: (0, _HUGE),
    checks.temperature: (0, _HUGE),
    checks.fraction: (0, 1),
}


class Law:
    """A function, with the variable that each argument stands for: "x", "y", "t" or "T"."""

    def __init__(
        self, function: Any, variables: tuple[str, ...], name: str, unit: str, check: checks.Check
    ) -> None:
        self.function, self.variables = function, variables
        self.name, self.unit, self.check = name, unit, check
        self._bounds = _BOUNDS[check]
        if isinstance(function, Tabulated):
            self.function = function.in_unit(name, unit)

    def __call__(self, **known: Any) -> Array:
        """The values where the variables broadcast. An impossible one is refused."""
        at = [np.asarray(known[variable], dtype=float) for variable in self.variables]
        at = list(np.broadcast_arrays(*at)) if len(at) > 1 else at
        with np.errstate(all="ignore"):
            values = call(self.function, tuple(at), self.name, self.unit)
        low, high = self._bounds
        if values.size and not (
            values.item(values.argmin()) >= low and values.item(values.argmax()) <= high
        ):
            i = int(np.argmin((values >= low) & (values <= high)))
            where = [f"{a.flat[i]:g} {_UNITS[v]}" for v, a in zip(self.variables, at, strict=True)]
            place = f"({where[0]})" if self.variables == ("T",) else f" at ({', '.join(where)})"
            self.check(float(values.flat[i]), self.name + place, self.unit)
        return values

    def breaks(self, start: float, end: float) -> Any:
        """The jumps and corners that a function of one variable declares; None if it does not."""
        if isinstance(self.function, Tabulated):
            return self.function.breaks_between(start, end)
        return getattr(self.function, "breaks", None)

    def takes_arrays(self, **known: float) -> bool:
        """Whether many values cost only one call."""
        return takes_arrays(self.function, tuple(known[variable] for variable in self.variables))

    def is_slow(self, **known: float) -> bool:
        """Whether each value costs some microseconds."""
        return is_slow(self.function, tuple(known[variable] for variable in self.variables))


def depends(value: Any, variables: str) -> bool:
    """Whether ``value`` is a Law of any of these one-letter variables."""
    return isinstance(value, Law) and any(v in variables for v in value.variables)


def value_of(value: Any, **known: Any) -> Any:
    """A number as it is, or a Law's values."""
    return value(**known) if isinstance(value, Law) else value


def names_of(function: Any) -> tuple[str, ...]:
    """The parameters that a function requires, if each is a variable's name; otherwise none."""
    if type(function) is float or not checks.is_function(function):
        return ()
    if isinstance(function, Tabulated):
        return (function.variable,)
    function = getattr(function, "pyfunc", function)  # np.vectorize
    if type(function) is FunctionType and not function.__dict__:
        code = function.__code__
        names = code.co_varnames[: code.co_argcount - len(function.__defaults__ or ())]
    else:
        try:
            parameters = inspect.signature(function).parameters.values()
        except (TypeError, ValueError):
            return ()
        names = tuple(
            p.name for p in parameters if p.default is p.empty and p.kind < p.VAR_POSITIONAL
        )
        # SciPy's interpolators and NumPy's ufuncs call their argument x, whatever it is.
        if names == ("x",) and not isinstance(function, FunctionType | MethodType | partial):
            return ()
    return names if _NAMES.issuperset(names) else ()


def takes(function: Any, count: int) -> bool:
    """Whether ``function`` can be called with so many arguments."""
    if isinstance(function, np.ufunc):
        return function.nin == count
    try:
        inspect.signature(getattr(function, "pyfunc", function)).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # a built-in that shows no signature
        pass
    return True


def variables_of(function: Any, dimensions: int = 1) -> tuple[str, ...]:
    """The variables that a function's names stand for; none if they do not say."""
    second = "y" if dimensions == 2 else "x"
    found = tuple({"r": "x", "y": second, "z": second}.get(n, n) for n in names_of(function))
    return found if len(set(found)) == len(found) else ()


def is_misnamed(k: Any) -> bool:
    """Whether a conductivity's one parameter is named for position or time. It is still T."""
    names = names_of(k)
    return len(names) == 1 and names != ("T",) and not isinstance(k, Tabulated)


def warn_if_misnamed(k: Any) -> None:
    """Say how such a conductivity is read."""
    if is_misnamed(k):
        (name,) = names_of(k)
        warn(
            f"k is a function of {name} alone, which is read as the temperature in K. For k of "
            f"temperature write `lambda T: ...`. For k of {'time' if name == 't' else 'position'} "
            f"write `lambda {name}, T: ...`, even if T is not used."
        )


def conductivity(k: Any, steady: bool, dimensions: int = 1) -> Any:
    """A conductivity as a number or a Law."""
    if not checks.is_function(k):
        return k
    variables = () if is_misnamed(k) else variables_of(k, dimensions)
    if not variables:
        variables = ("x", "y") if dimensions == 2 and not takes(k, 1) else ("T",)
    if steady and "t" in variables:
        raise no_steady_state("k")
    return Law(k, variables, "k", "W/(m K)", checks.positive)


def capacity(value: Any, name: str, dimensions: int = 1) -> Any:
    """The density ``"rho"`` or the specific heat ``"c"``, as a number or a Law."""
    if not checks.is_function(value):
        return value
    variables = variables_of(value, dimensions) or ("T",)
    if "t" in variables or ("T" in variables and len(variables) > 1):
        raise HeatlabError(
            f"{name} may depend on temperature, as `lambda T: ...`, or on position, but not on "
            f"both and not on the time t."
        )
    return Law(value, variables, name, "kg/m**3" if name == "rho" else "J/(kg K)", checks.positive)


def generation(value: Any, steady: bool, dimensions: int = 1) -> Any:
    """The heat released in a volume, as a number or a Law."""
    if not checks.is_function(value):
        return value
    position = ("x", "y")[:dimensions]
    variables = variables_of(value, dimensions) or position
    if steady and "t" in variables:
        if len(variables) != dimensions or isinstance(value, Tabulated):
            raise no_steady_state("generation")
        warn(
            "generation has a parameter t, which a steady problem reads as position. For "
            f"position write `lambda {', '.join(position)}: ...`, and for temperature "
            "`lambda T: ...`. For time, call transient()."
        )
        variables = position
    return Law(value, variables, "generation", "W/m**3", checks.finite)


def initial(value: Any, dimensions: int = 1) -> Any:
    """The temperature at time 0, as a number or a Law of position."""
    if not checks.is_function(value):
        if callable(getattr(value, "T", None)):
            raise HeatlabError("To start from a steady solution s, give its temperature: s.T.")
        return checks.temperature(value, "initial")
    variables = variables_of(value, dimensions)
    if not variables or not set(variables) <= {"x", "y"}:
        variables = ("x", "y")[:dimensions]
    return Law(value, variables, "initial", "K", checks.temperature)


def section(area: Any) -> Any:
    """A wall's area, as a function that takes arrays of x."""
    if variables_of(area) not in ((), ("x",)):
        raise HeatlabError("A wall's area may depend on the position x only.")
    law = Law(area, ("x",), "area", "m**2", checks.positive)
    return lambda x: law(x=x)[()]


def no_steady_state(name: str) -> HeatlabError:
    """The refusal of a steady problem in which something changes in time."""
    return HeatlabError(
        f"{name} is a function of time, so there is no steady state. Give a number, "
        f"or call transient()."
    )
