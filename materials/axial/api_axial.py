"""The shapes of the API's t-z and Q-z curves (RP 2GEO, section 8)."""

from pilefe.arrays import Array
from pilefe.materials.curve import Backbone, Site
from pilefe.materials.polyline import polyline

_RISE = polyline([0, 0.0016, 0.0031, 0.0057, 0.008, 0.01], [0, 0.3, 0.5, 0.75, 0.9, 1])  # against w / D
_LOSS = polyline([0, 0.01, 0.02], [0, 0, 1])
_TIP = polyline([0, 0.002, 0.013, 0.042, 0.073, 0.1], [0, 0.25, 0.5, 0.75, 0.9, 1])


def shaft(t_max: Array, site: Site, residual: Array = 1.0) -> Backbone:
    """The friction per length of pile."""
    peak = t_max * site.perimeter

    def backbone(w: Array) -> tuple[Array, Array]:
        (rise, rising), (loss, losing) = _RISE(w / site.width), _LOSS(w / site.width)
        return peak * (rise - (1 - residual) * loss), peak * (rising - (1 - residual) * losing) / site.width

    return backbone


def tip(q_max: Array, site: Site) -> Backbone:
    """The force on the whole of the tip's area, as on a plugged pile."""
    peak = q_max * site.tip_area

    def backbone(w: Array) -> tuple[Array, Array]:
        used, slope = _TIP(w / site.width)
        return peak * used, peak * slope / site.width

    return backbone
