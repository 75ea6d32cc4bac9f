"""The plain values that a result hands out. Forces are in kN, lengths in m and rotations in radians."""

from dataclasses import dataclass, field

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
    """The signed moment of largest magnitude in kN m, and its depth in m."""

    value: float
    depth: float


@dataclass(frozen=True)
class LargestStress:
    """The largest stress from bending alone in kPa, and its depth in m."""

    value: float
    depth: float
    row: int | None = None  # in a group, counted from 1


@dataclass(frozen=True)
class EarlierMoment:
    """The signed moment of largest magnitude at any step in kN m, with its depth in m and its step of the path."""

    value: float
    depth: float
    step: int
    row: int | None = None  # in a group, counted from 1


@dataclass(frozen=True)
class Yielding:
    """A place where the pile yields, its moment there, and the head's loads and deflection then, in kN and m."""

    depth: float
    moment: float
    stage: int
    H: float
    M: float
    V: float
    deflection: float
    row: int | None = None  # in a group, counted from 1
    other_loads: str = field(default="", kw_only=True)  # the other loads and soil movement at that time, in words


@dataclass(frozen=True)
class Downdrag:
    """The depth of the neutral plane in m, the friction that drags the pile down above it, and the axial force there.

    Forces are in kN, and are those of one pile. Under heave the drag load is negative.
    """

    neutral_plane: float
    drag_load: float
    axial_force: float
    row: int | None = None  # in a group, counted from 1


@dataclass(frozen=True)
class Peak:
    """The greatest H in the direction of the push in kN, and the head's deflection there in m."""

    H: float
    deflection: float


@dataclass(frozen=True)
class Balance:
    """The unbalanced force and moment, as fractions of all the forces and moments on the pile."""

    force: float
    moment: float


@dataclass(frozen=True)
class Check:
    """The largest size of a quantity against its limit, in kN, m and radians."""

    quantity: str  # deflection, rotation, settlement, moment, shear or axial_force
    value: float
    limit: float  # with any resistance factor, if it is a section's capacity
    basis: str  # limit, if it was given; or else stress block, fibres or table
    at: str | None = None  # head, cap or ground, for a movement
    depth: float | None = None  # for a force
    row: int | None = None  # in a group, counted from 1

    @property
    def utilisation(self) -> float:
        """The value over the limit."""
        return self.value / self.limit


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


@dataclass(frozen=True)
class LargestInGroup(LargestMoment):
    """The signed moment of largest magnitude in any pile, in kN m, and its vertical depth in m."""

    row: int  # counted from 1


@dataclass(frozen=True)
class Share:
    """What the cap puts on each one of a row's piles, in kN and kN m."""

    H: float  # horizontal
    V: float  # downward
    M: float  # zero at a pinned head
    axial_force: float  # along the pile, positive in compression
    shear: float  # perpendicular to the pile
    p_multiplier: float  # the row's, for the direction of the load
    max_moment: LargestMoment  # along the pile
    yielded: float | None  # the largest strain divided by the yield strain, or None for an elastic pile


@dataclass(frozen=True)
class RowProfile:
    """Values along one pile, in kN, m and radians. Movements and forces are in the pile's own axes."""

    depth: Array  # m, vertical
    deflection: Array  # m, perpendicular to the pile
    settlement: Array  # m, along the pile
    rotation: Array  # radians
    moment: Array  # kN m
    shear: Array  # kN
    axial_force: Array  # kN, positive in compression
    soil_reaction: Array  # kN/m, with the row's p-multiplier
    mobilised: Array  # p divided by the curve's ultimate reaction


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
