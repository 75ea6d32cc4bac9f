from collections.abc import Iterator

import numpy as np

from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import bilinear


class SlopeClay(Curve):
    """Elastic-plastic undrained clay, softer and weaker near a slope in front of the pile."""

    name = "slope-clay"
    source = "Jiang, Li, Liu and Lin 2018, Eqs. 6 to 14, after Georgiadis and Georgiadis"
    valid_for = "undrained clay, level or near a stable slope of up to 50° that the pile is pushed towards"
    roles = ("lateral",)
    slope_side = "front"
    concave = True

    su: Array = parameter("kPa", "the undrained strength", at_least=0, usual=(10, 200))
    E50: Array = parameter("kPa", "the secant modulus at half the strength", at_least=0, usual=(500, 200_000))
    adhesion: Array = parameter("", "the adhesion of the clay to the pile, as a fraction of su", at_least=0, at_most=1)

    def backbone(self, site: Site) -> Backbone:
        D, angle = site.width, np.radians(site.slope_angle)
        K = 3 * self.E50 * (self.E50 * D**4 / site.EI) ** (1 / 12)  # Eq. 6
        cover = site.depth / D + (site.crest_distance / D - 0.5) * np.tan(angle)
        reduction = np.clip(np.cos(angle) + (1 - np.cos(angle)) / 6 * cover, 0, 1)  # Eq. 7
        return bilinear(reduction * K, self.ultimate(site))

    def ultimate(self, site: Site) -> Array:
        depth, sine, delta = site.depth / site.width, np.sin(np.radians(site.slope_angle)), np.arcsin(self.adhesion)
        deep = np.pi + 2 * delta + 2 * np.cos(delta) + 4 * (np.cos(delta / 2) + np.sin(delta / 2))  # Eq. 13
        # Eq. 12 turns negative at the crest, so it is clipped. From 8 D back the slope has no effect.
        critical = np.maximum(8.5 - 10 * np.log10(np.maximum(8 - site.crest_distance / site.width, 1e-300)), 0)
        below = np.maximum(depth - critical, 0) * (1 - sine * (1 + sine) / 2)  # Eq. 11
        gained = (0.55 - 0.15 * self.adhesion) * (np.minimum(depth, critical) + below)
        pu: Array = (deep - (deep - 2 - 1.5 * self.adhesion) * np.exp(-gained)) * self.su * site.width  # Eqs. 10, 14
        return pu

    def cautions(self, site: Site) -> Iterator[str]:
        if np.any(site.slope_angle > 50):
            yield "The slope is steeper than the 50° for which the curve has been shown to hold."
