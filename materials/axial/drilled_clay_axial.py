from functools import cache

import numpy as np

from pilefe.materials.curve import Array, Backbone, BackboneWithSlope, Curve, Site, parameter
from pilefe.materials.hysteresis.boulanger import BEARING, SHAPES, InSeries
from pilefe.materials.shapes import scaled


class DrilledClayAxial(Curve):
    """Side friction α su with α from 0.55 to 0.45, and min(9, 6 (1 + 0.2 L/D)) su ≤ 3,830 kPa under a tip in this
    layer. The shapes are Boulanger's fits to Reese and O'Neill's curves."""

    name = "drilled-clay-axial"
    source = "O'Neill and Reese 1999, confirmed by one source only; shapes by Boulanger et al. 1999"
    valid_for = "drilled shafts in clay with su up to 250 kPa, in compression"
    roles = ("axial",)
    concave = True

    su: Array = parameter("kPa", "the undrained strength", at_least=0, usual=(1, 250))
    w50: Array = parameter("m", "the settlement at half the side's capacity", above=0, usual=(1e-4, 0.03))
    tip_w50: Array | None = parameter(
        "m",
        "the settlement at half the base's capacity; without it, the base carries nothing",
        None,
        above=0,
        usual=(1e-4, 0.1),
    )

    def backbone(self, site: Site) -> Backbone:
        return scaled(_shape("axial"), self.ultimate(site), self.w50)

    def ultimate(self, site: Site) -> Array:
        return np.interp(self.su, [150, 250], [0.55, 0.45]) * self.su * site.perimeter

    def companions(self, site: Site) -> dict[str, Backbone]:
        if self.tip_w50 is None:
            return {}
        bearing = np.minimum(np.minimum(9, 6 * (1 + 0.2 * site.embedment / site._diameter)) * self.su, 3830)
        return {"tip": scaled(_shape("tip"), bearing * site.tip_area, self.tip_w50)}


@cache
def _shape(role: str) -> BackboneWithSlope:
    """First loading of Boulanger's spring, stretched to reach half its capacity at exactly 1."""
    c, n, Cr, Ce, rigid = shape = SHAPES[role, "clay"]
    half = 0.5 / Ce + Cr / rigid + c * ((2 - 2 * Cr) ** (1 / n) - 1) + (0.5 / BEARING if role == "tip" else 0)
    spring = InSeries(role, shape, np.ones(()), np.array(1 / half), 0.0)
    return lambda w: spring(np.asarray(w))[:2]
