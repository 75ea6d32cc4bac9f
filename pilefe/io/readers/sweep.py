"""The table of rows that a sweep is given."""

import re
from contextlib import suppress
from pathlib import Path

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.errors import InputError
from pilefe.io.readers.cells import read_grids
from pilefe.io.readers.headings import TITLE_ROWS, Column
from pilefe.io.readers.table import read_table
from pilefe.study.sweep.rows import unit_of

_KEY = re.compile(r"\s*([A-Za-z_]+(?:\.\w+)+)\s*(?:[\[(].*[\])])?\s*")


def read_rows(path: Path, case: Case) -> tuple[dict[str, Array], list[str]]:
    """The columns that are headed by keys of the case, and warnings about the others."""
    try:
        cells = [str(cell) for grid in read_grids(path) for row in grid.rows[:TITLE_ROWS] for cell in row]
        columns = {}
        for key in dict.fromkeys(found[1] for cell in cells if (found := _KEY.fullmatch(cell))):
            with suppress(InputError):  # it may be a note, and not a heading
                columns[key] = Column(key, unit_of(case, key))
        if not columns:
            raise InputError("No heading is a key of the case. Head each column as in pile.diameter [m].")
        table = read_table(path, list(columns.values()))
        for found in filter(None, map(_KEY.fullmatch, table.unused)):
            unit_of(case, found[1])  # says what is wrong with a misspelt key
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None
    return table.values, table.warnings
