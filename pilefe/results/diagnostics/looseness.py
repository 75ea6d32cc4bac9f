"""Warnings about a pile that is loose in its gap, at the end or when it was last unloaded."""

from typing import TYPE_CHECKING

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.static.free_play import PLAY, free_play
from pilefe.formatting import significant
from pilefe.results.diagnostics.by_case import Warnings
from pilefe.results.loops import STILL
from pilefe.results.pile_state import level_of
from pilefe.results.state import State

if TYPE_CHECKING:
    from pilefe.analysis.run import Run


def of_looseness(run: "Run") -> Warnings:
    foundation = run.model.foundation
    ends = free_play(run.solution, run.final.step, foundation.head, "ux")
    for case in np.flatnonzero(np.isfinite(ends[0]) & run.solution.reached).tolist():
        play = f"almost no force is needed to move its {foundation.head_name} {_range_of(ends[:, case])}"
        yield (
            case,
            f"The {foundation.noun} is loose in its gap: {play}. "
            "The figures are for the position where the loading left it. "
            "The error estimate does not cover a position that is inside this range.",
        )
    if any(block.has_gaps for block in run.solution.assembler.blocks):
        yield from _of_a_loose_residual(run)


def _of_a_loose_residual(run: "Run") -> Warnings:
    """At the last step with no H, unless that is the end. At the edge of its gap, a pile has a clear position."""
    H = np.abs([level_of(step, "H") for step in run.solution.steps]) * (run.stage_of >= 0)
    is_unloaded = (STILL * np.maximum.accumulate(H) > H) & (run.stage_of >= 0)
    index = len(H) - 1 - is_unloaded[::-1].argmax(axis=0)
    if not any(wanted := is_unloaded.any(axis=0) & (index < run.solution.last)):
        return
    state = State(run.model, run.solution.at(np.where(wanted, index, run.solution.last)))
    ends = free_play(run.solution, state.step, run.model.foundation.head, "ux")
    is_inside = np.abs(ends - state.deflection).min(axis=0) > PLAY * np.abs(run.furthest_sideways.deflection)
    for case in np.flatnonzero(wanted & is_inside).tolist():
        problem = f"When H was last zero, the {run.model.foundation.noun} was free to move {_range_of(ends[:, case])}"
        yield case, f"{problem}. Very small forces decided where it stood, so the residual deflection is uncertain."


def _range_of(ends: Array) -> str:
    least, most = (significant(round(end, 4), 3) for end in ends.tolist())
    return f"anywhere from {least} to {most} m"
