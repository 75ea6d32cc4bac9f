from collections.abc import Iterator

import numpy as np

from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import hyperbola


class HyperbolicSand(Curve):
    """A hyperbola with k = n_h z and pu = (1 + 3 V / V_ult) xi Kp σ′v D: a vertical preload compacts the sand."""

    name = "hyperbolic-sand"
    source = "Jiang, Fu, Chai and Ou 2023, Eqs. 1 and 2"
    valid_for = "flexible piles in sand, with V applied before H"
    roles = ("lateral",)
    concave = True

    phi: Array = parameter("deg", "the friction angle", above=0, below=60, usual=(25, 45))
    n_h: Array = parameter("kN/m^3", "the initial modulus (the slope is n_h z)", at_least=0, usual=(1000, 100_000))
    xi: Array = parameter("", "the coefficient of ultimate resistance", at_least=0, usual=(3, 9))
    V_ult: Array | None = parameter(
        "kN", "the pile's vertical capacity; without it, there is no preload factor", None, above=0, shape="number"
    )

    def backbone(self, site: Site) -> Backbone:
        return hyperbola(self.n_h * site.depth, self.ultimate(site))

    def ultimate(self, site: Site) -> Array:
        preload = 1 if self.V_ult is None else 1 + 3 * np.maximum(site.V, 0) / self.V_ult
        pu: Array = preload * self.xi * np.tan(np.radians(45 + self.phi / 2)) ** 2 * site.stress * site.width
        return pu

    def cautions(self, site: Site) -> Iterator[str]:
        if self.V_ult is not None and np.any(self.V_ult < site.V):
            yield "V is above V_ult, so the pile would plunge, and the preload factor is beyond its range."
