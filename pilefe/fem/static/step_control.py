"""One attempted step along a path, and whether it can be trusted to have missed nothing."""

from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.element import State
from pilefe.fem.newton import Newton, Trial


class Stride(NamedTuple):
    """A chord of the path, with the unit tangents at its ends. All point the way that the path is going."""

    chord: Array
    length: Array
    before: Array
    after: Array

    @classmethod
    def between(cls, x: Array, tangent: Array, trial: Trial, newton: Newton) -> "Stride":
        chord = trial.x - x
        weighted = chord * newton.weights
        way = np.copysign(newton.square(trial.tangent) ** -0.5, np.vecdot(weighted, trial.tangent))
        return cls(chord, np.sqrt(np.vecdot(weighted, chord)), tangent, trial.tangent * way[:, None])

    def bends(self, newton: Newton) -> Array:
        """Whether the chord leaves either tangent by more than about 17°, as a jump to another branch does."""
        weighted = self.chord * newton.weights
        return ~(np.minimum(np.vecdot(weighted, self.before), np.vecdot(weighted, self.after)) >= 0.955 * self.length)

    def may_hide_a_snap(self, newton: Newton, path: Array) -> Array:
        """Whether it is long for a path of this length, or its chord is not the mean of its tangents.

        Where springs soften, part of a model can snap and the path then go on much as it did before.
        """
        miss = newton.square(self.chord - self.length[:, None] * (self.before + self.after) / 2)
        return (self.length > path / 4) | (miss > (0.02 * self.length) ** 2)

    def may_hide_a_peak(self, scale: Array, concave: bool) -> Array:
        """Whether λ changes its slope too much over the step, or gains less than both slopes say."""
        first, last, gain = (self.before[:, -1] * self.length, self.after[:, -1] * self.length, self.chord[:, -1])
        changes = np.maximum(np.abs(first - gain), np.abs(last - gain)) > 0.08 * scale
        slack = 0.25 * np.minimum(np.abs(first), np.abs(last)) + 1e-4 * scale
        dips = (gain < np.minimum(first, last) - slack) | (gain > np.maximum(first, last) + slack)
        if not concave:  # a slope that changes by much of itself may pass through zero and back
            dips |= np.abs(first - last) > np.minimum(np.abs(first), np.abs(last)) + 1e-3 * scale
        return changes | (dips & (first * last > 0))

    def folds(self, first: Array, last: Array, scale: Array) -> Array:
        """Whether a quantity with these slopes at the step's ends turns round within it, by more than noise."""
        return (first * last < 0) & (np.abs(first - last) * self.length > 1e-11 * scale)


def extrapolated(behind: Array, chord: Array, ahead: Array) -> Array:
    """The next of equal steps, along the cubic through the last: its `chord`, and the tangents' steps at its ends."""
    return 2 * behind + 4 * ahead - 5 * chord


def round_the_corner(
    newton: Newton, x: Array, nudge: Array, tangent: Array, states: tuple[State, ...], stuck: Array
) -> Array:
    """At a kink of more than a right angle no step ahead converges: the stuck cases take the tangent from beyond it.

    Along a path the sign of dλ changes with that of the determinant, which gives the new direction.
    """
    equations, pivots = newton.equations, newton.equations.assembler.storage.negative_pivots
    here, beyond = (equations.linearise(x + side * nudge, states) for side in (-1, 1))
    onward, turns = equations.solve(beyond)[1], np.zeros(len(stuck))
    turns[stuck] = [pivots(a) + pivots(b) for a, b in zip(here.matrix[stuck], beyond.matrix[stuck], strict=True)]
    way = np.copysign(newton.square(onward) ** -0.5, tangent[:, -1] * (-1) ** turns)
    return np.where(stuck[:, None], onward * way[:, None], tangent)


def softens(trial: Trial) -> Array:
    """Whether some element of each case has a negative stiffness."""
    found = np.zeros(len(trial.x), dtype=bool)
    for response in trial.at.responses:
        found = found | (response.tangent.diagonal(axis1=2, axis2=3) < 0).any(axis=(1, 2))
    return found
