"""The readings of a load test, checked and measured from their zeros."""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.study.load_test.description import LoadTest

MOST_LOADS = 200


@dataclass(frozen=True, kw_only=True)
class Readings:
    """One entry for each load, rising. A first entry with H = 0 is the zero of every instrument."""

    H: Array  # kN
    deflection: Array  # m
    front: Array  # microstrain, positive in tension: (loads, levels), with NaN for no reading
    back: Array  # likewise
    rotation: Array | None = None  # degrees, at the load
    rise_back: Array | None = None  # m: two vertical dials on the head, in place of `rotation`
    rise_front: Array | None = None  # m
    V: Array | None = None  # kN, positive in compression
    warnings: tuple[str, ...] = ()  # from reading the table


def checked(readings: Readings, test: LoadTest) -> Readings:
    """As arrays, measured from their zeros."""
    given = {f.name: value for f in fields(readings)[:-1] if (value := getattr(readings, f.name)) is not None}
    values = from_zero(given, "H", len(test.gauge_depths))
    for before, load in pairwise([0, *values["H"]]):
        if load <= before:
            remedy = "Give the first loading only, with one row for each load, positive and rising."
            raise InputError(f"{load:g} kN follows {before:g} kN. {remedy}", "H")
    if values["deflection"][-1] <= 0:
        raise InputError("It is not positive under the last load. Take the direction of H as positive.", "deflection")
    dials = ["rise_back" in values, "rise_front" in values, test.dial_arms is not None]
    if any(dials) and (not all(dials) or "rotation" in values):
        remedy = "Give dial_arms with both rise_back and rise_front, or else give rotation alone."
        raise InputError(f"The head's rotation is given twice, or only in part. {remedy}", "dial_arms")
    return Readings(**values, warnings=readings.warnings)


def from_zero(given: dict[str, Any], load: str, levels: int) -> dict[str, Array]:
    """Each instrument's readings as an array, less its reading under a first `load` of zero. V has no such zero."""
    try:
        values = {name: np.array(value, dtype=float) for name, value in given.items()}
    except (TypeError, ValueError):
        problem = "The readings are not all numbers. Give arrays with one entry for each load."
        raise InputError(problem, "readings") from None
    count = values[load].size
    for name, value in values.items():
        shape = (count, levels) if name in ("front", "back") else (count,)
        if value.shape != shape:
            raise InputError(f"Its shape is {value.shape}. Give a row for each load: {shape}.", name)
        if not (np.abs(np.nan_to_num(value) if value.ndim == 2 else value) < 1e12).all():
            raise InputError("A reading is missing or huge. Give a finite number for each load.", name)
    if count and values[load][0] == 0:
        values = {name: value[1:] if name == "V" else value[1:] - value[0] for name, value in values.items()}
    if not 1 <= values[load].size <= MOST_LOADS:
        raise InputError(f"There are {values[load].size:,} loads. Give 1 to {MOST_LOADS}.", load)
    return values
