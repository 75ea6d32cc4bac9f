"""Checks of a load test against itself."""

from collections.abc import Iterator

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.formatting import percent, significant
from pilefe.study.load_test.description import LoadTest
from pilefe.study.load_test.dials import MAX_ROTATION, FreeLength
from pilefe.study.load_test.gauges import Gauges
from pilefe.study.load_test.hyperbolas import CLEAR, standard_error
from pilefe.study.load_test.recovery import Recovery

UNCERTAIN = 0.25  # the relative error of the largest p, beyond which the curves are of little use
NOISY, TOO_NOISY = 0.08, 0.15  # of the peak moment: more scatter than sound gauges give, and more than can be read
EXCESS = 1.1  # times the load's own moment, beyond the noise: statics allows no gauge to show more
DISAGREE, CONTRADICT = 0.1, 2  # dials and strains that differ by this share get a warning, and by this factor an error
SMALL = 0.25  # of the last movement: a smaller one is measured against this, since a dial has slack
_REMEDY = "Check EI, gauge_spacing, the heights, and the units of the dials and the strains."


def of_fit(test: LoadTest, gauges: Gauges, found: Recovery, free: FreeLength) -> Iterator[str]:
    """Raises where the instruments contradict each other outright."""
    yield from _of_moments(gauges, found, free)
    if found.rotation[0, -1] > MAX_ROTATION:
        problem = f"{significant(found.ground[0, -1])} m at the ground is more than a standing pile can deflect."
        raise InputError(f"{problem} Give it in m, or head its column with a unit: deflection [mm].", "deflection")
    if found.long[-1] or (found.ground[0, -1] < 0.5 * _bending_deflection(found)):
        judged = np.r_[found.long[:-1], True]
        yield from _compared("deflection", found.ground[:, judged], found.from_tip[:, judged], free._H[judged])
    if found.dial_rotation is not None:
        yield from _compared("rotation", found.dial_rotation, found.rotation, free._H)
    if found.ground[0, -1] > test.diameter:
        yield f"The ground deflection, {significant(found.ground[0, -1])} m, is more than the diameter. Check its unit."
    p = found.reaction[:, -1]
    if (uncertainty := standard_error(p)[np.abs(p[0]).argmax()] / np.abs(p[0]).max()) > UNCERTAIN:
        yield f"The largest soil reaction is uncertain by {percent(uncertainty)}. More or better gauges are needed."
    if test.fit == "zhang":
        yield "Eq. 6 has a fixed shape, so it gives p less well than the spline does. The errors include that."


def _of_moments(gauges: Gauges, found: Recovery, free: FreeLength) -> Iterator[str]:
    buried = gauges.depth > 0
    depth, moment = gauges.depth[buried], np.nan_to_num(gauges.moment[-1, buried])
    if found.noise > NOISY:
        worst = np.abs((moment != 0) * (moment - np.interp(depth, found.depth, found.moment[0, -1]))).argmax()
        problem = f"The moments scatter by {percent(found.noise)} about the fit, most at {depth[worst]:g} m."
        remedy = "Check the gauges there, gauge_depths, layer_boundaries, EI, gauge_spacing and the strains' unit."
        if found.noise > TOO_NOISY:
            raise InputError(f"{problem} {remedy}", "readings")
        yield f"{problem} {remedy}"
    # The soil can only take away from the moment that the load would have without it.
    excess = (moment / (free.moment()[-1] + free.moment_slope[-1] * depth)).max()
    if excess > EXCESS + 2 * found.noise:
        yield f"A pair of gauges shows {significant(excess, 3)} times the moment that the load can give. {_REMEDY}"


def _bending_deflection(found: Recovery) -> float:
    """The ground deflection that bending alone gives, down to the largest moment."""
    at = np.abs(found.moment[0, -1]).argmax()
    y = found.deflection[0, -1]
    return float(y[0] - y[at] + np.gradient(y, found.depth)[at] * found.depth[at])


def _compared(name: str, dials: Array, strains: Array, H: Array) -> Iterator[str]:
    """At the last load, or else at the last at which they disagree. Arrays are (1 + draws, loads)."""
    gap, size = dials - strains, np.maximum(np.abs(strains[0]), SMALL * abs(strains[0, -1]))
    for at in np.flatnonzero(np.abs(gap[0]) > np.maximum(DISAGREE * size, CLEAR * standard_error(gap)))[-1:]:
        ratio, is_last = dials[0, at] / strains[0, at], at == len(H) - 1
        when = "At the last load" if is_last else f"At H = {significant(H[at])} kN"
        problem = f"{when} the dials give {significant(ratio, 3)} times the {name} at the ground that the strains give."
        if is_last and not 1 / CONTRADICT < ratio < CONTRADICT:
            raise InputError(f"{problem} {_REMEDY}", name)
        yield f"{problem} {_REMEDY if is_last else 'Check the readings at that load.'}"
