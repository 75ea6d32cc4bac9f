"""A stage's equal steps, under load or displacement control, for as long as no limit can hide within one.

In a model that never regains stiffness, a stable equilibrium is the one that the path leads to. So nothing need be
watched on the way to it. A case stops at the first step where that fails, and the path follower goes on from there.
"""

import logging
from collections.abc import Callable

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.fem.element import commit_where
from pilefe.fem.newton import Linearised, Newton, Trial
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.control import Control
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.predictor import Predictor
from pilefe.fem.static.step_control import LEAST_STEPS, SLOPE_CHANGE, output_steps, with_first_states

log = logging.getLogger("pilefe.path")

# The trust radius. A curve that starts vertically moves far further than its tangent says.
TIMES_PREDICTED, OF_EXTENT = 30, 0.02
HALVINGS = 4  # of one step, beyond which the path follower does better
PROBE = 1e-3  # of the displacements: far enough ahead to tell unloading from loading


def may_take_equal_steps(start: Step, stage: Stage) -> bool:
    blocks = zip(start.assembler.blocks, start.states, strict=True)
    return not stage.arc_length and all(block.concave or np.any(block.is_elastic(state)) for block, state in blocks)


class EqualSteps:
    """`slope` is the rate of x with progress, and `going` marks the cases that have not stopped."""

    def __init__(
        self,
        solution: Solution,
        stage: Stage,
        equations: Equations,
        settings: Settings,
        callback: Callable[[Step], object] | None,
    ) -> None:
        self.solution, self.equations, self.callback, self.count = solution, equations, callback, output_steps(stage)
        self.step, x, self.driven = solution.final, equations.start, equations.driven
        guess = stage.guess if self.count == 1 and not self.driven else None
        at = equations.linearise(x if guess is None else equations.at_end(guess), self.step.states)
        self.has_state, self._guessed = at.has_state, None if guess is None else at
        if self.has_state:
            self.step = with_first_states(self.step, at if guess is None else equations.linearise(x, self.step.states))
        # A state belongs to the point before Newton's last correction, but the next step is predicted from after it.
        self.x = self.corrected = x
        self.progress, self.number = np.zeros(len(x)), np.full(len(x), solution.stages)
        self.going = solution.reached & self.step.stable & (equations.per_goal != 0)
        self.extent, self.predictor = extent_of(solution.assembler), Predictor()
        self.newton = newton = Newton(weights_of(solution.assembler, at.matrix, self.extent), x, settings)
        self.control = Control(equations, newton, equations.goal if self.driven else None)
        self.slope = self._initial_slope(at) if guess is None else at.x - x
        predicted = np.sqrt(newton.square(self.slope) + newton.start_square)
        self.trust_radius = TIMES_PREDICTED * predicted + OF_EXTENT * self.extent
        # The blocks that must still be elastic after a step: the others keep their promise whatever their state.
        self._watched = [
            (index, block)
            for index, block in enumerate(solution.assembler.blocks)
            if not (block.concave and (at.states[index] is None or self.count >= LEAST_STEPS))
        ]

    def _initial_slope(self, at: Linearised) -> Array:
        equations, newton = self.equations, self.newton
        slope = self._per_progress(equations.solve(at)[1])
        if not (self.has_state and any(newton.start_square > 0)):
            return slope
        # What has yielded may now unload, so the tangent from a little way ahead is the one to use.
        ahead = self.x + slope * (PROBE * np.sqrt(ratio(newton.start_square, newton.square(slope))))[:, None]
        return self._per_progress(equations.solve(equations.linearise(ahead, self.step.states))[1])

    def _per_progress(self, tangent: Array) -> Array:
        if not self.driven:
            return tangent
        slope: Array = tangent / (np.vecdot(tangent, self.equations.goal) * self.equations.per_goal)[:, None]
        return slope

    def run(self) -> tuple[Array, Array]:
        """Returns the x at which each case stands, and whether that is the end of the stage."""
        for target in np.arange(1, self.count + 1)[:, None].repeat(len(self.x), axis=1) / self.count:
            if any(self.going):
                self._step_to(target)
        return self.x, self.going

    def _step_to(self, target: Array) -> None:
        self._advance(target, self.going)

    def _advance(self, target: Array, wanted: Array, halvings: int = 0) -> None:
        """Take the wanted cases to this progress, in halves where one step will not do."""
        at = self._guessed or self.equations.linearise(self._predict(target, wanted), self.step.states)
        trial = self.newton.iterate(self.control, at, wanted, self.trust_radius)
        stable = self.equations.stable(trial.at, trial.converged)
        taken, rough = self._judge(trial, stable, target, wanted)
        halved = rough if rough is not None and halvings < HALVINGS and any(rough) else None
        if halved is not None:
            taken, middle = taken & ~halved, (self.progress + target) / 2
        if not all(taken):
            self.going = self.going & (taken | ~wanted if halved is None else taken | ~wanted | halved)
        if any(taken):
            self._accept(trial, target, taken, stable)
        if halved is not None:
            for end in (middle, target):
                self.predictor.forget()
                if any(halved & self.going):
                    self._advance(end, halved & self.going, halvings + 1)
            self.predictor.forget()

    def _predict(self, target: Array, wanted: Array) -> Array:
        if self.predictor.points:
            x = self.predictor.next()
        else:
            x = self.corrected + self.slope * (target - self.progress)[:, None]
        if self.driven:
            x += self.slope * (target - self.equations.progress(x))[:, None]
        else:
            x[:, -1] = target
        return x if all(wanted) else np.where(wanted[:, None], x, self.x)

    def _judge(self, trial: Trial, stable: Array, target: Array, wanted: Array) -> tuple[Array, Array | None]:
        """The cases whose step can hide no limit, and any that would do better in two halves."""
        safe = stable
        for index, block in self._watched:
            safe = safe & block.is_elastic(trial.at.states[index])
        if not self.driven:
            return safe, None
        factor = trial.at.x[:, -1]
        gain, last = factor - self.x[:, -1], self._per_progress(self.control.tangent)[:, -1] * (target - self.progress)
        safe = safe & (last * self.slope[:, -1] > 0) & (last * gain > 0)  # the driven freedom has not turned back
        return safe, safe & (np.abs(gain - last) > SLOPE_CHANGE * (np.abs(factor) + 2 * np.abs(last)))

    def _accept(self, trial: Trial, target: Array, taken: Array, stable: Array) -> None:
        equations, x = self.equations, self.control.end_of(trial)
        corrected = trial.at.x + trial.correction if self.has_state else x
        if log.isEnabledFor(logging.INFO):
            counts = self.solution.stages, taken.sum(), trial.iterations
            log.info("stage %d: step taken in %d cases after %d iterations", *counts)
        arrives = min(target) == 1
        if arrives and self.driven:
            x = equations.on_target(x)
        levels = equations.end_levels if arrives and not self.driven else equations.levels(x)
        states = trial.at.states, self.step.states if self.has_state else None
        step = Step(equations.assembler, self.number, target, taken, stable, x[:, :-1], levels, *states)
        self.step = self.solution._record(step, self.step)
        if self.callback:
            self.callback(self.step)
        self.predictor.add(self.corrected, corrected, trial.iterations)
        new = x, corrected, self._slope_after(trial), target
        if not all(taken):
            new = commit_where(taken, new, (self.x, self.corrected, self.slope, self.progress))
        self.x, self.corrected, self.slope, self.progress = new

    def _slope_after(self, trial: Trial) -> Array:
        """Under load control it is not needed again, since the predictor has points to go by."""
        return self._per_progress(self.control.tangent) if self.driven else self.slope
