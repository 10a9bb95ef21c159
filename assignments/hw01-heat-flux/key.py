"""An oven door, a heating bar and a catalyst pellet. Everything is in SI units and kelvin."""

import functools
import math
from typing import Any

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values

door = Question(
    "door",
    may_use_heatlab=False,
    W=Range(1.2, 1.8, 0.1, "m", "width"),
    H=Range(2.0, 2.4, 0.1, "m", "height"),
    L=Range(60, 80, 5, "mm", "thickness of the lining"),
    T_hot=Range(380, 450, 10, "degC", "inner face"),
    T_s=Range(54, 64, 1, "degC", "outer face"),
    T_inf=Range(22, 26, 1, "degC", "workshop air"),
    T_sur=Range(12, 16, 1, "degC", "workshop walls"),
    h=Range(4, 5.5, 0.5, "W/(m**2*K)", "convection coefficient"),
    eps=Range(0.75, 0.9, 0.05, "", "emissivity of the paint"),
)


@door.function(
    "W/m**2",
    inputs="T_s T_inf T_sur h eps",
    ranges={"T_s": Range(40, 150, unit="degC")},
    points=2,
    section="three-modes",
)
def loss(v: Values) -> float:
    """What a warm surface loses"""
    return -(hl.Convection(v.h, v.T_inf) + hl.Radiation(v.eps, v.T_sur)).inflow(v.T_s)


loss.mistake(
    "radiation left out",
    "Your function has only convection. A painted surface radiates too, even when merely warm.",
    lambda v: loss(v.but(eps=0)),
    credit=0.25,
)
loss.mistake(
    "emission for net radiation",
    "Your function counts what the surface emits, but not what it absorbs from the walls.",
    lambda v: loss(v.but(T_sur=0)),
)
loss.mistake(
    "radiation to the air",
    "Your function radiates to the air's temperature. Radiation passes through to the walls.",
    lambda v: loss(v.but(T_sur=v.T_inf)),
)
loss.mistake(
    "fourth power of the difference",
    "Your function takes the fourth power of a difference, not the difference of fourth powers.",
    lambda v: loss(v.but(eps=0)) + v.eps * hl.SIGMA * (v.T_s - v.T_sur) ** 4,
)
loss.mistake(
    "emissivity left out",
    "Your function treats the surface as a black body. Real paint emits less.",
    lambda v: loss(v.but(eps=1)),
)
loss.mistake(
    "convection left out",
    "Your function has only radiation. The air touches the surface, so convection carries heat "
    "away too.",
    lambda v: loss(v.but(h=0)),
    credit=0.25,
)
loss.mistake(
    "convection to the walls",
    "Your function uses the walls' temperature for convection. Convection goes to the air, and "
    "only radiation goes to the walls.",
    lambda v: loss(v.but(T_inf=v.T_sur)),
)
loss.mistake(
    "emissivity on emission only",
    "Your function absorbs all the radiation from the walls. A grey surface absorbs only a "
    "fraction, equal to its emissivity.",
    lambda v: loss(v) - (1 - v.eps) * hl.SIGMA * v.T_sur**4,
)
loss.mistake(
    "radiation linearised",
    "Your function takes radiation as linear in the temperature difference. That holds only for a "
    "small difference: keep the fourth powers.",
    lambda v: loss(v.but(eps=0)) + 4 * v.eps * hl.SIGMA * v.T_sur**3 * (v.T_s - v.T_sur),
    section="linearised-radiation",
)


@door.number("W", points=2, section="three-modes", within=(0, None))
def q_door(v: Values) -> float:
    """The heat rate through the door"""
    return v.loss(v.T_s, v.T_inf, v.T_sur, v.h, v.eps) * v.W * v.H


