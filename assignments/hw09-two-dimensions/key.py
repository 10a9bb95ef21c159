"""A heated bar, a stub shaft, a buried main and a composite panel, in SI units and kelvin."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import i0, i1

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values

ODD = np.arange(1, 100, 2)

bar = Question(
    "bar",
    may_use_heatlab=False,
    W=Range(40, 60, 5, "mm", "width"),
    H=Range(14, 18, 1, "mm", "height"),
    k=Range(20, 30, 2, "W/(m*K)", "conductivity of the solid bar"),
    q_s=Range(20, 36, 2, "kW/m**2", "heater's flux"),
    T_0=Range(15, 30, 5, "degC", "cooled faces"),
    k_x=Range(22, 30, 2, "W/(m*K)", "laminated bar, along the sheets"),
    k_y=Range(2.5, 4, 0.5, "W/(m*K)", "laminated bar, across the sheets"),
)


@bar.expression(
    "K",
    inputs="y x W H k q_s T_0",
    ranges={"y": Range(0, "H"), "x": Range(0, "W")},
    points=3,
    section="rectangle-series",
    datum="T_0",
    tolerance=0.02,  # 3.14 for π shows where the sine is small
)
def T_sine(v: Values) -> Any:
    """One sine wave of flux"""
    lam = np.pi / v.W
    return v.T_0 + v.q_s * np.sin(lam * v.x) * np.sinh(lam * v.y) / (v.k * lam * np.cosh(lam * v.H))


T_sine.satisfies(
    "the separated equation for T − T₀ along y",
    lambda v, T, dT, d2T: d2T - (np.pi / v.W) ** 2 * (T - v.T_0),
)
T_sine.satisfies("the temperature at y = 0", lambda v, T, dT, d2T: T - v.T_0, at=0)
T_sine.satisfies(
    "the flux condition at y = H",
    lambda v, T, dT, d2T: v.k * dT - v.q_s * np.sin(np.pi * v.x / v.W),
    at="H",
)
T_sine.mistake(
    "sign of the flux",
    "In your solution the heater cools the bar. Its heat enters the top, so it flows toward −y.",
    lambda v: 2 * v.T_0 - T_sine(v),
)
T_sine.mistake(
    "denominator of a held face",
    "Your denominator belongs to a face whose temperature is given. Here its slope is given.",
    lambda v: v.T_0 + (T_sine(v) - v.T_0) / np.tanh(np.pi * v.H / v.W),
)
T_sine.mistake(
    "excess for temperature",
    "That is the rise over the cooled faces, θ. The question asks for the temperature itself.",
    lambda v: T_sine(v) - v.T_0,
    credit=0.75,
)


def wave(v: Values, shape: Any) -> Any:
    """The temperature, if ``shape`` of λy and λH said how the sine varies with height."""
    lam = np.pi / v.W
    return v.T_0 + v.q_s * np.sin(lam * v.x) * shape(lam * v.y, lam * v.H) / (v.k * lam)


T_sine.mistake(
    "one dimension",
    "That is linear in y, as if heat flowed straight down. Heat also flows sideways to the cooled "
    "sides, so it must satisfy Laplace's equation in x and y.",
    lambda v: wave(v, lambda y, H: y),
    credit=0.25,
)
T_sine.mistake(
    "flux taken as a temperature",
    "That holds the top at a temperature excess of q_s sin(πx/W). The heater gives a flux, which "
    "fixes the slope through Fourier's law.",
    lambda v: wave(v, lambda y, H: v.k * np.pi / v.W * np.sinh(y) / np.sinh(H)),
    credit=0.25,
)
T_sine.mistake(
    "insulated bottom",
    "That has cosh in y, which belongs to an insulated bottom. The bottom is held at T₀, so the "
    "excess must be zero there.",
    lambda v: wave(v, lambda y, H: np.cosh(y) / np.sinh(H)),
)


def series(v: Values, n: Any, response: Any) -> Any:
    """The sum of the responses to the sines ``n``. The nth is one half-wave on a width W/n."""
    x = np.asarray(v.x)[..., None]
    return response(v.y, x, v.W / n, v.H, v.k, 4 * v.q_s / (n * np.pi), 0.0).sum(axis=-1)


@bar.function(
    "delta_degC",
    inputs="x y W H k q_s",
    ranges={"x": Range(0, "W"), "y": Range(0, "H")},
    points=3,
    section="rectangle-series",
)
def rise(v: Values) -> Any:
    """A uniform flux"""
    return series(v, ODD, v.T_sine)


rise.mistake(
    "one term",
    "That is the first term alone. One sine cannot make a flux that is uniform up to the corners.",
    lambda v: series(v, ODD[:1], v.T_sine),
)
rise.mistake(
    "even terms kept",
    "Your sum includes the even n. The heater is symmetric about the middle, and they are not.",
    lambda v: series(v, np.arange(1, 100), v.T_sine),
)
rise.mistake(
    "denominator of a held face",
    "Your denominators belong to a face whose temperature is given. Here its slope is given.",
    lambda v: series(v, ODD, lambda *at: v.T_sine(*at) / np.tanh(ODD * np.pi * v.H / v.W)),
)
rise.mistake(
    "coefficients halved",
    "Every term is half what it should be. Check the integral of sin² across the width.",
    lambda v: rise(v) / 2,
)


def held_top(v: Values) -> Any:
    """The chapter's series for a top that is held one kelvin above the other faces."""
    lam, x = ODD * np.pi / v.W, np.asarray(v.x)[..., None]
    terms = np.sin(lam * x) * np.sinh(lam * v.y) / np.sinh(lam * v.H) / ODD
    return 4 / np.pi * terms.sum(axis=-1)


