"""Load, displacement and arc-length control: one linear constraint on a step, as a system for Newton's method."""

from dataclasses import replace

import numpy as np

from pilefe.arrays import Array, Values, all_of, column, dot, last
from pilefe.fem.newton import Linearised, Newton, Trial
from pilefe.fem.static.equations import Equations

RESIDUAL_TOLERANCE = 10  # times that on the correction, since a tangent that is too stiff also gives small corrections
SHIFT_GROWTH, SHIFTS = 4, 20  # the ladder that is searched for the least shift that makes a matrix stable


class Control:
    """Holds `normal` · x constant.

    A normal along λ (or None) is load control, one along a freedom is displacement control, and one along
    the path is arc-length control (Riks 1979).
    """

    tangent: Array  # dx/dλ at the last solve, if there is a normal

    def __init__(self, equations: Equations, newton: Newton, normal: Array | None = None) -> None:
        self.equations, self.normal, self.linearise = equations, normal, equations.linearise
        self.weights, self.tolerance = newton.weights[:, :-1], RESIDUAL_TOLERANCE * newton.settings.newton_tolerance
        self._square = newton.force_square
        self._allowed_at_start = self._square(self.tolerance * equations.held)
        self._allowed_per_load = self._square(self.tolerance * equations.follow.forces)

    def solve(self, at: Linearised) -> Array:
        if self.normal is None:
            return self.equations.correction(at)
        dx, self.tangent = self.equations.solve(at)
        dx -= self.tangent * column(dot(self.normal, dx) / dot(self.normal, self.tangent))
        return dx

    def balanced(self, at: Linearised) -> Array:
        """Whether the residual is within the tolerance of the loads, plus the round-off floor."""
        if all_of(balanced := self.within_tolerance(at)):
            return balanced
        return self.within_tolerance(at, self._square(self.equations.least_residual(at, self.tolerance)))

    def within_tolerance(self, at: Linearised, floor: Values = 0.0) -> Array:
        factor = last(at.x)
        allowed = self._allowed_at_start + factor * factor * self._allowed_per_load + floor
        within: Array = self._square(at.residual) <= allowed
        return within

    def end_of(self, trial: Trial) -> Array:
        """The last correction is free accuracy, unless there is a state, which belongs to the point before it."""
        at = trial.at
        if not at.has_state:
            x: Array = at.x + trial.correction
            return x
        if self.normal is None or self.equations.follow.readers:
            return at.x
        x = at.x.copy()
        x[:, -1] = last(x) + last(trial.correction)  # no block reads λ, and else round-off piles up along a plateau
        return x


class Descent(Control):
    """A control that only goes downhill in energy, as a pile does that falls across a gap under its axial load.

    Newton's method would as soon converge on the unstable equilibrium in between. So an unstable matrix has a multiple
    of the weights added to its diagonal (Levenberg 1944), which changes the corrections and not their limit.
    """

    def __init__(self, equations: Equations, newton: Newton, trust_radius: Array, normal: Array | None = None) -> None:
        super().__init__(equations, newton, normal)
        self.trust_radius = trust_radius

    def solve(self, at: Linearised) -> Array:
        dx = super().solve(at)
        if at.definite:
            return dx
        shift = np.sqrt(self._square(at.residual)) / np.atleast_1d(self.trust_radius)
        unstable, shifted = shift > 0, replace(at, matrix=at.matrix.copy(), definite=None)
        for count in range(SHIFTS):
            if not any(unstable := unstable & ~self.equations.stable(shifted, unstable)):
                return super().solve(shifted) if count else dx
            shifted.matrix[:, self.equations.assembler.storage.diagonal] += (shift * unstable)[:, None] * self.weights
            shift = SHIFT_GROWTH * shift
        return super().solve(shifted)
