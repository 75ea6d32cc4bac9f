"""Mass and damping, beyond the pile's own weight and the layers' dashpots."""

import math
from typing import Self

from pydantic import model_validator

from pilefe.arrays import Values
from pilefe.errors import InputError
from pilefe.inputs import Input, number

WATER_DENSITY = 1.0  # t/m³


class Mass(Input):
    """A mass at one depth on the pile. It has no weight, so include its weight in the loads."""

    depth: float = number("m", "the depth of the mass")
    mass: float = number("t", "the mass", at_least=0)
    inertia: float = number("t*m^2", "the rotary inertia about a horizontal axis", 0.0, at_least=0)


class Rayleigh(Input):
    """Damping of the pile, in proportion to its mass and its elastic stiffness. It does not act on the soil."""

    ratio: float | None = number(
        "", "the fraction of critical damping, at both frequencies", None, at_least=0, at_most=1
    )
    frequencies: tuple[float, ...] | None = number(
        "Hz", "the two frequencies at which the damping has this ratio", None, shape="list", above=0
    )
    alpha: float | None = number(
        "Hz", "in place of ratio and frequencies: the factor on the mass, per second", None, at_least=0
    )
    beta: float | None = number("s", "with alpha: the factor on the stiffness", None, at_least=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        by_factors = self.alpha is not None or self.beta is not None
        if by_factors and (self.ratio is not None or self.frequencies is not None):
            raise InputError("Give ratio and frequencies, or alpha and beta, and not both.")
        if not by_factors and self.ratio is None:
            raise InputError("This key is missing. Give it with frequencies, or give alpha and beta.", "ratio")
        if not by_factors and len(self.frequencies or ()) != 2:
            raise InputError("Give the two frequencies at which the damping has this ratio, in Hz.", "frequencies")
        return self

    def _factors(self) -> tuple[Values, Values]:
        """α and β of C = α M + β K, whose ratio at ω is α / 2ω + β ω / 2."""
        if self.ratio is None or self.frequencies is None:
            return 0.0 if self.alpha is None else self.alpha, 0.0 if self.beta is None else self.beta
        first, second = (2 * math.pi * frequency for frequency in self.frequencies)
        return 2 * self.ratio * first * second / (first + second), 2 * self.ratio / (first + second)
