"""A brick wall in the sun, and the rubbing seal of a pump. Everything is in SI units and kelvin."""

from typing import Any

from scipy.optimize import brentq

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values

WHITE = 0.25
"""The solar absorptivity of white paint."""
HUGE = 1e9
"""A convection coefficient, in W/(m² K), that pins a face to its fluid's temperature."""

wall = Question(
    "wall",
    may_use_heatlab=False,
    L=Range(180, 240, 10, "mm", "thickness"),
    k=Range(0.7, 1.0, 0.05, "W/(m*K)", "conductivity"),
    rho=Range(1700, 2000, 50, "kg/m**3", "density"),
    c=OneOf([840], "J/(kg*K)", "specific heat"),
    G=Range(600, 800, 25, "W/m**2", "sunlight on the wall"),
    alpha_s=Range(0.6, 0.75, 0.05, "", "solar absorptivity"),
    T_air=Range(31, 37, 1, "degC", "outside air"),
    h_o=Range(16, 26, 2, "W/(m**2*K)", "coefficient outside"),
    T_room=Range(18, 22, 1, "degC", "room air"),
    h_i=Range(6, 9, 0.5, "W/(m**2*K)", "coefficient inside"),
    C=Range(1.3, 1.7, 0.1, "", "free convection constant, in W/(m² K^1.25)"),
    eps=Range(0.88, 0.94, 0.02, "", "emissivity"),
    t_sun=Range(3, 5, 0.5, "hour", "time in the sun"),
)


def brick(v: Values, outside: Any) -> Any:
    """The wall, solved with this condition on its outer face."""
    return hl.Wall(hl.Layer(v.L, v.k), left=outside, right=hl.Convection(v.h_i, v.T_room)).solve()


@wall.choice(
    r"$-k \, dT/dx = \alpha_s G$",
    r"$-k \, dT/dx = \alpha_s G + h_o \, (T_\mathrm{air} - T)$",
    r"$-k \, dT/dx = \alpha_s G + h_o \, (T - T_\mathrm{air})$",
    r"$k \, dT/dx = \alpha_s G + h_o \, (T_\mathrm{air} - T)$",
    points=1,
    section="face-conditions",
)
def outer_face(v: Values) -> str:
    """The condition on the sunlit face"""
    return "b"


outer_face.mistake(
    "convection left out",
    "That sends all the absorbed sunlight into the brick. The face also touches the air.",
    lambda v: "a",
)
outer_face.mistake(
    "the sign of convection",
    "Try it with no sun and a face hotter than the air: it has the air heating the wall.",
    lambda v: "c",
)
outer_face.mistake(
    "the sign of flux",
    "That is the form for a face at x = L. Which way is 'into the wall' at x = 0?",
    lambda v: "d",
)


@wall.expression(
    "K",
    inputs="x L k q_sun h_o T_air h_i T_room",
    ranges={"x": Range(0, "L"), "q_sun": Range(200, 600, unit="W/m**2")},
    points=4,
    section="sunlit-wall",
    datum="T_room",
)
def T_wall(v: Values) -> float:
    """The temperature profile, derived"""
    return brick(v, hl.Flux(v.q_sun) + hl.Convection(v.h_o, v.T_air)).T(v.x)


T_wall.satisfies("the heat equation", lambda v, T, dT, d2T: d2T)
T_wall.satisfies(
    "the balance on the sunlit face",
    lambda v, T, dT, d2T: v.k * dT + v.q_sun + v.h_o * (v.T_air - T),
    at=0,
)
T_wall.satisfies(
    "the convection condition on the inner face",
    lambda v, T, dT, d2T: v.k * dT + v.h_i * (T - v.T_room),
    at="L",
)
T_wall.misreading(
    "surface taken as fluid temperature",
    "That profile ends at the room's temperature. To heat the room, the face must be warmer.",
    lambda v: {"h_i": HUGE},
)
T_wall.mistake(
    "x from the other face",
    "That profile has x measured from the inner face, as in the book. Here x = 0 is in the sun.",
    lambda v: T_wall(v.but(x=v.L - v.x)),
    credit=0.75,
)
T_wall.mistake(
    "the book's wall",
    "That is the book's wall, whose face at x = 0 has a known temperature. Here both meet air.",
    lambda v: T_wall(v.but(x=v.L - v.x, h_i=HUGE)),
    credit=0.25,
)
T_wall.mistake(
    "the sign of the sunlight",
    "In that profile the sunlight cools the wall. Write each term as a flow into the face.",
    lambda v: T_wall(v.but(q_sun=-v.q_sun)),
    section="face-conditions",
)
T_wall.mistake(
    "convection left out",
    "That profile conducts all the absorbed sunlight to the room. The outside air takes a share.",
    lambda v: T_wall(v.but(h_o=0)),
    credit=0.25,
)


