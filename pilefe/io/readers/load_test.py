"""Reads a load test: a TOML description, and the table of readings that it names."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from pilefe.errors import InputError, in_file
from pilefe.inputs import shown
from pilefe.inputs.unit_warnings import ambiguous_units, in_us_units, plain_among_us
from pilefe.io.readers.headings import Column
from pilefe.io.readers.table import read_table
from pilefe.io.text_file import read_toml
from pilefe.study import LoadTest, Readings, UpliftReadings, UpliftTest

_DIALS = [
    Column("H", "kN", ("load", "horizontal load", "lateral load"), required=True),
    Column("deflection", "m", ("displacement", "horizontal displacement", "dial", "B1"), required=True),
    Column("rotation", "deg", ("tilt", "head rotation")),
    Column("rise_back", "m", ("B2",)),
    Column("rise_front", "m", ("B3",)),
    Column("V", "kN", ("axial load", "vertical load")),
]
_UPLIFT_DIALS = [
    Column("T", "kN", ("load", "uplift load", "pull", "tension"), required=True),
    Column("uplift", "m", ("rise", "displacement", "vertical displacement"), required=True),
]
_SIDES = {"front": ("front", "strain front"), "back": ("back", "rear", "strain back")}


def read_load_test(path: str | os.PathLike[str]) -> tuple[Any, Any]:
    """Read a test's description and its readings, which are the arguments of `pilefe.study.interpret`.

    They are a `LoadTest` and its `Readings`, or an `UpliftTest` and its `UpliftReadings`. Any fault raises
    `InputError`.
    """
    try:
        keys = read_toml(Path(path))
        if not isinstance(name := keys.pop("readings", None), str):
            remedy = 'Name a CSV or xlsx file beside this one, as in readings = "readings.csv".'
            raise InputError(f"The table of readings is not named. {remedy}", "readings")
        if (kind := keys.pop("kind", "lateral")) not in ("lateral", "uplift"):
            raise InputError(f"{shown(kind)} is not known. Use 'lateral' or 'uplift'.", "kind")
        test = UpliftTest(**keys) if kind == "uplift" else LoadTest(**keys)
        return test, _readings(Path(path).parent / name, test, [*plain_among_us(keys, test), *ambiguous_units(test)])
    except InputError as error:
        raise in_file(error, os.fspath(path)) from None


def _readings(path: Path, test: LoadTest | UpliftTest, warnings: list[str]) -> Readings | UpliftReadings:
    levels = range(1, len(test.gauge_depths or ()) + 1)
    dials = _DIALS if isinstance(test, LoadTest) else _UPLIFT_DIALS
    gauges = [
        Column(f"{side} {level}", "microstrain", tuple(f"{name} {level}" for name in names), required=True, gaps=True)
        for level in levels
        for side, names in _SIDES.items()
    ]
    table = read_table(path, dials + gauges)
    # A level without a depth may be any of them, and then the others have the wrong depths.
    if spare := [name for name in table.unused if re.match(r"(?i)(strain.?)?(front|back|rear).?\d", name)]:
        problem = f"It has {len(levels)} depths, and the table also has {spare[0]!r}."
        raise InputError(f"{problem} Give a depth for every level, counting from 1.", "gauge_depths")
    values = {column.name: table.values[column.name] for column in dials if column.name in table.values}
    if levels:
        values |= {side: np.column_stack([table.values[f"{side} {level}"] for level in levels]) for side in _SIDES}
    kind = Readings if isinstance(test, LoadTest) else UpliftReadings
    return kind(**values, warnings=(*warnings, *table.warnings_beside(us_units=in_us_units(test))))
