"""What a stage in time asks for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, Values, interpolate
from pilefe.errors import InputError
from pilefe.fem.dynamic.method import GeneralisedAlpha
from pilefe.fem.stage import Stage

if TYPE_CHECKING:
    from pilefe.fem.dynamic.batch import Batch

# Times and values, with straight lines between them. Each is (k,), or (cases, k).
Series: TypeAlias = tuple[ArrayLike, ArrayLike]
Recorder: TypeAlias = Callable[["Batch"], object]

# It damps what the step cannot follow, as in freedoms with no mass, for 4 % more error in the period than Newmark's.
USUAL_METHOD = GeneralisedAlpha.with_spectral_radius(0.8)
SAME_TIME = 1e-6  # of a step: times that are nearer are one
MOST_STEPS = 10_000_000


@dataclass(frozen=True, kw_only=True)
class TimeStage(Stage):
    """A stage in time, which starts at rest at t = 0. Its `loads` are applied suddenly, and the others stay constant.

    `histories` gives load levels against time. Each stays constant after its last time. `ground` gives the acceleration
    of all the supports along "ux" or another translation, and is zero after its last time. Movements are then relative
    to the supports. The steps are equal, and at most `time_step`, unless you give the `times` at which they end.
    """

    duration: Values  # one number, or an array over cases
    time_step: float | None = None
    times: ArrayLike | None = None
    histories: Mapping[str, Series] = field(default_factory=dict)
    ground: Mapping[str, Series] = field(default_factory=dict)
    method: GeneralisedAlpha = USUAL_METHOD
    keep: int = 100  # about this many evenly spaced steps are kept whole, and so is the last
    recorders: Sequence[Recorder] = ()  # each is called with every step, a batch at a time
    collapse_at: Mapping[str, Values] = field(default_factory=dict)  # beyond this value of a freedom, test for collapse
    newton_tolerance: float | None = None  # it replaces the tolerance of the settings

    def __post_init__(self) -> None:
        if self.drive or self.arc_length or self.constraint or self.steps or self.guess is not None:
            raise InputError("A stage in time has no drive, steps or arc length. Move a support by a history.", "stage")
        if not (np.isfinite(self.duration) & np.greater(self.duration, 0)).all():
            raise InputError("Give a time that is more than 0.", "duration")
        if twice := self.histories.keys() & self.loads.keys():
            raise InputError(f"The load {min(twice)!r} has both a level and a history. Give it one.", "stage")

    def _instants(self) -> Array:
        """The times at which the steps end, after a first 0. Each case's duration is among them."""
        end = float(np.max(self.duration))
        if (self.times is None) == (self.time_step is None):
            raise InputError("Give either a time_step or the times at which the steps end.", "time_step")
        if self.time_step is None:
            times = np.asarray(self.times, dtype=float).ravel()
            if not np.isfinite(times).all() or (times < 0).any() or (np.diff(times) <= 0).any():
                raise InputError("Give times that rise from 0.", "times")
        elif not end / MOST_STEPS <= self.time_step < np.inf:
            raise InputError(f"Give a step of at least {end / MOST_STEPS:g}, for {MOST_STEPS:,} steps.", "time_step")
        else:
            times = self.time_step * np.arange(end // self.time_step + 1)
        return distinct(np.concatenate([[0], times[times < end], np.ravel(self.duration)]))


def distinct(times: Array) -> Array:
    """In order, without those that differ from the next only by round-off."""
    times = np.unique(times)
    return np.append(times[:-1][np.diff(times) > SAME_TIME * times[-1] / len(times)], times[-1])


class Signal:
    """A series, checked and ready to be read at any times."""

    def __init__(self, name: str, series: Series, cases: int, holds: bool = True) -> None:
        self.time, self.values = (np.array(each, dtype=float, ndmin=2) for each in series)
        self.holds, shapes = holds, ((1, self.time.shape[-1]), (cases, self.time.shape[-1]))
        if self.time.shape not in shapes or self.values.shape not in shapes or self.time.shape[1] < 2:
            raise InputError("Give two or more times, and a value for each: (k,), or (cases, k).", name)
        if not np.isfinite(self.time.sum() + self.values.sum()) or (np.diff(self.time) <= 0).any():
            raise InputError("Give finite values, at times that rise.", name)

    def __call__(self, times: Array) -> Array:
        """(cases or 1, times)"""
        values = interpolate(times[None], self.time, self.values)
        return values if self.holds else values * (times <= self.time[:, -1:] * (1 + 1e-12))
