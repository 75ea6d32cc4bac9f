"""The pile in its ground. Depths are to scale; across, from 0 to 1, nothing is."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from pilefe.arrays import ratio
from pilefe.case.case import Case
from pilefe.case.shaft import Shaft
from pilefe.io.display import Units
from pilefe.io.outlines import section_ends, section_property, shape_name

if TYPE_CHECKING:
    from pilefe.case.group import Group

EARTH = ["#ead9ae", "#b9c7b0", "#d3b79a", "#c5c9d3", "#dfc6c0", "#cfd6a3"]
_HALF = 0.05  # of the pile's greatest width
_MAX_BOUNDARIES = 40  # with more layers, the lines between them would hide their colours
_LINE: dict[str, Any] = {"color": "0.15", "linewidth": 1, "clip_on": False}
_BACKING = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
_TEXT: dict[str, Any] = {"fontsize": 8, "va": "center", "parse_math": False, "clip_on": True, "bbox": _BACKING}


def draw_ground(case: Case, axes: Any, units: str = "si", *, detail: bool = False) -> None:
    """The pile, its layers, the slope, the scour, the water and the supports. `detail` adds labels and the loads."""
    pile, slope, show = case.pile, case.ground.slope, Units(units)
    label, scale = show.of("m")
    head, tip = -scale * pile.free_length, scale * pile.embedment
    top = min(head, 0)
    span, bed = tip - top, scale * case.ground.scour.global_depth if case.ground.scour else 0.0
    side = 1 if slope and slope.side == "front" else -1  # of the slope and the supports; the names go on the other
    x, away = 0.5 + side * (0.05 if detail else 0.15), "right" if side > 0 else "left"

    def note(across: float, depth: float, text: str) -> None:
        if detail:
            axes.text(across, depth, text, ha=away, style="italic", **_TEXT)

    for name, above, below in shade_layers(case, axes, 1.0, scale):
        if min(below, tip) - above > 0.03 * span:
            axes.text(x - 1.8 * side * _HALF, (above + min(below, tip)) / 2, name, ha=away, **_TEXT)
    if slope and slope.angle:
        shaft = Shaft(pile)  # the distance is from the axis, so up to half the pile's size it leaves no bench
        bench = slope.crest_distance > (0.5 + 1e-9) * shaft("height", shaft.top).item()
        edge, crest = (1 + side) / 2, x + side * (_HALF + 0.07 if bench else _HALF)
        foot = bed + 0.25 * tip * np.sin(np.radians(slope.angle))
        axes.fill([crest, edge, edge], [bed, foot, bed], color="white", linewidth=1.5, zorder=0.6)
        axes.plot([crest, edge], [bed, foot], color="0.3", linewidth=1)
        text = f"{slope.angle:g}°, crest {show.figure(slope.crest_distance, 'm', digits=3)}\nfrom the axis"
        note(edge - 0.01 * side, foot + 0.04 * span, text)
    if case.ground.water_table is not None:
        water, near = scale * case.ground.water_table, 0.5 - 0.44 * side
        top = max(min(top, water), top - span)
        axes.axhline(water, color="C0", linestyle="--", linewidth=1)
        axes.plot(near, water, marker=7, color="C0")
    if floor := scale * scoured_to(case):
        hole = x + _HALF * np.array([-2.4, -1.3, 1.3, 2.4]), [bed, floor, floor, bed]
        axes.fill(*hole, color="white", linewidth=1.5, zorder=0.6)
        axes.plot(*hole, color="0.3", linewidth=1)
        axes.axhline(0, color="0.3", linestyle=":", linewidth=1)
        note(x - 1.8 * side * _HALF, floor + 0.025 * span, f"scour to {show.figure(scoured_to(case), 'm', digits=3)}")
    ends = section_ends(pile)
    heights = section_property(Shaft(pile), "height", ends)  # the size that is seen from the side
    for (_, keys), depths, half in zip(pile._lengths(), scale * ends, _HALF * heights / heights.max(), strict=False):
        axes.fill_betweenx(depths, x - half, x + half, facecolor="0.6", edgecolor="0.2", zorder=2)
        if detail and "shape" in keys and np.ptp(depths) > 0.15 * span:
            axes.text(x, depths.mean(), shape_name(keys), ha="center", rotation=90, **_TEXT)

    wall = x + side * 0.22
    for depth, held in ((head, pile.head), (tip, pile.tip)):
        if held == "fixed":
            out = 0.02 * span * (1 if depth == tip else -1)
            axes.bar(x, out, 4.5 * _HALF, depth, color="white", edgecolor="0.15", hatch="//////", zorder=3)
        elif held == "pinned":
            axes.plot(x, depth, marker=6, markersize=11, mfc="white", **_LINE)
        elif held != "free":
            _coil(axes, x, depth)
        text = f"{held if isinstance(held, str) else 'sprung'} {'tip' if depth == tip else 'head'}"
        note(x - 2.6 * side * _HALF, depth + (0.02 if depth == tip else -0.035) * span, text)
    for prop in case.props:
        axes.plot(x + side * _HALF, scale * prop.depth, marker=4 if side > 0 else 5, ms=10, mfc="white", **_LINE)
    for spring in case.springs:
        if spring.lateral_stiffness:
            zigzag = scale * spring.depth + 0.01 * span * np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0])
            axes.plot(np.linspace(x + side * _HALF, wall, 10), zigzag, marker="|", ms=12, markevery=[9], **_LINE)
        if spring.rotational_stiffness:
            _coil(axes, x, scale * spring.depth)
    if detail:
        _draw_loads(case, axes, x, scale, span)
    axes.set(xlim=(0, 1), xticks=[], ylabel=f"Depth [{label}]")
    axes.set_ylim(tip + 0.05 * span, top - (0.14 if detail else 0.04) * span)


def scoured_to(case: Case) -> float:
    """The depth at which the soil begins beside the pile."""
    return scour.global_depth + scour.local_depth if (scour := case.ground.scour) else 0.0


def _coil(axes: Any, x: float, depth: float) -> None:
    turn = np.linspace(0, 5 * np.pi, 60)
    spiral = np.column_stack([turn * np.cos(turn), turn * np.sin(turn)])
    axes.plot(x, depth, marker=spiral, markersize=20, fillstyle="none", zorder=3, **_LINE)


def _draw_loads(case: Case, axes: Any, x: float, scale: float, span: float) -> None:
    """Where loads act in any stage. Those on the head point the way that is positive."""
    head, stages = -scale * case.pile.free_length, [*case.stages, *(s for each in case.load_cases for s in each.stages)]
    pen = {"arrowstyle": "-|>", "color": "C3", "shrinkA": 1, "shrinkB": 0}

    def arrow(name: str, start: tuple[float, float], end: tuple[float, float]) -> None:
        axes.annotate(name, end, start, arrowprops=pen, color="C3", ha="center", va="center", fontsize=9)

    if any(stage.V for stage in stages):
        arrow("V", (x, head - 0.11 * span), (x, head - 0.02 * span))
    if any(stage.H or stage.deflection for stage in stages):
        arrow("H", (x - 0.25, head + 0.01 * span), (x - _HALF, head + 0.01 * span))
    if any(stage.M for stage in stages):
        axes.text(x + _HALF, head - 0.07 * span, "↻ M", color="C3", fontsize=10)
    if moved := next((stage.soil_movement for stage in reversed(stages) if stage.soil_movement), None):
        known = np.maximum(moved.depth, scoured_to(case))
        y = np.r_[0, np.interp(known, moved.depth, moved.y, right=0), 0]
        depths, across = scale * np.pad(known, 1, "edge"), x + 0.2 * ratio(y, np.abs(y).max())
        axes.fill(across, depths, color="C3", alpha=0.25, zorder=1)
        at = np.abs(across - x).argmax()
        lowest = min(depths[-1], scale * case.pile.embedment)
        axes.text(across[at], lowest - 0.02 * span, "soil moves", color="C3", ha="center", **_TEXT)
    points = {load.depth for stage in stages for load in stage.point_load or ()}
    axes.plot([x - _HALF] * len(points), scale * np.array([*points]), linestyle="", marker=5, color="C3")
    lines = np.array([*{(load.top, load.bottom) for stage in stages for load in stage.line_load or ()}]).reshape(-1, 2)
    look = {"color": "none", "edgecolor": "C3", "hatch": "---"}
    axes.bar(x - 1.7 * _HALF, scale * np.diff(lines)[:, 0], 1.4 * _HALF, scale * lines[:, 0], **look)


def shade_layers(case: "Case | Group", axes: Any, alpha: float, scale: float = 1.0) -> list[tuple[str, float, float]]:
    """Runs of layers with one kind of curve are drawn as one, since a cone test gives thousands."""
    bed = scale * case.ground.scour.global_depth if case.ground.scour else 0.0
    runs, top = [], bed
    for name, layers in groupby(case.layers, lambda layer: layer.lateral.name):
        *_, last = layers
        if scale * last.bottom > top:
            runs.append((name, top, top := scale * last.bottom))
    names = list(dict.fromkeys(name for name, _, _ in runs))
    colours = [EARTH[names.index(name) % len(EARTH)] for name, _, _ in runs]
    spans = [[(0, top), (1, top), (1, bottom), (0, bottom)] for _, top, bottom in runs]
    depths = [0, *(scale * layer.bottom for layer in case.layers)] if len(case.layers) <= _MAX_BOUNDARIES else [0]
    lines = [[(0, depth), (1, depth)] for depth in np.maximum(depths, bed)]
    common = {"alpha": alpha, "transform": axes.get_yaxis_transform()}
    axes.add_collection(PolyCollection(spans, facecolors=colours, zorder=0, **common), autolim=False)
    axes.add_collection(LineCollection(lines, colors="0.4", linewidths=0.5, zorder=0.5, **common), autolim=False)
    return runs
