"""The folder that is written for a fit."""

from pathlib import Path

import numpy as np

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.figures.drawing import new_sheet, save
from pilefe.io.figures.fit import axes_for, height_for
from pilefe.io.figures.fit import fit as draw_fit
from pilefe.io.folder import write_json, writing_into
from pilefe.io.tables import with_status, write_rows
from pilefe.study.fit.fit import Fit
from pilefe.study.fit.measurements import PLACES, UNITS


def write_fit(fit: Fit, folder: Path, units: str) -> None:
    show = Units(units, millimetres=False)
    columns = with_status(_columns(fit, show), fit.status)
    more = ["More warnings are in fit.json."] if len(fit.warnings) > 2 else []
    sheet = new_sheet(
        fit.case.title, 9, 0.5 + height_for(fit), show.text(" ".join([fit.message, *fit.warnings[:2], *more]))
    )
    draw_fit(fit, axes=axes_for(fit, sheet), units=units)
    with writing_into(folder, "fit") as draft:
        write_json(draft / "fit.json", fit.summary())
        rows = ([None if np.isnan(cell) else cell for cell in row] for row in np.column_stack([*columns.values()]))
        write_rows(draft / "fit.csv", list(columns), rows)
        save(sheet, draft / "fit.png")


def _columns(fit: Fit, show: Units) -> dict[str, Array]:
    """A line for each reading, laid out as a table of readings is. A cell that does not apply is NaN."""
    count, start = sum(len(each.predicted) for each in fit.series), 0
    places: dict[str, Array] = {}
    readings: dict[str, Array] = {}
    several = len({each.measured.quantity for each in fit.series}) > 1
    for each in fit.series:
        data, lines = each.measured, slice(start, start := start + len(each.predicted))
        for name in PLACES:
            if (values := getattr(data, name)) is not None:
                unit, factor = show.of(UNITS[name] or "-", name)
                places.setdefault(f"{name} [{unit}]", np.full(count, np.nan))[lines] = factor * values
        unit, factor = show.of(UNITS[data.quantity], data.quantity)
        fitted = f"fitted {data.quantity}" if several else "fitted"
        for name, values in ((data.quantity, data.values), (fitted, each.predicted)):
            readings.setdefault(f"{name} [{unit}]", np.full(count, np.nan))[lines] = factor * values
    return places | readings
