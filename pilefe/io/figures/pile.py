"""Plots that draw on the Matplotlib axes they are given, or on a new figure, and return them."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pilefe import fem
from pilefe.analysis.solve import AnyResult, Solvable, problem_of
from pilefe.arrays import Array
from pilefe.case.space.scope import is_spatial
from pilefe.errors import InputError, suggest
from pilefe.inputs import shown
from pilefe.io.display import Units
from pilefe.io.drivers import ALONG_THE_PILE, along_path, driver
from pilefe.io.figures.drawing import checked_axes, draw_path, literal, name_axes, new_axes
from pilefe.io.figures.sketch import draw_ground, scoured_to, shade_layers
from pilefe.io.quantities import UNITS, quantity_name, row_noun
from pilefe.io.springs import chosen_pile, sample_springs, spring_histories
from pilefe.io.summaries.pile import LISTED, loaded_part
from pilefe.io.tables import MOVEMENTS, field_heading
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.profile import Profile
from pilefe.results.records import PROFILE_UNITS
from pilefe.results.result import Result
from pilefe.results.space import records as space
from pilefe.results.space.profile import SpaceProfile
from pilefe.results.space.result import SpaceGroupResult

Results = AnyResult | Sequence[AnyResult] | Mapping[str, AnyResult]  # a dict's keys label the lines
DEFAULT_PROFILES = ("deflection", "moment", "shear", "soil_reaction", "mobilised")
RESULTANTS = ("resultant_deflection", "resultant_moment", "resultant_shear", "resultant_reaction", "mobilised")
_FREE_FIELDS = {"deflection": "soil_movement", "deflection_y": "soil_movement_y"}
_DRIVERS = {
    "soil_movement": "Largest soil movement",
    "line_load": "Line loads, in all",
    "point_load": "Point loads, in all",
    "rotation": "Head rotation",
}


def sketch(case: Solvable, /, *, axes: Axes | None = None, units: str = "si") -> Axes:
    """The pile or the group, with its layers, slope, water table, supports and loads.

    In three dimensions this is the x-z plane.
    """
    axes = axes or new_axes(4.5, 5.5)
    draw_ground(case if isinstance(case, Solvable) else problem_of(case), axes, units, detail=True)
    return axes


def profile(results: Results, /, name: str, *, axes: Axes | None = None, step: int = -1, units: str = "si") -> Axes:
    """One profile or output field against depth, over the layers of the first result. Each row has a line."""
    show, named = Units(units), [line for label, result in _labelled(results) for line in _lines(label, result)]
    profiles = [result.profile if step == -1 else result.profile_at(step=step) for _, result, _ in named]
    title, lines = _values(profiles, name, show)
    (unit, scale), axes = show.of("m"), axes or new_axes(4.5, 5.5)
    if not axes.has_data():
        shade_layers(named[0][1].case, axes, 0.25, scale)
        axes.axvline(0, color="0.5", linewidth=0.6)
    for (label, result, look), each, values in zip(named, profiles, lines, strict=True):
        known = np.isfinite(values)
        few = known.any() and np.ptp(each.depth[known]) <= 0.01 * np.ptp(each.depth)  # too short to see as a line
        line = axes.plot(values, scale * each.depth, "o-" if few else "-", label=label, **look)[0]
        if name in _FREE_FIELDS and (soil := getattr(each, _FREE_FIELDS[name])).any() and not look:
            moved = show.of("m", name)[1] * np.where(each.depth >= scoured_to(result.case), soil, np.nan)
            note = f"{label} soil movement".strip() if result._row is None else "soil movement"
            note = "" if note in axes.get_legend_handles_labels()[1] else note
            axes.plot(moved, scale * each.depth, "--", color=line.get_color(), label=note)
    axes.yaxis.set_inverted(True)
    axes.locator_params(axis="x", nbins=3)
    if isinstance(profiles[0], SpaceProfile) and title.endswith("[rad]"):  # whose labels are long
        axes.locator_params(axis="x", nbins=2)
        axes.xaxis.set_major_formatter("{x:.3g}")
    if name in profiles[0].fields and name != "secant_EI":  # a state may be of any size, and long labels run together
        axes.xaxis.set_major_formatter("{x:.3g}")
        axes.locator_params(axis="x", nbins=2)
    name_axes(axes, title, f"Depth [{unit}]")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=8)
    return axes


def profiles(
    results: Results, /, *, names: Sequence[str] = DEFAULT_PROFILES, axes: Any = None, step: int = -1, units: str = "si"
) -> list[Axes]:
    """Draw the ground of the first result, and a panel for each name. So give one more of `axes` than of names.

    In three dimensions, it draws the resultants by default.
    """
    names, first = [names] if isinstance(names, str) else names, _labelled(results)[0][1]
    if names is DEFAULT_PROFILES and all(is_spatial(result.case) for _, result in _labelled(results)):
        names = RESULTANTS
    axes = new_axes(2 * len(names) + 2, 6, len(names) + 1) if axes is None else axes
    ground, *panels = axes = checked_axes(axes, len(names) + 1, "one for the ground, and one for each profile")
    if not ground.has_data():
        draw_ground(first, ground, units, along_y="deflection_y" in names and "deflection" not in names)
    for count, (name, panel) in enumerate(zip(names, panels, strict=True)):
        profile(results, name, axes=panel, step=step, units=units).set_ylabel("")
        if count and (legend := panel.get_legend()):
            legend.remove()
    (low, high), reach = ground.get_ylim(), panels[0].dataLim if panels else ground.dataLim
    for each in axes:
        each.set_ylim(max(low, 1.03 * reach.ymax), min(high, reach.ymin))
    return [ground, *panels]


def load_path(results: Results, /, *, axes: Axes | None = None, units: str = "si") -> Axes:
    """Draw the load that drives the path against the head's movement, and mark any peak of H.

    That load may be H, M, V, a line load, point loads or the soil's movement. If you give several results, the first
    one decides which it is. Steps that are far apart are not joined, so give the stages `steps`. In three dimensions,
    it draws the plane in which the head moves more.
    """
    named = _labelled(results)
    return draw_loads(named, *driver(named[0][1]), axes or new_axes(7, 4.8), units)


def draw_loads(named: list[tuple[str, AnyResult]], name: str, movement: str, axes: Axes, units: str) -> Axes:
    """One load of the path against one movement."""
    show, name = Units(units), "M" if name == movement else name
    across, along = show.of(UNITS[movement], movement)
    spatial = any(is_spatial(result.case) for _, result in named)
    for label, result in named:
        if not hasattr(result.path, movement) or not (name in ALONG_THE_PILE or hasattr(result.path, name)):
            raise InputError(f"A result in one plane has no {name} against {movement}. Draw it apart.", "results")
        path, peak, (sizes, unit) = result.path, result.peak, along_path(result, name, movement)
        unit, factor = show.of(unit, name)
        y, load = along * getattr(path, movement), factor * sizes
        colour = draw_path(axes, y, load, path.stage, label)
        if not path.stable.all():
            note = "" if "unstable" in str(axes.get_legend_handles_labels()[1]) else "unstable under held loads"
            axes.plot(y[~path.stable], load[~path.stable], "o", color=colour, mfc="white", ms=4, label=note)
        has_peak = (name, movement) == ("H", "deflection") and not spatial  # where it is that of a resultant
        if has_peak and (len(named) == 1 or abs(peak.H) > 1.001 * abs(result.head.H)):
            note = f"greatest H, {show.figure(peak.H, 'kN')}"
            axes.plot(along * peak.deflection, factor * peak.H, "D", color=colour, mec="black", label=note)
    moved = f"{loaded_part(named[0][1].case).title()} {quantity_name(movement, spatial)}"
    name_axes(axes, f"{moved} [{across}]", f"{_DRIVERS.get(name, name)} [{unit}]")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=8)
    return axes


def curves(
    case: Solvable,
    /,
    *,
    depths: Any = None,
    axes: Axes | None = None,
    up_to: float | str | None = None,
    step: int = -1,
    units: str = "si",
    row: int | None = None,
) -> Axes:
    """Draw the p-y curves at `depths`, up to y = `up_to` in m. For a result, a dot on each shows where the pile is.

    For a group, it draws one `row`. The default is the first row of a case, or the row of a result with the largest
    moment.
    """
    show, springs = Units(units), sample_springs(case, depths, up_to, step, row)
    (across, along), (unit, factor), axes = show.of("m", "y"), show.of("kN/m"), axes or new_axes(7, 4.8)
    fresh = not axes.has_data()
    for at, (depth, number) in enumerate(zip(springs.depth, springs.layer, strict=True)):
        layer = springs.case.layers[number - 1]
        model = ", ".join(filter(None, [textwrap.shorten(layer.name, 30, placeholder="…"), layer.lateral.name]))
        label = literal(f"{show.figure(depth, 'm', digits=3)}, {model}")
        colour = axes.plot(along * springs.y, factor * springs.p[at], label=label)[0].get_color()
        if springs.mobilised:
            y, p = springs.mobilised
            axes.plot(along * y[at], factor * p[at], "o", color=colour, mec="black", zorder=3)
    if (
        springs.mobilised
        and fresh
        and 0 < (top := 3 * factor * np.abs(springs.mobilised[1]).max()) < axes.get_ylim()[1]
    ):
        axes.set_ylim(
            np.clip(axes.dataLim.ymin, -top, 0) - top / 20, top, auto=None
        )  # a deep curve would flatten the rest
    name_axes(axes, f"y [{across}]", f"p [{unit}]")
    if notes := ". ".join(filter(None, [springs.of_row, springs.others])):
        axes.set_title(literal(textwrap.fill(notes, 70)), fontsize=8, loc="left")
    axes.legend(fontsize=8, title="Depth", title_fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return axes


def p_y_history(
    result: AnyResult, /, *, depths: Any = None, axes: Axes | None = None, units: str = "si", row: int | None = None
) -> Axes:
    """Draw p against y at `depths` through every step, with a dot at the last. y is relative to the soil.

    For a group, it draws one `row`, by default the one with the largest moment. In three dimensions, p and y are
    measured in the direction in which the pile moves most.
    """
    if not isinstance(result, AnyResult):
        raise InputError(f"A {type(result).__name__} has no history to draw. Give what pf.solve returns.")
    show, pile = Units(units), chosen_pile(result, row)
    (at, moved, reaction), kept = spring_histories(pile, depths), list(pile.kept_steps)
    angle = np.angle(np.sum(moved**2)) / 2  # of the principal axis of the movements
    histories = at, (moved * np.exp(-1j * angle)).real, (reaction * np.exp(-1j * angle)).real
    moving = [isinstance(step, fem.TimeStep) for step in pile.steps[1:]]  # too far apart to be joined
    skips = 1 + np.flatnonzero((np.diff(kept) > 1) | moving)
    (across, along), (unit, factor), axes = show.of("m", "y"), show.of("kN/m"), axes or new_axes(7, 4.8)
    for depth, y, p in zip(*histories, strict=True):
        label = literal(show.figure(depth, "m", digits=3))
        colour = draw_path(axes, along * y, factor * p, result.path.stage[kept], label, skips)
        axes.plot(along * y[-1], factor * p[-1], "o", color=colour, mec="black", zorder=3)
    if any(moving):
        axes.set_title("In time, only the kept steps are drawn, as dots.", fontsize=8, loc="right")
    line = f", along the line at {np.degrees(angle):z.0f}° from the pile's x" if is_spatial(result.case) else ""
    name_axes(axes, f"y [{across}]{line}", f"p [{unit}]")
    title = (
        "Depth"
        if isinstance(result, Result)
        else f"{row_noun(result.case).title()} {row or result.max_moment.row}, depth"
    )
    axes.legend(fontsize=8, title=title, title_fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return axes


def _values(profiles: list[Profile], name: str, show: Units) -> tuple[str, list[Array]]:
    """The axis label, and each profile's values in its unit."""
    spatial = [isinstance(each, SpaceProfile) for each in profiles]
    known = MOVEMENTS | PROFILE_UNITS | (space.PROFILE_UNITS | {"soil_movement_y": "m"} if all(spatial) else {})
    if name in known:
        (unit, factor), words = show.of(known[name], name), quantity_name(name, any(spatial), "\n").capitalize()
        title = "Mobilised p / pu" if name == "mobilised" else f"{words} [{unit}]"
        return title, [factor * getattr(each, name) for each in profiles]
    if name not in (fields := [field for each in profiles for field in each.fields]):
        raise InputError(f"{shown(name)} is not a profile. {suggest(name, [*known, *fields])}", "name")
    title, factor = field_heading(name, show)
    lines = [factor * each.fields.get(name, np.full_like(each.depth, np.nan)) for each in profiles]
    return literal(title.replace("secant_EI", "Secant EI").replace(" [", "\n[")), lines


