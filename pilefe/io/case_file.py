"""Reads and writes a case as TOML."""

import os
from copy import deepcopy
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pilefe.case import limits
from pilefe.case.case import Case
from pilefe.errors import InputError, in_file
from pilefe.inputs import shown
from pilefe.inputs.unit_warnings import plain_among_us
from pilefe.io.text_file import read_toml

if TYPE_CHECKING:
    from pilefe.case.group import Group

FORMAT = 1  # of case files: the newest that can be read, and the one that is written
MOST_SERIES_FILES = 100  # since each may take seconds to read
_SERIES_FILES = ["file", "file_y", "record", "record_y"]


def read_case(path: str | os.PathLike[str]) -> "Case | Group":
    """The case or the group in a TOML file, with the tables that it names. Any fault raises `InputError`."""
    try:
        values = read_toml(Path(path))
        _check_format(values.pop("format", 1))
        _find_series(values, Path(path).parent)
        case = _with_positions(values, Path(path).parent)
        notes = plain_among_us(values, case)
        return case.replace(notes=[*case.notes, *notes]) if notes else case
    except InputError as error:
        raise in_file(error, os.fspath(path)) from None


def _with_positions(values: dict[str, Any], folder: Path) -> "Case | Group":
    """`positions` may name a table of the piles."""
    if not (key := next((key for key in ("positions", "position") if isinstance(values.get(key), str)), None)):
        return _with_tables(values, folder)
    from pilefe.inputs.unit_warnings import in_us_units
    from pilefe.io.readers.positions import PositionTable

    if {"positions", "position"} <= values.keys():
        raise InputError("The piles are given twice. Keep the table file, or the [[position]] tables.", key)
    table = PositionTable(folder / values.pop(key))
    try:
        case = _with_tables(values | {"position": table.positions}, folder)
    except InputError as error:
        raise table.at_its_cell(error) from None
    notes = table.notes(in_us_units(case))
    return case.replace(notes=[*case.notes, *notes]) if notes else case


def _with_tables(values: dict[str, Any], folder: Path) -> "Case | Group":
    if not _names_tables(values):
        return case_from(values)
    from pilefe.io.readers.case_tables import with_tables

    return with_tables(deepcopy(values), folder)


def write_case(case: "Case | Group", path: str | os.PathLike[str]) -> None:
    """Write a TOML file, in kN, m, kPa and degrees, from which `read_case` gives an equal case or group."""
    import tomli_w

    from pilefe.case.group import Group
    from pilefe.io.folder import writing

    if not isinstance(case, Case | Group):
        raise InputError(f"A {type(case).__name__} cannot be written as a case. Give a Case or a Group.", "case")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{shown(path)} cannot be used. Give the path of a file.", "path")
    try:
        text = tomli_w.dumps({"format": FORMAT} | case.plain())
        same = case_from(case.plain()) == case
    except TypeError:
        same = False
    if not same:
        remedy = "Give the keys of your own models only numbers, text and lists, and each model a name of its own."
        raise InputError(f"A case file cannot hold all of it. {remedy}", "case")
    if len(text.encode()) > limits.FILE_BYTES - 100:
        problem = f"Its file would pass the limit of {limits.FILE_BYTES // 10**6} MB, and so could not be read."
        raise InputError(f"{problem} Keep long records in files of their own, and name those in a case file.", "case")
    with writing(path) as draft:
        draft.write_text(f"# Plain numbers are in kN, m, kPa and degrees.\n{text}", encoding="utf-8")


def case_from(values: dict[str, Any]) -> "Case | Group":
    """The case, or with rows the group, that a file's values give."""
    if not values.keys() & {"row", "rows", "position", "positions", "cap"}:
        return Case(**values)
    from pilefe.case.group import Group

    return Group(**values)


def _check_format(number: object) -> None:
    if type(number) is not int or number < 1:
        raise InputError(f"{shown(number)} cannot be used. Write format = {FORMAT}, or leave it out.", "format")
    if number > FORMAT:
        problem = f"The file has format {shown(number)}, and this pilefe reads up to {FORMAT}. Upgrade pilefe."
        raise InputError(problem, "format")


def _find_series(values: dict[str, Any], folder: Path) -> None:
    """The files of stages in time are named from the case file's folder."""
    holders, named = [values, *_tables(values, "load_case", "load_cases")], []
    for stage in (stage for holder in holders for stage in _tables(holder, "stage", "stages")):
        for key in stage.keys() & {"history", "ground_motion", "free_field"}:
            table, keys = (stage[key], _SERIES_FILES) if isinstance(stage[key], dict) else (stage, [key])
            named += [(table, name) for name in keys if isinstance(table.get(name), str)]
    if len(named) > MOST_SERIES_FILES:
        problem = f"The stages name {len(named):,} files. Give at most {MOST_SERIES_FILES}, or sweep over the records."
        raise InputError(problem, "stage")
    for table, name in named:
        table[name] = folder / table[name]


def _tables(holder: dict[str, Any], *keys: str) -> list[dict[str, Any]]:
    return [each for key in keys if isinstance(holder.get(key), list) for each in holder[key] if isinstance(each, dict)]


def _names_tables(values: dict[str, Any]) -> bool:
    """Whether any key may name a table's file. Most cases have none, and need not load the readers."""
    waiting: list[Any] = [values]
    while waiting:
        if isinstance(value := waiting.pop(), dict):
            if "file" in value or any(isinstance(value.get(key), str) for key in ("layer", "layers")):
                return True
            waiting += value.values()
        elif isinstance(value, list):
            waiting += value
    return False
