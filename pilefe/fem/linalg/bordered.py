"""A narrow band with a few full rows and columns after it, as a node that many members meet at makes."""

from typing import Any

import numpy as np
from scipy.linalg.lapack import dgesv, dpbtrf, dpotrf, dtbtrs

from pilefe.arrays import Array
from pilefe.fem.linalg.banded import Banded
from pilefe.fem.linalg.storage import Storage


class Bordered(Storage):
    """The band of the first `inner` equations, then the border's rows, then its columns as far as the band goes."""

    def __init__(self, size: int, inner: int, half: int, symmetric: bool) -> None:
        self.band, self.size, self.inner, self.border = Banded(inner, half, symmetric), size, inner, size - inner
        self._rows_end = self.band.length + self.border * size
        self.length = self._rows_end + self.border * inner
        self.diagonal = self.places(np.arange(size), np.arange(size))

    def places(self, rows: Array, columns: Array) -> Array:
        within = self.band.places(rows, columns)
        if rows.max(initial=0) < self.inner and columns.max(initial=0) < self.inner:  # as for most blocks
            return within
        below = self.band.length + (rows - self.inner) * self.size + columns
        beside = self._rows_end + (columns - self.inner) * self.inner + rows
        return np.where(rows >= self.inner, below, np.where(columns >= self.inner, beside, within))

    def _parts(self, matrices: Array) -> tuple[Array, Array, Array, Array]:
        """The band; what lies beside it, as (border, cases, inner); what lies below it; and the corner."""
        band = np.ascontiguousarray(matrices[:, : self.band.length])
        last_rows = matrices[:, self.band.length : self._rows_end].reshape(-1, self.border, self.size)
        beside = matrices[:, self._rows_end :].reshape(-1, self.border, self.inner).swapaxes(0, 1)
        return band, beside, last_rows[..., : self.inner], last_rows[..., self.inner :]

    def solve(self, matrices: Array, sides: Array) -> Array:
        """Eliminate the band, and solve the border's Schur complement."""
        band, beside, below, corner = self._parts(matrices)
        solved = self.band.solve(band, np.concatenate([beside, sides[..., : self.inner]])).transpose(1, 2, 0)
        coupling, held = solved[..., : self.border], solved[..., self.border :]
        schur, forces = corner - below @ coupling, sides[..., self.inner :].transpose(1, 2, 0) - below @ held
        last = np.array(list(map(_solve_dense, schur, forces)))
        solution = np.concatenate([held - coupling @ last, last], axis=1).transpose(2, 0, 1)
        if any(singular := ~np.isfinite(solution.sum(axis=(0, 2)))):  # the band can be, though the whole is not
            solution[:, singular] = self.solve_by_superlu(matrices[singular], sides[:, singular])
        return solution

    def stable(self, matrices: Array, symmetric: bool, wanted: Array) -> Array:
        """The pivots are the band's, and then the ratios of the Schur complement's leading minors."""
        band, beside, below, corner = self._parts(matrices)
        if self._all_definite(band, beside, below, corner):
            return wanted
        schur = corner - below @ self.band.solve(band, np.ascontiguousarray(beside)).transpose(1, 2, 0)
        finite = np.isfinite(schur).all(axis=(1, 2))
        stable, schur[~finite] = self.band.stable(band, symmetric, wanted & finite), 0
        for count in range(1, self.border + 1):
            stable = stable & (np.linalg.slogdet(schur[:, :count, :count]).sign > 0)
        return stable

    def _all_definite(self, band: Array, beside: Array, below: Array, corner: Array) -> bool:
        """Whether every K + Kᵀ is positive definite. That is enough for stability, and Cholesky's test is quick."""
        factor, indefinite = dpbtrf(self.band.plus_transpose(band).T, lower=True, overwrite_ab=True)
        if indefinite:
            return False
        sides = (beside + below.swapaxes(0, 1)).reshape(self.border, -1).T
        coupling = dtbtrs(factor, sides, uplo="L")[0].T.reshape(beside.shape).swapaxes(0, 1)
        schur = corner + corner.mT - coupling @ coupling.mT
        return bool(np.isfinite(schur.sum())) and not any(dpotrf(each)[1] for each in schur)

    def sparse(self, matrix: Array) -> Any:
        from scipy.sparse import block_array, coo_array

        band, beside, below, corner = self._parts(matrix[None])
        blocks = [[self.band.sparse(band[0]), coo_array(beside[:, 0].T)], [coo_array(below[0]), coo_array(corner[0])]]
        return block_array(blocks, format="csc")


def _solve_dense(matrix: Array, sides: Array) -> Array:
    """NaN if the matrix is singular."""
    _, _, solution, singular = dgesv(matrix, sides)
    return np.full(sides.shape, np.nan) if singular else np.asarray(solution)
