"""A lagged pipe, a sleeved cable and a nitrogen vessel. Everything is in SI units and kelvin."""

import math
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values
from heatlab import circuits

LN_10 = math.log(10)
NO_FILM = 1e9
"""A convection coefficient so large that the film has no resistance."""

pipe = Question(
    "pipe",
    may_use_heatlab=False,
    D=Range(50, 90, 10, "mm", "inside diameter of the steel"),
    L_s=Range(3, 5, 1, "mm", "thickness of the steel"),
    k_s=Range(45, 55, 5, "W/(m*K)", "conductivity of the steel"),
    L_w=Range(25, 40, 5, "mm", "thickness of the wool"),
    k_w=Range(0.05, 0.07, 0.005, "W/(m*K)", "conductivity of the wool"),
    h_i=Range(20, 35, 5, "W/(m**2*K)", "coefficient inside"),
    h_o=Range(8, 12, 1, "W/(m**2*K)", "coefficient outside, with radiation"),
    T_hot=Range(180, 260, 10, "degC", "air in the pipe"),
    T_inf=Range(15, 25, 5, "degC", "room"),
)


def radii(v: Values) -> Any:
    """The bore, and the outside of the wool."""
    return np.array([v.D / 2, v.D / 2 + v.L_s + v.L_w])


def faces(v: Values) -> Any:
    """The inner and outer areas of a metre of lagged pipe."""
    return 2 * math.pi * radii(v)


@pipe.number("W/m", points=3, section="layered-shells", within=(0, None))
def q_pipe(v: Values) -> float:
    """The loss from each metre"""
    layers = hl.Layer(v.L_s, v.k_s), hl.Layer(v.L_w, v.k_w)
    inner, outer = hl.Convection(v.h_i, v.T_hot), hl.Convection(v.h_o, v.T_inf)
    lagged = hl.Cylinder(*layers, inner_radius=v.D / 2, inner=inner, outer=outer)
    return lagged.solve().heat_rate(v.D / 2)


def flat_pipe(v: Values, area: float) -> float:
    """The loss, were the pipe a plane wall of this area."""
    layers = hl.Layer(v.L_s, v.k_s), hl.Layer(v.L_w, v.k_w)
    left, right = hl.Convection(v.h_i, v.T_hot), hl.Convection(v.h_o, v.T_inf)
    return hl.Wall(*layers, left=left, right=right, area=area).solve().heat_rate(0)


q_pipe.misreading(
    "diameter for radius",
    "That is what comes out with the pipe's diameter in place of its radius.",
    lambda v: {"D": 2 * v.D},
)
q_pipe.mistake(
    "log₁₀ for ln",
    "That uses the logarithm to base 10. The integral of 1/r is the natural logarithm.",
    lambda v: q_pipe(v.but(k_s=v.k_s * LN_10, k_w=v.k_w * LN_10)),
    section="hollow-cylinder",
)
q_pipe.mistake(
    "inner film left out",
    "That puts the bore at the hot air's temperature. A gas has a film that counts.",
    lambda v: q_pipe(v.but(h_i=NO_FILM)),
)
q_pipe.mistake(
    "outer film left out",
    "That puts the outside of the wool at the room's temperature. There is a film there too.",
    lambda v: q_pipe(v.but(h_o=NO_FILM)),
)
q_pipe.mistake(
    "both films left out",
    "That is conduction alone. The two given temperatures are of fluids, not of surfaces.",
    lambda v: q_pipe(v.but(h_i=NO_FILM, h_o=NO_FILM)),
    credit=0.25,
)
q_pipe.mistake(
    "plane area on a curved wall",
    "That treats the layers as flat, with the bore's area. The area grows with the radius.",
    lambda v: flat_pipe(v, faces(v)[0]),
    credit=0.25,
    section="hollow-cylinder",
)


def flat_R(v: Values) -> float:
    """The resistance of a square metre, were the films and the layers flat."""
    return 1 / v.h_i + v.L_s / v.k_s + v.L_w / v.k_w + 1 / v.h_o


