"""A polar suit, and its quilting. Everything is in SI units and kelvin."""

from typing import Any

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values
from heatlab import circuits

PASSES = 7
"""Each pass of the iteration on the radiation coefficient gains more than a digit."""

suit = Question(
    "suit",
    may_use_heatlab=False,
    A=Range(1.7, 2.0, 0.1, "m**2", "area of every layer"),
    T_core=OneOf([37], "degC", "core of the body"),
    L_t=Range(4, 8, 1, "mm", "thickness of the tissue"),
    k_t=OneOf([0.3], "W/(m*K)", "conductivity of the tissue"),
    R_c=Range(0.08, 0.12, 0.01, "m**2*K/W", "contact resistance of the loose fit"),
    L_f=Range(14, 22, 2, "mm", "thickness of the fill"),
    k_f=Range(0.036, 0.044, 0.002, "W/(m*K)", "conductivity of the fill"),
    eps=Range(0.8, 0.9, 0.05, "", "emissivity of the shell"),
    h=Range(3, 4.5, 0.5, "W/(m**2*K)", "convection coefficient in calm air"),
    T_inf=Range(-28, -12, 2, "degC", "air and surroundings"),
    q_rest=Range(70, 85, 5, "W", "heat that the resting body can spare"),
)


@suit.number("K/W", points=2, section="resistances", within=(0, None))
def R_inner(v: Values) -> float:
    """From the core to the shell"""
    tissue, fill = circuits.plane(v.L_t, v.k_t, v.A), circuits.plane(v.L_f, v.k_f, v.A)
    return (tissue + circuits.contact(v.R_c, v.A) + fill).R


R_inner.mistake(
    "contact resistance left out",
    "That is the tissue and the fill alone. The heat must also cross the gap between them.",
    lambda v: R_inner(v.but(R_c=0)),
)
R_inner.mistake(
    "resistance of unit area",
    "That is the resistance of one square metre, in m²·K/W. The whole suit offers more paths.",
    lambda v: R_inner(v.but(A=1)),
)
R_inner.mistake(
    "multiplied by the area",
    "You seem to have multiplied by the area. A larger area lets heat through more easily.",
    lambda v: R_inner(v.but(A=1 / v.A)),
)
R_inner.mistake(
    "contact resistance not divided by the area",
    "The contact resistance is given for unit area. Check its unit against the other two terms.",
    lambda v: R_inner(v.but(R_c=v.R_c * v.A)),
)
R_inner.mistake(
    "layers in parallel",
    "That combines the layers in parallel. The same heat crosses each of them in turn, so they "
    "are in series.",
    lambda v: 1 / (v.A * (v.k_t / v.L_t + 1 / v.R_c + v.k_f / v.L_f)),
    credit=0.25,
)
R_inner.mistake(
    "outer film included",
    "That includes the convection resistance outside the shell. The question stops at the shell, "
    "so only the layers under it count.",
    lambda v: v.R_inner + 1 / (v.h * v.A),
)
R_inner.mistake(
    "contact resistance taken as a coefficient",
    "That uses 1/R_c, as if R_c were a coefficient like h. It is already a resistance, for unit "
    "area.",
    lambda v: R_inner(v.but(R_c=1 / v.R_c)),
)
R_inner.mistake(
    "conductances added",
    "That adds k/L for each layer, which is its conductance. A layer's resistance grows with "
    "thickness and falls with conductivity.",
    lambda v: (v.k_t / v.L_t + v.R_c + v.k_f / v.L_f) / v.A,
    credit=0.25,
)


@suit.function(
    "W/(m**2*K)",
    inputs="T_s T_sur eps",
    ranges={"T_s": Range(20, 150, unit="degC"), "T_sur": Range(-40, 10, unit="degC")},
    points=2,
    section="linearised-radiation",
)
def h_rad(v: Values) -> float:
    """The radiation coefficient"""
    return circuits.radiation_coefficient(v.eps, v.T_s, v.T_sur)