rise.mistake(
    "one dimension",
    "That is the rise in a plane wall, with heat flowing straight down. The sides are cooled too, "
    "so the rise depends on x.",
    lambda v: v.q_s * v.y / v.k + 0 * v.x,
    credit=0.25,
)
rise.mistake(
    "flux taken as a temperature",
    "That is the series for a top held at a uniform temperature, with q_s as its excess. The "
    "heater gives a flux, which fixes the slope instead.",
    lambda v: v.q_s * held_top(v),
    credit=0.25,
)
rise.mistake(
    "Fourier coefficients left out",
    "Your sum gives every sine the full amplitude q_s. Each needs its own Fourier coefficient, so "
    "that the sines add up to a constant.",
    lambda v: series(v, ODD, lambda *at: v.T_sine(*at) * ODD * np.pi / 4),
    credit=0.25,
)


@bar.plot("degC", x=Range(0, "W", unit="mm"), points=2, section="rectangle-series", datum="T_0")
def profiles(v: Values) -> dict[str, Any]:
    """Across the bar"""
    return {
        "heated face": v.T_0 + v.rise(v.x, v.H, v.W, v.H, v.k, v.q_s),
        "half height": v.T_0 + v.rise(v.x, v.H / 2, v.W, v.H, v.k, v.q_s),
    }


profiles.mistake(
    "rise for temperature",
    "Those curves are the rise, T − T₀. The question asks for the temperature itself.",
    lambda v: {name: T - v.T_0 + hl.celsius(0) for name, T in profiles(v).items()},
    credit=0.75,
)


def heights(v: Values) -> dict[str, float]:
    """Where each curve is drawn."""
    return {"heated face": v.H, "half height": v.H / 2}


profiles.mistake(
    "sine heater for uniform",
    "Those curves are for the heater whose flux is one sine. The uniform heater needs the whole "
    "series.",
    lambda v: {
        name: v.T_sine(y, v.x, v.W, v.H, v.k, v.q_s, v.T_0) for name, y in heights(v).items()
    },
)
profiles.mistake(
    "one term",
    "Those curves are the first term alone. One sine cannot make a flux that is uniform up to the "
    "corners.",
    lambda v: {
        name: v.T_sine(y, v.x, v.W, v.H, v.k, 4 * v.q_s / np.pi, v.T_0)
        for name, y in heights(v).items()
    },
)
profiles.mistake(
    "linear in height",
    "Your curve at half height is half the rise of the top, as in a plane wall. Heat also leaves "
    "through the sides, so the rise is not linear in y.",
    lambda v: {**profiles(v), "half height": (profiles(v)["heated face"] + v.T_0) / 2},
)
profiles.mistake(
    "one dimension",
    "Those lines are flat, as in a plane wall. The sides are held at T₀, so the temperature must "
    "fall toward them.",
    lambda v: {name: v.T_0 + v.q_s * y / v.k for name, y in heights(v).items()},
    credit=0.25,
)


