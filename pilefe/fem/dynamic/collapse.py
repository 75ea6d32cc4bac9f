"""Tells a collapse from a large swing."""

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.fem.dynamic.batch import Instant
from pilefe.fem.dynamic.linear_part import LinearPart
from pilefe.fem.dynamic.method import DISPLACEMENT, MEAN_VELOCITY
from pilefe.fem.dynamic.stage import TimeStage
from pilefe.fem.solution import Solution

FAR_BEYOND = 5  # times `collapse_at`: what has gone so far has collapsed, whatever its stiffness


class Collapse:
    """A case has collapsed if it has moved far, has lost its static stability, and is pushed further still."""

    def __init__(self, solution: Solution, stage: TimeStage) -> None:
        self.assembler, self.start = solution.assembler, solution.final.u
        numbering, self._per_size = self.assembler.numbering, np.zeros(self.start.shape)
        for dof, size in stage.collapse_at.items():
            if dof not in numbering.names:
                raise InputError(f"No element has the freedom {dof!r}. {suggest(dof, numbering.names)}", "collapse_at")
            self._per_size[:, numbering.kinds == numbering.names.index(dof)] = 1 / np.reshape(size, (-1, 1))

    def least_square(self, weights: Array) -> Array:
        """Of the displacements, in a norm with these weights, before any freedom can have passed its size."""
        return np.asarray((weights / self._per_size**2).min(axis=1))

    def has_happened(self, instant: Instant, linear: LinearPart) -> Array:
        assembler, u = self.assembler, instant.motion[DISPLACEMENT]
        far, gone = np.abs(u * self._per_size).max(axis=1), u - self.start
        if not any(far > 1):
            return np.zeros(len(far), dtype=bool)
        responses = assembler.respond(u, instant.applied.levels, linear.all_states(instant.old_states))
        forces, tangents, _, _ = zip(*responses, strict=True)
        pushed = np.vecdot(assembler.forces(instant.applied.levels) - assembler.vector(forces), gone) > 0
        suspect = (far > 1) & pushed & (np.vecdot(instant.motion[MEAN_VELOCITY], gone) > 0)
        if any(suspect):
            suspect &= ~assembler.storage.stable(assembler.matrix(tangents), assembler.symmetric, suspect)
        return np.asarray(suspect | (far > FAR_BEYOND))
