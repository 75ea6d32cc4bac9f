"""The length of a displacement, in a way that depends on neither the units nor the mesh."""

import numpy as np

from pilefe.arrays import Array, Values, ratio, total
from pilefe.fem.assembler import Assembler

LEVER = 0.1  # of the extent: about the length over which a pile bends, so a rotation counts as much as its deflection


def extent_of(assembler: Assembler) -> Array:
    """How far each case's model reaches from its first node."""
    points = assembler.built.coordinates
    extent: Array = np.abs(points - points[:, :1]).max(axis=(1, 2))
    return extent


def weights_of(assembler: Assembler, matrix: Array, extent: Array) -> Array:
    """Weights that turn a sum of squared displacements into a mean square length, and a last one of 0 for λ.

    Rotations count through a lever, and freedoms of unknown units through their stiffness.
    """
    names, kind, nodes = assembler.numbering.names, assembler.numbering.kinds, len(assembler.numbering.table)
    known: dict[str, Values] = {"ux": 1.0, "uy": 1.0, "uz": 1.0}
    if all(extent):
        known["rx"] = known["ry"] = known["rz"] = (LEVER * extent) ** 2
    of_kind, weights = np.zeros((assembler.cases, len(names))), np.zeros((assembler.cases, assembler.size + 1))
    for column, name in enumerate(names):
        of_kind[:, column] = known.get(name, 0.0)
    if not known.keys() >= set(names):
        own = total(kind[None], np.abs(matrix[:, assembler.storage.diagonal]) * assembler.free, len(names))
        relative = ratio(own, (own * (of_kind == 1)).sum(axis=1, keepdims=True))
        of_kind = np.where(of_kind > 0, of_kind, np.where(relative > 0, relative, 1.0))
    weights[:, :-1] = (of_kind / nodes).take(kind, axis=1)
    return weights
