"""One xlsx workbook of a case's inputs and its results."""

import math
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from pilefe import __version__
from pilefe.io.display import Units
from pilefe.io.springs import sample_springs
from pilefe.io.summaries.listing import listing
from pilefe.io.tables import FORMULA_STARTS, path_table, profile_table, springs_table, with_status
from pilefe.results.extremes import largest_shear
from pilefe.results.records import PATH_UNITS, PROFILE_UNITS
from pilefe.results.result import Result

_UNITS = {"settlement": "m"} | PROFILE_UNITS | PATH_UNITS


def write_workbook(result: Result, path: Path, units: Units) -> None:
    book = Workbook()
    book.remove(book.active)
    _add(book, "summary", ["key", "unit", "value"], _summary(result, units), [24, 10, 100])
    inputs = (
        [prefix + entry.key, entry.meaning, "given" if entry.given else "default", entry.unit, *entry.values]
        for prefix, _, entries in listing(result.case, units)
        for entry in entries
    )
    _add(book, "inputs", ["key", "meaning", "origin", "unit", "value"], inputs, [32, 60, 9, 10, 16])
    for name, table in {
        "path": with_status(path_table(result, units), result.status),
        "profile": with_status(profile_table(result.profile, units, result.case), result.status),
        "curves": springs_table(sample_springs(result), units),
    }.items():
        rows = np.column_stack(list(table.values())).tolist()
        _add(book, name, list(table), rows, [max(len(heading) + 3, 13) for heading in table])
    book.save(packed := BytesIO())  # a full disk would leave openpyxl's archive open
    path.write_bytes(packed.getvalue())


def _summary(result: Result, units: Units) -> Iterator[list[Any]]:
    yield ["title", "", result.case.title]
    for key, value in result.summary().items():
        known = _UNITS | ({"value": "kN m"} if key == "max_moment" else {})
        if key == "balance":
            yield from ([f"{key}.{name}", "", share] for name, share in value.items())
        elif isinstance(value, dict):
            for name in filter(known.__contains__, value):
                unit, factor = units.of(known[name], name)
                yield [f"{key}.{name}", unit, factor * value[name]]
        elif key in ("message", "warnings"):
            yield from ([key.rstrip("s"), "", units.text(text)] for text in np.atleast_1d(value).tolist())
        elif key in ("status", "elements", "error_estimate"):
            yield [key, "", value]
    more = {"max_shear": (largest_shear(result), "kN"), "earlier_moment": (result.earlier_moment, "kN m")}
    for key, (found, kind) in more.items():
        if found:
            for name, (unit, factor) in {"value": units.of(kind), "depth": units.of("m")}.items():
                yield [f"{key}.{name}", unit, factor * getattr(found, name)]
    yield ["version", "", f"pilefe {__version__}"]


def _add(book: Any, name: str, headings: list[str], rows: Iterable[Sequence[Any]], widths: list[int]) -> None:
    sheet = book.create_sheet(name)
    for row in [headings, *rows]:
        sheet.append([_cell(sheet, value) for value in row])
    for column, width in enumerate(widths, 1):
        sheet.cell(1, column).font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = "A2"


def _cell(sheet: Any, value: Any) -> Any:
    if value is None or isinstance(value, int | float):
        return value if value is None or math.isfinite(value) else None
    text = str(value)
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    cell = Cell(sheet, value=text or None)
    if text:
        cell.data_type = "s"  # openpyxl takes "=1+1" for a formula, and "#N/A" for an error
    if text.startswith(FORMULA_STARTS):
        cell.quotePrefix = True  # and this keeps it text when the cell is edited
    return cell
