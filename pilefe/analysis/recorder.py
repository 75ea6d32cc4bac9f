"""Keeps a long history in bounded memory: the head's path at every step, but the states of only some."""

from typing import Any

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.discretise.foundation import FoundationModel
from pilefe.results.state import State

MEMORY = 100_000_000  # bytes of states that a run keeps unasked: half for its first stages, and half for later ones
ASKED_FOR = 1_000_000_000  # bytes, when the case asks for the end of every stage
SHORT = 500  # steps: a run that asks for no more keeps them all


def size_of(state: Any) -> int:
    """In bytes."""
    if isinstance(state, dict | tuple | list):
        return sum(map(size_of, state.values() if isinstance(state, dict) else state))
    return int(getattr(state, "nbytes", 0))


class Recorder:
    """It thins each stage once the next is done, so the last two stay whole.

    `forgotten` holds the numbers of the stages whose end is not kept. `dropped` has the path of the steps that are not,
    as `State.dropped_entry` gives it, under the index of the kept step that follows them.
    """

    def __init__(self, model: FoundationModel, last: int, with_path: bool) -> None:
        self.model, self.last, self.with_path = model, last, with_path
        self.keep = model.foundation.case.analysis.keep
        self.forgotten: set[int] = set()
        self.dropped: dict[int, list[Array]] = {}
        self._used, self._every = 0, 0

    def thin(self, solution: fem.Solution, start: int, ends: Array, number: int, is_end: bool) -> int:
        """Thin the stage that runs from step `start` to each case's `ends`. Returns how many steps have gone."""
        steps = solution.steps
        stop, size = int(ends.max()) + 1, size_of(steps[-1].states) + steps[-1].u.nbytes
        self._used += size * (stop - start)
        if not number or self.keep == "steps" or (self.keep is None and self._used <= MEMORY / 2):
            return 0
        kept = sorted(set(ends[ends >= start].tolist())) if is_end and self._keeps_end(number, size) else []
        if not solution.reached.all():  # in a stack, a case that has stopped stays at its last step
            kept = sorted({*kept, *solution.last[(solution.last >= start) & (solution.last < stop)].tolist()})
        if is_end and not kept and stop > start:
            self.forgotten.add(number)
        if self.with_path:
            gone = [State(self.model, steps[at]) for at in range(start, stop) if at not in kept]
            tables = self.dropped.setdefault(start, [])
            if gone:
                tables.append(np.array([state.dropped_entry(number) for state in gone]))
        order = np.r_[:start, kept, stop : len(steps)].astype(int)
        solution.steps = [*steps[:start], *(steps[at] for at in kept), *steps[stop:]]
        solution.last = order.searchsorted(solution.last)
        return len(steps) - len(order)

    def _keeps_end(self, number: int, size: int) -> bool:
        """Unless the stages are named, every so many pairs of them, so that both ends of a cycle are seen."""
        if isinstance(self.keep, tuple):
            return number in self.keep
        if not self._every:  # a power of 2, so that finer meshes keep some of the same stages
            room = MEMORY / 2 if self.keep is None else ASKED_FOR
            self._every = 2 ** int(np.ceil(np.log2(max(size * (self.last - number) / room, 1))))
        return number // 2 % self._every == 0
