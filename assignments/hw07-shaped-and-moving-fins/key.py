"""Four shaped or radiating fins, and an extruded sheet. Everything is in SI units and kelvin."""

import math
from typing import Any

import numpy as np
from scipy.special import iv, kv

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values

tube = Question(
    "tube",
    may_use_heatlab=False,
    D_i=Range(20, 28, 2, "mm", "outer diameter of the tube"),
    D_o=Range(56, 64, 2, "mm", "outer diameter of a fin"),
    delta=Range(0.4, 0.5, 0.05, "mm", "thickness of a fin"),
    n=Range(200, 280, 20, "1/m", "fins per metre"),
    k=Range(180, 220, 10, "W/(m*K)", "conductivity"),
    h=Range(50, 70, 5, "W/(m**2*K)", "convection coefficient"),
    T_b=Range(60, 80, 5, "degC", "tube"),
    T_inf=Range(15, 30, 5, "degC", "air"),
)


def solved(v: Values, profile: Any) -> Any:
    """A fin of this shape on the question's wall, in the question's air."""
    return hl.Fin(profile, v.k, hl.Temperature(v.T_b), hl.Convection(v.h, v.T_inf)).solve()


@tube.function(
    "",
    inputs="r_i r_o delta k h",
    ranges={"r_i": Range(8, 15, unit="mm"), "r_o": Range(25, 45, unit="mm")},
    points=3,
    section="annular-fin",
)
def eta_disc(v: Values) -> float:
    """The efficiency of an annular fin"""
    return solved(v, hl.profiles.annular(v.r_i, v.r_o, v.delta)).efficiency


eta_disc.mistake(
    "straight fin",
    "That is the efficiency of a straight fin. In a disc, section and perimeter grow with r.",
    lambda v: solved(v, hl.profiles.uniform(v.delta, 2, v.r_o - v.r_i)).efficiency,
    credit=0.25,
)
eta_disc.mistake(
    "one face",
    "That is the efficiency of a disc cooled on one face. Check your m: the air cools both.",
    lambda v: eta_disc(v.but(h=v.h / 2)),
)


def plate_m(v: Values, delta: float) -> float:
    """The fin parameter of a plate of this thickness, cooled on both faces."""
    return math.sqrt(2 * v.h / (v.k * delta))


def straight(mL: float) -> float:
    """The efficiency of a straight fin with an insulated tip."""
    return math.tanh(mL) / mL


def endless_disc(v: Values) -> float:
    """The efficiency, if the disc drew as much heat as one with no rim."""
    m = plate_m(v, v.delta)
    return 2 * v.r_i / (m * (v.r_o**2 - v.r_i**2)) * kv(1, m * v.r_i) / kv(0, m * v.r_i)


eta_disc.mistake(
    "infinite fin",
    "That keeps only the K₀ solution, as for an infinitely large disc. This disc has an insulated "
    "rim, so the I₀ solution is needed too.",
    lambda v: endless_disc(v),
    credit=0.25,
)
eta_disc.mistake(
    "straight fin as long as the radius",
    "That is the efficiency of a straight fin of length r_o. A disc starts at r_i, and its "
    "section and perimeter grow with r.",
    lambda v: straight(plate_m(v, v.delta) * v.r_o),
    credit=0.25,
)


def finned(v: Values, efficiency: float | None = None, faces: int = 2) -> float:
    """The heat from the fins on one metre of tube."""
    efficiency = efficiency or v.eta_disc(v.D_i / 2, v.D_o / 2, v.delta, v.k, v.h)
    face = math.pi * (v.D_o**2 - v.D_i**2) / 4
    return v.n * efficiency * v.h * faces * face * (v.T_b - v.T_inf)


def bare(v: Values) -> float:
    """The heat from the tube between them."""
    return v.h * math.pi * v.D_i * (1 - v.n * v.delta) * (v.T_b - v.T_inf)


@tube.number("W/m", points=2, section="annular-fin", within=(0, None))
def q_tube(v: Values) -> float:
    """The heat from a metre of finned tube"""
    return finned(v) + bare(v)


