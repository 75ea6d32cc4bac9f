"""Which of a case's loads a capacity raises, in what ratio, and which it holds."""

from typing import Any, NamedTuple

import numpy as np

from pilefe.analysis.run import Run
from pilefe.analysis.solve import foundation_of, solve
from pilefe.case.case import Case
from pilefe.case.group import Group, pile_count
from pilefe.case.loading import Stage
from pilefe.case.space.pushes import drive_directions
from pilefe.case.space.scope import is_spatial
from pilefe.discretise.foundation import Foundation
from pilefe.errors import InputError

_RAISED = "H", "M", "Hy", "Mx", "T"
_PUSHING = (*_RAISED, "deflection", "control", "steps")
SLIGHT = 1e-8  # of an overload: it moves the pile enough to show which way


class Split(NamedTuple):
    held: list[Stage]
    raised: dict[str, float]  # their ratio
    warnings: list[str]


def split(case: Case | Group) -> Split:
    """The loads on the head at the end of the case are raised, but for those that a last deflection leaves alone."""
    held: list[Stage] = []
    levels: dict[str, Any] = dict.fromkeys(_RAISED if is_spatial(case) else ("H", "M"), 0.0)
    followed: dict[str, int] = {}  # the loads whose level a deflection decided, and the number of its stage
    following: dict[str, float] = {}
    push, only_forwards = 0j, True
    for number, (stage, way) in enumerate(zip(case.stages, drive_directions(case), strict=True), 1):
        if others := {name: value for name, value in stage if name not in _PUSHING and value is not None}:
            held.append(Stage(**others))
        if not (given := stage._pushes) and stage.deflection is None:
            continue
        levels, following = levels | given, {}
        followed = {name: at for name, at in followed.items() if name not in given}
        if stage.deflection is not None:
            push = np.sign(stage.deflection) * complex(way)
            along = {name: each for name, each in (("H", push.real), ("Hy", push.imag)) if each}
            following = stage._ratio if len(stage._ratio) > 1 else along or {"H": 0.0}
            followed |= dict.fromkeys(following, number)
        if any((now := following or levels).values()):
            only_forwards = all(value >= 0 if name == "H" else not value for name, value in now.items())
    if unknown := followed.keys() - following.keys():
        head = solve(case._with_other_stages(list(case.stages[: max(followed[name] for name in unknown)]))).head
        levels |= {name: getattr(head, name) for name in unknown}
    raised = dict.fromkeys(levels, 0.0) | following if following else levels
    if case.pile.head == "fixed" and any(raised.values()) and not any(raised.get(name) for name in ("H", "Hy", "T")):
        raise InputError("The fixed head takes all of M, so there is no load to increase. Give H.", "stage")
    if following and (kept := {name: value for name, value in levels.items() if value and name not in following}):
        held.append(Stage(**kept))
    if not any(raised.values()):
        warning = "The case ends with no H or M, so H is raised in the positive direction. Its last push was another."
        return Split(held, raised | {"H": 1.0}, [] if only_forwards else [f"stage: {warning}"])
    if len(following) > 1 and _moves_against(push, case, held, raised):
        raised = {name: -value for name, value in raised.items()}
    return Split(held, raised, [])


def first_unloading(case: Case | Group) -> int | None:
    """The first stage that takes a load on the head or a deflection back, or gives H after a deflection."""
    levels: dict[str, Any] = {}
    for number, stage in enumerate(case.stages, 1):
        targets = stage._pushes if stage.deflection is None else {"deflection": stage.deflection}
        if stage.deflection is not None and "deflection" not in levels and any(levels.values()):
            levels["deflection"] = _roughly_solved(case, list(case.stages[: number - 1])).final.signed_deflection.item()
        if any(levels.get(name, 0) * (levels.get(name, 0) - target) > 0 for name, target in targets.items()):
            return number
        if levels.get("deflection") and targets.keys() & {"H", "Hy"}:
            return number
        levels |= targets
    return None


def _roughly_solved(case: Case | Group, stages: list[Stage]) -> Run:
    foundation = foundation_of(case._with_other_stages(stages))
    return Run(foundation.discretise([each.first() for each in foundation.meshers]))


def _moves_against(push: complex, case: Case | Group, held: list[Stage], loads: dict[str, float]) -> bool:
    """A deflection gives only the ratio of the loads that follow it. Their sign is whatever moves the head that way."""
    factor = SLIGHT * overload(foundation_of(case), loads)
    nudge: dict[str, Any] = {name: factor * value for name, value in loads.items() if value}
    run = _roughly_solved(case, [*held, Stage(**nudge)])
    moved = (run.final.sway - run.end_of(len(held)).sway)[:2, 0]
    return bool(moved @ [push.real, push.imag][: len(moved)] < 0)


def overload(foundation: Foundation, loads: dict[str, float]) -> float:
    """How many times these loads would move the first springs by a thousand widths."""
    case = foundation.case
    length, count = case.pile.embedment + case.pile.free_length, pile_count(case) if isinstance(case, Group) else 1
    size = np.hypot.reduce([each if name in ("H", "Hy") else each / length for name, each in loads.items()])
    sections = [mesher.shaft.sections for mesher in foundation.meshers]
    stiffness = max(mesher.stiffness.max() for mesher in foundation.meshers)
    force = 1e3 * stiffness * max(each["width"].max() for each in sections)
    return float(count * (force or 10 * max(each["EI"].max() for each in sections) / length**2) / size)
