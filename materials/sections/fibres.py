"""What the fibres of a section are made of. Strain and stress are positive in compression."""

from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.fem import State

CRUSHED_SHARE, CRUSHED_AT = 0.2, 4.0  # the stress that crushed concrete keeps, and from how many crushing strains


@dataclass(frozen=True)
class Steel:
    """Bilinear, with kinematic hardening: past yield its slope is `hardening` × E. Its state is the plastic strain."""

    E: Values
    yield_stress: Values
    hardening: Values = 0.0

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        trial, limit = strain if state is None else strain - state, self.yield_stress / self.E
        elastic = np.minimum(np.maximum(trial, -limit), limit)
        stress, slope = self.E * elastic, self.E * (elastic == trial)
        if np.any(self.hardening):
            stress = stress + self.hardening * (self.E * strain - stress)
            slope = slope + self.hardening * (self.E - slope)
        return stress, slope, strain - elastic


@dataclass(frozen=True)
class Concrete:
    """Hognestad's parabola, σ = f (2x - x²) with x = E ε / 2f, then level. It cracks under any tension.

    It unloads with the slope E. Its state is the strain at which its cracks close.
    """

    E: Values
    strength: Values

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        closed = 0.0 if state is None else state
        left = 1 - np.minimum(np.maximum(strain * (self.E / (2 * self.strength)), 0), 1)
        rising = np.maximum(strain, 0) * (1 + left) / 2  # the envelope over E, in a form that keeps small strains
        envelope, trial = np.minimum(rising, self.strength / self.E), strain - closed
        slope = np.where(trial >= envelope, left, 1.0) * (trial >= 0)
        elastic = np.minimum(np.maximum(trial, 0), envelope)
        return self.E * elastic, self.E * slope, np.maximum(closed, strain - envelope)


@dataclass(frozen=True)
class Crushing:
    """The share of its stress that concrete keeps: all up to `strain`, falling smoothly to a fifth at four times it."""

    strain: Values

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        peak = np.maximum(strain, 0.0 if state is None else state)
        x = np.minimum(np.maximum((peak / self.strain - 1) / (CRUSHED_AT - 1), 0), 1)
        slope = -6 * (1 - CRUSHED_SHARE) / (CRUSHED_AT - 1) / self.strain * x * (1 - x) * (strain == peak)
        return 1 - (1 - CRUSHED_SHARE) * x * x * (3 - 2 * x), slope, peak


@dataclass(frozen=True)
class Falling:
    """The share of its greatest moment so far that a table keeps. Each is Σ weight × min(κ, knot), on the last axis."""

    knots: Array
    actual: Array
    greatest: Array

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        peak = np.maximum(np.abs(strain), 0.0 if state is None else state)
        reached, rising = np.minimum(peak, self.knots), peak < self.knots
        most, lost = (np.vecdot(each, reached)[..., None] for each in (self.greatest, self.greatest - self.actual))
        gain, loss = (np.vecdot(each, rising)[..., None] for each in (self.greatest, self.greatest - self.actual))
        slope = ratio(ratio(lost, most) * gain - loss, most) * np.sign(strain) * (np.abs(strain) == peak)
        return 1 - ratio(lost, most), slope, peak
