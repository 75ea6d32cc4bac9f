"""The folder that is written for a fit."""

from pathlib import Path

from pilefe.io.display import Units
from pilefe.io.figures.drawing import new_sheet, save
from pilefe.io.figures.fit import fit as draw_fit
from pilefe.io.folder import write_json, writing_into
from pilefe.io.tables import with_status, write_table
from pilefe.study.fit.fit import Fit
from pilefe.study.fit.measurements import UNITS


def write_fit(fit: Fit, folder: Path, units: str) -> None:
    data, show = fit.measured, Units(units, millimetres=False)
    (across, along), (unit, factor) = (show.of(UNITS[name], name) for name in (data.against, data.quantity))
    columns = {
        f"{data.against} [{across}]": along * data.at,
        f"{data.quantity} [{unit}]": factor * data.values,
        f"fitted [{unit}]": factor * fit.predicted,
    }
    more = ["More warnings are in fit.json."] if len(fit.warnings) > 2 else []
    sheet = new_sheet(fit.case.title, 9, 5.5, show.text(" ".join([fit.message, *fit.warnings[:2], *more])))
    draw_fit(fit, axes=sheet.subplots(1, 2, sharey=True, width_ratios=[2, 1]), units=units)
    with writing_into(folder, "fit") as draft:
        write_json(draft / "fit.json", fit.summary())
        write_table(draft / "fit.csv", with_status(columns, fit.status))
        save(sheet, draft / "fit.png")
