"""Newton-Raphson iteration with a line search, on any system of equations."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from pilefe.arrays import Array, all_of, any_of, column, dot, squeezed
from pilefe.errors import InputError
from pilefe.fem.element import State, resumed
from pilefe.fem.stage import ConvergenceTest, Settings

log = logging.getLogger("pilefe.newton")

SMALL_IN_STEP = 3e-4  # of the trust radius: else the guess of a very short step would pass uncorrected
ROUND_OFF = 1e-11  # of x: no correction can be asked to be smaller
STRAYED = 4  # trust radii from the guess: beyond them it would converge to another branch, if at all
QUICK = 3  # iterations, before which straying is not worth testing
SLOW = 5  # iterations, after which it may be circling a saddle
DIVERGED = 30  # times the guess's residual: a slow iteration with more has made a mechanism, and seldom comes back
STRAGGLING = 8  # iterations, after which a stack does not wait for its last few cases
CREEPING = 20  # iterations, after which a loose model that is in balance is left where it stands
NEARLY = 100  # times the tolerance: after such a correction, a residual that has fallen as many times needs no other
SEARCHES = 10  # the most evaluations in a line search
WORK_LEFT = 0.5  # a line search ends when the residual's work has fallen to this share (Crisfield 1991, section 9.2)
SECANT_RANGE = 0.2, 0.8  # of its bracket, so that the bracket shrinks even at a kink


@dataclass(slots=True)
class Linearised:
    """A system at one x. The unknowns x are the displacements, and then any others."""

    x: Array
    levels: Array  # of the loads that blocks read
    residual: Array  # applied less internal forces, and zero at supports
    matrix: Array
    forces: Sequence[Array]  # of each block, as are the rest
    tangents: Sequence[Array]
    states: tuple[State, ...]
    old_states: tuple[State, ...]
    definite: bool | None = None  # whether every case is stable, if solving it has shown that

    @property
    def has_state(self) -> bool:
        return any(state is not None for state in self.states)


class System(Protocol):
    """The equations of one step, with any constraint on it and its test of convergence."""

    def linearise(self, x: Array, states: tuple[State, ...]) -> Linearised:
        """The residual and the tangent at x, for blocks that start from these states."""

    def solve(self, at: Linearised) -> Array:
        """The correction to x."""

    def balanced(self, at: Linearised) -> Array:
        """Whether each case's residual is small enough."""


class Trial(NamedTuple):
    """The outcome of one attempt at a step."""

    at: Linearised
    correction: Array  # the last one, which is negligible and was not made
    converged: Array
    iterations: int
    solved: Linearised  # the last to be solved: `at`, or the one just before


