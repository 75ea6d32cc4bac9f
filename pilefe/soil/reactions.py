"""What the soil does at any depths. Profiles use it, and so does the cross-check."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, Values, columns, interpolate
from pilefe.errors import InputError
from pilefe.materials import Curve, ShaftFriction, Site, Spring
from pilefe.materials.hysteresis.rule import RuleMaterial
from pilefe.materials.law import first_loading
from pilefe.soil.free_field import free_field_shapes
from pilefe.soil.layers import Soil
from pilefe.soil.site import SiteInGround

if TYPE_CHECKING:
    from pilefe.case.case import Problem


class Reactions:
    """The curves at `depth` (cases, k), under the axial load `V`. Movements and answers are (cases, k).

    Everything is zero above the ground. A depth on a boundary is in the layer below, unless it is the tip.
    """

    def __init__(self, soil: Soil, depth: Array, V: Values = 0.0) -> None:
        within = np.minimum(depth, soil.shaft.above_tip)[..., None]
        self._lateral, moments = (list(soil.curves(role, within, V)) for role in ("lateral", "moment"))
        self._frictions = [each for each in moments if isinstance(each[2], ShaftFriction)]
        self._moments = [each for each in moments if not isinstance(each[2], ShaftFriction)]
        self._zero = np.zeros(
            (max([len(depth), *(len(acts) for _, acts, *_ in self._lateral + moments)]), depth.shape[1])
        )

    def lateral(self, y: Array) -> tuple[Array, Array]:
        """p and dp/dy."""
        return self._respond(self._springs[0], y)

    def first_loading(self, y: Array) -> Array:
        """p after a steady push from rest. A law with memory, or a rule of hysteresis, is taken there in steps."""
        p = np.zeros(y.shape)
        for rows, acts, curve, site in self._lateral:
            spring, moved, rule = Spring(curve, site), y[:, rows, None], site.group.rule_at(site.below)
            with np.errstate(divide="ignore", invalid="ignore"):
                if spring.law:
                    found = first_loading(spring, moved)
                elif rule and "lateral" in rule.roles:
                    found = first_loading(RuleMaterial(rule, spring), moved)
                else:
                    found = spring(moved)[0]
            p[:, rows] += np.where(acts, found[..., 0], 0)
        return p

    def moment(self, rotation: Array) -> tuple[Array, Array]:
        """The shaft moment that resists rotation, and its slope. The whole shaft moment is this plus `arm` p."""
        return self._respond(self._springs[1] + self._companions("shaft_moment"), rotation)

    def moment_per_reaction(self, rotation: Array) -> tuple[Array, Array]:
        """The same for a shaft moment that is in proportion to |p|, as in PISA's sand."""
        return self._respond(self._companions("shaft_moment_per_p"), rotation)

    def _companions(self, name: str) -> list[tuple[Array, Array, Spring]]:
        found = [
            (rows, acts, curve, site, curve.companions(site).get(name)) for rows, acts, curve, site in self._lateral
        ]
        return [(rows, acts, Spring(curve, site, each)) for rows, acts, curve, site, each in found if each]

    @cached_property
    def arm(self) -> Array:
        """The moment from shaft friction, per unit of p."""
        return self._collect(self._frictions, "arm")

    @cached_property
    def drag(self) -> Array:
        """The friction along the pile, per unit of p."""
        return self._collect(self._frictions, "drag")

    @cached_property
    def ultimate(self) -> Array:
        """The greatest p."""
        return self._collect(self._lateral, "ultimate")

    @property
    def is_two_sided(self) -> bool:
        """Whether any p-y backbone differs between the two directions."""
        return any(curve._is_two_sided(site) for _, _, curve, site in self._lateral)

    @cached_property
    def ultimate_backward(self) -> Array:
        """The greatest size of p against a movement along -H."""
        if not (self.is_two_sided or any(curve._remembers for _, _, curve, _ in self._lateral)):
            return self.ultimate
        return self._collect(self._lateral, "_ultimate_backward")

    @cached_property
    def _springs(self) -> list[list[tuple[Array, Array, Spring]]]:
        kinds = (self._lateral, self._moments)
        return [[(rows, acts, Spring(curve, site)) for rows, acts, curve, site in kind] for kind in kinds]

    def _respond(self, springs: list[tuple[Array, Array, Spring]], movement: Array) -> tuple[Array, Array]:
        answers = np.zeros((2, *movement.shape))
        for rows, acts, spring in springs:
            with np.errstate(divide="ignore", invalid="ignore"):  # an infinite slope at rest, which a spring replaces
                answers[..., rows] += np.where(acts, np.array(spring(movement[:, rows, None])[:2])[..., 0], 0)
        return answers[0], answers[1]

    def _collect(self, curves: Sequence[tuple[Array, Array, Curve, Site]], method: str) -> Array:
        values = self._zero
        for rows, acts, curve, site in curves:
            times = 1 if site.p_multiplier is None else site.p_multiplier
            with np.errstate(invalid="ignore"):
                found = np.where(acts[..., None], np.where(times, times * getattr(curve, method)(site), 0), 0)[..., 0]
            shape = np.broadcast_shapes(values.shape, (len(found), 1))  # a curve may differ between the cases
            values = np.array(np.broadcast_to(values, shape))
            values[:, rows] += found
        return values


def tip_companion(soil: Soil, role: str, name: str, V: Values) -> Spring | None:
    """A companion of the curve that the tip of one pile stands in."""
    for _, curve, site in soil.curves_at_tip(role, V):
        if backbone := curve.companions(site).get(name):
            return Spring(curve, site, backbone)
    return None


def tip_spring(soil: Soil, V: Values = 0.0) -> Spring | None:
    """The case's own Q-z curve, if it has one."""
    if not (curve := soil.case.axial.tip):
        return None
    arrays = {name: columns(value)[:, None, None] for name, value in curve if isinstance(value, tuple)}
    arrays |= {name: value[:, None, None] for name, value in curve if isinstance(value, np.ndarray)}
    site = SiteInGround(soil, soil.shaft.above_tip[..., None], V)
    spring = Spring(curve.model_copy(update=arrays), site, role="tip")
    if site.read("stress") and soil.lacks_weight_above(site.below):
        raise InputError(f"{curve.name} needs the overburden. Give every layer above it a unit weight.", "axial.tip")
    return spring


def soil_movements(case: "Problem", depth: Array, part: str = "y") -> dict[str, Array]:
    """One part of the free field's movement at these depths, under the name of each stage's load."""
    movements = {}
    for number, stage in enumerate(case.stages, 1):
        if moved := stage.soil_movement:
            known = columns(moved.depth)
            top, bottom = (known[:, end].reshape(-1, *[1] * (depth.ndim - 1)) for end in (0, -1))
            sizes = columns(getattr(moved, part) or [0.0] * len(moved.depth))
            movements[f"soil {number}"] = interpolate(depth, known, sizes) * ((depth >= top) & (depth <= bottom))
    return movements | free_field_shapes(case, depth, {"y": "x", "across": "y", "settlement": "z"}[part])


def soil_movements_along(case: "Problem", depth: Array, forward: Values, down: Values) -> dict[str, Array]:
    """The same in a direction that has these parts along +H and downward."""
    if not (movements := soil_movements(case, depth)):
        return {}
    settlements = soil_movements(case, depth, "settlement")
    return {name: forward * y + down * settlements[name] for name, y in movements.items()}
