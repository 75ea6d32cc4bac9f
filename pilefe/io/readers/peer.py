"""Reads an accelerogram in the AT2 format of the PEER strong-motion database."""

import re

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.inputs.samples import MOST_SAMPLES
from pilefe.io.readers.numbers import scale

HEADER_LINES = 10  # the format has four, and people add notes
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
_LAYOUTS = [
    re.compile(rf"NPTS *= *([0-9]+) *,? *DT *= *({_NUMBER}) *(?:S(?:EC\w*)?\b.*|,.*)?$", re.IGNORECASE),
    re.compile(rf"([0-9]+)[ ,]+({_NUMBER})[ ,]+NPTS *,? *DT\b", re.IGNORECASE),
]
_VALUE = re.compile(_NUMBER)
_GAP = re.compile(r"\s+|(?<=[0-9])(?=-)")  # in fixed columns, a minus sign may touch the number before it


def is_at2(text: str) -> bool:
    return any("NPTS" in line.upper() for line in text.split("\n", HEADER_LINES)[:HEADER_LINES])


def read_at2(text: str) -> tuple[float, Array]:
    """The interval in s, and the accelerations in m/s²."""
    lines = text.replace("\xa0", " ").rstrip("\x1a \t\n").split("\n")  # old files end with Ctrl-Z
    last = next((at for at, line in enumerate(lines[:HEADER_LINES], 1) if "NPTS" in line.upper()), 4)
    header = " ".join("".join(lines[last - 1 : last])[:200].split())
    if not (sizes := next(filter(None, (layout.match(header) for layout in _LAYOUTS)), None)):
        remedy = "Write it as 'NPTS= 4096, DT= .0100 SEC', or as '4096 0.0100 NPTS, DT'."
        raise InputError(f"{shown(header)} does not give the count and the interval. {remedy}", f"line {last}")
    count, interval = int(sizes[1]), _float(sizes[2])
    if not 2 <= count <= MOST_SAMPLES or not 0 < interval < np.inf:
        remedy = f"Give NPTS from 2 to {MOST_SAMPLES:,}, and DT above 0."
        raise InputError(f"{shown(header)} cannot be used. {remedy}", f"line {last}")
    factor, words = _unit(lines[: last - 1]), []
    for number, line in enumerate(lines[last:], last + 1):
        for word in filter(None, _GAP.split(line)):
            if len(word) > 40 or not _VALUE.fullmatch(word) or not np.isfinite(_float(word)):
                raise InputError(f"{shown(word)} is not a finite number. Correct it.", f"line {number}")
            words.append(word)
    if len(words) != count:
        problem = f"The header says {count:,} values, and the file has {len(words):,}."
        raise InputError(f"{problem} Check that it is whole, or correct NPTS.", f"line {last}")
    if all(re.search(r"[eEdD][-+]\d\d$", word) for word in words[-6:-1]) and _is_cut_short(words[-1]):
        raise InputError(f"{shown(words[-1])} is cut short. Check that the file is whole.", f"line {len(lines)}")
    return interval, factor * np.array([_float(word) for word in words])


def _unit(lines: list[str]) -> float:
    """The factor to m/s², from the line that says what the values are."""
    for number, line in reversed(list(enumerate(lines, 1))):
        if found := re.search(r"UNITS +(?:OF|ARE) +([^\s,]+)", line[:200], re.IGNORECASE):
            if other := re.match(r"\s*(VELOCITY|DISPLACEMENT)", line, re.IGNORECASE):
                raise InputError(f"It holds {other[1].lower()}. Give the record of acceleration.", f"line {number}")
            if re.match(r"\s*[(\[]?\s*(?:[/*xX×]\s*)?\d", line[found.end() :]):
                raise InputError("The unit has a factor after it. Give the values without one.", f"line {number}")
            try:
                return scale(found[1].rstrip(".") or "none", "m/s^2")
            except InputError as error:
                raise error.under(f"line {number}") from None
    remedy = "Write the unit above the count, as in 'ACCELERATION TIME SERIES IN UNITS OF G'."
    raise InputError(f"The header gives no unit. {remedy}", f"line {max(len(lines), 1)}")


def _is_cut_short(word: str) -> bool:
    """Without its power of ten, the last value would be a spike."""
    return _float(word) != 0 and not re.search(r"[eEdD][-+]\d\d$", word)


def _float(word: str) -> float:
    return float(word.lower().replace("d", "e"))
