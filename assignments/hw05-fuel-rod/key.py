"""A heated plate, a pin on a cask, and a fuel rod. Everything is in SI units and kelvin."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values

QUARTERS = np.array([0.25, 0.5, 0.75])

plate = Question(
    "plate",
    may_use_heatlab=False,
    L=Range(30, 60, 5, "mm", "thickness"),
    k=Range(4, 8, 0.5, "W/(m*K)", "conductivity"),
    h=Range(400, 700, 50, "W/(m**2*K)", "convection coefficient"),
    R_c=Range(0.0006, 0.001, 0.0001, "m**2*K/W", "resistance of the scale"),
    T_inf=Range(20, 40, 5, "degC", "water"),
    T_s=Range(80, 98, 2, "degC", "wet surface of the scale"),
)


def slab(v: Values, generation: float) -> Any:
    """The plate, solved."""
    water = hl.Convection(1 / (1 / v.h + v.R_c), v.T_inf)  # through the scale and then the film
    return hl.Wall(hl.Layer(v.L, v.k, generation), left=water, right=hl.Insulated()).solve()


@plate.number("W/m**3", points=2, section="insulated-wall", within=(0, None))
def q_plate(v: Values) -> float:
    """The generation in the plate"""
    rise = slab(v.but(R_c=0), 1e6).T(0) - v.T_inf  # across the film, and linear in the generation
    return 1e6 * (v.T_s - v.T_inf) / rise


q_plate.mistake(
    "half the thickness",
    "That is the generation if each face took half the heat. Here one face takes it all.",
    lambda v: q_plate(v.but(L=v.L / 2)),
)
q_plate.mistake(
    "twice the thickness",
    "That is the generation in a plate of thickness 2L. This one is only L thick.",
    lambda v: q_plate(v.but(L=2 * v.L)),
)
q_plate.mistake(
    "thermocouple under the scale",
    "That puts the scale between the thermocouple and the water. Only the film is there.",
    lambda v: q_plate(v.but(h=1 / (1 / v.h + v.R_c))),
)
q_plate.mistake(
    "flux for generation",
    "That is the flux through the cooled face, in W/m². Generation is per unit of volume.",
    lambda v: v.q_plate * v.L,
)
q_plate.mistake(
    "plate as a resistance in series",
    "That puts the plate, the scale and the film in series between T_s and the water. Only the "
    "film lies between those two temperatures.",
    lambda v: (v.T_s - v.T_inf) / (v.L / v.k + v.R_c + 1 / v.h) / v.L,
    credit=0.25,
)
q_plate.mistake(
    "scale for film",
    "That puts T_s − T_∞ across the scale. The thermocouple is on the wet surface, so that "
    "difference is across the water's film.",
    lambda v: (v.T_s - v.T_inf) / (v.R_c * v.L),
)


@plate.expression(
    "K",
    inputs="x q_dot L k h R_c T_inf",
    ranges={"x": Range(0, "L"), "q_dot": Range(0.3, 2, unit="MW/m**3")},
    points=3,
    section="insulated-wall",
    datum="T_inf",
)
def T_plate(v: Values) -> float:
    """The temperature profile, derived"""
    return slab(v, v.q_dot).T(v.x)


T_plate.satisfies("the heat equation", lambda v, T, dT, d2T: v.k * d2T + v.q_dot)
T_plate.satisfies(
    "the condition on the cooled face",
    lambda v, T, dT, d2T: v.k * dT * (1 / v.h + v.R_c) - (T - v.T_inf),
    at=0,
)
T_plate.satisfies("the insulated condition at x = L", lambda v, T, dT, d2T: dT, at="L")
T_plate.mistake(
    "surface taken as fluid temperature",
    "That profile starts from the water's temperature. The face is hotter than the water.",
    lambda v: T_plate(v) - slab(v, v.q_dot).T(0) + v.T_inf,
)
T_plate.mistake(
    "contact resistance left out",
    "That is the profile in a clean plate. The heat must cross the scale as well as the film.",
    lambda v: T_plate(v.but(R_c=0)),
    section="interfaces",
)
T_plate.mistake(
    "x from the other face",
    "That profile has x measured from the insulated face. Here x = 0 is the cooled one.",
    lambda v: T_plate(v.but(x=v.L - v.x)),
    credit=0.75,
)


def face(v: Values) -> float:
    """The temperature of the plate's cooled face."""
    return v.T_inf + v.q_dot * v.L * (v.R_c + 1 / v.h)


