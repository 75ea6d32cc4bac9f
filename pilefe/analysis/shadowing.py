"""Finds the way that each pile of a spatial group moves, on which its p-multiplier depends."""

from itertools import groupby

import numpy as np

from pilefe.analysis.run import Run
from pilefe.analysis.step_error import with_fewer_steps
from pilefe.arrays import Array
from pilefe.case.space.pushes import is_pushed
from pilefe.discretise.round_off import RoundOff
from pilefe.discretise.space.group import SpaceGroup
from pilefe.results.space.shadowing import movement_in_plan
from pilefe.results.through_soil import start_of_push

PASSES = 2  # always so many, so that answers vary smoothly with the inputs. More changed three groups by 0.01 %


def following_movement(group: SpaceGroup) -> SpaceGroup:
    """The group with the movements that it has on its first mesh, where each push first ends."""
    if not group.shadowing.follows_movement:
        return group
    if not any(ends := _ends(group)):
        return group
    first = group.discretise([mesher.first() for mesher in group.meshers])
    meshes = [RoundOff(pile).first_mesh for pile in first.piles]
    for _ in range(PASSES):
        stages = [stage for stage in group.stages() if stage.number <= max(ends)]
        run = with_fewer_steps(lambda model: Run(model, stages))(group.discretise(meshes))  # noqa: B023
        if run.interrupted:
            raise KeyboardInterrupt
        found = [_found(run, group, number, guess) for number, guess in zip(ends, group.movements, strict=True)]
        group = SpaceGroup(group.case, group.cases, group.modal, np.array(found))
    return group


def _ends(group: SpaceGroup) -> list[int]:
    """The stage that shows the way of each push, or 0 for none. The last instant of a motion shows nothing."""
    stages = group.case.stages
    found: dict[int, int] = {}
    for push, within in groupby(range(1, len(stages) + 1), lambda number: group.push_of[number - 1]):
        numbers = list(within)
        if any(stages[number - 1].in_time for number in numbers):
            numbers = [0, *(number for number in numbers if is_pushed(stages[number - 1]).any())]
        found.setdefault(push, numbers[-1])
    return list(found.values())


def _found(run: Run, group: SpaceGroup, number: int, guess: Array) -> Array:
    """The whole movement, or that since the push began, whichever is nearer to the guess."""
    if not number or number in run.forgotten:
        return guess
    movement = movement_in_plan(end := run.end_of(number))
    if start := start_of_push(run, group.push_of, number):
        since = movement_in_plan(end, start)
        is_nearer = np.abs(np.angle(since * guess.conj())) < np.abs(np.angle(movement * guess.conj()))
        movement = np.where(is_nearer & (since != 0), since, movement)
    begun = run.solution.reached | (run.numbers[run.solution.ending_stage] >= number)
    return np.where((movement != 0) & begun[:, None], movement, guess)
