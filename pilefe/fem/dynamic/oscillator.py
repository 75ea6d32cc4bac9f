"""The response of linear oscillators to shaking of their base."""

import math

import numpy as np

from pilefe.arrays import Array

POINTS_IN_PERIOD = 100  # so that a peak between two of them is missed by at most 0.05 %
FEWEST_EVENED = 20_000  # so that a short blow within a long time is not stepped over
MOST_POINTS = 2_000_000  # in one response. A period that needs more is so short that it just follows the base.


def peak_displacements(time: Array, acceleration: Array, periods: Array, damping: float) -> Array:
    """The largest movement relative to the base, for an acceleration that is straight between the times and then stops.

    With s = -ζω + iω_d, Duhamel's integral z = ∫ exp(s (t - τ)) a dτ gives u = -Im z / ω_d. Over a step in which
    a is straight it is exact.
    """
    from scipy.signal import lfilter

    length, peaks = time[-1] - time[0], []
    # Equal steps are kept as they are. Others become equal, but a few very short ones do not set their length.
    steps = min(round(length / np.diff(time).min()), max(4 * len(time), FEWEST_EVENED), MOST_POINTS)
    for period in periods:
        parts = min(math.ceil(POINTS_IN_PERIOD * length / steps / period), MOST_POINTS // steps)
        a, h = np.interp(np.linspace(time[0], time[-1], steps * parts + 1), time, acceleration), length / steps / parts
        s = 2 * np.pi / period * complex(-damping, math.sqrt(1 - damping**2))
        of_step = np.expm1(s * h) / s
        of_end = (of_step / h - 1) / s
        z = lfilter([of_end, of_step - of_end], [1, -np.exp(s * h)], a, zi=[-of_end * a[0]])[0]
        afterwards = z[-1] * np.exp(s * np.linspace(0, np.pi / s.imag, POINTS_IN_PERIOD))
        peaks.append(max(np.abs(z.imag).max(), np.abs(afterwards.imag).max()) / s.imag)
    return np.array(peaks)
