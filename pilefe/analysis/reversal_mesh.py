"""Meshes for a pile in moving soil, whose reaction can all but jump where the soil and the pile move alike.

Gauss points do not see where a jump lies between them. So meshes that are only halved can share one error, and agree.
"""

import numpy as np

from pilefe.analysis.run import Run
from pilefe.arrays import pick
from pilefe.discretise.mesh import Mesh, cut

STEEP = 0.2  # of the greatest reaction, between two points of opposite sign: with less, halving resolves it
MOST = 2  # reversals in each case and plane, the steepest first
_CUTS = np.linspace(0, 1, 9)  # from the point before a reversal's two points to the one after, since it will move


def at_reversals(mesh: Mesh, run: Run, stack: int) -> Mesh:
    """`mesh`, which is finer than the run's for one stack of piles, with short cells where their reaction reverses."""
    pile, cuts = run.model.piles[stack], []
    if not any(stage.soil_movement for stage in pile.case.stages):
        return mesh
    depth = pile.depth.reshape(len(pile.depth), -1)
    for plane in run.final.piles[stack].planes:
        p = plane.soil_reaction.reshape(-1, depth.shape[1])
        jumps = np.abs(np.diff(p)) * (p[:, 1:] * p[:, :-1] < 0)
        at = np.argsort(-jumps, axis=1)[:, :MOST]
        is_steep = pick(jumps, at) > STEEP * np.abs(p).max(axis=1, keepdims=True)
        top, bottom = (pick(depth, (at + offset).clip(0, depth.shape[1] - 1))[..., None] for offset in (-1, 2))
        if is_steep.any():
            found = np.where(is_steep[..., None], top + (bottom - top) * _CUTS, mesh.nodes[:, :1, None])
            cuts.append(found.reshape(len(found), -1))
    return cut(mesh.nodes, mesh.edges, *cuts) if cuts else mesh
