"""Solves for parts that act in series, at all points at once."""

from collections.abc import Callable

import numpy as np

from pilefe.arrays import Array

CLOSE = 1e-12  # of the unknown, which is far below the tolerance of the pile's equilibrium
ROUND_OFF = 1e-15  # in an unknown whose usual size is 1
MOST_ITERATIONS = 200  # enough for bisection alone


def rising_root(function: Callable[[Array], tuple[Array, Array]], guess: Array) -> Array:
    """The t >= 0 at which a function that starts below zero rises through it, or NaN. It gives its value and slope.

    Newton's method, with bisection where that leaves the bracket or gains too little.
    """
    t, low, high, last = guess, np.zeros(guess.shape), np.full(guess.shape, np.inf), np.full(guess.shape, np.inf)
    going = np.isfinite(t)
    for _ in range(MOST_ITERATIONS):
        value, slope = function(t)
        low, high, newton = np.where(value < 0, t, low), np.where(value > 0, t, high), t - value / slope
        close = CLOSE * t + ROUND_OFF
        gains = (np.abs(newton - t) <= np.maximum(last / 2, close)) | np.isinf(high)
        safe = np.where(np.isinf(high), 2 * t + ROUND_OFF, (low + high) / 2)
        ahead = np.where((newton >= low) & (newton <= high) & gains, newton, safe)
        last, t = np.abs(ahead - t), np.where(going, ahead, t)
        if not (going := going & (last > close)).any():
            break
    return np.where(going, np.nan, t)
