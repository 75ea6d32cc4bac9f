"""Plots of a sweep. The figures of an overloaded pile are those of another load, so they never join the others."""

import textwrap
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from pilefe.arrays import Array
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.figures.drawing import literal, name_axes, new_axes
from pilefe.io.summaries.sweep import heading, in_words
from pilefe.study.keys import is_record
from pilefe.study.sweep.exceedance import DEMANDS
from pilefe.study.sweep.table import SweepTable, tally

_MAX_LINES = 10  # more would repeat the colours
_MAX_CORRELATION = 0.3  # of two keys' ranks: with more, the effect of one would pass for the other's
_LETTERS_PER_INCH = 14  # of a caption
_ENDS = "key in its lowest tenth", "key in its highest tenth"
_MARKS = {"limit": ("overloaded", "x", "C3"), "failed": ("failed", "s", "black"), "invalid": ("invalid", "|", "0.4")}


def _varying_keys(table: SweepTable) -> list[str]:
    """The numbers that have more than one value."""
    return [key for key in table.varied if key in table.units and (table[key] != table[key][0]).any()]


def curves(table: SweepTable, column: str, against: str | None, axes: Axes | None, units: str) -> Axes:
    show, keys = Units(units), _varying_keys(table) or list(table.varied)
    against = against or keys[0]
    if is_record(against):
        return _by_record(table, column, against, axes or new_axes(7.5, 4.8), show)
    (across, along), (up, factor) = heading(table, against, show), heading(table, column, show)
    x, y = along * table[against], np.where(table["status"] == "converged", factor * table[column], np.nan)
    lead = against if against in keys else keys[0]  # the key that changes along a curve
    others = {key: heading(table, key, show) for key in keys if key != lead}
    records = [" and ".join(each) for each in zip(*(table[key] for key in table.varied if is_record(key)), strict=True)]
    names, record = np.unique(records or [""] * len(x), return_inverse=True)
    settings = np.column_stack([record, *(table[key] for key in others)])
    levels, group = np.unique(settings, axis=0, return_inverse=True)
    axes = axes or new_axes(7.5, 4.8)
    if len(levels) > min(_MAX_LINES, len(x) / 2):
        axes.plot(x, y, ".", ms=6 if len(x) < 200 else 2, rasterized=True)
        axes.set_yscale(_scale(y[np.isfinite(y)]))
    else:
        for count, level in enumerate(levels):
            rows = np.flatnonzero(group == count)
            rows = rows[table[lead][rows].argsort()]
            values = zip(others.values(), level[1:], strict=True)
            figures = [significant(scale * value) for (_, scale), value in values]
            label = ", ".join(filter(None, [literal(names[int(level[0])]), *figures]))
            axes.plot(x[rows], y[rows], ".-" if len(rows) < 100 else "-", label=label)
    for count, (status, (label, marker, colour)) in enumerate(_MARKS.items()):
        if (rows := table["status"] == status).any() and against in table.varied:  # above the frame: they have no y
            style: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False, "in_layout": False}
            heights = np.full(rows.sum(), 1.02 + 0.025 * count)
            axes.plot(x[rows], heights, marker, color=colour, ms=5, label=label, **style)
    name_axes(axes, across, up)
    _caption(axes, table, pad=28)
    if labels := axes.get_legend_handles_labels()[1]:
        only_marks = labels[0] in {label for label, *_ in _MARKS.values()}
        title = "" if only_marks else ",\n".join(title for title, _ in others.values())
        axes.legend(fontsize=8, title=title, title_fontsize=8)
    return axes


def _by_record(table: SweepTable, column: str, key: str, axes: Axes, show: Units) -> Axes:
    title, factor = heading(table, column, show)
    values = np.where(table["status"] == "converged", factor * table[column], np.nan)
    axes.plot(values, list(map(literal, table[key])), "o")
    axes.invert_yaxis()
    name_axes(axes, title)
    _caption(axes, table)
    return axes


def histogram(table: SweepTable, column: str, axes: Axes | None, limit: float | str | None, units: str) -> Axes:
    title, factor = heading(table, column, Units(units))
    exceedance = None if limit is None else table.exceedance(column, limit)
    values = factor * table[column][(table["status"] == "converged") & np.isfinite(table[column])]
    axes = axes or new_axes(7.5, 4.8)
    if len(values):
        axes.set_xscale(scale := _scale(values))
        flat = np.ptp(values) <= 1e-9 * np.abs(values).max()  # round-off alone cannot be split into bins
        bins: Any = 1 if flat else int(np.clip(len(values) ** 0.5, 5, 60))
        bins = np.geomspace(values.min(), values.max(), bins + 1) if scale == "log" else bins
        axes.hist(values, bins, edgecolor="white", linewidth=0.3)
    if exceedance:
        for sign in {1 if value else -1 for value in np.unique(values >= 0)} or {1}:
            axes.axvline(sign * factor * exceedance.limit, color="C3", linestyle="--")
    name_axes(axes, title, "Rows that converged")
    _caption(axes, table, in_words(table, exceedance, Units(units)) if exceedance else "")
    return axes


