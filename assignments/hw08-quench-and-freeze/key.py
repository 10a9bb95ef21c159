"""Steel quenched and cast, and ice on a tube. Everything is in SI units and kelvin."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.special import j0

import heatlab as hl
from autograder.authoring import OneOf, Question, Range, Values
from heatlab.circuits import convection, cylinder
from heatlab.melting import Phase, Stefan
from heatlab.transient import HalfSpace, Lumped, coefficients, eigenvalues, excess_ratio

CHART = 0.06  # the tolerance of a part that may be read from a chart
STEEL: dict[str, Any] = {
    "k": Range(26, 30, 1, "W/(m*K)", "conductivity"),
    "rho": OneOf([7800], "kg/m**3", "density"),
    "c": Range(600, 640, 10, "J/(kg*K)", "specific heat"),
    "T_i": Range(840, 880, 10, "degC", "from the furnace"),
}
SALT: dict[str, Any] = {
    "h": Range(700, 1000, 50, "W/(m**2*K)", "convection coefficient"),
    "T_inf": Range(180, 220, 10, "degC", "bath"),
}

probe = Question(
    "probe",
    may_use_heatlab=False,
    D=Range(16, 24, 2, "mm", "diameter"),
    k=OneOf([390], "W/(m*K)", "conductivity"),
    rho=OneOf([10500], "kg/m**3", "density"),
    c=OneOf([260], "J/(kg*K)", "specific heat"),
    T_i=Range(780, 820, 10, "degC", "at the plunge"),
    T_inf=SALT["T_inf"],
    t_1=Range(12, 18, 1, "s", "time of the reading"),
    T_1=Range(350, 430, 10, "degC", "reading"),
)


@probe.number("W/(m**2*K)", points=2, section="lumped-bodies", within=(0, None))
def h_probe(v: Values) -> float:
    """The bath's convection coefficient"""
    volume, area = math.pi * v.D**3 / 6, math.pi * v.D**2
    ball = Lumped(volume, area, v.rho, v.c, hl.Convection(100, v.T_inf), v.T_i)
    return 100 * ball.time_to(v.T_1) / v.t_1  # the time is inversely proportional to h


h_probe.mistake(
    "diameter for radius",
    "That is what comes out with the ball's diameter in place of its radius.",
    lambda v: h_probe(v.but(D=2 * v.D)),
)
h_probe.mistake(
    "radius for volume over area",
    "That takes the radius as the length in the time constant. The length is volume over area.",
    lambda v: h_probe(v.but(D=3 * v.D)),
)
h_probe.mistake(
    "log₁₀ for ln",
    "That uses the logarithm to base 10. An exponential is undone by the natural logarithm.",
    lambda v: h_probe(v) / math.log(10),
)


def per_decay(v: Values) -> float:
    """The coefficient with which the ball's excess would fall by e in the time t_1."""
    return v.rho * v.c * v.D / (6 * v.t_1)


h_probe.mistake(
    "linear cooling",
    "That keeps the rate of cooling at its first value. The loss falls as the ball cools, so the "
    "excess decays exponentially.",
    lambda v: per_decay(v) * (v.T_i - v.T_1) / (v.T_i - v.T_inf),
    credit=0.25,
)
h_probe.mistake(
    "arithmetic mean difference",
    "That uses the arithmetic mean of the first and last excess over the bath. The excess decays "
    "exponentially, so its true mean is lower.",
    lambda v: per_decay(v) * (v.T_i - v.T_1) / ((v.T_i + v.T_1) / 2 - v.T_inf),
)
h_probe.mistake(
    "temperature for excess",
    "That uses the ratio of the Celsius temperatures. It is the excess over the bath that decays.",
    lambda v: per_decay(v) * math.log(hl.to_celsius(v.T_i) / hl.to_celsius(v.T_1)),
)
h_probe.mistake(
    "cylinder for sphere",
    "That uses the volume over area of a long cylinder. The probe is a sphere, which has more "
    "surface for its volume.",
    lambda v: 1.5 * v.h_probe,
)