def falling(v: Values, flux: float) -> Any:
    """The profile that passes this flux through the brick and the inner film."""
    return v.T_room + flux * (1 / v.h_i + (v.L - v.x) / v.k)


def inward(v: Values) -> float:
    """The resistance of a square metre, from the outer face to the room."""
    return v.L / v.k + 1 / v.h_i


def shaded(v: Values) -> float:
    """The flux from the outside air to the room, with no sun."""
    return (v.T_air - v.T_room) / (1 / v.h_o + inward(v))


T_wall.mistake(
    "sunlight left out",
    "That is the profile in the shade. The absorbed sunlight belongs in the energy balance on the "
    "outer face.",
    lambda v: falling(v, shaded(v)),
    credit=0.25,
)
T_wall.mistake(
    "sunlight added to the shaded flux",
    "That adds all the absorbed sunlight to the flux in the shade. The sun warms the outer face, "
    "which then loses much of that heat to the outside air.",
    lambda v: falling(v, shaded(v) + v.q_sun),
    credit=0.25,
)
T_wall.mistake(
    "both faces at the air temperatures",
    "That puts each face at the temperature of its air. Both faces have convection conditions, so "
    "their temperatures are unknown.",
    lambda v: v.T_air + (v.T_room - v.T_air) * v.x / v.L,
    credit=0.25,
    section="face-conditions",
)
T_wall.mistake(
    "outer film left out of the resistance",
    "That holds the outer face at T_air + q_sun/h_o, as if no heat entered the brick. Some does, "
    "so the outer film is in series with the wall.",
    lambda v: falling(v, (v.T_air + v.q_sun / v.h_o - v.T_room) / inward(v)),
)


def profile(v: Values, x: Any) -> Any:
    """The temperature by the earlier part's formula."""
    return v.T_wall(x, v.L, v.k, v.alpha_s * v.G, v.h_o, v.T_air, v.h_i, v.T_room)


@wall.number("W/m**2", points=2, section="sunlit-wall")
def load(v: Values) -> float:
    """The cooling load"""
    return v.k * (profile(v, 0) - profile(v, v.L)) / v.L


load.misreading(
    "incident for absorbed",
    "That is the load if the brick absorbed all the sunlight that falls on it. It reflects some.",
    lambda v: {"alpha_s": 1},
)
load.mistake(
    "sunlight left out",
    "That is the load in the shade. The sunlight belongs in the balance on the outer face.",
    lambda v: load(v.but(G=0)),
    credit=0.25,
)
load.misreading(
    "a film left out",
    "That is what comes out with the inner face at the room's temperature. It is warmer than that.",
    lambda v: {"h_i": HUGE},
)
load.mistake(
    "absorbed sunlight for load",
    "That sends all the absorbed sunlight into the room. Most of it goes from the outer face to "
    "the outside air, by convection.",
    lambda v: v.alpha_s * v.G,
    credit=0.25,
)
load.mistake(
    "sunlight added to the shaded flux",
    "That adds all the absorbed sunlight to the load in the shade. The sun warms the outer face, "
    "which then loses much of that heat to the outside air.",
    lambda v: shaded(v) + v.alpha_s * v.G,
    credit=0.25,
)
load.mistake(
    "outer film left out of the resistance",
    "That holds the outer face at T_air + α_s G/h_o, as if no heat entered the brick. Some does, "
    "so the outer film is in series with the wall.",
    lambda v: (v.T_air + v.alpha_s * v.G / v.h_o - v.T_room) / inward(v),
)


@wall.array("W/m**2", shape=2, points=2, section="sunlit-wall")
def load_limits(v: Values) -> list[float]:
    """Two limits"""
    return [load(v.but(h_o=1 / HUGE)), load(v.but(h_o=HUGE))]


