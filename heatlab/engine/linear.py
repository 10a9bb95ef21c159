"""Solving with a Jacobian that is given as elements' matrices, under several diagonals at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from heatlab.description.units import Array
from heatlab.engine.terms import Conduction

Solve = Callable[[Any], Any]
"""From a right side for each diagonal to its solution, which is 0 at held nodes."""


class Banded:
    """For nodes numbered along a line. The diagonals' systems lie end to end in one band."""

    def __init__(self, size: int, terms: list[Conduction], free: Array) -> None:
        self._free = free
        rows = [np.repeat(term.nodes, term.nodes.shape[1], axis=1).ravel() for term in terms]
        columns = [np.tile(term.nodes, term.nodes.shape[1]).ravel() for term in terms]
        row, column = (np.concatenate([np.zeros(0, int), *part]) for part in (rows, columns))
        self._width = width = int(np.abs(row - column).max(initial=0))
        self._shape = (size, 3 * width + 1)
        self._places = column * (3 * width + 1) + 2 * width + row - column
        self._kept = free[row] * free[column]

    def factor(self, blocks: list[Array], diagonals: Any) -> Solve:
        """Factorise the sum of the blocks with each row of ``diagonals``."""
        width, free, (size, depth) = self._width, self._free, self._shape
        entries = np.concatenate([block.ravel() for block in blocks] or [self._kept])
        bands = np.empty((len(diagonals), size, depth), diagonals.dtype)
        bands[:] = np.bincount(self._places, entries * self._kept, size * depth).reshape(size, -1)
        bands[:, :, 2 * width] += diagonals * free + (1 - free)
        bands = bands.reshape(-1, depth).T
        if width == 1 and bands.dtype == float:
            below, middle, above = bands[3, :-1], bands[2], bands[1, 1:]
            return lambda b: lapack.dgtsv(below, middle, above, (b * free).ravel())[3].reshape(
                b.shape
            )
        real = bands.dtype == float
        lu, pivots, _ = (lapack.dgbtrf if real else lapack.zgbtrf)(
            bands, width, width, overwrite_ab=1
        )
        back = lapack.dgbtrs if real else lapack.zgbtrs
        return lambda b: back(lu, width, width, (b * free).ravel(), pivots)[0].reshape(b.shape)


class Condensed:
    """For a plane of elements. Each one's inner nodes are eliminated before a sparse solve."""

    def __init__(self, size: int, terms: list[Conduction], free: Array, order: Any) -> None:
        self._ordering, self._parts = "MMD_AT_PLUS_A" if order is None else "NATURAL", []
        shared = np.ones(size, bool)
        for term in terms:
            inner = np.zeros(term.nodes.shape[1], bool) if term.interior is None else term.interior
            self._parts.append((inner, term.nodes[:, inner], term.nodes[:, ~inner]))
            shared[term.nodes[:, inner]] = False
        self._shared = np.flatnonzero(shared & (free > 0))
        if order is not None:
            self._shared = self._shared[np.argsort(order[self._shared], kind="stable")]
        count = len(self._shared)
        number = np.full(size, count)  # held nodes go to a last row and column, which are dropped
        number[self._shared] = np.arange(count)
        rims = [number[rim] for _, _, rim in self._parts]
        own = np.arange(count)
        row = np.concatenate([*(np.repeat(r, r.shape[1], axis=1).ravel() for r in rims), own])
        column = np.concatenate([*(np.tile(r, r.shape[1]).ravel() for r in rims), own])
        self._kept = (row < count) & (column < count)
        self._places = (row[self._kept].astype(np.int32), column[self._kept].astype(np.int32))

    def factor(self, blocks: list[Array], diagonals: Any) -> Solve:
        """Factorise the sum of the blocks with each row of ``diagonals``."""
        solves = [self._factor(blocks, diagonal) for diagonal in diagonals]
        return lambda b: np.array([solve(row) for solve, row in zip(solves, b, strict=True)])

    def _factor(self, blocks: list[Array], diagonal: Any) -> Solve:
        entries, kept, shared = [], [], self._shared
        for block, (inner, inside, rim) in zip(blocks, self._parts, strict=True):
            i, o = np.flatnonzero(inner)[:, None], np.flatnonzero(~inner)[:, None]
            reduced = block[:, o, o.T]
            if i.size:
                inverse = np.linalg.inv(block[:, i, i.T] + diagonal[inside, None] * np.eye(i.size))
                outward, inward = block[:, o, i.T], inverse @ block[:, i, o.T]
                reduced = reduced - outward @ inward
                kept.append((inside, rim, inverse, outward, inward))
            entries.append(reduced.ravel())
        values = np.concatenate([*entries, diagonal[shared]])[self._kept]
        matrix = csc_matrix((values, self._places), shape=(len(shared), len(shared)))
        try:
            lu = splu(matrix, self._ordering, 0, options={"SymmetricMode": True})
        except RuntimeError:
            return lambda b: b * np.nan

        def solve(b: Any) -> Any:
            b, x = b.astype(diagonal.dtype), np.zeros(b.shape, diagonal.dtype)
            for inside, rim, inverse, outward, _ in kept:
                part = inverse @ b[inside, None]
                np.subtract.at(b, rim.ravel(), (outward @ part).ravel())
                x[inside] = part[..., 0]
            x[shared] = lu.solve(b[shared])
            for inside, rim, _, _, inward in kept:
                x[inside] -= (inward @ x[rim, None])[..., 0]
            return x

        return solve
