"""The equilibrium equations of one stage, in the unknowns x = (displacements, load factor λ)."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from pilefe.arrays import EPS, Array, Values, all_of, any_of, column, dot, last, matvec, ratio, squeezed
from pilefe.errors import InputError, suggest
from pilefe.fem.assembler import Assembler
from pilefe.fem.element import DIFFERENCE_STEP, State
from pilefe.fem.newton import Linearised
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.stage import Stage

NOISE = 16 * EPS  # of the terms that sum to a force: no residual can be asked to be smaller
GAP_STIFFNESS = 1e-6  # of the secant stiffness: enough to solve the matrix of a loose pile, too little to slow Newton
REMEMBERED = 1e-3  # of the furthest displacements: a model that is back at rest keeps their round-off in its states
ARRIVED = 1e-6  # of a driven freedom's furthest value: a target that is nearer is within Newton's tolerance already


class Direction:
    """A way in which the load levels can change, with its effect on the residual."""

    def __init__(self, assembler: Assembler, levels: Array) -> None:
        self.assembler, self.levels = assembler, levels
        self.forces = assembler.free_forces(levels)
        self.movements = assembler.movements(levels) if assembler.built.movements else None
        self.readers = assembler.readers(levels)

    def rate(self, at: Linearised, scale: Values) -> Array:
        """The residual's rate of change, and at supports their rate of movement. `scale` is a typical step."""
        assembler, rate = self.assembler, self.forces
        for index in self.readers:
            block, nudge = assembler.blocks[index], DIFFERENCE_STEP * scale
            u, state = assembler.gather(index, at.x[:, :-1]), at.old_states[index]
            change = block.load_rate(u, state, assembler.loads(index, at.levels), assembler.loads(index, self.levels))
            if change is None:
                nudged = block.respond(u, state, assembler.loads(index, at.levels + nudge * self.levels))
                change = (nudged.force - at.forces[index]) / np.reshape(nudge, (-1, 1, 1))
            rate = rate - assembler.condense(assembler.block_vector(index, change))
        if self.movements is not None:
            pulls = [np.matvec(tangent, assembler.gather(i, self.movements)) for i, tangent in enumerate(at.tangents)]
            rate = rate - assembler.condense(assembler.vector(pulls)) + self.movements
        return rate


