"""Load control in long steps, for a model that never regains stiffness.

There a stable equilibrium is the one that the path leads to, so nothing need be watched on the way to it.
"""

import logging
from collections.abc import Callable

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.newton import Newton
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.step_control import extrapolated

log = logging.getLogger("pilefe.path")


def leap(
    solution: Solution,
    stage: Stage,
    equations: Equations,
    settings: Settings,
    callback: Callable[[Step], object] | None,
) -> Array:
    """Take the stage's equal steps. A case stops at the first that fails. Returns the x at which each stands."""
    assembler, step, x, marks = solution.assembler, solution.final, equations.start, stage.steps or 1
    guessed = marks == 1 and stage.guess is not None
    at = equations.linearise(equations.at_end(stage.guess) if guessed else x, step.states)
    if any(response.state is not None for response in at.responses):
        return x
    going, number = solution.reached & step.stable, np.zeros(len(x), dtype=int) + solution.stages
    extent, cubic = extent_of(assembler), None
    newton = Newton(equations, weights_of(assembler, at.matrix, extent), settings, goes_on=marks > 1)
    change = ahead = at.x - x if guessed else equations.solve(at)[1] / marks
    # A curve that starts vertically moves far further than its tangent says.
    reach = 30 * np.sqrt(newton.square(marks * ahead) + newton.origin) + extent / 50
    for mark in range(1, marks + 1):
        if not guessed:
            guess = x + change
            guess[:, -1] = mark / marks
            at = equations.linearise(guess, step.states)
        trial = newton.correct(at, None, going, reach)
        going = assembler.storage.stable(trial.at.matrix, assembler.symmetric, trial.converged)
        if not (count := np.count_nonzero(going)):
            break
        if log.isEnabledFor(logging.INFO):
            log.info("stage %d: step taken in %d cases after %d iterations", solution.stages, count, trial.iterations)
        levels = equations.end_levels if mark == marks else equations.levels(trial.x)
        taken = Step(assembler, number, trial.x[:, -1], going, going, trial.x[:, :-1], levels, step.states)
        step = solution._record(taken, step)
        if callback:
            callback(step)
        before, x = x, trial.x if count == len(x) else np.where(going[:, None], trial.x, x)
        if mark < marks:
            behind, ahead = ahead, trial.tangent / marks
            # What the cubic missed last time, as by round-off in the tangents, it will miss again.
            missed = 0.0 if cubic is None else x - before - cubic
            cubic = extrapolated(behind, x - before, ahead) if trial.iterations <= 2 else None
            change = ahead if cubic is None else cubic + missed
    return x
