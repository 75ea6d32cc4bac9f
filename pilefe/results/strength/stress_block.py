"""The nominal strength of reinforced concrete by Whitney's rectangular stress block, as ACI 318 and AASHTO use it."""

from typing import Any

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.case.section_properties import properties
from pilefe.case.shaft import Shaft
from pilefe.case.strength import prestress_of

ULTIMATE_STRAIN = 0.003  # of the outermost fibre
INTENSITY = 0.85  # of the block's stress, over f′c
KSI = 6894.757  # kPa
# Depths of the neutral axis over the section's height. They are close enough for straight lines to be within 0.01 %.
_NEUTRAL_AXES = np.r_[1e-9, np.geomspace(1e-3, 0.05, 60), np.linspace(0.052, 1.6, 600), np.geomspace(1.62, 1e4, 60)]


def depth_ratio(strength: float) -> float:
    """β1, the block's depth over the neutral axis's: 0.85 up to 4 ksi, less 0.05 for each ksi more, down to 0.65."""
    return float(np.clip(0.85 - 0.05 * (strength / KSI - 4), 0.65, 0.85))


def nominal_diagram(keys: dict[str, Any], fraction: float = 0.0, direction: float = 0.0) -> tuple[Array, Array]:
    """N and M from pure tension to pure compression, at a `fraction` along a length with these keys.

    A round section may be bent in a `direction`, in radians to either side of x. The weaker side is taken.
    """
    N, M = _diagram(keys, fraction, direction)
    return N, np.minimum(M, np.interp(N, *_diagram(keys, fraction, -direction))) if direction else M


def _diagram(keys: dict[str, Any], fraction: float, direction: float) -> tuple[Array, Array]:
    size, concrete, bars = properties(keys, fraction), keys["concrete"], keys["bars"]
    half, wall, round_ = size["height"] / 2, size["wall"], bool(size["round"])
    neutral = 2 * half * _NEUTRAL_AXES
    edge = half - depth_ratio(concrete.strength) * neutral  # of the block, above the centre
    outside, bore = above(edge, half, size["width"], round_), above(edge, half - wall, size["bore"], round_)

    index, reach = np.arange(bars.count), half - bars.cover - bars.diameter / 2
    y = reach * (np.sin(2 * np.pi * index / bars.count + direction) if round_ else (-1.0) ** index)
    strain = ULTIMATE_STRAIN * (1 - (half - y) / neutral[:, None])
    tension, shortened = prestress_of(keys, fraction)
    stress = bars.E * (strain - shortened) - tension
    force = np.pi / 4 * bars.diameter**2 * stress.clip(-bars.yield_stress, bars.yield_stress)
    displaced, _ = above(edge[:, None] - y, bars.diameter / 2, bars.diameter, True)
    force -= INTENSITY * concrete.strength * displaced

    N, M = INTENSITY * concrete.strength * (outside - bore) + [force.sum(axis=1), force @ y]
    rises = np.diff(N, prepend=-np.inf) > 1e-9 * np.ptp(N)  # it stops once all is in the block, and has yielded
    return N[rises], np.r_[0, M[rises][1:-1].clip(0), 0]


def length_at(shaft: Shaft, depth: Array) -> Array:
    """Which length of one pile is just below each depth, or above the tip, counted from 0."""
    return np.asarray(shaft.joints[0].searchsorted(np.minimum(depth, shaft.tip.item() - 1e-9), "right"))


def along(shaft: Shaft, depth: Array) -> Array:
    """How far each depth is along its length, from 0 to 1."""
    ends, number = np.array([shaft.head.item(), *shaft._bottoms]), length_at(shaft, depth)
    return np.asarray((depth - ends[number]) / np.diff(ends)[number])


def above(edge: Array, half: Values, width: Values, round_: bool) -> Array:
    """The area above an edge, and its moment about the centre, of a disc or a rectangle that reaches to ± `half`."""
    y = np.clip(edge, -half, half)
    if not round_ or half <= 0:
        return np.array([width * (half - y), width * (half**2 - y**2) / 2])
    chord = np.sqrt((half - y) * (half + y))
    return np.array([half**2 * np.arccos(y / half) - y * chord, 2 / 3 * chord**3])
