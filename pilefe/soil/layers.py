"""The layers as arrays over cases: the overburden, and the curves at any depth."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from pilefe.arrays import Array, Values, all_of, columns, per_case, pick, ratio, search
from pilefe.inputs import Named, quantities
from pilefe.materials import Curve, Hysteresis, ShaftFriction
from pilefe.soil.georgiadis import depth_shifts
from pilefe.soil.site import SiteInGround
from pilefe.soil.strata import Strata, ends

if TYPE_CHECKING:
    from pilefe.case.case import Problem
    from pilefe.case.shaft import Shaft

WATER = 9.81  # kN/m³
REDUCTION_DEPTH = 6  # widths below the bed, down to which a scour hole reduces the overburden (API RP 2GEO)

Model = TypeVar("Model", bound=Named)


class Soil:
    """`tops` and `bottoms` are (cases, layers)."""

    knows_its_stages = True  # unlike the soil of a pile in a user's model

    def __init__(self, case: "Problem", shaft: "Shaft", p_multiplier: Values = 1.0) -> None:
        """`p_multiplier` is that of a pile in a group. It acts on top of the layers' own."""
        self.case, self.shaft, self._p_multiplier = case, shaft, p_multiplier
        self.bottoms = columns([layer.bottom for layer in case.layers])
        self.tops = columns([0.0, *(layer.bottom for layer in case.layers[:-1])])
        self.surface = per_case(case.ground._surface)  # where the springs begin
        self.shallowest = (self.surface + 1e-12 * shaft.tip)[..., None]  # most curves are 0/0 at the surface
        self._strata: dict[object, Strata] = {}
        self._groups: dict[str, list[LikeLayers]] = {}

    def layer_at(self, depth: Array) -> Array:
        """Counted from 0. A depth on a boundary belongs to the layer below."""
        return search(self.bottoms[:, :-1], depth, "right")

    def groups(self, role: str) -> list["LikeLayers"]:
        """The layers' curves, sorted into kinds that can be evaluated together."""
        if role not in self._groups:
            kinds = defaultdict(list)
            for index, layer in enumerate(self.case.layers):
                if (curve := getattr(layer, role)) is not None:
                    rule = _kind(layer.hysteresis) if isinstance(layer.hysteresis, Hysteresis) else layer.hysteresis
                    kinds[_kind(curve), rule, layer.gap].append(index)
            self._groups[role] = [LikeLayers(self, role, layers) for layers in kinds.values()]
        return self._groups[role]

    def strata(self, role: str, of: str | type[Curve]) -> Strata:
        """The layers whose curves have a parameter, or are of a kind."""
        if (role, of) not in self._strata:
            curves = enumerate(getattr(layer, role) for layer in self.case.layers)
            if isinstance(of, str):
                found = {at: getattr(each, of, None) for at, each in curves if each and of not in each._own_keys}
            else:
                found = {at: 0.0 for at, each in curves if type(each) is of}
            self._strata[role, of] = Strata(self.tops, self.bottoms, {i: v for i, v in found.items() if v is not None})
        return self._strata[role, of]

    def curves(self, role: str, depth: Array, V: Values = 0.0) -> Iterator[tuple[Array, Array, Curve, "SiteInGround"]]:
        """For rows of points (cases, rows, points), each row within one layer, and for each kind of curve:
        the rows where it acts in some case, the cases in which it does, and the curve and site there."""
        if not (groups := self.groups(role)):
            return
        middle = depth[..., depth.shape[-1] // 2]
        layer = self.layer_at(middle)
        for group in groups:
            acts = group.holds.take(layer) & (middle >= self.surface)
            if all_of(acts):
                yield np.arange(acts.shape[1]), acts, *group.at(depth, layer, V)
            elif len(rows := np.flatnonzero(acts.any(axis=0))):
                yield (rows, acts.take(rows, axis=1), *group.at(depth.take(rows, axis=1), layer.take(rows, axis=1), V))

    def curves_at_tip(self, role: str, V: Values = 0.0) -> Iterator[tuple[Array, Curve, "SiteInGround"]]:
        """The curve that the tip stands in, and the cases in which it does. In a stack there may be several."""
        for _, acts, curve, site in self.curves(role, self.shaft.above_tip[..., None], V):
            yield acts, curve, site

    def samples(self) -> Iterator[tuple[str, Array, Curve, SiteInGround]]:
        """For each kind of curve along one pile: its role, its layers, and itself at their tops, middles and bases."""
        top = np.maximum(self.tops, np.maximum(self.shaft.head, self.surface))
        thickness = np.minimum(self.bottoms, self.shaft.tip) - top
        depth = top[..., None] + thickness[..., None] * np.array([1e-3, 0.5, 0.999])
        for role in ("lateral", "moment", "axial"):
            for group in self.groups(role):
                layers = group.layers[thickness[0, group.layers] > 0]
                if len(layers) and not isinstance(group.curve, ShaftFriction):
                    yield role, layers, *group.at(depth[:, layers], layers[None])

    def lacks_weight_above(self, depth: Array) -> bool:
        """Whether the overburden at these depths is not known."""
        return any(layer._lacks_weight for layer in self.case.layers[: int(self.layer_at(depth).max()) + 1])

    def stress(self, depth: Array) -> Array:
        """The vertical effective stress, after any scour (API RP 2GEO, commentary)."""
        if not (scour := self.case.ground.scour):
            return self._unscoured(depth)
        flat = depth.reshape(len(depth), -1)
        bed = per_case(scour.global_depth)
        given = scour.reduction_depth
        restored = bed + (REDUCTION_DEPTH * self.shaft("width", bed) if given is None else per_case(given))
        restored = np.where(self.surface > bed, restored, bed)
        share = np.where(flat < restored, ratio(flat - self.surface, restored - self.surface).clip(0), 1)
        removed = self._unscoured(bed)
        stress = share * (self._unscoured(np.maximum(flat, restored)) - removed)
        # Under light soil the straight line would give more than there is with no hole.
        stress = np.minimum(stress, np.maximum(self._unscoured(flat) - removed, 0))
        return np.asarray(stress.reshape(-1, *depth.shape[1:]))

    @cached_property
    def depth_shifts(self) -> Array:
        return depth_shifts(self)

    @cached_property
    def multipliers(self) -> list[Array]:
        """Of p and of y, each (cases, layers), or none if all are 1."""
        given = [(layer.p_multiplier * self._p_multiplier, layer.y_multiplier) for layer in self.case.layers]
        if all(isinstance(value, float) and value == 1 for pair in given for value in pair):
            return []
        return [columns(values) for values in zip(*given, strict=True)]

    def _unscoured(self, depth: Array) -> Array:
        table = self._overburden
        if table.shape[1] > 1:
            top, above, weight, gradient, buoyancy, water = np.moveaxis(pick(table, self.layer_at(depth)), -1, 0)
        else:
            top, above, weight, gradient, buoyancy, water = table.T.reshape(6, -1, *[1] * (depth.ndim - 1))
        within = depth - top
        stress = above + within * (weight + gradient * within)
        return np.asarray(
            stress if self.case.ground.water_table is None else stress - buoyancy * np.maximum(depth - water, 0)
        )

    @cached_property
    def _overburden(self) -> Array:
        """The terms of the stress within each layer: (cases, layers, 6)."""
        ground, terms = self.case.ground, []
        top, above, buoyancy, water = 0.0, ground.surcharge, 0.0, 0.0
        weight: Any = 0.0
        for layer in self.case.layers:  # No curve reads a layer with no weight, but a neighbour's may look into it.
            if layer.unit_weight is not None:
                weight, buoyancy = layer.unit_weight, WATER
            elif layer.effective_unit_weight is not None:
                weight, buoyancy = layer.effective_unit_weight, 0.0
            (first, last), thickness = weight if isinstance(weight, tuple) else (weight, weight), layer.bottom - top
            below = above + (first + last) / 2 * thickness
            if ground.water_table is not None:
                water = np.maximum(top, ground.water_table)
                below = below - buoyancy * np.maximum(layer.bottom - water, 0)
            terms += [top, above, first, (last - first) / thickness / 2, buoyancy, water]
            top, above = layer.bottom, below
        return columns(terms).reshape(-1, len(self.case.layers), 6)


class LikeLayers:
    """Layers whose curves differ only in their numbers."""

    def __init__(self, soil: Soil, role: str, layers: list[int]) -> None:
        self.soil, self.role, self.layers = soil, role, np.array(layers)
        self.holds = np.bincount(self.layers, minlength=len(soil.case.layers)) > 0
        curves = [getattr(soil.case.layers[index], role) for index in layers]
        self.curve: Curve = curves[0]
        self._curves = Parameters(soil, self.layers, curves)

    def at(self, depth: Array, layer: Array, V: Values = 0.0) -> tuple[Curve, "SiteInGround"]:
        """The curve, with arrays for parameters, at `depth` (cases, rows, points) in `layer` (cases, rows)."""
        depth = np.maximum(depth, self.soil.shallowest)
        site = SiteInGround(self.soil, depth, V, self)
        if self.role == "lateral" and self.soil.multipliers:
            site.p_multiplier, site.y_multiplier = (pick(table, layer)[..., None] for table in self.soil.multipliers)
        return self._curves.at(depth, layer), site

    def rule_at(self, depth: Array) -> Hysteresis | None:
        """Their rule of hysteresis in the same way, if they have one that is not Masing's."""
        given = [self.soil.case.layers[index].hysteresis for index in self.layers]
        if not (rules := [rule for rule in given if isinstance(rule, Hysteresis)]):
            return None
        return Parameters(self.soil, self.layers, rules).at(depth, self.soil.layer_at(depth[..., depth.shape[-1] // 2]))


class Parameters(Generic[Model]):
    """The numbers in which some layers' models differ, from layer to layer, with depth, or from case to case."""

    def __init__(self, soil: Soil, layers: Array, models: list[Model]) -> None:
        self.soil, self.layers, self.first = soil, layers, models[0]
        self.values: dict[str, Array] = {}  # (cases, layers, ...), at each layer's top
        self.gradients: dict[str, Array] = {}
        for name, quantity in quantities(type(self.first)).items():
            given = [getattr(model, name) for model in models]
            if given[0] is None or all(isinstance(value, float) and value == given[0] for value in given):
                continue
            if quantity.shape == "list":
                if len(given) > 1 or not all(isinstance(value, float) for value in given[0]):
                    self.values[name] = columns([v for row in given for v in row]).reshape(
                        -1, len(given), len(given[0])
                    )
                continue
            self.values[name], bottom = ends(given)
            if bottom is not self.values[name]:
                self.gradients[name] = (bottom - self.values[name]) / self.thickness

    @cached_property
    def thickness(self) -> Array:
        return (self.soil.bottoms - self.soil.tops)[:, self.layers]

    def at(self, depth: Array, layer: Array) -> Model:
        if not self.values:
            return self.first
        which = np.minimum(self.layers.searchsorted(layer), len(self.layers) - 1)[..., None]
        values = {
            name: table[:, None] if table.shape[1:] == (1,) else pick(table, which)
            for name, table in self.values.items()
        }
        if self.gradients:
            within = np.maximum(depth - pick(self.soil.tops, self.layers.take(which)), 0)
            within = np.minimum(within, pick(self.thickness, which))
            values |= {name: values[name] + pick(table, which) * within for name, table in self.gradients.items()}
        return self.first.model_copy(update=values)


def _kind(model: Named) -> tuple[object, ...]:
    """What models must share to be evaluated together: their class, their options, and which numbers they give."""
    numeric = quantities(type(model))
    kind: list[object] = [type(model)]
    for name, value in vars(model).items():
        if name not in numeric or value is None:
            kind.append(repr(value))
        else:
            kind.append(len(value) if numeric[name].shape == "list" else 0)
    return tuple(kind)
