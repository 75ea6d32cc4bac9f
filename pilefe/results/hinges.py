"""Where, and under what loads, a pile first yields and forms its hinges. For the first case of a run."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilefe import fem
from pilefe.arrays import Array
from pilefe.discretise.fibres import Sections
from pilefe.analysis.run import Run
from pilefe.analysis.moment_curvature import axial_strength, ultimate_moment
from pilefe.results.state import PileState

FORMED = 0.99  # of the ultimate moment, which steel only approaches

Usage = Callable[[PileState], Array]  # at each point, and 1 where the event happens


@dataclass(frozen=True)
class Yielding:
    """A place where the pile yields, its moment there, and the head's loads and deflection then, in kN and m."""

    depth: float
    moment: float
    stage: int
    H: float
    M: float
    V: float
    deflection: float


class Hinges:
    """Arrays run over all the points of the pile, from the head down."""

    def __init__(self, run: Run) -> None:
        self._run, self._pile = run, run.pile
        self._states = [PileState(run.pile, step) for step in run.solution.path()]
        self._depth = run.pile.depth[0].ravel()

    @cached_property
    def first_yield(self) -> Yielding | None:
        found = self._when(self._yielded)
        return found[1] if found else None

    @cached_property
    def formed(self) -> list[Yielding]:
        """One for each stretch that has yielded and reached its ultimate moment, in the order that they formed."""
        history = np.array([self._yielded(state) * np.sign(state.sections[1][0].ravel()) for state in self._states])
        worst, first = np.abs(history).max(axis=0), (np.abs(history) >= 1).argmax(axis=0)
        way = np.sign(history[first, np.arange(len(first))])
        kind = way * (worst >= 1) * (1 + self._pile.shaft.joints[0].searchsorted(self._depth))
        zones = [z for z in np.split(np.arange(len(kind)), np.flatnonzero(np.diff(kind)) + 1) if kind[z[0]]]
        found = [self._when(self._of_ultimate(zone, zone[worst[zone].argmax()])) for zone in zones]
        return [hinge for _, hinge in sorted(filter(None, found), key=lambda each: each[0])]

    @cached_property
    def squashed(self) -> float | None:
        """A depth at which the axial force alone all but exhausts the section, at the last step."""
        state = self._states[-1]
        N, at = state.sections[2][0].ravel(), (np.abs(state.sections[0][0].ravel())).argmax()
        least, most = axial_strength(self._section(at).law)
        return None if 0.97 * least < N[at] < 0.97 * most else self._place(at)

    def _place(self, point: int) -> float:
        """The outermost points stand for the ends of the pile."""
        nodes = self._pile.mesh.nodes[0]
        return float(np.r_[nodes[0], self._depth[1:-1], nodes[-1]][point])

    def _section(self, point: int) -> Sections:
        return Sections(self._pile.shaft, self._depth[point].reshape(1, 1, 1), hardened=False)

    def _yielded(self, state: PileState) -> Array:
        return self._pile.sections.yielded(*state.sections[:2])[0].ravel()

    def _of_ultimate(self, zone: Array, centre: int) -> Usage:
        law, depth = self._section(centre).law, self._depth[None]
        forces = np.unique([state.sections[2][0].ravel()[centre] for state in self._states])
        strengths = ultimate_moment(law, forces[:, None])
        modulus = (self._pile.shaft("EI", depth) / self._pile.shaft("height", depth) + 0 * depth)[0]
        share = np.isin(np.arange(depth.size), zone) * modulus[centre] / modulus  # for a taper

        def usage(state: PileState) -> Array:
            N, M = (each[0].ravel() for each in state.sections[2:])
            return np.abs(M) * share / (FORMED * np.interp(N[centre], forces, strengths) + 1e-9)

        return usage

    def _when(self, usage: Usage) -> tuple[tuple[int, float], Yielding] | None:
        """When the usage first reaches 1, as a step and a distance into it. Part of that step is solved again."""
        number = next((n for n, state in enumerate(self._states) if usage(state).max() >= 1), 0)
        if not number:
            return None
        start, end = ends = self._states[number - 1 : number + 1]
        for _ in range(6 * bool(start.step.stable[0] and end.step.stable[0])):
            if not (middle := self._between(start, *(each.step.levels for each in ends))):
                break
            ends[int(usage(middle).max() >= 1)] = middle
        (before, after), at = (usage(state) for state in ends), usage(ends[1]).argmax()
        part = (1 - before.max()) / (after.max() - before.max())
        values = [
            [state.sections[3][0].ravel()[at], *(state.level(name)[0, 0] for name in "HMV"), state.nodal[0, 0, 0]]
            for state in ends
        ]
        moment, *head = np.vecmat([1 - part, part], values).tolist()
        event = Yielding(self._place(at), moment, int(end.step.stage[0]) - self._run.offset, *head)
        return (number, abs(event.deflection - start.nodal[0, 0, 0])), event

    def _between(self, start: PileState, one: Array, other: Array) -> PileState | None:
        solution = fem.Solution(start.step.assembler)
        solution.steps[0] = start.step
        loads = dict(zip(start.step.assembler.load_names, (one + other).T / 2, strict=True))
        solution = fem.solve(solution, [fem.Stage(loads)], settings=fem.Settings(max_steps=30), check=False)
        return PileState(self._pile, solution.final) if solution.reached.all() else None