@probe.choice(
    "Making the ball of a metal with a lower specific heat and the same conductivity.",
    "Starting the ball hotter.",
    "Making the ball smaller.",
    "Stirring the bath harder.",
    points=1,
    section="lumped-bodies",
)
def less_uniform(v: Values) -> str:
    """When lumping fails"""
    return "d"


less_uniform.mistake(
    "fast cooling for uneven cooling",
    "That ball cools sooner, but through the same profiles. Which two resistances compete here?",
    lambda v: "a",
)
less_uniform.mistake(
    "size of the difference for its share",
    "The problem is linear: a hotter start scales every difference alike, and no share changes.",
    lambda v: "b",
)
less_uniform.mistake(
    "Biot number upside down",
    "A smaller ball gives heat a shorter way to the surface. Which resistance does that lower?",
    lambda v: "c",
)

shaft = Question(
    "shaft",
    may_use_heatlab=False,
    D=Range(80, 120, 10, "mm", "diameter"),
    **STEEL,
    **SALT,
    T_0=Range(300, 350, 10, "degC", "target on the axis"),
)


def first_root(v: Values, shape: str = "cylinder") -> float:
    """The shaft's first eigenvalue."""
    return float(eigenvalues(v.h * v.D / 2 / v.k, shape=shape)[0])


def cooling_time(v: Values, shape: str) -> float:
    """When the centre is on target. Fo is above 0.5, so one term is right to 0.01 %."""
    C = coefficients(v.h * v.D / 2 / v.k, shape=shape)[0]
    Fo = math.log(C * (v.T_i - v.T_inf) / (v.T_0 - v.T_inf)) / first_root(v, shape) ** 2
    return Fo * (v.D / 2) ** 2 * v.rho * v.c / v.k


def skin(v: Values, t: float) -> float:
    """The temperature of the shaft's surface."""
    steel = hl.Layer(v.D / 2, v.k, rho=v.rho, c=v.c)
    return hl.Cylinder(steel, outer=hl.Convection(v.h, v.T_inf)).transient(v.T_i).T(v.D / 2, t)


@shaft.number("s", points=3, section="one-term", tolerance=CHART, within=(0, None))
def t_axis(v: Values) -> float:
    """The time in the bath"""
    return cooling_time(v, "cylinder")


t_axis.mistake(
    "lumping at large Biot number",
    "That treats the shaft as being at one temperature. Its Biot number is far too large for that.",
    lambda v: Lumped(v.D / 4, 1, v.rho, v.c, hl.Convection(v.h, v.T_inf), v.T_i).time_to(v.T_0),
    credit=0.25,
    section="lumped-bodies",
)
t_axis.misreading(
    "diameter for radius",
    "That is what comes out with the diameter in the Biot and Fourier numbers.",
    lambda v: {"D": 2 * v.D},
)
t_axis.misreading(
    "volume over area in the Biot number",
    "That has V/A in the Biot number, as in the test for lumping. The tables use the radius.",
    lambda v: {"h": v.h / 2},
)
t_axis.misreading(
    "volume over area in both groups",
    "That has V/A in the Biot and Fourier numbers. The tables and charts use the radius.",
    lambda v: {"D": v.D / 2},
)
t_axis.mistake(
    "the wall's table for the cylinder's",
    "That is the time for a plate as thick as the shaft. Each shape has its own table and chart.",
    lambda v: cooling_time(v, "wall"),
)
t_axis.mistake(
    "first coefficient taken as one",
    "That takes C₁ as one, as if the axis began to cool at once. The axis lags behind the "
    "surface, and C₁ allows for that.",
    lambda v: (
        math.log((v.T_i - v.T_inf) / (v.T_0 - v.T_inf))
        * (v.D / 2 / first_root(v)) ** 2
        * v.rho
        * v.c
        / v.k
    ),
)


