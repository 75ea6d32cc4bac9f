"""How much time and memory the refinement of a mesh, or of the steps, may take."""

from collections.abc import Sequence

import numpy as np

from pilefe.analysis.recorder import size_of
from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.case import limits
from pilefe.discretise.mesh import Mesh

FINEST, MOST_CELLS = 4096, 50_000  # in one pile
MOST_MEMORY = 1_000_000_000  # bytes of states in the longest stage, since a long history keeps only some of the others
WORK = 200_000  # cells times steps in the longest stage of one pile, at the default tolerance: about a second
FIBRES = 25  # times the work of an elastic cell, for one that is cut into fibres
UNCERTAIN, THEN_MORE = 0.02, 4  # while the error may be above this, so many times more work is allowed
UNCHECKED = 600  # cells: so few are always tried while the error is not known
SLIGHT = 4000  # cells times steps: so few are within every one of these, whatever they are made of
USUAL_TOLERANCE = 1e-3


def within_budget(meshes: Sequence[Mesh], run: Run, error: Array, times_steps: int = 1) -> bool:
    """Whether the run can be afforded again on these meshes."""
    foundation, last = run.model.foundation, run.solution.steps[-1]
    rows = [len(each) for each in foundation.rows]
    all_cells = sum(mesh.edges.shape[1] * count for mesh, count in zip(meshes, rows, strict=True))
    if all_cells * len(run.solution.steps) * times_steps <= SLIGHT:
        return True
    cells = np.array([mesh.edges.shape[1] - 1 for mesh in meshes])
    before = [pile.sizes.shape[1] for pile in run.model.piles]
    steps = times_steps * np.bincount(run.stage_of[run.stage_of >= 0].ravel()).max() / foundation.cases
    memory = (size_of(last.states) + last.u.nbytes) / foundation.cases * (cells @ rows) / np.dot(before, rows) * steps
    elements = np.array([mesh.elements for mesh in meshes])
    if elements.max() > FINEST or cells.max() > MOST_CELLS or elements @ rows > limits.GROUP_ELEMENTS:
        return False
    allowed = WORK * max(USUAL_TOLERANCE / foundation.case.analysis.tolerance, 1)
    if error.max() > UNCERTAIN:
        allowed *= THEN_MORE
    work = steps * max(
        count * (FIBRES if pile.shaft.yields else 1) for count, pile in zip(cells, run.model.piles, strict=True)
    )
    return bool(memory <= MOST_MEMORY and (work <= allowed or (np.isinf(error).all() and cells.max() < UNCHECKED)))