def peak(v: Values, W: float, H: float, k: float) -> float:
    """The middle of the heated face of an isotropic bar."""
    return v.T_0 + v.rise(W / 2, H, W, H, k, v.q_s)


@bar.number("degC", points=3, section="orthotropic-stretching", datum="T_0", within=("T_0", None))
def T_laminated(v: Values) -> float:
    """A laminated bar"""
    return peak(v, v.W * math.sqrt(v.k_y / v.k_x), v.H, v.k_y)


def flux_not_stretched(v: Values) -> float:
    """The peak if both lengths are stretched, and the flux is left as it was."""
    k = hl.anisotropy.ConductivityTensor.from_principal(v.k_x, v.k_y)
    W, H = k.stretch([v.W, v.H])
    return peak(v, W, H, k.geometric_mean)


T_laminated.mistake(
    "mean k without stretching",
    "You have used the geometric mean of k with the bar's true shape. The shape must change too.",
    lambda v: peak(v, v.W, v.H, math.sqrt(v.k_x * v.k_y)),
    credit=0.25,
)
T_laminated.mistake(
    "arithmetic mean",
    "That treats the bar as isotropic with the average of the two conductivities. "
    "No one value will do unless the shape is stretched too.",
    lambda v: peak(v, v.W, v.H, (v.k_x + v.k_y) / 2),
    credit=0.25,
)
T_laminated.mistake(
    "flux not rescaled",
    "The shape is stretched correctly, but the heated face now has a different width, "
    "and it must still take in the same watts.",
    flux_not_stretched,
)
T_laminated.mistake(
    "directions swapped",
    "That is the answer for sheets that stand upright. Check which conductivity goes with x.",
    lambda v: T_laminated(v.but(k_x=v.k_y, k_y=v.k_x)),
)
T_laminated.mistake(
    "isotropic with the low conductivity",
    "That treats the bar as isotropic, with the conductivity across the sheets. The sheets also "
    "carry heat sideways much more easily.",
    lambda v: peak(v, v.W, v.H, v.k_y),
    credit=0.25,
)
T_laminated.mistake(
    "stretched the wrong way",
    "That makes the bar wider, so that its middle acts as a plane wall. Good conduction along x "
    "brings the cooled sides closer in effect.",
    lambda v: peak(v, v.W * math.sqrt(v.k_x / v.k_y), v.H, v.k_y),
)
T_laminated.mistake(
    "wrong conductivity after stretching",
    "The width is stretched correctly, but the flux condition then has k_x. The heat enters along "
    "y, which was not stretched.",
    lambda v: peak(v, v.W * math.sqrt(v.k_y / v.k_x), v.H, v.k_x),
)
T_laminated.mistake(
    "mean k after stretching one side",
    "The width is stretched correctly, but you have used the geometric mean of k with the same "
    "flux. Along y nothing was stretched, so the top's condition is unchanged.",
    lambda v: peak(v, v.W * math.sqrt(v.k_y / v.k_x), v.H, math.sqrt(v.k_x * v.k_y)),
)

bar.written(
    "upright",
    "Which way should the sheets lie?",
    rubric={
        "Upright sheets give the lower peak.": 0.5,
        "The reason: the bottom is nearer to the middle of the heater than the sides are "
        "(H < W/2), and upright sheets put the high conductivity on that shorter path.": 1,
        "Evidence: the peak for upright sheets, or the estimate q_s H / k along the sheets.": 0.5,
    },
    section="orthotropic-stretching",
)

