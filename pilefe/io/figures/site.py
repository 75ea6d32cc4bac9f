"""The readings of a log beside the layers that were made of them."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pilefe.io.display import Units
from pilefe.io.figures.drawing import name_axes, new_sheet
from pilefe.io.soil_kinds import COLOURS
from pilefe.io.summaries.site import UNITS, sources
from pilefe.study.site.correlations import SAND_BELOW
from pilefe.study.site.draft import Draft
from pilefe.study.site.draft_layer import DraftLayer
from pilefe.study.site.readings import THINNEST_GAP, Series

_READINGS = {"qt": "Cone qt", "fs": "Sleeve fs", "Ic": "Ic (sand is below 2.6)", "N60": "SPT N60"}
_PARAMETERS = {"unit_weight": "Unit weight"} | {key: key for key in ("phi", "Dr", "su", "G0", "qu", "RQD")}
_LINES = 50  # of small text, that the height of the sheet holds


def site_sheet(draft: Draft, title: str, show: Units) -> Figure:
    used = sources(draft)
    keys = [key for key in _READINGS if any(each.key == key for each in draft.series)]
    keys += [key for key in _PARAMETERS if key in used]
    note = "The readings are grey, and the table's values red. Review them before you use them."
    sheet = new_sheet(title, max(7, 3.4 + 1.75 * len(keys)), 8.5, note)
    column, *panels = sheet.subplots(
        1, len(keys) + 1, sharey=True, squeeze=False, width_ratios=[1.8] + [1] * len(keys)
    )[0]
    length, down = show.of("m")
    _draw_layers(column, draft.layers, down)
    column.set(ylabel=f"Depth [{length}]", ylim=(down * draft.layers[-1].bottom, 0), xlim=(0, 1), xticks=[])
    for panel, key in zip(panels, keys, strict=True):
        _draw_quantity(panel, key, draft, show)
        named = "; ".join(used.get(key, ()))
        panel.set_title(textwrap.fill(named, 26), fontsize=8)
        for layer in draft.layers:
            panel.axhline(down * layer.bottom, color="0.75", linewidth=0.5, zorder=0)
    if draft.water_table is not None:
        for axes in panels or [column]:
            axes.axhline(down * draft.water_table, color="C0", linestyle="--", linewidth=1)
        where = "Open water" if draft.water_table < 0 else f"Water table at {show.figure(draft.water_table, 'm')}"
    column.set_title("No water table was given" if draft.water_table is None else where, fontsize=8, color="C0")
    if (level := draft.log.elevation) is not None:
        flip = (lambda depth: down * level - depth,) * 2
        [column, *panels][-1].secondary_yaxis("right", functions=flip).set_ylabel(f"Elevation [{length}]")
    return sheet


def _draw_layers(axes: Axes, layers: list[DraftLayer], down: float) -> None:
    for number, layer in enumerate(layers, 1):
        top, bottom = down * layer.top, down * layer.bottom
        colour = next((each for words, each in COLOURS.items() if layer.kind in words.split("|")), "w")
        hatch = "" if layer.kind else "//"
        axes.axhspan(top, bottom, facecolor=colour, edgecolor="0.8", hatch=hatch, linewidth=0)
        axes.axhline(bottom, color="0.3", linewidth=0.6)
        if lines := round(_LINES * (layer.bottom - layer.top) / layers[-1].bottom):
            text = textwrap.fill(f"{number}. {layer.name}", 42, max_lines=lines, placeholder=" ...")
            axes.text(0.03, (top + bottom) / 2, text, va="center", fontsize=7.5, parse_math=False, clip_on=True)


def _draw_quantity(axes: Axes, key: str, draft: Draft, show: Units) -> None:
    (unit, factor), down = show.of(UNITS.get(key, ""), key), show.of("m")[1]
    if key in ("qt", "G0", "qu"):
        unit, factor = {"kPa": "MPa", "psf": "ksf", "psi": "ksi"}[unit], factor / 1000
    own = [each for each in draft.series if each.key == key and len(each.depth)]
    for series in own:
        _draw_series(axes, series._replace(values=factor * series.values), down)
    values = [(layer, layer.values[key]) for layer in draft.layers if key in layer.values and key in _PARAMETERS]
    for layer, value in values:
        ends = [factor * value.top, factor * value.bottom], [down * layer.top, down * layer.bottom]
        axes.plot(*ends, color="C3", linewidth=2, solid_capstyle="butt")
    if key == "Ic":
        axes.axvline(SAND_BELOW, color="C3", linestyle=":")
        axes.set_xlim(1, 4)
    elif key not in ("phi", "unit_weight"):
        axes.set_xlim(0, 1.05 * axes.get_xlim()[1])
    name_axes(axes, (_READINGS | _PARAMETERS)[key] + (f"\n[{unit}]" if unit else ""))
    axes.grid(False, axis="y")


def _draw_series(axes: Axes, series: Series, down: float) -> None:
    if not series.continuous:
        axes.plot(series.values, down * series.depth, "o", color="0.4", markersize=4, fillstyle="none")
        return
    steps = np.diff(series.depth)
    longest = min(THINNEST_GAP, 3 * np.median(steps)) if len(steps) else 0
    breaks = 1 + np.flatnonzero(steps > longest)
    points = np.insert(np.array([series.values, down * series.depth]), breaks, np.nan, axis=1)
    axes.plot(*points, ".-", color="0.4", linewidth=0.7, markersize=0.7 if len(steps) > 100 else 3)
