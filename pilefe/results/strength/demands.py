"""Where each yielding section of a solved pile comes nearest to its strength."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.discretise.fibres import Sections
from pilefe.materials.sections.fibre_section import FibreSection
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.profile import Profile
from pilefe.results.result import Result
from pilefe.results.space.profile import SpaceProfile
from pilefe.results.strength.biaxial_strength import BiaxialStrength
from pilefe.results.strength.moment_curvature import axial_strength, ultimate_moment
from pilefe.results.strength.nearness import Nearness, nearness_by_row
from pilefe.results.strength.stress_block import along, length_at, nominal_diagram

ROUND_OFF = 1e-6  # of a force


@dataclass(frozen=True)
class Demand:
    """The forces on one section at one step, in kN and m. `factor` is the user's, or 1.

    In space, the strength of a section that is not round depends on the moment's `direction`, as `BiaxialStrength`
    takes it. Any other has none. But few bars in a circle are not alike in all directions either, so round concrete has
    the same angle as `to_bars`.
    """

    depth: float
    row: int | None  # in a group, counted from 1
    N: float
    moment: float
    factor: float
    shaft: Shaft = field(repr=False)
    direction: float | None = None
    to_bars: float = 0.0

    @cached_property
    def number(self) -> int:
        """Of its length of pile, counted from 0."""
        return int(length_at(self.shaft, np.array(self.depth)))

    @property
    def keys(self) -> dict[str, Any]:
        return self.shaft.pile._lengths()[self.number][1]

    @property
    def method(self) -> str:
        """What gives the capacity that is checked."""
        return "stress block" if "concrete" in self.keys else "table" if "moment_curvature" in self.keys else "fibres"

    @cached_property
    def _law(self) -> FibreSection:
        return Sections(self.shaft, np.full((1, 1, 1), min(self.depth, self.shaft.tip.item() - 1e-9)), False).law

    @cached_property
    def _diagram(self) -> tuple[Array, Array]:
        return nominal_diagram(self.keys, float(along(self.shaft, np.array(self.depth))), self.to_bars)

    @cached_property
    def _biaxial(self) -> BiaxialStrength:
        return BiaxialStrength(self.keys, float(along(self.shaft, np.array(self.depth))))

    def ultimate(self, N: float) -> float | None:
        """The greatest moment of the fibres, or of the table. It is not worked out for concrete with a `direction`."""
        if self.method != "stress block":
            return self.nominal(N)
        return self._of_fibres(N) if self.direction is None else None

    def _of_fibres(self, N: float) -> float:
        return float(ultimate_moment(self._law, np.array([[N]]))[0])

    def nominal(self, N: float) -> float:
        """By the stress block if it is concrete. Otherwise it is the ultimate moment."""
        if self.direction is not None:
            return float(self._biaxial.moment(np.array([N]), np.array([self.direction]))[0])
        return float(np.interp(N, *self._diagram)) if self.method == "stress block" else self._of_fibres(N)

    @cached_property
    def resistance(self) -> float:
        """The moment under N on the diagram that the factor has scaled, in N and in M alike."""
        return self.factor * self.nominal(self.N / self.factor)

    @cached_property
    def axial_resistance(self) -> float:
        """With the sign of N."""
        if self.method == "table":
            return np.inf
        ends = self._diagram[0][[0, -1]] if self.method == "stress block" else axial_strength(self._law)
        return self.factor * float(ends[int(self.N >= 0)])

    @property
    def axial_utilisation(self) -> float:
        return self.N / self.axial_resistance

    @property
    def utilisation(self) -> float:
        """In bending, or in axial force if that uses more."""
        return max(self.moment / self.resistance if self.resistance > 0 else 0.0, self.axial_utilisation)


def worst_first(found: list[Demand]) -> list[Demand]:
    return sorted(found, key=lambda each: -each.utilisation)


def demands(result: Result | GroupResult) -> list[Demand]:
    """For each length that yields, row by row from the head down, at the worst of the kept steps.

    It is the worst point in bending. The worst in axial force follows it, if that is another point and uses more.
    """
    piles = each_pile(result)
    ranks = nearness_by_row(result.case, [pile.case.pile for pile in piles])
    bent: dict[tuple[int, int], _Point] = {}
    pressed: dict[tuple[int, int], _Point] = {}
    for row, profile in _profiles({row: piles[row] for row in ranks}):
        M = profile.moment + 1j * (profile.moment_x if isinstance(profile, SpaceProfile) else 0)
        for number, here, bending, axial in ranks[row](profile.depth, profile.axial_force, M):
            for worst, used, at in (bent, bending, bending.argmax()), (pressed, axial, axial.argmax()):
                if (row, number) not in worst or used[at] > (1 + ROUND_OFF) * worst[row, number].used:
                    forces = profile.depth[here[at]].item(), profile.axial_force[here[at]].item(), M[here[at]].item()
                    worst[row, number] = _Point(used[at], axial[at], *forces)
    found = []
    for row, number in sorted(bent):
        rank, first, second = ranks[row], bent[row, number], pressed[row, number]
        points = [first] if first.used else []
        points += [second] if not points or second.axial > (1 + ROUND_OFF) * first.axial else []
        own = [point.as_demand(rank, number, result._row_number(row)) for point in points]
        found += [own[0], *(each for each in own[1:] if each.axial_utilisation > own[0].utilisation)]
    return found


class _Point(NamedTuple):
    used: float  # of the strength that it was chosen for
    axial: float  # of the axial strength
    depth: float
    N: float
    M: complex

    def as_demand(self, rank: Nearness, number: int, row: int | None) -> Demand:
        angle = math.atan2(abs(self.M.imag), abs(self.M.real))
        direction, to_bars = (angle, 0.0) if rank.is_biaxial(number) else (None, angle)
        return Demand(self.depth, row, self.N, abs(self.M), rank.factor, rank.shaft, direction, to_bars)


def _profiles(piles: dict[int, Result]) -> Iterator[tuple[int, Profile]]:
    """Each pile's at its largest moments, which may lie between the usual depths, and then at every kept step."""
    for row, pile in piles.items():
        yield row, pile.profile_at(pile.max_moment.depth)
        if earlier := pile.earlier_moment:
            yield row, pile.profile_at(earlier.depth, step=earlier.step)
    for step in reversed(next(iter(piles.values())).kept_steps if piles else []):
        for row, pile in piles.items():
            yield row, pile.profile_at(step=step)
