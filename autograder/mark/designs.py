"""Answers that are an open design, marked by whether it meets its requirements."""

from collections.abc import Mapping
from typing import Any

from autograder.keys.parts import Method
from autograder.keys.requirements import Design
from autograder.keys.values import Values
from autograder.mark import untrusted
from autograder.mark.marker import Finding, Marker
from heatlab.homework.units import shown


class DesignMarker(Marker):
    """Judges a :class:`Design`."""

    part: Design

    def read(self, sample: Mapping[str, Any]) -> Any:
        entries = untrusted.table(sample.get("value"))
        return {name: float(untrusted.floats(entries.get(name))) for name in self.part.fields}

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        if fault := self.part.out_of_range(answer, v):
            return Finding(0, fault)
        try:
            breaches = self.part.breaches(answer, v)
        except (ArithmeticError, ValueError) as error:
            return Finding(0, f"Your design cannot be built: {error}")
        if not breaches:
            return Finding(1, "Your design meets every requirement.")
        met = len(self.part.requirements) - len(breaches)
        return Finding(
            met / len(self.part.requirements) / 2,
            f"Your design meets {met} of {len(self.part.requirements)} requirements: "
            f"{'; '.join(breaches)}.",
        )

    def show(self, answer: Any) -> str:
        return ", ".join(f"{k} = {shown(answer[k], x.unit)}" for k, x in self.part.fields.items())

    def show_expected(self, expected: Any) -> str:
        return f"for example, {self.show(expected)}"

    def own(self, answer: Any, expected: Any, v: Values, diagnosed: Method | None) -> Any:
        return None if self.part.out_of_range(answer, v) else answer
