"""The sheets of an xlsx workbook, as a person sees them."""

import warnings
import zipfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from pilefe.errors import InputError
from pilefe.io.readers.grid import CELLS, UNPACKED_BYTES, Cell, Grid, Position, WithUnit, too_large
from pilefe.io.readers.number_formats import look_of

_HIDDEN = "These cells are hidden, and were read like the others"
_STRUCK_OUT = "These cells are struck out, and were read like the others"
_NOT_SHOWN = "The format of these cells does not show their numbers, which were read all the same"
_ALL_ZERO = "Every formula gives 0, as when a script wrote them. Recalculate (Ctrl+Shift+F9 in LibreOffice), and save"
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SYMBOL_FONT = str.maketrans("efgj¢", "εφγφ′")
_TRUE = ("1", "true")


def read_sheets(path: Path) -> list[Grid]:
    try:
        with zipfile.ZipFile(path) as archive:  # no member unpacks to more than it declares
            if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
                raise too_large()
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            reader = ExcelReader(file, read_only=True, data_only=True, rich_text=True)
            reader.read()
            return list(_sheets(reader))
    except InputError:
        raise
    except PermissionError:
        raise InputError("It cannot be opened. Close it in other programs, and check that you may read it.") from None
    except Exception:  # a damaged workbook raises many kinds
        raise InputError("It cannot be read as a workbook. Save it again as .xlsx, with no password.") from None


def _sheets(reader: Any) -> Iterator[Grid]:
    """openpyxl gives the values. What it leaves out when it streams them comes from the XML itself."""
    # Programs that cannot calculate store 0, or an old value, and ask for a calculation when the file is opened.
    settings = ElementTree.fromstring(reader.archive.read(reader.parser.workbook_part_name)).find("{*}calcPr")
    stale = settings is not None and settings.get("fullCalcOnLoad") in _TRUE
    parts = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
    count = 0
    for sheet in reader.wb.worksheets:
        sheet.reset_dimensions()  # some programs declare them wrongly
        cells = []
        for row in sheet.iter_rows():
            if (count := count + len(row) + 1) > CELLS:
                raise too_large()
            cells.append(list(row))
        yield _grid(sheet, cells, ElementTree.fromstring(reader.archive.read(parts[sheet.title])), stale)


def _grid(sheet: Any, cells: list[Any], xml: ElementTree.Element, stale: bool) -> Grid:
    for (row, column), element in _cells(xml):  # text that is stored in its cell comes without its fonts
        if (inline := element.find("{*}is")) is not None and inline.find("{*}r") is not None:
            runs, style = CellRichText.from_tree(inline), int(element.get("s", 0))
            cells[row][column] = ReadOnlyCell(sheet, row + 1, column + 1, runs, "s", style)
    rows = [[_seen(cell) for cell in row] for row in cells]
    filled = {(r, c): cell for r, row in enumerate(cells) for c, cell in enumerate(row) if cell.value is not None}
    notes = {at: note for at, cell in filled.items() if (note := _warning(cell))}
    shape = len(rows), max(map(len, rows), default=0)

    def put(row: int, column: int, value: Cell) -> None:
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = value

    formulas = dict(_formulas(xml, shape))
    for (row, column), (text, computed) in formulas.items():
        if stale or not computed:
            put(row, column, text)
    if all(at in filled and filled[at].value == 0 for at in formulas):  # LibreOffice keeps such zeros when it saves
        notes |= dict.fromkeys(formulas, _ALL_ZERO)
    merged: dict[Position, Position] = {}
    for area in xml.iterfind("{*}mergeCells/{*}mergeCell"):
        for at in (positions := _positions(area.attrib["ref"], shape))[1:]:
            merged[at] = row, column = positions[0]
            put(*at, rows[row][column] if column < len(rows[row]) else "")  # in place of any value that it covers
    hidden_rows, hidden_columns = _hidden(xml, shape[1])
    for row, column in filled.keys() | merged.keys():
        if sheet.sheet_state != "visible" or row in hidden_rows or column in hidden_columns:
            notes[row, column] = _HIDDEN
    return Grid(rows, sheet.title, merged=merged, warnings=notes)


