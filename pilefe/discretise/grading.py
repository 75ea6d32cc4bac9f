"""How a mesh's elements are shared out along the pile."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, columns, interpolate, join, total
from pilefe.case.shaft import Shaft
from pilefe.materials.spring import reaction
from pilefe.soil.layers import Soil

_SAMPLES = np.linspace(0, 1, 41) ** 1.5  # of the buried length, closer together near the top
_MIDDLES, _SHARES = (_SAMPLES[1:] + _SAMPLES[:-1]) / 2, np.diff(_SAMPLES)
_TRIED = np.array([1e-9, 1e-2, 1e-1, 1])  # deflections, in diameters, at which the soil's stiffness is taken
_NONE = np.zeros((1, 1))
_FOR_TWIST = 10  # elements over the length in which a twist dies away. Within an element it is only linear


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
    k = np.minimum(np.maximum(first, later), 8 * later).astype(np.float32).astype(float)
    return np.asarray(k[:1] if len(k) > 1 and (k == k[0]).all() else k)


def total_stiffness(shaft: Shaft, k: Array) -> Array:
    """Of all the soil, against a movement without turning: (cases,)."""
    return np.asarray(k @ _SHARES * shaft.buried[:, 0])


def twist_decay(soil: Soil, GJ: Callable[[Array], Array]) -> Array:
    """μ at each sample, for a twist that dies away as exp(-μ z). In an H section that takes less than a width."""
    depth = sample_depths(soil.shaft)
    radius = 2 * soil.shaft("tip_area", depth) / soil.shaft("perimeter", depth)
    return np.asarray(radius * np.sqrt(np.abs(soil_stiffness(soil, "axial")) / GJ(depth)))


def by_stiffness(shaft: Shaft, k: Array, V: Sequence[Values], deep_action: bool, twist: Array | None = None) -> Grading:
    """About one element for each 1/β, and fewer where the movement has died. `V` are the axial loads.

    In space, `twist` is its `twist_decay`.
    """
    EI, lengths = shaft("EI", sample_depths(shaft)), shaft.buried * _SHARES
    beta = (np.abs(k) / (4 * EI)) ** 0.25
    string = _wave_number(shaft, columns(V), EI, beta) if V else _NONE
    if not deep_action:
        fading = 4 / (1 + (beta * lengths).cumsum(axis=1))
        beta = np.minimum(np.maximum(fading * beta, np.minimum(0.3, 8 * fading) * beta + string), beta)
    needed = (1.2 * beta + string / 2) * lengths + 4 * _SHARES
    if twist is not None:  # the error goes as h² times the twist, so h grows as the twist's inverse root
        left = np.exp(-join(_NONE, twist * lengths).cumsum(axis=1) / 2)
        needed = np.maximum(needed, -_FOR_TWIST * np.diff(left))
    return _with_free_length(shaft, join(_NONE, needed.cumsum(axis=1)), string[:, :1])


def _wave_number(shaft: Shaft, V: Array, EI: Array, beta: Array) -> Array:
    """From the axial force. However much compression is asked for, the pile buckles before its waves are very short."""
    buckled = 3 * beta.max(axis=1, keepdims=True) + 30 / (shaft.tip - shaft.head)
    pushed, pulled = (np.sqrt(np.maximum(each.max(axis=1, keepdims=True), 0) / EI) for each in (V, -V))
    return np.asarray(np.maximum(np.minimum(pushed, buckled), pulled))


def by_width(shaft: Shaft, count: int, deep_action: bool) -> Grading:
    """Elements that double in length over the first ten widths. No soil parameter moves them."""
    doubling = max(10, count / 60) * shaft("width", shaft.top)  # very short ones would invite round-off
    needed = _SAMPLES[None] if deep_action else np.log1p(shaft.buried / doubling * _SAMPLES)
    return _with_free_length(shaft, needed, _NONE)


def _with_free_length(shaft: Shaft, needed: Array, string: Array) -> Grading:
    depths, free = shaft.top + shaft.buried * _SAMPLES, shaft.top - shaft.head
    if not free.any():
        return Grading(depths, needed)
    below = needed[:, -1:]
    above = np.minimum(free * (0.4 * below / shaft.buried + string / 2), 2 * below + free * string)
    return Grading(join(shaft.head, depths), join(_NONE, above + needed))