stub = Question(
    "stub",
    may_use_heatlab=False,
    D=Range(40, 50, 2, "mm", "diameter"),
    L=Range(36, 48, 4, "mm", "length"),
    b=Range(6, 10, 1, "mm", "width of the seal"),
    k=Range(14, 20, 1, "W/(m*K)", "conductivity"),
    q_s=Range(30, 50, 5, "kW/m**2", "flux under the seal"),
    T_0=Range(30, 50, 5, "degC", "hub"),
)


@lru_cache(maxsize=512)
def unit_rise(D: float, L: float, b: float) -> Any:
    """At the free end's rim and axis, for q_s/k = 1 K/m. Shapes recur, hence the cache."""
    side, hub = hl.Piecewise(hl.Insulated(), L - b, hl.Flux(1)), hl.Temperature(300)
    shaft = hl.FiniteCylinder(D / 2, L, 1, outer=side, bottom=hub, top=hl.Insulated())
    return shaft.solve(method="series").T(np.array([D / 2, 0.0]), L) - 300


@stub.array("degC", shape=2, points=3, section="finite-cylinder", datum="T_0", within=("T_0", None))
def T_stub(v: Values) -> Any:
    """The free end of the shaft"""
    return v.T_0 + v.q_s / v.k * unit_rise(v.D, v.L, v.b)


T_stub.mistake(
    "diameter for radius",
    "That is what comes out with the shaft's diameter in place of its radius.",
    lambda v: T_stub(v.but(D=2 * v.D)),
)
T_stub.mistake(
    "length and band not mirrored",
    "Those belong to a shaft of length L held at both ends, with a band b wide in its middle. "
    "Sketch the stub together with its mirror image.",
    lambda v: T_stub(v.but(L=v.L / 2, b=v.b / 2)),
)
T_stub.mistake(
    "band not mirrored",
    "You have mirrored the shaft but not the seal, so the stub receives only half of its heat.",
    lambda v: T_stub(v.but(b=v.b / 2)),
)
T_stub.mistake(
    "order of the entries",
    "Those are the right temperatures in the wrong order. The rim comes first.",
    lambda v: T_stub(v)[::-1],
    credit=0.75,
)
T_stub.mistake(
    "one dimension",
    "That is the mean over the end. Heat enters at the surface, so the rim and the axis differ.",
    lambda v: np.full(2, v.T_0 + 4 * v.q_s * v.b * (v.L - v.b / 2) / (v.k * v.D)),
    credit=0.25,
)


def free_end(v: Values, terms: int = 100, even: Any = i0, odd: Any = i1) -> Any:
    """The rim and the axis by the series, with ``even`` across the shaft and ``odd`` its slope."""
    lam = (np.arange(terms) + 0.5) * np.pi / v.L
    C = 2 * v.q_s * np.sin(lam * v.b) / (v.k * v.L * lam**2 * odd(lam * v.D / 2))
    return v.T_0 + np.array([C @ even(lam * v.D / 2), C.sum()])


T_stub.mistake(
    "plane slab for cylinder",
    "Those use cosh and sinh across the shaft, as in a flat bar. In a cylinder the area grows "
    "with r, which gives modified Bessel functions.",
    lambda v: free_end(v, even=np.cosh, odd=np.sinh),
)
T_stub.mistake(
    "one term",
    "Those come from the first term alone. One sine cannot describe a narrow heated band, so many "
    "terms are needed.",
    lambda v: free_end(v, terms=1),
)
T_stub.mistake(
    "whole side heated",
    "Those are for a flux on the whole side of the shaft. Heat enters only under the seal, and "
    "the rest of the side is insulated.",
    lambda v: free_end(v.but(b=v.L)),
    credit=0.25,
)

main = Question(
    "main",
    may_use_heatlab=False,
    # With these, three figures give the ratio of the foam's diameters exactly. Its log needs that.
    D=OneOf([200, 250], "mm", "outer diameter of the steel pipe"),
    delta=Range(30, 45, 5, "mm", "thickness of the foam"),
    z=Range(0.8, 1.2, 0.1, "m", "depth of the axis"),
    k_foam=Range(0.03, 0.04, 0.002, "W/(m*K)", "conductivity of the foam"),
    k_soil=Range(0.6, 1.0, 0.1, "W/(m*K)", "conductivity of the soil"),
    T_pipe=Range(75, 95, 5, "degC", "pipe"),
    T_ground=Range(2, 10, 1, "degC", "surface of the ground"),
)


