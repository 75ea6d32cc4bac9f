"""The ways in which a point of a pile can move, for the masses and the dashpots that act against each."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, pick
from pilefe.case.shaft import Shaft
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.fem.line import LATERAL, PLANE

if TYPE_CHECKING:
    from pilefe.discretise.pile import PileModel


class Direction(NamedTuple):
    """The movement B u at a line's points. A force along it is the action `name`, times `sign`."""

    name: str
    sign: int
    line: fem.Line
    B: Array
    shaft: Shaft  # as a movement in this plane meets it

    def of(self, step: fem.Step, values: Array) -> Array:
        """From values at the freedoms of the pile's own model, such as its velocities."""
        numbering = step.assembler.numbering
        nodal = values[:, numbering.table[:, [numbering.names.index(dof) for dof in self.line.dofs]]]
        rows = pick(nodal, self.line.nodes)
        return np.asarray(np.matvec(self.B, rows.reshape(*rows.shape[:2], -1)))

    def action(self, force: Array, depth: Array | None = None) -> LineAction | PointAction:
        if depth is None:
            return LineAction(**{self.name: self.sign * force})
        return PointAction(depth, **{self.name: self.sign * force[..., 0]})


def directions(pile: "PileModel", *kinds: str, depth: Array | None = None) -> Iterator[Direction]:
    """Those of these kinds that the pile has: across, along, turn and twist. On all cells, or at single depths."""

    def line_of(plane: "PileModel", dofs: tuple[str, ...]) -> fem.Line:
        return plane.whole(dofs) if depth is None else plane.at(depth, dofs)

    for plane, (force, moment, sign) in zip(pile.planes, (("H", "M", 1), ("Hy", "Mx", -1)), strict=False):
        line = line_of(plane, LATERAL)
        if "across" in kinds:
            yield Direction(force, 1, line, line.deflection, plane.shaft)
        if "turn" in kinds:
            yield Direction(moment, sign, line, line.rotation, plane.shaft)
    if "along" in kinds and pile.axial.has_settlement:
        line = line_of(pile, PLANE)
        yield Direction("V", 1, line, line.axial, pile.shaft)
    if "twist" in kinds and "rz" in pile.line.dofs:
        line = line_of(pile, PLANE)
        yield Direction("T", 1, line, line.of("rz"), pile.shaft)
