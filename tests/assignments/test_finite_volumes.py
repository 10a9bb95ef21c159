"""hw10 marks a solver by what it does, however it is written."""

import numpy as np
import pytest
from scipy.integrate import solve_bvp
from scipy.linalg import solve_banded
from scipy.optimize import brentq
from scipy.special import exp1

import heatlab as hl
from autograder.authoring.source import require_key
from autograder.course.folder import Course
from autograder.keys.values import Working
from heatlab.non_fourier import HalfSpace, Slab
from tests.assignments.handing_in import hand_in, numbers, share
from tests.support import REFERENCE, ROOT


@pytest.fixture(scope="module")
def key():
    return require_key(Course(ROOT), "hw10-finite-volumes")


def mark(key, name, solver):
    return hand_in(key, numbers(key, name.removeprefix("solve_")), **{name: solver})[0]


def chain(links, own, heat):
    """Points joined in a row by ``links``, each with its ``own`` conductance to zero."""
    before, after = np.append(0, links), np.append(links, 0)
    return solve_banded((1, 1), [-before, before + after + own, -after], heat)


def rings(gap=0.5, logs=False, integrated=False, source_at=0.5, area_at=1.0, power=1):
    """Cell-centred. The defaults are sound; distances are in cells."""

    def solve(n, r_o, k, q_0, w, h, T_inf):
        dr, i = r_o / n, np.arange(n)
        r, faces = (i + 0.5) * dr, np.linspace(0, r_o, n + 1)
        links = k * ((i[:-1] + area_at) * dr) ** power / dr
        if logs:
            links = k / np.log(r[1:] / r[:-1])
        heat = q_0 * np.exp(-(((i + source_at) * dr / w) ** 2)) * r**power * dr
        if integrated:
            heat = -q_0 * w**2 / 2 * np.diff(np.exp(-((faces / w) ** 2)))
        own = (i == n - 1) * r_o**power / (gap * dr / k + 1 / h)
        return r, T_inf + chain(links, own, heat)

    return solve


def rod_on_nodes(n, r_o, k, q_0, w, h, T_inf):
    r = np.linspace(0, r_o, n + 1)
    faces = np.concatenate([[0], (r[1:] + r[:-1]) / 2, [r_o]])
    heat = q_0 * np.exp(-((r / w) ** 2)) * np.diff(faces**2) / 2
    return r, T_inf + chain(k * faces[1:-1] / r[1], (r == r_o) * h * r_o, heat)


def rod_marched_inward(n, r_o, k, q_0, w, h, T_inf):
    """No matrix, plain lists, from the surface to the axis, with the surface's value too."""
    dr = r_o / n
    centres = [(i + 0.5) * dr for i in range(n)]
    crossing = np.cumsum([q_0 * np.exp(-((r / w) ** 2)) * r * dr for r in centres])
    T = [T_inf + crossing[-1] / (r_o * h)]
    for i in reversed(range(n)):
        T.append(T[-1] + crossing[i] / ((i + 1) * k) / (2 if i == n - 1 else 1))
    return [r_o, *reversed(centres)], T


def rod_by_formula(n, r_o, k, q_0, w, h, T_inf):
    r = (np.arange(n) + 0.5) * r_o / n
    s, edge = (r / w) ** 2, (r_o / w) ** 2
    film = q_0 * w**2 * (1 - np.exp(-edge)) / (2 * r_o * h)
    return r, T_inf + film + q_0 * w**2 / (4 * k) * (np.log(edge / s) + exp1(edge) - exp1(s))


def rod_by_heatlab(n, r_o, k, q_0, w, h, T_inf):
    layer, r = hl.Layer(r_o, k, lambda r: q_0 * np.exp(-((r / w) ** 2))), np.linspace(0, r_o, n)
    return r, hl.Cylinder(layer, outer=hl.Convection(h, T_inf)).solve().T(r)


def from_a_fine_grid(solver):
    def solve(n, size, *rest):
        x = (np.arange(n) + 0.5) * size / n
        return x, np.interp(x, *solver(3000, size, *rest))

    return solve


