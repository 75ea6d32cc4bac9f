"""The table and the folder that are written for a sweep."""

import csv
import math
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.io.display import Units
from pilefe.io.folder import write_json, writing_into
from pilefe.io.summaries.sweep import heading, summary, usual_column
from pilefe.io.tables import inert
from pilefe.study.sweep.fragility import intensity_key
from pilefe.study.sweep.table import SweepTable

_BLOCK = 5000  # rows that are turned into text at a time


def write_csv(table: SweepTable, path: str | os.PathLike[str], units: str) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{shown(path)} cannot be used. Give the path of a file.", "path")
    show, draft = Units(units, millimetres=False), Path(f"{os.fspath(path)}.{os.getpid()}.draft")
    headed = {name: heading(table, name, show) if name in table.units else (name, None) for name in table}
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(inert(title) for title, _ in headed.values())
            for at in range(0, len(table), _BLOCK):
                cells = (_cells(table[name][at : at + _BLOCK], factor) for name, (_, factor) in headed.items())
                writer.writerows(zip(*cells, strict=True))
        draft.replace(path)
    except OSError as error:
        raise InputError(f"It cannot be written ({error.strerror}). Check the path.", file=os.fspath(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _cells(values: Array, factor: float | None) -> list[str]:
    if factor is None:
        return [inert(text) for text in values.tolist()]
    return ["" if math.isnan(value) else f"{factor * value + 0:.9g}" for value in values.tolist()]


def write_sweep(
    table: SweepTable, folder: Path, units: str, column: str | None, exceeds: Mapping[str, float | str]
) -> None:
    """The table, its summary, and the plots that suit it."""
    from matplotlib.figure import Figure  # not needed for the table alone

    from pilefe.io.figures.drawing import save

    column = column or usual_column(table)
    heading(table, column, Units(units))  # which refuses a column that cannot be plotted
    figures, limit = summary(table, exceeds), exceeds.get(column)
    with writing_into(folder, "sweep") as draft:
        write_csv(table, draft / "sweep.csv", units)
        write_json(draft / "sweep.json", figures)
        drawings: dict[str, Callable[..., object]] = {"curves": table.plot_curves}
        if table.drawn or (limit and not intensity_key(table)):  # all intensities in one heap would mean nothing
            drawings["histogram"] = partial(table.plot_histogram, limit=limit)
        if len(table.varied.keys() & table.units) > 1:
            drawings["tornado"] = table.plot_tornado
        if intensity_key(table):
            sheet = Figure(figsize=(11 if limit else 7.5, 4.8), layout="constrained")
            axes = sheet.subplots(1, 2 if limit else 1, sharey=True, squeeze=False)[0]
            table.plot_ida(column=column, axes=axes, limit=limit, units=units)
            save(sheet, draft / "ida.png")
        for name, draw in drawings.items():
            sheet = Figure(figsize=(7.5, 4.8), layout="constrained")
            with suppress(InputError):  # rows that allow no tornado chart get none
                draw(column=column, axes=sheet.subplots(), units=units)
                save(sheet, draft / f"{name}.png")
