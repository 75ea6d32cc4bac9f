"""A state within a step that has been taken, for locating an event."""

import numpy as np

from pilefe.fem.newton import Newton
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.control import Control
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.solver import solve

SETTINGS = Settings(max_steps=30)


def midway(start: Step, low: Step, high: Step) -> Step | None:
    """The stable equilibrium under the mean loads of two states of one case, which both lie in a step from `start`."""
    assembler, levels = start.assembler, (low.levels + high.levels) / 2
    stage = Stage(dict(zip(assembler.load_names, levels.T, strict=True)))
    equations = Equations(assembler, stage, start.u, start.levels)
    with np.errstate(all="ignore"):
        at = equations.linearise(equations.at_end((low.u + high.u) / 2), start.states)
        newton = Newton(weights_of(assembler, at.matrix, extent_of(assembler)), equations.start, SETTINGS)
        control, apart = Control(equations, newton), equations.at_end(high.u) - equations.at_end(low.u)
        trial = newton.iterate(control, at, np.array([True]), np.sqrt([newton.square(apart)]))
        if all(trial.converged & equations.stable(trial.at, trial.converged)):
            u, progress = control.end_of(trial)[:, :-1], (low.progress + high.progress) / 2
            return high._replace(progress=progress, u=u, levels=levels, states=trial.at.states, old_states=start.states)
    solution = Solution(assembler)  # one step is too long, so follow the path
    solution.steps[0] = low
    solution = solve(solution, [stage], settings=SETTINGS, check=False)
    return solution.final if all(solution.reached) else None
