"""Chooses the mesh, by solving on finer ones until the answer stops changing."""

import copy
import itertools
import logging
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pilefe.analysis import step_error, time_error
from pilefe.analysis.budget import is_large, within_budget
from pilefe.analysis.hinge_mesh import at_hinges
from pilefe.analysis.mesh_error import SURE, difference, estimate, reverses_abruptly
from pilefe.analysis.reversal_mesh import at_reversals
from pilefe.analysis.run import Run
from pilefe.analysis.step_error import Measure, Solver
from pilefe.arrays import Array, all_of, any_of
from pilefe.discretise.foundation import Foundation, FoundationModel
from pilefe.discretise.mesh import Mesh, cut
from pilefe.discretise.round_off import RoundOff
from pilefe.errors import InputError

log = logging.getLogger("pilefe.mesh")

# Round-off in the stiffness, over that of the softest mode. Near a limit the pile is far softer than at first.
SPOILED, SPOILED_AT_A_LIMIT = 0.1, 1e-4  # beyond these Newton's method no longer corrects it quickly
FEW_ELEMENTS = 200  # so few are not checked for round-off unless the run stops short
MANY_ELEMENTS = 250  # so many are compared with a coarser mesh, since finer ones would be slow or spoiled
MOST_FAILURES = 3  # of finer meshes, before the solver's failure is taken to be no fault of the mesh
MOST_STEPS = 8  # times those that are asked for
NEARLY = 2  # times the tolerance: after such a change, the next mesh is likely to be the last
FAR_OFF = 3  # times the tolerance: twice the steps would not do for such an error
SLOW_GAIN = 0.7  # of their error: if doubling them leaves more than this, more would not help

_OVER_BUDGET = "A finer mesh would take more than the budget of time and memory."
_ROUND_OFF = "Round-off would spoil shorter elements."
_GAVE_UP = "The solver gave up on a finer mesh."


class Refined(NamedTuple):
    run: Run
    error: Array  # estimated, and infinite while it is not known
    change: Array  # from the mesh before


class _Once:
    """A function whose value is worked out at its first call. `functools.cache` takes 1 % of a small solve to make."""

    def __init__(self, function: Callable[[], Array]) -> None:
        self._function = function
        self._value: Array | None = None

    def __call__(self) -> Array:
        if self._value is None:
            self._value = self._function()
        return self._value


def refine(foundation: Foundation, solver: Solver, measure: Measure = difference) -> tuple[Run, Callable[[], Array]]:
    """One case's run to report, and a function that gives its estimated error: on a fixed mesh that costs more runs."""
    if foundation.case.analysis.elements is not None:
        fixed = on_fixed_mesh(foundation, solver, measure)
        return fixed, _Once(lambda: error_of_fixed_mesh(fixed, solver, measure))
    run, error = _Refinement(foundation, solver, measure).best()
    if run.in_time and not run.interrupted:
        run, error = _in_time(run, error, solver, measure)
    return run, lambda: error


def refinements(foundation: Foundation, solver: Solver, measure: Measure = difference) -> Iterator[Refined]:
    """A stack's runs on ever finer meshes. Where any case is within the tolerance, the run is fit to report."""
    refinement = _Refinement(foundation, solver, measure)
    for run, error, change in refinement.meshes():
        if (error <= refinement.tolerance).any():
            run, of_steps = refinement.finished(run)
            error = np.hypot(error, of_steps)
        if run.in_time and 2 * np.count_nonzero(error <= refinement.tolerance) < len(error):
            error = np.full(len(error), np.inf)  # too few are ready to be worth the shorter time steps
        elif run.in_time:
            run, error = _in_time(run, error, solver, measure)
        yield Refined(run, error, change)