@shaft.number(
    "degC", points=2, section="one-term", tolerance=CHART, datum="T_inf", within=("T_inf", "T_i")
)
def T_skin(v: Values) -> float:
    """The surface at that moment"""
    return skin(v, v.t_axis)


T_skin.mistake(
    "surface taken as fluid temperature",
    "That is the bath's temperature. Heat is still crossing the film, so the surface is hotter.",
    lambda v: v.T_inf,
    credit=0,
)
T_skin.mistake(
    "lumping at large Biot number",
    "That is the temperature of the axis. Heat is flowing outward, so the surface is cooler.",
    lambda v: v.T_0,
    credit=0,
)
T_skin.mistake(
    "cosine for Bessel function",
    "That puts the cylinder's eigenvalue into the wall's cosine. A cylinder has its own profile.",
    lambda v: v.T_inf + (v.T_0 - v.T_inf) * math.cos(first_root(v)),
)
T_skin.mistake(
    "position factor on the initial excess",
    "That multiplies the initial excess by the position factor. The factor compares the surface "
    "with the axis at the same moment.",
    lambda v: v.T_inf + (v.T_i - v.T_inf) * j0(first_root(v)),
)
T_skin.mistake(
    "steady resistances in a transient",
    "That divides the drop between r_o/k and 1/h, as in a steady plane wall. The shaft is giving "
    "up stored heat, so its profile is curved.",
    lambda v: v.T_inf + (v.T_0 - v.T_inf) / (1 + v.h * v.D / (2 * v.k)),
    credit=0.25,
)
T_skin.mistake(
    "volume over area in the Biot number",
    "That has V/A in the Biot number, as in the test for lumping. The tables and charts use the "
    "radius.",
    lambda v: v.T_inf + (v.T_0 - v.T_inf) * j0(first_root(v.but(h=v.h / 2))),
)

bar = Question(
    "bar",
    may_use_heatlab=False,
    W=Range(120, 160, 10, "mm", "side of the square"),
    **STEEL,
    **SALT,
    t=Range(80, 100, 5, "s", "time in the bath"),
)
ACROSS, UP = (0, 0.5, 1, 1), (0, 0, 0, 1)


def cut_short(xi: float, Fo: float, Bi: float, terms: int = 1) -> float:
    """The wall's series, cut off after a few terms."""
    zeta = eigenvalues(Bi, terms)
    return float(coefficients(Bi, terms) @ (np.cos(zeta * xi) * np.exp(-(zeta**2) * Fo)))


@bar.function(
    "",
    inputs="xi Fo Bi",
    ranges={"xi": Range(0, 1), "Fo": Range(0.01, 0.2), "Bi": Range(0.5, 10)},
    points=3,
    section="separation-of-variables",
    tolerance=0.005,
)
def theta_wall(v: Values) -> float:
    """The whole series for a wall"""
    return excess_ratio(v.Bi, v.Fo, v.xi)


theta_wall.mistake(
    "one term at small Fourier number",
    "Your function gives the first term alone. This early, the others have not yet died away.",
    lambda v: cut_short(v.xi, v.Fo, v.Bi),
    credit=0.25,
    section="one-term",
)
for terms, credit in ((2, 0.5), (3, 0.75)):
    theta_wall.mistake(
        f"only {terms} terms",
        f"Your series is right, but stops after {terms} terms. The smallest Fo needs more.",
        partial(lambda v, terms: cut_short(v.xi, v.Fo, v.Bi, terms), terms=terms),
        credit=credit,
    )


def held(xi: float, Fo: float, Bi: float) -> float:
    """The series for a wall whose faces are at the fluid's temperature, whatever Bi is."""
    zeta = (np.arange(20) + 0.5) * np.pi
    return float(2 * np.sin(zeta) / zeta @ (np.cos(zeta * xi) * np.exp(-(zeta**2) * Fo)))


def lumped(xi: float, Fo: float, Bi: float) -> float:
    """θ in a wall that is at one temperature."""
    return math.exp(-Bi * Fo)