def slices(base=0.5, end=0.5, end_radiates=True, sigma=hl.SIGMA, settled=1e-6):
    """Cell-centred, with the end face eliminated by a root finder in each iteration."""

    def solve(n, L, D, k, eps, T_b, T_sur):
        dx, T, change = L / n, np.full(n, T_b), np.inf
        side = eps * sigma * 4 * dx / D

        def end_flux(T):
            return end_radiates * eps * sigma * (T**4 - T_sur**4)

        while change > settled:
            own, heat = 4 * side * T**3, side * (3 * T**4 + T_sur**4)
            own[0] += k / (base * dx)
            heat[0] += k / (base * dx) * T_b
            face = brentq(lambda s, last: last - s - end * dx / k * end_flux(s), 1, 3e3, (T[-1],))
            slope = 4 * end_radiates * eps * sigma * face**3
            own[-1] += slope
            heat[-1] += slope * T[-1] - end_flux(face)
            T, before = chain(np.full(n - 1, k / dx), own, heat), T
            change = np.abs(T - before).max()
        return (np.arange(n) + 0.5) * dx, T

    return solve


def stud_on_nodes(n, L, D, k, eps, T_b, T_sur, last_cell=0.5):
    """Half cells at the ends, and an under-relaxed radiation coefficient in place of Newton."""
    x, T = np.linspace(0, L, n + 1), np.full(n, T_b)
    area = np.append(np.full(n - 1, 4 * x[1] / D), 4 * last_cell * x[1] / D + 1)
    for _ in range(60):
        own = area * eps * hl.SIGMA * (T**2 + T_sur**2) * (T + T_sur)
        base = (np.arange(n) == 0) * k / x[1]
        T = (T + chain(np.full(n - 1, k / x[1]), own + base, own * T_sur + base * T_b)) / 2
    return x, np.append(T_b, T)


def stud_by_scipy(tol):
    def solve(n, L, D, k, eps, T_b, T_sur):
        def loss(T):
            return eps * hl.SIGMA * (T**4 - T_sur**4) / k

        found = solve_bvp(
            lambda x, y: [y[1], 4 * loss(y[0]) / D],
            lambda a, b: [a[0] - T_b, b[1] + loss(b[0])],
            np.linspace(0, L, 5),
            [[T_b] * 5, [0] * 5],
            tol=tol,
        )
        x = (np.arange(n) + 0.5) * L / n
        return x, found.sol(x)[0]

    return solve


SOUND = {
    "rings": ("solve_rod", rings()),
    "logarithmic conductances": ("solve_rod", rings(logs=True)),
    "generation integrated exactly": ("solve_rod", rings(integrated=True)),
    "both of those": ("solve_rod", rings(logs=True, integrated=True)),
    "rod on nodes": ("solve_rod", rod_on_nodes),
    "marched inward": ("solve_rod", rod_marched_inward),
    "slices": ("solve_stud", slices()),
    "sigma to three figures": ("solve_stud", slices(sigma=5.67e-8)),
    "a looser iteration": ("solve_stud", slices(settled=1e-2)),
    "stud on nodes": ("solve_stud", stud_on_nodes),
}
FIRST_ORDER = {
    "no half cell under the film": ("solve_rod", rings(gap=0)),
    "a whole cell under the film": ("solve_rod", rings(gap=1)),
    "generation at the outer face": ("solve_rod", rings(source_at=1)),
    "areas at the centres": ("solve_rod", rings(area_at=0.5)),
    "a whole cell to the base": ("solve_stud", slices(base=1)),
    "the end radiates at the last centre": ("solve_stud", slices(end=0)),
    "that, with sigma rounded": ("solve_stud", slices(end=0, sigma=5.67e-8)),
    "a whole cell to the end": ("solve_stud", slices(end=1)),
    "a whole cell at the last node": ("solve_stud", lambda *a: stud_on_nodes(*a, last_cell=1)),
}
WRONG = {
    "a plane wall": ("solve_rod", rings(power=0), "does not converge"),
    "an insulated end": ("solve_stud", slices(end_radiates=False), "does not converge"),
    "one Newton step": ("solve_stud", slices(settled=1e4), "does not converge"),
    "the formula": ("solve_rod", rod_by_formula, "closed form"),
    "heatlab": ("solve_rod", rod_by_heatlab, "heatlab's solvers"),
    "a fixed fine grid": ("solve_rod", from_a_fine_grid(rings()), "do not come from"),
    "solve_bvp": ("solve_stud", stud_by_scipy(1e-3), "do not come from"),
    "solve_bvp, tightly": ("solve_stud", stud_by_scipy(1e-7), "do not come from"),
}


