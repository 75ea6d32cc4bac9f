"""What PyVista draws of any model: its nodes, and its members in the colour of their bending moment."""

from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.formatting import significant
from pilefe.io.solution_steps import step_times
from pilefe.io.vtk.canvas import DRAWN_MOVEMENT, INK, OBLIQUE, Canvas, framed, magnified, mesh_of, plain, pv
from pilefe.io.vtk.files import Cell, Grid
from pilefe.io.vtk.model import model_grids

LOADS = 12  # the most that are named


class ModelScene(Canvas):
    """The colours and the movements have one scale for all steps."""

    def __init__(self, solution: fem.Solution, case: int, scale: float | None, window: bool) -> None:
        self.path, self.case = solution.path(case), case
        super().__init__(len(self.path), window, step_times(self.path, case))
        frames = [model_grids(step, case) for step in self.path]
        self.nodes = [parts["nodes"] for parts in frames]
        self.members = [[grid for grid in parts.values() if grid.kind == Cell.LINE] for parts in frames]
        every = [*self.nodes, *(grid for members in self.members for grid in members)]
        length = np.ptp(self.nodes[-1].points, axis=0).max() or 1.0
        self.scale = scale or magnified(
            max(np.abs(grid.displacement).max() for grid in every) / DRAWN_MOVEMENT / length
        )

        self.lines, self.joints = self._lines(-1, self.scale), mesh_of(self.nodes[-1], self.scale)
        if self.members[-1]:
            largest = max(np.nan_to_num(_moment(grid)).max() for members in self.members for grid in members)
            look = {"cmap": "viridis", "clim": (0, float(f"{largest:.3g}") or 1.0), "nan_color": "#999999"}
            self.plotter.add_mesh(self._lines(-1, 0), color="#999999", line_width=1)  # where it stood
            self._add_coloured(self.lines, "Size of the bending moment", line_width=7, lighting=False, **look)
        self.plotter.add_mesh(self.joints, color=INK, point_size=8)
        if (status := solution.status[case]) != "converged":
            self._add_ending(f"{status.upper()}: Stage {solution.ending_stage[case]} {solution.ending[case]}.")
        self.caption = self._text("", (0.66, 0.33), 16)
        self._add_axes()
        towards = OBLIQUE if solution.assembler.built.is_spatial else np.array([0.0, -1, 0])
        drawn = np.vstack([grid.points + factor * grid.displacement for grid in every for factor in (0, self.scale)])
        centre, size = framed(drawn, towards)
        self._look(towards, centre, size or 1.0, length)

    def show(self, step: int) -> None:
        self.lines.copy_from(self._lines(step, self.scale))
        self.joints.copy_from(mesh_of(self.nodes[step], self.scale))
        state = self.path[step]
        levels = zip(state.assembler.load_names[:LOADS], state.levels[self.case], strict=False)
        first, last = self._where(step, state.stable[self.case], self.scale)
        self.caption.input = plain("\n".join([first, *(f"{name} = {significant(v)}" for name, v in levels), last]))

    def movements(self) -> Array:
        """The movements by which an animation is paced: (steps, xyz, the nodes that every step has)."""
        return np.array([np.transpose(grid.displacement)[:, : len(self.nodes[0].points)] for grid in self.nodes])

    def _lines(self, step: int, scale: float) -> Any:
        meshes = [mesh_of(grid, scale) for grid in self.members[step]]
        for mesh, grid in zip(meshes, self.members[step], strict=True):
            mesh.cell_data["colour"] = _moment(grid)
        return pv.merge(meshes, merge_points=False) if meshes else pv.UnstructuredGrid()


def _moment(grid: Grid) -> Array:
    """The resultant. An element that is no beam has none."""
    data = grid.cell_data
    return np.asarray(np.hypot(data.get("moment", np.full(len(grid.cells), np.nan)), data.get("moment_2", 0.0)))
