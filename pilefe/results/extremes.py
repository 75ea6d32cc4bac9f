"""The largest shear along a pile, and the largest moment along its path."""

from collections.abc import Sequence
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


@dataclass(frozen=True)
class EarlierMoment:
    """The signed moment of largest size at any step in kN m, with its depth in m and that step of the path."""

    value: float
    depth: float
    step: int


def largest_shear(result: "Result") -> LargestShear:
    """At the last step."""
    depth, at = result.profile.depth, int(np.abs(result.profile.shear).argmax())
    near = result.profile_at(np.r_[depth[at], np.linspace(depth[max(at - 1, 0)], depth[at : at + 2][-1], 41)])
    sizes = np.abs(near.shear)
    best = int(np.argmax(sizes >= (1 - 1e-9) * sizes.max()))
    return LargestShear(near.shear[best].item(), near.depth[best].item())


def earlier_moment(result: "Result") -> EarlierMoment | None:
    """None unless an earlier step had a larger moment than the last, as it may before a peak or unloading."""
    moments = [result._state(step).statics.largest_moment() for step in range(len(result.steps))]
    return largest_before([(value.item(), depth.item()) for value, depth in moments])


def largest_before(moments: Sequence[tuple[float, float]]) -> EarlierMoment | None:
    """From the largest moment of each step, and its depth."""
    sizes = np.abs([value for value, _ in moments])
    step = int(sizes.argmax())
    return EarlierMoment(*moments[step], step) if sizes[step] > 1.001 * sizes[-1] + 1e-9 else None
