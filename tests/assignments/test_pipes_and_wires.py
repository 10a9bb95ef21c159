"""The key of hw04, given the numbers of the reference case and answers as students write them."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

from autograder.keys.values import Working
from tests.assignments.answering import Student, key_of, three
from tests.support import REFERENCE

KEY = key_of("hw04-pipes-and-wires")


def test_the_cable():
    case = REFERENCE["critical_radius"]
    cable = next(q for q in KEY.questions if q.name == "cable")
    sleeve = {"r_i": 0.002, "L": case["r_critical"] - 0.002, "k": 0.15, "h": 12}
    v = Working(cable, sleeve | {"rho_e": 2e-8, "T_max": 350, "T_inf": 300}, {}).v
    ohms = 2e-8 / (math.pi * 0.002**2)
    assert v.I_max**2 * ohms == pytest.approx(case["heat_rate_max"], rel=1e-9)
    assert v.r_even == pytest.approx(case["r_break_even"], rel=1e-9)
    curve = cable.parts["ratings"](v.but(x=np.array([0.002, case["r_critical"]])))
    expected = [case["heat_rate_bare"], case["heat_rate_max"]]
    assert curve**2 * ohms == pytest.approx(expected, rel=1e-4)


def resistances(n, bore):
    """Of a metre of the pipe, from the inside out; and its outer radius."""
    steel, wool = bore + n.L_s, bore + n.L_s + n.L_w
    layers = math.log(steel / bore) / n.k_s, math.log(wool / steel) / n.k_w
    return np.array([1 / (bore * n.h_i), *layers, 1 / (wool * n.h_o)]) / (2 * math.pi), wool


def test_working_to_three_figures_is_right():
    for number in range(40):
        student = Student(KEY, "pipe", f"made-up {number}")
        n = student.n
        R = [three(each) for each in resistances(n, n.D / 2)[0]]
        loss = three((n.T_hot - n.T_inf) / three(sum(R)))
        from_inside = n.T_hot - 273.15 - three(loss * three(sum(R[:3])))
        assert student.findings(q_pipe=loss, T_touch=from_inside) == ["right", "right"]

        student = Student(KEY, "vessel", f"made-up {number}")
        n = student.n
        outside = n.D / 2 + n.L
        foam = (three(2 / n.D) - three(1 / outside)) / (4 * 3.14 * n.k)
        leak = (n.T_inf - n.T_boil) / three(foam + 1 / (4 * 3.14 * outside**2 * n.h))
        assert student.findings(boil_off=three(3600 * leak / n.h_fg)) == ["right"]


def test_diameter_for_radius_is_counted_once():
    student = Student(KEY, "pipe")
    n = student.n
    R, wool = resistances(n, n.D)
    loss = (n.T_hot - n.T_inf) / R.sum()
    assert student.findings(
        q_pipe=loss,
        U_pipe=1 / (R.sum() * 2 * math.pi * np.array([n.D, wool])),
        T_touch=n.T_inf - 273.15 + loss * R[3],
    ) == ["diameter for radius", "follow_through", "follow_through"]


def test_the_wrong_logarithm_is_counted_once():
    student = Student(KEY, "cable")
    n = student.n

    def rating(r_o):
        R = (np.log10(r_o / n.r_i) / n.k + 1 / (r_o * n.h)) / (2 * math.pi)
        return np.sqrt((n.T_max - n.T_inf) / R * math.pi * n.r_i**2 / n.rho_e)

    axes, r_o = Figure().subplots(), np.linspace(n.r_i, 0.03)
    axes.plot(1000 * r_o, rating(r_o))
    axes.set(xlabel="Outer radius (mm)", ylabel="Current (A)")
    found = student.findings(I_max=rating(n.r_i + n.L), ratings=axes)
    assert found == ["log₁₀ for ln", "follow_through"]
