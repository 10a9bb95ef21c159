"""Inline figures. Drawing them is most of the cost of a typical notebook, so it is done once."""

import os
import struct
import zlib
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.core.getipython import get_ipython
from IPython.core.pylabtools import print_figure
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from autograder.run.kernel.lettering import QuickRenderer, prepare_letters
from autograder.run.kernel.ticks import copied_ticks

_MARGIN_INCHES = 0.6
_PADDING_PIXELS = 10
_FROM_ABOVE = 2  # a filter of PNG


def figure_png(figure: Figure) -> bytes | None:
    """The picture that Jupyter would show.

    Jupyter lays a figure out twice, first to find its edges. This draws it once with a margin and
    crops the pixels, and goes Jupyter's way only if something reaches the end of the margin.
    """
    if not figure.axes and not figure.lines:
        return None
    dpi = figure.dpi
    width, height = (
        int((inches + 2 * _MARGIN_INCHES) * dpi) for inches in figure.get_size_inches()
    )
    box = Bbox.from_bounds(
        -_MARGIN_INCHES, -_MARGIN_INCHES, (width + 0.1) / dpi, (height + 0.1) / dpi
    )
    if isinstance(figure.canvas, FigureCanvasAgg):
        pixels = _draw(figure, box, QuickRenderer(width, height, dpi))
        inked = pixels != pixels[0, 0]
        rows, columns = np.flatnonzero(inked.any(axis=1)), np.flatnonzero(inked.any(axis=0))
        is_whole = _is_clear_of_edges(rows, height) and _is_clear_of_edges(columns, width)
        if is_whole and not _has_distant_legend(figure):
            return _png(pixels[_padded(rows), _padded(columns)])
    return print_figure(figure, "png")


def _draw(figure: Figure, box: Bbox, renderer: QuickRenderer) -> Any:
    """The pixels of the part of ``figure`` that is in ``box``."""
    canvas: Any = figure.canvas
    usual = getattr(canvas, "renderer", None)
    canvas.get_renderer = lambda: renderer
    try:
        colour = figure.get_facecolor()
        with copied_ticks(figure):
            canvas.print_figure(os.devnull, figure.dpi, colour, format="rgba", bbox_inches=box)
    finally:
        del canvas.get_renderer
        canvas.renderer = usual or renderer
    return np.asarray(renderer.buffer_rgba()).view(np.uint32)[..., 0]


def _has_distant_legend(figure: Figure) -> bool:
    legends = (*figure.legends, *(axes.get_legend() for axes in figure.axes))
    anchors = (legend.get_bbox_to_anchor() for legend in legends if legend is not None)
    within = figure.bbox.padded(0.5 * _MARGIN_INCHES * figure.dpi)
    return not all(within.contains(*box.min) and within.contains(*box.max) for box in anchors)


def _is_clear_of_edges(inked: Any, size: int) -> bool:
    return bool(inked.size and inked[0] >= _PADDING_PIXELS and inked[-1] < size - _PADDING_PIXELS)


def _padded(inked: Any) -> slice:
    return slice(inked[0] - _PADDING_PIXELS, inked[-1] + 1 + _PADDING_PIXELS)


def _png(pixels: Any) -> bytes:
    """Each row as its difference from the last, in runs: for a plot, far faster than Pillow."""
    height, width = pixels.shape
    rows, lines = pixels.view(np.uint8), np.empty((height, 1 + 4 * width), np.uint8)
    lines[:, 0], lines[0, 1:] = _FROM_ABOVE, rows[0]
    np.subtract(rows[1:], rows[:-1], out=lines[1:, 1:])
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    chunks = (
        b"IHDR" + struct.pack("!IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"IDAT" + packer.compress(lines.data) + packer.flush(),
        b"IEND",
    )
    framed = (struct.pack("!I", len(c) - 4) + c + struct.pack("!I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def warm_figures() -> None:
    """Turn on inline figures, and draw one, so that fonts and parsers are ready."""
    shell: Any = get_ipython()
    figure, axes = plt.subplots()
    plt.uninstall_repl_displayhook()  # it would draw each figure for a screen, before we do
    shell.display_formatter.formatters["image/png"].for_type(Figure, figure_png)
    for text in (axes.xaxis.label, axes.title):
        prepare_letters(text.get_fontproperties(), figure.dpi)
    axes.plot([0, 1], [0, 1], "o-", label=r"$T_\infty$")
    axes.set(xlabel="x (m)", ylabel="T (°C)", title="T")
    axes.legend()
    shell.events.trigger("post_execute")
    plt.close(figure)