theta_wall.mistake(
    "surface taken as fluid temperature",
    "Your function has the eigenvalues of a wall whose faces are held at the fluid's temperature. "
    "With convection they depend on Bi.",
    lambda v: held(v.xi, v.Fo, v.Bi),
    credit=0.25,
)
theta_wall.mistake(
    "lumping at large Biot number",
    "Your function treats the wall as being at one temperature. That needs Bi below about 0.1, "
    "and here θ depends on position.",
    lambda v: lumped(v.xi, v.Fo, v.Bi),
    credit=0,
    section="lumped-bodies",
)
theta_wall.mistake(
    "midplane for every position",
    "Your function gives θ on the midplane, whatever ξ is. Each term also has a factor that "
    "depends on position.",
    lambda v: excess_ratio(v.Bi, v.Fo, 0.0),
)


def crossed(v: Values, wall: Callable[..., float], both_ways: bool = True) -> Any:
    """The temperatures at A, B, C and E, from a wall's solution."""
    L = v.W / 2
    Fo, Bi = v.k * v.t / (v.rho * v.c * L**2), v.h * L / v.k
    theta = {xi: wall(xi, Fo, Bi) for xi in set(ACROSS)}
    left = [theta[x] * (theta[y] if both_ways else 1) for x, y in zip(ACROSS, UP, strict=True)]
    return v.T_inf + (v.T_i - v.T_inf) * np.array(left)


@bar.array(
    "degC", shape=4, points=3, section="product-solutions", datum="T_inf", within=("T_inf", None)
)
def T_bar(v: Values) -> Any:
    """Four points in a square bar"""
    return crossed(v, v.theta_wall)


T_bar.mistake(
    "thickness for half-thickness",
    "That is what comes out with the whole side as L. The series measures from the midplane.",
    lambda v: T_bar(v.but(W=2 * v.W)),
    section="separation-of-variables",
)
T_bar.mistake(
    "one pair of faces",
    "Those are the temperatures in a plate. The bar is cooled through its other two faces too.",
    lambda v: crossed(v, v.theta_wall, both_ways=False),
    credit=0.25,
)
T_bar.mistake(
    "one term at small Fourier number",
    "Those come from the first term alone. Work out the Fourier number: it is too early for that.",
    lambda v: crossed(v, cut_short),
    section="one-term",
)


def combined(v: Values, rule: Callable[[Any, Any], Any]) -> Any:
    """The four temperatures, if ``rule`` made the bar's θ from those of the two walls."""
    across = (crossed(v, v.theta_wall, both_ways=False) - v.T_inf) / (v.T_i - v.T_inf)
    return v.T_inf + (v.T_i - v.T_inf) * rule(across, across[[0, 0, 0, 2]])


T_bar.mistake(
    "the walls' drops added",
    "That adds the temperature drops of the two walls. In a product solution their values of θ "
    "are multiplied.",
    lambda v: combined(v, lambda x, y: x + y - 1),
)
T_bar.mistake(
    "same position in both walls",
    "That uses the same ξ in both walls, which gives points on the diagonal. B and C lie on the "
    "midplane of one of the walls.",
    lambda v: combined(v, lambda x, y: x * x),
)
T_bar.mistake(
    "lumping at large Biot number",
    "That treats the bar as being at one temperature. Its Biot number is far too large for that.",
    lambda v: crossed(v, lumped),
    credit=0,
    section="lumped-bodies",
)

die = Question(
    "die",
    may_use_heatlab=False,
    **STEEL,
    T_s=Range(60, 90, 10, "degC", "sprayed face"),
    T_x=Range(650, 700, 10, "degC", "isotherm to find"),
    t=Range(20, 60, 5, "s", "time under the jets"),
)


@die.number("mm", points=2, section="half-space", within=(0, None))
def depth(v: Values) -> float:
    """How deep the quench has reached"""
    return HalfSpace(v.k, v.rho, v.c, hl.Temperature(v.T_s), v.T_i).depth_of(v.T_x, v.t)