q_tube.mistake(
    "bare tube left out",
    "That is the heat from the fins alone. The tube between them is cooled too.",
    finned,
    section="fin-arrays",
)
q_tube.mistake(
    "one face",
    "That counts one face of each disc. The air cools both.",
    lambda v: finned(v, faces=1) + bare(v),
)
q_tube.mistake(
    "whole fin at base temperature",
    "That takes each disc to be at the tube's temperature right out to its rim.",
    lambda v: finned(v, efficiency=1) + bare(v),
    credit=0.25,
    section="fin-efficiency",
)
q_tube.mistake(
    "diameter for radius",
    "That is what comes out with the diameters in place of the radii.",
    lambda v: q_tube(v.but(D_i=2 * v.D_i, D_o=2 * v.D_o)),
)
q_tube.mistake(
    "straight fin",
    "That uses the efficiency of a straight fin. In a disc more of the area lies far from the "
    "base, so its efficiency is lower.",
    lambda v: finned(v, straight(plate_m(v, v.delta) * (v.D_o - v.D_i) / 2)) + bare(v),
)
q_tube.mistake(
    "one fin with the bare tube",
    "That adds only one disc to the bare tube. Every disc on the metre of tube gives heat to the "
    "air.",
    lambda v: finned(v) / v.n + bare(v),
    section="fin-arrays",
)

casting = Question(
    "casting",
    may_use_heatlab=False,
    mass=Range(0.3, 0.5, 0.02, "kg/m", "mass of a rib, per metre of its width"),
    rho=OneOf([2700], "kg/m**3", "density"),
    D=Range(5, 7, 0.5, "mm", "diameter of a spine at its base"),
    L_s=Range(55, 70, 5, "mm", "length of a spine"),
    k=Range(110, 150, 10, "W/(m*K)", "conductivity"),
    h=Range(80, 120, 10, "W/(m**2*K)", "convection coefficient"),
    T_b=Range(110, 150, 5, "degC", "wall"),
    T_inf=Range(20, 35, 5, "degC", "air"),
)


def sizes(v: Values, optimum: Any = hl.fins.optimum_triangular) -> Any:
    """The thickness and length of the best fin of the rib's mass."""
    best = optimum(v.mass / v.rho, v.k, v.h)
    return np.array([best.thickness, best.length])


@casting.array("mm", shape=2, points=3, section="optimum-fins", within=(0, None))
def rib(v: Values) -> Any:
    """The best triangular rib"""
    return sizes(v)


rib.mistake(
    "rectangular optimum",
    "Those are the sizes of the best rectangular fin of this mass. The rib is a triangle.",
    lambda v: sizes(v, hl.fins.optimum_rectangular),
    credit=0.25,
)
rib.mistake(
    "area of a rectangle",
    "That rib has the right proportions but half the mass. Check the area of its profile.",
    lambda v: rib(v.but(mass=v.mass / 2)),
)
rib.mistake(
    "2mL for mL",
    "That rib has the right mass but twice the best mL. The Bessel functions take 2mL.",
    lambda v: rib(v.but(h=v.h / 4)),
)
rib.mistake(
    "order of the entries",
    "Those are the right sizes in the wrong order. The thickness comes first.",
    lambda v: rib(v)[::-1],
    credit=0.75,
)


def with_mL(v: Values, mL: float) -> Any:
    """The thickness and length of the triangle that has the given mass and this mL."""
    box = 2 * v.mass / v.rho
    thickness = (2 * v.h * box**2 / (v.k * mL**2)) ** (1 / 3)
    return np.array([thickness, box / thickness])


rib.mistake(
    "the rectangle's mL on a triangle",
    "That triangle has the best mL of a rectangular fin. Each profile has its own optimum, and "
    "the triangle's is different.",
    lambda v: with_mL(v, 1.4192),
)
rib.mistake(
    "one face",
    "That is the best rib if only one face is cooled. The air cools both faces, which changes m.",
    lambda v: rib(v.but(h=v.h / 2)),
    section="fin-equation",
)


