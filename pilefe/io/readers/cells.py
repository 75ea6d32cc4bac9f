"""Opens a CSV file or a workbook."""

import csv
import io
import re
from pathlib import Path

from pilefe.errors import InputError
from pilefe.io.readers.grid import CELLS, Grid, too_large
from pilefe.io.text_file import read_text


def read_grids(path: Path) -> list[Grid]:
    """Every way in which the file might hold a table. A name such as site.xlsx#B-2 picks one sheet."""
    if named := re.fullmatch(r"(.+?\.xls[xm])#(.*)", path.name, re.IGNORECASE):
        sheets = {grid.sheet: grid for grid in read_grids(path.with_name(named[1]))}
        if named[2] not in sheets:
            raise InputError(f"There is no sheet {named[2]!r}. It has {', '.join(map(repr, sheets))}.")
        return [sheets[named[2]]]
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise InputError("This kind of workbook cannot be read. Save it as .xlsx or .csv.")
    if path.suffix.lower() in (".xlsx", ".xlsm") and path.is_file():
        from pilefe.io.readers.workbook import read_sheets  # openpyxl is slow to load

        return read_sheets(path)
    text = read_text(path)
    if sum(map(text.count, ",;\t|\n")) > 2 * CELLS:
        raise too_large()
    grids = []
    for separator in [each for each in ",;\t|" if each in text] or [","]:
        try:
            rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            grids.append(Grid([[cell.strip() for cell in row] for row in rows], separator=separator))
        except csv.Error:
            raise InputError("A cell is too long. Check for a quotation mark that is never closed.") from None
    return grids
