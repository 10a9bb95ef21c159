"""The nonlinear transients, and their solution by scikit-fem and py-pde.

Each solver takes a case, a mesh setting and a tolerance in time, and returns its own positions
with their temperatures at the case's end.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import PPoly

from benchmarks.transient_peers import Profile
from heatlab import SIGMA
from heatlab.description.units import Array


@dataclass(frozen=True)
class Case:
    """A wall, insulated on the left, that convects and radiates to ``fluid`` on the right.

    ``k`` is a number or the pair (temperatures, values) of a table. ``c`` is c₀ + c₁ T.
    """

    name: str
    length: float
    k: Any
    rho: float
    c: tuple[float, float]
    h: float
    emissivity: float
    fluid: float
    initial: float
    end: float

    def inflow(self, T: Any) -> Any:
        """W/m², with the face at ``T``."""
        return self.h * (self.fluid - T) + self.emissivity * SIGMA * (self.fluid**4 - T**4)


@cache
def _element(degree: int) -> Any:
    import skfem

    return skfem.ElementLineP2() if degree == 2 else skfem.ElementLinePp(degree)


def skfem_lines(case: Case, mesh: tuple[int, int], tolerance: float) -> Profile:
    """scikit-fem's matrices under LSODA. Only what depends on T is assembled again."""
    import skfem
    from skfem.models.poisson import laplace, mass

    last, degree = mesh
    edges = case.length * (1 - np.linspace(1, 0, last + 1) ** 1.5)
    basis = skfem.Basis(skfem.MeshLine(edges), _element(degree))
    M, K = mass.assemble(basis).toarray(), laplace.assemble(basis).toarray()
    inverse, tabulated = np.linalg.inv(case.rho * case.c[0] * M), isinstance(case.k, tuple)
    conducted = skfem.LinearForm(lambda v, w: w.flux * v.grad[0])
    stored = skfem.BilinearForm(lambda u, v, w: w.capacity * u * v)

    def rate(_: float, u: Array) -> Array:
        if tabulated:
            T = basis.interpolate(u)
            gain = conducted.assemble(basis, flux=-np.interp(T, *case.k) * T.grad[0])
        else:
            gain = -case.k * (K @ u)
        gain[last] += case.inflow(u[last])
        if not case.c[1]:
            return inverse @ gain
        capacity = case.rho * (case.c[0] + case.c[1] * basis.interpolate(u))
        return np.linalg.solve(stored.assemble(basis, capacity=capacity).toarray(), gain)

    k = np.interp(case.fluid / 2 + case.initial / 2, *case.k) if tabulated else case.k

    def jacobian(_: float, u: Array) -> Array:
        slopes = -k * K
        slopes[last, last] -= case.h + 4 * case.emissivity * SIGMA * u[last] ** 3
        return inverse @ slopes / (1 + case.c[1] / case.c[0] * u[: last + 1].mean())

    start = np.zeros(basis.N)
    start[: None if degree == 2 else last + 1] = case.initial
    u = _march(rate, start, case, tolerance, jac=jacobian)
    return np.ravel(basis.global_coordinates()), np.ravel(basis.interpolate(u))


@cache
def _compiled(cells: int) -> tuple[Any, Callable[..., Any]]:
    import pde

    grid = pde.CartesianGrid([(0, 1)], cells)
    return grid.axes_coords[0], grid.make_operator("laplace", {"derivative": 0}, backend="numba")


def pde_lines(case: Case, cells: int, tolerance: float) -> Profile:
    """py-pde's compiled Laplacian of ∫k dT, under banded LSODA. Compiling it is not timed."""
    (x, laplacian), dx = _compiled(cells), case.length / cells
    if tabulated := isinstance(case.k, tuple):
        knots, k = map(np.array, case.k)
        powers = np.array([np.diff(k) / np.diff(knots), k[:-1]])
        integral = PPoly(powers, knots).antiderivative()

    def rate(_: float, T: Array) -> Array:
        gain = laplacian(integral(T) if tabulated else case.k * T) / case.length**2
        gain[-1] += case.inflow(1.5 * T.item(-1) - 0.5 * T.item(-2)) / dx
        return gain / (case.rho * (case.c[0] + case.c[1] * T if case.c[1] else case.c[0]))

    start = np.full(cells, case.initial)
    return case.length * x, _march(rate, start, case, tolerance, lband=1, uband=1)


def _march(rate: Any, start: Array, case: Case, tolerance: float, **options: Any) -> Array:
    allowed = tolerance * abs(case.fluid - case.initial)
    span, end = (0, case.end), [case.end]
    return solve_ivp(rate, span, start, "LSODA", end, rtol=1e-13, atol=allowed, **options).y[:, -1]