h_rad.mistake(
    "emissivity left out",
    "Your function is right for a black surface, but a real one radiates less.",
    lambda v: h_rad(v.but(eps=1)),
)
h_rad.mistake(
    "flux for coefficient",
    "Your function returns the radiated flux. The coefficient is the flux for each kelvin.",
    lambda v: h_rad(v) * (v.T_s - v.T_sur),
)
h_rad.mistake(
    "small-difference form",
    "That form holds only when the two temperatures are close. Factorise the fourth powers.",
    lambda v: h_rad(v.but(T_s=v.T_sur)),
)
h_rad.mistake(
    "estimate at the mean temperature",
    "That is the estimate for temperatures that are close. The question asks for the exact form.",
    lambda v: 4 * v.eps * hl.SIGMA * ((v.T_s + v.T_sur) / 2) ** 3,
)
h_rad.mistake(
    "°C in a fourth power",
    "Your function works in °C. Radiation depends on the absolute temperature.",
    lambda v: v.eps * hl.SIGMA * sum(celsius(v, 1)) * sum(celsius(v, 2)),
    credit=0.25,
)
h_rad.mistake(
    "converted to kelvin twice",
    "Your function adds 273 to its temperatures, but they arrive in kelvin already.",
    lambda v: h_rad(v.but(T_s=hl.celsius(v.T_s), T_sur=hl.celsius(v.T_sur))),
)
h_rad.mistake(
    "small-difference form at the surface",
    "That is the tangent at the surface's temperature, which holds only for a small difference. "
    "The exact form depends on both temperatures.",
    lambda v: 4 * v.eps * hl.SIGMA * v.T_s**3,
)
h_rad.mistake(
    "fourth power of the difference",
    "Your function comes from the fourth power of the temperature difference. Net radiation goes "
    "as the difference of the fourth powers.",
    lambda v: v.eps * hl.SIGMA * (v.T_s - v.T_sur) ** 3,
    credit=0.25,
)
h_rad.mistake(
    "emission for net radiation",
    "Your function counts only what the surface emits. The net flux also includes what it absorbs "
    "from the surroundings.",
    lambda v: v.eps * hl.SIGMA * v.T_s**4 / (v.T_s - v.T_sur),
)


def celsius(v: Values, power: int) -> list[float]:
    """The two Celsius temperatures, raised to a power."""
    return [hl.to_celsius(T) ** power for T in (v.T_s, v.T_sur)]


def film(v: Values, T_s: float) -> float:
    """The resistance of convection and radiation side by side, with the shell at ``T_s``."""
    return circuits.convection(v.h + v.h_rad(T_s, v.T_inf, v.eps), v.A).R


def shell(v: Values, outside: Any = film, passes: int = PASSES) -> float:
    """The shell's temperature, by iterating on the resistance ``outside`` it."""
    T_s = v.T_core
    for _ in range(passes):
        R = outside(v, T_s)
        T_s = v.T_inf + (v.T_core - v.T_inf) * R / (v.R_inner + R)
    return T_s


def convection_only(v: Values, T_s: float) -> float:
    """The film, if nothing radiated."""
    return circuits.convection(v.h, v.A).R


def in_series(v: Values, T_s: float) -> float:
    """The film, if the heat had to pass through convection and then through radiation."""
    return convection_only(v, T_s) + film(v.but(h=0), T_s)


@suit.number(
    "degC", points=3, section="linearised-radiation", datum="T_inf", within=("T_inf", "T_core")
)
def T_shell(v: Values) -> float:
    """The temperature of the shell"""
    return shell(v)


T_shell.misreading(
    "radiation left out",
    "That is what convection alone gives. In calm air, radiation carries about as much.",
    lambda v: {"eps": 0},
    credit=0.25,
)
T_shell.mistake(
    "parallel resistances added",
    "That has convection and radiation in series. They are two ways out of the same surface.",
    lambda v: shell(v, in_series),
    section="series-parallel",
)
T_shell.mistake(
    "iteration stopped early",
    "That is the first pass, with the radiation coefficient at the guessed temperature. Repeat.",
    lambda v: shell(v, passes=1),
)
T_shell.mistake(
    "resistances exchanged in the divider",
    "That gives the outer film the share of the temperature drop that belongs to the layers. In "
    "series, each drop is proportional to its own resistance.",
    lambda v: v.T_inf + v.T_core - v.T_shell,
    section="resistances",
)
T_shell.mistake(
    "surface taken as fluid temperature",
    "That is the air's temperature. Heat crosses the outer film, so the shell must be warmer than "
    "the air.",
    lambda v: v.T_inf,
    credit=0,
    section="resistances",
)


