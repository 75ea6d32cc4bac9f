"""The folders that `pilefe length`, `pilefe export` and `pilefe stiffness` write."""

from collections.abc import Mapping
from pathlib import Path

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.folder import writing_into
from pilefe.io.summaries.studies import TRIAL_UNITS, stiffness_units
from pilefe.io.tables import headed, write_rows, write_table
from pilefe.study.export.springs import LumpedSprings
from pilefe.study.length import LengthStudy, in_order


def write_length_study(study: LengthStudy, folder: Path, units: str) -> None:
    from pilefe.io.figures.drawing import new_sheet, save
    from pilefe.io.figures.studies import length_study

    shown = {name: Units(units, millimetres=False).of(unit, name) for name, unit in TRIAL_UNITS.items()}
    trials = in_order(study)
    table: dict[str, list[object]] = {}
    for name, (unit, factor) in shown.items():
        values = [getattr(trial, name) for trial in trials]
        table[f"{name} [{unit}]"] = [None if value is None else factor * value for value in values]
    table["status"] = [trial.status for trial in trials]
    if study.limits or study._has_checks:
        table["meets"] = ["yes" if trial.meets else "no" for trial in trials]
    if study.case.load_cases:
        table["governing"] = [trial.governing for trial in trials]
    count = 2 if "rotation" in study.limits else 1
    sheet = new_sheet(study.case.title, 7, 2 + 3 * count, Units(units).text(study.message))
    length_study(study, axes=sheet.subplots(count, sharex=True), units=units)
    with writing_into(folder, "length") as draft:
        write_rows(draft / "length.csv", list(table), zip(*table.values(), strict=True))
        save(sheet, draft / "length.png")


def write_lumped_springs(lumped: LumpedSprings, folder: Path, units: str) -> None:
    """Each spring's points and secant, the pile's EI and the head's matrices. US moments are in kip in."""
    show = Units(units, millimetres=False)
    (z, per_z), (y, per_y), (F, per_F) = show.of("m"), show.of("m", "y"), show.of("kN")
    kinds = {
        "lateral": ("displacement", y, per_y, "force", F, per_F),
        "rotational": ("rotation", "rad", 1.0, "moment", f"{F} {y}", per_F * per_y),
    }
    with writing_into(folder, "springs") as draft:
        for kind, (moved, across, along, held, up, factor) in kinds.items():
            points, secants = [], []
            for number, each in enumerate((each for each in lumped.springs if each.kind == kind), 1):
                cell = [number, per_z * each.depth, per_z * each.top, per_z * each.bottom]
                points += [[*cell, along * u, factor * f] for u, f in zip(each.movement, each.force, strict=True)]
                secants.append([*cell, along * each.moved, factor / along * each.secant])
            if points:
                headings = ["spring", f"depth [{z}]", f"from [{z}]", f"to [{z}]", f"{moved} [{across}]"]
                write_rows(draft / f"{kind}-springs.csv", [*headings, f"{held} [{up}]"], points)
                write_rows(draft / f"{kind}-secants.csv", [*headings, f"secant stiffness [{up}/{across}]"], secants)
        write_table(draft / "secant-EI.csv", headed(lumped.result.profile, {"depth": "m", "secant_EI": "kN m^2"}, show))
        _write_matrices(lumped.stiffness, draft, show)


def write_stiffness(matrices: Mapping[str, Array], folder: Path, units: str, name: str) -> None:
    with writing_into(folder, "stiffness") as draft:
        _write_matrices(matrices, draft, Units(units), name)


def write_script(script: str, folder: Path) -> None:
    with writing_into(folder, "opensees") as draft:
        (draft / "pile-opensees.py").write_text(script, encoding="utf-8")


def _write_matrices(matrices: Mapping[str, Array], folder: Path, show: Units, file: str = "head-stiffness") -> None:
    by_load = stiffness_units(show.system, len(matrices["tangent"]))
    entries = {f"{load}/{name}": entry for load, row in by_load.items() for name, entry in row.items()}
    rows = [[kind, *matrix.ravel() * [factor for _, factor in entries.values()]] for kind, matrix in matrices.items()]
    write_rows(folder / f"{file}.csv", ["matrix", *(f"{name} [{u}]" for name, (u, _) in entries.items())], rows)
