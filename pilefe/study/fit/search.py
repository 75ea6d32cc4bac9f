"""The search for the best values: least squares, repeated until its mesh and its weights have settled."""

from typing import NamedTuple

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.study.fit.identifiability import Identifiability
from pilefe.study.fit.trials import Trials

PASSES, TRIALS = 6, 100  # for each series; and in each pass
POOR = 0.25  # a relative misfit that is no longer noise
USUAL_NOISE = 0.03  # of a series' scale: its weight at first, beside series whose noise is given
LEAST_NOISE = 1e-3  # of its scale: a series that is matched exactly must not take all the weight
LOWERED = 0.7 ** np.arange(1, 21)  # the factors that are tried on a value which has no effect
CLEARLY_BETTER = 0.95  # of the misfit: a trial that gains less is no reason to search again


class Best(NamedTuple):
    x: Array
    spread: Array  # what each reading's misfit is divided by: its `noise_scale` times its series' `noisiness`
    noisiness: Array  # of each series, over that of the least noisy
    result: AnyResult
    failure: str  # what went wrong, if anything


def search(trials: Trials) -> Best:
    x, observed, before = trials.carrying(), trials.observed, np.array(np.inf)
    noise, scale = np.nan_to_num(observed.given_noise, nan=USUAL_NOISE), observed.noise_scale(observed.values)
    for _ in range(PASSES * len(observed.series)):
        noisiness = noise / noise.min()
        x, finished = _least_squares(trials, x, spread := scale * observed.by_reading(noisiness))
        best = Best(x, spread, noisiness, trials.remesh(x), "")
        if best.result.status != "converged":
            raise InputError(f"The best values leave the pile at its limit. Check the readings. {best.result.message}")
        if not finished:
            return best._replace(failure=f"the values were still changing after {TRIALS} trials")
        predicted = trials.on_this_mesh
        if missed := _missed(trials, (predicted - observed.values) / scale):
            return best._replace(failure=missed)
        scale = observed.noise_scale(predicted)  # weights from the readings themselves favour those that came out low
        best = best._replace(spread=scale * observed.by_reading(noisiness))
        allowed = 0.1 * _scatter(trials, predicted, spread) + 1e-5  # a tenth of a standard error
        if np.linalg.norm((predicted - before) / best.spread) <= allowed:
            return best
        before = predicted
        if len(noise) > 1:
            found = Identifiability(trials, x, best.spread, noisiness).scatters * noisiness
            noise = np.where(np.isnan(observed.given_noise), np.maximum(found, LEAST_NOISE), noise)
    return best._replace(failure="the answer kept changing with the mesh and the weights")


def _missed(trials: Trials, misfit: Array) -> str:
    """Of the series that is missed most. One in a wrong unit would otherwise just lose its weight."""
    observed = trials.observed
    misses = np.array([np.sqrt(np.mean(misfit[part] ** 2)) for part in observed.parts])
    if not (poor := misses > np.fmax(POOR, 3 * observed.given_noise)).any():
        return ""
    worst = int(np.where(poor, misses, 0).argmax())
    of = f" of {observed.series[worst].name}" if len(misses) > 1 else ""
    return f"it misses the readings{of} by {100 * misses[worst]:.0f} %, so check their units and signs"


def _scatter(trials: Trials, predicted: Array, spread: Array) -> float:
    return float(np.sqrt(np.mean(((predicted - trials.observed.values) / spread) ** 2)))


def _least_squares(trials: Trials, x: Array, spread: Array) -> tuple[Array, bool]:
    from scipy.optimize import least_squares

    for _ in range(len(x) + 1):
        found = least_squares(
            lambda x: (trials.predict(x) - trials.observed.values) / spread,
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
    best, least = x, CLEARLY_BETTER * _scatter(trials, trials.predict(x), spread)
    for axis in np.eye(len(x))[no_effect]:
        for factor in LOWERED:
            trial = x * factor**axis
            if np.isnan(scatter := _scatter(trials, trials.predict(trial), spread)):
                break
            if scatter < least:
                best, least = trial, scatter
    return best
