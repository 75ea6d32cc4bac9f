"""The secants of springs, and the curves under the tip."""

from collections.abc import Callable

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.materials import Spring
from pilefe.soil.layers import Soil
from pilefe.soil.reactions import tip_companion, tip_spring

# From movements (1, k) to the reactions and their slopes, which may be followed by a state.
Law = Callable[[Array], tuple[Array, ...]]


def secant(law: Law, movement: Array) -> Array:
    size = np.abs(movement)
    size = np.maximum(size, 1e-9 * size.max())  # a curve may be infinitely steep at rest
    size = np.where(movement < 0, -size, size)  # and may differ between the two directions
    reaction, slope = (np.reshape(each, size.shape) for each in law(size.reshape(1, -1))[:2])
    return np.where(reaction == 0, np.abs(slope), ratio(reaction, size))


def bearing(soil: Soil, V: float) -> Law | None:
    """The case's own Q-z curve, or else that of the tip's layer."""
    return tip_spring(soil, V) or tip_companion(soil, "axial", "tip", V)


def along_the_shaft(soil: Soil, depth: Array, V: float) -> Law:
    """The t-z curves at these depths."""
    springs = [(rows, Spring(curve, site)) for rows, _, curve, site in soil.curves("axial", depth.reshape(1, -1, 1), V)]

    def friction(settlement: Array) -> tuple[Array, ...]:
        found = np.zeros((2, *settlement.shape, 1))
        for rows, spring in springs:
            found[0][:, rows], found[1][:, rows], _ = spring(settlement[:, rows, None])
        return tuple(found)

    return friction