depth.mistake(
    "erfc for erf",
    "That swaps erf and erfc. Test your formula at the face, and far below it.",
    lambda v: depth(v.but(T_x=v.T_i + v.T_s - v.T_x)),
)
depth.mistake(
    "the 2 left out of the similarity variable",
    "That is half the depth. Look again at the denominator of the similarity variable.",
    lambda v: depth(v) / 2,
)


def diffused(v: Values) -> float:
    """The diffusion length √(αt)."""
    return math.sqrt(v.k * v.t / (v.rho * v.c))


def left_at_depth(v: Values) -> float:
    """The share of the initial excess that is left on the isotherm."""
    return (v.T_x - v.T_s) / (v.T_i - v.T_s)


depth.mistake(
    "diffusion length for depth",
    "That is √(αt), which is only the scale of the cooled layer. The depth of one isotherm comes "
    "from the error function profile.",
    lambda v: diffused(v),
    credit=0.25,
)
depth.mistake(
    "θ taken as the similarity variable",
    "That sets the similarity variable equal to θ, as in a straight profile. θ is the error "
    "function of that variable, so invert it.",
    lambda v: 2 * diffused(v) * left_at_depth(v),
    credit=0.25,
)
depth.mistake(
    "conductivity for diffusivity",
    "That has the conductivity in the similarity variable. It needs the thermal diffusivity, "
    "which includes ρc.",
    lambda v: v.depth * math.sqrt(v.rho * v.c),
    section="diffusivity",
)

strand = Question(
    "strand",
    may_use_heatlab=False,
    k=Range(28, 32, 1, "W/(m*K)", "conductivity of the shell"),
    rho=OneOf([7400], "kg/m**3", "density"),
    c=Range(660, 700, 10, "J/(kg*K)", "specific heat of the shell"),
    h_sf=Range(260, 280, 5, "kJ/kg", "latent heat"),
    T_m=OneOf([1500], "degC", "freezing point"),
    T_s=Range(950, 1100, 25, "degC", "surface"),
    t=Range(90, 240, 15, "s", "time since freezing began"),
)


def casting(v: Values, method: str = "closed form") -> Any:
    """The freezing strand, solved."""
    solid = Phase(v.k, v.rho, v.c)
    return Stefan(solid=solid, latent_heat=v.h_sf, T_melt=v.T_m, surface=v.T_s).solve(method)


@strand.number("mm", points=3, section="neumann-solution", within=(0, None))
def shell(v: Values) -> float:
    """The thickness of the shell"""
    return casting(v).front(v.t)


shell.mistake(
    "quasi-steady at large Stefan number",
    "That is the quasi-steady thickness, which ignores the heat given up as the shell cools. "
    "Work out the Stefan number.",
    lambda v: casting(v, "quasi-steady").front(v.t),
    section="quasi-steady",
)
shell.mistake(
    "the 2 left out of the front",
    "That is half the thickness. Look again at how the front's position follows from λ.",
    lambda v: shell(v) / 2,
)
shell.mistake(
    "√π left out of Neumann's equation",
    "That is what comes out if the √π from the slope of erf is missing from the equation for λ.",
    lambda v: shell(v.but(h_sf=v.h_sf / math.sqrt(math.pi))),
)
shell.mistake(
    "diffusion length for front",
    "That is 2√(αt), which leaves out the latent heat. The front moves only as fast as latent "
    "heat is removed, so λ depends on the Stefan number.",
    lambda v: 2 * diffused(v),
    credit=0.25,
)
shell.mistake(
    "front at a constant speed",
    "That uses the final flux for the whole time, as if the front moved at a constant speed. A "
    "thin shell conducts more, so it grows faster at first.",
    lambda v: math.sqrt(v.k * (v.T_m - v.T_s) * v.t / (v.rho * v.h_sf)),
    credit=0.25,
    section="stefan-condition",
)

