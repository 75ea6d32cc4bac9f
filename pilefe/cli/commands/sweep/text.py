"""A sweep as a few lines of text, or as JSON."""

from typing import Any

import numpy as np

from pilefe.cli.text import aligned, labelled
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.summaries.sweep import heading, in_words
from pilefe.study.keys import is_record
from pilefe.study.stack_figures import IN_SPACE
from pilefe.study.sweep.exceedance import Exceedance
from pilefe.study.sweep.fragility import intensity_key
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
    added = [name for name in table.added if name not in IN_SPACE or name in ("head.deflection_y", "head.twist")]
    names = dict.fromkeys([*table.varied, *columns, *added, "head.rotation", "max_moment.value"])
    records = [name for name in names if is_record(name)]
    headed = {name: heading(table, name, show) for name in names if name not in records}
    rows, notes = [], [("Result", tally(table))]
    if len(table) <= _LISTED:
        rows.append([*records, *(label for label, _ in headed.values()), "status", ""])
        for row, ending in enumerate(status):
            given = headed if ending == "converged" else table.varied
            known = [name for name in given if name in table.varied or np.isfinite(table[name][row])]
            rows.append(
                [table[name][row] for name in records]
                + [significant(k * table[name][row]) if name in known else "-" for name, (_, k) in headed.items()]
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
    notes += [note for each in exceedances for note in _probability(table, each, show)]
    notes += [("Warning", text) for text in table.warnings]
    return "\n".join([title, *aligned(rows), *labelled([(name, show.text(text)) for name, text in notes])])


def _probability(table: SweepTable, overall: Exceedance, show: Units) -> list[tuple[str, str]]:
    """Over all intensities of shaking together it would mean nothing."""
    if not (key := intensity_key(table)) or table.drawn:
        return [("Probability", in_words(table, overall, show))]
    label, factor = heading(table, key, show)
    limit = show.figure(overall.limit, overall.unit, overall.column.rpartition(".")[2])
    notes = [("Records beyond", f"|{overall.column}| = {limit}, at each {label}:")]
    for level, each in table.fragility(overall.column, overall.limit).items():
        unknown = f", and {each.unknown} more may be" if each.unknown else ""
        notes.append((f"  {significant(factor * level)}", f"{each.beyond + each.overloaded} of {each.rows}{unknown}"))
    return notes
