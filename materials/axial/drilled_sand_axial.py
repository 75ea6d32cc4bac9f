import numpy as np
from numpy.polynomial import Polynomial

from pilefe.materials.curve import Array, Backbone, BackboneWithSlope, Curve, Site, parameter
from pilefe.materials.shapes import scaled


def _held(coefficients: list[float], end: float) -> BackboneWithSlope:
    """A polynomial in R = 100 w / D, which is held from `end` on."""
    shape = Polynomial([0, *coefficients])
    slope = shape.deriv()
    return lambda R: (shape(np.minimum(R, end)), np.maximum(slope(np.minimum(R, end)), 0) * (end > R))


SIDE = _held([4.15, -7.36, 6.34, -2.16], 0.9083)
BASE = _held([0.34861, -0.045115, 0.0035584, -0.0001079], 10)


class DrilledSandAxial(Curve):
    """Side friction β σ′v ≤ 200 kPa with β = 1.5 − 0.245 √z, and 57.5 N60 in kPa under a tip in this layer.

    The base reaches that at a settlement of about 0.05 D, and 1.45 times as much at 0.1 D.
    """

    name = "drilled-sand-axial"
    source = "O'Neill and Reese 1999; the shapes and the factor for a wide base are confirmed by one source only"
    valid_for = "drilled shafts in sand, in compression"
    roles = ("axial",)
    concave = True

    N60: Array = parameter("", "the SPT count at 60 % energy; the base takes at most 50", at_least=0, usual=(1, 100))

    def backbone(self, site: Site) -> Backbone:
        return scaled(SIDE, self._friction(site) * site.perimeter, site._diameter / 100)

    def ultimate(self, site: Site) -> Array:
        friction: Array = SIDE(np.ones(()))[0] * self._friction(site) * site.perimeter
        return friction

    def companions(self, site: Site) -> dict[str, Backbone]:
        bearing = 57.5 * np.minimum(self.N60, 50) * np.minimum(1, 1.27 / site._diameter)
        return {"tip": scaled(BASE, bearing * site.tip_area, site._diameter / 100)}

    def _friction(self, site: Site) -> Array:
        beta = np.clip(1.5 - 0.245 * np.sqrt(site.depth), 0.25, 1.2) * np.minimum(1, self.N60 / 15)
        return np.minimum(beta * site.stress, 200)
