"""A pile as a centre line and as a solid. x is along +H and z is up."""

from collections.abc import Iterator, Mapping

import numpy as np

from pilefe.analysis.modes import Modes
from pilefe.arrays import Array, Values
from pilefe.io.outlines import solid_cells
from pilefe.io.vtk.files import Cell, Grid, Parts
from pilefe.io.vtk.sections import SolidSections
from pilefe.results.records import PROFILE_UNITS
from pilefe.results.result import Result

RINGS = 200  # about the most along the solid, however fine the mesh: it would dwarf the other files


class PileGrids:
    """The parts that move, at any step of a result or in a mode about it."""

    def __init__(self, result: Result) -> None:
        pile, depth = result.case.pile, result.profile.depth
        self.result, self.tilt = result, np.radians(pile.tilt)
        self.axis = np.outer(-depth, [np.tan(self.tilt), 0, 1])

        self.sections = SolidSections(result, result._row or 0, -(-len(depth) // RINGS))
        self.rings, section = self.sections.rings, self.sections.outline
        self.x, y = section.reshape(len(self.rings), -1, 2).transpose(2, 0, 1)
        self.points = self.axis[self.rings, None] + self.x[..., None] * _across(self.tilt) + y[..., None] * [0, 1, 0]
        self.cells = solid_cells(section)

    def step(self, step: int) -> Parts:
        profile, path = self.result.profile_at(step=step), self.result.path
        moved = np.outer(profile.deflection, [1, 0, 0]) - np.outer(profile.settlement, [0, 0, 1])
        levels = {name: getattr(path, name)[step] for name in ("H", "M", "V", "stage", "stable")}
        data = {name: getattr(profile, name) for name in (*PROFILE_UNITS, "settlement", "soil_movement")}
        data["soil_force"] = np.outer(-profile.soil_reaction, [1, 0, 0])
        if self.sections.yields:
            data["hinge"] = self.sections.in_hinge(step)
        fibres = self.sections.point_data(step)
        return {
            "line": self._line(moved, profile.fields | data, levels),
            "solid": self._solid(moved, profile.rotation, fibres, self.result.case.pile.beam == "corotational"),
        }

    def modes(self, modes: Modes) -> Iterator[Parts]:
        depth = modes.depth
        apart = np.diff(depth, append=np.inf) > 1e-9 * np.ptp(depth)  # a boundary has two points
        for value, shape in zip(modes.values, modes.shapes, strict=True):
            rotation = -np.interp(depth, depth[apart], np.gradient(shape[apart], depth[apart], edge_order=2))
            moved = np.outer(shape, [1, 0, 0])
            yield {
                "line": self._line(moved, {"depth": depth, "deflection": shape}, {"value": value}),
                "solid": self._solid(moved, rotation, {"deflection": shape[self.rings].repeat(self.x.shape[1])}),
            }

    def _line(self, moved: Array, data: Mapping[str, Array], levels: Mapping[str, float]) -> Grid:
        data = {**data, **{name: np.full(len(moved), level) for name, level in levels.items()}}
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
