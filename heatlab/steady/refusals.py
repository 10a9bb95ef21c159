"""Problems that have no steady answer, and how to say so."""

from collections.abc import Mapping
from typing import Any, NoReturn

from heatlab.description import checks, laws
from heatlab.description.conditions import Condition, inputs_of
from heatlab.description.errors import HeatlabError
from heatlab.description.tables import Tabulated
from heatlab.steady.solution import Solution

METHODS = ("auto", "closed form", "numeric")


def check_method(method: Any) -> None:
    """Refuse a method that is not one of ``METHODS``."""
    if not isinstance(method, str) or method not in METHODS:
        raise HeatlabError(f"method must be 'auto', 'closed form' or 'numeric', not {method!r}.")


def check_numbers(values: Mapping[str, Any]) -> None:
    """Refuse symbols, which are for ``derive()``."""
    for name, value in values.items():
        if type(value) is not float and getattr(value, "free_symbols", None):
            raise HeatlabError(
                f"solve() needs numbers, but {name} is the symbolic {value}. Give a number or a "
                f"Python function, or call derive()."
            )


def check_steady(condition: Condition, along: str = "") -> bool:
    """Refuse a condition that holds a symbol or changes in time. True if it holds a function."""
    found = False
    for term in condition.terms:
        for field, value in vars(term).items():
            if type(value) is float:
                continue
            check_numbers({f"{type(term).__name__}'s {field}": value})
            inputs_of(term, along, steady=True)
            found |= checks.is_function(value)
    return found


def needs_engine(solid: Any, moving: bool) -> bool:
    """Whether a layer or a fin has a law other than k(T) and generation(x)."""
    k, heat = solid.k, solid.generation
    if type(k) is not float and (isinstance(k, Tabulated) or len(laws.names_of(k)) > 1):
        return True
    if type(heat) is not float and (
        isinstance(heat, Tabulated) or laws.depends(laws.generation(heat, steady=True), "T")
    ):
        return True
    if getattr(solid, "melting", None):
        return True
    return moving and (checks.is_function(solid.rho) or checks.is_function(solid.c))


def refuse_floating(net: float, gross: float, faces: str = "Both faces fix") -> NoReturn:
    """Refuse a problem in which nothing ties the temperature down. The heats are in W."""
    advice = "Give one face a Temperature, Convection or Radiation condition."
    if abs(net) <= 1e-9 * gross:
        raise HeatlabError(
            f"{faces} the heat flux, so the temperature level is undetermined. {advice}"
        )
    raise HeatlabError(
        f"There is no steady state: the body {'gains' if net > 0 else 'loses'} {abs(net):.4g} W "
        f"for ever. {faces} the heat flux, which also leaves the temperature level "
        f"undetermined. {advice}"
    )


def refuse_below_zero(where: str = "") -> NoReturn:
    """Refuse a result colder than absolute zero."""
    raise HeatlabError(
        f"The temperature would fall below absolute zero (0 K){where}, so there is no steady "
        f"state: more heat is drawn out than can flow in. Check the sign and size of each flux "
        f"and generation."
    )


def check_above_zero(solution: Solution) -> None:
    """Refuse a solution that is anywhere colder than absolute zero."""
    if solution.T_min < -1e-12 * abs(solution.T_max) - solution.error:
        refuse_below_zero(f" at {solution.coordinate} = {solution.x_min:.4g} m")
