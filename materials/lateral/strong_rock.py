from pilefe.materials.curve import Array, Backbone, Curve, Site, Values, parameter
from pilefe.materials.shapes import polyline, scaled

BREAKS_AT = 0.0024  # of the width
SHAPE = polyline([0, 0.0004, BREAKS_AT], [0, 0.8, 1])  # p / pu against y / D


class StrongRock(Curve):
    """With s = qu / 2: p = 2000 s y up to y = 0.0004 D, and then a slope of 100 s up to pu = s D at 0.0024 D."""

    name = "strong-rock"
    source = "Reese and Nyman 1978"
    valid_for = "rock with qu of at least 6,900 kPa, up to y = 0.0024 D, where it is taken to break"
    roles = ("lateral",)
    concave = True
    _beyond_reach = " The rock is taken to break there, but the curve keeps its resistance, so the answer is unsafe."

    qu: Array = parameter("kPa", "the intact compressive strength", at_least=0, usual=(6900, 400_000))

    def backbone(self, site: Site) -> Backbone:
        return scaled(SHAPE, self.ultimate(site), site.width)

    def ultimate(self, site: Site) -> Array:
        return self.qu / 2 * site.width

    def reach(self, site: Site) -> Values:
        return BREAKS_AT * site.width