q_door.mistake(
    "flux for rate",
    "That is the flux, in W/m². The heat rate is what the whole door loses.",
    lambda v: q_door(v.but(W=1, H=1)),
)
q_door.mistake(
    "both faces counted",
    "That is the loss from two such faces. Only one face of the door looks into the workshop.",
    lambda v: 2 * q_door(v),
)
q_door.mistake(
    "°C in a fourth power",
    "That has almost no radiation. Either it is left out, or it has °C in the fourth powers, "
    "where it needs kelvins.",
    lambda v: q_door(v.but(**{T: hl.to_celsius(getattr(v, T)) for T in ("T_s", "T_inf", "T_sur")})),
)
q_door.mistake(
    "convection left out",
    "That is the loss by radiation alone. The door also loses heat to the air by convection.",
    lambda v: q_door(v.but(h=0)),
    credit=0.25,
)
q_door.mistake(
    "inner face's temperature for the outer",
    "That puts the outer face at the oven's temperature. Convection and radiation leave the outer "
    "face, which is much cooler.",
    lambda v: q_door(v.but(T_s=v.T_hot)),
    credit=0.25,
)
q_door.mistake(
    "radiation to the air",
    "That uses the air's temperature for radiation. The door exchanges radiation with the walls, "
    "which are colder.",
    lambda v: q_door(v.but(T_sur=v.T_inf)),
)
q_door.mistake(
    "convection to the walls",
    "That uses the walls' temperature for convection. Convection goes to the air, which is warmer.",
    lambda v: q_door(v.but(T_inf=v.T_sur)),
)


@door.number("W/(m*K)", points=2, section="fouriers-law", within=(0, None))
def k_lining(v: Values) -> float:
    """The conductivity of the lining"""
    faces = {"left": hl.Temperature(v.T_hot), "right": hl.Temperature(v.T_s)}
    with_unit_k = hl.Wall(hl.Layer(v.L, k=1), area=v.W * v.H, **faces).solve()
    return v.q_door / with_unit_k.heat_rate(0)


k_lining.mistake(
    "rate for flux",
    "That is what comes out with the heat rate, in W, where Fourier's law has the flux, in W/m².",
    lambda v: k_lining(v.but(W=1, H=1)),
)
k_lining.mistake(
    "surface taken as fluid temperature",
    "That uses the air's temperature. Fourier's law needs those of the lining's own two faces.",
    lambda v: k_lining(v.but(T_s=v.T_inf)),
)
k_lining.mistake(
    "273 added to a difference",
    "That has 273 added to the difference between the faces. A difference is the same in K and °C.",
    lambda v: k_lining(v.but(T_hot=hl.celsius(v.T_hot))),
)
k_lining.mistake(
    "conduction balanced by convection alone",
    "That sets conduction equal to convection alone. The lining also supplies the heat that the "
    "face radiates.",
    lambda v: v.h * (v.T_s - v.T_inf) * v.L / (v.T_hot - v.T_s),
    section="three-modes",
)
k_lining.mistake(
    "film's difference in Fourier's law",
    "That uses the temperature difference between the outer face and the air. Fourier's law needs "
    "the difference across the lining.",
    lambda v: v.q_door * v.L / (v.W * v.H * (v.T_s - v.T_inf)),
    credit=0.25,
)
k_lining.mistake(
    "difference for gradient",
    "That is the flux divided by the temperature difference, which is a conductance. Fourier's "
    "law uses the gradient, so the thickness enters.",
    lambda v: v.q_door / (v.W * v.H * (v.T_hot - v.T_s)),
)
k_lining.mistake(
    "conduction balanced by radiation alone",
    "That sets conduction equal to radiation alone. The lining also supplies the heat that leaves "
    "by convection.",
    lambda v: (v.q_door / (v.W * v.H) - v.h * (v.T_s - v.T_inf)) * v.L / (v.T_hot - v.T_s),
    section="three-modes",
)

door.written(
    "polished",
    "Would a polished skin save energy?",
    rubric={
        "The skin gets hotter, because convection must now carry nearly all of the flux.": 1,
        "The loss falls only a little (about a tenth, not a half): it is k (T_hot − T_s) / L, and "
        "a few tens of kelvins on T_s are a small part of that difference.": 1,
    },
    section="three-modes",
)


@door.choice(
    "Both give the same, because they start and end at the same temperatures.",
    "The copper gives more, because it conducts better.",
    "The glass gives more, because it stays hot for longer.",
    "The glass gives more, because its specific heat is higher.",
    points=1,
    section="ch-01",
)
def more_energy(v: Values) -> str:
    """Two parts come out of the oven"""
    return "d"


more_energy.mistake(
    "temperature for energy",
    "Equal temperatures do not mean equal energies. What turns a kelvin into joules?",
    lambda v: "a",
)
more_energy.mistake(
    "how fast for how much",
    "Conductivity has a say in how fast the energy comes out, and none in how much there is.",
    lambda v: "b",
)
more_energy.mistake(
    "how long for how much",
    "Wrapped in a blanket, either part would stay hot for longer. Would it then give out more?",
    lambda v: "c",
)

