"""Parts that ask for a plot."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.keys.measured import Measured, Target, plain
from autograder.keys.parts import Method
from autograder.keys.ranges import Range
from autograder.keys.values import Values, working_of
from heatlab.description.units import Array
from heatlab.homework.units import spelled
from heatlab.homework.variants import resolve


@dataclass(frozen=True)
class Curves:
    """The reference curves by name, on a fine grid."""

    x: Array
    targets: dict[str, Target]


@dataclass(kw_only=True)
class Plot(Measured):
    """A Matplotlib figure. The reference maps each curve's name to its values at ``v.x``."""

    kind = "plot"

    x: Range

    def form(self) -> dict[str, Any]:
        return {}

    def instruction(self) -> str:
        across = f", with {spelled(self.x.unit)} on the horizontal" if self.x.unit else ""
        return (
            f"Set `{self.name}` to the Matplotlib figure or axes. Plot values {self.in_unit} on "
            f"the vertical axis{across}. Label both axes, and add a legend if there are several "
            "curves."
        )

    def expected(self, v: Values, method: Method) -> Any:
        low, high = (resolve(bound, working_of(v).given) for bound in self.x.bounds())
        x = (np.geomspace if 0 < 50 * low < high else np.linspace)(low, high, 401)
        curves = method(v.but(x=x))
        named = curves if isinstance(curves, Mapping) else {self.title: curves}
        level = self.level(v)
        return Curves(x, {k: Target(plain(y, self.unit) + 0 * x, level) for k, y in named.items()})

    def faults(self, expected: Any, v: Values) -> list[str]:
        return [fault for t in expected.targets.values() for fault in Measured.faults(self, t, v)]
