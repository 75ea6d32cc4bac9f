"""The generalised-α method (Chung and Hulbert 1993), of which Newmark's and HHT are cases."""

from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError

# What a step hands to the next. The last two are its mean velocity, and the increment of u that it predicts for another
# step of the same length.
VELOCITY, ACCELERATION, DISPLACEMENT, AUXILIARY, MEAN_VELOCITY, PREDICTED = range(6)


@dataclass(frozen=True)
class GeneralisedAlpha:
    """The generalised-α method of Arnold and Brüls (2007), which is in equilibrium at the end of every step.

    Newmark's formulas, with `beta` and `gamma`, use an auxiliary acceleration a. The true acceleration ü follows from
    (1 - αm) a₁ + αm a₀ = (1 - αf) ü₁ + αf ü₀.
    """

    alpha_m: float
    alpha_f: float
    beta: float
    gamma: float

    def __post_init__(self) -> None:
        if not (self.alpha_m <= self.alpha_f <= 0.5 and self.beta > 0 and self.gamma >= 0.5):
            raise InputError("This is not a stable implicit method. Keep αm ≤ αf ≤ ½, β > 0 and γ ≥ ½.", "method")

    @classmethod
    def with_spectral_radius(cls, radius: float) -> "GeneralisedAlpha":
        """The method that multiplies vibrations of very high frequency by `radius`, from 0 to 1, in each step."""
        if not 0 <= radius <= 1:
            raise InputError(f"{radius:g} cannot be used. Give a spectral radius from 0 to 1.", "method")
        return cls._of_second_order((2 * radius - 1) / (radius + 1), radius / (radius + 1))

    @classmethod
    def newmark(cls, beta: float = 0.25, gamma: float = 0.5) -> "GeneralisedAlpha":
        """Newmark's method. The default is the average acceleration method, which has no numerical damping."""
        return cls(0.0, 0.0, beta, gamma)

    @classmethod
    def hht(cls, alpha: float = -0.1) -> "GeneralisedAlpha":
        """The method of Hilber, Hughes and Taylor (1977), with their α from -1/3 to 0."""
        if not -1 / 3 <= alpha <= 0:
            raise InputError(f"{alpha:g} cannot be used. Give an α from -1/3 to 0.", "method")
        return cls._of_second_order(0.0, -alpha)

    @classmethod
    def _of_second_order(cls, alpha_m: float, alpha_f: float) -> "GeneralisedAlpha":
        gamma = 0.5 + alpha_f - alpha_m
        return cls(alpha_m, alpha_f, (gamma + 0.5) ** 2 / 4, gamma)

    def _update(self, dt: float) -> Array:
        """The matrix that gives the six quantities after a step, from those before it and then the increment of u."""
        v, true, u, a, mean, _, du = np.eye(7)
        new_a = (du - dt * v - dt**2 * (0.5 - self.beta) * a) / (self.beta * dt**2)
        new_v = v + dt * ((1 - self.gamma) * a + self.gamma * new_a)
        new_true = ((1 - self.alpha_m) * new_a + self.alpha_m * a - self.alpha_f * true) / (1 - self.alpha_f)
        return np.array([new_v, new_true, u + du, new_a, du / dt, 2 * du - dt * mean])


def update_from_rest(dt: float) -> Array:
    """The same for a backward Euler step that forgets any motion before it."""
    _, _, u, _, _, none, du = np.eye(7)
    return np.array([du / dt, du / dt**2, u + du, none, none, none])
