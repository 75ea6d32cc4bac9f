"""The stiffness matrix of the pile's head, for a structural model."""

import copy

import numpy as np

from pilefe.arrays import Array
from pilefe.extension_errors import is_users
from pilefe.errors import InputError
from pilefe.fem.assembler import Assembler
from pilefe.fem.line import LATERAL
from pilefe.discretise.soil_springs import refuse_infinite_stiffness
from pilefe.results.state import PileState


def head_stiffness(state: PileState, secant: bool) -> Array:
    """Clamp the head, move it one way and then the other, and read the reactions. V is held."""
    pile, step = state.pile, state.step
    refuse_infinite_stiffness(pile, state.nodal)
    if secant and pile.large:
        raise InputError(
            "A corotational beam has no secant stiffness. Ask for the tangent, or use the default beam.", "pile.beam"
        )
    assembler, matrices = _held(state, *LATERAL), step.matrices(secant)
    for index, block in enumerate(assembler.blocks):
        if secant and is_users(block):
            force = step.response(block).force
            if (
                np.abs(np.matvec(matrices[index], assembler.gather(index, step.u)) - force).max()
                > 1e-6 * np.abs(force).max()
            ):
                problem = f"The element {type(block).__name__!r} is not linear here, and gives no secant stiffness."
                raise InputError(f"{problem} Ask for the tangent, or give it a method `secant`.", "secant")
        matrices[index] = matrices[index] * (block is not pile.head_spring)

    def forces(u: Array) -> Array:
        return assembler.vector([np.matvec(matrix, assembler.gather(i, u)) for i, matrix in enumerate(matrices)])

    head = [assembler.numbering.of(0, dof) for dof in LATERAL]
    moves = np.zeros((2, *step.u.shape))
    moves[[0, 1], 0, head] = 1
    moves -= assembler.storage.solve(assembler.matrix(matrices), np.array([forces(u) * assembler.free for u in moves]))
    return np.array([forces(u)[0, head] for u in moves]).T


def stable_when_held(state: PileState) -> bool:
    """Whether the state is stable with the head's deflection held."""
    assembler = _held(state, "ux")
    matrix = state.step._replace(assembler=assembler).matrix()
    return bool(assembler.storage.stable(matrix, assembler.symmetric, np.array([True]))[0])


def _held(state: PileState, *dofs: str) -> Assembler:
    model = copy.copy(state.pile.model)
    model.supports = list(model.supports)
    model.fix(0, *dofs)
    return Assembler(model)
