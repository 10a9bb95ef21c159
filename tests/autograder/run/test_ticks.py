"""Copied ticks draw the same pixels as Matplotlib's own."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from autograder.run.kernel.ticks import copied_ticks

CHANGES = {
    "plain": lambda axes: None,
    "a grid": lambda axes: axes.grid(True, linestyle=":"),
    "logarithmic": lambda axes: (axes.set_yscale("log"), axes.grid(which="both")),
    "styled": lambda axes: axes.tick_params(colors="red", rotation=30, top=True, direction="in"),
    "one tick styled": lambda axes: axes.get_xticklabels()[2].set_color("green"),
    "named": lambda axes: axes.set_xticks([0, 1, 2], ["a", "b", "c"]),
    "twins": lambda axes: axes.twinx().plot([5, 900]),
    "a colour bar": lambda axes: axes.figure.colorbar(axes.imshow(np.eye(3))),
    "laid out": lambda axes: axes.figure.set_layout_engine("constrained"),
}


def drawn(figure):
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())


def example(change):
    figure = FigureCanvasAgg(Figure((4, 3), 60)).figure
    figure.subplots().plot([0, 1, 2], [1, 30, 400])
    change(figure.axes[0])
    return figure


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_the_picture_is_the_same_and_the_figure_is_left_as_it_was(change):
    figure, usual = example(change), example(change)
    with copied_ticks(figure):
        quick = drawn(figure)
    assert np.array_equal(quick, drawn(usual))
    for each in (figure, usual):
        each.axes[0].get_yticklabels()[1].set_fontsize(20)
    assert np.array_equal(drawn(figure), drawn(usual))
