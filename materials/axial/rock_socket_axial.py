import numpy as np

from pilefe.materials.curve import Array, Backbone, Curve, Site, parameter
from pilefe.materials.shapes import hyperbola


class RockSocketAxial(Curve):
    """Side friction C √(101.3 min(qu, fc)) in kPa, and 2.5 qu under a tip in this layer. Both are hyperbolas."""

    name = "rock-socket-axial"
    source = "O'Neill and Reese 1999; the base's capacity is confirmed by one source only"
    valid_for = "drilled shafts socketed in rock; the base's capacity is for sound rock"
    roles = ("axial",)
    concave = True

    qu: Array = parameter("kPa", "the intact compressive strength", at_least=0, usual=(500, 400_000))
    fc: Array = parameter("kPa", "the strength of the socket's concrete", above=0, usual=(15_000, 100_000))
    w50: Array = parameter("m", "the settlement at half the side's capacity", above=0, usual=(1e-4, 0.03))
    tip_w50: Array | None = parameter(
        "m",
        "the settlement at half the base's capacity; without it, the base carries nothing",
        None,
        above=0,
        usual=(1e-4, 0.1),
    )
    C: Array = parameter("", "the factor on the side friction; 1 for a clean socket", 1.0, at_least=0, usual=(0.1, 1))

    def backbone(self, site: Site) -> Backbone:
        friction = self.ultimate(site)
        return hyperbola(friction / self.w50, friction)

    def ultimate(self, site: Site) -> Array:
        friction: Array = self.C * np.sqrt(101.3 * np.minimum(self.qu, self.fc)) * site.perimeter
        return friction

    def companions(self, site: Site) -> dict[str, Backbone]:
        bearing = 2.5 * self.qu * site.tip_area
        return {} if self.tip_w50 is None else {"tip": hyperbola(bearing / self.tip_w50, bearing)}
