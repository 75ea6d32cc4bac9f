"""One attempted step along a path, and whether it can be trusted to have missed nothing."""

from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.fem.element import State
from pilefe.fem.newton import Linearised, Newton
from pilefe.fem.solution import Step
from pilefe.fem.stage import Stage
from pilefe.fem.static.equations import Equations

DRIVEN_STEPS = 20  # of a driven stage, unless it asks: enough to draw its curve
LEAST_STEPS = 8  # of a stage whose path matters: fewer would not trace it
EASY = 2  # iterations: after more, the path is too rough to extrapolate
COS_BEND = 0.955  # of 17°, between a chord and a tangent: a jump to another branch bends by more
LONGEST_SOFTENED = 0.25  # of the path so far, once anything has softened
CHORD_MISS = 0.02  # of a step, between its chord and the mean of its tangents: a local snap leaves more
# The gain in λ over a step is compared with what the slopes at its ends predict.
SLOPE_CHANGE = 0.08  # of the greatest λ: with more, a peak would fit within the step
SLOPE_SLACK = 0.25  # of the lesser prediction: what a smooth inflection accounts for
GAIN_NOISE, SLOPE_NOISE, TURN_NOISE = 1e-4, 1e-3, 1e-11  # of the greatest λ: less is no dip, change or turn


class Increment(NamedTuple):
    """A chord of the path, with the unit tangents at its ends. All point the way that the path is going."""

    end: Array
    chord: Array
    length: Array
    before: Array
    after: Array

    @classmethod
    def between(cls, start: Array, end: Array, before: Array, after: Array, newton: Newton) -> "Increment":
        """`after` may have any length, and point either way."""
        chord = end - start
        weighted = chord * newton.weights
        way = np.copysign(newton.square(after) ** -0.5, np.vecdot(weighted, after))
        return cls(end, chord, np.sqrt(np.vecdot(weighted, chord)), before, after * way[:, None])

    def bends(self, newton: Newton) -> Array:
        """Whether the chord leaves either tangent by too much."""
        weighted = self.chord * newton.weights
        bends: Array = ~(
            np.minimum(np.vecdot(weighted, self.before), np.vecdot(weighted, self.after)) >= COS_BEND * self.length
        )
        return bends

    def may_hide_a_snap(self, newton: Newton, path: Array) -> Array:
        """Whether it is long for a path of this length, or its chord is not the mean of its tangents.

        Where springs soften, part of a model can snap and the path then go on much as it did before.
        """
        miss = newton.square(self.chord - self.length[:, None] * (self.before + self.after) / 2)
        return (self.length > LONGEST_SOFTENED * path) | (miss > (CHORD_MISS * self.length) ** 2)

    def may_hide_a_peak(self, scale: Array, concave: bool) -> Array:
        """Whether λ changes its slope too much over the step, or gains less than both slopes say."""
        first, last, gain = (self.before[:, -1] * self.length, self.after[:, -1] * self.length, self.chord[:, -1])
        changes = np.maximum(np.abs(first - gain), np.abs(last - gain)) > SLOPE_CHANGE * scale
        slack = SLOPE_SLACK * np.minimum(np.abs(first), np.abs(last)) + GAIN_NOISE * scale
        dips = (gain < np.minimum(first, last) - slack) | (gain > np.maximum(first, last) + slack)
        if not concave:  # a slope that changes by much of itself may pass through zero and back
            dips |= np.abs(first - last) > np.minimum(np.abs(first), np.abs(last)) + SLOPE_NOISE * scale
        may_hide: Array = changes | (dips & (first * last > 0))
        return may_hide

    def folds(self, first: Array, last: Array, scale: Values) -> Array:
        """Whether a quantity with these slopes at the step's ends turns round within it, by more than noise."""
        folds: Array = (first * last < 0) & (np.abs(first - last) * self.length > TURN_NOISE * scale)
        return folds


def output_steps(stage: Stage) -> int:
    """The number of equal steps that are recorded."""
    return stage.steps or (DRIVEN_STEPS if stage.drive else 1)


def with_first_states(step: Step, at: Linearised) -> Step:
    """The step, with a state for each block that had none yet, for a case that does not move to keep."""
    states = [new if old is None else old for old, new in zip(step.states, at.states, strict=True)]
    return step._replace(states=tuple(states))


def extrapolated(behind: Array, chord: Array, ahead: Array) -> Array:
    """The next of equal steps, along the cubic through the last: its `chord`, and the tangents' steps at its ends."""
    step: Array = 2 * behind + 4 * ahead - 5 * chord
    return step


def tangent_beyond_kink(
    equations: Equations,
    newton: Newton,
    x: Array,
    nudge: Array,
    tangent: Array,
    states: tuple[State, ...],
    stuck: Array,
) -> Array:
    """At a kink of more than a right angle no step ahead converges: the stuck cases take the tangent from beyond it.

    Along a path the sign of dλ changes with that of the determinant, which gives the new direction.
    """
    pivots = equations.assembler.storage.negative_pivots
    here, beyond = (equations.linearise(x + side * nudge, states) for side in (-1, 1))
    onward, turns = equations.solve(beyond)[1], np.zeros(len(stuck))
    turns[stuck] = [pivots(a) + pivots(b) for a, b in zip(here.matrix[stuck], beyond.matrix[stuck], strict=True)]
    way = np.copysign(newton.square(onward) ** -0.5, tangent[:, -1] * (-1) ** turns)
    return np.where(stuck[:, None], onward * way[:, None], tangent)


def softens(at: Linearised) -> Array:
    """Whether some element of each case has a negative stiffness."""
    found = np.zeros(len(at.x), dtype=bool)
    for tangent in at.tangents:
        found = found | (tangent.diagonal(axis1=2, axis2=3) < 0).any(axis=(1, 2))
    return found
