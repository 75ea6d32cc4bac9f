"""How a mesh's elements are shared out along the pile."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, any_of, columns, interpolate, join, total
from pilefe.case.shaft import Shaft
from pilefe.materials.spring import reaction
from pilefe.soil.layers import Soil

_SAMPLES = np.linspace(0, 1, 41) ** 1.5  # of the buried length, closer together near the top
_MIDDLES, _SHARES = (_SAMPLES[1:] + _SAMPLES[:-1]) / 2, np.diff(_SAMPLES)
_TRIED = np.array([1e-9, 1e-2, 1e-1, 1])  # deflections, in diameters, at which the soil's stiffness is taken
_NONE = np.zeros((1, 1))
_FOR_TWIST = 10  # elements over the length in which a twist dies away. Within an element it is only linear

# These shape the first mesh, which is then refined, so they set its cost and not the accuracy of the answer.
STIFFEST_START = 8  # times a curve's later secant: a stiffer start is soon lost, and needs no elements
PER_SOIL_LENGTH, PER_AXIAL_LENGTH = 1.2, 0.5  # elements for each 1/β, and for each √(EI / N)
IN_ANY_PILE = 4  # more elements, spread evenly, which are all that a rigid pile has
ACTIVE = 3  # times 1/β: below this depth the movement dies away, and the elements grow
THINNED = 0.3  # of the elements' density, which is kept below that depth
THINNED_AGAIN = 8  # times the fading: far down, where this is less than THINNED, the density falls again
BUCKLED_IN_SOIL, BUCKLED_AS_COLUMN = 3, 30  # times β, and over the length: √(N / EI) never reaches their sum
FREE_DENSITY, MOST_FREE = 0.4, 2  # of a free length's elements: their density and their number over those in the soil

DOUBLING = 10  # widths, over which the elements of a fixed mesh double in length
MOST_IN_A_WIDTH = 60  # with more elements for each of those widths they double more slowly, to avoid round-off


class Grading(NamedTuple):
    """The number of elements above each of some depths. Both are (cases, k)."""

    depths: Array
    counts: Array

    def count_at(self, depth: Array) -> Array:
        return interpolate(depth, self.depths, self.counts)

    def depth_at(self, count: Array) -> Array:
        return interpolate(count, self.counts, self.depths)


def sample_depths(shaft: Shaft) -> Array:
    return np.asarray(shaft.top + shaft.buried * _MIDDLES)


def soil_stiffness(soil: Soil, role: str = "lateral") -> Array:
    """The first stiffness at each sample, unless it is soon lost. Cases that differ only in strength share it."""
    shaft, secants = soil.shaft, np.zeros((1, len(_MIDDLES), len(_TRIED)))
    for rows, acts, curve, site in soil.curves(role, sample_depths(shaft)[..., None]):
        y = site.width * _TRIED + np.zeros(np.shape(site.depth))
        found = np.where(acts[..., None], reaction(curve, site, y) / y, 0)
        secants = secants + (found if len(rows) == len(_MIDDLES) else total(rows[None], found, len(_MIDDLES)))
    first, later = secants[..., 0], np.maximum(secants[..., 1], np.maximum(secants[..., 2], secants[..., 3]))
    k = np.minimum(np.maximum(first, later), STIFFEST_START * later)
    k = k.astype(np.float32).astype(float)  # so that round-off does not tell cases apart
    return np.asarray(k[:1] if len(k) > 1 and (k == k[0]).all() else k)


def total_stiffness(shaft: Shaft, k: Array) -> Array:
    """Of all the soil, against a movement without turning: (cases,)."""
    return np.asarray(k @ _SHARES * shaft.buried[:, 0])


def twist_decay(soil: Soil, GJ: Callable[[Array], Array]) -> Array:
    """μ at each sample, for a twist that dies away as exp(-μ z). In an H section that takes less than a width."""
    depth = sample_depths(soil.shaft)
    return np.asarray(soil.shaft.friction_radius(depth) * np.sqrt(np.abs(soil_stiffness(soil, "axial")) / GJ(depth)))


def by_stiffness(shaft: Shaft, k: Array, V: Sequence[Values], deep_action: bool, twist: Array | None = None) -> Grading:
    """About one element for each 1/β, and fewer where the movement has died. `V` are the axial loads.

    In space, `twist` is its `twist_decay`.
    """
    EI, lengths = shaft("EI", sample_depths(shaft)), shaft.buried * _SHARES
    beta = (np.abs(k) / (4 * EI)) ** 0.25
    axial = _wave_number(shaft, columns(V), EI, beta) if V else _NONE
    if not deep_action:
        fading = (1 + ACTIVE) / (1 + (beta * lengths).cumsum(axis=1))
        least = np.minimum(THINNED, THINNED_AGAIN * fading) * beta + axial
        beta = np.minimum(np.maximum(fading * beta, least), beta)
    needed = (PER_SOIL_LENGTH * beta + PER_AXIAL_LENGTH * axial) * lengths + IN_ANY_PILE * _SHARES
    if twist is not None:  # the error goes as h² times the twist, so h grows as the twist's inverse root
        left = np.exp(-join(_NONE, twist * lengths).cumsum(axis=1) / 2)
        needed = np.maximum(needed, -_FOR_TWIST * np.diff(left))
    return _with_free_length(shaft, join(_NONE, needed.cumsum(axis=1)), axial[:, :1])


def _wave_number(shaft: Shaft, V: Array, EI: Array, beta: Array) -> Array:
    """√(N / EI) under the greatest axial force that the pile could carry."""
    buckled = BUCKLED_IN_SOIL * beta.max(axis=1, keepdims=True) + BUCKLED_AS_COLUMN / (shaft.tip - shaft.head)
    pushed, pulled = (np.sqrt(np.maximum(each.max(axis=1, keepdims=True), 0) / EI) for each in (V, -V))
    return np.asarray(np.maximum(np.minimum(pushed, buckled), pulled))


def by_width(shaft: Shaft, count: int, deep_action: bool) -> Grading:
    """Elements that grow longer down the pile. No soil parameter moves them."""
    doubling = max(DOUBLING, count / MOST_IN_A_WIDTH) * shaft("width", shaft.top)
    needed = _SAMPLES[None] if deep_action else np.log1p(shaft.buried / doubling * _SAMPLES)
    return _with_free_length(shaft, needed, _NONE)


def _with_free_length(shaft: Shaft, needed: Array, axial: Array) -> Grading:
    depths, free = shaft.top + shaft.buried * _SAMPLES, shaft.top - shaft.head
    if not any_of(free):
        return Grading(depths, needed)
    below = needed[:, -1:]
    density = FREE_DENSITY * below / shaft.buried + PER_AXIAL_LENGTH * axial
    above = np.minimum(free * density, MOST_FREE * below + free * axial)
    return Grading(join(shaft.head, depths), join(_NONE, above + needed))
