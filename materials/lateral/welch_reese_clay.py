import numpy as np

from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.defaults import STIFF_CLAY_EPS50
from pilefe.materials.lateral.soft_clay import clay_resistance
from pilefe.materials.shapes import lesser, line, power


class WelchReeseClay(Curve):
    """p = 0.5 pu (y / y50)^(1/4), up to pu. Cycles increase the deflection, and do not change pu."""

    name = "welch-reese-clay"
    source = "Welch and Reese 1972; Reese and Welch 1975"
    valid_for = "stiff clay with no free water; calibrated on one 0.76 m bored pile"
    roles = ("lateral",)
    slope_side = "either"
    concave = True

    su: Array = parameter("kPa", "the undrained strength", at_least=0, usual=(48, 383))
    eps50: Array | None = parameter(
        "",
        "the strain at half the strength; by default, it follows from su",
        None,
        above=0,
        below=1,
        usual=(0.003, 0.02),
    )
    cycles: Array = parameter("", "the number of load cycles; 1 is static", 1.0, at_least=1, shape="number")
    k: Array | None = parameter(
        "kN/m^3",
        "the modulus of an initial line k z y; by default, there is no such line",
        None,
        above=0,
        usual=(10_000, 600_000),
    )

    def backbone(self, site: Site) -> Backbone:
        pu, eps50 = self.ultimate(site), STIFF_CLAY_EPS50(self.su) if self.eps50 is None else self.eps50
        # The published y = y_static + 9.6 (p / pu)⁴ y50 log N, solved for p, only stretches y50.
        curve = power(pu / 2, 2.5 * eps50 * site.width * (1 + 0.6 * np.log10(self.cycles)), 1 / 4, most=pu)
        return curve if self.k is None else lesser(line(self.k * site.depth), curve)

    def ultimate(self, site: Site) -> Array:
        pu = clay_resistance(self.su, site.mean_above(self, "su"), 0.5, site)
        return pu if self.k is None else pu * (site.depth > 0)

    def defaults_used(self) -> dict[str, str]:
        return {"eps50": STIFF_CLAY_EPS50.describe(self.su, "su", " kPa")} if self.eps50 is None else {}
