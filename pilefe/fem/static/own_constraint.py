"""A user's own constraint on the steps of arc-length control."""

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.fem.element import DIFFERENCE_STEP
from pilefe.fem.newton import Linearised, Newton
from pilefe.fem.stage import PathConstraint
from pilefe.fem.static.control import Control
from pilefe.fem.static.equations import Equations

WRONG_GRADIENT = 1e-3  # of the gradient along the step: differences agree with a right one far more closely


class OwnConstraint(Control):
    """One step from `start` towards `guess`. The cases that are not `free` hold the stage's goal instead."""

    def __init__(
        self, equations: Equations, newton: Newton, constraint: PathConstraint, start: Array, guess: Array, free: Array
    ) -> None:
        super().__init__(equations, newton, equations.goal)
        self.constraint, self.start, self.predicted, self.free = constraint, start, guess - start, free
        nudge = DIFFERENCE_STEP * self.predicted
        ahead, behind = (self._evaluate(self.predicted + sign * nudge)[0] for sign in (1, -1))
        change = np.vecdot(self._evaluate(self.predicted)[1], nudge)
        if (
            free & nudge.any(axis=1) & ~(np.abs((ahead - behind) / 2 - change) < WRONG_GRADIENT * np.abs(change))
        ).any():
            problem = "Along the step its gradient is zero, or is not that of its value."
            raise InputError(f"{problem} Constrain something that changes, and check the gradient.", "constraint")

    def solve(self, at: Linearised) -> Array:
        value, gradient = self._evaluate(at.x - self.start)
        normal = np.where(self.free[:, None], gradient, self.equations.goal)
        dx, self.tangent = self.equations.solve(at)
        miss = np.where(self.free, value, 0) + np.vecdot(normal, dx)
        dx -= self.tangent * (miss / np.vecdot(normal, self.tangent))[:, None]
        return dx

    def _evaluate(self, increment: Array) -> tuple[Array, Array]:
        answer = self.constraint(self.start.copy(), self.predicted.copy(), increment)
        shapes = increment.shape[:1], increment.shape
        if not isinstance(answer, tuple) or tuple(map(np.shape, answer)) != shapes:
            raise InputError(f"It must return its value and its gradient, of the shapes {shapes}.", "constraint")
        return answer
