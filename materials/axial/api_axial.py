"""The shapes of the API's t-z and Q-z curves (RP 2GEO, section 8)."""

from pilefe.arrays import Array, Values
from pilefe.materials.curve import Backbone, Site
from pilefe.materials.shapes import polyline, scaled

_RISE = polyline([0, 0.0016, 0.0031, 0.0057, 0.008, 0.01], [0, 0.3, 0.5, 0.75, 0.9, 1])  # against w / D
_LOSS = polyline([0, 0.01, 0.02], [0, 0, 1])
_TIP = polyline([0, 0.002, 0.013, 0.042, 0.073, 0.1], [0, 0.25, 0.5, 0.75, 0.9, 1])


def shaft(t_max: Values, site: Site, residual: Values = 1.0) -> Backbone:
    """The friction per length of pile."""

    def shape(w: Array) -> tuple[Array, Array]:
        (rise, rising), (loss, losing) = _RISE(w), _LOSS(w)
        return rise - (1 - residual) * loss, rising - (1 - residual) * losing

    return scaled(shape, t_max * site.perimeter, site._diameter)


def tip(q_max: Values, site: Site) -> Backbone:
    """The force on the whole of the tip's area, as on a plugged pile."""
    return scaled(_TIP, q_max * site.tip_area, site._diameter)
