"""A group for ParaView: every pile as a line and as a solid, and the cap. x is along +H and z is up."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path

import numpy as np

from pilefe.arrays import Array
from pilefe.case import group_layout
from pilefe.case.group import Group, pile_count, row_cases
from pilefe.io.outlines import cap_box, sideways, solid_cells
from pilefe.io.vtk.files import Cell, Grid, Parts, write_pvd
from pilefe.io.vtk.ground import ground_grids
from pilefe.io.vtk.sections import SolidSections
from pilefe.results.group_result import GroupResult

_BOX = np.array([(x, y, z) for z, (x, y) in product((0, 1), [(0, 0), (1, 0), (1, 1), (0, 1)])])


def group_ground(group: Group) -> Parts:
    """One pile's ground, widened to hold the group, and set behind it."""
    parts, box = ground_grids(max(cases := row_cases(group), key=lambda case: case.pile.embedment)), cap_box(group)
    tips = np.array([group_layout.position(group, row, case.pile.embedment) for row, case in enumerate(cases)])
    left, right = min(tips.min(), box[0, 0]), max(tips.max(), box[1, 0])

    def widened(points: Array) -> Array:
        return points + np.where(points[:, :1] > 0, [right, box[1, 1], 0], [left, box[1, 1], 0])

    return {name: replace(grid, points=widened(grid.points)) for name, grid in parts.items()}


def group_grids(result: GroupResult, step: int) -> Parts:
    """The parts that move."""
    path, (low, high) = result.path, cap_box(result.case)
    corners = low + _BOX * (high - low)
    arms = corners - [0, 0, low[2]]
    moved = [path.deflection[step], 0, -path.settlement[step]] + path.rotation[step] * arms[:, ::-1] * [1, 0, -1]
    levels = {name: np.full(8, getattr(path, name)[step]) for name in ("H", "M", "V", "stage", "stable")}
    rows = [_row(result, number, step) for number in range(1, len(result.case.rows) + 1)]
    return {
        "line": _joined([line for line, _ in rows]),
        "solid": _joined([solid for _, solid in rows]),
        "cap": Grid(Cell.HEXAHEDRON, corners, np.arange(8)[None], moved, levels),
    }


def _row(result: GroupResult, number: int, step: int) -> tuple[Grid, Grid]:
    group, profile = result.case, result.profile(number, step=step)
    row, depth = group.rows[number - 1], profile.depth
    sections = SolidSections(result, number - 1, 4 if pile_count(group) <= 30 else 12)
    cos, sin = np.cos(np.radians(row.batter)), np.sin(np.radians(row.batter))
    across, down = np.array([cos, 0, sin]), np.array([sin, 0, -cos])
    axis = np.column_stack([group_layout.position(group, number - 1, depth), 0 * depth, -depth])
    moved = np.outer(profile.deflection, across) + np.outer(profile.settlement, down)
    data = asdict(profile) | {"row": number + 0 * depth}
    if sections.yields:
        data["hinge"] = sections.in_hinge(step)
    line = Grid(Cell.LINE, axis, np.arange(len(depth) - 1)[:, None] + [0, 1], moved, data)

    rings, section = sections.rings, sections.outline
    x, y = section.reshape(len(rings), -1, 2, 1).transpose(2, 0, 1, 3)
    solid = Grid(
        Cell.HEXAHEDRON,
        (axis[rings, None] + x * across + y * [0, 1, 0]).reshape(-1, 3),
        solid_cells(section),
        (moved[rings, None] + x * profile.rotation[rings, None, None] * down).reshape(-1, 3),
        sections.point_data(step) | {"row": np.full(x.size, number)},
    )
    line, solid = (
        _joined([replace(grid, points=np.add(grid.points, [0, side, 0])) for side in sideways(row)])
        for grid in (line, solid)
    )
    return line, solid


def _joined(grids: list[Grid]) -> Grid:
    starts = np.cumsum([0, *(len(grid.points) for grid in grids)])
    data: Mapping[str, Array] = {
        name: np.concatenate([grid.point_data[name] for grid in grids]) for name in grids[0].point_data
    }
    return Grid(
        grids[0].kind,
        np.concatenate([grid.points for grid in grids]),
        np.concatenate([grid.cells + start for grid, start in zip(grids, starts, strict=False)]),
        np.concatenate([grid.displacement for grid in grids]),
        data,
    )


def write_group_series(result: GroupResult, folder: Path, name: str) -> None:
    frames = (group_grids(result, step) for step in range(len(result.steps)))
    write_pvd(folder, name, frames, group_ground(result.case), status=result.status)
