"""The next of equal steps, from the polynomial through the last few."""

from math import comb

import numpy as np

from pilefe.arrays import Array

POINTS = 7  # the most that are used: more would magnify the kinks of a path by more than they gain
SMOOTH = 2  # iterations: a step that took more has passed a kink, so the points before it mislead

# The weights of the last n points, from the oldest, that make their n-th difference with the next one vanish.
_WEIGHTS = [np.array([(-1.0) ** (n - k + 1) * comb(n, k) for k in range(n)]) for n in range(POINTS + 1)]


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
