"""Goes on from a run of a case's first stages, where solving them again would give the same steps."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.stages import LoadStage
from pilefe.fem.assembler import Assembler
from pilefe.fem.element import size_of

if TYPE_CHECKING:
    from pilefe.analysis.run import Run


def may_continue(earlier: "Run", model: FoundationModel, stages: Sequence[LoadStage]) -> bool:
    """Whether it took the first of these stages to their ends, and kept every step, in a model like this one."""
    solution, count = earlier.solution, len(earlier.solved_stages)
    is_whole = len(solution._stages) == count and not (earlier.in_time or earlier.is_thinned)
    if not is_whole or not solution.reached.all() or count > len(stages):
        return False
    # Stages are compared as text, since they may hold arrays.
    pairs = zip(earlier.solved_stages, stages[:count], strict=True)
    if any(repr(replace(old, guess=None)) != repr(replace(new, guess=None)) for old, new in pairs):
        return False
    return _is_laid_out_alike(earlier.model, model) and _responds_alike(earlier, model.assembler)


def moved_to(solution: fem.Solution, assembler: Assembler) -> fem.Solution:
    """A copy whose steps belong to another model of the same equations."""
    moved = copy.copy(solution)
    moved.assembler, moved.steps = assembler, [step._replace(assembler=assembler) for step in solution.steps]
    if solution._linearised and solution._linearised[0] is solution.final:
        moved._linearised = moved.final, solution._linearised[1]
    return moved


def _is_laid_out_alike(old: FoundationModel, new: FoundationModel) -> bool:
    def arrays(model: FoundationModel) -> list[fem.Array]:
        return [*(depths for mesh in model.meshes for depths in mesh), model.assembler.numbering.table]

    if old.labels != new.labels or not all(map(np.array_equal, arrays(old), arrays(new))):
        return False
    return old.assembler.load_names == new.assembler.load_names


def _responds_alike(earlier: "Run", assembler: Assembler) -> bool:
    """A later stage can change the model: its supports, the direction of its friction, or how much it remembers."""
    own = earlier.solution.assembler
    with np.errstate(all="ignore"):
        rest = fem.Solution(own).final
        old, new = (each.respond(rest.u, rest.levels, rest.states) for each in (own, assembler))
        if [size_of(each.state) for each in old] != [size_of(each.state) for each in new]:
            return False
        steps = earlier.final.step, earlier.furthest.step
        is_same = all(np.array_equal(step.residual(), step._replace(assembler=assembler).residual()) for step in steps)
    return is_same and np.array_equal(own.free, assembler.free)
