"""Polynomials that stand in for a function along a side."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev

from heatlab.description.units import Array

DEGREE = 24
_MOST_PIECES = 32
_NODES = chebyshev.chebpts1(DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, DEGREE))
_PROBES = np.linspace(-1, 1, 401)
_AT_PROBES = chebyshev.chebvander(_PROBES, DEGREE)


def fit_piecewise(
    function: Callable[[Array], Array], start: float, end: float
) -> list[Chebyshev] | None:
    """Polynomials that match ``function`` to rounding, end to end; None if too many are needed.

    Each reaches as far as it can, so it stops at a jump or a kink.
    """
    # What the function does at an end or a jump itself must not matter.
    margin = 1e-14 * max(abs(start), abs(end))
    scale = np.abs(function(np.linspace(start + margin, end - margin, _PROBES.size))).max()

    def fit(a: float, b: float) -> Chebyshev | None:
        coefficients = _TO_COEFFICIENTS @ function(a + (b - a) * (_NODES + 1) / 2)
        probes = np.clip(a + (b - a) * (_PROBES + 1) / 2, a + margin, b - margin)
        if np.abs(_AT_PROBES @ coefficients - function(probes)).max() > 2e-12 * scale:
            return None
        return Chebyshev(chebyshev.chebtrim(coefficients, 4e-15 * scale), domain=(a, b))

    pieces: list[Chebyshev] = []
    while len(pieces) < _MOST_PIECES:
        if (last := fit(start, end)) is not None:
            return [*pieces, last]
        good, bad, piece = start, end, None
        while bad - good > margin / 4:
            middle = (good + bad) / 2
            if (trial := fit(start, middle)) is None:
                bad = middle
            else:
                good, piece = middle, trial
        if piece is None or good - start < 1e6 * margin:
            return None
        pieces.append(piece)
        start = good
    return None
