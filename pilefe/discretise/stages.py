"""A case's stages as the solver's."""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values, columns
from pilefe.case.case import Problem
from pilefe.case.direction import pushes_along_x
from pilefe.case.loading import LEAST_STEPS, PUSHES, Stage
from pilefe.case.space.pushes import drive_directions, pushes_along_y
from pilefe.soil.free_field import load_names

HEAD = 0  # the node that the stages load: a lone pile's head, or a group's cap
_ON_THE_HEAD = "V", *PUSHES, "rotation"


class AddedSteps(int):
    """A number of steps that only a plot needs. The user did not give it, and a report must not show it as theirs."""


@dataclass(frozen=True, kw_only=True)
class LoadStage(fem.Stage):
    """`number` is that of the case's stage that it is part of. The pile's own weight goes on in stage 0."""

    number: int
    is_probe: bool = False  # its target is only a way to find a limit, and the user did not ask for it
    replaced: tuple[str, ...] = ()  # loads that go to zero only since others like them take their place
    on_the_way: float | None = None  # a looser tolerance for steps that only serve to compare meshes

    @property
    def _step_tolerance(self) -> float | None:
        return self.on_the_way


@dataclass(frozen=True, kw_only=True)
class StageInTime(LoadStage, fem.TimeStage):
    """A run gives it its times and its loads, which depend on the model."""

    given: Stage


def load_stages(
    case: Problem, has_self_weight: bool, yields: bool = False, is_spatial: bool = False
) -> list[LoadStage]:
    stages = [LoadStage({"weight": 1.0}, number=0)] if has_self_weight else []
    least = LEAST_STEPS if any(layer._remembers for layer in case.layers) else None
    acting: dict[str, tuple[list[str], Stage]] = {}  # of each kind: its loads, and the stage that gave them
    ways = list(drive_directions(case)) if is_spatial else []
    for number, stage in enumerate(case.stages, 1):
        if stage.in_time:
            stages.append(StageInTime(number=number, given=stage, duration=stage._end))
            if stage.free_field:  # it adds to the soil's movement, and a later movement replaces both
                names, before = acting.get("soil", ([], stage))
                acting["soil"] = [*names, *chain(*load_names(stage.free_field, number).values())], before
            continue
        loads: dict[str, Values] = {name: value for name in _ON_THE_HEAD if (value := getattr(stage, name)) is not None}
        replaced: tuple[str, ...] = ()
        for kind, given in (("line", stage.line_load), ("point", stage.point_load), ("soil", stage.soil_movement)):
            if given is not None and kind in acting:
                names, before = acting.pop(kind)
                loads |= dict.fromkeys(names, 0.0)
                replaced += tuple(names) if given and not _is_opposite(kind, before, stage) else ()
            if given:
                acting[kind] = [f"{kind} {number}"], stage
                loads[f"{kind} {number}"] = 1.0
        drive, steps = None, stage.steps or least
        is_left_open = stage.steps is None or isinstance(stage.steps, AddedSteps)
        if is_left_open and _needs_its_path(case, stage, loads, yields):
            steps = LEAST_STEPS
        if stage.deflection is not None:
            ratio = {name: loads.pop(name) for name in stage._ratio}
            drive = _drive(stage.deflection, ratio, ways[number - 1] if is_spatial else None)
            steps = steps and max(steps, LEAST_STEPS)
        by_arcs = stage.control == "arc-length"
        stages.append(LoadStage(loads, drive, steps=steps, arc_length=by_arcs, number=number, replaced=replaced))
    return stages


def _needs_its_path(case: Problem, stage: Stage, loads: dict[str, Values], yields: bool) -> bool:
    """Under loads that oppose each other, a pile can go further on the way than at the end.

    In moving soil the moments also shift along the pile, so some sections unload. Cracked concrete remembers that too.
    """
    along_the_pile = bool(stage.line_load or stage.point_load)  # each may be several loads
    if stage.soil_movement:
        return yields or case._is_checked or along_the_pile or any(name in loads for name in PUSHES)
    return case._is_checked and (along_the_pile or len(loads) > 1)


def _is_opposite(kind: str, before: Stage, stage: Stage) -> bool:
    """Whether two stages' line loads, point loads or movements of the soil push in opposite directions."""
    product: Values = 0.0
    for pushes in pushes_along_x, pushes_along_y:
        old, new = pushes(before), pushes(stage)
        name = f"{kind} H" if kind == "point" else kind
        product = product + old.get(name, 0.0) * new.get(name, 0.0)
    return bool(np.all(product < 0))


def _drive(deflection: Values, by: dict[str, Values], way: Array | None) -> fem.Drive:
    """`way` is the deflection's direction in plan, in a spatial case. One load alone makes no ratio."""
    if way is None:
        return fem.Drive(HEAD, "ux", deflection, by if len(by) > 1 else {"H": 1.0})
    by = by if len(by) > 1 else {"H": way.real, "Hy": way.imag}
    return fem.Drive(HEAD, ("ux", "uy"), deflection, by, columns([way.real, way.imag]))
