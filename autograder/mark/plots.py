"""Answers that are a plot: the right curves, on labelled axes."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.keys.figures import Curves, Plot
from autograder.keys.measured import Target
from autograder.keys.values import Values
from autograder.mark import untrusted
from autograder.mark.legends import mislabelled
from autograder.mark.marker import FORM_CREDIT, Finding
from autograder.mark.tolerance import MeasuredMarker
from heatlab.description.units import Array
from heatlab.homework.figures import MOST_CURVES
from heatlab.homework.reading import Unusable
from heatlab.homework.units import TEMPERATURES, conversion, spelled, to_si

_FAR = 0.5
_LENGTHS = ("m", "cm", "mm")
_SAYS = {"degC": r"°\s*C|℃|deg\s*C|circ\W*C|[(\[]C[)\]]", "K": r"[(\[/,]\s*K\b|\bin K\b"}
_SAYS_LENGTH = r"(?:[(\[/,]|\bin )\s*(mm|cm|m)\s*[)\]]?\s*$"


@dataclass(frozen=True)
class Curve:
    """One line that a student drew, in the units of its axes."""

    x: Array
    y: Array
    xlabel: str
    ylabel: str
    named: bool
    legend: str = ""


@dataclass(frozen=True)
class Reading:
    """A curve, and the units that its axes are taken to be in."""

    curve: Curve
    across: str
    up: str


class PlotMarker(MeasuredMarker):
    """Judges a :class:`Plot`."""

    part: Plot

    def read(self, sample: Mapping[str, Any]) -> Any:
        curves = []
        for item in map(untrusted.table, untrusted.items(sample.get("value"))[:MOST_CURVES]):
            x = untrusted.floats(item.get("x"), None)
            y, order = untrusted.floats(item.get("y"), x.size), np.argsort(x)
            if x.size < 2:
                raise Unusable(untrusted.UNREADABLE)
            labels = untrusted.text(item.get("xlabel")), untrusted.text(item.get("ylabel"))
            named, legend = item.get("named") is True, untrusted.text(item.get("legend"))
            curves.append(Curve(x[order], y[order], *labels, named, legend))
        return curves

    def match(self, answer: Any, expected: Any) -> Finding | None:
        found = self._found(answer, expected)
        if len(found) < len(expected.targets):
            return None
        if fault := self._label_fault(list(found.values()), several=len(found) > 1):
            return Finding(FORM_CREDIT, f"The plot has the right shape, but {fault}.")
        if wrong := mislabelled({name: x.curve.legend for name, x in found.items()}):
            name, other = wrong[0]
            why = f"the curve for “{name}” is labelled as the one for “{other}”"
            doubt = f"The legend was read by its words alone: {why}." if len(wrong) == 1 else ""
            reason = f"The curves are right, but the legend's labels are swapped: {why}."
            return Finding(FORM_CREDIT, reason, doubt=doubt)
        return Finding(1, "")

    def error(self, answer: Any, expected: Any, v: Values) -> float:
        grid, worst = expected.x, 0.0
        drawn = [
            (x, curve.y)
            for curve in answer
            for x in (to_si(curve.x, across) for across in _alternatives(self.part.x.unit))
            if x[0] <= grid[grid.size // 10] and x[-1] >= grid[-1 - grid.size // 10]
            if np.count_nonzero((x >= grid[0]) & (x <= grid[-1])) >= min(x.size, 5)
        ]
        for target in expected.targets.values():
            least, size = math.inf, np.abs(target.excess).max()
            for x, y in drawn:
                inside = (x >= grid[0] * (1 - 1e-9)) & (x <= grid[-1] * (1 + 1e-9))
                right = np.interp(x[inside], grid, target.value)
                for up in _alternatives(self.part.unit):
                    gap = np.abs(to_si(y[inside], up) - right).max()
                    least = min(least, max(gap - 0.15 * self.part.is_temperature, 0) / size)
            if (worst := max(worst, least)) > _FAR:
                break
        return worst

    def sieve(self, expected: Any, share: float) -> Callable[[Any], bool]:
        """Each reference curve must go through the second point of some curve, in some units."""
        grid = expected.x
        across = [conversion(unit)[0] for unit in _alternatives(self.part.x.unit)]
        up = [conversion(unit) for unit in _alternatives(self.part.unit)]
        bands = [
            (t.value, share * np.abs(t.excess).max() + 0.15 * self.part.is_temperature)
            for t in expected.targets.values()
        ]

        def passes(curves: Any) -> bool:
            points = [(c["x"][1] * factor, c["y"][1]) for c in curves for factor in across]
            points = [(x, y) for x, y in points if grid[0] <= x <= grid[-1]]
            return len(points) < len(curves) or all(
                any(
                    abs(y * factor + offset - right) <= band
                    for (_, y), right in zip(
                        points, np.interp([x for x, _ in points], grid, values), strict=True
                    )
                    for factor, offset in up
                )
                for values, band in bands
            )

        return passes

    def presentation(self, answer: Any) -> Finding:
        if not all(curve.xlabel and curve.ylabel for curve in answer):
            return Finding(FORM_CREDIT, "But an axis has no label.")
        if len(answer) > 1 and not any(curve.named for curve in answer):
            return Finding(FORM_CREDIT, "But there is no legend to tell the curves apart.")
        return Finding(1, "")

    def slips(self, answer: Any, expected: Any, v: Values) -> Iterator[Finding]:
        flipped = {k: Target(t.datum - t.excess, t.datum) for k, t in expected.targets.items()}
        if finding := self.match(answer, Curves(expected.x, flipped)):
            why = "It is upside down: the sign is wrong."
            yield Finding(finding.share * self.slip_credit, why, "sign")

    def otherwise(self, answer: Any, expected: Any, v: Values) -> Finding:
        found = self._found(answer, expected)
        short = [name for name in self._found(answer, expected, whole=False) if name not in found]
        wrong = [name for name in expected.targets if name not in (*found, *short)]
        if len(expected.targets) == 1:
            reason = (
                "The curve is right as far as it goes, but is not drawn over the whole range."
                if short
                else "The curve is not right. Check what is on each axis, and one point by hand."
            )
        else:
            faults = {"Missing or wrong": wrong, "Not drawn over the whole range": short}
            reason = " ".join(f"{fault}: {'; '.join(x)}." for fault, x in faults.items() if x)
        share = len(found) / len(expected.targets)
        if fault := self._label_fault(list(found.values()), several=len(answer) > 1):
            return Finding(share * FORM_CREDIT, f"{reason} Also, {fault}.")
        return Finding(share, reason)

    def _found(
        self, answer: list[Curve], expected: Curves, whole: bool = True
    ) -> dict[str, Reading]:
        """For each reference curve that was drawn, wholly or in part, the student's curve."""
        found: dict[str, Reading] = {}
        test = self._traces if whole else self._follows
        for name, target in expected.targets.items():
            free = [c for c in answer if all(c is not taken.curve for taken in found.values())]
            for curve, across, up in itertools.product(
                free, _alternatives(self.part.x.unit), _alternatives(self.part.unit)
            ):
                if test(to_si(curve.x, across), to_si(curve.y, up), expected.x, target):
                    found[name] = Reading(curve, across, up)
                    break
        return found

    def _band(self, target: Target) -> float:
        return self.part.tolerance * np.abs(target.excess).max() + 0.15 * self.part.is_temperature

    def _follows(self, x: Array, y: Array, grid: Array, target: Target) -> bool:
        """Whether the points lie on the reference, over a fair stretch of it if not over all."""
        inside = (x >= grid[0]) & (x <= grid[-1])
        errors = np.abs(y[inside] - np.interp(x[inside], grid, target.value))
        stretch = ((grid >= x[0]) & (grid <= x[-1])).mean()
        return bool(inside.sum() >= 5 and stretch > 0.2 and errors.max() <= self._band(target))

    def _traces(self, x: Array, y: Array, grid: Array, target: Target) -> bool:
        if x[0] > grid[grid.size // 10] or x[-1] < grid[-1 - grid.size // 10]:
            return False
        band = self._band(target)
        inside = (x >= grid[0]) & (x <= grid[-1])
        if np.any(np.abs(y[inside] - np.interp(x[inside], grid, target.value)) > band):
            return False
        if np.histogram(x, grid[:: grid.size // 4])[0].all() and inside.sum() >= 5:
            return True
        drawn = (grid >= x[0]) & (grid <= x[-1])  # few points: the lines between them count too
        return bool(np.all(np.abs(np.interp(grid, x, y) - target.value)[drawn] <= band))

    def _label_fault(self, found: list[Reading], several: bool) -> str:
        for reading in found:
            curve, unit = reading.curve, reading.up
            if not (curve.xlabel and curve.ylabel):
                return f"the {'vertical' if curve.xlabel else 'horizontal'} axis has no label"
            if several and not curve.named:
                return "there is no legend to tell the curves apart"
            said = [scale for scale, pattern in _SAYS.items() if re.search(pattern, curve.ylabel)]
            if self.part.is_temperature and said and unit not in said:
                return f"its values are in {spelled(unit)} and its label says {spelled(said[0])}"
            length = re.search(_SAYS_LENGTH, curve.xlabel)
            if self.part.x.unit in _LENGTHS and length and length[1] != reading.across:
                return f"its distances are in {reading.across} and their label says {length[1]}"
        return ""

    def show(self, answer: Any) -> str:
        return f"a plot of {len(answer)} curve{'s' * (len(answer) != 1)}"

    def show_expected(self, expected: Any) -> str:
        return f"a plot of: {'; '.join(expected.targets)}"

    def as_answer(self, expected: Any) -> Any:
        return [Curve(expected.x, t.value, "x", "y", True) for t in expected.targets.values()]


def _alternatives(unit: str) -> list[str]:
    """The unit asked for, its everyday relatives, and SI, which is the empty unit here."""
    if unit in TEMPERATURES:
        return list(dict.fromkeys((unit, "K", "degC")))
    return list(dict.fromkeys((unit, *(_LENGTHS if unit in _LENGTHS else ("",)))))
