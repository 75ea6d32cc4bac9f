"""The Dutch formats for a cone test, GEF and BRO XML, through pygef."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.io.readers.logs.location import choose
from pilefe.io.readers.numbers import scale
from pilefe.study.site.log import Cone, Log

if TYPE_CHECKING:
    from pygef.cpt import CPTData

# By pygef's name: the quantity's number in a GEF file, the unit that both formats prescribe, and ours.
_COLUMNS = {
    "penetrationLength": (1, "m", "m"),
    "depth": (11, "m", "m"),
    "coneResistance": (2, "MPa", "kPa"),
    "correctedConeResistance": (13, "MPa", "kPa"),
    "localFriction": (3, "MPa", "kPa"),
    "porePressureU2": (6, "MPa", "kPa"),
    "frictionRatio": (4, "", ""),
    "inclinationResultant": (8, "", ""),
}
PREDRILLED, GROUNDWATER, WATER_DEPTH = 13, 14, 15  # the numbers of these variables in a GEF file
_ZID = re.compile(r"^#ZID *=[^,\n]*(?:, *([-+]?\d*\.?\d+(?:\.?[eE][-+]?\d+)?))?.*\n", re.MULTILINE)


def read_gef(text: str, location: str | None) -> Log:
    if len(parts := re.split(r"^#EOH *=.*\n", text, flags=re.MULTILINE)) != 2:
        raise InputError("A GEF file has one line #EOH=, between its header and its readings. Give one whole test.")
    header, body = parts
    header = re.sub(r"(?<=[^= ]) +$", "", header, flags=re.MULTILINE)  # or they become part of a separator
    level = _ZID.search(header)
    # pygef fails on a datum that it does not know, and on a column that starts with whole numbers, as voids are.
    header = _ZID.sub("", header) + "#ZID= 31000, 0\n#EOH=\n"
    if not re.search(r"#COLUMNSEPARATOR *= *,", header) and re.search(r"\d,\d", body):
        raise InputError("Its readings have decimal commas. A GEF file needs decimal points.")
    body = re.sub(
        r"(?<![\w.+-])([-+]?\d+)(?![\w.])", r"\1.0", body.expandtabs(1) if "SEPARATOR" not in header else body
    )
    with _pygef("a GEF cone test"):
        from pygef import read_cpt

        test = read_cpt(
            io.BytesIO((header + body).encode()), replace_column_voids=False, remove_pre_excavated_rows=False
        )
    log = _log(test, choose([test.alias or ""], location), _length(test, PREDRILLED))
    log.elevation = float(level[1]) if level and level[1] else None
    _water(log, test)
    if (count := re.search(r"#LASTSCAN *= *(\d+)", header)) and int(count[1]) > len(test.data):
        log.warnings.append(f"Only {len(test.data):,} of its {int(count[1]):,} rows are whole. It may be cut short.")
    return log


def read_bro(text: str, location: str | None) -> Log:
    with _pygef("a cone test in BRO XML"):
        from pygef.broxml.parse_cpt import read_cpt

        text = re.sub(r"^<\?xml[^>]*>", "", text)  # it may name an encoding that the text no longer has
        tests = {each.bro_id or "": each for each in read_cpt(io.BytesIO(text.encode()))}
        if not tests:
            raise ValueError("it holds none")
    test = tests[name := choose(tests, location)]
    log = _log(test, name, test.predrilled_depth)
    log.water_table, log.elevation = test.groundwater_level, test.delivered_vertical_position_offset
    return log


@contextmanager
def _pygef(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except ImportError:
        raise InputError(
            f'Reading {kind} needs pygef. Install it with `pip install pygef`, or the extra ".[site]".'
        ) from None
    except Exception as error:  # pygef lets through whatever its parsers raise
        reason = str(error).strip().partition("\n")[0][:200]
        raise InputError(
            f"It cannot be read as {kind} ({reason}). Correct it, or copy its readings into a table."
        ) from None


def _log(test: "CPTData", name: str, predrilled: float | None) -> Log:
    length, depth, qc, qt, fs, u2, ratio, lean = (_column(test, column) for column in _COLUMNS)
    if np.isnan(depth).all():
        steps = np.diff(length, prepend=0) * np.cos(np.radians(np.nan_to_num(lean)))
        depth = np.cumsum(steps) if np.isfinite(length).all() else length
    fs = ratio / 100 * qc if np.isnan(fs).all() else fs
    area_ratio = np.full_like(qc, test.cone_surface_quotient or np.nan)
    below = ~(length < (predrilled or 0))  # above it the cone was in the hole, or in its backfill
    log = Log(name, Cone(*(each[below] for each in (depth, qc, fs, qt, u2, area_ratio))))
    if predrilled:
        log.warnings.append(f"The test was pre-drilled to {predrilled:g} m. No reading above that is used.")
    return log


def _column(test: "CPTData", name: str) -> Array:
    """In m or kPa, with NaN for a void. pygef would join the readings across a void, and takes no note of units."""
    number, usual, wanted = _COLUMNS[name]
    units = {int(each[3]): each[1] for each in (test.raw_headers or {}).get("COLUMNINFO", ())}
    if name not in test.data.columns or (units and number not in units):
        return np.full(len(test.data), np.nan)
    try:
        values: Array = test.data[name].to_numpy().astype(float)
    except ValueError as error:
        raise InputError(f"A reading is not a number ({str(error)[-60:]}). Correct it.", name) from None
    void = (test.column_void_mapping or {}).get(name, np.nan)
    values[np.abs(values) == abs(void)] = np.nan  # pygef has dropped the sign of a depth
    try:
        unit = re.sub(r"\(.*", "", units.get(number, usual)).strip()  # as in "MPa (megaPascal)"
        return values * (scale("MPa" if unit.lower() == "mpa" else unit or usual, wanted) if wanted else 1)
    except InputError as error:
        raise error.under(name) from None


def _variable(test: "CPTData", number: int) -> list[str]:
    """The value, the unit and the words of a GEF file's MEASUREMENTVAR."""
    lines = (each[1:] for each in test.raw_headers.get("MEASUREMENTVAR", ()) if each[0].strip() == str(number))
    return [text.strip() for text in next(lines, ())]


def _length(test: "CPTData", number: int) -> float | None:
    """Such a variable in m, if the file gives it."""
    value, unit, *_ = *_variable(test, number), "", ""
    try:
        length = float(value)
    except ValueError:
        return None
    # The unit may have a remark after it, as in "m NAP".
    known = re.match(r"(?:mm|cm|dm|ft|feet)\b", unit, re.IGNORECASE)
    return length * scale(known[0], "m") if known else length


def _water(log: Log, test: "CPTData") -> None:
    """Some files give the groundwater as a level and others as a depth, and only the line's own words say which."""
    if (sea := _length(test, WATER_DEPTH) or 0) > 0:
        log.water_table = -sea
    elif (value := _length(test, GROUNDWATER)) is not None:
        words = " ".join(_variable(test, GROUNDWATER)[1:])
        is_level = re.search(r"\b(?:N\.?A\.?P|TAW|ZID|datum)\b", words, re.IGNORECASE)
        is_depth = re.search(r"maaiveld|\bmv\b|diepte|depth|below", words, re.IGNORECASE)
        if is_level and log.elevation is not None:
            log.water_table = round(log.elevation - value, 3)
        elif is_depth and not is_level:
            log.water_table = abs(value)
        else:
            log.warnings.append(f"Its groundwater, {value:g} m, may be a depth or a level, and was not used.")
