"""The largest shear along a pile."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from pilefe.results.result import Result


@dataclass(frozen=True)
class LargestShear:
    """The signed shear of largest size in kN, and its depth in m."""

    value: float
    depth: float


def largest_shear(result: "Result") -> LargestShear:
    """At the last step."""
    depth, at = result.profile.depth, int(np.abs(result.profile.shear).argmax())
    near = result.profile_at(np.r_[depth[at], np.linspace(depth[max(at - 1, 0)], depth[at : at + 2][-1], 41)])
    sizes = np.abs(near.shear)
    best = int(np.argmax(sizes >= (1 - 1e-9) * sizes.max()))
    return LargestShear(near.shear[best].item(), near.depth[best].item())
