"""The drawing of a fin, from the side."""

from __future__ import annotations

import math

import numpy as np

from heatlab.description.checks import is_function
from heatlab.description.conditions import Temperature
from heatlab.description.fin_problem import FinProblem
from heatlab.description.units import is_symbolic
from heatlab.plots import glyphs, style
from heatlab.plots.body_drawings import axis
from heatlab.plots.labels import Labels
from heatlab.plots.sheet import Sheet, width
from heatlab.profiles import Profile

_HALF = 0.3
"""Half the drawn thickness at the thickest place, inches."""
_WALL = 0.3
_TUBE = 0.8
_CAPTIONS = {
    "uniform": "uniform fin",
    "pin": "pin fin",
    "rectangular": "rectangular fin",
    "triangular": "triangular fin",
    "conical": "conical spine",
    "annular": "annular fin, in section",
    "general": "fin",
}
_DIMENSIONS = {
    "area": ("A", "m²"),
    "perimeter": ("P", "m"),
    "width": ("w", "m"),
}


def draw(sheet: Sheet, fin: FinProblem, labels: Labels) -> None:
    """The base on the left, the surface's conditions above, and the dimensions below."""
    profile, endless = fin.profile, fin.profile.length == math.inf
    length = max(3.3, glyphs.room(fin.surface, labels) + 0.3)
    x = np.linspace(0, length, 81)
    half = _HALF * _outline(profile, x / length)
    tall = 1j * max(0.75, glyphs.ROW * len(glyphs.terms(fin.base)) / 2)
    wall = _TUBE if profile.kind == "annular" else _WALL
    sheet.box(-wall - tall, tall, style.FILLS[4], edge="none")
    sheet.line([-tall, tall])
    end = length + np.array([0.09 + 0.1j, -0.09 - 0.1j]) if endless else []
    sheet.shape([*(x + 1j * half), *end, *(x - 1j * half)[::-1]], style.FILLS[1], zorder=2)
    if profile.kind in ("pin", "conical"):
        start = 0.35 + width([labels.of("D", profile.dimensions["diameter"], "m")])
        sheet.line([start, length - 0.12 * endless], style.MUTED, 0.6, ls="-.")
    _base(sheet, fin, half[0], wall, labels)
    if glyphs.is_insulated(fin.surface):
        for side in (1j, -1j):
            lagging = [*(x + side * half), *(x + side * (half + 0.13))[::-1]]
            sheet.shape(lagging, "white", style.MUTED, hatch="/////", lw=0)
    many = len(glyphs.terms(fin.surface)) > 1
    above = half[10:].max() if many else half[32:49].max()
    glyphs.conditions(sheet, fin.surface, length / 2 + 1j * above, 1j, labels)
    if endless:
        sheet.text(length + 0.2, [r"$x \to \infty$"], 1)
    elif half[-1] > 1e-9:
        glyphs.face(sheet, fin.tip, (length - 1j * half[-1], length + 1j * half[-1]), 1)
        glyphs.conditions(sheet, fin.tip, length, 1, labels, r"\mathrm{tip}", held="")
    _dimensions(sheet, fin, length, half[0], tall, labels)


def _outline(profile: Profile, share: np.ndarray) -> np.ndarray:
    """The thickness along the fin, over the greatest."""
    if profile.kind in ("triangular", "conical"):
        return 1 - share
    area = profile.dimensions.get("area")
    if not is_function(area) or is_symbolic(profile.length):
        return np.ones_like(share)
    sections = np.maximum(profile.area(share * profile.length), 0)
    return sections / sections.max()


def _base(sheet: Sheet, fin: FinProblem, half: float, wall: float, labels: Labels) -> None:
    glyphs.face(sheet, fin.base, (-1j * half, 1j * half), -1)
    if isinstance(fin.base, Temperature):
        sheet.line([0, -0.2 - wall], style.MUTED, 0.7)
        sheet.disc(0, 0.04, style.HOT, style.HOT, zorder=5)
        sheet.text(-0.28 - wall, labels.term(fin.base, held="b"), -1)
    else:
        glyphs.conditions(sheet, fin.base, -wall, -1, labels, "b")


def _dimensions(
    sheet: Sheet, fin: FinProblem, length: float, half: float, tall: complex, labels: Labels
) -> None:
    profile, sizes = fin.profile, fin.profile.dimensions
    for name, symbol in (("diameter", "D"), ("thickness", "t")):
        if name in sizes:
            reach = 1j * half * (1 if profile.is_uniform or profile.kind == "annular" else 0.95)
            sheet.arrow(0.16 - reach, 0.16 + reach, both=True)
            sheet.text(0.24, [labels.of(symbol, sizes[name], "m")], 1)
    below = -1j * (_HALF + 0.26)
    if profile.kind == "annular":
        sheet.line([-_TUBE + tall + 0.15j, -_TUBE - tall - 0.15j], ls="-.", lw=0.8)
        sheet.text(-_TUBE + tall + 0.17j, ["tube axis"], 1j, style.MUTED)
        sheet.arrow(-_TUBE + 0.5j, 0.5j, lw=0.7)
        sheet.text(-_TUBE - 0.08 + 0.5j, [labels.of("r_1", sizes["inner_radius"], "m")], -1)
        sheet.arrow(below - _TUBE, below + length, lw=0.7)
        sheet.line([length - 1j * (_HALF + 0.05), length + below - 0.08j], style.MUTED, 0.7)
        sheet.text(length / 2 + below - 0.05j, [labels.of("r_2", sizes["outer_radius"], "m")], -1j)
    elif profile.length != math.inf:
        sheet.arrow(below, below + length, both=True)
        sheet.line([length - 1j * (_HALF + 0.05), length + below - 0.08j], style.MUTED, 0.7)
        sheet.text(length / 2 + below - 0.05j, [labels.of("L", profile.length, "m")], -1j)
    axis(sheet, -tall - 0.2j, "x")
    if fin.speed != 0:
        sheet.arrow(length - 1.0, length - 0.3, style.COLORS[2], lw=2)
    facts = [
        labels.of(symbol, sizes[name], unit)
        for name, (symbol, unit) in _DIMENSIONS.items()
        if name in sizes
    ]
    facts += labels.material(fin) + [labels.of("u", fin.speed, "m/s")] * (fin.speed != 0)
    lines = [f"{_CAPTIONS[profile.kind]}:"]
    for fact in facts:
        joined = f"{lines[-1]}{' ' if lines[-1].endswith(':') else ', '} {fact}"
        fits = width([joined]) < length + 1.6
        lines[-1:] = [joined] if fits else [f"{lines[-1]},", fact]
    sheet.text(length / 2 - tall - 0.38j, lines, -1j)
