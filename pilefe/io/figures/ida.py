"""The plot of an incremental dynamic analysis."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pilefe.arrays import Array
from pilefe.io.display import Units
from pilefe.io.figures.drawing import checked_axes, literal, name_axes, new_axes
from pilefe.io.summaries.sweep import heading
from pilefe.study.keys import is_record
from pilefe.study.sweep.exceedance import DEMANDS
from pilefe.study.sweep.fragility import needed_intensity_key
from pilefe.study.sweep.table import SweepTable, tally

_NAMED = 10  # records; more would repeat the colours
_LEAST_FOR_MEDIAN = 3
_MARKS = {"limit": ("collapsed", "x"), "failed": ("failed", "s"), "invalid": ("invalid", "d")}


def ida(table: SweepTable, column: str, axes: Any, limit: float | str | None, units: str) -> list[Axes]:
    key, count = needed_intensity_key(table), 1 if limit is None else 2
    (across, along), (up, factor) = heading(table, column, Units(units)), heading(table, key, Units(units))
    axes = new_axes(4 + 3.5 * count, 4.8, count) if axes is None else axes
    panels = checked_axes([axes] if isinstance(axes, Axes) else axes, count, "the curves, and with a limit the shares")
    _curves(panels[0], table, column, along * np.abs(table[column]), factor * table[key])
    name_axes(panels[0], across, up)
    panels[0].set_title(tally(table), fontsize=9, loc="left")
    if limit is not None:
        shares = table.fragility(column, limit)
        levels, each = factor * np.array(list(shares)), list(shares.values())
        panels[0].axvline(along * each[0].limit, color="C3", linestyle="--", label="limit")
        panels[1].plot([share.probability for share in each], levels, "o-", color="C3", clip_on=False)
        ends = [share.low for share in each], [share.high for share in each]
        panels[1].fill_betweenx(levels, *ends, color="C3", alpha=0.15, label="95 % interval, for a random sample")
        panels[1].set_xlim(0, 1)
        unknown = any(share.unknown for share in each)
        name_axes(panels[1], f"Share of records beyond the limit{', or with no answer' if unknown else ''}")
        panels[1].legend(fontsize=8)
    panels[0].set_xlim(left=0)
    if (table[key] >= 0).all():
        panels[0].set_ylim(bottom=0)
    if panels[0].get_legend_handles_labels()[1]:
        panels[0].legend(fontsize=8)
    return panels


def _curves(axes: Axes, table: SweepTable, column: str, demand: Array, intensity: Array) -> None:
    """A row that did not converge has no demand, so it is marked beyond the right edge."""
    status, demand = table["status"], np.where(table["status"] == "converged", demand, np.nan)
    record = next((table[key] for key in table.varied if is_record(key)), np.full(len(table), ""))
    names = list(dict.fromkeys(record))
    for number, name in enumerate(names):
        rows = np.flatnonzero(record == name)
        rows, colour = rows[intensity[rows].argsort()], f"C{number}" if len(names) <= _NAMED else "0.65"
        label = literal(name) if len(names) <= _NAMED else ""
        axes.plot(demand[rows], intensity[rows], ".-", color=colour, linewidth=1, label=label)
        for ending, (_, marker) in _MARKS.items():
            levels = intensity[rows][status[rows] == ending]
            style: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "clip_on": False}
            if len(levels):
                axes.plot(
                    np.full(len(levels), 1.02 + 0.05 * number / len(names)), levels, marker, color=colour, **style
                )
    for ending, (label, marker) in _MARKS.items():
        if ending in status:
            axes.plot([], [], marker, color="0.3", label=label)
    levels = np.unique(intensity)
    if len(names) >= _LEAST_FOR_MEDIAN and len(table) == len(names) * len(levels):
        demand[(status == "limit") & (column in DEMANDS)] = np.inf  # to leave them out would flatter the rest
        axes.plot([np.median(demand[intensity == level]) for level in levels], levels, "k", linewidth=2, label="median")
