"""Matrices that are not narrow, in compressed columns, solved by SuperLU or as a band with a border."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from pilefe.arrays import Array
from pilefe.fem.linalg.bordered import Bordered
from pilefe.fem.linalg.storage import Storage
from pilefe.fem.numbering import NARROW

BORDER = 24  # the most equations that are worth eliminating apart from a band


class Sparse(Storage):
    """The pattern is that of all blocks' equations, each (cases, elements, n)."""

    def __init__(self, size: int, blocks: list[Array]) -> None:
        self.size = size
        keys = [(each[..., None, :] * size + each[..., None]).ravel() for each in blocks]
        ordered = np.sort(np.concatenate(keys))  # which is several times quicker than np.unique
        self._keys = ordered[np.diff(ordered, prepend=-1) > 0]
        self._rows = (self._keys % size).astype(np.intc)
        self._starts = self._keys.searchsorted(np.arange(size + 1) * size).astype(np.intc)
        self.length = len(self._keys)
        self.diagonal = self.places(np.arange(size), np.arange(size))
        rows, columns = self._keys % size, self._keys // size
        inner = int(np.maximum(rows, columns)[np.abs(rows - columns) > NARROW].min(initial=size))
        self._bordered = Bordered(rows, columns, inner) if 0 < size - inner <= BORDER else None
        self._transposed = self.places(columns, rows)

    def places(self, rows: Array, columns: Array) -> Array:
        return self._keys.searchsorted(columns * self.size + rows)

    def solve(self, matrices: Array, sides: Array) -> Array:
        solution = np.full(sides.shape, np.nan)
        for case in np.isfinite(matrices).all(axis=1).nonzero()[0]:
            if self._bordered:
                solution[:, case] = self._bordered.solve(matrices[case], sides[:, case])
            if not np.isfinite(solution[:, case]).all():
                with suppress(RuntimeError):  # exactly singular
                    solution[:, case] = splu(self.sparse(matrices[case])).solve(sides[:, case].T).T
        return solution

    def stable(self, matrices: Array, symmetric: bool, wanted: Array) -> Array:
        stable = np.zeros(len(matrices), dtype=bool)
        if self._bordered:  # A positive definite symmetric part is enough, and quick to test.
            stable[wanted] = [self._bordered.positive_definite(m + m[self._transposed]) for m in matrices[wanted]]
        return stable | super().stable(matrices, symmetric, wanted & ~stable)

    def sparse(self, matrix: Array) -> Any:
        return csc_array((matrix, self._rows, self._starts), (self.size, self.size))
