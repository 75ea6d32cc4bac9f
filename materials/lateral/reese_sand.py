from collections.abc import Iterable

import numpy as np
from pydantic import Field

from pilefe.materials.curve import Array, Backbone, Curve, Site, Values, parameter
from pilefe.materials.defaults import Bands, dry_sand_warning
from pilefe.materials.lateral.api_sand import sand_resistance
from pilefe.materials.shapes import lesser, line, power

# A and B against z / D, read from the charts of COM624P to about 0.05. Only the deepest are printed as numbers.
DEPTHS = (0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5)
STATIC = (2.9, 2.54, 2.13, 1.77, 1.48, 1.24, 1.04, 0.88, 0.88), (2.2, 1.85, 1.56, 1.26, 1.05, 0.88, 0.7, 0.54, 0.5)
CYCLIC = (0.75, 0.91, 1.06, 1.08, 1.01, 0.97, 0.93, 0.88, 0.88), (0.5, 0.71, 0.84, 0.86, 0.82, 0.78, 0.69, 0.56, 0.55)
# The paper's k for loose, medium and dense sand. It does not say where they part: 30° and 36° are customary.
WET_K = Bands((30, 36), (5400, 16_300, 33_900), "kN/m^3")
DRY_K = Bands((30, 36), (6800, 24_400, 61_000), "kN/m^3")


class ReeseSand(Curve):
    """The line k z y, a parabola to B p_s at y = D/60, a line to A p_s at y = 3D/80, and then a constant p."""

    name = "reese-sand"
    source = "Reese, Cox and Koop 1974, OTC 2080"
    valid_for = "sand, slender piles; calibrated on 0.61 m piles in dense submerged sand"
    roles = ("lateral",)
    slope_side = "either"
    concave = True

    phi: Array = parameter("deg", "the friction angle", above=0, below=60, usual=(25, 45))
    k: Array | None = parameter(
        "kN/m^3",
        "the initial modulus (the slope is k z); by default, it follows from phi",
        None,
        at_least=0,
        usual=(1000, 100_000),
    )
    cyclic: bool = Field(default=False, strict=True, description="if true, the curve is the envelope after many cycles")

    def backbone(self, site: Site) -> Backbone:
        (A, B), ps = self._factors(site), sand_resistance(self.phi, site)
        ym, yu = site.width / 60, 3 * site.width / 80
        parabola, m = power(B * ps, ym, (A - B) / (1.25 * B)), (A - B) * ps / (yu - ym)  # their slopes match at ym

        def yielding(y: Array) -> tuple[Array, Array]:
            p, slope = parabola(np.minimum(y, ym))
            return p + m * (np.clip(y, ym, yu) - ym), np.where(y < yu, slope, 0.0)

        k = np.where(site.submerged, WET_K(self.phi), DRY_K(self.phi)) if self.k is None else self.k
        return lesser(line(k * site.depth), yielding)

    def ultimate(self, site: Site) -> Values:
        return self._factors(site)[0] * sand_resistance(self.phi, site)

    def defaults_used(self) -> dict[str, str]:
        if self.k is not None:
            return {}
        wet, dry = (k.describe(self.phi, "phi", "°") for k in (WET_K, DRY_K))
        return {"k": f"below the water table, {wet}; above it, {dry}"}

    def cautions(self, site: Site) -> Iterable[str]:
        return dry_sand_warning(site) if self.k is None else ()

    def _factors(self, site: Site) -> list[Values]:
        return [np.interp(site.equivalent.depth / site.width, DEPTHS, f) for f in (CYCLIC if self.cyclic else STATIC)]
