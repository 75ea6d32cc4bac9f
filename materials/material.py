"""The base of materials, and the wrappers that scale one or take away its tension."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.fem import Loads, State


class BaseMaterial:
    """A pure function from (strain, old state) to (stress, tangent, new state), with what it promises."""

    concave: bool = False  # the slope never rises, which allows long steps
    loads: tuple[str, ...] = ()  # the load levels that `under` reads

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        raise NotImplementedError

    def under(self, loads: Loads) -> "BaseMaterial":
        """The material at these load levels."""
        return self


class Scaled(BaseMaterial):
    """A material's stress times `factor`. The factor grows by each of `per_level` for a unit level of that load."""

    def __init__(
        self, material: BaseMaterial, factor: Values, per_level: Mapping[str, Values] = MappingProxyType({})
    ) -> None:
        self.material, self.factor, self.per_level = material, factor, per_level
        self.concave, self.loads = material.concave, (*material.loads, *per_level)

    def under(self, loads: Loads) -> "Scaled":
        factor = self.factor
        for name, rate in self.per_level.items():
            factor = factor + rate * loads[name]
        return Scaled(self.material.under(loads) if self.material.loads else self.material, factor)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        stress, slope, state = self.material(strain, state)
        return self.factor * stress, self.factor * slope, state


class NoTension(BaseMaterial):
    """A bearing that resists negative strain as `material` does, and lifts off freely."""

    def __init__(self, material: BaseMaterial) -> None:
        self.material, self.concave, self.loads = material, material.concave, material.loads

    def under(self, loads: Loads) -> "NoTension":
        return NoTension(self.material.under(loads))

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        stress, slope, state = self.material(np.minimum(strain, 0), state)
        return stress, slope * (strain <= 0), state
