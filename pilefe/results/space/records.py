"""The plain values that a spatial result hands out. Moments and rotations are right-handed, with z up."""

from dataclasses import dataclass, field

import numpy as np

from pilefe.arrays import Array
from pilefe.results.records import HeadState, LoadPath, Movement, Share, Yielding


@dataclass(frozen=True)
class SpaceMovement(Movement):
    """A movement in three dimensions. It adds the deflection along y in m, and the rotation about x in radians."""

    deflection_y: float
    rotation_x: float


@dataclass(frozen=True)
class SpaceHeadState(HeadState):
    """The head in three dimensions. It adds three movements in m and radians, and three loads in kN and kN m."""

    deflection_y: float = 0.0
    rotation_x: float = 0.0
    twist: float = 0.0
    Hy: float = 0.0
    Mx: float = 0.0
    T: float = 0.0
    resultant_deflection: float = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "resultant_deflection", float(np.hypot(self.deflection, self.deflection_y)))


@dataclass(frozen=True)
class SpaceLoadPath(LoadPath):
    """The path in three dimensions. It adds the other three loads and movements."""

    Hy: Array
    Mx: Array
    T: Array
    deflection_y: Array
    rotation_x: Array
    twist: Array
    ground_deflection_y: Array
    ground_rotation_x: Array


@dataclass(frozen=True)
class SpaceYielding(Yielding):
    """`moment` is the size of the resultant. With the head's deflection along y, and its other three loads."""

    deflection_y: float = 0.0
    Hy: float = 0.0
    Mx: float = 0.0
    T: float = 0.0


@dataclass(frozen=True)
class PileShare(Share):
    """What the cap puts on one pile, in kN and kN m. `shear`, `moment` and `max_moment` are the sizes of resultants.

    H, Hy, V, Mx, M and T are in the case's axes, and the other forces in the unloaded pile's own.
    """

    Hy: float
    Mx: float
    T: float
    moment: float  # the bending moment at the head
    torque: float  # about the pile's axis
    x: float  # m, of the head
    y: float


@dataclass(frozen=True)
class Passive:
    """The part of the loads that the soil on a buried cap's faces carries, in kN and kN m."""

    H: float
    Hy: float
    Mx: float
    M: float
    T: float


def size_along(path: LoadPath, name: str) -> Array:
    """The size of a load or a movement at each step. In space it is that of the resultant of both planes."""
    if not isinstance(path, SpaceLoadPath) or name not in _OTHER_PLANE:
        return np.asarray(np.abs(getattr(path, name)))
    return np.asarray(np.hypot(getattr(path, name), getattr(path, _OTHER_PLANE[name])))


def horizontal(path: LoadPath) -> tuple[Array, Array]:
    """H and the deflection; or in space, the sizes of their resultants."""
    if isinstance(path, SpaceLoadPath):
        return size_along(path, "H"), size_along(path, "deflection")
    return path.H, path.deflection


_OTHER_PLANE = {"H": "Hy", "M": "Mx", "deflection": "deflection_y", "rotation": "rotation_x"}
_OTHER_PLANE |= {f"ground_{name}": f"ground_{_OTHER_PLANE[name]}" for name in ("deflection", "rotation")}
PROFILE_UNITS = {
    "deflection_y": "m",
    "rotation_x": "rad",
    "twist": "rad",
    "moment_x": "kN m",
    "shear_y": "kN",
    "torque": "kN m",
    "soil_reaction_y": "kN/m",
    "shaft_moment_x": "kN m/m",
    "resultant_deflection": "m",
    "resultant_moment": "kN m",
    "resultant_shear": "kN",
    "resultant_reaction": "kN/m",
}
PATH_UNITS = {
    "Hy": "kN",
    "Mx": "kN m",
    "T": "kN m",
    "deflection_y": "m",
    "rotation_x": "rad",
    "twist": "rad",
    "ground_deflection_y": "m",
    "ground_rotation_x": "rad",
}