def with_films(v: Values, inner: float, outer: float) -> float:
    """The loss, with the films on these areas."""
    steel = math.log1p(2 * v.L_s / v.D) / v.k_s
    wool = math.log1p(v.L_w / (v.D / 2 + v.L_s)) / v.k_w
    films = 1 / (v.h_i * inner) + 1 / (v.h_o * outer)
    return (v.T_hot - v.T_inf) / ((steel + wool) / (2 * math.pi) + films)


q_pipe.mistake(
    "both films on the bore's area",
    "That gives the outer film the area of the bore. Each film has the area of its own surface, "
    "and the wool's is larger.",
    lambda v: with_films(v, faces(v)[0], faces(v)[0]),
)
q_pipe.mistake(
    "plane wall with the outer area",
    "That treats the layers as flat, with the wool's outer area. In a cylinder the area changes "
    "with the radius, so the resistance is logarithmic.",
    lambda v: faces(v)[1] * (v.T_hot - v.T_inf) / flat_R(v),
    credit=0.25,
    section="hollow-cylinder",
)


@pipe.array("W/(m**2*K)", shape=2, points=2, section="layered-shells", within=(0, None))
def U_pipe(v: Values) -> Any:
    """Two overall coefficients"""
    return v.q_pipe / (faces(v) * (v.T_hot - v.T_inf))


U_pipe.mistake(
    "areas exchanged",
    "Those are in the wrong order. UA is the same for both, so which area has the larger U?",
    lambda v: U_pipe(v)[::-1],
)
U_pipe.mistake(
    "resistance over area for U",
    "That is the total resistance divided by the area. Check its unit against that of U.",
    lambda v: (v.T_hot - v.T_inf) / v.q_pipe / faces(v),
    credit=0.25,
    section="overall-coefficient",
)
U_pipe.mistake(
    "plane wall's U",
    "That is the U of a plane wall, which is the same on both faces. On a pipe the two areas "
    "differ, so each has its own U.",
    lambda v: np.full(2, 1 / flat_R(v)),
    credit=0.25,
)
U_pipe.mistake(
    "UA for U",
    "That is the conductance UA of a metre of pipe. U is per unit area, so it depends on which "
    "surface is chosen.",
    lambda v: np.full(2, v.q_pipe / (v.T_hot - v.T_inf)),
    credit=0.25,
    section="overall-coefficient",
)
U_pipe.mistake(
    "cross-section for surface",
    "That uses the areas of the circles, πr². The heat flows outward through the curved surface, "
    "not along the pipe.",
    lambda v: v.U_pipe * 2 / radii(v),
)


# Worked from the hot side, the answer is a small difference of large numbers, each of them rounded.
@pipe.number(
    "degC",
    points=1,
    section="layered-shells",
    datum="T_inf",
    within=("T_inf", "T_hot"),
    tolerance=0.08,
)
def T_touch(v: Values) -> float:
    """Is it safe to touch?"""
    return v.T_inf + v.q_pipe * circuits.convection(v.h_o, faces(v)[1]).R


T_touch.mistake(
    "outer film on the inner area",
    "That gives the outer film the area of the bore. Each film has the area of its own surface.",
    lambda v: v.T_inf + v.q_pipe * circuits.convection(v.h_o, faces(v)[0]).R,
)
T_touch.mistake(
    "film without its area",
    "That divides the heat per metre by h, as if it were a flux. The flux is that heat divided by "
    "the outer area of a metre of pipe.",
    lambda v: v.T_inf + v.q_pipe / v.h_o,
)
T_touch.mistake(
    "drop divided as in a plane wall",
    "That divides the temperature drop as in a plane wall. On a pipe the outer film has the "
    "largest area, so its share is smaller.",
    lambda v: v.T_inf + (v.T_hot - v.T_inf) / (v.h_o * flat_R(v)),
)
T_touch.mistake(
    "surface taken as fluid temperature",
    "That is the room's temperature. Heat crosses the outer film, so the surface must be warmer "
    "than the room.",
    lambda v: v.T_inf,
    credit=0,
)

