"""Numbers as people write them: either decimal mark, thousands separators, and units."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress

from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.inputs.unit_names import FULL_WIDTH
from pilefe.inputs.units import convert
from pilefe.io.readers.grid import WithUnit

MISSING = {"", "-", "--", "–", "—", "na", "n/a", "nan", "null", "none"}
_PLAIN = str.maketrans("−–\xa0\u202f\u2009’", "--   '") | FULL_WIDTH
_MICROSTRAIN = re.compile(r"[uµμ] ?(?:[eε]|strains?)|micro[- ]?strains?", re.IGNORECASE)
ERROR = re.compile(r"#[^\W\d_]{1,3}/[^\W_]{1,2}!?|#[A-ZÀ-Þ_¡¿]{2,}[!?]?|#{3,}|Err:\d+")  # in any language
_WITH_MARK = {
    mark: re.compile(
        rf"(?=[-+]?\{mark}?\d)(?P<whole>[-+]?(?:[1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}(?:(?P=gap)\d{{3}})*|\d*))"
        rf"(?:\{mark}(?P<part>\d*))?(?P<power>[eE][-+]?\d+)? *(?P<unit>(?:[^\W\d]|[%°˚'′″\"]).*)?",
    )
    for mark, other in (".,", ",.")
}


def _read(text: str, mark: str) -> tuple[float, str] | None:
    """The number and its unit, if the text is one with this decimal mark."""
    if len(text) > 80 or not (match := _WITH_MARK[mark].fullmatch(text.translate(_PLAIN))):
        return None
    whole = match["whole"].replace(match["gap"] or " ", "")
    return float(f"{whole}.{match['part'] or 0}{match['power'] or ''}"), match["unit"] or ""


def unit_in(cell: str | float, mark: str) -> str:
    """The unit that follows a cell's number, if any does."""
    if isinstance(cell, WithUnit):
        return cell.unit
    return found[1] if isinstance(cell, str) and (found := _read(cell, mark)) else ""


def is_number(cell: str | float) -> bool:
    """Whether a cell is, or was surely meant as, a number with any unit. A numbered sentence is not."""
    return not isinstance(cell, str) or bool(
        re.match(r"[-+−<>~=.,]*\d", cell) and len(re.findall(r"[^\W\d]{2,}", cell)) < 3
    )


def decimal_mark(texts: Mapping[str, str], separator: str) -> str:
    """The one mark of a whole table, from the text of its cells by their places."""
    proof: dict[str, str] = {}
    unclear = []
    for place, text in texts.items():
        point, comma = _read(text, "."), _read(text, ",")
        if bool(point) != bool(comma):
            proof.setdefault("." if point else ",", place)
        elif point != comma and not (separator == "," and "." in text):  # such a file groups no digits with points
            unclear.append(place)
    if len(proof) == 2:
        first, second = proof.values()
        problem = f"{shown(texts[second])} has another decimal mark than {shown(texts[first])} in {first}."
        raise InputError(f"{problem} Use one mark throughout.", second)
    if unclear and not proof:
        problem = (
            f"{shown(texts[unclear[0]])} may have a decimal mark or a thousands separator, and no cell shows which."
        )
        raise InputError(f"{problem} Add a zero to its decimals, or take the separator out.", unclear[0])
    return next(iter(proof), ".")


def scale(given: str, wanted: str) -> float:
    """The factor from the unit of a heading or a cell to the one that is wanted."""
    if not given or given == wanted:
        return 1.0
    unit, target = ("m/m" if each == "-" else _MICROSTRAIN.sub("ppm", each) for each in (given, wanted))
    for spelled in (unit, unit.lower()):  # a heading in capitals has its unit in them too
        with suppress(InputError):
            return convert(f"1 {spelled}", target)[0]
    kind = f"one that converts to {wanted}" if wanted else "none, or %"
    if re.search(r"(?i)(A?[OH]D|RL|M?SL|LAT|NAP|NAVD\w*|elev\w*)$", given):
        kind += ", with depths measured down from the ground, and not levels"
    raise InputError(f"The unit {shown(given)} is not known, or is of the wrong kind. Give {kind}.")


def refuse_formula(cell: str | float) -> None:
    """A formula that was never worked out, or that failed, must not pass for a value or for an empty cell."""
    if str(cell).startswith("="):
        remedy = "Open and save the workbook, to calculate it. In LibreOffice, press Ctrl+Shift+F9 before you save."
        raise InputError(f"{shown(cell)} is a formula whose value has not been calculated. {remedy}")
    if ERROR.fullmatch(str(cell)):
        raise InputError(f"{shown(cell)} is a spreadsheet's error value. Correct the formula, or empty the cell.")


def number(cell: str | float, mark: str, factor: float, wanted: str) -> float:
    """NaN for an empty cell. A unit in the cell takes the place of the heading's `factor`."""
    if isinstance(cell, str) and cell.lower() in MISSING:
        return math.nan
    if not (found := _read(cell, mark) if isinstance(cell, str) else (cell, unit_in(cell, mark))):
        refuse_formula(cell)
        raise InputError(f"{shown(cell)} is not a number. Give one number.")
    if not math.isfinite(value := found[0] * (scale(found[1], wanted) if found[1] else factor)):
        raise InputError(f"{shown(cell)} is too large. Give a finite number.")
    return value
