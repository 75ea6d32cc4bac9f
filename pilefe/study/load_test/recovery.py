"""Moment, soil reaction and deflection along a test pile: Zhang et al. 2020, Eqs. 6 to 8.

Every array is (1 + draws, loads, depths): the estimate, and then other profiles that the readings allow.
"""

import numpy as np

from pilefe.arrays import Array, interpolate
from pilefe.errors import InputError
from pilefe.study.load_test.damped_sine import fit_damped_sine
from pilefe.study.load_test.description import LoadTest
from pilefe.study.load_test.dials import FreeLength
from pilefe.study.load_test.gauges import QUIET, Gauges, uncorrected
from pilefe.study.load_test.readings import Readings
from pilefe.study.load_test.spline import MOST_COEFFICIENTS, fit_spline

DRAWS = 200
DEEP_GAUGE, DIED_AWAY = 0.7, 0.6  # of the embedment: a long pile has a gauge below one, and no moment below the other
_DEEPER = "Give gauges down to below the point about which the pile turns."


class Recovery:
    """`ground` and `rotation` are the movement at the ground, and `dial_rotation` that by the dials, if any."""

    def __init__(self, test: LoadTest, readings: Readings, free: FreeLength, gauges: Gauges, depth: Array) -> None:
        from scipy.integrate import cumulative_trapezoid

        # A fixed seed gives the same readings the same answer.
        normal = np.random.default_rng(0).standard_normal((DRAWS, len(readings.H), 2 + MOST_COEFFICIENTS))
        normal[DRAWS // 2 :] = normal[DRAWS // 2 :, :1]  # a gauge or a dial that errs alike under every load
        buried, known = gauges.depth > 0, np.column_stack([free.moment(), free.moment_slope])
        levels, measured = gauges.depth[buried], gauges.moment[:, buried]
        spline = fit_spline(test, levels, measured, known, normal[..., 2:])
        self.depth, self.noise, self.moment, bend = depth, spline.noise, spline(depth), spline(depth, 2)
        # A pile is long if the gauges show its moment dying away well above the tip.
        size, deep = np.abs(np.nan_to_num(measured)), levels > DEEP_GAUGE * test.embedment
        self.long = np.isfinite(measured[:, deep]).any(axis=1) & (
            np.abs(self.moment[0][:, depth > DIED_AWAY * test.embedment]).max(axis=1) < QUIET / 2 * size.max(axis=1)
        )
        pivot = np.where(self.long, test.embedment, _first_reversal(depth, -bend, self.long))
        deepest = np.where(np.isfinite(measured), levels, 0).max(axis=1)
        if test.tip == "unknown" and (~self.long & (pivot[0] > deepest))[-1]:
            raise InputError(f"The soil reaction changes sign only below the gauges. {_DEEPER}", "gauge_depths")
        if test.fit == "zhang":  # the draws stay the spline's, so the errors include that of Eq. 6's shape
            at = np.r_[0, levels]
            fits = [fit_damped_sine(at, row, depth) for row in np.column_stack([known[:, 0], measured])]
            self.moment[0], bend[0] = np.swapaxes(fits, 0, 1)
        curvature = uncorrected(gauges.calibration, self.moment) / test.EI
        self.reaction = -bend - free.V[:, None] * curvature  # Eq. 7, less the part that is P-Δ
        slope = cumulative_trapezoid(curvature, x=depth, initial=0)
        bent = cumulative_trapezoid(slope, x=depth, initial=0)  # Eq. 8, from the tangent at the ground
        self.from_tip = test.embedment * slope[..., -1] - bent[..., -1]  # at the ground, were the tip clamped
        dials = 1 + test.dial_error * np.pad(normal[..., :2], ((1, 0), (0, 0), (0, 0)))
        height, self.dial_rotation = free.dial_height, None
        dial = readings.deflection * dials[..., 0] - free.bending(height)
        if free.rotation is not None and free.head_rotation is not None:
            self.dial_rotation = free.rotation + free.head_rotation * (dials[..., 1] - 1)
            dial, height = dial - height * self.dial_rotation, 0.0  # Eq. 3
        rows = bent.reshape(-1, len(depth))
        at_pivot = interpolate(pivot.reshape(-1, 1), np.broadcast_to(depth, rows.shape), rows).reshape(pivot.shape)
        self.rotation = (dial + at_pivot) / (height + pivot)
        self.ground = dial - height * self.rotation
        self.deflection = self.ground[..., None] - self.rotation[..., None] * depth + bent


def _first_reversal(depth: Array, p: Array, long: Array) -> Array:
    """The depth at which p changes sign below its first peak. There the deflection is zero too."""
    carried = np.cumsum(p * np.gradient(depth), axis=-1)
    last = carried.argmax(axis=-1).clip(0, len(depth) - 2)[..., None]
    above, below = (np.take_along_axis(p, last + step, axis=-1)[..., 0] for step in (0, 1))
    if ((below[0] > 0) & ~long).any():
        raise InputError(f"The soil reaction never changes sign, so no deflection follows. {_DEEPER}", "gauge_depths")
    fraction = (above / np.where(above > below, above - below, np.inf)).clip(0, 1)
    return np.asarray(depth[last[..., 0]] + fraction * np.diff(depth)[last[..., 0]])
