"""The reversals and the closed loops of a load path."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, ratio

if TYPE_CHECKING:
    from pilefe.results.records import LoadPath

STILL = 1e-6  # of the largest deflection: a stage that moves the head less is no reversal
OPEN = 0.2  # of its span: a cycle that ends further than this from where it began is no loop
CLOSED = 0.005  # of their spans: either the deflection or the loads must come back so closely, or energy stays stored


@dataclass(frozen=True)
class Loop:
    """One closed cycle of the head, which starts at a reversal and returns to the same point."""

    stage: int  # the stage in which it ends
    energy: float  # kJ: the work of H and M
    damping: float  # the energy, divided by 4π times the peak strain energy at the secant stiffness


def stage_ends(stage: Array) -> Array:
    """The last step of each stage, from the stage of every step."""
    return np.flatnonzero(np.diff(stage, append=-1))


def reversals(path: "LoadPath") -> list[int]:
    """The steps at which a stage leaves the head and the next one brings it back, and then the last step."""
    ends = stage_ends(path.stage)
    moves = np.diff(path.deflection[ends])
    real = np.abs(moves) > STILL * np.abs(path.deflection).max()
    ends, ways = ends[1:][real], np.sign(moves[real])
    found: list[int] = ends[np.diff(ways, append=0) != 0].tolist()
    return found


def reverses(sway: Array, first_push: Array) -> Array:
    """Whether each of a head's movements comes back. `sway` is (stages + 1, movements, cases), and starts at rest."""
    moves = np.diff(sway, axis=0) * (np.arange(1, len(sway))[:, None, None] >= first_push)
    least = STILL * np.abs(sway).max(axis=(0, 1))
    return np.asarray((moves > least).any(axis=0) & (moves < -least).any(axis=0))


def without_first_sway(path: "LoadPath", first_push: float) -> "LoadPath":
    """V alone sways a leaning pile or an uneven group. To push it back from there is no reversal."""
    before = path.stage < first_push
    return replace(path, deflection=np.where(before, path.deflection[before][-1], path.deflection))


def loops(path: "LoadPath", other_work: Collection[int], pairs: Sequence[tuple[Array, Array]] = ()) -> list[Loop]:
    """`pairs` are the loads that work, each with its movement. Left out, they are H and M.

    `other_work` has the stages in which other loads change. Their work is not known, so no loop passes through one.
    """
    found: list[Loop] = []
    turns, ends, y = reversals(path), stage_ends(path.stage), path.deflection
    pairs, closed = pairs or ((path.H, y), (path.M, path.rotation)), 0
    for first, middle, furthest in zip(turns, turns[1:], turns[2:], strict=False):
        back = ends[(ends > middle) & (ends <= furthest)]  # a later stage may go on further
        last = int(back[np.abs(y[back] - y[first]).argmin()])
        if first < closed or abs(y[last] - y[first]) > OPEN * abs(y[middle] - y[first]):
            continue
        if any(number in other_work for number in range(path.stage[first] + 1, path.stage[last] + 1)):
            continue
        stored = sum((load[last] - load[middle]) * (moved[last] - moved[middle]) for load, moved in pairs) / 8
        missed = sum(abs((load[last] - load[first]) * (moved[last] - moved[middle])) for load, moved in pairs) / 8
        # The same as `stored`, at the last step's slope. Where the load has levelled off, its return shows nothing.
        at_the_end = sum((load[last] - load[last - 1]) * (moved[last] - moved[middle]) for load, moved in pairs) / 8
        at_the_end *= ratio(y[last] - y[middle], y[last] - y[last - 1])
        load_returns = missed + STILL * stored <= CLOSED * min(at_the_end, stored)
        if stored <= 0 or not (load_returns or abs(y[last] - y[first]) <= CLOSED * abs(y[middle] - y[first])):
            continue
        legs = list(pairwise((first, middle, last)))
        energy = sum(_work(load[a : b + 1], moved[a : b + 1]) for load, moved in pairs for a, b in legs)
        if energy < 0 and missed > OPEN * stored:  # the load has not come back, so energy is still to be returned
            continue
        closed = last
        found.append(Loop(int(path.stage[last]), float(energy), float(ratio(energy, 4 * np.pi * stored))))
    return found


def _work(load: Array, moved: Array) -> float:
    """The trapezoidal rule, corrected by the lesser curvature at each step's ends, so that a kink adds none."""
    steps = np.diff(moved)
    bends = ratio(np.diff(ratio(np.diff(load), steps)), (steps[1:] + steps[:-1]) / 2)
    if len(bends) < 2:
        return float(np.trapezoid(load, moved))
    left, right = np.r_[bends[1], bends], np.r_[bends, bends[-2]]
    lesser = np.where(left * right > 0, np.where(np.abs(left) < np.abs(right), left, right), 0)
    return float(np.trapezoid(load, moved) - lesser @ steps**3 / 12)
