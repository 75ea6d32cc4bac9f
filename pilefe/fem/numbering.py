"""Equation numbers for the named freedoms of a model's nodes."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, join
from pilefe.errors import InputError, suggest
from pilefe.fem.constraints import Constraints
from pilefe.fem.element import Element

if TYPE_CHECKING:
    from pilefe.fem.model import Model

NARROW = 40  # the widest half-band for which banded LU beats sparse LU
HUBS = 4  # the most nodes with many neighbours that are kept out of the band
BORDER = 24  # the most equations that are worth eliminating apart from a band


class Numbering:
    """`table[node, column]` is the equation of a freedom, or -1 where nothing uses it.

    `kinds` has the column of each equation, and `blocks` the equations of each block, (cases or 1, elements, n).
    The matrix's first `inner` equations form a band that is `half_band` wide on each side.
    """

    def __init__(self, model: "Model") -> None:
        if not model.blocks:
            raise InputError("The model has no elements. Add a block with `model.add`.")
        names = [dof for block in model.blocks for dof in block.dofs]
        names += [dof for term in model.constraints for dof in (term.dof, term.retained_dof)]
        self.names = list(dict.fromkeys(names))
        self._slots = np.arange(model.coordinates.shape[1] * len(self.names)).reshape(-1, len(self.names))
        self._entries = [self._in_table(block) for block in model.blocks]
        used = np.bincount(np.concatenate(self._entries, axis=None), minlength=self._slots.size) > 0
        self._terms = self._acting_terms(model, used) if model.constraints else None
        order = used.nonzero()[0]
        if self._terms:  # a retained node, such as a cap, joins many others, so it goes last
            order = order[np.isin(order, self._terms[1]).argsort(kind="stable")]
        self.size = len(order)
        self._number(order)
        if self.size - self.inner > BORDER:
            nodes, (rows, columns) = order // len(self.names), self.pattern
            rank = _neighbours_together(nodes[rows], nodes[columns], len(self._slots))
            self._number(order[rank[nodes].argsort(kind="stable")])

    def of(self, nodes: Array | int, dof: str) -> Array:
        """The equations of one freedom of some nodes."""
        if dof not in self.names:
            raise InputError(f"No element has the degree of freedom {dof!r}. {suggest(dof, self.names)}")
        equations: Array = self.table[nodes, self.names.index(dof)]
        if self.size < self.table.size and equations.min() < 0:
            node = np.asarray(nodes)[equations < 0].flat[0]
            raise InputError(f"No element gives node {node} the freedom {dof!r}. Attach one that does.")
        return equations

    @property
    def pattern(self) -> tuple[Array, Array]:
        """The rows and the columns of the whole matrix's entries."""
        found = np.array(_all_entries(self.blocks))
        rows, columns = np.concatenate([found, self.constraints.target], axis=1) if self.constraints else found
        return rows, columns

    def _in_table(self, block: Element) -> Array:
        """Where a block's freedoms are in the flattened table."""
        slots = self._slots.take([self.names.index(dof) for dof in block.dofs], axis=1).take(block.nodes, axis=0)
        return slots.reshape(-1, slots.shape[-3], slots.shape[-2] * slots.shape[-1])

    def _acting_terms(self, model: "Model", used: Array) -> tuple[Array, Array, Array] | None:
        """The constraints' terms that reach an element. The freedoms that they bring in are marked as `used`."""
        terms, column = model.constraints, self.names.index
        dependent = np.concatenate([self._slots[term.dependent, column(term.dof)] for term in terms])
        retained = np.concatenate([self._slots[term.retained, column(term.retained_dof)] for term in terms])
        factors = join(*(term.factors for term in terms))
        acts = factors.any(axis=0)
        for known, brought in ((dependent, retained), (retained, dependent)):
            while (new := acts & used[known] & ~used[brought]).any():
                used[brought[new]] = True
        acts &= used[dependent] & used[retained]
        return (dependent[acts], retained[acts], factors[:, acts]) if acts.any() else None

    def _number(self, order: Array) -> None:
        self.table = np.full(self._slots.shape, -1)
        self.table.put(order, np.arange(len(order)))
        self.kinds, self.blocks = order % len(self.names), [self.table.take(slots) for slots in self._entries]
        self.constraints = None
        # An element's furthest entry in each row decides the band.
        rows = np.concatenate(self.blocks, axis=None)
        first = [each.min(axis=2).repeat(each.shape[2]) for each in self.blocks]
        columns = np.concatenate(first, axis=None)
        if self._terms:
            dependent, retained, factors = (
                self.table.take(self._terms[0]),
                self.table.take(self._terms[1]),
                self._terms[2],
            )
            is_dependent = np.bincount(dependent, minlength=self.size) > 0
            touching = [each[is_dependent[each].any(axis=2)][None] for each in self.blocks]
            self.constraints = Constraints(dependent, retained, factors, self.size, *_all_entries(touching))
            rows, columns = np.concatenate([[rows, columns], self.constraints.target], axis=1)
        apart = rows - columns
        self.inner, self.half_band = self.size, int(apart.max())
        if self.half_band > NARROW:
            self.inner = int(rows[apart > NARROW].min())
            self.half_band = int(apart[rows < self.inner].max())


def matrix_entries(equations: Array) -> tuple[Array, Array]:
    """The row and the column of each entry of a block's matrices, (cases or 1, elements, n × n)."""
    count = equations.shape[2]
    return equations.repeat(count, axis=2), np.concatenate([equations] * count, axis=2)


def _all_entries(blocks: list[Array]) -> tuple[Array, Array]:
    rows, columns = zip(*map(matrix_entries, blocks), strict=True)
    return np.concatenate(rows, axis=None), np.concatenate(columns, axis=None)


def _neighbours_together(first: Array, second: Array, count: int) -> Array:
    """A rank for each node that narrows the band (reverse Cuthill-McKee), with any few hubs after the rest."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    joins = coo_array((np.ones(len(first)), (first, second)), (count, count)).tocsr()
    neighbours = np.diff(joins.indptr)
    hubs = neighbours > 2 * np.median(neighbours) + 2
    rest = np.flatnonzero(~hubs | (np.count_nonzero(hubs) > HUBS))
    order = rest[reverse_cuthill_mckee(joins[rest][:, rest], symmetric_mode=True)]
    return np.concatenate([order, np.setdiff1d(np.arange(count), rest)]).argsort()
