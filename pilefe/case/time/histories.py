"""What a stage in time applies: loads on the head, shaking of the ground, or the free field's displacement.

Time counts from the start of the stage. Each has `times()`, between which it is straight, and `at(time)`.
"""

import os
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from pilefe.arrays import Array, Values, per_case
from pilefe.errors import InputError
from pilefe.fem.dynamic.oscillator import peak_displacements
from pilefe.inputs import Input, number, shown
from pilefe.inputs.samples import Samples, samples

SCALING = frozenset({"scale", "pga", "sa", "period"})  # the keys that set how strong a ground motion is
SPECTRAL_DAMPING = 0.05  # at which spectra are customarily given


class TimeSeries(Input):
    """Values at rising times. A file is read at once, so that its values travel with the case."""

    file_keys: ClassVar[tuple[str, ...]] = ("file",)
    series: ClassVar[tuple[str, ...]]  # the keys that have a value at each time

    time: Samples | None = samples("s", "the times, in increasing order, from the start of the stage")
    interval: float | None = number("s", "in place of time: the values are this far apart, from 0", None, above=0)
    name: str = Field(
        default="", max_length=500, strict=True, description="a name for summaries; by default, the file's name"
    )
    notes: tuple[str, ...] = Field(default=(), description="warnings from reading the file")

    @model_validator(mode="before")
    @classmethod
    def _read_files(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        files = {key: values[key] for key in cls.file_keys if values.get(key) is not None}
        if not files:
            return values
        for key, path in files.items():
            if not isinstance(path, str | os.PathLike):
                raise InputError(f"{shown(path)} cannot be used. Give the name of a file, in quotes.", key)
        if listed := [key for key in values if key in cls._from_files()]:
            raise InputError(f"It is given with {next(iter(files))}. Give a file or lists, and not both.", listed[0])
        from pilefe.io.readers.histories import read_series

        return read_series(cls, files) | {key: value for key, value in values.items() if key not in cls.file_keys}

    @classmethod
    def _from_files(cls) -> set[str]:
        return {"time", "interval", "depth", "notes", *cls.series}

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some values changed. A new file replaces all the values from the old file."""
        dropped = {"name", *self._from_files()} if changes.keys() & set(self.file_keys) else set()
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set - dropped} | changes)

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        if not (given := self._given()):
            keys = " or ".join(self.series[:3])
            raise InputError(f"It has no values. Give {self.file_keys[0]}, or the lists time and {keys}.")
        if (self.time is None) == (self.interval is None):
            raise InputError("Give either the list of times, or the interval between the values.", "time")
        count = len(next(iter(given.values())) if self.time is None else self.time)
        for key, values in given.items():
            if len(values) != count or count < 2:
                problem = (
                    f"The number of values is {len(values):,}, for {count:,} times. "
                    "Give one for each, and at least two."
                )
                raise InputError(problem, key)
        if self.time is not None and (fault := time_fault(self.time.values)):
            raise InputError(fault[1]).under("time", fault[0] + 1)
        return self

    def _given(self) -> dict[str, Array]:
        return {key: values.values for key in self.series if (values := getattr(self, key)) is not None}

    def _own_times(self) -> Array:
        if self.time is not None:
            return self.time.values
        return np.arange(len(next(iter(self._given().values())))) * float(self.interval or 0)

    def _from_rest(self, key: str) -> tuple[Array, Array]:
        """Times from 0, and a key's values. A series that starts later rises to its first value from zero."""
        time, given = self._own_times(), self._given()
        values = given.get(key, np.zeros_like(next(iter(given.values()))))
        return (time, values) if time[0] == 0 else (np.insert(time, 0, 0), np.insert(values, 0, 0, axis=0))

    def times(self) -> Array:
        """The times in s, from 0. The series varies linearly between them."""
        return np.union1d([0.0], self._own_times())

    @property
    def end(self) -> Values:
        """The last time, in s."""
        return float(self._own_times()[-1])


def time_fault(time: Array) -> tuple[int, str] | None:
    """The index of the first time that cannot be used, and why."""
    if time[0] < 0:
        return 0, f"{time[0]:g} s is before the stage starts. Give times from 0."
    if (falls := np.diff(time) <= 0).any():
        at = int(falls.argmax()) + 1
        return (
            at,
            f"{time[at]:.10g} s follows {time[at - 1]:.10g} s. Give times in increasing order, with enough digits.",
        )
    return None


class LoadHistory(TimeSeries):
    """The total loads on the head against time. They vary linearly between the times, and then stay constant."""

    series: ClassVar[tuple[str, ...]] = ("H", "M", "V", "Hy", "Mx", "T")

    file: Any = Field(default=None, description="a table with a column of time and one for each load")
    H: Samples | None = samples("kN", "the horizontal load")
    M: Samples | None = samples("kN*m", "the moment")
    V: Samples | None = samples("kN", "the axial load, positive in compression")
    Hy: Samples | None = samples("kN", "the horizontal load along y")
    Mx: Samples | None = samples("kN*m", "the moment about x")
    T: Samples | None = samples("kN*m", "the torque")

    @model_validator(mode="after")
    def _starts_at_zero(self) -> Self:
        if self.time is not None and self.time[0] != 0:
            raise InputError(f"It starts at {self.time[0]:g} s. Give the loads at time 0 too.", "time")
        return self

    @property
    def _is_spatial(self) -> bool:
        return not self._given().keys().isdisjoint(("Hy", "Mx", "T"))

    def at(self, time: Values) -> dict[str, Array]:
        """Each load that it names, with the shape of `time`."""
        known = self._own_times()
        return {key: np.asarray(np.interp(time, known, values)) for key, values in self._given().items()}


class GroundMotion(TimeSeries):
    """The ground shakes as a rigid body. Its acceleration is linear between the times, and zero after the last."""

    file_keys: ClassVar[tuple[str, ...]] = ("record", "record_y")
    series: ClassVar[tuple[str, ...]] = ("acceleration", "acceleration_y")

    record: Any = Field(default=None, description="a PEER AT2 file, or a table of time and acceleration with its unit")
    record_y: Any = Field(default=None, description="a second file, for the shaking along y")
    acceleration: Samples | None = samples("m/s^2", "the ground's acceleration along +H")
    acceleration_y: Samples | None = samples("m/s^2", "the ground's acceleration along y")
    scale: float = number("", "the factor on the accelerations", 1.0)
    pga: float | None = number(
        "m/s^2", 'in place of scale: scale the record to this peak acceleration, as in "0.3 g"', None, at_least=0
    )
    sa: float | None = number(
        "m/s^2", "in place of scale: scale the record to this pseudo-acceleration, at 5 % damping", None, at_least=0
    )
    period: float | None = number(
        "s", "the period at which the record is scaled to sa", None, at_least=1e-3, at_most=1e3
    )

    @model_validator(mode="after")
    def _check_scaling(self) -> Self:
        ways = [key for key in ("pga", "sa") if getattr(self, key) is not None]
        if self.scale != 1:
            ways.append("scale")
        if len(ways) > 1:
            raise InputError(f"It is given with {ways[1]}. Give one of scale, pga and sa.", ways[0])
        if (self.sa is None) != (self.period is None):
            raise InputError(
                "This key is missing. Give sa and period together.", "period" if self.period is None else "sa"
            )
        if ways and ways != ["scale"] and not next(iter(self._given().values())).any():
            raise InputError(
                "The record is all zeros, so it cannot be scaled to this value. Check the record.", ways[0]
            )
        return self

    def _factor(self) -> Values:
        """On both parts. A peak and a spectrum are those of the part along x, if there is one."""
        first = next(iter(self._given()))
        if self.pga is not None:
            return self.pga / float(np.abs(self._given()[first]).max())
        if self.sa is not None:
            time, values = map(Samples, self._from_rest(first))
            own = np.vectorize(lambda period: _pseudo_acceleration(time, values, period))(self.period)
            return np.asarray(self.sa / own)
        return self.scale

    @property
    def _is_spatial(self) -> bool:
        return self.acceleration_y is not None

    def at(self, time: Array, axis: str = "x") -> Array:
        """The scaled acceleration in m/s² along "x" or "y": (cases, times), with one row if all cases share it."""
        known, values = self._from_rest("acceleration_y" if axis == "y" else "acceleration")
        time = np.where(np.isclose(time, known[-1], rtol=1e-12, atol=0), known[-1], time)  # a sum of steps may pass it
        return np.asarray(per_case(self._factor()) * np.interp(time, known, values, right=0.0))


@lru_cache(maxsize=64)  # a motion is read at every step
def _pseudo_acceleration(time: Samples, acceleration: Samples, period: float) -> float:
    peak = peak_displacements(time.values, acceleration.values, np.array([period]), SPECTRAL_DAMPING)[0]
    return float(peak * (2 * np.pi / period) ** 2)


class FreeField(TimeSeries):
    """The soil's displacement far from the pile. It is linear between times and depths, and then stays constant."""

    file_keys: ClassVar[tuple[str, ...]] = ("file", "file_y")
    series: ClassVar[tuple[str, ...]] = ("displacement", "displacement_y")

    file: Any = Field(default=None, description="a table with a column of time, and one for each depth")
    file_y: Any = Field(default=None, description="a second file, for the displacement along y")
    depth: Samples = samples("m", "the depths, in increasing order, from the ground to the tip or below", ...)
    displacement: Samples | None = samples(
        "m", "the displacement along +H: a row for each time, with a value for each depth", dimensions=2
    )
    displacement_y: Samples | None = samples("m", "the displacement along y, in the same form", dimensions=2)
    scale: float = number("", "the factor on the displacements", 1.0)

    @model_validator(mode="after")
    def _check_depths(self) -> Self:
        if len(self.depth) < 2 or self.depth[0] < 0 or (np.diff(self.depth) <= 0).any():
            raise InputError(
                "These depths cannot be used. Give two or more in increasing order, at or below the ground.", "depth"
            )
        for key, values in self._given().items():
            if values.shape[1] != len(self.depth):
                raise InputError(
                    f"A row has {values.shape[1]} values for {len(self.depth)} depths. Give one for each.", key
                )
        return self

    @property
    def _is_spatial(self) -> bool:
        return self.displacement_y is not None

    def at(self, time: Array, axis: str = "x") -> Array:
        """The scaled displacement in m along "x" or "y": (cases, times, depths), with one row if all cases share it."""
        known, values = self._from_rest("displacement_y" if axis == "y" else "displacement")
        moved = np.column_stack([np.interp(time, known, column) for column in values.T])
        return np.asarray(per_case(self.scale)[..., None] * moved)
