"""The cells of a sheet or a text file as a person sees them, before anything is made of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from pilefe.errors import InputError

UNPACKED_BYTES = 20_000_000
CELLS = 500_000

Cell: TypeAlias = str | float  # "" if empty
Position: TypeAlias = tuple[int, int]  # a row and a column, from 0


class WithUnit(float):
    """A workbook's number, with the unit that its format shows."""

    unit: str

    def __repr__(self) -> str:
        return f"{self:g} {self.unit}"


@dataclass(frozen=True)
class Grid:
    """A sheet of a workbook, or a text file split at one separator. Every cell of a merged range has its value."""

    rows: list[list[Cell]]
    sheet: str = ""
    separator: str = ""
    merged: Mapping[Position, Position] = field(default_factory=dict)  # from a range's other cells to its first
    warnings: Mapping[Position, str] = field(default_factory=dict)  # about a cell, in case it is used

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def first(self, row: int, column: int) -> Position:
        """The cell that holds this one's value."""
        return self.merged.get((row, column), (row, column))

    def place(self, row: int, column: int) -> str:
        """As a spreadsheet names it."""
        letters, column = "", column + 1
        while column:
            column, last = divmod(column - 1, 26)
            letters = chr(65 + last) + letters
        return f"cell {self.sheet}!{letters}{row + 1}" if self.sheet else f"cell {letters}{row + 1}"


def too_large() -> InputError:
    limit = f"{CELLS:,} cells, or {UNPACKED_BYTES // 10**6} MB unpacked"
    return InputError(f"It is larger than the limit of {limit}. Copy the table into a file of its own.")
