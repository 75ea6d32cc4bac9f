"""Load, displacement and arc-length control: one linear constraint on a step, as a system for Newton's method."""

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.newton import Linearised, Trial
from pilefe.fem.static.equations import Equations


class Control:
    """Holds `normal` · x constant.

    A normal along λ (or None) is load control, one along a freedom is displacement control, and one along
    the path is arc-length control (Riks 1979).
    """

    tangent: Array  # dx/dλ, at the last solve

    def __init__(self, equations: Equations, normal: Array | None = None, needs_tangent: bool = True) -> None:
        self.equations, self.normal, self.needs_tangent = equations, normal, needs_tangent
        self.linearise, self.balanced = equations.linearise, equations.balanced

    def solve(self, at: Linearised) -> Array:
        if not self.needs_tangent:
            return self.equations.correction(at)
        dx, self.tangent = self.equations.solve(at)
        if self.normal is not None:
            dx = dx - self.tangent * (np.vecdot(self.normal, dx) / np.vecdot(self.normal, self.tangent))[:, None]
        return dx

    def end_of(self, trial: Trial) -> Array:
        """The last correction is free accuracy, unless there is a state, which belongs to the point before it."""
        x: Array = trial.at.x + trial.correction
        if trial.at.has_state:  # λ still takes it, if no block reads λ: else round-off piles up along a plateau
            kept = slice(None) if self.equations.follow.readers else slice(-1)
            x[:, kept] = trial.at.x[:, kept]
        return x
