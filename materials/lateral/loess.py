import numpy as np

from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import scaled

REFERENCE_Y = 0.0029718  # m, which is 0.117 in


class Loess(Curve):
    """p = pu x / (1 + x (1 + 0.1 exp(-x))), with x = y / 2.97 mm and pu = 0.409 qc D / (1 + 0.24 log N).

    qc is halved at the surface, and has its full value from 2 D down.
    """

    name = "loess"
    source = "Johnson, Parsons, Dapp and Brown 2006; the halving of qc is confirmed by one source only"
    valid_for = "loess, under 1 to 10 cycles"
    roles = ("lateral",)
    concave = True

    qc: Array = parameter("kPa", "the cone resistance", at_least=0, usual=(100, 30_000))
    cycles: Array = parameter("", "the number N of load cycles", 1.0, at_least=1, at_most=10, shape="number")

    def backbone(self, site: Site) -> Backbone:
        return scaled(_shape, self.ultimate(site), REFERENCE_Y)

    def ultimate(self, site: Site) -> Array:
        qc = self.qc * np.minimum(1, 0.5 + site.depth / (4 * site.width))
        pu: Array = 0.409 * qc * site.width / (1 + 0.24 * np.log10(self.cycles))
        return pu


def _shape(x: Array) -> tuple[Array, Array]:
    extra = 0.1 * x * np.exp(-x)
    secant = 1 / (1 + x + extra)
    return x * secant, (1 + x * extra) * secant**2
