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
JOINTS = 60  # the most nodes that get a dot. More would hide the members


class ModelScene(Canvas):
    """The colours and the movements have one scale for all steps."""

    def __init__(self, solution: fem.Solution, case: int, scale: float | None, window: bool) -> None:
        self.path, self.case = solution.path(case), case
        super().__init__(len(self.path), window, step_times(self.path, case))
        frames = [model_grids(step, case) for step in self.path]
        self.nodes = [parts["nodes"] for parts in frames]
        lines = [[grid for grid in parts.values() if grid.kind == Cell.LINE] for parts in frames]
        self.beams = [[grid for grid in grids if "moment" in grid.cell_data] for grids in lines]
        self.others = [[grid for grid in grids if "moment" not in grid.cell_data] for grids in lines]
        every = [grid for parts in frames for grid in parts.values()]
        length = np.ptp(self.nodes[-1].points, axis=0).max() or 1.0
        self.scale = scale or magnified(
            max(np.abs(grid.displacement).max() for grid in every) / DRAWN_MOVEMENT / length
        )

        self.lines, self.links = _merged(self.beams[-1], self.scale), _merged(self.others[-1], self.scale)
        self.joints = mesh_of(self.nodes[-1], self.scale)
        if self.others[-1]:  # such as bars, or the soil's springs along a beam
            self.plotter.add_mesh(self.links, color="#555555", line_width=2)
        if self.beams[-1]:
            largest = max(_moment(grid).max() for beams in self.beams for grid in beams)
            look = {"cmap": "viridis", "clim": (0, float(f"{largest:.3g}") or 1.0), "line_width": 7, "lighting": False}
            self.plotter.add_mesh(_merged(self.beams[-1], 0), color="#999999", line_width=1)  # where they stood
            self._add_coloured(self.lines, "Size of the bending moment", **look)
        if len(self.nodes[-1].points) <= JOINTS or not lines[-1]:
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
        self.lines.copy_from(_merged(self.beams[step], self.scale))
        self.links.copy_from(_merged(self.others[step], self.scale))
        self.joints.copy_from(mesh_of(self.nodes[step], self.scale))
        state = self.path[step]
        levels = zip(state.assembler.load_names[:LOADS], state.levels[self.case], strict=False)
        first, last = self._where(step, state.stable[self.case], self.scale)
        self.caption.input = plain("\n".join([first, *(f"{name} = {significant(v)}" for name, v in levels), last]))

    def movements(self) -> Array:
        """The movements by which an animation is paced: (steps, xyz, the nodes that every step has)."""
        return np.array([np.transpose(grid.displacement)[:, : len(self.nodes[0].points)] for grid in self.nodes])


def _merged(grids: list[Grid], scale: float) -> Any:
    meshes = [mesh_of(grid, scale) for grid in grids]
    for mesh, grid in zip(meshes, grids, strict=True):
        if "moment" in grid.cell_data:
            mesh.cell_data["colour"] = _moment(grid)
    return pv.merge(meshes, merge_points=False) if meshes else pv.UnstructuredGrid()


def _moment(grid: Grid) -> Array:
    """The resultant."""
    return np.asarray(np.hypot(grid.cell_data["moment"], grid.cell_data.get("moment_2", 0.0)))
