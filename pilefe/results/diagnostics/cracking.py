"""Warnings about reinforced concrete that has not cracked, or that has too few bars once it does."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.discretise.pile import PileModel
from pilefe.results.pile_state import PileState
from pilefe.results.state import State
from pilefe.results.strength.stress_block import KSI

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

RUPTURE = 7.5  # ACI 318's modulus of rupture is this times √f′c, both in psi
MATTERS = 1.5  # times the moment that first brings tension: under less, leaving the tension out changes little
UNLOADED = 0.01  # of the cracking moment: a section with less is not bent enough to matter
LEVER = 0.4  # of the height, roughly, from the centre to the compression once the bars have yielded
RESERVE = 1.2  # times the cracking moment: a section that carries less may break as it cracks

_UNCRACKED = (
    "pile.concrete: The concrete is taken as cracked, but these loads would not crack it, so the movements are "
    "overstated, often by a factor of two. Give its tensile_strength, unless earlier loads have cracked it."
)
_BRITTLE = (
    "pile.bars: The bars carry less than the cracking moment, or little more, so the section may break as it cracks."
)


def of_concrete(run: "Run", states: list[State], taken: Array) -> Iterator[tuple[int, str]]:
    """`taken` says which cases went through each of the `states`."""
    piles = run.model.piles
    if not (reinforced := list(filter(_has_concrete, piles))):
        return
    takes_tension = any(pile.sections._of("concrete.tensile_strength", 0).any() for pile in reinforced)
    found = np.zeros((3, run.model.foundation.cases), bool)
    for state, cases in zip(states[::-1], taken[::-1], strict=True):
        found |= state.by_row([_cracking(pile) for pile in state.piles]).any(axis=1).T & cases
        if found[0].all() and not takes_tension:
            return
    cracks, in_tension, breaks = found
    for cases, text in ((in_tension & ~cracks, _UNCRACKED), (breaks, _BRITTLE)):
        yield from ((case, text) for case in np.flatnonzero(cases).tolist())


def _has_concrete(pile: PileModel) -> bool:
    return any("concrete" in keys for _, keys in pile.shaft.pile._lengths())


def _cracking(state: PileState) -> Array:
    """Whether the gross section cracks, has a tension that is left out, and breaks as it cracks: (cases, 3)."""
    if not _has_concrete(state.pile):
        return np.zeros((state.pile.model.cases, 3))
    sections, (_, _, N, M) = state.pile.sections, state.sections
    E, height, given = sections._of("E", 1), sections._size("height"), sections._of("concrete.tensile_strength", 0)
    area, modulus = sections._size("EA") / E, 2 * sections._size("EI") / E / height
    N, M, is_concrete = N[..., None], np.abs(M)[..., None], sections._has("concrete")
    usual = RUPTURE * np.sqrt(sections._of("concrete.strength", 0) * KSI / 1e3)
    opens = modulus * (N / area + sections._of("concrete.prestress", 0))
    cracking = opens + modulus * np.where(given > 0, given, usual)
    ultimate = LEVER * height * (N + sections._bar_area * sections._of("bars.yield_stress", 0))
    cracks = is_concrete & (cracking <= M)
    in_tension = is_concrete & (given == 0) & (np.maximum(MATTERS * opens, UNLOADED * cracking) < M)
    breaks = cracks & (given > 0) & (ultimate < RESERVE * cracking)
    return np.stack([each.any(axis=(1, 2, 3)) for each in np.broadcast_arrays(cracks, in_tension, breaks)], axis=-1)
