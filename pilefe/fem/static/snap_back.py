"""Takes a driven model across a snap-back that cannot be followed, as a real one jumps across it.

In a model with memory, the returning branch meets that of elastic unloading, and arc-length control may take either.
"""

from dataclasses import replace

import numpy as np

from pilefe.arrays import Array, column
from pilefe.fem.newton import Newton
from pilefe.fem.norm import extent_of, weights_of
from pilefe.fem.solution import Solution, Step
from pilefe.fem.stage import Settings
from pilefe.fem.static.control import Descent
from pilefe.fem.static.equations import Equations

BEYOND = 0.005  # of the stage: how much further the freedom is driven in the jump
RADIUS = 0.25  # of the displacements: the trust radius. A model that goes several times as far is collapsing
ITERATIONS = 4  # times the usual number, since the way down is long


def jump(solution: Solution, equations: Equations, settings: Settings, furthest: Array, wanted: Array) -> Array:
    """From the wanted cases' `furthest` steps, go downhill to an equilibrium just beyond. Returns those that find one.

    The steps that they took after the furthest are left out of their paths.
    """
    start = solution.at(np.where(wanted, furthest, solution.last))
    x = equations.x_of(start.u, start.levels)
    progress = np.minimum(start.progress + BEYOND, 1)
    guess = np.where(column(wanted), equations.start + (x - equations.start) * column(progress / start.progress), x)
    at = equations.linearise(guess, start.states)
    weights = weights_of(solution.assembler, at.matrix, extent_of(solution.assembler))
    newton = Newton(weights, x, replace(settings, max_iterations=ITERATIONS * settings.max_iterations))
    newton.gives_up_early, radius = False, RADIUS * np.sqrt(np.atleast_1d(newton.start_square))
    trial = newton.iterate(Descent(equations, newton, radius, equations.goal), at, wanted, radius)
    if any(landed := trial.converged):
        x, levels = equations.arrived(trial.at.x, landed & (progress == 1))
        stable, states = equations.stable(trial.at, landed), (trial.at.states, start.states)
        solution._go_back(landed, furthest)
        step = Step(solution.assembler, start.stage, progress, landed, stable, x[:, :-1], levels, *states)
        solution._record(step, solution.final)
    return landed
