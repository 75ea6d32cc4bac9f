"""Tables of results with units in their headings, and CSV files of them."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.case import Problem
from pilefe.case.group import Group
from pilefe.case.space.scope import is_spatial
from pilefe.io import in_time, pile_forces
from pilefe.io.display import Units
from pilefe.io.quantities import row_noun
from pilefe.io.springs import Springs
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.profile import Profile
from pilefe.results.records import PATH_UNITS, PROFILE_UNITS, RowProfile
from pilefe.results.space import records as space
from pilefe.results.space.result import SpaceGroupResult

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")  # what a spreadsheet would run
MOVEMENTS = {"settlement": "m", "soil_movement": "m"}  # the profiles that most cases lack
_SHARES = {"p_multiplier": "-", "H": "kN", "V": "kN", "M": "kN m", "axial_force": "kN", "shear": "kN"}


def inert(text: str) -> str:
    """A cell that no spreadsheet takes for a formula."""
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def write_table(path: Path, columns: Mapping[str, Array]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(map(inert, columns))
        np.savetxt(file, np.column_stack(list(columns.values())) + 0.0, fmt="%.9g", delimiter=",")


def write_rows(path: Path, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """A table that holds text or gaps too."""

    def written(cell: Any) -> Any:
        if isinstance(cell, str):
            return inert(cell)
        return f"{cell:.9g}" if isinstance(cell, float) else cell

    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(map(written, row) for row in [headings, *rows])


def with_status(columns: Mapping[str, Array], status: str) -> dict[str, Array]:
    """A last column says so if the run did not converge. It holds ones, so that the table is still all numbers."""
    if status == "converged":
        return dict(columns)
    return {**columns, f"NOT CONVERGED: {status} [-]": np.ones(len(next(iter(columns.values()))))}


def headed(record: object, names: Mapping[str, str], units: Units) -> dict[str, Array]:
    shown = {name: units.of(unit, name) for name, unit in names.items()}
    return {f"{name} [{unit}]": factor * getattr(record, name) for name, (unit, factor) in shown.items()}


def field_heading(name: str, units: Units) -> tuple[str, float]:
    """With the factor on its values. An attached element does not say what unit its output is in."""
    if name == "secant_EI":
        unit, factor = units.of("kN m^2", name)
        return f"{name} [{unit}]", factor
    return name if units.system == "si" else f"{name} [not converted]", 1.0


def stacked(name: str, tables: Mapping[int, Mapping[str, Array]]) -> dict[str, Array]:
    """Tables one below another, after a column of their numbers. A column that one lacks is NaN there."""
    sizes = [len(next(iter(table.values()))) for table in tables.values()]
    columns = {f"{name} [-]": np.repeat(list(tables), sizes)}
    for heading in dict.fromkeys(heading for table in tables.values() for heading in table):
        parts = [table.get(heading, np.full(size, np.nan)) for table, size in zip(tables.values(), sizes, strict=True)]
        columns[heading] = np.concatenate(parts)
    return columns


def by_row(case: Problem, tables: Sequence[dict[str, Array]]) -> dict[str, Array]:
    """The table of the only pile, or those of a group's rows."""
    return stacked(row_noun(case), dict(enumerate(tables, 1))) if isinstance(case, Group) else tables[0]


def profile_table(profile: Profile, units: Units, case: Problem) -> dict[str, Array]:
    has = {
        "settlement": case.axial.model == "springs" or case.pile.beam == "corotational",
        "soil_movement": any(stage.soil_movement or stage.free_field for stage in case.stages),
    }
    names = PROFILE_UNITS | {name: unit for name, unit in MOVEMENTS.items() if has[name]}
    if isinstance(case, Group):  # its columns start in the order of `RowProfile`
        names = {field.name: names[field.name] for field in fields(RowProfile)} | names
    if is_spatial(case):
        names |= space.PROFILE_UNITS | ({"soil_movement_y": "m"} if has["soil_movement"] else {})
    headings = {name: field_heading(name, units) for name in profile.fields}
    outputs = {heading: factor * profile.fields[name] for name, (heading, factor) in headings.items()}
    return headed(profile, names, units) | outputs


def profiles_table(result: AnyResult, units: Units, step: int = -1) -> dict[str, Array]:
    profiles = [pile.profile_at(step=step) for pile in each_pile(result)]
    return by_row(result.case, [profile_table(each, units, result.case) for each in profiles])