@pytest.mark.parametrize("case", SOUND)
def test_a_second_order_solver_earns_everything(key, case):
    result = mark(key, *SOUND[case])
    assert result.points == 5, result.reason


@pytest.mark.parametrize("case", FIRST_ORDER)
def test_a_first_order_solver_earns_half(key, case):
    result = mark(key, *FIRST_ORDER[case])
    assert (result.points, result.misconception) == (2.5, "order too low"), result.reason


@pytest.mark.parametrize("case", WRONG)
def test_a_wrong_or_copied_solution_earns_nothing(key, case):
    name, solver, why = WRONG[case]
    result = mark(key, name, solver)
    assert result.points == 0, result.reason
    assert why in result.reason


def test_the_shielded_stud_is_nafems_t2(key):
    given = {"L": 0.1, "k": 55.6, "eps": 0.98 * 5.67e-8 / hl.SIGMA, "T_b": 1000, "T_sur": 300}
    assert Working(key.questions[1], given, {}).v.T_end == pytest.approx(927.0076, abs=5e-5)


def test_the_crystal_is_the_reference_case(key):
    v = Working(key.questions[2], dict.fromkeys(("k", "rho", "c", "tau_q", "x", "step"), 1), {}).v
    assert v.jump == pytest.approx(REFERENCE["non_fourier"]["cattaneo_jump_at_front"], rel=1e-9)


def test_slips_in_the_rings_are_named(key):
    v = numbers(key, "rod")
    last = 2 * np.pi * v.r_o / (v.r_o / (8 * v.k) + 1 / v.h)
    links = [*(2 * np.pi * v.k * np.array([0.5, 1.5, 2.5])), last]
    marks = hand_in(key, v, G=links, dt_max=v.rho * v.c * (v.r_o / 40) ** 2 / (3 * v.k))
    named = [(0.5, "areas at the centres"), (0.5, "the limit beside a held face")]
    assert list(map(share, marks)) == named


def test_a_coefficient_that_is_not_iterated_is_never_taken_for_a_black_end(key):
    for v in (numbers(key, "stud", str(n)) for n in range(20)):
        Bi = v.eps * hl.SIGMA * (v.T_b**2 + v.T_sur**2) * (v.T_b + v.T_sur) * v.L / v.k
        [result] = hand_in(key, v, T_end=(v.T_b + Bi * v.T_sur) / (1 + Bi) - 273.15)
        assert result.misconception == "radiation coefficient not iterated"


def test_the_changes_that_make_the_jump_larger(key):
    v = numbers(key, "crystal")
    alpha = v.k / (v.rho * v.c)

    def jump(alpha=alpha, tau_q=v.tau_q, body=HalfSpace, **more):
        wave, t = body(alpha=alpha, tau_q=tau_q, **more).solve(), v.x * np.sqrt(tau_q / alpha)
        return wave.T(v.x, 1.001 * t) - wave.T(v.x, 0.999 * t)

    changed = {
        "a": jump(tau_q=2 * v.tau_q),
        "b": jump(alpha=alpha / 2),
        "c": jump(tau_T=v.tau_q / 10),
        "d": jump(body=Slab, thickness=v.x),
    }
    assert v.larger_jump == "".join(letter for letter in changed if changed[letter] > jump())
