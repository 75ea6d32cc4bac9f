"""Linear constraints between freedoms, imposed by eliminating the dependent ones (the transformation method)."""

from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, join, total
from pilefe.errors import InputError


class Term(NamedTuple):
    """One term of a constraint: `dof` of each dependent node gains `factors` times `retained_dof` of a retained one."""

    dependent: Array  # (k,)
    dof: str
    retained: Array  # (k,)
    retained_dof: str
    factors: Array  # (cases or 1, k)


class Constraints:
    """u[dependent] = Σ factors × u[retained], with one entry of each array for each term, in equation numbers.

    `rows` and `columns` are the entries that elements give the matrix. Those on a dependent equation are moved from
    `source` to `target`, which is K → Tᵀ K T.
    """

    def __init__(self, dependent: Array, retained: Array, factors: Array, size: int, rows: Array, columns: Array):
        order = dependent.argsort(kind="stable")
        self.size = size
        self._store(dependent[order], retained[order], factors[:, order])
        for _ in range(len(self.dependent) + 1):  # a retained freedom may itself depend on another
            if not self._counts[self._retained].any():
                break
            term, retained, factors = self._substitute(self._retained)
            self._store(self._of_term[term], retained, self._factors[:, term] * factors)
        else:
            raise InputError(
                "The constraints run in a circle. Leave one node in that circle independent of the others.",
                "constraints",
            )
        touched = (self._counts[rows] > 0) | (self._counts[columns] > 0)
        entries = np.sort(rows[touched] * size + columns[touched])
        self.source = np.divmod(entries[np.diff(entries, prepend=-1) > 0], size)  # `np.unique` takes ten times as long
        by_row, new_rows, row_factors = self._substitute(self.source[0])
        by_column, new_columns, column_factors = self._substitute(self.source[1][by_row])
        self.target = new_rows[by_column], new_columns
        self.source_of_target, self.weights = by_row[by_column], row_factors[:, by_column] * column_factors

    def _store(self, dependent: Array, retained: Array, factors: Array) -> None:
        self._of_term, self._retained, self._factors = dependent, retained, factors
        self._counts = np.bincount(dependent, minlength=self.size)
        self._first = self._counts.cumsum() - self._counts
        self.dependent = np.flatnonzero(self._counts)

    def _substitute(self, equations: Array) -> tuple[Array, Array, Array]:
        """The terms that stand for each equation: which one each is for, its retained equation, and its factor."""
        counts = np.maximum(self._counts[equations], 1)
        which = np.arange(len(equations)).repeat(counts)
        # After the constraints' terms comes one for each equation, which stands for itself.
        retained = np.concatenate([self._retained, np.arange(self.size)])
        factors = join(self._factors, np.ones((1, self.size)))
        first = np.where(self._counts[equations], self._first[equations], len(self._retained) + equations)
        term = np.arange(len(which)) + (first + counts - counts.cumsum()).repeat(counts)
        return which, retained[term], factors.take(term, axis=1)

    def expand(self, u: Array) -> Array:
        """Displacements (..., cases, n), with the dependent ones set from the retained ones."""
        u = u.copy()
        terms = u[..., self._retained] * self._factors
        u[..., self.dependent] = np.add.reduceat(terms, self._first[self.dependent], axis=-1)
        return u

    def transfer(self, forces: Array) -> Array:
        """Forces (cases, n), with those on dependent freedoms passed to the retained ones."""
        forces = forces + total(self._retained[None], forces[:, self._of_term] * self._factors, self.size)
        forces[:, self.dependent] = 0
        return forces
