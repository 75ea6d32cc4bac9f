"""A spatial group seen from above."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pilefe.arrays import Array
from pilefe.case.group import Group
from pilefe.case.space.layout import Layout
from pilefe.case.space.scope import is_spatial
from pilefe.errors import InputError
from pilefe.formatting import significant
from pilefe.io import pile_forces
from pilefe.io.display import Units
from pilefe.io.figures.drawing import name_axes, new_axes, new_sheet
from pilefe.io.placement import cap_box
from pilefe.results.space.result import SpaceGroupResult
from pilefe.study.load_cases import LoadCaseResults

_ARROW = 0.45  # of the least spacing, so that no arrow reaches the next pile
_ROOM, _SIDES = 0.62, (4.2, 22)  # inches: between two piles for their labels, and the least and most for the plan


def plan(source: Group | SpaceGroupResult | LoadCaseResults, /, *, axes: Axes | None = None, units: str = "si") -> Axes:
    """Draw a three-dimensional group in plan, with each pile's number. A result adds the axial force at each head.

    For a stage in time or for load cases, it gives the greatest and the least force.
    """
    group, results = _solved(source)
    layout, (length, per_metre), (force, per_kN) = Layout(group), *map(Units(units).of, ("m", "kN"))
    heads, box, axes = per_metre * layout.heads[0], per_metre * cap_box(group)[:, :2], axes or new_axes(*_size(group))
    low, high, spacing = _extent(group)
    axes.fill(box[[0, 1, 1, 0], 0], box[[0, 0, 1, 1], 1], facecolor="0.92", zorder=0)
    axes.plot(0, 0, "+", color="C3", ms=12)
    batter, azimuth, _ = (each[0] for each in layout.angles)
    arrows = _ARROW * per_metre * spacing * np.sign(batter) * np.exp(1j * azimuth)
    for head, step in zip(heads, arrows, strict=True):
        if step:
            pen = {"arrowstyle": "-|>", "color": "0.45", "shrinkA": 0, "shrinkB": 0}
            axes.annotate(
                "", ((head + step).real, (head + step).imag), (head.real, head.imag), arrowprops=pen, zorder=1
            )
    forces, notes = _axial_forces(results, force, isinstance(source, LoadCaseResults))
    _label(axes, heads, arrows, {name: per_kN * values for name, values in forces.items()})
    axes.set(xlim=per_metre * np.r_[low[0], high[0]], ylim=per_metre * np.r_[low[1], high[1]], aspect="equal")
    name_axes(axes, f"x [{length}]", f"y [{length}]")
    notes.append(
        "The loads act at the cross." + (" Arrows point towards battered piles' tips." if batter.any() else "")
    )
    axes.set_title("\n".join(notes), fontsize=8)
    return axes


def plan_figure(source: Group | SpaceGroupResult | LoadCaseResults, units: str) -> Figure:
    sheet = new_sheet("", *_size(_solved(source)[0]))
    plan(source, axes=sheet.subplots(), units=units)
    return sheet


def _solved(source: object) -> tuple[Group, list[SpaceGroupResult]]:
    """The group, and its results but for load cases that are not carried."""
    group = getattr(source, "case", source)
    if not (isinstance(group, Group) and is_spatial(group)):
        raise InputError("Only a group in three dimensions has a plan. Give such a group, or its result.")
    every = source.results.values() if isinstance(source, LoadCaseResults) else [source]
    found = [each for each in every if isinstance(each, SpaceGroupResult)]
    return group, [each for each in found if each is source or each.status == "converged"]


def _extent(group: Group) -> tuple[Array, Array, float]:
    """The lowest and the highest corners of the picture, and the least spacing, in m."""
    heads, box = Layout(group).heads[0], cap_box(group)[:, :2]
    apart, points = np.abs(heads[:, None] - heads), np.column_stack([heads.real, heads.imag])
    spacing = apart[apart > 0].min() if apart.any() else 1.0
    corners = np.vstack([points - 0.7 * spacing, points + 0.7 * spacing, box + 0.1 * spacing * np.array([[-1], [1]])])
    return corners.min(axis=0), corners.max(axis=0), spacing


def _size(group: Group) -> tuple[float, float]:
    low, high, spacing = _extent(group)
    width, height = (high - low) / max(high - low) * np.clip(_ROOM * max(high - low) / spacing, *_SIDES)
    return max(width + 1, 5.6), max(height + 1.3, 2.6)


def _axial_forces(
    results: Sequence[SpaceGroupResult], unit: str, of_load_cases: bool
) -> tuple[pile_forces.Forces, list[str]]:
    """With the lines that say what they are."""
    if not results:
        return {}, []
    forces = {name: values for name, values in pile_forces.for_design(results).items() if "axial" in name.lower()}
    title = f"{'Greatest and least axial' if len(forces) > 1 else 'Axial'} force at each head [{unit}]"
    over = ", in the carried load cases" if of_load_cases else ", in time" if len(forces) > 1 else ""
    return forces, [title + over, "Compression is positive. Red piles are pulled, and bold ones govern."]


def _label(axes: Axes, heads: Array, arrows: Array, forces: pile_forces.Forces) -> None:
    """The forces go below each pile, or above it if its arrow points down the page."""
    governs = {name: pile_forces.governs(name, values) for name, values in forces.items()}
    for pile, head in enumerate(heads):
        at, pulled = (head.real, head.imag), any(values[pile] < 0 for values in forces.values())
        edge = 2.2 if any(each[pile] for each in governs.values()) else 0.8
        axes.plot(*at, "o", ms=17, mec="black", mew=edge, mfc="#f6b8b0" if pulled else "white")
        axes.text(*at, str(pile + 1), ha="center", va="center", fontsize=8)
        first = 1 + 9 * len(forces) if arrows[pile].imag < -0.01 * abs(arrows[pile]) else -16
        for line, (name, values) in enumerate(forces.items()):
            weight, offset = "bold" if governs[name][pile] else "normal", (6, first - 9 * line)
            axes.annotate(significant(values[pile]), at, offset, textcoords="offset points", size=8, weight=weight)
