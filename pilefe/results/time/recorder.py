"""Records a pile or a group through one stage in time, in memory that does not grow with the number of steps."""

from bisect import bisect
from collections import defaultdict
from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.discretise.foundation import FoundationModel
from pilefe.fem.dynamic.kept_steps import Peak
from pilefe.fem.dynamic.rest import at_rest_after
from pilefe.fem.part import Part
from pilefe.results.state import State
from pilefe.results.strength.nearness import Nearness, nearness_by_row
from pilefe.results.time.pile_recorder import PileRecorder, resultant

MEMORY = 20_000_000  # bytes of histories along the piles: beyond that, only every so many steps have them


class TimeRecorder:
    """Arrays are over cases. Only a single case that `may_be_reported` gets histories and a balance of energy."""

    stage: fem.TimeStage

    def __init__(self, model: FoundationModel, steps: int, settings: fem.Settings, may_be_reported: bool) -> None:
        self.model, self.steps, self.settings = model, steps, settings
        self.may_be_reported = may_be_reported
        self.has_histories = model.foundation.cases == 1 and may_be_reported
        self.piles: list[PileRecorder] = []
        self.deflection, self.moment, self.last = Peak(), Peak(), Peak()  # the head's; anywhere; the time
        self.acceleration, self.energy = np.zeros(1), fem.EnergyRecorder()
        self.along_the_axis: dict[str, Array] = {}  # the head's greatest settlement and twist, each way: (2, cases)
        self.head: list[dict[str, Array]] = []
        self._first_yield = Peak()
        self._checked: dict[str, Peak] = defaultdict(Peak)  # what a design may limit, whose steps are therefore kept

    def __call__(self, batch: fem.Batch) -> None:
        if not self.piles:
            parts: list[Part | None] = [*self.model.parts] or [None]
            self.piles = [
                PileRecorder(pile, part, batch, self.may_be_reported)
                for pile, part in zip(self.model.piles, parts, strict=True)
            ]
        head = self._of_head(batch)
        self.deflection.update(batch, resultant(head, "deflection"))
        self.acceleration = np.maximum(self.acceleration, (resultant(head, "acceleration") * batch.moved).max(axis=0))
        for name in head.keys() & {"settlement", "twist"}:
            ends = np.array([np.max(sign * head[name], 0, where=batch.moved, initial=-np.inf) for sign in (1, -1)])
            self.along_the_axis[name] = np.maximum(self.along_the_axis.get(name, -np.inf), ends)
        of_piles = [pile.add(batch, self._every) for pile in self.piles]
        sizes = {name: np.max([each[name] for each in of_piles], axis=0) for name in of_piles[0]}
        self.moment.update(batch, sizes.pop("moment"))
        self.last.update(batch, batch.time[:, None] * batch.moved)
        if not self.stage.histories.keys().isdisjoint(("H", "Hy")):
            sizes["H"] = np.hypot(head["H"], head.get("Hy", 0))
        if self.has_histories:
            sizes["rotation"] = np.hypot(head["rotation"], head.get("rotation_x", 0))
            sizes |= {"settlement": np.abs(head["settlement"])} if "settlement" in head else {}
            sizes |= self._use_of_strength()
        for name, size in sizes.items():
            self._checked[name].update(batch, size)
        if self.has_histories:
            # A view would keep every freedom of the batch in memory.
            self.head.append({"time": batch.time} | {name: values[:, 0].copy() for name, values in head.items()})
            self.energy(batch)
            self._seek_first_yield(batch)

    def _use_of_strength(self) -> dict[str, Array]:
        """Of each kind of section, in bending and in axial force. Neither need peak when the moment does."""
        found: dict[str, Array] = {}
        distinct = list(dict.fromkeys(self._nearness.values()))  # like piles share one
        for row, rank in self._nearness.items():
            stack, copy = self.model.foundation.find(row)
            depth, (N, M) = self.piles[stack].depth, self.piles[stack].section_forces
            for number, _, bending, axial in rank(depth[copy % len(depth)], N[:, copy], M[:, copy]):
                for kind, used in ("bending", bending), ("axial force", axial):
                    name = f"{kind} of length {number} of pile {distinct.index(rank)}"
                    found[name] = np.maximum(found.get(name, 0.0), used.max(axis=1, keepdims=True))
        return found

    @cached_property
    def _nearness(self) -> dict[int, Nearness]:
        foundation = self.model.foundation
        return nearness_by_row(foundation.case, [each.pile for each in foundation.row_cases])

    @cached_property
    def _every(self) -> int:
        """How many steps apart the histories along the piles are, or 0 for none."""
        size = sum(pile.bytes_per_step for pile in self.piles)
        return int(np.ceil(size * self.steps / MEMORY)) if self.has_histories else 0

    def _of_head(self, batch: fem.Batch) -> dict[str, Array]:
        assembler, node, names = batch.assembler, self.model.foundation.head, batch.assembler.numbering.names
        found: dict[str, Array] = {}
        for suffix, dof in {"": "ux", "_y": "uy"}.items():
            if dof in names:
                at, relative = assembler.numbering.of(node, dof), batch.relative_acceleration
                found |= {f"deflection{suffix}": batch.u[..., at], f"velocity{suffix}": batch.velocity[..., at]}
                found[f"acceleration{suffix}"] = batch.acceleration[..., at]
                found[f"ground_acceleration{suffix}"] = batch.acceleration[..., at] - relative[..., at]
        found["rotation"] = batch.u[..., assembler.numbering.of(node, "ry")]
        if self.model.piles[0].axial.has_settlement:
            found["settlement"] = -batch.u[..., assembler.numbering.of(node, "uz")]
        for name, dof in {"rotation_x": "rx", "twist": "rz"}.items():
            if dof in names:
                found[name] = batch.u[..., assembler.numbering.of(node, dof)]
        loads = (name for name in ("H", "M", "V", "Hy", "Mx", "T") if name in assembler.load_names)
        return found | {name: batch.levels[..., assembler.load_names.index(name)] for name in loads}

    def _seek_first_yield(self, batch: fem.Batch) -> None:
        """So that the step at which a pile first yields is kept."""
        if not self.model.foundation.yields or self._first_yield.step:
            return
        beams = [batch.assembler.index(pile.beam) for pile in self.piles]

        def has_yielded(index: int) -> bool:
            step = batch.step(index)
            return not all(np.all(step.assembler.blocks[at].is_elastic(step.states[at])) for at in beams)

        if (first := bisect(range(len(batch.time)), False, key=has_yielded)) < len(batch.time):
            self._first_yield.update(batch, (np.arange(len(batch.time)) == first)[:, None] * 1.0)

    @cached_property
    def largest_moment(self) -> list[Array]:
        """Its signed value, its depth and its row, from the whole of the step at which the envelopes found it."""
        return self._state(self.moment).largest_moment()

    @cached_property
    def at_rest(self) -> tuple[State, Array]:
        """Where it would stand if its motion then died out slowly, and whether it would stand at all."""
        with np.errstate(all="ignore"):
            solution = at_rest_after(
                self._state(self.last).step, self._state(self.deflection).step, self.stage, self.settings
            )
        return State(self.model, solution.final), solution.reached

    def _state(self, peak: Peak) -> State:
        return State(self.model, peak.step or fem.Solution(self.model.assembler).final)
