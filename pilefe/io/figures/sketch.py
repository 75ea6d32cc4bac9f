"""A pile or a group in its ground. Depths are to scale. Across, from 0 to 1, only a group is."""

import textwrap
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from pilefe.arrays import Array, Values, ratio
from pilefe.case.case import Problem
from pilefe.case.group import Group, row_cases
from pilefe.case.pile import Head, Pile
from pilefe.case.shaft import Shaft
from pilefe.case.space.layout import positions
from pilefe.case.space.scope import is_spatial
from pilefe.formatting import significant
from pilefe.io.display import Units
from pilefe.io.outlines import section_ends, section_property, shape_name
from pilefe.io.placement import Placement, alone, cap_box, placements
from pilefe.io.soil_kinds import layer_colour, layer_label
from pilefe.io.summaries.pile import LISTED
from pilefe.results.group_result import GroupResult, each_pile
from pilefe.results.result import Result

_NAME_WIDTH = 16  # letters on a line of a layer's name, which has about half of the picture
_BESIDE_A_GROUP = 9  # the same in a narrow panel, beside a wide group in space
_HALF = 0.05  # of the pile's greatest width
_LEAN = 0.1  # across, from the head of one battered pile to its tip: it shows the way, and a label gives the angle
_GROUP_HALF = 0.27  # of a group's greatest extent, which leaves room for the layers' names
_MAX_BOUNDARIES = 40  # with more layers, the lines between them would hide their colours
_LINE: dict[str, Any] = {"color": "0.15", "linewidth": 1, "clip_on": False}
_BACKING = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
_TEXT: dict[str, Any] = {"fontsize": 8, "va": "center", "parse_math": False, "clip_on": True, "bbox": _BACKING}


@dataclass(frozen=True)
class _Drawn:
    """Where a pile is drawn. Its axis is `x` across at the ground, and moves by `lean` in each metre of depth."""

    pile: Pile
    joint: str | Head | None  # what holds the head, if that is to be shown
    x: float
    half: float  # across, for half a metre of its size
    lean: float = 0.0
    size: str = "height"  # the one that is seen

    def at(self, depth: Values, side: float = 0) -> Array:
        """The axis, or the face on one side."""
        height = section_property(Shaft(self.pile), self.size, np.ravel(depth)).reshape(np.shape(depth))
        return np.asarray(self.x + self.lean * depth + side * self.half * height)


def _placed(
    case: Problem, centre: float, held: Placement | None, across: int
) -> tuple[list[_Drawn], float, float, float]:
    """The piles, but for those that others hide; and across, where the loads act, half their extent, and a metre."""
    if not isinstance(case, Group):
        size = _size_seen(held.axes if held else np.eye(3), across)
        highest = section_property(Shaft(case.pile), size, section_ends(case.pile)).max()
        drift = float(np.sign(held.slant[across])) * _LEAN if held else 0.0
        lean = drift / (case.pile.embedment + case.pile.free_length)
        lone = _Drawn(case.pile, None if held else case.pile.head, centre, _HALF / highest, lean, size)
        return [lone], centre, _HALF + abs(drift), 0.0
    piles, places = [each.pile for each in row_cases(case)], placements(case)
    tips = [place.at(pile.embedment) for pile, place in zip(piles, places, strict=True)]
    corners = np.vstack([cap_box(case), tips])
    x, widest = corners[:, across], np.ptp(corners[:, : 1 + is_spatial(case)], axis=0).max()  # two views share a scale
    metre = min(2 * _GROUP_HALF / widest, 1.3 / max(pile.embedment + pile.free_length for pile in piles))
    origin, drawn = centre - metre * (x.min() + x.max()) / 2, []
    heads = [each.head for each in positions(case)] if is_spatial(case) else [row.head for row in case.rows]
    for head, pile, place in zip(heads, piles, places, strict=True):
        at, lean, size = origin + metre * place.origin[across], place.slant[across], _size_seen(place.axes, across)
        joint = None if head == "fixed" else head
        if (each := _Drawn(pile, joint, at, metre / 2 * np.hypot(1, lean), metre * lean, size)) not in drawn:
            drawn.append(each)
    return drawn, origin, metre * np.ptp(x) / 2, metre


def _size_seen(axes: Array, across: int) -> str:
    """That of the section's two which lies more nearly across the picture."""
    return "height" if abs(axes[across, 0]) >= abs(axes[across, 1]) else "width"


