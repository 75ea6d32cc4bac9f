"""Watches for a path that has stopped gaining on its target, and says how each case ends."""

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.fem.norm import extent_of
from pilefe.fem.solution import Ending, Solution, Step
from pilefe.fem.stage import Settings
from pilefe.fem.static.equations import Equations

WANDERING = 500  # steps with no gain, as by a long pile that buckles wave by wave
FLAT = 1e-9  # of the target: a path whose slope gains less over its whole length is level but for round-off
ABSURD = 1000  # times the model's extent: along a level path, only round-off lies beyond that
LONG_LEVEL = 3  # times its length at the last gain: a path that fails after that has found a plateau


class LimitDetector:
    """The furthest progress of each case, its last gain that counted, and whether it is still `active`.

    A path is stalled when it has grown `patience` times longer without such a gain. A case that is `held`
    to its load may not fall, though it may pass a dip too shallow to count, as meshes make on a flat path.
    """

    def __init__(
        self, solution: Solution, equations: Equations, settings: Settings, active: Array, held: Array
    ) -> None:
        self.solution, self.equations, self.settings = solution, equations, settings
        self.active, self.held, self._too_long = active, held, ABSURD * extent_of(solution.assembler)
        start, change = equations.start_levels, equations.follow.levels
        self.earlier_load = np.abs(ratio(np.vecdot(start, change), np.vecdot(change, change)))  # in units of λ
        # The progress that earlier stages amount to, so that a gain is measured against the whole load.
        self.offset = self.earlier_load * (not equations.driven)

    def begin(self, progress: Array, length: Array, stable: Array) -> None:
        self.progress = self.best = self.gain = progress
        self.best_step = self.gain_step = self.solution.last
        self.stable = stable
        self.length, self.gain_length, self.steps_behind = length, length, np.zeros(len(length), dtype=int)

    def negligible(self, progress: Array) -> Array:
        negligible: Array = self.settings.plateau * np.abs(progress + self.offset)
        return negligible

    def watch(self, step: Step, rate: Array, length: Array) -> None:
        """Take note of a step, and end the cases that will gain no more."""
        progress: Array = np.where(step.moved, step.progress, self.progress)
        self.stable = step.stable
        self._note(progress, length)
        # What a hyperbola has still to gain is its slope times the length of its path.
        cannot_reach_target = (2 * rate * length < 1 - progress) | (rate * length < FLAT)
        stalled = (length > self.settings.patience * self.gain_length) & cannot_reach_target
        stalled |= (length > LONG_LEVEL * self.gain_length) & (length > self._too_long) & (self._too_long > 0)
        stalled |= self.steps_behind > WANDERING
        stalled |= self.held & self._fell
        if self.equations.driven:  # back past where it began, and past where it was unloaded
            stalled |= progress < np.minimum(-self.equations.origin * self.equations.per_goal, 0)
            stalled |= self._has_turned_to_unloading(step)
        if any(stalled & self.active):
            self._record(stalled & ~self._fell, Ending.PLATEAU, self.gain_step)
            self._record(stalled, Ending.TURNED_BACK if self.equations.driven else Ending.PEAK, self.best_step)

    def _has_turned_to_unloading(self, step: Step) -> Array:
        """The way back from a snap is unstable. A stable one, under a falling load, is another branch."""
        if not any(back := self.active & step.moved & step.stable & self._fell) or not _has_state(step):
            return np.zeros_like(back)
        at_best = self.solution.at(self.best_step).levels
        return np.asarray(back & (np.vecdot(step.levels - at_best, at_best - self.equations.start_levels) < 0))

    def may_jump(self) -> Array:
        """The cases with memory whose driven path has been lost, part of the way."""
        is_lost = (self.solution.ending == Ending.TURNED_BACK) | (self.solution.ending == Ending.STUCK)
        return np.asarray(is_lost & (self.best > 0) & self.equations.driven & _has_state(self.solution.final))

    def end(self, cases: Array, ending: Ending) -> None:
        """End some cases at their last step, unless their limit came earlier."""
        # However a path ends after it has long been level, that is round-off.
        level = (self.length > LONG_LEVEL * self.gain_length) & ~self._fell
        self._record(cases & self.held & level, Ending.PLATEAU, self.gain_step)
        self._record(cases & self.held & ~self.stable, Ending.PEAK, self.best_step)
        self._record(cases, ending, self.solution.last)

    def leave_behind(self) -> None:
        self._record(self.active, Ending.LEFT_BEHIND, self.solution.last)

    @property
    def _fell(self) -> Array:
        return self.progress < self.best - self.negligible(self.best)

    def _note(self, progress: Array, length: Array) -> None:
        step, self.progress, self.length = self.solution.last, progress, length
        better = (progress > self.best) & (self.stable | ~self.held)
        self.best, self.best_step = np.where(better, progress, self.best), np.where(better, step, self.best_step)
        gained = better & (progress > self.gain + self.negligible(self.gain))
        self.gain, self.gain_step = np.where(gained, progress, self.gain), np.where(gained, step, self.gain_step)
        self.gain_length, self.steps_behind = (
            np.where(gained, length, self.gain_length),
            (self.steps_behind + 1) * ~gained,
        )

    def _record(self, cases: Array, ending: Ending, step: Array) -> None:
        if any(cases := cases & self.active):
            self.solution.last = np.where(cases, step, self.solution.last)
            self.solution._end(cases, ending)
            self.active = self.active & ~cases


def _has_state(step: Step) -> bool:
    return any(state is not None for state in step.states)
