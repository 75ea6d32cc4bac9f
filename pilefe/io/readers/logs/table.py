"""A cone test or a log of SPT counts, from a CSV file or a workbook."""

from itertools import groupby
from pathlib import Path

import numpy as np

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.inputs import shown
from pilefe.io.readers.headings import Column, listed
from pilefe.io.readers.logs.checks import blow_count, checked
from pilefe.io.readers.logs.location import choose
from pilefe.io.readers.numbers import MISSING
from pilefe.io.readers.table import Table, read_table
from pilefe.study.site.layering import LONGEST_GAP
from pilefe.study.site.log import SPT_DRIVE, Cone, Log, Measurement, Stratum

NEW_PUSH = 0.5  # m: a new push of the cone may start this far above the end of the last


def _column(name: str, unit: str | None, aliases: str) -> Column:
    return Column(name, unit, tuple(aliases.split(", ")), required=name == "depth", gaps=name != "depth")


_COLUMNS = [
    _column("depth", "m", "z, test depth, sample depth, penetration, penetration length, depth from, top, from"),
    _column("location", None, "borehole, boring, hole, hole id, borehole id, location id, loca id, cpt, sounding"),
    _column("qc", "kPa", "cone resistance, tip resistance, cone tip resistance"),
    _column("qt", "kPa", "corrected cone resistance, corrected tip resistance"),
    _column("fs", "kPa", "sleeve friction, local friction, friction, sleeve resistance"),
    _column("Rf", "%", "friction ratio"),
    _column("u2", "kPa", "u, pore pressure, pore water pressure"),
    _column("N", None, "SPT, SPT N, N SPT, N value, SPT N value, blows, blow count, blows/ft, blows per foot, N30"),
    _column("N60", None, "SPT N60"),
    _column("energy_ratio", "%", "ER, hammer efficiency"),
    _column("soil", None, "description, soil description, soil type, material, stratum, lithology, USCS, type"),
    _column("unit_weight", "kN/m^3", "total unit weight, bulk unit weight, unit wt, gamma, γ"),
    _column("su", "kPa", "cu, undrained shear strength, undrained strength"),
]


def read_log_table(path: Path, location: str | None) -> Log:
    table = read_table(path, _COLUMNS)
    count = len(table.values["depth"])
    names = np.array(_carried_down(table.values.get("location", np.full(count, ""))))
    log = Log(choose(names.tolist(), location), warnings=table.warnings)
    rows = np.flatnonzero(names == log.name)
    _check_depths(table, rows)
    rows = rows[np.argsort(table.values["depth"][rows], kind="stable")]

    def column(name: str) -> Array:
        return table.values[name][rows] if name in table.values else np.full(len(rows), np.nan)

    depth = column("depth")
    if table.values.keys() & {"qc", "qt"}:
        for name in ("qc", "qt", "fs", "u2"):
            if table.headings.get(name) in table.plain:
                problem = f"{shown(table.headings[name])} has no unit, and cones are read in both MPa and kPa."
                raise InputError(f"{problem} Give it in the heading, as in {name} [MPa].")
        resistance = column("qc" if "qc" in table.values else "qt")
        fs = column("fs") if "fs" in table.values else column("Rf") / 100 * resistance
        log.cone = Cone(depth, column("qc"), fs, column("qt"), column("u2"), area_ratio=np.full(len(rows), np.nan))
    elif not table.values.keys() & {"N", "N60"}:
        others = f" These headings were not recognised: {listed(table.unused)}." if table.unused else ""
        raise InputError(f"A cone test needs the columns qc and fs, and an SPT log needs N or N60.{others}")
    measured = [
        Measurement(at, key, value, "as logged")
        for key in ("unit_weight", "su")
        for at, value in zip(depth, column(key), strict=True)
        if not np.isnan(value)
    ]
    counts = [name for name in ("N60", "N") if name in table.values]
    for at, row, energy in zip(depth, rows, column("energy_ratio"), strict=True):
        if name := next((each for each in counts if table.values[each][row].lower() not in MISSING), ""):
            text, place = str(table.values[name][row]), table.places[name][row]
            measured += blow_count(at, text, 60 if name == "N60" else energy, place, log.warnings)
    log.measurements = checked(measured, log.warnings)
    if "soil" in table.values or not log.cone:
        descriptions = _carried_down(column("soil")) if "soil" in table.values else [""] * len(rows)
        log.strata = _strata(depth, descriptions, log)
    return log


def _check_depths(table: Table, rows: Array) -> None:
    depth, places = table.values["depth"][rows], np.array(table.places["depth"])[rows]
    if (depth < 0).any():
        raise InputError("It is negative. Give depths below the ground, and not levels.", str(places[depth.argmin()]))
    steps = np.diff(depth)
    if (steps > 0).any() and (back := np.flatnonzero(steps < -NEW_PUSH)).size:
        remedy = "Sort the rows by depth, or name each borehole or test in a column `location`."
        raise InputError(f"The depth decreases here. {remedy}", str(places[back[0] + 1]))


def _carried_down(texts: Array) -> list[str]:
    """A name or a description is often written only in its first row."""
    filled: list[str] = []
    for text in (" ".join(str(each).split()) for each in texts):
        filled.append(filled[-1] if filled and not text else text)
    return filled


def _strata(depth: Array, descriptions: list[str], log: Log) -> list[Stratum]:
    """The soil changes midway between two tests, or at a row that has a description and no test."""
    tested = np.isin(depth, log.cone.depth if log.cone else [each.depth for each in log.measurements])
    edges = np.r_[0, np.where(tested[1:], (depth[:-1] + depth[1:]) / 2, depth[1:]), depth[-1]]
    if log.cone or depth[0] > LONGEST_GAP:
        edges[0] = depth[0]
    if not log.cone:
        edges[-1] += SPT_DRIVE
    runs = [(text, list(rows)) for text, rows in groupby(range(len(depth)), key=descriptions.__getitem__)]
    return [Stratum(float(edges[rows[0]]), float(edges[rows[-1] + 1]), text) for text, rows in runs]
