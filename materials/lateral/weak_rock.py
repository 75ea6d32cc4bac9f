import numpy as np

from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import lesser, line, power


class WeakRock(Curve):
    """p = min(K y, 0.5 pu (y / y_rm)^(1/4), pu). K and pu grow over the first 3 D below the rock's own surface."""

    name = "weak-rock"
    source = "Reese 1997, J. Geotech. Geoenviron. Eng. 123(11)"
    valid_for = "weak rock under static load; an interim method that rests on two load tests"
    roles = ("lateral",)
    concave = True

    qu: Array = parameter("kPa", "the intact compressive strength", at_least=0, usual=(500, 5000))
    E_ir: Array = parameter("kPa", "the initial modulus of the rock mass", above=0, usual=(10_000, 2e7))
    RQD: Array = parameter("%", "the rock quality designation", at_least=0, at_most=100, usual=(2, 100))
    k_rm: Array = parameter("", "y_rm divided by the pile's width", 0.0005, above=0, below=1, usual=(0.00005, 0.0005))

    def backbone(self, site: Site) -> Backbone:
        pu, K = self.ultimate(site), (100 + 400 / 3 * _cover(site)) * self.E_ir
        # The lesser of the two, since their printed junction can lie beyond the start of the plateau.
        return lesser(line(K), power(pu / 2, self.k_rm * site.width, 1 / 4, most=pu))

    def ultimate(self, site: Site) -> Array:
        alpha = 1 - 2 / 3 * self.RQD / 100  # sound rock loses the most when it cracks
        return alpha * self.qu * site.width * (1 + 1.4 * _cover(site))


def _cover(site: Site) -> Array:
    return np.clip((site.depth - site.layer_surface) / site.width, 0, 3)
