"""Finds a table's row of headings, and the column that each heading means."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import permutations, takewhile
from typing import NamedTuple

from pilefe.errors import InputError
from pilefe.inputs.quantity import first_few, shown
from pilefe.inputs.unit_names import FULL_WIDTH, is_unit
from pilefe.io.readers.grid import Cell, Grid
from pilefe.io.readers.numbers import is_number

TITLE_ROWS = 100
_PART = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|([^\[(,]+)")
_MULTIPLIER = re.compile(r"[\[(]?[xX×*] ?10")
_VARIANTS = str.maketrans("’‘′´`ʹϕøɸɣϵɛ₀₅ᵤ", "''''''φφφγεε05u")  # other ways to type a prime or a symbol

Respell = Callable[[str, str], str]  # from a heading's name and unit as written, the name that is meant


@dataclass(frozen=True, eq=False)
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
    instead: str = ""  # the name of a column that will do in place of this required one


@lru_cache(maxsize=8192)  # a site table's columns have thousands of names
def plain(name: Cell) -> str:
    """A name without what does not count in it."""
    return re.sub(r"[\s_#\-–\ufeff\u200b]+", "", str(name)).casefold().translate(_VARIANTS)


def listed(headings: Sequence[Cell]) -> str:
    return first_few([shown(heading) for heading in headings])


class Heading(NamedTuple):
    column: Column | None  # None if it is not known
    unit: str
    text: str  # as written
    rows: int = 1  # that its name is spread over
    unread: str = ""  # text above it that is no part of it, and may have been meant to be


class Headings:
    """The columns that are looked for."""

    def __init__(self, columns: Sequence[Column], respell: Respell | None) -> None:
        self._names = {plain(name): column for column in columns for name in (*column.aliases, column.name)}
        self._columns, self._respell = columns, respell
        self._required = [column for column in columns if column.required]
        self.read = cache(self._read)

    def _read(self, cell: Cell) -> tuple[Column | None, str]:
        """The column that a heading means, and its unit."""
        for names, unit in _splits(str(cell)[:200].translate(FULL_WIDTH)):
            if self._respell:
                names = [self._respell(name, unit) for name in names]
            orders = permutations(names) if len(names) <= 3 else [tuple(names)]
            if column := next(filter(None, (self._named("".join(order)) for order in orders)), None):
                return column, unit
            if len(meant := set(map(self._named, names))) == 1 and None not in meant:  # as in Friction angle, φ
                return meant.pop(), unit
        return None, ""

    def _named(self, name: str) -> Column | None:
        return self._names.get(plain(name)) or self._names.get(re.sub("[.,:]", "", plain(name)))  # as in Unit Wt.

    def of_row(self, grid: Grid, row: int) -> list[Heading]:
        """Each cell of a row as a heading, with what stands over it: From and To may be under Depth (ft)."""
        above = range(row - 1, max(row - 3, -1), -1)
        width = max(len(grid.rows[at]) for at in (row, *above))
        headings, group = [], ""
        for index in range(width):
            own, (first_row, first_column) = grid.cell(row, index), grid.first(row, index)
            if first_column < index:
                headings.append(Heading(None, "", ""))
                continue
            own = own if isinstance(own, str) else f"{own:g}"
            over = takewhile(_is_words, (grid.cell(at, index) for at in above))
            texts = [str(cell) for cell in over][row - first_row :]
            heading = self._under(own, list(dict.fromkeys(texts)))
            # CSV keeps a merged heading in its first column alone, and so does text that is centred across cells.
            if own and group and not texts and (spread := self._under(own, [group])).rows > 1:
                heading = spread
            else:
                group = texts[0] if texts else ""
            if not texts and not heading.unit and headings and _shares_a_kind(headings[-1], heading):
                heading = heading._replace(unread=headings[-1].unread)
            headings.append(heading)
        return headings

    def _under(self, own: str, over: list[str]) -> Heading:
        """`over` runs upwards. A title there is passed over, but a unit is not."""
        if not own:
            return Heading(*self.read(over[0]), over[0]) if over else Heading(None, "", "")
        for count in range(len(over), 0, -1):
            text = " ".join([*reversed(over[:count]), own])
            column, unit = self.read(text)
            if column:
                return Heading(column, unit, text, count if is_unit(own.strip("[]() ")) else count + 1)
        column, unit = self.read(own) if _is_words(own) else (None, "")
        units = [part for text in over for part in _parts(text)[-1:] if is_unit(part)]
        if column and column.unit is not None and over and _MULTIPLIER.match(over[0]):  # which is refused as a unit
            return Heading(column, over[0], own)
        if column and column.unit is not None and not unit and units:
            return Heading(column, units[0], f"{own} ({units[0]})", unread=over[0])
        return Heading(column, unit, own, unread=over[0] if over else "")

    def find(self, grids: list[Grid]) -> tuple[Grid, int]:
        """The row with the most known headings, under any separator and on any sheet."""
        found = []
        for grid in grids:
            rows = [self.of_row(grid, row) for row in range(min(len(grid.rows), TITLE_ROWS))]
            # The m in a row of units is not the m of the m-method.
            known = [{each.column: each.rows for each in row if each.column and not is_unit(each.text)} for row in rows]
            if any(known):
                best = max(range(len(known)), key=lambda row: (len(known[row]), sum(known[row].values())))
                found.append((known[best].keys(), grid, best))
                for row in range(best - 1):
                    if (
                        len(known[row]) > 1
                        and not self._missing(known[row])
                        and any(map(is_number, grid.rows[row + 1]))
                    ):
                        problem = f"It has headings in rows {row + 1} and {best + 1}."
                        raise InputError(f"{problem} Put all the rows under one row of headings.", f"row {best + 1}")
        if not found:
            wanted = ", ".join(column.name for column in self._required[:8] or self._columns[:1])
            raise InputError(f"It has no row of headings. Head the columns with names such as {wanted}.")
        _, grid, row = max(found, key=lambda each: len(each[0]))
        for headed, other, _ in found:
            if other.sheet != grid.sheet and len(headed) > 1 and self._missing(headed) is None:
                problem = f"Sheets {grid.sheet!r} and {other.sheet!r} both hold such a table."
                raise InputError(f"{problem} Choose one by ending the file's name with it: .xlsx#{grid.sheet}")
        return grid, row

    def match(self, grid: Grid, top: int) -> dict[Column, int]:
        """Where each column is in the row `top`."""
        found: dict[Column, int] = {}
        header = self.of_row(grid, top)
        for index, (column, _, text, *_) in enumerate(header):
            if column and found.setdefault(column, index) != index:
                problem = f"{shown(text)} and {shown(header[found[column]].text)} both mean {column.name!r}."
                raise InputError(f"{problem} Remove or rename one.", grid.place(top, index))
        if missing := self._missing(found):
            others = [heading.text for heading in header if heading.text and not heading.column]
            remedy = f", or rename one of the headings that were not recognised: {listed(others)}" if others else ""
            raise InputError(f"There is no column {missing.name!r}. Add it{remedy}.", f"row {top + 1}")
        return found

    def _missing(self, found: Iterable[Column]) -> Column | None:
        names = {column.name for column in found}
        return next((each for each in self._required if names.isdisjoint({each.name, each.instead})), None)


def _shares_a_kind(left: Heading, right: Heading) -> bool:
    """Whether the left one took its unit from a group's heading, which may be over both."""
    takes_its_unit = left.unit and len(parts := _parts(left.unread)) > 1 and parts[-1] == left.unit
    return bool(takes_its_unit and left.column and right.column and left.column.unit == right.column.unit)


