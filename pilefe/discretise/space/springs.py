"""The soil's springs round a spatial pile. Each acts against the resultant of two movements."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pilefe.arrays import Array
from pilefe.discretise import soil_springs as plane
from pilefe.discretise.actions import LineAction
from pilefe.elements import Distributed, ShaftSpring, TwoWaySpring
from pilefe.errors import InputError
from pilefe.fem import Material, SpaceLine, Step
from pilefe.materials import Curve
from pilefe.materials.material import BaseMaterial, Scaled
from pilefe.materials.resultant import two_way
from pilefe.soil.reactions import soil_movements
from pilefe.soil.site import SiteInGround

if TYPE_CHECKING:
    from pilefe.discretise.space.pile import SpacePileModel

LEVEL = 1e-12  # of the secant: the round-off in the slope of a curve that has levelled off
MOMENTS = "shaft_moment", "shaft_moment_y"  # in the planes x-z and y-z
Curves = list[tuple[Curve, SiteInGround]]  # for a movement along x, and along y if that differs


class TwoWaySoilSprings(plane.SoilSprings):
    """Its block is a `TwoWaySpring`."""

    def movement(self, step: Step) -> Array:
        return np.asarray(np.linalg.norm(self.strain(step), axis=-1))

    def slope(self, step: Step, further: float) -> Array:
        strain = self.strain(step)
        tangent = self.block.material_under(step._arguments(self.block)[2])(further * strain, None)[1]
        noise = LEVEL * np.abs(tangent).max(axis=(-2, -1)) * np.vecdot(strain, strain)
        return np.asarray(np.vecdot(strain, np.matvec(tangent, strain)) + noise)

    def actions(self, step: Step) -> Iterator[LineAction]:
        first, second = (self._on_all_cells(each) for each in step.response(self.block).fields.values())
        if self.role == "lateral":
            yield LineAction(-first, Hy=-second)
        elif self.role == "axial":
            lever = np.broadcast_to(radius(self.site), (len(second), *self.site.below.shape[1:]))
            yield LineAction(V=-first, T=second * self._on_all_cells(lever))
        else:
            yield LineAction(M=-first, Mx=second)

    def fields(self, step: Step) -> dict[str, Array]:
        return {}


def radius(site: SiteInGround) -> Array:
    return site.soil.shaft.friction_radius(site.below)


def against(line: SpaceLine, material: Material, rotation: bool = False) -> TwoWaySpring:
    """The deflection, or else the rotation."""
    if rotation:
        return TwoWaySpring(line, line.rotation, material, MOMENTS)
    return TwoWaySpring(line, line.deflection, material)


def add_soil_springs(pile: "SpacePileModel") -> Iterator[plane.SoilSprings]:
    for role in ("lateral", "moment", "axial"):
        for cells, acts, curves in _curves(pile, role, pile.depth):
            curve, site = curves[0]
            layer = site.group.layers[0] + 1
            try:
                blocks: list[tuple[str, Any]] = list(_blocks(pile, role, pile.space_part(cells, acts), curves))
            except InputError as error:
                raise (error if error.key else error.under("layer", layer, role)) from None
            for kind, block in blocks:
                plane.refuse_V_under_a_cap(pile, block.loads, curve, f"layer.{layer}.{role}")
                pile.add(f"{kind} springs of layer {layer}", block)
                yield TwoWaySoilSprings(kind, block, cells, acts, curve, site, pile.sizes.shape[1])


def _curves(pile: "SpacePileModel", role: str, depth: Array) -> Iterator[tuple[Array, Array, Curves]]:
    soils = pile.soils[:1] if role == "axial" else pile.soils
    for found in zip(*(soil.curves(role, depth) for soil in soils), strict=True):
        yield found[0][0], found[0][1], [(curve, site) for _, _, curve, site in found]


def _blocks(pile: "SpacePileModel", role: str, line: SpaceLine, curves: Curves) -> Iterator[tuple[str, TwoWaySpring]]:
    materials, site = [plane.material_of(*each) for each in curves], curves[0][1]
    if role == "lateral":
        if shadows := {name: ratio[..., None] - 1 for name, ratio in pile.mesher.shadows.items()}:
            materials = [Scaled(each, 1.0, shadows) for each in materials]
        yield role, _moved(pile, against(line, two_way(*materials)), site.below)
        if moments := _companions(curves, "shaft_moment"):
            yield "companion", against(line, two_way(*moments), rotation=True)
    elif role == "moment":
        yield role, against(line, two_way(*materials), rotation=True)
    else:
        block = ShaftSpring(line, two_way(*materials), radius(site))
        if shifts := _along_the_axis(pile, site.below):
            block.shift({name: np.stack([each, np.zeros(each.shape)], axis=-1) for name, each in shifts.items()})
        yield role, block


def _companions(curves: Curves, name: str) -> list[BaseMaterial]:
    found = [(curve, site, curve.companions(site).get(name)) for curve, site in curves]
    return [plane.material_of(curve, site, backbone) for curve, site, backbone in found if backbone]


def add_base_springs(pile: "SpacePileModel") -> Iterator[TwoWaySpring]:
    if all(type(each.curve).companions is Curve.companions for each in pile.soil_springs if each.role == "lateral"):
        return
    line, tip = pile.space_at(pile.shaft.tip), pile.shaft.tip[..., None]
    for name in ("base_shear", "base_moment"):
        for _, acts, curves in _curves(pile, "lateral", pile.shaft.above_tip[..., None]):
            if materials := [plane.only_where(acts, each) for each in _companions(curves, name)]:
                block = against(line, two_way(*materials), rotation=name == "base_moment")
                label = f"{name} of layer {curves[0][1].group.layers[0] + 1}"
                yield pile.add(label, _moved(pile, block, tip) if name == "base_shear" else block)


def add_tip_bearing(pile: "SpacePileModel") -> None:
    """It resists no torque."""

    def moved(block: Distributed, sign: int) -> Distributed:
        if shifts := _along_the_axis(pile, pile.shaft.tip[..., None]):
            block.shift({name: sign * each for name, each in shifts.items()})
        return block

    plane.add_tip_bearing(pile, moved)


def free_field(pile: "SpacePileModel", depth: Array) -> dict[str, Array]:
    """The soil's movement under each stage's load, with its parts along the pile's own axes on the first axis."""
    x, y, sunk = (soil_movements(pile.case, depth, part) for part in ("y", "across", "settlement"))
    return {name: pile.in_own_axes(x[name], y[name], -sunk[name]) for name in x}


def _moved(pile: "SpacePileModel", block: TwoWaySpring, depth: Array) -> TwoWaySpring:
    if shifts := free_field(pile, depth):
        block.shift({name: np.moveaxis(each[:2], 0, -1) for name, each in shifts.items()})
    return block


def _along_the_axis(pile: "SpacePileModel", depth: Array) -> dict[str, Array]:
    """Towards the tip."""
    return {name: -each[2] for name, each in free_field(pile, depth).items() if each[2].any()}
