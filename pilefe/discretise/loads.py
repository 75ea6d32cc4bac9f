"""A case's loads as the named patterns of a model, and its stages as the solver's."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns, per_case
from pilefe.case.case import Case
from pilefe.case.loading import LineLoad, PointLoad

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel


def add_line_loads(pile: "PileModel", name: str, loads: tuple[LineLoad, ...]) -> Array:
    """Returns their intensity at the cells' points."""
    intensity: Array = 0.0
    for load in loads:
        pair = load.q if isinstance(load.q, tuple) else (load.q, load.q)
        top, bottom, first, last = (per_case(value)[..., None] for value in (load.top, load.bottom, *pair))
        along = (pile.depth - top) / (bottom - top)
        intensity = intensity + np.where((along > 0) & (along < 1), first + (last - first) * along, 0)
    pile.model.load_along(name, pile.cells, intensity)
    return intensity


def add_point_loads(pile: "PileModel", name: str, loads: tuple[PointLoad, ...]) -> tuple[Array, Array, Array]:
    """Returns their depths, H and M."""
    depth, H, M = (columns([getattr(load, key) for load in loads]) for key in ("depth", "H", "M"))
    points = pile.at(depth)
    pile.model.load_along(name, points, H[..., None])
    pile.model.load_along(name, points, M[..., None], points.rotation)
    return depth, H, M


def stages(case: Case, heavy: bool, guesses: Mapping[int, Array] = MappingProxyType({})) -> list[fem.Stage]:
    """The case's stages, after one that puts the pile's own weight on if it has any."""
    stages = [fem.Stage({"weight": 1.0})] if heavy else []
    least = 20 if any(layer.hysteresis for layer in case.layers) else None  # springs reverse within a stage too
    acting: dict[str, str] = {}
    for number, stage in enumerate(case.stages, 1):
        loads = {name: value for name in ("V", "H", "M", "rotation") if (value := getattr(stage, name)) is not None}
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
            drive, steps = fem.Drive(0, "ux", stage.deflection, by), steps and max(steps, 20)
        by_arcs, guess = stage.control == "arc-length", guesses.get(number + heavy)
        stages.append(fem.Stage(loads, drive, steps=steps, arc_length=by_arcs, guess=guess))
    return stages
