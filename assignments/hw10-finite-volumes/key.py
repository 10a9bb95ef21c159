"""A laser rod, a radiating stud and a cold crystal. Everything is in SI units and kelvin."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values
from heatlab.non_fourier import HalfSpace, wave_speed

GRIDS = (20, 40, 80, 160, 320)
"""Fine enough for a small first-order error to stand out from the second-order ones."""

rod = Question(
    "rod",
    may_use_heatlab=False,
    r_o=Range(2.5, 4, 0.25, "mm", "radius"),
    k=Range(10, 13, 0.5, "W/(m*K)", "conductivity"),
    rho=OneOf([4550], "kg/m**3", "density"),
    c=OneOf([590], "J/(kg*K)", "specific heat"),
    q_0=Range(150, 300, 10, "MW/m**3", "generation on the axis"),
    w=Range(1.5, 2.25, 0.25, "mm", "radius of the pumped core"),
    h=Range(8000, 14000, 1000, "W/(m**2*K)", "convection coefficient"),
    T_inf=Range(15, 25, 1, "degC", "water"),
)


def links(v: Values, n: int, to_surface: float = 0.5) -> Any:
    """Per metre, the conductance through each cell's outer face. ``to_surface`` is in cells."""
    dr = v.r_o / n
    gaps = [hl.Layer(dr, v.k)] * (n - 1) + [hl.Layer(to_surface * dr, v.k)]
    sinks = [hl.Temperature(300)] * (n - 1) + [hl.Convection(v.h, 300)]
    walls = (
        hl.Wall(gap, left=hl.Temperature(301), right=sink, area=2 * math.pi * dr * (i + 1))
        for i, (gap, sink) in enumerate(zip(gaps, sinks, strict=True))
    )
    return np.array([wall.solve().heat_rate(0) for wall in walls])


@rod.array("W/(m*K)", shape=4, points=2, section="finite-volumes", within=(0, None))
def G(v: Values) -> Any:
    """Conductances on four cells"""
    return links(v, 4)


G.mistake(
    "last centre taken as the surface",
    "Your last entry is the film alone. The heat must first get from the centre to the surface.",
    lambda v: links(v, 4, to_surface=1e-9),
)
G.mistake(
    "a whole cell to the surface",
    "Your last entry has a whole cell of solid in it. How far is that centre from the surface?",
    lambda v: links(v, 4, to_surface=1),
)
G.mistake(
    "film left out",
    "Your last entry ends at the surface. The film lies in series between there and the water.",
    lambda v: G(v.but(h=1e12)),
)
G.mistake(
    "areas at the centres",
    "Your first three links have the area at a cell's centre. Each crosses the face between two.",
    lambda v: G(v) * [1 / 2, 3 / 4, 5 / 6, 1],
)
G.mistake(
    "areas per radian",
    "Those are for one radian of the rod, which would do in a solver. Take the whole ring here.",
    lambda v: G(v) / (2 * math.pi),
    credit=0.75,
)


def last_link(v: Values, conductance: float) -> Any:
    """The right links between centres, and this one, for unit area, to the water."""
    return np.append(v.G[:3], 2 * math.pi * v.r_o * conductance)


G.mistake(
    "half cell and film in parallel",
    "Your last entry adds the conductances of the half cell and the film. The heat crosses one "
    "and then the other, so their resistances add.",
    lambda v: last_link(v, 8 * v.k / v.r_o + v.h),
    section="resistances",
)
G.mistake(
    "one area for every face",
    "Your first three links all have the area of the rod's surface. Each face has its own area, "
    "which grows with its radius.",
    lambda v: v.G * [4, 2, 4 / 3, 1],
)
G.mistake(
    "areas left out",
    "Those are conductances for unit area, as in a plane wall. For a metre of rod, each needs the "
    "area of the face that it crosses.",
    lambda v: v.G / (2 * math.pi * v.r_o * np.arange(1, 5) / 4),
    credit=0.25,
)
G.mistake(
    "resistance for conductance",
    "Those are the resistances of the links. A conductance is the heat rate per kelvin, which is "
    "the inverse.",
    lambda v: 1 / v.G,
)
G.mistake(
    "logarithmic links",
    "Your first three links are cylindrical shells between the centres. This scheme takes each as "
    "a plane layer, with the area of the face that it crosses.",
    lambda v: np.append(2 * math.pi * v.k / np.log([3, 5 / 3, 7 / 5]), v.G[3]),
)


