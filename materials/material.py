"""Wrappers that scale a material or take away its tension. They keep its promises."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.fem import Loads, Material, State
from pilefe.fem.material import BaseMaterial, as_material

__all__ = ["BaseMaterial", "NoTension", "Scaled"]


class Wrapper(BaseMaterial):
    """A material made from another."""

    def __init__(self, material: Material) -> None:
        self.material = inner = as_material(material)
        self.concave, self.symmetric = self.concave and inner.concave, self.symmetric and inner.symmetric
        self.loads, self.has_gaps, self.starts_vertically = inner.loads, inner.has_gaps, inner.starts_vertically


class Scaled(Wrapper):
    """A material's stress times `factor`. The factor grows by each of `per_level` for a unit level of that load."""

    concave = True

    def __init__(
        self, material: Material, factor: Values, per_level: Mapping[str, Values] = MappingProxyType({})
    ) -> None:
        super().__init__(material)
        self.factor, self.per_level, self.loads = factor, per_level, (*self.loads, *per_level)

    def under(self, loads: Loads) -> "Scaled":
        factor = self.factor
        for name, rate in self.per_level.items():
            factor = factor + rate * loads[name]
        return Scaled(self.material.under(loads) if self.material.loads else self.material, factor)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        stress, slope, state = self.material(strain, state)
        return self.factor * stress, self.factor * slope, state


class NoTension(Wrapper):
    """A bearing that resists negative strain as `material` does, and lifts off freely."""

    concave = True

    def under(self, loads: Loads) -> "NoTension":
        return NoTension(self.material.under(loads))

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        stress, slope, state = self.material(np.minimum(strain, 0), state)
        return stress, slope * (strain <= 0), state