tube = Question(
    "tube",
    may_use_heatlab=False,
    r_o=Range(10, 14, 1, "mm", "radius of the tube"),
    h=Range(400, 800, 50, "W/(m**2*K)", "convection coefficient inside it"),
    T_inf=Range(-8, -4, 1, "degC", "glycol"),
    T_m=OneOf([0], "degC", "freezing point"),
    k=OneOf([2.2], "W/(m*K)", "conductivity of ice"),
    rho=OneOf([917], "kg/m**3", "density of ice"),
    c=OneOf([2100], "J/(kg*K)", "specific heat of ice"),
    h_sf=OneOf([334], "kJ/kg", "latent heat"),
)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)


def slowness(v: Values, r: float) -> float:
    """dt/dr with the front at r: the latent heat of a ring, over the steady heat rate."""
    R = convection(v.h, 2 * math.pi * v.r_o).R + cylinder(v.r_o, r, v.k).R
    return v.rho * v.h_sf * 2 * math.pi * r * R / (v.T_m - v.T_inf)


@tube.expression(
    "s",
    inputs="r r_o h T_inf T_m k rho h_sf",
    ranges={"r": Range(18, 50, unit="mm")},
    points=3,
    section="quasi-steady",
)
def t_ice(v: Values) -> float:
    """The time to build the ice, derived"""
    half = (v.r - v.r_o) / 2
    return half * WEIGHTS @ [slowness(v, v.r_o + half * (1 + node)) for node in NODES]


t_ice.satisfies("the energy balance at the front", lambda v, t, dt, d2t: dt - slowness(v, v.r))
t_ice.satisfies("the start, with no ice at t = 0", lambda v, t, dt, d2t: t, at="r_o")
t_ice.mistake(
    "film left out",
    "That has the tube at the glycol's temperature. The film is in series with the ice.",
    lambda v: t_ice(v.but(h=1e12)),
)
t_ice.mistake(
    "plane area on a curved wall",
    "That is the time for a flat sheet of ice. On a tube the area grows with the radius.",
    lambda v: t_ice(v.but(r_o=1e3, r=1e3 + v.r - v.r_o)),
    credit=0.25,
)


def ring_time(v: Values, R: float) -> float:
    """The time to draw the ring's latent heat through a constant resistance, per metre."""
    return v.rho * v.h_sf * math.pi * (v.r**2 - v.r_o**2) * R / (v.T_m - v.T_inf)


def film_R(v: Values, r: float) -> float:
    """The resistance of a metre of film at the radius ``r``."""
    return 1 / (2 * math.pi * r * v.h)


t_ice.mistake(
    "final resistance for the whole time",
    "That uses the resistance of the finished ring for the whole time. The resistance grows with "
    "the ice, so the balance must be integrated over r.",
    lambda v: ring_time(v, film_R(v, v.r_o) + math.log(v.r / v.r_o) / (2 * math.pi * v.k)),
    credit=0.25,
)
t_ice.mistake(
    "ice's resistance left out",
    "That has only the film's resistance. The latent heat must also be conducted through the ice "
    "that has already formed.",
    lambda v: ring_time(v, film_R(v, v.r_o)),
    credit=0.25,
)
t_ice.mistake(
    "film at the front",
    "That gives the film the area of the freezing front. The film is inside the tube, so its area "
    "does not grow.",
    lambda v: t_ice(v.but(h=1e12)) + ring_time(v, film_R(v, (v.r + v.r_o) / 2)),
)

tube.written(
    "why_quasi_steady",
    "Ice against steel",
    rubric={
        "Gives both Stefan numbers: 0.025 to 0.05 for the ice, 0.9 to 1.5 for the steel.": 0.5,
        "Finds that the method makes the shell 13 to 19 % too thick.": 0.5,
        "The time for the ice is slightly too short, because some of the heat drawn out only "
        "cools the ice that is already there, and freezes nothing.": 1,
    },
    section="quasi-steady",
)
