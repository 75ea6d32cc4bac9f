"""A sweep as a few lines of text, or as JSON."""

from typing import Any

import numpy as np

from pilefe.cli.text import aligned, labelled
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.summaries.sweep import heading
from pilefe.study.sweep.exceedance import Exceedance
from pilefe.study.sweep.table import SweepTable, tally

_LISTED = 40  # rows; more are summarised
_QUANTILES = {"least": 0, "5 %": 0.05, "median": 0.5, "95 %": 0.95, "greatest": 1}


def plain_columns(table: SweepTable) -> dict[str, list[Any]]:
    """JSON has no NaN."""
    columns = {name: table[name].astype(object) for name in table}
    for name in table.units:
        columns[name][~np.isfinite(table[name])] = None
    return {name: column.tolist() for name, column in columns.items()}


def describe(title: str, table: SweepTable, columns: list[str], exceedances: list[Exceedance], units: str) -> str:
    show, status = Units(units), table["status"]
    names = dict.fromkeys([*table.varied, *columns, *table.added, "head.rotation", "max_moment.value"])
    headed = {name: heading(table, name, show) for name in names}
    rows, notes = [], [("Result", tally(table))]
    if len(table) <= _LISTED:
        rows.append([*(label for label, _ in headed.values()), "status", ""])
        for row, ending in enumerate(status):
            given = headed if ending == "converged" else table.varied
            known = [name for name in given if name in table.varied or np.isfinite(table[name][row])]
            rows.append(
                [significant(k * table[name][row]) if name in known else "-" for name, (_, k) in headed.items()]
                + [ending, "has warnings" if table["warnings"][row] else ""]
            )
    elif (converged := status == "converged").any():
        rows.append(["Of the rows that converged", *_QUANTILES])
        for name, (label, factor) in headed.items():
            values = factor * table[name][converged & np.isfinite(table[name])]
            quantiles = map(significant, np.quantile(values, list(_QUANTILES.values()))) if len(values) else None
            rows.append([label, *(quantiles or ["-"] * len(_QUANTILES))])
    for ending in ("limit", "failed", "invalid"):
        if ending in status:
            row = status.tolist().index(ending)
            notes.append((f"First {ending}", f"Row {row + 1}: {table['message'][row]}"))
    if warned := sum(map(bool, table["warnings"])):
        notes.append(
            ("With warnings", f"{warned:,} of {len(table):,} rows. The table's column `warnings` has each row's own.")
        )
    notes += [*(("Probability", str(each)) for each in exceedances), *(("Warning", text) for text in table.warnings)]
    return "\n".join([title, *aligned(rows), *labelled([(name, show.text(text)) for name, text in notes])])
