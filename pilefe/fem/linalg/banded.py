"""Narrow matrices in LAPACK's band storage. A stack of cases is solved as one long band."""

from typing import Any

import numpy as np
from scipy.linalg.lapack import dgbsv, dpbsv, dpbtrf

from pilefe.arrays import Array
from pilefe.fem.linalg.storage import Storage


class Banded(Storage):
    """Entry (i, j) is kept at [j, 2 half + i - j]; the first `half` places of a column take LU's fill-in."""

    def __init__(self, size: int, half: int, symmetric: bool = False) -> None:
        self.size, self.half, self.height, self.symmetric = size, half, 3 * half + 1, symmetric
        self.length = size * self.height
        self.diagonal = slice(2 * half, None, self.height)

    def places(self, rows: Array, columns: Array) -> Array:
        places: Array = columns * (self.height - 1) + (rows + 2 * self.half)
        return places

    def solve(self, matrices: Array, sides: Array) -> Array:
        return self.solve_and_test(matrices, sides)[0]

    def solve_and_test(self, matrices: Array, sides: Array) -> tuple[Array, bool | None]:
        """By Cholesky's method where it can, which takes half the time of LU."""
        band, right = matrices.reshape(-1, self.height).T, sides.reshape(len(sides), -1).T
        is_single = len(matrices) == 1
        if self.symmetric:
            _, found, indefinite = dpbsv(band[2 * self.half :], right, True)
            if not indefinite and (is_single or np.isfinite(found.sum())):
                return found.T.reshape(sides.shape), True
        _, _, found, singular = dgbsv(self.half, self.half, band, right)
        solution = np.full(sides.shape, np.nan) if singular else found.T.reshape(sides.shape)
        if is_single:
            return solution, False if self.symmetric else None
        return solution if np.isfinite(solution.sum()) else self._solve_apart(matrices, sides), None

    def _solve_apart(self, matrices: Array, sides: Array) -> Array:
        """A NaN spreads along the band. Solve again without the cases that hold one, or else in halves."""
        sound = np.isfinite(matrices.sum(axis=1) + sides.sum(axis=(0, 2))).nonzero()[0]
        solution = np.full(sides.shape, np.nan)
        for part in np.array_split(sound, 2 if len(sound) == len(matrices) else 1):
            if len(part):
                solution[:, part] = self.solve(matrices[part], sides[:, part])
        return solution

    def stable(self, matrices: Array, symmetric: bool, wanted: Array) -> Array:
        if symmetric:
            return self._positive_definite(matrices.reshape(-1, self.height)[:, 2 * self.half :], wanted)
        # A positive definite symmetric part is enough, and quick to test.
        stable = self._positive_definite(self.plus_transpose(matrices), wanted)
        return stable | super().stable(matrices, symmetric, wanted & ~stable)

    def plus_transpose(self, matrices: Array) -> Array:
        """The lower band of K + Kᵀ for the whole stack: (cases × size, half + 1)."""
        band = matrices.reshape(-1, self.height)
        lower = band[:, 2 * self.half :].copy()
        for k in range(self.half + 1):
            lower[: len(band) - k, k] += band[k:, 2 * self.half - k]
        return lower

    def _positive_definite(self, lower: Array, wanted: Array) -> Array:
        lower = np.array(lower, order="C").reshape(len(wanted), self.size, -1)
        # LAPACK reports success on NaN, which would spread along the band and hide the cases after it.
        definite: Array = wanted & np.isfinite(lower.sum(axis=(1, 2)))
        cases = definite.nonzero()[0]
        lower, done = (lower if all(definite) else lower[cases]).reshape(-1, self.half + 1), 0
        while done < len(cases):  # Cholesky stops at the first case that fails, so go on after it
            failed_at = dpbtrf(lower[done * self.size :].T, lower=True, overwrite_ab=True)[1]
            if not failed_at:
                break
            done += (failed_at - 1) // self.size + 1
            definite[cases[done - 1]] = False
        return definite

    def sparse(self, matrix: Array) -> Any:
        from scipy.sparse import dia_array

        diagonals = matrix.reshape(self.size, self.height).T[self.half :]
        return dia_array((diagonals, np.arange(self.half, -self.half - 1, -1)), (self.size,) * 2).tocsc()