load_limits.mistake(
    "limits exchanged",
    "Those are the two limits, in the wrong order. Does wind add to the sun's effect, or undo it?",
    lambda v: load_limits(v)[::-1],
)
load_limits.misreading(
    "a film left out",
    "The second limit has the inner face at the room's temperature. Wind does not change h_i.",
    lambda v: {"h_i": HUGE},
)
load_limits.misreading(
    "incident for absorbed",
    "The first limit is all the sunlight that falls on the wall. The brick reflects some.",
    lambda v: {"alpha_s": 1},
)
load_limits.mistake(
    "no wind taken as no heat",
    "Your first limit takes the outer face as insulated. With no convection the face still "
    "absorbs sunlight, and that heat must go somewhere.",
    lambda v: [0, v.load_limits[1]],
)
load_limits.mistake(
    "sunlight kept in a strong wind",
    "Your second limit still adds the sunlight to the load. A very large h_o holds the face at "
    "the air's temperature, whatever it absorbs.",
    lambda v: [v.load_limits[0], sum(v.load_limits)],
)
load_limits.mistake(
    "strong wind taken to remove all the load",
    "Your second limit has the wind remove the whole load. It removes the sun's heat, but the "
    "outside air is still warmer than the room.",
    lambda v: [v.load_limits[0], 0],
)


@wall.plot("degC", x=Range(0, "L", unit="mm"), points=2, section="sunlit-wall", datum="T_room")
def remedies(v: Values) -> dict[str, Any]:
    """Paint it or shade it"""
    return {
        "bare brick": profile(v, v.x),
        "painted white": profile(v.but(alpha_s=WHITE), v.x),
        "shaded": profile(v.but(G=0), v.x),
    }


TWO_CURVES = 2 / 3
"""The credit for a mistake that spoils one curve of three, since the other two earn that much."""


remedies.mistake(
    "surface taken as fluid temperature",
    "Those profiles end at the room's temperature. The inner face has a film, so it is warmer "
    "than the room.",
    lambda v: remedies(v.but(h_i=HUGE)),
    section="face-conditions",
)
remedies.mistake(
    "convection left out",
    "Those profiles conduct all the absorbed sunlight to the room. The outer face also exchanges "
    "heat with the outside air.",
    lambda v: remedies(v.but(h_o=0)),
    credit=0.25,
)
remedies.mistake(
    "shaded face at the air's temperature",
    "Your shaded wall starts at the outside air's temperature. The outer film is still there in "
    "the shade, so the face is cooler than the air.",
    lambda v: {**remedies(v), "shaded": falling(v, shaded(v.but(h_o=HUGE)))},
    credit=TWO_CURVES,
)
remedies.mistake(
    "absorptivities multiplied",
    "Your painted wall uses the paint's absorptivity times the brick's. The paint covers the "
    "brick, so its absorptivity replaces the brick's.",
    lambda v: {**remedies(v), "painted white": profile(v.but(alpha_s=WHITE * v.alpha_s), v.x)},
    credit=TWO_CURVES,
)
remedies.mistake(
    "screen stops the breeze",
    "Your shaded wall exchanges no heat with the outside air. The screen stops only the sunlight, "
    "so convection goes on.",
    lambda v: {**remedies(v), "shaded": v.T_room},
    credit=TWO_CURVES,
)


def calm(v: Values, exponent: float = 1.25) -> float:
    """The outer face's temperature with no wind."""
    air = hl.FreeConvection(v.C, v.T_air, exponent)
    return brick(v, hl.Flux(v.alpha_s * v.G) + air + hl.Radiation(v.eps, v.T_air)).T(0)


@wall.number("degC", points=3, section="face-conditions", datum="T_air", within=("T_air", None))
def T_calm(v: Values) -> float:
    """When the wind drops"""
    return calm(v)


T_calm.mistake(
    "radiation left out or in °C",
    "That comes out if the face hardly radiates. Is the term there, and is it in kelvins?",
    lambda v: calm(v.but(eps=0)),
)
T_calm.mistake(
    "free convection taken as linear",
    "That uses C as if it were h. In free convection h itself grows with the difference.",
    lambda v: calm(v, exponent=1),
)
T_calm.mistake(
    "conduction left out",
    "That is the temperature of a face with nothing behind it. Some heat goes on into the room.",
    lambda v: calm(v.but(h_i=0)),
)
T_calm.mistake(
    "incident for absorbed",
    "That is the temperature if the brick absorbed all the sunlight that falls on it.",
    lambda v: calm(v.but(alpha_s=1)),
)


def settled(v: Values, h: float = 0) -> float:
    """The outer face's temperature with no wind, if a film ``h`` cools it as well."""

    def surplus(T: float) -> float:
        convected = h * (T - v.T_air) + v.C * (T - v.T_air) ** 1.25
        radiated = v.eps * hl.SIGMA * (T**4 - v.T_air**4)
        return v.alpha_s * v.G - convected - radiated - (T - v.T_room) / inward(v)

    return brentq(surplus, v.T_air, v.T_air + 300)


