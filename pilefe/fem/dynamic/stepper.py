"""One attempt at one step in time."""

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.dynamic.batch import Instant
from pilefe.fem.dynamic.equations import EquationsOfMotion
from pilefe.fem.dynamic.inertia import Inertia
from pilefe.fem.dynamic.linear_part import LinearPart
from pilefe.fem.dynamic.loading import Applied, Loading
from pilefe.fem.dynamic.method import DISPLACEMENT, update_from_rest
from pilefe.fem.dynamic.stage import TimeStage
from pilefe.fem.element import resumed
from pilefe.fem.newton import Newton
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Solution, Step
from pilefe.fem.stage import Settings

OF_EXTENT = 0.02  # the trust radius: a correction of more than this has met a mechanism


class Stepper:
    def __init__(self, solution: Solution, stage: TimeStage, settings: Settings) -> None:
        self.assembler, start = solution.assembler, solution.final
        assembler, extent = self.assembler, extent_of(self.assembler)
        self.inertia = Inertia(assembler)
        self.loading = Loading(self.inertia, stage, start.levels)
        self.linear = LinearPart(self.inertia, start, [*stage.loads, *stage.histories])
        rest = Solution(assembler).final
        unloaded = assembler.respond(rest.u, rest.levels, rest.states)
        tangents = [np.asarray(each.tangent) for each in unloaded]
        weights = weights_of(assembler, assembler.matrix(tangents), extent)[:, :-1]
        self.newton = Newton(np.ascontiguousarray(weights), start.u, settings)
        self.trust_radius = np.where(extent > 0, OF_EXTENT * extent, np.inf)
        self.equations = EquationsOfMotion(self.inertia, self.linear, self.newton, assembler.forces(start.levels))
        if any(block.has_gaps for block in assembler.blocks):
            pairs = zip(assembler.blocks, tangents, strict=True)
            self.equations.stiffen_gaps([tangent if block.has_gaps else None for block, tangent in pairs])

    def at_rest(self, step: Step, cases: Array) -> Instant:
        """A step as the start of a motion. Blocks that have not yet had a state get their first."""
        motion, applied = np.zeros((6, *step.u.shape)), self.loading.still(step.levels)
        motion[DISPLACEMENT] = step.u
        self.equations.begin(motion, update_from_rest(1.0), applied)
        old = tuple(step.states[index] for index in self.linear.others)
        at = self.equations.linearise(step.u, old)
        states = tuple(first if own is None else own for first, own in zip(at.states, old, strict=True))
        return Instant(applied, motion, cases, self.equations.responses, self.equations.viscous, states, states)

    def attempt(
        self, last: Instant, update: Array, applied: Applied, guess: Array, wanted: Array
    ) -> tuple[Instant, Array | None, Array]:
        """From a `guess` at the increment of u. Returns the end, any cases that failed, and those that are unstable."""
        assembler, equations, newton = self.assembler, self.equations, self.newton
        before = last.motion[DISPLACEMENT]
        x = before + guess
        if assembler.built.movements:
            x = np.where(assembler.free, x, assembler.movements(applied.levels))
        x = assembler.expand(x if all(wanted) else np.where(wanted[:, None], x, before))
        equations.begin(last.motion, update, applied)
        states = tuple(map(resumed, last.states, last.states))
        trial = newton.iterate(equations, equations.linearise(x, states), wanted, self.trust_radius, by_residual=True)
        at, sound = trial.at, trial.converged
        if assembler.symmetric and not trial.solved.definite:  # the step is too long to follow an instability
            sound = assembler.storage.stable(at.matrix, True, sound)
        motion = equations.motion
        if trial.solved is at:  # the last correction is far from negligible in the acceleration, which has it over dt²
            motion = equations.motion_to(np.where(wanted[:, None], at.x + trial.correction, before))
        instant = Instant(applied, motion, wanted, equations.responses, equations.viscous, at.states, states)
        if sound is not wanted and any(failed := wanted & ~sound):
            return instant, failed, trial.converged & ~sound
        newton.start_square = np.fmax(newton.start_square, newton.square(at.x))
        return instant, None, wanted
