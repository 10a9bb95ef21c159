"""The spectral element on [-1, 1]: Gauss–Lobatto nodes, with their weights and matrices."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy.special import eval_legendre, roots_jacobi

from heatlab.description.units import Array


class Element:
    """Polynomials of one degree, given by their values at the nodes."""

    def __init__(self, degree: int) -> None:
        self.degree = degree
        inner = roots_jacobi(degree - 1, 1, 1)[0] if degree > 1 else []
        self.nodes = np.concatenate([[-1], inner, [1]])
        self.weights = 2 / (degree * (degree + 1) * eval_legendre(degree, self.nodes) ** 2)
        self.to_series = np.linalg.inv(chebyshev.chebvander(self.nodes, degree))
        self.gauss, self.gauss_weights = legendre.leggauss(degree + 1)
        self.values_at_gauss = self.values(self.gauss)
        self.slopes_at_nodes, self.slopes_at_gauss = (
            self.slopes(self.nodes),
            self.slopes(self.gauss),
        )

    def values(self, x: Array) -> Array:
        """The matrix from nodal values to values at ``x``."""
        angles = np.arccos(np.minimum(np.maximum(x, -1), 1))
        return np.cos(angles[..., None] * np.arange(self.degree + 1)) @ self.to_series

    def slopes(self, x: Array) -> Array:
        """The matrix from nodal values to derivatives at ``x``."""
        return chebyshev.chebvander(x, self.degree - 1) @ chebyshev.chebder(self.to_series)


@cache
def element(degree: int) -> Element:
    """The element of this degree."""
    return Element(degree)
