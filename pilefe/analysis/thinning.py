"""Keeps a long history in bounded memory: the head's path at every step, but the states of only some."""

from collections.abc import Sequence

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.case.case import Analysis
from pilefe.discretise.foundation import FoundationModel
from pilefe.discretise.stages import LoadStage
from pilefe.fem.element import size_of
from pilefe.results.state import State

MEMORY = 100_000_000  # bytes of states that a run keeps unasked: half for its first stages, and half for later ones
ASKED_FOR = 1_000_000_000  # bytes, when the case asks for the end of every stage
SHORT = 500  # steps: a run that asks for no more keeps them all
FURTHER = 1.05  # times the furthest movement kept so far: with less, ratcheting would keep every cycle
# The same for the strain at any point that has yielded. A little more may make a hinge, so it keeps the stage's end.
MORE_YIELD, A_LITTLE_MORE_YIELD = 1.2, 1.02


def may_thin(analysis: Analysis, stages: Sequence[LoadStage]) -> bool:
    return analysis.keep != "steps" and (analysis.keep is not None or sum(each.steps or 1 for each in stages) > SHORT)


class Thinning:
    """It thins each stage once the next is done, so the last two stay whole.

    `forgotten` holds the numbers of the stages whose end is not kept. `dropped` has the path of the steps that are not,
    as `State.dropped_entry` gives it, under the index of the kept step that follows them. `peak` has each case's H of
    greatest size in the thinned stages, and the deflection there.

    Warnings and hinges are found from the kept steps. So a stage that moves further than any before keeps its end, and
    one in which a pile yields further keeps all its steps.
    """

    def __init__(self, model: FoundationModel, last: int, with_path: bool) -> None:
        self.model, self.last, self.with_path = model, last, with_path
        self.keep = model.foundation.case.analysis.keep
        self.forgotten: set[int] = set()
        self.dropped: dict[int, list[Array]] = {}
        self.peak = np.zeros((2, model.foundation.cases))
        self._used, self._every, self._used_for_yield = 0, 0, 0
        self._furthest = np.zeros((2, model.foundation.cases))
        self._yielded: dict[float, Array] = {}  # at each point, when it was last so many times further

    def thin(self, solution: fem.Solution, start: int, ends: Array, number: int, is_end: bool) -> int:
        """Thin the stage that runs from step `start` to each case's `ends`. Returns how many steps have gone."""
        steps = solution.steps
        stop, size = int(ends.max()) + 1, size_of(steps[-1].states) + steps[-1].u.nbytes
        self._used += size * (stop - start)
        end = State(self.model, solution.at(ends))
        goes_further = is_end and self._moves_further(end) | self._yields_further(end, A_LITTLE_MORE_YIELD)
        yields_further = self._yields_further(end, MORE_YIELD)
        if not number or (self.keep is None and self._used <= MEMORY / 2):
            return 0
        if yields_further and self._used_for_yield <= MEMORY / 2:
            self._used_for_yield += size * (stop - start)
            return 0
        self._note_peak(steps[start:stop])
        keeps_end = is_end and (self._keeps_end(number, size) or goes_further or yields_further)
        kept = sorted(set(ends[ends >= start].tolist())) if keeps_end else []
        if not solution.reached.all():  # in a stack, a case that has stopped stays at its last step
            kept = sorted({*kept, *solution.last[(solution.last >= start) & (solution.last < stop)].tolist()})
        if is_end and not kept and stop > start:
            self.forgotten.add(number)
        if self.with_path and len(kept) < stop - start:
            gone = [State(self.model, steps[at]) for at in range(start, stop) if at not in kept]
            self.dropped.setdefault(start, []).append(np.array([state.dropped_entry(number) for state in gone]))
        order = np.r_[:start, kept, stop : len(steps)].astype(int)
        solution.steps = [*steps[:start], *(steps[at] for at in kept), *steps[stop:]]
        solution.last = order.searchsorted(solution.last)
        return len(steps) - len(order)

    def _moves_further(self, end: State) -> bool:
        moved = np.abs([end.deflection, np.abs(end.step.u).max(axis=1)])
        if further := bool((moved > FURTHER * self._furthest).any()):
            self._furthest = np.maximum(self._furthest, moved)
        return further

    def _yields_further(self, end: State, times: float) -> bool:
        if not self.model.foundation.yields:
            return False
        yielded = np.concatenate([pile.yielded for pile in end.piles if pile.pile.shaft.yields], axis=None)
        before = self._yielded.get(times, 0.0)
        if further := bool((yielded >= np.maximum(times * before, 1)).any()):
            self._yielded[times] = np.fmax(before, np.where(yielded >= 1, yielded, 0))
        return further

    def _note_peak(self, steps: list[fem.Step]) -> None:
        for step in steps:
            H = State(self.model, step).push
            if (greater := np.abs(H) > np.abs(self.peak[0])).any():
                self.peak[:, greater] = np.array([H, State(self.model, step).deflection])[:, greater]

    def _keeps_end(self, number: int, size: int) -> bool:
        """Unless the stages are named, every so many pairs of them, so that both ends of a cycle are seen."""
        if isinstance(self.keep, tuple):
            return number in self.keep
        if not self._every:  # a power of 2, so that finer meshes keep some of the same stages
            room = MEMORY / 2 if self.keep is None else ASKED_FOR
            self._every = 2 ** int(np.ceil(np.log2(max(size * (self.last - number) / room, 1))))
        return number // 2 % self._every == 0
