"""Masing's rule of unloading and reloading, for any backbone."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, any_of, ratio
from pilefe.fem import Loads, State
from pilefe.fem.element import commit_where
from pilefe.materials.hysteresis.merging import merged
from pilefe.materials.material import BaseMaterial
from pilefe.materials.spring import Spring

STRAIGHT_START = 1e-3  # of a branch that starts vertically: Newton's method chatters at so sharp a reversal
LEAST_MEMORY = 4  # the outermost reversal, and three to merge
FAR = 1e100  # the end of the backbone; it is finite, so that a state can be checked and saved


class Branch(NamedTuple):
    """The curve that each point is on. The backbone starts at the origin, has no end, and has a scale of 1."""

    start: Array
    start_p: Array
    end: Array  # where its loop closes
    scale: Array


class Masing(BaseMaterial):
    """Masing's rule (1926): after each reversal, the spring follows the backbone curve scaled by two.

    When a loop closes, the spring continues along the earlier curve. After the backbone has softened, the branches are
    limited to the remaining strength. The spring remembers `memory` reversals, and then merges the two loops that are
    most alike. If the backbone differs between the two directions, as beside a slope, the branches follow the mean of
    the two. A loop then runs from one backbone to the other at the same movement.
    """

    concave = True  # if its backbone is, between one reversal and the next

    def __init__(self, spring: Spring, memory: int = 16) -> None:
        self.spring, self.memory, self.concave = spring, max(memory, LEAST_MEMORY), self.concave and spring.concave
        self.curve, self.loads, self.starts_vertically = spring.curve, spring.loads, spring.starts_vertically

    def under(self, loads: Loads) -> "Masing":
        return type(self)(self.spring.under(loads), self.memory)

    def __call__(self, y: Array, state: State = None) -> tuple[Array, Array, State]:
        """The state is the last y and p, the number of reversals, their y and their p, and the present branch.

        If the curve depends on V, the state ends with the V at which those forces hold.
        """
        if not self.loads:
            return self._move(y, state)
        V = np.broadcast_to(self.spring.site.V, y.shape).astype(float)
        if state is not None and len(state) > 5 and any_of(changed := state[5] != V):
            state = commit_where(changed.any(axis=tuple(range(1, y.ndim))), self._retraced(state), state[:5])
        p, slope, state = self._move(y, state)
        return p, slope, (*state, V)

    def _retraced(self, state: State) -> State:
        """The state that the same reversals leave on this backbone. Their old forces may be beyond its strength."""
        last, _, count, reversals = state[:4]
        new = None
        for number in range(count.max()):
            new = self._move(np.where(number < count, reversals[..., 0, number], last), new)[2]
        return self._move(last, new)[2]

    def _move(self, y: Array, state: State) -> tuple[Array, Array, State]:
        if state is None:
            rest = np.zeros(y.shape)
            state = rest, rest, rest.astype(np.intp), np.zeros((*y.shape, 2, self.memory))
        last, _, count, reversals = state[:4]
        start, start_p, end, scale = state[4] if len(state) > 4 else _present_branch(count, reversals)
        if len(turning := ((y - last) * (last - start) < 0).ravel().nonzero()[0]):
            if len(full := turning[count.take(turning) == reversals.shape[-1]]):
                state = *state[:2], *merged(state, full, partial(self._half_branch, reversals=reversals))
            count, reversals, (start, start_p, end, scale) = _reversed(state, (start, start_p, end, scale), turning)
        while len(closed := ((y - end) * (end - start) >= 0).ravel().nonzero()[0]):
            count = count.copy()
            count.put(closed, np.maximum(count.take(closed) - 2, 0))
            start, start_p, end, scale = _present_branch(count, reversals)
        if self.concave and not (self.starts_vertically or self.spring._sides):  # then `branch` is the backbone itself
            p, slope, _ = self.spring((y - start) / scale)
        else:
            p, slope, _ = self.spring(y)
            if count.any():
                half, half_slope = self._half_branch((y - start) / 2, reversals)
                p, slope = np.where(count > 0, half, p), np.where(count > 0, half_slope, slope)
        p = start_p + scale * p
        return p, slope, (y.copy(), p, count, reversals, (start, start_p, end, scale))

    def _half_branch(self, y: Array, reversals: Array) -> tuple[Array, Array]:
        reach, strength = np.abs([reversals[..., 0, 0], reversals[..., 1, 0]])
        return self.branch(y, reach, self._mean(reach)[0] if self.spring._sides else strength)

    def branch(self, y: Array, reach: Array, strength: Array) -> tuple[Array, Array]:
        """The backbone curve, limited to the `strength` that remained when the spring reversed at `reach`."""
        if self.starts_vertically:
            size = np.maximum(np.abs(y), STRAIGHT_START * reach)
            p, slope = self._mean(size)
            secant = ratio(p, size)
            p, slope = secant * y, np.where(np.abs(y) < size, secant, slope)
        else:
            p, slope = self._mean(y)
        if self.concave:
            return p, slope
        return np.clip(p, -strength, strength), slope * (np.abs(p) <= strength)

    def _mean(self, y: Array) -> tuple[Array, Array]:
        if not self.spring._sides:
            return self.spring(y)[:2]
        (p, slope, _), (other_p, other_slope, _) = (side(y) for side in self.spring._sides)
        return (p + other_p) / 2, (slope + other_slope) / 2


def _reversed(state: State, branch: Sequence[Array], points: Array) -> tuple[Array, Array, Sequence[Array]]:
    """The count, the reversals and the branch after some points turn. They are numbered as in a flattened array."""
    count, reversals, memory = state[2].copy(), state[3].copy(), state[3].shape[-1]
    start, start_p, end, scale = branch = [each.copy() for each in branch]
    slots, y, p = count.take(points), state[0].take(points), state[1].take(points)
    places = 2 * memory * points + slots
    count.put(points, slots + 1)
    reversals.put(places, y)
    reversals.put(places + memory, p)
    start.put(points, y)
    start_p.put(points, p)
    end.put(points, np.where(slots, reversals.take(places - 1), -y))
    scale.put(points, 2.0)
    return count, reversals, branch


def _present_branch(count: Array, reversals: Array) -> Branch:
    """It runs from the last reversal to the one before, or from the first to its mirror image."""
    memory, has_reversed = reversals.shape[-1], count > 0
    last = np.arange(-1, reversals.size - 1, 2 * memory).reshape(count.shape) + count
    start, start_p = reversals.take(last) * has_reversed, reversals.take(last + memory) * has_reversed
    end = np.where(count > 1, reversals.take(last - 1), np.where(has_reversed, -start, FAR))
    return Branch(start, start_p, end, 1.0 + has_reversed)
