"""The beam formulations: each puts a beam theory's element into a pile's model, and reads it back."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values, columns, interpolate, pick, search
from pilefe.case.beam_theory import BUILT_IN, GRAVITY, BeamSection, BeamTheory
from pilefe.case.shaft import Shaft
from pilefe.discretise.own_blocks import at_depths, at_points, has_nodes
from pilefe.elements import YieldingBeam
from pilefe.elements.strut import Strut
from pilefe.elements.yielding_beam import AVERAGED
from pilefe.errors import InputError
from pilefe.extension_errors import fault
from pilefe.fem.line import KINK, LATERAL, PLANE

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel
    from pilefe.results.pile_state import PileState

SHEAR_ANGLE = "shear_angle"
AT_A_JOINT = 1e-4  # of the pile's length: a joint this near a support shares its node


class Formulation:
    """Small rotations, by any beam theory."""

    valid_rotation = 0.1  # radians; here 1 - cos θ, which small-rotation theory drops, is 0.5 %
    beyond, remedy = "and beam theory with P-Δ holds to about 0.1.", 'Beyond that, use beam = "corotational".'
    round_off_leeway = 1.0  # elements may be this fraction of the length at which round-off is harmless
    fineness = 2  # of the first mesh, since elastic elements cost little beside another solve
    patience = fem.Settings.patience

    def __init__(self, shaft: Shaft) -> None:
        self.shaft, self.theory = shaft, shaft.pile._theory
        self.is_own, self.joints = not isinstance(shaft.pile.beam, str), self.theory.joints()
        self._own_freedoms = _own_freedoms(self.theory) if self.is_own else ()

    def coordinates(self, upright: Array, lean: Array) -> Array:
        """Of the nodes. The springs always lie along the upright pile."""
        return upright

    def line(self, upright: Array, members: Array, nodes: Array) -> fem.Line:
        """With the beam's shape functions, and the freedoms that those need. Springs and loads lie on it too."""
        dofs = (*LATERAL, KINK) if self.joints else LATERAL
        if SHEAR_ANGLE in self.theory.dofs:
            return fem.Line(upright, members, (*dofs, SHEAR_ANGLE), SHEAR_ANGLE, bool(self.joints))
        if self.theory is BUILT_IN["euler-bernoulli"]:  # the usual case, which needs no section
            return fem.Line(upright, members, dofs)
        middles = (nodes[:, 1:, None] + nodes[:, :-1, None]) / 2
        shear = self._theory_at(middles).shear_flexibility(BeamSection(self.shaft, middles))
        return fem.Line(
            upright, members, dofs, None if shear is None else np.atleast_3d(shear)[..., 0], bool(self.joints)
        )

    def add_to(self, pile: "PileModel") -> None:
        """The beam is the model's first block."""
        theory, axial = self._theory_at(pile.depth), pile.axial
        EA, lean = axial.stiffness(pile, "width"), pile.lean[..., None]
        section = BeamSection(self.shaft, pile.depth, EA, axial.given(pile), lean)
        line = pile.whole((axial.dofs if theory.carries_axial_force else LATERAL) + self._own_freedoms)
        block = theory.element(line, section)
        if self.is_own:
            self._check(block, line, section)
        block.is_beam = True
        pile.add("beam", block)
        if not theory.carries_axial_force:
            pile.add("strut", Strut(pile.whole(axial.dofs), EA, section.density, section.compression, lean))
        if self.joints:
            self._hold_kinks(pile)

    def _theory_at(self, depth: Array) -> BeamTheory:
        """A pair of values runs from the head to the tip."""
        if not self.is_own:
            return self.theory
        head, tip = self.shaft.head[..., None], self.shaft.tip[..., None]
        return at_points(self.theory, (depth - head) / (tip - head))

    def _check(self, block: fem.Element, line: fem.Line, section: BeamSection) -> None:
        theory = self.theory
        if not isinstance(block, fem.Element) or not (has_nodes(block, line.nodes) or has_nodes(block, line.members)):
            raise fault(theory, "must make an Element whose nodes are line.nodes or line.members")
        if tuple(block.dofs) != line.dofs:
            raise fault(theory, f"must make an Element whose dofs are line.dofs, which here are {line.dofs}")
        needed = set(section.compression) if theory.carries_axial_force else set()
        if unknown := set(block.loads) - needed:
            raise fault(theory, f"reads the load {unknown.pop()!r}, but may read only those of section.compression")
        if needed - set(block.loads):
            raise fault(theory, "says that it carries the axial force, but does not read section.compression")
        for key in ("shear_factor", "poisson"):
            if getattr(self.shaft.pile, key) is not None and "GA" not in vars(section):
                raise InputError(f"The {theory.name} beam does not use it. Remove it.", f"pile.{key}")

    def _hold_kinks(self, pile: "PileModel") -> None:
        """At every node but the joints'."""
        nodes, tip = pile.mesh.nodes, pile.mesh.elements
        apart = np.abs(nodes[:, None] - columns(self.joints)[..., None])
        if (apart[..., 1:-1].min(axis=2, initial=np.inf) > AT_A_JOINT * (self.shaft.tip - self.shaft.head)).any():
            remedy = "Move it away from the pile's ends, or give more `elements`."
            raise InputError(f"A joint has no node of its own. {remedy}", "pile.beam")
        held = np.tile(np.arange(tip + 1), (len(apart), 1))
        np.put_along_axis(held, apart[..., 1:-1].argmin(axis=2) + 1, tip, axis=1)
        pile.model.fix(held, KINK)

    def fields(self, state: "PileState", depth: Array) -> dict[str, Array]:
        """The output of a user's own element, at depths (cases, k)."""
        if not self.is_own:
            return {}
        pile, block = state.pile, state.pile.model.blocks[0]
        edges = pile.mesh.edges if has_nodes(block, pile.cells.nodes) else pile.mesh.nodes
        rows = np.arange(edges.shape[1] - 1)
        fields = at_depths(state.step._respond(block).fields, edges, rows, np.diff(edges) > 0, depth)
        return {f"{self.theory.name}.{name}": values for name, values in fields.items()}

    def rotation(self, state: "PileState", points: fem.Line, u: Array) -> Array:
        rotation: Array = np.matvec(points.rotation, u)
        return rotation

    def lever(self, state: "PileState") -> Values:
        """The height of the pile for each unit of its length, in each cell."""
        return 1.0

    def curvature(self, state: "PileState", depth: Array) -> Array:
        moment, points = state.forces.moment.at(depth)[..., None], depth[..., None]
        curvature = self._theory_at(points).curvature(moment, BeamSection(self.shaft, points))
        if curvature is None:
            line = state.pile.at(depth)
            B = line.curvature + line.gradient(SHEAR_ANGLE) if SHEAR_ANGLE in line.dofs else line.curvature
            curvature = np.matvec(B, state._under(line))
        return curvature[..., 0]

    def secant_EI(self, state: "PileState", depth: Array) -> Array:
        """M / κ, at the greatest curvature so far."""
        return self.shaft("EI", depth) * np.ones(depth.shape)


