"""Functions as Chebyshev series on panels.

A panel is sampled at Chebyshev points of the first kind. They leave out its ends, so nothing is
ever evaluated at the centre of a sphere or the point of a spine. Samples lie along the last
axis, and each matrix here multiplies them from the right.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array

EPSILON = float(np.finfo(float).eps)
POINTS = 24
NODES = -np.cos(np.pi * (np.arange(POINTS) + 0.5) / POINTS)

TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, POINTS - 1)).T
TO_TAIL = np.ascontiguousarray(TO_SERIES[:, -3:])
"""The last coefficients, whose size measures what the series leaves out."""
TO_INTEGRAL = chebyshev.chebint(TO_SERIES, lbnd=-1, axis=1)
"""The series of the integral from -1."""
WEIGHTS = TO_INTEGRAL.sum(axis=1)


def evaluate_series(series: Array, t: Any) -> Array:
    """Each series, along the last axis, at its own ``t`` in [-1, 1]."""
    angle = np.arccos(np.minimum(np.maximum(t, -1.0), 1.0))
    return (series * np.cos(angle[..., None] * np.arange(series.shape[-1]))).sum(axis=-1)


def locate(edges: Array, x: Array) -> tuple[Any, Array]:
    """The panel that holds each ``x``, and the place in it from -1 to 1."""
    panel = np.searchsorted(edges[1:-1], x)
    left, right = edges[panel], edges[panel + 1]
    return panel, ((x - left) - (right - x)) / (right - left)


def nodes_of(edges: Array) -> Array:
    """The sample points of each panel, one panel to a row."""
    return edges[:-1, None] + (edges[1:] - edges[:-1])[:, None] * ((NODES + 1) / 2)


_NEAR = 2.0 ** -np.arange(11.5, 42)
_PROBES = np.concatenate([_NEAR, (np.arange(2000) + 0.5) / 2000, 1 - _NEAR])
_RIM = np.concatenate([2.0 ** -np.arange(11, 42, 6), 1 - 2.0 ** -np.arange(11, 42, 6)])
_FINE = (np.arange(50_000) + 1e-6) / 50_000
_MOST_PANELS = 4000


def _round_numbers(start: float, end: float) -> Array:
    """Points just past the middle and hundreds of round numbers, where people put narrow peaks."""
    step = 10.0 ** math.ceil(math.log10((end - start) / 2000))
    rounds = step * (math.floor(start / step) + np.arange(math.ceil((end - start) / step) + 1.0))
    return np.append(rounds, (start + end) / 2) + 1e-11 * (end - start)


def resolve(
    f: Callable[[Array], Array], start: float, end: float, name: str, slow: bool = False
) -> tuple[Array, float]:
    """Panel edges on which series follow ``f`` well enough to integrate it, and its integral.

    A peak or a jump can hide between a panel's own points, so each series is also compared with
    ``f`` on a fine grid and just inside the panel's ends. Unless ``f`` is ``slow`` to call, the
    grid takes in whatever stands out on one of 50,000 points.
    """
    edges = np.array([start, end])
    grid = np.concatenate([start + (end - start) * _PROBES, _round_numbers(start, end)])
    if not slow:
        fine = start + (end - start) * _FINE
        bumps = np.abs(np.diff(values := f(fine), 2))
        stand_out = np.flatnonzero(bumps > 1e-5 * np.abs(values).max())
        grid = np.append(grid, fine[1 + stand_out[:: stand_out.size // 2000 + 1]])
    grid = grid[(grid > start) & (grid < end)]
    on_grid = f(grid)
    while len(edges) < _MOST_PANELS:
        left, width = edges[:-1], np.diff(edges)
        values = f(nodes_of(edges))
        series = values @ TO_SERIES
        error = np.abs(series[:, -3:]).max(axis=1) * width
        # A miss counts for as much of the panel as could hide behind it.
        rim = (left[:, None] + width[:, None] * _RIM).ravel()
        rim = rim[(rim > start) & (rim < end)]
        panel, t = locate(edges, np.concatenate([grid, rim]))
        miss = np.abs(evaluate_series(series[panel], t) - np.concatenate([on_grid, f(rim)]))
        np.maximum.at(error, panel, miss * width[panel] * np.minimum(32 * (1 - np.abs(t)), 1))
        size = np.abs(values) @ WEIGHTS @ width / 2
        blur = 8 * EPSILON * np.maximum(np.abs(left), np.abs(edges[1:]))  # the rounding of x itself
        rough = error > 2e-13 * size + blur * np.ptp(values, axis=1)
        rough &= width > np.maximum(1024 * blur, 1e-30 * (end - start))
        if not rough.any():
            if error.sum() > 1e-6 * size:
                break
            return edges, float(values @ WEIGHTS @ width / 2)
        edges = np.union1d(edges, left[rough, None] + width[rough, None] * [0.25, 0.5, 0.75])
    raise HeatlabError(
        f"The function given for {name} cannot be integrated from {start:g} m to {end:g} m: "
        f"it is too rough, or grows without bound."
    )
