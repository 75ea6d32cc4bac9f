"""Chooses the mesh, by solving on finer ones until the answer stops changing."""

import itertools
import logging
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from pilefe.analysis.hinge_mesh import at_hinges
from pilefe.analysis.mesh_error import difference, estimate
from pilefe.analysis.run import Run
from pilefe.arrays import Array
from pilefe.case import limits
from pilefe.discretise.foundation import Foundation, FoundationModel
from pilefe.discretise.mesh import Mesh
from pilefe.discretise.round_off import RoundOff
from pilefe.errors import InputError

log = logging.getLogger("pilefe.mesh")

Solver = Callable[[FoundationModel], Run]
Measure = Callable[[Run, Run], Array]

# Round-off in the stiffness, over that of the softest mode. Near a limit the pile is far softer than at first.
SPOILED, SPOILED_AT_A_LIMIT = 0.1, 1e-4  # beyond these Newton's method no longer corrects it quickly
FEW_ELEMENTS = 200  # so few are not checked for round-off unless the run stops short
MANY_ELEMENTS = 250  # so many are compared with a coarser mesh, since finer ones would be slow or spoiled
FIBRE_STEPS = 20_000  # elements times steps, beyond which a yielding pile's error is reported as it stands
FINEST, MOST_CELLS = 4096, 50_000  # in one pile, that are tried unasked
MOST_FAILURES = 3  # of finer meshes, before the solver's failure is taken to be no fault of the mesh


class Refined(NamedTuple):
    run: Run
    error: Array  # estimated, and infinite while it is not known
    change: Array  # from the mesh before


def refine(foundation: Foundation, solver: Solver, measure: Measure = difference) -> tuple[Run, Callable[[], Array]]:
    """One case's run to report, and a function that gives its estimated error: on a fixed mesh that costs more runs."""
    if foundation.case.analysis.elements is not None:
        fixed = on_fixed_mesh(foundation, solver)
        return fixed, cache(lambda: error_of_fixed_mesh(fixed, solver, measure))
    failures, best = 0, None
    for latest in refinements(foundation, solver, measure):
        if best and latest.run.solution.ending[0].status == "failed":
            failures += 1
            if best.change[0] < np.inf and not latest.run.interrupted:  # round-off has set in, so keep what is known
                break
        best = latest
        if failures >= MOST_FAILURES or best.run.interrupted or best.error[0] <= foundation.case.analysis.tolerance:
            break
    run, error, change = best or latest
    return run, lambda: error if error[0] < np.inf else change


def refinements(foundation: Foundation, solver: Solver, measure: Measure = difference) -> Iterator[Refined]:
    """The runs on ever finer meshes, for as long as they can be afforded."""
    model = foundation.discretise([mesher.first() for mesher in foundation.meshers])
    round_offs = [RoundOff(pile) for pile in model.piles]
    if any(each.first_mesh is not each.pile.mesh for each in round_offs):
        model = foundation.discretise([each.first_mesh for each in round_offs])
    run, error = solver(model), np.full(foundation.cases, np.inf)
    change = error
    for halvings in itertools.count():
        yield Refined(run, error, change)
        meshes = [each.halved(mesh, halvings) for each, mesh in zip(round_offs, run.model.meshes, strict=True)]
        meshes = [at_hinges(mesh, run, stack) for stack, mesh in enumerate(meshes)]
        if not _affordable(meshes, run, error):
            return
        coarse, run = run, _again(run, meshes, solver)
        before, change = change, measure(coarse, run)
        error = estimate(before, change, run.solution.reached, foundation.case.analysis.tolerance)
        log.info("%d elements: the answer changed by %.2g", run.model.elements, max(change.tolist()))


def _affordable(meshes: Sequence[Mesh], run: Run, error: Array) -> bool:
    foundation, steps = run.model.foundation, len(run.solution.steps)
    longest = max(mesh.elements for mesh in meshes)
    in_all = sum(len(rows) * mesh.elements for rows, mesh in zip(foundation.rows, meshes, strict=True))
    if foundation.yields and np.isfinite(error).all():
        effort = FIBRE_STEPS * max(1e-3 / foundation.case.analysis.tolerance, 1) * (1 if error.max() < 0.02 else 4)
        if longest * steps > effort:
            return False
    fits = longest <= FINEST and max(mesh.edges.shape[1] for mesh in meshes) <= MOST_CELLS
    return fits and in_all <= min(limits.GROUP_ELEMENTS, limits.ELEMENT_STEPS / steps)


def _again(run: Run, meshes: Sequence[Mesh], solver: Solver) -> Run:
    model = run.model.foundation.discretise(meshes)
    model.guesses = run.guesses(meshes)
    return solver(model)


def on_fixed_mesh(foundation: Foundation, solver: Solver) -> Run:
    """The run on the number of elements that the case asks for in each pile."""
    count = foundation.case.analysis.elements or 1
    model = foundation.discretise([mesher.of(count) for mesher in foundation.meshers])
    if count > FEW_ELEMENTS:
        _refuse_beyond(SPOILED, model)
    run = solver(model)
    if not run.solution.reached.all() and not run.interrupted:
        _refuse_beyond(SPOILED_AT_A_LIMIT, model)
    return run


def error_of_fixed_mesh(run: Run, solver: Solver, measure: Measure = difference) -> Array:
    piles = run.model.piles
    if piles[0].mesh.elements > MANY_ELEMENTS:
        return measure(_again(run, [pile.mesher.of(pile.mesh.elements // 2) for pile in piles], solver), run)
    runs, shortest = [run], [RoundOff(pile).shortest for pile in piles]
    for _ in range(2):
        pairs = zip(runs[-1].model.piles, shortest, strict=True)
        runs.append(_again(runs[-1], [pile.mesher.halved(pile.mesh, each) for pile, each in pairs], solver))
    return np.asarray(measure(run, runs[2]) + measure(runs[1], runs[2]))


def _refuse_beyond(allowed: float, model: FoundationModel) -> None:
    if (found := max(RoundOff(pile).fraction.max() for pile in model.piles)) > allowed:
        count = model.piles[0].mesh.elements
        enough = max(int(count * (allowed / min(found, 1e4)) ** 0.25 / 2), 1)
        problem = f"{count:,} elements are so short and stiff that round-off spoils the answer."
        raise InputError(f"{problem} Leave this key out, or use about {enough:,}.", "analysis.elements")
