"""Orders of convergence, fitted on manufactured solutions."""

import numpy as np
import pytest

import heatlab as hl
from heatlab.engine.line_mesh import LineMesh
from heatlab.engine.properties import Builder
from heatlab.engine.radau import collocation
from heatlab.engine.system import System
from heatlab.engine.terms import Source, Storage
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
        builder, method = Builder(problem.reference, problem.known), collocation(12)
        mesh = LineMesh(problem, np.linspace(0, 1, count + 1), degree, builder)
        states, t = np.tile(mesh.initial(), (13, 1)), 0.5 * method.fractions
        assert method.solve(mesh, states, t, 0.5, 1e-11)
        found = problem.reference + mesh.read("T", x, states[-1:], t[-1:])[:, 0]
        errors.append(np.abs(found - T(x, 0.5)).max())
    assert order(counts, errors) == pytest.approx(degree + 1, abs=0.4)


@pytest.mark.parametrize("stages", [6, 8])
def test_order_in_time_between_the_steps(stages):
    """du/dt = -u³ + what makes u = sin 20t. The polynomial of a step has order stages + 1."""

    def gain(u, t):
        return 20 * np.cos(20 * t) + np.sin(20 * t) ** 3 - u**3

    system, node, method = System(1, 0.0), np.zeros(1, int), collocation(stages)
    system.storage.append(Storage(node, np.ones(1)))
    system.sources.append(Source(node, np.ones(1), gain, 2))
    system.close()
    counts, errors, local = [8, 12, 16], [], np.linspace(-1, 1, 41)
    for count in counts:
        u, dt, worst = 0.0, 1 / count, 0
        for start in dt * np.arange(count):
            states = np.full((stages + 1, 1), u)
            assert method.solve(system, states, start + dt * method.fractions, dt, 1e-13)
            found = np.polynomial.chebyshev.chebval(local, method.series(states)[:, 0])
            worst = max(worst, np.abs(found - np.sin(20 * (start + dt * (local + 1) / 2))).max())
            u = states.item(-1)
        errors.append(worst)
    assert order(counts, errors) == pytest.approx(stages + 1, abs=0.6)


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
