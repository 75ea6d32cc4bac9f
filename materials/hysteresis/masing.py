"""Unloading and reloading for any backbone."""

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.fem import Loads, State
from pilefe.materials.material import BaseMaterial
from pilefe.materials.spring import Spring


class Masing(BaseMaterial):
    """From each reversal the curve is the backbone at twice its size (Masing 1926). A loop that closes is forgotten,
    and the curve that it left goes on.

    Once a backbone has softened, the branches are cut off at the strength that is left. `memory` reversals are
    kept; beyond that the innermost loop is dropped.
    """

    def __init__(self, spring: Spring, memory: int = 16) -> None:
        self.spring, self.memory = spring, memory
        self.curve, self.loads, self.starts_vertically = spring.curve, spring.loads, spring.starts_vertically

    def under(self, loads: Loads) -> "Masing":
        return type(self)(self.spring.under(loads), self.memory)

    def __call__(self, y: Array, state: State = None) -> tuple[Array, Array, State]:
        if state is None:
            state = (
                np.zeros(y.shape),
                np.zeros(y.shape),
                np.zeros(y.shape, dtype=np.intp),
                np.zeros((*y.shape, 2, self.memory)),
            )
        last, last_p, count, reversals = state  # reversals holds their y, then their p

        def reversal(back: int) -> Array:
            index = np.maximum(count - back, 0)[..., None, None]
            return np.moveaxis(np.take_along_axis(reversals, index, axis=-1)[..., 0], -1, 0)

        heading = np.sign(last - np.where(count > 0, reversal(1)[0], 0))
        if (turns := (y - last) * heading < 0).any():
            count = np.where(turns & (count == self.memory), count - 2, count)
            slot = turns[..., None, None] & (np.arange(self.memory) == count[..., None, None])
            reversals, count = np.where(slot, np.stack([last, last_p], axis=-1)[..., None], reversals), count + turns
        while True:  # close every loop that this step passes
            start, start_p = reversal(1)
            end = np.where(count > 1, reversal(2)[0], -start)
            if not (closed := (count > 0) & ((y - end) * (end - start) >= 0)).any():
                break
            count = np.maximum(count - 2 * closed, 0)
        p, slope, _ = self.spring(y)
        if count.any():
            half, half_slope = self.branch((y - start) / 2, *np.abs(np.moveaxis(reversals[..., 0], -1, 0)))
            p, slope = np.where(count > 0, start_p + 2 * half, p), np.where(count > 0, half_slope, slope)
        return p, slope, (y.copy(), p, count, reversals)

    def branch(self, y: Array, reach: Array, strength: Array) -> tuple[Array, Array]:
        """The backbone, for a spring that left it at `reach` with this `strength`."""
        if self.starts_vertically:  # Newton's method chatters at so sharp a reversal, so its very start is straight
            size = np.maximum(np.abs(y), reach / 1000)
            p, slope, _ = self.spring(size)
            p, slope = p * ratio(y, size), np.where(np.abs(y) < size, ratio(p, size), slope)
        else:
            p, slope, _ = self.spring(y)
        return np.clip(p, -strength, strength), slope * (np.abs(p) <= strength)


class Gapping(Masing):
    """Soil in front and behind, neither of which pulls. Each unloads by Masing's rule until it lets go, and is met
    again on the same line."""

    def __call__(self, y: Array, state: State = None) -> tuple[Array, Array, State]:
        # Within the gap a trace of the strength is left, so that the pile has a position.
        width = self.spring.site.width + 0 * y
        trace = 1e-5 * self.spring(width / 100)[0] / (width + np.abs(y))
        p, slope, furthest = trace * y, trace * width / (width + np.abs(y)), []
        for side, before in zip((1, -1), state or (0 * y, 0 * y), strict=True):
            furthest.append(np.maximum(before, side * y))
            strength, virgin, _ = self.spring(furthest[-1])
            lost, unloading = self.branch((furthest[-1] - side * y) / 2, furthest[-1], strength)
            touches = (strength > 2 * lost) | ((furthest[-1] == y) & (side == 1))
            loading = (side * y >= before) | (furthest[-1] == 0)
            p = p + side * np.maximum(strength - 2 * lost, 0)
            slope = slope + touches * np.where(loading, virgin, unloading)
        return p, slope, tuple(furthest)