cable = Question(
    "cable",
    may_use_heatlab=False,
    r_i=Range(2, 3, 0.25, "mm", "radius of the copper"),
    L=Range(0.8, 1.4, 0.2, "mm", "thickness of the sleeve"),
    k=Range(0.14, 0.16, 0.01, "W/(m*K)", "conductivity of the sleeve"),
    h=Range(22, 28, 2, "W/(m**2*K)", "coefficient outside, with radiation"),
    rho_e=OneOf([2.1e-8], "ohm*m", "resistivity of the warm copper"),
    T_max=Range(65, 80, 5, "degC", "limit for the sleeve"),
    T_inf=Range(25, 40, 5, "degC", "air in the cabinet"),
)


@cable.expression(
    "K",
    inputs="r q r_o k h T_inf",
    ranges={
        "r": Range(2, "r_o", unit="mm"),
        "q": Range(10, 40, unit="W/m"),
        "r_o": Range(5, 12, unit="mm"),
    },
    points=3,
    section="hollow-cylinder",
    datum="T_inf",
)
def T_sleeve(v: Values) -> float:
    """The temperature in the sleeve, derived"""
    bore = 0.5e-3  # Any radius inside r will do: the profile does not depend on it.
    core, air = hl.Flux(v.q / (2 * math.pi * bore)), hl.Convection(v.h, v.T_inf)
    sleeve = hl.Cylinder(hl.Layer(v.r_o - bore, v.k), inner_radius=bore, inner=core, outer=air)
    return sleeve.solve().T(v.r)


T_sleeve.satisfies("the heat equation", lambda v, T, dT, d2T: v.r * d2T + dT)
T_sleeve.satisfies(
    "the condition that each metre conducts q outward",
    lambda v, T, dT, d2T: 2 * math.pi * v.r_o * v.k * dT + v.q,
    at="r_o",
)
T_sleeve.satisfies(
    "the convection condition at r = r_o",
    lambda v, T, dT, d2T: v.k * dT + v.h * (T - v.T_inf),
    at="r_o",
)
T_sleeve.mistake(
    "surface taken as fluid temperature",
    "That profile ends at the air's temperature. The surface has to be warmer than the air.",
    lambda v: T_sleeve(v.but(h=NO_FILM)),
)
T_sleeve.mistake(
    "the sign of flux",
    "That profile rises outward. The heat flows outward, so the temperature has to fall that way.",
    lambda v: 2 * T_sleeve(v.but(r=v.r_o)) - T_sleeve(v),
    section="fouriers-law",
)


def skin(v: Values) -> float:
    """The temperature of the sleeve's outer surface."""
    return v.T_inf + v.q / (2 * math.pi * v.r_o * v.h)


T_sleeve.mistake(
    "plane area on a curved wall",
    "That profile is a straight line, as in a plane wall. In a cylinder the area grows with the "
    "radius, so the gradient is not constant.",
    lambda v: skin(v) + v.q * (v.r_o - v.r) / (2 * math.pi * v.r_o * v.k),
    credit=0.25,
)
T_sleeve.mistake(
    "heat per metre taken as a flux",
    "That uses q as the flux at the surface, in W/m². It is the heat per metre of cable, which "
    "spreads over the circumference.",
    lambda v: v.T_inf + v.q / v.h + v.q * v.r_o * np.log(v.r_o / v.r) / v.k,
)
T_sleeve.mistake(
    "generation in the sleeve",
    "That is the parabola of a solid rod that generates heat. The sleeve generates nothing, so "
    "the same heat rate crosses every radius.",
    lambda v: skin(v) + v.q * (1 - (v.r / v.r_o) ** 2) / (4 * math.pi * v.k),
    credit=0.25,
)
T_sleeve.mistake(
    "film without its area",
    "Your film has the resistance 1/h, which is for one square metre. For a metre of cable it "
    "needs the area of the outer surface.",
    lambda v: v.T_inf + v.q / v.h + v.q * np.log(v.r_o / v.r) / (2 * math.pi * v.k),
    section="layered-shells",
)


