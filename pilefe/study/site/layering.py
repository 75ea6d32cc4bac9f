"""Where a log's layers begin and end, and which kind of soil each is."""

from itertools import pairwise

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.study.site.correlations import SAND_BELOW
from pilefe.study.site.log import SPT_DRIVE, Log
from pilefe.study.site.partition import boundaries
from pilefe.study.site.readings import THINNEST_GAP, Series

LONGEST_GAP = 3.0  # m. A cone in a borehole reads nothing for a metre or two between its pushes
# A difference of this size counts as 1 in the scatter: in Ic, and in the logarithm of qt or of the blow count.
IC_STEP, LOG_STEP = 0.25, 0.15
CRUST = 3.0  # m. In one soil qt rises about as the root of the depth plus this, and that rise is no new layer
CONE_PRICE, SPT_PRICE = 1.0, 3.0  # of a boundary, in m. Blow counts scatter more


def tested_lengths(depth: Array, pushed: Array) -> list[tuple[float, float]]:
    """The top and bottom of each run of cone readings that has no long gap.

    The sleeve is behind the tip, so the cone was `pushed` a little beyond its first and last whole readings.
    """
    depth = np.union1d(depth, pushed[np.minimum(abs(pushed - depth[0]), abs(pushed - depth[-1])) <= THINNEST_GAP])
    runs = np.split(depth, 1 + np.flatnonzero(np.diff(depth) > LONGEST_GAP))
    return [(0.0 if run[0] <= THINNEST_GAP else round(float(run[0]), 2), round(float(run[-1]), 2)) for run in runs]


def layer_ends(log: Log, series: dict[str, Series], thinnest: float, given: tuple[float, ...]) -> list[float]:
    """From 0 to the end of the log. The logged strata are kept, and divided further where the readings change."""
    tested = tested_lengths(series["Ic"].depth, log.cone.depth) if log.cone else []
    logged = {0.0, *(round(end, 2) for stratum in log.strata for end in stratum[:2])}
    last = max([*logged, *(bottom for _, bottom in tested)])
    if deeper := [each.depth + SPT_DRIVE for each in log.measurements if each.depth > last or not last]:
        last = round(max(deeper), 2)
    if last <= 0:
        raise InputError("The log has no depth. Check its depths and their unit.")
    if given:
        if outside := [depth for depth in given if not 0 < depth <= last]:
            raise InputError(f"{outside[0]:g} m is outside the log, which ends at {last:g} m.", "--boundary")
        return sorted({0.0, *given, last})
    untested = {end for run in tested for end in run if min(abs(end - each) for each in logged) > THINNEST_GAP}
    ends = sorted({*logged, *untested, last})
    inner = [depth for top, bottom in pairwise(ends) for depth in _divide(series, top, bottom, thinnest)]
    return sorted({*ends, *inner})


def _divide(series: dict[str, Series], top: float, bottom: float, thinnest: float) -> list[float]:
    if "Ic" in series and len((Ic := series["Ic"].within(top, bottom)).depth) > 1:
        qt = series["qt"].within(top, bottom).values / np.sqrt(Ic.depth + CRUST)
        features = np.column_stack([Ic.values / IC_STEP, np.log10(qt) / LOG_STEP, 2.0 * (Ic.values < SAND_BELOW)])
        return boundaries(Ic.depth, features, top, bottom, thinnest, CONE_PRICE)
    if "N60" in series and len((N60 := series["N60"].within(top, bottom)).depth) > 1:
        features = np.log10(N60.values[:, None] + 5) / LOG_STEP  # a blow or two among few is no new layer
        return boundaries(N60.depth, features, top, bottom, thinnest, SPT_PRICE)
    return []


def cone_in(Ic: Series, top: float, bottom: float) -> float:
    """The share of a layer in which the cone was read."""
    steps = np.diff(Ic.within(top, bottom).depth)
    usual = float(np.median(np.diff(Ic.depth)))
    return min(1.0, (steps[steps <= max(THINNEST_GAP, 2 * usual)].sum() + usual) / (bottom - top))
