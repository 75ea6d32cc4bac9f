"""Newton-Raphson iteration under one linear constraint, with a line search."""

import logging
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.stage import Settings
from pilefe.fem.static.equations import Equations, Linearised

log = logging.getLogger("pilefe.newton")


class Trial(NamedTuple):
    """The outcome of one attempt at a step."""

    x: Array
    converged: Array
    tangent: Array  # dx/dλ
    at: Linearised  # before the last, negligible correction
    iterations: int


class Newton:
    """Corrects a guess while holding `normal` · x constant.

    A normal along λ (or None) is load control, one along a freedom is displacement control, and one along
    the path is arc-length control (Riks 1979). `weights` define the length of a change in x.
    """

    def __init__(self, equations: Equations, weights: Array, settings: Settings, goes_on: bool = True) -> None:
        """Unless it `goes_on` to other steps, it finds no tangent."""
        self.equations, self.weights, self.settings, self.goes_on = equations, weights, settings, goes_on
        self.origin = self.square(equations.start)

    def square(self, x: Array) -> Array:
        return np.vecdot(x * self.weights, x)

    def correct(self, at: Linearised, normal: Array, wanted: Array, reach: Array) -> Trial:
        """Iterate the wanted cases. No correction is longer than `reach`; a case that strays far gives up."""
        equations, small, logged = self.equations, self.settings.newton_tolerance**2, log.isEnabledFor(logging.DEBUG)
        guess, reach = at.x, reach * reach
        remembers = any(response.state is not None for response in at.responses)
        for iteration in range(1, self.settings.max_iterations + 1):
            both: Array = equations.solve(at) if self.goes_on else (equations.correction(at), None)
            dx, tangent = both
            if normal is not None:
                dx = dx - tangent * (np.vecdot(normal, dx) / np.vecdot(normal, tangent))[:, None]
            length, scale = self.square(dx), np.maximum(self.square(at.x), self.origin)
            if logged:
                relative, residual = np.sqrt(length / scale)[wanted].max(), np.abs(at.residual[wanted]).max()
                log.debug("iteration %d: correction %.3e, residual %.3e", iteration, relative, residual)
            converged, going = length <= small * scale, wanted & (length < np.inf)
            if np.count_nonzero(converged):
                converged &= length <= 1e-7 * reach + 1e-22 * scale  # small against the step, too
                # A tangent that is too stiff also gives small corrections.
                converged &= equations.balanced(at, self.weights[:, :-1], 10 * self.settings.newton_tolerance)
                going &= ~converged
            if iteration > 3 and np.count_nonzero(going):
                going &= self.square(at.x - guess) < 16 * reach
            few = self.settings.stragglers // 4 * (iteration >= 8)
            if (count := np.count_nonzero(going)) <= few or iteration == self.settings.max_iterations:
                break
            if count < len(dx) or np.count_nonzero(length > reach):
                dx = np.where(going[:, None], dx * np.sqrt(np.minimum(reach / length, 1))[:, None], 0.0)
            if remembers and iteration > 5:  # of two rival hinges one must unload: go downhill, away from the saddle
                dx = np.where(np.vecdot(dx[:, :-1], at.residual)[:, None] < 0, -dx, dx)
            at = self._search(at, dx)
        # The last correction is free accuracy, unless there is a state, which belongs to the point before it.
        x = at.x + dx
        if remembers:  # λ still takes it, if no block reads λ: else round-off piles up along a plateau
            x[:, : None if equations.follow.readers else -1] = at.x[:, : None if equations.follow.readers else -1]
        return Trial(x, converged & wanted, tangent, at, iteration)

    def _search(self, start: Linearised, dx: Array) -> Linearised:
        """Take the whole correction, unless it overshoots the point where the residual does no work on it."""
        at = self.equations.linearise(start.x + dx, start.old_states)
        du = dx[:, :-1]
        before, after = np.vecdot(du, start.residual), np.vecdot(du, at.residual)
        enough = after >= -0.5 * before
        if np.count_nonzero(enough) == len(dx) or not np.count_nonzero(searching := ~enough & (before > 0)):
            return at
        work, fraction = after / before, np.ones(len(dx))
        short, work_short, long, work_long = 0 * fraction, fraction, fraction, work
        for _ in range(10):
            secant = np.nan_to_num(work_short / (work_short - work_long)).clip(0.2, 0.8)
            fraction = np.where(searching, short + secant * (long - short), fraction)
            at = self.equations.linearise(start.x + fraction[:, None] * dx, start.old_states)
            work = np.vecdot(du, at.residual) / before
            searching &= ~(np.abs(work) <= 0.5)
            if not np.count_nonzero(searching):
                break
            short, work_short = np.where(work > 0, (fraction, work), (short, work_short))
            long, work_long = np.where(work > 0, (long, work_long), (fraction, work))
        return at
