"""The exact Laplace transform of the temperature in a layered body."""

from typing import Any

import numpy as np

from heatlab.description.units import Array
from heatlab.numerics.hyperbola import Complex
from heatlab.transient.homogeneous import Waves
from heatlab.transient.particular import Particular
from heatlab.transient.problem import Problem


class Transformed:
    """The transform, at the nodes ``s``, of the temperature above the problem's reference.

    ``steps`` are the two faces' sources, switched on at time 0. With ``inside``, the initial
    temperature and the heat released in layers and joints act too. In each cell the transform is
    ``particular + a * growing + b * fading``. A sweep outward carries one relation between
    temperature and flux from cell to cell, and a sweep back gives every ``a`` and ``b``.
    """

    def __init__(
        self, problem: Problem, s: Complex, steps: tuple[float, float], inside: bool
    ) -> None:
        self.problem, self.s = problem, s
        stack = problem.stack
        self.waves = [Waves(cell, stack.n, stack.speed, s) for cell in problem.cells]
        self.ends = [waves.at_ends() for waves in self.waves]
        self.particular = [Particular(problem, cell, s, inside) for cell in problem.cells]
        self.joint_heat = [cell.joint.heat / s if inside else 0.0 for cell in problem.cells]
        self.amplitudes = self._back(*self._outward(steps))
        self._kept: tuple[Any, Any] = (None, None)

    def __call__(self, quantity: str, x: Array) -> Complex:
        """``"T"`` or ``"flux"`` with a row for each position, or the one row of ``"energy"``."""
        if quantity == "energy":
            return self._stored()[None]
        if self._kept[0] != (key := (quantity, x.tobytes())):  # a slider asks at the same places
            self._kept = key, self._across(x, quantity == "flux")
        return self._kept[1]

    def _across(self, x: Array, slope: bool) -> Complex:
        if len(self.waves) == 1:
            return self._in_cell(0, x, slope)
        result = np.empty((x.size, self.s.size), complex)
        index = self.problem.locate(x)
        for i in np.unique(index):
            here = index == i
            result[here] = self._in_cell(i, np.minimum(x[here], self.problem.cells[i].end), slope)
        return result

    def _in_cell(self, i: int, x: Array, slope: bool) -> Complex:
        waves, (a, b) = self.waves[i], self.amplitudes[i]
        value = waves.blend(a, b, x, slope)
        if self.particular[i].active:
            value += self.particular[i](x, slope)
        return -waves.cell.k * value if slope else value

    def _outward(self, steps: tuple[float, float]) -> tuple[list[Any], Complex]:
        """For each cell ``b = offset + echo * a``, and the last cell's ``a``."""
        first, last = self.problem.faces
        # The relation is T = total on a held face, and otherwise of_T * T + flux = total.
        of_T: Any = first.h
        total = steps[0] / self.s
        links = []
        for i, cell in enumerate(self.problem.cells):
            G, dG, D, dD = self.ends[i]
            P, dP = self.particular[i].at_ends
            offset: Any = 0.0
            echo: Any = 0.0
            if first.held and not i:
                offset, echo = (total - P[0]) / D[0], -G[0] / D[0]
            elif not self.waves[i].has_centre:
                fading = of_T * D[0] - cell.k * dD[0]
                offset = (total - of_T * P[0] + cell.k * dP[0]) / fading
                echo = (cell.k * dG[0] - of_T * G[0]) / fading
            # Past the joint, T = T0 + a T1 and flux = F0 + a F1.
            heat, resistance = self.joint_heat[i], cell.joint.resistance
            F0, F1 = heat - cell.k * (dP[1] + offset * dD[1]), -cell.k * (dG[1] + echo * dD[1])
            T0, T1 = P[1] + offset * D[1], G[1] + echo * D[1]
            if resistance:
                T0, T1 = T0 - resistance * (F0 - heat / 2), T1 - resistance * F1
            links.append((offset, echo, T0, T1, F0, F1))
            if cell is not self.problem.cells[-1]:
                of_T = -F1 / T1
                total = F0 + of_T * T0
        if last.held:
            return links, (steps[1] / self.s - T0) / T1
        return links, (steps[1] / self.s - last.h * T0 + F0) / (last.h * T1 - F1)

    def _back(self, links: list[Any], a: Complex) -> list[tuple[Complex, Complex]]:
        amplitudes = []
        for i in reversed(range(len(links))):
            b = links[i][0] + links[i][1] * a
            amplitudes.append((a, b))
            if i:
                G, dG, D, dD = self.ends[i]
                P, dP = self.particular[i].at_ends
                T = P[0] + a * G[0] + b * D[0]
                flux = -self.problem.cells[i].k * (dP[0] + a * dG[0] + b * dD[0])
                # Either of the two would give a. Least squares leans on the one that is sound.
                _, _, T0, T1, F0, F1 = links[i - 1]
                weight = np.abs(self.problem.cells[i - 1].k * self.ends[i - 1][1][1]) ** -2
                a = T1.conj() * (T - T0) + weight * F1.conj() * (flux - F0)
                a /= np.abs(T1) ** 2 + weight * np.abs(F1) ** 2
        return amplitudes[::-1]

    def _stored(self) -> Complex:
        """The energy gained since time 0. The waves' share follows from their own heat balance."""
        stack, total = self.problem.stack, np.zeros_like(self.s)
        for i, cell in enumerate(self.problem.cells):
            (G, dG, D, dD), (a, b) = self.ends[i], self.amplitudes[i]
            carried = cell.capacity * stack.speed
            flow = [
                carried * (a * G[j] + b * D[j]) - cell.k * (a * dG[j] + b * dD[j]) for j in (0, 1)
            ]
            total += (stack.area(cell.start) * flow[0] - stack.area(cell.end) * flow[1]) / self.s
            total += self.particular[i].stored()
        return total
