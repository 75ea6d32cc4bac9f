from collections.abc import Iterator

import numpy as np
from pydantic import Field

from pilefe.materials.curve import Array, Backbone, Curve, Site, Values, parameter
from pilefe.materials.defaults import dry_sand_warning, span
from pilefe.materials.lateral.wedge import wedge_factor
from pilefe.materials.shapes import tanh


def usual_k(phi: Array, submerged: Values) -> Array:
    """The API's table below water. Above it, RP 2A's chart, which for the loosest sand would be the softer."""
    wet = np.interp(phi, [25, 30, 35, 40], [5400, 8700, 22_000, 45_000])
    dry = 1000 * np.interp(phi, [28.8, 30, 32, 34, 35, 36, 38, 40], [2.7, 12.2, 21.7, 32.6, 38, 43.4, 58.4, 74.6])
    return np.where(submerged, wet, np.maximum(wet, dry))


def sand_resistance(phi: Array, site: Site) -> Array:
    """p_s: the lesser of a wedge near the surface and flow round the pile (Reese, Cox and Koop 1974).

    Only the wedge takes a slope, and an equivalent depth. Flow takes the true overburden, as in LPILE.
    """
    phi = np.radians(phi)
    beta, K0 = np.pi / 4 + phi / 2, 0.4
    tan_phi, tan_alpha, tan_beta, sin_beta = np.tan(phi), np.tan(phi / 2), np.tan(beta), np.sin(beta)
    Ka = 1 / tan_beta**2  # and tan(β - φ) is 1 / tan β
    sides = tan_phi * sin_beta / np.cos(phi / 2) + tan_phi * sin_beta - tan_alpha
    W, at = wedge_factor(site, tan_beta), site.equivalent
    C1 = W**2 * tan_beta**3 * tan_alpha + W * K0 * tan_beta * sides
    C2 = np.maximum(W * tan_beta**2 - Ka, 0)
    C3 = Ka * (tan_beta**8 - 1) + K0 * tan_phi * tan_beta**4
    ps: Array = np.minimum(at.stress * (C1 * at.depth + C2 * site.width), site.stress * C3 * site.width)
    return ps


class APISand(Curve):
    """p = A p_s tanh(k z y / (A p_s))"""

    name = "api-sand"
    source = "O'Neill and Murchison 1983; API RP 2A and RP 2GEO"
    valid_for = "silica sand, slender piles"
    roles = ("lateral",)
    slope_side = "either"
    concave = True

    phi: Array = parameter("deg", "the friction angle", above=0, below=60, usual=(20, 40))
    k: Array | None = parameter(
        "kN/m^3",
        "the initial modulus (the slope is k z); by default, it follows from phi",
        None,
        at_least=0,
        usual=(1000, 100_000),
    )
    cyclic: bool = Field(default=False, strict=True, description="if true, the curve is the envelope after many cycles")

    def backbone(self, site: Site) -> Backbone:
        k = usual_k(self.phi, site.submerged) if self.k is None else self.k
        return tanh(k * site.depth, self.ultimate(site))

    def ultimate(self, site: Site) -> Array:
        A = 0.9 if self.cyclic else np.maximum(0.9, 3 - 0.8 * site.equivalent.depth / site.width)
        return A * sand_resistance(self.phi, site)

    def defaults_used(self) -> dict[str, str]:
        if self.k is not None:
            return {}
        wet, dry = (span(usual_k(np.ravel(self.phi), under).round(), "kN/m^3") for under in (True, False))
        return {"k": f"{wet} below the water table and {dry} above it, from phi by the API's table and chart"}

    def cautions(self, site: Site) -> Iterator[str]:
        if self.k is None:
            yield from dry_sand_warning(site)
            if np.any((self.phi < 25) | (self.phi > 40)):
                yield (
                    "k is not given, and the API's table of k runs only from phi = 25° to 40°. The nearest end is used."
                )
