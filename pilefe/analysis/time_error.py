"""How far two runs disagree in their stages in time, and the halving of the time step until they agree."""

import copy
import logging
from collections.abc import Iterator

import numpy as np

from pilefe.analysis.budget import within_budget_in_time
from pilefe.analysis.run import Run
from pilefe.analysis.step_error import Measure, Solver
from pilefe.arrays import Array, interpolate, ratio
from pilefe.case.time.histories import LoadHistory
from pilefe.results.time.diagnostics import acceleration_settles
from pilefe.results.time.pile_recorder import SAMPLES, PileRecorder
from pilefe.results.time.recorder import TimeRecorder

log = logging.getLogger("pilefe.mesh")

SHARE = 0.7  # of the tolerance, for the mesh and for the time step: the two errors add as squares
OF_ACCELERATION = 0.2  # the weight of the head's greatest, which every quick vibration changes
OF_FORCES = 0.2  # that of the greatest shear and axial force, which the higher modes change more than the moment
AT_THE_END = 0.1  # that of the last deflection and of the time of a collapse, which depend on the phase
NEGLIGIBLE = 1e-3  # of the greatest deflection, or of the moment that it would cause over the pile's length
STILL = 0.01  # 1/s², on the greatest deflection: a smaller acceleration may be the round-off of a pile at rest
SLIGHTEST = 1e-9  # m or radians: a smaller movement along the axis is round-off
RATES = 1 / 3, 2 / 3  # at which halving the step is taken to cut the change: second order gives 1/4

_OVER_BUDGET = "Shorter time steps would take more than the budget of time."
_OWN_STEP = "Shorten the time_step, or leave it out."


def difference(coarse: Run, fine: Run) -> Array:
    """In each case: on whole envelopes, and on where the head is left."""
    change = np.zeros(fine.model.foundation.cases)
    stopped_in = np.where(fine.solution.reached, np.inf, fine.numbers[fine.solution.ending_stage])
    stages = fine.model.foundation.case.stages
    for number, after in fine.in_time.items():
        if (before := coarse.in_time[number]).piles and after.piles:
            with np.errstate(invalid="ignore"):  # a case that never began the stage has no envelopes
                ended = AT_THE_END * _at_a_collapse(before, after)
                whole = _between(before, after, acceleration_settles(fine, number), stages[number - 1].history)
            change = np.maximum(change, np.select([stopped_in > number, stopped_in == number], [whole, ended]))
    return change


def _at_a_collapse(before: TimeRecorder, after: TimeRecorder) -> Array:
    """The times at which the head gets equally far, since a run ends only on a step; and the greatest moments."""
    if not (before.last.step and after.last.step):
        return np.zeros(1)
    head, last = after.model.foundation.head, after.last.step
    speed = np.hypot.reduce([last.velocity(head, dof) for dof in ("ux", "uy") if dof in last.assembler.numbering.names])
    further = np.abs(after._state(after.last).deflection) - np.abs(before._state(before.last).deflection)
    later = np.abs(last.time - before.last.step.time - ratio(further, np.abs(speed)))
    moments = ratio(np.abs(before.moment.value - after.moment.value), after.moment.value)
    return np.asarray(np.maximum(np.minimum(ratio(later, last.time), 1), moments))


def _between(before: TimeRecorder, after: TimeRecorder, with_acceleration: Array, history: LoadHistory | None) -> Array:
    by_row, pairs = after.model.foundation.by_row, list(zip(before.piles, after.piles, strict=True))
    (y_gap, moved), (M_gap, bent) = (
        by_row([_gap_and_size(*pair, name) for pair in pairs]).max(axis=1).T for name in ("deflection", "moment")
    )
    shaft = after.model.piles[0].shaft
    length = (shaft.tip - shaft.head).max()
    least = NEGLIGIBLE * moved * shaft.sections["EI"].min() / length**2
    (rest, stands), (other_rest, other_stands) = before.at_rest, after.at_rest
    last, other_last = (each._state(each.last).deflection for each in (before, after))
    y_gaps = (
        y_gap,
        np.abs(rest.deflection - other_rest.deflection) * stands * other_stands,
        AT_THE_END * np.abs(last - other_last),
    )
    shaken = np.maximum(after.acceleration, STILL * moved)
    of_acceleration = ratio(np.abs(before.acceleration - after.acceleration), shaken)
    changes = (
        *_along_the_axis(before, after, moved, history),
        ratio(np.max(y_gaps, axis=0), moved),
        ratio(M_gap, np.maximum(bent, least)),
        OF_FORCES * _of_peak_forces(before, after, np.maximum(bent, least) / length),
        np.where(with_acceleration, OF_ACCELERATION * of_acceleration, 0),
    )
    return np.asarray(np.max(changes, axis=0))


