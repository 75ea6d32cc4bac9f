"""All that is linear in the equations of motion, as one matrix, since a step's cost is its number of array calls."""

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.dynamic.inertia import Inertia
from pilefe.fem.element import Response, State
from pilefe.fem.solution import Step

DENSE = 100  # equations in all: so few are quicker in a dense matrix


class LinearPart:
    """Inertia, constant damping, and the `blocks` that are linear while the `changing` load levels change.

    `others` lists the rest, and `nonlinear` assembles them. `blocks` has each one's response to no displacement.
    """

    def __init__(self, inertia: Inertia, start: Step, changing: list[str]) -> None:
        from scipy.sparse import hstack

        assembler, self._shape = inertia.assembler, start.u.shape
        unmoved = assembler.respond(np.zeros(start.u.shape), start.levels, (None,) * len(assembler.blocks))
        self.blocks: dict[int, Response] = {
            index: response
            for index, (block, response) in enumerate(zip(assembler.blocks, unmoved, strict=True))
            if block._is_linear()
            and not block.reads_velocity
            and not (set(block.loads) & set(changing) and np.any(response.tangent))
        }
        if len(self.blocks) == len(unmoved):  # an assembler needs one
            del self.blocks[0]
        self.others = [index for index in range(len(unmoved)) if index not in self.blocks]
        self.nonlinear = assembler._only(self.others)
        tangents = [each.tangent if index in self.blocks else None for index, each in enumerate(unmoved)]
        self.stiffness = inertia.stored(tangents)
        self.constant = sum((assembler.block_vector(at, each.force) for at, each in self.blocks.items()), 0.0)
        self._matrix = hstack([inertia.both, inertia.sparse(tangents)], format="csr")
        self._matrix.eliminate_zeros()
        if start.u.size <= DENSE:
            self._matrix = self._matrix.toarray()

    def all_states(self, states: tuple[State, ...]) -> tuple[State, ...]:
        """From those of the other blocks."""
        known = dict(zip(self.others, states, strict=True))
        return tuple(map(known.get, range(len(known) + len(self.blocks))))

    def forces(self, motion: Array) -> Array:
        """C v + M a + K u, from an array (3, cases, n). The `constant` forces are not included."""
        forces: Array = self._matrix.dot(motion.ravel())
        return forces.reshape(self._shape)
