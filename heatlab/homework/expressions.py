"""Sampling an answer that is a SymPy expression. It is evaluated, never simplified."""

import contextlib
import inspect
import itertools
import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from heatlab.homework.reading import Ambiguous, Unusable, described, unwrapped
from heatlab.homework.spelling import pair, plain
from heatlab.homework.units import to_si
from heatlab.homework.variants import resolve

MOST_NODES = 2000

_IN_NUMPY = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")


def sample_expression(
    answer: Any,
    request: Mapping[str, Any],
    points: list[dict[str, float]],
    given: Mapping[str, float],
    namespace: Mapping[str, Any],
) -> dict[str, Any]:
    """The values at ``points``; for a derivation, also two derivatives there and on each face."""
    names = list(request["inputs"])
    expression, read = _in_symbols(_expression(answer), names, namespace)
    unit = request.get("unit", "")
    columns = {name: np.array([point[name] for point in points]) for name in points[0]}
    values = _values(expression, columns)
    if np.isnan(values).any():
        raise Unusable("is complex or infinite for some physical values of its symbols")
    sample = {"value": to_si(values, unit).tolist()}
    if request.get("values_only"):
        return sample
    text = str(expression)
    sample["text"] = text if len(text) <= 300 else f"{text[:300]}…"
    if read:
        sample["read"] = read
    if variable := request.get("variable"):
        symbol = {s.name: s for s in expression.free_symbols}.get(variable)
        slope = expression.diff(symbol) if symbol is not None else 0 * expression
        curvature = slope.diff(symbol) if symbol is not None else slope
        places = [columns] + [
            {**columns, variable: np.array([resolve(at, {**given, **p}) for p in points])}
            for at in request["faces"]
        ]
        sample["derivatives"] = [
            [
                [x if math.isfinite(x) else None for x in _values(term, place).tolist()]
                for term in (expression, slope, curvature)
            ]
            for place in places
        ]
    return sample


def _expression(answer: Any) -> Any:
    import sympy
    from sympy.core.function import AppliedUndef

    answer = unwrapped(answer)
    if isinstance(answer, list) and answer and all(isinstance(x, sympy.Expr) for x in answer):
        raise Ambiguous(f"holds {len(answer)} expressions where one is wanted")
    with contextlib.suppress(Exception):  # it is then refused below, as what it is
        if isinstance(answer, str) and len(answer) < 1000:
            words = set(re.findall(r"[^\W\d]\w*\b(?!\s*\()", answer)) - {"pi"}
            symbols = {word: sympy.Symbol(word) for word in words}
            answer = sympy.sympify(answer.rpartition("=")[2], symbols)
        elif inspect.isfunction(answer):
            answer = answer(*sympy.symbols(list(inspect.signature(answer).parameters)))
    if isinstance(answer, numbers.Real) and not isinstance(answer, bool):
        answer = sympy.sympify(answer)
    if not isinstance(answer, sympy.Expr) or answer.is_Matrix:
        raise Unusable(f"is {described(answer)}, not a SymPy expression")
    if list(itertools.islice(sympy.preorder_traversal(answer), MOST_NODES, MOST_NODES + 1)):
        raise Unusable("is too large to mark")
    if any(max(abs(n.p), n.q).bit_length() > 1000 for n in answer.atoms(sympy.Rational)):
        raise Unusable("has a number in it that is too large to mark")
    if answer.has(sympy.Derivative, sympy.Integral, sympy.Subs):
        answer = answer.doit()  # first, since a symbol may vanish with it
    if unknown := sorted(str(f.func) for f in answer.atoms(AppliedUndef)):
        raise Unusable(f"has an unknown function, {unknown[0]}")
    # Symbols of one name but different assumptions are the same symbol here.
    symbols = answer.free_symbols
    by_name = {s.name: s for s in symbols}
    if len(by_name) == len(symbols):
        return answer
    return answer.xreplace({s: by_name[s.name] for s in symbols})