def _correlated_pair(table: SweepTable) -> tuple[str, str] | None:
    ranks = {key: np.unique(table[key], return_inverse=True)[1] for key in _varying_keys(table)}
    pairs = combinations([key for key in ranks if ranks[key].any()], 2)
    return next(((a, b) for a, b in pairs if abs(np.corrcoef(ranks[a], ranks[b])[0, 1]) > _MAX_CORRELATION), None)


def tornado(table: SweepTable, column: str, axes: Axes | None, units: str) -> Axes:
    title, factor = heading(table, column, Units(units))
    if pair := _correlated_pair(table):
        problem = f"It moves with {pair[0]}, so their effects cannot be told apart."
        raise InputError(f"{problem} Use a grid, or more samples.", pair[1])
    sizes = np.where(table["status"] == "converged", factor * np.abs(table[column]), np.nan)
    if not _varying_keys(table) or np.isnan(sizes).all():
        raise InputError(f"There is nothing to compare. Vary a key over piles that have a {column}. {tally(table)}")
    most = np.nanmax(sizes)
    sizes[(table["status"] == "limit") & (column in DEMANDS)] = np.inf  # to leave them out would flatter the rest
    ends = {key: [_median(sizes[rows]) for rows in _tenths(table[key])] for key in _varying_keys(table)}
    keys = sorted(ends, key=lambda key: np.ptp(np.minimum(np.nan_to_num(ends[key]), 2 * most)))
    middle, found = _median(sizes), np.array([ends[key] for key in keys])
    if np.isinf(middle):
        problem = "Half the piles or more are overloaded, so there is no median."
        raise InputError(f"{problem} Lower the loads. {tally(table)}")
    edge = 1.3 * max([middle, *found[np.isfinite(found)]])
    axes = axes or new_axes(7.5, 2.2 + 0.5 * len(keys))
    for side, end in enumerate(found.T):
        positions = np.arange(len(keys)) + 0.18 - 0.36 * side
        widths = np.nan_to_num(end, nan=middle, posinf=edge) - middle
        bars = axes.barh(positions, widths, 0.36, middle, color=f"C{side}")
        for at in np.flatnonzero(np.isinf(end)):
            bars[at].set_hatch("//")
        axes.bar_label(bars, [_bar_label(size) for size in end], padding=3, fontsize=8)
    axes.axvline(middle, color="black", linewidth=0.8)
    axes.set_yticks(range(len(keys)), keys)
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    axes.legend(handles=[Patch(color=f"C{side}", label=label) for side, label in enumerate(_ENDS)], fontsize=8)
    name_axes(axes, f"Median size of {title}")
    counted = "Overloaded rows count as larger than any other." if column in DEMANDS else "Only converged rows count."
    _caption(axes, table, counted if table.counts["limit"] else "")
    return axes


def _bar_label(size: float) -> str:
    return "overloaded" if np.isinf(size) else "no answer" if np.isnan(size) else significant(size, 3)


def _scale(values: Array) -> str:
    """A few piles near collapse would squeeze all the others against the axis."""
    return "log" if len(values) and values.min() > 0 and values.max() > 20 * np.median(values) else "linear"


def _tenths(values: Array) -> tuple[Array, Array]:
    ordered = np.sort(values[~np.isnan(values)]) if not np.isnan(values).all() else values
    return values <= ordered[(len(ordered) - 1) // 10], values >= ordered[-1 - (len(ordered) - 1) // 10]


def _median(sizes: Array) -> float:
    known = sizes[~np.isnan(sizes)]
    return float(np.median(known)) if len(known) else np.nan


def _caption(axes: Axes, table: SweepTable, note: str = "", pad: float = 6) -> None:
    letters = int(_LETTERS_PER_INCH * axes.bbox.width / axes.figure.dpi)
    lines = [tally(table), *textwrap.wrap(note, max(letters, 20))]
    axes.set_title(literal("\n".join(lines)), fontsize=9, loc="left", pad=pad)
