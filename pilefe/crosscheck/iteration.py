"""Secant iteration on one grid: solve with each spring's p / y, and repeat until nothing moves."""

import numpy as np

from pilefe.arrays import Array
from pilefe.crosscheck.grid import Grid, Terms
from pilefe.crosscheck.problem import RUNAWAY
from pilefe.crosscheck.unsolved import Unsolved

PASSES = 1500  # near collapse it takes hundreds
REVERSAL = -0.5  # of one change over the last: below this the iteration oscillates, and is damped
CREEP, PARALLEL = 0.3, 0.999  # that ratio, and the squared cosine between the two, above which it creeps along a line
MAX_EXTRAPOLATION = 0.25  # the most that an extrapolation may add, as a fraction of the deflection


def iterate(grid: Grid, states: Array | None, tolerance: float) -> tuple[Terms, Array]:
    """From a first guess, or from rest. `tolerance` is on the change in one pass."""
    length = grid.problem.length
    if states is None:
        states = grid.solve(grid.terms(None))
        states /= max(np.abs(states[..., 0]).max() / (0.01 * length), 1)  # springs with a gap start slack
    before, damping = None, 1.0
    for _ in range(PASSES):
        terms = grid.terms(states)
        solved = grid.solve(terms)
        change, size = (solved - states)[..., 0].ravel(), np.abs(solved[..., 0]).max()
        if (moved := np.abs(change).max()) <= tolerance * size < np.inf:
            return terms, solved
        if not (np.isfinite(size) and (now := np.abs(states[..., 0]).max()) < RUNAWAY * length):
            raise Unsolved("the deflection grows without end, as it does under a load that the pile cannot carry")
        step = damping
        if before is not None:
            rate = change @ before / (before @ before)
            if rate < REVERSAL:  # as on springs that stiffen
                step = damping = max(damping / 2, 0.01)
            elif CREEP < rate < 1 and rate**2 * (before @ before) > PARALLEL * (change @ change):
                # Near collapse. Sum the geometric series (Aitken).
                step = max(damping, min(damping / (1 - rate), MAX_EXTRAPOLATION * size / moved))
        before = change if step == damping else None
        states = states + min(step, now / moved) * (solved - states)  # slack springs would throw it far
    raise Unsolved(f"the secant iteration has not settled in {PASSES:,} passes, as near a limit or in a gap")


def buckled(grid: Grid, terms: Terms) -> bool:
    """Whether the compression is more than the secant springs can hold straight.

    The equations have a solution beyond that load too. Power iteration tells: a shape's P-Δ couples must bend the
    pile by less than that shape.
    """
    compression, rest = np.maximum(terms.N, 0), terms._replace(N=np.minimum(terms.N, 0))
    if not compression.any():
        return False
    loaded, shape = grid.solve(rest), np.random.default_rng(0).normal(size=len(grid.h))
    for count in range(1, 100):
        shape /= np.sqrt(grid.h * compression @ shape**2)
        bent = grid.solve(rest._replace(sway=rest.sway + compression * shape)) - loaded
        response = -np.diff(bent[..., 0])[:, 0] / grid.h
        gain, shape = grid.h * compression * shape @ response, response
        if not 0 < gain < 1 or gain < 1 - 5 / count:  # it rises to its limit, and is within about 5 / count of it
            break
    return bool(gain >= 1)
