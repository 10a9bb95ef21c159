"""A key with a part of every kind, and marking a student's cells for it in this process."""

import contextlib
import json
from dataclasses import dataclass, field
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np

from autograder.authoring import OneOf, Question, Range
from autograder.course.settings import MarkingSettings
from autograder.keys.key import Key
from autograder.mark.second_pass.notebook import Cell
from autograder.mark.second_pass.submission import marks_for
from autograder.mark.stock import in_this_process
from heatlab.homework.sampling import take

pipe = Question(
    "pipe",
    may_use_heatlab=False,
    D=Range(42, 98, 7, "mm", "diameter of the pipe"),
    t=Range(11, 29, 3, "mm", "thickness of the insulation"),
    L=Range(3.1, 7.9, 0.6, "m", "length"),
    k=Range(0.13, 0.25, 0.02, "W/(m*K)", "conductivity"),
    h=Range(13, 19, 1, "W/(m**2*K)", "convection coefficient"),
    eps=OneOf([0.61, 0.73, 0.87], "", "emissivity"),
    T_i=Range(131, 191, 10, "degC", "steam"),
    T_inf=Range(14, 26, 3, "degC", "air"),
)


def film(v):
    return 1 / (v.h * np.pi * (v.D + 2 * v.t) * v.L)


def layer(v):
    return np.log(1 + 2 * v.t / v.D) / (2 * np.pi * v.k * v.L)


@pipe.number("K/W", points=10, within=(0, None))
def R(v):
    """The resistance"""
    return layer(v) + film(v)


R.mistake("film left out", "That leaves the film out.", layer, credit=0.3)


@pipe.number("W", points=10)
def Q(v):
    """The heat lost"""
    return (v.T_i - v.T_inf) / v.R


@pipe.number("degC", points=10, datum="T_inf")
def T_s(v):
    """The surface's temperature"""
    return v.T_inf + v.Q * film(v)


@pipe.number("", points=10, within=(0, 1))
def share(v):
    """The film's share of the resistance"""
    return film(v) / (layer(v) + film(v))


@pipe.number("W/m**2", points=10)
def radiated(v):
    """What the bare pipe would radiate"""
    return v.eps * 5.670374e-8 * (v.T_i**4 - v.T_inf**4)


@pipe.function("K/W", inputs="D t k L", points=10)
def shell(v):
    """The resistance of a shell"""
    return layer(v)


@pipe.number("K/W", points=10)
def doubled(v):
    """That of a shell twice as thick"""
    return v.shell(v.D, 2 * v.t, v.k, v.L)


@pipe.expression("K", inputs="x t T_i T_inf", ranges={"x": Range(0, "t")}, points=10, datum="T_inf")
def profile(v):
    """A parabola from the steam to the air"""
    return v.T_inf + (v.T_i - v.T_inf) * (1 - v.x**2 / v.t**2)


@pipe.plot("degC", x=Range(0, "t", unit="mm"), points=10, datum="T_inf")
def curves(v):
    """Two decays"""
    rise = v.T_i - v.T_inf
    return {
        "dry lagging": v.T_inf + rise * np.exp(-v.x / v.t),
        "damp lagging": v.T_inf + rise * np.exp(-3 * v.x / v.t),
    }


@pipe.choice("The heat loss rises", "The heat loss falls", "Nothing changes", points=10)
def thicker(v):
    """With more insulation"""
    return "b"


@pipe.design({"gap": Range(10, 200, 5, "mm", "thickness")}, points=10)
def jacket(v):
    """A jacket"""
    return {"gap": 0.1}


jacket.requires("the thickness", lambda v: v.gap, "mm", at_least=80)


@pipe.solver("K", inputs="t T_i", x=Range(0, "t"), order=2, points=10, datum=0)
def decay(v):
    """dT/dx = -T / t, by the trapezoidal rule"""
    return v.T_i * np.exp(-v.x / v.t)


