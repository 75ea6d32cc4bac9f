"""Where, and under what loads, piles first yield and form their hinges. For a run of one case."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.case.shaft import Shaft
from pilefe.discretise.biaxial_fibres import BiaxialSections
from pilefe.discretise.fibres import Sections
from pilefe.fem import TimeStep
from pilefe.fem.static.midway import midway
from pilefe.results.other_loads import in_words, other_levels
from pilefe.results.pile_state import SectionState
from pilefe.results.records import Yielding
from pilefe.results.space.pile_state import SpacePileState
from pilefe.results.space.records import SpaceYielding
from pilefe.results.space.yielding import strength_along_moment
from pilefe.results.state import State
from pilefe.results.strength.moment_curvature import axial_strength, ultimate_moment

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

FORMED = 0.99  # of the ultimate moment, which steel only approaches
UNLOADED = 0.95  # of that: a hinge with less has stopped turning, unless it is softening
SQUASHED = 0.97  # of the axial strength: nearer than this, what moment is left does not matter
NEAR_YIELD = 0.5  # of the strain at first yield: with less, a section is far from its ultimate moment
BISECTIONS = 6  # of the step in which an event happens

Usage = Callable[[State], Array]  # at each point, and 1 where the event happens


class Event(NamedTuple):
    """It happens a `part` of the way between two `states`. `when` is its step plus the fraction into that."""

    when: float
    row: int
    depth: float
    moment: float
    stage: int
    states: tuple[State, State]
    part: float

    def record(self, head_of: int | None, row: int | None) -> Yielding:
        """With the loads and the deflection of the cap, or of one row's head."""
        before, after = (np.ravel(state.head(head_of)) for state in self.states)
        deflection, _, H, M, V, _, *in_space = (before + self.part * (after - before)).tolist()
        plane = self.depth, self.moment, self.stage, H, M, V, deflection, row
        first, last = map(other_levels, self.states)
        others = in_words({name: level + self.part * (last[name] - level) for name, level in first.items()})
        if in_space:
            return SpaceYielding(*plane, in_space[0], *in_space[3:], other_loads=others)
        return Yielding(*plane, other_loads=others)


class Hinges:
    """Events are in the order that they happened."""

    def __init__(self, run: "Run") -> None:
        self.run, foundation = run, run.model.foundation
        self.states = [State(run.model, step) for step in run.solution.path()]
        self._solved: dict[float, State | None] = {}
        self._rows = [_RowHinges(self, row) for row, case in enumerate(foundation.row_cases) if Shaft(case.pile).yields]

    @cached_property
    def first_yields(self) -> list[Event]:
        """One for each row that yields."""
        return _in_order([row.when(row.yielded) for row in self._rows])

    @cached_property
    def formed(self) -> list[Event]:
        """One for each stretch that has reached its ultimate moment, and more if other loads later move its hinge."""
        return _in_order([event for event, _ in self._formed])

    @cached_property
    def still_turning(self) -> list[Event]:
        """Those that have not unloaded by the last step."""
        return _in_order([event for event, turns in self._formed if turns])

    @cached_property
    def _formed(self) -> list[tuple[Event, bool]]:
        return [each for row in self._rows for each in row.formed()]

    @cached_property
    def squashed(self) -> list[tuple[int, float]]:
        """The rows whose axial force alone all but exhausts a section at the last step, each with that depth."""
        return [(row.row, depth) for row in self._rows if (depth := row.squashed()) is not None]

    def between(self, number: int, ends: list[State], fraction: float) -> State | None:
        """Part of a step, solved again under its loads. It lies midway between these ends."""
        if (key := number + fraction) not in self._solved:
            step = midway(self.states[number - 1].step, ends[0].step, ends[1].step)
            self._solved[key] = step and State(self.run.model, step)
        return self._solved[key]


def _in_order(events: list[Event | None]) -> list[Event]:
    return sorted(filter(None, events), key=lambda event: event.when)


def _only(points: Array, usage: Usage) -> Usage:
    return lambda state: usage(state) * points


