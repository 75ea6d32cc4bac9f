"""The one curve from which PISA builds all its reactions (Byrne et al. 2020; Burd et al. 2020)."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from pilefe.arrays import Array, Values, ratio
from pilefe.materials.curve import Backbone, Curve, Site
from pilefe.materials.shapes import bilinear

_MAX_CURVATURE = 0.999  # at n = 1 the conic degenerates, and its slope is 0 / 0


def conic(x_u: Values, k: Values, n: Values, Y_u: Values, per_movement: Values, reaction: Values) -> Backbone:
    """From the normalised parameters, and the factors that normalise a movement and restore a reaction.

    Just outside the calibration some parameters turn negative, so they are clamped to what a conic needs.
    """
    Y_u, n = np.maximum(Y_u, 0), np.clip(n, 0, _MAX_CURVATURE)
    k = np.maximum(k, np.where(x_u > 0, ratio(Y_u, x_u), 0))
    x_u, ultimate = np.maximum(x_u, ratio(Y_u, k)), Y_u * reaction
    if not np.any(n):
        return bilinear(k * per_movement * reaction, ultimate)
    rate, steep = ratio(per_movement, x_u), np.maximum(ratio(k * x_u, Y_u), 1)

    def backbone(y: Array) -> tuple[Array, Array]:
        x = np.minimum(rate * y, 1)
        b, e = 2 * n * x - (1 - n) * (1 + steep * x), (1 - n) * steep * x - n * x**2
        root = np.sqrt(np.maximum(b * b - 4 * (1 - 2 * n) * e, 0))
        Y = np.where(b < 0, ratio(2 * e, root - b), ratio(b + root, 4 * n - 2))  # two forms, so that neither cancels
        slope = ratio((2 * n - (1 - n) * steep) * Y + (1 - n) * steep - 2 * n * x, root)
        return ultimate * np.where(x < 1, Y, 1), ultimate * rate * slope * (x < 1)

    return backbone


class _PISA(Curve):
    """What the sand and the clay model share."""

    roles = ("lateral",)

    lateral_load: bool = Field(default=True, strict=True, description="the distributed load p")
    shaft_moment: bool = Field(default=True, strict=True, description="the distributed moment m")
    base_shear: bool = Field(default=True, strict=True, description="the horizontal force on the tip")
    base_moment: bool = Field(default=True, strict=True, description="the moment on the tip")

    def _switched_on(self, **reactions: Backbone) -> dict[str, Backbone]:
        return {name: each for name, each in reactions.items() if getattr(self, name.removesuffix("_per_p"))}

    def cautions(self, site: Site) -> Iterator[str]:
        slenderness = site.embedment / site.width
        for name, values, low, high, unit in (("L/D", slenderness, 2, 6, ""), ("D", site.width, 5, 10, " m")):
            if (beyond := np.extract((values < low - 1e-9) | (values > high + 1e-9), values)).size:
                limit = f"PISA was calibrated for {name} from {low} to {high}{unit}"
                clamped = " Parameters that turn negative are clamped." if name == "L/D" else ""
                yield f"{limit}, and here it is {beyond[0]:.3g}{unit}.{clamped}"
