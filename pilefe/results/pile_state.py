"""A pile in equilibrium: its movements and forces at any depth, in its own axes, as arrays over its stack."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, all_of, interpolate, join, pick, search
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.discretise.pile import PileModel
from pilefe.fem.line import PLANE
from pilefe.results.internal_forces import InternalForces, Resultant

NOISE = 1e-6  # of the force that would move the soil as far as the pile has moved


class SectionState(NamedTuple):
    strain: Array
    curvature: Array
    N: Array
    M: Array


def level_of(step: fem.Step, name: str) -> Array:
    """(cases,), and zero for a load that never acts."""
    return step.level(name) if name in step.assembler.load_names else np.zeros(len(step.u))


class PileState:
    """One step of a pile's own model. Depths given to its methods are (cases, k)."""

    def __init__(self, pile: PileModel, step: fem.Step) -> None:
        self.pile, self.step = pile, step
        numbering = step.assembler.numbering
        self._lateral = numbering.table.take([numbering.names.index(dof) for dof in pile.line.dofs], axis=1)
        self.nodal = step.u.take(self._lateral, axis=1)  # (cases, nodes, freedoms): ux, ry and any that the shapes need

    def level(self, name: str) -> Array:
        """(cases, 1). Where a cap holds the head, H, M and V are what the cap puts on it."""
        if self.pile.mesher.held and name in ("H", "M", "V"):
            dof, sign = {"H": ("ux", -1), "M": ("ry", -1), "V": ("uz", 1)}[name]
            return np.asarray(sign * self._residual[:, self.step.assembler.numbering.of(0, dof), None])
        return level_of(self.step, name)[:, None]

    @property
    def planes(self) -> tuple["PileState", ...]:
        """One for each plane in which it bends."""
        return (self,)

    @property
    def p_multiplier(self) -> Array:
        """What the loads add to the multiplier that the soil has."""
        return np.asarray(self.pile.p_multiplier(self.level("reversed")))

    @property
    def bending(self) -> Array:
        """The sizes of each node's deflection and rotation: (cases, nodes, 2)."""
        return np.abs(self.nodal[..., :2])

    def _in_plane(self, nodal: Array) -> Array:
        """Values at the nodes, starting with those of the deflection and the rotation."""
        return nodal

    def movement(self, depth: Array) -> tuple[Array, Array]:
        """Deflection and rotation."""
        node = search(self.pile.mesh.nodes[:, :-1], depth)
        if not self.pile.line.jointed and all_of(pick(self.pile.mesh.nodes, node) == depth):
            nodal = self._in_plane(pick(self.nodal, node))
            return nodal[..., 0], nodal[..., 1]
        points = self.pile.at(depth)
        u = self._under(points)
        return np.matvec(points.deflection, u)[..., 0], self.pile.beam.rotation(self, points, u)[..., 0]

    def settlement(self, depth: Array) -> Array:
        """The movement along the pile, which is zero unless there are axial springs or the beam is corotational."""
        nodes = self.pile.mesh.nodes
        if not self.pile.axial.has_settlement:
            return np.zeros((len(self.nodal), depth.shape[1]))
        return -interpolate(depth, nodes, self.step.displacement(np.arange(nodes.shape[1]), "uz"))

    def horizontal(self, depth: Array) -> Array:
        """The movement along +H, which on a battered pile is not its deflection."""
        axes = self.pile.axes
        return np.asarray(axes.cos * self.movement(depth)[0] + axes.sin * self.settlement(depth))

    def axial_force(self, depth: Array) -> Array:
        force = self._under_loads(self.pile.shaft.compression(self.pile.case.axial, depth))
        return force + self._axial_actions.at(depth) if self.pile.axial.dofs == PLANE else force

    @cached_property
    def sections(self) -> SectionState:
        """At the cells' points, if the pile yields."""
        beam = self.pile.yielding_beam
        return SectionState(*beam.sections(*self.step._arguments(beam)))

    def section_curvature(self) -> Array:
        """κ in this plane."""
        return self.sections.curvature

    @cached_property
    def yielded(self) -> Array:
        """At the cells' points, the worst fibre's strain over that at which it yields."""
        return self.pile.sections.yielded(self.sections.strain, self.sections.curvature)

    @property
    def soil_reaction(self) -> Array:
        """That of the p-y springs, at the cells' points."""
        p = np.zeros((len(self.nodal), *self.pile.depth.shape[1:]))
        for springs in self.pile.soil_springs:
            if springs.role == "lateral":
                p += sum(action.H for action in springs.actions(self.step) if action.H is not None)
        return p

    @cached_property
    def forces(self) -> InternalForces:
        pile, actions = self.pile, list(self._actions)
        if pile.compression:
            N = self._under_loads(pile.axial.given(pile))
            if pile.axial.dofs == PLANE:  # an element carries the mean of whatever N comes from its own shortening
                solved = self._under_loads(pile.compression) + self._axial_actions.at_points - N
                N = N + pick(pile.mean(solved), pile.cells.member)[..., None]
            slope = np.matvec(pile.cells.slope, self._under(pile.cells)) + pile.lean[..., None]
            actions.append(LineAction(M=N * slope))
        if pile.model.supports:
            reactions = self._in_plane(-(self._residual * (1 - self.step.assembler.free)).take(self._lateral, axis=1))
            actions.append(PointAction(pile.mesh.nodes, reactions[..., 0], reactions[..., 1]))
        return InternalForces(pile, self.level("H"), self.level("M"), actions, pile.beam.lever(self))

    @cached_property
    def noise(self) -> Array:
        """The force and the moment that Newton's tolerance may leave, (cases, 2)."""
        pile = self.pile
        force = NOISE * pile.mesher.elastic_force(lambda depth: np.abs(self.movement(depth)[0]))
        if any(stage.soil_movement and stage.soil_movement.settlement for stage in pile.case.stages):
            force = force + NOISE * pile.mesher.elastic_force(lambda depth: np.abs(self.settlement(depth)))
        return np.column_stack([force, force * (pile.shaft.tip - pile.shaft.head)[:, 0]])

    @property
    def scales(self) -> Array:
        """The sizes of all forces added up, and of all moments: (cases, 2)."""
        if not any(name.startswith("soil") for name in self.step.assembler.load_names):
            return self.forces.scales()
        least = self.noise
        if self.pile.axes.battered:  # the soil may only slide it along its axis, so that friction is all that acts
            least = np.maximum(least, self._axial_actions.size[:, None] * join(np.ones((1, 1)), self.pile.shaft.buried))
        return np.maximum(self.forces.scales(), least)

    @cached_property
    def _actions(self) -> list[LineAction | PointAction]:
        return [action for source in self.pile.sources for action in source.actions(self.step)]

    @cached_property
    def _axial_actions(self) -> Resultant:
        """What friction and loads along the pile add to the compression from V and the weight."""
        return Resultant(self.pile, np.zeros((len(self.nodal), 1)), self._actions, "V")

    @cached_property
    def _residual(self) -> Array:
        return self.step.residual()

    def _under_loads(self, unit_forces: dict[str, Array]) -> Array:
        """The sum of forces that are given for a unit level of each load."""
        scaled = [(self.level(name)[:, 0] * force.T).T for name, force in unit_forces.items()]
        return np.asarray(sum(scaled))

    def _under(self, line: fem.Line) -> Array:
        nodal = pick(self.nodal, line.nodes)
        return nodal.reshape(*nodal.shape[:2], -1)
