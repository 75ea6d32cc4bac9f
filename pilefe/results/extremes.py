"""The largest shear along a pile, and the largest movements at the ground."""

from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array
from pilefe.case.space.scope import is_spatial
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.profile import Profile
from pilefe.results.result import Result
from pilefe.results.space.profile import SpaceProfile
from pilefe.results.space.records import size_along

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


def largest_at_ground(result: Result | GroupResult, name: str) -> Array:
    """The greatest deflection or rotation of each row, at any step. A group's `path` follows only one of them."""
    if isinstance(result, Result):
        return np.array([size_along(result.path, f"ground_{name}").max()])
    entries, at = result._history.entries(None), ("deflection", "rotation").index(name)
    table = entries[:, 2 + result._history.head_width :].reshape(len(entries), len(result._rows), -1)
    along_y = table[..., 2 + at] if is_spatial(result.case) else 0.0
    return np.asarray(np.hypot(table[..., at], along_y).max(axis=0))
