"""The finite-element model of a case on one mesh."""

from functools import cached_property
from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns, per_case, pick, search
from pilefe.case.pile import Head
from pilefe.discretise import loads
from pilefe.discretise.attached import Attached
from pilefe.discretise.fibres import Sections
from pilefe.discretise.mesh import Mesh, Mesher
from pilefe.discretise.soil_springs import base_springs, beds, tip_bearing
from pilefe.elements import Beam, BeamColumn, CorotationalBeam, Distributed, LateralSpring, MomentSpring, PointMass
from pilefe.elements.yielding_beam import AVERAGED, YieldingBeam
from pilefe.fem.assembler import Assembler
from pilefe.fem.line import GAUSS_POINTS, LATERAL, PLANE
from pilefe.materials import Linear, Spring

GRAVITY = 9.81


class PileModel:
    """Node 0 is the head. The loads are weight, V, H, M, rotation, and stage n's "line n", "point n" and "soil n"."""

    def __init__(self, mesher: Mesher, mesh: Mesh, cases: int = 1) -> None:
        self.mesher, self.mesh, self.case, self.shaft = mesher, mesh, mesher.case, mesher.shaft
        case, pile = self.case, self.case.pile
        self.large, self.settles = pile.beam == "corotational", case.axial.model == "springs"
        self.rubs = self.settles or case.axial.model == "friction"  # the axial force is solved for
        self.lean = per_case(np.tan(np.radians(pile.tilt)))
        self.guesses: dict[int, Array] = {}  # at the displacements that end each of the solver's stages
        self._lay_out(cases)
        self.compression: dict[str, Array] = {}
        if self.shaft.heavy or mesher.modal or self.rubs or any(stage.V is not None for stage in case.stages):
            self.compression = self.shaft.compression(case.axial, self.depth)
        self._add_beam()
        self.beds = list(beds(self))
        for block in (*(bed.block for bed in self.beds), *(tip_bearing(self) if self.settles else ())):
            self.model.add(block)
        self._add_supports()
        self.model.load("H", 0, ux=1.0)
        self.model.load("M", 0, ry=1.0)
        self.line_loads, self.point_loads = {}, {}
        for number, stage in enumerate(case.stages, 1):
            if stage.line_load:
                self.line_loads[f"line {number}"] = loads.add_line_loads(self, f"line {number}", stage.line_load)
            if stage.point_load:
                self.point_loads[f"point {number}"] = loads.add_point_loads(self, f"point {number}", stage.point_load)
        self.attached = [Attached(self, attachment) for attachment in case.attachments]

    @cached_property
    def assembler(self) -> Assembler:
        """Made on first use. After that the model must not change."""
        return Assembler(self.model)

    def stages(self) -> list[fem.Stage]:
        return loads.stages(self.case, self.shaft.heavy, self.guesses)

    @cached_property
    def sections(self) -> Sections:
        """At the cells' points, if the pile yields."""
        return Sections(self.shaft, self.depth)

    def at(self, depth: Array, dofs: tuple[str, ...] = LATERAL) -> fem.Line:
        """Single points at depths (cases, k)."""
        return self._with(dofs).at(*self._locate(depth))

    def part(self, cells: Array, acts: Array, dofs: tuple[str, ...] = LATERAL) -> fem.Line:
        """Some of the cells. Each has no length in a case where it does not act."""
        if dofs == LATERAL and np.count_nonzero(acts) == len(acts) * self.sizes.shape[1]:
            return self.cells
        member, start, end = (each[:, cells] for each in self._pieces)
        return self._with(dofs).pieces(member, start, np.where(acts, end, start))

    def whole(self, dofs: tuple[str, ...]) -> fem.Line:
        """All the cells."""
        return self._with(dofs).pieces(*self._pieces)

    @cached_property
    def _pieces(self) -> tuple[Array, Array, Array]:
        """Each cell's element, and the fractions along that at which it starts and ends."""
        member, start = self._locate(self.mesh.edges[:, :-1])
        return member, start, start + self.sizes / pick(self.line.member_length[..., 0], member)

    def _with(self, dofs: tuple[str, ...]) -> fem.Line:
        return (
            self.line if dofs == LATERAL else fem.Line(self.line.coordinates, self.line.members, dofs, self.line.shear)
        )

    def _locate(self, depth: Array) -> tuple[Array, Array]:
        nodes = self.mesh.nodes
        member = search(nodes[:, 1:-1], depth, "right")
        return member, (depth - pick(nodes, member)) / pick(self.line.member_length[..., 0], member)

    def _lay_out(self, cases: int) -> None:
        """Only a corotational beam's nodes lean. The springs always lie along the upright pile."""
        nodes, edges = self.mesh
        upright, shear = np.zeros((*nodes.shape, 2)), None
        upright[..., 1] = -nodes
        self.model = fem.Model(
            upright + self.lean[..., None] * upright[..., ::-1] * [1, 0] if self.large else upright, cases
        )
        if self.case.pile.beam == "timoshenko":
            middles = (nodes[:, 1:] + nodes[:, :-1]) / 2
            shear = self.shaft("EI", middles) / self.shaft.shear_stiffness(middles)
        self.line = fem.Line(upright, np.arange(self.mesh.elements + 1).repeat(2)[1:-1], LATERAL, shear)
        self.sizes = edges[:, 1:] - edges[:, :-1]
        self.cells = self.line if edges is nodes else self.whole(LATERAL)
        self.depth = edges[:, :-1, None] + self.sizes[..., None] * GAUSS_POINTS

    def _add_beam(self) -> None:
        shaft, model, pile, lean = self.shaft, self.model, self.case.pile, self.lean[..., None]
        EI, density = shaft("EI", self.depth), shaft("weight", self.depth) / GRAVITY
        GA = None if self.line.shear is None else shaft.shear_stiffness(self.depth)
        if shaft.yields:
            self.beam = model.add(self._yielding_beam(density))
        elif self.large:
            leaning = model.line(self.line.members, PLANE).pieces(*self._pieces)
            model.add(CorotationalBeam(leaning, EI, shaft("EA", self.depth), density))
        elif self.settles:
            model.add(BeamColumn(self.whole(PLANE), EI, shaft("EA", self.depth), density, lean=lean, GA=GA))
        elif self.rubs:
            # Only friction loads the vertical freedoms, and the force that it leaves is the same for any EA.
            EA = 16 * EI / shaft("width", self.depth) ** 2
            model.add(BeamColumn(self.whole(PLANE), EI, EA, density, self.compression, lean, GA))
        elif self.compression:
            model.add(BeamColumn(self.cells, EI, None, density, self.compression, lean, GA))
        else:
            model.add(Beam(self.cells, EI, None, density, GA))
        for name, N in self.compression.items() if self.large or self.settles else ():
            # The vertical forces that leave this N in each element, and the last of it at the tip.
            mean = self.cells.integrate(N[..., None, None])[..., 0, 0] / self.line.member_length[..., 0]
            model.load(name, np.arange(self.mesh.elements), uz=-np.diff(mean, prepend=0))
            model.load(name, self.mesh.elements, uz=mean[:, -1:] - shaft.compression(self.case.axial, shaft.tip)[name])
        if (self.large or self.rubs) and (not self.settles or pile.tip != "free"):
            model.fix(self.mesh.elements, "uz")
        if np.count_nonzero(pile.head_mass + pile.head_inertia):
            mass, inertia = (float(np.max(value)) for value in (pile.head_mass, pile.head_inertia))
            model.add(PointMass([0], ux=mass, ry=inertia, **({"uz": mass} if self.large or self.settles else {})))

    def _yielding_beam(self, density: Array) -> YieldingBeam:
        shaft, law, EA = self.shaft, self.sections.law, None
        if self.rubs:
            EA = shaft("EA", self.depth) if self.settles else 16 * shaft("EI", self.depth) / law.height**2
        line = self.whole((PLANE if self.rubs else LATERAL) + AVERAGED * law.softens)
        given = None if self.settles else self.compression
        return YieldingBeam(line, law, EA, density, given, self.lean[..., None], self.sections.hinge_length)

    def _add_supports(self) -> None:
        pile, model, springs = self.case.pile, self.model, self.case.springs
        self.springs: list[tuple[Array, Distributed]] = [(self.shaft.tip, model.add(b)) for b in base_springs(self)]
        self.head_spring = None
        if springs:
            depth = columns([spring.depth for spring in springs])
            self._add_springs(LateralSpring, depth, [spring.lateral_stiffness for spring in springs])
            self._add_springs(MomentSpring, depth, [spring.rotational_stiffness for spring in springs])
        if isinstance(pile.head, Head):
            self.head_spring = self._add_springs(MomentSpring, self.shaft.head, [pile.head.rotational_stiffness])
        elif any(stage.rotation is not None for stage in self.case.stages):
            model.move("rotation", 0, ry=np.radians(1))
        elif pile.head == "fixed":
            model.fix(0, "ry")
        if pile.tip != "free":
            model.fix(self.mesh.elements, *LATERAL[: 1 + (pile.tip == "fixed")])
        if self.case.props:
            member, xi = self._locate(columns([prop.depth for prop in self.case.props]))
            model.fix(member + (xi > 0.5), "ux")

    def _add_springs(self, element: Any, depth: Array, stiffness: list[Array]) -> Distributed:
        material = Spring(Linear.model_construct(k=columns(stiffness)[..., None]))
        block: Distributed = self.model.add(element(self.at(depth), material))
        self.springs.append((depth, block))
        return block