def heating(v: Values) -> float:
    """The heat released in a metre of copper by one ampere."""
    copper = math.pi * v.r_i**2
    return hl.joule_heating(1, copper, v.rho_e) * copper


def rating(v: Values, r_o: float, cooled: float | None = None) -> float:
    """The greatest current with a sleeve out to ``r_o``, and a film at the radius ``cooled``."""
    film = circuits.convection(v.h, 2 * math.pi * (cooled or r_o))
    path = circuits.cylinder(v.r_i, r_o, v.k) + film if r_o > v.r_i else film
    return math.sqrt((v.T_max - v.T_inf) / path.R / heating(v))


@cable.number("A", points=2, section="critical-radius", within=(0, None))
def I_max(v: Values) -> float:
    """The cable's rating"""
    rise = v.T_sleeve(v.r_i, 1.0, v.r_i + v.L, v.k, v.h, v.T_inf) - v.T_inf  # for 1 W/m
    return math.sqrt((v.T_max - v.T_inf) / rise / heating(v))


I_max.mistake(
    "film on the copper's area",
    "That gives the film the area of the copper. The air touches the outside of the sleeve.",
    lambda v: rating(v, v.r_i + v.L, cooled=v.r_i),
)
I_max.misreading(
    "limit put on the outer face",
    "That brings the outside of the sleeve to the limit. Where is the sleeve hottest?",
    lambda v: {"k": 1e9},
)
I_max.misreading(
    "log₁₀ for ln",
    "That uses the logarithm to base 10 for the sleeve. It should be the natural logarithm.",
    lambda v: {"k": v.k * LN_10},
    section="hollow-cylinder",
)
I_max.mistake(
    "film left out",
    "That puts the outside of the sleeve at the air's temperature. Compare the two resistances.",
    lambda v: rating(v.but(h=NO_FILM), v.r_i + v.L),
    credit=0.25,
)
I_max.mistake(
    "square root left out",
    "That is the square of the current. The heat released goes as I².",
    lambda v: I_max(v) ** 2,
)


def current(v: Values, R: Any) -> Any:
    """The greatest current, if a metre of cable has the resistance ``R`` to the air."""
    return np.sqrt((v.T_max - v.T_inf) / R / heating(v))


def sleeve_R(v: Values, r_o: Any) -> Any:
    """The resistance of a metre of sleeve."""
    return np.log(r_o / v.r_i) / (2 * math.pi * v.k)


def film_R(v: Values, r: Any) -> Any:
    """The resistance of a metre of film at the radius ``r``."""
    return 1 / (2 * math.pi * r * v.h)


I_max.mistake(
    "bare copper",
    "That is the rating of the bare copper. The sleeve adds a conduction resistance, and also "
    "gives the film a larger area.",
    lambda v: current(v, film_R(v, v.r_i)),
    credit=0.25,
)
I_max.mistake(
    "current through the whole cable",
    "That spreads the current over the cross-section of copper and sleeve together. Only the "
    "copper carries current.",
    lambda v: v.I_max * (v.r_i + v.L) / v.r_i,
    section="joule-heating",
)
I_max.mistake(
    "sleeve and film in parallel",
    "That puts the sleeve and the film in parallel. The same heat crosses one and then the other, "
    "so they are in series.",
    lambda v: current(v, 1 / (1 / sleeve_R(v, v.r_i + v.L) + 1 / film_R(v, v.r_i + v.L))),
    credit=0.25,
    section="layered-shells",
)


@cable.plot("A", x=Range("r_i", 30, unit="mm"), points=2, section="critical-radius", tolerance=0.01)
def ratings(v: Values) -> Any:
    """The rating with other sleeves"""
    # The curve is smooth, so a spline through a few radii is within 0.01 % of it.
    knots = v.r_i * np.geomspace(1, 16, 17)
    curve = CubicSpline(np.log(knots), [rating(v, r_o) for r_o in knots])
    return curve(np.log(v.x)) * v.I_max / rating(v, v.r_i + v.L)


