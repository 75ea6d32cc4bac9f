"""A case's stages as the solver's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values, columns
from pilefe.case.case import Problem
from pilefe.case.direction import pushes_along_x
from pilefe.case.loading import LEAST_STEPS, Stage
from pilefe.case.space.pushes import drive_directions, pushes_along_y
from pilefe.soil.free_field import load_names

HEAD = 0  # the node that the stages load: a lone pile's head, or a group's cap
_FOLLOWING = "H", "Hy", "M", "Mx", "T"  # the loads that a deflection may drive
_SWAPS_WITHIN = 0.02  # of the way to a reversed deflection: other loads can change only while a driven freedom does
_ON_THE_HEAD = "V", *_FOLLOWING, "rotation"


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


def load_stages(case: Problem, has_self_weight: bool, is_spatial: bool = False) -> list[LoadStage]:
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
        replaced: list[str] = []
        for kind, given in (("line", stage.line_load), ("point", stage.point_load), ("soil", stage.soil_movement)):
            if given is not None and kind in acting:
                names, before = acting.pop(kind)
                loads |= dict.fromkeys(names, 0.0)
                replaced += names if given and not _is_opposite(kind, before, stage) else []
            if given:
                acting[kind] = [f"{kind} {number}"], stage
                loads[f"{kind} {number}"] = 1.0
        drive, steps = None, stage.steps or least
        if stage.deflection is not None:
            drive = _drive(stage.deflection, loads, ways[number - 1] if is_spatial else None)
            steps = steps and max(steps, LEAST_STEPS)
        stages.append(
            LoadStage(
                loads,
                drive,
                steps=steps,
                arc_length=stage.control == "arc-length",
                number=number,
                replaced=tuple(replaced),
            )
        )
    return stages


def _is_opposite(kind: str, before: Stage, stage: Stage) -> bool:
    """Whether two stages' line loads, point loads or movements of the soil push in opposite directions."""
    product: Values = 0.0
    for pushes in pushes_along_x, pushes_along_y:
        old, new = pushes(before), pushes(stage)
        name = f"{kind} H" if kind == "point" else kind
        product = product + old.get(name, 0.0) * new.get(name, 0.0)
    return bool(np.all(product < 0))


def _drive(deflection: Values, loads: dict[str, Values], way: Array | None) -> fem.Drive:
    """Takes out of `loads` those that follow. `way` is the deflection's direction in plan, in a spatial case."""
    by: dict[str, Values] = {}
    if "H" in loads or "Hy" in loads:
        by = {name: loads.pop(name) for name in _FOLLOWING if name in loads}
    if way is None:
        return fem.Drive(HEAD, "ux", deflection, by if len(by) > 1 else {"H": 1.0})
    by = by if len(by) > 1 else {"H": way.real, "Hy": way.imag}
    return fem.Drive(HEAD, ("ux", "uy"), deflection, by, columns([way.real, way.imag]))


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
