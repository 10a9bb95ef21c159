"""Our quick way of drawing an inline figure must show what Jupyter's way shows."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from IPython.core.pylabtools import print_figure
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from PIL import Image

from autograder.run.kernel.figures import figure_png
from autograder.run.kernel.lettering import QuickRenderer, prepare_letters


def ink(png):
    """The size of what is drawn, and how dark it is in all."""
    darkness = 255 - np.asarray(Image.open(io.BytesIO(png)).convert("L"), float)
    rows, columns = np.nonzero(darkness)
    return np.ptp(rows), np.ptp(columns), darkness.sum()


@pytest.mark.parametrize(
    ("layout", "anchor"), [(None, 0.2), (None, 1.05), (None, 3), ("constrained", 0.2)]
)
def test_the_picture_is_jupyters_wherever_the_legend_is(layout, anchor):
    figure, axes = plt.subplots(layout=layout)
    axes.plot([0, 1], [20, 120], label="a long name for the temperature of the wall")
    axes.set(xlabel="x (m)", ylabel="T (°C)", title="Wall")
    prepare_letters(axes.xaxis.label.get_fontproperties(), figure.dpi)
    axes.legend(loc="upper left", bbox_to_anchor=(anchor, 1))
    assert ink(figure_png(figure)) == pytest.approx(ink(print_figure(figure, "png")), rel=0.02)
    plt.close(figure)


@pytest.mark.parametrize("angle", [0, 90, 30])
@pytest.mark.parametrize("text", ["−12.5", "Heat flux q (W/m²), jump_[y]", "θ", "$x^2$", " "])
def test_prepared_letters_stand_where_matplotlibs_do(text, angle):
    def inked(renderer):
        renderer.draw_text(renderer.new_gc(), 30, 270, text, font, angle, "$" in text)
        alpha = np.asarray(renderer.buffer_rgba())[..., 3].astype(float)
        places = [*np.nonzero(alpha > 60)] if alpha.any() else []
        return alpha.sum(), [end(axis) for axis in places for end in (np.min, np.max)]

    font = FontProperties(size=10)
    prepare_letters(font, 100)
    ours, theirs = (inked(kind(300, 300, 100)) for kind in (QuickRenderer, RendererAgg))
    assert ours[0] == pytest.approx(theirs[0], rel=0.03)
    assert ours[1] == pytest.approx(theirs[1], abs=1 + len(text) / 10)
