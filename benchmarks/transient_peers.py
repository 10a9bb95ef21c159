"""The two transient cases, solved by scikit-fem, FiPy and py-pde.

Each solver takes a case, a mesh setting and an effort in time, and returns positions and their
temperatures at the case's end. The positions are its own, so no interpolation is held against it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import eigh, lu_factor, lu_solve

from heatlab.description.units import Array

Profile = tuple[Array, Array]


@dataclass(frozen=True)
class Case:
    """A wall, with temperatures as shares of their range.

    If ``omega`` is 0 it starts at 1, is insulated on the left and has Bi = 1 on the right.
    Otherwise it starts at 0, is held at 0 on the left, and at sin(omega t) on the right.
    """

    name: str
    length: float
    alpha: float
    end: float
    omega: float = 0.0


@cache
def _element(degree: int) -> Any:
    """Kept between runs, since a new one would tabulate its polynomials again."""
    import skfem

    return skfem.ElementLineP2() if degree == 2 else skfem.ElementLinePp(degree)


def _assemble(case: Case, mesh: tuple[int, int]) -> tuple[Array, Array, Array, Any]:
    """Mass and stiffness, dense because that is fastest at this size; the start, and the basis."""
    import skfem
    from skfem.models.poisson import laplace, mass

    elements, degree = mesh
    basis = skfem.Basis(skfem.MeshLine(np.linspace(0, case.length, elements + 1)), _element(degree))
    M, K = mass.assemble(basis).toarray(), case.alpha * laplace.assemble(basis).toarray()
    if not case.omega:
        K[elements, elements] += 1
    start = np.zeros(basis.N)
    start[: None if degree == 2 else elements + 1] = not case.omega
    return M, K, start, basis


def _read(basis: Any, u: Array) -> Profile:
    """The solution at the quadrature points."""
    values = sum(
        u[dofs, None] * f[0] for dofs, f in zip(basis.element_dofs, basis.basis, strict=True)
    )
    return np.ravel(basis.global_coordinates()), np.ravel(values)


def skfem_stepped(case: Case, mesh: tuple[int, int], steps: int) -> Profile:
    """Crank–Nicolson, as in scikit-fem's examples, with a damped start and one product a step."""
    M, K, start, basis = _assemble(case, mesh)
    dt, last = case.end / steps, mesh[0]
    implicit, explicit, u = M + dt / 2 * K, M - dt / 2 * K, start
    if case.omega:
        implicit[[0, last]] = np.eye(len(M))[[0, last]]
        explicit[[0, last]] = 0
    factors = lu_factor(implicit)
    advance = lu_solve(factors, explicit)
    if case.omega:
        push = lu_solve(factors, np.eye(len(M))[last])
        for forced in np.sin(case.omega * dt * np.arange(1, steps + 1))[:, None] * push:
            u = advance @ u + forced
    else:
        u = lu_solve(factors, M @ lu_solve(factors, M @ u))
        for _ in range(steps - 1):
            u = advance @ u
    return _read(basis, u)


def skfem_modal(case: Case, mesh: tuple[int, int], _: int) -> Profile:
    """No time steps at all: the matrices' modes, with the time integral of each done by hand."""
    M, K, start, basis = _assemble(case, mesh)
    if not case.omega:
        rates, modes = eigh(K, M)
        return _read(basis, modes @ (np.exp(-rates * case.end) * (modes.T @ M @ start)))
    last, turn = mesh[0], 1j * case.omega
    free = np.delete(np.arange(len(M)), [0, last])
    rates, modes = eigh(K[np.ix_(free, free)], M[np.ix_(free, free)])
    forcing = -modes.T @ (K[free, last] + turn * M[free, last])
    amplitudes = forcing * (np.exp(turn * case.end) - np.exp(-rates * case.end)) / (rates + turn)
    start[free], start[last] = modes @ amplitudes.imag, np.sin(case.omega * case.end)
    return _read(basis, start)


def fipy_stepped(case: Case, cells: int, steps: int) -> Profile:
    """Finite volumes with Crank–Nicolson and a direct solver."""
    import fipy

    dx, dt = case.length / cells, case.end / steps
    mesh = fipy.Grid1D(nx=cells, dx=dx)
    T = fipy.CellVariable(mesh=mesh, value=float(not case.omega))
    surface, loss = fipy.Variable(0.0), 0.0 * mesh.x
    if case.omega:
        T.constrain(0.0, mesh.facesLeft)
        T.constrain(surface, mesh.facesRight)
    else:
        loss = (mesh.x > case.length - dx) / (1 + dx / 2) / dx
    diffusion = fipy.DiffusionTerm(case.alpha) - fipy.ImplicitSourceTerm(loss)
    equation = fipy.TransientTerm() == diffusion
    solver = fipy.LinearLUSolver(tolerance=1e-14, iterations=2)
    for step in range(steps):
        # Half an implicit step, carried on as far again, is a Crank–Nicolson step.
        before = T.value.copy()
        surface.value = np.sin(case.omega * dt * np.array([step, step + 1])).mean()
        equation.solve(var=T, dt=dt / 2, solver=solver)
        if step or case.omega:
            T.value = 2 * T.value - before
        else:
            equation.solve(var=T, dt=dt / 2, solver=solver)
    return mesh.x.value, T.value


@cache
def _compiled(case: Case, cells: int) -> tuple[Any, Callable[..., Any]]:
    import pde

    grid = pde.CartesianGrid([(0, case.length)], cells)
    faces: Any = {"x-": {"derivative": 0}, "x+": {"type": "mixed", "value": 1, "const": 0}}
    if case.omega:
        faces = {"x-": {"value": 0}, "x+": {"value_expression": f"sin({case.omega!r} * t)"}}
    equation = pde.DiffusionPDE(case.alpha, bc=faces)
    return grid.axes_coords[0], equation.make_pde_rhs(pde.ScalarField(grid), backend="numba")


def pde_lines(case: Case, cells: int, effort: int) -> Profile:
    """py-pde's compiled right side under banded LSODA. Compiling it is not timed."""
    x, rate = _compiled(case, cells)
    result = solve_ivp(
        lambda t, T: rate(T, float(t)),
        (0, case.end),
        np.full(cells, float(not case.omega)),
        method="LSODA",
        t_eval=[case.end],
        rtol=1e-3 / effort**2,
        atol=1e-3 / effort**2,
        lband=1,
        uband=1,
    )
    return x, result.y[:, -1]
