from collections.abc import Iterator

import numpy as np

from pilefe.arrays import ratio
from pilefe.materials.curve import Array, Backbone, Curve, Site, Values, parameter
from pilefe.materials.shapes import scaled

CONE, PA = 0.0357, 100  # the cone's diameter in m, and the atmosphere's pressure in kPa
TENSION = 0.75  # of the friction in compression


class CPTSandAxial(Curve):
    """The Unified CPT method. The friction depends on qc, and decreases with the height above the tip.

    Where the pile moves up through the soil, the friction is 0.75 times as large, and needs twice the movement. A tip
    in this layer carries (0.12 + 0.38 Are) qp.
    """

    name = "cpt-sand-axial"
    source = "Lehane et al. 2020"
    valid_for = "round driven piles in sand, open or closed"
    roles = ("axial",)
    concave = True

    qc: Array = parameter("kPa", "the cone resistance", at_least=0, usual=(100, 100_000))
    qp: Array | None = parameter(
        "kPa",
        "the cone resistance for the base; by default, the mean qc within 1.5 D of the tip",
        None,
        at_least=0,
        usual=(100, 100_000),
    )
    bore: Array | None = parameter(
        "m", "the inner diameter, 0 for a closed end; by default, the pile's", None, at_least=0, shape="number"
    )

    def backbone(self, site: Site) -> Backbone:
        at_peak = site.width * self.qc**0.5 * site.stress**0.25 / ((1250 if site._way > 0 else 625) * PA**0.75)
        return scaled(_parabola, self.ultimate(site), np.where(at_peak > 0, at_peak, 1.0))

    def ultimate(self, site: Site) -> Array:
        D, height = site.width, site.embedment - site.depth
        stationary = self.qc / 44 * self._area_ratio(site) ** 0.3 * np.maximum(1, height / D) ** -0.4
        dilation = self.qc / 10 * ratio(site.stress, self.qc) ** 0.33 * CONE / D
        friction: Array = (1 if site._way > 0 else TENSION) * (stationary + dilation) * np.tan(np.radians(29))
        return friction * site.perimeter

    def companions(self, site: Site) -> dict[str, Backbone]:
        qp = site._mean_near_tip(self, "qc", 1.5)[0] if self.qp is None else self.qp
        return {"tip": scaled(_base, (0.12 + 0.38 * self._area_ratio(site)) * qp * site.tip_area, site.width)}

    def defaults_used(self) -> dict[str, str]:
        return {} if self.bore is not None else {"bore": "the pile's, so the end is open if the pile has a wall"}

    def cautions(self, site: Site) -> Iterator[str]:
        if not np.all(site.round):
            yield (
                "The method is for round piles. "
                "This pile is taken as closed, unless `bore` is given, with its width as D."
            )
        if self.bore is not None and np.any(self.bore >= site.width):
            yield "The bore is as wide as the pile, so the pile is taken to have no wall. Check it."
        bears = np.all(site._mean_near_tip(self, "qc", 1e-6)[1] > 0.4)  # half, on the layer's own base
        if self.qp is None and bears and np.any(site._mean_near_tip(self, "qc", 1.5)[1] < 1 - 1e-9):
            yield "Some of the soil within 1.5 D of the tip has no qc, and is left out of the base's mean. Give qp."

    def _is_two_sided(self, site: Site) -> bool:
        return True

    def _area_ratio(self, site: Site) -> Values:
        """Are: the share of the gross area that displaces soil."""
        bore = site._bore if self.bore is None else np.minimum(self.bore, site.width)
        share: Values = 1 - np.tanh(0.3 * np.sqrt(bore / CONE)) * (bore / site.width) ** 2
        return share


def _parabola(x: Array) -> tuple[Array, Array]:
    x = np.minimum(x, 1)
    return 2 * x - x * x, 2 - 2 * x


def _base(v: Array) -> tuple[Array, Array]:
    held = np.minimum(v, 0.1)
    return held / (0.01 + 0.9 * held), 0.01 / (0.01 + 0.9 * held) ** 2 * (v < 0.1)