bar = Question(
    "bar",
    may_use_heatlab=False,
    T_0=Range(180, 240, 10, "degC", "on the axis"),
    a=Range(50_000, 60_000, 2000, "K/m**2", "coefficient of x²"),
    b=Range(100_000, 120_000, 5000, "K/m**2", "coefficient of y²"),
    x_P=Range(14, 16, 1, "mm", "x of the point P"),
    y_P=Range(3, 4, 0.5, "mm", "y of the point P"),
    phi=Range(160, 170, 5, "degree", "angle of the normal"),
    k=Range(15, 18, 0.5, "W/(m*K)", "conductivity"),
    rho=OneOf([7900], "kg/m**3", "density"),
    c=Range(490, 530, 10, "J/(kg*K)", "specific heat"),
    rho_e=OneOf([8e-7], "ohm*m", "electrical resistivity"),
    J=Range(1.1, 1.5, 0.1, "A/mm**2", "current density"),
)


@bar.array("W/m**2", shape=2, points=2, section="flux-vector")
def flux_P(v: Values) -> Any:
    """The flux vector"""
    steel = hl.anisotropy.ConductivityTensor.from_principal(v.k, v.k)
    return steel.flux([-2 * v.a * v.x_P, -2 * v.b * v.y_P])


flux_P.mistake(
    "the sign of flux",
    "That vector points toward the hot axis. Fourier's law has a minus sign of its own.",
    lambda v: -flux_P(v),
)
flux_P.mistake(
    "conductivity left out",
    "That is the fall of temperature per metre, in K/m. One factor is missing from a flux.",
    lambda v: flux_P(v.but(k=1)),
    credit=0.25,
)
flux_P.mistake(
    "mean slope for local slope",
    "That uses the mean slope between the axis and P. The flux at P needs the derivative at P.",
    lambda v: flux_P(v) / 2,
)
flux_P.mistake(
    "gradient for flux",
    "That is the temperature gradient, in K/m. The flux is proportional to it, through the "
    "conductivity, and points the opposite way.",
    lambda v: -v.flux_P / v.k,
    credit=0.25,
)
flux_P.mistake(
    "second derivative for gradient",
    "That uses the second derivatives of T, as in the heat equation. Fourier's law uses the first "
    "derivatives at P.",
    lambda v: v.flux_P / [v.x_P, v.y_P],
    credit=0.25,
)
flux_P.mistake(
    "whole difference over each distance",
    "That divides the whole temperature difference from the axis to P by each coordinate. Each "
    "component needs its own partial derivative at P.",
    lambda v: [v.k * (v.a * v.x_P**2 + v.b * v.y_P**2) / side for side in (v.x_P, v.y_P)],
    credit=0.25,
)
flux_P.mistake(
    "flux taken as radial",
    "That vector points straight away from the axis. The flux is normal to the isotherms, and "
    "these are ellipses, not circles.",
    lambda v: [math.hypot(*v.flux_P) * side / math.hypot(v.x_P, v.y_P) for side in (v.x_P, v.y_P)],
)


@bar.number("W/m**2", points=2, section="flux-vector", tolerance=0.025)
def flux_across(v: Values) -> float:
    """The flux across a slanting plane"""
    return v.flux_P @ [math.cos(v.phi), math.sin(v.phi)]


flux_across.mistake(
    "magnitude for component",
    "That is the length of the whole vector. The part that runs along the plane does not cross it.",
    lambda v: math.hypot(*v.flux_P),
    credit=0.25,
)
flux_across.mistake(
    "sine for cosine",
    "That has the sine and the cosine exchanged. The angle is measured from the x axis.",
    lambda v: flux_across(v.but(phi=math.pi / 2 - v.phi)),
)
flux_across.mistake(
    "degrees for radians",
    "That gives the sine and the cosine an angle in degrees. They take radians.",
    lambda v: flux_across(v.but(phi=math.degrees(v.phi))),
)
flux_across.mistake(
    "converted to radians twice",
    "That converts the angle to radians, but bar.phi is in radians already.",
    lambda v: flux_across(v.but(phi=math.radians(v.phi))),
)
flux_across.mistake(
    "normal's angle taken from the flux",
    "That multiplies the size of the flux by cos φ, as if the flux pointed along x. The angle φ "
    "is measured from the x axis, not from the flux.",
    lambda v: math.hypot(*v.flux_P) * math.cos(v.phi),
)
flux_across.mistake(
    "one component only",
    "That projects only the x component on the normal. The y component crosses a slanting plane "
    "too.",
    lambda v: v.flux_P[0] * math.cos(v.phi),
)
flux_across.mistake(
    "components added as scalars",
    "That adds the two components as plain numbers. The flux is a vector, and only its projection "
    "on the normal crosses the plane.",
    lambda v: sum(v.flux_P),
    credit=0.25,
)


