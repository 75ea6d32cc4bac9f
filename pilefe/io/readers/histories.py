"""Reads records, load histories and the free field's displacement, as the keys that give them in lists."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.time.histories import FreeField, GroundMotion, LoadHistory, TimeSeries, time_fault
from pilefe.errors import InputError
from pilefe.inputs import quantities, shown
from pilefe.inputs.unit_names import is_customary, is_unit
from pilefe.inputs.units import convert, split
from pilefe.io.other_formats import refuse_other_format
from pilefe.io.readers.cells import read_grids
from pilefe.io.readers.grid import Cell, Grid, WithUnit
from pilefe.io.readers.headings import Column, Heading, Headings
from pilefe.io.readers.peer import is_at2, read_at2
from pilefe.io.readers.table import Table, table_from
from pilefe.io.text_file import read_text

_TIME = Column("time", "s", required=True)
_SHAKING = "acceleration", "accel", "acc", "a"
_ALONG_X = Column("acceleration", "m/s^2", (*_SHAKING, *(f"{name} x" for name in _SHAKING)), required=True)
_ALONG_Y = Column("acceleration_y", "m/s^2", tuple(f"{name} y" for name in _SHAKING))
_DEPTH = re.compile(r"(?:(?:depth|z) *=? *)?(.*?) *(?:[\[(](.*)[\])])?", re.IGNORECASE | re.DOTALL)


def read_series(kind: type[TimeSeries], files: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a `kind` of series, from its files by their keys. A second file gives the part along y."""
    read = {GroundMotion: _record, FreeField: _free_field}.get(kind, _load_history)
    parts: list[dict[str, Any]] = []
    for key, path in files.items():
        with _errors_in(Path(path)):
            part = read(Path(path))
            if key.endswith("_y"):
                along_x, along_y = kind.series
                if along_y in part or any(along_y in other for other in parts):
                    raise InputError(f"The part along y is given twice. Remove {key}, or the column {along_y}.")
                part[along_y] = part.pop(along_x)
            part["notes"] = [f"{Path(path).name}: {text}" for text in part.get("notes", ())]
            parts.append(part)
    keys = parts[0] if len(parts) == 1 else _together(kind, *parts)
    return keys | {"name": " and ".join(Path(path).name for path in files.values())}