def foam(v: Values) -> float:
    """The resistance of a metre of the foam."""
    return 1 / (v.k_foam * hl.shape_factors.cylindrical_shell(v.D, v.D + 2 * v.delta))


def soil(v: Values) -> float:
    """The resistance of the soil around a metre of the main."""
    return 1 / (v.k_soil * hl.shape_factors.buried_cylinder(v.D + 2 * v.delta, v.z))


@main.number("W/m", points=2, section="shape-factors", within=(0, None), tolerance=0.01)
def loss(v: Values) -> float:
    """The loss from each metre"""
    return (v.T_pipe - v.T_ground) / (foam(v) + soil(v))


loss.mistake(
    "soil left out",
    "That puts the outside of the foam at the temperature of the ground's surface. "
    "The soil resists too.",
    lambda v: (v.T_pipe - v.T_ground) / foam(v),
    credit=0.25,
)
loss.mistake(
    "foam left out",
    "That puts the outside of the foam at the pipe's temperature. The foam resists too.",
    lambda v: (v.T_pipe - v.T_ground) / soil(v),
    credit=0.25,
)
loss.mistake(
    "conductances added",
    "You have put the foam and the soil in parallel. The same heat crosses one and then the other.",
    lambda v: (v.T_pipe - v.T_ground) * (1 / foam(v) + 1 / soil(v)),
    credit=0.25,
)
loss.mistake(
    "soil starts at the steel",
    "Your shape factor has the steel pipe's diameter. The soil begins outside the foam.",
    lambda v: (v.T_pipe - v.T_ground) / (foam(v) + soil(v.but(delta=0))),
)
loss.mistake(
    "thickness added once",
    "That makes the foam half as thick as it is. Its outer diameter gains the thickness twice.",
    lambda v: loss(v.but(delta=v.delta / 2)),
)
loss.mistake(
    "depth over diameter, or soil as a shell",  # the two give the same number
    "Your soil resists too little. Either the shape factor has the depth over the diameter, where "
    "it needs the radius, or you have taken the soil as a shell that is cold all round.",
    lambda v: loss(v.but(z=v.z / 2)),
)
loss.mistake(
    "foam as a plane wall",
    "That treats the foam as flat, with the steel's area. Its area grows with the radius, so its "
    "resistance is logarithmic.",
    lambda v: (v.T_pipe - v.T_ground) / (v.delta / (v.k_foam * math.pi * v.D) + soil(v)),
    section="hollow-cylinder",
)
loss.mistake(
    "soil as a plane wall",
    "That treats the soil as a plane wall of thickness z, with the jacket's area. The heat "
    "spreads in two dimensions, so the soil needs a shape factor.",
    lambda v: (
        (v.T_pipe - v.T_ground) / (foam(v) + v.z / (v.k_soil * math.pi * (v.D + 2 * v.delta)))
    ),
    credit=0.25,
)
loss.mistake(
    "shape factor with the foam's conductivity",
    "That uses the buried pipe's shape factor with the foam's conductivity. The shape factor is "
    "for the soil, and the foam is a second resistance in series.",
    lambda v: (v.T_pipe - v.T_ground) / soil(v.but(k_soil=v.k_foam)),
    credit=0.25,
)
loss.mistake(
    "bare pipe in the soil",
    "That is the loss from the bare steel pipe in the soil. The foam is in series with the soil, "
    "and is the larger resistance.",
    lambda v: (v.T_pipe - v.T_ground) / soil(v.but(delta=0)),
    credit=0.25,
)


@main.choice(
    "It falls to a quarter.",
    "It halves.",
    "It does not change.",
    "It falls, but by less than a fifth.",
    points=1,
    section="shape-factors",
)
def deeper(v: Values) -> str:
    """Twice as deep"""
    return "d"


