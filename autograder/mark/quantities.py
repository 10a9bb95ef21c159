"""Answers that are a number or an array."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from autograder.keys.measured import Target
from autograder.keys.numbers import Number, NumberArray
from autograder.keys.parts import Method
from autograder.keys.values import Values
from autograder.mark import untrusted
from autograder.mark.marker import Finding
from autograder.mark.tolerance import PLAUSIBLE, MeasuredMarker
from heatlab.homework.units import shown


class NumberMarker(MeasuredMarker):
    """Judges a :class:`Number`."""

    part: Number

    may_be_rounded = True

    def read(self, sample: Mapping[str, Any]) -> Any:
        return untrusted.floats(sample.get("value"), *self.part.shape)

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        if fault := self.part.unphysical(answer, v):
            return Finding(0, f"That is {fault}.")
        if (
            np.abs(answer - expected.value) <= 3 * self.part.tolerance * abs(expected.excess)
        ).all():
            return Finding(
                0,
                f"That is close, but outside the {100 * self.part.tolerance:g} % allowed. "
                "Look for a small term left out, or for rounding too early.",
                doubt=f"A near miss: it is {self.error(answer, expected, v):.1%} out.",
            )
        error = answer - expected.value
        how = "too high" if (error > 0).all() else "too low" if (error < 0).all() else "not right"
        return Finding(
            0,
            f"That is {how}, and matches none of the usual mistakes. Check the unit of each term, "
            "and put your answer back into the balance that it came from.",
        )

    def distance(self, answer: Any, expected: Any) -> float:
        return float(np.abs(answer - expected.value).max())

    def show(self, answer: Any) -> str:
        return shown(answer, self.part.unit)

    def got(self, answer: Any) -> str:
        return f"You got {self.show(answer)}."

    def ratio(self, answer: Any, expected: Any) -> float | None:
        if self.part.shape or not expected.excess:
            return None
        return float((answer - expected.datum) / expected.excess)

    def own(self, answer: Any, expected: Any, v: Values, diagnosed: Method | None) -> Any:
        ours, theirs = np.abs(expected.excess).max(), np.abs(answer - expected.datum).max()
        plausible = diagnosed or ours / PLAUSIBLE <= theirs <= ours * PLAUSIBLE
        if not plausible or self.part.unphysical(answer, v):
            return None
        return answer if self.part.shape else float(answer)


class NumberArrayMarker(NumberMarker):
    """Judges a :class:`NumberArray`."""

    part: NumberArray

    def _forms(self, right: Target) -> Iterator[tuple[str, str, Target]]:
        yield from super()._forms(right)
        # The entries of a vector that is turned round are not the same vector in another order.
        if right.value.ndim == 1 and (self.part.is_temperature or self.part.within):
            why = "Those are the right values, but in the reverse of the order asked for."
            yield "reverse order", why, Target(right.value[::-1], right.datum)

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        close = self.close(answer, expected).ravel()
        if close.mean() < 0.5:
            return super().otherwise(answer, expected, v)
        first, *more = np.flatnonzero(~close) + 1
        wrong = (
            f"{1 + len(more)} of its {close.size} entries are wrong, starting with entry {first}"
            if more
            else f"Only entry {first} of the {close.size} is wrong"
        )
        return Finding(float(close.mean()) / 2, f"{wrong}.")
