"""Reads a table from CSV or xlsx as people save or type it. What is ambiguous is refused, and never guessed."""

import math
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError, suggest
from pilefe.inputs import shown
from pilefe.inputs.quantity import first_few
from pilefe.inputs.unit_names import is_customary, is_unit, mentions_customary, other_meaning
from pilefe.inputs.unit_warnings import SAME_IN_US
from pilefe.io.other_formats import refuse_other_format
from pilefe.io.readers.cells import read_grids
from pilefe.io.readers.grid import Cell, Grid, Position
from pilefe.io.readers.headings import Column, Heading, Headings, Respell, listed, plain
from pilefe.io.readers.numbers import ERROR, MISSING, decimal_mark, is_number, number, refuse_formula, scale, unit_in

_RARE_UNIT = re.compile(r"m ?[A-Z]{2,3}|[mµμ]s|min|[a-zA-Z]{1,4}/[a-zA-Z]\S*")  # a level too, such as mOD
_GROUP_WITH_UNIT = re.compile(r".*[(\[](.*)[)\]]")
_QUALIFIER = re.compile(r"(?i)(?:eff(?:ective)?|sub(?:merged)?|b[ou]+yant|dry|residual|remou?lded)\b")


@dataclass(frozen=True)
class Reading:
    """A cell that is not yet converted, with its table's decimal mark and its heading's unit."""

    cell: Cell
    mark: str
    unit: str
    rows: int = 1  # of the table, that it is merged over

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
    of_cells: list[str] = field(default_factory=list)  # warnings about hidden cells, units with two meanings and so on
    plain: dict[str, str] = field(default_factory=dict)  # by heading, the unit in which plain numbers were taken
    customary: bool = False  # whether any column is in US units, or a title or a note speaks of them

    @property
    def warnings(self) -> list[str]:
        return self.warnings_beside(us_units=False)

    def warnings_beside(self, *, us_units: bool) -> list[str]:
        """`us_units`: whether the file that the table goes with has any."""
        found = [f"These columns were not used: {listed(self.unused)}."] if self.unused else []
        found += [f"The text from row {row} on was taken for a note, and not read." for row in self.notes[:1]]
        if us_units or self.customary:
            found += [plain_column(heading, unit) for heading, unit in self.plain.items()]
        return found + self.of_cells


def plain_column(heading: str, unit: str) -> str:
    return f"{shown(heading)} has no unit, and was taken in {unit}, though US units are used elsewhere."


def read_table(path: str | os.PathLike[str], columns: Sequence[Column], respell: Respell | None = None) -> Table:
    """Any fault raises `InputError`, which names the file and the cell."""
    try:
        headings = Headings(columns, respell)
        return table_from(*headings.find(read_grids(Path(path))), headings)
    except InputError as error:
        refuse_other_format(Path(path), table=True)
        raise InputError(error.problem, error.key, os.fspath(path)) from None