def bulge(v: Values) -> Any:
    """The rise from the cooled face to ``v.x``."""
    return v.q_dot * v.x * (v.L - v.x / 2) / v.k


T_plate.mistake(
    "both faces cooled",
    "That is the profile of a plate that is cooled on both faces. Here the face at x = L is "
    "insulated, so all the heat leaves at x = 0.",
    lambda v: face(v.but(L=v.L / 2)) + bulge(v.but(L=v.L / 2)),
    credit=0.25,
)
T_plate.mistake(
    "straight profile with generation",
    "That profile is a straight line, as if all the heat crossed the whole plate. The heat is "
    "generated throughout, so the flux changes with x.",
    lambda v: face(v) + v.q_dot * v.L * v.x / v.k,
    credit=0.25,
)
T_plate.mistake(
    "film left out",
    "That puts the wet surface at the water's temperature. The heat must cross the film as well "
    "as the scale.",
    lambda v: face(v.but(h=math.inf)) + bulge(v),
    section="face-conditions",
)
T_plate.mistake(
    "scale and film in parallel",
    "That puts the scale and the film in parallel. The same heat crosses one and then the other, "
    "so they are in series.",
    lambda v: v.T_inf + v.q_dot * v.L / (v.h + 1 / v.R_c) + bulge(v),
    section="resistances",
)


@plate.plot("degC", x=Range(0, "L", unit="mm"), points=2, section="insulated-wall", datum="T_inf")
def upsets(v: Values) -> dict[str, Any]:
    """Two ways to go wrong"""
    return {
        "normal running": v.T_plate(v.x, v.q_plate, v.L, v.k, v.h, v.R_c, v.T_inf),
        "pump slows, h halved": v.T_plate(v.x, v.q_plate, v.L, v.k, v.h / 2, v.R_c, v.T_inf),
        "power surge, generation doubled": v.T_plate(
            v.x, 2 * v.q_plate, v.L, v.k, v.h, v.R_c, v.T_inf
        ),
    }


TWO_CURVES = 2 / 3
"""The credit for a mistake that spoils one curve of three, since the other two earn that much."""


def running(v: Values, power: float = 1, film: float = 1) -> Any:
    """The profile, with the generation and h multiplied by these."""
    return v.T_plate(v.x, power * v.q_plate, v.L, v.k, film * v.h, v.R_c, v.T_inf)


upsets.mistake(
    "flux set by the film",
    "Your curve for the slow pump halves the generation with h, as if the wet surface stayed at "
    "T_s. The reactor sets the generation, so the surface gets hotter.",
    lambda v: {**upsets(v), "pump slows, h halved": running(v, power=0.5, film=0.5)},
    credit=TWO_CURVES,
)
upsets.mistake(
    "face temperature held fixed",
    "Your curves all start from the same face temperature. The face is not held: its temperature "
    "rises when h falls or the generation grows.",
    lambda v: {
        "normal running": running(v),
        "pump slows, h halved": running(v),
        "power surge, generation doubled": running(v, power=2)
        - v.q_plate * v.L * (v.R_c + 1 / v.h),
    },
)
upsets.mistake(
    "contact resistance left out",
    "Those are the profiles in a clean plate. The heat must cross the scale as well as the film.",
    lambda v: upsets(v.but(R_c=0)),
    section="interfaces",
)
upsets.mistake(
    "scale changed with the film",
    "Your curve for the slow pump doubles the resistance of the scale as well as the film's. The "
    "pump changes only h.",
    lambda v: {**upsets(v), "pump slows, h halved": running(v.but(R_c=2 * v.R_c), film=0.5)},
    credit=TWO_CURVES,
)


