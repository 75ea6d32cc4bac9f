from collections.abc import Iterator

import numpy as np

from pilefe.arrays import ratio
from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import power


class JeanjeanClay(Curve):
    """p = N_p su D tanh(G_max / (100 su) √(y / D)), with N_p rising from 8 at the surface to 12."""

    name = "jeanjean-clay"
    source = "Jeanjean 2009, OTC 20158"
    valid_for = "monotonic load in soft clay whose strength rises linearly with depth, with no gap behind the pile"
    roles = ("lateral",)
    concave = True

    su: Array = parameter("kPa", "the undrained strength", at_least=0, usual=(1, 100))
    Gmax_over_su: Array = parameter(
        "", "the small-strain shear modulus divided by su", 550.0, above=0, usual=(200, 1500)
    )

    def backbone(self, site: Site) -> Backbone:
        pu = self.ultimate(site)
        root = power(self.Gmax_over_su / 100 * (pu > 0), site.width, 1 / 2)

        def backbone(y: Array) -> tuple[Array, Array]:
            argument, rate = root(y)
            mobilised = np.tanh(argument)
            return pu * mobilised, pu * (1 - mobilised * mobilised) * rate

        return backbone

    def ultimate(self, site: Site) -> Array:
        # The line su0 + su1 z runs from the surface through this point, so splitting a layer changes nothing.
        su0 = np.maximum(site.along(self, "su", np.zeros_like(site.depth, float)), 0)
        gain = self.su - su0
        xi = np.where(gain > 0, np.minimum(0.25 + 0.05 * ratio(su0 * site.depth, gain * site.width), 0.55), 0.55)
        pu: Array = (12 - 4 * np.exp(-xi * site.depth / site.width)) * self.su * site.width
        return pu

    def cautions(self, site: Site) -> Iterator[str]:
        su0 = site.along(self, "su", np.zeros_like(site.depth, float))
        slack = 0.02 * np.max(self.su)  # so that a profile whose strengths were rounded still counts as straight
        bent = np.abs(site.mean_above(self, "su") - (su0 + self.su) / 2) > slack
        if np.any(bent | (self.su < su0 - slack) | (site.layer_surface > 1e-6)):
            yield (
                "The curve is published for one line of su that rises from the surface. "
                "Here N_p is extended beyond that case."
            )
