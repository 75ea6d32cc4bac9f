"""The few steps of a stage in time that are kept whole."""

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.dynamic.batch import Batch
from pilefe.fem.dynamic.step import TimeStep
from pilefe.fem.solution import Solution


class Peak:
    """Each case's greatest `value` of some quantity, and the first `step` that has it. The solution keeps that step."""

    def __init__(self) -> None:
        self.value = np.full(1, -np.inf)
        self.step: TimeStep | None = None

    def update(self, batch: Batch, values: Array) -> None:
        """With the quantity at each step of a batch: (steps, cases)."""
        values = np.where(batch.moved, values, -np.inf)
        greatest = values.max(axis=0)
        steps, self.value = np.where(greatest > self.value, values.argmax(axis=0), -1), np.fmax(self.value, greatest)
        for index in np.unique(steps[steps >= 0]).tolist():
            self.step = _merged(steps == index, batch.step(index), self.step)
        batch._peaks.append(self)


class KeptSteps:
    """One in each `interval` of time, those of the recorders' peaks, and each case's last."""

    def __init__(self, interval: float) -> None:
        self.interval, self._count = interval * (1 - 1e-9), 0
        self._regular: list[TimeStep] = []
        self._peaks: dict[Peak, None] = {}
        self._last: TimeStep | None = None

    def add(self, batch: Batch) -> None:
        counts = batch.time // self.interval
        self._regular += map(batch.step, np.flatnonzero(np.diff(counts, prepend=self._count) > 0).tolist())
        self._count = counts[-1]
        self._peaks |= dict.fromkeys(batch._peaks)

    def end(self, cases: Array, step: TimeStep) -> None:
        self._last = _merged(cases, step, self._last)

    def record(self, solution: Solution) -> None:
        """In the order of the first case's times."""
        if not (last := self._last):
            return
        peaks = [peak.step for peak in self._peaks if peak.step]
        steps = {step.time.tobytes() + step.moved.tobytes(): step for step in (*self._regular, *peaks)}
        for step in sorted(steps.values(), key=lambda step: step.time[0]):
            if any(moved := step.moved & (step.time > 0) & (step.time < last.time)):
                solution._record(step._replace(moved=moved), solution.final)
                solution._furthest_before = solution._furthest
        solution._record(last, solution.final)


def _merged(cases: Array, step: TimeStep, others: TimeStep | None) -> TimeStep:
    if others is None or all(cases):
        return step._replace(moved=cases)
    return step._where(cases, others)._replace(moved=cases | others.moved)
