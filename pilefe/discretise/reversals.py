"""The parts of a stage that reverses a group's push, between which its piles change their p-multipliers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values
from pilefe.discretise.stages import HEAD, LoadStage

_SWAPS_WITHIN = 0.02  # of the way to a reversed deflection: other loads can change only while a driven freedom does


def with_reversals(stages: list[LoadStage], directions: Sequence[int]) -> list[LoadStage]:
    """A stage that reverses the push first goes to zero, if that is on its way. There the rows swap multipliers."""
    found, now = [], directions[0]
    for stage in stages:
        if stage.number and directions[stage.number - 1] != now:
            now = -now
            found += [to_zero(stage), _swap(stage, {"reversed": float(now != directions[0])})]
        found.append(stage)
    return found


def _swap(stage: LoadStage, loads: dict[str, Values]) -> LoadStage:
    """A stage that drives the cap goes on driving it, since a load cannot hold it within a gap or past a peak."""
    if stage.drive:
        return _SwapWhileDriven(loads, stage.drive, steps=1, number=stage.number)
    return LoadStage(loads, number=stage.number)


def to_zero(stage: LoadStage) -> LoadStage:
    """The first part of a stage that reverses the push."""
    if stage.drive:
        return _ToZero({}, stage.drive, steps=stage.steps, arc_length=stage.arc_length, number=stage.number)
    loads = {name: level for name, level in stage.loads.items() if name not in ("V", *stage.replaced)}
    return _ToZero(loads, steps=stage.steps, number=stage.number)


class _ToZero(LoadStage):
    """Of its targets, those that lie beyond zero go as far as that. The others wait."""

    def _starting_from(self, start: fem.Step) -> fem.Stage:
        def on_the_way(now: Array, target: Values) -> Array:
            return np.where(now * target <= 0, 0.0, now)

        if self.drive:
            return replace(self, drive=replace(self.drive, to=on_the_way(_driven(self.drive, start), self.drive.to)))
        return replace(self, loads={name: on_the_way(start.level(name), level) for name, level in self.loads.items()})


class _SwapWhileDriven(LoadStage):
    def _starting_from(self, start: fem.Step) -> fem.Stage:
        assert self.drive
        now = _driven(self.drive, start)
        return replace(self, drive=replace(self.drive, to=now + _SWAPS_WITHIN * (self.drive.to - now)))


def _driven(drive: fem.Drive, step: fem.Step) -> Array:
    """The head's deflection in the direction of the drive."""
    moved = np.column_stack([step.displacement(HEAD, dof) for dof in np.atleast_1d(drive.dof)])
    return np.asarray((moved * drive.weights).sum(axis=1))
