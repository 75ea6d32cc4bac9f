"""A pile, or every pile of a group and its cap, in the ground. x is along +H and z is up."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from pilefe.analysis.modes import Modes, SpaceModes
from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case.group import Group, pile_count
from pilefe.case.space.scope import is_spatial
from pilefe.io.placement import cap_box, placements, sideways
from pilefe.io.quantities import row_noun
from pilefe.io.summaries.space import CAP_MOVEMENTS
from pilefe.io.vtk.files import Cell, Grid, Parts
from pilefe.io.vtk.ground import ground_grids
from pilefe.io.vtk.pile import PileGrids
from pilefe.results.group_result import each_pile

_BOX = np.array([(x, y, z) for z, (x, y) in product((0, 1), [(0, 0), (1, 0), (1, 1), (0, 1)])])
_MANY = 30  # piles: more get coarser solids, to keep the files small
_CLEAR = 0.12  # of the length: room between spatial piles and the soil behind them, for magnified movements


class FoundationGrids:
    """`piles` has the front pile of each row, or in space every pile.

    The loads are arrays on a lone pile's line, or on the cap.
    """

    def __init__(self, result: AnyResult) -> None:
        self.result, case, piles = result, result.case, each_pile(result)
        self.group, self.is_spatial = case if isinstance(case, Group) else None, is_spatial(case)
        if not isinstance(case, Group):
            self.piles, behind = [PileGrids(piles[0])], 0.0
            ground = ground_grids(case, abs(self.piles[0].axis[-1, 0]) if result._row is not None else 0.0)
        else:
            every, box = 4 if pile_count(case) <= _MANY else 12, cap_box(case)
            self.piles = [PileGrids(pile, place, every) for pile, place in zip(piles, placements(case), strict=True)]
            longest, behind = max((pile.case.pile for pile in piles), key=lambda pile: pile.embedment), box[1, 1]
            extent = np.abs([*box[:, 0], *(pile.axis[-1, 0] for pile in self.piles)]).max()
            ground = ground_grids(case.model_copy(update={"pile": longest}), extent, np.abs(box[:, 0]).max())
        if self.is_spatial:  # the piles move along y too, and the soil must not hide them
            behind = max(
                behind + _CLEAR * np.ptp(self.piles[0].axis[:, 2]), *(p.axis[-1, 1] + p.x.max() for p in self.piles)
            )
        self.ground = {name: _shifted(grid, behind) for name, grid in ground.items()}

    def step(self, step: int) -> Parts:
        path = self.result.path
        names = ("H", "M", "V", *(("Hy", "Mx", "T") if self.is_spatial else ()), "stage", "stable")
        levels = {name: getattr(path, name)[step] for name in names}
        cap = [getattr(path, name)[step] if hasattr(path, name) else 0.0 for name in CAP_MOVEMENTS]
        return self._whole([pile.step(step) for pile in self.piles], levels, np.multiply(cap, [1, 1, -1, 1, 1, 1]))

    def modes(self, modes: Modes) -> Iterator[Parts]:
        """A shape holds only the horizontal movement, and in space the twist."""
        parts = [modes.shapes, *((modes.shapes_y, modes.twists) if isinstance(modes, SpaceModes) else ())]
        every = np.stack(parts, axis=-2).reshape(len(modes.values), len(self.piles), len(parts), -1)
        for value, shapes in zip(modes.values, every, strict=True):
            rows = [pile.mode(modes.depth, shape) for pile, shape in zip(self.piles, shapes, strict=True)]
            yield self._whole(rows, {"value": value}, _following([row["line"] for row in rows]))

    def _whole(self, rows: list[Parts], levels: Mapping[str, float], cap: Array) -> Parts:
        """`cap` has its movements along x, y and z, and its rotations about them."""
        if not self.group:
            return {"line": _with(rows[0]["line"], levels), "solid": rows[0]["solid"]}
        low, high = cap_box(self.group)
        corners = low + _BOX * (high - low)
        moved = cap[:3] + np.cross(cap[3:], corners - [0, 0, low[2]])
        noun, piles = row_noun(self.group), [(n, 0.0) for n in range(len(rows))]
        if not self.is_spatial:
            piles = [(n, y) for n, row in enumerate(self.group.rows) for y in sideways(row) - sideways(row)[0]]
        return {
            name: _joined([_shifted(_with(rows[n][name], {noun: n + 1}), offset) for n, offset in piles])
            for name in ("line", "solid")
        } | {"cap": _with(Grid(Cell.HEXAHEDRON, corners, np.arange(8)[None], moved), levels)}


def _following(lines: list[Grid]) -> Array:
    """The six movements of a cap that stays level, from those of the heads in plan."""
    heads, moved = (np.array([getattr(line, name)[0] for line in lines]) for name in ("points", "displacement"))
    arms = heads - heads.mean(axis=0)
    twist = lines[0].point_data.get("twist", [0.0])[0]
    if "twist" in lines[0].point_data and len(lines) > 1:
        twist = np.cross(arms, moved)[:, 2].sum() / np.sum(arms**2)
    return np.append(moved[0] - np.cross([0, 0, twist], heads[0]), [0, 0, twist])


def _with(grid: Grid, levels: Mapping[str, float]) -> Grid:
    constant = {name: np.full(len(grid.points), level) for name, level in levels.items()}
    return replace(grid, point_data={**grid.point_data, **constant})


def _shifted(grid: Grid, y: float) -> Grid:
    return replace(grid, points=np.add(grid.points, [0, y, 0]))


def _joined(grids: list[Grid]) -> Grid:
    """An array that some lack is NaN on them."""
    starts, names = (
        np.cumsum([0, *(len(grid.points) for grid in grids)]),
        [n for grid in grids for n in grid.point_data],
    )
    data: dict[str, Array] = {
        name: np.concatenate([grid.point_data.get(name, np.full(len(grid.points), np.nan)) for grid in grids])
        for name in dict.fromkeys(names)
    }
    return Grid(
        grids[0].kind,
        np.concatenate([grid.points for grid in grids]),
        np.concatenate([grid.cells + start for grid, start in zip(grids, starts, strict=False)]),
        np.concatenate([grid.displacement for grid in grids]),
        data,
    )
