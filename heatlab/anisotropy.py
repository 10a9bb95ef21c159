"""Materials that conduct better in some directions than in others."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from heatlab.description import checks
from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array, is_quantity, to_si

__all__ = ["ConductivityTensor"]


class ConductivityTensor:
    """A conductivity that depends on direction.

    .. math:: q_i = -k_{ij} \\, \\partial T / \\partial x_j

    Parameters
    ----------
    k : a symmetric, positive definite 2×2 or 3×3 matrix, W/(m K)

    Examples
    --------
    >>> k = ConductivityTensor([[3, 1], [1, 3]])
    >>> k.flux([10, 0])
    array([-30., -10.])
    >>> k.principal_values
    array([4., 2.])
    """

    def __init__(self, k: Any) -> None:
        matrix = _array(k, "k", "W/(m K)")
        if matrix.shape not in ((2, 2), (3, 3)):
            raise HeatlabError(
                f"A tensor k must be a 2×2 or 3×3 matrix, but its shape is {matrix.shape}. "
                "For an orthotropic material write [[kx, 0], [0, ky]]."
            )
        skew = np.abs(matrix - matrix.T)
        if skew.max() > 1e-12 * np.abs(matrix).max():
            i, j = np.unravel_index(skew.argmax(), skew.shape)
            raise HeatlabError(
                f"k must be symmetric, but k[{i}][{j}] is {matrix[i, j]:.15g} "
                f"and k[{j}][{i}] is {matrix[j, i]:.15g}."
            )
        self._matrix = (matrix + matrix.T) / 2
        values, axes = np.linalg.eigh(-self._matrix)
        self._values = -values
        if self._values[-1] <= 1e-14 * abs(self._values[0]):
            raise HeatlabError(
                "k must be positive definite, so that heat flows from hot to cold in every "
                f"direction, but its smallest principal value is {self._values[-1] + 0.0:g}."
            )
        axes *= np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(len(axes))])
        axes[:, -1] *= np.sign(np.linalg.det(axes))
        self._axes = axes + 0.0

    @classmethod
    def from_principal(cls, *values: Any, angle: Any = 0) -> ConductivityTensor:
        """The tensor with these principal values along x, y (and z), then turned about z.

        Parameters
        ----------
        values : two or three conductivities, W/(m K)
        angle : from the x axis to the first principal axis, anticlockwise, rad

        Examples
        --------
        >>> ConductivityTensor.from_principal(4, 2, angle=math.pi / 4)
        ConductivityTensor([[3, 1], [1, 3]])
        """
        if len(values) not in (2, 3):
            raise HeatlabError(
                f"Give two or three principal values as separate arguments, not {len(values)}."
            )
        diagonal = [checks.positive(k, "A principal value of k", "W/(m K)") for k in values]
        return cls(np.diag(diagonal)).rotated(angle)

    @property
    def matrix(self) -> Array:
        """The components, W/(m K)."""
        return self._matrix.copy()

    @property
    def principal_values(self) -> Array:
        """The conductivities along the principal axes, largest first, W/(m K)."""
        return self._values.copy()

    @property
    def principal_axes(self) -> Array:
        """The principal axes as the columns of a rotation matrix, best conductor first."""
        return self._axes.copy()

    @property
    def angle(self) -> float:
        """From the x axis to the best conducting axis of a 2×2 tensor, rad, within ±π/2."""
        if len(self._matrix) != 2:
            raise HeatlabError("One angle does not orient a 3×3 tensor: use principal_axes.")
        (kxx, kxy), (_, kyy) = self._matrix
        return math.atan2(2 * kxy, kxx - kyy) / 2

    @property
    def geometric_mean(self) -> float:
        """(k₁k₂k₃)^(1/3), or √(k₁k₂): the conductivity of the stretched body, W/(m K)."""
        return float(np.exp(np.log(self._values).mean()))

    @property
    def stretching(self) -> Array:
        """The matrix that maps the body to an isotropic one of the same volume.

        Lengths along principal axis i are multiplied by √(geometric_mean / kᵢ).
        """
        return self._axes * np.sqrt(self.geometric_mean / self._values) @ self._axes.T

    def stretch(self, point: Any) -> Array:
        """Where ``point`` (m; components along the first axis) lies after the stretching.

        Examples
        --------
        >>> ConductivityTensor.from_principal(16, 1).stretch([1, 1])
        array([0.5, 2. ])
        """
        return np.tensordot(self.stretching, self._vector(point, "point", "m"), 1)

    def rotated(self, angle: Any, axis: Any = (0, 0, 1)) -> ConductivityTensor:
        """The tensor of the same material after it is turned. To turn the axes, negate ``angle``.

        .. math:: k' = R \\, k \\, R^T

        Parameters
        ----------
        angle : anticlockwise, as seen from the tip of ``axis``, rad
        axis : the direction to turn about
        """
        angle = checks.finite(angle, "angle", "rad")
        axis = _array(axis, "axis", "")
        if axis.shape != (3,) or not axis.any():
            raise HeatlabError("axis must be a direction: three numbers, not all zero.")
        size = len(self._matrix)
        if size == 2 and axis[:2].any():
            raise HeatlabError("A 2×2 tensor can only be turned in its plane: leave out axis.")
        cross = np.cross(np.eye(3), axis / np.linalg.norm(axis))
        turn = np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
        turn = turn[:size, :size]
        return ConductivityTensor(turn @ self._matrix @ turn.T)

    def flux(self, gradient: Any) -> Array:
        """The heat flux, W/m², for a ``gradient`` in K/m (components along the first axis)."""
        return 0.0 - np.tensordot(self._matrix, self._vector(gradient, "gradient", "K/m"), 1)

    def along(self, direction: Any) -> Any:
        """n·k·n, W/(m K): what a wide, thin slab cut normal to ``direction`` would measure."""
        n = self._unit(direction, "direction")
        return _plain(np.sum(n * np.tensordot(self._matrix, n, 1), axis=0))

    def deflection(self, gradient: Any) -> Any:
        """The angle, rad, between the flux and the direction in which temperature falls fastest."""
        n = self._unit(gradient, "gradient")
        q, parallel = np.tensordot(self._matrix, n, 1), self.along(n)
        return _plain(np.arctan2(np.linalg.norm(q - parallel * n, axis=0), parallel))

    def plot(self, gradient: Any = None, ax: Any = None) -> Any:
        """Draw a 2×2 tensor's ellipse and axes, and the flux for ``gradient``. Returns the Axes."""
        return plot_module("tensors").ellipse(self, gradient, ax)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return self._matrix.astype(dtype or float)

    def __repr__(self) -> str:
        shown = np.where(np.abs(self._matrix) < 1e-14 * self._values[0], 0.0, self._matrix)
        rows = ("[" + ", ".join(f"{k:g}" for k in row) + "]" for row in shown)
        return f"ConductivityTensor([{', '.join(rows)}])"

    def _vector(self, value: Any, name: str, unit: str) -> Array:
        vector = _array(value, name, unit)
        if vector.shape[:1] != self._values.shape:
            raise HeatlabError(
                f"{name} needs {len(self._values)} components, but its shape is {vector.shape}."
            )
        return vector

    def _unit(self, value: Any, name: str) -> Array:
        vector = self._vector(value.magnitude if is_quantity(value) else value, name, "")
        length = np.linalg.norm(vector, axis=0)
        if np.any(length == 0):
            raise HeatlabError(f"{name} is zero, so it points nowhere.")
        return vector / length


def _array(value: Any, name: str, unit: str) -> Array:
    """Finite SI floats from an array, or from nested lists whose items may each carry a unit."""
    if isinstance(value, list | tuple):
        items = [_array(item, name, unit) for item in value]
        if len({item.shape for item in items}) > 1:
            raise HeatlabError(f"The rows of {name} differ in length.")
        return np.array(items)
    array = np.asarray(to_si(value, name, unit))
    if not np.isfinite(array).all():
        raise HeatlabError(f"{name} must be finite.")
    return array


def _plain(value: Any) -> Any:
    return value if np.ndim(value) else float(value)
