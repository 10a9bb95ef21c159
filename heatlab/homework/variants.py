"""Each student's own numbers. What this module draws for an ID must never change."""

import hashlib
import html
import json
import unicodedata
from collections import ChainMap
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from heatlab.homework.units import figure, spelled, to_si

Spec = Sequence[Any]
"""``(low, high, step, unit, meaning)``, or ``(values, unit, meaning)``."""

NO_ID = (
    "student_id is empty. Type your ID at the top of the notebook and run it all again: "
    "your numbers will change."
)


def normalise(student_id: object) -> str:
    """An ID as it is hashed: Unicode-normalised, case-folded and trimmed.

    >>> normalise("  ＡB123 ")
    'ab123'
    """
    text = "" if student_id is None else str(student_id)
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", text).casefold())
    return folded.encode(errors="replace").decode().strip()[:200].strip()


def digest(*words: str) -> int:
    """A 256-bit number that depends on ``words`` and on nothing else."""
    text = json.dumps(words, separators=(",", ":"))
    return int.from_bytes(hashlib.sha256(text.encode()).digest(), "big")


def pick(spec: Spec, ticket: int) -> float:
    """The value that ``ticket`` selects, in the unit of ``spec``."""
    if len(spec) == 3:
        return float(spec[0][ticket % len(spec[0])])
    low, high, step = (Decimal(str(x)) for x in spec[:3])
    return float(low + step * (ticket % (int((high - low) / step) + 1)))


def draw(
    student_id: object, assignment: str, question: str, givens: Mapping[str, Spec]
) -> dict[str, float]:
    """One student's numbers for one question, in SI."""
    stated = _stated(student_id, assignment, question, givens)
    # Twelve figures drop the rounding error of the conversion: 0.035, not 0.035000000000000003.
    return {name: float(f"{to_si(x, givens[name][-2]):.12g}") for name, x in stated.items()}


def _stated(
    student_id: object, assignment: str, question: str, givens: Mapping[str, Spec]
) -> dict[str, float]:
    typed = normalise(student_id)
    return {
        name: pick(spec, digest(assignment, question, typed, name)) for name, spec in givens.items()
    }


class Numbers:
    """One student's numbers for one question. Each is an attribute, in SI units and kelvin."""

    def __init__(
        self, student_id: object, assignment: str, question: str, givens: Mapping[str, Spec]
    ) -> None:
        typed = normalise(student_id)
        stated = _stated(student_id, assignment, question, givens)
        si = draw(student_id, assignment, question, givens)
        vars(self).update(si, _id=typed, _question=question, _givens=givens, _stated=stated, _si=si)

    def __getattr__(self, name: str) -> Any:
        known = ", ".join(vars(self).get("_si", ()))
        raise AttributeError(f"This question has no number called {name}. It has {known}.")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"Your numbers are fixed. Copy {name} to a variable of your own.")

    def _rows(self) -> list[tuple[str, ...]]:
        return [("Your numbers", "Value", "In code", "SI, kelvin")] + [
            (
                spec[-1],
                f"{figure(self._stated[name], 10)} {spelled(spec[-2])}".strip(),
                f"{self._question}.{name}",
                figure(self._si[name], 10),
            )
            for name, spec in self._givens.items()
        ]

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join(lines if self._id else [NO_ID, *lines])

    def _repr_html_(self) -> str:
        rows = "".join(
            "<tr>"
            + "".join(f'<{tag} style="text-align:left">{html.escape(x)}</{tag}>' for x in row)
            + "</tr>"
            for index, row in enumerate(self._rows())
            for tag in ["td" if index else "th"]
        )
        return ("" if self._id else f"<p><strong>{NO_ID}</strong></p>") + f"<table>{rows}</table>"


latest: dict[str, tuple[str, dict[str, float]]] = {}
"""For the self-check: the ID and the numbers that this notebook last drew for each question."""


def numbers(student_id: object, assignment: str, question: str, /, **givens: Spec) -> Numbers:
    """Your numbers for one question. They show as a table, and each is an attribute in SI.

    Parameters
    ----------
    student_id : your ID; case and surrounding spaces do not matter
    assignment : the assignment's name
    question : the question's name
    givens : for each number ``(low, high, step, unit, meaning)`` or ``(values, unit, meaning)``

    Examples
    --------
    >>> wall = numbers("ab123", "hw", "wall", L=(30, 60, 5, "mm", "thickness"))
    >>> 0.03 <= wall.L <= 0.06
    True
    """
    latest[question] = normalise(student_id), draw(student_id, assignment, question, givens)
    return Numbers(student_id, assignment, question, givens)


def resolve(bound: float | str, known: Mapping[str, float]) -> float:
    """A bound is a number in SI, or the name of one."""
    return known[bound] if isinstance(bound, str) else bound


def probe_points(
    inputs: Mapping[str, Spec], fractions: Sequence[Sequence[float]], given: Mapping[str, float]
) -> list[dict[str, float]]:
    """Inputs to try an answer on, each the stated fraction of the way between its bounds.

    A bound may name another input, as in 0 < x < L, or one of the student's numbers. An input
    with a third entry moves in steps of that size.
    """
    points = []
    for row in fractions:
        share, known = dict(zip(inputs, row, strict=True)), ChainMap[str, Any]({}, given)  # type: ignore[arg-type]
        for name in sorted(inputs, key=lambda name: _depth(name, inputs)):
            low, high = (resolve(bound, known) for bound in inputs[name][:2])
            offset = share[name] * (high - low)
            for step in inputs[name][2:]:
                offset = round(offset / step) * step
            known[name] = low + offset
        points.append({name: known[name] for name in inputs})
    return points


def _depth(name: str, inputs: Mapping[str, Spec]) -> int:
    others = [bound for bound in inputs[name][:2] if bound in inputs and bound != name]
    return 1 + max((_depth(other, inputs) for other in others), default=0)