@plate.choice(
    "It halves, because the flux is proportional to $h$.",
    "It falls, but by less than half, because the face gets hotter.",
    "It stays the same.",
    "It rises, because the whole plate gets hotter.",
    points=1,
    section="insulated-wall",
)
def flux_after(v: Values) -> str:
    """The flux when the pump slows"""
    return "c"


flux_after.mistake(
    "flux set by the film",
    "That would hold if the face kept its temperature. Ask where the heat generated can go.",
    lambda v: "a",
)
flux_after.mistake(
    "flux set by the resistances",
    "That is how a wall between two fixed temperatures behaves. This one has a fixed source.",
    lambda v: "b",
)
flux_after.mistake(
    "temperature for heat flow",
    "A hotter plate holds more energy, but need not pass more. Write its steady energy balance.",
    lambda v: "d",
)

pin = Question(
    "pin",
    may_use_heatlab=False,
    D=Range(8, 12, 1, "mm", "diameter"),
    L=Range(70, 100, 5, "mm", "length"),
    k=Range(160, 200, 10, "W/(m*K)", "conductivity"),
    h=Range(40, 70, 5, "W/(m**2*K)", "convection coefficient"),
    T_b=Range(90, 130, 5, "degC", "base"),
    T_inf=Range(15, 35, 5, "degC", "air"),
)


# The tolerance lets in those who count the loss from the tip, which adds up to 3.5 %.
@pin.number("W", points=2, section="tip-conditions", within=(0, None), tolerance=0.04)
def Q_pin(v: Values) -> float:
    """The heat that one pin sheds"""
    base, air = hl.Temperature(v.T_b), hl.Convection(v.h, v.T_inf)
    return hl.Fin(hl.profiles.pin(v.D, v.L), v.k, base, air).solve().heat_rate(0)


Q_pin.mistake(
    "infinite fin",
    "That is the heat rate of an infinitely long pin. Work out mL: this one is far from that.",
    lambda v: Q_pin(v.but(L=math.inf)),
    section="infinite-fin",
)
Q_pin.mistake(
    "whole fin at base temperature",
    "That is what the pin would shed if it were at the base's temperature all along.",
    lambda v: Q_pin(v.but(k=1e6 * v.k)),
    credit=0.25,
    section="fin-efficiency",
)
Q_pin.mistake(
    "diameter for radius",
    "That is what comes out with the pin's diameter in place of its radius.",
    lambda v: Q_pin(v.but(D=2 * v.D)),
)


def pin_mL(v: Values) -> float:
    """The pin's length, in units of 1/m."""
    return math.sqrt(4 * v.h / (v.k * v.D)) * v.L


def endless(v: Values) -> float:
    """The heat rate of an infinitely long pin."""
    return v.h * math.pi * v.D * v.L * (v.T_b - v.T_inf) / pin_mL(v)


Q_pin.mistake(
    "tip at the air's temperature",
    "That holds the tip at the air's temperature. An insulated tip has no temperature gradient, "
    "and stays warmer than the air.",
    lambda v: endless(v) / math.tanh(pin_mL(v)),
)
Q_pin.mistake(
    "fin at the mean of base and air",
    "That takes the pin to be midway between the temperatures of the base and the air. Its real "
    "profile comes from the fin equation, and is warmer.",
    lambda v: endless(v) * pin_mL(v) / 2,
    credit=0.25,
    section="fin-equation",
)
Q_pin.mistake(
    "cross-section for cooled surface",
    "That is convection from an area equal to the pin's cross-section. The pin loses its heat "
    "through its side, which is much larger.",
    lambda v: v.h * math.pi * v.D**2 / 4 * (v.T_b - v.T_inf),
    credit=0,
    section="fin-equation",
)

