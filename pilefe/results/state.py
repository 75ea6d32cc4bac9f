"""A pile in equilibrium: its movements and forces at any depth, as arrays over cases."""

from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, interpolate, pick, ratio, search
from pilefe.fem.line import LATERAL
from pilefe.discretise.pile import PileModel
from pilefe.soil.reactions import Reactions
from pilefe.results.internal_forces import PointAction, Statics


class PileState:
    """One step of a pile model. Depths given to its methods are (cases, k)."""

    def __init__(self, pile: PileModel, step: fem.Step) -> None:
        self.pile, self.step = pile, step
        numbering = step.assembler.numbering
        self._lateral = numbering.table.take([numbering.names.index(dof) for dof in LATERAL], axis=1)
        self.nodal = step.u.take(self._lateral, axis=1)  # (cases, nodes, 2)

    def level(self, name: str) -> Array:
        """(cases, 1), and zero for a load that never acts."""
        names = self.step.assembler.load_names
        return self.step.levels[:, names.index(name), None] if name in names else np.zeros((len(self.nodal), 1))

    def _under(self, line: fem.Line) -> Array:
        nodal = pick(self.nodal, line.nodes)
        return nodal.reshape(*nodal.shape[:2], -1)

    def movement(self, depth: Array) -> tuple[Array, Array]:
        """Deflection and rotation."""
        node = search(self.pile.mesh.nodes[:, :-1], depth)
        if not np.count_nonzero(pick(self.pile.mesh.nodes, node) != depth):
            nodal = pick(self.nodal, node)
            return nodal[..., 0], nodal[..., 1]
        points = self.pile.at(depth)
        u = self._under(points)
        deflection, rotation = np.matvec(points.deflection, u), np.matvec(points.rotation, u)
        if self.pile.large:  # the cubic's slope has the sine of the chord's angle where the rotation has the angle
            slope = (u[..., :1] - u[..., 2:3]) / points.length
            chord = (self.pile.lean[..., None] + slope) * 1j + pick(self._upright, points.member)[..., None]
            angle = np.angle(chord / (1 + 1j * self.pile.lean[..., None]))
            rotation = rotation + 6 * points.xi * (1 - points.xi) * (angle - slope)
        return deflection[..., 0], rotation[..., 0]

    def settlement(self, depth: Array) -> Array:
        """The downward movement, which is zero unless there are axial springs or the beam is corotational."""
        nodes = self.pile.mesh.nodes
        if not (self.pile.large or self.pile.settles):
            return np.zeros((len(self.nodal), depth.shape[1]))
        return -interpolate(depth, nodes, self.step.displacement(np.arange(nodes.shape[1]), "uz"))

    @cached_property
    def _upright(self) -> Array:
        """The height of each element as a fraction of its height unloaded."""
        nodes = self.pile.mesh.nodes
        return 1 + np.diff(self.settlement(nodes)) / np.diff(nodes)

    def axial_force(self, depth: Array) -> Array:
        force = np.zeros((len(self.nodal), depth.shape[1]))
        if self.pile.compression:
            force += sum(
                self.level(name) * N for name, N in self.pile.shaft.compression(self.pile.case.axial, depth).items()
            )
        return force + self._friction.at(depth)[0] if self.pile.rubs else force

    @cached_property
    def sections(self) -> tuple[Array, Array, Array, Array]:
        """ε, κ, N and M at the cells' points, if the pile yields."""
        return self.pile.beam.sections(*self.step._arguments(self.pile.beam))

    def secant_EI(self, depth: Array) -> Array:
        """M / κ, at the greatest curvature so far."""
        if not self.pile.shaft.yields:
            return self.pile.shaft("EI", depth) + 0 * depth
        state = self.step.states[self.step.assembler.blocks.index(self.pile.beam)]
        return self._spread(self.pile.beam.secant_EI(state) + 0 * self.pile.depth, depth)

    def curvature(self, depth: Array) -> Array:
        if not self.pile.shaft.yields:
            return self.statics.moment_at(depth) / self.pile.shaft("EI", depth)
        return self._spread(self.sections[1], depth)

    def _spread(self, values: Array, depth: Array) -> Array:
        """Along straight lines between the points of each cell."""
        pile = self.pile
        points = pick(pile.depth, search(pile.mesh.edges[:, 1:-1], depth, "right"))
        known = (each.reshape(len(each), -1) for each in (pile.depth + 0 * values, values))
        return interpolate(depth.clip(points[..., 0], points[..., -1]), *known)

    def fields(self, depth: Array) -> dict[str, Array]:
        """A yielding pile's and attachments' output. Attachments of one model at different depths share a field."""
        fields: dict[str, Array] = {"secant_EI": self.secant_EI(depth)} if self.pile.shaft.yields else {}
        for attached in self.pile.attached:
            for name, values in attached.fields(self.step, depth).items():
                key = f"{attached.name}.{name}"
                while key in fields and np.isfinite(fields[key] + values).any():
                    key += "'"
                fields[key] = np.where(np.isnan(values), fields.get(key, np.nan), values)
        return fields

    def reactions(self, depth: Array) -> Reactions:
        return Reactions(self.pile.mesher.soil, depth, self.level("V"))

    @cached_property
    def _fields(self) -> dict[str, Array]:
        """What the soil does to the pile, at the cells' points."""
        shape = len(self.nodal), *self.pile.depth.shape[1:]
        sums = {name: np.zeros(shape) for name in ("soil_reaction", "shaft_moment", "friction")}
        for bed in self.pile.beds:
            for name, values in self.step.response(bed.block).fields.items():
                if np.count_nonzero(bed.acts) == len(bed.acts) * self.pile.sizes.shape[1]:
                    sums[name] += values
                else:
                    sums[name][:, bed.cells] += values * bed.acts[..., None]
        return sums

    @cached_property
    def _friction(self) -> Statics:
        """Its "shear" is the friction summed from the head down: what that adds to the compression."""
        friction, nothing = self._fields["friction"], 0 * self.level("H")
        return Statics(
            self.pile.mesh.edges, [-friction], 0 * friction, [PointAction(self.pile.shaft.head, nothing, nothing)]
        )

    @cached_property
    def statics(self) -> Statics:
        pile = self.pile
        forces, couple = [-self._fields["soil_reaction"]], -self._fields["shaft_moment"]
        forces += [self.level(name)[..., None] * intensity for name, intensity in pile.line_loads.items()]
        if pile.compression:
            N = sum(self.level(name)[..., None] * N for name, N in pile.compression.items())
            if pile.rubs:  # an element carries the mean of whatever N comes from its own shortening
                own = (
                    self._friction.at(pile.depth.reshape(len(pile.depth), -1))[0].reshape(couple.shape)
                    + N * pile.settles
                )
                mean = pile.cells.integrate(own[..., None, None])[..., 0] / pile.line.member_length
                N = N * (not pile.settles) + pick(mean, pile.cells.member)
            couple += N * (np.matvec(pile.cells.slope, self._under(pile.cells)) + pile.lean[..., None])
        for attached in (each for each in pile.attached if each.cells is not None):  # spread evenly over each cell
            spread = np.zeros((2, *couple.shape))
            spread[:, :, attached.cells] = ratio(np.array(attached.actions(self.step)), pile.sizes[:, attached.cells])[
                ..., None
            ]
            forces.append(spread[0])
            couple += spread[1]
        lever = pick(self._upright, pile.cells.member)[..., None] if pile.large else 1.0
        return Statics(pile.mesh.edges, forces, couple, self._point_actions(), lever)

    def _point_actions(self) -> list[PointAction]:
        pile, step = self.pile, self.step
        actions = [PointAction(pile.shaft.head, self.level("H"), self.level("M"))]
        for name, (depth, H, M) in pile.point_loads.items():
            actions.append(PointAction(depth, self.level(name) * H, self.level(name) * M))
        for depth, block in pile.springs:
            held = -step.response(block).fields[block.field][..., 0]
            actions.append(
                PointAction(depth, *((held, 0 * held) if block.field == "soil_reaction" else (0 * held, held)))
            )
        actions += [
            PointAction(each.depth[..., 0], *each.actions(step)) for each in pile.attached if each.cells is None
        ]
        if pile.model.supports:
            reactions = -(step.residual() * (1 - step.assembler.free)).take(self._lateral, axis=1)
            actions.append(PointAction(pile.mesh.nodes, reactions[..., 0], reactions[..., 1]))
        return actions
