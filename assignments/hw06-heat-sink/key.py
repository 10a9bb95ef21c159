"""A resistor's lead, and a heat sink to analyse and redesign. All in SI units and kelvin."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values

lead = Question(
    "lead",
    may_use_heatlab=False,
    q=Range(0.3, 0.4, 0.02, "W", "heat into the lead"),
    D=Range(0.8, 1.0, 0.1, "mm", "diameter"),
    L=Range(30, 40, 2, "mm", "length"),
    k=Range(370, 400, 10, "W/(m*K)", "conductivity"),
    h=Range(40, 60, 5, "W/(m**2*K)", "convection coefficient"),
    T_L=Range(36, 42, 2, "degC", "circuit board"),
    T_inf=Range(24, 30, 2, "degC", "air"),
)


def wire(v: Values, tip: Any = None) -> Any:
    """The lead, solved."""
    area = math.pi * v.D**2 / 4
    shape = hl.profiles.uniform(area, math.pi * v.D, v.L)
    air, tip = hl.Convection(v.h, v.T_inf), tip or hl.Temperature(v.T_L)
    return hl.Fin(shape, v.k, hl.Flux(v.q / area), air, tip).solve()


@lead.expression(
    "K",
    inputs="x q D L k h T_L T_inf",
    ranges={"x": Range(0, "L")},
    points=3,
    section="tip-conditions",
    datum="T_inf",
)
def T_lead(v: Values) -> float:
    """The temperature along the lead, derived"""
    return wire(v).T(v.x)


T_lead.satisfies(
    "the fin equation", lambda v, T, dT, d2T: v.k * v.D * d2T - 4 * v.h * (T - v.T_inf)
)
T_lead.satisfies(
    "the heat rate at x = 0", lambda v, T, dT, d2T: v.k * math.pi * v.D**2 / 4 * dT + v.q, at=0
)
T_lead.satisfies("the board's temperature at x = L", lambda v, T, dT, d2T: T - v.T_L, at="L")
T_lead.mistake(
    "insulated tip",
    "That is the profile if no heat passes into the board. The board fixes a temperature instead.",
    lambda v: wire(v, tip=hl.Insulated()).T(v.x),
)
T_lead.mistake(
    "excess for temperature",
    "That is the excess over the air, θ. The question asks for the temperature itself.",
    lambda v: T_lead(v) - v.T_inf,
    credit=0.75,
)
T_lead.mistake(
    "sign of flux",
    "In that profile heat leaves the lead at x = 0. Check the sign in Fourier's law.",
    lambda v: T_lead(v.but(q=-v.q)),
)
T_lead.mistake(
    "a plate's m for a pin's",
    "Your m is that of a plate of thickness D. Work out P/A_c for a round section.",
    lambda v: T_lead(v.but(h=v.h / 2)),
    section="fin-equation",
)
T_lead.mistake(
    "diameter for radius",
    "That is what comes out with the lead's diameter in place of its radius.",
    lambda v: T_lead(v.but(D=2 * v.D)),
    section="fin-equation",
)


def lead_m(v: Values) -> float:
    """The lead's fin parameter."""
    return math.sqrt(4 * v.h / (v.k * v.D))


def lead_kA(v: Values) -> float:
    """The lead's conductivity times its cross-section."""
    return v.k * math.pi * v.D**2 / 4


def lead_profile(v: Values) -> Any:
    """The temperature along the lead, in closed form."""
    m = lead_m(v)
    fed = v.q * np.sinh(m * (v.L - v.x)) / (lead_kA(v) * m)
    return v.T_inf + (fed + (v.T_L - v.T_inf) * np.cosh(m * v.x)) / math.cosh(m * v.L)