def draw_ground(
    source: Problem | Result | GroupResult, axes: Any, units: str = "si", *, detail: bool = False, along_y: bool = False
) -> None:
    """The piles, the layers, the slope, the scour, the water and the supports. `detail` adds labels and the loads.

    +x is to the right, or +y if a spatial case is drawn `along_y`.
    """
    case = source if isinstance(source, Problem) else source.case
    place = alone(source) if isinstance(source, Result) and source._row is not None else None
    held, spatial = place is not None, is_spatial(case)
    slope, show = case.ground.slope, Units(units)
    side = 1 if slope and slope.side == "front" else -1  # of the slope and the supports; the names go on the other
    x, away = 0.5 + side * (0.05 if detail else 0.15), "right" if side > 0 else "left"
    piles, origin, half, metre = _placed(case, x, place, int(along_y))
    label, scale = show.of("m")
    head, tip = -scale * case.pile.free_length, scale * max(each.pile.embedment for each in piles)
    top = min(head, 0)
    span, bed = tip - top, scale * case.ground.scour.global_depth if case.ground.scour else 0.0
    beside = x - side * (half + 0.8 * _HALF)

    def note(across: float, depth: float, text: str) -> None:
        if detail:
            axes.text(across, depth, text, ha=away, style="italic", **_TEXT)

    for name, above, below in shade_layers(case, axes, 1.0, scale):
        if lines := min(int((min(below, tip) - above) / (0.03 * span)), 3) * (above < tip):
            width = _BESIDE_A_GROUP if spatial and half > 0.2 and not detail else _NAME_WIDTH
            name = textwrap.fill(name, width if " " in name else 30, max_lines=lines, placeholder="…")
            axes.text(beside, (above + min(below, tip)) / 2, name, ha=away, **_TEXT)
    if slope and slope.angle:
        shaft = Shaft(case.pile)  # the distance is from the axis, so up to half the pile's size it leaves no bench
        bench = slope.crest_distance > (0.5 + 1e-9) * shaft("height", shaft.top).item()
        edge, crest = (1 + side) / 2, x + side * (_HALF + 0.07 if bench else _HALF)
        foot = bed + 0.25 * tip * np.sin(np.radians(slope.angle))
        if metre:  # to scale, unless the crest is out of the picture
            crest = np.clip(origin + side * metre * slope.crest_distance, 0.08, 0.92)
            foot = bed + scale * abs(edge - crest) / metre * np.tan(np.radians(slope.angle))
        axes.fill([crest, edge, edge], [bed, foot, bed], color="white", linewidth=1.5, zorder=0.6)
        axes.plot([crest, edge], [bed, foot], color="0.3", linewidth=1)
        text = f"{slope.angle:g}°, crest {show.figure(slope.crest_distance, 'm', digits=3)}\n"
        text += "from x = 0" if metre else "from the axis"
        note(edge - 0.01 * side, head - 0.15 * span if metre else foot + 0.04 * span, text)
    if case.ground.water_table is not None:
        water, near = scale * case.ground.water_table, 0.5 - 0.44 * side
        top = max(min(top, water), top - span)
        axes.axhline(water, color="C0", linestyle="--", linewidth=1)
        axes.plot(near, water, marker=7, color="C0")
    if floor := scale * scoured_to(case):
        hole = x + half * np.array([-1, -1, 1, 1]) + _HALF * np.array([-1.4, -0.3, 0.3, 1.4]), [bed, floor, floor, bed]
        axes.fill(*hole, color="white", linewidth=1.5, zorder=0.6)
        axes.plot(*hole, color="0.3", linewidth=1)
        axes.axhline(0, color="0.3", linestyle=":", linewidth=1)
        note(beside, -0.03 * span, f"scour to {show.figure(scoured_to(case), 'm', digits=3)}")
    for number, each in enumerate(piles, 1):
        _draw_pile(each, case, axes, scale, span, side)
        if metre and len(piles) <= LISTED and not spatial:  # where the plan has the numbers
            axes.text(
                each.at(each.pile.embedment), scale * each.pile.embedment + 0.03 * span, number, ha="center", **_TEXT
            )
    if isinstance(case, Group):
        (left, base), (right, roof) = cap_box(case)[:, [int(along_y), 2]]
        axes.fill_between(
            origin + metre * np.array([left, right]), -scale * base, -scale * roof, color="0.45", zorder=2
        )
        top = min(top, -scale * roof)
        if detail:
            axes.set_aspect(metre / scale)
        if detail and isinstance(source, GroupResult):
            _draw_movement(source, axes, origin, metre, scale, int(along_y))
    elif detail:
        for (_, keys), depths in zip(case.pile._lengths(), scale * section_ends(case.pile), strict=False):
            if "shape" in keys and np.ptp(depths) > 0.15 * span and not along_y:  # its words are for x
                middle = depths.mean()
                axes.text(piles[0].at(middle / scale), middle, shape_name(keys), ha="center", rotation=90, **_TEXT)
        if place and place.slant[:2].any():
            batter = np.degrees(np.arctan(np.hypot(*place.slant[:2]) if spatial else place.slant[0]))
            note(beside, head + 0.03 * span, f"batter {batter:g}°")
        for end, joint in {"head": "held" if held else case.pile.head, "tip": case.pile.tip}.items():
            depth = tip + 0.02 * span if end == "tip" else head - 0.035 * span
            across = piles[0].x + piles[0].lean * depth / scale - 2.6 * side * _HALF
            note(across, depth, f"{joint if isinstance(joint, str) else 'sprung'} {end}")
    if detail:
        _draw_loads(case, piles, axes, origin, scale, span, held, along_y)
    axes.set(xlim=(0, 1), xticks=[], ylabel=f"Depth [{label}]")
    if spatial:
        axes.set_xlabel("y →" if along_y else "x →")
    if detail and case.ground.elevation is not None:
        surface = scale * case.ground.elevation
        axes.secondary_yaxis("right", functions=(lambda z: surface - z,) * 2).set_ylabel(f"Elevation [{label}]")
    axes.set_ylim(tip + 0.05 * span, top - (0.14 if detail else 0.04) * span)


