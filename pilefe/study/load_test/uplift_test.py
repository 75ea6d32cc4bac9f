"""An uplift test: its capacity and its side friction. Zhang et al. 2020, sections 2.4 and 3.2."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.inputs import Input, number
from pilefe.inputs.quantity import check_increasing
from pilefe.study.load_test.description import MOST_LEVELS
from pilefe.study.load_test.readings import from_zero

# The paper finds the last straight part by eye. These three rules keep a curve that has not failed from having one.
FEWEST_STRAIGHT = 3  # readings
SHORTEST_STRAIGHT = 1 / 3  # of the whole uplift
STEEPEST_STRAIGHT = 0.25  # of the curve's greatest secant stiffness
SEATING = 0.25  # of the greatest load: below it, a dial that sticks would give any secant
DOUBTFUL = 0.1  # of the load: a gauge's force that is further than this from what statics allows gets a warning


class UpliftTest(Input):
    """A uniform round pile that is pulled, with or without pairs of strain gauges on its front and back."""

    kind: Literal["uplift"] = Field(
        default="uplift", description="the kind of test; a file must give it to be read as an uplift test"
    )
    title: str = Field(default="", max_length=500, strict=True, description="a name for summaries and plots")
    gauge_depths: tuple[float, ...] | None = number(
        "m",
        "the depth of each pair of gauges, in increasing order; without it, only the capacity is found",
        None,
        shape="list",
    )
    diameter: float | None = number("m", "the outer diameter; it is needed with gauge_depths", None, above=0)
    EA: float | None = number("kN", "the axial stiffness; it is needed with gauge_depths", None, above=0)
    straight_within: float = number(
        "",
        "how far a reading may lie off the last straight part, as a fraction of the greatest load",
        0.01,
        above=0,
        at_most=0.05,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        depths = self.gauge_depths
        for key in ("diameter", "EA"):
            if (getattr(self, key) is None) != (depths is None):
                raise InputError("Side friction needs gauge_depths, diameter and EA. Give all three, or none.", key)
        if depths is not None:
            if len(depths) > MOST_LEVELS or sum(depth >= 0 for depth in depths) < 2:
                raise InputError(f"Give 2 to {MOST_LEVELS} levels at or below the ground.", "gauge_depths")
            check_increasing(depths, "gauge_depths")
        return self


@dataclass(frozen=True, kw_only=True)
class UpliftReadings:
    """The readings, with one entry for each load. A first entry with T = 0 gives the zero readings."""

    T: Array  # kN, positive upwards
    uplift: Array  # m, of the head
    front: Array | None = None  # microstrain, positive in tension: (loads, levels), with NaN for no reading
    back: Array | None = None  # likewise
    warnings: tuple[str, ...] = ()  # from reading the table


class UpliftInterpretation:
    """What an uplift test shows, in kN and m. Forces and friction are the changes that the pull causes."""

    test: UpliftTest
    T: Array  # kN, at each load
    uplift: Array  # m
    capacity: float | None  # kN: the first reading on the curve's last straight part, or None if it has none
    capacity_above: float | None  # kN: the reading before that, so the straight part begins between the two
    depth: Array  # m, of the gauges at or below the ground
    tension: Array  # kN: (loads, depths), and NaN where there is no reading
    side_friction: Array  # kPa: (loads, depths - 1), the mean between each two levels
    warnings: list[str]  # gauges that are missing or doubtful, and what could not be found

    def __init__(self, test: UpliftTest, readings: UpliftReadings) -> None:
        values = _checked(readings, test)
        self.test, self.T, self.uplift = test, values["T"], values["uplift"]
        self.warnings = list(readings.warnings)
        start = _start_of_last_straight(self.uplift, self.T, test.straight_within)
        self.capacity = None if start is None else float(self.T[start])
        self.capacity_above = None if start is None else float(self.T[start - 1])
        if start is None:
            self.warnings.append(
                f"There is no capacity, because the curve does not end in a flat, straight part of {FEWEST_STRAIGHT} "
                f"readings or more. The pile carried {significant(self.T[-1])} kN."
            )
        self.depth = np.empty(0)
        self.tension = self.side_friction = np.empty((len(self.T), 0))
        if test.gauge_depths and test.EA and test.diameter:
            depth = np.array(test.gauge_depths)
            tension = test.EA * 1e-6 * (values["front"] + values["back"]) / 2  # bending cancels in the mean
            one_is_dead = ~np.all([values[side].any(axis=0) for side in ("front", "back")], axis=0)
            self.warnings += _gauge_warnings(depth, tension, self.T, one_is_dead)
            self.depth, self.tension = depth[depth >= 0], tension[:, depth >= 0]
            bridged = np.array([_bridged(self.depth, row) for row in self.tension])
            self.side_friction = -np.diff(bridged) / (np.pi * test.diameter * np.diff(self.depth))

    def summary(self) -> dict[str, Any]:
        """The figures as plain values, with None for the unknown."""
        arrays = {name: getattr(self, name) for name in ("T", "uplift", "depth", "tension", "side_friction")}
        capacity = self.capacity and {"T": self.capacity, "above": self.capacity_above}
        plain = {name: np.where(np.isnan(each), np.array(None), each).tolist() for name, each in arrays.items()}
        return {"kind": "uplift", "warnings": self.warnings, "capacity": capacity} | plain


def _checked(readings: UpliftReadings, test: UpliftTest) -> dict[str, Array]:
    """The readings as checked arrays, measured from their zeros."""
    for side in ("front", "back"):
        if (getattr(readings, side) is None) != (test.gauge_depths is None):
            raise InputError("Side friction needs gauge_depths, front and back. Give all three, or none.", side)
    names = ("T", "uplift", "front", "back") if test.gauge_depths else ("T", "uplift")
    values = from_zero({name: getattr(readings, name) for name in names}, "T", len(test.gauge_depths or ()))
    for before, load in pairwise([0, *values["T"]]):
        if load <= 0 or load < before:
            remedy = "Count a pull as positive, and give the first loading only, up to the greatest load."
            raise InputError(f"{load:g} kN follows {before:g} kN. {remedy}", "T")
    if (np.diff(values["uplift"], prepend=0) < 0).any() or values["uplift"][-1] == 0:
        raise InputError("It does not rise with the load. Count it upwards, from the start of the pull.", "uplift")
    return values


def _start_of_last_straight(uplift: Array, T: Array, within: float) -> int | None:
    """The first of the most readings at the curve's end that lie on one flat line."""
    counted = (uplift > 0) & (T / T[-1] >= SEATING)
    stiffest = np.max(T[counted] / uplift[counted])
    for start in range(1, len(T) - FEWEST_STRAIGHT + 1):
        if uplift[-1] - uplift[start] < SHORTEST_STRAIGHT * uplift[-1]:
            break
        line = np.polyfit(uplift[start:], T[start:], 1)
        if np.abs(np.polyval(line, uplift[start:]) - T[start:]).max() <= within * T[-1]:
            return start if line[0] <= STEEPEST_STRAIGHT * stiffest else None
    return None


