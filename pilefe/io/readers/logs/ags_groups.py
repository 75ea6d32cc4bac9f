"""Splits an AGS4 file into its groups of rows. A damaged row is noted, and matters only if its group is asked for."""

import csv
import math
import re
from collections import defaultdict
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.io.readers.numbers import MISSING, scale

_KEYWORD = re.compile(r'\s*"?(GROUP|HEADING|UNIT|TYPE|DATA)"?\s*([,;\t])')
_scale = cache(scale)


class Row(NamedTuple):
    line: int
    cells: dict[str, str]
    units: dict[str, str]

    def text(self, heading: str) -> str:
        return self.cells.get(heading, "").strip()

    def number(self, heading: str, unit: str) -> float:
        """NaN if it is empty. Only a length may come without its unit: it is then in metres, as AGS4 prescribes."""
        if (cell := self.text(heading)).lower() in MISSING:
            return math.nan
        given, place = self.units.get(heading, "").strip(), f"line {self.line} ({heading})"
        if not re.fullmatch(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", cell[:40]):
            raise InputError(f"{shown(cell)} is not a number. Give one, with a decimal point.", place)
        if not given and unit in ("kPa", "kN/m^3"):
            raise InputError("It has no unit. Give that in the group's UNIT row.", place)
        try:
            return float(cell[:40]) * (_scale(given, unit) if unit else 1)
        except InputError as error:
            raise InputError(error.problem, place) from None


class Groups:
    def __init__(self, text: str, wanted: set[str]) -> None:
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self.damaged: dict[str, list[tuple[int, str]]] = defaultdict(list)  # each line's number and text
        self.others: list[str] = []  # the groups that were not wanted
        group, headings, units = "", list[str](), dict[str, str]()
        for number, line in _lines(text):
            keyword, separator = found.groups() if (found := _KEYWORD.match(line)) else ("", ",")
            if keyword == "GROUP":
                group, headings, units = "".join(_cells(line, separator)[:1]).strip(), [], {}
                if group not in wanted:
                    self.others.append(group)
            elif group not in wanted or keyword == "TYPE":
                continue
            elif keyword == "HEADING":
                headings = [each.strip() for each in _cells(line, separator) if each.strip()]
            elif not keyword or not headings or len(cells := _cells(line, separator, len(headings))) != len(headings):
                self.damaged[group].append((number, line))
            elif keyword == "UNIT":
                units = dict(zip(headings, cells, strict=True))
            else:
                self.rows[group].append(Row(number, dict(zip(headings, cells, strict=True)), units))


def _lines(text: str) -> list[tuple[int, str]]:
    """Each with its number. A description that runs on over several lines is joined again."""
    lines: list[tuple[int, str]] = []
    is_open = False
    for number, line in enumerate(text.split("\n"), 1):
        if is_open and not _KEYWORD.match(line) and len(lines[-1][1]) < 10_000:
            lines[-1] = lines[-1][0], f"{lines[-1][1]} {line}"
        elif line.strip(' \t,;"\x1a'):
            lines.append((number, line))
        is_open = bool(lines) and lines[-1][1].count('"') % 2 == 1 and not lines[-1][1].rstrip().endswith('"')
    return lines


def _cells(line: str, separator: str, count: int | None = None) -> list[str]:
    """Those after the keyword. `count` is how many there should be."""
    cells = []
    with suppress(csv.Error):
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))[1:]
    if count is None or len(cells) == count:
        return cells
    if len(cells) > count and not any(cells[count:]):  # a spreadsheet pads each row to the longest
        return cells[:count]
    return line.strip().removesuffix('"').split('","')[1:]  # a lone quotation mark, as in 51°44'37.5", misleads csv
