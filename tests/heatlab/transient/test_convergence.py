"""Orders of convergence, fitted on manufactured solutions."""

import numpy as np
import pytest
from heatlab.transient.mesh import Mesh

import heatlab as hl
from heatlab.numerics import radau
from heatlab.numerics.lobatto import Element
from heatlab.transient.problem import Problem
from tests.heatlab.transient.bodies import SHAPES, layer, solid


def order(counts, errors):
    return -np.polyfit(np.log(counts), np.log(errors), 1)[0]


def manufactured(n):
    """A chosen temperature, and the body with the generation and the fluid that it needs."""

    def T(x, t):
        return 300 + np.cos(2 * x) + t * x**2 + (n + 1) * t**2

    def generation(x):
        return x**2 + 4 * np.cos(2 * x) + 4 * n * np.sinc(2 * x / np.pi)

    surface = hl.Convection(2, lambda t: T(1, t) + (2 * t - 2 * np.sin(2)) / 2)
    return solid(SHAPES[n], surface, layer(generation=generation)), T


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("n", range(3))
def test_order_in_space(n, degree):
    body, T = manufactured(n)
    problem, counts, errors = Problem(body._stack, lambda x: T(x, 0)), [8, 16, 32], []
    x = np.linspace(0.3, 1, 301)
    for count in counts:
        mesh = Mesh(problem, np.linspace(0, 1, count + 1), Element(degree), {})
        state, t = mesh.initial(), 0.5 * radau.FRACTIONS
        change = radau.step(
            lambda change, mesh=mesh, state=state, t=t: mesh.balance(state + change, t),
            mesh.bands(state, 0),
            mesh.mass,
            np.zeros((radau.STAGES, mesh.size)),
            0.5,
            lambda _: 1e-11,
        )
        found = problem.reference + mesh.read("T", x, state + change[-1:])[:, 0]
        errors.append(np.abs(found - T(x, 0.5)).max())
    assert order(counts, errors) == pytest.approx(degree + 1, abs=0.4)


def test_order_in_time_between_the_steps():
    """du/dt = -u³ + what makes u = sin 40t. The polynomial of a step has order STAGES + 1."""
    counts, errors = [8, 12, 16], []
    for count in counts:
        u, dt, worst = np.zeros(1), 1 / count, 0
        for start in dt * np.arange(count):
            phase = 40 * (start + dt * radau.FRACTIONS[:, None])
            source = 40 * np.cos(phase) + np.sin(phase) ** 3
            change = radau.step(
                lambda change, u=u, source=source: source - (u + change) ** 3,
                3 * u[None] ** 2,
                np.ones(1),
                0 * phase,
                dt,
                lambda _: 1e-13,
            )
            local = np.linspace(-1, 1, 41)
            found = np.polynomial.chebyshev.chebval(local, radau.series(u, change)[:, 0])
            worst = max(worst, np.abs(found - np.sin(40 * (start + dt * (local + 1) / 2))).max())
            u = u + change[-1]
        errors.append(worst)
    assert order(counts, errors) == pytest.approx(radau.STAGES + 1, abs=0.6)


@pytest.mark.parametrize("method", ["auto", "numeric"])
@pytest.mark.parametrize("n", range(3))
def test_the_adaptive_solver_recovers_it(n, method):
    body, T = manufactured(n)
    x, t = np.linspace(0, 1, 11)[:, None], np.array([1e-6, 0.01, 2])
    assert np.abs(body.transient(lambda x: T(x, 0), method).T(x, t) - T(x, t)).max() < 1e-8


def test_a_manufactured_solution_with_varying_k_and_radiation():
    """With k = T / 100 and ρc = 1, T = x² / (1 - 0.06 t) + (1 - 0.06 t)^(-1/3) × 300 exactly."""

    def T(x, t):
        return x**2 / (1 - 0.06 * t) + 300 * (1 - 0.06 * t) ** (-1 / 3)

    def surroundings(t):
        return (T(1, t) ** 4 + T(1, t) / 50 / (1 - 0.06 * t) / hl.SIGMA) ** 0.25

    wall = solid("wall", hl.Radiation(1, surroundings), layer(k=lambda T: T / 100))
    x, t = np.linspace(0, 1, 11)[:, None], np.array([0.01, 1, 14])
    assert np.abs(wall.transient(lambda x: T(x, 0)).T(x, t) - T(x, t)).max() < 1e-6