@lru_cache(maxsize=16)
def pumped(r_o: float, k: float, q_0: float, w: float, h: float, T_inf: float) -> Any:
    """The rod, solved."""
    crystal = hl.Layer(r_o, k, lambda r: q_0 * np.exp(-((r / w) ** 2)))
    return hl.Cylinder(crystal, outer=hl.Convection(h, T_inf)).solve()


@rod.solver(
    "K",
    inputs="r_o k q_0 w h T_inf",
    x=Range(0, "r_o"),
    cells=GRIDS,
    points=5,
    section="order-of-convergence",
    datum="T_inf",
)
def solve_rod(v: Values) -> Any:
    """A finite-volume solver for the rod"""
    return pumped(v.r_o, v.k, v.q_0, v.w, v.h, v.T_inf).T(v.x)


def leaving(v: Values, n: int) -> float:
    """What a thin shell conducts away per unit of its volume, where area goes as r to the n."""
    faces = v.r * np.array([1 - 1e-4, 1 + 1e-4])
    rates = faces**n * v.k * v.A / v.b * np.sin(faces / v.b)
    return float(np.diff(rates)[0] / np.diff(faces ** (n + 1) / (n + 1))[0])


@rod.expression(
    "W/m**3",
    inputs="r A b k",
    ranges={
        "r": Range(0.3, 3, unit="mm"),
        "A": Range(10, 50, unit="delta_degC"),
        "b": Range(2, 4, unit="mm"),
    },
    points=2,
    section="manufactured-solutions",
)
def q_made(v: Values) -> float:
    """A manufactured solution"""
    return leaving(v, 1)


q_made.mistake(
    "plane area on a curved wall",
    "That generation would give this profile in a plane wall. In a rod the area grows with r.",
    lambda v: leaving(v, 0),
    credit=0.25,
)
q_made.mistake(
    "sphere for cylinder",
    "That generation would give this profile in a sphere, whose area grows with the square of r.",
    lambda v: leaving(v, 2),
)
q_made.mistake(
    "flux for generation",
    "That is the heat flux at r, in W/m². The generation is the divergence of the flux: the net "
    "outflow per unit volume.",
    lambda v: v.k * v.A / v.b * math.sin(v.r / v.b),
    credit=0.25,
    section="heat-equation",
)
q_made.mistake(
    "not divided by the ring's radius",
    "That differentiates r dT/dr but does not divide by r. Generation is per unit volume, and a "
    "ring's volume grows with r.",
    lambda v: v.r * leaving(v, 1),
    section="coordinate-systems",
)
q_made.mistake(
    "gradient taken as constant",
    "That keeps only the term (1/r) dT/dr, from the growing area. The gradient changes with r "
    "too, which gives a second term.",
    lambda v: v.k * v.A * math.sin(v.r / v.b) / (v.b * v.r),
    section="coordinate-systems",
)


@rod.number("s", points=2, section="stability", within=(0, None))
def dt_max(v: Values) -> float:
    """The longest explicit step"""
    faces = np.linspace(0, v.r_o, 41)
    outward = 2 * np.pi * faces[1:] * v.k / faces[1]
    outward[-1] = 2 * np.pi * v.r_o / (faces[1] / (2 * v.k) + 1 / v.h)
    capacities = v.rho * v.c * np.pi * np.diff(faces**2)
    return float(np.min(capacities / (outward + np.append(0, outward[:-1]))))


