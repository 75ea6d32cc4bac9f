"""The figures that `--out` writes for a group."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from pilefe.case import group_layout
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.figures.drawing import draw_path, name_axes, new_sheet
from pilefe.io.figures.sketch import shade_layers
from pilefe.io.outlines import cap_box
from pilefe.results.group_result import GroupResult
from pilefe.results.records import PROFILE_UNITS

NAMED = 10  # the most rows that are told apart by colour


def group_figures(result: GroupResult, units: str) -> Iterator[tuple[str, Figure]]:
    """Each with the name of its file."""
    show = Units(units)
    yield "sketch", _sketch(result, show)
    yield "profiles", _profiles(result, show)
    yield "path", _path(result, show)


def _sketch(result: GroupResult, show: Units) -> Figure:
    """The group from the side, to scale, and its displaced shape."""
    group, cap, (unit, scale) = result.case, result.head, show.of("m")
    sheet = Figure(figsize=(4.2, 4.8), layout="constrained")
    axes = sheet.subplots()
    profiles = [result.profile(number) for number in range(1, len(group.rows) + 1)]
    largest = max(np.hypot(each.deflection, each.settlement).max() for each in profiles)
    times = float(f"{0.06 * np.ptp(profiles[0].depth) / largest:.1g}") if largest else 1.0
    shafts = group_layout.shafts(group)
    for number, (row, each) in enumerate(zip(group.rows, profiles, strict=True), 1):
        cos, sin = np.cos(np.radians(row.batter)), np.sin(np.radians(row.batter))
        x, depth = group_layout.position(group, number - 1, each.depth), each.depth
        half = shafts[number - 1]("height", depth[None])[0] / 2 / cos
        axes.fill_betweenx(scale * depth, scale * (x - half), scale * (x + half), color="0.65", linewidth=0)
        moved = times * np.array([[cos, sin], [-sin, cos]]) @ [each.deflection, each.settlement]
        axes.plot(scale * (x + moved[0]), scale * (depth + moved[1]), color="C3", linewidth=1.2)
        if len(group.rows) <= NAMED:
            axes.annotate(str(number), (scale * x[-1], scale * depth[-1]), (-3, -11), textcoords="offset points")
    (left, _, base), (right, _, top) = cap_box(group)
    x, up = np.array([left, right, right, left, left]), (top - base) * np.array([0, 0, 1, 1, 0])
    axes.fill(scale * x, -scale * (base + up), color="0.45", linewidth=0)
    moved = times * np.array([cap.deflection + cap.rotation * up, cap.settlement + cap.rotation * x])
    axes.plot(scale * (x + moved[0]), scale * (moved[1] - base - up), color="C3", linewidth=1.2)
    if group.ground.water_table is not None and -top < group.ground.water_table < group.pile.embedment:
        axes.axhline(scale * group.ground.water_table, color="C0", linestyle="--", linewidth=1)
    shade_layers(group, axes, 1.0, scale)
    axes.margins(0.1, 0.06)
    axes.set_aspect("equal", "datalim")
    axes.yaxis.set_inverted(True)
    axes.set(xlabel=f"x [{unit}]", ylabel=f"Depth [{unit}]")
    axes.set_title(f"In red: movements × {significant(times)}", fontsize=9, color="C3")
    return sheet


def _profiles(result: GroupResult, show: Units) -> Figure:
    group, (depth_unit, scale) = result.case, show.of("m")
    note = "" if result.status == "converged" else f"{result.status.upper()}: {show.text(result.message)}"
    sheet, names = (
        new_sheet(group.title, 11, 5.8, note),
        ("deflection", "moment", "shear", "soil_reaction", "axial_force"),
    )
    profiles, few = [result.profile(number) for number in range(1, len(group.rows) + 1)], len(group.rows) <= NAMED
    for name, axes in zip(names, sheet.subplots(1, len(names), sharey=True), strict=True):
        unit, factor = show.of(PROFILE_UNITS[name], name)
        shade_layers(group, axes, 0.25, scale)
        axes.axvline(0, color="0.5", linewidth=0.6)
        for number, each in enumerate(profiles, 1):
            worst = number == result.max_moment.row
            look = {} if few else {"color": "C3" if worst else "0.6", "zorder": 2 + worst, "linewidth": 0.6 + worst}
            axes.plot(factor * getattr(each, name), scale * each.depth, label=f"row {number}" * (few or worst), **look)
        axes.locator_params(axis="x", nbins=3)
        name_axes(axes, f"{name.replace('_', ' ').capitalize()} [{unit}]")
    sheet.axes[0].set_ylabel(f"Depth [{depth_unit}]")
    sheet.axes[0].yaxis.set_inverted(True)
    sheet.axes[0].legend(fontsize=8, loc="lower right")
    return sheet


def _path(result: GroupResult, show: Units) -> Figure:
    sheet, path = new_sheet(result.case.title, 11, 3.6), result.path
    pairs = [("deflection", "m", "H", "kN"), ("settlement", "m", "V", "kN"), ("rotation", "rad", "M", "kN m")]
    for axes, (movement, length, load, force) in zip(sheet.subplots(1, 3), pairs, strict=True):
        (across, along), (unit, factor) = show.of(length, movement), show.of(force)
        x, y = along * getattr(path, movement), factor * getattr(path, load)
        draw_path(axes, x, y, path.stage)
        if not path.stable.all():
            axes.plot(x[~path.stable], y[~path.stable], "C0o", mfc="white", ms=4, label="unstable under held loads")
            axes.legend(fontsize=8)
        axes.locator_params(axis="x", nbins=4)
        name_axes(axes, f"Cap {movement} [{across}]", f"{load} [{unit}]")
    return sheet
