from typing import Self

import numpy as np
from pydantic import Field, model_validator

from pilefe.errors import InputError
from pilefe.materials.curve import Array, Backbone, Curve, Site, Values, parameter
from pilefe.materials.shapes import line


class MMethod(Curve):
    """p = m b1 z y: the linear springs of the Chinese highway bridge code."""

    name = "m-method"
    source = "JTG 3363-2019, Appendix L"
    valid_for = "up to 6 mm at the ground, as tabulated values of m assume; it never yields"
    roles = ("lateral",)
    concave = True
    straight = True

    m: Array = parameter("kN/m^4", "the rate at which the modulus grows with depth", at_least=0, usual=(1000, 120_000))
    b1: Array | None = parameter(
        "m", "the calculation width; by default, that of JTG 3363", None, above=0, shape="number"
    )
    piles_in_line: int = Field(
        default=1, strict=True, ge=1, description="the number of piles in line, in the direction of the load"
    )
    clear_gap: Array = parameter("m", "the clear gap between the piles in line", None, at_least=0, shape="number")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.piles_in_line > 1 and self.b1 is not None:
            raise InputError("A given b1 is used as it is. Give b1, or piles_in_line and clear_gap.", "piles_in_line")
        if self.piles_in_line > 1 and self.clear_gap is None:
            raise InputError("This key is missing. Give the clear gap between the piles in line, in m.", "clear_gap")
        if self.piles_in_line == 1 and self.clear_gap is not None:
            raise InputError("A single pile does not use it. Give piles_in_line too, or leave it out.", "clear_gap")
        return self

    def calculation_width(self, site: Site) -> Array:
        """b1 = k k_f (D + 1), or k k_f (1.5 D + 0.5) below 1 m, and at most 2 D."""
        if self.b1 is not None:
            return self.b1
        D = site.width
        k: Values = 1.0
        if self.piles_in_line > 1:
            b2 = {2: 0.6, 3: 0.5}.get(self.piles_in_line, 0.45)
            k = b2 + (1 - b2) * np.minimum(self.clear_gap / (0.6 * np.minimum(3 * (D + 1), site.embedment)), 1)
        return np.minimum(k * np.where(site.round, 0.9, 1) * np.minimum(D + 1, 1.5 * D + 0.5), 2 * D)

    def backbone(self, site: Site) -> Backbone:
        return line(self.m * self.calculation_width(site) * site.depth)

    def ultimate(self, site: Site) -> Array:
        return np.where(self.m > 0, np.inf, 0.0)

    def reach(self, site: Site) -> float:
        return 0.006
