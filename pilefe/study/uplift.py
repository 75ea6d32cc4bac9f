"""The uplift capacity of a pile, and its rise under horizontal load: Zhang et al. 2020, Eqs. 14 to 19."""

import math
from dataclasses import dataclass
from typing import Any, Self

from pydantic import model_validator

from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.inputs import Input, number

SEPARATION = 0.007  # of the depth of zero deflection: the movement at which the soil parts from the pile's back
FLEXIBLE = 0.01  # the greatest EI / (Es L⁴) of a flexible pile


@dataclass(frozen=True)
class UpliftRise:
    """What a horizontal load adds to the uplift capacity, in kN and m."""

    rise: float  # kN
    capacity: float  # kN, with the rise
    rigid_length: float  # m, Eq. 16
    separation_depth: float  # m, of the gap behind the pile
    warnings: list[str]  # where the case is beyond the paper's tests


class Uplift(Input):
    """The uplift capacity of a straight pile in one soil, which fails by slipping along its shaft."""

    diameter: float = number("m", "the pile's diameter", above=0)
    embedment: float = number("m", "the depth of the tip", above=0)
    mu: float = number("", "the coefficient of friction between pile and soil", at_least=0, at_most=1.5)
    effective_unit_weight: float = number("kN/m^3", "the soil's effective unit weight", at_least=0, at_most=40)
    adhesion: float = number("kPa", "the cohesion c′ between pile and soil", 0.0, at_least=0)
    K: float | None = number("", "the coefficient of lateral earth pressure", None, at_least=0)
    phi: float | None = number("deg", "in place of K: the friction angle, for K = √Kp", None, at_least=0, at_most=60)

    @model_validator(mode="after")
    def _one_way_only(self) -> Self:
        if (self.K is None) == (self.phi is None):
            raise InputError("Give either K, or phi for the K = √Kp of soil compacted around the pile.", "K")
        return self

    @property
    def capacity(self) -> float:
        """Eq. 14, in kN, without the pile's own weight."""
        K = math.tan(math.radians(45 + self.phi / 2)) if self.phi is not None else self.K or 0.0
        friction = self.mu * K * self.effective_unit_weight * self.embedment / 2
        return math.pi * self.diameter * self.embedment * (friction + self.adhesion)

    def under(self, **horizontal: Any) -> UpliftRise:
        """The increase from a horizontal load applied first, by Eqs. 16 to 19. The keys are those of `Horizontal`."""
        load = Horizontal(**horizontal)
        L1, u = load.zero_depth, load.deflection
        if self.embedment < L1:
            raise InputError(f"{L1:g} is below the tip. Give at most {self.embedment:g} m.", "zero_depth")
        if load.lateral_capacity < load.H:
            raise InputError(f"{load.H:g} is more than the pile carries. Give at most lateral_capacity.", "H")
        relative = load.EI / (load.Es * self.embedment**4)
        rigid = self.embedment * min(2.1 * relative**0.2, 1)  # Eq. 16
        gap = L1 * (1 - SEPARATION * L1 / u) if u > SEPARATION * L1 else 0.0
        # Eq. 18 prints L1 for the depth of the gap. Eq. 15, which it comes from, and Table 2 both have the gap.
        gained = (2.214 + 3.572 * load.height / rigid) * self.mu * load.H
        rise = gained - math.pi / 2 * self.diameter * gap * self.adhesion
        warnings = {
            f"H is {significant(100 * load.H / load.lateral_capacity, 3)} % of the lateral capacity. "
            "The increase in uplift capacity has been shown only up to 50 %.": load.lateral_capacity < 2 * load.H,
            f"EI / (Es L⁴) is {significant(relative, 2)}. "
            "The increase in uplift capacity has been shown only for a flexible pile, "
            f"below {FLEXIBLE:g}.": relative >= FLEXIBLE,
            "The gap behind the pile loses more than the friction gains, which no test has shown.": rise < 0,
        }
        alone = self.capacity if load.measured is None else load.measured
        return UpliftRise(rise, alone + rise, rigid, gap, [text for text, holds in warnings.items() if holds])  # Eq. 19


class Horizontal(Input):
    """The horizontal load on a pile that is then pulled."""

    H: float = number("kN", "the size of the horizontal load", at_least=0)
    height: float = number("m", "the height of the load above the ground", at_least=0)
    lateral_capacity: float = number("kN", "the horizontal capacity without uplift", above=0)
    EI: float = number("kN*m^2", "the pile's bending stiffness", above=0)
    Es: float = number("kPa", "the soil's horizontal modulus", above=0)
    deflection: float = number("m", "the deflection at the ground under both loads", at_least=0)
    zero_depth: float = number("m", "the first depth at which the deflection is zero", above=0)
    measured: float | None = number("kN", "the uplift capacity without H; by default, Eq. 14", None, above=0)