dt_max.mistake(
    "one face of two",
    "That counts one face of each cell. Most cells lose heat through two.",
    lambda v: 2 * dt_max(v),
)
dt_max.mistake(
    "the limit of a square grid",
    "That is the limit for a square grid, or for a node on the axis with half a cell around it. "
    "Work out the capacity and the conductances of these rings.",
    lambda v: dt_max(v) / 2,
)
dt_max.mistake(
    "the limit beside a held face",
    "That is the limit for a cell beside a held face, or at the centre of a sphere. This rod has "
    "neither: work out the capacity and the conductances of its rings.",
    lambda v: 2 * dt_max(v) / 3,
)
dt_max.mistake(
    "diameter for radius",
    "That is what comes out with the 40 cells spread over the diameter, and not the radius.",
    lambda v: dt_max(v.but(r_o=2 * v.r_o)),
)
dt_max.mistake(
    "limit of a surface node",
    "That is the limit Fo (1 + Bi) ≤ 1/2, for a node on a cooled surface with half a cell. Here "
    "the outermost cell is whole, and its centre is inside the rod.",
    lambda v: v.dt_max / (1 + v.h * v.r_o / (40 * v.k)),
)
dt_max.mistake(
    "rod's radius for cell's width",
    "That uses the rod's radius in the Fourier number. Stability depends on the width of one cell.",
    lambda v: 40**2 * v.dt_max,
    credit=0.25,
)
dt_max.mistake(
    "conductivity for diffusivity",
    "That uses the conductivity in place of the thermal diffusivity. The limit depends on each "
    "cell's heat capacity too.",
    lambda v: v.dt_max / (v.rho * v.c),
    section="diffusivity",
)
dt_max.mistake(
    "limit of a cubic grid",
    "That is the limit for a grid in three dimensions, where a cell has six neighbours. Here heat "
    "flows only along the radius.",
    lambda v: v.dt_max / 3,
)

stud = Question(
    "stud",
    may_use_heatlab=False,
    L=Range(50, 80, 5, "mm", "length"),
    D=Range(24, 32, 2, "mm", "diameter"),
    k=Range(22, 30, 1, "W/(m*K)", "conductivity"),
    eps=Range(0.5, 0.6, 0.02, "", "emissivity"),
    T_b=Range(700, 850, 10, "degC", "base"),
    T_sur=Range(20, 60, 10, "degC", "chamber wall"),
)


@stud.number("degC", points=2, section="finite-volumes", datum="T_b", within=("T_sur", "T_b"))
def T_end(v: Values) -> float:
    """The end of the shielded stud"""
    end = hl.Radiation(v.eps, v.T_sur)
    return hl.Wall(hl.Layer(v.L, v.k), left=hl.Temperature(v.T_b), right=end).solve().T(v.L)


def linearised(v: Values, h: float) -> float:
    """The end's temperature if its radiation were a fixed coefficient."""
    end = hl.Convection(h, v.T_sur)
    return hl.Wall(hl.Layer(v.L, v.k), left=hl.Temperature(v.T_b), right=end).solve().T(v.L)


T_end.mistake(
    "emissivity left out",
    "That is the temperature of a black end. This one emits less.",
    lambda v: T_end(v.but(eps=1)),
)
T_end.mistake(
    "radiation coefficient not iterated",
    "That keeps the radiation coefficient at its value for the base's temperature. The end is "
    "cooler than the base, so work the coefficient out again until nothing changes.",
    lambda v: linearised(v, v.eps * hl.SIGMA * (v.T_b**2 + v.T_sur**2) * (v.T_b + v.T_sur)),
    section="linearised-radiation",
)
T_end.mistake(
    "end radiating at the base's temperature",
    "That lets the end radiate as if it were as hot as the base. It has its own temperature.",
    lambda v: v.T_b - v.eps * hl.SIGMA * (v.T_b**4 - v.T_sur**4) * v.L / v.k,
    credit=0.25,
)


def balanced(v: Values, loss: Any) -> float:
    """The end's temperature, if ``loss`` of it gave the flux radiated, in units of εσ."""
    share = v.eps * hl.SIGMA * v.L / v.k
    return brentq(lambda T: v.T_b - T - share * loss(T), v.T_sur, v.T_b)


