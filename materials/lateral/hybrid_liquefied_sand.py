from collections.abc import Iterator

import numpy as np

from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.lateral.liquefied_sand import LAST_Y, LiquefiedSand
from pilefe.materials.lateral.soft_clay import clay_resistance
from pilefe.materials.shapes import lesser, power


class HybridLiquefiedSand(Curve):
    """At each y, the smaller p of liquefied-sand and of static matlock-clay with the residual strength and J = 0.5."""

    name = "hybrid-liquefied-sand"
    source = "Franke and Rollins 2013"
    valid_for = "liquefied sand, to 0.15 m of movement; D from 0.3 to 2.6 m"
    roles = ("lateral",)
    slope_side = "either"
    _own_keys = ("su",)

    su: Array = parameter("kPa", "the residual strength", at_least=0, usual=(1, 60))
    eps50: Array = parameter("", "the strain at half that strength", above=0, below=1, usual=(0.004, 0.1))

    def backbone(self, site: Site) -> Backbone:
        pu = self._residual(site)
        return lesser(LiquefiedSand().backbone(site), power(pu / 2, 2.5 * self.eps50 * site.width, 1 / 3, most=pu))

    def ultimate(self, site: Site) -> Array:
        return np.minimum(LiquefiedSand().ultimate(site), self._residual(site))

    def reach(self, site: Site) -> float:
        return LAST_Y

    def cautions(self, site: Site) -> Iterator[str]:
        return LiquefiedSand().cautions(site)

    def _residual(self, site: Site) -> Array:
        return clay_resistance(self.su, self.su, 0.5, site)
