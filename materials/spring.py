"""A curve at a site, as a material."""

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.fem import Loads, State
from pilefe.fem.element import DIFFERENCE_STEP
from pilefe.materials.curve import Backbone, Curve
from pilefe.materials.material import BaseMaterial
from pilefe.materials.site import Site

STRAIGHT = 1e-9  # of the width: a curve that starts vertically is taken as straight up to here
ORDINARY = 0.5  # of the secant there: a slope at rest that is further from it is taken as infinite, or as none
MINIMUM_STIFFNESS = 1e-6  # of a curve's later strength, gained over a tenth of the width: too little to show
LEAST_STEP = 1e-14  # of the width, in a difference at rest


def reaction(curve: Curve, site: Site, movement: Array) -> Array:
    """The curve's reaction alone."""
    with np.errstate(invalid="ignore"):  # a slope that is infinite may be multiplied by zero, and is not used
        answer = _multiplied(curve.backbone(site), site)(np.abs(movement))
    return np.sign(movement) * (answer[0] if isinstance(answer, tuple) else answer)


def _multiplied(backbone: Backbone, site: Site) -> Backbone:
    if site.p_multiplier is None:
        return backbone
    stronger, longer = site.p_multiplier, 1.0 if site.y_multiplier is None else site.y_multiplier

    def multiplied(y: Array) -> Array | tuple[Array, Array]:
        if isinstance(answer := backbone(y / longer), tuple):
            return stronger * answer[0], stronger / longer * answer[1]
        return stronger * answer

    return multiplied


class Spring(BaseMaterial):
    """Follows the curve's backbone both ways, and back again on unloading. Any element takes it as its material.

    `companion` is one of the curve's other reactions, to follow in its place.
    """

    concave = True  # if its curve is

    def __init__(self, curve: Curve, site: Site | None = None, companion: Backbone | None = None) -> None:
        site = site or Site(depth=1.0, width=1.0)
        self.backbone = companion or _multiplied(curve.backbone(site), site)
        self.concave = self.concave and curve.concave
        self.curve, self.site, self.loads = curve, site, ("V",) if site.reads_V and not companion else ()
        self._least_nudge, self.starts_vertically = LEAST_STEP * site.width, False
        with np.errstate(all="ignore"):
            rest = np.zeros(np.shape(site.depth + site.width))
            y = rest + STRAIGHT * site.width
            start = _with_slope(self.backbone, rest, self._least_nudge)[1]
            near = self._on_backbone(y) / y
            ordinary = np.abs(start - near) < ORDINARY * near
            if not ordinary.all():
                self._regularise(np.asarray(start), near)

    def _regularise(self, start: Array, near: Array) -> None:
        """`start` is the slope at rest, and `near` the secant just beyond."""
        steep = ~(start <= (1 + ORDINARY) * near)  # or NaN, where a vertical start has no strength
        self.starts_vertically = bool((steep & (near > 0)).any())
        if steep.any():
            self.backbone = self._straightened(steep)
        if (slack := (start <= 0) | ((start < ORDINARY * near) & ~steep)).any():
            self.backbone = self._with_minimum_stiffness(slack)

    def _straightened(self, steep: Array) -> Backbone:
        """Newton's method cannot cross an infinite slope."""
        backbone, end = self.backbone, steep * STRAIGHT * self.site.width
        secant = ratio(self._on_backbone(end), end)

        def straightened(y: Array) -> tuple[Array, Array]:
            p, slope = _with_slope(backbone, np.maximum(y, end), self._least_nudge)
            return np.where(y < end, secant * y, p), np.where(y < end, secant, slope)

        return straightened

    def _with_minimum_stiffness(self, slack: Array) -> Backbone:
        """A pile in slack soil has no position of its own. A trace of the curve's later strength gives it one."""
        backbone, width = self.backbone, self.site.width
        strength = np.max([self._on_backbone(np.full(slack.shape, size) * width) for size in (0.01, 0.1, 1.0)], axis=0)
        if not (extra := slack * MINIMUM_STIFFNESS * strength).any():
            return backbone

        def stiffened(y: Array) -> tuple[Array, Array]:
            p, slope = _with_slope(backbone, y, self._least_nudge)
            return p + extra * y / (y + width / 10), slope + extra * width / 10 / (y + width / 10) ** 2

        return stiffened

    def _on_backbone(self, y: Array) -> Array:
        return _with_slope(self.backbone, y, self._least_nudge)[0]

    def under(self, loads: Loads) -> "Spring":
        """For a curve that reads the axial load."""
        return type(self)(self.curve, self.site.under(loads["V"]))

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        stress, slope = _with_slope(self.backbone, np.abs(strain), self._least_nudge)
        return np.sign(strain) * stress, slope, None


def _with_slope(backbone: Backbone, y: Array, least_nudge: Values) -> tuple[Array, Array]:
    """If the curve gives p alone, by central differences: complex steps go silently wrong on `abs` and `interp`."""
    if isinstance(answer := backbone(y), tuple):
        return answer[0], answer[1]
    nudge = DIFFERENCE_STEP * y + least_nudge
    ahead, behind = y + nudge, np.maximum(y - nudge, 0)
    return answer, np.subtract(backbone(ahead), backbone(behind)) / (ahead - behind)