T_end.mistake(
    "fourth power of the difference",
    "That takes the fourth power of the temperature difference. Net radiation goes as the "
    "difference of the fourth powers.",
    lambda v: balanced(v, lambda T: (T - v.T_sur) ** 4),
    credit=0.25,
    section="three-modes",
)
T_end.mistake(
    "radiation linearised at the wall",
    "That uses the radiation coefficient of a small difference, at the wall's temperature. The "
    "end is far hotter than the wall, so keep the fourth powers.",
    lambda v: balanced(v, lambda T: 4 * v.T_sur**3 * (T - v.T_sur)),
    credit=0.25,
    section="linearised-radiation",
)
T_end.mistake(
    "sides counted in the radiating area",
    "That lets the sides radiate too, at the end's temperature. The shield insulates them, so "
    "only the end's area radiates.",
    lambda v: balanced(v, lambda T: (1 + 4 * v.L / v.D) * (T**4 - v.T_sur**4)),
    section="face-conditions",
)
T_end.mistake(
    "insulated sides taken as no drop",
    "That is the base's temperature. The sides lose nothing, but the end radiates, and conducting "
    "that heat needs a temperature drop.",
    lambda v: v.T_b,
    credit=0,
    section="face-conditions",
)


@lru_cache(maxsize=16)
def bare(L: float, D: float, k: float, eps: float, T_b: float, T_sur: float) -> Any:
    """The stud without its shield, solved."""
    glow = hl.Radiation(eps, T_sur)
    return hl.Fin(hl.profiles.pin(D, L), k, hl.Temperature(T_b), glow, glow).solve()


@stud.solver(
    "K",
    inputs="L D k eps T_b T_sur",
    x=Range(0, "L"),
    cells=GRIDS,
    points=5,
    section="order-of-convergence",
    datum="T_b",
)
def solve_stud(v: Values) -> Any:
    """A finite-volume solver for the bare stud"""
    return bare(v.L, v.D, v.k, v.eps, v.T_b, v.T_sur).T(v.x)


stud.written(
    "verdict",
    "Is the colleague's code verified?",
    rubric={
        "The differences, 2.7 W and 0.9 W, fall threefold on a threefold refinement: order 1.": 1,
        "Extrapolation with that order gives 149.1 + 0.9/2 = 149.55 W.": 0.5,
        "Finite volumes conserve energy whatever the conductances, so that proves little.": 1,
        "A likely cause, such as a whole cell between the base and the first centre.": 0.5,
    },
    section="order-of-convergence",
)

crystal = Question(
    "crystal",
    may_use_heatlab=False,
    k=Range(10000, 15000, 1000, "W/(m*K)", "conductivity"),
    rho=OneOf([2800], "kg/m**3", "density"),
    c=Range(2, 2.8, 0.2, "J/(kg*K)", "specific heat"),
    tau_q=Range(0.6, 1, 0.1, "us", "relaxation time"),
    x=Range(2.5, 4, 0.25, "mm", "depth of the sensor"),
    step=Range(0.2, 0.5, 0.05, "delta_degC", "step at the face"),
)


def alpha(v: Values) -> float:
    """The crystal's diffusivity."""
    return v.k / (v.rho * v.c)


@crystal.number("s", points=1, section="cattaneo", within=(0, None))
def t_front(v: Values) -> float:
    """When the sensor first responds"""
    return v.x / wave_speed(alpha(v), v.tau_q)


t_front.mistake(
    "diffusion time",
    "That is x²/α, the time scale of diffusion. A front travels at a steady speed.",
    lambda v: v.x**2 / alpha(v),
    credit=0.25,
)
t_front.mistake(
    "relaxation time for travel time",
    "That is the time that the flux takes to respond. The front also has a distance to cover.",
    lambda v: v.tau_q,
    credit=0,
)
t_front.mistake(
    "relaxation time added",
    "That adds the relaxation time to the travel time. The front leaves the face at once, and τ_q "
    "acts only through its speed.",
    lambda v: v.t_front + v.tau_q,
)
t_front.mistake(
    "conductivity for diffusivity",
    "That uses the conductivity in the wave speed. The speed depends on the thermal diffusivity, "
    "which includes ρc.",
    lambda v: v.x * math.sqrt(v.tau_q / v.k),
)


