"""The next step of a path: from the polynomial through the last few equal ones, or from two points with slopes."""

from math import comb
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, column, ratio, squeezed

POINTS = 7  # the most that are used: more would magnify the kinks of a path by more than they gain
SMOOTH = 2  # iterations: a step that took more has passed a kink, so the points before it mislead
REACH = 2.5  # times the distance between two points: further than that, their cubic misleads

# The weights of the last n points, from the oldest, that make their n-th difference with the next one vanish.
_WEIGHTS = [np.array([(-1.0) ** (n - k + 1) * comb(n, k) for k in range(n)]) for n in range(POINTS + 1)]


class Point(NamedTuple):
    """Of a path. `slope` is the rate of x with progress."""

    progress: Array
    x: Array
    slope: Array


def along_cubic(here: Point, other: Point, progress: Array) -> Array:
    """x at this progress, on Hermite's cubic through two points. Far from them it is on the tangent."""
    ahead, apart = column(squeezed(progress - here.progress)), column(squeezed(other.progress - here.progress))
    share = ratio(ahead, apart)
    share *= abs(share) < REACH
    of_chord, of_other = share**2 * (3 - 2 * share), share**2 * (share - 1) * apart
    of_own = ahead - of_chord * apart - of_other
    x: Array = here.x + of_chord * (other.x - here.x) + of_own * here.slope + of_other * other.slope
    return x


class Predictor:
    def __init__(self) -> None:
        self.points: list[Array] = []

    def add(self, before: Array, x: Array, iterations: int) -> None:
        """Take note of a whole step."""
        kept = POINTS - 1 if iterations <= SMOOTH else 2
        self.points = [*(self.points[-kept:] or [before]), x]

    def forget(self) -> None:
        self.points = []

    def next(self) -> Array:
        points = np.array(self.points)
        x: Array = _WEIGHTS[len(points)].dot(points.reshape(len(points), -1))
        return x.reshape(points.shape[1:])