KEY = Key("hw", (pipe,), {})
SETUP = "import numpy as np\nimport sympy as sp\nimport matplotlib.pyplot as plt"
RIGHT = {
    "R": (
        "r_1 = pipe.D / 2\n"
        "r_2 = r_1 + pipe.t\n"
        "R_film = 1 / (pipe.h * 2 * np.pi * r_2 * pipe.L)\n"
        "R_layer = np.log(r_2 / r_1) / (2 * np.pi * pipe.k * pipe.L)\n"
        "R = R_layer + R_film"
    ),
    "Q": "Q = (pipe.T_i - pipe.T_inf) / R",
    "T_s": "T_s = pipe.T_inf + Q * R_film - 273.15",
    "share": "share = R_film / (R_layer + R_film)",
    "radiated": "radiated = pipe.eps * 5.67e-8 * (pipe.T_i**4 - pipe.T_inf**4)",
    "shell": "def shell(D, t, k, L):\n    return np.log((D + 2 * t) / D) / (2 * np.pi * k * L)",
    "doubled": "doubled = shell(pipe.D, 2 * pipe.t, pipe.k, pipe.L)",
    "profile": (
        "x, t, T_i, T_inf = sp.symbols('x t T_i T_inf')\n"
        "profile = T_inf + (T_i - T_inf) * (1 - x**2 / t**2)"
    ),
    "curves": (
        "curves, ax = plt.subplots()\n"
        "s = np.linspace(0, pipe.t, 60)\n"
        "air, rise = pipe.T_inf - 273.15, pipe.T_i - pipe.T_inf\n"
        "ax.plot(1000 * s, air + rise * np.exp(-s / pipe.t), label='dry')\n"
        "ax.plot(1000 * s, air + rise * np.exp(-3 * s / pipe.t), label='wet')\n"
        "ax.set(xlabel='Depth (mm)', ylabel='Temperature (°C)')\n"
        "ax.legend()"
    ),
    "thicker": "thicker = 'b'",
    "jacket": "jacket = {'gap': 120}",
    "decay": (
        "def decay(n, t, T_i):\n"
        "    step = 1 / n\n"
        "    ratio = (1 - step / 2) / (1 + step / 2)\n"
        "    return np.linspace(0, t, n + 1), T_i * ratio ** np.arange(n + 1)"
    ),
}
STUDENT = "ab123"
NUMBERS = SimpleNamespace(**KEY.given(pipe, STUDENT))


def but(part, right, wrong):
    """The right cell for a part, with one piece of it changed."""
    assert right in RIGHT[part]
    return RIGHT[part].replace(right, wrong)


@dataclass
class Notebook:
    """Cells that have run, as IPython would have run them."""

    namespace: dict
    cells: list = field(default_factory=list)
    samples: dict = field(default_factory=dict)

    def run(self, source, editable=True):
        self.namespace["_ih"].append(source)
        self.cells.append(Cell(source, editable))
        with contextlib.suppress(Exception):
            exec(source, self.namespace)

    def sample(self, part):
        self.namespace["_ih"].append(f'homework.check("{part}")')
        self.cells.append(Cell(tests=part))
        taken = take(KEY.requests()[f"test-{part}"], self.namespace)
        self.samples[f"test-{part}"] = json.loads(json.dumps(taken))

    def marking(self, **settings):
        return marks_for(KEY, self.samples, self.cells, MarkingSettings(**settings))


def notebook(**answers):
    """A notebook with these answers, each a cell or a list of cells. The rest are left out."""
    work = Notebook({"student_id": STUDENT, "pipe": NUMBERS, "_ih": []})
    work.run(SETUP, editable=False)
    work.run("# homework.numbers(", editable=False)
    for part in (part for part in KEY.parts if part in answers):
        for source in [answers[part]] if isinstance(answers[part], str) else answers[part]:
            work.run(source)
            plt.close("all")
        work.sample(part)
    return work


def marks(settings=(), **answers):
    """The marks by part, each out of 10."""
    found = in_this_process(notebook(**answers).marking(**dict(settings)))
    return SimpleNamespace(**{part: found[f"test-{part}"] for part in answers})


def mark(part, cells, **settings):
    """The mark for one part, after right answers to those that it needs."""
    needs = {"Q": "R", "T_s": "R Q", "share": "R", "doubled": "shell"}.get(part, "")
    earlier = {name: RIGHT[name] for name in needs.split()}
    return getattr(marks(settings, **earlier, **{part: cells}), part)