@suit.number("W", points=1, section="resistances", within=(0, None))
def q_calm(v: Values) -> float:
    """The heat lost in calm air"""
    return (v.T_core - v.T_shell) / v.R_inner


q_calm.mistake(
    "flux for rate",
    "That is the loss from one square metre. The question asks for the whole body's.",
    lambda v: q_calm(v) / v.A,
)
q_calm.mistake(
    "surface taken as fluid temperature",
    "That puts the whole drop from core to air across the inner resistance, with no film.",
    lambda v: (v.T_core - v.T_inf) / v.R_inner,
)
q_calm.mistake(
    "radiation left out",
    "That is the convection from the shell alone. The shell also radiates, in parallel with "
    "convection.",
    lambda v: v.h * v.A * (v.T_shell - v.T_inf),
    section="linearised-radiation",
)
q_calm.mistake(
    "inner drop over the whole resistance",
    "That divides the drop from core to shell by the resistance from core to air. The drop and "
    "the resistance must be between the same two points.",
    lambda v: (v.T_core - v.T_shell) / (v.R_inner + film(v, v.T_shell)),
)
q_calm.mistake(
    "shell at the core's temperature",
    "That puts the whole drop from core to air across the outer film. Most of the drop is inside "
    "the suit, so the shell is much colder than the core.",
    lambda v: (v.T_core - v.T_inf) / film(v, v.T_shell),
    credit=0.25,
)
q_calm.mistake(
    "film's drop over the inner resistance",
    "That divides the drop from shell to air by the resistance from core to shell. The drop and "
    "the resistance must be between the same two points.",
    lambda v: (v.T_shell - v.T_inf) / v.R_inner,
    credit=0.25,
)


def losses(v: Values, h: Any) -> dict[str, Any]:
    """The dry and the damp suit's heat rates, for each combined coefficient in ``h``."""
    outside = circuits.convection(1, v.A).R / h
    lost = R_inner(v) - R_inner(v.but(k_f=2 * v.k_f))
    inside = {"dry fill": v.R_inner, "damp fill": v.R_inner - lost}
    return {name: (v.T_core - v.T_inf) / (R + outside) for name, R in inside.items()}


@suit.plot("W", x=Range(3, 50, unit="W/(m**2*K)"), points=2, section="overall-coefficient")
def weather(v: Values) -> dict[str, Any]:
    """Wind and damp"""
    return losses(v, v.x + v.h_rad(v.T_shell, v.T_inf, v.eps))


weather.mistake(
    "radiation left out",
    "Those curves are for convection alone. In light winds the shell's radiation counts too.",
    lambda v: losses(v, v.x),
)
weather.mistake(
    "parallel resistances added",
    "Those curves have convection and radiation in series. They leave the same surface.",
    lambda v: losses(v, 1 / (1 / v.x + 1 / v.h_rad(v.T_shell, v.T_inf, v.eps))),
    section="series-parallel",
)


def damp_as(v: Values, inner: float, outer: float) -> dict[str, Any]:
    """The curves, if damp multiplied the whole inner resistance and the film's by these."""
    outside = 1 / (v.A * (v.x + v.h_rad(v.T_shell, v.T_inf, v.eps)))
    damp = (v.T_core - v.T_inf) / (inner * v.R_inner + outer * outside)
    return {**weather(v), "damp fill": damp}


