"""The plain values that a result hands out. Forces are in kN, lengths in m and rotations in radians."""

from dataclasses import dataclass

from pilefe.arrays import Array


@dataclass(frozen=True)
class Movement:
    """A deflection in m, and a rotation (-dy/dz) in radians."""

    deflection: float
    rotation: float


@dataclass(frozen=True)
class HeadState(Movement):
    """The head's movement in m and radians, and the loads applied to it: H and V in kN, and M in kN m."""

    H: float
    M: float
    V: float
    settlement: float = 0.0  # zero unless there are axial springs or the beam is corotational


@dataclass(frozen=True)
class LargestMoment:
    """The signed moment of largest size in kN m, and its depth in m."""

    value: float
    depth: float


@dataclass(frozen=True)
class LargestStress:
    """From bending alone, in kPa, and its depth in m."""

    value: float
    depth: float


@dataclass(frozen=True)
class Peak:
    """The greatest H in the direction of the push in kN, and the head's deflection there in m."""

    H: float
    deflection: float


@dataclass(frozen=True)
class Balance:
    """The force and the moment that are left over, as fractions of all that act on the pile."""

    force: float
    moment: float


@dataclass(frozen=True)
class LoadPath:
    """One entry for each step, in kN, m and radians. Step 0 has only the pile's own weight on it."""

    stage: Array
    H: Array
    M: Array
    V: Array
    deflection: Array
    rotation: Array
    ground_deflection: Array
    ground_rotation: Array
    settlement: Array
    stable: Array  # whether the pile would stay there with its loads held


PROFILE_UNITS = {
    "depth": "m",
    "deflection": "m",
    "rotation": "rad",
    "moment": "kN m",
    "shear": "kN",
    "axial_force": "kN",
    "soil_reaction": "kN/m",
    "shaft_moment": "kN m/m",
    "mobilised": "-",
}
PATH_UNITS = {
    "stage": "-",
    "H": "kN",
    "M": "kN m",
    "V": "kN",
    "deflection": "m",
    "rotation": "rad",
    "ground_deflection": "m",
    "ground_rotation": "rad",
    "settlement": "m",
    "stable": "-",
}
