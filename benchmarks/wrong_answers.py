"""Wrong answers to the fuel-rod assignment, for a made-up class in which a quarter are wrong.

Each is a piece of the worked solution and what a student writes in its place. For each part there
are three slips, two misconceptions and one answer with no method, for which the search finds
nothing and so runs longest. They are model-written.
"""

import random

SHARE = 0.25

_PLATE = "plate.h * (plate.T_s - plate.T_inf) / plate.L"
_PROFILE = "T_inf + q_dot * L * (R_c + 1 / h) + q_dot * (L * x - x**2 / 2) / k"
_PIN = "pin.k * area * m * (pin.T_b - pin.T_inf) * np.tanh(m * pin.L)"
_THETA = "B * np.log((T + T_a) / (T_s + T_a))"
_ROD = "4 * theta(rod.T_max, rod.T_s, rod.B, rod.T_a) / r_o**2"
_INSIDE = "(rod.T_s + rod.T_a) * np.exp(Theta / rod.B) - rod.T_a - 273.15"

WRONG = {
    "q_plate": [
        ("/ plate.L", "* plate.L"),
        ("plate.T_s - plate.T_inf", "plate.T_s - 273.15 - plate.T_inf"),
        ("plate.h *", "plate.k *"),
        ("plate.h *", "1 / (1 / plate.h + plate.R_c) *"),
        ("/ plate.L", "/ (plate.L / 2)"),
        (_PLATE, "plate.k * plate.T_s / plate.R_c"),
    ],
    "T_plate": [
        ("x**2 / 2", "x**2"),
        ("L * x -", "L * x +"),
        ("1 / h", "h"),
        ("(R_c + 1 / h)", "(1 / h)"),
        ("(L * x - x**2 / 2) / k", "(L**2 - x**2) / (2 * k)"),
        (_PROFILE, "T_inf * (1 + x / L) + q_dot / h"),
    ],
    "upsets": [
        ("1 / film", "1 / plate.h"),
        ("depth**2 / 2", "depth**2"),
        ("2 * q_plate, plate.h)", "2 * q_plate, plate.h / 2)"),
        ("(plate.R_c + 1 / film)", "(1 / film)"),
        ("(plate.L * depth - depth**2 / 2)", "(plate.L * depth)"),
        ("plate.T_inf + rise - 273.15", "source * depth / film"),
    ],
    "flux_after": [('"c"', f'"{letter}"') for letter in "abd"],
    "Q_pin": [
        ("pin.D**2 / 4", "pin.D**2"),
        ("/ (pin.k * area)", "/ pin.k * area"),
        ("np.tanh(", "np.tan("),
        (" * np.tanh(m * pin.L)", ""),
        (_PIN, "pin.h * perimeter * pin.L * (pin.T_b - pin.T_inf)"),
        (_PIN, "pin.k * pin.L * pin.D * pin.T_b"),
    ],
    "theta": [
        ("np.log(", "np.log10("),
        ("/ (T_s + T_a)", "/ T_s + T_a"),
        ("(T + T_a) /", "(T - T_a) /"),
        (_THETA, "B / (T + T_a) * (T - T_s)"),
        (_THETA, "B * np.log(T / T_s)"),
        (_THETA, "B * T / T_s - T_a"),
    ],
    "q_rod": [
        ("r_o**2", "r_o*2"),
        ("rod.D / 2", "rod.D"),
        ("theta(rod.T_max", "theta(2000"),
        ("4 * theta", "2 * theta"),
        (_ROD, "4 * rod.B / (rod.T_s + rod.T_a) * (rod.T_max - rod.T_s) / r_o**2"),
        (_ROD, "rod.B * rod.T_max / r_o"),
    ],
    "T_rod": [
        (") - rod.T_a - 273.15", ") - 273.15"),
        ("- r**2) / 4", "- r**2) / 2"),
        ("(rod.D**2 / 4", "(rod.D**2 / 2"),
        (_INSIDE, "rod.T_s + Theta * (rod.T_s + rod.T_a) / rod.B - 273.15"),
        (_INSIDE, "rod.T_max - (rod.T_max - rod.T_s) * r / r_o - 273.15"),
        (_INSIDE, "np.array([1850, 1450, 900])"),
    ],
}


def slips(draw: random.Random) -> dict[str, tuple[str, str]]:
    """What one student gets wrong, for ``student_notebook``."""
    return {part: draw.choice(ways) for part, ways in WRONG.items() if draw.random() < SHARE}