T_lead.mistake(
    "infinite fin",
    "That is the profile of an infinitely long lead. This one is short, and the board fixes the "
    "temperature at x = L.",
    lambda v: v.T_inf + v.q * np.exp(-lead_m(v) * v.x) / (lead_kA(v) * lead_m(v)),
    credit=0.25,
    section="infinite-fin",
)
T_lead.mistake(
    "board at the air's temperature",
    "That profile ends at the air's temperature. The board holds the end at T_L, so the excess "
    "there is not zero.",
    lambda v: lead_profile(v.but(T_L=v.T_inf)),
)
T_lead.mistake(
    "side loss left out",
    "That is a straight line, as in a rod with insulated sides. The air cools the side of the "
    "lead, so the fin equation applies.",
    lambda v: v.T_L + v.q * (v.L - v.x) / lead_kA(v),
    credit=0.25,
    section="fin-equation",
)
T_lead.mistake(
    "heat rate taken as a flux",
    "That uses q as a flux, in W/m². It is a heat rate, so Fourier's law at x = 0 needs the "
    "cross-section.",
    lambda v: lead_profile(v.but(q=v.q * math.pi * v.D**2 / 4)),
    section="fouriers-law",
)


@lead.number("W", points=2, section="tip-conditions", within=(0, None))
def q_board(v: Values) -> float:
    """The heat that reaches the board"""
    step = 1e-4 * v.L  # by differences, so that the student's own profile can be followed
    x = v.L - step * np.array([1.0, 0.0])
    before, end = v.T_lead(x, v.q, v.D, v.L, v.k, v.h, v.T_L, v.T_inf)
    return v.k * math.pi * v.D**2 / 4 * (before - end) / step


q_board.mistake(
    "no loss on the way",
    "That is all the heat that enters the lead. Some of it goes to the air on the way.",
    lambda v: v.q,
    credit=0,
    section="fin-equation",
)
q_board.mistake(
    "board at the air's temperature",
    "That is what reaches a board that is as cool as the air. This one is warmer.",
    lambda v: wire(v.but(T_L=v.T_inf)).heat_rate(v.L),
)
q_board.mistake(
    "flux for rate",
    "That is the flux at the end of the lead, in W/m². The question asks for watts.",
    lambda v: wire(v).flux(v.L),
)
q_board.mistake(
    "convection from the tip",
    "That is convection from the end of the lead. The end is soldered to the board, so heat "
    "leaves it by conduction.",
    lambda v: v.h * math.pi * v.D**2 / 4 * (v.T_L - v.T_inf),
    credit=0,
)
q_board.mistake(
    "insulated tip",
    "That takes the end of the lead as insulated. The board fixes the temperature there, not the "
    "slope, so heat does cross it.",
    lambda v: 0.0,
    credit=0,
)

sink = Question(
    "sink",
    may_use_heatlab=True,
    N_0=Range(8, 12, 1, "", "number of stock fins"),
    p=OneOf([10], "mm", "width of base for each stock fin"),
    w=Range(70, 100, 5, "mm", "depth along the flow"),
    delta_0=OneOf([2], "mm", "thickness of a stock fin"),
    L_0=Range(32, 36, 1, "mm", "height of a stock fin"),
    k=Range(190, 210, 5, "W/(m*K)", "conductivity"),
    h_0=Range(54, 62, 2, "W/(m**2*K)", "coefficient in a wide gap"),
    s_0=OneOf([2.5], "mm", "gap at which h is halved"),
    q=Range(70, 100, 5, "W", "power of the module"),
    A_m=Range(12, 16, 1, "cm**2", "area of the module"),
    R_c=Range(1.0, 1.5, 0.1, "K*cm**2/W", "contact resistance of the pad"),
    T_inf=Range(25, 35, 5, "degC", "air"),
)
COLDER, LIGHTER = 0.7, 0.6
"""The redesign's resistance and mass of fins, at most, as shares of the stock sink's."""
FINE = 0.01
"""Tight enough to tell the stated model from one with no tips, or with edges, each 2 % away."""