@casting.number("W/m", points=2, section="triangular-fin", within=(0, None))
def q_rib(v: Values) -> float:
    """The heat that the rib sheds"""
    thickness, length = v.rib
    return solved(v, hl.profiles.triangular(thickness, 1, length)).heat_rate(0)


q_rib.mistake(
    "rectangular fin of the same base",
    "That is the heat rate of a rib that keeps its base's thickness all along. This one tapers.",
    lambda v: solved(v, hl.profiles.uniform(v.rib[0], 2, v.rib[1])).heat_rate(0),
    credit=0.25,
)


def rib_mL(v: Values) -> float:
    """The rib's length, in units of 1/m at its base."""
    return plate_m(v, v.rib[0]) * v.rib[1]


def ideal_rib(v: Values) -> float:
    """The rib's heat rate, were it all at the wall's temperature."""
    return 2 * v.h * v.rib[1] * (v.T_b - v.T_inf)


q_rib.mistake(
    "whole fin at base temperature",
    "That takes the whole rib to be at the wall's temperature. It cools toward the tip, so its "
    "efficiency enters.",
    lambda v: ideal_rib(v),
    credit=0.25,
    section="fin-efficiency",
)
q_rib.mistake(
    "infinite fin",
    "That is the heat rate of an infinitely long fin of constant thickness. This rib is short and "
    "tapers.",
    lambda v: ideal_rib(v) / rib_mL(v),
    credit=0.25,
)
q_rib.mistake(
    "rectangular fin of the mean thickness",
    "That replaces the rib by a rectangular fin of its mean thickness. The triangle is thickest "
    "where the heat rate is greatest, so it needs its own solution.",
    lambda v: ideal_rib(v) * straight(math.sqrt(2) * rib_mL(v)),
    credit=0.25,
)


@casting.number("W", points=2, section="conical-spine", within=(0, None))
def q_spine(v: Values) -> float:
    """The heat that a conical spine sheds"""
    return solved(v, hl.profiles.conical(v.D, v.L_s)).heat_rate(0)


def by_orders(v: Values, above: int, below: int) -> float:
    """The spine's heat rate by some other ratio of Bessel functions."""
    z = 2 * math.sqrt(4 * v.h / (v.k * v.D)) * v.L_s
    return v.q_spine * iv(above, z) / iv(below, z) * iv(1, z) / iv(2, z)


q_spine.mistake(
    "I₁/I₁ for I₂/I₁",
    "That is an infinite pin's heat rate: your ratio of Bessel functions is 1. Check the orders.",
    lambda v: by_orders(v, 1, 1),
    credit=0.25,
)
q_spine.mistake(
    "the wedge's orders",
    "That uses the Bessel functions of a triangular fin. A cone narrows in two directions.",
    lambda v: by_orders(v, 1, 0),
)
q_spine.mistake(
    "mL for 2mL",
    "That has mL in the Bessel functions. Their argument is 2mL.",
    lambda v: q_spine(v.but(L_s=v.L_s / 2)),
)


def as_pin(v: Values, D: float) -> float:
    """The heat rate of a pin of this diameter, as long as the spine."""
    mL = math.sqrt(4 * v.h / (v.k * D)) * v.L_s
    return straight(mL) * v.h * math.pi * D * v.L_s * (v.T_b - v.T_inf)


q_spine.mistake(
    "pin of the same base",
    "That is the heat rate of a pin that keeps its base's diameter. A cone's section and "
    "perimeter shrink toward the tip.",
    lambda v: as_pin(v, v.D),
    credit=0.25,
)
q_spine.mistake(
    "whole fin at base temperature",
    "That takes the whole cone to be at the wall's temperature. It cools toward the tip, so its "
    "efficiency enters.",
    lambda v: v.h * math.pi * v.D * v.L_s / 2 * (v.T_b - v.T_inf),
    credit=0.25,
    section="fin-efficiency",
)
q_spine.mistake(
    "pin of the mean diameter",
    "That replaces the cone by a pin of its mean diameter. The cone is thickest where the heat "
    "rate is greatest, so it needs its own solution.",
    lambda v: as_pin(v, v.D / 2),
    credit=0.25,
)

