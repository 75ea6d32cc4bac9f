from typing import Self

import numpy as np
from pydantic import model_validator

from pilefe.arrays import ratio
from pilefe.errors import InputError
from pilefe.materials.curve import Array, Backbone, Site, parameter
from pilefe.materials.lateral.conic import _PISA, conic


class PISASand(_PISA):
    """The general Dunkirk sand model: lateral load, shaft moment, base shear and base moment."""

    name = "pisa-sand"
    source = "Burd et al. 2020, Géotechnique 70(11)"
    valid_for = "monotonic load in uniform sand; 2 ≤ L/D ≤ 6, D from 5 to 10 m, load 5 to 15 D up; a Timoshenko beam"
    concave = True

    Dr: Array = parameter("", "the relative density, as a fraction", above=0, at_most=1, usual=(0.45, 0.9))
    G0: Array = parameter("kPa", "the small-strain shear modulus", None, at_least=0, usual=(1e3, 1e6))
    e0: Array | None = parameter(
        "", "the void ratio, in place of G0; it gives G0 as in the calibration", None, above=0, usual=(0.5, 0.8)
    )

    @model_validator(mode="after")
    def _one_stiffness(self) -> Self:
        if (self.G0 is None) == (self.e0 is None):
            raise InputError("Give G0 or e0, and only one of the two.", "G0")
        return self

    def backbone(self, site: Site) -> Backbone:
        R, D = self.Dr, site.width
        k = 8.731 - 0.6982 * R - 0.9178 * site.depth / D
        scales = self._stiffness(site) / D, site.stress * D * self.lateral_load
        return conic(146.1 - 92.11 * R, k, 0.917 + 0.06193 * R, self._strength(site), *scales)

    def ultimate(self, site: Site) -> Array:
        return self._strength(site) * site.stress * site.width * self.lateral_load

    def companions(self, site: Site) -> dict[str, Backbone]:
        R, D, slender, stiffness = self.Dr, site.width, site.embedment / site.width, self._stiffness(site)
        moment = 0.2605 + (-0.1989 + 0.2019 * R) * site.depth / site.embedment
        shear = (
            0.5150 + 2.883 * R + (0.1695 - 0.7018 * R) * slender,
            6.505 - 2.985 * R - (0.007969 + 0.4299 * R) * slender,
            0.09978 + 0.7974 * R + (0.004994 - 0.07005 * R) * slender,
            0.09952 + 0.7996 * R + (0.03988 - 0.1606 * R) * slender,
        )
        base = 0.09981 + 0.3710 * R + (0.01998 - 0.09041 * R) * slender
        return self._switched_on(
            shaft_moment_per_p=conic(moment / 17, 17, 0, moment, stiffness, D),
            base_shear=conic(*shear, stiffness / D, site.stress * D**2),
            base_moment=conic(44.89, 0.3515, 0.300 + 0.4986 * R, base, stiffness, site.stress * D**3),
        )

    def defaults_used(self) -> dict[str, str]:
        return {} if self.e0 is None else {"G0": "875 √(101.3 p′) / (0.3 + 0.7 e0²) in kPa, with K0 = 0.4"}

    def _strength(self, site: Site) -> Array:
        return 0.3667 + 25.89 * self.Dr + (0.3375 - 8.900 * self.Dr) * site.depth / site.embedment

    def _stiffness(self, site: Site) -> Array:
        """G0 / σ′v"""
        G0 = self.G0 if self.e0 is None else 875 * np.sqrt(101.3 * 0.6 * site.stress) / (0.3 + 0.7 * self.e0**2)
        return ratio(G0, site.stress)
