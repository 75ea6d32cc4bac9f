"""Whether a model is loose in its gaps, and how far it can then move."""

from functools import reduce

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.newton import Newton
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Solution, Step
from pilefe.fem.stage import Settings, Stage
from pilefe.fem.static.control import Descent
from pilefe.fem.static.equations import Equations
from pilefe.fem.static.gap_steps import ITERATIONS

# Of the force that would close the gaps as far as the model has been.
LET_GO = 1e-2  # with more on them, they hold it
NUDGE = 1e-5  # too little to bend a pile by what would count as play
PLAY = 1e-2  # of the furthest movement: less is no looseness


def free_play(solution: Solution, step: Step, node: int, dof: str) -> Array:
    """The least and the greatest that a freedom can be under next to no force: (2, cases), and NaN unless loose."""
    assembler, ends = step.assembler, np.full((2, len(step.u)), np.nan)
    if not any(block.has_gaps for block in assembler.blocks):
        return ends
    equations = Equations(assembler, Stage(), step.u, step.levels)
    furthest = reduce(np.maximum, (np.abs(each.u) for each in solution.steps))
    equation, held = assembler.numbering.of(node, dof), equations.held
    alike = assembler.numbering.kinds == assembler.numbering.kinds[equation]
    with np.errstate(all="ignore"):
        far = np.column_stack([furthest, np.zeros(len(furthest))])
        here = equations.linearise(equations.start, step.states)
        closed = equations.with_gaps_closed(furthest, step.states)
        now, most = (equations.gap_forces(at)[:, alike].sum(axis=1) for at in (here, closed))
        if not any(let_go := step.stable & (now < LET_GO * most)):
            return ends
        equations.stiffen_gaps(furthest, step.states)
        settings = Settings(max_iterations=ITERATIONS * Settings.max_iterations)
        newton = Newton(weights_of(assembler, here.matrix, extent_of(assembler)), far, settings)
        newton.gives_up_early = False
        radius = np.atleast_1d(np.sqrt(newton.start_square))
        for side, sign in enumerate((-1, 1)):
            equations.held = held.copy()
            equations.held[:, equation] += sign * NUDGE * most
            at = equations.linearise(equations.start, step.states)
            trial = newton.iterate(Descent(equations, newton, radius), at, let_go, radius)
            ends[side] = np.where(trial.converged, trial.at.x[:, equation], np.nan)
    return np.where(ends[1] - ends[0] > PLAY * furthest[:, alike].max(axis=1), ends, np.nan)
