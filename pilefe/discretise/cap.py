"""A group: rows of piles, each placed with its own axes, and joined to the cap by rigid links."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns
from pilefe.case import group_layout
from pilefe.case.case import Problem
from pilefe.case.direction import directions
from pilefe.case.group import Group, pile_count, row_cases
from pilefe.case.pile import Head
from pilefe.case.stack import make_up, stack
from pilefe.discretise.foundation import Foundation, FoundationModel
from pilefe.discretise.mesh import HeldPile, Mesh, Mesher
from pilefe.discretise.pile import PileModel
from pilefe.discretise.reversals import with_reversals
from pilefe.discretise.stages import HEAD, LoadStage
from pilefe.elements import PointSpring
from pilefe.errors import InputError
from pilefe.fem.part import Part
from pilefe.materials import Linear, Spring


class CappedGroup(Foundation):
    """The soil has the p-multipliers of the first push. The load "reversed" is 1 where it has the other direction's."""

    noun, head_name = "group", "cap"
    case: Group

    def __init__(self, group: Group, cases: int = 1, modal: bool = False) -> None:
        self.case, self.cases, self.row_cases = group, cases, row_cases(group)
        signs = directions(group)
        if any(np.ptp(sign) for sign in signs):
            raise InputError("The cases of a stack push the group in different directions.", "stage")
        ways = [int(sign.flat[0]) for sign in signs]
        first = group_layout.multipliers(group, ways[0])
        reversal = group_layout.multipliers(group, -ways[0]) / first
        self.shadow_directions = ways if (reversal != 1).any() else ()
        self.swaps = len(set(self.shadow_directions)) > 1
        alike = defaultdict(list)
        for row, case in enumerate(self.row_cases):
            alike[kind_of(case)].append(row)
        self.rows, self.meshers = list(alike.values()), []
        batter = columns([row.batter for row in group.rows])
        for rows in self.rows:
            swapped = self._stacked(reversal, rows) if self.swaps else None
            held = HeldPile(self._stacked(batter, rows), self._stacked(first, rows), swapped, pile_count(group))
            self.meshers.append(Mesher(stack([self.row_cases[row] for row in rows], cases), modal, held))

    def stages(self) -> list[LoadStage]:
        return with_reversals(super().stages(), self.shadow_directions) if self.swaps else super().stages()

    def discretise(self, meshes: Sequence[Mesh]) -> FoundationModel:
        level = columns([0.0, self.case.pile.free_length])
        model = fem.Model(level[:, None], self.cases)
        whole = FoundationModel(self, model, [], [], [])
        for mesher, mesh, numbers in zip(self.meshers, meshes, self.rows, strict=True):
            rows = [self.case.rows[number] for number in numbers]
            pile, counts = PileModel(mesher, mesh, self.cases * len(rows)), np.array([row.piles for row in rows])
            x, batter = columns([row.x for row in rows]), columns([row.batter for row in rows])
            part = place_pile(model, pile, x + 1j * level[:, 1:], batter, counts)
            springs = join_heads(model, HEAD, part.nodes[:, 0], [row.head for row in rows], counts, pile)
            whole.piles.append(pile)
            whole.parts.append(part)
            whole.labels += [f"row {numbers[0] + 1}: {label}" for label in (*pile.labels, *springs)]
        model.load("H", HEAD, ux=1.0)
        model.load("M", HEAD, ry=1.0)
        model.load("V", HEAD, uz=-1.0)
        return whole

    def _stacked(self, table: Array, rows: list[int]) -> Array:
        """Some rows of a table (cases, rows), along the axis of their stack. One value serves if all are alike."""
        values = np.broadcast_to(table[:, rows], (self.cases, len(rows))).ravel()
        return values if np.ptp(values) else values[:1]


def kind_of(case: Problem) -> Any:
    """Piles that differ only in their numbers are one stack, unless that changes which sections they have."""
    pile = case.pile
    lengths = (pile.embedment, *(section.bottom for section in pile.sections)) if pile.sections else ()
    return make_up(pile), *(np.asarray(depth).tobytes() for depth in lengths)


def place_pile(model: fem.Model, pile: PileModel, heads: Array, batter: Array, counts: Array) -> Part:
    """`heads` are x + iz, and `batter` is in degrees: both (cases, copies). The pile's own origin is at the ground."""
    angle = np.radians(batter)
    head = np.broadcast_to(pile.model.coordinates[:, 0, 1], pile.model.cases).reshape(model.cases, -1)
    origin = heads - 1j * np.exp(1j * angle) * head
    return model.place(pile.model, np.stack([origin.real, origin.imag], axis=-1), angle=angle, count=counts)


def join_heads(
    model: fem.Model, node: int, heads: Array, joints: Sequence[str | Head], counts: Array, pile: PileModel
) -> list[str]:
    """Link the piles' heads to a node: fixed, pinned or through springs. Returns a label for any block that it adds."""
    fixed = np.array([joint == "fixed" for joint in joints])
    for chosen, released in ((fixed, ()), (~fixed, ("ry",))):
        if chosen.any():
            model.rigid_link(node, heads[chosen], released=released)
    if fixed.any() and pile.beam.theory.clamped:
        model.fix(heads[fixed], *pile.beam.theory.clamped)
    springs = {at: joint.rotational_stiffness for at, joint in enumerate(joints) if isinstance(joint, Head)}
    if not springs:
        return []
    stiffness = columns(list(springs.values())) * counts[list(springs)]
    pairs = np.column_stack([np.full(len(springs), node), heads[list(springs)]])
    model.add(PointSpring(pairs, "ry", Spring(Linear.model_construct(k=stiffness[..., None]))))
    return ["head springs"]