T_calm.mistake(
    "breeze kept beside free convection",
    "That keeps the term with h_o as well as free convection. The wind has dropped, so free "
    "convection replaces that term.",
    lambda v: settled(v, h=v.h_o),
)
T_calm.mistake(
    "a film left out",
    "That puts the inner face at the room's temperature. The inner film is still in series with "
    "the brick.",
    lambda v: settled(v.but(h_i=HUGE)),
)


@wall.array("", shape=2, points=2, section="scaling", within=(0, None))
def groups(v: Values) -> list[float]:
    """The Biot and Fourier numbers"""
    alpha = hl.groups.diffusivity(v.k, v.rho, v.c)
    return [hl.groups.biot(v.h_o, v.L, v.k), hl.groups.fourier(alpha, v.t_sun, v.L)]


groups.mistake(
    "Biot number upside down",
    "Your Biot number is the film's resistance over the solid's. It is the other way up.",
    lambda v: [1 / groups(v)[0], groups(v)[1]],
    section="biot-number",
)
groups.mistake(
    "half-thickness for thickness",
    "Those use half the thickness, which suits a wall with both faces alike. This one's differ.",
    lambda v: groups(v.but(L=v.L / 2)),
)
groups.mistake(
    "the other face's coefficient",
    "Your Biot number has the coefficient of the inner face. The breeze is on the outer one.",
    lambda v: groups(v.but(h_o=v.h_i)),
)
groups.mistake(
    "absorptivity for diffusivity",
    "Your Fourier number has the solar absorptivity for α. The α that it needs is k / ρc.",
    lambda v: [groups(v)[0], v.alpha_s * v.t_sun / v.L**2],
)
groups.mistake(
    "hours left as hours",
    "Your Fourier number has the time in hours, but the diffusivity is in m²/s.",
    lambda v: groups(v.but(t_sun=v.t_sun / 3600)),
)
groups.mistake(
    "conductivity for diffusivity",
    "Your Fourier number has the conductivity in place of the thermal diffusivity. The heat that "
    "the brick stores, ρc, matters too.",
    lambda v: [v.groups[0], v.k * v.t_sun / v.L**2],
)
groups.mistake(
    "Fourier number upside down",
    "Your Fourier number is the diffusion time divided by the time in the sun. It is defined the "
    "other way up, so it grows with time.",
    lambda v: [v.groups[0], 1 / v.groups[1]],
)
groups.mistake(
    "both films in the Biot number",
    "Your Biot number adds the coefficients of the two faces. Each face has its own Biot number, "
    "with its own coefficient.",
    lambda v: groups(v.but(h_o=v.h_o + v.h_i)),
    section="biot-number",
)

wall.written(
    "trust",
    "How far can the steady answer be trusted?",
    rubric={
        "Fo is well below 1, so the wall does not reach its steady state while the sun is on "
        "it. A conclusion that follows from your own Fo counts.": 1,
        "The true load is lower, because the brick is still storing heat; its peak comes "
        "later.": 0.5,
        "Bi is well above 0.1, so the brick cannot be given a single temperature.": 0.5,
    },
    section="scaling",
)

seal = Question(
    "seal",
    may_use_heatlab=False,
    mu=Range(0.05, 0.08, 0.01, "", "coefficient of friction"),
    p=Range(400, 600, 50, "kPa", "contact pressure"),
    u=Range(7, 10, 0.5, "m/s", "sliding speed"),
    L_1=Range(7, 9, 0.5, "mm", "thickness of the ring"),
    k_1=Range(11, 15, 1, "W/(m*K)", "conductivity of the ring"),
    L_2=Range(4, 5, 0.5, "mm", "thickness of the seat"),
    k_2=Range(26, 32, 2, "W/(m*K)", "conductivity of the seat"),
    R_c=OneOf([6e-5, 8e-5, 1e-4], "m**2*K/W", "contact resistance"),
    T_0=Range(40, 60, 5, "degC", "carrier and housing"),
)


def seat_side(v: Values, face: Any) -> Any:
    """The seat and its joint, solved. A joint to a fixed temperature acts as a film does."""
    housing = hl.Convection(1 / v.R_c, v.T_0)
    return hl.Wall(hl.Layer(v.L_2, v.k_2), left=face, right=housing).solve()


