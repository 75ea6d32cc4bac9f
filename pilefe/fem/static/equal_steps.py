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
from pilefe.fem.static.control import Control
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.step_control import EASY, extrapolated

log = logging.getLogger("pilefe.path")

# The trust radius. A curve that starts vertically moves far further than its tangent says.
TIMES_PREDICTED, OF_EXTENT = 30, 0.02


def load_control(
    solution: Solution,
    stage: Stage,
    equations: Equations,
    settings: Settings,
    callback: Callable[[Step], object] | None,
) -> Array:
    """Take the stage's equal steps. A case stops at the first that fails. Returns the x at which each stands."""
    assembler, step, x, count = solution.assembler, solution.final, equations.start, stage.steps or 1
    guess = stage.guess if count == 1 else None
    at = equations.linearise(x if guess is None else equations.at_end(guess), step.states)
    if at.has_state:
        return x
    going, number = solution.reached & step.stable, np.full(len(x), solution.stages)
    extent, cubic = extent_of(assembler), None
    newton = Newton(weights_of(assembler, at.matrix, extent), x, settings)
    control = Control(equations, needs_tangent=count > 1)
    change = ahead = equations.solve(at)[1] / count if guess is None else at.x - x
    trust_radius = TIMES_PREDICTED * np.sqrt(newton.square(count * ahead) + newton.start_square) + OF_EXTENT * extent
    for index in range(1, count + 1):
        if guess is None:
            predicted = x + change
            predicted[:, -1] = index / count
            at = equations.linearise(predicted, step.states)
        trial = newton.iterate(control, at, going, trust_radius)
        going = assembler.storage.stable(trial.at.matrix, assembler.symmetric, trial.converged)
        if not any(going):
            break
        end = control.end_of(trial)
        if log.isEnabledFor(logging.INFO):
            log.info(
                "stage %d: step taken in %d cases after %d iterations", solution.stages, going.sum(), trial.iterations
            )
        levels = equations.end_levels if index == count else equations.levels(end)
        taken = Step(assembler, number, end[:, -1], going, going, end[:, :-1], levels, step.states)
        step = solution._record(taken, step)
        if callback:
            callback(step)
        before, x = x, end if all(going) else np.where(going[:, None], end, x)
        if index < count:
            behind, ahead = ahead, control.tangent / count
            # What the cubic missed last time, as by round-off in the tangents, it will miss again.
            missed = 0.0 if cubic is None else x - before - cubic
            cubic = extrapolated(behind, x - before, ahead) if trial.iterations <= EASY else None
            change = ahead if cubic is None else cubic + missed
    return x
