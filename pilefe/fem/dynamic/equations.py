"""The equations of motion at the end of one step, as a system for Newton's method. The unknowns x are u."""

from collections.abc import Sequence

import numpy as np

from pilefe.arrays import EPS, Array, all_of, column
from pilefe.fem.dynamic.inertia import Inertia
from pilefe.fem.dynamic.linear_part import LinearPart
from pilefe.fem.dynamic.loading import Applied
from pilefe.fem.dynamic.method import ACCELERATION, DISPLACEMENT, VELOCITY
from pilefe.fem.element import DIFFERENCE_STEP, Response, State
from pilefe.fem.newton import Linearised, Newton

NOISE = 100 * EPS  # of a diagonal term of the forces: no residual can be asked to be smaller
OF_HELD_LOADS = 0.01  # they count for so little in the tolerance, since V can dwarf what moves a pile sideways
LOOSE = 1e-9  # of the stiffness of closed gaps: it gives a position to what is loose and has no mass


class EquationsOfMotion:
    """M ü + C v + f(u) = p, where v and ü follow from u by the `update` of a step.

    States and `responses` are those of the blocks that are not in the `linear` part. They and `motion` belong to the x
    that was last linearised. Its matrix is assembled only when it is solved, since the last x of a step seldom is.
    Until then it has the matrix that was solved before.
    """

    def __init__(self, inertia: Inertia, linear: LinearPart, newton: Newton, held: Array) -> None:
        self.inertia, self.linear, self.assembler, self.newton = inertia, linear, linear.nonlinear, newton
        self._held = self.assembler.condense(held)
        self._allowed = newton.force_square(OF_HELD_LOADS * newton.settings.newton_tolerance * self._held)
        self._update, self._stiffness = np.zeros(()), linear.stiffness
        self._tangent = linear.stiffness  # the last that was solved
        self._parts: Sequence[Array] = ()  # each block's share of the next
        self._known = np.zeros((7, *held.shape))  # the motion before the step, and then the increment of u
        self.responses: list[Response] = []
        self.viscous: dict[int, Array] = {}  # the forces of the blocks that read their velocity

    def stiffen_gaps(self, closed: list[Array | None]) -> None:
        """Add a trace of these matrices to the tangent, and none to the forces."""
        self._stiffness = self.linear.stiffness + LOOSE * self.inertia.stored(closed)

    def begin(self, before: Array, update: Array, applied: Applied) -> None:
        """A step from the motion `before`, which is (6, cases, n)."""
        if update is not self._update:
            damping, mass = update[VELOCITY, -1] * self.inertia.damping, update[ACCELERATION, -1] * self.inertia.mass
            self._update, self._matrix = update, self._stiffness + damping + mass
        self.applied, self._forces, self._start = applied, applied.forces - self.linear.constant, before[DISPLACEMENT]
        self._known[:-1] = before

    def motion_to(self, u: Array) -> Array:
        """All that the step hands on, if it ends at u."""
        np.subtract(u, self._start, out=self._known[-1])
        motion: Array = self._update.dot(self._known.reshape(7, -1))
        return motion.reshape(-1, *u.shape)

    def linearise(self, x: Array, states: tuple[State, ...]) -> Linearised:
        assembler, levels = self.assembler, self.applied.levels
        self.responses, self.motion = assembler.respond(x, levels, states), self.motion_to(x)
        forces, tangents, new_states, _ = zip(*self.responses, strict=True)
        resisting, self._parts = self._with_viscous(x, states) if self.inertia.readers else (forces, tangents)
        residual = self._forces - self.linear.forces(self.motion[:3])
        residual -= assembler.vector(resisting)
        return Linearised(x, levels, assembler.condense(residual), self._tangent, forces, tangents, new_states, states)

    def _with_viscous(self, x: Array, states: tuple[State, ...]) -> tuple[Sequence[Array], Sequence[Array]]:
        forces, tangents = (
            [each.force for each in self.responses],
            [np.asarray(each.tangent) for each in self.responses],
        )
        self.viscous = {}
        for index in self.inertia.readers:
            velocity = self.assembler.gather(at := self.linear.others.index(index), self.motion[VELOCITY])
            for load, origin in self.inertia.origins[index].items():
                velocity = velocity - self.applied.rates[:, load, None, None] * origin
            self.viscous[index], damping = self._viscous(at, x, velocity, states[at])
            forces[at] = forces[at] + self.viscous[index]
            tangents[at] = tangents[at] + self._update[VELOCITY, -1] * damping
        return forces, tangents

    def _viscous(self, index: int, x: Array, velocity: Array, state: State) -> tuple[Array, Array]:
        block, u = self.assembler.blocks[index], self.assembler.gather(index, x)
        loads = self.assembler.loads(index, self.applied.levels)
        force, damping = block.viscous(u, velocity, state, loads)[:2]
        if damping is not None:
            return force, damping
        nudge, columns = DIFFERENCE_STEP * (np.abs(velocity).max(axis=2, keepdims=True) + DIFFERENCE_STEP), []
        for unit in np.eye(u.shape[2]):
            ahead, behind = (block.viscous(u, velocity + each * unit, state, loads).force for each in (nudge, -nudge))
            columns.append((ahead - behind) / (2 * nudge))
        return force, np.stack(columns, axis=-1)

    def solve(self, at: Linearised) -> Array:
        at.matrix = self._tangent = self.assembler.matrix(self._parts)
        at.matrix += self._matrix
        solution, at.definite = self.assembler.storage.solve_and_test(at.matrix, at.residual[None])
        return self.assembler.expand(solution[0])

    def balanced(self, at: Linearised) -> Array:
        """Whether the residual is within the tolerance of the greatest forces so far, plus the round-off floor."""
        residual = self.newton.force_square(at.residual)
        balanced: Array = residual <= self._allowed
        if all_of(balanced):
            return balanced
        assembler, square = self.assembler, self.newton.force_square
        inertial = self.inertia.forces(self.motion[:2]) * assembler.free
        acting = square(assembler.condense(self.applied.forces) - self._held) + square(inertial)
        for index, own in enumerate(self.linear.others):
            if self.inertia.origins[own]:
                acting += square(assembler.block_vector(index, at.forces[index]))
        furthest = np.sqrt(np.maximum(at.x * at.x, column(self.newton.start_square) / self.newton.weights.sum()))
        floor = square(NOISE * at.matrix[:, assembler.storage.diagonal] * furthest)
        allowed = np.fmax(self._allowed, self.newton.settings.newton_tolerance**2 * acting)
        balanced = residual <= allowed + floor
        self._allowed = np.where(balanced, allowed, self._allowed)
        return np.asarray(balanced)
