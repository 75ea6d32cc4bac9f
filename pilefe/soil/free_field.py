"""The soil's movement in a stage in time, as one load for each depth of its table, whose level is that movement."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array

if TYPE_CHECKING:
    from pilefe.case.case import Problem
    from pilefe.case.time.histories import FreeField


def load_names(field: "FreeField", number: int) -> dict[str, list[str]]:
    """Of a stage's free field along "x", and along "y" if it has that."""
    axes = "xy" if field._is_spatial else "x"
    return {axis: [f"soil {number}.{axis}{count}" for count in range(1, len(field.depth) + 1)] for axis in axes}


def free_field_shapes(case: "Problem", depth: Array, axis: str = "x") -> dict[str, Array]:
    """The movement along one axis at these depths, for a unit level of each load. Along "z" it is zero."""
    shapes = {}
    for number, stage in enumerate(case.stages, 1):
        if field := stage.free_field:
            known = np.asarray(field.depth)
            for along, names in load_names(field, number).items():
                for name, unit in zip(names, np.eye(len(known)) * (along == axis), strict=True):
                    shapes[name] = np.interp(depth, known, unit)
    return shapes
