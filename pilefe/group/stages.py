"""A group's stages as the solver's. The leading row changes with the direction of the load."""

from typing import NamedTuple

from pilefe import fem
from pilefe.case.case import Case
from pilefe.case.direction import way
from pilefe.discretise import loads
from pilefe.group.element import CAP


class Leg(NamedTuple):
    """One of the solver's stages. The piles' own weight is stage 0."""

    stage: fem.Stage
    number: int  # of the case's stage that it is part of
    way: int


def legs(case: Case, heavy: bool, shadows_swap: bool) -> list[Leg]:
    """A stage that reverses the load first takes it to zero, and the rows change places there."""
    ways = [int(way(stage)) for stage in case.stages]
    now = next((each for each in ways if each), 1)
    found = [Leg(fem.Stage({"reversed": 1.0}), 0, now)] * (now < 0)
    for number, stage in enumerate(loads.stages(case, heavy), 1 - heavy):
        if number and ways[number - 1] == -now:
            if shadows_swap:
                found += [Leg(_to_zero(stage), number, now), Leg(fem.Stage({"reversed": float(now > 0)}), number, -now)]
            now = -now
        found.append(Leg(stage, number, now))
    return found


def _to_zero(stage: fem.Stage) -> fem.Stage:
    if stage.drive:
        return fem.Stage({}, fem.Drive(CAP, "ux", 0.0, stage.drive.by), steps=stage.steps, arc_length=stage.arc_length)
    return fem.Stage({name: 0.0 for name in ("H", "M") if name in stage.loads}, steps=stage.steps)
