"""Answers that are a choice among options, or written words."""

from collections.abc import Mapping
from typing import Any

from autograder.keys.options import Choice
from autograder.keys.values import Values
from autograder.mark import untrusted
from autograder.mark.marker import Finding, Marker
from heatlab.homework.reading import Unusable


class ChoiceMarker(Marker):
    """Judges a :class:`Choice`."""

    part: Choice

    def read(self, sample: Mapping[str, Any]) -> Any:
        chosen = untrusted.items(sample.get("value"))
        if not chosen or any(x not in self.part.letters for x in chosen):
            raise Unusable(untrusted.UNREADABLE)
        return sorted(set(chosen))

    def match(self, answer: Any, expected: Any) -> Finding | None:
        return Finding(1, "") if answer == expected else None

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        if set(answer) < set(expected):
            return Finding(len(answer) / len(expected) / 2, "That is true, but more applies.")
        if self.part.several and set(answer) & set(expected):
            return Finding(0, "Not all of those apply.")
        return Finding(0, "That is not right.")

    def show(self, answer: Any) -> str:
        return ", ".join(f"({letter})" for letter in answer)

    def show_expected(self, expected: Any) -> str:
        return self.show(expected)

    def got(self, answer: Any) -> str:
        return f"You chose {self.show(answer)}."