deeper.mistake(
    "inverse square",
    "No inverse square is at work here. Look at how the depth enters the shape factor.",
    lambda v: "a",
)
deeper.mistake(
    "soil as a plane wall",
    "That would hold for a plane wall of soil with no foam. Around a pipe the heat spreads out.",
    lambda v: "b",
)
deeper.mistake(
    "loss taken as fixed",
    "The two temperatures are fixed here, not the heat rate, and one resistance has changed.",
    lambda v: "c",
)

panel = Question(
    "panel",
    may_use_heatlab=False,
    k_1=Range(6, 10, 0.5, "W/(m*K)", "along the fibres"),
    k_2=Range(0.6, 1.0, 0.1, "W/(m*K)", "across the fibres"),
    gamma=Range(20, 35, 5, "degree", "from the x axis to the fibres"),
    dT_dx=Range(-500, -300, 50, "K/m", "gradient along x"),
    dT_dy=Range(60, 140, 20, "K/m", "gradient along y"),
)


def tensor(v: Values) -> Any:
    """The panel's conductivity."""
    return hl.anisotropy.ConductivityTensor.from_principal(v.k_1, v.k_2, angle=v.gamma)


@panel.array("W/m**2", shape=2, points=3, section="conductivity-tensor")
def flux(v: Values) -> Any:
    """The flux in the panel"""
    return tensor(v).flux([v.dT_dx, v.dT_dy])


flux.mistake(
    "minus sign lost",
    "Your heat flows toward higher temperature. Fourier's law keeps its minus sign with a tensor.",
    lambda v: -flux(v),
)
flux.mistake(
    "cross terms left out",
    "You have used only the diagonal of the tensor. A gradient along x drives heat along y too.",
    lambda v: -np.diag(tensor(v).matrix) * [v.dT_dx, v.dT_dy],
    credit=0.25,
)
flux.mistake(
    "turned the wrong way",
    "That is the flux with the fibres turned clockwise from x. Check the sign of the cross term.",
    lambda v: flux(v.but(gamma=-v.gamma)),
)
flux.mistake(
    "angle converted twice",
    "That converts the angle to radians a second time. In code it is in radians already.",
    lambda v: flux(v.but(gamma=math.radians(v.gamma))),
    credit=0.75,
)
flux.mistake(
    "degrees for radians",
    "That gives the sine and the cosine an angle in degrees. They take radians.",
    lambda v: flux(v.but(gamma=math.degrees(v.gamma))),
    credit=0.75,
)
flux.mistake(
    "fibres taken along x",
    "That is the flux with the fibres along x. The principal values belong to the fibres' axes.",
    lambda v: flux(v.but(gamma=0)),
    credit=0.25,
)


def turned(v: Values, vector: Any, sense: int) -> Any:
    """A vector turned through the fibres' angle, anticlockwise if ``sense`` is 1."""
    cos, sin = math.cos(v.gamma), sense * math.sin(v.gamma)
    return np.array([[cos, -sin], [sin, cos]]) @ vector


flux.mistake(
    "flux left in the fibres' axes",
    "Those are the components along and across the fibres. They must be rotated back to the x and "
    "y axes.",
    lambda v: turned(v, v.flux, -1),
)
flux.mistake(
    "gradient not rotated",
    "That applies k₁ and k₂ to the x and y gradients, and then rotates the flux. The gradient "
    "must first be rotated into the fibres' axes.",
    lambda v: turned(v, [-v.k_1 * v.dT_dx, -v.k_2 * v.dT_dy], 1),
    credit=0.25,
)
flux.mistake(
    "one mean conductivity",
    "That uses the mean of the two conductivities as a scalar. The conductivity is a tensor, so "
    "the flux is not parallel to the gradient.",
    lambda v: -(v.k_1 + v.k_2) / 2 * np.array([v.dT_dx, v.dT_dy]),
    credit=0.25,
)
flux.mistake(
    "conduction along the fibres only",
    "That lets heat flow only along the fibres. The panel also conducts across them, with k₂.",
    lambda v: flux(v.but(k_2=1e-9)),
)
