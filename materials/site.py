"""What a curve may know of the site where it acts."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from pilefe.arrays import Array, Values, ratio


@dataclass(eq=False, repr=False)
class Site:
    """Points on a pile, in kN, m and degrees. Each value is a number, or an array over the points.

    A case makes its own sites. Make one by hand to look at a curve: it stands for uniform ground.
    """

    depth: Values  # below the soil's surface, after any scour
    width: Values  # of the pile, facing the soil
    stress: Values = 0.0  # vertical effective stress
    _: KW_ONLY
    EI: Values = 1e6
    embedment: Values = 30.0
    V: Values = 0.0  # on the head, as the loading goes on
    slope_angle: Values = 0.0
    crest_distance: Values = 0.0  # from the pile's axis
    p_multiplier: Values | None = None  # of the layer; a spring applies them, and the curve need not
    y_multiplier: Values | None = None
    submerged: Values = True  # below the water table
    round: Values = True  # the pile's section
    layer_surface: Values = 0.0  # the depth where the unbroken layers of this curve begin, as a rock surface

    @property
    def reads_V(self) -> bool:
        """Whether a curve here has to follow the model's load named V."""
        return False

    def under(self, V: Array) -> "Site":
        """The same points under another axial load, in kN."""
        return replace(self, V=V)

    @property
    def perimeter(self) -> Values:
        """Of the section's outline, in m."""
        return np.pi * self.width

    @property
    def tip_area(self) -> Values:
        """Within the section's outline, as if it were plugged."""
        return np.pi * self.width**2 / 4

    @property
    def equivalent(self) -> "Site":
        """The site to work out pu at. With Georgiadis' layering its depth and stress are the equivalent ones."""
        return self

    def mean_above(self, curve: Any, parameter: str) -> Values:
        """The mean of one of the curve's parameters, over the unbroken layers above that have it."""
        value: Values = getattr(curve, parameter)
        return value

    def stress_at(self, depth: Array) -> Array:
        """The vertical effective stress at other depths."""
        return depth * ratio(self.stress, self.depth)

    def along(self, curve: Any, parameter: str, depth: Array) -> Values:
        """One of the curve's parameters at other depths: in the layers that have it, and held below each."""
        value: Values = getattr(curve, parameter)
        return value
