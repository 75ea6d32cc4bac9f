"""Hysteresis in two directions at once: Masing's rule, generalised by circular sliders."""

from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.fem import State
from pilefe.fem.material import BaseMaterial
from pilefe.materials.hysteresis.masing import STRAIGHT_START
from pilefe.materials.spring import STRAIGHT, Spring

# The movements, in widths, at which the backbone's tangents are taken. They are closest where piles work.
SAMPLES = np.concatenate([[0], np.geomspace(STRAIGHT, 1e-5, 14)[:-1], np.geomspace(1e-5, 10, 121), [30, 100]])
ROUGHNESS = 2e-3  # of p: how far a corner of the polygon may stand from its chord, which is about twice its error
LEVEL = 1e-9  # of a slope or a reaction: a smaller change is round-off
TINY = 1e-100  # stands for a movement of zero in a division


class SliderState(NamedTuple):
    movement: Array
    stretch: Array  # of each slider's spring: (..., 2, sliders)
    reach: Array  # the greatest size of the movement so far


class Sliders(BaseMaterial):
    """Elastic-plastic springs side by side (Iwan 1967), each of which slips when its stretch reaches a circle.

    Together they follow a polygon of the backbone's tangents, which for a backbone of straight lines is that itself.
    They are scaled to give the true backbone at the greatest movement so far. Along any one line this is `Masing`.
    """

    concave = True  # if its backbone is
    symmetric = False  # the scale follows the size of the movement, and the reaction may point another way

    def __init__(self, spring: Spring) -> None:
        self.spring, self.curve, self.concave = spring, spring.curve, self.concave and spring.concave
        self.starts_vertically = spring.starts_vertically
        self.radius, self.stiffness = _polygon(spring)
        self.at_corners = np.matvec(np.minimum(self.radius[..., None], self.radius[..., None, :]), self.stiffness)
        self.softens = bool((np.diff(self.at_corners) < -LEVEL * self.at_corners[..., 1:]).any())

    def __call__(self, y: Array, state: State = None) -> tuple[Array, Array, State]:
        last, stretch, before = state or (0.0, np.zeros((2, self.radius.shape[-1])), np.zeros(y.shape[:-1]))
        moved = np.hypot(y[..., 0], y[..., 1])
        reach = np.maximum(moved, before)
        outwards = y * ratio(moved >= before, reach)[..., None]  # the gradient of the reach
        polygon = np.vecdot(np.minimum(self.radius, reach[..., None]), self.stiffness)
        polygon_slope = np.vecdot(self.radius > reach[..., None], self.stiffness)
        limit, limit_rate = self._limits(reach, polygon, polygon_slope) if self.softens else (self.radius, None)

        change, stiffness = (y - last)[..., None], self.stiffness
        if self.starts_vertically:  # as in `Masing`, a branch starts straight
            rate = self.radius / np.maximum(self.radius, STRAIGHT_START * before[..., None])
            change, stiffness = change * rate[..., None, :], stiffness * rate
        trial = stretch + change
        size = np.sqrt(trial[..., 0, :] ** 2 + trial[..., 1, :] ** 2) + TINY
        kept = np.minimum(limit / size, 1)
        stretch, way = trial * kept[..., None, :], trial * ((kept < 1) / size)[..., None, :]
        force, stiffness = np.matvec(stretch, self.stiffness), stiffness * kept
        tangent = stiffness.sum(axis=-1)[..., None, None] * np.eye(2) - (way * stiffness[..., None, :]) @ way.mT

        backbone, backbone_slope, _ = self.spring(reach)
        scale = np.where(polygon > 0, ratio(backbone, polygon), 1)
        by_reach = ratio(backbone_slope - scale * polygon_slope, polygon)[..., None] * force
        if limit_rate is not None:
            by_reach += scale[..., None] * np.matvec(way, self.stiffness * limit_rate)
        tangent = scale[..., None, None] * tangent + by_reach[..., None] * outwards[..., None, :]
        return scale[..., None] * force, tangent, SliderState(y.copy(), stretch, reach)

    def _limits(self, reach: Array, strength: Array, slope: Array) -> tuple[Array, Array]:
        """The radii, and their rates by the reach. Past a peak, none exceeds the y that first gave `strength`."""
        stronger = (self.at_corners > (1 + LEVEL) * strength[..., None]) & (self.radius < reach[..., None])
        corner = np.where(stronger, self.radius, np.inf).min(axis=-1)
        beyond = self.radius >= corner[..., None]
        rising = np.vecdot(beyond, self.stiffness)
        cap = ratio(strength - np.vecdot(self.radius * ~beyond, self.stiffness), rising).clip(0)
        return np.where(beyond, cap[..., None], self.radius), beyond * ratio(slope, rising)[..., None]


def _polygon(spring: Spring) -> tuple[Array, Array]:
    """The movement at each corner and the fall in slope there, along a last axis. The last corner is never reached."""
    width = np.asarray(spring.site.width)
    shape = spring(np.zeros(np.shape(spring.site.depth + width)))[0].shape
    y = np.stack([np.broadcast_to(sample * width, shape) for sample in SAMPLES])
    p, slope = np.stack([np.broadcast_arrays(*spring(np.asarray(each))[:2]) for each in y], axis=1)
    samples = np.stack([y, p, slope], axis=1)
    start, corners = samples[0], []
    for now, ahead in zip(samples[1:], [*samples[2:], None], strict=True):
        ends = np.True_ if ahead is None else _roughness(start, ahead) > ROUGHNESS * np.abs(ahead[1])
        corners.append(_corner(start, now) * ends)
        start = np.where(ends, now, start)
    radius, fall = np.stack([*corners, np.stack([1e9 * y[-1], slope[-1]])], axis=-1)
    order = np.argsort(fall == 0, axis=-1, kind="stable")[..., : max(np.count_nonzero(fall, axis=-1).max(), 1)]
    radius, fall = (np.take_along_axis(each, order, axis=-1) for each in (radius, fall))
    return np.where(fall == 0, 1e9 * y[-1][..., None], np.maximum(radius, 2 * TINY)), fall


def _corner(first: Array, second: Array) -> Array:
    """Where the tangents at two samples meet, and the fall in slope. Each sample is y, p and the slope."""
    fall = first[2] - second[2]
    fall = fall * (np.abs(fall) > LEVEL * np.abs(first[2]))
    beyond = ratio(second[1] - first[1] - second[2] * (second[0] - first[0]), fall)
    return np.stack([np.clip(first[0] + beyond, first[0], second[0]), fall])


def _roughness(first: Array, second: Array) -> Array:
    """How far the corner stands from the chord; or, where the curve turns both ways, each tangent from the far end."""
    chord = second[0] - first[0]
    above, below = (sign * (each[2] * chord - second[1] + first[1]) for sign, each in ((1, first), (-1, second)))
    return np.where(above * below > 0, np.abs(ratio(above * below, above + below)), np.abs(above) + np.abs(below))
