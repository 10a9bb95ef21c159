"""A plain finite-volume solver for one layer, which shares no code with heatlab."""

from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp


def finite_volumes(n, span, k, capacity, generation, inflows, initial, breaks, cells=60):
    """Eleven even positions, and their temperatures at the last of ``breaks``, extrapolated.

    The area is xⁿ. The functions are k(x, T), capacity(T), generation(x, t, T), and for each face
    inflow(T, t). The inputs may jump at the earlier ``breaks``.
    """

    def solve(count):
        x = np.linspace(*span, count + 1)
        middle = (x[1:] + x[:-1]) / 2
        volumes = np.diff(np.concatenate([x[:1], middle, x[-1:]]) ** (n + 1)) / (n + 1)

        def rate(t, T, a, b):
            t = np.clip(t, a + 1e-12 * b, b - 1e-12 * b)
            inner = -k(middle, (T[1:] + T[:-1]) / 2) * middle**n * np.diff(T) / np.diff(x)
            ends = inflows[0](T[0], t) * x[0] ** n, -inflows[1](T[-1], t) * x[-1] ** n
            heat = np.concatenate([ends[:1], inner, ends[1:]])
            return (generation(x, t, T) - np.diff(heat) / volumes) / capacity(T)

        T, options = np.full(x.size, float(initial)), {"rtol": 1e-10, "lband": 1, "uband": 1}
        for a, b in pairwise([0, *breaks]):
            T = solve_ivp(rate, (a, b), T, "LSODA", [b], args=(a, b), **options).y[:, 0]
        return T[:: count // 10]

    return np.linspace(*span, 11), (4 * solve(2 * cells) - solve(cells)) / 3