def _lines(label: str, result: AnyResult) -> list[tuple[str, Result, dict[str, Any]]]:
    """The label and the look of each pile's line. Of many rows, only those that govern stand out."""
    if isinstance(result, Result):
        return [(label, result, {})]
    lines: list[tuple[str, Result, dict[str, Any]]] = []
    piles, governing = each_pile(result), _governing(result)
    for row, pile in enumerate(piles, 1):
        if len(piles) <= LISTED or row in governing:
            lines.append((f"{label} {row_noun(result.case)} {row}".strip(), pile, {}))
        else:
            first = is_spatial(result.case) and not any(look for *_, look in lines)
            lines.append(("others" if first else "", pile, {"color": "0.6", "linewidth": 0.6, "zorder": 1}))
    return sorted(lines, key=lambda line: line[0] == "others")


def _governing(result: GroupResult) -> set[int]:
    """That with the largest moment; and in space those with the greatest and the least axial force."""
    if not isinstance(result, SpaceGroupResult):
        return {result.max_moment.row}
    axial = np.array([pile.axial_force for pile in result.piles])
    return {result.max_moment.row, int(axial.argmax()) + 1, int(axial.argmin()) + 1}


def _labelled(results: Results) -> list[tuple[str, AnyResult]]:
    if isinstance(results, AnyResult):
        results = {"": results}
    each = list(results.values() if isinstance(results, Mapping) else results if isinstance(results, Sequence) else [])
    if not each or not all(isinstance(result, AnyResult) for result in each):
        raise InputError("Give what pf.solve returns, or a list or a dict of such results.", "results")
    labels = [f"{number}. {result.case.title[:40]}" for number, result in enumerate(each, 1)]
    return list(zip(map(literal, results if isinstance(results, Mapping) else labels), each, strict=True))