def path_table(result: AnyResult, units: Units) -> dict[str, Array]:
    names = PATH_UNITS | (space.PATH_UNITS if is_spatial(result.case) else {})
    if isinstance(result, GroupResult):  # the cap's columns come first
        names = {name: unit for name, unit in names.items() if not name.startswith("ground")} | names
    return {"step [-]": np.arange(len(result.path.H))} | headed(result.path, names, units)


def shares_table(result: GroupResult, units: Units) -> dict[str, Array]:
    shares, rows = result.shares(), result.case.rows
    columns = SimpleNamespace(**{name: np.array([getattr(share, name) for share in shares]) for name in _SHARES})
    columns.max_moment, columns.at_depth = np.array([(s.max_moment.value, s.max_moment.depth) for s in shares]).T
    columns.row, columns.piles = np.arange(1, len(rows) + 1), np.array([row.piles for row in rows])
    return headed(columns, {"row": "-", "piles": "-"} | _SHARES | {"max_moment": "kN m", "at_depth": "m"}, units)


def piles_table(result: SpaceGroupResult, units: Units) -> dict[str, Array]:
    piles = result.piles
    names = _SHARES | {"Hy": "kN"} | dict.fromkeys(("Mx", "T", "moment", "torque"), "kN m")
    columns = SimpleNamespace(**{name: np.array([getattr(pile, name) for pile in piles]) for name in names})
    columns.max_moment, columns.at_depth = np.array([(p.max_moment.value, p.max_moment.depth) for p in piles]).T
    columns.head_x, columns.head_y = np.array([(p.x, p.y) for p in piles]).T
    columns.pile = np.arange(1, len(piles) + 1)
    place = {"pile": "-", "head_x": "m", "head_y": "m"}
    return headed(columns, place | names | {"max_moment": "kN m", "at_depth": "m"}, units)


def forces_rows(results: Sequence[SpaceGroupResult], units: Units) -> list[list[Any]]:
    """Headings, and a row of forces for each pile. Its last cell names those of them that govern."""
    forces = pile_forces.for_design(results)
    shown = {name: units.of(pile_forces.UNITS[name]) for name in forces}
    governs = {name: pile_forces.governs(name, values) for name, values in forces.items()}
    rows: list[list[Any]] = [["pile", *(f"{name.lower()} [{unit}]" for name, (unit, _) in shown.items()), "governs"]]
    for pile in range(len(results[0].piles)):
        values = [factor * forces[name][pile].item() for name, (_, factor) in shown.items()]
        rows.append([pile + 1, *values, "; ".join(name.lower() for name in forces if governs[name][pile])])
    return rows


def result_tables(result: AnyResult, units: Units) -> dict[str, dict[str, Array]]:
    """By name: the path, the last step's profiles, what each row of a group carries, and what happens in time."""
    tables = {"path": path_table(result, units), "profile": profiles_table(result, units)}
    if isinstance(result, SpaceGroupResult):
        tables["piles"] = piles_table(result, units)
    elif isinstance(result, GroupResult):
        tables["rows"] = shares_table(result, units)
    return {name: with_status(table, result.status) for name, table in (tables | _time_tables(result, units)).items()}


def _time_tables(result: AnyResult, units: Units) -> dict[str, dict[str, Array]]:
    found: dict[str, dict[int, dict[str, Array]]] = defaultdict(dict)
    for history in result.time_histories:
        envelopes = [in_time.envelope_table(history, row, units) for row in in_time.rows_of(result)]
        found["time-history"][history.stage] = in_time.history_table(history, units)
        found["time-envelopes"][history.stage] = by_row(result.case, envelopes)
        if spectra := in_time.spectrum_table(result, history, units):
            found["spectrum"][history.stage] = spectra
    return {name: stacked("stage", by_stage) for name, by_stage in found.items()}


def springs_table(springs: Springs, units: Units) -> dict[str, Array]:
    """A row for each point of each curve."""
    count = len(springs.y)
    points = replace(
        springs,
        depth=springs.depth.repeat(count),
        layer=springs.layer.repeat(count),
        y=np.tile(springs.y, len(springs.depth)),
        p=springs.p.ravel(),
    )
    table = headed(points, {"depth": "m", "layer": "-", "y": "m", "p": "kN/m"}, units)
    return stacked(row_noun(springs.case), {springs.row: table}) if springs.row else table


def write_tables(result: AnyResult, folder: Path, units: Units) -> None:
    """With profiles.csv, for every step that is kept."""
    every = stacked("step", {step: profiles_table(result, units, step) for step in result.kept_steps})
    for name, table in (result_tables(result, units) | {"profiles": with_status(every, result.status)}).items():
        write_table(folder / f"{name}.csv", table)
