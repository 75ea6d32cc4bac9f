"""The soil's springs in a pile's model: along the shaft, and under the tip."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe.arrays import Array, columns, per_case
from pilefe.case.direction import direction
from pilefe.elements import Distributed, FrictionSpring, LateralSpring, MomentSpring, PointSpring, PressureMomentSpring
from pilefe.errors import InputError
from pilefe.fem import Material, State, Step
from pilefe.fem.line import LATERAL, PLANE
from pilefe.materials import Backbone, Curve, Gapping, Masing, ShaftFriction, Site, Spring
from pilefe.soil.reactions import Reactions, soil_movements
from pilefe.soil.site import SiteInGround

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel


class Bed(NamedTuple):
    """The springs of one kind of curve, on some of the cells."""

    role: str
    block: Distributed
    cells: Array
    acts: Array  # (cases, cells)
    curve: Curve
    site: SiteInGround

    @property
    def reach(self) -> Array:
        """The largest movement that the curve is meant for, at each point."""
        return self.curve.reach(self.site) * (1 if self.site.y_multiplier is None else self.site.y_multiplier)

    def strain(self, step: Step) -> Array:
        """The movement of each point against the soil."""
        u, _, loads = step._arguments(self.block)
        return self.block.strain(u, loads)


def beds(pile: "PileModel") -> Iterator[Bed]:
    soil = pile.mesher.soil
    for cells, acts, curve, site in soil.curves("lateral", pile.depth):
        companions = curve.companions(site)
        block = _lateral(pile, cells, acts, curve, site, companions.get("shaft_moment_per_p"))
        block.shift(soil_movements(pile.case, site.below))
        yield Bed("lateral", block, cells, acts, curve, site)
        if "shaft_moment" in companions:
            block = MomentSpring(pile.part(cells, acts), _material(curve, site, companions["shaft_moment"]))
            yield Bed("companion", block, cells, acts, curve, site)
    for cells, acts, curve, site in soil.curves("moment", pile.depth):
        if not isinstance(curve, ShaftFriction):  # that is carried by the p-y springs of the same cells
            yield Bed("moment", MomentSpring(pile.part(cells, acts), _material(curve, site)), cells, acts, curve, site)
    for cells, acts, curve, site in soil.curves("axial", pile.depth):
        line = pile.part(cells, acts, PLANE)
        yield Bed("axial", Distributed(line, line.axial, _material(curve, site), "friction"), cells, acts, curve, site)


def _material(curve: Curve, site: SiteInGround, companion: Backbone | None = None) -> Material:
    case = site.soil.case
    spring, layer = Spring(curve, site, companion), case.layers[site.group.layers[0]]
    if not layer.hysteresis:
        return spring
    opens = layer.gap and site.group.role == "lateral" and not companion
    return (Gapping if opens else Masing)(spring, memory=min(len(case.stages) + 8, 32))


def _lateral(pile: "PileModel", cells: Array, acts: Array, curve: Curve, site: SiteInGround, arm: Array) -> Distributed:
    soil, depth, spring = pile.mesher.soil, site.below, _material(curve, site)
    if arm is not None:
        return PressureMomentSpring(pile.part(cells, acts), spring, Spring(curve, site, arm))
    if not any(isinstance(group.curve, ShaftFriction) for group in soil.groups("moment")):
        return LateralSpring(pile.part(cells, acts), spring)
    drags, reactions = pile.case.axial.model == "friction", Reactions(soil, depth.reshape(len(depth), -1))
    arm, drag = reactions.arm, reactions.drag * per_case(direction(pile.case)) * drags
    line = pile.part(cells, acts, PLANE if drags else LATERAL)
    return FrictionSpring(line, spring, arm.reshape(-1, *depth.shape[1:]), drag.reshape(-1, *depth.shape[1:]))


def under_the_tip(pile: "PileModel", role: str, name: str) -> Iterator[Material]:
    """One of the companions of the curve that the tip stands in."""
    tip = pile.shaft.tip * (1 - 1e-12)
    for _, acts, curve, site in pile.mesher.soil.curves(role, tip[..., None]):
        if backbone := curve.companions(site).get(name):
            yield _only(
                acts[..., None],
                _material(curve, site, backbone) if role == "lateral" else Spring(curve, site, backbone),
            )


def base_springs(pile: "PileModel") -> Iterator[Distributed]:
    if any(bed.role == "lateral" and type(bed.curve).companions is not Curve.companions for bed in pile.beds):
        line = pile.at(pile.shaft.tip)
        for material in under_the_tip(pile, "lateral", "base_shear"):
            block = LateralSpring(line, material)
            block.shift(soil_movements(pile.case, pile.shaft.tip[..., None]))
            yield block
        yield from (MomentSpring(line, material) for material in under_the_tip(pile, "lateral", "base_moment"))


def tip_bearing(pile: "PileModel") -> Iterator[PointSpring]:
    """The case's own Q-z curve, or else that of the tip's layer. It takes no tension."""
    materials = under_the_tip(pile, "axial", "tip")
    if curve := pile.case.axial.tip:
        arrays = {name: columns(value)[:, None, None] for name, value in curve if isinstance(value, tuple)}
        arrays |= {name: value[:, None, None] for name, value in curve if isinstance(value, np.ndarray)}
        site = Site(pile.shaft.tip[..., None], pile.shaft("width", pile.shaft.tip[..., None]))
        materials = iter([Spring(curve.model_copy(update=arrays), site)])
    for material in materials:

        def bearing(lift: Array, state: State, material: Material = material) -> tuple[Array, Array, State]:
            force, slope, _ = material(np.minimum(lift, 0), None)
            return force, slope * (lift <= 0), None

        yield PointSpring([pile.mesh.elements], "uz", bearing)


def _only(acts: Array, spring: Material) -> Material:
    def material(strain: Array, state: State) -> tuple[Array, Array, State]:
        force, slope, state = spring(strain, state)
        return force * acts, slope * acts, state

    return spring if acts.all() else material


def starts_vertically(pile: "PileModel") -> bool:
    return any(getattr(bed.block.material, "starts_vertically", False) for bed in pile.beds)


def refuse_infinite_stiffness(pile: "PileModel", moved: Array) -> None:
    if not moved.any() and starts_vertically(pile):
        problem = "A layer's curve starts vertically, so the straight pile has no finite stiffness."
        raise InputError(f"{problem} Ask about a state under a working lateral load.", "stage")