panel = Question(
    "panel",
    may_use_heatlab=False,
    delta=Range(0.6, 1.2, 0.1, "mm", "thickness"),
    k=Range(160, 200, 10, "W/(m*K)", "conductivity"),
    epsilon=Range(0.8, 0.92, 0.02, "", "emissivity"),
    T_b=Range(40, 70, 5, "degC", "heat pipe"),
    T_sur=Range(210, 240, 5, "K", "surroundings"),
)


def radiator(v: Values, surface: Any) -> float:
    """The heat into a metre's width of endless panel."""
    shape = hl.profiles.uniform(v.delta, 2, math.inf)
    return hl.Fin(shape, v.k, hl.Temperature(v.T_b), surface).solve().heat_rate(0)


def emitted(v: Values, power: int) -> float:
    """The net flux from the base if ``power`` is 4."""
    return v.epsilon * hl.SIGMA * (v.T_b**power - v.T_sur**power)


@panel.number("W/m", points=3, section="radiating-fins", within=(0, None))
def q_panel(v: Values) -> float:
    """The most that a radiator panel can shed"""
    return radiator(v, hl.Radiation(v.epsilon, v.T_sur))


q_panel.mistake(
    "surroundings at absolute zero",
    "That is the heat rate to surroundings at 0 K. This panel also absorbs radiation.",
    lambda v: math.sqrt(0.8 * v.k * v.delta * emitted(v.but(T_sur=0), 5)),
    credit=0.25,
)
q_panel.mistake(
    "absorbed radiation not integrated",
    "That has only T_b⁵ − T_sur⁵. The constant T_sur⁴ in the loss must be integrated over T too.",
    lambda v: math.sqrt(0.8 * v.k * v.delta * emitted(v, 5)),
)
q_panel.mistake(
    "one face",
    "That is the heat rate if one face radiates. Both do.",
    lambda v: v.q_panel / math.sqrt(2),
)
q_panel.mistake(
    "radiation linearised at the base",
    "That keeps the base's radiation coefficient all along. It falls as the panel cools.",
    lambda v: radiator(v, hl.Convection(emitted(v, 4) / (v.T_b - v.T_sur), v.T_sur)),
)
q_panel.mistake(
    "excess in the formula for 0 K",
    "That puts T_b − T_sur into the result for surroundings at 0 K. Radiation goes as the "
    "difference of fourth powers, not as a power of the difference.",
    lambda v: math.sqrt(0.8 * v.k * v.delta * v.epsilon * hl.SIGMA * (v.T_b - v.T_sur) ** 5),
    credit=0.25,
)
q_panel.mistake(
    "radiation linearised at the surroundings",
    "That uses a constant radiation coefficient, taken at the surroundings' temperature. The "
    "panel is much hotter near its base, so keep the fourth powers.",
    lambda v: math.sqrt(8 * v.epsilon * hl.SIGMA * v.T_sur**3 * v.k * v.delta) * (v.T_b - v.T_sur),
)

sheet = Question(
    "sheet",
    may_use_heatlab=False,
    u=Range(25, 45, 5, "mm/s", "speed"),
    delta=Range(0.6, 0.9, 0.1, "mm", "thickness"),
    k=Range(0.2, 0.22, 0.01, "W/(m*K)", "conductivity"),
    rho=OneOf([1200], "kg/m**3", "density"),
    c=Range(1600, 1800, 50, "J/(kg*K)", "specific heat"),
    h_1=Range(22, 30, 2, "W/(m**2*K)", "coefficient above"),
    h_2=Range(8, 12, 1, "W/(m**2*K)", "coefficient below"),
    T_0=Range(240, 270, 5, "degC", "at the die"),
    T_inf=Range(20, 30, 2, "degC", "air"),
    T_cut=Range(55, 75, 5, "degC", "cool enough to cut"),
)


