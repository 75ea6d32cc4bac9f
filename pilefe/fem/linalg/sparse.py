"""Matrices that are not narrow, in compressed columns."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array

from pilefe.arrays import Array
from pilefe.fem.linalg.storage import Storage


class Sparse(Storage):
    """It keeps the entries at `rows` and `columns`."""

    def __init__(self, size: int, rows: Array, columns: Array) -> None:
        self.size = size
        ordered = np.sort(np.concatenate([columns * size + rows, np.arange(size) * (size + 1)]))
        self._keys = ordered[np.diff(ordered, prepend=-1) > 0]  # which is several times quicker than np.unique
        self._rows = (self._keys % size).astype(np.intc)
        self._starts = self._keys.searchsorted(np.arange(size + 1) * size).astype(np.intc)
        self.length = len(self._keys)
        self.diagonal = self.places(np.arange(size), np.arange(size))

    def places(self, rows: Array, columns: Array) -> Array:
        return np.searchsorted(self._keys, np.asarray(columns * self.size + rows))

    def solve(self, matrices: Array, sides: Array) -> Array:
        return self.solve_by_superlu(matrices, sides)

    def sparse(self, matrix: Array) -> Any:
        return csc_array((matrix, self._rows, self._starts), (self.size, self.size))
