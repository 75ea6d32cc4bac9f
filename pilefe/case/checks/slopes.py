"""A slope is never ignored: either the curves represent it, or the user is told."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe.case.direction import moves_with_its_loads, push_signs
from pilefe.case.shaft import Shaft
from pilefe.errors import InputError
from pilefe.materials import Curve
from pilefe.materials.curve import CURVES
from pilefe.soil.layers import Soil

if TYPE_CHECKING:
    from pilefe.case.case import Case, Problem

_PUSHED = {"front": "towards", "behind": "away from"}


def check_slope(case: "Case") -> None:
    if not (kinds := _kinds(case)):
        return
    if not any(kind.slope_side for kind in kinds):
        able = ", ".join(sorted(name for name, kind in CURVES.items() if kind.slope_side))
        raise InputError(f"No layer's curve can represent a slope. Remove it, or use one of: {able}.", "ground.slope")
    # A case with a curve for one direction was solved by release 0.1.0, so it gets only the warning.
    if (number := min(kinds.values())) in _too_steep(case) and not is_for_one_direction(case):
        problem = f"The slope is steeper than phi of the sand in layer {number}, so it would not stand."
        raise InputError(f"{problem} Check both angles.", "ground.slope.angle")
    for kind, number in kinds.items():
        is_wrong = kind.slope_side in _PUSHED and (sides := _sides(case)) and kind.slope_side not in sides
        if is_wrong and moves_with_its_loads(case):  # else only the solution can show which way it moves
            curve = f"the {kind.name} curve of layer {number}"
            problem = f"The loads push the pile {_PUSHED[sides.pop()]} the slope, but {curve}"
            remedy = "Check the side ('front' is the +H side) and the loads' signs, or use another curve."
            raise InputError(
                f"{problem} is for one pushed {_PUSHED[kind.slope_side]} it. {remedy}", "ground.slope.side"
            )


def slope_warnings(case: "Case") -> Iterator[str]:
    for kind, number in (kinds := _kinds(case)).items():
        if not kind.slope_side:
            yield (
                f"layer.{number}.lateral: The {kind.name} curve takes the ground as level, in every layer that uses it."
            )
        elif kind.slope_side in _PUSHED and len(_sides(case)) > 1:
            yield (
                f"layer.{number}.lateral: The stages push both ways, but the {kind.name} curve is "
                f"right only for a pile pushed {_PUSHED[kind.slope_side]} the slope."
            )
    if kinds and (numbers := sorted(_too_steep(case))):
        problem = (
            f"The slope is steeper than phi of the sand in layer {numbers[0]}, "
            "and the wedge method does not cover that."
        )
        yield f"ground.slope.angle: {problem} The slope is taken to continue down through that layer."


def is_for_one_direction(case: "Problem") -> bool:
    """Whether any curve is right only for a push one way."""
    return any(kind.slope_side in _PUSHED for kind in _kinds(case))


def _too_steep(case: "Case") -> Iterator[int]:
    """The layers of such sand, if the slope shortens its wedge. Deeper sand only flows round the pile."""
    for role, layers, curve, site in Soil(case, Shaft(case.pile)).samples():
        if role != "lateral" or curve.slope_side != "either":
            continue
        steep = np.asarray(site.slope_angle > getattr(curve, "phi", np.inf))
        if steep.any():
            felt = steep & (curve.ultimate(site) != curve._ultimate_backward(site))
            yield from (layers[felt.any(axis=(0, 2))] + 1).tolist()


def _kinds(case: "Problem") -> dict[type[Curve], int]:
    """Each kind of p-y curve along a pile near a slope, with its first layer."""
    kinds: dict[type[Curve], int] = {}
    top, pile = 0.0, case.pile
    if not (case.ground.slope and case.ground.slope.angle):
        return kinds
    for number, layer in enumerate(case.layers, 1):
        if top < pile.embedment and layer.bottom > -pile.free_length:
            kinds.setdefault(type(layer.lateral), number)
        top = layer.bottom
    return kinds


def _sides(case: "Case") -> set[str]:
    """Where the slope lies, as each push sees it."""
    along_H = case.ground.slope is not None and case.ground.slope.side == "front"
    if any(stage.in_time for stage in case.stages):
        return set(_PUSHED)
    return {"front" if (way > 0) == along_H else "behind" for way in push_signs(case)}
