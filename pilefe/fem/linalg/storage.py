"""What the solver needs of a stack of stiffness matrices, however they are stored."""

from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

import numpy as np

from pilefe.arrays import Array


class Storage(ABC):
    """A layout for one matrix per case. The matrices themselves are plain arrays, (cases, `length`)."""

    length: int
    diagonal: Array | slice  # indexes the diagonal entries

    @abstractmethod
    def places(self, rows: Array, columns: Array) -> Array:
        """Where these entries are kept."""

    @abstractmethod
    def solve(self, matrices: Array, sides: Array) -> Array:
        """Solve for `sides` (k, cases, n). A case that cannot be solved gets NaN, and spoils no other."""

    @abstractmethod
    def sparse(self, matrix: Array) -> Any:
        """One case's matrix as a SciPy array."""

    def solve_and_test(self, matrices: Array, sides: Array) -> tuple[Array, bool | None]:
        """The solution; and True if finding it has shown that all cases are stable, or False if that none is."""
        return self.solve(matrices, sides), None

    def solve_by_superlu(self, matrices: Array, sides: Array) -> Array:
        from scipy.sparse.linalg import splu

        solution = np.full(sides.shape, np.nan)
        for case in np.flatnonzero(np.isfinite(matrices).all(axis=1)):
            with suppress(RuntimeError):  # exactly singular
                solution[:, case] = splu(self.sparse(matrices[case])).solve(sides[:, case].T).T
        return solution

    def stable(self, matrices: Array, symmetric: bool, wanted: Array) -> Array:
        """Whether each wanted case's matrix has only positive pivots."""
        stable = np.zeros(len(matrices), dtype=bool)
        stable[wanted] = [self.negative_pivots(matrix) == 0 for matrix in matrices[wanted]]
        return stable

    def negative_pivots(self, matrix: Array) -> int:
        """Count the pivots that are not positive, in an elimination that exchanges no rows.

        For a symmetric matrix that is the number of negative eigenvalues (Sylvester's law of inertia).
        """
        from scipy.sparse.linalg import splu

        try:
            factors = splu(self.sparse(matrix), diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:  # exactly singular
            return 1
        exchanged = (factors.perm_r != factors.perm_c).any()  # only a zero pivot forces an exchange
        return max(int(np.count_nonzero(~(factors.U.diagonal() > 0))), int(exchanged))
