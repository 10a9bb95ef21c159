"""Our quick way of drawing an inline figure must show what Jupyter's way shows."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from IPython.core.pylabtools import print_figure
from PIL import Image

from autograder.run.kernel.figures import figure_png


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
    axes.legend(loc="upper left", bbox_to_anchor=(anchor, 1))
    assert ink(figure_png(figure)) == pytest.approx(ink(print_figure(figure, "png")), rel=0.02)
    plt.close(figure)
