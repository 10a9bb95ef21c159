"""The steady field by the engine: refining the mesh until elements of two degrees agree."""

import numpy as np

from heatlab.description.errors import HeatlabError, warn
from heatlab.description.units import Array
from heatlab.engine.properties import Builder
from heatlab.engine.settle import settle
from heatlab.two_d import lines as mesh_lines
from heatlab.two_d.mesh import PlaneMesh
from heatlab.two_d.problem import Problem

_DEGREE = 6
_MOST_CELLS = 6000
_MOST_ROUNDS = 20
_AIM = 0.2
_NOW = np.zeros(1)


class ElementField:
    """The steady temperature on the mesh with these ``lines``, found from ``guess`` if given."""

    def __init__(
        self,
        problem: Problem,
        lines: list[Array],
        degree: int,
        builder: Builder,
        guess: "ElementField | None" = None,
    ) -> None:
        self.mesh = mesh = PlaneMesh(problem, lines, degree, builder, builder.reference)
        self.lines, state = lines, mesh.initial()
        if guess and not mesh.linear:
            state = guess.mesh.carried(guess.state[None], mesh)[0]
        self.state: Array = settle(mesh, state, 1e-9)

    def value(self, x: Array, y: Array) -> Array:
        """The temperature at a row of points."""
        return self.mesh.reference + self._read("T", np.array([x, y]))

    def flux(self, x: Array, y: Array) -> Array:
        """Both components of the flux at a row of points."""
        return np.array([self._read(part, np.array([x, y])) for part in ("qx", "qy")])

    def heat_in(self, name: str) -> float:
        """The heat that enters through a side, per unit depth or per radian."""
        return self._read("heat", name).item()

    def _read(self, quantity: str, where: object) -> Array:
        return self.mesh.read(quantity, where, self.state[None], _NOW)[:, 0]


def solve(problem: Problem, tolerance: float) -> tuple[ElementField, float, ElementField]:
    """The field, its estimated error in K, and the coarser field that the estimate came from.

    The estimate leaves out a small disc about each singular point, since no
    mesh converges right up to a jump in temperature. Heat rates must agree as well.
    """
    builder = Builder(problem.typical_T, problem.known or [problem.typical_T])
    breaks = mesh_lines.breaks_of(problem, builder.reference)
    lines = [mesh_lines.first_line(marks) for marks in breaks]
    shortfall, field = np.inf, None
    for _ in range(_MOST_ROUNDS):
        if (len(lines[0]) - 1) * (len(lines[1]) - 1) > _MOST_CELLS:
            break
        field = ElementField(problem, lines, _DEGREE, builder, field)
        span = float(np.ptp(field.state))
        floor = 1e-11 * np.abs(builder.reference + field.state).max() + 1e-300
        allowed = max(tolerance * span, floor)
        roughness = [r / allowed for r in mesh_lines.roughness(field.mesh, field.state)]
        shortfall = worst = max(r.max() for r in roughness)
        if worst <= 1.5:
            coarse = ElementField(problem, lines, _DEGREE - 1, builder, field)
            x, y = field.mesh.places()
            # Near a singularity the error falls as 1/degree², so it can exceed the difference.
            error = max(2 * np.abs(field.value(x, y) - coarse.value(x, y)).max(), floor)
            shortfall = error / allowed
            if span > 1e3 * floor:
                shortfall = max(shortfall, _heat_error(problem, field, coarse) / tolerance)
            if shortfall <= 1:
                if (unsure := field.mesh.unsure) > max(tolerance, 1e-3):
                    warn(
                        f"The generation is so rough that its total is known only to {unsure:.1%}. "
                        f"Describe it with regions."
                    )
                return field, float(error + 2 * unsure * np.abs(field.state).max()), coarse
        # A mesh that is a little too fine costs less than one more round.
        target = max(min(_AIM, worst / min(3 * shortfall, 50)), 1e-300) if worst <= 1.5 else _AIM
        lines = [
            mesh_lines.split(lines[i], breaks[i], roughness[i] / target, _DEGREE) for i in (0, 1)
        ]
    raise HeatlabError(
        f"The finite elements did not converge: the estimated error is still {shortfall:.3g} times "
        f"what tolerance={tolerance:g} allows. If k or generation jumps, describe it with "
        "regions. Otherwise give a larger tolerance."
    )


def _heat_error(problem: Problem, field: ElementField, coarse: ElementField) -> float:
    """The largest disagreement on a finite heat rate, as a share of the heat that flows."""
    names = [name for name in problem.names if name not in problem.unbounded]
    if not names:
        return 0.0
    rates = np.array([[f.heat_in(name) for name in names] for f in (field, coarse)])
    # Heat may enter and leave through the same side, so that every net rate is zero.
    mesh, shape = field.mesh, problem.sizes.min() / problem.sizes.max()
    k = mesh.least_property(field.state)
    inner = k * np.ptp(field.state) * problem.weight(np.mean(problem.spans[0])) * shape
    least = inner if problem.unbounded else 0.01 * inner
    return np.ptp(rates, axis=0).max() / max(np.abs(rates).max(), least)
