"""Finds the way that each pile of a spatial group moves, on which its p-multiplier depends."""

import numpy as np

from pilefe.analysis.run import Run
from pilefe.analysis.step_error import with_fewer_steps
from pilefe.arrays import Array
from pilefe.discretise.round_off import RoundOff
from pilefe.discretise.space.group import SpaceGroup
from pilefe.results.space.shadowing import movement_in_plan

PASSES = 2  # always so many, so that answers vary smoothly with the inputs. More changed three groups by 0.01 %


def following_movement(group: SpaceGroup) -> SpaceGroup:
    """The group with the movements that it has on its first mesh, where each push first ends."""
    if not group.shadowing.follows_movement:
        return group
    ends: dict[int, int] = {}
    for number, push in enumerate(group.push_of, 1):
        if ends.get(push, number - 1) == number - 1:
            ends[push] = number
    first = group.discretise([mesher.first() for mesher in group.meshers])
    meshes = [RoundOff(pile).first_mesh for pile in first.piles]
    for _ in range(PASSES):
        stages = [stage for stage in group.stages() if stage.number <= max(ends.values())]
        run = with_fewer_steps(lambda model: Run(model, stages))(group.discretise(meshes))  # noqa: B023
        if run.interrupted:
            raise KeyboardInterrupt
        found = [_found(run, number, guess) for number, guess in zip(ends.values(), group.movements, strict=True)]
        group = SpaceGroup(group.case, group.cases, group.modal, np.array(found))
    return group


def _found(run: Run, number: int, guess: Array) -> Array:
    if number in run.forgotten:
        return guess
    movement = movement_in_plan(run.end_of(number))
    begun = run.solution.reached | (run.numbers[run.solution.ending_stage] >= number)
    return np.where((movement != 0) & begun[:, None], movement, guess)
