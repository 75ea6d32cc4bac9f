"""The pile as a bar on t-z and Q-z springs, by central differences. Bending does not act back on it.

w′ = −N / EA        N′ = weight − t(w − s), where s is the soil's own settlement
"""

import numpy as np
from scipy.linalg import solve_banded

from pilefe.arrays import Array
from pilefe.crosscheck.problem import FIRST_STRAIN, RUNAWAY, Problem
from pilefe.crosscheck.springs import along_the_shaft, bearing, secant
from pilefe.crosscheck.unsolved import Unsolved

PASSES = 5000  # they are cheap, and have no extrapolation


def solve_settlement(problem: Problem, h: Array, ends: Array) -> tuple[Array, Array]:
    """The settlement w of each node, and N in each interval. `ends` are depths just within the intervals."""
    middle, free = ends.mean(axis=1), problem.case.pile.tip == "free"
    bar, weight = problem.section("EA", middle) / h, problem.section("weight", middle) * h / 2
    friction, tip = along_the_shaft(problem.soil, ends, problem.V), bearing(problem.soil, problem.V)
    loads = np.r_[weight, 0] + np.r_[problem.V, weight]
    s, under_tip = problem.soil_settlement(ends), problem.soil_settlement(np.array([problem.tip]))
    w, tolerance = np.full(len(loads), FIRST_STRAIN * problem.section("width", middle)[-1]), problem.tolerance
    for _ in range(PASSES):
        upper, lower = h / 2 * secant(friction, np.column_stack([w[:-1], w[1:]]) - s).T
        pressed = w[-1:] - under_tip
        under = secant(tip, pressed).item() if tip and pressed[0] >= 0 else 0.0  # it takes no tension
        drag = np.r_[upper * s[:, 0], under * under_tip] + np.r_[0, lower * s[:, 1]]
        band = np.array([np.r_[0, -bar], np.r_[bar + upper, under] + np.r_[0, bar + lower], np.r_[-bar, 0]])
        moving = slice(None if free else -1)
        before, w = w, np.zeros_like(w)
        w[moving] = solve_banded((1, 1), band[:, moving], (loads + drag)[moving], check_finite=False)
        if not (size := np.abs(w).max()) < RUNAWAY * problem.length:
            raise Unsolved("the settlement grows without end, as it does under a load that the pile cannot carry")
        if np.abs(w - before).max() <= tolerance * size:
            return w, -bar * np.diff(w)
    raise Unsolved(f"the settlement has not come to rest in {PASSES:,} passes, as near the axial limit")
