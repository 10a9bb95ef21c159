"""Setting a figure's plain labels from letters that were drawn once, before any fork.

Matplotlib shapes and draws every letter anew, which is a third of the cost of a typical figure.
Letters here fall on whole pixels and are not kerned. Any other text is left to Matplotlib.
"""

import string
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg, get_hinting_flag
from matplotlib.font_manager import FontProperties, findfont, get_font

_ALPHABET = f"{string.ascii_letters}{string.digits}{string.punctuation} −°²³·×µ"


@dataclass(frozen=True)
class _Letter:
    """In pixels, from the pen's place on the baseline."""

    ink: Any
    left: int
    below: int
    advance: float


@dataclass(frozen=True)
class _Typeface:
    letters: dict[str, _Letter]
    heights: tuple[float, float, float]
    """The ascent, the descent and the gap between lines."""


_typefaces: dict[tuple[str, float, float], _Typeface] = {}


def prepare_letters(properties: FontProperties, dpi: float) -> None:
    """Draw the alphabet in one font and size."""
    path, points = findfont(properties), properties.get_size_in_points()
    font, flags = get_font(path), get_hinting_flag()
    font.set_size(points, dpi)
    letters = {}
    for letter in _ALPHABET:
        font.clear()
        glyph = font.load_char(ord(letter), flags=flags)
        font.set_text(letter, 0.0, flags=flags)
        font.draw_glyphs_to_bitmap(antialiased=True)
        image = np.array(font.get_image())
        rows, columns = np.flatnonzero(image.any(axis=1)), np.flatnonzero(image.any(axis=0))
        ink = (
            image[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if rows.size else image[:0]
        )
        below = len(ink) - round(glyph.horiBearingY / 64)
        left = round(glyph.horiBearingX / 64)
        letters[letter] = _Letter(ink, left, below, glyph.linearHoriAdvance / 65536)
    table: Any = font.get_sfnt_table("OS/2")
    scale = points * dpi / 72 / font.units_per_EM
    ascent, descent, gap = (
        table[f"sTypo{n}"] * scale for n in ("Ascender", "Descender", "LineGap")
    )
    _typefaces[path, points, dpi] = _Typeface(letters, (ascent, -descent, gap))


class QuickRenderer(RendererAgg):
    """Matplotlib's renderer, which uses the prepared letters where it can."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        """The size of ``s``."""
        if ismath or not (letters := self._letters(s, prop)):
            return super().get_text_width_height_descent(s, prop, ismath)
        above, below = _extent(letters)
        return sum(letter.advance for letter in letters), above + below, below

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        """Draw ``s`` from the point ``x``, ``y`` on its baseline."""
        is_plain = not ismath and angle in (0, 90) and gc.get_antialiased()
        if not (is_plain and max(abs(x), abs(y)) < 1e6 and (letters := self._letters(s, prop))):
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        above, below = _extent(letters)
        spare = max(len(letter.ink.T) for letter in letters) + 2  # some letters overhang
        width = int(sum(letter.advance for letter in letters)) + 2 * spare
        line, pen = np.zeros((above + below + 1, width), np.uint8), float(spare)
        for letter in letters:
            rows, columns = letter.ink.shape
            top, left = above + letter.below - rows, round(pen) + letter.left
            place = line[top : top + rows, left : left + columns]
            np.maximum(place, letter.ink, out=place)
            pen += letter.advance
        if angle:
            image, left, bottom = np.rot90(line).copy(), round(x) - above, round(y) + spare
        else:
            image, left, bottom = line, round(x) - spare, round(y) + below + 1
        self._renderer.draw_text_image(image, left, bottom, 0, gc)

    def _get_font_height_metrics(self, prop: FontProperties) -> Any:
        typeface = self._typeface(prop)
        return typeface.heights if typeface else (None, None, None)

    def _typeface(self, prop: FontProperties) -> _Typeface | None:
        return _typefaces.get((findfont(prop), prop.get_size_in_points(), self.dpi))

    def _letters(self, text: str, prop: FontProperties) -> list[_Letter]:
        typeface = self._typeface(prop)
        if typeface is None or not typeface.letters.keys() >= set(text):
            return []
        return [typeface.letters[letter] for letter in text]


def _extent(letters: list[_Letter]) -> tuple[int, int]:
    """How far the ink reaches above the baseline, and below it."""
    above = max(len(letter.ink) - letter.below for letter in letters)
    return max(above, 0), max(0, *(letter.below for letter in letters))
