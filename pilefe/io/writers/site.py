"""A site table, and the plot of its log beside it."""

import os
from pathlib import Path

from pilefe.errors import InputError
from pilefe.io.display import Units
from pilefe.io.figures.drawing import save
from pilefe.io.figures.site import site_sheet
from pilefe.io.folder import writing
from pilefe.io.summaries.site import site_rows
from pilefe.io.tables import write_rows
from pilefe.study.site.draft import Draft


def site_files(out: Path, source: Path, force: bool) -> tuple[Path, Path]:
    """The table and the plot. An earlier table may hold the engineer's own changes."""
    if out.suffix.lower() != ".csv":
        raise InputError("A site table is written as CSV. End its name with .csv.", "--out")
    files = out, out.with_suffix(".png")
    for file in filter(os.path.lexists, files):
        if file.resolve() == source.resolve():
            raise InputError("This is the file that is read. Choose another name for --out.", file=str(file))
        if not force:
            raise InputError("It exists. Choose another name for --out, or replace it with --force.", file=str(file))
    return files


def write_site(draft: Draft, title: str, table: Path, plot: Path, show: Units) -> None:
    rows = site_rows(draft, show)
    with writing(plot) as plot_draft, writing(table) as table_draft:
        write_rows(table_draft, list(rows[0]), [list(row.values()) for row in rows])
        with plot_draft.open("wb") as file:
            save(site_sheet(draft, title, show), file)
