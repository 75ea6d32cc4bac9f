"""The beam formulations: each makes a pile's beam element, and reads it back."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values, interpolate, pick, search
from pilefe.case.shaft import Shaft
from pilefe.elements import Beam, BeamColumn, CorotationalBeam, YieldingBeam
from pilefe.elements.yielding_beam import AVERAGED
from pilefe.fem.line import PLANE

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel
    from pilefe.results.pile_state import PileState

GRAVITY = 9.81


class EulerBernoulli:
    """Elastic, with P-Δ wherever there is an axial force."""

    valid_rotation = 0.1  # radians; here 1 - cos θ, which small-rotation theory drops, is 0.5 %
    beyond, remedy = "and beam theory with P-Δ holds to about 0.1.", 'Beyond that, use beam = "corotational".'
    round_off_leeway = 1.0  # elements may be this fraction of the length at which round-off is harmless
    fineness = 2  # of the first mesh, since elastic elements cost little beside another solve
    patience = fem.Settings.patience

    def __init__(self, shaft: Shaft) -> None:
        self.shaft = shaft

    def coordinates(self, upright: Array, lean: Array) -> Array:
        """Of the nodes. The springs always lie along the upright pile."""
        return upright

    def shear_flexibility(self, nodes: Array) -> Array | None:
        """EI / κGA of each element."""
        return None

    def element(self, pile: "PileModel") -> fem.Element:
        line, EI, density = pile.whole(pile.axial.dofs), self.shaft("EI", pile.depth), self._density(pile)
        EA, given = pile.axial.stiffness(pile, "width"), pile.axial.given(pile)
        GA = None if line.shear is None else self.shaft.shear_stiffness(pile.depth)
        if EA is None and not given:
            return Beam(line, EI, None, density, GA)
        return BeamColumn(line, EI, EA, density, given, pile.lean[..., None], GA)

    def rotation(self, state: "PileState", points: fem.Line, u: Array) -> Array:
        rotation: Array = np.matvec(points.rotation, u)
        return rotation

    def lever(self, state: "PileState") -> Values:
        """The height of the pile for each unit of its length, in each cell."""
        return 1.0

    def curvature(self, state: "PileState", depth: Array) -> Array:
        curvature: Array = state.forces.moment.at(depth) / self.shaft("EI", depth)
        return curvature

    def secant_EI(self, state: "PileState", depth: Array) -> Array:
        """M / κ, at the greatest curvature so far."""
        return self.shaft("EI", depth) * np.ones(depth.shape)

    def _density(self, pile: "PileModel") -> Array:
        return self.shaft("weight", pile.depth) / GRAVITY


class Timoshenko(EulerBernoulli):
    """The same, with shear strain."""

    def shear_flexibility(self, nodes: Array) -> Array:
        middles = (nodes[:, 1:] + nodes[:, :-1]) / 2
        flexibility: Array = self.shaft("EI", middles) / self.shaft.shear_stiffness(middles)
        return flexibility


class Corotational(EulerBernoulli):
    """Elastic, for large rotations."""

    valid_rotation = 0.5
    beyond, remedy = "but the springs stay level and at their first depths.", ""
    round_off_leeway = 0.1  # large rotations need elements even where the pile is nearly rigid

    def coordinates(self, upright: Array, lean: Array) -> Array:
        return np.stack(np.broadcast_arrays(lean * upright[..., 1], upright[..., 1]), axis=-1)

    def element(self, pile: "PileModel") -> fem.Element:
        line = pile.model.line(pile.line.members, PLANE).pieces(*pile.pieces)
        return CorotationalBeam(line, self.shaft("EI", pile.depth), self.shaft("EA", pile.depth), self._density(pile))

    def rotation(self, state: "PileState", points: fem.Line, u: Array) -> Array:
        """The cubic's slope has the sine of the chord's angle where the rotation has the angle."""
        slope, lean = (u[..., :1] - u[..., 2:3]) / points.length, state.pile.lean[..., None]
        chord = (lean + slope) * 1j + pick(self._heights(state), points.member)[..., None]
        angle = np.angle(chord / (1 + 1j * lean))
        rotation: Array = np.matvec(points.rotation, u) + 6 * points.xi * (1 - points.xi) * (angle - slope)
        return rotation

    def lever(self, state: "PileState") -> Values:
        return pick(self._heights(state), state.pile.cells.member)[..., None]

    def _heights(self, state: "PileState") -> Array:
        """The height of each element as a fraction of its height unloaded."""
        nodes = state.pile.mesh.nodes
        return 1 + np.diff(state.settlement(nodes)) / np.diff(nodes)


class Yielding(EulerBernoulli):
    """With fibre sections."""

    remedy = "Only an elastic pile can go on."
    fineness = 1
    patience = 10  # far along a plateau, a hinge's short elements leave only round-off

    def element(self, pile: "PileModel") -> fem.Element:
        sections, axial = pile.sections, pile.axial
        line = pile.whole(axial.dofs + AVERAGED if sections.law.softens else axial.dofs)
        EA, lean = axial.stiffness(pile, "height"), pile.lean[..., None]
        return YieldingBeam(line, sections.law, EA, self._density(pile), axial.given(pile), lean, sections.hinge_length)

    def curvature(self, state: "PileState", depth: Array) -> Array:
        return _between_points(state.pile, state.sections[1], depth)

    def secant_EI(self, state: "PileState", depth: Array) -> Array:
        beam = state.pile.yielding_beam
        return _between_points(
            state.pile, beam.secant_EI(state.step.states[state.pile.model.blocks.index(beam)]), depth
        )


def formulation(shaft: Shaft) -> EulerBernoulli:
    elastic = {"euler-bernoulli": EulerBernoulli, "timoshenko": Timoshenko, "corotational": Corotational}
    return Yielding(shaft) if shaft.yields else elastic[shaft.pile.beam](shaft)


def _between_points(pile: "PileModel", values: Array, depth: Array) -> Array:
    """Along straight lines between the points of each cell."""
    points = pick(pile.depth, search(pile.mesh.edges[:, 1:-1], depth, "right"))
    known_depth, known = (each.reshape(len(each), -1) for each in np.broadcast_arrays(pile.depth, values))
    return interpolate(depth.clip(points[..., 0], points[..., -1]), known_depth, known)