def _along_the_axis(
    before: TimeRecorder, after: TimeRecorder, moved: Array, history: LoadHistory | None
) -> Iterator[Array]:
    """The changes in the head's extremes of settlement and twist.

    One that the history does not drive counts for less beside a larger deflection.
    """
    driven = {"settlement": history and history.V is not None, "twist": history and history.T is not None}
    for name, ends in after.along_the_axis.items():
        least = moved / (after.model.piles[0].shaft.sections["width"].max() / 2 if name == "twist" else 1)
        least = NEGLIGIBLE * least if driven[name] else least
        gap = np.abs(before.along_the_axis[name] - ends).max(axis=0)
        yield ratio(gap, np.maximum(np.abs(ends).max(axis=0), np.maximum(least, SLIGHTEST)))


def _of_peak_forces(before: TimeRecorder, after: TimeRecorder, least: Array) -> Array:
    """The change in each pile's greatest shear, compression and tension. `least` is the smallest scale of a force."""
    by_row = after.model.foundation.by_row
    old, new = (by_row([pile.peak_forces for pile in each.piles]) for each in (before, after))
    gap, size = np.abs(new - old).max(axis=1), np.abs(new).max(axis=1)
    shear, axial = np.maximum(size[:, 0], least), size[:, 1:].max(axis=1)
    of_shear = ratio(gap[:, 0], np.maximum(shear, NEGLIGIBLE * axial))
    return np.asarray(np.maximum(of_shear, ratio(gap[:, 1:].max(axis=1), np.maximum(axial, shear))))


def _gap_and_size(before: PileRecorder, after: PileRecorder, name: str) -> Array:
    """(piles, 2). They are compared within the elements of the coarser mesh, since an envelope may jump at a node."""
    few, many = sorted((before, after), key=lambda each: each.depth.size)
    within = np.tile((SAMPLES > 0) & (SAMPLES < 1), few.pile.mesh.elements)
    coarse, fine = few.size(name), many.size(name)
    depths = (np.broadcast_to(each.depth, (len(coarse), each.depth.shape[1])) for each in (few, many))
    apart = np.abs(coarse[:, within] - interpolate(next(depths)[:, within], next(depths), fine)).max(axis=1)
    return np.column_stack([np.maximum(apart, np.abs(coarse.max(axis=1) - fine.max(axis=1))), fine.max(axis=1)])


def with_fine_steps(run: Run, solver: Solver, measure: Measure, tolerance: float) -> Run:
    """The run again with its time steps halved, until their estimated error is within the tolerance."""
    change = error = np.full(run.model.foundation.cases, np.inf)
    why_no_finer, failures = run.why_no_finer, 0
    while not run.interrupted and _is_chosen(run) and (error > tolerance).any() and failures < 2:
        is_checked = run.model.time_halvings > 0
        if is_checked and not within_budget_in_time(run.model.meshes, run, error, 2):
            why_no_finer = _OVER_BUDGET
            break
        finer = _halved(run, solver)
        before, change = change, measure(run, finer)
        failures += "failed" in finer.solution.status and finer.model.foundation.cases == 1
        with np.errstate(invalid="ignore"):
            rate = np.where(before < np.inf, np.clip(np.nan_to_num(ratio(change, before)), *RATES), 1 / 2)
        run, error = finer, np.fmax(change * rate / (1 - rate), np.where(before < np.inf, before / 16, 0))
        log.info("time steps halved %d times: the answer changed by %.2g", run.model.time_halvings, change.max())
    run.why_no_finer, run.time_error = why_no_finer, error if _is_chosen(run) else None
    return run


def error_of_steps(run: Run, solver: Solver, measure: Measure) -> Array:
    """Of the run's time steps. Where the case gives its own, that costs a run with half of them."""
    stages = [stage for stage in run.model.foundation.case.stages if stage.in_time]
    of_chosen = np.zeros(1) if run.time_error is None else run.time_error
    if all(stage.time_step is None for stage in stages):
        return of_chosen
    finer = _halved(run, solver, own_too=True)
    if finer.interrupted:
        raise KeyboardInterrupt
    error = np.maximum(measure(run, finer) / (1 - RATES[0]), of_chosen)
    if error.max() > SHARE * run.model.foundation.case.analysis.tolerance:
        run.why_no_finer = f"{run.why_no_finer} {_OWN_STEP}".strip()
    return np.asarray(error)


def _is_chosen(run: Run) -> bool:
    return any(stage.in_time and stage.time_step is None for stage in run.model.foundation.case.stages)


def _halved(run: Run, solver: Solver, own_too: bool = False) -> Run:
    model = copy.copy(run.model)
    model.guesses, model.time_halvings, model.halves_own_steps = {}, model.time_halvings + 1, own_too
    return solver(model)
