"""The drag of settling soil on a pile, and its neutral plane."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.results.records import Downdrag

if TYPE_CHECKING:
    from pilefe.results.base import BaseResult

REFINEMENT = 41  # depths that are tried between the profile's two on each side of the neutral plane


def downdrag(result: "BaseResult") -> Downdrag | None:
    moving = [stage.soil_movement for stage in result._run.model.foundation.case.stages]
    if not (settling := [each.settlement for each in moving if each and each.settlement and any(each.settlement)]):
        return None
    way = float(np.sign(max(settling[-1], key=abs)))
    return max((_of_pile(result, row, way) for row in result._rows), key=lambda each: way * each.drag_load)


def _of_pile(result: "BaseResult", row: int, way: float) -> Downdrag:
    """Friction adds to the axial force above the neutral plane, and takes from it below."""
    shaft, profile = Shaft(result._run.model.foundation.row_cases[row].pile), result._history.profile(row)

    def friction_above(depth: Array, force: Array) -> Array:
        return np.asarray(force - profile.axial_force[0] - shaft.weight_above(depth[None])[0])

    buried = profile.depth >= shaft.top.item()
    depth = profile.depth[buried]
    near = depth[(way * friction_above(depth, profile.axial_force[buried])).argmax()]
    spacing = np.diff(depth).max()
    depth = np.union1d(near, np.linspace(near - spacing, near + spacing, REFINEMENT).clip(depth[0], depth[-1]))
    force = result._history.profile(row, depth).axial_force
    drag = friction_above(depth, force)
    at = (way * drag).argmax()
    return Downdrag(float(depth[at]), float(drag[at]), float(force[at]), result._row_number(row))
