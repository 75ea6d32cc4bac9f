"""One parameter, such as su, through all the layers that have it, whatever their curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pilefe.arrays import Array, columns, pick, ratio, search


class Strata:
    """Some of the layers. `tops` and `bottoms` are those of all, (cases, layers), and depths are (cases, ...)."""

    def __init__(self, tops: Array, bottoms: Array, values: dict[int, Any]) -> None:
        layers = np.array(list(values))
        self.tops, self.thickness = tops[:, layers], (bottoms - tops)[:, layers]
        self.values, at_base = ends(list(values.values()))
        self.gradients = (at_base - self.values) / self.thickness
        self._run_starts = np.maximum.accumulate(np.arange(len(layers)) * (np.diff(layers, prepend=-2) > 1))

    def run_top(self, depth: Array) -> Array:
        """Where the unbroken layers round this depth begin."""
        return pick(self.tops[:, self._run_starts], self._which(depth))

    def value(self, depth: Array) -> Array:
        """Below a layer its last value is held. Above the first, its line is extended."""
        which = self._which(depth)
        within = np.minimum(depth - pick(self.tops, which), pick(self.thickness, which))
        return np.asarray(pick(self.values, which) + pick(self.gradients, which) * within)

    def summed(self, depth: Array) -> Array:
        """The integral down to a depth within one of the layers."""
        which, sums = self._which(depth), (self.values + self.gradients * self.thickness / 2) * self.thickness
        within = (pick(self.values, which) + self.value(depth)) / 2 * (depth - pick(self.tops, which))
        return np.asarray(pick(sums.cumsum(axis=1) - sums, which) + within)

    def mean(self, top: Array, bottom: Array) -> tuple[Array, Array]:
        """The mean between two depths, each (cases, 1), over these layers only; and the length that they have there."""
        first, last = (np.clip(end - self.tops, 0, self.thickness) for end in (top, bottom))
        sums = (self.values + self.gradients * (first + last) / 2) * (last - first)
        length = (last - first).sum(axis=1, keepdims=True)
        return ratio(sums.sum(axis=1, keepdims=True), length), length

    def _which(self, depth: Array) -> Array:
        return np.asarray(np.maximum(search(self.tops, depth, "right") - 1, 0))


def ends(values: Sequence[Any]) -> tuple[Array, Array]:
    """The values at the top and the base of each layer, from numbers and [top, bottom] pairs."""
    top = columns([value[0] if isinstance(value, tuple) else value for value in values])
    if not any(isinstance(value, tuple) for value in values):
        return top, top
    return top, columns([value[1] if isinstance(value, tuple) else value for value in values])