def plate(delta: float, L: float, k: float, h: float, w: float = 1.0) -> Any:
    """One wide fin with a cooled tip."""
    air = hl.Convection(h, 300)
    return hl.Fin(hl.profiles.uniform(w * delta, 2 * w, L), k, hl.Temperature(301), air, air)


@lru_cache(maxsize=4096)
def efficiency_of(delta: float, L: float, k: float, h: float) -> float:
    """Of that fin. Many students share a fin, hence the cache."""
    return plate(delta, L, k, h).solve().efficiency


def film(v: Values, N: Any, delta: Any) -> Any:
    """The coefficient that the fan gives between N fins."""
    gap = (v.N_0 * v.p - N * delta) / (N - 1)
    if np.any(gap < 1e-9):
        raise ValueError("the fins fill the base, and leave no gap for the air.")
    return v.h_0 / (1 + (v.s_0 / gap) ** 3)


def conductance(v: Values, N: Any, delta: Any, L: Any, h: Any, efficiency: Any) -> Any:
    """Of a sink whose fins have this efficiency, W/K."""
    return h * v.w * (N * efficiency * (2 * L + delta) + v.N_0 * v.p - N * delta)


def stock(v: Values, efficiency: Callable[..., float], h: float | None = None) -> float:
    """The stock sink's resistance, by some rule for the efficiency of its fins."""
    h = h or film(v, v.N_0, v.delta_0)
    return 1 / conductance(v, v.N_0, v.delta_0, v.L_0, h, efficiency(v.delta_0, v.L_0, v.k, h))


@sink.function(
    "",
    inputs="delta L k h",
    ranges={
        "delta": Range(0.5, 2, unit="mm"),
        "L": Range(20, 60, unit="mm"),
        "h": Range(30, 90, unit="W/(m**2*K)"),
    },
    points=2,
    section="fin-efficiency",
    may_use_heatlab=False,
)
def eta(v: Values) -> float:
    """The efficiency of a plate fin"""
    return efficiency_of(v.delta, v.L, v.k, v.h)


eta.mistake(
    "one face",
    "That is the efficiency of a plate cooled on one face. Air passes on both sides of a fin.",
    lambda v: eta(v.but(h=v.h / 2)),
    section="fin-equation",
)
eta.mistake(
    "thickness for half-thickness",
    "Your m is too large: it is that of a fin half as thick. Work out P/A_c for the whole plate.",
    lambda v: eta(v.but(h=2 * v.h)),
    section="fin-equation",
)
eta.mistake(
    "effectiveness for efficiency",
    "That is the effectiveness. Efficiency compares the fin with a perfectly conducting one.",
    lambda v: eta(v) * (2 * v.L + v.delta) / v.delta,
)


def plate_mL(delta: float, L: float, k: float, h: float) -> float:
    """A wide fin's corrected length, in units of 1/m."""
    return math.sqrt(2 * h / (k * delta)) * (L + delta / 2)


eta.mistake(
    "infinite fin",
    "That is 1/mL, the efficiency of a very long fin. These fins are too short for tanh mL to be "
    "taken as one.",
    lambda v: 1 / plate_mL(v.delta, v.L, v.k, v.h),
    credit=0.25,
    section="infinite-fin",
)
eta.mistake(
    "compared with an infinite fin",
    "That is tanh mL, which compares the fin with an infinitely long one. Efficiency compares it "
    "with the same fin, all at the base's temperature.",
    lambda v: math.tanh(plate_mL(v.delta, v.L, v.k, v.h)),
    credit=0.25,
)
eta.mistake(
    "tip's excess for efficiency",
    "That is the excess temperature at the tip, as a share of the base's. Efficiency depends on "
    "the mean excess over the whole surface.",
    lambda v: 1 / math.cosh(plate_mL(v.delta, v.L, v.k, v.h)),
    credit=0.25,
)