class Equations:
    """A stage's goal is `goal` · x: λ itself, or a driven freedom. Progress towards it runs from 0 to 1."""

    def __init__(self, assembler: Assembler, stage: Stage, u: Array, levels: Array) -> None:
        self.assembler, self.start_levels, self.driven = assembler, levels, stage.drive is not None
        self.has_gaps = any(block.has_gaps for block in assembler.blocks)
        self._gap_stiffness: Array | None = None
        self.start = np.concatenate([u, np.zeros((len(u), 1))], axis=1)
        self.typical = self.start  # the least size that a correction or a residual is judged against
        self._least: Values = 0.0
        self.held = assembler.free_forces(levels)
        self.end_levels = self._named(stage.loads, levels)
        self._alongside: Direction | None = None  # loads that keep pace with a driven freedom
        self.goal, self.near_limits = np.zeros(self.start.shape), self.has_gaps
        if stage.drive is None:
            self.goal[:, -1], self.origin = 1, self.start[:, -1]
            self.target = self.per_goal = self.goal[:, -1]
            self.follow = Direction(assembler, self.end_levels - levels)
        else:
            nodes, dofs = np.atleast_2d(stage.drive.node), np.atleast_1d(stage.drive.dof).tolist()
            driven = np.stack([assembler.numbering.of(nodes, dof) for dof in dofs], axis=-1).reshape(len(nodes), -1)
            self.goal[np.arange(len(u))[:, None], driven] = stage.drive.weights
            self.goal[:, :-1] *= assembler.free
            self.target = np.full(len(u), stage.drive.to, dtype=float)
            self.follow = Direction(assembler, self._named(stage.drive.by, np.zeros(levels.shape)))
            if not self.goal.any(axis=1).all() or not self.follow.levels.any(axis=1).all():
                raise InputError("Drive a freedom that is not supported, by a load that is not zero.", "drive")
            if any_of(self.end_levels != levels):
                self._alongside = Direction(assembler, self.end_levels - levels)
            self.origin = np.vecdot(self.start, self.goal)
            self.per_goal = ratio(1.0, self.target - self.origin)
        if self._alongside and self._alongside.levels[self.per_goal == 0].any():
            problem = "The target is already reached, so the stage's other loads have nothing to keep pace with."
            raise InputError(f"{problem} To hold a point while those loads are applied, give it a support.", "stage")

    def _named(self, values: Mapping[str, Values], others: Array) -> Array:
        levels, names = others.copy(), self.assembler.load_names
        for name, value in values.items():
            if name not in names:
                raise InputError(f"The model has no load named {name!r}. {suggest(name, names)}", "stage")
            levels[:, names.index(name)] = value
        if not all_of(np.isfinite(levels)):
            raise InputError("Give finite load levels.", "stage")
        return levels

    def remember(self, furthest: Array) -> None:
        """Take note of the `furthest` displacements so far, since those at the start may be nothing but round-off."""
        self._least = REMEMBERED * np.concatenate([furthest, np.zeros((len(furthest), 1))], axis=1)
        self.typical = np.maximum(np.abs(self.start), self._least)
        if self.driven and not self._alongside:
            is_there = np.abs(self.target - self.origin) <= ARRIVED * np.vecdot(np.abs(self.goal[:, :-1]), furthest)
            self.per_goal = np.where(is_there, 0.0, self.per_goal)

    def beyond_round_off(self, x: Array) -> Array:
        """The sizes of x, as a measure of the path so far. A model that is back at rest, or still is, has round-off."""
        sizes = np.maximum(np.abs(x), self._least)
        sizes[sizes[:, :-1].max(axis=1) < EPS * extent_of(self.assembler), :-1] = 0
        return sizes

    def stiffen_gaps(self, furthest: Array, states: tuple[State, ...]) -> None:
        """Add a trace to the matrix, and none to the forces, so that a loose pile is corrected as little as need be.

        The secant stiffness is that of the gaps, closed as far as the `furthest` displacements.
        """
        assembler, at = self.assembler, self.with_gaps_closed(furthest, states)
        weights, forces = weights_of(assembler, at.matrix, extent_of(assembler))[:, :-1], self.gap_forces(at)
        secant = np.sqrt(ratio(np.vecdot(forces, forces / weights), np.vecdot(furthest, furthest * weights)))
        self._gap_stiffness = GAP_STIFFNESS * secant[:, None] * weights * assembler.free

    def with_gaps_closed(self, furthest: Array, states: tuple[State, ...]) -> Linearised:
        """At those displacements under no load, since soil that had moved as far would not press on the model."""
        unloaded = Equations(self.assembler, Stage(), furthest, np.zeros(self.start_levels.shape))
        return unloaded.linearise(unloaded.start, states)

    def gap_forces(self, at: Linearised) -> Array:
        """The size of the forces that the blocks with gaps put on each freedom."""
        blocks = zip(self.assembler.blocks, at.forces, strict=True)
        sizes = [np.where(block.has_gaps, np.abs(force), 0.0) for block, force in blocks]  # the others' may be NaN
        return self.assembler.vector(sizes)

    def progress(self, x: Array) -> Array:
        progress: Array = (dot(x, self.goal) - squeezed(self.origin)) * self.per_goal
        return progress

    def unloaded_at(self) -> Array:
        """The λ at which the loads that change pass through zero, or come nearest to it. Else it is negative."""
        change = self.follow.levels
        return ratio(np.vecdot(change, change) - np.vecdot(self.start_levels, change), np.vecdot(change, change)) - 1

    def arrived(self, x: Array, cases: Array) -> tuple[Array, Array]:
        """x and the load levels, with the round-off removed from the goal of the cases that have reached it."""
        if not self.driven:
            x = x.copy()
            x[cases, -1] = 1
            return x, np.where(cases[:, None], self.end_levels, self.levels(x))
        along = self.goal / np.vecdot(self.goal, self.goal)[:, None]
        x = np.where(cases[:, None], x - along * np.vecdot(x, self.goal)[:, None] + along * self.target[:, None], x)
        return x, self.levels(x)

    def at_end(self, u: Array) -> Array:
        """The x of these displacements under the whole load, with the supports where they belong."""
        if self.assembler.built.supports:
            u = self.assembler.expand(np.where(self.assembler.free, u, self.assembler.movements(self.end_levels)))
        return np.concatenate([u, self.goal[:, -1:]], axis=1)

    def x_of(self, u: Array, levels: Array) -> Array:
        """The x of a step of this stage."""
        x, change = np.column_stack([u, np.zeros(len(u))]), self.follow.levels
        x[:, -1] = ratio(np.vecdot(levels - self.levels(x), change), np.vecdot(change, change))
        return x

    def levels(self, x: Array) -> Array:
        levels: Array = self.start_levels + column(last(x)) * self.follow.levels
        return levels + self.progress(x)[:, None] * self._alongside.levels if self._alongside else levels

    def linearise(self, x: Array, states: tuple[State, ...]) -> Linearised:
        assembler = self.assembler
        # Newton's method corrects no supported or dependent freedom, so a predictor would magnify their round-off.
        if assembler.built.movements:
            x = x.copy()
            x[:, :-1] = np.where(assembler.free, x[:, :-1], assembler.movements(self.levels(x)))
        if assembler.numbering.constraints:
            x = np.concatenate([assembler.expand(x[:, :-1]), x[:, -1:]], axis=1)
        levels = self.levels(x) if self.follow.readers or self._alongside else self.start_levels
        responses = assembler.respond(x[:, :-1], levels, states)
        forces, tangents, new_states, _ = zip(*responses, strict=True)
        residual = self._applied(x) - assembler.condense(assembler.vector(forces))
        matrix = assembler.matrix(tangents)
        if self.near_limits:
            matrix *= self._stiffer
        if self._gap_stiffness is not None:
            matrix[:, assembler.storage.diagonal] += self._gap_stiffness
        return Linearised(x, levels, residual, matrix, forces, tangents, new_states, states)

    @cached_property
    def _stiffer(self) -> Array:
        """Factors that lean the round-off towards stiffness, so that a plateau is not singular or a peak."""
        factors = np.ones((1, self.assembler.storage.length))
        factors[:, self.assembler.storage.diagonal] += 4 * EPS
        return factors

    def _applied(self, x: Array) -> Array:
        forces: Array = self.held + column(last(x)) * self.follow.forces
        return forces + self.progress(x)[:, None] * self._alongside.forces if self._alongside else forces

    def solve(self, at: Linearised) -> tuple[Array, Array]:
        """The correction that restores equilibrium at constant λ, and the path's tangent dx/dλ."""
        scale = 1 + np.abs(at.x[:, -1:]) if self.driven and self.follow.readers else 1.0
        sides = [at.residual, self.follow.rate(at, scale)]
        if self._alongside:
            sides.append(self._alongside.rate(at, 1.0) * self.per_goal[:, None])
        solution = self._solve(at, np.array(sides))
        if self._alongside:  # loads that follow a displacement add a column to the matrix (Sherman-Morrison)
            driven = np.vecdot(solution, self.goal[:, :-1])
            solution = solution[:2] + solution[2] * (driven[:2] / (1 - driven[2]))[..., None]
        both = np.zeros((2, *at.x.shape))
        both[..., :-1], both[1, :, -1] = solution, 1.0
        return both[0], both[1]

    def correction(self, at: Linearised) -> Array:
        """The first of those alone, under load control."""
        dx = np.zeros(at.x.shape)
        dx[:, :-1] = self._solve(at, at.residual[None])[0]
        return dx

    def _solve(self, at: Linearised, sides: Array) -> Array:
        solution, at.definite = self.assembler.storage.solve_and_test(at.matrix, sides)
        return self.assembler.expand(solution)

    def stable(self, at: Linearised, wanted: Array) -> Array:
        """Whether each wanted case is stable with its loads held."""
        if at.definite is None:
            return self.assembler.storage.stable(at.matrix, self.assembler.symmetric, wanted)
        return wanted if at.definite else np.zeros_like(wanted)

    def least_residual(self, at: Linearised, tolerance: float) -> Array:
        """The round-off in each force, and that `tolerance` of any load that acts through a block."""
        assembler, furthest = self.assembler, np.maximum(np.abs(at.x), np.abs(self.typical))[:, :-1]
        terms = [
            matvec(np.abs(tangent), assembler.gather(index, furthest)) + np.abs(at.forces[index])
            for index, tangent in enumerate(at.tangents)
        ]
        floor = NOISE * assembler.vector(terms)
        for index in self.follow.readers:
            floor += tolerance * np.abs(assembler.block_vector(index, at.forces[index]))
        return floor
