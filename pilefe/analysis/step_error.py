"""The error from the size of the steps, where soil or steel remembers its path. It falls in proportion to their size.

Meshes are compared with fewer steps than the case asks for. The run with all of them then shows that error too.
"""

import copy
from collections.abc import Callable

import numpy as np

from pilefe import fem
from pilefe.analysis.run import Run
from pilefe.arrays import Array, all_of, any_of
from pilefe.case.loading import LEAST_STEPS
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.stages import AddedSteps, LoadStage
from pilefe.fem.static import step_control

Solver = Callable[[FoundationModel], Run]
Measure = Callable[[Run, Run], Array]

SEARCH_STEPS = 10  # at most, in each stage of the runs that compare meshes
MARGIN = 1.2  # on the estimate, since long steps fall short of that proportion


def asked(stage: LoadStage) -> int:
    return stage.steps or (LEAST_STEPS if stage.drive else 1)


def with_fewer_steps(solver: Solver) -> Solver:
    """The solver for the runs that compare meshes."""

    def solve(model: FoundationModel) -> Run:
        model.steps = lambda _, stage: _fewer_steps(model, stage)
        return solver(model)

    return solve


def without_the_path(solver: Solver) -> Solver:
    """The solver for a sweep that reads only the stages' ends. If the path cannot matter, a load takes one step."""

    def solve(model: FoundationModel) -> Run:
        has_steps = any(asked(stage) > 1 and not stage.drive for stage in model.foundation.stages())
        if has_steps and model.assembler.concave and not model.has_memory:
            quick = copy.copy(model)
            quick.steps = lambda _, stage: stage.steps if stage.drive or stage.arc_length else 1
            if (run := solver(quick)).solution.reached.all():
                return run
        return solver(model)

    return solve


def _may_halve(stage: LoadStage) -> bool:
    """With too few steps the solver would have to choose its own, which is slower."""
    return asked(stage) >= 2 * step_control.LEAST_STEPS


def _fewer_steps(model: FoundationModel, stage: LoadStage) -> int | None:
    if model.foundation.in_time:  # a static stage is then a small part of the work
        return stage.steps
    if isinstance(stage.steps, AddedSteps) and not (stage.drive or stage.arc_length or _may_halve(stage)):
        return None  # as if they had not been added. If anything yields, `of_few_steps` gives the error
    if asked(stage) > 1 and model.has_memory:
        return min(asked(stage) // 2, SEARCH_STEPS) if _may_halve(stage) else stage.steps
    if asked(stage) > 1 and model.assembler.concave:
        return min(asked(stage), SEARCH_STEPS) if stage.drive else 1
    return stage.steps  # a model that may snap needs them all, so that every mesh sees the same snaps


def with_steps(run: Run, solver: Solver, counts: dict[int, int] | None = None) -> Run:
    """The run again on its own mesh: with the steps that its stages ask for, or these for some of them."""
    model = copy.copy(run.model)
    model.guesses, model.steps = {}, None if counts is None else lambda at, stage: counts.get(at, stage.steps)
    return solver(model)


def shares(run: Run) -> list[float]:
    """For each stage with fewer steps than it asks for: the error with all, over the change from these to all."""
    pairs = zip(map(asked, run.solved_stages), map(asked, run.stages), strict=True)
    return [few / (count - few) for few, count in pairs if few < count]


def between(fewer: Run, final: Run, measure: Measure) -> Array:
    """The error of the final run's steps. It is infinite where the two end differently."""
    if fewer is final:
        return np.zeros(final.model.foundation.cases)
    if (found := shares(fewer)) and final.model.has_memory:
        return MARGIN * max(found) * measure(fewer, final)
    a, b = fewer.solution, final.solution
    return np.where((np.array(a.status) == b.status) & (a.ending_stage == b.ending_stage), 0.0, np.inf)


def of_few_steps(run: Run, solver: Solver, measure: Measure) -> Array:
    """The error in stages that have too few steps to halve, if anything yielded. Give it the coarsest run."""
    counts = {}
    if _has_yielded(run.final.step) and any_of(run.solution.reached):
        pairs = zip(run.stages, steps_taken(run), strict=True)
        counts = {
            at: 2 * max(taken, asked(stage))
            for at, (stage, taken) in enumerate(pairs)
            if (stage.number not in run.in_time if run.in_time else not _may_halve(stage))
        }
        for at in list(counts):  # until something yields, one step is as good as many
            if (number := run.stages[at].number) in run.forgotten or number > min(run.in_time, default=number):
                break
            if _has_yielded(run.end_of(number).step) and (not run.in_time or run.end_of(number).is_bent.any()):
                break
            del counts[at]
    if not counts:
        return np.zeros(run.model.foundation.cases)
    others = {at: asked(stage) for at, stage in enumerate(run.solved_stages) if asked(run.stages[at]) > 1}
    again = with_steps(run, solver, others | counts)
    if again.interrupted:
        raise KeyboardInterrupt
    return np.where(run.solution.reached & again.solution.reached, MARGIN * 2 * measure(run, again), 0.0)


def with_more_steps(run: Run, solver: Solver, times: int) -> Run:
    """With so many times the steps in every stage."""
    pairs = zip(map(asked, run.solved_stages), steps_taken(run), strict=True)
    counts = [taken if count == 1 else count for count, taken in pairs]
    return with_steps(run, solver, {at: times * count for at, count in enumerate(counts)})


def left_after(before: Array, change: Array, times: int) -> Array:
    """The error with so many times the steps. It falls in proportion only if the `change` is no more than that says."""
    in_proportion = change <= (1 - 1 / times) * before
    return np.asarray(MARGIN * change / np.where(in_proportion, times - 1, 1))


def steps_taken(run: Run) -> list[int]:
    """In each of the solver's stages, by the first case."""
    taken = np.bincount(np.maximum(run.stage_of[:, 0], 0), minlength=len(run.stages) + 1)
    return list(np.maximum(taken[1:], 1).tolist())


def _has_yielded(step: fem.Step) -> bool:
    blocks = zip(step.assembler.blocks, step.states, strict=True)
    return not all(state is None or all_of(block.is_elastic(state)) for block, state in blocks)
