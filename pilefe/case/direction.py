"""Which way a case pushes its pile. Slopes and shaft friction depend on it."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case.loading import Stage

if TYPE_CHECKING:
    from pilefe.case.case import Case


def way(stage: Stage) -> Array:
    """+1 along +H, -1 against it, or 0: the sign of the first of deflection, H, M and the other loads."""
    pairs = [(load.q if isinstance(load.q, tuple) else (load.q,) * 2, load) for load in stage.line_load or ()]
    forces = sum((q[0] + q[1]) / 2 * (load.bottom - load.top) for q, load in pairs) + sum(
        p.H for p in stage.point_load or ()
    )
    moments = sum(point.M for point in stage.point_load or ())
    dragged = -sum(stage.soil_movement.y) if stage.soil_movement else 0  # it presses on the soil that comes at it
    sign: Array = 0.0
    for value in (stage.deflection, stage.H, stage.M, forces, moments, stage.rotation, dragged):
        sign = sign if value is None else np.where(sign == 0, np.sign(value), sign)
    return sign


def ways(case: "Case") -> set[int]:
    return {int(way(stage)) for stage in case.stages} - {0}


def direction(case: "Case") -> Array:
    """The way of the last stage that pushes, and +1 if none does."""
    sign: Array = 1.0
    for each in map(way, case.stages):
        sign = np.where(each == 0, sign, each)
    return sign
