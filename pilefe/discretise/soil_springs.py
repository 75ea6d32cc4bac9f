"""The soil's springs in a pile's model: along the shaft, and under the tip."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, columns, per_case, pick
from pilefe.case.direction import direction
from pilefe.discretise.actions import LineAction
from pilefe.elements import Distributed, FrictionSpring, LateralSpring, MomentSpring, PressureMomentSpring
from pilefe.errors import InputError
from pilefe.fem import Step
from pilefe.fem.line import LATERAL, PLANE
from pilefe.materials import Backbone, Curve, Gapping, Masing, ShaftFriction, Site, Spring
from pilefe.materials.material import BaseMaterial, NoTension, Scaled
from pilefe.soil.reactions import Reactions, soil_movements
from pilefe.soil.site import SiteInGround

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel

SPARE_REVERSALS, MOST_REVERSALS = 8, 32  # that a spring remembers: one for each stage, and some for those within stages


class SoilSprings(NamedTuple):
    """The springs of one kind of curve, on some of the cells."""

    role: str
    block: Distributed
    cells: Array
    acts: Array  # (cases, cells)
    curve: Curve
    site: SiteInGround
    of_cells: int  # how many the pile has

    @property
    def valid_movement(self) -> Values:
        """The largest movement that the curve is meant for, at each point."""
        return self.curve.reach(self.site) * (1 if self.site.y_multiplier is None else self.site.y_multiplier)

    def strain(self, step: Step) -> Array:
        """The movement of each point against the soil."""
        u, _, loads = step._arguments(self.block)
        return self.block.strain(u, loads)

    def actions(self, step: Step) -> Iterator[LineAction]:
        fields = step.response(self.block).fields
        names = "soil_reaction", "shaft_moment", "friction"
        yield LineAction(*(self._on_all_cells(-fields[name]) if name in fields else None for name in names))

    def _on_all_cells(self, values: Array) -> Array:
        if len(self.cells) == self.of_cells and self.acts.all():
            return values
        spread = np.zeros((len(values), self.of_cells, values.shape[2]))
        spread[:, self.cells] = values * self.acts[..., None]
        return spread


def add_soil_springs(pile: "PileModel") -> Iterator[SoilSprings]:
    for role in ("lateral", "moment", "axial"):
        for cells, acts, curve, site in pile.mesher.soil.curves(role, pile.depth):
            layer = site.group.layers[0] + 1
            for kind, block in _blocks(pile, role, cells, acts, curve, site):
                if pile.mesher.held and "V" in block.loads:
                    problem = f"{curve.name!r} in this form is for a known V on one pile."
                    remedy = "Here each pile's V is an unknown, so use a curve that does not read it."
                    raise InputError(f"{problem} {remedy}", f"layer.{layer}.{role}")
                pile.add(f"{kind} springs of layer {layer}", block)
                yield SoilSprings(kind, block, cells, acts, curve, site, pile.sizes.shape[1])


def _blocks(
    pile: "PileModel", role: str, cells: Array, acts: Array, curve: Curve, site: SiteInGround
) -> Iterator[tuple[str, Distributed]]:
    if role == "lateral":
        companions = curve.companions(site)
        block = _lateral(pile, cells, acts, curve, site, companions.get("shaft_moment_per_p"))
        yield role, _moved(pile, block, site.below, pile.axes.cos)
        if "shaft_moment" in companions:
            yield "companion", MomentSpring(pile.part(cells, acts), _material(curve, site, companions["shaft_moment"]))
    elif role == "axial":
        line = pile.part(cells, acts, PLANE)
        block = Distributed(line, line.axial, _material(curve, site), "friction")
        yield role, _moved(pile, block, site.below, pile.axes.sin)
    elif not isinstance(curve, ShaftFriction):  # that is carried by the p-y springs of the same cells
        yield role, MomentSpring(pile.part(cells, acts), _material(curve, site))


def _moved(pile: "PileModel", block: Distributed, depth: Array, share: Array) -> Distributed:
    """The block, on soil that moves by this `share` of the horizontal movement in each stage."""
    if (movements := soil_movements(pile.case, depth)) and share.any():
        block.shift({name: share[..., None] * y for name, y in movements.items()})
    return block


def _material(curve: Curve, site: SiteInGround, companion: Backbone | None = None) -> BaseMaterial:
    case = site.soil.case
    spring, layer = Spring(curve, site, companion), case.layers[site.group.layers[0]]
    if not layer.hysteresis:
        return spring
    memory = min(len(case.stages) + SPARE_REVERSALS, MOST_REVERSALS)
    if not layer.gap or site.group.role != "lateral" or companion:
        return Masing(spring, memory)
    return Gapping(spring, memory, pick(columns([each.drag for each in case.layers]), site.soil.layer_at(site.below)))


def _lateral(
    pile: "PileModel", cells: Array, acts: Array, curve: Curve, site: SiteInGround, arm: Backbone | None
) -> Distributed:
    soil, depth, spring = pile.mesher.soil, site.below, _material(curve, site)
    if pile.mesher.reversal is not None:
        spring = Scaled(spring, 1.0, {"reversed": pile.mesher.reversal[..., None] - 1})
    if arm is not None:
        return PressureMomentSpring(pile.part(cells, acts), spring, Spring(curve, site, arm))
    if not any(isinstance(group.curve, ShaftFriction) for group in soil.groups("moment")):
        return LateralSpring(pile.part(cells, acts), spring)
    reactions, shape = Reactions(soil, depth.reshape(len(depth), -1)), (-1, *depth.shape[1:])
    if pile.case.axial.model != "friction":
        return FrictionSpring(pile.part(cells, acts, LATERAL), spring, reactions.arm.reshape(shape))
    drag = reactions.drag * per_case(direction(pile.case))
    return FrictionSpring(pile.part(cells, acts, PLANE), spring, reactions.arm.reshape(shape), drag.reshape(shape))


def _under_the_tip(pile: "PileModel", role: str, name: str) -> Iterator[tuple[str, BaseMaterial]]:
    """One of the companions of the curve that the tip stands in, with a label. In a stack there may be several."""
    tip = pile.shaft.tip * (1 - 1e-12)
    for _, acts, curve, site in pile.mesher.soil.curves(role, tip[..., None]):
        if backbone := curve.companions(site).get(name):
            spring = _material(curve, site, backbone) if role == "lateral" else Spring(curve, site, backbone)
            label = f"{name} of layer {site.group.layers[0] + 1}"
            yield label, spring if acts.all() else Scaled(spring, acts[..., None])


def add_base_springs(pile: "PileModel") -> Iterator[Distributed]:
    curves = [springs.curve for springs in pile.soil_springs if springs.role == "lateral"]
    if any(type(curve).companions is not Curve.companions for curve in curves):
        line, tip = pile.at(pile.shaft.tip), pile.shaft.tip[..., None]
        for label, material in _under_the_tip(pile, "lateral", "base_shear"):
            yield pile.add(label, _moved(pile, LateralSpring(line, material), tip, pile.axes.cos))
        for label, material in _under_the_tip(pile, "lateral", "base_moment"):
            yield pile.add(label, MomentSpring(line, material))


def add_tip_bearing(pile: "PileModel") -> None:
    """The case's own Q-z curve, or else that of the tip's layer."""
    tip, bearings = pile.shaft.tip[..., None], list(_under_the_tip(pile, "axial", "tip"))
    if curve := pile.case.axial.tip:
        arrays = {name: columns(value)[:, None, None] for name, value in curve if isinstance(value, tuple)}
        arrays |= {name: value[:, None, None] for name, value in curve if isinstance(value, np.ndarray)}
        bearings = [("tip", Spring(curve.model_copy(update=arrays), Site(tip, pile.shaft("width", tip))))]
    for label, material in bearings:
        line = pile.at(pile.shaft.tip, PLANE)
        block = Distributed(line, -line.axial, NoTension(material), "force")  # its strain is the tip's rise
        pile.add(label, _moved(pile, block, tip, -pile.axes.sin))


def starts_vertically(pile: "PileModel") -> bool:
    return any(springs.block.material.starts_vertically for springs in pile.soil_springs)
