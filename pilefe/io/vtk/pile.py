"""A pile as a centre line and as a solid. x is along +H and z is up."""

from collections.abc import Mapping

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.io.outlines import solid_cells
from pilefe.io.vtk.files import Cell, Grid, Parts
from pilefe.io.vtk.sections import SolidSections
from pilefe.results.records import PROFILE_UNITS
from pilefe.results.result import Result

RINGS = 200  # about the most along the solid, however fine the mesh: it would dwarf the other files


class PileGrids:
    """The parts that move. The axis meets the ground at `origin`. The solid has a ring at `every` so many depths."""

    def __init__(self, result: Result, origin: tuple[float, float, float] = (0, 0, 0), every: int = 0) -> None:
        depth, foundation = result.profile.depth, result._run.model.foundation
        stack, copy = foundation.find(result._row or 0)
        held = foundation.meshers[stack].held
        batter = np.radians(held.batter[copy % len(held.batter)]) if held else 0.0
        self.result, self.tilt = result, np.radians(result.case.pile.tilt) - batter
        self.axis = np.outer(-depth, [np.tan(self.tilt), 0, 1]) + origin
        self.across, self.down = _across(-batter), np.array([np.sin(batter), 0, -np.cos(batter)])  # of its profiles

        self.sections = SolidSections(result, result._row or 0, every or -(-len(depth) // RINGS))
        self.rings, section = self.sections.rings, self.sections.outline
        self.x, y = section.reshape(len(self.rings), -1, 2).transpose(2, 0, 1)
        self.points = self.axis[self.rings, None] + self.x[..., None] * _across(self.tilt) + y[..., None] * [0, 1, 0]
        self.cells = solid_cells(section)

    def step(self, step: int) -> Parts:
        profile = self.result.profile_at(step=step)
        moved = np.outer(profile.deflection, self.across) + np.outer(profile.settlement, self.down)
        data = {name: getattr(profile, name) for name in (*PROFILE_UNITS, "settlement", "soil_movement")}
        data["soil_force"] = np.outer(-profile.soil_reaction, self.across)
        if self.sections.yields:
            data["hinge"] = self.sections.in_hinge(step)
        fibres = self.sections.point_data(step)
        return {
            "line": self._line(moved, profile.fields | data),
            "solid": self._solid(moved, profile.rotation, fibres, self.result.case.pile.beam == "corotational"),
        }

    def mode(self, at: Array, shape: Array) -> Parts:
        """From the horizontal movement at some depths, which is NaN below the tip."""
        known = np.isfinite(shape) & (np.diff(at, append=np.inf) > 1e-9 * np.ptp(at))  # a boundary has two points
        at, shape, depth = at[known], shape[known], self.result.profile.depth
        y, rotation = np.interp(depth, at, shape), -np.interp(depth, at, np.gradient(shape, at, edge_order=2))
        moved = np.outer(y, [1, 0, 0])
        return {
            "line": self._line(moved, {"depth": depth, "deflection": y}),
            "solid": self._solid(moved, rotation, {"deflection": y[self.rings].repeat(self.x.shape[1])}),
        }

    def _line(self, moved: Array, data: Mapping[str, Array]) -> Grid:
        return Grid(Cell.LINE, self.axis, np.arange(len(moved) - 1)[:, None] + [0, 1], moved, data)

    def _solid(self, moved: Array, rotation: Array, data: Mapping[str, Array], corotational: bool = False) -> Grid:
        """Sections stay plane. Small rotations are taken to first order, so a warp of any scale keeps them square."""
        turn, tilt = rotation[self.rings], self.tilt
        swing = _across(tilt + turn) - _across(tilt) if corotational else turn[:, None] * _across(tilt + np.pi / 2)
        moved = moved[self.rings, None] + self.x[..., None] * swing[:, None]
        return Grid(Cell.HEXAHEDRON, self.points.reshape(-1, 3), self.cells, moved.reshape(-1, 3), data)


def _across(lean: Values) -> Array:
    """The direction of a section's x, where the pile leans by this angle."""
    return np.stack([np.cos(lean), np.zeros_like(lean), -np.sin(lean)], axis=-1)
