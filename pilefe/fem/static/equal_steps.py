"""A stage's equal steps, under load or displacement control, for as long as no limit can hide within one.

In a model that never regains stiffness, a stable equilibrium is the one that the path leads to. So nothing need be
watched on the way to it. A case stops at the first step where that fails, and the path follower goes on from there.
"""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pilefe.arrays import Array, all_of, any_of, column, dot, last, ratio, squeezed
from pilefe.fem.element import commit_where, resumed
from pilefe.fem.newton import Linearised, Newton, Trial
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.control import Control
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.predictor import Point, Predictor, along_cubic
from pilefe.fem.static.step_control import COS_BEND, LEAST_STEPS, SLOPE_CHANGE, output_steps, with_first_states

log = logging.getLogger("pilefe.path")

# The trust radius. A curve that starts vertically moves far further than its tangent says.
TIMES_PREDICTED, OF_EXTENT = 30, 0.02
SPLITS = 8  # of one step, beyond which the path follower does better
PEAK_LOCATED = 1e-5  # of the load: a step ends this near to a peak
LEAST_SHARE = 0.1  # of a step that is split at a peak, so that the bracket shrinks even at a kink
FLAT = 1e-7  # of the load: a step that changes it by less is on a plateau, where stability is round-off
PROBE = 1e-3  # of the displacements: far enough ahead to tell unloading from loading


