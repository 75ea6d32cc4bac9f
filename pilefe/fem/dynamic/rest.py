"""Brings a moving model to rest, by ever longer steps that each start with no velocity (dynamic relaxation)."""

from dataclasses import replace

import numpy as np

from pilefe.fem.dynamic.collapse import Collapse
from pilefe.fem.dynamic.method import DISPLACEMENT, update_from_rest
from pilefe.fem.dynamic.stage import TimeStage
from pilefe.fem.dynamic.stepper import Stepper
from pilefe.fem.solution import Ending, Solution, Step
from pilefe.fem.stage import Settings

LONGER, SHORTER = 2.0, 0.25  # the next step, after one that succeeds and one that fails
MOST_STEPS = 300
SHORTEST = 1e-6  # of the stage's own steps
AT_REST = 10  # times Newton's tolerance, on what is left of the first step's inertia and damping


def come_to_rest(solution: Solution, stage: TimeStage, settings: Settings) -> None:
    """Add the static equilibrium after a stage in time, as the start of the next. A case may collapse instead."""
    start, going = solution.final, solution.reached
    if not any(going):
        return
    stepper, collapse = Stepper(solution, stage, replace(settings, stragglers=0)), Collapse(solution, stage)
    last, newton, assembler = stepper.at_rest(start, going), stepper.newton, solution.assembler
    times, ended, greatest = stage._instants(), ~going, np.zeros(len(going))
    newton.start_square = newton.square(solution._furthest)
    dt = first = times[-1] / len(times)
    for _ in range(MOST_STEPS):
        instant, failed, _ = stepper.attempt(last, update_from_rest(dt), last.applied, np.zeros(start.u.shape), going)
        if failed is None:
            last, dt, failed = instant, LONGER * dt, np.zeros_like(going)
            solution._end(going & collapse.has_happened(last, stepper.linear), Ending.COLLAPSED)
        elif (dt := SHORTER * dt) < SHORTEST * first:
            solution._end(failed, Ending.STUCK)
            dt = first
        else:
            continue
        going, left = going & solution.reached, newton.force_square(stepper.inertia.forces(last.motion[:2]))
        greatest = np.maximum(greatest, left)
        ended = ~going | (left <= (AT_REST * settings.newton_tolerance) ** 2 * greatest)
        if all(ended):
            break
    solution._end(~ended, Ending.TOO_LONG)
    number, u = np.full(len(going), solution.stages + 1), last.motion[DISPLACEMENT]
    step = Step(
        assembler,
        number,
        np.zeros(len(u)),
        solution.reached,
        np.ones_like(going),
        u,
        start.levels,
        *map(stepper.linear.all_states, last[-2:]),
    )
    if any(step.moved):
        solution._record(step, start)


def at_rest_after(last: Step, furthest: Step, stage: TimeStage, settings: Settings) -> Solution:
    """The same for the last step of a stage, apart from its own solution."""
    solution = Solution(last.assembler)
    solution._record(last._replace(moved=solution.reached), last)
    solution._furthest_before = np.abs(furthest.u)
    come_to_rest(solution, stage, settings)
    return solution