@sink.number("", points=1, section="fin-efficiency", tolerance=FINE, within=(0, None))
def gain(v: Values) -> float:
    """The effectiveness of a stock fin"""
    h = film(v, v.N_0, v.delta_0)
    return v.eta(v.delta_0, v.L_0, v.k, h) * (2 * v.L_0 + v.delta_0) / v.delta_0


gain.mistake(
    "efficiency for effectiveness",
    "That is the efficiency. Effectiveness compares the fin with the bare patch that it covers.",
    lambda v: v.eta(v.delta_0, v.L_0, v.k, film(v, v.N_0, v.delta_0)),
    credit=0.25,
)
gain.mistake(
    "infinite fin",
    "That is the effectiveness of an infinitely tall fin. Work out mL: this one is short.",
    lambda v: gain(v.but(L_0=1.0)),
    section="infinite-fin",
)
gain.mistake(
    "tip left out",
    "That leaves out the tip. The corrected length belongs in the fin's area as well as in mL.",
    lambda v: gain(v.but(L_0=v.L_0 - v.delta_0 / 2)),
    credit=0.75,
)
gain.mistake(
    "edges counted",
    "That counts the fin's front and back edges, which this model neglects: take P = 2w.",
    lambda v: gain(v.but(h_0=v.h_0 * (1 + v.delta_0 / v.w))) * (1 + v.delta_0 / v.w),
    credit=0.75,
)
gain.mistake(
    "whole fin at base temperature",
    "That is the ratio of the areas alone, as if the whole fin were at the base's temperature. It "
    "cools toward the tip, so its efficiency enters.",
    lambda v: (2 * v.L_0 + v.delta_0) / v.delta_0,
)
gain.mistake(
    "one face",
    "That counts the area of one face of the fin. The air cools both faces.",
    lambda v: v.gain / 2,
)
gain.mistake(
    "whole sink for one fin",
    "That compares the whole sink with the whole bare base. A fin's effectiveness compares one "
    "fin with the patch of base that it covers.",
    lambda v: (v.gain * v.delta_0 + v.p - v.delta_0) / v.p,
)


@sink.number("K/W", points=3, section="fin-arrays", tolerance=FINE, within=(0, None))
def R_stock(v: Values) -> float:
    """The resistance of the stock sink"""
    return stock(v, v.eta)


R_stock.mistake(
    "whole fin at base temperature",
    "That takes the fins to be at the base's temperature all the way up.",
    lambda v: stock(v, lambda *fin: 1.0),
    section="fin-efficiency",
)
R_stock.mistake(
    "bare base left out",
    "That is the resistance of the fins alone. The base between them is cooled too.",
    lambda v: 1 / (1 / v.R_stock - film(v, v.N_0, v.delta_0) * v.w * v.N_0 * (v.p - v.delta_0)),
)
R_stock.mistake(
    "tips left out",
    "That leaves out the tips. The corrected length belongs in the fins' area as well as in mL.",
    lambda v: R_stock(v.but(L_0=v.L_0 - v.delta_0 / 2)),
    credit=0.75,
)
R_stock.mistake(
    "wide-gap h, or edges counted",  # the two give the same number
    "That is 2 % low. Either it has h₀ in place of the h of this gap, or it counts the fins' "
    "front and back edges, which this model neglects.",
    lambda v: stock(v, v.eta, h=v.h_0),
    credit=0.75,
)
R_stock.mistake(
    "conductance for resistance",
    "That is the heat rate per kelvin, in W/K. A resistance is in K/W.",
    lambda v: 1 / v.R_stock,
)


def gaps(v: Values) -> float:
    """The conductance of the bare base between the stock fins."""
    return film(v, v.N_0, v.delta_0) * v.w * v.N_0 * (v.p - v.delta_0)


def fins(v: Values) -> float:
    """The conductance of all the stock fins."""
    return 1 / v.R_stock - gaps(v)


