"""Bars, bricks, short cylinders and corners, as intersections of one-dimensional bodies."""

from dataclasses import dataclass
from math import inf, isclose, prod
from typing import Any

import numpy as np

from heatlab.description import arguments, checks
from heatlab.description.errors import HeatlabError
from heatlab.engine.crossing import first_crossing
from heatlab.transient.faces import Face
from heatlab.transient.half_space import HalfSpace
from heatlab.transient.particular import is_uniform
from heatlab.transient.solution import TransientSolution, problem_of


class Product:
    """The body in which walls, half-spaces and at most one long cylinder overlap.

    .. math:: \\frac{T - T_\\infty}{T_i - T_\\infty}
        = \\prod_j \\frac{T_j(x_j, t) - T_\\infty}{T_i - T_\\infty}

    Parameters
    ----------
    factors : two or three transient solutions or half-spaces, at right angles. They share one
        material and one uniform initial temperature, and each face is insulated, or held at or
        cooled toward one common temperature.

    Examples
    --------
    >>> import heatlab as hl
    >>> air, metal = hl.Convection(h=500, T=300), {"k": 17.4, "rho": 7900, "c": 526}
    >>> rod = hl.Cylinder(hl.Layer(0.04, **metal), outer=air).transient(600)
    >>> slab = hl.Wall(hl.Layer(0.06, **metal), left=air, right=air).transient(600)
    >>> round(Product(rod, slab).T(0, 0.03, 180))
    403
    """

    method = "product"

    def __init__(self, *factors: TransientSolution | HalfSpace) -> None:
        self.factors = factors
        self._parts = parts = [_read(factor, i) for i, factor in enumerate(factors, start=1)]
        if not parts or sum(part.dimensions for part in parts) > 3:
            raise HeatlabError(
                "A Product needs factors that span at most three dimensions: a wall or a "
                "half-space takes one, a cylinder two, and a sphere three."
            )
        ambients = [T for part in parts for T in part.ambients] or [parts[0].initial]
        for name, values in (
            ("initial temperature", [part.initial for part in parts]),
            ("surrounding temperature", ambients),
            ("heat capacity rho c", [part.capacity for part in parts]),
        ):
            if not isclose(min(values), max(values), rel_tol=1e-12):
                raise HeatlabError(
                    f"The factors of a Product must share one {name}, but they have "
                    f"{min(values):g} and {max(values):g}."
                )
        self.initial, self.ambient = parts[0].initial, ambients[0]
        self._excess = (self.initial - self.ambient) or inf

    def excess_ratio(self, *where_and_when: Any) -> Any:
        """The share of the initial difference left at ``x1, x2, ..., t``, which broadcast."""
        if len(where_and_when) != len(self.factors) + 1:
            raise HeatlabError(
                f"Give a position in each of the {len(self.factors)} factors, and then the time."
            )
        *positions, t = where_and_when
        ratios = [
            1 - (self.initial - factor.T(x, t)) / self._excess
            for factor, x in zip(self.factors, positions, strict=True)
        ]
        arguments.common_shape(**{f"factor {i}": np.asarray(r) for i, r in enumerate(ratios, 1)})
        return prod(ratios)

    def T(self, *where_and_when: Any) -> Any:
        """Temperature, K, at ``x1, x2, ..., t``: a position (m) in each factor, then the time."""
        return self.ambient + (self.initial - self.ambient) * self.excess_ratio(*where_and_when)

    def energy_fraction(self, t: Any) -> Any:
        """The share of the possible heat that has been exchanged by time ``t`` (s)."""
        left = []
        for factor in self.factors:
            if isinstance(factor, HalfSpace):
                raise HeatlabError("A half-space holds no finite energy to take a fraction of.")
            left.append(1 - (self.initial - factor.mean_T(t)) / self._excess)
        return 1 - prod(left)

    def time_to(self, T: Any, *positions: Any) -> float:
        """The time, s, at which the point with these ``positions`` (m) reaches ``T`` (K)."""
        point = [checks.finite(x, "position", "m") for x in positions]
        target = checks.temperature(T, "T")
        return first_crossing(lambda t: self.T(*point, t), target, 1e-6, 1e18)

    def __repr__(self) -> str:
        return f"Product({', '.join(map(repr, self.factors))})"


@dataclass(frozen=True)
class _Part:
    dimensions: int
    initial: float
    capacity: float
    ambients: list[float]


def _read(factor: Any, place: int) -> _Part:
    faces: tuple[Face, ...]
    if isinstance(factor, HalfSpace):
        faces, dimensions = (Face(factor.surface, "surface"),), 1
        initial, capacity = factor.T(0, 0), factor.k / factor.alpha
    elif isinstance(factor, TransientSolution):
        problem = problem_of(factor)
        cell, simple = problem.cells[0], problem.linear and not problem.stack.speed
        if not simple or len(problem.cells) > 1 or not is_uniform(cell) or cell.generation:
            raise HeatlabError(
                f"Factor {place} must be one layer at rest, with constant k, linear faces, a "
                f"uniform start and no generation."
            )
        faces, dimensions = problem.faces, problem.stack.n + 1
        initial, capacity = problem.reference, cell.capacity
    else:
        raise HeatlabError(
            f"Factor {place} must be body.transient(initial) or a HalfSpace, not {factor!r}."
        )
    if any(face.schedules or (not face.h and face.constant(0)) for face in faces):
        raise HeatlabError(
            f"Each face of factor {place} must be insulated, held or convective, and constant."
        )
    return _Part(dimensions, initial, capacity, [f.constant(0) / f.h for f in faces if f.h])
