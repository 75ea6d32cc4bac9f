"""The soil's springs in a pile's model: along the shaft, and under the tip."""

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, all_of, columns, per_case, pick
from pilefe.case.direction import direction, has_uplift
from pilefe.discretise.actions import LineAction
from pilefe.elements import Distributed, FrictionSpring, LateralSpring, MomentSpring, PressureMomentSpring
from pilefe.errors import InputError
from pilefe.fem import Step
from pilefe.fem.line import LATERAL, PLANE
from pilefe.materials import Backbone, Curve, Gapping, Hysteresis, Masing, ShaftFriction, Spring
from pilefe.materials.hysteresis.rule import RuleMaterial
from pilefe.materials.law import fields_of
from pilefe.materials.material import BaseMaterial, NoTension, Scaled
from pilefe.soil.reactions import Reactions, soil_movements_along, tip_spring
from pilefe.soil.site import SiteInGround

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel

SPARE_REVERSALS, MOST_REVERSALS = 8, 32  # that a spring remembers: one for each stage, and some for those within stages
ALIKE = 4  # stages are counted in so many, so that most results can be continued with the states that they have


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

    @property
    def own_model(self) -> Curve | Hysteresis | None:
        """The law or the rule that gives these springs their memory, unless that is Masing's."""
        if self.curve._remembers and self.role != "companion":
            return self.curve
        rule = self.site.soil.case.layers[self.site.group.layers[0]].hysteresis
        role = "moment" if self.role == "companion" else self.role
        return rule if isinstance(rule, Hysteresis) and role in rule.roles else None

    def strain(self, step: Step) -> Array:
        """The movement of each point against the soil."""
        u, _, loads = step._arguments(self.block)
        return self.block.strain(u, loads)

    def movement(self, step: Step) -> Array:
        """Its size."""
        return np.abs(self.strain(step))

    def slope(self, step: Step, further: float) -> Array:
        """Of the backbone, at so many times the strain. Only its sign has a meaning."""
        return self.block.material_under(step._arguments(self.block)[2])(further * self.strain(step), None)[1]

    def actions(self, step: Step) -> Iterator[LineAction]:
        fields = step.response(self.block).fields
        names = "soil_reaction", "shaft_moment", "friction"
        yield LineAction(*(self._on_all_cells(-fields[name]) if name in fields else None for name in names))

    def fields(self, step: Step) -> dict[str, Array]:
        """The named parts of a law's state at the points of all cells, and NaN in those where it does not act."""
        if not (model := self.own_model):
            return {}
        response, fields = step.response(self.block), {}
        prefix = model.name if self.role == "lateral" else f"{model.name}.{self.role}"
        shape = response.fields[self.block.field].shape
        for name, values in fields_of(response.state).items():
            if np.shape(values) == shape:
                fields[f"{prefix}.{name}"] = spread = np.full((shape[0], self.of_cells, shape[2]), np.nan)
                spread[:, self.cells] = np.where(self.acts[..., None], values, np.nan)
        return fields

    def _on_all_cells(self, values: Array) -> Array:
        if len(self.cells) == self.of_cells and all_of(self.acts):
            return values
        spread = np.zeros((len(values), self.of_cells, values.shape[2]))
        spread[:, self.cells] = values * self.acts[..., None]
        return spread


def add_soil_springs(pile: "PileModel") -> Iterator[SoilSprings]:
    for role in ("lateral", "moment", "axial"):
        for cells, acts, curve, site in pile.mesher.soil.curves(role, pile.depth):
            layer = site.group.layers[0] + 1
            for kind, block in _blocks(pile, role, cells, acts, curve, site):
                refuse_V_under_a_cap(pile, block.loads, curve, f"layer.{layer}.{role}")
                pile.add(f"{kind} springs of layer {layer}", block)
                yield SoilSprings(kind, block, cells, acts, curve, site, pile.sizes.shape[1])


def _blocks(
    pile: "PileModel", role: str, cells: Array, acts: Array, curve: Curve, site: SiteInGround
) -> Iterator[tuple[str, Distributed]]:
    if role == "lateral":
        companions = curve.companions(site)
        block = _lateral(pile, cells, acts, curve, site, companions.get("shaft_moment_per_p"))
        yield role, _moved(pile, block, site.below)
        if "shaft_moment" in companions:
            yield (
                "companion",
                MomentSpring(pile.part(cells, acts), material_of(curve, site, companions["shaft_moment"])),
            )
    elif role == "axial":
        line = pile.part(cells, acts, PLANE)
        block = Distributed(line, line.axial, material_of(curve, site), "friction")
        yield role, _moved(pile, block, site.below, axial=1)
    elif not isinstance(curve, ShaftFriction):  # that is carried by the p-y springs of the same cells
        yield role, MomentSpring(pile.part(cells, acts), material_of(curve, site))


def _moved(pile: "PileModel", block: Distributed, depth: Array, axial: int = 0) -> Distributed:
    """The block, on soil that moves. Its strain is across the pile, or along it: down if `axial` is 1, and up if -1."""
    moving = [stage.soil_movement for stage in pile.case.stages if stage.soil_movement]
    if not moving and not pile.mesher.in_time:
        return block
    if not axial or pile.axes.battered or any(each.settlement for each in moving):
        cos, sin = pile.axes.cos[..., None], pile.axes.sin[..., None]
        block.shift(soil_movements_along(pile.case, depth, *((axial * sin, axial * cos) if axial else (cos, -sin))))
    return block


