"""A case's stages as the solver's."""

from collections.abc import Sequence
from dataclasses import dataclass

from pilefe import fem
from pilefe.arrays import Values
from pilefe.case.case import Problem
from pilefe.errors import InputError

HEAD = 0  # the node that the stages load: a lone pile's head, or a group's cap
LEAST_STEPS = 20  # to a deflection, and where springs remember their path, since they reverse within a stage too


@dataclass(frozen=True, kw_only=True)
class LoadStage(fem.Stage):
    """`number` is that of the case's stage that it is part of. The pile's own weight goes on in stage 0."""

    number: int
    is_probe: bool = False  # its target is only a way to find a limit, and the user did not ask for it


def load_stages(case: Problem, has_self_weight: bool) -> list[LoadStage]:
    stages = [LoadStage({"weight": 1.0}, number=0)] if has_self_weight else []
    least = LEAST_STEPS if any(layer._remembers for layer in case.layers) else None
    acting: dict[str, str] = {}
    for number, stage in enumerate(case.stages, 1):
        if stage.in_time:
            raise InputError("A stage in time cannot be solved yet.", f"stage.{number}")
        loads: dict[str, Values] = {
            name: value for name in ("V", "H", "M", "rotation") if (value := getattr(stage, name)) is not None
        }
        for kind, given in (("line", stage.line_load), ("point", stage.point_load), ("soil", stage.soil_movement)):
            if given is not None and kind in acting:
                loads[acting.pop(kind)] = 0.0
            if given:
                acting[kind] = f"{kind} {number}"
                loads[acting[kind]] = 1.0
        drive, steps = None, stage.steps or least
        if stage.deflection is not None:
            H = loads.pop("H", None)
            by = {"H": H, "M": loads.pop("M")} if H is not None and "M" in loads else {"H": 1.0}
            drive, steps = fem.Drive(HEAD, "ux", stage.deflection, by), steps and max(steps, LEAST_STEPS)
        stages.append(LoadStage(loads, drive, steps=steps, arc_length=stage.control == "arc-length", number=number))
    return stages


def with_reversals(stages: list[LoadStage], directions: Sequence[int]) -> list[LoadStage]:
    """A stage that reverses the push first takes it to zero. There a group's rows swap their p-multipliers."""
    found, now = [], directions[0]
    for stage in stages:
        if stage.number and directions[stage.number - 1] != now:
            now = -now
            found += [_to_zero(stage), LoadStage({"reversed": float(now != directions[0])}, number=stage.number)]
        found.append(stage)
    return found


def _to_zero(stage: LoadStage) -> LoadStage:
    if stage.drive:
        drive = fem.Drive(HEAD, "ux", 0.0, stage.drive.by)
        return LoadStage({}, drive, steps=stage.steps, arc_length=stage.arc_length, number=stage.number)
    return LoadStage(dict.fromkeys(stage.loads.keys() - {"V"}, 0.0), steps=stage.steps, number=stage.number)
