"""Answers that are a Python function or a SymPy expression, tried on inputs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.keys.functions import Condition, Expression, Function
from autograder.keys.measured import Target
from autograder.keys.parts import Method
from autograder.keys.values import Values, working_of
from autograder.mark import untrusted
from autograder.mark.marker import Finding
from autograder.mark.tolerance import IN_CELSIUS, PLAUSIBLE, MeasuredMarker
from heatlab.description.units import ZERO_CELSIUS, Array
from heatlab.homework.units import TEMPERATURES, figure, shown
from heatlab.homework.variants import resolve

_OTHER_SCALE = (
    (-ZERO_CELSIUS, IN_CELSIUS),
    (ZERO_CELSIUS, "That adds 273 to the temperatures, but they arrive in kelvin already."),
)


class FunctionMarker(MeasuredMarker):
    """Judges a :class:`Function`."""

    part: Function

    def read(self, sample: Mapping[str, Any]) -> Any:
        return untrusted.floats(sample.get("value"), self.part.probes)

    def _slips(self, answer: Array, right: Target, v: Values) -> Iterator[tuple[str, str, Target]]:
        """Here the inputs may be taken for the other scale, or passed over for the table's."""
        yield from super()._slips(answer, right, v)
        scaled = [name for name, x in self.part.inputs.items() if x.unit in TEMPERATURES]
        for shift, why in _OTHER_SCALE if scaled else ():
            if target := self._with_inputs(v, scaled, lambda _, x, shift=shift: x + shift):
                yield "°C for K", why, target
        given = working_of(v).given
        tabled = [name for name in self.part.inputs if name in given]
        for names in filter(None, (*([name] for name in tabled), tabled[1:], tabled)):
            if target := self._with_inputs(v, names, lambda name, _: given[name]):
                why = (
                    f"Your {self.part.kind} has your table's value built in for "
                    f"{', '.join(names)}. It is right for your own numbers, but has to work "
                    "for any."
                )
                yield "own numbers built in", why, target

    def _with_inputs(
        self, v: Values, names: list[str], change: Callable[..., float]
    ) -> Target | None:
        """The reference with ``change(name, value)`` for these inputs, if it can be worked."""

        def changed(v: Values) -> Any:
            return self.part.method(
                v.but(**{name: change(name, getattr(v, name)) for name in names})
            )

        try:
            target = self.part.expected(v, changed)
        except Exception:  # the solver refuses what is then below 0 K, or outside the body
            return None
        return target if np.isfinite(target.value).all() else None

    def _factor(self, values: Array, expected: Target) -> float | None:
        """By what constant ``values`` are a multiple of the reference, if they are one."""
        factor = float(np.nanmedian((values - expected.datum) / expected.excess))
        scaled = Target(expected.datum + factor * expected.excess, expected.datum)
        return factor if self.match(values, scaled) else None

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        if not np.ptp(answer):
            return Finding(
                0, f"Your {self.part.kind} gives the same value whatever its inputs are."
            )
        if self._factor(answer, expected):
            why = "depends on each input in the right way, but is out by a constant factor"
            return Finding(0, f"Your {self.part.kind} {why}.")
        close = self.close(answer, expected)
        worst = int(np.argmax(np.where(close, 0, np.abs(answer - expected.value))))
        where = ", ".join(f"{name} = {figure(x)}" for name, x in self.part.at(v)[worst].items())
        return Finding(
            0,
            f"Your {self.part.kind} is wrong at {(~close).sum()} of {close.size} trial points. For "
            f"{where} (in SI) it gives {shown(answer[worst], self.part.unit)}, which is not right.",
        )

    def show(self, answer: Any) -> str:
        return f"{shown(answer, self.part.unit)} at the trial points"

    def show_expected(self, expected: Any) -> str:
        return self.show(expected.value)

    def own(self, answer: Any, expected: Any, v: Values, diagnosed: Method | None) -> Any:
        """The student's code is not here to call, but a method that gives its values may be."""
        if diagnosed not in (None, self.part.method):
            return self.part.carried(v, diagnosed)
        values = getattr(answer, "values", answer)
        factor = self._factor(values, expected)
        if factor is None or self.match(values, expected):
            return None
        if not (diagnosed or 1 / PLAUSIBLE <= abs(factor) <= PLAUSIBLE):
            return None
        return self.part.carried(
            v, lambda v: self.part.level(v) + factor * (self.part(v) - self.part.level(v))
        )


@dataclass(frozen=True)
class Sampled:
    """An expression's values; and for each place, its value, slope and curvature by probe."""

    values: Array
    text: str = ""
    derivatives: Array | None = None


class ExpressionMarker(FunctionMarker):
    """Judges an :class:`Expression`."""

    part: Expression

    def read(self, sample: Mapping[str, Any]) -> Any:
        derivatives = None
        if self.part.conditions:
            shape = (1 + len(self.part.faces), 3, self.part.probes)
            derivatives = untrusted.floats(sample.get("derivatives"), *shape, gaps=True)
        return Sampled(super().read(sample), untrusted.text(sample.get("text")), derivatives)

    def match(self, answer: Any, expected: Any) -> Finding | None:
        return super().match(getattr(answer, "values", answer), expected)

    def error(self, answer: Any, expected: Any, v: Values) -> float:
        return super().error(answer.values, expected, v)

    def slips(self, answer: Any, expected: Any, v: Values) -> Iterator[Finding]:
        return super().slips(answer.values, expected, v)

    def remark(self, answer: Any, v: Values) -> str:
        failed = [condition.name for condition in self.failed(answer, v)]
        held = [c.name for c in self.part.conditions if c.name not in failed]
        if not failed:
            return ""
        if not held:
            return f"Your expression does not satisfy {' or '.join(failed)}."
        return f"Your expression satisfies {' and '.join(held)}, but not {' or '.join(failed)}."

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        failed = self.failed(answer, v)
        if not failed:
            return super().otherwise(answer.values, expected, v)
        # A constant meets most conditions on a face, so the equation has to hold first.
        earned = all(c.at is not None for c in failed) and answer.derivatives[0, 1].any()
        return Finding((1 - len(failed) / len(self.part.conditions)) / 2 if earned else 0, "")

    def failed(self, answer: Sampled, v: Values) -> list[Condition]:
        """The conditions that the expression breaks at any probe."""
        if answer.derivatives is None:
            return []
        points = self.part.at(v)
        return [
            condition
            for condition in self.part.conditions
            if not all(
                self._holds(condition, answer.derivatives[..., i], v, point)
                for i, point in enumerate(points)
            )
        ]

    def _holds(self, condition: Condition, terms: Array, v: Values, at: dict[str, float]) -> bool:
        """Whether errors within the tolerance in T and its derivatives explain the residual."""
        place = 0
        if condition.at is not None:
            place = 1 + self.part.faces.index(condition.at)
            at = {**at, next(iter(at)): resolve(condition.at, {**working_of(v).given, **at})}
        v, here = v.but(**at), terms[place]
        sizes = np.abs(np.nan_to_num(terms - [float(self.part.level(v)), 0, 0])).max(axis=0)
        residual = condition.residual(v, *here)
        moved = here + np.diag(self.part.tolerance * sizes + 1e-9 * np.abs(np.nan_to_num(here)))
        return bool(abs(residual) <= sum(abs(condition.residual(v, *x) - residual) for x in moved))

    def show(self, answer: Any) -> str:
        return answer.text if isinstance(answer, Sampled) else super().show(answer)
