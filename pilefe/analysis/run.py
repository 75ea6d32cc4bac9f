"""A pile, a group or a stack of either, solved on one mesh."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, pick
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.mesh import Mesh
from pilefe.discretise.stages import LoadStage
from pilefe.errors import Interrupted
from pilefe.fem.line import LATERAL
from pilefe.results.pile_state import level_of
from pilefe.results.state import State

Watcher = Callable[[State, int], object]  # of each step, with its stage's number


class Run:
    """Arrays are over cases. A stage's `number` is as in the case, and the piles' own weight goes on in stage 0."""

    def __init__(
        self,
        model: FoundationModel,
        stages: Sequence[LoadStage] | None = None,
        watch: Watcher | None = None,
        solution: fem.Solution | None = None,
        stragglers: int = 0,
    ) -> None:
        """Solves the stages, by default the case's, unless given a `solution` of them."""
        self.model, self.stages, self.interrupted = model, stages or model.foundation.stages(), False
        self._ends: dict[int, State] = {}
        self.solution = solution or self._solve(watch, stragglers)
        if model.foundation.yields and (stuck := self.solution.ending == fem.Ending.STUCK).any():
            limit = np.array(fem.Ending.PLATEAU, object)
            self.solution.ending = np.where(stuck & self._squashed(), limit, self.solution.ending)

    def _solve(self, watch: Watcher | None, stragglers: int) -> fem.Solution:
        model, guesses = self.model, self.model.guesses
        patience = min(pile.beam.patience for pile in model.piles)
        settings = model.foundation.case.analysis._settings(patience, stragglers)
        stages = [replace(each, guess=guesses[at]) if at in guesses else each for at, each in enumerate(self.stages)]
        callback = (lambda step: watch(State(model, step), self.number(step))) if watch else None
        try:
            return fem.solve(fem.Solution(model.assembler), stages, settings=settings, callback=callback, check=False)
        except Interrupted as interruption:
            self.interrupted = True
            solution: fem.Solution = interruption.result
            return solution

    def _squashed(self) -> Array:
        """Where no strain carries a little more axial force, a solver that is stuck has found a limit."""
        found: list[Array] = []
        for state in self.final.piles:
            found.append(np.zeros(1, dtype=bool))
            if state.pile.shaft.yields:
                N = 1.001 * state.sections[2]
                found[-1] = np.isnan(state.pile.sections.law.bend(N, np.zeros_like(N)).moment.sum(axis=(1, 2)))
        return np.asarray(self.final.by_row(found).any(axis=1))

    def number(self, step: fem.Step) -> int:
        """Of the stage that a step of the first case belongs to."""
        return int(self.numbers[step.stage[0]])

    @cached_property
    def numbers(self) -> Array:
        """For each of the solver's stages, which it counts from 1."""
        return np.array([0, *(stage.number for stage in self.stages)])

    def stage(self, number: int) -> LoadStage:
        """The last part of a stage, which has its targets."""
        return self.stages[int(self.numbers.searchsorted(number, "right")) - 2]

    @cached_property
    def final(self) -> State:
        return State(self.model, self.solution.final)

    @cached_property
    def stage_of(self) -> Array:
        """The solver's stage at every step, (steps, cases), and -1 where a case did not take it."""
        steps = self.solution.steps
        taken = np.array([step.moved for step in steps]) & (np.arange(len(steps))[:, None] <= self.solution.last)
        return np.where(taken, [step.stage for step in steps], -1)

    def end_of(self, number: int) -> State:
        """The state in which a stage left each case."""
        if number >= self.stages[-1].number:
            return self.final
        if number not in self._ends:
            done = (self.stage_of >= 0) & (self.numbers[self.stage_of] <= number)
            index = len(done) - 1 - done[::-1].argmax(axis=0)
            is_last = (index == self.solution.last).all()
            self._ends[number] = self.final if is_last else State(self.model, self.solution.at(index))
        return self._ends[number]

    def guesses(self, meshes: Sequence[Mesh]) -> dict[int, Array]:
        """The displacements at the end of each stage with every element halved, where the solver has a use for them."""
        assembler, pile = self.solution.assembler, self.model.piles[0]
        halved = meshes[0].elements == 2 * pile.mesh.elements
        if not halved or not assembler.concave or tuple(assembler.numbering.names) != LATERAL:
            return {}
        return {
            at: _on_halved_elements(self.end_of(stage.number).piles[0].nodal, pile.line.member_length[..., 0])
            for at, stage in enumerate(self.stages)
            if not (stage.drive or (stage.steps or 1) > 1 or (self.solution.ending_stage == at + 1).any())
            and stage is self.stage(stage.number)
        }

    @cached_property
    def peak(self) -> tuple[Array, Array]:
        """The greatest H in the direction of the push, and the deflection there."""
        H = np.array([level_of(step, "H") for step in self.solution.steps])
        way, pushed = np.zeros(H.shape[1]), np.full(H.shape, -np.inf)
        for index, stage in enumerate(self.stages, 1):
            within = self.stage_of == index
            if stage.drive:
                first = within.argmax(axis=0)[:, None]
                new = np.sign(pick(H.T, first) - pick(H.T, first - 1))[:, 0]
            else:
                new = np.sign(stage.loads.get("H", 0.0))
            way = np.where(new == 0, way, new)
            pushed = np.where(within, way * H, pushed)
        step = self.solution.at(np.where(pushed.max(axis=0) > 0, pushed.argmax(axis=0), self.solution.last))
        return level_of(step, "H"), State(self.model, step).deflection


def _on_halved_elements(nodal: Array, h: Array) -> Array:
    """Deflection and rotation, node by node, with those of each element's cubic at its middle in between."""
    y, turn, u = nodal[..., 0], nodal[..., 1], nodal.repeat(2, axis=1)[:, :-1]
    u[:, 1::2, 0] = (y[:, :-1] + y[:, 1:]) / 2 + h / 8 * (turn[:, 1:] - turn[:, :-1])
    u[:, 1::2, 1] = 1.5 / h * (y[:, :-1] - y[:, 1:]) - (turn[:, :-1] + turn[:, 1:]) / 4
    return u.reshape(len(u), -1)
