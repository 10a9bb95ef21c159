"""Steady bodies and fins by the engine, which takes any law of position and temperature."""

import numpy as np

from heatlab.description.conditions import Temperature, formula_of
from heatlab.description.errors import HeatlabError
from heatlab.description.laws import value_of
from heatlab.description.stack import Stack
from heatlab.description.units import Array
from heatlab.engine.line import Line
from heatlab.engine.line_mesh import LineMesh
from heatlab.engine.properties import Builder
from heatlab.engine.settle import settle
from heatlab.engine.system import grade_of

_DEGREE = 12
_NOW = np.zeros(1)


def solve(stack: Stack) -> tuple[list["Stretch"], float]:
    """The field in each layer, and its estimated error in K."""
    if stack.speed and any(layer.rho is None or layer.c is None for layer in stack.layers):
        raise HeatlabError("A moving wall carries heat with it: give every layer rho and c.")
    start = Line.typical(stack, _NOW, steady=True)
    held = isinstance(stack.first, Temperature) or isinstance(stack.last, Temperature)
    # Just off the fluid's temperature, where a power law has no slope to follow.
    line = Line(stack, start + (0.0 if held else 1e-3), steady=True)
    if not line.anchored:
        raise HeatlabError(
            "Every face fixes the heat flux, so the temperature level is undetermined. Give one "
            "face a Temperature, Convection or Radiation condition."
        )
    edges = line.edges
    if stack.speed or stack.surface:  # a thin layer can form at either end
        near = np.ptp(edges) * 0.25 ** np.arange(1, 5)
        edges = np.unique([*edges, *(edges[0] + near * 0.99), *(edges[-1] - near * 0.99)])
    mesh = LineMesh(line, edges, _DEGREE, Builder(line.reference, line.known))
    state = settle(mesh, mesh.initial())
    while True:
        # Over a corner in a property the elements converge slowly, so less is asked.
        share = 1e-8 if grade_of(mesh.ranges(state)) or len(mesh.half) > 100 else 1e-11
        # Heat that a short element misplaces is felt all along the body.
        shares = np.maximum(share * np.minimum(20 * mesh.half[:, 0] / np.ptp(edges), 1), 1e-12)
        allowed = np.where(_cornered(mesh, state), -1, shares * np.ptp(state) + 1e-14 * start)
        if not (finer := mesh.refined(state, allowed)):
            break
        mesh, state = finer[0], settle(finer[0], finer[1](state[None])[0])
    best = LineMesh(line, mesh.edges, _DEGREE + 4, mesh.builder)
    guess = np.empty(best.size)
    guess[best.nodes] = state[mesh.nodes] @ mesh.element.values(best.element.nodes).T
    final, x = settle(best, guess), best.places()
    difference = best.read("T", x, final[None], _NOW) - mesh.read("T", x, state[None], _NOW)
    error = 3 * np.abs(difference).max() + share * np.ptp(final) + 1e-13 * line.reference
    return [Stretch(best, final, i) for i in range(len(stack.layers))], float(error)


def _cornered(mesh: LineMesh, state: Array) -> np.ndarray:
    """The elements in which a source bends. Next to an end, their polynomials would not show it."""
    local, found = state[mesh.nodes], np.zeros(len(mesh.nodes), bool)
    if len(found) < 200 and any(s.order and s.nodes.size > 1 for s in mesh.sources):
        for _, curve in mesh.curves:
            below, above = curve.corners.searchsorted([local.min(axis=1), local.max(axis=1)])
            found |= (below < above) & (np.ptp(local, axis=1) > 1e-5 * np.ptp(state))
    return found


class Stretch:
    """The field within one layer."""

    def __init__(self, mesh: LineMesh, state: Array, layer: int) -> None:
        self._mesh, self._states, self._stack = mesh, state[None], mesh.line.stack
        self._span = self._stack.edges[layer : layer + 2]
        self._first = self._span[0] * (1 + 3e-14 * bool(layer))

    def T(self, x: Array) -> Array:
        return self._mesh.reference + self._read("T", x)

    def flux(self, x: Array) -> Array:
        flux, line = self._read("flux", x), self._mesh.line
        for terms, end, sign in ((line.first, 0, 1), (line.last, -1, -1)):
            at = x == line.edges[end]
            if at.any() and isinstance(terms[0][0], Temperature):
                # The reaction conserves energy, and is more accurate than the slope.
                reaction = self._mesh.gain(self._states, _NOW).item(end)
                flux[at] = -sign * reaction / self._stack.area(x[at])
            elif at.any():
                T = self.T(x[at])
                flux[at] = sign * sum(
                    formula_of(term)(T, *(value_of(value, T=T, x=x[at]) for value in inputs))
                    for term, inputs in terms
                )
        return flux

    def heat_rate(self, x: Array) -> Array:
        return self.flux(x) * self._stack.area(x)

    def grid(self) -> Array:
        x = self._mesh.x[:, ::2].ravel()
        return np.union1d(x[(x > self._first) & (x < self._span[1])], self._span)

    def _read(self, quantity: str, x: Array) -> Array:
        return self._mesh.read(quantity, np.maximum(x, self._first), self._states, _NOW)[:, 0]
