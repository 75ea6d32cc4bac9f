"""Piles and what joins them: all that the analysis needs to know of a lone pile, a group or a structure."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, columns
from pilefe.case.case import Case, Problem
from pilefe.case.direction import push_sign
from pilefe.case.pile import Head
from pilefe.case.space.pushes import is_pushed
from pilefe.discretise.mesh import Mesh, Mesher
from pilefe.discretise.pile import PileModel
from pilefe.discretise.stages import HEAD, LoadStage, load_stages
from pilefe.elements import MomentSpring
from pilefe.fem.assembler import Assembler
from pilefe.fem.part import Part


class Foundation(ABC):
    """A problem, or a stack of so many `cases` of it, before it is meshed. Modes move the whole pile: say `modal`.

    Piles of one make-up share a mesher and are solved as a stack. `rows` lists those of each mesher, counted from 0.
    """

    noun, head_name = "pile", "head"  # for messages
    head, is_spatial = HEAD, False
    seeks_buckling = False  # so that its result may warn of what a buckling load leaves out
    stops_after: int | None = None  # the last stage that is solved, if others follow it
    shadow_directions: Sequence[int] = ()  # of each stage's push, where the p-multipliers depend on that
    case: Problem
    cases: int
    meshers: list[Mesher]
    rows: list[list[int]]
    row_cases: list[Case]  # each row's pile by itself

    @abstractmethod
    def discretise(self, meshes: Sequence[Mesh]) -> "FoundationModel":
        """The model, with one mesh for each mesher."""

    def stages(self) -> list[LoadStage]:
        has_self_weight = any(mesher.shaft.has_self_weight for mesher in self.meshers)
        return load_stages(self.case, has_self_weight, self.yields, self.is_spatial)

    def first_push(self) -> Array:
        """In each case, the number of the first stage that has a horizontal load; or infinity."""
        push_of = is_pushed if self.is_spatial else push_sign
        pushes = columns([push_of(stage) for stage in self.case.stages]) != 0
        return np.where(pushes.any(axis=1), pushes.argmax(axis=1) + 1, np.inf)

    @property
    def has_leading_piles(self) -> bool:
        """Whether the p-multipliers depend on the direction of the push."""
        return bool(self.shadow_directions)

    @property
    def in_time(self) -> bool:
        """Whether any stage is."""
        return self.meshers[0].in_time

    @cached_property
    def first_times(self) -> dict[int, Array]:
        """For each stage in time that has been run, the instants that were chosen before any halving."""
        return {}

    @property
    def yields(self) -> bool:
        return any(mesher.shaft.yields for mesher in self.meshers)

    def by_row(self, values: Sequence[Array]) -> Array:
        """(cases, rows, ...), from an array for each mesher whose first axis is that of its stack."""
        if len(self.row_cases) == 1:
            return values[0][:, None] if len(values[0]) == self.cases else values[0][:, None].repeat(self.cases, axis=0)
        table = np.empty((self.cases, len(self.row_cases), *values[0].shape[1:]), np.result_type(*values))
        for rows, each in zip(self.rows, values, strict=True):
            table[:, rows] = each if len(each) == 1 else each.reshape(self.cases, len(rows), *each.shape[1:])
        return table

    def find(self, row: int) -> tuple[int, int]:
        """The mesher that a row belongs to, and its place in that stack."""
        return next((index, rows.index(row)) for index, rows in enumerate(self.rows) if row in rows)


@dataclass(eq=False)
class FoundationModel:
    """The finite-element model on one set of meshes. A lone pile is the whole model, and so has no `parts`."""

    foundation: Foundation
    model: fem.Model
    piles: list[PileModel]
    parts: list[Part]
    labels: list[str]  # of the model's blocks
    head_spring: fem.Element | None = None
    guesses: dict[int, Array] = field(default_factory=dict)  # at the displacements that end each of the stages
    steps: Callable[[int, LoadStage], int | None] | None = None  # for each of those, in place of its own
    faces: list[fem.Element] = field(default_factory=list)  # the soil round a buried cap
    time_halvings: int = 0  # of the time steps that are chosen
    halves_own_steps: bool = False  # those that the case gives, to check them

    @cached_property
    def assembler(self) -> Assembler:
        return Assembler(self.model) if self.parts else self.piles[0].assembler

    @cached_property
    def has_memory(self) -> bool:
        """Whether any block has a state, so that the answer may depend on the path."""
        rest = fem.Solution(self.assembler).final
        with np.errstate(all="ignore"):
            return any(each.state is not None for each in self.assembler.respond(rest.u, rest.levels, rest.states))

    @property
    def meshes(self) -> list[Mesh]:
        return [pile.mesh for pile in self.piles]

    @property
    def elements(self) -> int:
        """In one pile of each row, added up."""
        return sum(len(rows) * pile.mesh.elements for rows, pile in zip(self.foundation.rows, self.piles, strict=True))


class LonePile(Foundation):
    """One pile, which the stages load at its head."""

    def __init__(self, case: Case, cases: int = 1, modal: bool = False) -> None:
        self.case, self.cases, self.meshers = case, cases, [Mesher(case, modal)]
        self.rows, self.row_cases = [[0]], [case]

    def discretise(self, meshes: Sequence[Mesh]) -> FoundationModel:
        pile = PileModel(self.meshers[0], meshes[0], self.cases)
        model, head, spring = pile.model, self.case.pile.head, None
        model.load("H", HEAD, ux=1.0)
        model.load("M", HEAD, ry=1.0)
        if pile.compression:
            pile.axial.add_load(pile, "V")
        if isinstance(head, Head):
            stiffness = columns([head.rotational_stiffness])
            spring = pile.add_springs("head spring", MomentSpring, pile.shaft.head, stiffness)
        elif any(stage.rotation is not None for stage in self.case.stages):
            model.move("rotation", HEAD, ry=np.radians(1))
        elif head == "fixed":
            model.fix(HEAD, "ry")
        return FoundationModel(self, model, [pile], [], pile.labels, spring)
