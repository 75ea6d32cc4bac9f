"""Soil that cannot pull, so that a gap opens behind a pile."""

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.fem import Loads, State
from pilefe.materials.hysteresis.masing import Masing
from pilefe.materials.spring import Spring


class Gapping(Masing):
    """Soil in front of the pile and behind it, which takes no tension.

    Each side unloads by Masing's rule until it loses contact, and reloads along the same line.

    `drag` is the fraction of the resistance that acts on the pile's sides, where no gap opens (after Boulanger et al.
    1999). It follows Masing's rule, and does not change the first loading.
    """

    concave = True  # if its backbone is, but for the closing of the gap
    has_gaps = True

    def __init__(self, spring: Spring, memory: int = 16, drag: Values = 0.0) -> None:
        super().__init__(spring, memory)
        self.drag, self._drags = drag, bool(np.any(drag))
        self._sides = spring._sides and [Gapping(side) for side in spring._sides]

    def under(self, loads: Loads) -> "Gapping":
        return type(self)(self.spring.under(loads), self.memory, self.drag)

    def __call__(self, y: Array, state: State = None) -> tuple[Array, Array, State]:
        """The state is the furthest movement forward and back, and that of the drag."""
        forward, back, *sides = state or (0.0, 0.0, None)
        # Concave soil lets go before the pile is back at its first place, so only one side can act.
        if self.concave and not self._sides:
            push, slope = self._contact(np.abs(y), np.where(y < 0, back, forward))
            p = np.sign(y) * push
        else:
            front, behind = self._sides or (self, self)
            (push, slope), (back_push, back_slope) = front._contact(y, forward), behind._contact(-y, back)
            p, slope = push - back_push, np.where(y == 0, np.maximum(slope, back_slope), slope + back_slope)
        if not sides:  # a state of saved format 1, whose steps were balanced with a trace of strength in the gap
            width = np.full(y.shape, self.spring.site.width)
            trace = 1e-5 * self.spring(width / 100)[0] / (width + np.abs(y))
            p, slope = p + trace * y, slope + trace * width / (width + np.abs(y))
        elif self._drags:
            drag, drag_slope, sides[0] = super().__call__(y, sides[0])
            p, slope = p + self.drag * (drag - p), slope + self.drag * (drag_slope - slope)
        return p, slope, (np.maximum(forward, y), np.maximum(back, -y), *sides)

    def _contact(self, y: Array, before: Values) -> tuple[Array, Array]:
        """The push and the slope of the soil that y points into, which was pushed as far as `before`."""
        furthest = np.maximum(before, y)
        strength, virgin_slope, _ = self.spring(furthest)
        lost, unloading_slope = self.branch((furthest - y) / 2, furthest, strength)
        push = strength - 2 * lost
        return np.maximum(push, 0), np.where(y >= before, virgin_slope, unloading_slope * (push > 0))