def _draw_pile(drawn: _Drawn, case: Problem, axes: Any, scale: float, span: float, side: int) -> None:
    """Its sections, and what holds it."""
    pile = drawn.pile
    for ends in section_ends(pile):
        axes.fill_betweenx(
            scale * ends, drawn.at(ends, -1), drawn.at(ends, 1), facecolor="0.6", edgecolor="0.2", zorder=2
        )
    for depth, joint, out in ((-pile.free_length, drawn.joint, -1), (pile.embedment, pile.tip, 1)):
        x, width = drawn.at(depth), 2.25 * (drawn.at(depth, 1) - drawn.at(depth, -1))
        if joint == "fixed":
            axes.bar(
                x, 0.02 * span * out, width, scale * depth, color="white", edgecolor="0.15", hatch="//////", zorder=3
            )
        elif joint == "pinned":
            axes.plot(x, scale * depth, marker=6 if out > 0 else "o", ms=11 if out > 0 else 6, mfc="white", **_LINE)
        elif isinstance(joint, Head):
            _coil(axes, x, scale * depth)
    for prop in case.props:
        axes.plot(
            drawn.at(prop.depth, side), scale * prop.depth, marker=4 if side > 0 else 5, ms=10, mfc="white", **_LINE
        )
    for spring in case.springs:
        if spring.lateral_stiffness:
            across = drawn.at(spring.depth, side) + side * np.linspace(0, 0.07 if isinstance(case, Group) else 0.17, 10)
            zigzag = scale * spring.depth + 0.01 * span * np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0])
            axes.plot(across, zigzag, marker="|", ms=12, markevery=[9], **_LINE)
        if spring.rotational_stiffness:
            _coil(axes, drawn.at(spring.depth), scale * spring.depth)


def _draw_movement(result: GroupResult, axes: Any, origin: float, metre: float, scale: float, across: int) -> None:
    """The displaced shape, magnified."""
    places, profiles = placements(result.case), [pile.profile for pile in each_pile(result)]
    movements = [place.movement(each) for place, each in zip(places, profiles, strict=True)]
    largest = max(np.linalg.norm(each, axis=1).max() for each in movements)
    times = float(f"{0.06 * np.ptp(profiles[0].depth) / largest:.1g}") if largest else 1.0
    width = 0.6 if is_spatial(result.case) and len(places) > LISTED else 1.2
    for place, each, moved in zip(places, profiles, movements, strict=True):
        points = place.at(each.depth) + times * moved
        axes.plot(origin + metre * points[:, across], -scale * points[:, 2], color="C3", linewidth=width)
    axes.set_title(f"In red: movements × {significant(times)}", fontsize=9, color="C3")


def scoured_to(case: Problem) -> float:
    """The depth at which the soil begins beside the pile."""
    return case.ground._surface


def _coil(axes: Any, x: Values, depth: float) -> None:
    turn = np.linspace(0, 5 * np.pi, 60)
    spiral = np.column_stack([turn * np.cos(turn), turn * np.sin(turn)])
    axes.plot(x, depth, marker=spiral, markersize=20, fillstyle="none", zorder=3, **_LINE)


