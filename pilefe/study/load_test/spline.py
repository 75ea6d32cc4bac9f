"""A penalised quintic spline through the moments, with its uncertainty.

The penalty on M⁗ is read as a Gaussian prior. The readings then choose the smoothing and the noise, as
those under which they are most likely, and the splines that they cannot rule out can be drawn at random.
"""

from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.study.load_test.description import MOST_BOUNDARIES, LoadTest

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

SPANS = 40  # enough that the penalty, and not the knots, sets the smoothness
MOST_COEFFICIENTS = SPANS + 5 + 4 * MOST_BOUNDARIES
FLOORS = (0.003, 0.03, 0.1, 0.3, 3.0)  # noise is in proportion to hypot(reading, floor × peak)
TAPERS = (0.0, 0.5, 1.0)  # how fast M⁗ dies away with the moment: not at all in a short pile
RATIOS = np.geomspace(1, 1e12, 97)  # of roughness to noise
LEAST_NOISE = 1e-3  # exact readings would otherwise have an unbounded likelihood


class Spline(NamedTuple):
    basis: "BSpline"  # of depth
    coefficients: Array  # (1 + draws, loads, basis): the fit, and then the draws
    noise: float  # a reading's standard error at the peak moment, over that moment

    def __call__(self, depth: Array, derivative: int = 0) -> Array:
        return np.asarray(self.coefficients @ self.basis(depth, derivative).T)


def fit_spline(test: LoadTest, depth: Array, moment: Array, ground: Array, normal: Array) -> Spline:
    """`moment` is (loads, levels) with NaN for gaps, and `ground` is M and M′ there, (loads, 2).

    `normal` is (draws, loads, MOST_COEFFICIENTS) standard normal numbers.
    """
    basis = _basis(test, depth)
    known, peak = np.isfinite(moment), np.nanmax(np.abs(moment), axis=1, keepdims=True)
    shape = np.nan_to_num(moment) / peak
    # The first two coefficients alone set M and M′ at the ground, and the last two those at the tip.
    held, free = np.zeros((len(moment), len(basis.c))), slice(2, -2 if test.tip == "free" else None)
    held[:, :2] = np.linalg.solve([basis(0.0)[:2], basis(0.0, 1)[:2]], (ground / peak).T).T
    at_gauges, trials = basis(depth), []
    for taper in TAPERS:
        penalty = _penalty(test, basis, depth, shape, taper)
        Q, R = np.linalg.qr(penalty[..., free])
        spread = np.zeros((*held.shape, R.shape[-1]))  # from independent unit variables to coefficients
        spread[:, free] = np.linalg.inv(R)
        smoothest = held - np.matvec(spread, np.vecmat(np.matvec(penalty, held), Q))
        trials.append((smoothest, spread))
    scored = []
    for (smoothest, spread), floor in product(trials, FLOORS):
        weight = known * np.hypot(1, floor) / np.hypot(shape, floor)
        U, gain, Vt = np.linalg.svd(weight[..., None] * (at_gauges @ spread), full_matrices=False)
        misfit = weight * (shape - smoothest @ at_gauges.T)
        along = np.vecmat(misfit, U)
        variance = 1 + (RATIOS[:, None, None] * gain) ** 2
        squares = (along**2 / variance).sum(axis=(1, 2)) + ((misfit - np.matvec(U, along)) ** 2).sum()
        noise = np.sqrt(squares / known.sum()).clip(LEAST_NOISE)
        cost = squares / noise**2 + 2 * known.sum() * np.log(noise) + np.log(variance).sum(axis=(1, 2))
        best = cost.argmin()  # of -2 log likelihood
        score = cost[best] - 2 * np.log(weight[known]).sum()
        scored.append((score, smoothest, spread, Vt, gain * along, variance[best], RATIOS[best], noise[best]))
    _, smoothest, spread, Vt, pull, variance, ratio, noise = min(scored, key=lambda trial: trial[0])
    fitted = np.vecmat(ratio**2 * pull / variance, Vt)
    normal = normal[..., : fitted.shape[-1]]
    scatter = ratio * noise * (normal - np.vecmat(np.matvec(Vt, normal) * (1 - variance**-0.5), Vt))
    every = np.concatenate([fitted[None], fitted + scatter])
    return Spline(basis, peak * (smoothest + np.matvec(spread, every)), float(noise))


def _basis(test: LoadTest, depth: Array) -> "BSpline":
    """Knots are dense where gauges are. Four at one depth let M″, and so p, jump there."""
    from scipy.interpolate import BSpline

    levels, jumps = np.unique([0, *depth, test.embedment]), np.array(test.layer_boundaries or ())
    knots = np.interp(np.linspace(0, len(levels) - 1, SPANS + 1), np.arange(len(levels)), levels)
    clear = (np.abs(knots[:, None] - jumps) > np.gradient(knots)[:, None] / 2).all(axis=1)
    knots = np.sort(np.r_[[0] * 6, knots[1:-1][clear[1:-1]], jumps.repeat(4), [test.embedment] * 6])
    return BSpline(knots, np.eye(len(knots) - 6), 5)


def _penalty(test: LoadTest, basis: "BSpline", depth: Array, shape: Array, taper: float) -> Array:
    """Rows for each load, whose squares add up to the integral of (M⁗ / its expected size)²."""
    (points, weights), knots, length = np.polynomial.legendre.leggauss(2), np.unique(basis.t), test.embedment
    half = np.diff(knots)[:, None] / 2
    z, weight = (knots[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel()
    below = np.maximum.accumulate(np.abs(shape)[:, ::-1], axis=1)[:, ::-1]  # the largest moment from here down
    # p bends most where it reverses, a little below the peak moment, and dies away with the moment.
    turn = depth[(below > 0.6).sum(axis=1) - 1, None]
    size = (0.2 + np.minimum(z / turn, 1)) * np.array([np.interp(z, depth, row) + 0.02 for row in below]) ** taper
    rows = np.sqrt(weight * length**7)[:, None] * basis(z, 4) / size[..., None]
    # A cubic has no M⁗, so a very slight penalty on p and p′ at the top of each layer keeps the prior proper.
    tops = [0.0, *(test.layer_boundaries or ())]
    slight = np.vstack([0.01 * length**n * basis(tops, n) for n in (2, 3)])
    return np.concatenate([rows, np.tile(slight, (len(shape), 1, 1))], axis=1)
