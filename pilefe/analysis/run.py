"""A pile, a group or a stack of either, solved on one mesh."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from pilefe import fem
from pilefe.analysis.continuation import may_continue, moved_to
from pilefe.analysis.thinning import Thinning, may_thin
from pilefe.analysis.time_steps import prepared
from pilefe.arrays import Array, all_of, any_of, columns, pick, ratio
from pilefe.case.direction import history_in_plan
from pilefe.case.loading import LEAST_STEPS
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.mesh import Mesh
from pilefe.discretise.soil_springs import starts_vertically
from pilefe.discretise.stages import LoadStage, StageInTime
from pilefe.errors import InputError, Interrupted
from pilefe.fem.line import LATERAL
from pilefe.results.pile_state import level_of
from pilefe.results.state import State
from pilefe.results.time.recorder import TimeRecorder
from pilefe.results.unsupported import is_unsupported

Watcher = Callable[[State, int], object]  # of each step, with its stage's number
TIGHTER = 0.01  # on Newton's tolerance, where a deflection that is slight beside the settlement carries much force
ON_THE_WAY = 0.1  # of the tolerance: Newton's, within a stage whose few steps only serve to compare meshes
RECENT = 100  # ends of stages whose forces are kept for the next comparison


class Run:
    """Arrays are over cases. A stage's `number` is as in the case, and the piles' own weight goes on in stage 0."""

    def __init__(
        self,
        model: FoundationModel,
        stages: Sequence[LoadStage] | None = None,
        watch: Watcher | None = None,
        solution: fem.Solution | None = None,
        stragglers: int = 0,
        earlier: Sequence["Run"] = (),
    ) -> None:
        """Solves the stages, by default the case's, unless given a `solution` of them.

        If one of the `earlier` runs has solved the first of them on this mesh, it goes on from there.
        """
        self.model, self.stages, self.interrupted = model, stages or model.foundation.stages(), False
        self._ends: dict[int, State] = {}
        self.forgotten: set[int] = set()  # the stages whose end a long history has not kept
        self.dropped: dict[int, list[Array]] = {}  # the path between its kept steps
        self._dropped_peak = np.zeros((2, model.foundation.cases))
        self.why_no_finer = ""  # if the mesh's refinement stopped short of the tolerance
        self.in_time: dict[int, TimeRecorder] = {}  # of each stage in time
        self.time_error: Array | None = None  # estimated, once the time steps that are chosen have been refined
        self.solved_stages = [self._as_solved(at, stage) for at, stage in enumerate(self.stages)]
        if any(
            solved.steps == 1 != (own.steps or 1) for solved, own in zip(self.solved_stages, self.stages, strict=True)
        ):
            watch = None  # it only compares meshes, in one step where many are asked for
        self.is_thinned = may_thin(model.foundation.case.analysis, self.solved_stages)
        starts = () if self.is_thinned or self.in_time else earlier
        start = next((run for run in starts if may_continue(run, model, self.solved_stages)), None)
        before = model.assembler._assemblies
        self.solution = solution or self._solve(watch, stragglers, start)
        self.assemblies: int = model.assembler._assemblies - before + (start.assemblies if start else 0)
        stopped = not all_of(self.solution.reached)
        if stopped and model.foundation.yields and (stuck := self.solution.ending == fem.Ending.STUCK).any():
            limit = np.array(fem.Ending.PLATEAU, object)
            self.solution.ending = np.where(stuck & self._squashed(), limit, self.solution.ending)
        if stopped and not solution and (unstable := self.solution.ending == fem.Ending.UNSTABLE).any():
            at_once = unstable & (self.solution.ending_stage == 1) & is_unsupported(State(model, self.solution.final))
            self.solution.last = np.where(at_once, 0, self.solution.last)

    def _as_solved(self, at: int, stage: LoadStage) -> LoadStage:
        if isinstance(stage, StageInTime):
            stage, self.in_time[stage.number] = prepared(self.model, stage)
            return stage
        steps = self.model.steps(at, stage) if self.model.steps else stage.steps
        if steps == stage.steps and at not in self.model.guesses:
            return stage
        has_fewer = (steps or 1) < (stage.steps or (LEAST_STEPS if stage.drive else 1))
        loose = ON_THE_WAY * self.model.foundation.case.analysis.tolerance if has_fewer else None
        return replace(stage, steps=steps, guess=self.model.guesses.get(at), on_the_way=loose)

    def _solve(self, watch: Watcher | None, stragglers: int, start: "Run | None") -> fem.Solution:
        model, stages, analysis = self.model, self.solved_stages, self.model.foundation.case.analysis
        settings = analysis._settings(min(pile.beam.patience for pile in model.piles), stragglers)
        if any(pile.axial.has_settlement and starts_vertically(pile) for pile in model.piles):
            settings = replace(settings, newton_tolerance=max(TIGHTER * settings.newton_tolerance, 1e-12))
        callback = (lambda step: watch(State(model, step), self.number(step))) if watch else None
        solve = partial(fem.solve, settings=settings, callback=callback, check=False)
        try:
            if self.is_thinned:
                return self._solve_long_history(solve)
            so_far = moved_to(start.solution, model.assembler) if start else fem.Solution(model.assembler)
            return solve(so_far, stages[so_far.stages :])
        except Interrupted as interruption:
            self.interrupted = True
            solution: fem.Solution = interruption.result
            return solution

    def _solve_long_history(self, solve: Callable[[fem.Solution, list[LoadStage]], fem.Solution]) -> fem.Solution:
        stages, solution = self.solved_stages, fem.Solution(self.model.assembler)
        has_all_steps = all(
            (solved.steps or 1) >= (own.steps or 1) for solved, own in zip(stages, self.stages, strict=True)
        )
        with_path = self.model.foundation.cases == 1 and has_all_steps
        thinning = Thinning(self.model, stages[-1].number, with_path)
        self.forgotten, self.dropped, start = thinning.forgotten, thinning.dropped, 1
        self._dropped_peak = thinning.peak
        for at, stage in enumerate(stages):
            ends, count = solution.last, len(solution.steps)
            solution = solve(solution, [stage])
            if not solution.reached.any():
                break
            if 0 < at < len(stages) - 1:
                before = stages[at - 1].number
                count -= thinning.thin(solution, start, ends, before, is_end=before < stage.number)
            start = count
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
    def furthest(self) -> State:
        """The step at which each case had moved most. The last may be next to nothing."""
        return self._furthest_in(slice(None))

    @cached_property
    def furthest_sideways(self) -> State:
        """The same without the settlement, which may be far larger, and be greatest when no pile is bent."""
        numbering = self.model.assembler.numbering
        if "uz" not in numbering.names:
            return self.furthest
        return self._furthest_in(numbering.kinds != numbering.names.index("uz"))

    def _furthest_in(self, freedoms: Array | slice) -> State:
        moved = np.array([np.abs(step.u[:, freedoms]).max(axis=1) for step in self.solution.steps])
        index = (moved * (self.stage_of >= 0)).argmax(axis=0)
        return self.final if (index == self.solution.last).all() else State(self.model, self.solution.at(index))

    @cached_property
    def most_yielded(self) -> Array:
        """The greatest `State.yielded` at any step, since a pile that is unloaded shows less."""
        by_step = np.array([State(self.model, step).yielded for step in self.solution.steps])
        return np.asarray((by_step * (self.stage_of >= 0)[..., None]).max(axis=0))

    @cached_property
    def imbalance(self) -> Array:
        """The force and the moment that are left at the end, over the largest that have acted: (cases, 2)."""
        left, sizes = self.final.imbalance
        before = np.maximum(self.furthest.imbalance[1], self.furthest_sideways.imbalance[1])
        if any(block.has_gaps for block in self.solution.assembler.blocks):  # moving soil may carry it with no force
            H = level_of(self.final.step._replace(levels=self.solution._greatest_levels), "H")
            before = np.maximum(before, columns([H, H * self.model.foundation.case.pile.embedment]))
        for history in (stage.history for stage in self.model.foundation.case.stages if stage.history):
            moment = np.abs(history_in_plan(history)[1]).max()  # it can rock a group on pins, and bend no pile
            before = np.maximum(before, columns([moment / self.model.foundation.case.pile.embedment, moment]))
        return ratio(left, np.maximum(sizes, before))

    @cached_property
    def stage_of(self) -> Array:
        """The solver's stage at every step, (steps, cases), and -1 where a case did not take it."""
        steps = self.solution.steps
        taken = np.array([step.moved for step in steps]) & (np.arange(len(steps))[:, None] <= self.solution.last)
        return np.where(taken, [step.stage for step in steps], -1)

    @cached_property
    def kept_ends(self) -> list[int]:
        """The numbers of the stages whose end is kept."""
        return [number for number in dict.fromkeys(self.numbers[1:].tolist()) if number not in self.forgotten]

    def kept_stages(self) -> Iterator[tuple[LoadStage, Array]]:
        """Each of the solver's stages that has a kept step, with those that are its own: (steps, cases)."""
        for index in np.unique(self.stage_of[self.stage_of > 0]).tolist():
            yield self.stages[index - 1], self.stage_of == index

    def states_in(self, stage: int) -> Iterator[State]:
        """At each step of one of the solver's stages, in the first case."""
        return (State(self.model, step) for step in self.solution.path() if step.stage[0] == stage)

    def end_of(self, number: int) -> State:
        """The state in which a stage left each case."""
        if number >= self.stages[-1].number:
            return self.final
        if number in self.forgotten:
            raise InputError(f"The end of stage {number} was not kept. Add its number to this key.", "analysis.keep")
        if number not in self._ends:
            done = (self.stage_of >= 0) & (self.numbers[self.stage_of] <= number)
            index = len(done) - 1 - done[::-1].argmax(axis=0)
            is_last = all_of(index == self.solution.last)
            if len(self._ends) > RECENT:
                self._ends.clear()
            self._ends[number] = self.final if is_last else State(self.model, self.solution.at(index))
        return self._ends[number]

    def guesses(self, meshes: Sequence[Mesh]) -> dict[int, Array]:
        """The displacements at the end of each stage with every element halved, where the solver has a use for them."""
        assembler, pile = self.solution.assembler, self.model.piles[0]
        halved = meshes[0].elements == 2 * pile.mesh.elements
        in_single_steps = len(self.solution.steps) == len(self.stages) + 1
        if (
            not halved
            or self.in_time
            or not (assembler.concave or in_single_steps)
            or tuple(assembler.numbering.names) != LATERAL
        ):
            return {}
        return {
            at: _on_halved_elements(self.end_of(stage.number).piles[0].nodal, pile.line.member_length[..., 0])
            for at, stage in enumerate(self.solved_stages)
            if not (stage.drive or (stage.steps or 1) > 1 or any_of(self.solution.ending_stage == at + 1))
            and self.stages[at] is self.stage(stage.number)
            and stage.number not in self.forgotten
        }

    @cached_property
    def peak(self) -> tuple[Array, Array]:
        """The greatest H in the direction of the push, and the deflection there. In space both are resultants."""
        H = np.array([State(self.model, step).push for step in self.solution.steps])
        way, pushed = np.zeros(H.shape[1]), np.full(H.shape, -np.inf)
        for stage, within in self.kept_stages():
            if self.model.foundation.is_spatial:
                new = np.ones(1)
            elif isinstance(stage, StageInTime):
                new = np.sign(pick(H.T, np.abs(H * within).argmax(axis=0)[:, None]))[:, 0]
            elif stage.drive:
                first = within.argmax(axis=0)[:, None] + (stage.number - 1 in self.forgotten)
                first = np.minimum(first, len(H) - 1)
                new = np.sign(pick(H.T, first) - pick(H.T, first - 1))[:, 0]
            else:
                new = np.sign(stage.loads.get("H", 0.0))
            way = np.where(new == 0, way, new)
            pushed = np.where(within, way * H, pushed)
        at, cases = np.where(pushed.max(axis=0) > 0, pushed.argmax(axis=0), self.solution.last), np.arange(H.shape[1])
        steps, which = np.unique(at, return_inverse=True)
        deflections = np.array([State(self.model, self.solution.steps[index]).deflection for index in steps])
        kept = np.array([H[at, cases], deflections[which, cases]])
        greatest, deflection = np.where(np.abs(self._dropped_peak[0]) > np.abs(kept[0]), self._dropped_peak, kept)
        return greatest, deflection


def _on_halved_elements(nodal: Array, h: Array) -> Array:
    """Deflection and rotation, node by node, with those of each element's cubic at its middle in between."""
    y, turn, u = nodal[..., 0], nodal[..., 1], nodal.repeat(2, axis=1)[:, :-1]
    u[:, 1::2, 0] = (y[:, :-1] + y[:, 1:]) / 2 + h / 8 * (turn[:, 1:] - turn[:, :-1])
    u[:, 1::2, 1] = 1.5 / h * (y[:, :-1] - y[:, 1:]) - (turn[:, :-1] + turn[:, 1:]) / 4
    return u.reshape(len(u), -1)