def _draw_loads(
    case: Problem, piles: list[_Drawn], axes: Any, x: float, scale: float, span: float, held: bool, along_y: bool
) -> None:
    """Where loads act in any stage. Those on the head point the way that is positive.

    The stages of a pile that is `held` by a cap or a structure do not load its head.
    """
    head, stages = -scale * case.pile.free_length, [*case.stages, *(s for each in case.load_cases for s in each.stages)]
    on_head = [] if held else stages
    pen = {"arrowstyle": "-|>", "color": "C3", "shrinkA": 1, "shrinkB": 0}

    def arrow(name: str, start: tuple[float, float], end: tuple[float, float]) -> None:
        axes.annotate(name, end, start, arrowprops=pen, color="C3", ha="center", va="center", fontsize=9)

    roof = -scale * cap_box(case)[1, 2] if isinstance(case, Group) else head
    face = min(float(each.at(-case.pile.free_length, -1)) for each in piles)
    if any(stage.V for stage in on_head):
        arrow("V", (x, roof - 0.11 * span), (x, roof - 0.02 * span))
    force, moment, sense = ("Hy", "Mx", "↺") if along_y else ("H", "M", "↻")
    if any(getattr(stage, force) or (stage.deflection and not (along_y or stage.Hy)) for stage in on_head):
        arrow(force, (face - 0.2, head + 0.01 * span), (face, head + 0.01 * span))
    if any(getattr(stage, moment) for stage in on_head):
        axes.text(x + _HALF, roof - 0.07 * span, f"{sense} {moment}", color="C3", fontsize=10)
    if any(stage.T for stage in on_head):  # anticlockwise from above, so its near side goes to the right
        level, turn = roof - 0.045 * span, pen | {"connectionstyle": "arc3,rad=0.35"}
        axes.annotate("T", (x + 0.9 * _HALF, level), (x - 2 * _HALF, level), arrowprops=turn, color="C3", fontsize=9)
    if moved := next((stage.soil_movement for stage in reversed(stages) if stage.soil_movement), None):
        known = np.maximum(moved.depth, scoured_to(case))
        sideways = (moved.across or [0.0] * len(known)) if along_y else moved.y
        settlement = None if any(sideways) else moved.settlement  # which is drawn to the side, as a diagram
        y = np.r_[0, np.interp(known, moved.depth, settlement or sideways, right=0), 0]
        depths, across = scale * np.pad(known, 1, "edge"), x + 0.2 * ratio(y, np.abs(y).max())
        axes.fill(across, depths, color="C3", alpha=0.25, zorder=1)
        at = np.abs(across - x).argmax()
        lowest = min(depths[-1], scale * case.pile.embedment)
        words = "soil moves" if not settlement else "soil settles" if y[at] > 0 else "soil heaves"
        if y.any() or not is_spatial(case):
            axes.text(across[at], lowest - 0.02 * span, words, color="C3", ha="center", **_TEXT)
    at_points = [load for stage in stages for load in stage.point_load or ()]
    along = [load for stage in stages for load in stage.line_load or () if (load.qy if along_y else load.q) is not None]
    if is_spatial(case):
        at_points = [load for load in at_points if load._part(force) or load._part(moment) or load.T]
    points, lines = np.array([*{load.depth for load in at_points}]), np.array([*{(e.top, e.bottom) for e in along}])
    for each in piles:
        axes.plot(each.at(points, -1), scale * points, linestyle="", marker=5, color="C3")
        for ends in lines:
            left, axis = each.at(ends, -1), each.at(ends)
            axes.fill_betweenx(
                scale * ends, left + 1.4 * (left - axis), left, facecolor="none", edgecolor="C3", hatch="---"
            )


def shade_layers(case: Problem, axes: Any, alpha: float, scale: float = 1.0) -> list[tuple[str, float, float]]:
    """Runs of layers with one label and colour are drawn as one, since a cone test gives thousands."""
    bed = scale * case.ground.scour.global_depth if case.ground.scour else 0.0
    runs, colours, top = [], [], bed
    for (name, colour), layers in groupby(case.layers, lambda layer: (layer_label(layer), layer_colour(layer))):
        *_, last = layers
        if scale * last.bottom > top:
            runs.append((name, top, top := scale * last.bottom))
            colours.append(colour)
    spans = [[(0, top), (1, top), (1, bottom), (0, bottom)] for _, top, bottom in runs]
    depths = [0, *(scale * layer.bottom for layer in case.layers)] if len(case.layers) <= _MAX_BOUNDARIES else [0]
    lines = [[(0, depth), (1, depth)] for depth in np.maximum(depths, bed)]
    common = {"alpha": alpha, "transform": axes.get_yaxis_transform()}
    axes.add_collection(PolyCollection(spans, facecolors=colours, zorder=0, **common), autolim=False)
    axes.add_collection(LineCollection(lines, colors="0.4", linewidths=0.5, zorder=0.5, **common), autolim=False)
    return runs