R_stock.mistake(
    "fins and base in series",
    "That adds the resistances of the fins and the bare base. They are two paths from the base to "
    "the air, so they are in parallel.",
    lambda v: 1 / fins(v) + 1 / gaps(v),
    credit=0.25,
)
R_stock.mistake(
    "one fin for the array",
    "That is the resistance of one fin. The sink has many fins and the bare base, all in parallel.",
    lambda v: v.N_0 / fins(v),
    credit=0.25,
)
R_stock.mistake(
    "one face",
    "That counts the area of one face of each fin. The air cools both faces.",
    lambda v: 1 / (fins(v) / 2 + gaps(v)),
)


@sink.number("degC", points=1, section="fin-arrays", datum="T_inf", within=("T_inf", None))
def T_module(v: Values) -> float:
    """The temperature of the module"""
    return v.T_inf + v.q * (v.R_stock + v.R_c / v.A_m)


T_module.mistake(
    "contact resistance left out",
    "That is the temperature of the sink's base. The heat has to cross the pad first.",
    lambda v: T_module(v.but(R_c=0)),
    section="resistances",
)
T_module.mistake(
    "contact over the whole base",
    "That spreads the pad over the whole base. Heat crosses it only under the module.",
    lambda v: T_module(v.but(A_m=v.N_0 * v.p * v.w)),
    section="resistances",
)
T_module.mistake(
    "sink left out",
    "That puts the sink's base at the air's temperature. The sink's resistance is in series with "
    "the pad's.",
    lambda v: v.T_inf + v.q * v.R_c / v.A_m,
    credit=0.25,
    section="resistances",
)
T_module.mistake(
    "pad and sink in parallel",
    "That puts the pad and the sink in parallel. All the heat crosses the pad and then the sink, "
    "so they are in series.",
    lambda v: v.T_inf + v.q / (1 / v.R_stock + v.A_m / v.R_c),
    credit=0.25,
    section="resistances",
)
T_module.mistake(
    "power divided among the fins",
    "That sends only one fin's share of the power through the sink's resistance. That resistance "
    "is for the whole sink, so it carries all the power.",
    lambda v: v.T_inf + v.q * (v.R_stock / v.N_0 + v.R_c / v.A_m),
)


@sink.plot("W/K", x=Range(5, 30), points=2, section="fin-arrays", tolerance=0.04)
def crowding(v: Values) -> Any:
    """More fins on the same base"""
    h = film(v, v.x, v.delta_0)
    knots = np.linspace(h.min(), h.max(), 4)  # the efficiency is almost linear in h
    efficiency = np.interp(h, knots, [v.eta(v.delta_0, v.L_0, v.k, knot) for knot in knots])
    return conductance(v, v.x, v.delta_0, v.L_0, h, efficiency)


crowding.mistake(
    "h kept constant",
    "That curve keeps the stock sink's h. Each fin that you add narrows the gaps, and h falls.",
    lambda v: crowding(v.but(s_0=0, h_0=film(v, v.N_0, v.delta_0))),
)
crowding.mistake(
    "resistance for conductance",
    "That is the resistance. The question asks for 1/R, in W/K.",
    lambda v: 1 / crowding(v),
    credit=0.75,
)


def crowded(v: Values, h: Any) -> Any:
    """The conductance against the number of fins, if the fan gave this coefficient."""
    mL = np.sqrt(2 * h / (v.k * v.delta_0)) * (v.L_0 + v.delta_0 / 2)
    return conductance(v, v.x, v.delta_0, v.L_0, h, np.tanh(mL) / mL)


