"""Parts whose answer is compared with the reference within a tolerance."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from autograder.keys.measured import Measured, Target, three_figures
from autograder.keys.values import Values, working_of
from autograder.mark.marker import FORM_CREDIT, Finding, Marker
from heatlab.description.units import ZERO_CELSIUS, Array
from heatlab.homework.units import conversion, shown, spelled, to_si

IN_CELSIUS = "That is what comes out with temperatures in °C where kelvins are needed."
PLAUSIBLE = 30
"""An unexplained answer that is out by more than this factor is not followed through."""
_FLOOR = 0.02
"""An entry smaller than this share of the largest is allowed the error of one of that size."""


class MeasuredMarker(Marker):
    """Judges a :class:`Measured` part."""

    part: Measured

    may_be_rounded: ClassVar[bool] = False

    def close(self, answer: Array, target: Target) -> Any:
        """Which entries of ``answer`` lie within the tolerance."""
        size = np.abs(target.excess)
        band = self.part.tolerance * np.maximum(size, _FLOOR * size.max()) + 1e-9 * np.abs(
            target.value
        )
        close = np.abs(answer - target.value) <= band
        if self.may_be_rounded and self.part.datum is not None:
            # 352.4 °C written as 352 °C is right, however near the datum is.
            for rounded in self._roundings(target.value):
                telling = np.abs(rounded - target.value) < size / 2  # not just the datum again
                close |= telling & np.isclose(answer, rounded, rtol=1e-9, atol=0)
        if self.part.is_temperature and not close.all():
            for shift in (0.15, -0.15):  # 273 for 273.15
                if (np.abs(answer + shift - target.value) <= band).all():
                    return np.ones_like(close)
        return close

    def _roundings(self, value: Array) -> Iterator[Array]:
        """``value`` to three figures; a temperature on either scale, and converted with 273."""
        yield three_figures(value, self.part.unit)
        if self.part.is_temperature:
            for unit, shift in (("K", 0.15), ("degC", -0.15)):
                yield three_figures(value, unit)
                yield three_figures(value, unit) + shift
                yield three_figures(value - shift, unit) + shift

    def match(self, answer: Any, expected: Any) -> Finding | None:
        return Finding(1, "") if self.close(answer, expected).all() else None

    def error(self, answer: Any, expected: Any, v: Values) -> float:
        size = np.abs(expected.excess)
        scale, gap = np.maximum(size, _FLOOR * size.max()), answer - expected.value
        shifts = (0, 0.15, -0.15) if self.part.is_temperature else (0,)
        return float(min(np.max(np.abs(gap + shift) / scale) for shift in shifts))

    def sieve(self, expected: Any, share: float) -> Callable[[Any], bool]:
        right, size = float(expected.value.flat[0]), float(np.abs(expected.excess).max())
        band = share * size + 0.15 * self.part.is_temperature

        def passes(value: Any) -> bool:
            while isinstance(value, list):
                value = value[0]
            return bool(abs(value - right) <= band)

        return passes

    def slips(self, answer: Any, expected: Any, v: Values) -> Iterator[Finding]:
        for name, explanation, target in self._forms(expected):
            if self.match(answer, target):
                yield Finding(
                    max(FORM_CREDIT, self.slip_credit), explanation, name, in_other_form=True
                )
        for name, explanation, target in self._slips(answer, expected, v):
            if self.match(answer, target):
                yield Finding(self.slip_credit, explanation, name)

    def _forms(self, right: Target) -> Iterator[tuple[str, str, Target]]:
        """The right values, as they would be read if they were left in another form."""
        unit = self.part.unit
        if unit == "K":
            why = "That is the right temperature in °C, but kelvins were asked for."
            yield "°C for K", why, Target(right.value - ZERO_CELSIUS, right.datum - ZERO_CELSIUS)
        elif conversion(unit) != (1, 0):
            si = "metres" if unit in ("mm", "cm", "km") else "SI units"
            name, si = ("°C for K", "kelvins") if self.part.is_temperature else ("left in SI", si)
            why = f"That is the right value in {si}, but it was asked for in {spelled(unit)}."
            as_read = Target(to_si(right.value, unit), to_si(right.datum, unit))
            yield name, why, as_read

    def _slips(self, answer: Array, right: Target, v: Values) -> Iterator[tuple[str, str, Target]]:
        if self.part.is_temperature or self.part.unit == "delta_degC":
            for shift in (ZERO_CELSIUS, -ZERO_CELSIUS):
                why = "That is 273 degrees out: °C and K have been mixed up."
                if not self.part.is_temperature:
                    why += " A difference of temperatures is the same number in both."
                yield "°C for K", why, Target(right.value + shift, right.datum + shift)
        what = "The temperature difference" if self.part.is_temperature else "It"
        wrong_sign = replace(right, value=right.datum - right.excess)
        yield "sign", f"{what} has the right size but the wrong sign.", wrong_sign
        ours, theirs = np.abs(right.excess).max(), np.abs(answer - right.datum).max()
        power = round(math.log10(theirs) - math.log10(ours)) if ours and theirs else 0
        # Far enough down, any temperature is the datum plus a power of ten of anything.
        if 0 < abs(power) <= 12 and theirs > 1e-7 * np.abs(right.datum).max():
            why = f"{what} has the right digits but is out by a power of ten. Check your units."
            yield (
                "power of ten",
                why,
                replace(right, value=right.datum + right.excess * 10.0**power),
            )
        for value in self._in_celsius(v):
            yield "°C for K", IN_CELSIUS, replace(right, value=value)

    def _in_celsius(self, v: Values) -> list[Array]:
        """The reference, worked with the Celsius numbers in place of the kelvins."""
        changed = {name: getattr(v, name) - ZERO_CELSIUS for name in working_of(v).temperatures}
        try:
            target = self.part.expected(v.but(**changed), self.part.method) if changed else None
        except Exception:  # the solver refuses what is then below 0 K
            return []
        if target is None or not np.isfinite(target.value).all():
            return []
        return [target.value, *([target.value + ZERO_CELSIUS] if self.part.is_temperature else [])]

    def show_expected(self, expected: Any) -> str:
        return shown(expected.value, self.part.unit)

    def as_answer(self, expected: Any) -> Any:
        return expected.value
