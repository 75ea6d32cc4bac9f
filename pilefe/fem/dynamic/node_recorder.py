"""A recorder of chosen freedoms."""

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array
from pilefe.fem.dynamic.batch import Batch


class NodeRecorder:
    """A recorder for a `TimeStage`, which keeps one freedom of some nodes at every step.

    Its arrays are (steps, cases) for one node, and (steps, cases, k) for a list. They are NaN once a case has ended.
    """

    def __init__(self, nodes: ArrayLike, dof: str) -> None:
        self.nodes, self.dof = np.asarray(nodes), dof
        self._times: list[Array] = []
        self._tables: list[Array] = []

    def __call__(self, batch: Batch) -> None:
        equations = batch.assembler.numbering.of(self.nodes, self.dof)
        table = np.array([each[..., equations] for each in (batch.u, batch.velocity, batch.acceleration)])
        table[:, ~batch.moved] = np.nan
        self._times.append(batch.time)
        self._tables.append(table)

    @property
    def time(self) -> Array:
        """(steps,)"""
        return np.concatenate(self._times)

    @property
    def displacement(self) -> Array:
        """The displacement relative to the shaking ground. The velocity is relative too."""
        return self._of(0)

    @property
    def velocity(self) -> Array:
        return self._of(1)

    @property
    def acceleration(self) -> Array:
        """The absolute acceleration, which includes that of the ground."""
        return self._of(2)

    def _of(self, row: int) -> Array:
        return np.concatenate([table[row] for table in self._tables])