weather.mistake(
    "damp halves every layer's resistance",
    "Your damp curve halves the whole resistance from core to shell. Damp changes only the fill, "
    "not the tissue or the gap.",
    lambda v: damp_as(v, 0.5, 1),
    section="resistances",
)
weather.mistake(
    "loss proportional to the fill's conductivity",
    "Your damp curve is twice the dry one. The fill is only one of several resistances in series, "
    "so the loss is not proportional to its conductivity.",
    lambda v: damp_as(v, 0.5, 0.5),
    section="resistances",
)
weather.mistake(
    "damp taken to insulate",
    "Your damp curve doubles the fill's resistance. Damp doubles its conductivity, and a better "
    "conductor has less resistance.",
    lambda v: {
        **weather(v),
        "damp fill": weather(v.but(k_f=v.k_f / 4, R_inner=R_inner(v.but(k_f=v.k_f / 4))))[
            "damp fill"
        ],
    },
    section="resistances",
)


@suit.choice(
    "It gets warmer, because more heat passes through it.",
    "It stays the same, because the air is no colder than before.",
    "It falls below the temperature of the air, which is what wind chill means.",
    "It gets colder, but stays above the temperature of the air.",
    points=1,
    section="resistances",
)
def in_wind(v: Values) -> str:
    """The shell in a wind"""
    return "d"


in_wind.mistake(
    "temperature for heat flow",
    "More heat does pass. What does that do to the drop between the core and the shell?",
    lambda v: "a",
)
in_wind.mistake(
    "surface taken as fluid temperature",
    "The shell is a node between two resistances, and the wind has changed one of them.",
    lambda v: "b",
)
in_wind.mistake(
    "how cold it feels for its temperature",
    "Wind chill describes how fast skin loses heat. Could a colder shell give heat to the air?",
    lambda v: "c",
)


def fill_for_rest(v: Values, outside: Any = film) -> float:
    """The fill that holds the loss to ``q_rest``, given the resistance ``outside`` the shell."""
    T_s = v.T_inf
    for _ in range(PASSES):
        T_s = v.T_inf + v.q_rest * outside(v, T_s)
    return v.L_f + ((v.T_core - T_s) / v.q_rest - v.R_inner) * v.k_f * v.A


@suit.number("mm", points=3, section="linearised-radiation", within=(0, None))
def L_rest(v: Values) -> float:
    """Enough fill to sit still"""
    return fill_for_rest(v)


L_rest.mistake(
    "radiation left out",
    "That is the thickness if the shell did not radiate. It still does.",
    lambda v: fill_for_rest(v, convection_only),
)
L_rest.mistake(
    "parallel resistances added",
    "That has convection and radiation in series. They are two ways out of the same surface.",
    lambda v: fill_for_rest(v, in_series),
    section="series-parallel",
)
L_rest.mistake(
    "film left out",
    "That puts the shell at the air's temperature. The film outside does part of the work.",
    lambda v: fill_for_rest(v, lambda v, T_s: 0),
)
L_rest.mistake(
    "extra thickness for the whole",
    "That is how much fill must be added. The question asks for the whole thickness.",
    lambda v: L_rest(v) - v.L_f,
    credit=0.75,
)
L_rest.mistake(
    "loss inversely proportional to thickness",
    "That takes the loss as inversely proportional to the fill's thickness. The tissue, the gap "
    "and the film are in series with it, and do not grow.",
    lambda v: v.L_f * v.q_calm / v.q_rest,
    credit=0.25,
    section="resistances",
)
L_rest.mistake(
    "fill as the only resistance",
    "That makes the fill supply the whole resistance from core to air. The tissue, the gap and "
    "the film are in series with it, and supply a part.",
    lambda v: v.k_f * v.A * (v.T_core - v.T_inf) / v.q_rest,
    credit=0.25,
    section="resistances",
)

suit.written(
    "silvered",
    "A silvered shell",
    rubric={
        "The coating acts only on the outer film, which is in series with a larger resistance.": 1,
        "An estimate from the student's own circuit with h_r near zero: about 10 to 20 %.": 0.5,
        "In a wind, convection bypasses the radiation path, so the saving all but vanishes.": 0.5,
    },
    section="series-parallel",
)