def _in_time(run: Run, of_mesh: Array, solver: Solver, measure: Measure) -> tuple[Run, Array]:
    """Meshes are compared with long time steps. This gives the run with short ones, and the error of both."""
    tolerance = time_error.SHARE * run.model.foundation.case.analysis.tolerance
    final = time_error.with_fine_steps(run, solver, measure, tolerance)
    if final.interrupted:
        return final, of_mesh
    if (differs := final.solution.reached != run.solution.reached).any():  # then the meshes must be compared again
        finer = _again(final, _all_halved(final), solver)
        of_mesh = np.where(differs, 2 * measure(final, finer), of_mesh)
    return final, np.hypot(of_mesh, time_error.error_of_steps(final, solver, measure))


class _Refinement:
    def __init__(self, foundation: Foundation, solver: Solver, measure: Measure, all_steps: bool = False) -> None:
        self.foundation, self.solver, self.measure = foundation, solver, measure
        self.tolerance, self.why_no_finer = foundation.case.analysis.tolerance, ""
        if foundation.in_time:
            self.tolerance *= time_error.SHARE
        self._search = solver if all_steps else step_error.with_fewer_steps(solver)

    def best(self) -> tuple[Run, Array]:
        """For one case."""
        failures, best = 0, None
        for latest in self.meshes():
            if best and latest.run.solution.ending[0].status == "failed":
                failures += 1
                if best.change[0] < np.inf and not latest.run.interrupted:  # keep what is known
                    self.why_no_finer = _GAVE_UP
                    break
            best = latest
            if failures >= MOST_FAILURES or best.run.interrupted or best.error[0] <= self.tolerance:
                break
        run, error, change = best or latest
        if run.interrupted:
            return run, error
        of_mesh, (final, of_steps) = error if error[0] < np.inf else change, self.finished(run)
        if final.interrupted:
            return final, of_steps
        if final.solution.status != run.solution.status or (np.isinf(of_steps[0]) and np.isfinite(of_mesh[0])):
            # The steps decide how it ends, so every mesh needs them all.
            return _Refinement(self.foundation, self.solver, self.measure, all_steps=True).best()
        final, of_steps = self._with_enough_steps(final, of_mesh, of_steps)
        final.why_no_finer = self.why_no_finer
        return final, np.hypot(of_mesh, of_steps)

    def _with_enough_steps(self, run: Run, of_mesh: Array, of_steps: Array) -> tuple[Run, Array]:
        so_far = 1
        while so_far < MOST_STEPS and not run.interrupted and self._more_would_help(of_mesh[0], of_steps[0]):
            far_off = so_far == 1 and of_steps[0] > FAR_OFF * max(self.tolerance, of_mesh[0])
            times = 4 if far_off and within_budget(run.model.meshes, run, of_steps, times_steps=4) else 2
            if not within_budget(run.model.meshes, run, of_steps, times_steps=times):
                break
            finer = step_error.with_more_steps(run, self.solver, times)
            if finer.solution.status != run.solution.status and not finer.interrupted:
                break
            before, so_far = of_steps, so_far * times
            run, of_steps = finer, step_error.left_after(before, self.measure(run, finer), times)
            log.info("%d times the steps: their error is %.2g", so_far, of_steps[0])
            if of_steps[0] > SLOW_GAIN * before[0]:
                break
        return run, of_steps

    def _more_would_help(self, of_mesh: float, of_steps: float) -> bool:
        """If the steps have the greater error, or if half of it would be within the tolerance."""
        if np.hypot(of_mesh, of_steps) <= self.tolerance or not np.inf > of_steps > of_mesh / 2:
            return False
        return bool(of_steps > of_mesh or np.hypot(of_mesh, of_steps / 2) <= self.tolerance)

    def finished(self, run: Run) -> tuple[Run, Array]:
        """The run with all its steps, and their error."""
        final = step_error.with_steps(run, self.solver) if step_error.shares(run) else run
        if final.interrupted:
            return final, np.full(self.foundation.cases, np.inf)
        return final, np.maximum(step_error.between(run, final, self.measure), self._of_few_steps)

    @cached_property
    def _of_few_steps(self) -> Array:
        return step_error.of_few_steps(self._first, self.solver, self.measure)

    def meshes(self) -> Iterator[Refined]:
        """The runs on ever finer meshes, for as long as they can be afforded."""
        foundation = self.foundation
        model = foundation.discretise([mesher.first() for mesher in foundation.meshers])
        round_offs = [RoundOff(pile) for pile in model.piles]
        if any(each.first_mesh is not each.pile.mesh for each in round_offs):
            model = foundation.discretise([each.first_mesh for each in round_offs])
        self._first = run = self._search(model)
        error = change = np.full(foundation.cases, np.inf)
        must_halve = False  # since the elements that were left whole for fear of round-off have too great an error
        for halvings in itertools.count():
            yield Refined(run, error, change)
            if must_halve and not _may_halve(run):
                self.why_no_finer = _ROUND_OFF
                return
            pairs = zip(round_offs, run.model.piles, strict=True)
            meshes = _all_halved(run) if must_halve else [each.halved(pile.mesh, halvings) for each, pile in pairs]
            leaves_some_whole = _leave_some_whole(meshes, run)
            # If it may be the last mesh, one run serves for it and for the check of the elements that are left whole.
            if leaves_some_whole and all_of(change <= NEARLY * self.tolerance) and _may_halve(run, SPOILED_AT_A_LIMIT):
                meshes, leaves_some_whole = _all_halved(run), False
            meshes = [at_reversals(at_hinges(mesh, run, stack), run, stack) for stack, mesh in enumerate(meshes)]
            if not within_budget(meshes, run, error):
                at_round_off = sum(mesh.elements for mesh in meshes) == sum(mesh.elements for mesh in run.model.meshes)
                self.why_no_finer = _ROUND_OFF if at_round_off else _OVER_BUDGET
                return
            coarse, run = run, _again(run, meshes, self._search)
            before, change = change, self.measure(coarse, run)
            error = estimate(before, change, run.solution.reached, self.tolerance)
            may_be_luck = (
                run.solution.reached & (error <= self.tolerance) & (self.tolerance < before) & (before < np.inf)
            )
            if any_of(may_be_luck):
                error = np.where(may_be_luck & reverses_abruptly(run), before, error)
            if leaves_some_whole and any_of(change <= self.tolerance):
                of_whole = _of_whole_elements(coarse, run, self._search, self.measure)
                # A kink's error falls only as h. At a limit every change holds the same allowance for the plateau.
                error = np.where(run.solution.reached, error + 2 * of_whole, np.maximum(error, of_whole))
                change = np.maximum(change, 2 * of_whole)  # the next mesh repeats `of_whole`, which is no stall
                must_halve = bool((run.solution.reached & (4 * of_whole > self.tolerance)).any())
            log.info("%d elements: the answer changed by %.2g", run.model.elements, max(change.tolist()))
            if step_error.shares(run) and is_large(run):  # the coarser mesh would be quicker through all the steps
                as_good = np.maximum(SURE * change, error + change) <= self.tolerance
                if any_of(as_good):
                    yield Refined(coarse, np.where(as_good, error + change, np.inf), change)


