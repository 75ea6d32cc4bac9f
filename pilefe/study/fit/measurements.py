"""What was measured: tables of readings, sorted into series that each have their own noise."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.inputs import Quantity, shown

PLACES = {"H": "kN", "depth": "m", "row": ""}
QUANTITIES = {
    "deflection": "m",
    "rotation": "rad",
    "ground_deflection": "m",
    "ground_rotation": "rad",
    "moment": "kN*m",
}
IN_SPACE = {"deflection_y": "m", "rotation_x": "rad", "twist": "rad", "moment_x": "kN*m"}
QUANTITIES |= IN_SPACE
UNITS = PLACES | QUANTITIES
NOISES = ("absolute", "relative")
DATUM = "The first point, (0, 0), is the datum and was not counted."

Noise: TypeAlias = str | float | Mapping[str, str | float] | None


@dataclass(frozen=True)
class Measured:
    """One series of readings. Its `values` have noise. The loads or depths `at` which they were read are exact."""

    against: str  # "depth" if the depth varies or there are no loads, and otherwise "H"
    quantity: str  # deflection, rotation, ground_deflection, ground_rotation or moment
    at: Array  # kN or m
    values: Array  # m, radians or kN m
    noise: str  # absolute or relative
    notes: tuple[str, ...] = ()  # warnings from reading them
    H: Array | None = None  # of each reading; None if they were read after the case's last stage
    depth: Array | None = None  # of each reading; None at the head, the cap or the ground
    row: int | None = None  # of a group, counted from 1
    deviation: float | None = None  # the noise's standard deviation, if it was given

    @property
    def name(self) -> str:
        """What was read, and where."""
        depths = np.empty(0) if self.depth is None else np.unique(self.depth)
        where = f" at {depths[0]:g} m" if len(depths) == 1 else ""
        if len(depths) > 1 and not self.quantity.startswith("moment"):
            where = " along the pile"
        return f"{self.quantity}{where}" + (f" of row {self.row}" if self.row else "")


@dataclass(frozen=True)
class Sheet:
    """One table's series. `loads` are its H without repeats, and `read_at` says under which each reading was taken."""

    series: list[Measured]
    loads: Array | None
    read_at: list[Array]


def read_sheets(readings: Any, noise: Noise, columns: Mapping[str, Any]) -> list[Sheet]:
    """From `columns`, and from `readings`: one table or a list of them. A table may have a `noise` of its own."""
    tables = [] if readings is None else list(readings) if isinstance(readings, list | tuple) else [readings]
    if not all(hasattr(table, "keys") for table in tables):
        raise InputError('Give a list of dicts, as in [{"H": [...], "deflection": [...]}].', "readings")
    given = {name: values for name, values in columns.items() if values is not None}
    sheets = [_sheet(given, noise)] if given or not tables else []
    for number, table in enumerate(map(dict, tables), 1):
        try:
            own = table.pop("noise", None)
            sheets.append(_sheet({name: each for name, each in table.items() if each is not None}, noise, own))
            _check_noise(own, sheets[-1].series)
        except InputError as error:
            raise error.under("readings", number) from None
    pairs = zip(sheets, [given, *tables] if given else tables, strict=True)
    _check_noise(noise, [each for sheet, table in pairs for each in sheet.series if _shares_noise(each, table)])
    return sheets


def _shares_noise(series: Measured, table: Mapping[str, Any]) -> bool:
    own = table.get("noise")
    return own is None or (isinstance(own, Mapping) and series.quantity not in own)


def _check_noise(noise: Noise, series: Sequence[Measured]) -> None:
    quantities = list(dict.fromkeys(each.quantity for each in series))
    if noise is not None and not quantities:
        raise InputError("Every table gives its own noise. Leave this out.", "noise")
    if isinstance(noise, Mapping) and (unused := [name for name in noise if name not in quantities]):
        raise InputError(f"It applies to no readings of {shown(unused[0])}. {suggest(unused[0], quantities)}", "noise")
    absolute = {UNITS[each.quantity] for each in series if each.deviation and each.noise == "absolute"}
    if noise is not None and not isinstance(noise, Mapping) and len(absolute) > 1:
        raise InputError(
            "One size of noise cannot apply to readings in different units. Give one for each quantity.", "noise"
        )


def _sheet(given: Mapping[str, Any], noise: Noise, own_noise: Noise = None) -> Sheet:
    columns = _columns(given)
    H, count = columns.get("H"), len(next(iter(columns.values())))
    depth, row = (columns.get(name, np.full(count, np.nan)) for name in ("depth", "row"))
    if (odd := (row < 1) | (row % 1 > 0)).any():
        raise InputError(f"{row[odd][0]:g} is not a row. Count the rows from 1.", "row")
    history, under = (None, np.arange(count)) if H is None else _history(H, depth, row)
    series, read_at = [], []
    for quantity, number, taken in _series_in(columns, depth, row):
        depths = None if quantity.startswith("ground") or np.isnan(depth[taken]).all() else depth[taken]
        if depths is None and ((is_moment := quantity.startswith("moment")) or H is None):
            lacking = "depth" if is_moment else "H" if "ground" in quantity else "H or its depth"
            raise InputError(f"A reading does not say where or when it was taken. Give each its {lacking}.", quantity)
        along = depths is not None and (H is None or np.ptp(depths) > 0)
        against = "depth" if along else "H"
        at, loads = columns[against][taken], None if H is None else H[taken]
        found = Measured(against, quantity, at, columns[quantity][taken], "", (), loads, depths, number)
        found, kept = _without_datum(found)
        own = own_noise.get(quantity) if isinstance(own_noise, Mapping) else own_noise
        shared = noise.get(quantity) if isinstance(noise, Mapping) else noise
        series.append(_with_noise(found, shared if own is None else own))
        read_at.append(under[taken][kept])
    if not np.isnan(depth).all() and all(each.depth is None for each in series):
        raise InputError("No reading uses it. Leave it out, or give a deflection, a rotation or a moment.", "depth")
    return Sheet(series, history, read_at)


