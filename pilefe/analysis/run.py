"""A case solved on one mesh."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array, pick
from pilefe.discretise.pile import PileModel
from pilefe.errors import Interrupted
from pilefe.fem.line import LATERAL
from pilefe.results.state import PileState


class Run:
    """Arrays are over cases. Stages are numbered as in the case, and the pile's own weight is stage 0."""

    def __init__(
        self,
        pile: PileModel,
        stages: list[fem.Stage],
        watch: Callable[[PileState], object] | None = None,
        solution: fem.Solution | None = None,
        settings: fem.Settings | None = None,
    ) -> None:
        """Solves the stages, unless given a saved `solution` of them."""
        self.pile, self.stages, self.offset, self.interrupted = pile, stages, int(pile.shaft.heavy), False
        callback = (lambda step: watch(PileState(pile, step))) if watch else None
        settings = settings or pile.case.analysis._settings()
        if pile.shaft.yields:  # far along a plateau, a hinge's short elements leave only round-off
            settings = replace(settings, patience=10)
        try:
            self.solution = solution or fem.solve(
                fem.Solution(pile.assembler), stages, settings=settings, callback=callback, check=False
            )
        except Interrupted as interruption:
            self.solution, self.interrupted = interruption.result, True
        if pile.shaft.yields and (stuck := self.solution.ending == fem.Ending.STUCK).any():
            N = 1.001 * self.final.sections[2]  # where no strain carries a little more, that is a limit
            spent = np.isnan(pile.sections.law.bend(N, 0 * N).moment).any(axis=(1, 2))
            self.solution.ending = np.where(stuck & spent, np.array(fem.Ending.PLATEAU, object), self.solution.ending)

    @cached_property
    def final(self) -> PileState:
        return PileState(self.pile, self.solution.final)

    @cached_property
    def stage_of(self) -> Array:
        """The solver's stage number of every step, (steps, cases), and -1 where a case did not take it."""
        steps = self.solution.steps
        taken = np.array([step.moved for step in steps]) & (np.arange(len(steps))[:, None] <= self.solution.last)
        return np.where(taken, [step.stage for step in steps], -1)

    def end_of(self, stage: int) -> PileState:
        """The state in which one of the solver's stages left each case."""
        if stage >= len(self.stages):
            return self.final
        done = (self.stage_of >= 0) & (self.stage_of <= stage)
        index = len(done) - 1 - done[::-1].argmax(axis=0)
        return self.final if (index == self.solution.last).all() else PileState(self.pile, self.solution.at(index))

    def guesses(self, nodes: Array) -> dict[int, Array]:
        """The displacements at the end of each stage with every element halved, where the solver has a use for them."""
        assembler, halved = self.solution.assembler, nodes.shape[1] == 2 * self.pile.mesh.elements + 1
        if not halved or not assembler.concave or tuple(assembler.numbering.names) != LATERAL:
            return {}
        return {
            number: _on_halved_elements(self.end_of(number).nodal, self.pile.line.member_length[..., 0])
            for number, stage in enumerate(self.stages, 1)
            if not (stage.drive or (stage.steps or 1) > 1 or np.count_nonzero(self.solution.ending_stage == number))
        }

    def history(self, load: str) -> Array:
        """A load's level at every step, (steps, cases)."""
        return np.array([step.level(load) for step in self.solution.steps])

    @cached_property
    def peak(self) -> tuple[Array, Array]:
        """The step of greatest H in the direction of the push, and that H."""
        H = self.history("H")
        way, pushed = np.zeros(H.shape[1]), np.full(H.shape, -np.inf)
        for number, stage in enumerate(self.stages, 1):
            within = self.stage_of == number
            if stage.drive:
                first = within.argmax(axis=0)[:, None]
                new = np.sign(pick(H.T, first) - pick(H.T, first - 1))[:, 0]
            else:
                new = np.sign(stage.loads.get("H", 0.0))
            way = np.where(new == 0, way, new)
            pushed = np.where(within, way * H, pushed)
        index = np.where(pushed.max(axis=0) > 0, pushed.argmax(axis=0), self.solution.last)
        return index, pick(H.T, index[:, None])[:, 0]


def _on_halved_elements(nodal: Array, h: Array) -> Array:
    """Deflection and rotation, node by node, with those of each element's cubic at its middle in between."""
    y, turn, u = nodal[..., 0], nodal[..., 1], nodal.repeat(2, axis=1)[:, :-1]
    u[:, 1::2, 0] = (y[:, :-1] + y[:, 1:]) / 2 + h / 8 * (turn[:, 1:] - turn[:, :-1])
    u[:, 1::2, 1] = 1.5 / h * (y[:, :-1] - y[:, 1:]) - (turn[:, :-1] + turn[:, 1:]) / 4
    return u.reshape(len(u), -1)