@sheet.expression(
    "K",
    inputs="x u delta k rho c h_1 h_2 T_0 T_inf",
    # A slow metal strip, in which both conduction and motion show.
    ranges={
        "x": Range(0, 0.1, unit="m"),
        "u": Range(0.5, 2, unit="mm/s"),
        "k": Range(50, 200, unit="W/(m*K)"),
    },
    points=3,
    section="moving-fins",
    datum="T_inf",
)
def T_sheet(v: Values) -> Any:
    """The temperature along a moving sheet, derived"""
    air = hl.Convection((v.h_1 + v.h_2) / 2, v.T_inf)
    shape, die = hl.profiles.uniform(v.delta, 2, math.inf), hl.Temperature(v.T_0)
    return hl.Fin(shape, v.k, die, air, speed=v.u, rho=v.rho, c=v.c).solve().T(v.x)


T_sheet.satisfies(
    "the energy balance of a moving slice",
    lambda v, T, dT, d2T: (
        v.delta * (v.k * d2T - v.rho * v.c * v.u * dT) - (v.h_1 + v.h_2) * (T - v.T_inf)
    ),
)
T_sheet.satisfies("the temperature at the die", lambda v, T, dT, d2T: T - v.T_0, at=0)


def other_root(v: Values, sign: int) -> Any:
    """The profile with the other root, or with minus it. The two roots sum to ρcu/k."""
    share = (T_sheet(v) - v.T_inf) / (v.T_0 - v.T_inf)
    return v.T_inf + (v.T_0 - v.T_inf) * (np.exp(v.rho * v.c * v.u * v.x / v.k) / share) ** sign


T_sheet.mistake(
    "the growing root",
    "That solution grows without limit along the sheet. Ask what must happen far from the die.",
    lambda v: other_root(v, 1),
)
T_sheet.mistake(
    "sign of the motion",
    "That sheet moves toward the die. Check the sign of the energy that the material carries.",
    lambda v: other_root(v, -1),
)
T_sheet.mistake(
    "losses divided by k alone",
    "Your loss term has been divided by k, but not by the cross-section. Check its units.",
    lambda v: T_sheet(v.but(delta=1.0)),
)
T_sheet.mistake(
    "motion left out",
    "That is the profile of a sheet at rest. The moving material carries energy with it.",
    lambda v: T_sheet(v.but(u=0)),
    credit=0.25,
)
T_sheet.mistake(
    "conduction left out",
    "That is the limit of a large Péclet number. This part asks you to keep conduction as well.",
    lambda v: T_sheet(v.but(k=1e-3)),
)
T_sheet.mistake(
    "both coefficients on both faces",
    "That doubles the loss to the air. Each coefficient acts on one face only.",
    lambda v: T_sheet(v.but(h_1=2 * v.h_1, h_2=2 * v.h_2)),
)
T_sheet.mistake(
    "excess for temperature",
    "That is the excess over the air, θ. The question asks for the temperature itself.",
    lambda v: T_sheet(v) - v.T_inf,
    credit=0.75,
)


def cooled_by(v: Values, h: float) -> Any:
    """The profile, if the coefficients of the two faces came to ``h`` together."""
    drift = v.rho * v.c * v.u / (2 * v.k)
    decay = math.sqrt(drift**2 + h / (v.k * v.delta)) - drift
    return v.T_inf + (v.T_0 - v.T_inf) * np.exp(-decay * v.x)


T_sheet.mistake(
    "upper face only",
    "That profile has only the upper face cooled. The lower face loses heat too, with its own "
    "coefficient.",
    lambda v: cooled_by(v, v.h_1),
)
T_sheet.mistake(
    "mean coefficient on one face",
    "That uses the mean of the two coefficients on one face only. The slice loses heat through "
    "both faces.",
    lambda v: cooled_by(v, (v.h_1 + v.h_2) / 2),
)


def along(v: Values, x: Any, u: float) -> Any:
    """The temperature of the student's sheet, by their own expression."""
    return v.T_sheet(x, u, v.delta, v.k, v.rho, v.c, v.h_1, v.h_2, v.T_0, v.T_inf)


