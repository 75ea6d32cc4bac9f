"""The table of rows that a sweep is given."""

import re
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.case.group import Group
from pilefe.errors import InputError
from pilefe.inputs.unit_warnings import in_us_units
from pilefe.io.other_formats import refuse_other_format
from pilefe.io.readers.cells import read_grids
from pilefe.io.readers.headings import TITLE_ROWS, Column
from pilefe.io.readers.table import read_table
from pilefe.study.keys import is_record, unit_of

_NAME = r"[A-Za-z_]+(?:\.\w+){1,7}"
_KEY = re.compile(rf"({_NAME})\s*(?:[\[(].*[\])])?")


def read_rows(path: Path, case: Case | Group, us_units: bool = False) -> tuple[dict[str, Array], list[str]]:
    """The columns that are headed by keys of the case, and warnings about the others."""
    try:
        cells = [str(cell) for grid in read_grids(path) for row in grid.rows[:TITLE_ROWS] for cell in row]
        columns = {}
        for written in dict.fromkeys(found[0] for cell in cells if (found := re.match(_NAME, cell))):
            for key in _spellings(written, case):
                with suppress(InputError):  # it may be a note, and not a heading
                    columns[key] = Column(key, None if is_record(key) else unit_of(case, key))
                    break
        if not columns:
            raise InputError("No heading is a key of the case. Head each column as in pile.diameter [m].")
        table = read_table(path, list(columns.values()))
        for found in filter(None, map(_KEY.fullmatch, table.unused)):
            unit_of(case, found[1])  # says what is wrong with a misspelt key
    except InputError as error:
        refuse_other_format(path, table=True)
        raise InputError(error.problem, error.key, str(path)) from None
    files = {
        key: np.array([path.parent / name for name in table.values[key]]) for key in table.values if is_record(key)
    }
    return table.values | files, table.warnings_beside(us_units=us_units or in_us_units(case))


def _spellings(written: str, case: Case | Group) -> list[str]:
    """The key as it is written, and then with each word in the letter case of a key of the case."""
    fields = [item for _, part in case.parts() for item in type(part).model_fields.items()]
    known = sorted({str(word) for name, field in fields for word in (name, field.validation_alias or name)})
    words = [[each for each in known if each.lower() == word] or [word] for word in written.lower().split(".")]
    return [written, *map(".".join, product(*words))]
