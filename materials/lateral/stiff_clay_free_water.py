from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from pilefe.errors import InputError
from pilefe.materials.curve import Array, BackboneWithSlope, Curve, Site, Values, parameter
from pilefe.materials.defaults import STIFF_CLAY_EPS50, Bands
from pilefe.materials.lateral.wedge import wedge_factor
from pilefe.materials.shapes import lesser, line, power

# As and Ac against z / D, read from the chart of COM624P
DEPTHS = (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 4.5)
AS = (0.2, 0.27, 0.34, 0.395, 0.435, 0.5, 0.535, 0.565, 0.58, 0.595, 0.6)
AC = (0.2, 0.235, 0.255, 0.27, 0.285, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3)
STATIC_K = Bands((96, 192), (136_000, 271_000, 543_000), "kN/m^3")
CYCLIC_K = Bands((96, 192), (54_000, 109_000, 217_000), "kN/m^3")


class StiffClayFreeWater(Curve):
    """The line k z y, a peak, and a linear fall to a small residual, because water washes clay out of the gap."""

    name = "stiff-clay-free-water"
    source = "Reese, Cox and Koop 1975, OTC 2312"
    valid_for = "fissured overconsolidated clay under water; calibrated at one site. It softens severely"
    roles = ("lateral",)
    slope_side = "either"

    su: Array = parameter("kPa", "the undrained strength", at_least=0, usual=(96, 290))
    eps50: Array | None = parameter(
        "",
        "the strain at half the strength; by default, it follows from su",
        None,
        above=0,
        below=1,
        usual=(0.003, 0.02),
    )
    k: Array | None = parameter(
        "kN/m^3",
        "the initial modulus (the slope is k z); by default, it follows from su",
        None,
        above=0,
        usual=(10_000, 600_000),
    )
    cyclic: bool = Field(default=False, strict=True, description="if true, the curve is the envelope after many cycles")
    yp_from: Literal["Ac", "As"] | None = Field(
        default=None, description='needed if cyclic: y_p = 4.1 y50 times "Ac" (COM624P) or "As" (FHWA GEC 9)'
    )

    @model_validator(mode="after")
    def _choose(self) -> Self:
        if self.cyclic and self.yp_from is None:
            raise InputError(
                "This key is missing. The sources differ on the cyclic curve, and its residual by five times. "
                'Give "Ac" to follow COM624P, or "As" to follow FHWA GEC 9, whose residual is the lower.',
                "yp_from",
            )
        if self.yp_from and not self.cyclic:
            raise InputError("The static curve does not use it. Leave it out, or give cyclic = true.", "yp_from")
        return self

    def backbone(self, site: Site) -> BackboneWithSlope:
        at, mean, D = site.equivalent, site.mean_above(self, "su"), site.width
        pc = np.minimum(wedge_factor(site) * ((2 * mean + at.stress) * D + 2.83 * mean * at.depth), 11 * self.su * D)
        As, Ac = (np.interp(at.depth / D, DEPTHS, A) for A in (AS, AC))
        shape = _cyclic(Ac, 4.1 * (As if self.yp_from == "As" else Ac)) if self.cyclic else _static(As)
        y50 = self._or_usual(self.eps50, STIFF_CLAY_EPS50, site) * D  # without Matlock's 2.5

        def yielding(y: Array) -> tuple[Array, Array]:
            mobilised, slope = shape(y / y50)
            return pc * mobilised, pc / y50 * np.where(pc > 0, slope, 0.0)

        return lesser(line(self._or_usual(self.k, self._usual_k(), site) * site.depth), yielding)

    def ultimate(self, site: Site) -> Array:
        """By bisection on the slope, since near the surface the initial line passes under the hump's top."""
        backbone, y = self.backbone(site), np.zeros_like(site.depth, float)
        step = 11 * site.width  # the fall ends by 10.8 y50
        for _ in range(55):
            step = step / 2
            y = y + step * (backbone(y + step)[1] > 0)
        return np.maximum(backbone(y)[0], backbone(1e15 + y)[0])

    def defaults_used(self) -> dict[str, str]:
        return {
            key: bands.describe([0, np.inf], "su", " kPa") + ", by the mean su over the top 5 D of this clay"
            for key, bands in (("eps50", STIFF_CLAY_EPS50), ("k", self._usual_k()))
            if getattr(self, key) is None
        }

    def _usual_k(self) -> Bands:
        return CYCLIC_K if self.cyclic else STATIC_K

    def _or_usual(self, given: Array | None, bands: Bands, site: Site) -> Array:
        if given is not None:
            return given
        top = site.layer_surface + np.zeros_like(site.depth, float)
        depths = (top + 5 * site.width * share for share in np.arange(0.5, 32) / 32)
        return bands(sum(site.along(self, "su", depth) for depth in depths) / 32)


def _static(As: Values) -> BackboneWithSlope:
    """p / p_c against y / y50."""
    root = power(0.5, 1, 0.5)

    def hump(x: Array) -> tuple[Array, Array]:
        (f, slope), past = root(x), np.maximum(x / As - 1, 0)
        return f - 0.055 * past**1.25, slope - 0.055 * 1.25 / As * past**0.25

    return _then_fall(hump, 6 * As, 0.5 * np.sqrt(6 * As) - 0.411, 0.0625)


def _cyclic(Ac: Values, xp: Values) -> BackboneWithSlope:
    def hump(x: Array) -> tuple[Array, Array]:
        off = x / (0.45 * xp) - 1
        return Ac * (1 - np.abs(off) ** 2.5), -2.5 * Ac / (0.45 * xp) * off * np.abs(off) ** 0.5

    return _then_fall(hump, 0.6 * xp, 0.936 * Ac, 0.085)


def _then_fall(hump: BackboneWithSlope, joint: Values, start: Values, rate: float) -> BackboneWithSlope:
    """The hump, a line from `start` at the joint to three times as far, and then level, but never below zero.

    Rounding in the published constants starts the line 0.0002 too high. The hump's end is held until they meet.
    """

    def shape(x: Array) -> tuple[Array, Array]:
        f, slope = hump(np.minimum(x, joint))
        fall = np.maximum(start - rate * (np.minimum(x, 3 * joint) - joint), 0)
        falling = (fall < f) & (fall > 0) & (x < 3 * joint)
        return np.where(x < joint, f, np.minimum(f, fall)), np.where(x < joint, slope, -rate * falling)

    return shape