def may_take_equal_steps(start: Step, stage: Stage) -> bool:
    blocks = zip(start.assembler.blocks, start.states, strict=True)
    return not stage.arc_length and all(block.concave or any_of(block.is_elastic(state)) for block, state in blocks)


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
        equations.near_limits |= self.driven
        self.by_residual = self.count > 1 and not stage._step_tolerance
        self._guessed = guessed = self._at_a_guess(stage) if self.count == 1 and not self.driven else None
        at = guessed or self._at_the_start()
        self.has_state = at.has_state
        if self.has_state:
            self._take_first_states(at)
        # A state belongs to the point before Newton's last correction, but the next step is predicted from after it.
        self.x = self.corrected = x
        self.progress, self.number = np.zeros(len(x)), np.full(len(x), solution.stages)
        self.going = solution.reached & self.step.stable & (equations.per_goal != 0)
        self.most_splits = min(SPLITS, settings.max_steps // 2)
        self.extent, self.predictor = extent_of(solution.assembler), Predictor()
        weights = weights_of(solution.assembler, at.matrix, self.extent)
        self.newton = newton = Newton(weights, equations.typical, settings)
        self._other: Point | None = None  # of a driven path: the step before, or a longer one that was not taken
        self.control = Control(equations, newton, equations.goal if self.driven else None)
        self._step_tolerance = stage._step_tolerance if self.count > 1 else None
        self.slope = at.x - x if guessed else self._initial_slope(at)
        predicted = np.sqrt(newton.square(self.slope) + newton.start_square)
        self.trust_radius = TIMES_PREDICTED * predicted + OF_EXTENT * self.extent
        # The blocks that must still be elastic after a step: the others keep their promise whatever their state.
        self._watched = [
            (index, block)
            for index, block in enumerate(solution.assembler.blocks)
            if not (block.concave and (at.states[index] is None or self.count >= LEAST_STEPS))
        ]

    def _at_a_guess(self, stage: Stage) -> Linearised | None:
        """The end of a single step: as the stage guesses it, or at rest if its loads only compress straight beams."""
        equations, states, follow = self.equations, self.step.states, self.equations.follow
        if stage.guess is not None:
            return equations.linearise(equations.at_end(stage.guess), states)
        blocks = equations.assembler.blocks
        if not follow.readers or any_of(follow.forces) or any_of(self.step.u) or not equations.assembler.symmetric:
            return None
        if not all(blocks[index].is_beam for index in follow.readers):
            return None
        at = equations.linearise(equations.at_end(self.step.u), states)
        return None if any_of(at.residual) else at

    def _at_the_start(self) -> Linearised:
        """Under load control it only predicts the first step, so the matrix that ended the last stage will do."""
        equations, (step, at) = self.equations, self.solution._linearised or (None, None)
        is_plain = not (self.driven or equations.has_gaps or equations.follow.readers)
        return at if at and step is self.step and is_plain else equations.linearise(equations.start, self.step.states)

    def _take_first_states(self, at: Linearised) -> None:
        """They are those of the start. One case that is already in balance at its guess needs none."""
        if not any(old is None and new is not None for old, new in zip(self.step.states, at.states, strict=True)):
            return
        if not self._guessed:
            self.step = with_first_states(self.step, at)
        elif len(at.x) > 1 or any_of(at.residual):
            self.step = with_first_states(self.step, self.equations.linearise(self.equations.start, self.step.states))

    def _initial_slope(self, at: Linearised) -> Array:
        equations, newton = self.equations, self.newton
        slope = self._per_progress(equations.solve(at)[1])
        blocks = zip(equations.assembler.blocks, self.step.states, strict=True)
        may_unload = any(state is not None and not all_of(block.is_elastic(state)) for block, state in blocks)
        if not (may_unload and any_of(newton.start_square)):
            return slope
        # What has yielded may now unload, so the tangent from a little way ahead is the one to use.
        ahead = self.x + slope * column(PROBE * np.sqrt(ratio(newton.start_square, newton.square(slope))))
        return self._per_progress(equations.solve(equations.linearise(ahead, self.step.states))[1])

    def _per_progress(self, tangent: Array) -> Array:
        if not self.driven:
            return tangent
        slope: Array = tangent / column(dot(tangent, self.equations.goal) * squeezed(self.equations.per_goal))
        return slope

    def run(self) -> tuple[Array, Array]:
        """Returns the x at which each case stands, and whether that is the end of the stage."""
        end, strict = np.ones(len(self.x)), (self.newton, self.control)
        if self._step_tolerance:
            self._loosen(self._step_tolerance)
        for step in range(1, self.count):
            if any_of(self.going):
                self._step_to(step / self.count * end)
        self.newton, self.control = strict
        if any_of(self.going):
            self._step_to(end)
        return self.x, self.going

    def _loosen(self, tolerance: float) -> None:
        settings = replace(self.newton.settings, newton_tolerance=max(tolerance, self.newton.settings.newton_tolerance))
        self.newton = Newton(self.newton.weights, self.equations.typical, settings)
        self.control = Control(self.equations, self.newton, self.control.normal)

    def _step_to(self, target: Array) -> None:
        self._advance(target, self.going)

    def _advance(self, target: Array, wanted: Array) -> None:
        """Take the wanted cases to this progress. One that needs a shorter step takes that, and then the rest."""
        split, end = self._attempt(target, wanted, self.most_splits > 0)
        if split is None:
            return
        bracket, splits = target, split.astype(int)
        while any_of(wanted := wanted & self.going & (self.progress < target)):
            self.predictor.forget()
            split, shorter = self._attempt(end, wanted, splits < self.most_splits)
            split = np.zeros_like(wanted) if split is None else split
            onward = np.where(end < bracket, bracket, target)
            end, bracket, splits = np.where(split, shorter, onward), np.where(split, end, onward), splits + split
        self.predictor.forget()

    def _attempt(self, end: Array, wanted: Array, may_split: Array | bool) -> tuple[Array | None, Array]:
        """Try one step. Returns any cases that are to take a shorter one, and where that ends."""
        states = self.step.states
        if self.has_state:
            states = tuple(resumed(state, state) for state in states)
        at = self._guessed or self.equations.linearise(self._predict(end, wanted), states)
        by_residual = self.by_residual and 1 not in end.tolist()
        trial = self.newton.iterate(self.control, at, wanted, self.trust_radius, by_residual)
        stable = self.equations.stable(trial.solved, trial.converged)
        taken, share = self._judge(trial, stable, end, wanted)
        split, shorter = None, end
        if share is not None and any_of(asked := (share < 1) & may_split):
            split, shorter = asked, self.progress + share * (end - self.progress)
            taken, wanted = taken & ~asked, wanted & ~asked
            if self.driven and all_of(trial.converged):
                self._other = Point(end, trial.at.x + trial.correction, self._slope_after(trial))
        if not all_of(taken):
            self.going = self.going & (taken | ~wanted)
        if any_of(taken):
            self._accept(trial, end, taken, stable)
        return split, shorter

    def _predict(self, target: Array, wanted: Array) -> Array:
        if self._other:
            x = along_cubic(Point(self.progress, self.corrected, self.slope), self._other, target)
        elif self.predictor.points:
            x = self.predictor.next()
        else:
            x = self.corrected + self.slope * column(squeezed(target - self.progress))
        if self.driven:
            x += self.slope * column(squeezed(target - self.equations.progress(x)))
        else:
            x[:, -1] = target
        return x if all_of(wanted) else np.where(wanted[:, None], x, self.x)

    def _judge(self, trial: Trial, stable: Array, target: Array, wanted: Array) -> tuple[Array, Array | None]:
        """The cases whose step can hide no limit; and the share of it that would be better taken first, or 1."""
        promised = trial.converged
        for index, block in self._watched:
            promised = promised & block.is_elastic(trial.at.states[index])
        if not self.driven:
            return promised & stable, None
        # The gain in λ over the step, and what the slopes at its start and at its end predict.
        slope, size = self._per_progress(self.control.tangent), squeezed(target - self.progress)
        load, gain = abs(last(trial.at.x)), last(trial.at.x) - last(self.x)
        early, late = last(self.slope) * size, last(slope) * size
        same_direction = (early * late > 0) & (gain * late > 0)  # else the load or the driven freedom has turned back
        rough = abs(gain - late) > SLOPE_CHANGE * (load + 2 * abs(late))
        safe, share = promised & stable & same_direction, None
        if any_of(rough) and not self._step_tolerance:
            share = np.where(safe & rough, 0.5, 1)
        if all_of(stable):
            return safe, share
        # A smooth peak is passed, with a step that ends on it.
        chord, square = trial.at.x - self.x, self.newton.square
        straight = dot(chord * self.newton.weights, slope) ** 2 > COS_BEND**2 * square(chord) * square(slope)
        smooth = straight & ~rough & (abs(early - late) + abs(late) > FLAT * load)
        falls, was_stable = promised & ~stable & smooth, self.step.stable
        safe = safe | (falls & ~was_stable & same_direction)
        if not any_of(peaks := falls & was_stable & (early * late < 0)):
            return safe, share
        peak = np.clip(early / (early - late), LEAST_SHARE, 1 - LEAST_SHARE)
        located = np.minimum(abs(early), abs(late)) <= (self._step_tolerance or PEAK_LOCATED) * load
        return safe | (peaks & located), np.where(peaks & ~located, peak, 1 if share is None else share)

    def _accept(self, trial: Trial, target: Array, taken: Array, stable: Array) -> None:
        equations, x = self.equations, self.control.end_of(trial)
        corrected = trial.at.x + trial.correction if self.has_state else x
        if log.isEnabledFor(logging.INFO):
            counts = self.solution.stages, taken.sum(), trial.iterations
            log.info("stage %d: step taken in %d cases after %d iterations", *counts)
        x, levels = equations.arrived(x, target == 1) if 1 in target.tolist() else (x, equations.levels(x))
        states = trial.at.states, self.step.states if self.has_state else None
        step = Step(equations.assembler, self.number, target, taken, stable, x[:, :-1], levels, *states)
        self.step = self.solution._record(step, self.step)
        self.solution._linearised = self.step, trial.at
        if self.callback:
            self.callback(self.step)
        if not self.driven:
            self.predictor.add(self.corrected, corrected, trial.iterations)
        elif not (self._other and all_of(self._other.progress > target)):
            self._other = Point(self.progress, self.corrected, self.slope)
        new = x, corrected, self._slope_after(trial), target
        if not all_of(taken):
            new = commit_where(taken, new, (self.x, self.corrected, self.slope, self.progress))
        self.x, self.corrected, self.slope, self.progress = new

    def _slope_after(self, trial: Trial) -> Array:
        """Under load control it is not needed again, since the predictor has points to go by."""
        return self._per_progress(self.control.tangent) if self.driven else self.slope