@sheet.number("m", points=2, section="moving-fins", within=(0, None))
def L_line(v: Values) -> float:
    """The length of the cooling line"""
    start, later = along(v, np.array([0, 0.01]), v.u) - v.T_inf  # two points fix an exponential
    return 0.01 * math.log(start / (v.T_cut - v.T_inf)) / math.log(start / later)


def falls(v: Values, level: float) -> float:
    """How many times the excess over ``level`` falls by e, from the die to the cutter."""
    return math.log((v.T_0 - level) / (v.T_cut - level))


L_line.mistake(
    "log₁₀ for ln",
    "That is what comes out with the logarithm to base 10. Undo an exponential with ln.",
    lambda v: v.L_line / math.log(10),
)
L_line.mistake(
    "temperature for excess",
    "That uses the ratio of the Celsius temperatures. It is the excess over the air that decays.",
    lambda v: v.L_line * falls(v, hl.celsius(0)) / falls(v, v.T_inf),
)
L_line.mistake(
    "upper face only",
    "That is the length if only the upper face is cooled. The lower one loses heat too.",
    lambda v: v.L_line * (v.h_1 + v.h_2) / v.h_1,
)


def reach(v: Values) -> float:
    """The length in which the fast sheet's excess falls by e."""
    return v.rho * v.c * v.u * v.delta / (v.h_1 + v.h_2)


L_line.mistake(
    "motion left out",
    "That is the length for a fin at rest. The Péclet number is large, so it is conduction along "
    "the sheet that may be dropped, not the motion.",
    lambda v: falls(v, v.T_inf) * math.sqrt(v.k * v.delta / (v.h_1 + v.h_2)),
    credit=0.25,
)
L_line.mistake(
    "linear cooling",
    "That keeps the rate of cooling at its value at the die. The loss falls as the sheet cools, "
    "so the excess decays exponentially.",
    lambda v: reach(v) * (v.T_0 - v.T_cut) / (v.T_0 - v.T_inf),
    credit=0.25,
)
L_line.mistake(
    "mean coefficient on one face",
    "That uses the mean of the two coefficients on one face only. The sheet loses heat through "
    "both faces.",
    lambda v: 2 * v.L_line,
)


@sheet.plot("degC", x=Range(0, 5, unit="m"), points=2, section="moving-fins", datum="T_inf")
def speeds(v: Values) -> dict[str, Any]:
    """Running the line slower and faster"""
    factors = {"half speed": 0.5, "normal speed": 1, "double speed": 2}
    return {name: along(v, v.x, factor * v.u) for name, factor in factors.items()}


speeds.mistake(
    "upper face only",
    "Those curves have only the upper face cooled. The lower face loses heat too, with its own "
    "coefficient.",
    lambda v: speeds(v.but(h_2=0)),
)
speeds.mistake(
    "temperature for excess",
    "Those curves decay toward 0 °C. It is the excess over the air that decays, so they must "
    "level off at the air's temperature.",
    lambda v: speeds(v.but(T_inf=hl.celsius(0))),
)
speeds.mistake(
    "motion left out",
    "Those curves are for a sheet at rest, so speed does not change them. The moving material "
    "carries its energy far from the die.",
    lambda v: speeds(v.but(u=0)),
    credit=0.25,
)


@sheet.choice(
    "It halves, because heat is conducted away twice as fast.",
    "It hardly changes.",
    "It grows by about √2, as the decay length of a fin does.",
    "It doubles, because heat from the die reaches twice as far.",
    points=1,
    section="moving-fins",
)
def filled(v: Values) -> str:
    """A filler that conducts"""
    return "b"


filled.mistake(
    "conduction taken for cooling",
    "Conduction along the sheet only moves heat within it. What limits the loss to the air?",
    lambda v: "a",
)
filled.mistake(
    "motion left out",
    "That holds for a sheet at rest. Work out the Péclet number of this one.",
    lambda v: "c",
)
filled.mistake(
    "conduction taken for the carrier",
    "Compare the heat conducted along the sheet with the heat that its motion carries.",
    lambda v: "d",
)
