"""A curve at a site, as a material."""

import copy
from functools import cached_property

import numpy as np

from pilefe.arrays import Array, Values, all_of, ratio
from pilefe.errors import InputError
from pilefe.fem import Loads, State
from pilefe.fem.element import DIFFERENCE_STEP
from pilefe.inputs import quantities
from pilefe.materials.curve import Backbone, Curve, greatest, without_slope
from pilefe.materials.law import LawMaterial
from pilefe.materials.material import BaseMaterial
from pilefe.materials.site import NoSite, Site

STRAIGHT = 1e-9  # of the width: a curve that starts vertically is taken as straight up to here
NEAR_REST = 300 * STRAIGHT  # of the width: below this the straightened start of a curve shows in the deflection
ORDINARY = 0.5  # of the secant there: a slope at rest that is further from it is taken as infinite, or as none
MINIMUM_STIFFNESS = 1e-6  # of a curve's later strength, gained over a tenth of the width: too little to show
LEAST_STEP = 1e-14  # of the width, in a difference at rest


def reaction(curve: Curve, site: Site, movement: Array) -> Array:
    """The curve's reaction alone. A law with memory gets there in one step."""
    if curve._remembers:
        return _law(curve, site, site.width)(movement)[0]
    with np.errstate(invalid="ignore"):  # a slope that is infinite may be multiplied by zero, and is not used
        p = without_slope(_multiplied(curve.backbone(site), site)(np.abs(movement)))
        if curve._is_two_sided(site):
            backward = _multiplied(curve.backbone(site._moving(-1)), site)(np.abs(movement))
            p = np.where(movement < 0, without_slope(backward), p)
    return np.sign(movement) * p


def _multipliers(site: Site) -> tuple[Values, Values] | None:
    if site.p_multiplier is None:
        return None
    return site.p_multiplier, 1.0 if site.y_multiplier is None else site.y_multiplier


def _law(curve: Curve, site: Site, width: Values) -> LawMaterial:
    return LawMaterial(curve.material(site), width, _multipliers(site))


def _between_ends(curve: Curve, along: Values | None) -> Curve:
    """The curve with each [top, bottom] as its values at the points. In a case, the layer has done that already."""
    values = {}
    for name, quantity in quantities(type(curve)).items():
        if quantity.shape == "pair" and isinstance(pair := getattr(curve, name), tuple):
            if along is None:
                remedy = "Give one number, or give Spring `along`: each point's share of the way from top to bottom."
                raise InputError(f"Outside a layer, [top, bottom] has no ends. {remedy}", name)
            values[name] = pair[0] + (pair[1] - pair[0]) * along
    return curve.model_copy(update=values) if values else curve


def _multiplied(backbone: Backbone, site: Site) -> Backbone:
    if not (multipliers := _multipliers(site)):
        return backbone
    stronger, longer = multipliers

    def multiplied(y: Array) -> Array | tuple[Array, Array]:
        if isinstance(answer := backbone(y / longer), tuple):
            return stronger * answer[0], stronger / longer * answer[1]
        return stronger * answer

    return multiplied


class Spring(BaseMaterial):
    """A soil curve as the material of any element.

    A backbone curve acts in both directions, and unloads along the loading curve. A curve with memory follows its own
    law.

    `companion` names one of the curve's further reactions, which the spring then uses instead. `along` gives each
    point's place between the ends of any [top, bottom], from 0 to 1. `role` tells a rule of hysteresis which kind of
    spring this is.
    """

    concave = True  # if its curve is
    # Where the curve differs with the sign of the movement, as beside a slope: the spring that it is for positive
    # movements, and that for negative ones. Each of the two is the same both ways.
    _sides: "tuple[Spring, Spring] | None" = None
    _minimum_stiffness: Values = 0.0  # that it is given at rest, where it has strength but starts with no stiffness

    def __init__(
        self,
        curve: Curve,
        site: Site | None = None,
        companion: Backbone | None = None,
        *,
        along: Values | None = None,
        role: str = "lateral",
    ) -> None:
        self.curve, self.role, self._companion = _between_ends(curve, along), role, companion
        self.site, seen = site or Site(depth=1.0, width=1.0), site or NoSite()
        self.concave, self._least_nudge = self.concave and curve.concave, LEAST_STEP * self.site.width
        self.law = _law(self.curve, seen, self.site.width) if curve._remembers and not companion else None
        with np.errstate(all="ignore"):
            rest = np.zeros(np.shape(self.site.depth + self.site.width))
            if self.law:
                self.law(rest)  # to see what it reads
                self.has_gaps = curve.has_gaps or self.law.has_gaps
                self.starts_vertically = self.law.starts_vertically
            else:
                self.backbone = companion or _multiplied(self.curve.backbone(seen), seen)
                self._regularise(rest)
            self.loads = ("V",) if self.site.reads_V and not companion else ()
            if not (companion or self.law) and curve._is_two_sided(seen):
                self._sides = copy.copy(self), self._backward(rest)

    def _backward(self, rest: Array) -> "Spring":
        spring = copy.copy(self)
        spring.site = self.site._moving(-1)
        spring.backbone = _multiplied(self.curve.backbone(spring.site), spring.site)
        spring._regularise(rest)
        return spring

    @cached_property
    def ultimate(self) -> Array:
        """The greatest reaction, or infinity."""
        if companion := self._companion:
            return greatest(lambda y, _: (without_slope(companion(y)), None, None), self.site)
        times = 1.0 if self.site.p_multiplier is None else self.site.p_multiplier
        return np.asarray(times * np.where(times, self.curve.ultimate(self.site), 0))

    def _regularise(self, rest: Array) -> None:
        """Compares the slope at rest with the secant just beyond."""
        y = rest + STRAIGHT * self.site.width
        start, near = np.asarray(_with_slope(self.backbone, rest, self._least_nudge)[1]), self._on_backbone(y) / y
        if all_of(np.abs(start - near) < ORDINARY * near):
            return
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
        self._minimum_stiffness = extra / (width / 10)

        def stiffened(y: Array) -> tuple[Array, Array]:
            p, slope = _with_slope(backbone, y, self._least_nudge)
            return p + extra * y / (y + width / 10), slope + extra * width / 10 / (y + width / 10) ** 2

        return stiffened

    def _on_backbone(self, y: Array) -> Array:
        return _with_slope(self.backbone, y, self._least_nudge)[0]

    def under(self, loads: Loads) -> "Spring":
        """The spring at these load levels, for a curve that depends on the axial load."""
        return type(self)(self.curve, self.site.under(loads["V"]), role=self.role)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        if self.law:
            return self.law(strain, state)
        stress, slope = _with_slope(self.backbone, np.abs(strain), self._least_nudge)
        if self._sides:
            backward, backward_slope, _ = self._sides[1](np.abs(strain))
            stress, slope = np.where(strain < 0, backward, stress), np.where(strain < 0, backward_slope, slope)
        return np.sign(strain) * stress, slope, None


def _with_slope(backbone: Backbone, y: Array, least_nudge: Values) -> tuple[Array, Array]:
    """If the curve gives p alone, by central differences: complex steps go silently wrong on `abs` and `interp`."""
    if isinstance(answer := backbone(y), tuple):
        return answer[0], answer[1]
    nudge = DIFFERENCE_STEP * y + least_nudge
    ahead, behind = y + nudge, np.maximum(y - nudge, 0)
    return answer, np.subtract(backbone(ahead), backbone(behind)) / (ahead - behind)