ratings.mistake(
    "film on the copper's area",
    "That curve keeps the film on the copper's area, so it only falls. The film's area grows with "
    "the outer radius, which lowers its resistance.",
    lambda v: current(v, sleeve_R(v, v.x) + film_R(v, v.r_i)),
    credit=0.25,
)
ratings.mistake(
    "sleeve's resistance left out",
    "That curve has only the film's resistance, so it only rises. The sleeve's conduction "
    "resistance grows with the outer radius too.",
    lambda v: current(v, film_R(v, v.x)),
    credit=0.25,
)
ratings.mistake(
    "heat for current",
    "That curve is the heat that a metre can shed, in W/m. The rating is the current that "
    "releases this heat in the copper.",
    lambda v: (v.T_max - v.T_inf) / (sleeve_R(v, v.x) + film_R(v, v.x)),
    section="joule-heating",
)
ratings.mistake(
    "plane area on a curved wall",
    "That curve treats the sleeve as a plane wall with the copper's area. Its area grows with the "
    "radius, so its resistance is logarithmic.",
    lambda v: current(v, (v.x / v.r_i - 1) / (2 * math.pi * v.k) + film_R(v, v.x)),
    section="hollow-cylinder",
)


@cable.number("mm", points=2, section="critical-radius", within=(0, None))
def r_even(v: Values) -> float:
    """The sleeve that makes no difference"""
    return circuits.break_even_radius(v.r_i, v.k, v.h)


r_even.mistake(
    "critical radius for break-even radius",
    "That is the critical radius, where the rating is highest. Follow your curve farther out.",
    lambda v: circuits.critical_radius(v.k, v.h),
    credit=0.25,
)
r_even.mistake(
    "the bare wire's root",
    "That is the bare copper, which solves the equation trivially. Look for the other root.",
    lambda v: v.r_i,
    credit=0.25,
)
r_even.mistake(
    "estimate for a large radius",
    "That is the estimate that drops 1/r_b. This radius is not large enough for it.",
    lambda v: v.r_i * math.exp(v.k / (v.h * v.r_i)),
)
r_even.mistake(
    "thickness for radius",
    "That is the thickness of the sleeve. The question asks for its outer radius.",
    lambda v: r_even(v) - v.r_i,
    credit=0.75,
)
r_even.mistake(
    "curve taken as symmetric",
    "That is as far beyond the critical radius as the copper is below it. The curve is not "
    "symmetric: it falls more slowly than it rises.",
    lambda v: 2 * v.k / v.h - v.r_i,
    credit=0.25,
)
r_even.mistake(
    "sphere's critical radius",
    "That is 2k/h, the critical radius of a sphere. You need the radius at which this cylinder's "
    "total resistance is back at its bare value.",
    lambda v: 2 * v.k / v.h,
    credit=0.25,
)

cable.written(
    "best_sleeve",
    "Should the sleeve reach the critical radius?",
    rubric={
        "The film's area grows, and below k/h that outweighs the added conduction resistance.": 1,
        "The gain in current, from the student's own curve: a few per cent, at most about 12.": 0.5,
        "A sound objection: several times the plastic, bulk, stiffness, or an uncertain h.": 0.5,
    },
    section="critical-radius",
)

vessel = Question(
    "vessel",
    may_use_heatlab=False,
    D=Range(0.5, 0.7, 0.05, "m", "diameter of the steel sphere"),
    L=Range(80, 100, 10, "mm", "thickness of the foam"),
    k=Range(0.03, 0.036, 0.002, "W/(m*K)", "mean conductivity of the foam"),
    h=Range(4, 6, 0.5, "W/(m**2*K)", "coefficient outside, with radiation"),
    T_boil=OneOf([77], "K", "boiling nitrogen"),
    h_fg=OneOf([199], "kJ/kg", "latent heat of boiling"),
    T_inf=Range(24, 32, 2, "degC", "air"),
)


