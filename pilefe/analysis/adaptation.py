"""Chooses the mesh, by solving on finer ones until the answer stops changing."""

import itertools
import logging
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pilefe.analysis.hinge_mesh import at_hinges
from pilefe.analysis.mesh_error import difference
from pilefe.analysis.run import Run
from pilefe.arrays import Array, ratio
from pilefe.case import limits
from pilefe.discretise.mesh import Mesh, Mesher
from pilefe.discretise.pile import PileModel
from pilefe.discretise.round_off import RoundOff
from pilefe.errors import InputError

log = logging.getLogger("pilefe.mesh")

Solver = Callable[[PileModel], Run]
Measure = Callable[[Run, Run], Array]

MARGIN = 1.5  # on the estimate: where soil turns plastic abruptly, even three meshes can agree by luck
SURE = 15  # two meshes are enough if they agree so many times better than the tolerance
SPOILED = 0.1  # of round-off: beyond this Newton's method no longer corrects it quickly
FIBRE_STEPS = 20_000  # elements times steps, beyond which a yielding pile's error is reported as it stands
FINEST, MOST_CELLS = 4096, 50_000  # that are tried unasked


class Refined(NamedTuple):
    run: Run
    error: Array  # estimated, and infinite while it is not known
    change: Array  # from the mesh before


def refine(mesher: Mesher, solver: Solver, measure: Measure = difference) -> tuple[Run, Callable[[], Array]]:
    """One case's run to report, and a function that gives its estimated error: on a fixed mesh that costs more runs."""
    if mesher.case.analysis.elements is not None:
        run = on_fixed_mesh(mesher, solver)
        return run, lambda: _error_of_fixed_mesh(run, solver, measure)
    failures, best = 0, None
    for latest in refinements(mesher, solver, measure):
        if best and not latest.run.solution.reached[0] and latest.run.solution.status == ["failed"]:
            failures += 1
            if best.change[0] < np.inf and not latest.run.interrupted:  # round-off has set in, so keep what is known
                break
        best = latest
        if failures >= 3 or best.run.interrupted or best.error[0] <= mesher.case.analysis.tolerance:
            break
    run, error, change = best or latest
    return run, lambda: error if error[0] < np.inf else change


def refinements(mesher: Mesher, solver: Solver, measure: Measure = difference, cases: int = 1) -> Iterator[Refined]:
    """The runs on ever finer meshes, for as long as they can be afforded."""
    yields, tolerance = mesher.shaft.yields, mesher.case.analysis.tolerance
    fineness = 1 if yields else 2  # elastic elements cost little beside another solve
    pile = PileModel(mesher, mesher.first(fineness=fineness), cases)
    round_off = RoundOff(pile)
    # Modes and large rotations need elements even where the pile is nearly rigid.
    leeway = 0.1 if mesher.modal or pile.large else 1.0
    if not round_off.safe_halvings and (most := round_off.most_elements() / leeway) < pile.mesh.elements:
        pile = PileModel(mesher, mesher.first(most, fineness), cases)
    run, error = solver(pile), np.zeros(cases) + np.inf
    change = error
    for halvings in itertools.count():
        yield Refined(run, error, change)
        safe = halvings < round_off.safe_halvings and not yields
        mesh = mesher.halved(run.pile.mesh, None if safe else lambda depth: leeway * round_off.shortest(depth))
        effort: float = limits.ELEMENT_STEPS
        if yields:
            mesh = at_hinges(mesher, mesh, run)
            if np.isfinite(error).all():
                effort = min(effort, FIBRE_STEPS * max(1e-3 / tolerance, 1) * (1 if error.max() < 0.02 else 4))
        if (
            mesh.elements > FINEST
            or mesh.edges.shape[1] > MOST_CELLS
            or mesh.elements * len(run.solution.steps) > effort
        ):
            return
        coarse, run = run, _again(run, mesh, solver)
        before, change = change, measure(coarse, run)
        error = estimate(before, change, run.solution.reached, tolerance)
        log.info("%d elements: the answer changed by %.2g", mesh.elements, max(change.tolist()))


def _again(run: Run, mesh: Mesh, solver: Solver) -> Run:
    pile = PileModel(run.pile.mesher, mesh, run.pile.model.cases)
    pile.guesses = run.guesses(mesh.nodes)
    return solver(pile)


def estimate(before: Array, change: Array, reached: Array, tolerance: float) -> Array:
    """The error, from the last two changes. Infinity stands for one that is not known.

    Where a curve has kinks the error falls only as h², and unevenly, so two meshes can agree by luck.
    """
    error = np.where(SURE * change <= tolerance, SURE * change, np.inf)
    if not np.count_nonzero(known := before < np.inf):
        return error
    with np.errstate(invalid="ignore"):
        rate = np.clip(np.nan_to_num(ratio(change, before)), 1 / 2, 3 / 4)
    still_to_come, plain = change * rate / (1 - rate), np.maximum(change, before / 4)
    # At a limit the change holds a fixed allowance for the plateau, so its rate means nothing.
    return np.where(known, np.where(reached, MARGIN * np.maximum(plain, still_to_come), plain), error)


def on_fixed_mesh(mesher: Mesher, solver: Solver, cases: int = 1) -> Run:
    """The run on the number of elements that the case asks for."""
    pile = PileModel(mesher, mesher.of(mesher.case.analysis.elements or 1), cases)
    if pile.mesh.elements > 200:
        _refuse_beyond(SPOILED, pile)
    run = solver(pile)
    if np.count_nonzero(~run.solution.reached) and not run.interrupted:
        _refuse_beyond(1e-4, pile)  # near a limit the pile is far softer than at first
    return run


def _error_of_fixed_mesh(run: Run, solver: Solver, measure: Measure) -> Array:
    mesher, mesh = run.pile.mesher, run.pile.mesh
    if mesh.elements > 250:
        return measure(_again(run, mesher.of(mesh.elements // 2), solver), run)
    shortest = RoundOff(run.pile).shortest
    finer = _again(run, mesher.halved(mesh, shortest), solver)
    finest = _again(finer, mesher.halved(finer.pile.mesh, shortest), solver)
    return measure(run, finest) + measure(finer, finest)


def _refuse_beyond(allowed: float, pile: PileModel) -> None:
    if (found := RoundOff(pile).fraction.max()) > allowed:
        count = pile.mesh.elements
        enough = max(int(count * (allowed / min(found, 1e4)) ** 0.25 / 2), 1)
        problem = f"{count:,} elements are so short and stiff that round-off spoils the answer."
        raise InputError(f"{problem} Leave this key out, or use about {enough:,}.", "analysis.elements")
