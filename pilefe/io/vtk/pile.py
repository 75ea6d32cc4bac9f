"""A pile as a centre line and as a solid. x is along +H and z is up."""

from collections.abc import Mapping

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.node_axes import turned
from pilefe.io.outlines import section_property, solid_cells
from pilefe.io.placement import Placement, alone
from pilefe.io.vtk.files import Cell, Grid, Parts
from pilefe.io.vtk.sections import SolidSections
from pilefe.results.records import PROFILE_UNITS
from pilefe.results.result import Result
from pilefe.results.space import records as space
from pilefe.results.space.profile import SpaceProfile

RINGS = 200  # about the most along the solid, however fine the mesh: it would dwarf the other files


class PileGrids:
    """The parts that move. The solid has a ring at `every` so many depths."""

    def __init__(self, result: Result, place: Placement | None = None, every: int = 0) -> None:
        depth, self.result, self.place = result.profile.depth, result, place or alone(result)
        # A tilt leans the pile, but its profiles stay horizontal and vertical.
        leaning = Placement(self.place.origin, self.place.axes @ _about_y(np.radians(result.case.pile.tilt)))
        self.axis = leaning.at(depth)

        self.sections = SolidSections(result, result._row or 0, every or -(-len(depth) // RINGS))
        self.rings, section = self.sections.rings, self.sections.outline
        self.x, y = section.reshape(len(self.rings), -1, 2).transpose(2, 0, 1)
        self._arms, self.cells = leaning.vector(self.x, y, 0.0), solid_cells(section)

    def line(self, step: int) -> Grid:
        profile = self.result.profile_at(step=step)
        data = {name: getattr(profile, name) for name in (*PROFILE_UNITS, "settlement", "soil_movement")}
        if isinstance(profile, SpaceProfile):
            data |= {name: getattr(profile, name) for name in (*space.PROFILE_UNITS, "soil_movement_y")}
        data["soil_force"] = -self.place.vector(profile.soil_reaction, data.get("soil_reaction_y", 0.0), 0.0)
        if self.sections.yields:
            data["hinge"] = self.sections.in_hinge(step)
        return self._line(self.place.movement(profile), profile.fields | data)

    def step(self, step: int) -> Parts:
        line = self.line(step)
        turn = self.place.vector(*(line.point_data.get(name, 0.0) for name in ("rotation_x", "rotation", "twist")))
        corotational = self.result.case.pile.beam == "corotational"
        moved = np.asarray(line.displacement)
        return {"line": line, "solid": self._solid(moved, turn, self.sections.point_data(step), corotational)}

    def mode(self, at: Array, shape: Array) -> Parts:
        """From the movement along x at some depths, (1, depths), which is NaN below the tip.

        In space, the movement along y and the twist times half the width follow it.
        """
        known = np.isfinite(shape[0]) & (np.diff(at, append=np.inf) > 1e-9 * np.ptp(at))  # a boundary has two points
        at, depth, names = at[known], self.result.profile.depth, ("deflection", "deflection_y", "twist")[: len(shape)]
        parts = np.pad(shape[:, known], [(0, 3 - len(shape)), (0, 0)])
        x, y, edge = (np.interp(depth, at, each) for each in parts)
        dx, dy = (np.interp(depth, at, np.gradient(each, at, edge_order=2)) for each in parts[:2])
        twist = 2 * edge / section_property(self.sections.shaft, "width", depth)
        moved, data = np.column_stack([x, y, np.zeros(len(x))]), dict(zip(names, (x, y, twist), strict=False))
        on_rings = {name: values[self.rings].repeat(self.x.shape[1]) for name, values in data.items()}
        return {
            "line": self._line(moved, {"depth": depth} | data),
            "solid": self._solid(moved, np.column_stack([dy, -dx, twist]), on_rings),
        }

    def _line(self, moved: Array, data: Mapping[str, Array]) -> Grid:
        return Grid(Cell.LINE, self.axis, np.arange(len(moved) - 1)[:, None] + [0, 1], moved, data)

    def _solid(self, moved: Array, rotation: Array, data: Mapping[str, Array], corotational: bool = False) -> Grid:
        """Sections stay plane. Small rotations are taken to first order, so a warp of any scale keeps them square."""
        turn, arms = rotation[self.rings], self._arms
        swing = arms @ _about_y(turn[:, 1]).mT - arms if corotational else np.cross(turn[:, None], arms)
        points, moved = self.axis[self.rings, None] + arms, moved[self.rings, None] + swing
        return Grid(Cell.HEXAHEDRON, points.reshape(-1, 3), self.cells, moved.reshape(-1, 3), data)


def _about_y(angle: Array) -> Array:
    return turned(-angle, np.zeros(()), np.zeros(()))
