"""How much time and memory the refinement of a mesh, or of the steps, may take."""

from collections.abc import Sequence

import numpy as np

from pilefe.analysis.run import Run
from pilefe.analysis.step_error import asked
from pilefe.arrays import Array
from pilefe.case import limits
from pilefe.discretise.mesh import Mesh
from pilefe.fem.element import size_of

FINEST, MOST_CELLS = 4096, 50_000  # in one pile
MOST_MEMORY = 1_000_000_000  # bytes of states in the longest stage, since a long history keeps only some of the others
WORK = 200_000  # cells times steps in the longest stage of one pile, at the default tolerance: about a second
FIBRES = 25  # times the work of an elastic cell, for one that is cut into fibres
UNCERTAIN, THEN_MORE = 0.02, 4  # while the error may be above this, so many times more work is allowed
UNCHECKED = 600  # cells: so few are always tried while the error is not known
SLIGHT = 4000  # cells times steps: so few are within the work and the memory, whatever they are made of
USUAL_TOLERANCE = 1e-3
OVERHEAD = 250  # elastic cells whose work takes as long as the rest of a step
# All the stages and all the piles together. An assembly takes about as long as it has numbers to work out.
WHOLE_WORK = 2e8  # numbers: about four seconds
NEARLY_FAILED = 0.03  # an error above this is worth more time, since one of 5 % is no answer
PER_BLOCK = 10_000  # numbers that take as long as calling one block does
USUAL_STEPS = 200  # in all stages: a case that asks for more is allowed as many times more work

# The work of a run in time, in units of one step of a small elastic pile.
WORK_IN_TIME = 16_000  # at the default tolerance: a few seconds
OVERHEAD_IN_TIME = 150  # cells whose work takes as long as the rest of a step
YIELDING_IN_TIME, CAP_IN_TIME = 5, 2  # times the work, for a pile that yields and for a group
UNCHECKED_IN_TIME = 40  # elements: so few are always solved again while the error is not known


def is_large(run: Run) -> bool:
    """Whether the time of its steps depends much on its mesh."""
    piles = zip(run.model.piles, run.model.foundation.rows, strict=True)
    work = sum(len(rows) * pile.sizes.shape[1] * (FIBRES if pile.shaft.yields else 1) for pile, rows in piles)
    return bool(work > OVERHEAD)


def within_budget(meshes: Sequence[Mesh], run: Run, error: Array, times_steps: int = 1) -> bool:
    """Whether the run can be afforded again on these meshes."""
    foundation, last = run.model.foundation, run.solution.steps[-1]
    cells, elements = [mesh.edges.shape[1] - 1 for mesh in meshes], [mesh.elements for mesh in meshes]
    before, rows = [pile.sizes.shape[1] for pile in run.model.piles], [len(each) for each in foundation.rows]
    most = limits.SPACE_ELEMENTS if foundation.is_spatial else limits.GROUP_ELEMENTS
    if max(elements) > FINEST or max(cells) > MOST_CELLS or np.dot(elements, rows) > most:
        return False
    if run.in_time:
        is_unchecked = np.isinf(error).all() and max(mesh.elements for mesh in run.model.meshes) < UNCHECKED_IN_TIME
        return bool(is_unchecked) or within_budget_in_time(meshes, run, error, times_steps)
    if (all_cells := np.dot(cells, rows)) * len(run.solution.steps) * times_steps <= SLIGHT:
        return True
    steps = times_steps * np.bincount(run.stage_of[run.stage_of >= 0].ravel()).max() / foundation.cases
    memory = (size_of(last.states) + last.u.nbytes) / foundation.cases * all_cells / np.dot(before, rows) * steps
    leeway = max(USUAL_TOLERANCE / foundation.case.analysis.tolerance, 1)
    allowed = WORK * leeway
    if error.max() > UNCERTAIN:
        allowed *= THEN_MORE
    work = steps * max(
        count * (FIBRES if pile.shaft.yields else 1) for count, pile in zip(cells, run.model.piles, strict=True)
    )
    in_all = _whole_work(run, all_cells / np.dot(before, rows), times_steps)
    if error.max() > NEARLY_FAILED:
        is_quick = work <= allowed or (error.max() < np.inf and in_all <= THEN_MORE * WHOLE_WORK * leeway)
    else:
        is_quick = work <= allowed and in_all <= WHOLE_WORK * leeway
    return bool(memory <= MOST_MEMORY and (is_quick or (np.isinf(error).all() and max(cells) < UNCHECKED)))


def within_budget_in_time(meshes: Sequence[Mesh], run: Run, error: Array, times_steps: int) -> bool:
    """Whether its stages in time can be afforded on these meshes, with so many times the steps."""
    foundation, steps = run.model.foundation, times_steps * sum(each.steps for each in run.in_time.values())
    cells = sum(len(rows) * (mesh.edges.shape[1] - 1) for rows, mesh in zip(foundation.rows, meshes, strict=True))
    work = steps * (1 + cells / OVERHEAD_IN_TIME)
    work *= (YIELDING_IN_TIME if foundation.yields else 1) * (CAP_IN_TIME if run.model.parts else 1)
    allowed = WORK_IN_TIME * max(USUAL_TOLERANCE / foundation.case.analysis.tolerance, 1)
    return bool(steps <= 2 * limits.TIME_STEPS and work <= allowed * (THEN_MORE if error.max() > UNCERTAIN else 1))


def _whole_work(run: Run, times_cells: float, times_steps: int) -> float:
    """Of the next run, and of the one with all the steps that must follow it. It is for a case of usual length."""
    assembler, states = run.solution.assembler, run.solution.steps[-1].states
    numbers = size_of(states) / 8 / assembler.cases + assembler.storage.length
    of_one = run.assemblies * (PER_BLOCK * len(assembler.blocks) + times_cells * numbers)
    wanted, taken = (sum(map(asked, stages)) for stages in (run.stages, run.solved_stages))
    runs = times_steps + (wanted / taken if wanted > taken else 0)
    in_the_case = sum({stage.number: asked(stage) for stage in run.stages}.values())  # a group's reversal adds parts
    return float(of_one * runs / max(in_the_case / USUAL_STEPS, 1))
