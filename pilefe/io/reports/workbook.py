"""One xlsx workbook of a case's inputs and its results."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from pilefe import __version__
from pilefe.analysis.solve import AnyResult
from pilefe.io.display import Units
from pilefe.io.quantities import UNITS, row_noun
from pilefe.io.springs import sample_springs
from pilefe.io.summaries.listing import listing
from pilefe.io.summaries.pile import LISTED
from pilefe.io.summaries.space import CAP_MOVEMENTS, cap_matrices, cap_movements
from pilefe.io.summaries.studies import stiffness_units
from pilefe.io.tables import (
    FORMULA_STARTS,
    forces_rows,
    result_tables,
    springs_table,
)
from pilefe.results.extremes import largest_shear
from pilefe.results.group_result import each_pile, worst_pile
from pilefe.results.space.result import SpaceGroupResult, renamed

LONGEST_HISTORY = 25_000  # steps: a workbook takes about a second to write 5,000
_UNITS = UNITS | {"row": "-", "pile": "-", "neutral_plane": "m", "drag_load": "kN", "energy": "kN m", "damping": "-"}
_EXTREMES = {"deflection": "m", "deflection_time": "s", "acceleration": "m/s^2"}
_EXTREMES |= {"moment": "kN m", "moment_time": "s", "moment_depth": "m"}
_VALUES = {"max_moment": "kN m", "earlier_moment": "kN m", "max_shear": "kN", "max_stress": "kPa"}


def write_workbook(result: AnyResult, path: Path, units: Units) -> None:
    book = Workbook()
    book.remove(book.active)
    _add(book, "summary", ["key", "unit", "value"], _summary(result, units), [24, 10, 100])
    inputs = (
        [prefix + entry.key, entry.meaning, "given" if entry.given else "default", entry.unit, *entry.values]
        for prefix, _, entries in listing(result.case, units, held=result._row is not None)
        for entry in entries
    )
    _add(book, "inputs", ["key", "meaning", "origin", "unit", "value"], inputs, [32, 60, 9, 10, 16])
    piles = each_pile(result)
    curves = [
        springs_table(sample_springs(pile), units) for pile in (piles if len(piles) <= LISTED else [worst_pile(result)])
    ]
    joined = {heading: np.concatenate([table[heading] for table in curves]) for heading in curves[0]}
    for name, table in (result_tables(result, units) | {"curves": joined}).items():
        rows = np.column_stack(list(table.values())).tolist()
        if name == "time-history" and len(rows) > LONGEST_HISTORY:
            rows = [[f"Its {len(rows):,} steps are too many for a workbook. They are in {name}.csv."]]
        _add(book, name, list(table), rows, [max(len(heading) + 3, 13) for heading in table])
    if isinstance(result, SpaceGroupResult):
        _add_group(book, result, units)
    book.save(packed := BytesIO())  # a full disk would leave openpyxl's archive open
    path.write_bytes(packed.getvalue())


def _add_group(book: Any, result: SpaceGroupResult, units: Units) -> None:
    """The report's tables of the piles' forces and of the cap."""
    ending = [] if result.status == "converged" else [[f"NOT CONVERGED: {result.status}"]]
    headings, *rows = forces_rows([result], units)
    _add(book, "forces", headings, rows + ending, [8, *[22] * (len(headings) - 2), 50])
    shown = {name: units.of(UNITS[name], name) for name in CAP_MOVEMENTS}
    rows = [[when, *each * [factor for _, factor in shown.values()]] for when, each in cap_movements(result).items()]
    _add(book, "cap", ["when", *(f"{name} [{unit}]" for name, (unit, _) in shown.items())], rows + ending, [18] * 7)
    if matrices := cap_matrices(result):
        rows = [
            [load, movement, unit, *(factor * matrix[row, column] for matrix in matrices.values())]
            for row, (load, entries) in enumerate(stiffness_units(units.system, len(shown)).items())
            for column, (movement, (unit, factor)) in enumerate(entries.items())
        ]
        _add(book, "stiffness", ["load", "movement", "unit", *matrices], rows, [8, *[16] * (2 + len(matrices))])


def _summary(result: AnyResult, units: Units) -> Iterator[list[Any]]:
    yield ["title", "", result.case.title]
    hinges = {f"hinges.{number}": asdict(hinge) for number, hinge in enumerate(result.hinges, 1)}
    loops = {"loops.last": asdict(result.loops[-1])} if result.loops else {}
    further = renamed(hinges | loops | {"max_shear": asdict(largest_shear(result))}, "row", row_noun(result.case))
    for key, value in (result.summary() | further).items():
        known = _UNITS | ({"value": _VALUES[key]} if key in _VALUES else {})
        if key == "extremes" and value:
            for name, unit in _EXTREMES.items():
                unit, factor = units.of(unit, name)
                yield [f"{key}.{name}", unit, factor * value[name]]
        elif key == "balance":
            yield from ([f"{key}.{name}", "", share] for name, share in value.items())
        elif isinstance(value, dict):
            for name in (name for name in value if name in known and value[name] is not None):
                unit, factor = units.of(known[name], "bending_stress" if known[name] == "kPa" else name)
                yield [f"{key}.{name}", unit, factor * value[name]]
        elif key in ("message", "warnings"):
            yield from ([key.rstrip("s"), "", units.text(text)] for text in np.atleast_1d(value).tolist())
        elif key == "checks":
            yield from _checks(result, units)
        elif key == "residual_deflection" and value is not None:
            unit, factor = units.of("m", key)
            yield [key, unit, factor * value]
        elif key in ("status", "elements", "error_estimate", "utilisation"):
            yield [key, "", value]
    yield ["version", "", f"pilefe {__version__}"]


def _checks(result: AnyResult, units: Units) -> Iterator[list[Any]]:
    for number, check in enumerate(result.checks, 1):
        key, (unit, factor) = f"checks.{number}", units.of(UNITS[check.quantity], check.quantity)
        yield [f"{key}.{check.quantity}", unit, factor * check.value]
        yield [f"{key}.limit", unit, factor * check.limit]
        yield [f"{key}.outcome", "", "EXCEEDED" if check.utilisation > 1 else "met"]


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
