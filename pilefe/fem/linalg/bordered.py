"""A narrow band with a few full rows and columns after it, as a node that many members meet at makes."""

import numpy as np
from scipy.linalg.lapack import dpbsv

from pilefe.arrays import Array
from pilefe.fem.linalg.banded import Banded


class Bordered:
    """Eliminates the band, and then the border. A matrix is its entries at `rows` and `columns`."""

    def __init__(self, rows: Array, columns: Array, inner: int) -> None:
        within = (rows < inner) & (columns < inner)
        self.band = Banded(inner, int(np.abs(rows - columns)[within].max()))
        self.inner, self.border = inner, border = inner, int(rows.max()) + 1 - inner
        # The band is followed by the border's rows, and those by its columns as far as they lie beside the band.
        below, beside = (rows - inner) * (inner + border) + columns, (columns - inner) * inner + rows
        self._ends = self.band.length + border * np.array([0, inner + border, 2 * inner + border])
        outside = np.where(rows >= inner, self._ends[0] + below, self._ends[1] + beside)
        self._places = np.where(within, self.band.places(rows, columns), outside)

    def _parts(self, matrix: Array) -> tuple[Array, Array, Array, Array]:
        """The band, what lies beside it (transposed), what lies below it, and the corner."""
        stored = np.zeros(self._ends[2])
        stored[self._places] = matrix
        band, last, beside = np.split(stored, self._ends[:2])
        last = last.reshape(self.border, -1)
        return band, beside.reshape(self.border, -1), last[:, : self.inner], last[:, self.inner :]

    def solve(self, matrix: Array, sides: Array) -> Array:
        """For `sides` (k, n). It is NaN where either part is singular."""
        band, beside, below, corner = self._parts(matrix)
        solved = self.band.solve(band[None], np.concatenate([beside, sides[:, : self.inner]])[:, None])[:, 0]
        follows, held = solved[: self.border], solved[self.border :]
        try:
            last = np.linalg.solve(corner - below @ follows.T, sides[:, self.inner :].T - below @ held.T).T
        except np.linalg.LinAlgError:
            return np.full(sides.shape, np.nan)
        return np.concatenate([held - last @ follows, last], axis=1)

    def positive_definite(self, symmetric: Array) -> bool:
        band, beside, _, corner = self._parts(symmetric)
        lower = band.reshape(self.inner, -1)[:, 2 * self.band.half :]
        _, follows, failed = dpbsv(lower.T, beside.T, lower=True)
        rest = corner - beside @ follows
        return bool(not failed and np.isfinite(rest).all() and np.linalg.eigvalsh(rest).min() > 0)
