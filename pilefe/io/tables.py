"""Tables of results with units in their headings, and CSV files of them."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.io.display import Units
from pilefe.io.springs import Springs
from pilefe.results.profile import Profile
from pilefe.results.records import PATH_UNITS, PROFILE_UNITS
from pilefe.results.result import Result

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")  # what a spreadsheet would run
MOVEMENTS = {"settlement": "m", "soil_movement": "m"}  # the profiles that most cases lack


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


def profile_table(profile: Profile, units: Units, case: Case) -> dict[str, Array]:
    has = {
        "settlement": case.axial.model == "springs" or case.pile.beam == "corotational",
        "soil_movement": any(stage.soil_movement for stage in case.stages),
    }
    headings = {name: field_heading(name, units) for name in profile.fields}
    fields = {heading: factor * profile.fields[name] for name, (heading, factor) in headings.items()}
    return (
        headed(profile, PROFILE_UNITS | {name: unit for name, unit in MOVEMENTS.items() if has[name]}, units) | fields
    )


def path_table(result: Result, units: Units) -> dict[str, Array]:
    return {"step [-]": np.arange(len(result.steps))} | headed(result.path, PATH_UNITS, units)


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
    return headed(points, {"depth": "m", "layer": "-", "y": "m", "p": "kN/m"}, units)


def write_tables(result: Result, folder: Path, units: Units) -> None:
    """path.csv, profile.csv for the last step, and profiles.csv for every step."""
    steps, last = np.arange(len(result.steps)), profile_table(result.profile, units, result.case)
    write_table(folder / "path.csv", with_status(path_table(result, units), result.status))
    write_table(folder / "profile.csv", with_status(last, result.status))
    profiles = [profile_table(result.profile_at(step=step), units, result.case) for step in steps.tolist()]
    absent = np.full(len(result.profile.depth), np.nan)
    every = {name: np.concatenate([profile.get(name, absent) for profile in profiles]) for name in last}
    write_table(folder / "profiles.csv", with_status({"step [-]": steps.repeat(len(absent))} | every, result.status))