quilt = Question(
    "quilt",
    may_use_heatlab=False,
    L_l=Range(4, 6, 1, "mm", "thickness of the liner"),
    k_l=OneOf([0.05], "W/(m*K)", "conductivity of the liner"),
    L_f=Range(16, 24, 2, "mm", "thickness of the fill and the ribs"),
    k_f=Range(0.036, 0.044, 0.002, "W/(m*K)", "conductivity of the fill"),
    k_r=Range(0.2, 0.28, 0.02, "W/(m*K)", "conductivity of the ribs"),
    w=Range(5, 8, 1, "mm", "width of a rib"),
    p=Range(60, 80, 10, "mm", "pitch, from one rib's centre to the next"),
    h=Range(7, 10, 1, "W/(m**2*K)", "coefficient of convection and radiation together"),
)


def bounds(v: Values) -> Any:
    """The two circuits for one square metre of quilt."""
    ribs, k = v.w / v.p, [[v.k_l, v.k_l], [v.k_f, v.k_r]]
    return circuits.wall_bounds([v.L_l, v.L_f], [1 - ribs, ribs], k, h_right=v.h)


@quilt.number("W/(m**2*K)", points=2, section="series-parallel", within=(0, None))
def U_isothermal(v: Values) -> float:
    """If heat spreads sideways freely"""
    return bounds(v).isothermal_planes.U(1)


@quilt.number("W/(m**2*K)", points=2, section="series-parallel", within=(0, None))
def U_adiabatic(v: Values) -> float:
    """If heat cannot spread sideways"""
    return bounds(v).adiabatic_planes.U(1)


def list_slips(part: Any, other: Any) -> None:
    """The wrong methods that the two bounds share."""
    part.mistake(
        "the other bound",
        "That is the other circuit's value. Ask at which planes the two paths may exchange heat.",
        other,
    )
    part.mistake(
        "ribs left out",
        "That is a quilt with no ribs. They are narrow, but conduct far better than the fill.",
        lambda v: part(v.but(k_r=v.k_f)),
        credit=0.25,
    )
    part.mistake(
        "film left out",
        "That stops at the outer face. The coefficient runs all the way to the air.",
        lambda v: part(v.but(h=None)),
        section="overall-coefficient",
    )
    part.mistake(
        "resistance for U",
        "That is the resistance of a square metre. A good insulator has a small U.",
        lambda v: 1 / part(v),
        section="overall-coefficient",
    )


list_slips(U_isothermal, lambda v: U_adiabatic(v))
list_slips(U_adiabatic, lambda v: U_isothermal(v))


def overall(v: Values, R: float) -> float:
    """U through the liner, a layer whose resistance for unit area is ``R``, and the film."""
    return 1 / (v.L_l / v.k_l + R + 1 / v.h)


def list_misconceptions(part: Any) -> None:
    """The wrong circuits that the two bounds share."""
    part.mistake(
        "paths given equal areas",
        "That gives the rib and the fill equal areas. Each path counts by its share of the pitch.",
        lambda v: part(v.but(w=v.p / 2)),
    )
    part.mistake(
        "rib and fill in series",
        "That puts the rib and the fill in series. They are side by side, so in parallel.",
        lambda v: overall(v, v.L_f / v.k_r + v.L_f / v.k_f),
        credit=0.25,
    )
    part.mistake(
        "resistances averaged by area",
        "That averages the resistances of the two paths by area. For paths in parallel it is the "
        "conductances that are weighted by area and added.",
        lambda v: overall(v, v.L_f * (v.w / v.k_r + (v.p - v.w) / v.k_f) / v.p),
        credit=0.25,
    )


list_misconceptions(U_isothermal)
list_misconceptions(U_adiabatic)


U_isothermal.mistake(
    "conductances added without areas",
    "That adds the conductances of rib and fill as if each covered the whole area. Each covers "
    "only its share of the pitch.",
    lambda v: overall(v, v.L_f / (v.k_r + v.k_f)),
)
U_adiabatic.mistake(
    "conductances added without areas",
    "That adds the U of the two paths as if each covered the whole area. Each covers only its "
    "share of the pitch.",
    lambda v: overall(v, v.L_f / v.k_r) + overall(v, v.L_f / v.k_f),
)
