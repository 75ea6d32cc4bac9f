"""What is refused in a stage in time or a mass, and what is warned of."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe.case.depths import SAME_DEPTH
from pilefe.case.shaft import Shaft
from pilefe.case.time.histories import FreeField, GroundMotion
from pilefe.errors import InputError

if TYPE_CHECKING:
    from pilefe.case.case import Case, Problem

STRONGEST = 50.0  # m/s²: about 5 g, which is more than any earthquake's record
JUMP = 0.01  # of the free field's largest displacement: more than this at time 0 is a blow


def check_dynamics(case: "Case") -> None:
    ground, pile = case.ground, case.pile
    in_water = ground.water_table is not None and max(ground.water_table, -pile.free_length) < ground._surface
    if pile.added_mass and not in_water:
        remedy = "Give a free_length and a negative ground.water_table, or remove this key."
        raise InputError(f"No part of the pile stands in open water. {remedy}", "pile.added_mass")
    has_mass = (
        Shaft(pile).has_self_weight or pile.head_mass or pile.added_mass or any(each.mass for each in case.masses)
    )
    for number, stage in enumerate(case.stages, 1):
        if stage.in_time and case.axial.model == "friction":
            raise InputError(
                "Fully mobilised friction does not describe a pile that vibrates. Use another axial model.",
                "axial.model",
            )
        resists = pile.head_inertia or any(layer.dashpot is not None for layer in case.layers)
        if stage.in_time and not (has_mass or case.attachments or (resists and not stage.ground_motion)):
            problem = f"Stage {number} runs in time, but the pile has no mass."
            raise InputError(f"{problem} Give it a unit_weight, a weight or a head_mass.", "pile")
        if stage.free_field:
            top, tip, depth = max(-pile.free_length, 0.0), pile.embedment, stage.free_field.depth
            if depth[0] > top + SAME_DEPTH * tip or depth[-1] < tip * (1 - SAME_DEPTH):
                problem = f"The depths run from {depth[0]:g} to {depth[-1]:g} m."
                raise InputError(f"{problem} Give them from {top + 0:g} to {tip:g} m.", f"stage.{number}.free_field")


def refuse_if_in_time(case: "Problem", what: str, remedy: str = "Leave that stage out.") -> None:
    """For a study that would take the last instant of a motion for the answer."""
    named = {"": case.stages} | {f"load_case.{at}.": each.stages for at, each in enumerate(case.load_cases, 1)}
    for prefix, stages in named.items():
        for number, stage in enumerate(stages, 1):
            if stage.in_time:
                raise InputError(f"{what} cannot take a stage in time. {remedy}", f"{prefix}stage.{number}")


def dynamic_warnings(case: "Case") -> Iterator[str]:
    for number, stage in enumerate(case.stages, 1):
        if stage.in_time:
            for series in stage._series:
                yield from series.notes
            if stage.ground_motion:
                yield from (f"stage.{number}.ground_motion: {text}" for text in _of_shaking(stage.ground_motion))
            if stage.free_field:
                yield from (f"stage.{number}.free_field: {text}" for text in _of_free_field(stage.free_field))


def _of_shaking(motion: GroundMotion) -> Iterator[str]:
    peak = max(np.abs(motion.at(motion.times(), axis)).max() for axis in "xy")
    if peak > STRONGEST:
        yield (
            f"The acceleration reaches {peak:.3g} m/s^2, which is more "
            "than any earthquake has. Check its unit and its scale."
        )


def _of_free_field(field: FreeField) -> Iterator[str]:
    for axis in "xy":
        moved = np.abs(field._from_rest("displacement_y" if axis == "y" else "displacement")[1])
        if moved[0].max() > JUMP * moved.max():
            yield (
                "The movement is not zero at time 0, so the soil jumps there and strikes the pile. Start it from rest."
            )
