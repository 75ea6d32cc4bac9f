"""The folder that is written for a load test."""

from pathlib import Path

import numpy as np

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.figures.drawing import new_sheet, save
from pilefe.io.figures.load_test import PROFILES, load_test, load_test_curves, uplift_test
from pilefe.io.folder import write_json, writing_into
from pilefe.io.tables import write_table
from pilefe.results.records import PROFILE_UNITS
from pilefe.study import Interpretation, UpliftInterpretation

_UNITS = PROFILE_UNITS | {"H": "kN", "y": "m", "p": "kN/m"}
_UNITS |= {"T": "kN", "uplift": "m", "tension": "kN", "top": "m", "bottom": "m", "side_friction": "kPa"}
_BANDS = "Bands and bars: ± 2 standard errors"


def write_load_test(found: Interpretation, folder: Path, units: str) -> None:
    """The summary, tables, layers and plots."""
    with writing_into(folder, "load-test") as draft:
        write_json(draft / "load-test.json", found.summary())
        columns = {"H": found.H.repeat(len(found.depth)), "depth": np.tile(found.depth, len(found.H))}
        for name in PROFILES:
            value, error = getattr(found, name)
            columns |= {name: value.ravel(), f"{name}_error": error.ravel()}
        write_table(draft / "test-profiles.csv", _headed(columns, units))
        sheet = new_sheet(found.test.title, 13, 5.5, _BANDS)
        load_test(found, axes=sheet.subplots(1, 4, width_ratios=[1.3, 1, 1, 1]), units=units)
        save(sheet, draft / "test-profiles.png")
        if found.curves:
            rows = []
            for curve in found.curves:
                y, p = found.points(curve.depth)
                rows.append([np.full(len(found.H), curve.depth), found.H, *y, *p])
            columns = dict(zip(["depth", "H", "y", "y_error", "p", "p_error"], np.hstack(rows), strict=True))
            write_table(draft / "p-y.csv", _headed(columns, units))
            sheet = new_sheet(found.test.title, 8, 5.5, _BANDS)
            load_test_curves(found, axes=sheet.subplots(), units=units)
            save(sheet, draft / "p-y.png")
            (draft / "layers.toml").write_text(layers_text(found), encoding="utf-8")


def write_uplift_test(found: UpliftInterpretation, folder: Path, units: str) -> None:
    """The summary, tables and plot."""
    with writing_into(folder, "load-test") as draft:
        write_json(draft / "load-test.json", found.summary())
        write_table(draft / "load-uplift.csv", _headed({"T": found.T, "uplift": found.uplift}, units))
        loads, levels = found.tension.shape
        if levels:
            columns = {"T": found.T.repeat(levels), "depth": np.tile(found.depth, loads)}
            write_table(draft / "tension.csv", _headed(columns | {"tension": found.tension.ravel()}, units))
            columns = {
                "T": found.T.repeat(levels - 1),
                "top": np.tile(found.depth[:-1], loads),
                "bottom": np.tile(found.depth[1:], loads),
                "side_friction": found.side_friction.ravel(),
            }
            write_table(draft / "side-friction.csv", _headed(columns, units))
        sheet = new_sheet(found.test.title, 12 if levels else 6, 5.5, "")
        uplift_test(found, axes=sheet.subplots(1, 3 if levels else 1), units=units)
        save(sheet, draft / "uplift-test.png")


def _headed(columns: dict[str, Array], units: str) -> dict[str, Array]:
    """An error is in the unit of its quantity."""
    table = {}
    for name, values in columns.items():
        quantity = name.removesuffix("_error")
        unit, factor = Units(units, millimetres=False).of(_UNITS[quantity], quantity)
        table[f"{name} [{unit}]"] = factor * values
    return table


def layers_text(found: Interpretation) -> str:
    """The fitted curves as the [[layer]] tables of a case file."""
    lines = [
        f"# Fitted to a load test on a pile {found.test.diameter:g} m wide, in kN and m.",
        "# The last layer is only assumed to go on to the tip.",
        *(f"# Warning: {' '.join(text.split())}" for text in found.warnings),
    ]
    for layer, fit in zip(found.layers(), found.curves, strict=True):
        keys = ", ".join(f"{name} = {value:.6g}" for name, value in layer.lateral)
        lines += [
            f"\n[[layer]]  # fitted at {fit.depth:.4g} m, for y up to {fit.reach:.2g} m",
            f"bottom = {layer.bottom:.12g}",
            f'lateral = {{ model = "{layer.lateral.name}", {keys} }}',
        ]
    return "\n".join(lines) + "\n"
