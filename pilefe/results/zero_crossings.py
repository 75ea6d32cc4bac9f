"""The tangent of springs that start vertically, near the depths where a pile does not move through the soil.

Their slope is infinite there. Its integral is finite, but the Gauss rule gives whatever its nearest point happens to.
"""

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values, ratio
from pilefe.discretise.cells import FIT, TERMS
from pilefe.elements import Distributed, TwoWaySpring
from pilefe.fem.line import GAUSS_WEIGHTS, powers

NEAR = 0.5  # of a point's movement: where that changes by more over the point's share of the cell, zero is near
_AT_ENDS = FIT @ powers(np.r_[0, GAUSS_WEIGHTS.cumsum()], TERMS).T  # from the points to the ends of their shares


def tangent_factor(step: fem.Step, block: fem.Element) -> Values:
    """On each of a block's matrices, to give every point near a zero the chord of its curve over its share."""
    part, own = getattr(block, "_placed", (None, block))
    if not isinstance(own, Distributed | TwoWaySpring) or not own.material.starts_vertically:
        return 1.0
    if own.line.weights.shape[-1] != len(GAUSS_WEIGHTS):
        return 1.0
    factor = _of_each_cell(own, part.step(step) if part else step)
    return (part._joined(factor) if part else factor)[..., None, None]


def _of_each_cell(block: Distributed | TwoWaySpring, step: fem.Step) -> Array:
    u, state, loads = step._arguments(block)
    material, strain, is_plane = block.material_under(loads), block.strain(u, loads), isinstance(block, Distributed)
    strain = strain[..., None] if is_plane else strain
    size = np.linalg.norm(strain, axis=-1)
    way = ratio(strain, size[..., None])

    def along_its_way(y: Array, state: fem.State = None) -> tuple[Array, Array]:
        """Each point's reaction and slope."""
        if is_plane:
            p, slope, _ = material(y * way[..., 0], state)
            return p * way[..., 0], slope
        p, slope, _ = material(y[..., None] * way, state)
        return np.vecdot(p, way), np.vecdot(np.matvec(slope, way), way)

    ends = (strain.mT @ _AT_ENDS).mT
    start, end = np.vecdot(ends[..., :-1, :], way), np.vecdot(ends[..., 1:, :], way)
    chord = ratio(along_its_way(end)[0] - along_its_way(start)[0], end - start)
    slope = along_its_way(size, state)[1]
    is_on_backbone = np.isclose(slope, along_its_way(size)[1])
    mean = np.where(is_on_backbone & (np.abs(end - start) > NEAR * size), chord, slope)
    return np.asarray(np.where((mean > 0).all(axis=-1), ratio(mean @ GAUSS_WEIGHTS, slope @ GAUSS_WEIGHTS), 1.0))
