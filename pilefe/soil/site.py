"""A site in a case's ground."""

# A site made by hand holds its values, and this one works them out when they are read.
# mypy: disable-error-code="override"

import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array, Values, per_case, pick, ratio
from pilefe.materials import Site

if TYPE_CHECKING:
    from pilefe.soil.layers import Soil

JUST_ABOVE = 1 - 1e-12  # times a boundary's depth, so that it counts as in the layer or section above


class SiteInGround(Site):
    """It works out only what a curve asks for, and remembers what that was.

    `below` is measured from the original ground, as a case's depths are, and `depth` from what scour has left.
    """

    _is_shifted: Array

    def __init__(self, soil: "Soil", below: Array, V: Values, group: Any = None) -> None:
        self.soil, self.below, self._V, self.group = soil, below, V, group
        self._weight: Array | None = None  # the mean unit weight above, if the points are shifted
        self.depth = below - soil.surface[..., None] if soil.case.ground.scour else below
        self.width = soil.shaft("width", below)
        if slope := soil.case.ground.slope:
            self.slope_angle, self.crest_distance = (
                per_case(v)[..., None] for v in (slope.angle, slope.crest_distance)
            )

    def read(self, name: str) -> bool:
        return name in vars(self)

    @cached_property
    def embedment(self) -> Array:
        return (self.soil.shaft.tip - self.soil.surface)[..., None]

    @cached_property
    def V(self) -> Array:
        return per_case(self._V)[..., None]

    @property
    def reads_V(self) -> bool:
        return self.read("V")

    @cached_property
    def stress(self) -> Array:
        return self.soil.stress(self.below)

    @cached_property
    def EI(self) -> Array:
        return self.soil.shaft("EI", self.below)

    @property
    def round(self) -> Array:
        return self.soil.shaft("round", self.below) > 0.5

    @property
    def _has_slope(self) -> bool:
        return self.soil.case.ground.slope is not None and super()._has_slope

    @property
    def _faces_slope(self) -> bool:
        if not (slope := self.soil.case.ground.slope) or not self.group or self.group.curve.slope_side != "either":
            return False
        return self._way == (1 if slope.side == "front" else -1)

    @property
    def _bore(self) -> Array:
        return self.soil.shaft("bore", self.below) * self.round

    @property
    def _diameter(self) -> Array:
        return np.asarray(np.sqrt(self.width * self.soil.shaft("height", self.below)))

    @property
    def perimeter(self) -> Array:
        return self.soil.shaft("perimeter", self.below)

    @property
    def tip_area(self) -> Array:
        return self.soil.shaft("tip_area", self.below)

    @cached_property
    def submerged(self) -> Array:
        water = self.soil.case.ground.water_table
        return self.below >= (np.inf if water is None else per_case(water)[..., None])

    @cached_property
    def equivalent(self) -> "SiteInGround":
        if self.soil.case.ground.layering is None or self.group is None:
            return self
        return self.shifted(pick(self.soil.depth_shifts, self.soil.layer_at(self.below)))

    def shifted(self, deeper: Array) -> "SiteInGround":
        """The same points taken to lie deeper, under soil of the same mean weight."""
        site = copy.copy(self)
        site._weight, site._is_shifted = ratio(self.stress, self.depth), deeper != 0
        site.depth = np.maximum(self.depth + deeper, 1e-12 * self.embedment)
        site.stress, site.equivalent = site._weight * site.depth, site
        return site

    def stress_at(self, depth: Array) -> Array:
        true = self.soil.stress(np.broadcast_arrays(depth + (self.below - self.depth), self.stress)[0])
        return true if self._weight is None else np.where(self._is_shifted, self._weight * depth, true)

    @cached_property
    def layer_surface(self) -> Array:
        return self._run_top(type(self.group.curve)) - (self.below - self.depth)

    def mean_above(self, curve: Any, parameter: str) -> Array:
        strata, top = self.soil.strata(self.group.role, parameter), self._run_top(parameter)
        mean = ratio(strata.summed(self.below) - strata.summed(top), self.below - top)
        return np.where(self.below - top > 1e-6 * self.embedment, mean, getattr(curve, parameter))

    def along(self, curve: Any, parameter: str, depth: Array) -> Array:
        return self.soil.strata(self.group.role, parameter).value(depth + (self.below - self.depth))

    def _bases(self, parameter: str, deepest: Values) -> list[Array]:
        strata, shift = self.soil.strata(self.group.role, parameter), self.below - self.depth
        bases = (strata.tops + strata.thickness) * JUST_ABOVE
        return [base[:, None, None] - shift for base in bases.T[bases.min(axis=0) < np.max(deepest + shift)]]

    def _mean_near_tip(self, curve: Any, parameter: str, widths: float) -> tuple[Array, Array]:
        tip = self.soil.shaft.tip
        half = widths * self.soil.shaft("width", self.soil.shaft.above_tip)
        top = np.maximum(tip - half, self.soil.surface)
        mean, length = self.soil.strata(self.group.role, parameter).mean(top, tip + half)
        return mean[..., None], (length / (tip + half - top))[..., None]

    def _run_top(self, of: Any) -> Array:
        return np.maximum(self.soil.strata(self.group.role, of).run_top(self.below), self.soil.surface[..., None])
