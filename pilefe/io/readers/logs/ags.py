"""A cone test or a borehole from an AGS4 file."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pilefe.errors import InputError
from pilefe.inputs.quantity import first_few
from pilefe.io.readers.logs.ags_groups import Groups, Row
from pilefe.io.readers.logs.checks import blow_count, checked
from pilefe.io.readers.logs.location import choose
from pilefe.soil.layers import WATER
from pilefe.study.site.log import Cone, Log, Measurement, Stratum

# The heading of each result that is used: its key, its unit, and the test's name. It starts with its group.
_RESULTS = {
    "LDEN_BDEN": ("unit_weight", "kN/m^3", "bulk density"),
    "TRIT_CU": ("su", "kPa", "triaxial"),
    "TRET_CU": ("su", "kPa", "triaxial"),
    "TREG_CU": ("su", "kPa", "triaxial"),
    "IVAN_IVAN": ("su", "kPa", "field vane"),
    "LVAN_VNPK": ("su", "kPa", "laboratory vane"),
    "TREG_PHI": ("phi", "", "triaxial"),
    "SHBG_PHI": ("phi", "", "shear box"),
    "RUCS_UCS": ("qu", "kPa", "uniaxial compression"),
    "CORE_RQD": ("RQD", "", "core"),
}
_DEPTHS = ("IVAN_DPTH", "CORE_TOP", "SPEC_DPTH", "SAMP_TOP")  # the first that a row has
_SPECIMEN = ("SAMP_TOP", "SAMP_REF", "SAMP_ID", "SPEC_REF", "SPEC_DPTH")
_LOGS = ("GEOL", "SCPT", "ISPT")
_WANTED = {*_LOGS, "LOCA", "SCPG", "WSTG", "WSTD", "TRIG", *(heading[:4] for heading in _RESULTS)}
_NO_RESULTS = {"PROJ", "TRAN", "DICT", "ABBR", "TYPE", "UNIT", "FILE", "SAMP"}
OVERLAP = 1.0  # m. Pushes of one test overlap by less

Rows = dict[str, list[Row]]  # of one location, by group


def read_ags(text: str, location: str | None) -> Log:
    groups = Groups(text, _WANTED)
    names = [row.text("LOCA_ID") for group in _LOGS for row in groups.rows[group]]
    if not names:
        damaged = [f"line {line}" for group in _LOGS for line, _ in groups.damaged[group]]
        remedy = f"These rows are damaged: {first_few(damaged, 5)}." if damaged else "Give a file that has one."
        raise InputError(f"It has no cone test (SCPT), strata (GEOL) or SPT counts (ISPT). {remedy}")
    tests = {f"{row.text('LOCA_ID')}/{row.text('SCPG_TESN')}": row for row in groups.rows["SCPT"]}
    one = tests.get(location or "") if location not in names else None
    place = one.text("LOCA_ID") if one else choose(names, location)
    rows = {group: [row for row in groups.rows[group] if row.text("LOCA_ID") == place] for group in _WANTED}
    if one:
        for group in ("SCPT", "SCPG"):
            rows[group] = [row for row in rows[group] if row.text("SCPG_TESN") == one.text("SCPG_TESN")]

    log = Log(location or place, _cone(rows) if rows["SCPT"] else None, _strata(rows["GEOL"]))
    log.measurements = checked([*_results(rows, log.warnings), *_blows(rows["ISPT"], log.warnings)], log.warnings)
    log.elevation = next(iter(_numbers(rows["LOCA"], "LOCA_GL", "m", log.warnings)), None)
    log.water_table = _water_table(rows, log.warnings)
    elsewhere = set(names) - {place}
    for group, lines in groups.damaged.items():
        if ours := [str(n) for n, line in lines if elsewhere.isdisjoint(line.replace('"', "").split(",")[1:2])]:
            log.warnings.append(f"These lines of {group} are damaged, and were left out: {first_few(ours, 8)}.")
    if others := [group[:20] for group in dict.fromkeys(groups.others) if group not in _NO_RESULTS]:
        log.warnings.append(f"These groups were not used: {first_few(others)}.")
    return log


def _cone(rows: Rows) -> Cone:
    """The pushes at one location are one test, unless they cover the same ground."""
    ratios = {row.text("SCPG_TESN"): row.number("SCPG_CAR", "") for row in rows["SCPG"]}
    depth, qc, fs, qt, u2, friction = (
        np.array([row.number(f"SCPT_{name}", unit) for row in rows["SCPT"]])
        for name, unit in {"DPTH": "m", "RES": "kPa", "FRES": "kPa", "QT": "kPa", "PWP2": "kPa", "FRR": ""}.items()
    )
    tests = np.array([row.text("SCPG_TESN") for row in rows["SCPT"]])
    known = np.isfinite(depth)
    spans = sorted(
        (depth[known & (tests == each)].min(), depth[known & (tests == each)].max(), each) for each in set(tests[known])
    )
    for (_, end, first), (start, other_end, second) in pairwise(spans):
        if min(end, other_end) - start > OVERLAP:
            place = rows["SCPT"][0].text("LOCA_ID")
            remedy = f'Pick one, as in --location "{place}/{second}".'
            raise InputError(f"Tests {first} and {second} at {place} cover the same depths. {remedy}")
    fs = friction / 100 * qc if np.isnan(fs).all() else fs
    return Cone(depth, qc, fs, qt, u2, np.array([ratios.get(each, np.nan) for each in tests]))


def _strata(rows: list[Row]) -> list[Stratum]:
    strata: list[Stratum] = []
    for row in sorted(rows, key=lambda row: row.number("GEOL_TOP", "m")):
        top, bottom = row.number("GEOL_TOP", "m"), row.number("GEOL_BASE", "m")
        if not 0 <= top <= bottom or (strata and top < strata[-1].bottom - 0.005):
            problem = "A stratum needs a top and a base, and must not overlap the one above. Correct its depths."
            raise InputError(problem, f"line {row.line}")
        strata.append(Stratum(top, bottom, row.text("GEOL_DESC")))
    return strata


def _results(rows: Rows, warnings: list[str]) -> Iterator[Measurement]:
    remoulded = {
        tuple(map(row.text, _SPECIMEN))
        for group in ("TRIG", "TREG")
        for row in rows[group]
        if row.text(f"{group}_COND").lower().startswith("r")
    }
    left_out = 0
    for heading, (key, unit, test) in _RESULTS.items():
        for row in rows[heading[:4]]:
            depths = [depth for name in _DEPTHS for depth in _numbers([row], name, "m", warnings)]
            is_density = key == "unit_weight" and "N" not in row.units.get(heading, "N").upper()
            for value in _numbers([row], heading, "t/m^3" if is_density else unit, warnings):
                if key == "su" and test == "triaxial" and tuple(map(row.text, _SPECIMEN)) in remoulded:
                    left_out += 1
                else:
                    yield Measurement([*depths, math.nan][0], key, value * WATER if is_density else value, test)
    if left_out:
        warnings.append(f"The strengths of remoulded specimens were left out: {left_out} in all.")


def _blows(rows: list[Row], warnings: list[str]) -> Iterator[Measurement]:
    for row in rows:
        depth, place = row.number("ISPT_TOP", "m"), f"line {row.line}"
        if N60 := _numbers([row], "ISPT_N60", "", warnings):
            yield Measurement(depth, "N60", N60[0], "SPT")
            continue
        energy = [*_numbers([row], "ISPT_ERAT", "", warnings), math.nan][0]
        # A test that met refusal has no N, but has the blows that were given.
        count = row.text("ISPT_NVAL") or (row.text("ISPT_MAIN") and f">{row.text('ISPT_MAIN')}") or "not given"
        yield from blow_count(depth, count, energy, place, warnings)


def _water_table(rows: Rows, warnings: list[str]) -> float | None:
    if sea := max(_numbers(rows["LOCA"], "LOCA_WDEP", "m", warnings), default=0):
        return -abs(sea)
    if depths := _numbers(rows["SCPG"], "SCPG_WAT", "m", warnings):
        return min(depths)
    strikes = [each for name in ("WSTG_DPTH", "WSTD_POST") for each in _numbers(rows[name[:4]], name, "m", warnings)]
    if strikes:
        warnings.append(
            "The water table is the highest level at which water was met, or "
            "to which it rose, during drilling. The true level may be higher."
        )
    return min(strikes, default=None)


def _numbers(rows: list[Row], heading: str, unit: str, warnings: list[str]) -> list[float]:
    """Of a heading that the table can do without, so that a fault is only a warning."""
    found = []
    for row in rows:
        try:
            found.append(row.number(heading, unit))
        except InputError as error:
            warnings.append(f"{error} It was left out.")
    return [each for each in found if not math.isnan(each)]