def material_of(curve: Curve, site: SiteInGround, companion: Backbone | None = None) -> BaseMaterial:
    """The curve's own law, or else its backbone under the layer's rule. To a rule, companions are moment curves."""
    case, role = site.soil.case, "moment" if companion else site.group.role
    spring, layer = Spring(curve, site, companion, role=role), case.layers[site.group.layers[0]]
    if spring.law or not layer.hysteresis:
        return spring
    if (rule := site.group.rule_at(site.below)) and role in rule.roles:
        return _under_rule(rule, spring, site)
    memory = min(math.ceil(len(case.stages) / ALIKE) * ALIKE + SPARE_REVERSALS, MOST_REVERSALS)
    if any(stage.in_time for stage in case.stages):  # a swing that dies away leaves a loop within every loop
        memory = max(memory, MOST_REVERSALS // 2)
    if not site.soil.knows_its_stages:
        memory = MOST_REVERSALS
    if not layer.gap or role != "lateral":
        return Masing(spring, memory)
    return Gapping(spring, memory, pick(columns([each.drag for each in case.layers]), site.soil.layer_at(site.below)))


def _under_rule(rule: Hysteresis, spring: Spring, site: SiteInGround) -> BaseMaterial:
    try:
        return RuleMaterial(rule, spring)
    except InputError as error:
        raise error.under("layer", site.group.layers[0] + 1, "hysteresis") from None


def _lateral(
    pile: "PileModel", cells: Array, acts: Array, curve: Curve, site: SiteInGround, arm: Backbone | None
) -> Distributed:
    soil, depth, spring = pile.mesher.soil, site.below, material_of(curve, site)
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


def only_where(acts: Array, material: BaseMaterial) -> BaseMaterial:
    return material if acts.all() else Scaled(material, acts[..., None])


def _base_materials(pile: "PileModel", name: str) -> Iterator[tuple[str, BaseMaterial]]:
    for acts, curve, site in pile.mesher.soil.curves_at_tip("lateral"):
        if backbone := curve.companions(site).get(name):
            yield f"{name} of layer {site.group.layers[0] + 1}", only_where(acts, material_of(curve, site, backbone))


def add_base_springs(pile: "PileModel") -> Iterator[Distributed]:
    curves = [springs.curve for springs in pile.soil_springs if springs.role == "lateral"]
    if any(type(curve).companions is not Curve.companions for curve in curves):
        line, tip = pile.at(pile.shaft.tip), pile.shaft.tip[..., None]
        for label, material in _base_materials(pile, "base_shear"):
            yield pile.add(label, _moved(pile, LateralSpring(line, material), tip))
        for label, material in _base_materials(pile, "base_moment"):
            yield pile.add(label, MomentSpring(line, material))


def add_tip_bearing(pile: "PileModel", moved: Callable[[Distributed, int], Distributed] | None = None) -> None:
    """One with memory acts both ways, as it sees fit. Any other takes no tension.

    In space, `moved` puts the block on moving soil. It is given the sign that a settlement has as a strain.
    """
    if pile.case.axial.model != "springs":
        return
    for label, acts, spring, rule, site in _bearings(pile):
        material: BaseMaterial = _under_rule(rule, spring, site) if rule else spring
        line, sign = pile.at(pile.shaft.tip, PLANE), 1
        if not (rule or spring.law or _rests_on_its_tip(pile)):
            material, sign = NoTension(material), -1  # its strain is the tip's rise
        refuse_V_under_a_cap(pile, material.loads, spring.curve, "axial.tip")
        block = Distributed(line, sign * line.axial, only_where(acts, material), "force")
        tip = pile.shaft.tip[..., None]
        pile.add(label, moved(block, sign) if moved else _moved(pile, block, tip, axial=sign))


def _rests_on_its_tip(pile: "PileModel") -> bool:
    """Then the tip is never pulled. If it could lift off, the unloaded pile would be in equilibrium at any height."""
    mesher, case = pile.mesher, pile.case
    return not (mesher.held or mesher.in_time or mesher.soil.groups("axial") or case.attachments or has_uplift(case))


def _bearings(pile: "PileModel") -> Iterator[tuple[str, Array, Spring, Hysteresis | None, SiteInGround]]:
    """The case's own Q-z curve, or else that of the tip's layer; with that layer's rule, if the rule serves a tip."""
    own = tip_spring(pile.mesher.soil)
    found = list(pile.mesher.soil.curves_at_tip("lateral" if own else "axial"))
    for acts, curve, site in found:
        label, rule = f"tip of layer {site.group.layers[0] + 1}", site.group.rule_at(site.below)
        if rule and ("tip" not in rule.roles or (own and own.law)):
            rule = None
        if own:
            yield label if len(found) > 1 else "tip", acts, own, rule, site
        elif backbone := curve.companions(site).get("tip"):
            yield label, acts, Spring(curve, site, backbone, role="tip"), rule, site


def refuse_V_under_a_cap(pile: "PileModel", loads: tuple[str, ...], curve: Curve, key: str) -> None:
    if pile.mesher.held and "V" in loads:
        problem = f"{curve.name!r} in this form is for a known V on one pile."
        raise InputError(f"{problem} Here each pile's V is an unknown, so use a curve that does not read it.", key)


def starts_vertically(pile: "PileModel") -> bool:
    return any(springs.block.material.starts_vertically for springs in pile.soil_springs)