rod = Question(
    "rod",
    may_use_heatlab=False,
    D=Range(16, 24, 1, "mm", "diameter"),
    B=Range(4200, 4800, 100, "W/m", "constant in the law for k"),
    T_a=Range(150, 250, 10, "delta_degC", "offset in the law for k"),
    T_s=Range(320, 420, 10, "degC", "surface"),
    T_max=OneOf([2000], "degC", "limit on the centreline"),
)


def oxide(v: Values) -> Callable[[Any], Any]:
    """The fuel's conductivity."""
    return lambda T: v.B / (T + v.T_a)


def fuel(v: Values, generation: float, k: Any) -> Any:
    """The rod, solved."""
    return hl.Cylinder(hl.Layer(v.D / 2, k, generation), outer=hl.Temperature(v.T_s)).solve()


def limit(v: Values, k: float) -> float:
    """The generation that takes the centreline to its limit, if k is constant."""
    return 1e8 * (v.T_max - v.T_s) / (fuel(v, 1e8, k).T(0) - v.T_s)


@rod.function(
    "W/m",
    inputs="T T_s B T_a",
    ranges={"T": Range(450, 2200, unit="degC")},
    points=2,
    section="kirchhoff-transform",
)
def theta(v: Values) -> float:
    """The Kirchhoff transform"""
    return hl.Kirchhoff(oxide(v), v.T_s).theta(v.T)


theta.mistake(
    "log₁₀ for ln",
    "Your function uses the logarithm to base 10. The integral of 1/T is the natural logarithm.",
    lambda v: theta(v) / math.log(10),
)
theta.misreading(
    "the book's law",
    "Your function is the integral of the book's B/T. This fuel's law has T_a in it too.",
    lambda v: {"T_a": 0},
    credit=0.25,
)
theta.mistake(
    "k taken outside the integral",
    "Your function is k(T) (T − T_s), but k changes between the two limits.",
    lambda v: oxide(v)(v.T) * (v.T - v.T_s),
    credit=0.25,
)
theta.mistake(
    "k at the surface",
    "Your function keeps k at its value for T_s. The conductivity falls as T rises, so it must "
    "stay inside the integral.",
    lambda v: oxide(v)(v.T_s) * (v.T - v.T_s),
    credit=0.25,
)
theta.mistake(
    "k at the mean temperature",
    "Your function uses k at the mean temperature. That equals the mean of k only if k is linear "
    "in T, and this k is not.",
    lambda v: oxide(v)((v.T + v.T_s) / 2) * (v.T - v.T_s),
    credit=0.25,
    section="linear-conductivity",
)
theta.mistake(
    "mean of the two end conductivities",
    "Your function averages k at the two limits. That gives the integral only if k is linear in "
    "T, and this k is not.",
    lambda v: (oxide(v)(v.T) + oxide(v)(v.T_s)) / 2 * (v.T - v.T_s),
    credit=0.25,
    section="linear-conductivity",
)
theta.mistake(
    "transform not measured from the surface",
    "Your function is the indefinite integral of k. The transform starts at T_s, so it must be "
    "zero there.",
    lambda v: v.B * np.log(v.T + v.T_a),
)


@rod.number("W/m**3", points=4, section="rod-2000", within=(0, None))
def q_rod(v: Values) -> float:
    """The generation for a 2000 °C centreline"""
    # Under the transform the rod has k = 1, and Θ plays the part of the rise in temperature.
    return limit(v.but(T_max=v.T_s + v.theta(v.T_max, v.T_s, v.B, v.T_a)), k=1)


