"""Where each yielding section of a solved pile comes nearest to its strength."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.case.shaft import Shaft
from pilefe.case.space.scope import is_spatial
from pilefe.case.strength import can_yield
from pilefe.discretise.fibres import Sections
from pilefe.materials.sections.fibre_section import FibreSection
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.result import Result
from pilefe.results.space.profile import SpaceProfile
from pilefe.results.strength.biaxial_strength import BiaxialStrength
from pilefe.results.strength.moment_curvature import axial_strength, ultimate_moment
from pilefe.results.strength.stress_block import along, length_at, nominal_diagram

ROUND_OFF = 1e-6  # of an axial force
TAPER_PARTS = 20  # of a tapered length, each with one diagram, while the worst point is sought


@dataclass(frozen=True)
class Demand:
    """The forces on one section at one step, in kN and m. `factor` is the user's, or 1.

    In space, the strength of a section that is not round depends on the moment's `direction`, as `BiaxialStrength`
    takes it. Any other has none.
    """

    depth: float
    row: int | None  # in a group, counted from 1
    N: float
    moment: float
    factor: float
    shaft: Shaft = field(repr=False)
    direction: float | None = None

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
        return nominal_diagram(self.keys, float(along(self.shaft, np.array(self.depth))))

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
    """For each length that yields, row by row from the head down, at the worst of the steps that may govern.

    It is the worst point in bending. The worst in axial force follows it, if that is another point and uses more.
    """
    found, factor = [], result.case.resistance_factor or 1.0
    for row, pile in enumerate(each_pile(result)):
        if not (shaft := Shaft(pile.case.pile)).yields:
            continue
        forces = np.concatenate(list(_forces(pile)), axis=1)
        lengths = length_at(shaft, forces[0])
        for number, (_, keys) in enumerate(shaft.pile._lengths()):
            if not (can_yield(keys) and number in lengths):
                continue
            depth, N, M, direction = forces[:, lengths == number]
            is_biaxial = is_spatial(pile.case) and keys.get("shape", "circle") != "circle"
            bending, axial = _nearness(shaft, keys, depth, N / factor, M / factor, direction if is_biaxial else None)
            bent, pressed = (bending if bending.any() else axial).argmax(), axial.argmax()
            worst = []
            for at in [bent, pressed] if axial[pressed] > (1 + ROUND_OFF) * axial[bent] else [bent]:
                figures = depth[at].item(), result._row_number(row), N[at].item(), M[at].item()
                worst.append(Demand(*figures, factor, shaft, direction[at].item() if is_biaxial else None))
            found += [worst[0], *(each for each in worst[1:] if each.axial_utilisation > worst[0].utilisation)]
    return found


def _forces(pile: Result) -> Iterator[Array]:
    """The depth, N, and the size and direction of M: at the ends of stages, and where the moment is largest of all."""
    kept = np.array(pile.kept_steps)
    ends = kept[np.diff(pile.path.stage[kept], append=-1) != 0].tolist()
    peaks = {kept[-1]: pile.max_moment.depth} | ({e.step: e.depth} if (e := pile.earlier_moment) else {})
    profiles = [pile.profile_at(depth, step=step) for step, depth in peaks.items()]
    for each in profiles + [pile.profile_at(step=step) for step in {*ends, *peaks}]:
        M = np.abs(each.moment) + 1j * (np.abs(each.moment_x) if isinstance(each, SpaceProfile) else 0)
        yield np.array([each.depth, each.axial_force, np.abs(M), np.angle(M)])


def _nearness(
    shaft: Shaft, keys: dict[str, Any], depth: Array, N: Array, M: Array, direction: Array | None
) -> tuple[Array, Array]:
    """Ranks the points of one length in bending and in axial force. A chosen point's capacity is then worked out."""
    if "moment_curvature" in keys:
        return M, np.zeros(N.shape)
    if "concrete" in keys or direction is not None:
        tapers = any(isinstance(value, tuple) for value in keys.values())
        part = np.round(TAPER_PARTS * along(shaft, depth)) / TAPER_PARTS if tapers else np.zeros(depth.shape)
        capacity, axial = np.zeros((2, len(depth)))
        for each in np.unique(part):
            here = part == each
            if direction is None:
                forces, moments = nominal_diagram(keys, each)
                capacity[here] = np.interp(N[here], forces, moments)
            else:
                strength = BiaxialStrength(keys, each)
                forces, capacity[here] = strength.axial, strength.moment(N[here], direction[here])
            axial[here] = np.maximum(N[here] / forces[0], N[here] / forces[-1])
    else:  # a thin tube's plastic moment falls as the cosine of N over the squash load
        strain, at = keys["yield_stress"] / keys["E"], depth[None]
        axial = np.abs(N) / (strain * shaft("EA", at)[0])
        plastic_moment = 8 / np.pi * strain * (shaft("EI", at) / shaft("height", at))[0]
        capacity = plastic_moment * np.cos(np.pi / 2 * axial.clip(0, 0.99))
    return ratio(M, capacity), axial