def _bridged(depth: Array, tension: Array) -> Array:
    """A level with no reading lies on the line between its neighbours. Nothing is extrapolated."""
    read = ~np.isnan(tension)
    return np.interp(depth, depth[read], tension[read], left=np.nan, right=np.nan) if read.any() else tension


def _gauge_warnings(depth: Array, tension: Array, T: Array, one_is_dead: Array) -> list[str]:
    share = tension / T[:, None]
    least_above = np.fmin.accumulate(share, axis=1)
    faults = {
        "has no reading. Friction is averaged across it if there are readings on both sides.": np.isnan(share),
        "does not give the load, though it is not below the ground. Check EA and the strains' unit.": (
            (depth <= 0) & (np.abs(share - 1) > DOUBTFUL)
        ),
        "shows more tension than the load, or than a level above it. Check EA and these gauges.": (
            (depth > 0) & (share > np.minimum(least_above, 1) + DOUBTFUL)
        ),
        "shows compression. Count tension as positive, and check these gauges.": share < -DOUBTFUL,
        "has a gauge whose reading never changes. If it is dead, empty its cells.": (
            one_is_dead & (np.abs(share) > DOUBTFUL / 10)
        ),
        "shows almost none of the load, though it is the highest. Check EA and the strains' unit.": (
            (depth > 0) & (depth == depth[0]) & (np.abs(share[-1]) < DOUBTFUL) & (np.abs(share) < DOUBTFUL)
        ),
    }
    return [
        f"At {faulty[:, level].sum()} of {len(T)} loads, level {level + 1} at {depth[level]:g} m {fault}"
        for fault, faulty in faults.items()
        for level in np.flatnonzero(faulty.any(axis=0))
    ]
