"""A model's mass and damping."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pilefe.arrays import Array, matvec
from pilefe.errors import InputError
from pilefe.fem.assembler import Assembler


class Inertia:
    """`masses` and `dampings` are those of each block or None, and `mass` and `damping` are stored as tangents are.

    `origins` gives, for each block, how far the ground under its elements moves with each column of the load levels.
    """

    def __init__(self, assembler: Assembler) -> None:
        from scipy.sparse import hstack

        self.assembler, blocks, column = assembler, assembler.blocks, assembler.load_names.index
        self.masses = [self._checked(index, block.mass(), "mass") for index, block in enumerate(blocks)]
        self.dampings = [self._checked(index, block.damping(), "damping") for index, block in enumerate(blocks)]
        self.origins = [{column(name): origin for name, origin in block.origins().items()} for block in blocks]
        self.readers = [index for index, block in enumerate(blocks) if block.reads_velocity]
        self.mass, self.damping = self.stored(self.masses), self.stored(self.dampings)
        self.both = hstack([self.sparse(self.dampings), self.sparse(self.masses)], format="csr")
        self.both.eliminate_zeros()

    def forces(self, velocity_and_acceleration: Array) -> Array:
        """C v + M a, from an array (2, cases, n)."""
        forces: Array = self.both @ velocity_and_acceleration.ravel()
        return forces.reshape(self.assembler.free.shape)

    def of_acceleration(self, acceleration: Array) -> Array:
        return self.forces(np.array([np.zeros(acceleration.shape), acceleration]))

    def drag(self, column: int) -> Array:
        """The forces with which the dampers pull on a model at rest, as one load level grows at a unit rate."""
        forces = np.zeros(self.assembler.free.shape)
        for index, (damping, origins) in enumerate(zip(self.dampings, self.origins, strict=True)):
            if damping is not None and column in origins:
                pull = np.broadcast_to(matvec(damping, origins[column]), self._shape(index)[:3])
                forces += self.assembler.block_vector(index, pull)
        return forces

    def stored(self, matrices: Sequence[Array | None]) -> Array:
        parts = [np.zeros(self._shape(index)) if each is None else each for index, each in enumerate(matrices)]
        return self.assembler.matrix(parts, at_supports=0)

    def _shape(self, index: int) -> tuple[int, ...]:
        _, elements, n = self.assembler.numbering.blocks[index].shape
        return self.assembler.cases, elements, n, n

    def _checked(self, index: int, matrices: Array | None, name: str) -> Array | None:
        if matrices is None or not np.any(matrices):
            return None
        shape, block = self._shape(index), type(self.assembler.blocks[index]).__name__
        try:
            whole = np.broadcast_to(matrices, shape)
        except ValueError:
            raise InputError(f"{block}.{name} has the shape {np.shape(matrices)}, and it must be {shape}.") from None
        if not np.isfinite(matrices).all():
            raise InputError(f"{block}.{name} must be finite.")
        return np.array(whole if np.ndim(matrices) == 4 and len(matrices) > 1 else whole[:1], dtype=float)

    def sparse(self, matrices: Sequence[Array | None]) -> Any:
        """Of the whole stack, with its supported and dependent freedoms."""
        from scipy.sparse import coo_array

        size = self.assembler.free.size
        places, whole = np.arange(size).reshape(self.assembler.free.shape), coo_array((size, size))
        for index, values in enumerate(matrices):
            if values is not None:
                at = self.assembler.gather(index, places)
                values, rows, columns = map(np.ravel, np.broadcast_arrays(values, at[..., None], at[..., None, :]))
                whole = whole + coo_array((values, (rows, columns)), (size, size))
        return whole
