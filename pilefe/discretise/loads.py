"""A case's loads along the pile, as named patterns of its model."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns, per_case
from pilefe.case.loading import LineLoad, PointLoad
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.fem.line import PLANE

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel


class Pattern(NamedTuple):
    """A load, with its action for a unit level."""

    name: str
    unit: LineAction | PointAction

    def actions(self, step: fem.Step) -> Iterator[LineAction | PointAction]:
        unit, level = self.unit, step.level(self.name)[:, None]
        if isinstance(unit, LineAction):
            yield LineAction(*(None if each is None else level[..., None] * each for each in unit))
        else:
            yield PointAction(unit.depth, *(None if each is None else level * each for each in unit[1:]))


def add_loads(pile: "PileModel") -> Iterator[Pattern]:
    """Line loads and point loads are horizontal, so on a battered pile they have a part along it."""
    if pile.shaft.has_self_weight:
        pile.axial.add_load(pile, "weight")
    if pile.shaft.has_self_weight and pile.axes.battered:
        across = -pile.axes.sin[..., None] * pile.shaft("weight", pile.depth) * np.ones(pile.depth.shape)
        pile.model.load_along("weight", pile.cells, across)
        yield Pattern("weight", LineAction(across))
    for number, stage in enumerate(pile.case.stages, 1):
        if stage.line_load:
            yield _add_line_loads(pile, f"line {number}", stage.line_load)
        if stage.point_load:
            yield _add_point_loads(pile, f"point {number}", stage.point_load)


def per_depth(pile: "PileModel", loads: tuple[LineLoad, ...], key: str) -> Array:
    """The sum of their q or qy, at the cells' points."""
    q: Array = np.zeros(pile.depth.shape)
    for load in loads:
        top, bottom, first, last = (per_case(value)[..., None] for value in (load.top, load.bottom, *load._ends(key)))
        fraction = (pile.depth - top) / (bottom - top)
        q = q + np.where((fraction > 0) & (fraction < 1), first + (last - first) * fraction, 0)
    return q


def _add_line_loads(pile: "PileModel", name: str, loads: tuple[LineLoad, ...]) -> Pattern:
    q, cos, sin = per_depth(pile, loads, "q"), pile.axes.cos[..., None], pile.axes.sin[..., None]
    across, along = q * cos * cos, q * cos * sin
    pile.model.load_along(name, pile.cells, across)
    if not pile.axes.battered:
        return Pattern(name, LineAction(across))
    line = pile.whole(PLANE)
    pile.model.load_along(name, line, along, line.axial)
    return Pattern(name, LineAction(across, V=along))


def _add_point_loads(pile: "PileModel", name: str, loads: tuple[PointLoad, ...]) -> Pattern:
    depth, H, M = (columns([getattr(load, key) for load in loads]) for key in ("depth", "H", "M"))
    points, across, along = pile.at(depth), H * pile.axes.cos, H * pile.axes.sin
    pile.model.load_along(name, points, across[..., None])
    pile.model.load_along(name, points, M[..., None], points.rotation)
    if not pile.axes.battered:
        return Pattern(name, PointAction(depth, across, M))
    points = pile.at(depth, PLANE)
    pile.model.load_along(name, points, along[..., None], points.axial)
    return Pattern(name, PointAction(depth, across, M, along))
