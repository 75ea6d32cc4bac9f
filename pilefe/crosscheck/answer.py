"""What either method hands back, in kN, m and radians, with the signs of a finite-element result."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.crosscheck.grid import Grid, Terms
from pilefe.results.records import HeadState, LargestMoment

FLOOR = 1e-4  # what vanishes in theory, as the moment in a pile that only slides, is measured against its neighbours


@dataclass(frozen=True, eq=False)
class Answer:
    """One method's answer, in kN, m and radians. Profiles are at both ends of every interval, so that jumps show."""

    head: HeadState
    max_moment: LargestMoment
    intervals: int  # the number of intervals in its grid
    error_estimate: float  # a fraction
    depth: Array = field(repr=False)  # m
    deflection: Array = field(repr=False)  # m
    rotation: Array = field(repr=False)  # radians
    moment: Array = field(repr=False)  # kN m
    shear: Array = field(repr=False)  # kN
    settlement: Array = field(repr=False)  # m
    scales: Array = field(repr=False)  # the sizes that divide differences in deflection, rotation, moment and shear

    def summary(self) -> dict[str, Any]:
        """The main figures as plain values."""
        figures = {"head": asdict(self.head), "max_moment": asdict(self.max_moment)}
        return figures | {"intervals": self.intervals, "error_estimate": self.error_estimate}


def answer(grid: Grid, terms: Terms, states: Array) -> Answer:
    """Its error is not yet known."""
    length, (y, rotation, moment, shear) = grid.problem.length, np.abs(states).max(axis=(0, 1))
    soil = grid.h @ np.abs(terms.k * grid.strains(states, np.array(grid.method.points))[0]).mean(axis=1)
    scales = np.maximum([y, rotation, moment, shear], FLOOR * np.array([0, y / length, soil * length, soil]))
    scales[3] = max(scales[3], FLOOR * moment / length)
    H, M = grid.chain.head_loads(states)
    head = HeadState(states[0, 0, 0].item(), states[0, 0, 1].item(), H, M, grid.problem.V, grid.settlement[0].item())
    profiles = dict(zip(("deflection", "rotation", "moment", "shear"), states.reshape(-1, 4).T, strict=True))
    profiles["settlement"] = grid.settlement.repeat(2)[1:-1]
    depth = grid.within(np.array([0, 1])).ravel()
    return Answer(head, _largest_moment(grid, terms, states), len(grid.h), np.inf, depth, scales=scales, **profiles)


def _largest_moment(grid: Grid, terms: Terms, states: Array) -> LargestMoment:
    """Between nodes the moment is a parabola, bent by the change in Q + N θ."""
    _, turn, rise, force = np.diff(states, axis=1)[:, 0].T
    bend = grid.h * (force + (terms.N - terms.turning) * turn) / 2
    x = np.array([np.zeros_like(bend), np.ones_like(bend), np.clip(0.5 - ratio(rise, 2 * bend), 0, 1)])
    moment = states[:, 0, 2] + x * rise - x * (1 - x) * bend
    best = np.abs(moment).argmax()
    return LargestMoment(float(moment.flat[best]), float((grid.nodes[:-1] + x * grid.h).flat[best]))