@bar.number("K/s", points=3, section="heat-equation")
def warming(v: Values) -> float:
    """Is the bar warming or cooling?"""
    conduction = hl.groups.diffusivity(v.k, v.rho, v.c) * -2 * (v.a + v.b)
    return conduction + v.rho_e * v.J**2 / (v.rho * v.c)


warming.mistake(
    "generation left out",
    "That is the rate with no heat from the current. Is that term there, and is J in A/m²?",
    lambda v: warming(v.but(J=0)),
    section="heat-sources",
)
warming.mistake(
    "conduction left out",
    "That is the rate if no heat were conducted away. The temperature field is curved, so some is.",
    lambda v: warming(v.but(a=0, b=0)),
    credit=0.25,
)
warming.mistake(
    "one direction only",
    "That counts conduction along x alone. The temperature is curved along y as well.",
    lambda v: warming(v.but(b=0)),
)
warming.mistake(
    "heat capacity left out",
    "That is the net gain of energy, in W/m³. How much energy does one kelvin take?",
    lambda v: warming(v.but(rho=1, c=1)),
    section="diffusivity",
)
warming.mistake(
    "generation not divided by the heat capacity",
    "That adds the generation, in W/m³, to a term in K/s. Divide every term by ρc.",
    lambda v: warming(v.but(J=0)) + v.rho_e * v.J**2,
    section="diffusivity",
)
warming.mistake(
    "steady state assumed",
    "That assumes a steady state. Here generation and conduction do not balance, so the stored "
    "energy changes.",
    lambda v: 0.0,
    credit=0,
)
warming.mistake(
    "conductivity for diffusivity",
    "That multiplies ∇²T by the conductivity. In an equation for ∂T/∂t the factor is the thermal "
    "diffusivity.",
    lambda v: -2 * v.k * (v.a + v.b) + v.rho_e * v.J**2 / (v.rho * v.c),
    section="diffusivity",
)
warming.mistake(
    "conduction along y only",
    "That counts conduction along y alone. The temperature is curved along x as well, and ∇²T has "
    "both terms.",
    lambda v: warming(v.but(a=0)),
)
warming.mistake(
    "resistivity taken as electrical conductivity",
    "That divides J² by the resistivity, as if it were the electrical conductivity. At a given "
    "current, a higher resistivity makes more heat.",
    lambda v: warming(v.but(rho_e=1 / v.rho_e)),
    section="heat-sources",
)

pellet = Question(
    "pellet",
    may_use_heatlab=False,
    r_o=Range(2, 4, 0.5, "mm", "radius"),
    k=Range(0.2, 0.4, 0.05, "W/(m*K)", "conductivity"),
    dT=Range(6, 20, 2, "delta_degC", "centre above surface"),
)


@functools.cache
def unit_rise(shape: str) -> float:
    """The centre's excess with radius 1, k = 1 and generation r², which gives a quartic profile."""
    layer, held = hl.Layer(1, k=1, generation=lambda r: r**2), hl.Temperature(300)
    bodies = {
        "wall": hl.Wall(layer, left=hl.Insulated(), right=held),
        "cylinder": hl.Cylinder(layer, outer=held),
        "sphere": hl.Sphere(layer, outer=held),
    }
    return bodies[shape].solve().T(0) - 300


def source(v: Values, shape: str) -> float:
    """The generation that keeps up the quartic profile in a body of this shape."""
    return v.k * v.dT * v.r**2 / (v.r_o**4 * unit_rise(shape))


@pellet.expression(
    "W/m**3",
    inputs="r r_o k dT",
    ranges={"r": Range(0, "r_o")},
    points=3,
    section="coordinate-systems",
)
def q_reaction(v: Values) -> float:
    """Where the reaction happens"""
    return source(v, "sphere")


