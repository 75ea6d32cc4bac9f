"""What Matlock's curve and the API's straight lines for it share."""

from abc import abstractmethod

import numpy as np
from pydantic import Field

from pilefe.arrays import ratio
from pilefe.materials.curve import Array, Backbone, BackboneWithSlope, Curve, Site, Values, parameter
from pilefe.materials.defaults import SOFT_CLAY_EPS50
from pilefe.materials.lateral.wedge import wedge_factor
from pilefe.materials.shapes import polyline

CYCLIC_PEAK = 0.72
LOSS = polyline([0, 3, 15], [0, 0, CYCLIC_PEAK])  # of p / pu against y / y50, under cycles at the surface


def clay_resistance(su: Array, wedge_su: Values, J: Values, site: Site) -> Array:
    """pu: the lesser of a wedge near the surface and flow round the pile (Matlock 1970)."""
    at = site.equivalent
    wedge = (3 * wedge_su + at.stress) * site.width + J * wedge_su * at.depth
    pu: Array = np.minimum(wedge_factor(site) * wedge, 9 * su * site.width)
    return pu


class _SoftClay(Curve):
    valid_for = "submerged soft to medium clay"
    roles = ("lateral",)
    slope_side = "either"

    su: Array = parameter("kPa", "the undrained strength", at_least=0, usual=(1, 96))
    eps50: Array | None = parameter(
        "",
        "the strain at half the strength; by default, it follows from su",
        None,
        above=0,
        below=1,
        usual=(0.004, 0.03),
    )
    J: Array = parameter(
        "", "Matlock's constant: 0.5 for soft clay, and 0.25 for medium clay", 0.5, above=0, usual=(0.25, 0.5)
    )
    cyclic: bool = Field(default=False, strict=True, description="if true, the curve is the envelope after many cycles")

    @abstractmethod
    def _rise(self, pu: Array, y50: Array) -> BackboneWithSlope:
        """The curve before cycles take anything off it. It levels off at pu, or at 0.72 pu if it is cyclic."""

    def backbone(self, site: Site) -> Backbone:
        pu = clay_resistance(self.su, self.su, self.J, site)
        y50 = 2.5 * (SOFT_CLAY_EPS50(self.su) if self.eps50 is None else self.eps50) * site.width
        rise = self._rise(pu, y50)
        if not self.cyclic:
            return rise
        lost = pu * (1 - np.minimum(1, ratio(site.equivalent.depth, self._transition(site))))

        def backbone(y: Array) -> tuple[Array, Array]:
            (p, slope), (loss, loss_rate) = rise(y), LOSS(y / y50)
            return p - lost * loss, slope - lost / y50 * loss_rate

        return backbone

    def ultimate(self, site: Site) -> Array:
        return clay_resistance(self.su, self.su, self.J, site) * (CYCLIC_PEAK if self.cyclic else 1)

    @property
    def concave(self) -> bool:  # type: ignore[override]
        return not self.cyclic

    def defaults_used(self) -> dict[str, str]:
        return {"eps50": SOFT_CLAY_EPS50.describe(self.su, "su", " kPa")} if self.eps50 is None else {}

    def _transition(self, site: Site) -> Array:
        """z_r: the first depth from here down where the wedge is as strong as flow round the pile."""
        at, D = site.equivalent, site.width

        def past(depth: Array) -> Array:
            su, W = at.along(self, "su", depth), wedge_factor(site, deeper=depth - at.depth)
            return np.asarray(at.stress_at(depth) * D + self.J * su * depth >= (9 / W - 3) * su * D)

        top: Array = np.broadcast_arrays(at.depth, self.su, at.stress)[0]
        deepest = (9 / wedge_factor(site, deeper=np.inf) - 3) * D / self.J  # where it is so in weightless clay
        for base in at._bases("su", deepest):  # else the walk could step over a crossing, into a stronger layer
            deepest = np.where((base > top) & past(np.maximum(base, top)), np.minimum(base, deepest), deepest)
        step = np.where(past(top), 0, np.maximum(deepest - at.depth, 0) / 16)
        for factor in [1] * 15 + [0.5] * 30:  # walk to the crossing in sixteenths, then bisect to a billionth of one
            step = step * factor
            top = np.where(past(top + step), top, top + step)
        return top