def _history(H: Array, depth: Array, row: Array) -> tuple[Array, Array]:
    """The test's loads in order, and under which of them each reading was taken.

    In a table that is sorted by gauge, H starts again at each gauge, and the test did not unload.
    """
    gauge = np.unique(np.nan_to_num(np.column_stack([depth, row]), nan=-np.inf), axis=0, return_inverse=True)[1].ravel()
    steps = [np.diff(np.abs(H[gauge == each])) for each in np.unique(gauge)]
    rises = np.array([each.any() for each in steps])[gauge]
    # A gauge that is read only once may show an unloading, unless the others were read under that load too.
    if H.min() * H.max() >= 0 and all((each >= 0).all() for each in steps) and np.isin(H, H[rises]).all():
        _, first, under = np.unique(np.abs(H), return_index=True, return_inverse=True)
        return H[first], under
    changes = np.diff(H, prepend=np.nan) != 0
    return H[changes], changes.cumsum() - 1


def _columns(given: Mapping[str, Any]) -> dict[str, Array]:
    """Of one length. One value serves every reading, and a gap is NaN."""
    for name in given:
        if name not in UNITS:
            raise InputError(f"{shown(name)} is not known. {suggest(name, [*UNITS, 'noise'])}")
    read = [name for name in QUANTITIES if name in given]
    if not read or not given.keys() & {"H", "depth"}:
        problem = f"The readings given are: {', '.join(given) or 'none'}."
        remedy = f"Give H, depth or both, with one or more of: {', '.join(QUANTITIES)}."
        raise InputError(f"{problem} {remedy}", next(iter(given), ""))
    gaps = {"depth", "row", *(read if len(read) > 1 else ())}
    columns = {name: _numbers(name, given[name], name in gaps) for name in UNITS if name in given}
    lists = {name: len(column) for name, column in columns.items() if column.ndim}
    first, count = next(iter(lists.items()), ("", 1))
    for name in columns:
        if (length := lists.get(name, 1 if name in read else count)) != count:
            raise InputError(f"There are {length} for {count} of {first}. Give one for each.", name)
    return {name: np.full(count, column) for name, column in columns.items()}


def _numbers(name: str, values: Any, gaps: bool) -> Array:
    values = values.tolist() if hasattr(values, "tolist") else values
    if not isinstance(values, list | tuple):
        return np.array(Quantity(UNITS[name]).argument(values, name))
    empty = [gaps and (each is None or (isinstance(each, float) and np.isnan(each))) for each in values]
    filled = [0 if gap else each for gap, each in zip(empty, values, strict=True)]
    return np.where(empty, np.nan, Quantity(UNITS[name], "list").argument(filled, name))


def _series_in(columns: Mapping[str, Array], depth: Array, row: Array) -> Iterator[tuple[str, int | None, Array]]:
    """Each quantity of each row, at the head and then below it, with the lines of the table that hold it."""
    rows = np.nan_to_num(row).astype(int)
    for quantity in (name for name in QUANTITIES if name in columns):
        if not (filled := ~np.isnan(columns[quantity])).any():
            raise InputError("It has no readings. Give some, or leave it out.", quantity)
        at_top = np.isnan(depth) | quantity.startswith("ground")
        for number in np.unique(rows[filled]).tolist():
            for place in (at_top, ~at_top):
                if (taken := filled & place & (rows == number)).any():
                    yield quantity, number or None, taken


def _without_datum(series: Measured) -> tuple[Measured, Array]:
    """The series, and which of its readings are kept."""
    if not series.values.any():
        raise InputError("Every reading is zero. Give readings taken under load.", series.quantity)
    if series.H is None or (kept := ((series.H != 0) | (series.values != 0)).cumsum() > 0).all():
        return series, np.ones(len(series.values), dtype=bool)
    depth = series.depth
    changes = {"at": series.at[kept], "values": series.values[kept], "H": series.H[kept]}
    return replace(series, **changes, depth=None if depth is None else depth[kept], notes=(DATUM,)), kept


def _with_noise(series: Measured, noise: str | float | None) -> Measured:
    """`noise` is its kind, or its standard deviation: a percentage, or a size."""
    if noise is None:
        noise = "relative" if series.against == "H" and not series.quantity.startswith("moment") else "absolute"
    if isinstance(noise, str) and noise in NOISES:
        kind, deviation = noise, None
    elif isinstance(noise, str) and not any(letter.isdigit() for letter in noise):
        raise InputError(f"{noise!r} is not known. Use 'absolute', 'relative', or a size such as '2 %'.", "noise")
    else:
        kind = "relative" if isinstance(noise, str) and "%" in noise else "absolute"
        deviation = float(
            Quantity("" if kind == "relative" else UNITS[series.quantity], above=0).argument(noise, "noise")
        )
    if kind == "relative" and not ((series.values > 0).all() or (series.values < 0).all()):
        problem = f"The readings of {series.name} reach or cross zero, so they have no relative error."
        raise InputError(f"{problem} Use 'absolute'.", "noise")
    return replace(series, noise=kind, deviation=deviation)


def noise_scale(measured: Measured, expected: Array) -> Array:
    """What each reading's noise is proportional to."""
    if measured.noise == "absolute":
        return np.full(len(expected), np.abs(measured.values).max())
    return np.maximum(np.abs(expected), 1e-3 * np.abs(measured.values))
