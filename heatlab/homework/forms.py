"""A value as the kind of answer that was asked for, in whichever form it comes."""

import inspect
import re
from collections.abc import Mapping
from dataclasses import is_dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from heatlab.homework.choices import sample_choice
from heatlab.homework.expressions import sample_expression
from heatlab.homework.figures import sample_plot
from heatlab.homework.functions import sample_function, sample_solver
from heatlab.homework.reading import (
    Ambiguous,
    Unusable,
    beside_words,
    described,
    read,
    read_one,
    unwrapped,
)
from heatlab.homework.spelling import pair
from heatlab.homework.units import conversion, shown, unphysical
from heatlab.homework.variants import probe_points

Sample = dict[str, Any]


def sample_value(
    answer: Any,
    request: Mapping[str, Any],
    given: Mapping[str, float],
    namespace: Mapping[str, Any],
) -> Sample:
    """The sample of ``answer``. Raises Unusable."""
    kind = request["kind"]
    if kind in ("number", "array") and _takes_nothing(answer):
        taken = sample_value(answer(), request, given, namespace)
        return taken | {"read": "It is a function, so what it returns was taken."}
    if kind == "number":
        return _number(answer, request, given)
    if kind == "array":
        return _array(answer, request.get("unit", ""), request["shape"])
    if kind == "choice":
        return sample_choice(answer, request)
    if kind == "design":
        return _design(answer, request["fields"], request.get("ranges", {}))
    if kind == "plot":
        return sample_plot(answer)
    points = request.get("points") or probe_points(request["inputs"], request["probes"], given)
    if kind == "expression":
        return sample_expression(answer, request, points, given, namespace)
    if kind == "solver":
        return sample_solver(answer, request, points, given)
    return sample_function(answer, request, points, given)


def _takes_nothing(answer: Any) -> bool:
    return inspect.isfunction(answer) and all(
        p.default is not p.empty for p in inspect.signature(answer).parameters.values()
    )


def _number(answer: Any, request: Mapping[str, Any], given: Mapping[str, float]) -> Sample:
    unit, inner = request.get("unit", ""), unwrapped(answer)
    if isinstance(inner, list) and 1 < len(inner) <= 4 and all(map(_is_root, inner)):
        # The roots that SymPy's solve returns. The question's public bounds may leave one.
        roots = [read_one(root, unit) for root in inner if root.is_real]
        roots = [x for x in roots if not unphysical(x, unit, request.get("within"), given)]
        if len(roots) != 1:
            raise Ambiguous(f"holds {len(inner)} values where one number is wanted")
        return {
            "value": roots[0],
            "read": f"Its physical root, {shown(roots[0], unit)}, was taken.",
        }
    value = read_one(inner, unit)
    if isinstance(answer, str):
        taken = {"value": value, "read": f"Your text was read as {shown(value, unit)}."}
        is_either = re.search(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?![\d.,])", answer)  # 1,250
        return taken | ({"unsure": True} if is_either else {})
    if beside_words(inner):
        return {"value": value, "read": f"It was read as {shown(value, unit)}."}
    return {"value": value}


def _is_root(value: Any) -> bool:
    return str(type(value).__module__).startswith("sympy") and getattr(value, "is_number", False)


def _array(answer: Any, unit: str, shape: list[int]) -> Sample:
    values = read(unwrapped(answer), unit)
    if list(values.squeeze().shape) != [n for n in shape if n != 1]:
        raise Unusable(f"has shape {values.shape} where {tuple(shape)} is wanted")
    return {"value": values.reshape(shape).tolist()}


def _design(answer: Any, fields: Mapping[str, str], ranges: Mapping[str, list[Any]]) -> Sample:
    reads = []
    if hasattr(answer, "_asdict") or is_dataclass(answer) or isinstance(answer, SimpleNamespace):
        answer = answer._asdict() if hasattr(answer, "_asdict") else vars(answer)
    if isinstance(answer, list | tuple | np.ndarray) and len(answer) == len(fields):
        answer = dict(zip(fields, answer, strict=True))
        reads.append(f"Its entries were taken to be {', '.join(fields)}, in that order.")
    if not isinstance(answer, Mapping):
        raise Unusable(f"is {described(answer)}, not a dict of {', '.join(fields)}")
    keys = [key for key in answer if isinstance(key, str)][:50]
    theirs = {name: key for key, name in pair(keys, list(fields)).items()}
    spare, missing = set(keys) - set(theirs.values()), set(fields) - set(theirs)
    for name in sorted(missing):
        alike = [key for key in spare if key[:1].lower() == name[0].lower()]
        if len(found := list(spare) if len(spare) == len(missing) == 1 else alike) != 1:
            raise Unusable(f"has no entry {name!r}")
        theirs[name] = found[0]
        reads.append(f"Your entry {found[0][:40]!r} was taken for {name!r}.")
    design = {}
    for name, unit in fields.items():
        try:
            design[name] = read_one(answer[theirs[name]], unit)
        except Unusable as problem:
            raise Unusable(f"has an entry {name!r} that {problem}") from None
        factor, offset = conversion(unit)
        in_si, bounds = (design[name] - offset) / factor, ranges.get(name)
        if not _inside(design[name], bounds) and _inside(in_si, bounds):
            design[name] = in_si
            reads.append(f"Your {name} was read in SI units, as {shown(in_si, unit)}.")
    return {"value": design} | ({"read": " ".join(reads)} if reads else {})


def _inside(value: float, bounds: list[Any] | None) -> bool:
    if not bounds or any(isinstance(bound, str) for bound in bounds):
        return False
    slack = 1e-9 * (bounds[1] - bounds[0])
    return bool(bounds[0] - slack <= value <= bounds[1] + slack)
