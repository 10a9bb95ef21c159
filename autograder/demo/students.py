"""The demo's class. Every student is made up, and each shows one thing about the marking."""

from dataclasses import dataclass, field

import nbformat

from autograder.authoring.made_up import student_notebook
from autograder.course.folder import Course
from autograder.demo.canvas import Upload

ASSIGNMENT = "hw05-fuel-rod"


@dataclass(frozen=True)
class Student:
    """Whose work differs from the worked solution, and how. See ``student_notebook``."""

    login: str
    story: str
    answers: dict[str, str | None] = field(default_factory=dict)
    then: dict[str, str] = field(default_factory=dict)
    slips: dict[str, tuple[str, str]] = field(default_factory=dict)
    blank: bool = False
    filename: str | None = f"{ASSIGNMENT}.ipynb"
    """None if nothing is handed in."""


CLASS = (
    Student("correct", "Everything right"),
    Student(
        "units",
        "Right, in Btu/h, GW/m³ and °F",
        then={
            "Q_pin": "import pint\nunits = pint.UnitRegistry()\n"
            "Q_pin = (Q_pin * units.W).to('Btu/hour')",
            "q_rod": "q_si = q_rod\nq_rod = q_si / 1e9 * units('GW/m**3')",
        },
        answers={
            "T_rod": "r = np.array([1, 2, 3]) * r_o / 4\n"
            "growth = np.exp(q_si * (r_o**2 - r**2) / (4 * rod.B))\n"
            "kelvin = (rod.T_s + rod.T_a) * growth - rod.T_a\n"
            "T_rod = units.Quantity(1.8 * kelvin - 459.67, 'degF')",
        },
    ),
    Student(
        "rounded",
        "Right, rounded to three figures, in a renamed file",
        then={part: f"{part} = float(f'{{{part}:.3g}}')" for part in ("q_plate", "Q_pin", "q_rod")},
        filename=f"{ASSIGNMENT} (1).ipynb",
    ),
    Student(
        "halved",
        "Used half the plate's thickness, and went on correctly from there",
        slips={"q_plate": ("/ plate.L", "/ (plate.L / 2)")},
    ),
    Student(
        "diameter",
        "Used the diameter for the radius, in the pin and in the rod",
        slips={
            "Q_pin": ("np.pi * pin.D**2 / 4, np.pi * pin.D", "np.pi * pin.D**2, 2 * np.pi * pin.D"),
            "q_rod": ("rod.D / 2", "rod.D"),
        },
    ),
    Student(
        "logarithm",
        "Took log₁₀ for ln, and an infinite fin for a short one",
        slips={"theta": ("np.log(", "np.log10("), "Q_pin": (" * np.tanh(m * pin.L)", "")},
    ),
    Student(
        "brackets",
        "Left out a pair of brackets and a half. No key lists either: the search finds them",
        slips={"T_plate": ("x**2 / 2", "x**2"), "Q_pin": ("/ (pin.k * area)", "/ pin.k * area")},
    ),
    Student(
        "unfinished",
        "Did the plate, missed its concept question, and stopped",
        answers=dict.fromkeys(("Q_pin", "theta", "q_rod", "T_rod", "thinner")),
        slips={"flux_after": ('"c"', '"a"')},
    ),
    Student("blank", "Handed in the notebook unanswered", blank=True),
    Student("absent", "Handed in nothing", filename=None),
)


def uploads(course: Course) -> list[Upload]:
    """Each student's notebook, as they hand it in."""
    handed_in = []
    for student in CLASS:
        notebook = student_notebook(
            course,
            ASSIGNMENT,
            student.login,
            blank=student.blank,
            answers=student.answers,
            then=student.then,
            slips=student.slips,
        )
        files = {student.filename: nbformat.writes(notebook).encode()} if student.filename else {}
        handed_in.append(Upload(student.login, "Made-up", student.login.title(), files))
    return handed_in
