"""Warnings about keys that a section, a row or a position takes from the pile, and that are unlikely to hold there."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pilefe.case import group_layout
from pilefe.case.case import Problem
from pilefe.case.group import Group
from pilefe.case.pile import Pile, set_aside
from pilefe.case.section_properties import DIMENSIONS

STIFFEST_CONCRETE = 6.5e7  # kPa: a greater modulus is that of a metal
OTHER_MATERIAL = 2.5  # times the modulus: no two grades of one material differ by so much

OF_THE_MATERIAL = ("E", "yield_stress", "concrete", "unit_weight")
OF_THE_WHOLE_SECTION = ("I", "EI", "EI_y", "EA", "GJ", "weight", "moment_curvature")

Keys = dict[str, Any]


def inherited_keys(problem: Problem) -> Iterator[str]:
    yield from _of_sections(problem.pile, "pile")
    if not isinstance(problem, Group):
        return
    table = "position" if problem.positions else "row"
    changes = [each.pile for each in problem.positions or problem.rows]
    for number, (change, pile) in enumerate(zip(changes, group_layout.piles(problem), strict=True), 1):
        if not change or changes.index(change) < number - 1:
            continue
        key, new = f"{table}.{number}.pile", change._given()
        yield from _left_out(problem.pile._given(), new, key)
        yield from _of_sections(pile, key) if pile.sections != problem.pile.sections else _overridden(pile, new, key)


def _of_sections(pile: Pile, key: str) -> Iterator[str]:
    for count, section in enumerate(pile.sections, 1):
        yield from _left_out(pile._given(), section._given(), f"{key}.section.{count}")


def _left_out(own: Keys, new: Keys, key: str) -> Iterator[str]:
    kept = {name for name in own.keys() - new.keys() - set_aside(own, new) if np.any(own[name] != 0)}
    if "EI" in new or "moment_curvature" in new:
        kept -= {"E"}
    doubtful = {"EI_y": "stiffness"} if _changes(own, new, "E", "I", "EI") else {}
    if _is_of_another_material(own, new):
        doubtful |= dict.fromkeys((*OF_THE_MATERIAL, "EI_y", "EA", "GJ", "weight"), "material")
    if _changes({"shape": "circle", "axis": "strong"} | own, new, *DIMENSIONS, "shape", "axis"):
        doubtful |= dict.fromkeys(OF_THE_WHOLE_SECTION, "cross-section")
    for name, other in doubtful.items():
        if name in kept:
            yield f"{key}.{name}: It is left out, so it is the pile's, which is that of another {other}. Give it here."


def _is_of_another_material(own: Keys, new: Keys) -> bool:
    if "E" not in own:
        return False
    if "E" in new:
        return bool(np.any(np.abs(np.log(new["E"] / own["E"])) > np.log(OTHER_MATERIAL)))
    if np.any(own["E"] > STIFFEST_CONCRETE):
        return "concrete" in new
    return "yield_stress" in new and "yield_stress" not in own


def _changes(own: Keys, new: Keys, *names: str) -> bool:
    return any(name in new and not np.array_equal(new[name], own.get(name, np.nan)) for name in names)


def _overridden(pile: Pile, new: Keys, key: str) -> Iterator[str]:
    """A section's keys come before the row's."""
    if len(pile._lengths()) == len(pile.sections):
        for name in new:
            if all(name in section._given() for section in pile.sections):
                yield f"{key}.{name}: It changes nothing, since every section gives its own. Give sections here too."
