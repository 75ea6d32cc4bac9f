"""The search for the best values: least squares, repeated until its mesh and its weights have settled."""

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.study.fit.measurements import noise_scale
from pilefe.study.fit.trials import Trials

PASSES, TRIALS = 6, 100  # each pass has so many trials
POOR = 0.25  # a relative misfit that is no longer noise


def search(trials: Trials) -> tuple[Array, Array, AnyResult, str]:
    """The best values, the readings' spread, the result there, and what went wrong, if anything."""
    x, measured = trials.carrying(), trials.measured
    spread, before = noise_scale(measured, measured.values), np.array(np.inf)
    for _ in range(PASSES):
        x, finished = _least_squares(trials, x, spread)
        result = trials.remesh(x)
        if result.status != "converged":
            raise InputError(f"The best values leave the pile at its limit. Check the readings. {result.message}")
        if not finished:
            return x, spread, result, f"it was still moving after {TRIALS} trials"
        predicted = trials.on_this_mesh
        if (scatter := _scatter(trials, predicted, spread)) > POOR:
            return x, spread, result, f"it misses the readings by {100 * scatter:.0f} %, so check their units and signs"
        spread = noise_scale(measured, predicted)  # weights from the readings themselves favour those that came out low
        if np.linalg.norm((predicted - before) / spread) <= 0.1 * scatter + 1e-5:  # a tenth of a standard error
            return x, spread, result, ""
        before = predicted
    return x, spread, result, "the answer kept changing with the mesh and the weights"


def _scatter(trials: Trials, predicted: Array, spread: Array) -> float:
    return float(np.sqrt(np.mean(((predicted - trials.measured.values) / spread) ** 2)))


def _least_squares(trials: Trials, x: Array, spread: Array) -> tuple[Array, bool]:
    from scipy.optimize import least_squares

    for _ in range(len(x) + 1):
        found = least_squares(
            lambda x: (trials.predict(x) - trials.measured.values) / spread,
            x,
            lambda x: trials.slopes(x) / spread[:, None],
            bounds=(trials.low, trials.high),
            ftol=1e-6,
            xtol=1e-7,
            gtol=1e-12,
            max_nfev=TRIALS,
        )
        if (x := _off_plateau(trials, found.x, ~found.jac.any(axis=0), spread)) is found.x:
            return x, found.status > 0
    return x, False


def _off_plateau(trials: Trials, x: Array, no_effect: Array, spread: Array) -> Array:
    """A strength that nothing reaches has no slope to follow, yet a lower one may fit far better."""
    best, least = x, 0.95 * _scatter(trials, trials.predict(x), spread)
    for axis in np.eye(len(x))[no_effect]:
        for power in range(1, 21):
            trial = x * 0.7 ** (power * axis)
            if np.isnan(scatter := _scatter(trials, trials.predict(trial), spread)):
                break
            if scatter < least:
                best, least = trial, scatter
    return best
