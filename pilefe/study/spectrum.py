"""The response spectrum of a record, or of the head's motion."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.time.histories import SPECTRAL_DAMPING, GroundMotion
from pilefe.errors import InputError
from pilefe.fem.dynamic.oscillator import peak_displacements
from pilefe.inputs import Quantity, shown
from pilefe.results.time.history import TimeHistory

USUAL_PERIODS = np.geomspace(0.05, 10, 185)  # s: 80 to a decade, which follows the peaks at 5 % damping
MOST_PERIODS = 1_000


@dataclass(frozen=True)
class Spectrum:
    """The peaks of linear oscillators with a ratio of `damping`, at each `period` in s."""

    period: Array
    displacement: Array  # in m, relative to the oscillator's base
    damping: float

    @property
    def acceleration(self) -> Array:
        """The pseudo-acceleration in m/s², which is ω² times the displacement."""
        return np.asarray((2 * np.pi / self.period) ** 2 * self.displacement)


def response_spectrum(
    motion: AnyResult | TimeHistory | GroundMotion,
    /,
    *,
    periods: Sequence[float | str] | Array | None = None,
    damping: float | str = SPECTRAL_DAMPING,
    axis: str = "x",
) -> Spectrum:
    """Find the response spectrum of a ground motion, or of the head's absolute acceleration, along an `axis`.

    For a result, it uses the last stage in time. By default, the `periods` run from 0.05 to 10 s.
    """
    given: Any = USUAL_PERIODS if periods is None else periods
    period = np.array(Quantity("s", "list", at_least=1e-3, at_most=1e3).argument(given, "periods"))
    if len(period) > MOST_PERIODS:
        raise InputError(f"{len(period):,} are too many. Give at most {MOST_PERIODS:,}.", "periods")
    ratio = Quantity("", at_least=0, below=1).argument(damping, "damping")
    if axis not in ("x", "y"):
        raise InputError(f"{shown(axis)} is not known. Use 'x' or 'y'.", "axis")
    return Spectrum(period, peak_displacements(*_acceleration(motion, axis), period, ratio), ratio)


def _acceleration(motion: object, axis: str) -> tuple[Array, Array]:
    if isinstance(motion, GroundMotion):
        return motion.times(), motion.at(motion.times(), axis)[0]
    history = history_of(motion)
    if (name := "acceleration_y" if axis == "y" else "acceleration") not in history.names:
        raise InputError("The case is in one plane, so nothing moves along y. Use 'x'.", "axis")
    return history.time, getattr(history, name)


def history_of(source: object, stage: int | None = None) -> TimeHistory:
    """That of a result's `stage`, or else of its last stage in time."""
    if isinstance(source, TimeHistory):
        return source
    if not isinstance(source, AnyResult) or not source.time_histories:
        raise InputError(f"This {type(source).__name__} has no history in time. Give the result of a stage in time.")
    histories = {history.stage: history for history in source.time_histories}
    if stage is not None and stage not in histories:
        raise InputError(f"{shown(stage)} did not run in time. Give {' or '.join(map(str, histories))}.", "stage")
    return histories[stage or max(histories)]
