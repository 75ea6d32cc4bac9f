"""Chooses a group's mesh, by halving every pile's until the answer stops changing."""

import logging
from collections.abc import Callable, Sequence

import numpy as np

from pilefe.analysis.adaptation import estimate
from pilefe.analysis.hinge_mesh import at_hinges
from pilefe.analysis.run import Run
from pilefe.case import limits
from pilefe.case.group import Group
from pilefe.discretise.mesh import Mesh
from pilefe.discretise.round_off import RoundOff
from pilefe.errors import InputError
from pilefe.group.difference import difference
from pilefe.group.model import GroupModel, kinds
from pilefe.group.run import GroupRun
from pilefe.results.state import PileState

log = logging.getLogger("pilefe.mesh")

FINEST, MOST = 2048, 200_000  # elements in one pile, and in all rows


class _OneKind(Run):
    """The rows of one kind, seen as a stack of lone piles."""

    def __init__(self, run: GroupRun, index: int) -> None:
        self._run, self._index, self.stages = run, index, [leg.stage for leg in run.legs]
        self.pile, self.final = run.model.piles[index], run.final.stacks[index]

    def end_of(self, stage: int) -> PileState:
        return self._run.end_of(stage).stacks[self._index]


def refine(group: Group, solver: Callable[[GroupModel], GroupRun]) -> tuple[GroupRun, float]:
    """The run to report, and its estimated error."""
    alike, count, tolerance = kinds(group), group.analysis.elements, group.analysis.tolerance
    meshers = [kind.battered.mesher for kind in alike]
    if count and count * len(group.rows) > MOST // 4:
        raise InputError(f"{count:,} are too many. Give at most {MOST // 4 // len(group.rows):,}.", "analysis.elements")
    model = GroupModel(group, alike, [mesher.of(count) if count else mesher.first() for mesher in meshers])
    model.refuse_if_unsupported()
    round_offs = [RoundOff(pile) for pile in model.piles]

    def halved(run: GroupRun) -> list[Mesh]:
        piles = run.model.piles
        meshes = [pile.mesher.halved(pile.mesh, each.shortest) for pile, each in zip(piles, round_offs, strict=True)]
        if piles[0].shaft.yields:
            return [at_hinges(meshers[index], mesh, _OneKind(run, index)) for index, mesh in enumerate(meshes)]
        return meshes

    def affordable(meshes: Sequence[Mesh], run: GroupRun) -> bool:
        cells = sum(len(kind.rows) * mesh.edges.size for kind, mesh in zip(alike, meshes, strict=True))
        longest = max(mesh.elements for mesh in meshes)
        return longest <= FINEST and cells <= min(MOST, limits.ELEMENT_STEPS / len(run.steps))

    if count:
        if max(round_off.fraction.max() for round_off in round_offs) > 1e-4:
            problem = f"{count:,} elements are so short and stiff that round-off spoils the answer."
            raise InputError(f"{problem} Leave this key out, or use fewer.", "analysis.elements")
        runs = [solver(model)]
        while len(runs) < 3 and not runs[-1].interrupted:
            runs.append(GroupRun(GroupModel(group, alike, halved(runs[-1]))))
        if runs[-1].interrupted:
            runs[0].interrupted = True
            return runs[0], np.inf
        run, finer, finest = runs
        return run, difference(run, finest) + difference(finer, finest)

    first = [mesher.first(round_off.most_elements()) for mesher, round_off in zip(meshers, round_offs, strict=True)]
    run, failures, error, change = solver(GroupModel(group, alike, first)), 0, np.inf, np.inf
    while failures < 2 and not run.interrupted and error > tolerance and affordable(meshes := halved(run), run):
        finer = solver(GroupModel(group, alike, meshes))
        if finer.ending.status == "failed" and not finer.interrupted:
            failures += 1
            if np.isfinite(change):  # round-off has set in, so keep what is known
                break
        run, before, change = finer, change, difference(run, finer)
        error = estimate(np.array([before]), np.array([change]), finer.solution.reached, tolerance).item()
        log.info("%d elements: the answer changed by %.2g", run.model.elements, change)
    return run, error if np.isfinite(error) else change
