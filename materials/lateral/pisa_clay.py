import numpy as np

from pilefe.arrays import ratio
from pilefe.materials.curve import Array, Backbone, Site, parameter
from pilefe.materials.lateral.conic import _PISA, conic


class PISAClay(_PISA):
    """The Cowden till model: lateral load, shaft moment, base shear and base moment."""

    name = "pisa-clay"
    source = "Byrne et al. 2020, Géotechnique 70(11), second-stage parameters"
    valid_for = "monotonic load in stiff till; 2 ≤ L/D ≤ 6, D from 5 to 10 m, load 5 to 15 D up; a Timoshenko beam"
    concave = True

    su: Array = parameter("kPa", "the undrained strength", at_least=0, usual=(30, 500))
    G0: Array = parameter("kPa", "the small-strain shear modulus", at_least=0, usual=(1e3, 1e6))

    def backbone(self, site: Site) -> Backbone:
        depth, D = site.depth / site.width, site.width
        scales = ratio(self.G0, self.su) / D, self.su * D * self.lateral_load
        return conic(241.4, 10.60 - 1.650 * depth, 0.9390 - 0.03345 * depth, self._strength(site), *scales)

    def ultimate(self, site: Site) -> Array:
        pu: Array = self._strength(site) * self.su * site.width * self.lateral_load
        return pu

    def companions(self, site: Site) -> dict[str, Backbone]:
        D, stiffness = site.width, ratio(self.G0, self.su)
        depth, slender = site.depth / D, site.embedment / D
        k, moment = 1.420 - 0.09643 * depth, 0.2899 - 0.04775 * depth
        shear = 235.7, 2.717 - 0.3575 * slender, 0.8793 - 0.03150 * slender, 0.4038 + 0.04812 * slender
        base = 173.1, 0.2146 - 0.002132 * slender, 1.079 - 0.1087 * slender, 0.8192 - 0.08588 * slender
        return self._switched_on(
            shaft_moment=conic(ratio(moment, k), k, 0, moment, stiffness, self.su * D**2),
            base_shear=conic(*shear, stiffness / D, self.su * D**2),
            base_moment=conic(*base, stiffness, self.su * D**3),
        )

    def _strength(self, site: Site) -> Array:
        return 10.70 - 7.101 * np.exp(-0.3085 * site.depth / site.width)