@vessel.number("kg/hour", points=3, section="hollow-sphere", within=(0, None))
def boil_off(v: Values) -> float:
    """The nitrogen that boils away"""
    liquid, air = hl.Temperature(v.T_boil), hl.Convection(v.h, v.T_inf)
    foam = hl.Sphere(hl.Layer(v.L, v.k), inner_radius=v.D / 2, inner=liquid, outer=air)
    return -foam.solve().heat_rate(v.D / 2) / v.h_fg


def flat_vessel(v: Values) -> float:
    """The boil-off, were the foam a plane wall with the steel's area."""
    area = math.pi * v.D**2
    path = circuits.plane(v.L, v.k, area) + circuits.convection(v.h, area)
    return (v.T_inf - v.T_boil) / path.R / v.h_fg


boil_off.mistake(
    "diameter for radius",
    "That is what comes out with the sphere's diameter in place of its radius.",
    lambda v: boil_off(v.but(D=2 * v.D)),
)
boil_off.mistake(
    "plane area on a curved wall",
    "That treats the foam as flat, with the steel's area. The area grows as the radius squared.",
    flat_vessel,
)
boil_off.mistake(
    "film left out",
    "That puts the outside of the foam at the air's temperature. It is colder than the air.",
    lambda v: boil_off(v.but(h=NO_FILM)),
)
boil_off.mistake(
    "seconds for hours",
    "That is the rate in kg/s. The question asks for the loss in an hour.",
    lambda v: boil_off(v) / 3600,
    credit=0.75,
)


def boiled(v: Values, foam: float, film_diameter: float) -> float:
    """The boil-off through this resistance of foam, and a film on a sphere of this diameter."""
    return (v.T_inf - v.T_boil) / (foam + 1 / (v.h * math.pi * film_diameter**2)) / v.h_fg


def foam_R(v: Values) -> float:
    """The resistance of the spherical shell of foam."""
    return (1 / v.D - 1 / (v.D + 2 * v.L)) / (2 * math.pi * v.k)


boil_off.mistake(
    "cylinder for sphere",
    "That uses the logarithmic resistance of a metre of cylinder for the foam. In a sphere the "
    "area grows as the radius squared.",
    lambda v: boiled(v, math.log1p(2 * v.L / v.D) / (2 * math.pi * v.k), v.D + 2 * v.L),
)
boil_off.mistake(
    "plane wall with the outer area",
    "That treats the foam as flat, with its outer area. In a sphere the area gets smaller toward "
    "the inside.",
    lambda v: flat_vessel(v.but(D=v.D + 2 * v.L)),
)
boil_off.mistake(
    "film on the inner area",
    "That gives the film the area of the steel sphere. The air touches the outside of the foam, "
    "which is larger.",
    lambda v: boiled(v, foam_R(v), v.D),
    section="layered-shells",
)
boil_off.mistake(
    "foam left out",
    "That puts the outer surface at the nitrogen's temperature. The foam is in series with the "
    "film, and is the larger resistance.",
    lambda v: boiled(v, 0, v.D + 2 * v.L),
    credit=0.25,
    section="layered-shells",
)


@vessel.choice(
    "The bead gets cooler, and the wire gets hotter.",
    "Both get hotter.",
    "Both get cooler.",
    "The bead gets hotter, and the wire gets cooler.",
    points=1,
    section="critical-radius",
)
def coated(v: Values) -> str:
    """A bead and a wire"""
    return "a"


coated.mistake(
    "k/h on a sphere",
    "That would be so if both shapes had the same critical radius. Whose area grows faster?",
    lambda v: "b",
)
coated.mistake(
    "2k/h on a cylinder",
    "A coat cools a body only below its critical radius. Work that out for each shape.",
    lambda v: "c",
)
coated.mistake(
    "shapes exchanged",
    "Check which shape has which critical radius, and what a lower resistance does at fixed power.",
    lambda v: "d",
)