class Corotational(Formulation):
    """Large rotations."""

    valid_rotation = 0.5
    beyond, remedy = "but the springs stay level and at their first depths.", ""
    round_off_leeway = 0.1  # large rotations need elements even where the pile is nearly rigid

    def coordinates(self, upright: Array, lean: Array) -> Array:
        return np.stack(np.broadcast_arrays(lean * upright[..., 1], upright[..., 1]), axis=-1)

    def add_to(self, pile: "PileModel") -> None:
        line = pile.model.line(pile.line.members, PLANE).pieces(*pile.pieces)
        pile.add("beam", self.theory.element(line, BeamSection(self.shaft, pile.depth)))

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


class Yielding(Formulation):
    """With fibre sections."""

    remedy = "Only an elastic pile can be analysed for larger rotations."
    fineness = 1
    patience = 10  # far along a plateau, a hinge's short elements leave only round-off

    def add_to(self, pile: "PileModel") -> None:
        pile.add("beam", self.element(pile))

    def element(self, pile: "PileModel") -> fem.Element:
        density = self.shaft("weight", pile.depth) / GRAVITY
        sections, axial = pile.sections, pile.axial
        line = pile.whole(axial.dofs + AVERAGED if sections.law.softens else axial.dofs)
        EA, lean = axial.stiffness(pile, "height"), pile.lean[..., None]
        return YieldingBeam(line, sections.law, EA, density, axial.given(pile), lean, sections.hinge_length)

    def curvature(self, state: "PileState", depth: Array) -> Array:
        return _between_points(state.pile, state.section_curvature(), depth)

    def secant_EI(self, state: "PileState", depth: Array) -> Array:
        beam = state.pile.yielding_beam
        return _between_points(
            state.pile, beam.secant_EI(state.step.states[state.pile.model.blocks.index(beam)]), depth
        )


def formulation(shaft: Shaft) -> Formulation:
    if shaft.yields:
        return Yielding(shaft)
    return Corotational(shaft) if shaft.pile.beam == "corotational" else Formulation(shaft)


def _own_freedoms(theory: BeamTheory) -> tuple[str, ...]:
    if "uz" in theory.dofs:
        raise fault(theory, "lists uz. Leave it out: with carries_axial_force, its line has uz where the pile settles")
    own = tuple(dof for dof in theory.dofs if dof not in LATERAL)
    if not set(theory.clamped) <= set(own):
        raise fault(theory, f"lists {theory.clamped!r} as clamped, and may list only its new freedoms, {own}")
    return own


def _between_points(pile: "PileModel", values: Array, depth: Array) -> Array:
    """Along straight lines between the points of each cell."""
    points = pick(pile.depth, search(pile.mesh.edges[:, 1:-1], depth, "right"))
    known_depth, known = (each.reshape(len(each), -1) for each in np.broadcast_arrays(pile.depth, values))
    return interpolate(depth.clip(points[..., 0], points[..., -1]), known_depth, known)
