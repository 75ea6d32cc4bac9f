"""What the fibres of a section are made of. Strain and stress are positive in compression."""

from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.fem import State
from pilefe.fem.material import BaseMaterial
from pilefe.fem.promises import outdated

CRUSHED_SHARE, CRUSHED_AT = 0.2, 4.0  # the stress that crushed concrete keeps, and from how many crushing strains


class FibreMaterial(BaseMaterial):
    """A material that a section may evaluate at some of its points only, which saves most of the work.

    It is a dataclass whose fields broadcast against the strain. Its state is one number for each fibre, 0 at first.
    """

    starts_linear = False  # a promise of a constant slope, and no need of a state, until |strain| passes `linear_limit`

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.starts_linear = cls.starts_linear and not outdated(cls, "starts_linear", harmless=[])

    @property
    def linear_limit(self) -> Values:
        raise NotImplementedError

    def has_yielded(self, state: Array) -> Array:
        """Whether each fibre is past the strains at which its path hardly matters. Unless a material says, it is."""
        return np.ones(state.shape, bool)


@dataclass(frozen=True)
class Steel(FibreMaterial):
    """Bilinear, with kinematic hardening: past yield its slope is `hardening` × E. Its state is the plastic strain."""

    E: Values
    yield_stress: Values
    hardening: Values = 0.0
    starts_linear = concave = True

    @property
    def linear_limit(self) -> Values:
        return self.yield_stress / self.E

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        trial, limit = strain if state is None else strain - state, self.linear_limit
        elastic = np.asarray(trial).clip(-limit, limit)
        plastic, hardened = strain - elastic, self.hardening * self.E
        return self.E * elastic + hardened * plastic, np.where(elastic == trial, self.E, hardened), plastic

    def has_yielded(self, state: Array) -> Array:
        return np.not_equal(state, 0)


@dataclass(frozen=True)
class Concrete(FibreMaterial):
    """Hognestad's parabola, σ = f (2x - x²) with x = E ε / 2f, and then a constant stress. It takes no tension.

    It unloads with the slope E. Its state is the strain at which its cracks close.
    """

    E: Values
    strength: Values

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        closed, peak = 0.0 if state is None else state, 2 * self.strength / self.E
        rising = np.asarray(strain).clip(0.0, peak)
        plastic = strain - rising + rising * rising * (0.5 / peak)  # on the parabola
        slope = np.where(plastic < closed, self.E, (peak - rising) * (self.E / peak))  # exactly 0 at the peak
        closed = np.maximum(closed, plastic)
        np.putmask(slope, strain < closed, 0.0)  # cracked
        return self.E * (np.maximum(strain, closed) - closed), slope, closed

    def has_yielded(self, state: Array) -> Array:
        """Whether it has reached its strength."""
        return state >= self.strength / self.E


@dataclass(frozen=True)
class Crushing(FibreMaterial):
    """The share of its stress that concrete keeps: all up to `strain`, falling smoothly to a fifth at four times it."""

    strain: Values
    starts_linear = True

    @property
    def linear_limit(self) -> Values:
        return self.strain

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        peak = np.maximum(strain, 0.0 if state is None else state)
        x = np.minimum(np.maximum((peak / self.strain - 1) / (CRUSHED_AT - 1), 0), 1)
        slope = -6 * (1 - CRUSHED_SHARE) / (CRUSHED_AT - 1) / self.strain * x * (1 - x) * (strain == peak)
        return 1 - (1 - CRUSHED_SHARE) * x * x * (3 - 2 * x), slope, peak


@dataclass(frozen=True)
class Falling(FibreMaterial):
    """The share of its greatest moment so far that a table keeps. Each is Σ weight × min(κ, knot), on the last axis."""

    knots: Array
    actual: Array
    greatest: Array
    starts_linear = True

    @property
    def linear_limit(self) -> Values:
        return np.where(self.actual == self.greatest, np.inf, self.knots)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        peak = np.maximum(np.abs(strain), 0.0 if state is None else state)
        reached, rising = np.minimum(peak, self.knots), peak < self.knots
        most, lost = (np.vecdot(each, reached)[..., None] for each in (self.greatest, self.greatest - self.actual))
        gain, loss = (np.vecdot(each, rising)[..., None] for each in (self.greatest, self.greatest - self.actual))
        slope = ratio(ratio(lost, most) * gain - loss, most) * np.sign(strain) * (np.abs(strain) == peak)
        return 1 - ratio(lost, most), slope, peak
