"""The largest shear along a pile."""

from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.profile import Profile
from pilefe.results.result import Result
from pilefe.results.space.profile import SpaceProfile

REFINEMENT = 41  # depths that are tried between the profile's two on each side of its largest shear


@dataclass(frozen=True)
class LargestShear:
    """The signed shear of largest size in kN, and its depth in m."""

    value: float
    depth: float
    row: int | None  # in a group, counted from 1


def overall(profile: Profile, name: str) -> Array:
    """The deflection, the moment or the shear. In space it is the size of the resultant."""
    values: Array = getattr(profile, f"resultant_{name}" if isinstance(profile, SpaceProfile) else name)
    return values


def largest_shear(result: Result | GroupResult) -> LargestShear:
    """In any pile, at the last step."""
    row, pile = max(enumerate(each_pile(result)), key=lambda each: np.abs(overall(each[1].profile, "shear")).max())
    depth, at = pile.profile.depth, int(np.abs(overall(pile.profile, "shear")).argmax())
    near = pile.profile_at(np.r_[depth[at], np.linspace(depth[max(at - 1, 0)], depth[at : at + 2][-1], REFINEMENT)])
    sizes = np.abs(shear := overall(near, "shear"))
    best = int(np.argmax(sizes >= (1 - 1e-9) * sizes.max()))
    return LargestShear(shear[best].item(), near.depth[best].item(), result._row_number(row))
