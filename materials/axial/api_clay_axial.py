import numpy as np

from pilefe.arrays import ratio
from pilefe.materials.axial import api_axial
from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter


class APIClayAxial(Curve):
    """Shaft friction α su against settlement, and 9 su under a tip in this layer."""

    name = "api-clay-axial"
    source = "API RP 2GEO, section 8"
    valid_for = "driven steel pipe piles, plugged; not carbonate soils"
    roles = ("axial",)

    su: Array = parameter("kPa", "the undrained strength", at_least=0, usual=(1, 600))
    residual: Array = parameter(
        "",
        "the friction that remains after the peak, as a fraction of the peak",
        0.9,
        at_least=0,
        at_most=1,
        usual=(0.7, 1),
    )

    def backbone(self, site: Site) -> Backbone:
        return api_axial.shaft(self._friction(site), site, self.residual)

    def ultimate(self, site: Site) -> Array:
        return self._friction(site) * site.perimeter

    def companions(self, site: Site) -> dict[str, Backbone]:
        return {"tip": api_axial.tip(9 * self.su, site)}

    def _friction(self, site: Site) -> Array:
        inverse = ratio(site.stress, self.su)  # of ψ, which is singular at the surface
        return self.su * np.minimum(1, 0.5 * np.maximum(inverse**0.5, inverse**0.25))
