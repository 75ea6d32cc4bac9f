from collections.abc import Iterator

import numpy as np

from pilefe.errors import InputError
from pilefe.materials.curve import Array, BackboneWithSlope, Curve, Site
from pilefe.materials.shapes import power

# The limits of the measurements. To hold p beyond them is a convention.
LAST_Y, LAST_P = 0.15, 15


class LiquefiedSand(Curve):
    """p = P_d A (B y)^C, with y in millimetres. It starts with no stiffness, and stiffens as the sand dilates."""

    name = "liquefied-sand"
    source = "Rollins, Gerber, Lane and Ashford 2005, J. Geotech. Geoenviron. Eng. 131(1)"
    valid_for = "liquefied sand of relative density near 50 %, to 6 m deep and 0.15 m of movement; D from 0.3 to 2.6 m"
    roles = ("lateral",)

    def backbone(self, site: Site) -> BackboneWithSlope:
        Pd, z = 3.81 * np.log(site.width) + 5.6, site.depth + 1
        if np.any(Pd <= 0):
            problem = f"liquefied-sand gives a negative reaction on a pile {np.min(site.width):g} m wide."
            raise InputError(f"{problem} Give a width above 0.23 m, or use another curve.", "pile.diameter")
        A, B, C = 3e-7 * z**6.05, 2.8 * z**0.11, 2.85 * z**-0.41
        return power(Pd * A, 0.001 / B, C, most=Pd * np.minimum(A * (1000 * B * LAST_Y) ** C, LAST_P))

    def ultimate(self, site: Site) -> Array:
        return self.backbone(site)(np.full(np.shape(site.depth), LAST_Y))[0]

    def reach(self, site: Site) -> float:
        return LAST_Y

    def cautions(self, site: Site) -> Iterator[str]:
        if np.any(site.depth > 6):
            yield (
                "The curve was measured to a depth of 6 m. Below that it is extrapolated, and soon becomes very stiff."
            )
        if np.any((site.width < 0.3) | (site.width > 2.6)):
            yield "Its correction for the pile's width has been shown to hold only from 0.3 m to 2.6 m."
