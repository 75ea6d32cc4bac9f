"""Makes room among a spring's reversals under Masing's rule, so that its force stays continuous.

Only to drop a loop would leave the next reversal off every branch that is remembered, and the force would jump there.
"""

from collections.abc import Callable

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.fem import State

CLOSE = 1e-10  # of the force at the outermost reversal
MOST_ITERATIONS = 30

HalfBranch = Callable[[Array], tuple[Array, Array]]  # half of a branch's change in p, for half of its change in y


def merged(state: State, points: Array, half_branch: HalfBranch) -> tuple[Array, Array]:
    """The count and the reversals, after three in a row have become one at these points of the flattened arrays.

    They are the three whose first and last are nearest. The new one lies between those two, on the branch before them,
    and its own branch passes through the reversal after them.
    """
    last, last_p, count, reversals = state[:4]
    memory, rows = reversals.shape[-1], np.arange(len(points))
    present = np.column_stack([last.take(points), last_p.take(points)])[..., None]
    table = np.concatenate([reversals.reshape(-1, 2, memory)[points], present], axis=2)
    first = 1 + np.abs(table[:, 0, 1:-3] - table[:, 0, 3:-1]).argmin(axis=1)
    (before, before_p), (after, after_p) = table[rows, :, first - 1].T, table[rows, :, first + 3].T

    def gain(start: Array, end: Array) -> Array:
        change = np.zeros(last.shape)  # the curve's parameters are those of all the points
        change.put(points, (end - start) / 2)
        return np.asarray(2 * half_branch(change)[0].take(points))

    def miss(y: Array) -> Array:
        return np.asarray(before_p + gain(before, y) + gain(y, after) - after_p)

    y = _root(miss, table[rows, 0, first], table[rows, 0, first + 2], CLOSE * np.abs(table[:, 1, 0]))
    table[rows, 0, first], table[rows, 1, first] = y, before_p + gain(before, y)
    slots = np.arange(memory - 2)
    kept = slots + 2 * (slots > first[:, None])
    count, reversals = count.copy(), reversals.copy()
    count.put(points, memory - 2)
    reversals.reshape(-1, 2, memory)[points, :, :-2] = np.take_along_axis(table, kept[:, None], axis=2)
    return count, reversals


def _root(function: Callable[[Array], Array], a: Array, b: Array, close: Array) -> Array:
    """Between a and b, by false position with the Illinois rule (Dowell and Jarratt 1971)."""
    at_a, at_b = function(a), function(b)
    for _ in range(MOST_ITERATIONS):
        if not (going := np.abs(at_b) > close).any():
            break
        at_new = function(new := b + going * np.clip(ratio(at_b, at_b - at_a), 0, 1) * (a - b))
        crosses = at_new * at_b < 0
        a, at_a, b, at_b = np.where(crosses, b, a), np.where(crosses, at_b, at_a / 2), new, at_new
    return b