def table_from(grid: Grid, top: int, headings: Headings) -> Table:
    """The table whose headings are in the row `top`."""
    header, found = headings.of_row(grid, top), headings.match(grid, top)
    units = {index: (header[index].unit, top) for index in found.values()}
    numeric = {index: column for column, index in found.items() if column.unit is not None}
    body = _rows_below(grid, top, found)
    if body and not "".join(map(str, body[min(body)])).strip("-–—[]() "):  # a rule, or units that are all dashes
        del body[min(body)]
    if body and _is_units(first := body[min(body)], numeric):
        for index in numeric.keys() & range(len(first)):
            if unit := str(first[index]).strip("[]() "):
                if units[index][0] not in ("", unit):
                    raise InputError("The heading has another unit. Give only one unit.", grid.place(min(body), index))
                units[index] = unit, min(body)
        del body[min(body)]
    notes = []
    while len(body) > 1 and _is_note(body[next(reversed(body))], found):
        notes.append(body.popitem()[0] + 1)
    if not body:
        raise InputError("There is nothing below the headings. Give at least one row.", f"row {top + 1}")
    if grid.separator:
        _check_widths(grid, top, body, max(found.values()))
    _check_wide_headings(grid, top, body, found)

    cells = {i: [row[i] if i < len(row) else "" for row in body.values()] for i in found.values()}
    places = {i: [grid.place(at, i) for at in body] for i in found.values()}
    texts = {at: cell for i in numeric for at, cell in zip(places[i], cells[i], strict=True) if isinstance(cell, str)}
    mark, values = decimal_mark(texts, grid.separator), {}
    for column, index in found.items():
        unit, row = units[index]
        if column.mixed:
            firsts = [grid.first(at, index) for at in body]
            spans = Counter(firsts)
            readings = [Reading(cell, mark, unit, spans[at]) for cell, at in zip(cells[index], firsts, strict=True)]
            values[column.name] = np.array(readings)
            continue
        with _errors_at(grid.place(row, index)):
            factor = 1.0 if column.unit is None else scale(unit, column.unit)
        pairs = zip(places[index], cells[index], strict=True)
        values[column.name] = np.array([_value(column, place, cell, mark, factor) for place, cell in pairs])

    given = {index: [unit_in(cell, mark) or units[index][0] for cell in cells[index]] for index in numeric}
    all_units = dict.fromkeys(unit for each in given.values() for unit in each)
    used = [(at, index) for at in sorted({top, *body, *(at for _, at in units.values())}) for index in found.values()]
    prose = " ".join(str(cell) for at in (*range(top + 1), *(row - 1 for row in notes)) for cell in grid.rows[at])
    return Table(
        values,
        places={column.name: places[index] for column, index in found.items()},
        unused=_unused(grid, top, header, body),
        headings={column.name: header[index].text for column, index in found.items()},
        notes=sorted(notes),
        of_cells=[
            *_cell_warnings(grid, used),
            *_unread_above(grid, top, {index: header[index] for index in numeric}, given),
            *_summary_row(grid, max(body)),
            *dict.fromkeys(filter(None, map(other_meaning, all_units))),
        ],
        plain={
            header[index].text: str(column.unit)
            for index, column in numeric.items()
            if column.unit not in SAME_IN_US and np.nan_to_num(values[column.name])[np.equal(given[index], "")].any()
        },
        customary=any(map(is_customary, all_units)) or mentions_customary(prose),
    )


def _rows_below(grid: Grid, top: int, found: Mapping[Column, int]) -> dict[int, list[Cell]]:
    """Those that say anything new. One that only continues merged cells is part of the row above."""
    body = {}
    for at in range(top + 1, len(grid.rows)):
        firsts = [grid.first(at, index)[0] for index in range(len(grid.rows[at]))]
        row = [cell if first > top else "" for cell, first in zip(grid.rows[at], firsts, strict=True)]
        filled = [index for index, cell in enumerate(row) if cell != ""]
        if any(firsts[index] == at for index in set(filled).intersection(found.values()) or filled):
            body[at] = row
    return body


def _unused(grid: Grid, top: int, header: list[Heading], body: Mapping[int, list[Cell]]) -> list[str]:
    """The headings of the other columns that hold anything."""
    texts = {index: heading.text for index, heading in enumerate(header) if heading.text}
    filled = {grid.first(at, index)[1] for at, row in body.items() for index, cell in enumerate(row) if cell != ""}
    others = [index for index in sorted(filled | texts.keys()) if index >= len(header) or not header[index].column]
    return [texts.get(index, f"the one below {grid.place(top, index)}") for index in others]


def _cell_warnings(grid: Grid, used: list[Position]) -> list[str]:
    places = defaultdict(list)
    for at in used:
        if at in grid.warnings:
            places[grid.warnings[at]].append(grid.place(*at).removeprefix("cell "))
    return [f"{warning}: {first_few(cells, 8)}." for warning, cells in places.items()]


