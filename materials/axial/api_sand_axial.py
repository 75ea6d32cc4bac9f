from typing import Literal

import numpy as np
from pydantic import Field

from pilefe.materials.axial import api_axial
from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import bilinear


class APISandAxial(Curve):
    """Shaft friction min(β σ′v, f_lim) against settlement, and min(Nq σ′v, q_lim) under a tip in this layer."""

    name = "api-sand-axial"
    source = "API RP 2GEO, section 8; RP 2A, section 6"
    valid_for = "driven steel pipe piles, plugged; not loose or carbonate sands"
    roles = ("axial",)

    beta: Array = parameter("", "the friction factor, K tan δ in RP 2A", at_least=0, usual=(0.2, 0.7))
    f_lim: Array = parameter("kPa", "the limit on friction", at_least=0, usual=(47, 115))
    Nq: Array = parameter("", "the bearing factor", at_least=0, usual=(8, 50))
    q_lim: Array = parameter("kPa", "the limit on bearing", at_least=0, usual=(1900, 12_000))
    edition: Literal["2GEO", "2A"] = Field(
        default="2GEO", description="the edition of the API standard; in RP 2A the friction is linear up to 2.54 mm"
    )

    def backbone(self, site: Site) -> Backbone:
        peak = self.ultimate(site)
        return bilinear(peak / 0.00254, peak) if self.edition == "2A" else api_axial.shaft(peak / site.perimeter, site)

    def ultimate(self, site: Site) -> Array:
        return np.minimum(self.beta * site.stress, self.f_lim) * site.perimeter

    def companions(self, site: Site) -> dict[str, Backbone]:
        return {"tip": api_axial.tip(np.minimum(self.Nq * site.stress, self.q_lim), site)}
