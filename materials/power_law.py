import numpy as np

from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import line


class PowerLaw(Curve):
    """p = m (z0 + z)ⁿ b y: linear springs that stiffen with depth."""

    name = "power-law"
    source = "Mei and Li, state-space solution for partly embedded piles"
    valid_for = "small movements; it never yields"
    roles = ("lateral",)
    concave = True
    straight = True

    m: Array = parameter("kN/m^3", "the modulus where z0 + z is 1 m", at_least=0)
    n: Array = parameter("", "the power of depth", at_least=0, at_most=4)
    z0: Array = parameter("m", "a depth added to the true one", 0.0, at_least=0)
    width: Array | None = parameter("m", "the width b; by default, the pile's", None, above=0)

    def backbone(self, site: Site) -> Backbone:
        return line(self.m * (self.z0 + site.depth) ** self.n * (site.width if self.width is None else self.width))

    def ultimate(self, site: Site) -> Array:
        return np.where(self.m > 0, np.inf, 0.0)
