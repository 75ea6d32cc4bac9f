"""Small steady vibrations about an equilibrium, as complex amplitudes of exp(iωt), for a model of one case."""

from collections.abc import Collection
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.fem.assembler import Assembler
from pilefe.fem.element import Element
from pilefe.fem.solution import Step

ROUND_OFF = 1e-10  # of a sum's terms


class Harmonic:
    """The dynamic stiffness K + iωC - ω²M, `without` some blocks. Its supports keep their equations."""

    def __init__(self, step: Step, without: Collection[Element] = ()) -> None:
        if not step.stable[0]:
            raise InputError("This state is unstable, so it has no steady vibration. Choose an earlier state.", "stage")
        unsupported = step.assembler.built._copy()
        unsupported.supports, unsupported.movements = [], []
        self.assembler = assembler = Assembler(unsupported)
        self.supported, self.independent = step.assembler.free[0] == 0, np.ones(assembler.size, dtype=bool)
        if constraints := assembler.numbering.constraints:
            self.independent[constraints.dependent] = False
        self._blocks: list[Array] = []  # of each: K, C and M, as (3, 1, elements, n, n)
        for block, tangent in zip(assembler.blocks, step._stiffnesses(), strict=True):
            matrices = [0 if each is None else each for each in (tangent, block.damping(), block.mass())]
            if block.reads_velocity:
                u, state, loads = step._arguments(block)
                if (rate := block.viscous(u, np.zeros_like(u), state, loads).tangent) is None:
                    raise InputError(f"{type(block).__name__}.viscous gives no tangent. Steady vibration needs one.")
                matrices[1] = matrices[1] + rate
            self._blocks.append(np.array(np.broadcast_arrays(*matrices)) * (block not in without))
        stored = (assembler.matrix(each, at_supports=0) for each in zip(*self._blocks, strict=True))
        self.stiffness, self.damping, self.mass = (assembler.storage.sparse(each[0]) for each in stored)

    def matrix(self, omega: float) -> Any:
        return (self.stiffness + 1j * omega * self.damping - omega**2 * self.mass).tocsr()

    def condensed(self, omega: float, equations: list[int]) -> Array:
        """The forces on these equations for a unit movement of each, with the others of them held."""
        held, moves = self.supported.copy(), np.zeros((self.assembler.size, len(equations)))
        held[equations], moves[equations, range(len(equations))] = True, 1
        matrix = self.matrix(omega)
        return np.asarray((matrix @ self._solve(matrix, held, moves, np.zeros_like(moves)))[equations])

    def shaken(self, omega: float, ground: Array, translations: Array, rigid: Array) -> Array:
        """The movement, where the `ground` at each freedom moves by so much. `translations` marks those freedoms.

        Supports and grounded blocks follow it, unless they resist rotation alone. The damping of any other block acts
        on the movement relative to a `rigid` one.
        """
        assembler, forces = self.assembler, []
        for index, (block, (stiffness, damping, _)) in enumerate(zip(assembler.blocks, self._blocks, strict=True)):
            if block.grounded:
                matrices = stiffness + 1j * omega * damping
                shifts = (assembler.gather(index, each) for each in (rigid, translations * 1.0))
                follows = np.logical_or(*(_resists(matrices, shift) for shift in shifts))
                forces.append(follows[..., None] * np.matvec(matrices, assembler.gather(index, ground)))
            else:
                forces.append(np.matvec(1j * omega * damping, assembler.gather(index, rigid)))
        real, imaginary = (assembler.transfer(assembler.vector(list(map(part, forces)))) for part in (np.real, np.imag))
        return self._solve(self.matrix(omega), self.supported, ground * translations, (real + 1j * imaginary)[0])

    def _solve(self, matrix: Any, held: Array, moves: Array, forces: Array) -> Array:
        """The movements of the independent freedoms, where those that are `held` have these `moves`."""
        from scipy.sparse.linalg import splu

        u, free = np.zeros(moves.shape, dtype=complex), self.independent & ~held
        u[held] = moves[held]
        try:
            u[free] = splu(matrix[free][:, free].tocsc()).solve((forces - matrix @ u)[free])
        except RuntimeError:
            raise InputError(
                "The model resonates at one of these frequencies, and has no damping. Add damping.", "frequencies"
            ) from None
        return u


def _resists(matrices: Array, u: Array) -> Array:
    """Whether each element does. A moment spring has terms in the translations, but they cancel in a rigid shift."""
    forces, terms = np.abs(np.matvec(matrices, u)), np.matvec(np.abs(matrices), np.abs(u))
    return np.asarray((forces > ROUND_OFF * terms).any(axis=2))
