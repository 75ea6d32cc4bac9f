"""Equal steps for a model with gaps. Crossing one is no limit, though the pile may be loose or unstable within it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from pilefe.arrays import Array, any_of, column, ratio
from pilefe.fem.newton import Trial
from pilefe.fem.solution import Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.control import Descent
from pilefe.fem.static.equal_steps import LEAST_SHARE, OF_EXTENT, EqualSteps
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.step_control import LEAST_STEPS, output_steps, softens

NEAR_ZERO = 0.02  # of a step: a gap is crossed between loads so near to zero, which keeps the corners of its loop
RELOADING = 0.1  # of the furthest displacements so far: within that of them, the soil has been there before
LONGEST_GUESS = 0.25  # of those displacements: a step that is predicted to be longer is going by the gap's slope
LONGEST_MOVE = 2  # times a step's share of those displacements: then twice the steps are twice as short in movement too
LONGEST_LOAD = 4  # times a step's share of the greatest load so far, in the same way, where a freedom is driven
MARGIN = 0.8  # on a step that is divided for that, so that it need not be divided again
SHORTEST = 0.3  # of a step: if one so short still moves too far, the pile is crossing a gap
IMPERFECTION = 1e-2  # of the last push, added to a guess: else Newton's method would stay at an unstable equilibrium
WIDEST = 0.9  # of the widest that the gaps have been
ITERATIONS = 3  # times the usual number, since each finds only a few of the points that come into contact


class GapSteps(EqualSteps):
    """Whatever its blocks promise, a step is safe if it goes no further than the model has been before."""

    def __init__(
        self,
        solution: Solution,
        stage: Stage,
        equations: Equations,
        settings: Settings,
        callback: Callable[[Step], object] | None,
    ) -> None:
        stage = replace(stage, steps=max(output_steps(stage), LEAST_STEPS))
        settings = replace(settings, max_iterations=ITERATIONS * settings.max_iterations)
        furthest = solution._furthest
        equations.stiffen_gaps(furthest, solution.final.states)
        super().__init__(solution, stage, equations, settings, callback)
        self.newton.gives_up_early = False  # the residual may well grow on first contact, from next to nothing
        self.by_residual, self._step_tolerance = False, None  # a loose pile has no residual wherever it stands
        self.going = solution.reached & (equations.per_goal != 0)
        self._was_unstable = np.zeros_like(self.going)
        self.furthest = np.column_stack([furthest, self.progress])
        self.furthest_square = self.newton.square(self.furthest)
        self.trust_radius = 2 * np.sqrt(self.furthest_square) + OF_EXTENT * self.extent
        if not self.driven:
            self.control = Descent(equations, self.newton, self.trust_radius)
        self.newton.at_rest = None if settings.converged else self.control.within_tolerance

    def _step_to(self, target: Array) -> None:
        if not self.driven:
            zero, near = self.equations.unloaded_at(), NEAR_ZERO / self.count
            for extra in (zero - near, zero, zero + near):
                if any(within := self.going & (extra > self.progress + near / 2) & (extra < target - near / 2)):
                    self._advance(extra, within)
        if any(self.going):
            self._advance(target, self.going)

    def _predict(self, target: Array, wanted: Array) -> Array:
        self.predictor.forget()
        self._other = None
        x = super()._predict(target, wanted)
        if not self.driven:
            known = self.furthest_square + self.newton.square(self.x)
            too_long = (self.newton.square(x - self.x) > LONGEST_GUESS**2 * known) & (known > 0)
            x[:, :-1] = np.where(column(too_long), self.x, x)[:, :-1]
            if any_of(self._was_unstable):
                x[:, :-1] += IMPERFECTION * column(self._was_unstable & wanted) * self._last_push
        return x

    @cached_property
    def _last_push(self) -> Array:
        """The displacements at which the gaps last were widest. A straight pile that buckles in them falls that way."""
        assembler = self.equations.assembler
        steps = [step for step in reversed(self.solution.steps) if step.assembler is assembler]
        gaps = [index for index, block in enumerate(assembler.blocks) if block.has_gaps]
        widths = np.array([sum(np.abs(assembler.gather(at, step.u)).sum(axis=(1, 2)) for at in gaps) for step in steps])
        latest = (widths >= WIDEST * widths.max(axis=0)).argmax(axis=0)
        return np.asarray(np.array([step.u for step in steps])[latest, np.arange(len(latest))] * assembler.free)

    def _slope_after(self, trial: Trial) -> Array:
        return super()._slope_after(trial) if self.driven else self.equations.solve(trial.at)[1]

    def _judge(self, trial: Trial, stable: Array, target: Array, wanted: Array) -> tuple[Array, Array]:
        (safe, share), square, end = super()._judge(trial, stable, target, wanted), self.newton.square, trial.at.x
        reloads = square(np.maximum(np.abs(end) - self.furthest, 0)) <= RELOADING**2 * self.furthest_square
        if self.driven:  # it may be unstable within the gap; but on the way out, to become so is to pass a peak
            peaks = self.step.stable & ~stable & (square(end) > square(self.x))
            safe = safe | (reloads & trial.converged & ~peaks)
        else:
            self._was_unstable = trial.converged & ~stable
            safe = safe | (reloads & stable & ~softens(trial.at))
        share = np.ones(len(safe)) if share is None else share
        if self.driven:
            share = np.where(wanted & safe & reloads, np.minimum(share, self._share_by_load(end)), share)
        is_too_long = ~safe if self.driven else ~safe | self._moves_too_far(end, target)
        return safe, np.where(wanted & is_too_long & (share == 1), 0.5, share)

    def _share_by_load(self, end: Array) -> Array:
        """Outside its gap a pile is stiff. One step could take off all its load, and miss springs that reverse."""
        change = np.abs(self.equations.follow.levels)
        greatest = ratio(np.vecdot(self.solution._greatest_levels, change), np.vecdot(change, change))
        excess = ratio(np.abs(end - self.x)[:, -1] * self.count, LONGEST_LOAD * greatest)
        return np.where(excess > 1, np.clip(ratio(MARGIN, excess), LEAST_SHARE, 0.5), 1.0)

    def _moves_too_far(self, end: Array, target: Array) -> Array:
        """Near zero a small load moves the pile far. Springs reverse on the way, and one long step would miss that."""
        zero = self.equations.unloaded_at()
        is_far = self.newton.square(end - self.x) * (self.count * zero) ** 2 > LONGEST_MOVE**2 * self.furthest_square
        return np.asarray(is_far & (target <= zero) & ((target - self.progress) * self.count > SHORTEST))
