"""The check under each answer. It has no reference to compare with, so it can give none away."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from heatlab.homework import variants
from heatlab.homework.history import cells_run, checked, first_own
from heatlab.homework.sampling import sample
from heatlab.homework.solver_use import solver_use
from heatlab.homework.statements import names_in
from heatlab.homework.units import shown, unphysical

_FRACTIONS = (0.5, 0.25, 0.75)


def check(name: str, question: str, kind: str, **form: Any) -> None:
    """Say whether an answer has the right type, units and shape, and makes physical sense.

    It does not say whether the answer is right.

    Parameters
    ----------
    name : the variable that holds the answer
    question : the question that it belongs to
    kind : "number", "array", "function", "expression", "plot", "choice", "design" or "solver"
    form : what the question asks for, such as ``unit``, ``shape`` and the bounds ``within``

    Examples
    --------
    >>> student_id = "ab123"
    >>> wall = variants.numbers(student_id, "hw", "wall", L=(30, 60, 5, "mm", "thickness"))
    >>> T_max = -300
    >>> check("T_max", "wall", "number", unit="degC")
    ✗ T_max is read as -300 °C, which is below absolute zero.
    """
    namespace = sys._getframe(1).f_globals
    for line in findings({"name": name, "question": question, "kind": kind, **form}, namespace):
        print(line)


def findings(request: Mapping[str, Any], namespace: Mapping[str, Any]) -> list[str]:
    """What the self-check prints. A line starts with ✓, ✗, or ! for how it was read."""
    name, question = request["name"], request["question"]
    if question not in variants.latest:
        return [f"✗ Run the cell that shows your numbers for {question} first."]
    drawn_for, given = variants.latest[question]
    lines = []
    typed = variants.normalise(namespace.get("student_id"))
    if not typed:
        lines.append(f"✗ {variants.NO_ID}")
    elif typed != drawn_for:
        lines.append("✗ student_id has changed since your numbers were drawn. Run all cells again.")
    probes = [[fraction] * len(request.get("inputs", ())) for fraction in _FRACTIONS]
    if request["kind"] == "solver":
        probes = probes[:1]
    taken = sample({**request, "probes": probes}, namespace, given)
    if "problem" in taken:
        return [*lines, f"✗ {name} {taken['problem'].rstrip('.')}."]
    if solver := _forbidden_solver(request, namespace, taken.get("source", name)):
        return [*lines, f"✗ {name} depends on {solver}, which this part does not allow."]
    if "read" in taken:
        lines.append(f"! {taken['read']}")
    reading, fault = _reading(request, taken, given)
    if fault:
        return [*lines, f"✗ {name} {reading}, {fault}."]
    return [*lines, f"✓ {name} {reading}. Its form is fine; this does not say that it is right."]


def _forbidden_solver(request: Mapping[str, Any], namespace: Mapping[str, Any], code: str) -> str:
    if request.get("may_use_heatlab", True):
        return ""
    cells, name = cells_run(namespace), request["name"]
    earlier = {checked(cell) or "" for cell in cells} - {name}
    use = solver_use(cells, first_own(cells, name), names_in(code), earlier, request["kind"])
    return use.name if use and use.sure else ""


def _reading(
    request: Mapping[str, Any], taken: Mapping[str, Any], given: Mapping[str, float]
) -> tuple[str, str]:
    """How the answer was read, and what is amiss with it."""
    kind, unit, value = request["kind"], request.get("unit", ""), taken["value"]
    if kind == "choice":
        return f"is read as {', '.join(value)}", ""
    if kind == "design":
        entries = (f"{name} = {shown(x, request['fields'][name])}" for name, x in value.items())
        return f"is read as {', '.join(entries)}", ""
    if kind == "plot":
        labelled = all(curve["xlabel"] and curve["ylabel"] for curve in value)
        reading = f"has {len(value)} curve{'s' * (len(value) > 1)}"
        return reading, "" if labelled else "but an axis has no label"
    if kind == "solver":
        value = np.concatenate([values for _, values in value])
    if kind == "expression":
        reading = f"is read as {taken['text']}"
    else:
        verb = "is read as" if kind in ("number", "array") else "gives, on trial inputs,"
        reading = f"{verb} {shown(np.asarray(value), unit)}"
    fault = unphysical(value, unit, request.get("within"), given)
    return reading, fault and f"which {'is' if kind == 'number' else 'goes'} {fault}"
