"""Names a file of another kind that was given as a case or a table, and says how to go on."""

import re
from pathlib import Path
from typing import NamedTuple

from pilefe.errors import InputError


class _Format(NamedTuple):
    name: str
    suffix: str | None  # a pattern of the file's name
    start: str | None  # a pattern of its first characters
    way_on: str


_SITE = "Make a table with `pilefe site {name} --out site.csv`, review it, and name that as the case's `layers`."
_TABLE = "A case is a TOML file, which `pilefe new` starts. It can name a table of layers, as in layers = {name!r}."
_COPY = "Start a case with `pilefe new`, and copy the values into it, or into a CSV or xlsx table."
_LPILE = f'{_COPY} The manual\'s page "Coming from LPILE" gives the key for each of its inputs.'
_FORMATS = [
    _Format("an LPILE file", r"\.lp\d*[doprt]", r"LPILEP\d|[\s=]*LPile (?:Plus )?for Windows", _LPILE),
    _Format("an AGS file", r"\.ags", r'\s*(?:"GROUP", ?"|GROUP,PROJ|"\*\*\w{4}")', _SITE),
    _Format("a GEF file", r"\.gef", r"\s*#GEFID", _SITE),
    _Format("a BRO XML file", None, r"\s*<.*broservices\.nl", _SITE),
    _Format("an XML or HTML file", r"\.xml", r"\s*<[?!a-z]", f"Export its values as CSV. {_COPY}"),
    _Format("a PDF file", r"\.pdf", "%PDF", _COPY),
    _Format("a JSON file", r"\.json", r'\s*(?:\[\s*)?\{\s*"', _COPY),
    _Format("a saved result", r"\.pilefe", None, "Open it with `pilefe view`, or with pilefe.read_result."),
]
_NO_CASE = [
    _Format("a workbook", r"\.(?:xls[xmb]?|ods)", r"PK\x03\x04.*(?:xl/|spreadsheet)", _TABLE),
    _Format("a table", r"\.[ct]sv", None, _TABLE),
]
_NO_TABLE = [
    _Format("a TOML file", r"\.toml", None, "Name a CSV or xlsx table here."),
    _Format("a workbook under another name", None, r"PK\x03\x04.*xl/", "End its name with .xlsx."),
]


def refuse_other_format(path: Path, *, table: bool) -> None:
    """For a file that could not be read as a table, or else as TOML. It returns if the file is of no known kind."""
    try:
        with path.open("rb") as file:
            data = file.read(4096)
    except (OSError, ValueError):
        return
    if table and path.suffix.lower().startswith((".xls", ".ods")):  # the reader's own message is the better one
        return
    wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    start = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    for kind in _FORMATS + (_NO_TABLE if table else _NO_CASE):
        by_name = kind.suffix and re.fullmatch(kind.suffix, path.suffix.lower())
        if by_name or (kind.start and re.match(kind.start, start, re.IGNORECASE | re.DOTALL)):
            problem = f"This is {kind.name}, and {'a table' if table else 'a TOML file'} is needed here."
            raise InputError(f"{problem} {kind.way_on.format(name=path.name)}", file=str(path))
