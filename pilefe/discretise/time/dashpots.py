"""The layers' dashpots. They act across the pile, wherever its p-y springs do, and take no p-multiplier."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns, pick, ratio
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.discretise.soil_springs import SoilSprings
from pilefe.discretise.time.directions import Direction, directions
from pilefe.elements import Dashpot
from pilefe.materials import Boulanger
from pilefe.materials.hysteresis.boulanger import dashpot_on_elastic_part

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel


class Dashpots(NamedTuple):
    """Those beside the springs, in one direction."""

    direction: Direction
    block: Dashpot

    def actions(self, step: fem.Step) -> Iterator[LineAction | PointAction]:
        if isinstance(step, fem.TimeStep):
            yield self.direction.action(-self.block.c * np.matvec(self.block.B, step._relative_velocity(self.block)))


class WithinSprings(NamedTuple):
    """Those that act on one part of a spring."""

    springs: SoilSprings

    def actions(self, step: fem.Step) -> Iterator[LineAction]:
        if isinstance(step, fem.TimeStep):
            u, state, loads = step._arguments(block := self.springs.block)
            force = block.viscous(u, step._relative_velocity(block), state, loads).fields[block.field]
            yield LineAction(self.springs._on_all_cells(-force))


def add_dashpots(pile: "PileModel") -> None:
    if all(layer.dashpot is None for layer in pile.case.layers):
        return
    c = _of_layers(pile)
    beside = np.zeros(c.shape)
    for springs in (each for each in pile.soil_springs if each.role == "lateral"):
        own = c[:, springs.cells] * springs.acts[..., None]
        if not isinstance(springs.own_model, Boulanger):
            beside = beside + np.zeros((len(own), 1, 1))
            beside[:, springs.cells] += own
        elif own.any():
            springs.block.add_dashpot(dashpot_on_elastic_part(own))
            pile.sources.append(WithinSprings(springs))
    if not beside.any():
        return
    for index, direction in enumerate(directions(pile, "across")):
        block = Dashpot(direction.line, beside, shifts=pile.free_field_across(index))
        pile.sources.append(Dashpots(direction, pile.add(f"dashpots {direction.name}", block)))


def _of_layers(pile: "PileModel") -> Array:
    """At the points of all cells. A pair runs from the layer's top to its bottom."""
    soil, given = pile.mesher.soil, [0.0 if layer.dashpot is None else layer.dashpot for layer in pile.case.layers]
    ends = [columns([each[end] if isinstance(each, tuple) else each for each in given]) for end in (0, 1)]
    layer = soil.layer_at(pile.depth)
    top, bottom, first, last = (pick(table, layer) for table in (soil.tops, soil.bottoms, *ends))
    return np.asarray(first + (last - first) * ratio(pile.depth - top, bottom - top))
