"""Turning an answer into plain data, where the student's code runs.

A request says what to sample and holds no answer. A sample is JSON: ``format``, the typed ``id``,
and either a ``value`` in SI or a ``problem`` that completes the sentence "Your answer …".
"""

import re
from collections.abc import Mapping
from typing import Any

from heatlab.homework.expressions import sample_expression
from heatlab.homework.figures import sample_plot
from heatlab.homework.functions import sample_function, sample_solver
from heatlab.homework.guards import TooSlow, quietly, time_limit
from heatlab.homework.reading import Blank, Unusable, described, read, read_one
from heatlab.homework.variants import draw, normalise, probe_points

FORMAT = 1
SECONDS = 10.0
"""CPU time for sampling one answer. Twice this fits in nbgrader's 30 s for a cell."""

Sample = dict[str, Any]


def take(request: Mapping[str, Any], namespace: Mapping[str, Any]) -> Sample:
    """Sample the answer that ``request`` names from the notebook's variables. Never raises."""
    head: Sample = {"format": FORMAT}
    try:
        head["id"] = normalise(namespace.get("student_id"))
        given = draw(head["id"], request["assignment"], request["question"], request["givens"])
        return head | sample(request, namespace, given)
    except BaseException as error:
        return head | {"problem": f"was stopped by {type(error).__name__}"}


def failure(message: str) -> Sample:
    """The sample of an answer that timed out or took its process down."""
    return {"format": FORMAT, "failure": message}


def sample(
    request: Mapping[str, Any], namespace: Mapping[str, Any], given: Mapping[str, float]
) -> Sample:
    """The value of an answer, or what is the matter with it. An interrupt gets through."""
    try:
        with quietly(), time_limit(SECONDS):
            return _sample(namespace.get(request["name"], ...), request, given)
    except Unusable as problem:
        return {"problem": str(problem)[:400], "blank": isinstance(problem, Blank)}
    except TooSlow:
        return {"problem": f"took longer than {SECONDS:g} s"}
    except RecursionError:
        return {"problem": "is too deeply nested to mark"}
    except (Exception, SystemExit) as error:
        return {"problem": f"raised {type(error).__name__}: {error}"[:400]}


def _sample(answer: Any, request: Mapping[str, Any], given: Mapping[str, float]) -> Sample:
    kind, unit = request["kind"], request.get("unit", "")
    if answer is ...:
        raise Blank(
            "is not set: its cell is empty, was not run, hit an error, or uses another name"
        )
    if kind == "number":
        return {"value": read_one(answer, unit)}
    if kind == "array":
        return {"value": _array(answer, unit, request["shape"])}
    if kind == "choice":
        return {"value": _letters(answer, request["options"], request.get("several", False))}
    if kind == "design":
        return {"value": _design(answer, request["fields"])}
    if kind == "plot":
        return sample_plot(answer)
    points = probe_points(request["inputs"], request["probes"], given)
    if kind == "expression":
        return sample_expression(answer, request, points, given)
    return {"function": sample_function, "solver": sample_solver}[kind](answer, request, points)


def _array(answer: Any, unit: str, shape: list[int]) -> list[Any]:
    values = read(list(answer.values()) if isinstance(answer, Mapping) else answer, unit)
    if list(values.squeeze().shape) != [n for n in shape if n != 1]:
        raise Unusable(f"has shape {values.shape} where {tuple(shape)} is wanted")
    return values.reshape(shape).tolist()


def _letters(answer: Any, options: list[str], several: bool) -> list[str]:
    if isinstance(answer, list | tuple | set) and all(isinstance(x, str) for x in answer):
        answer = " ".join(answer)
    if not isinstance(answer, str):
        raise Unusable(f'is {described(answer)}, not a letter in quotes such as "a"')
    letters = sorted(set(re.sub(r"\band\b|[\s,;.()]", "", answer.lower())))
    if not letters:
        raise Blank("is empty")
    if not set(letters) <= set(options):
        raise Unusable(f"is not among the options, which are {', '.join(options)}")
    if len(letters) > 1 and not several:
        raise Unusable("names several options where one is wanted")
    return letters


def _design(answer: Any, fields: Mapping[str, str]) -> dict[str, float]:
    if not isinstance(answer, Mapping):
        raise Unusable(f"is {described(answer)}, not a dict of {', '.join(fields)}")
    design = {}
    for name, unit in fields.items():
        if name not in answer:
            raise Unusable(f"has no entry {name!r}")
        try:
            design[name] = read_one(answer[name], unit)
        except Unusable as problem:
            raise Unusable(f"has an entry {name!r} that {problem}") from None
    return design
