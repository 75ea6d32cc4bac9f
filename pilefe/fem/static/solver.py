"""Takes a model through its stages."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from pilefe.arrays import Array, all_of, any_of
from pilefe.errors import InputError, Interrupted, NotReached
from pilefe.extension_errors import naming_faulty_extensions
from pilefe.fem.assembler import Assembler
from pilefe.fem.construction import RELEASED, carried_over, has_changed, renumbered
from pilefe.fem.dynamic.driver import TimeDriver
from pilefe.fem.dynamic.rest import come_to_rest
from pilefe.fem.dynamic.stage import TimeStage
from pilefe.fem.model import Model
from pilefe.fem.model_checks import check_model
from pilefe.fem.solution import Ending, Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.equal_steps import EqualSteps, may_take_equal_steps
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.gap_steps import GapSteps
from pilefe.fem.static.path_follower import PathFollower
from pilefe.fem.static.snap_back import jump
from pilefe.fem.static.step_control import LEAST_STEPS

STEPS_IN_A_JUMP = 30  # of `max_steps`, for each jump across a snap-back


def solve(
    start: Model | Solution,
    stages: Iterable[Stage],
    *,
    settings: Settings | None = None,
    callback: Callable[[Step], object] | None = None,
    check: bool = True,
) -> Solution:
    """Load an unloaded model, or continue from a solution. `callback` gets each step as it is accepted.

    When it continues, it includes any blocks, supports and loads that have been added, and leaves out any blocks that
    have been removed. If a stage does not reach its target, it raises `NotReached`. With `check=False` it raises
    nothing, and you read the `status` of each case.
    """
    if isinstance(start, Model):
        check_model(start)
    solution = Solution(Assembler(start)) if isinstance(start, Model) else _branch(start)
    try:
        # A case that overflows is found by its NaN, and the rest go on.
        with np.errstate(all="ignore"), naming_faulty_extensions():
            for stage in stages:
                if stage.steps is not None and stage.steps < 1:
                    raise InputError(f"{stage.steps} is too few. Ask for at least 1.", "steps")
                if solution._stages and isinstance(before := solution._stages[-1], TimeStage):
                    come_to_rest(solution, before, settings or Settings())
                if has_changed(solution.assembler):
                    stage = _rebuild(solution, stage)
                solution._begin(stage)
                _solve_stage(solution, stage, settings or Settings(), callback)
    except KeyboardInterrupt:
        solution._end(solution.reached, Ending.INTERRUPTED)
        raise Interrupted(solution) from None
    if check and not all_of(solution.reached):
        case = int(solution.reached.argmin())
        which = f"Case {case}, stage" if len(solution.ending) > 1 else "Stage"
        final, stage_number = solution.final, solution.ending_stage[case]
        progress = final.progress[case] if final.stage[case] == stage_number else 0
        raise NotReached(f"{which} {stage_number} {solution.ending[case]}, {progress:.2%} of the way.", solution)
    return solution


def solve_within_steps(solution: Solution, ends: Array, share: Array, settings: Settings) -> Solution:
    """Solve a `share` of one step of each case again, under load control. A case with no share is left out.

    `ends` are the indices of the step before it and of the step itself: (2, cases).
    """
    branch, (before, after) = _branch(solution), map(solution.at, ends)
    branch.steps.append(before)
    branch.last, branch.reached, branch._stages = np.full(len(share), len(solution.steps)), share > 0, ()
    levels = before.levels + share[:, None] * (after.levels - before.levels)
    stage = Stage(dict(zip(solution.assembler.load_names, levels.T, strict=True)), steps=LEAST_STEPS)
    return solve(branch, [stage], settings=settings, check=False)


def _solve_stage(
    solution: Solution, stage: Stage, settings: Settings, callback: Callable[[Step], object] | None
) -> None:
    """Take long steps as far as that is safe, and follow the path for the rest of the way."""
    if isinstance(stage, TimeStage):
        TimeDriver(solution, stage, settings, callback).run()
        return
    start = solution.final
    stage = stage._starting_from(start)
    equations = Equations(solution.assembler, stage, start.u, start.levels)
    if solution.stages > 1:
        equations.remember(solution._furthest)
    x, rest = equations.start, solution.reached
    if may_take_equal_steps(start, stage) or (equations.has_gaps and any_of(start.u)):
        steps = GapSteps if equations.has_gaps else EqualSteps
        x, arrived = steps(solution, stage, equations, settings, callback).run()
        rest = rest & ~arrived
        if not any_of(rest):
            return
        if rest.sum() <= settings.stragglers:
            solution._end(rest, Ending.LEFT_BEHIND)
            return
    _follow_the_path(solution, stage, equations, settings, callback, x, rest)


def _follow_the_path(
    solution: Solution,
    stage: Stage,
    equations: Equations,
    settings: Settings,
    callback: Callable[[Step], object] | None,
    x: Array,
    cases: Array,
) -> None:
    for _ in range(1 + settings.max_steps // STEPS_IN_A_JUMP):
        follower = PathFollower(solution, stage, equations, settings, x, cases)
        follower.run(callback)
        if not any(lost := cases & follower.limits.may_jump()):
            return
        landed, step = jump(solution, equations, settings, follower.limits.best_step, lost), solution.final
        if any(landed) and callback:
            callback(step)
        x, cases = equations.x_of(step.u, step.levels), landed & (step.progress < 1)
        if not any(cases):
            return
    solution._end(cases, Ending.TOO_LONG)


def _rebuild(solution: Solution, stage: Stage) -> Stage:
    """Go on in the model as it now is. The stage also takes off the forces that stand in for the change."""
    if not all(solution.reached):
        raise InputError("A case has stopped short of its target, so the model cannot be changed and solved further.")
    step = carried_over(solution.final, solution.stages + 1)
    solution._furthest_before = renumbered(solution._furthest, solution.assembler.numbering, step.assembler.numbering)
    solution.assembler, solution._greatest_levels = step.assembler, np.abs(step.levels)
    solution._record(step, step)
    return replace(stage, loads={**stage.loads, RELEASED: 0.0})


def _branch(solution: Solution) -> Solution:
    """A copy that can grow without changing the original."""
    branch = object.__new__(Solution)
    vars(branch).update(vars(solution), steps=list(solution.steps))
    return branch
