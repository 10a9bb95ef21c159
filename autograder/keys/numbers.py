"""Parts that ask for a number or an array."""

from dataclasses import dataclass
from typing import Any

from autograder.keys.measured import Measured, plain
from autograder.keys.parts import Method
from autograder.keys.values import Values


@dataclass(kw_only=True)
class Number(Measured):
    """One number with a unit."""

    kind = "number"

    shape: tuple[int, ...] = ()

    def instruction(self) -> str:
        return f"Set `{self.name}` to a number {self.in_unit}, or to a pint quantity."

    def carried(self, v: Values, method: Method) -> Any:
        value = plain(method(v), self.unit)
        return value if self.shape else float(value)

    def faults(self, expected: Any, v: Values) -> list[str]:
        if expected.value.shape != self.shape:
            return [f"the reference has shape {expected.value.shape}, not {self.shape}"]
        return super().faults(expected, v)


@dataclass(kw_only=True)
class NumberArray(Number):
    """Several numbers with one unit."""

    kind = "array"

    def form(self) -> dict[str, Any]:
        return {**super().form(), "shape": list(self.shape)}

    def instruction(self) -> str:
        size = " × ".join(map(str, self.shape))
        return f"Set `{self.name}` to an array or list of {size} numbers {self.in_unit}."
