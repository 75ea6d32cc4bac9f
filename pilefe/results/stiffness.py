"""The stiffness matrix of a pile's head or a group's cap, for a structural model."""

from itertools import compress

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.discretise.in_soil import InSoil
from pilefe.discretise.soil_springs import starts_vertically
from pilefe.errors import InputError
from pilefe.extension_errors import is_users
from pilefe.fem.assembler import Assembler
from pilefe.fem.space_line import SPACE
from pilefe.fem.static.free_play import free_play
from pilefe.materials.spring import NEAR_REST
from pilefe.results.pile_state import PileState
from pilefe.results.state import State

TRACE = 1e-30  # of the stiffness of a part that is cut off, so that its freedoms can still be solved for
LAST_PART = 1e-4  # of a step: so short that its tangent is that of the law, and yet far above round-off
IDLE = 1e-5  # of the displacements: under the same loads, such a change is only Newton's last correction
LINEAR = 1e-6  # an element whose matrix gives its forces this closely has a secant stiffness


def for_tangent(solution: fem.Solution, state: State) -> State:
    """A state of one case, whose blocks start from just before it on the last step that moved.

    The solver's tangent spans a whole step, and so depends on its length. After a step that changes nothing, whatever
    has yielded sits on the kink between loading and unloading.
    """
    step, path = state.step, solution.path()
    at = next(index for index, each in enumerate(path) if each is step)
    while at and path[at].old_states and _is_idle(path[at - 1], path[at]):
        at -= 1
    before, moved = path[at - 1], path[at]
    if not moved.old_states or (at > 1 and moved.old_states is not before.states):  # the steps between were not kept
        return State(state.model, step._replace(old_states=moved.old_states))
    u, levels = step.u - LAST_PART * (step.u - before.u), step.levels - LAST_PART * (step.levels - before.levels)
    nearly = tuple(response.state for response in step.assembler.respond(u, levels, moved.old_states))
    return State(state.model, step._replace(old_states=nearly))


def _is_idle(before: fem.Step, step: fem.Step) -> bool:
    return bool((step.levels == before.levels).all() and np.abs(step.u - before.u).max() <= IDLE * np.abs(step.u).max())


def condensed(step: fem.Step, node: int, dofs: tuple[str, ...], secant: bool, without: fem.Element | None) -> Array:
    """Clamp a node, move each of its freedoms in turn, and read the reactions: (cases, dofs, dofs).

    Nodes run from the head down, and only what is below this one counts.
    """
    assembler = _clamped(step, node, *dofs)
    matrices = [
        each * (block is not without) for each, block in zip(step._stiffnesses(secant), assembler.blocks, strict=True)
    ]
    if node:
        above = [(np.min(block.nodes, axis=-1) < node)[..., None, None] for block in assembler.blocks]
        matrices = [each * np.where(is_above, TRACE, 1.0) for each, is_above in zip(matrices, above, strict=True)]

    def forces(u: Array) -> Array:
        each = [np.matvec(matrix, assembler.gather(index, u)) for index, matrix in enumerate(matrices)]
        return assembler.transfer(assembler.vector(each))

    equations, moves = [assembler.numbering.of(node, dof) for dof in dofs], np.zeros((len(dofs), *step.u.shape))
    moves[np.arange(len(dofs)), :, equations] = 1
    moves = assembler.expand(moves)
    moves -= assembler.solve(assembler.matrix(matrices), np.array([forces(u) * assembler.free for u in moves]))
    stiffness = np.stack([forces(u)[:, equations] for u in moves], axis=-1)
    if not np.isfinite(stiffness).all():
        raise InputError(
            "The foundation is a mechanism there, and has no stiffness. Ask about an earlier state.", "step"
        )
    return stiffness


def in_space(step: fem.Step, secant: bool, without: fem.Element | None) -> Array:
    """From (deflection, deflection_y, settlement, rotation_x, rotation, twist) to (H, Hy, V, Mx, M, T), at node 0.

    A pile with no twist in its model has no stiffness against that. One with no settlement has an unknown stiffness.
    """
    has = np.isin(SPACE, step.assembler.numbering.names)
    stiffness = np.zeros((len(step.u), len(SPACE), len(SPACE)))
    known = condensed(step, 0, tuple(compress(SPACE, has)), secant, without)
    stiffness[:, np.outer(has, has)] = known.reshape(len(known), -1)
    downward = np.array([1, 1, -1 if has[2] else np.nan, 1, 1, 1])
    return np.asarray(stiffness * downward * downward[:, None] + 0.0)


def refuse_if_undefined(solution: fem.Solution, state: State, secant: bool = False) -> None:
    """Raise an error if the state has no finite tangent stiffness, or no secant one."""
    if isinstance(state.step, fem.TimeStep):
        problem = (
            f"The {state.model.foundation.noun} is moving there, in a stage in time, so it has no single stiffness."
        )
        raise InputError(f"{problem} Ask about a static stage, before it or after it.", "stage")
    if (not state.is_bent[0] and any(map(starts_vertically, state.model.piles))) or any(map(_at_rest, state.piles)):
        problem = "A layer's curve starts vertically, so a straight pile has no finite stiffness."
        raise InputError(f"{problem} Ask about a state under a working lateral load.", "stage")
    if np.isfinite(free_play(solution, state.step, state.model.foundation.head, "ux")).any():
        problem = f"The {state.model.foundation.noun} is loose in its gap there, so it has no stiffness."
        raise InputError(f"{problem} Ask about a loaded state, or give the layer a drag.", "stage")
    if not secant:
        return
    if state.model.foundation.case.pile.beam == "corotational":
        remedy = "Ask for the tangent, or use the default beam."
        raise InputError(f"A corotational beam has no secant stiffness. {remedy}", "pile.beam")
    for step in (pile.step for pile in state.piles if pile.pile.attached or pile.pile.beam.is_own):
        for block, matrix in zip(step.assembler.blocks, step.matrices(secant), strict=True):
            u, own_state, loads = step._arguments(block)
            force = block.respond(u, own_state, loads).force
            if isinstance(block, InSoil):
                u, block = block.relative(u, loads), block.block
            if is_users(block) and np.abs(np.matvec(matrix, u) - force).max() > LINEAR * np.abs(force).max():
                problem = f"The element {type(block).__name__!r} is not linear here, and gives no secant stiffness."
                raise InputError(f"{problem} Ask for the tangent, or give it a method `secant`.", "secant")


def _at_rest(state: PileState) -> bool:
    """Whether a pile of the stack stands on the start of its p-y curves, which the solver has straightened."""
    lateral = [springs for springs in state.pile.soil_springs if springs.role == "lateral"]
    if not any(springs.block.material.starts_vertically for springs in lateral):
        return False
    moved = np.max([springs.movement(state.step).max(axis=(1, 2)) for springs in lateral], axis=0)
    return bool((moved < NEAR_REST * state.pile.shaft.sections["width"].max(axis=1)).any())


def stable_when_held(state: State, wanted: Array) -> Array:
    """Whether each wanted case is stable with the deflection of the head held."""
    foundation = state.model.foundation
    assembler = _clamped(state.step, foundation.head, *(("ux", "uy") if foundation.is_spatial else ("ux",)))
    return assembler.storage.stable(state.step._replace(assembler=assembler).matrix(), assembler.symmetric, wanted)


def _clamped(step: fem.Step, node: int, *dofs: str) -> Assembler:
    model = step.assembler.built._copy()
    model.fix(node, *dofs)
    return Assembler(model)
