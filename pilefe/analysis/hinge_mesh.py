"""Meshes for a pile that yields. A kink's error falls only as h, so its elements shrink twice as fast as the rest."""

import numpy as np

from pilefe import fem
from pilefe.analysis.run import Run
from pilefe.arrays import Array, all_of, pick, total
from pilefe.discretise.mesh import Mesh, cut

SHORTEST = 1 / 200  # of the section's height: shorter elements leave only round-off
MATTERS = 0.04  # of all the inelastic rotation: an element with less is no hinge
KINK = 0.25  # of the rotation of its stretch of yield. Where none has so much, halving already resolves the hinge


def at_hinges(mesh: Mesh, run: Run, stack: int) -> Mesh:
    """`mesh`, which is finer than the run's for one stack of piles, with shorter elements still where those yielded."""
    pile, turned = run.model.piles[stack], np.zeros((1, 1))
    if not pile.shaft.yields or beams_are_elastic(run.final.step):
        return mesh
    for number in run.kept_ends:
        state = run.end_of(number).piles[stack]
        inelastic = np.abs(state.sections[1]) * (1 - 1 / np.maximum(state.yielded, 1))
        turned = np.maximum(turned, pile.cells.integrate(inelastic[..., None, None])[..., 0, 0])
    stretch = (turned == 0).cumsum(axis=1)
    of_stretch = pick(total(stretch, turned, turned.shape[1] + 1), stretch)
    kinks = (turned > MATTERS * turned.sum(axis=1, keepdims=True)) & (turned > KINK * of_stretch)
    nodes = pile.mesh.nodes
    sizes = np.diff(nodes)
    room = (sizes / (SHORTEST * pile.shaft("height", nodes[:, :-1]))).min(axis=0)
    halved, quartered = _widened(turned > 0) & (room > 2), _widened(kinks) & (room > 4)
    # Where `mesh` has halved an element, its node is the same number as this one.
    middles = (nodes[:, 1:] + nodes[:, :-1]) / 2
    quarters = [((end + middles) / 2)[:, quartered] for end in (nodes[:, :-1], nodes[:, 1:])]
    finer = cut(mesh.nodes, middles[:, halved | quartered], *quarters).edges
    return cut(finer, mesh.edges)


def beams_are_elastic(step: fem.Step) -> bool:
    """Whether none has yielded so far, in any case."""
    blocks = zip(step.assembler.blocks, step.states, strict=True)
    return all(state is None or all_of(block.is_elastic(state)) for block, state in blocks if block.is_beam)


def _widened(chosen: Array) -> Array:
    """The elements that are chosen in any case, and their neighbours."""
    return np.convolve(chosen.any(axis=0), np.ones(3))[1:-1] > 0