q_rod.misreading(
    "diameter for radius",
    "That is what comes out with the rod's diameter in place of its radius.",
    lambda v: {"D": 2 * v.D},
)
q_rod.mistake(
    "the wall's 2 for the cylinder's 4",
    "That is the generation for a plane wall. In a cylinder the area grows with the radius.",
    lambda v: q_rod(v) / 2,
    section="solid-cylinder-sphere",
)
q_rod.mistake(
    "k at the surface",
    "That is what comes out if k keeps its value at the surface. It is much lower inside.",
    lambda v: limit(v, oxide(v)(v.T_s)),
    credit=0.25,
)
q_rod.mistake(
    "k at the mean temperature",
    "That uses k at the mean temperature, which is the mean of k only if k is linear in T.",
    lambda v: limit(v, oxide(v)((v.T_s + v.T_max) / 2)),
    section="linear-conductivity",
)
q_rod.mistake(
    "mean of the two end conductivities",
    "That averages k at the surface and at the centre. That is the mean of k only if k is linear "
    "in T, and this k is not.",
    lambda v: 8 * (oxide(v)(v.T_s) + oxide(v)(v.T_max)) * (v.T_max - v.T_s) / v.D**2,
    section="linear-conductivity",
)
q_rod.mistake(
    "k at the centre",
    "That is what comes out if k has its centreline value everywhere. It is much higher near the "
    "cool surface.",
    lambda v: 16 * oxide(v)(v.T_max) * (v.T_max - v.T_s) / v.D**2,
    credit=0.25,
)
q_rod.mistake(
    "sphere for cylinder",
    "That is the generation for a sphere, whose area grows as r². In a long rod the area grows as "
    "r.",
    lambda v: 1.5 * v.q_rod,
    section="solid-cylinder-sphere",
)
q_rod.mistake(
    "heat per metre for generation",
    "That is the heat from one metre of rod, in W/m. Generation is per unit of volume.",
    lambda v: v.q_rod * math.pi * v.D**2 / 4,
    section="solid-cylinder-sphere",
)


@rod.array("degC", shape=3, points=2, section="rod-2000", datum="T_s", within=("T_s", None))
def T_rod(v: Values) -> Any:
    """Temperatures inside the rod"""
    return fuel(v, v.q_rod, oxide(v)).T(QUARTERS * v.D / 2)


T_rod.mistake(
    "parabola in T",
    "Those lie on a parabola. With k varying it is Θ that is parabolic in r, not T.",
    lambda v: v.T_s + (v.T_max - v.T_s) * (1 - QUARTERS**2),
    credit=0.25,
)
T_rod.mistake(
    "the book's inverse",
    "Those undo the transform for k = B/T. Solve your own Θ(T) for T.",
    lambda v: v.T_s * (T_rod(v) + v.T_a) / (v.T_s + v.T_a),
)


def inside(v: Values, shape: Any = 1 - QUARTERS**2) -> Any:
    """Θ at the three radii, where it is these shares of its value on the centreline."""
    return v.q_rod * v.D**2 / 16 * shape


T_rod.mistake(
    "straight profile with generation",
    "Those lie on a straight line from the centre to the surface. With generation the flux grows "
    "with r, so the profile is curved.",
    lambda v: v.T_s + (v.T_max - v.T_s) * (1 - QUARTERS),
    credit=0.25,
    section="solid-cylinder-sphere",
)
T_rod.mistake(
    "k at the surface",
    "Those use a constant k, with its value at the surface. The conductivity is lower inside, so "
    "find Θ first and then undo the transform.",
    lambda v: v.T_s + inside(v) / oxide(v)(v.T_s),
    credit=0.25,
)
T_rod.mistake(
    "transform not undone",
    "Those add Θ to the surface temperature. Θ is an integral of k, in W/m, and must be turned "
    "back into a temperature.",
    lambda v: v.T_s + inside(v),
    credit=0.25,
    section="kirchhoff-transform",
)
T_rod.mistake(
    "Θ linear in r",
    "Those take Θ as linear in r. With uniform generation, Θ has the same curved profile that T "
    "has when k is constant.",
    lambda v: (v.T_s + v.T_a) * np.exp(inside(v, 1 - QUARTERS) / v.B) - v.T_a,
)

rod.written(
    "thinner",
    "Would a thinner rod give more power?",
    rubric={
        "Power per metre is 4π Θ(T_max), which does not contain the radius for any law of k.": 1,
        "There are four times as many rods, so the reactor gives four times the power.": 0.5,
        "The surface flux doubles, so the surface is harder to hold at T_s.": 0.5,
    },
    section="rod-2000",
)
