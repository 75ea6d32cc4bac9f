"""The strength of a spatial pile's sections in the direction that they bend, and what their torque might take of it."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.discretise.biaxial_fibres import BiaxialSections
from pilefe.discretise.space.pile import SpacePileModel
from pilefe.fem import State as SectionState
from pilefe.formatting import significant
from pilefe.materials.sections.biaxial import BiaxialSection
from pilefe.results.space.pile_state import SpacePileState
from pilefe.results.strength.moment_curvature import ultimate_moment

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

MUCH_TORQUE = 0.2  # of the ultimate moment: by von Mises, a tube then loses about 2.5 % of that
OPEN_SECTION = 0.6  # an H's plastic torque over its plastic moment is about this times its flange over its height
WELL_YIELDED = 0.02  # κ × height


class _BentOneWay:
    """A biaxial section as a plane one, with curvatures and moments along each of some `ways`, (ways, 1, 2)."""

    def __init__(self, section: BiaxialSection, ways: Array) -> None:
        self.section, self.ways, self.softens = section, ways, section.softens
        self.height = section.height * np.ones(ways.shape[:2])  # each way is a section of its own

    def bend(self, N: Values, curvature: Array, state: SectionState = None, averaged: Array | None = None) -> Any:
        if averaged is not None:
            averaged = np.concatenate([averaged[..., :1], averaged[..., 1:] * self.ways], axis=-1)
        bent = self.section.bend(N, curvature[..., None] * self.ways, state, averaged)
        return bent._replace(moment=np.vecdot(bent.moment, self.ways))


def strength_along_moment(
    sections: BiaxialSections, known: list[list[Array]]
) -> Callable[[Array, Array, Array], float]:
    """From a point's κ, N and M to the size that M would have at ultimate. The `known` ones are found all at once."""
    found: dict[bytes, float] = {}

    def find(states: list[list[Array]]) -> None:
        curvature, N, M = map(np.array, zip(*states, strict=True))
        ways = ratio(curvature, np.linalg.norm(curvature, axis=1, keepdims=True))
        law: Any = _BentOneWay(sections.biaxial, ways[:, None])
        # At ultimate, the moment does the most work on the curvature that the section's strength allows.
        sizes = ratio(ultimate_moment(law, N[:, None]) * np.hypot(*M.T), np.abs(np.vecdot(M, ways)))
        found.update({np.hstack(state).tobytes(): size for state, size in zip(states, sizes, strict=True)})

    def strength(*state: Array) -> float:
        if (key := np.hstack(state).tobytes()) not in found:
            find([list(state)])
        return found[key]

    find(known)
    return strength


def of_torque(run: "Run") -> Iterator[tuple[int, str]]:
    """Warn where a pile that can yield carries a torque that would matter to its strength."""
    for stack, model in enumerate(run.model.piles):
        if not (isinstance(model, SpacePileModel) and model.twists and model.shaft.yields):
            continue
        shaft, depth, law = model.shaft, model.depth, model.sections.law
        strength = law.bend(0.0, np.full(depth.shape, WELL_YIELDED) / law.height).moment
        flange = shaft("flange", depth)
        strength = strength * np.where(flange > 0, OPEN_SECTION * flange / shaft("height", depth), 1)
        piles = [state.piles[stack] for state in (run.final, *map(run.end_of, run.kept_ends))]
        at = depth.reshape(len(depth), -1)
        torque = np.max([np.abs(pile.torque.at(at)) for pile in piles if isinstance(pile, SpacePileState)], axis=0)
        excess = torque * (torque > MUCH_TORQUE * strength.reshape(len(strength), -1))
        largest = excess.reshape(run.model.foundation.cases, -1).max(axis=1)
        for case in np.flatnonzero(largest).tolist():
            problem = f"A torque of {significant(largest[case], 3)} kN m is large beside the section's strength"
            yield (
                case,
                f"{problem}, but torsion stays elastic and does not "
                "reduce that strength. Check torsion with bending by hand.",
            )
