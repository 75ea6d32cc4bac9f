"""A straight pile in soil that starts with no stiffness. The solver's minimum stiffness must not pass for support."""

from collections.abc import Iterator

import numpy as np

from pilefe.arrays import Array
from pilefe.discretise.pile import PileModel
from pilefe.discretise.soil_springs import SoilSprings
from pilefe.materials import Spring
from pilefe.results.state import State


def flat_starts(pile: PileModel) -> Iterator[tuple[SoilSprings, Array]]:
    """The p-y springs that are given a minimum stiffness, and its sum along the pile in each case, in kN/m."""
    for springs in (each for each in pile.soil_springs if each.role == "lateral"):
        if np.any(stiffness := Spring(springs.curve, springs.site)._minimum_stiffness):
            lengths = pile.sizes[:, springs.cells] * springs.acts
            yield springs, (np.mean(stiffness, axis=-1) * lengths).sum(axis=1)


def is_unsupported(state: State) -> Array:
    """Whether the piles are straight, under an axial force that the minimum stiffness alone could hold upright.

    A rigid pile of length L, on springs whose stiffness sums to K, tips over under an axial force of at most K L.
    """
    found = []
    for each in state.piles:
        shaft, force = each.pile.shaft, each.axial_force(each.pile.mesh.nodes).max(axis=1)
        held = sum(stiffness for _, stiffness in flat_starts(each.pile)) * (shaft.tip - shaft.head)[:, 0]
        found.append(np.column_stack(np.broadcast_arrays(force, held)))
    force, held = state.by_row(found).max(axis=1).T
    return np.asarray(~state.is_bent & (force > 0) & (force <= held))
