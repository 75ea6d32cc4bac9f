"""A pile's masses and damping, and what they put on it as it moves."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, Values, columns, per_case
from pilefe.case.beam_theory import GRAVITY
from pilefe.case.time.inertia import WATER_DENSITY
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.discretise.time.dashpots import add_dashpots
from pilefe.discretise.time.directions import Direction, directions
from pilefe.elements import Damper, LineMass
from pilefe.elements.yielding_beam import AVERAGED
from pilefe.fem.element import tangent_by_differences

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel

# What a force on each freedom of a node is called as an action, and its sign as one.
_ACTIONS = {"ux": ("H", 1), "ry": ("M", 1), "uz": ("V", -1), "uy": ("Hy", 1), "rx": ("Mx", 1), "rz": ("T", 1)}


class Mass(NamedTuple):
    """Per length at the points of all cells, or else at single `depth`s. `alpha` is its Rayleigh damping."""

    direction: Direction
    mass: Values
    alpha: Array
    depth: Array | None = None

    def actions(self, step: fem.Step) -> Iterator[LineAction | PointAction]:
        if isinstance(step, fem.TimeStep):
            rate = step.motion.acceleration + self.alpha * step.motion.velocity
            yield self.direction.action(-self.mass * self.direction.of(step, rate), self.depth)


class AtNodes(NamedTuple):
    """The inertia and the damping of a block whose mass is known only by its matrices."""

    block: fem.Element
    alpha: Array
    nodes: Array  # their depths

    def actions(self, step: fem.Step) -> Iterator[PointAction]:
        if not isinstance(step, fem.TimeStep):
            return
        assembler, motion = step.assembler, step.motion
        damped = fem.TimeStep.of(step, motion._replace(acceleration=motion.acceleration + self.alpha * motion.velocity))
        needed = damped.inertia_force(self.block) + step.damping_force(self.block)
        forces, numbering = assembler.block_vector(assembler.index(self.block), needed), assembler.numbering
        columns = {dof: numbering.table[:, numbering.names.index(dof)] for dof in _ACTIONS if dof in self.block.dofs}
        yield PointAction(
            self.nodes, **{_ACTIONS[dof][0]: -_ACTIONS[dof][1] * forces[:, at] for dof, at in columns.items()}
        )


def add_inertia(pile: "PileModel") -> None:
    """Call it once the pile has all its other blocks."""
    case, damping = pile.case, pile.case.pile.damping
    alpha, beta = map(per_case, damping._factors() if damping else (0.0, 0.0))
    pile.points = {each.block: pile.at(each.depth[..., 0]) for each in pile.attached if each.cells is None}
    beam = pile.model.blocks[0]
    others = pile.model.blocks if pile.beam.is_own else pile.model.blocks[1:]  # a built-in beam's mass is added below
    moving = [
        block for block in others if block.mass() is not None or block.damping() is not None or block.reads_velocity
    ]
    pile.sources += [AtNodes(block, alpha, pile.mesh.nodes) for block in moving]
    if not pile.beam.is_own and pile.shaft.has_self_weight:
        density = pile.shaft("weight", pile.depth) / GRAVITY
        pile.sources += [Mass(each, density, alpha) for each in directions(pile, "across", "along")]
        pile.sources += [Mass(each, getattr(beam, "inertia", 0.0), alpha) for each in directions(pile, "twist")]
    if np.any(case.pile.added_mass):
        for direction in directions(pile, "across"):
            _add_mass(pile, "added mass", Mass(direction, _of_water(pile, direction), alpha))
    if case.masses:
        depth, mass, inertia = (
            columns([getattr(each, key) for each in case.masses]) for key in ("depth", "mass", "inertia")
        )
        for kinds, values in ((("across", "along"), mass), (("turn",), inertia)):
            if values.any():
                for direction in directions(pile, *kinds, depth=depth):
                    _add_mass(pile, "masses", Mass(direction, values[..., None], alpha, depth))
    if damping:
        _add_rayleigh_damping(pile, alpha[..., None, None], beta[..., None, None])
    add_dashpots(pile)


def _add_mass(pile: "PileModel", label: str, mass: Mass) -> None:
    block = pile.add(f"{label} {mass.direction.name}", LineMass(mass.direction.line, mass.mass, mass.direction.B))
    pile.sources.append(mass)
    if mass.depth is not None:
        pile.points[block] = mass.direction.line


def _of_water(pile: "PileModel", direction: Direction) -> Array:
    """From the water's surface to the bed. It does not move along the pile."""
    level = pile.case.ground.water_table
    surface, bed = per_case(np.inf if level is None else level)[..., None], pile.mesher.soil.surface[..., None]
    column = WATER_DENSITY * np.pi / 4 * direction.shaft("width", pile.depth) ** 2
    in_water = (pile.depth > surface) & (pile.depth < bed)
    return np.asarray(per_case(pile.case.pile.added_mass)[..., None] * column * in_water)


def _add_rayleigh_damping(pile: "PileModel", alpha: Array, beta: Array) -> None:
    """α on every mass, and β on the stiffness of the beam as it is unloaded."""
    for label, block in list(zip(pile.labels, pile.model.blocks, strict=True)):
        mass = block.mass()
        matrices = np.zeros(1) if mass is None else alpha * mass
        if label in ("beam", "strut"):
            matrices = matrices + beta * _elastic_stiffness(pile, block)
        if matrices.any():
            damper = pile.add(f"damping of {label}", Damper(block.nodes, block.dofs, matrices))
            if block in pile.points:
                pile.points[damper] = pile.points[block]


def _elastic_stiffness(pile: "PileModel", block: fem.Element) -> Array:
    """Without the averaged strains, and without a stretch that a large rigid rotation would pass for."""
    nodes, cases = np.asarray(block.nodes), pile.model.cases
    rest = np.zeros((cases, nodes.shape[-2], nodes.shape[-1] * len(block.dofs)))
    loads = dict.fromkeys(block.loads, np.zeros((cases, 1, 1)))
    tangent = block.respond(rest, None, loads).tangent
    tangent = tangent_by_differences(block, rest, None, loads) if tangent is None else tangent
    left_out = (*AVERAGED, "uz") if pile.case.pile.beam == "corotational" else AVERAGED
    kept = np.tile(~np.isin(block.dofs, left_out), 2)
    return np.asarray(tangent * np.outer(kept, kept))