q_reaction.mistake(
    "plane area on a curved wall",
    "That comes from the plane wall's equation. In a sphere the area grows with the radius.",
    lambda v: source(v, "wall"),
)
q_reaction.mistake(
    "cylinder for sphere",
    "That comes from the cylinder's equation. With which power of r does a sphere's area grow?",
    lambda v: source(v, "cylinder"),
)
q_reaction.mistake(
    "flux for generation",
    "That is the heat flux at r, in W/m². The generation is the divergence of the flux: the net "
    "outflow per unit volume.",
    lambda v: 4 * v.k * v.dT * v.r**3 / v.r_o**4,
    credit=0.25,
    section="heat-equation",
)
q_reaction.mistake(
    "formula for uniform generation",
    "That is the formula for uniform generation, which gives a parabola. This profile is not a "
    "parabola, so the generation varies with r.",
    lambda v: 6 * v.k * v.dT / v.r_o**2,
    credit=0.25,
)
q_reaction.mistake(
    "mean generation for local",
    "That is the mean generation, from a balance on the whole pellet. The local generation varies "
    "with r, and comes from the heat equation.",
    lambda v: 12 * v.k * v.dT / v.r_o**2,
    credit=0.25,
)
q_reaction.mistake(
    "not divided by the shell's area",
    "That differentiates r² dT/dr but does not divide by r². Generation is per unit volume, and a "
    "shell's volume grows as r².",
    lambda v: 20 * v.k * v.dT * (v.r / v.r_o) ** 4,
)


@pellet.choice(
    "A dense crust makes $k$ a known function of $r$.",
    "$k$ rises in proportion to the temperature.",
    r"The catalyst ages, so that $\dot q$ falls as $e^{-t/\tau}$.",
    r"The reaction speeds up when hot, so that $\dot q$ goes as $e^{-E/T}$.",
    r"Over a narrow range of temperature, $\dot q = \dot q_0 + \beta\,(T - T_s)$.",
    several=True,
    points=2,
    section="classifying-equations",
)
def still_linear(v: Values) -> str:
    """Which models stay linear?"""
    return "ace"


still_linear.mistake(
    "any dependence on T taken as nonlinear",
    "Those are linear, but so is one more. T may appear in a source, if only to the first power.",
    lambda v: "ac",
    credit=0.5,
)
still_linear.mistake(
    "linear k for linear equation",
    "A conductivity that is linear in T still multiplies the gradient of T. Write that term out.",
    lambda v: "abce",
    credit=0.5,
)
still_linear.mistake(
    "exponential of T taken as linear",
    "In one of those, T itself stands inside another function. Would twice T give twice that term?",
    lambda v: "acde",
    credit=0.5,
)
still_linear.mistake(
    "exponential of time taken as nonlinear",
    "Those are linear, but so is one more. Linearity is about T alone: a source may be any known "
    "function of time.",
    lambda v: "ae",
    credit=0.5,
)
still_linear.mistake(
    "variable coefficient taken as nonlinear",
    "Those are linear, but so is one more. A coefficient need not be constant: it may be any "
    "known function of position.",
    lambda v: "ce",
    credit=0.5,
)
still_linear.mistake(
    "linear law for linear equation",
    "You chose the laws that are straight lines in T. What counts is the whole term of the "
    "equation, and there k multiplies the gradient of T.",
    lambda v: "be",
)
still_linear.mistake(
    "any k taken as linear, and no exponential",
    "That takes every law for k as linear, and every exponential as nonlinear. What counts is "
    "whether T appears only to the first power in each term.",
    lambda v: "abe",
    credit=0.25,
)
still_linear.mistake(
    "any source or k taken as linear",
    "Not all are linear. A term is nonlinear if T multiplies its own gradient, or stands inside "
    "another function.",
    lambda v: "abcde",
)
still_linear.mistake(
    "proportional k taken as linear",
    "A conductivity that is proportional to T does not give a linear equation. It multiplies the "
    "gradient of T, so T appears twice in that term.",
    lambda v: "b",
)
still_linear.mistake(
    "source's form taken as harmless",
    "That takes the equation as linear whatever the source is. A source with T inside an "
    "exponential is not linear in T.",
    lambda v: "d",
)
still_linear.mistake(
    "nonlinear models chosen",
    "Those are the models in which T multiplies its own gradient or stands inside another "
    "function. That makes an equation nonlinear, not linear.",
    lambda v: "bd",
)
