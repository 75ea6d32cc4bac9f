"""Takes a model through a stage in time. The cases of a stack take each step together."""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pilefe.arrays import Array, any_of
from pilefe.fem.dynamic.batch import Batch, Instant
from pilefe.fem.dynamic.collapse import Collapse
from pilefe.fem.dynamic.kept_steps import KeptSteps
from pilefe.fem.dynamic.loading import Applied
from pilefe.fem.dynamic.method import MEAN_VELOCITY, PREDICTED
from pilefe.fem.dynamic.stage import SAME_TIME, TimeStage
from pilefe.fem.dynamic.stepper import Stepper
from pilefe.fem.element import size_of
from pilefe.fem.solution import Ending, Solution, Step
from pilefe.fem.stage import Settings

log = logging.getLogger("pilefe.path")

HALVINGS = 12  # of a step that fails, before its case is stuck
GRADED = 10  # halvings of the first step where a load jumps, which stand in for solving for the first acceleration
JUMP = 0.01  # of the change in the first step: a smaller jump at t = 0 needs no such care
MOST_IN_A_BATCH, BATCH_MEMORY = 250, 30_000_000  # steps, and bytes


class TimeDriver:
    """`active` marks the cases that have neither failed nor reached their duration."""

    def __init__(
        self, solution: Solution, stage: TimeStage, settings: Settings, callback: Callable[[Step], object] | None
    ) -> None:
        self.solution, self.stage, self.callback, self.start = solution, stage, callback, solution.final
        self.times, self.end = stage._instants(), np.full(len(solution.reached), stage.duration, dtype=float)
        tolerance = stage.newton_tolerance or settings.newton_tolerance
        self.stepper = Stepper(solution, stage, replace(settings, newton_tolerance=tolerance, stragglers=0))
        self.loading, self.active, self.time = self.stepper.loading, solution.reached, 0.0
        self.collapse = Collapse(solution, stage)
        self._safe = self.collapse.least_square(self.stepper.newton.weights)
        self.last = self.stepper.at_rest(self.start, self.active)
        self.pending, self.kept = [self.last], KeptSteps(self.times[-1] / max(stage.keep, 1))
        size = size_of([self.last.motion, [each[:3] for each in self.last.responses]])
        self.batch_size = int(np.clip(BATCH_MEMORY // size, 2, MOST_IN_A_BATCH))
        self._dt, self._update, self._tries_left = 0.0, np.zeros(()), settings.max_steps + len(self.times)

    def run(self) -> None:
        if not any(self.active):
            return
        times, first_end = self._graded(self.times), self.end.min()
        try:
            for first in range(1, len(times), self.batch_size):
                ends = times[first : first + self.batch_size]
                steps = ends - times[first - 1 : first - 1 + len(ends)]
                for applied in map(Applied._make, zip(*self.loading.at(ends, steps), strict=True)):
                    self._advance(applied)
                    if self.time >= first_end * (1 - SAME_TIME / len(times)):
                        self._finish(self.time >= self.end * (1 - SAME_TIME / len(times)))
                    if not any(self.active):
                        return
        finally:
            self._finish(self.active)
            self._flush()
            self.kept.record(self.solution)

    def _graded(self, times: Array) -> Array:
        at_start, after = self.loading.at(times[:2], times[[1, 1]]).forces
        jump = np.abs(at_start - self.last.applied.forces).max()
        levels = self.loading.at(times[:1], times[1:2]).levels[0]
        if jump > JUMP * np.abs(after - at_start).max() or (levels != self.start.levels).any():
            return np.concatenate([[0], times[1] / 2.0 ** np.arange(GRADED, 0, -1), times[1:]])
        return times

    def _advance(self, applied: Applied, halvings: int = 0) -> None:
        """Take the active cases to this instant, in two halves if one step fails."""
        dt, before = float(applied.time) - self.time, self.last.motion
        if abs(dt - self._dt) <= SAME_TIME * dt and not halvings:
            guess = before[PREDICTED]
        else:
            self._dt, self._update, guess = dt, self.stage.method._update(dt), dt * before[MEAN_VELOCITY]
        instant, failed, unstable = self.stepper.attempt(self.last, self._update, applied, guess, self.active)
        if failed is None:
            self._accept(instant)
            return
        self._tries_left -= 1
        if halvings < HALVINGS and self._tries_left > 0:
            log.info("stage %d: the step to t = %g is halved", self.solution.stages, applied.time)
            middle = self.loading.at(np.array([self.time + dt / 2]), np.array([dt / 2]))
            self._advance(Applied(*(each[0] for each in middle)), halvings + 1)
        else:
            self._stop(failed & unstable, Ending.COLLAPSED)  # what has no mass has nothing to slow its fall
            self._stop(failed & ~unstable, Ending.STUCK if self._tries_left > 0 else Ending.TOO_LONG)
        if any(self.active):
            self._advance(applied, min(halvings + 1, HALVINGS))

    def _accept(self, instant: Instant) -> None:
        self.last, self.time = instant, float(instant.applied.time)
        self.pending.append(instant)
        if self.callback:
            self.callback(self._batch([instant]).step(0))
        if any_of(self.stepper.newton.start_square > self._safe):
            self._stop(self.collapse.has_happened(instant, self.stepper.linear) & self.active, Ending.COLLAPSED)
        if len(self.pending) >= self.batch_size:
            self._flush()

    def _stop(self, cases: Array, ending: Ending) -> None:
        if any(cases):
            self.solution._end(cases, ending)
            self._finish(cases)

    def _finish(self, cases: Array) -> None:
        if any(cases := cases & self.active):
            self.kept.end(cases, self._batch([self.last]).step(0))
            self.active = self.active & ~cases

    def _flush(self) -> None:
        if self.pending:
            batch, self.pending = self._batch(self.pending), []
            for recorder in self.stage.recorders:
                recorder(batch)
            self.kept.add(batch)

    def _batch(self, instants: list[Instant]) -> Batch:
        return Batch(instants, self.stepper, self.solution.stages, self.end)