class Newton:
    """`weights` define the length of a change in x, which is judged against that of x or of its `start`."""

    gives_up_early = True  # when it diverges, since a shorter step is then quicker
    # A test of the residual that is enough by itself after many iterations. In a gap, a force far below the tolerance
    # can keep the corrections from ever becoming small.
    at_rest: Callable[[Linearised], Array] | None = None

    def __init__(self, weights: Array, start: Array, settings: Settings) -> None:
        self.weights, self.settings = weights, settings
        self.start_square = self.square(start)

    def square(self, x: Array) -> Array:
        return dot(x * self.weights, x)

    def force_square(self, forces: Array) -> Array:
        return dot(forces, forces / self.weights[:, : forces.shape[1]])

    def iterate(
        self, system: System, at: Linearised, wanted: Array, trust_radius: Array, by_residual: bool = False
    ) -> Trial:
        """Correct the wanted cases, by no more than `trust_radius` at a time. A case that strays far gives up.

        `by_residual`, a balance that follows a very small correction is taken without solving for another.
        """
        settings, guess, is_wanted = self.settings, at, squeezed(wanted)
        radius_square = squeezed(trust_radius) ** 2
        for iteration in range(1, settings.max_iterations + 1):
            dx = system.solve(at)
            square, scale = self.square(dx), self._scale(at.x)
            if log.isEnabledFor(logging.DEBUG):
                relative, residual = np.sqrt(square / scale).reshape(-1)[wanted], np.abs(at.residual[wanted])
                log.debug("iteration %d: correction %.3e, residual %.3e", iteration, relative.max(), residual.max())
            allowed = settings.newton_tolerance**2 * scale
            converged = is_wanted & (square <= allowed)
            if settings.converged:
                converged = wanted & np.isfinite(square) & _own_test(settings.converged, at, dx)
            elif any_of(converged):
                converged &= square <= SMALL_IN_STEP**2 * radius_square + ROUND_OFF**2 * scale
                converged &= system.balanced(at)
                if all_of(converged):
                    break
            if self.at_rest and iteration > CREEPING:
                converged |= is_wanted & (square < np.inf) & self.at_rest(at)
            going = (is_wanted ^ converged) & (square < np.inf)
            if iteration > QUICK:
                going &= self.square(at.x - guess.x) < STRAYED**2 * radius_square
            if iteration > SLOW and self.gives_up_early and at.has_state:
                going &= self.force_square(at.residual) <= DIVERGED**2 * self.force_square(guess.residual)
            given_up = iteration >= STRAGGLING and going.sum() <= settings.stragglers // 4
            if not any_of(going) or given_up or iteration == settings.max_iterations:
                break
            if not all_of(going & (square <= radius_square)):
                dx = np.where(column(going), dx * column(np.sqrt(np.minimum(radius_square / square, 1))), 0.0)
            if iteration > SLOW and at.has_state:  # of two rival hinges one must unload: go downhill, off the saddle
                dx = np.where(column(dot(dx[:, : at.residual.shape[1]], at.residual)) < 0, -dx, dx)
            states = tuple(map(resumed, at.states, at.old_states))
            solved, at = at, system.linearise(at.x + dx, states)
            if by_residual and all_of(square <= NEARLY**2 * allowed) and self._has_settled(system, solved, at):
                return Trial(at, np.zeros(dx.shape), wanted, iteration + 1, solved)
            at = _line_search(system, solved, at, dx, states)
        return Trial(at, dx, wanted & converged, iteration, at)

    def _scale(self, x: Array) -> Array:
        square = self.square(x)
        return square if all_of(square >= self.start_square) else np.maximum(square, self.start_square)

    def _has_settled(self, system: System, before: Linearised, at: Linearised) -> bool:
        fallen = NEARLY**2 * self.force_square(at.residual) <= self.force_square(before.residual)
        return all_of(fallen) and not self.settings.converged and all_of(system.balanced(at))


def _own_test(test: ConvergenceTest, at: Linearised, dx: Array) -> Array:
    size = at.residual.shape[1]
    converged = np.asarray(test(at.x[:, :size].copy(), dx[:, :size].copy(), at.residual.copy()))
    if converged.dtype != bool or converged.shape != (len(dx),):
        raise InputError("It must return an array with True or False for each case.", "converged")
    return converged


def _line_search(system: System, start: Linearised, at: Linearised, dx: Array, states: tuple[State, ...]) -> Linearised:
    """Stay `at` the whole correction, unless it overshoots the point where the residual does no work on it."""
    du = dx[:, : start.residual.shape[1]]
    before, after = dot(du, start.residual), dot(du, at.residual)
    enough = after >= -WORK_LEFT * before
    if all_of(enough) or not any_of(searching := ~enough & (before > 0)):
        return at
    work, fraction = np.atleast_1d(after / before), np.ones(len(dx))
    short, work_short, long, work_long = np.zeros(len(dx)), fraction, fraction, work
    for _ in range(SEARCHES):
        secant = np.nan_to_num(work_short / (work_short - work_long)).clip(*SECANT_RANGE)
        fraction = np.where(searching, short + secant * (long - short), fraction)
        at = system.linearise(start.x + fraction[:, None] * dx, states)
        work = np.vecdot(du, at.residual) / before
        searching = searching & ~(np.abs(work) <= WORK_LEFT)
        if not any(searching):
            break
        short, work_short = np.where(work > 0, (fraction, work), (short, work_short))
        long, work_long = np.where(work > 0, (long, work_long), (fraction, work))
    return at