@crystal.number("delta_degC", points=2, section="cattaneo", within=(0, "step"))
def jump(v: Values) -> float:
    """The jump that it records"""
    wave = HalfSpace(alpha=alpha(v), tau_q=v.tau_q).solve()
    return v.step * wave.jump(v.t_front)


jump.mistake(
    "front decaying as the flux relaxes",
    "That lets the front fade as fast as a flux relaxes with no gradient. Look again at the "
    "exponent that the damped wave equation gives.",
    lambda v: jump(v) ** 2 / v.step,
)
jump.mistake(
    "undamped wave",
    "That is the whole step, which only an undamped wave would deliver.",
    lambda v: v.step,
    credit=0,
)
jump.mistake(
    "fraction lost for fraction left",
    "That is the part of the step that the front has lost on its way. The jump is the part that "
    "is left.",
    lambda v: v.step - v.jump,
)
jump.mistake(
    "no jump, as in diffusion",
    "That is what Fourier's law predicts, since diffusion smooths a step at once. The "
    "Cattaneo–Vernotte law carries a sharp front.",
    lambda v: 0.0,
    credit=0,
)
jump.mistake(
    "flux relaxing toward the step",
    "That lets the temperature rise toward the step with the time constant τ_q. The jump is "
    "carried by a front, which decays as it travels.",
    lambda v: -v.step * math.expm1(-v.t_front / v.tau_q),
    credit=0.25,
)


@crystal.choice(
    r"Doubling $\tau_q$, with $k$, $\rho$ and $c$ as they are.",
    r"Doubling $c$, with $k$, $\rho$ and $\tau_q$ as they are.",
    r"Letting the gradient lag too, by $\tau_T = \tau_q / 10$.",
    r"Cutting the crystal off at the sensor, and insulating the new face.",
    points=2,
    several=True,
    section="cattaneo",
)
def larger_jump(v: Values) -> str:
    """A larger jump"""
    return "ad"


larger_jump.mistake(
    "a slower front taken for a stronger one",
    "A larger c slows the front, and it fades just as fast in time. How much of it arrives?",
    lambda v: "abd",
    credit=0.25,
)
larger_jump.mistake(
    "a jump with two lags",
    "With any lag of the gradient, a part of the flux obeys Fourier's law. Can that carry a jump?",
    lambda v: "acd",
    credit=0.25,
    section="phase-lags",
)
larger_jump.mistake(
    "reflection overlooked",
    "That is true, but more applies. You have counted only the front's decay. A wave, unlike "
    "diffusion, can also be reflected.",
    lambda v: "a",
    credit=0.25,
)
larger_jump.mistake(
    "longer relaxation taken as harmless",
    "That is true, but more applies. The front's damping is not fixed by the distance alone: look "
    "at what else is in its exponent.",
    lambda v: "d",
    credit=0.25,
)
larger_jump.mistake(
    "more heat capacity for a larger jump",
    "A larger c does not strengthen the front. It slows the front, which then has more time to "
    "decay before it arrives.",
    lambda v: "b",
)
larger_jump.mistake(
    "second lag for a stronger wave",
    "A lag of the gradient does not strengthen the wave. It adds diffusion, which smooths the "
    "jump away.",
    lambda v: "c",
    section="phase-lags",
)
larger_jump.mistake(
    "any slower front taken as stronger",
    "That takes every slower front to be stronger. A larger c slows the front but not its decay "
    "in time, so less of it arrives.",
    lambda v: "ab",
)
larger_jump.mistake(
    "any lag taken to strengthen the wave",
    "That takes both lags to strengthen the wave. A lag of the gradient adds diffusion, which "
    "smooths the jump away.",
    lambda v: "ac",
    section="phase-lags",
)