@contextmanager
def _errors_in(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        refuse_other_format(path, table=True)
        raise _InFile(error.problem, error.key, os.fspath(path)) from None


class _InFile(InputError):
    """Its key is a place in a file of its own, so the keys of the case do not go before it."""

    def under(self, *parents: object) -> InputError:
        return self


def _together(kind: type[TimeSeries], x: dict[str, Any], y: dict[str, Any]) -> dict[str, Any]:
    """The two parts on the same times. A record's components often differ in length, and then zeros end the shorter."""
    both, (along_x, along_y) = x | y | {"notes": x["notes"] + y["notes"]}, kind.series
    if kind is GroundMotion and ("time" in x or "time" in y):
        pairs = (x, along_x), (y, along_y)
        times = (
            each["time"] if "time" in each else each["interval"] * np.arange(len(each[key])) for each, key in pairs
        )
        shorter, longer = sorted(times, key=len)
        agree = np.allclose(shorter, longer[: len(shorter)], rtol=1e-9, atol=1e-9)
        both = {key: value for key, value in both.items() if key != "interval"} | {"time": longer}
        differing = [] if agree else ["time"]
    else:
        differing = [key for key in ("interval", "time", "depth") if not np.array_equal(x.get(key, ()), y.get(key, ()))]
    if differing:
        raise InputError(f"It differs in {differing[0]} from the part along x. Give both the same.", kind.file_keys[1])
    if kind is GroundMotion:
        count = max(len(x[along_x]), len(y[along_y]))
        both |= {key: np.pad(both[key], (0, count - len(both[key]))) for key in kind.series}
    return both


def _record(path: Path) -> dict[str, Any]:
    if ".xls" not in path.name.lower() and (is_at2(text := read_text(path)) or path.suffix.lower() == ".at2"):
        interval, acceleration = read_at2(text)
        return {"interval": interval, "acceleration": acceleration}
    table = _table(path, Headings([replace(_TIME, aliases=("t",)), _ALONG_X, _ALONG_Y], None))
    for name, heading in table.headings.items():
        if heading in table.plain:
            problem = f"{shown(heading)} has no unit. Give it in the heading, as in '{name} [g]' or '{name} [m/s2]'."
            raise InputError(problem, table.places[name][0])
    return _keys(table)


def _load_history(path: Path) -> dict[str, Any]:
    loads = [Column(name, quantities(LoadHistory)[name].unit) for name in LoadHistory.series]
    table = _table(path, Headings([_TIME, *loads], None))
    if len(table.values) == 1:
        raise InputError(f"It has no column of loads. Head one with {', '.join(LoadHistory.series)}.")
    if (first := table.values["time"][0]) != 0:
        raise InputError(f"It starts at {first:g} s. Give the loads at time 0 too.", table.places["time"][0])
    return _keys(table)


def _free_field(path: Path) -> dict[str, Any]:
    headings = _DepthHeadings()
    table = _table(path, headings)
    names = sorted(table.values.keys() - {"time"}, key=float)
    doubtful = [heading for heading in table.unused if re.search(r"\d", heading)]
    if doubtful or len(names) < 2:
        problem = f"{shown(doubtful[0])} is not a depth." if doubtful else "It has fewer than two depths."
        raise InputError(f"{problem} Head each column but time with its depth and a unit, as in '2 m' or '6 ft [in]'.")
    first_plain = dict(list(table.plain.items())[:1])  # one warning serves for all the depths
    keys = _keys(replace(table, plain=first_plain, customary=table.customary or headings.customary))
    displacement = np.column_stack([keys.pop(name) for name in names])
    return keys | {"depth": [float(name) for name in names], "displacement": displacement}


class _DepthHeadings(Headings):
    """Beside time, each heading is a depth, and may have the unit of its displacements in brackets."""

    def __init__(self) -> None:
        super().__init__([replace(_TIME, aliases=("t",))], None)
        self._at_depth: dict[float, Column] = {}
        self.customary = False

    def of_row(self, grid: Grid, row: int) -> list[Heading]:
        headings = super().of_row(grid, row)
        if not any(heading.column for heading in headings):
            return headings
        pairs = ((each, grid.cell(row, at)) for at, each in enumerate(headings))
        return [each if each.column else self._depth(cell, each.unread) or each for each, cell in pairs]

    def _depth(self, cell: Cell, above: str) -> Heading | None:
        text = repr(cell) if isinstance(cell, WithUnit) else str(cell)[:80]
        if not (parts := _DEPTH.fullmatch(text)):
            return None
        written = re.sub(r"(?<=\d),(?=\d{1,2}\b)", ".", parts[1])
        if not (found := split(written)) or not found[1]:
            return None
        try:
            depth = convert(written, "m")[0]
        except InputError:
            return None
        self.customary |= is_customary(found[1])
        unit = parts[2] or (above.strip("[]() ") if is_unit(above.strip("[]() ")) else "")
        return Heading(self._at_depth.setdefault(depth, Column(repr(depth), "m")), unit, text, unread=above)


def _table(path: Path, headings: Headings) -> Table:
    grids = read_grids(path)
    if len(grids) == 1 and grids[0].separator and all(len(row) < 2 for row in grids[0].rows):
        grids = [_split_at_spaces(grids[0])]
    return table_from(*headings.find(grids), headings)


def _split_at_spaces(grid: Grid) -> Grid:
    """As programs write records. A unit in brackets stays with its heading."""
    return Grid(
        [re.split(r" +(?![ \[(])", str(row[0]).lstrip("# ")) if row else [] for row in grid.rows], separator=" "
    )


def _keys(table: Table) -> dict[str, Any]:
    time: Array = table.values["time"]
    if len(time) < 2:
        raise InputError("It has one row of values. Give two or more.", table.places["time"][0])
    if fault := time_fault(time):
        raise InputError(fault[1], table.places["time"][fault[0]])
    return {**table.values, "notes": table.warnings}
