"""The way that each pile moves through the soil, on which a slope's curve and a group's p-multipliers depend."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array, columns, pick, ratio
from pilefe.results.pile_state import PileState
from pilefe.results.space.pile_state import SpacePileState
from pilefe.results.state import State
from pilefe.soil.reactions import soil_movements

if TYPE_CHECKING:
    from pilefe.analysis.run import Run

CLEAR = 0.2  # of a pile's largest movement in the soil: a smaller one, as beside a prop, does not show its way
_SAMPLES = np.r_[0, np.geomspace(0.01, 1, 20)]  # of the length in the soil


def movement_through_soil(state: State, start: State | None = None) -> Array:
    """As x + iy, from rest or from a `start`: (cases, rows).

    It has the direction of the highest clear movement, and the size of the largest.
    """
    profiles = [_profile(pile) for pile in state.piles]
    if start:
        profiles = [moved - _profile(pile) for moved, pile in zip(profiles, start.piles, strict=True)]
    return state.by_row([_main_movement(moved) for moved in profiles])[..., 0]


def start_of_push(run: "Run", pushes: Sequence[int], number: int) -> State | None:
    """Where a stage's push took over from another. `pushes` names that of each stage.

    An earlier push may leave the piles far to one side, so that only the movement since then shows their way.
    """
    before = max((at for at in range(1, number) if pushes[at - 1] != pushes[number - 1]), default=0)
    return run.end_of(before) if before and before not in run.forgotten else None


def _profile(state: PileState) -> Array:
    case = state.pile.case
    top = columns([case._soil_top])
    depth = top + (state.pile.shaft.tip - top) * _SAMPLES
    if isinstance(state, SpacePileState):
        moved = state.in_plan(depth)[0] @ np.array([1, 1j, 0])
    else:
        moved = state.horizontal(depth) + 0j
    along_y = soil_movements(case, depth, "across")
    for name, x in soil_movements(case, depth).items():
        moved = moved - state.level(name) * (x + 1j * along_y.get(name, 0.0))
    return np.asarray(moved)


def _main_movement(moved: Array) -> Array:
    largest = np.abs(moved).max(axis=1, keepdims=True)
    # The area that it sweeps from the top down is greatest at the end of its main lobe, and not of one above a prop.
    swept = (moved * np.gradient(_SAMPLES)).cumsum(axis=1)
    main = pick(swept, np.abs(swept).argmax(axis=1, keepdims=True))
    is_clear = (np.abs(moved) >= CLEAR * largest) & ((moved * main.conj()).real > 0)
    highest = pick(moved, is_clear.argmax(axis=1, keepdims=True))
    return np.asarray(highest * ratio(largest, np.abs(highest)))
