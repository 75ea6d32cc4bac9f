"""One kind of pile on one mesh, in its own axes. It is a part: nothing holds or loads its head, node 0."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values, all_of, columns, per_case, pick, search
from pilefe.discretise.actions import PointAction, Source
from pilefe.discretise.attached import Attached
from pilefe.discretise.fibres import Sections, sections_at
from pilefe.discretise.loads import add_loads
from pilefe.discretise.mesh import Mesh, Mesher
from pilefe.discretise.soil_springs import add_base_springs, add_soil_springs, add_tip_bearing
from pilefe.discretise.time.inertia import add_inertia
from pilefe.elements import Distributed, LateralSpring, MomentSpring, PointMass, YieldingBeam
from pilefe.fem.assembler import Assembler
from pilefe.fem.line import GAUSS_POINTS, LATERAL
from pilefe.materials import Linear, Spring
from pilefe.soil.free_field import free_field_shapes

Block = TypeVar("Block", bound=fem.Element)


class PointSprings(NamedTuple):
    """Springs at single depths, against deflection or against rotation."""

    depth: Array
    block: Distributed

    def actions(self, step: fem.Step) -> Iterator[PointAction]:
        held = -step.response(self.block).fields[self.block.field][..., 0]
        yield PointAction(self.depth, M=held) if isinstance(self.block, MomentSpring) else PointAction(self.depth, held)


class PileModel:
    """Depths are vertical. The loads are weight, and stage n's "line n", "point n" and "soil n".

    `labels` name the model's blocks, and `sources` are all that act on the beam below its head.
    """

    points: dict[fem.Element, fem.Line]  # if it has inertia: where the masses and attachments at single depths are

    def __init__(self, mesher: Mesher, mesh: Mesh, cases: int = 1) -> None:
        self.mesher, self.mesh, self.case, self.shaft = mesher, mesh, mesher.case, mesher.shaft
        self.beam, self.axial, self.axes = mesher.beam, mesher.axial, mesher.axes
        self.lean = per_case(np.tan(np.radians(self.case.pile.tilt)))
        self.labels: list[str] = []
        self._lay_out(cases)
        self.compression = self.shaft.compression(self.case.axial, self.depth) if mesher.has_axial_force else {}
        self._add_pile_and_soil()
        self._add_supports()
        self._add_head_mass()
        self.attached = [Attached(self, each, number) for number, each in enumerate(self.case.attachments, 1)]
        self.sources += self.attached
        if mesher.has_inertia:
            add_inertia(self)

    @property
    def planes(self) -> list["PileModel"]:
        """The pile in each plane that it bends in."""
        return [self]

    def free_field_across(self, plane: int) -> dict[str, Array]:
        """The soil's movement across the pile at the cells' points, for each load of a stage in time."""
        return {name: self.axes.cos[..., None] * y for name, y in free_field_shapes(self.case, self.depth).items()}

    def _add_pile_and_soil(self) -> None:
        self.beam.add_to(self)
        self.soil_springs = list(add_soil_springs(self))
        self.sources: list[Source] = [*self.soil_springs, *add_loads(self)]
        add_tip_bearing(self)
        self.sources += [PointSprings(self.shaft.tip, block) for block in add_base_springs(self)]

    def add(self, label: str, block: Block) -> Block:
        self.labels.append(label)
        return self.model.add(block)

    def add_springs(self, label: str, kind: type[LateralSpring | MomentSpring], depth: Array, k: Array) -> fem.Element:
        """Linear ones, at depths (cases, k)."""
        block = self.add(label, kind(self.at(depth), Spring(Linear.model_construct(k=k[..., None]))))
        self.sources.append(PointSprings(depth, block))
        return block

    @cached_property
    def assembler(self) -> Assembler:
        """Made on first use. After that the model must not change."""
        return Assembler(self.model)

    @cached_property
    def sections(self) -> Sections:
        """At the cells' points, if the pile yields."""
        return sections_at(self.shaft, self.depth)

    @property
    def yielding_beam(self) -> YieldingBeam:
        return next(block for block in self.model.blocks if isinstance(block, YieldingBeam))

    def at(self, depth: Array, dofs: tuple[str, ...] = LATERAL) -> fem.Line:
        """Single points at depths (cases, k)."""
        return self._with(dofs).at(*self._locate(depth))

    def part(self, cells: Array, acts: Array, dofs: tuple[str, ...] = LATERAL) -> fem.Line:
        """Some of the cells. Each has no length in a case where it does not act."""
        if len(cells) == self.sizes.shape[1] and all_of(acts):
            return self.whole(dofs)
        member, start, end = (each[:, cells] for each in self.pieces)
        return self._with(dofs).pieces(member, start, np.where(acts, end, start))

    def whole(self, dofs: tuple[str, ...]) -> fem.Line:
        """All the cells."""
        if dofs not in self._wholes:
            line = self._with(dofs)
            self._wholes[dofs] = line if self.mesh.edges is self.mesh.nodes else line.pieces(*self.pieces)
        return self._wholes[dofs]

    def mean(self, values: Array) -> Array:
        """Over each element, of values at the cells' points."""
        mean: Array = self.cells.integrate(values[..., None, None])[..., 0, 0] / self.line.member_length[..., 0]
        return mean

    def p_multiplier(self, reversal: Array) -> Values:
        """What the level of the load "reversed" adds to the multiplier that the soil has."""
        return 1.0 if self.mesher.reversal is None else 1 + reversal * (self.mesher.reversal - 1)

    @cached_property
    def pieces(self) -> tuple[Array, Array, Array]:
        """Each cell's element, and the fractions along that at which it starts and ends."""
        member, start = self._locate(self.mesh.edges[:, :-1])
        return member, start, start + self.sizes / pick(self._heights, member)

    def _with(self, dofs: tuple[str, ...]) -> fem.Line:
        """The beam's shape functions may need more freedoms than these."""
        line = self.line
        if dofs == LATERAL:
            return line
        dofs += tuple(dof for dof in line.dofs[len(LATERAL) :] if dof not in dofs)
        return fem.Line(line.coordinates, line.members, dofs, line.shear, line.jointed)

    def _locate(self, depth: Array) -> tuple[Array, Array]:
        nodes = self.mesh.nodes
        member = search(nodes[:, 1:-1], depth, "right")
        return member, (depth - pick(nodes, member)) / pick(self._heights, member)

    def _lay_out(self, cases: int) -> None:
        nodes, edges = self.mesh
        self._lay_out_line(nodes / self.axes.cos, np.arange(self.mesh.elements + 1).repeat(2)[1:-1], cases)
        self._heights, self.sizes = nodes[:, 1:] - nodes[:, :-1], edges[:, 1:] - edges[:, :-1]
        self._wholes: dict[tuple[str, ...], fem.Line] = {}
        self.cells = self.whole(LATERAL)
        self.depth = edges[:, :-1, None] + self.sizes[..., None] * GAUSS_POINTS

    def _lay_out_line(self, along: Array, members: Array, cases: int) -> None:
        upright = np.zeros((*along.shape, 2))
        upright[..., 1] = -along
        self.model = fem.Model(self.beam.coordinates(upright, self.lean), cases)
        self.line = self.beam.line(upright, members, self.mesh.nodes)

    def _add_supports(self) -> None:
        case, tip = self.case, self.mesh.elements
        self.axial.add_support(self)
        if case.springs:
            depth = columns([spring.depth for spring in case.springs])
            self.add_springs("springs", LateralSpring, depth, columns([s.lateral_stiffness for s in case.springs]))
            stiffness = columns([spring.rotational_stiffness for spring in case.springs])
            self.add_springs("rotational springs", MomentSpring, depth, stiffness)
        if case.pile.tip != "free":
            self.model.fix(tip, *((*LATERAL, *self.beam.theory.clamped) if case.pile.tip == "fixed" else ["ux"]))
        if case.pile.head == "fixed" and self.beam.theory.clamped:
            self.model.fix(0, *self.beam.theory.clamped)
        if case.props:
            member, xi = self._locate(columns([prop.depth for prop in case.props]))
            self.model.fix(member + (xi > 0.5), "ux")

    def _add_head_mass(self) -> None:
        pile = self.case.pile
        if not pile.model_fields_set.isdisjoint(("head_mass", "head_inertia")):
            vertical = {"uz": pile.head_mass} if self.axial.has_settlement else {}
            self.add("head mass", PointMass([0], ux=pile.head_mass, ry=pile.head_inertia, **vertical))