def _again(run: Run, meshes: Sequence[Mesh], solver: Solver) -> Run:
    model = run.model.foundation.discretise(meshes)
    model.guesses, model.time_halvings = run.guesses(meshes), run.model.time_halvings
    return solver(model)


def _leave_some_whole(meshes: Sequence[Mesh], run: Run) -> bool:
    return any(fine.elements < 2 * own.elements for fine, own in zip(meshes, run.model.meshes, strict=True))


def _all_halved(run: Run) -> list[Mesh]:
    return [pile.mesher.halved(pile.mesh) for pile in run.model.piles]


def _may_halve(run: Run, allowed: float = SPOILED) -> bool:
    """Whether every element can be halved, which makes the round-off 16 times greater."""
    allowed = allowed if run.solution.reached.all() else SPOILED_AT_A_LIMIT
    return all(16 * RoundOff(pile).fraction.max() <= allowed for pile in run.model.piles)


def _of_whole_elements(coarse: Run, fine: Run, solver: Solver, measure: Measure) -> Array:
    """The change when the elements that both runs share are halved too, or doubled if round-off forbids that.

    Two meshes agree on those whatever their error.
    """
    meshes, may_halve = [], _may_halve(fine)
    for before, pile in zip(coarse.model.meshes, fine.model.piles, strict=True):
        if may_halve or (fewer := pile.mesh.elements // 2) <= len(pile.case.props):
            nodes = cut(pile.mesh.nodes, pile.mesher.halved(before).nodes).edges
        else:
            nodes = pile.mesher.of(fewer).nodes
        meshes.append(cut(nodes, pile.mesh.edges))
    if all(np.array_equal(new.nodes, own.nodes) for new, own in zip(meshes, fine.model.meshes, strict=True)):
        return np.zeros(fine.model.foundation.cases)  # they were halved after all, as hinges
    other = _again(fine, meshes, solver)
    if other.interrupted:
        raise KeyboardInterrupt
    return measure(fine, other)


def on_fixed_mesh(foundation: Foundation, solver: Solver, measure: Measure = difference) -> Run:
    """The run on the number of elements that the case asks for in each pile."""
    count = foundation.case.analysis.elements or 1
    model = foundation.discretise([mesher.of(count) for mesher in foundation.meshers])
    if count > FEW_ELEMENTS:
        _refuse_beyond(SPOILED, model)
    run = solver(model)
    if not all_of(run.solution.reached) and not run.interrupted:
        _refuse_beyond(SPOILED_AT_A_LIMIT, model)
    if run.in_time:
        return time_error.with_fine_steps(run, solver, measure, time_error.SHARE * foundation.case.analysis.tolerance)
    return run


def error_of_fixed_mesh(run: Run, solver: Solver, measure: Measure = difference) -> Array:
    """With that of the steps. The other meshes are compared with fewer, unless it then ends otherwise."""
    if not run.in_time:
        return _of_fixed_mesh(run, solver, measure)
    model = copy.copy(run.model)
    model.time_halvings = 0
    of_mesh = _of_fixed_mesh(solver(model) if run.model.time_halvings else run, solver, measure)
    return np.asarray(np.hypot(of_mesh, time_error.error_of_steps(run, solver, measure)))


def _of_fixed_mesh(run: Run, solver: Solver, measure: Measure) -> Array:
    piles, search = run.model.piles, step_error.with_fewer_steps(solver)
    has_steps = not run.in_time and any(step_error.asked(stage) > 1 for stage in run.stages)
    quick = search(copy.copy(run.model)) if has_steps else run
    if np.isinf(of_steps := step_error.between(quick, run, measure)).any():
        quick, of_steps, search = run, np.zeros(len(of_steps)), solver
    of_steps = np.maximum(of_steps, step_error.of_few_steps(quick, solver, measure))
    if piles[0].mesh.elements > MANY_ELEMENTS:
        coarser = _again(quick, [pile.mesher.of(pile.mesh.elements // 2) for pile in piles], search)
        return np.asarray(np.hypot(measure(coarser, quick), of_steps))
    runs, shortest = [quick], [RoundOff(pile).shortest for pile in piles]
    for _ in range(2):
        pairs = zip(runs[-1].model.piles, shortest, strict=True)
        runs.append(_again(runs[-1], [pile.mesher.halved(pile.mesh, each) for pile, each in pairs], search))
    of_mesh = measure(quick, runs[2]) + measure(runs[1], runs[2])
    if _leave_some_whole(runs[1].model.meshes, quick):
        of_mesh = of_mesh + 2 * _of_whole_elements(quick, runs[2], search, measure)
    return np.asarray(np.hypot(of_mesh, of_steps))


def _refuse_beyond(allowed: float, model: FoundationModel) -> None:
    if (found := max(RoundOff(pile).fraction.max() for pile in model.piles)) > allowed:
        count = model.piles[0].mesh.elements
        enough = max(int(count * (allowed / min(found, 1e4)) ** 0.25 / 2), 1)
        problem = f"{count:,} elements are so short and stiff that round-off spoils the answer."
        raise InputError(f"{problem} Leave this key out, or use about {enough:,}.", "analysis.elements")
