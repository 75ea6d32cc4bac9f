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
IDLE = 1e-5  # of a block's displacements: such a change is only Newton's last correction
LINEAR = 1e-6  # an element whose matrix gives its forces this closely has a secant stiffness


def for_tangent(solution: fem.Solution, state: State) -> State:
    """A state of one case, whose blocks each start from just before it, on the last step that moved them.

    The solver's tangent spans a whole step, and so depends on its length. After a step that changes nothing, whatever
    has yielded sits on the kink between loading and unloading.
    """
    step, path = state.step, solution.path()
    path = path[: 1 + next(at for at, each in enumerate(path) if each is step)]
    blocks = zip(step.assembler.blocks, step.states, strict=True)
    states = tuple(None if own is None else _just_before(path, block) for block, own in blocks)
    return State(state.model, step._replace(old_states=states))


def _just_before(path: list[fem.Step], block: fem.Element) -> fem.State:
    """The block's state a little before the end of a path."""
    u, own_state, loads = path[-1]._arguments(block)
    for before, moved in zip(path[-2::-1], reversed(path), strict=False):
        (earlier_u, _, earlier), own_state = before._arguments(block), moved._arguments(block)[1]
        has_moved = np.abs(u - earlier_u).max() > IDLE * np.abs(u).max()
        if not has_moved and all(np.array_equal(level, earlier[name]) for name, level in loads.items()):
            continue
        if before is not path[0] and moved.old_states is not before.states:  # the steps between were not kept
            break
        nearly = {name: level - LAST_PART * (level - earlier[name]) for name, level in loads.items()}
        return block.respond(u - LAST_PART * (u - earlier_u), own_state, nearly).state
    return own_state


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
