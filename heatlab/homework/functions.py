"""Sampling an answer that is a Python function."""

import contextlib
import inspect
import itertools
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from heatlab.description.units import is_symbolic
from heatlab.homework.guards import kept_output, solver_calls
from heatlab.homework.locating import MOST_SHOWN
from heatlab.homework.reading import (
    Ambiguous,
    Blank,
    Unusable,
    described,
    read,
    read_one,
    unwrapped,
)
from heatlab.homework.spelling import pair
from heatlab.homework.variants import resolve

Points = list[dict[str, float]]


def sample_function(
    function: Any, request: Mapping[str, Any], points: Points, given: Mapping[str, float]
) -> dict[str, Any]:
    """The function's value at each point. It is called with floats, one point at a time."""
    ordered, how = _in_order(function, list(points[0]), given)

    def values(function: Any) -> list[float]:
        return _tried(function, lambda point: value(function, *point.values()), request, points)

    def value(function: Any, first: float, *rest: float) -> float:
        with kept_output() as printed:
            try:
                result = function(first, *rest)
            except (TypeError, AttributeError, IndexError) as error:
                try:  # it may be written for arrays alone
                    result = function(np.array([first]), *rest)
                except Exception:
                    raise error from None
        if result is None and (lines := re.findall(r".*\d.*", printed.getvalue())):
            if len(lines) > MOST_SHOWN:
                raise Ambiguous(f"is None, and any of {len(lines)} printed lines could be meant")
            result = lines[-1]
            how["read"] = "It returns nothing, so what it prints was taken. Use `return`."
            how.update({"unsure": True} if len(lines) > 1 else {})
        return read_one(unwrapped(result), request.get("unit", ""))

    sample = {"value": values(ordered), **how}
    if ordered is not function:  # its names may mislead: it may be right as it stands
        with contextlib.suppress(Unusable):
            sample["as_asked"] = values(function)
    return sample


def sample_solver(
    function: Any, request: Mapping[str, Any], points: Points, given: Mapping[str, float]
) -> dict[str, Any]:
    """The positions and values that a numerical solver returns, on each grid at each point."""
    function, how = _in_order(function, ["n", *points[0]], given)

    def run(point: dict[str, float]) -> list[list[float]]:
        result = function(*point.values())
        if not isinstance(result, tuple | list | np.ndarray) or len(result) != 2:
            raise Unusable("is not a pair of arrays, the positions and the values there")
        span = [resolve(bound, {**given, **point}) for bound in request.get("span", ())]
        if span and not _lies_in(result[0], span) and _lies_in(result[1], span):
            result = result[::-1]
            how["read"] = "It returns the values before the positions, and was read so."
        x, values = read(result[0], "m").ravel(), read(result[1], request.get("unit", "")).ravel()
        if x.size != values.size:
            raise Unusable(f"has {x.size} positions but {values.size} values")
        return [x.tolist(), values.tolist()]

    grids = [{"n": n, **point} for point in points for n in request["cells"]]
    return {"value": _tried(function, run, request, grids), **how}


def _lies_in(array: Any, span: list[float]) -> bool:
    try:
        x, slack = read(array, "m"), 1e-6 * (span[1] - span[0])
    except Unusable:
        return False
    return bool(x.size and span[0] - slack <= x.min() and x.max() <= span[1] + slack)


def _in_order(
    function: Any, inputs: list[str], given: Mapping[str, float]
) -> tuple[Any, dict[str, Any]]:
    """A function that takes ``inputs`` in their order, and how it was got from the student's.

    Arguments whose names say nothing keep their order. Extra ones may name given numbers.
    """
    if is_symbolic(function) and not callable(function):
        import sympy

        symbols = sorted(function.free_symbols, key=str)
        names, called = [str(symbol) for symbol in symbols], sympy.lambdify(symbols, function)
    else:
        try:
            parameters = inspect.signature(function).parameters.values()
        except (TypeError, ValueError):
            return function, {}
        names, called = [p.name for p in parameters if p.default is p.empty], function
        defaults = [p.name for p in parameters if p.default is not p.empty]
        names += itertools.takewhile(inputs.__contains__, defaults)
    extra = [x for x in given if x not in inputs] if len(names) > len(inputs) else []
    paired = pair(names, inputs + extra)
    spare = [x for x in names if x not in paired]
    missing = [x for x in inputs if x not in paired.values()]
    if len(spare) == len(missing):
        paired |= dict(zip(spare, missing, strict=True))
    order = [paired[name] for name in names if name in paired]
    if (order == inputs and called is function) or not names or len(order) < len(names):
        return function, {}

    def ordered(*values: Any) -> Any:
        known = {**given, **dict(zip(inputs, values, strict=True))}
        return called(*(known[name] for name in order))

    read = f"Its arguments were matched by their names: ({', '.join(order)})."
    return ordered, {"read": read} | ({"unsure": True} if len(spare) > 1 else {})


def _tried(
    function: Any, call: Callable[[dict[str, float]], Any], request: Mapping[str, Any], at: Points
) -> list[Any]:
    if not callable(function):
        raise Unusable(f"is {described(function)}, not a function")
    try:
        inspect.signature(function).bind(*at[0])
    except TypeError:
        raise Unusable(f"must take the arguments ({', '.join(at[0])})") from None
    except ValueError:
        pass  # a compiled function need not have a signature
    results = []
    with solver_calls(not request.get("may_use_heatlab", True)) as called:
        for point in at:
            try:
                results.append(call(point))
            except NotImplementedError:
                raise Blank("is not written yet") from None
            except Unusable as problem:
                raise type(problem)(
                    f"gives, for {_where(point)}, a result that {problem}"
                ) from None
            except Exception as error:
                raise Unusable(
                    f"raised {type(error).__name__} for {_where(point)}: {error}"
                ) from None
    if called:
        raise Unusable(
            f"calls one of heatlab's solvers ({called[0]}), which this part does not allow, "
            "so it earns nothing"
        )
    return results


def _where(point: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:.4g}" for name, value in point.items())
