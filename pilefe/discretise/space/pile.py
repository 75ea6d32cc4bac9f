"""One kind of pile on one mesh, in space."""

import copy
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.case.space.checks import resists_twist
from pilefe.discretise.actions import PointAction
from pilefe.discretise.beams import formulation
from pilefe.discretise.biaxial_fibres import BiaxialSections
from pilefe.discretise.mesh import Mesh, Mesher
from pilefe.discretise.pile import PileModel
from pilefe.discretise.space import beams, loads, springs
from pilefe.elements import LateralSpring, MomentSpring, PointMass, TwoWaySpring
from pilefe.elements.space_yielding_beam import SpaceYieldingBeam
from pilefe.fem.line import LATERAL, PLANE
from pilefe.materials import Linear, Spring
from pilefe.materials.resultant import two_way
from pilefe.soil.free_field import free_field_shapes
from pilefe.soil.layers import Soil

BENDING = (*LATERAL, "uy", "rx")  # the first two are where the plane pile has them


class TwoWayPointSprings(NamedTuple):
    """Springs at single depths, against deflection or against rotation."""

    depth: Array
    block: TwoWaySpring

    def actions(self, step: fem.Step) -> Iterator[PointAction]:
        x, y = (step.response(self.block).fields[name][..., 0] for name in self.block.fields)
        if self.block.fields == springs.MOMENTS:
            yield PointAction(self.depth, M=-x, Mx=y)
        else:
            yield PointAction(self.depth, -x, Hy=-y)


class SpacePileModel(PileModel):
    """What it has from `PileModel` describes its own x-z plane, and `along_y` has the same for its y-z plane.

    It has the freedom rz only if it `twists`, which needs something to resist that.
    """

    def __init__(self, mesher: Mesher, mesh: Mesh, cases: int = 1) -> None:
        self.shafts: tuple[Shaft, Shaft] = mesher.shaft, mesher.shaft_y
        self.twists = resists_twist(mesher.case)
        super().__init__(mesher, mesh, cases)

    @cached_property
    def along_y(self) -> "SpacePileModel":
        plane = copy.copy(self)
        plane.line, plane.cells, plane._wholes = self.space.planes[1], self.space_cells.planes[1], {}
        plane.shaft, plane.beam = self.shafts[1], formulation(self.shafts[1])
        return plane

    @cached_property
    def sections(self) -> BiaxialSections:
        return BiaxialSections(self.shafts[0], self.depth)

    @property
    def yielding_beam(self) -> SpaceYieldingBeam:  # type: ignore[override]
        return next(block for block in self.model.blocks if isinstance(block, SpaceYieldingBeam))

    @property
    def planes(self) -> list[PileModel]:
        return [self, self.along_y]

    def free_field_across(self, plane: int) -> dict[str, Array]:
        x, y = (free_field_shapes(self.case, self.depth, axis) for axis in "xy")
        return {name: self.in_own_axes(x[name], y[name])[plane] for name in x}

    @property
    def soils(self) -> list[Soil]:
        """As a movement along x meets it, and along y if that differs."""
        return [self.mesher.soil] if self.mesher.soil_y is None else [self.mesher.soil, self.mesher.soil_y]

    def space_at(self, depth: Array) -> fem.SpaceLine:
        return self.space.at(*self._locate(depth))

    def space_part(self, cells: Array, acts: Array) -> fem.SpaceLine:
        if len(cells) == self.sizes.shape[1] and acts.all():
            return self.space_cells
        member, start, end = (each[:, cells] for each in self.pieces)
        return self.space.pieces(member, start, np.where(acts, end, start))

    def in_own_axes(self, x: Array, y: Array, z: Array | float = 0.0) -> Array:
        """A vector at (cases, ...) places, with its parts along the pile's own x, y and z on the first axis."""
        vector = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
        turn = self.mesher.turn.reshape(-1, *[1] * (vector.ndim - 2), 3, 3)
        return np.asarray(np.moveaxis(np.vecmat(vector, turn), -1, 0))

    def add_springs(self, label: str, kind: type[LateralSpring | MomentSpring], depth: Array, k: Array) -> fem.Element:
        material = two_way(Spring(Linear.model_construct(k=k[..., None])))
        block = self.add(label, springs.against(self.space_at(depth), material, kind is MomentSpring))
        self.sources.append(TwoWayPointSprings(depth, block))
        return block

    def _with(self, dofs: tuple[str, ...]) -> fem.Line:
        return self.line

    def _lay_out_line(self, along: Array, members: Array, cases: int) -> None:
        upright = np.zeros((*along.shape, 3))
        upright[..., 2] = -along
        dofs = (*BENDING, *(["uz"] if self.axial.dofs == PLANE else []), *(["rz"] if self.twists else []))
        self.model = fem.Model(upright, cases)
        self.space = self.model.space_line(members, dofs, shear=beams.shear_flexibility(self.shafts, self.mesh.nodes))
        self.line = self.space.planes[0]

    @cached_property
    def space_cells(self) -> fem.SpaceLine:
        return self.space if self.mesh.edges is self.mesh.nodes else self.space.pieces(*self.pieces)

    def whole(self, dofs: tuple[str, ...]) -> fem.Line:
        return self.space_cells.planes[self.line is not self.space.planes[0]]

    def _add_pile_and_soil(self) -> None:
        beams.add_beam(self)
        self.soil_springs = list(springs.add_soil_springs(self))
        self.sources = [*self.soil_springs, *loads.add_loads(self)]
        springs.add_tip_bearing(self)
        self.sources += [TwoWayPointSprings(self.shaft.tip, block) for block in springs.add_base_springs(self)]

    def _add_supports(self) -> None:
        """Whatever holds the pile in one plane holds it in the other too, and a fixed tip also holds its twist."""
        before = len(self.model.supports)
        super()._add_supports()
        for support in self.model.supports[before:]:
            if support.dof in LATERAL:
                self.model.fix(support.nodes, "uy" if support.dof == "ux" else "rx")
        if self.case.pile.tip == "fixed":
            self.model.fix(self.mesh.elements, "rz")

    def _add_head_mass(self) -> None:
        pile = self.case.pile
        if not pile.model_fields_set.isdisjoint(("head_mass", "head_inertia")):
            inertia = {dof: pile.head_mass if dof.startswith("u") else pile.head_inertia for dof in self.line.dofs}
            self.add("head mass", PointMass([0], **inertia))
