"""The cells of a CSV file or a workbook, before anything is made of them."""

import csv
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from pilefe.errors import InputError
from pilefe.io.text_file import read_text

UNPACKED_BYTES = 20_000_000
CELLS = 500_000

Cell: TypeAlias = str | float  # "" if empty


class Grid(NamedTuple):
    """A sheet of a workbook, or a text file split at one separator."""

    rows: list[list[Cell]]
    sheet: str = ""
    separator: str = ""

    def place(self, row: int, column: int) -> str:
        """As a spreadsheet names it."""
        letters, column = "", column + 1
        while column:
            column, last = divmod(column - 1, 26)
            letters = chr(65 + last) + letters
        return f"cell {self.sheet}!{letters}{row + 1}" if self.sheet else f"cell {letters}{row + 1}"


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
        return _sheets(path)
    text = read_text(path)
    if sum(map(text.count, ",;\t|\n")) > 2 * CELLS:
        raise _too_large()
    grids = []
    for separator in [each for each in ",;\t|" if each in text] or [","]:
        try:
            rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            grids.append(Grid([[cell.strip() for cell in row] for row in rows], separator=separator))
        except csv.Error:
            raise InputError("A cell is too long. Check for a quotation mark that is never closed.") from None
    return grids


def _sheets(path: Path) -> list[Grid]:
    try:
        with zipfile.ZipFile(path) as archive:  # no member unpacks to more than it declares
            if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
                raise _too_large()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = _read(path, data_only=True), _read(path, data_only=False)
    except InputError:
        raise
    except Exception:  # a damaged workbook raises many kinds
        raise InputError("It cannot be read as a workbook. Save it again as .xlsx, with no password.") from None
    return [
        Grid([list(map(_either, *pair)) for pair in zip(rows, formulas[name], strict=True)], name)
        for name, rows in values.items()
    ]


def _either(value: Cell | None, formula: Cell | None) -> Cell:
    """A formula that was never worked out must not pass for an empty cell."""
    return (formula or "") if value is None else value


def _read(path: Path, data_only: bool) -> dict[str, list[list[Any]]]:
    import openpyxl

    sheets: dict[str, list[list[Any]]] = {}
    with path.open("rb") as file:
        count = 0
        for sheet in openpyxl.load_workbook(file, read_only=True, data_only=data_only).worksheets:
            sheet.reset_dimensions()  # some programs declare them wrongly
            rows = sheets[sheet.title] = []
            for row in sheet.iter_rows():
                if (count := count + len(row) + 1) > CELLS:
                    raise _too_large()
                rows.append([_value(cell) for cell in row])
    return sheets


def _value(cell: Any) -> Cell | None:
    if cell.value is None:
        return "" if cell.data_type == "str" else None  # a formula that gives empty text
    if type(cell.value) not in (int, float):
        return str(cell.value).strip()
    # A cell that shows 2 % holds 0.02, which a heading of [%] would otherwise scale again.
    shown_as_percent = cell.number_format.endswith("%") and not cell.number_format.endswith("\\%")
    return f"{100 * cell.value:.14e} %" if shown_as_percent else float(cell.value)


def _too_large() -> InputError:
    limit = f"{CELLS:,} cells, or {UNPACKED_BYTES // 10**6} MB unpacked"
    return InputError(f"It is larger than the limit of {limit}. Copy the table into a file of its own.")