def _in_symbols(expression: Any, names: list[str], namespace: Mapping[str, Any]) -> tuple[Any, str]:
    """The expression in the symbols ``names``, and what the student's own were taken for."""
    import sympy

    theirs = {s.name: s for s in expression.free_symbols}
    if theirs.keys() <= set(names):
        return expression, ""
    paired = pair(sorted(theirs), names)

    def left() -> tuple[list[str], list[str]]:
        return sorted(theirs.keys() - paired.keys()), [x for x in names if x not in paired.values()]

    # A symbol that prints as r_0 may be kept in a variable named ro.
    variables = {k: x.name for k, x in namespace.items() if isinstance(x, sympy.Symbol)}
    spare, missing = left()
    held = pair([k for k, name in variables.items() if name in spare], missing)
    paired |= {variables[variable]: name for variable, name in held.items()}
    spare, missing = left()
    for word in spare:
        alike = [
            [x for x in group if plain(x)[:1] == plain(word)[:1]] for group in (spare, missing)
        ]
        if len(alike[0]) == len(alike[1]) == 1:
            paired[word] = alike[1][0]
    spare, missing = left()
    changes = {theirs[word]: sympy.Symbol(name) for word, name in paired.items() if word != name}
    said = [f"{symbol} as {name}" for symbol, name in changes.items()]
    if spare and len(missing) == 1 and _only_as_product(expression, [theirs[x] for x in spare]):
        changes |= {theirs[x]: sympy.S.One for x in spare}
        changes[theirs[spare[0]]] = sympy.Symbol(missing[0])
        said.append(f"{'*'.join(spare)} as {missing[0]}")
    elif spare:
        kind = Ambiguous if missing else Unusable
        raise kind(f"has an unknown symbol, {spare[0]}. It may use {', '.join(names)}")
    return expression.xreplace(changes), f"Your own symbols were read: {', '.join(said)}."


def _only_as_product(expression: Any, symbols: list[Any]) -> bool:
    """Whether the expression stays the same when one of ``symbols`` grows as another shrinks."""
    others = sorted(expression.free_symbols, key=str)
    columns = {s.name: np.full(len(symbols), 1 + 0.1 * i) for i, s in enumerate(others)}
    for i, symbol in enumerate(symbols):
        columns[symbol.name][i] *= 1.3
    values = _evaluate(expression, columns, len(symbols))
    return bool(np.allclose(values, values[0], rtol=1e-9, atol=0))


def _values(expression: Any, columns: Mapping[str, Any]) -> Any:
    """Real values, with NaN where the expression is complex or infinite."""
    size = len(next(iter(columns.values())))
    values = np.broadcast_to(_evaluate(expression, columns, size), size)
    real = np.isfinite(values) & (np.abs(values.imag) <= 1e-9 * np.abs(values.real).max())
    return np.where(real, values.real, np.nan)


def _evaluate(node: Any, columns: Mapping[str, Any], size: int) -> Any:
    """In floating point, where no tower of powers can take long."""
    if node.is_Symbol:
        return columns[node.name].astype(complex)
    if node.is_Atom:
        return np.full(size, _complex(node))
    name = type(node).__name__
    if node.is_Add or node.is_Mul or node.is_Pow or name in _IN_NUMPY:
        parts = [_evaluate(argument, columns, size) for argument in node.args]
        if node.is_Add:
            return sum(parts)
        if node.is_Mul:
            return math.prod(parts)
        return np.power(*parts) if node.is_Pow else getattr(np, name)(*parts)
    # Bessel functions, erf, Piecewise and the rest are left to SymPy.
    import sympy

    rows = [{s: sympy.Float(columns[str(s)][i]) for s in node.free_symbols} for i in range(size)]
    return np.array([_complex(node.subs(row)) for row in rows])


def _complex(number: Any) -> complex:
    try:
        return complex(number)
    except (TypeError, ValueError, OverflowError):
        return complex("nan")
