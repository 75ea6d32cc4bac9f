"""What a curve may know of the site where it acts."""

import copy
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.errors import InputError


class _LeftOut(float):
    """A default that a model must not read."""


_LEFT_OUT = _LeftOut()


@dataclass(eq=False, repr=False)
class Site:
    """What a curve knows of the points on a pile, in kN, m and degrees. Each value is a number or an array.

    A case makes its own sites. You can make one yourself to evaluate a curve, and it then represents uniform ground.
    """

    depth: Values  # below the soil's surface, after any scour
    width: Values  # of the pile, facing the soil
    stress: Values = _LEFT_OUT  # the vertical effective stress; if it is not given, reading it is an error
    _: KW_ONLY
    EI: Values = 1e6
    embedment: Values = 30.0
    V: Values = 0.0  # the present axial load on the head
    slope_angle: Values = 0.0
    crest_distance: Values = 0.0  # from the pile's axis
    p_multiplier: Values | None = None  # the layer's multiplier; the spring applies it, so the curve must not
    y_multiplier: Values | None = None
    submerged: Values = True  # whether the point is below the water table
    round: Values = True  # whether the pile's section is round
    layer_surface: Values = 0.0  # the top of the adjoining layers with this curve, such as a rock surface

    _way = 1  # the sign of the movement that a curve is being built for; 0 stands for level ground

    def __post_init__(self) -> None:
        if isinstance(self.stress, _LeftOut):
            del self.stress

    if not TYPE_CHECKING:  # type checkers should still find a misspelt name

        def __getattr__(self, name):
            if name not in Site.__dataclass_fields__:
                return object.__getattribute__(self, name)
            remedy = "Give it, as in Spring(curve, Site(depth=2, width=0.6, stress=18))."
            raise InputError(f"The model reads this value of its site, and it is missing. {remedy}", f"site.{name}")

    @property
    def reads_V(self) -> bool:
        """Whether a curve at this site depends on the model's load named V."""
        return False

    def under(self, V: Values) -> Self:
        """The same points under another axial load, in kN."""
        site = copy.copy(self)
        vars(site)["V"] = V
        return site

    def _moving(self, way: int) -> Self:
        """The same points, for a movement with this sign."""
        site = copy.copy(self)
        site._way = way
        return site

    @property
    def _has_slope(self) -> bool:
        return bool(np.any(self.slope_angle))

    @property
    def _faces_slope(self) -> bool:
        """Whether the movement is towards a slope. That of a site made by hand lies on the +H side."""
        return self._way > 0 and self._has_slope

    @property
    def _bore(self) -> Values:
        """The inner diameter of a round tube, or else 0."""
        return 0.0

    @property
    def _diameter(self) -> Values:
        """The D of an axial curve. Of a rectangle it is the geometric mean of the sides, whichever faces H."""
        return self.width

    @property
    def perimeter(self) -> Values:
        """The perimeter of the section's outline, in m."""
        return np.pi * self.width

    @property
    def tip_area(self) -> Values:
        """The area within the section's outline, as if the pile were plugged."""
        return np.pi * self.width**2 / 4

    @property
    def equivalent(self) -> "Site":
        """The site at which to calculate pu. With Georgiadis' layering, it has the equivalent depth and stress."""
        return self

    def mean_above(self, curve: Any, parameter: str) -> Values:
        """The mean of one of the curve's parameters, over the adjoining layers above that have it."""
        value: Values = getattr(curve, parameter)
        return value

    def stress_at(self, depth: Array) -> Array:
        """The vertical effective stress at other depths."""
        return depth * ratio(self.stress, self.depth)

    def along(self, curve: Any, parameter: str, depth: Array) -> Values:
        """One of the curve's parameters at other depths. Below a layer that has it, the last value is kept."""
        value: Values = getattr(curve, parameter)
        return value

    def _bases(self, parameter: str, deepest: Values) -> list[Array]:
        """The depths just above the base of each layer that has a parameter, and ends above `deepest`."""
        return []

    def _mean_near_tip(self, curve: Any, parameter: str, widths: float) -> tuple[Values, Values]:
        """Its mean within so many widths of the tip, and the share of that length in which the layers have it."""
        return getattr(curve, parameter), 1.0


# Only the constructor has these defaults, so that a site which lacks one of the values says so.
for _name in ("stress", "EI", "embedment"):
    delattr(Site, _name)


class NoSite(Site):
    """What a curve sees when it is given no site."""

    def __init__(self) -> None:
        pass
