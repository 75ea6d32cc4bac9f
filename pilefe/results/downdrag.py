"""The drag of settling soil on a pile, and its neutral plane."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.discretise.loads import Pattern
from pilefe.results.internal_forces import Resultant
from pilefe.results.records import Downdrag

if TYPE_CHECKING:
    from pilefe.results.base import BaseResult

NOISE = 1e-6  # of the axial force: less friction is round-off
REFINEMENT = 41  # depths that are tried between the profile's two on each side of the neutral plane


def downdrag(result: "BaseResult") -> Downdrag | None:
    moving = [stage.soil_movement for stage in result._run.model.foundation.case.stages]
    if not (settling := [each.settlement for each in moving if each and each.settlement and any(each.settlement)]):
        return None
    ways = {float(np.sign(each)) for each in settling[-1] if each}
    found = [_of_pile(result, row, way) for way in ways for row in result._rows]
    if len(ways) == 1 and sum(map(bool, moving)) > 1:  # soil that recedes can reverse the friction
        reverse = [_of_pile(result, row, -min(ways)) for row in result._rows]
        found += [each for each in reverse if each[0] > NOISE * max(abs(each[1].axial_force), 1)]
    return max(found, key=lambda each: each[0])[1]


def _of_pile(result: "BaseResult", row: int, way: float) -> tuple[float, Downdrag]:
    """Friction adds to the axial force above the neutral plane, and takes from it below. In heave it is the reverse.

    Its size comes first, without any friction that only carries the load on the head and the weight.
    """
    shaft, profile = Shaft(result._run.model.foundation.row_cases[row].pile), result._history.profile(row)

    def friction_above(depth: Array, force: Array) -> Array:
        applied = _along_the_pile(result, row, np.append(profile.depth[0], depth))
        return np.asarray(
            force - profile.axial_force[0] - shaft.weight_above(depth[None])[0] - applied[1:] + applied[0]
        )

    buried = profile.depth >= shaft.top.item()
    depth = profile.depth[buried]
    near = depth[(way * friction_above(depth, profile.axial_force[buried])).argmax()]
    spacing = np.diff(depth).max()
    depth = np.union1d(near, np.linspace(near - spacing, near + spacing, REFINEMENT).clip(depth[0], depth[-1]))
    force = result._history.profile(row, depth).axial_force
    drag = friction_above(depth, force)
    at = (way * drag).argmax()
    size = way * drag[at] - max(way * (drag[at] - force[at]), 0)
    return float(size), Downdrag(float(depth[at]), float(drag[at]), float(force[at]), result._row_number(row))


def _along_the_pile(result: "BaseResult", row: int, depth: Array) -> Array:
    """The compression from the line loads and the point loads on a battered pile."""
    stack, copy = result._run.model.foundation.find(row)
    state = result._run.final.piles[stack]
    loads = [action for each in state.pile.sources if isinstance(each, Pattern) for action in each.actions(state.step)]
    return np.asarray(Resultant(state.pile, np.zeros((len(state.nodal), 1)), loads, "V").at(depth[None])[copy])
