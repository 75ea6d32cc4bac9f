"""A slope is never ignored: either the curves represent it, or the user is told."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pilefe.case.direction import ways
from pilefe.errors import InputError
from pilefe.materials import Curve
from pilefe.materials.curve import CURVES

if TYPE_CHECKING:
    from pilefe.case.case import Case

_PUSHED = {"front": "towards", "behind": "away from"}


def check_slope(case: "Case") -> None:
    if not (kinds := _kinds(case)):
        return
    if not any(kind.slope_side for kind in kinds):
        able = " or ".join(
            f"{name} (pushed {_PUSHED[kind.slope_side]} it)" for name, kind in CURVES.items() if kind.slope_side
        )
        raise InputError(f"No layer's curve can represent a slope. Use {able}, or remove the slope.", "ground.slope")
    for kind, number in kinds.items():
        if kind.slope_side and (sides := _sides(case)) and kind.slope_side not in sides:
            curve = f"the {kind.name} curve of layer {number}"
            problem = f"The loads push the pile {_PUSHED[sides.pop()]} the slope, but {curve}"
            remedy = "Check the side ('front' is the +H side) and the loads' signs, or use another curve."
            raise InputError(
                f"{problem} is for one pushed {_PUSHED[kind.slope_side]} it. {remedy}", "ground.slope.side"
            )


def slope_warnings(case: "Case") -> Iterator[str]:
    for kind, number in _kinds(case).items():
        if not kind.slope_side:
            yield f"layer.{number}.lateral: The {kind.name} curve takes the ground as level, in every layer of it."
        elif len(_sides(case)) > 1:
            yield (
                f"layer.{number}.lateral: The stages push both ways, but the {kind.name} curve is "
                f"right only for a pile pushed {_PUSHED[kind.slope_side]} the slope."
            )


def _kinds(case: "Case") -> dict[type[Curve], int]:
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
    return {"front" if (way > 0) == along_H else "behind" for way in ways(case)}
