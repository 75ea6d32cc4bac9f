"""Reads a table from CSV or xlsx as people save or type it. What is ambiguous is refused, and never guessed."""

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.inputs import shown
from pilefe.io.readers.cells import Cell, Grid, read_grids
from pilefe.io.readers.headings import Column, Headings, Respell, listed, plain
from pilefe.io.readers.numbers import MISSING, decimal_mark, is_number, number, scale, unit_in


@dataclass(frozen=True)
class Reading:
    """A cell that is not yet converted, with its table's decimal mark and its heading's unit."""

    cell: Cell
    mark: str
    unit: str

    def __bool__(self) -> bool:
        return str(self.cell).lower() not in MISSING

    def to(self, unit: str) -> float:
        own = unit_in(self.cell, self.mark)  # then the heading's need not be of the right kind
        return number(self.cell, self.mark, 1.0 if own else scale(self.unit, unit), unit)


@dataclass(frozen=True)
class Table:
    values: dict[str, Array]  # the columns that were found, by `Column.name`
    places: dict[str, list[str]]  # the cell of each value, for messages
    unused: list[str]  # the headings of the other columns
    headings: dict[str, str]  # of those that were found, as written
    notes: list[int]  # the rows of text below the table, counted from 1

    @property
    def warnings(self) -> list[str]:
        found = [f"These columns were not used: {listed(self.unused)}."] if self.unused else []
        return found + [f"The text from row {row} on was taken for a note, and not read." for row in self.notes[:1]]


def read_table(path: str | os.PathLike[str], columns: Sequence[Column], respell: Respell | None = None) -> Table:
    """Any fault raises `InputError`, which names the file and the cell."""
    try:
        headings = Headings(columns, respell)
        return _read(*headings.find(read_grids(Path(path))), headings)
    except InputError as error:
        raise InputError(error.problem, error.key, os.fspath(path)) from None


def _read(grid: Grid, top: int, headings: Headings) -> Table:
    header = grid.rows[top]
    found = headings.match(grid, top)
    units = {index: (headings.read(header[index])[1], top) for index in found.values()}
    body = {at: row for at, row in enumerate(grid.rows) if at > top and any(cell != "" for cell in row)}
    numeric = {index: column for column, index in found.items() if column.unit is not None}
    if body and not "".join(map(str, body[min(body)])).strip("-–—[]() "):  # a rule, or units that are all dashes
        del body[min(body)]
    if body and _is_units(first := body[min(body)], numeric):
        for index in numeric.keys() & range(len(first)):
            if unit := str(first[index]).strip("[]() "):
                if units[index][0] not in ("", unit):
                    raise InputError("The heading has another unit. Give one.", grid.place(min(body), index))
                units[index] = unit, min(body)
        del body[min(body)]
    notes = []
    while len(body) > 1 and _is_note(body[next(reversed(body))], found):
        notes.append(body.popitem()[0] + 1)
    if not body:
        raise InputError("There is nothing below the headings. Give at least one row.", f"row {top + 1}")
    if grid.separator:
        _check_widths(grid, header, body, max(found.values()))
    cells = {i: {grid.place(at, i): row[i] if i < len(row) else "" for at, row in body.items()} for i in found.values()}
    texts = {place: cell for index in numeric for place, cell in cells[index].items() if isinstance(cell, str)}
    mark, values = decimal_mark(texts, grid.separator), {}
    for column, index in found.items():
        if column.mixed:
            values[column.name] = np.array([Reading(cell, mark, units[index][0]) for cell in cells[index].values()])
            continue
        with _errors_at(grid.place(units[index][1], index)):
            factor = 1.0 if column.unit is None else scale(units[index][0], column.unit)
        values[column.name] = np.array([_value(column, *each, mark, factor) for each in cells[index].items()])
    filled = {index for row in (header, *body.values()) for index, cell in enumerate(row) if cell != ""}
    unused = [
        str(header[index] if index < len(header) else "") or f"the one below {grid.place(top, index)}"
        for index in sorted(filled - set(found.values()))
    ]
    places = {column.name: list(cells[index]) for column, index in found.items()}
    written = {column.name: str(header[index]) for column, index in found.items()}
    return Table(values, places, unused, written, sorted(notes))


def _is_units(row: list[Cell], numeric: Mapping[int, Column]) -> bool:
    """Whether a row holds units, as loggers write them below the headings."""
    cells = [cell for index, cell in enumerate(row) if index in numeric and str(cell).lower() not in MISSING]
    return bool(cells) and all(isinstance(cell, str) and re.match(r"[\[(]|[^\W\d]|[%°]", cell) for cell in cells)


def _is_note(row: list[Cell], found: Mapping[Column, int]) -> bool:
    """Whether a row is prose, as a footnote is: it gives no number and no choice, and starts no formula."""
    for column, index in found.items():
        cell = row[index] if index < len(row) else ""
        if is_number(cell) or (column.choices and _choice(column, str(cell))):
            return False
    words = " ".join(str(cell) for cell in row if str(cell).lower() not in MISSING)
    return len(words.split()) > 1 and not any(str(cell).startswith(("=", "#")) for cell in row[1:])


def _check_widths(grid: Grid, header: list[Cell], body: Mapping[int, list[Cell]], last: int) -> None:
    """In a text file, a separator too many or too few moves values into the wrong columns."""
    for at, row in body.items():
        if len(row) <= last or any(cell != "" for cell in row[len(header) :]):
            problem = f"It has {len(row)} cells under {len(header)} headings."
            remedy = "Give one for each, put quotes around a cell that holds the separator, and remove notes."
            raise InputError(f"{problem} {remedy}", f"row {at + 1}")


def _value(column: Column, place: str, cell: Cell, mark: str, factor: float) -> Cell:
    with _errors_at(f"{place} ({column.name})"):
        value = str(cell) if column.unit is None else number(cell, mark, factor, column.unit)
        if value == "" or (isinstance(value, float) and math.isnan(value)):
            if not column.gaps:
                raise InputError("It has no value. Fill it in, or remove the row.")
        elif column.choices:
            if not (choice := _choice(column, str(value))):
                remedy = column.advise(str(value)) if column.advise else suggest(value, column.choices)
                raise InputError(f"{shown(value)} is not known. {remedy}")
            return choice
        return value


def _choice(column: Column, text: str) -> str | None:
    return {
        plain(name): meant for name, meant in (*column.synonyms, *zip(column.choices, column.choices, strict=True))
    }.get(plain(text))


@contextmanager
def _errors_at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, place) from None
