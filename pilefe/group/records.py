"""The plain values that a group's result hands out. Forces are in kN, lengths in m and rotations in radians."""

from dataclasses import dataclass

from pilefe.arrays import Array
from pilefe.results.records import LargestMoment


@dataclass(frozen=True)
class LargestInGroup(LargestMoment):
    """The signed moment of largest size in any pile, in kN m, and its vertical depth in m."""

    row: int  # counted from 1


@dataclass(frozen=True)
class Share:
    """What the cap puts on each one of a row's piles, in kN and kN m."""

    H: float  # horizontal
    V: float  # downward
    M: float  # zero at a pinned head
    axial_force: float  # along the pile, positive in compression
    shear: float  # square to it
    p_multiplier: float  # the row's, for the direction of the load
    max_moment: LargestMoment  # along the pile
    yielded: float | None  # the worst fibre's strain over that at which it yields, or None for an elastic pile


@dataclass(frozen=True)
class RowProfile:
    """Along one pile, in kN, m and radians. Movements and forces are square to the pile, or along it."""

    depth: Array  # m, vertical
    deflection: Array  # m, square to the pile
    settlement: Array  # m, along it
    rotation: Array  # radians
    moment: Array  # kN m
    shear: Array  # kN
    axial_force: Array  # kN, positive in compression
    soil_reaction: Array  # kN/m, with the row's p-multiplier
    mobilised: Array  # p over the curve's greatest p