def _positions(reference: str, shape: tuple[int, int]) -> list[Position]:
    """Those of a range such as B2:C4, as far as the sheet has cells."""
    left, top, right, bottom = range_boundaries(reference)
    rows = range((top or 1) - 1, min(bottom or shape[0], shape[0]))
    columns = range((left or 1) - 1, min(right or shape[1], shape[1]))
    if len(rows) * len(columns) > CELLS:
        raise too_large()
    return list(product(rows, columns))


def _rows(xml: ElementTree.Element) -> Iterator[tuple[int, ElementTree.Element]]:
    number = 0
    for row in xml.iterfind("{*}sheetData/{*}row"):
        number = int(float(row.get("r", number + 1)))
        yield number - 1, row


def _cells(xml: ElementTree.Element) -> Iterator[tuple[Position, ElementTree.Element]]:
    for row, element in _rows(xml):
        number = 0
        for cell in element.iterfind("{*}c"):
            number = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else number + 1
            yield (row, number - 1), cell


def _formulas(xml: ElementTree.Element, shape: tuple[int, int]) -> Iterator[tuple[Position, tuple[str, bool]]]:
    """Each formula's text, and whether a value is stored with it. Empty text is a value."""
    for position, cell in _cells(xml):
        if (formula := cell.find("{*}f")) is not None:
            stored = cell.findtext("{*}v")
            computed = bool(stored) or (stored is not None and cell.get("t") == "str")
            array = formula.get("t") == "array"  # it fills a range, and is written in the first cell alone
            for at in _positions(formula.attrib["ref"], shape) if array else [position]:
                yield at, (f"={formula.text or '...'}", computed)


def _hidden(xml: ElementTree.Element, width: int) -> tuple[set[int], set[int]]:
    """The rows and the columns that are hidden, folded, filtered out or of no size."""
    rows = {at for at, row in _rows(xml) if row.get("hidden") in _TRUE or float(row.get("ht", 1)) == 0}
    columns: set[int] = set()
    for span in xml.iterfind("{*}cols/{*}col"):
        if span.get("hidden") in _TRUE or float(span.get("width", 1)) == 0:
            columns.update(range(int(span.attrib["min"]) - 1, min(int(span.attrib["max"]), width)))
    return rows, columns


def _seen(cell: Any) -> Cell:
    """A number that is shown with other text, or in thousands, becomes text, which is refused if it is used."""
    if cell.value is None:
        return ""
    if type(cell.value) not in (int, float):
        return "".join(_in_font(text, font) for text, font in _runs(cell)).strip()
    look = look_of(cell.value, cell.number_format)
    if not look.digits or (not look.before and not look.after and look.factor == 1):
        return float(cell.value)
    if look.before:
        return f"{look.before} {look.factor * cell.value:g} {look.after}".strip()
    if not look.after:
        return f"shown as {look.factor * cell.value:g}, but holds {cell.value:g}"
    number = WithUnit(look.factor * cell.value)
    number.unit = look.after
    return number


def _warning(cell: Any) -> str:
    if any(font.strike for _, font in _runs(cell)):
        return _STRUCK_OUT
    if type(cell.value) in (int, float) and not look_of(cell.value, cell.number_format).digits:
        return _NOT_SHOWN
    return ""


def _runs(cell: Any) -> list[tuple[str, Any]]:
    """The parts of a cell's text, each with its font."""
    runs = cell.value if isinstance(cell.value, CellRichText) else [cell.value]
    return [(str(run), getattr(run, "font", None) or cell.font) for run in runs]


def _in_font(text: str, font: Any) -> str:
    """So that 25 with a raised 1 for a footnote is not 251, and g in the Symbol font is γ."""
    if font.vertAlign == "superscript":
        text = text.translate(_RAISED)
    if (getattr(font, "rFont", None) or font.name) == "Symbol":
        text = text.translate(_SYMBOL_FONT)
    return text
