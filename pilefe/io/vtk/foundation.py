"""A pile, or every pile of a group and its cap, in the ground. x is along +H and z is up."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from pilefe.analysis.modes import Modes
from pilefe.analysis.solve import AnyResult
from pilefe.arrays import Array
from pilefe.case import group_layout
from pilefe.case.group import Group, pile_count
from pilefe.case.space.scope import refuse_if_spatial
from pilefe.io.outlines import cap_box, sideways
from pilefe.io.vtk.files import Cell, Grid, Parts
from pilefe.io.vtk.ground import ground_grids
from pilefe.io.vtk.pile import PileGrids
from pilefe.results.group_result import each_pile

_BOX = np.array([(x, y, z) for z, (x, y) in product((0, 1), [(0, 0), (1, 0), (1, 1), (0, 1)])])
_MANY = 30  # piles: more get coarser solids, to keep the files small


class FoundationGrids:
    """`piles` has the front pile of each row. The loads are arrays on a lone pile's line, or on the cap."""

    def __init__(self, result: AnyResult) -> None:
        refuse_if_spatial(result.case, "ParaView's series", "Use its tables.")
        self.result, case, piles = result, result.case, each_pile(result)
        self.group = case if isinstance(case, Group) else None
        if not isinstance(case, Group):
            self.piles = [PileGrids(piles[0])]
            self.ground = ground_grids(case, abs(self.piles[0].axis[-1, 0]) if result._row is not None else 0.0)
            return
        every, box = 4 if pile_count(case) <= _MANY else 12, cap_box(case)
        origins = [(group_layout.position(case, n, 0.0).item(), sideways(row)[0], 0) for n, row in enumerate(case.rows)]
        self.piles = [PileGrids(pile, origin, every) for pile, origin in zip(piles, origins, strict=True)]
        longest = max((pile.case.pile for pile in piles), key=lambda pile: pile.embedment)
        extent = np.abs([*box[:, 0], *(pile.axis[-1, 0] for pile in self.piles)]).max()
        ground = ground_grids(case.model_copy(update={"pile": longest}), extent, np.abs(box[:, 0]).max())
        self.ground = {name: _shifted(grid, box[1, 1]) for name, grid in ground.items()}  # behind the piles

    def step(self, step: int) -> Parts:
        path = self.result.path
        levels = {name: getattr(path, name)[step] for name in ("H", "M", "V", "stage", "stable")}
        cap = path.deflection[step], path.settlement[step], path.rotation[step]
        return self._whole([pile.step(step) for pile in self.piles], levels, *cap)

    def modes(self, modes: Modes) -> Iterator[Parts]:
        """A shape holds only the horizontal movement."""
        for value, shapes in zip(modes.values, map(np.atleast_2d, modes.shapes), strict=True):
            rows = [pile.mode(modes.depth, shape) for pile, shape in zip(self.piles, shapes, strict=True)]
            yield self._whole(rows, {"value": value}, shapes[0, 0], 0.0, 0.0)

    def _whole(self, rows: list[Parts], levels: Mapping[str, float], y: float, settlement: float, turn: float) -> Parts:
        if not self.group:
            return {"line": _with(rows[0]["line"], levels), "solid": rows[0]["solid"]}
        low, high = cap_box(self.group)
        corners = low + _BOX * (high - low)
        moved = [y, 0, -settlement] + turn * (corners - [0, 0, low[2]])[:, ::-1] * [1, 0, -1]
        piles = [(n, offset) for n, row in enumerate(self.group.rows) for offset in sideways(row) - sideways(row)[0]]
        return {
            name: _joined([_shifted(_with(rows[n][name], {"row": n + 1}), offset) for n, offset in piles])
            for name in ("line", "solid")
        } | {"cap": _with(Grid(Cell.HEXAHEDRON, corners, np.arange(8)[None], moved), levels)}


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