class _RowHinges:
    """Arrays run over all the points of one row's pile, from the head down."""

    def __init__(self, hinges: Hinges, row: int) -> None:
        foundation = hinges.run.model.foundation
        self.hinges, self.row, self.states = hinges, row, hinges.states
        self.shaft, (self._stack, self._copy) = Shaft(foundation.row_cases[row].pile), foundation.find(row)
        self.depth = self._own(hinges.run.model.piles[self._stack].depth)

    def yielded(self, state: State) -> Array:
        return self._own(state.piles[self._stack].yielded)

    def stretches(self) -> list[Usage]:
        """How near each stretch that has yielded is to its ultimate moment."""
        history = np.array([self.yielded(state) * np.sign(self._sections(state).curvature) for state in self.states])
        worst, bend_oppositely = np.abs(history).max(axis=0), (history[:, 1:] * history[:, :-1]).sum(axis=0) < 0
        kind = (worst >= 1) * (1 + self.shaft.joints[0].searchsorted(self.depth))
        zones = np.split(np.arange(len(kind)), np.flatnonzero((np.diff(kind) != 0) | bend_oppositely) + 1)
        return [self._of_ultimate(zone, zone[worst[zone].argmax()]) for zone in zones if kind[zone[0]]]

    def formed(self) -> list[tuple[Event, bool]]:
        """Each hinge, and whether it is still turning at the last step."""
        found = [(event, usage) for usage in self.stretches() if (event := self.when(usage))]
        if not found:
            return []
        stages = np.array([self.hinges.run.number(state.step) for state in self.states])
        for first, usage in found[:]:
            for number in np.flatnonzero((np.diff(stages, append=-1) != 0) & (stages > first.stage)):
                used = usage(self.states[number])
                if self._has_moved(used, [event for event, _ in found]) and (new := self.when(_only(used >= 1, usage))):
                    found.append((new, usage))
        curvature = np.abs([self._sections(state).curvature for state in self.states])
        is_bent_most = curvature[-1] >= curvature.max(axis=0)

        def turns(event: Event, usage: Usage) -> bool:
            at = self._point_of(event)
            return bool(event.stage == stages[-1] or is_bent_most[at] or usage(self.states[-1])[at] >= UNLOADED)

        return [(event, turns(event, usage)) for event, usage in found]

    def _has_moved(self, used: Array, events: list[Event]) -> bool:
        """Whether a stretch is at its ultimate moment away from every hinge so far, and its own have unloaded."""
        depth = self.depth[used.argmax()]
        height = self.shaft("height", np.full((1, 1), depth)).item()
        is_new = all(abs(each.depth - depth) > height and used[self._point_of(each)] < UNLOADED for each in events)
        return is_new and bool(used.max() >= 1)

    def _point_of(self, event: Event) -> int:
        return int(np.abs(self.depth - event.depth).argmin())

    def squashed(self) -> float | None:
        strain, _, N, _ = self._sections(self.states[-1])
        least, most = axial_strength(self._section(at := int(np.abs(strain).argmax())).law)
        return None if SQUASHED * least < N[at] < SQUASHED * most else self._depth_of(at)

    def when(self, usage: Usage) -> Event | None:
        """When the usage first reaches 1."""
        if not (number := next((n for n, state in enumerate(self.states) if usage(state).max() >= 1), 0)):
            return None
        ends, fractions = self.states[number - 1 : number + 1], [0.0, 1.0]
        stage, stable = self.hinges.run.number(ends[1].step), all(state.step.stable[0] for state in ends)
        if number in self.hinges.run.dropped:  # the steps before it were not kept, so it is known only by then
            at, state = int(usage(ends[1]).argmax()), ends[1]
            return Event(
                number, self.row, self._depth_of(at), self._sections(state).M[at].item(), stage, (state, state), 1
            )
        for _ in range(BISECTIONS if stable and not any(isinstance(each.step, TimeStep) for each in ends) else 0):
            if not (middle := self.hinges.between(number, ends, sum(fractions) / 2)):
                break
            side = int(usage(middle).max() >= 1)
            ends[side], fractions[side] = middle, sum(fractions) / 2
        before, after = (usage(state) for state in ends)
        at, part = int(after.argmax()), (1 - before.max()) / (after.max() - before.max())
        moment, when = np.array([[self._sections(state).M[at] for state in ends], fractions]) @ [1 - part, part]
        return Event(number + when, self.row, self._depth_of(at), moment.item(), stage, (ends[0], ends[1]), part)

    def _own(self, values: Array) -> Array:
        return np.ravel(values[self._copy % len(values)])

    def _sections(self, state: State) -> SectionState:
        return SectionState(*map(self._own, state.piles[self._stack].sections))

    def _depth_of(self, point: int) -> float:
        """The outermost points stand for the ends of the pile."""
        return float(np.r_[self.shaft.head[0], self.depth[1:-1], self.shaft.tip[0]][point])

    def _section(self, point: int) -> Sections:
        return Sections(self.shaft, self.depth[point].reshape(1, 1, 1), hardened=False)

    def _of_ultimate(self, zone: Array, centre: int) -> Usage:
        depth = self.depth[None]
        in_space = isinstance(self.states[0].piles[self._stack], SpacePileState)
        strength = self._biaxial_strength(centre) if in_space else self._strength(centre)
        modulus = np.broadcast_to(self.shaft("EI", depth) / self.shaft("height", depth), depth.shape)[0]
        share = np.isin(np.arange(depth.size), zone) * modulus[centre] / modulus  # for a taper

        def usage(state: State) -> Array:
            return np.asarray(np.abs(self._sections(state).M) * share / (FORMED * strength(state) + 1e-9))

        return usage

    def _strength(self, point: int) -> Callable[[State], float]:
        """The ultimate moment under the axial force of a state."""
        forces = np.unique([self._sections(state).N[point] for state in self.states])
        strengths = ultimate_moment(self._section(point).law, forces[:, None])
        return lambda state: float(np.interp(self._sections(state).N[point], forces, strengths))

    def _biaxial_strength(self, point: int) -> Callable[[State], float]:
        """The same in the direction of its moment. Well before yield it is not worked out."""

        def at_point(state: State) -> list[Array]:
            pile = state.piles[self._stack]
            assert isinstance(pile, SpacePileState)
            own = [each[self._copy % len(each)] for each in pile.biaxial_sections[1:]]
            return [each.reshape(len(self.depth), *each.shape[2:])[point] for each in own]

        sections = BiaxialSections(self.shaft, self.depth[point].reshape(1, 1, 1), hardened=False)
        known = [at_point(state) for state in self.states if self.yielded(state)[point] >= NEAR_YIELD]
        strength = strength_along_moment(sections, known)

        def in_state(state: State) -> float:
            if self.yielded(state)[point] < NEAR_YIELD:
                return np.inf
            return strength(*at_point(state)) or np.inf

        return in_state