def _is_words(cell: Cell) -> bool:
    return cell != "" and not is_number(cell)


def _parts(text: str) -> list[str]:
    """What brackets and commas divide. Brackets within brackets, as in [kN/(m rad)], divide nothing."""
    return [part.strip() for found in _PART.findall(text) if (part := "".join(found)).strip()]


def _splits(text: str) -> Iterator[tuple[list[str], str]]:
    """The ways to take a heading as names and a unit, with the likeliest first."""
    parts = _parts(text.rstrip("*†‡: "))
    if units := [at for at, part in enumerate(parts) if at and is_unit(part)]:
        yield parts[: units[-1]] + parts[units[-1] + 1 :], parts[units[-1]]
    else:
        yield parts, ""
    if len(parts) > 1 and len(units) < 2:  # a rarer unit, or a word that will be refused as one
        yield parts[:-1], parts[-1]
    unit = parts.pop() if units and units[-1] == len(parts) - 1 else ""
    for gap in re.finditer(r" in |\s*/\s*|[\s_]+", parts[-1] if parts else ""):
        name, rest = parts[-1][: gap.start()], parts[-1][gap.end() :]
        if not unit and is_unit(rest):  # as in su kPa, su_kPa, su / kPa or Depth in m
            yield [*parts[:-1], name], rest
        elif "/" not in gap[0] and "_" not in gap[0]:  # as in Friction angle φ
            yield [*parts[:-1], name, rest], unit