def _unread_above(grid: Grid, top: int, header: Mapping[int, Heading], units: Mapping[int, list[str]]) -> Iterator[str]:
    """Text just above a heading may be its unit, or the first half of its name. A title is neither."""
    is_title = top > 0 and all(
        grid.first(top - 1, at)[1] == 0 or not cell for at, cell in enumerate(grid.rows[top - 1])
    )
    for index, (_, _, text, _, unread) in header.items():
        of_a_group = (found := _GROUP_WITH_UNIT.fullmatch(unread)) and is_unit(found[1])
        may_be_its_unit = (of_a_group or _RARE_UNIT.fullmatch(unread)) and "" in units[index]
        if may_be_its_unit or (_QUALIFIER.match(unread) and not is_title):
            yield f"{shown(unread)} above {shown(text)} was not read. If it belongs to that heading, join the two."


def _summary_row(grid: Grid, last: int) -> list[str]:
    """Its label may be in a column that is not read. In a sweep it may be meant, so it is not refused."""
    labels = [cell for cell in grid.rows[last] if plain(cell).rstrip(":") in ("total", "sum", "average", "mean")]
    return [f"Row {last + 1} is labelled {shown(label)}, and was read like the others." for label in labels[:1]]


def _check_wide_headings(grid: Grid, top: int, body: Mapping[int, list[Cell]], found: Mapping[Column, int]) -> None:
    """A heading that is merged over two columns of values does not say which is which."""
    for index in range(len(grid.rows[top])):
        if (left := grid.first(top, index)[1]) < index and left in found.values():
            for at in body:
                if grid.cell(at, index) != "" and grid.first(at, index) != grid.first(at, left):
                    problem = f"{shown(grid.cell(top, index))} is the heading of two columns of values."
                    remedy = "Give each its own heading, or write Top and Bottom in a row below it."
                    raise InputError(f"{problem} {remedy}", grid.place(at, index))


def _is_units(row: list[Cell], numeric: Mapping[int, Column]) -> bool:
    """Whether a row holds units, as loggers write them below the headings."""
    cells = [cell for index, cell in enumerate(row) if index in numeric and str(cell).lower() not in MISSING]
    return bool(cells) and all(isinstance(cell, str) and re.match(r"[\[(]|[^\W\d]|[%°]", cell) for cell in cells)


def _is_note(row: list[Cell], found: Mapping[Column, int]) -> bool:
    """Whether a row is prose, as a footnote is: it gives no number and no choice, and starts no formula."""
    for column, index in found.items():
        cell = row[index] if index < len(row) else ""
        if is_number(cell) or ERROR.fullmatch(str(cell)) or str(cell).startswith("="):
            return False
        if column.choices and _choice(column, str(cell)):
            return False
    words = " ".join(str(cell) for cell in row if str(cell).lower() not in MISSING)
    return len(words.split()) > 1 and not any(str(cell).startswith(("=", "#")) for cell in row[1:])


def _check_widths(grid: Grid, top: int, body: Mapping[int, list[Cell]], last: int) -> None:
    """In a text file, a separator too many or too few moves values into the wrong columns."""
    width = max(len(grid.rows[top]), last + 1)
    for at, row in body.items():
        if len(row) <= last or any(cell != "" for cell in row[width:]):
            problem = f"It has {len(row)} cells under {width} headings."
            remedy = "Give one for each, put quotes around a cell that holds the separator, and remove notes."
            raise InputError(f"{problem} {remedy}", f"row {at + 1}")


def _value(column: Column, place: str, cell: Cell, mark: str, factor: float) -> Cell:
    with _errors_at(f"{place} ({column.name})"):
        refuse_formula(cell)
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
        _bare(name): meant for name, meant in (*column.synonyms, *zip(column.choices, column.choices, strict=True))
    }.get(_bare(text))


def _bare(name: str) -> str:
    """Without the punctuation and the year of a citation, as in Sand (Reese et al., 1974)."""
    return re.sub(r"[(),.']", "", plain(re.sub(r"(?i)\bet\.?\sal\b|\b(?:19|20)\d\d(?=\))", "", name)))


@contextmanager
def _errors_at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, place) from None
