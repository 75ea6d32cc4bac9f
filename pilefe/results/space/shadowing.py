"""The way that each pile of a spatial group has moved, and whether its p-multiplier suits that."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.case.loading import Stage
from pilefe.case.space.pushes import is_pushed
from pilefe.discretise.space.group import SpaceGroup
from pilefe.formatting import significant
from pilefe.results.state import State
from pilefe.results.through_soil import movement_through_soil, start_of_push

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

STILL = 1e-6  # of the largest displacement: a pile that moves less has no direction
MOVES = 0.2  # of the furthest that any pile has moved in plan: the multiplier of one that has moved less hardly matters
UNSUITED = 0.1  # of the multiplier


def movement_in_plan(state: State, start: State | None = None) -> Array:
    """Of each pile through the soil, as x + iy: (cases, piles). It is zero where there is none."""
    moved = movement_through_soil(state, start)
    return np.where(np.abs(moved) > STILL * np.abs(state.step.u).max(axis=1, keepdims=True), moved, 0)


def _only_changes_V(stage: Stage) -> bool:
    return all(value is None for name, value in stage if name not in ("V", "steps", "control"))


def of_multipliers(run: "Run") -> Iterator[tuple[int, str]]:
    group = run.model.foundation
    if not isinstance(group, SpaceGroup) or not group.shadowing.follows_movement:
        return
    moved, used = movement_in_plan(run.final), run.final.p_multipliers
    suited, furthest = group.shadowing.towards(moved), np.abs(movement_in_plan(run.furthest)).max(axis=1, keepdims=True)
    off = np.abs(used / suited - 1) * (np.abs(moved) > MOVES * furthest)
    if start := start_of_push(run, group.push_of, len(group.push_of)):
        off = np.minimum(off, np.abs(used / group.shadowing.towards(movement_in_plan(run.final, start)) - 1))
    last = next((each for each in reversed(group.case.stages) if not _only_changes_V(each)), group.case.stages[-1])
    for case in np.flatnonzero((off.max(axis=1) > UNSUITED) & is_pushed(last)).tolist():
        pile = int(off[case].argmax())
        has, needs = (significant(each[case, pile], 2) for each in (used, suited))
        problem = (
            f"Pile {pile + 1} has a p-multiplier of {has}, but the direction of its final movement would give {needs}."
        )
        yield case, f"{problem} If that matters, give each pile its p_multiplier."
