"""Finds a table's row of headings, and the column that each heading means."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pilefe.errors import InputError
from pilefe.inputs.quantity import first_few, shown
from pilefe.io.readers.cells import Cell, Grid

TITLE_ROWS = 100
_BRACKETS, _COMMA = re.compile(r"([^\[(]*)[\[(](.*)[\])]", re.DOTALL), re.compile(r"(.*),(.*)", re.DOTALL)

Respell = Callable[[str, str], str]  # from a heading's name and unit as written, the name that is meant


@dataclass(frozen=True)
class Column:
    """A column to look for. Case, spaces, underscores and hyphens do not count in names or choices."""

    name: str
    unit: str | None = ""  # values are converted to it, and are in it if the table gives none; None for text
    aliases: tuple[str, ...] = ()
    required: bool = False
    gaps: bool = False  # whether cells may be empty: NaN, or "" for text
    choices: tuple[str, ...] = ()  # for text
    mixed: bool = False  # its unit depends on the row, so its values are `Reading`s
    synonyms: tuple[tuple[str, str], ...] = ()  # other names, each with the choice that it means
    advise: Callable[[str], str] | None = None  # the remedy for a text that is no choice, if not the nearest one


def plain(name: Cell) -> str:
    """A name without what does not count in it."""
    return re.sub(r"[\s_#\-–\ufeff\u200b]+", "", str(name)).casefold()


def listed(headings: Sequence[Cell]) -> str:
    return first_few([shown(heading) for heading in headings])


class Headings:
    """The columns that are looked for."""

    def __init__(self, columns: Sequence[Column], respell: Respell | None) -> None:
        self._names = {plain(name): column for column in columns for name in (*column.aliases, column.name)}
        self._columns, self._respell = columns, respell
        self._required = [column for column in columns if column.required]

    def read(self, cell: Cell) -> tuple[Column | None, str]:
        """The column that a heading means, and its unit, which is in brackets or follows a comma."""
        text = str(cell)[:200]
        bracketed, comma = _BRACKETS.fullmatch(text), _COMMA.fullmatch(text)
        for name, unit in [bracketed.groups()] if bracketed else [(text, ""), *([comma.groups()] if comma else ())]:
            name = plain(self._respell(name, unit.strip()) if self._respell else name)
            if column := self._names.get(name) or self._names.get(re.sub("[.,]", "", name)):  # as in Unit Wt.
                return column, unit.strip()
        return None, ""

    def find(self, grids: list[Grid]) -> tuple[Grid, int]:
        """The row with the most known headings, under any separator and on any sheet."""
        found = []
        for grid in grids:
            rows = [{column for cell in row if (column := self.read(cell)[0])} for row in grid.rows[:TITLE_ROWS]]
            if any(rows):
                found.append((best := max(rows, key=len), grid, rows.index(best)))
        if not found:
            wanted = ", ".join(column.name for column in self._required[:8] or self._columns[:1])
            raise InputError(f"It has no row of headings. Head the columns with names such as {wanted}.")
        _, grid, row = max(found, key=lambda each: len(each[0]))
        for headed, other, _ in found:
            if other.sheet != grid.sheet and len(headed) > 1 and headed >= set(self._required):
                problem = f"Sheets {grid.sheet!r} and {other.sheet!r} both hold such a table."
                raise InputError(f"{problem} Choose one by ending the file's name with it: .xlsx#{grid.sheet}")
        return grid, row

    def match(self, grid: Grid, top: int) -> dict[Column, int]:
        """Where each column is in the row `top`."""
        found: dict[Column, int] = {}
        header = grid.rows[top]
        for index, cell in enumerate(header):
            if (column := self.read(cell)[0]) and found.setdefault(column, index) != index:
                problem = f"{shown(cell)} and {shown(header[found[column]])} both mean {column.name!r}."
                raise InputError(f"{problem} Remove or rename one.", grid.place(top, index))
        if missing := next((column for column in self._required if column not in found), None):
            others = [cell for index, cell in enumerate(header) if cell != "" and index not in found.values()]
            remedy = f", or rename one of the headings that were not recognised: {listed(others)}" if others else ""
            raise InputError(f"There is no column {missing.name!r}. Add it{remedy}.", f"row {top + 1}")
        return found
