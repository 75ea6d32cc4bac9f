"""A group solved on one mesh."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.case.group import one_pile
from pilefe.errors import Interrupted
from pilefe.group.model import GroupModel
from pilefe.group.stages import legs
from pilefe.group.state import GroupState


class GroupRun:
    """`steps` start unloaded, and a step's `stage` counts `legs` from 1."""

    def __init__(self, model: GroupModel, watch: Callable[[GroupState, int], object] | None = None) -> None:
        group, self.model, self.interrupted = model.group, model, False
        self.shadows_swap = bool(np.ptp(model.multipliers, axis=0).any())
        self.legs = legs(one_pile(group), model.piles[0].shaft.heavy, self.shadows_swap)
        try:
            self.solution = fem.solve(
                model.model,
                [leg.stage for leg in self.legs],
                settings=group.analysis._settings(),
                callback=(lambda step: watch(GroupState(model, step), self.number(step))) if watch else None,
                check=False,
            )
        except Interrupted as interruption:
            self.solution, self.interrupted = interruption.result, True
        self.ending: fem.Ending = self.solution.ending[0]
        self.steps = self.solution.path()
        self.final = GroupState(model, self.steps[-1])

    def number(self, step: fem.Step) -> int:
        """The case's stage that a step belongs to."""
        return self.legs[step.stage[0] - 1].number if step.stage[0] else 0

    def end_of(self, leg: int) -> GroupState:
        step = next(step for step in reversed(self.steps) if step.stage[0] <= leg)
        return self.final if step is self.final.step else GroupState(self.model, step)

    @cached_property
    def peak(self) -> GroupState:
        """The state of greatest H in the direction of the push."""
        pushed = np.array([self.legs[step.stage[0] - 1].way * step.level("H")[0] for step in self.steps])
        return GroupState(self.model, self.steps[pushed.argmax()]) if pushed.max() > 0 else self.final
