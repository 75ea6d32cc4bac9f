"""Moments from pairs of strain gauges: Zhang et al. 2020, Eqs. 4 and 5."""

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.study.load_test.description import FEWEST_LEVELS, Calibration, LoadTest
from pilefe.study.load_test.dials import FreeLength
from pilefe.study.load_test.readings import Readings

QUIET = 0.05  # of the peak: a moment below this has died away
FEWEST_ACTIVE, ENOUGH_ACTIVE = 4, 7  # levels above that
MISCALIBRATED = 0.1  # of the load's moment: gauges above the ground that miss it by more get a warning
# A pair is faulty if its sum strays by this share of its bending strain, and by more than the noise. That is this share
# of the largest strain, or so many times the median of all pairs.
STRAYS, LEAST_NOISE, OVER_MEDIAN = 0.2, 0.01, 10


class Gauges:
    """`moment` is (loads, levels), and NaN where a pair is left out."""

    def __init__(self, test: LoadTest, readings: Readings, free: FreeLength) -> None:
        self.depth, self._H = np.array(test.gauge_depths), readings.H
        self.warnings: list[str] = []
        front, back = readings.front, readings.back
        strain = back - front
        self._leave_out(strain, np.isnan(strain), "has a gauge with no reading")
        stuck = (_stuck(front) | _stuck(back)) & ~np.isnan(strain)
        self._leave_out(strain, stuck, "has a dead gauge, whose reading does not change")
        self._leave_out(strain, _unbalanced(front, back, strain), "has a dead or faulty gauge: front and back disagree")
        self._leave_out(strain, _reversed(strain), "has a sign opposite to its neighbours, as if wired backwards")
        measured = test.EI * 1e-6 * strain / (test.gauge_spacing or test.diameter)  # Eq. 4
        self._require_enough(measured)
        above = self.depth <= 0
        self.calibration = self._calibrate(test, measured[:, above], free.moment(-self.depth[above, None]).T)
        if self.calibration.linear + 2 * self.calibration.quadratic * np.nanmax(np.abs(measured)) <= 0:
            problem = "This calibration makes the moment fall as the strain rises."
            raise InputError(f"{problem} Give one that holds for the largest strain, per kN m.", "calibration")
        self.moment = corrected(self.calibration, measured)

    def _leave_out(self, strain: Array, faulty: Array, why: str) -> None:
        for level in np.flatnonzero(faulty.any(axis=0)):
            loads = ", ".join(f"{significant(H)} kN" for H in self._H[faulty[:, level]])
            when = "at every load" if faulty[:, level].all() else f"at H = {loads}"
            self.warnings.append(f"Level {level + 1}, at {self.depth[level]:g} m, {why}. It is left out {when}.")
        strain[faulty] = np.nan

    def _require_enough(self, measured: Array) -> None:
        buried = measured[:, self.depth > 0]
        size, working = np.abs(np.nan_to_num(buried)), np.isfinite(buried).sum(axis=1)
        active = (size > QUIET * size.max(axis=1, keepdims=True)).sum(axis=1)
        for count, fewest, which in ((working, FEWEST_LEVELS, "work"), (active, FEWEST_ACTIVE, "are where it bends")):
            if count.min() < fewest:
                load = significant(self._H[count.argmin()])
                problem = f"At H = {load} kN, {count.min()} of the pile's levels {which}."
                remedy = f"That is too few to find the soil reaction: it needs {fewest} below the ground."
                raise InputError(" ".join([problem, remedy, *self.warnings[:5]]), "gauge_depths")
        if active.min() < ENOUGH_ACTIVE:
            self.warnings.append(
                f"Only {active.min()} levels are where the pile bends. With fewer than {ENOUGH_ACTIVE}, "
                "the soil reaction can be further off than its errors say."
            )
        if buried[-1, size[-1].argmax()] < 0:
            remedy = "Count tension as positive, and call the side that H pushes towards the front."
            raise InputError(f"The strains bend the pile against H. {remedy}", "front")

    def _calibrate(self, test: LoadTest, measured: Array, known: Array) -> Calibration:
        """Above the ground the moment is known, so gauges there check or make the calibration."""
        usable = (known > 0) & (measured > 0)
        measured, known = measured[usable], known[usable]
        calibration = test.calibration or Calibration(linear=1)
        if isinstance(calibration, str):
            if measured.size < 3:
                remedy = "The calibration needs three readings from gauges at or above the ground, and below the load."
                raise InputError(f"'ground' has {measured.size} readings to fit. {remedy}", "calibration")
            terms = np.column_stack([measured, measured**2]) / known[:, None]
            linear, quadratic = np.linalg.lstsq(terms, np.ones(known.size))[0].tolist()
            if linear <= 0:
                raise InputError("The gauges above the ground do not follow the load. Check them.", "calibration")
            calibration = Calibration(linear=linear, quadratic=quadratic)
        if measured.size and abs((ratio := np.median(corrected(calibration, measured) / known)) - 1) > MISCALIBRATED:
            self.warnings.append(
                f"The gauges at or above the ground give {significant(ratio, 3)} times the moment of the load. "
                "Check EI, gauge_spacing, load_height and the strains' unit, or give a calibration."
            )
        return calibration


def _stuck(strain: Array) -> Array:
    """Readings that stay at zero, or put, to the end of the test while the gauges on both sides move one way."""
    stuck = np.zeros(strain.shape, bool)
    for change, fewest in ((strain, 1), (np.diff(strain, axis=0, prepend=0), 2)):  # one repeat may be chance
        known = np.nan_to_num(change)
        beside = np.pad(known, ((0, 0), (1, 1)))
        still = np.logical_and.accumulate(change[::-1] == 0)[::-1]
        moving = beside[:, :-2] * beside[:, 2:] > (QUIET * np.abs(known).max(axis=1)[:, None]) ** 2
        stuck |= still & (still.sum(axis=0) >= fewest) & moving
    return stuck


def _reversed(strain: Array) -> Array:
    known = np.nan_to_num(strain)
    beside = np.column_stack([known[:, 1], known, np.zeros(len(known))])
    clear = 2 * QUIET * np.abs(known).max(axis=1)[:, None]
    return np.asarray(np.maximum(known * beside[:, :-2], known * beside[:, 2:]) < -(clear**2))


def _unbalanced(front: Array, back: Array, strain: Array) -> Array:
    """Bending cancels in the sum of a pair, which leaves the axial strain, and that changes slowly with depth."""
    from scipy.ndimage import median_filter

    axial = np.where(np.isnan(strain), 0, front + back)
    odd = np.abs(axial - median_filter(axial, size=(1, 5), mode="mirror"))
    size = np.abs(np.nan_to_num(strain))
    noise = np.maximum(LEAST_NOISE * size.max(axis=1), OVER_MEDIAN * np.median(odd, axis=1))
    return np.asarray((odd > np.maximum(STRAYS * size, noise[:, None])) & ~np.isnan(strain))


def corrected(calibration: Calibration, measured: Array) -> Array:
    return np.asarray(measured * (calibration.linear + calibration.quadratic * np.abs(measured)))


def uncorrected(calibration: Calibration, moment: Array) -> Array:
    root = np.sqrt((calibration.linear**2 + 4 * calibration.quadratic * np.abs(moment)).clip(0))
    return np.asarray(2 * moment / (calibration.linear + root))