crowding.mistake(
    "whole fin at base temperature",
    "That curve takes the fins to be at the base's temperature all the way up. They cool toward "
    "the tip, so their efficiency enters.",
    lambda v: conductance(v, v.x, v.delta_0, v.L_0, film(v, v.x, v.delta_0), 1.0),
    section="fin-efficiency",
)
crowding.mistake(
    "pitch for gap",
    "That curve takes the gap as the base's width divided by N. The fins have thickness, so the "
    "gap for the air is narrower.",
    lambda v: crowded(v, v.h_0 / (1 + (v.s_0 * v.x / (v.N_0 * v.p)) ** 3)),
)
crowding.mistake(
    "conductance proportional to the number of fins",
    "That curve is proportional to N, as if the base grew with the fins. The base is fixed, so "
    "more fins narrow the gaps and h falls.",
    lambda v: v.x / (v.N_0 * v.R_stock),
    credit=0.25,
)
crowding.mistake(
    "bare base left out",
    "That curve is for the fins alone. The base between them is cooled too, in parallel.",
    lambda v: crowding(v) - film(v, v.x, v.delta_0) * v.w * (v.N_0 * v.p - v.x * v.delta_0),
)


@sink.design(
    {
        "N": Range(5, 50, 1, "", "number of fins"),
        "delta": Range(0.3, 2, 0.1, "mm", "their thickness"),
        "L": Range(10, 60, 1, "mm", "their height"),
    },
    points=5,
    section="fin-arrays",
)
def redesign(v: Values) -> dict[str, float]:
    """A cooler and lighter sink"""
    # A quick search proposes it. Like any student's, it is then judged by heatlab.
    N, delta = np.meshgrid(np.arange(15, 41), np.arange(3, 11) * 1e-4)
    L = np.minimum(np.floor(1e3 * LIGHTER * v.N_0 * v.delta_0 * v.L_0 / (N * delta)), 60) / 1e3
    h = film(v, N, delta)
    mL = np.sqrt(2 * h / (v.k * delta)) * L
    best = np.argmax(conductance(v, N, delta, L, h, np.tanh(mL) / mL))
    return {"N": float(N.flat[best]), "delta": float(delta.flat[best]), "L": float(L.flat[best])}


def resistance(v: Values, N: float, delta: float, L: float) -> float:
    """Of any sink on this base, with no follow-through: a design has to work in fact."""
    fin = plate(delta, L, v.k, film(v, N, delta), v.w)
    return hl.fins.FinArray(fin, round(N), v.N_0 * v.p * v.w).solve().resistance


redesign.requires(
    "the resistance",
    lambda v: resistance(v, v.N, v.delta, v.L),
    "K/W",
    at_most=lambda v: COLDER * resistance(v, v.N_0, v.delta_0, v.L_0),
)
redesign.requires(
    "the volume of the fins",
    lambda v: v.N * v.delta * v.L * v.w,
    "cm**3",
    at_most=lambda v: LIGHTER * v.N_0 * v.delta_0 * v.L_0 * v.w,
)

sink.written(
    "taller",
    "Why not simply make the fins taller?",
    rubric={
        "Works out mL for the student's own fins, with the h of their own gap.": 0.5,
        "Bounds the gain of a fin by 1/tanh(mL), the ratio to an infinite fin, and evaluates it "
        "(or evaluates tanh(3mL)/tanh(mL)).": 1,
        "Says why: the added metal is close to the air's temperature, so it sheds little for "
        "three times the mass.": 0.5,
    },
    section="infinite-fin",
)


@sink.choice(
    "Its efficiency and its effectiveness both rise.",
    "Its efficiency rises, and its effectiveness falls.",
    "Its efficiency falls, and its effectiveness rises.",
    "Its efficiency and its effectiveness both fall.",
    points=1,
    section="fin-efficiency",
)
def in_water(v: Values) -> str:
    """The same fin in water"""
    return "d"


in_water.mistake(
    "more heat for a better fin",
    "The fin does shed more heat. But each measure is a ratio, and its denominator grows too.",
    lambda v: "a",
)
in_water.mistake(
    "efficiency as strength of cooling",
    "Efficiency says how near the fin stays to its base's temperature. What does a large h do?",
    lambda v: "b",
)
in_water.mistake(
    "bare wall forgotten",
    "Effectiveness compares the fin with the bare wall, and the water cools that better too.",
    lambda v: "c",
)