@seal.number("degC", points=3, section="interfaces", datum="T_0", within=("T_0", None))
def T_rub(v: Values) -> float:
    """The temperature of the rubbing face"""
    parts = hl.Layer(v.L_1, v.k_1), hl.Contact(0, v.mu * v.p * v.u), hl.Layer(v.L_2, v.k_2)
    faces = {"left": hl.Temperature(v.T_0), "right": hl.Convection(1 / v.R_c, v.T_0)}
    return hl.Wall(*parts, **faces).solve().T_max


T_rub.mistake(
    "contact resistance left out",
    "That is what comes out with the back of the seat at the housing's temperature.",
    lambda v: T_rub(v.but(R_c=1 / HUGE)),
)
T_rub.mistake(
    "all the heat into the seat",
    "That sends all the frictional heat through the seat. The ring carries a share too.",
    lambda v: seat_side(v, hl.Flux(v.mu * v.p * v.u)).T(0),
    credit=0.25,
)
T_rub.mistake(
    "heat shared equally",
    "That gives the ring half the heat. The two sides share a temperature, not equal fluxes.",
    lambda v: v.T_0 + v.mu * v.p * v.u / 2 * v.L_1 / v.k_1,
    credit=0.25,
)
T_rub.mistake(
    "half the heat into the seat",
    "That gives the seat half the heat. The two sides share a temperature, not equal fluxes.",
    lambda v: seat_side(v, hl.Flux(v.mu * v.p * v.u / 2)).T(0),
    credit=0.25,
)
T_rub.mistake(
    "ring and seat in series",
    "That sends all the heat through both parts in turn. It is made between them, and divides.",
    lambda v: seat_side(v, hl.Flux(v.mu * v.p * v.u)).T(0) + v.mu * v.p * v.u * v.L_1 / v.k_1,
    credit=0.25,
)
T_rub.mistake(
    "all the heat into the ring",
    "That sends all the frictional heat through the ring. The seat is a second path, in parallel, "
    "and carries a share too.",
    lambda v: v.T_0 + v.mu * v.p * v.u * v.L_1 / v.k_1,
    credit=0.25,
)
T_rub.mistake(
    "joint in series with both paths",
    "That sends the heat of both paths through the contact resistance. The joint is behind the "
    "seat, so it is in series with the seat only.",
    lambda v: v.T_0 + v.mu * v.p * v.u * (1 / (v.k_1 / v.L_1 + v.k_2 / v.L_2) + v.R_c),
)
T_rub.mistake(
    "joint in parallel with the seat",
    "That takes the joint as a third path, in parallel. The same heat crosses the seat and then "
    "the joint, so they are in series.",
    lambda v: v.T_0 + v.mu * v.p * v.u / (v.k_1 / v.L_1 + v.k_2 / v.L_2 + 1 / v.R_c),
    section="resistances",
)


@seal.number("delta_degC", points=2, section="interfaces", within=(0, None))
def jump(v: Values) -> float:
    """The jump at the joint"""
    return seat_side(v, hl.Temperature(v.T_rub)).T(v.L_2) - v.T_0


jump.mistake(
    "all the heat through the joint",
    "That is the jump if all the frictional heat crossed the joint. Only the seat's share does.",
    lambda v: v.mu * v.p * v.u * v.R_c,
)
jump.mistake(
    "whole drop for the jump",
    "That is the whole fall from the rubbing face to the housing. Part of it is inside the seat.",
    lambda v: v.T_rub - v.T_0,
    credit=0.25,
)
jump.mistake(
    "contact resistance left out of the flux",
    "That takes the flux as if the whole fall were across the seat. The joint takes a share.",
    lambda v: (v.T_rub - v.T_0) * v.k_2 / v.L_2 * v.R_c,
)
jump.mistake(
    "heat shared equally",
    "That sends half the frictional heat through the joint. The heat divides according to the "
    "resistances of the two paths, which differ.",
    lambda v: v.mu * v.p * v.u * v.R_c / 2,
)
jump.mistake(
    "drop in the seat for the jump",
    "That is the temperature drop inside the seat. The jump is the drop across the contact "
    "resistance behind it.",
    lambda v: v.T_rub - v.T_0 - v.jump,
    credit=0.25,
)
jump.mistake(
    "the ring's flux through the joint",
    "That uses the flux through the ring. The joint is behind the seat, so it carries the seat's "
    "flux.",
    lambda v: (v.T_rub - v.T_0) * v.k_1 / v.L_1 * v.R_c,
)
jump.mistake(
    "perfect contact",
    "That assumes perfect contact. Across a contact resistance the flux is continuous, but the "
    "temperature is not.",
    lambda v: 0.0,
    credit=0,
)
