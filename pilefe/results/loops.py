"""The reversals and the closed loops of a load path."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.case import limits
from pilefe.case.loading import Stage

if TYPE_CHECKING:
    from pilefe.results.records import LoadPath


@dataclass(frozen=True)
class Loop:
    """Out and back between two reversals of the head."""

    stage: int  # that ends it
    energy: float  # kJ: the work of H and M
    damping: float  # the energy over 4π times the peak strain energy of the secant


def reversals(path: "LoadPath") -> list[int]:
    """The steps at which a stage leaves the head and the next one brings it back, and then the last step."""
    ends = np.flatnonzero(np.diff(path.stage, append=-1))
    moves = np.diff(path.deflection[ends])
    real = np.abs(moves) > 1e-6 * np.abs(path.deflection).max()
    ends, ways = ends[1:][real], np.sign(moves[real])
    found: list[int] = ends[np.diff(ways, append=0) != 0].tolist()
    return found


def loops(path: "LoadPath") -> list[Loop]:
    found: list[Loop] = []
    turns, ends, y = reversals(path), np.flatnonzero(np.diff(path.stage, append=-1)), path.deflection
    pairs, closed = ((path.H, y), (path.M, path.rotation)), 0
    for first, middle, furthest in zip(turns, turns[1:], turns[2:], strict=False):
        back = ends[(ends > middle) & (ends <= furthest)]  # a later stage may go on further
        last = int(back[np.abs(y[back] - y[first]).argmin()])
        if first < closed or abs(y[last] - y[first]) > 0.2 * abs(y[middle] - y[first]):
            continue
        legs, closed = list(pairwise((first, middle, last))), last
        energy = sum(_work(load[a : b + 1], moved[a : b + 1]) for load, moved in pairs for a, b in legs)
        stored = sum((load[last] - load[middle]) * (moved[last] - moved[middle]) for load, moved in pairs) / 8
        found.append(Loop(int(path.stage[last]), float(energy), float(ratio(energy, 4 * np.pi * stored))))
    return found


def residual_deflection(path: "LoadPath") -> float | None:
    turns, load = reversals(path), path.H if path.H.any() else path.M
    if len(turns) < 2 or not load.any():
        return None
    before, after = load[turns[0] : -1], load[turns[0] + 1 :]
    if not len(crossings := np.flatnonzero((before != 0) & (before * after <= 0))):
        return None
    step = turns[0] + crossings[-1]
    share = load[step] / (load[step] - load[step + 1])
    return float(path.deflection[step] + share * (path.deflection[step + 1] - path.deflection[step]))


def _work(load: Array, moved: Array) -> float:
    """The trapezoidal rule, corrected by the lesser curvature at each step's ends, so that a kink adds none."""
    steps = np.diff(moved)
    bends = ratio(np.diff(ratio(np.diff(load), steps)), (steps[1:] + steps[:-1]) / 2)
    if len(bends) < 2:
        return float(np.trapezoid(load, moved))
    left, right = np.r_[bends[1], bends], np.r_[bends, bends[-2]]
    lesser = np.where(left * right > 0, np.where(np.abs(left) < np.abs(right), left, right), 0)
    return float(np.trapezoid(load, moved) - lesser @ steps**3 / 12)
