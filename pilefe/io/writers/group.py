"""The folder that is written for a group."""

from pathlib import Path

from pilefe.io.display import Units
from pilefe.io.figures.drawing import save, with_ending
from pilefe.io.figures.group import group_figures
from pilefe.io.folder import write_json, writing_into
from pilefe.io.group_tables import path_table, profiles_table, shares_table
from pilefe.io.reports.group import group_html
from pilefe.io.tables import with_status, write_table
from pilefe.io.vtk.group import write_group_series
from pilefe.results.group_result import GroupResult


def write_group(result: GroupResult, folder: Path, units: str) -> None:
    plain, pictures = Units(units, millimetres=False), {}
    with writing_into(folder, "results") as draft:
        write_json(draft / "summary.json", result.summary())
        for name, table in {"path": path_table, "rows": shares_table, "profile": profiles_table}.items():
            write_table(draft / f"{name}.csv", with_status(table(result, plain), result.status))
        write_group_series(result, draft, "group")
        for name, sheet in group_figures(result, units):
            save(with_ending(sheet, result.status), draft / f"{name}.png")
            pictures[name] = (draft / f"{name}.png").read_bytes()
        (draft / "report.html").write_text(group_html(result, pictures, units), encoding="utf-8")
