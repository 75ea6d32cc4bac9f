"""One mesh for many variants of a case, so that the differences between their answers are smooth."""

import numpy as np

from pilefe.analysis.run import Run
from pilefe.analysis.solve import result_of
from pilefe.arrays import Array, columns, interpolate, join, pick
from pilefe.discretise.foundation import Foundation, FoundationModel
from pilefe.discretise.mesh import Mesh, Mesher, cut
from pilefe.discretise.pile import PileModel
from pilefe.errors import InputError, Interrupted


def run_of(model: FoundationModel) -> Run:
    run = Run(model)
    if run.interrupted:
        raise Interrupted(result_of(run)) if model.foundation.cases == 1 else KeyboardInterrupt
    return run


def with_short_cells(model: FoundationModel, most: float) -> FoundationModel:
    """The same elements, with their cells halved for as long as all the piles together have at most so many."""
    meshes, counts = model.meshes, [len(rows) for rows in model.foundation.rows]
    while 2 * sum(count * mesh.edges.shape[1] for count, mesh in zip(counts, meshes, strict=True)) <= most:
        meshes = [cut(mesh.nodes, mesh.edges, (mesh.edges[:, 1:] + mesh.edges[:, :-1]) / 2) for mesh in meshes]
    return model.foundation.discretise(meshes)


def on_mesh_of(held: FoundationModel, foundation: Foundation) -> FoundationModel:
    """A variant, or a stack of them, on the mesh of one case. Where their geometry differs, the mesh stretches."""
    if foundation.rows != held.foundation.rows:
        raise InputError("The rows no longer consist of the same parts.")
    pairs = zip(held.piles, foundation.meshers, strict=True)
    return foundation.discretise([_stretched(pile, mesher, foundation.cases) for pile, mesher in pairs])


def _stretched(pile: PileModel, mesher: Mesher, cases: int) -> Mesh:
    tables = *pile.mesh, _anchors(pile.mesher)
    nodes, edges, old = (each if len(each) == 1 else np.tile(each, (cases, 1)) for each in tables)
    if old.shape[1] != (new := _anchors(mesher)).shape[1]:
        raise InputError("The pile has gained or lost a section.")
    old, new = np.broadcast_arrays(old, new)
    if not np.array_equal(old, new):
        order = old.argsort(axis=1)
        old, new = pick(old, order), pick(new, order)
        if ((np.diff(new) <= 0) & (np.diff(old) > 0)).any():
            raise InputError("The pile's parts have changed their order.")
        nodes, edges = interpolate(nodes, old, new), interpolate(edges, old, new)
    return cut(nodes, edges, mesher.cuts)


def _anchors(mesher: Mesher) -> Array:
    """The depths that must keep their nodes."""
    held = columns([*(prop.depth for prop in mesher.case.props), *mesher.beam.joints])
    return join(mesher.shaft.head, mesher.shaft.tip, held, mesher.shaft.joints)
