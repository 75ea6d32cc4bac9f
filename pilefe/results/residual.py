"""The residual deflection: where the head or the cap stood when its lateral loads last came off."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe.arrays import Array, Values
from pilefe.fem.static.solver import solve_within_steps
from pilefe.results.loops import STILL, reversals

if TYPE_CHECKING:
    from pilefe.analysis.run import Run
    from pilefe.results.records import LoadPath

NOT_KEPT = -1  # in place of a step's index in the solution
_OTHER_LOADS = "line", "point", "soil", "rotation"  # how the names of the lateral loads begin that a path lacks


class Unloaded(NamedTuple):
    """A point of one case's path, at a `share` of the way through a step. In plan, its last two are complex."""

    step: int
    share: float
    deflection: complex  # interpolated
    load_before: complex


def in_plane(path: "LoadPath", released_in: int) -> Unloaded | None:
    """The head must have come back, or else the load has only fallen past a peak."""
    if len(turns := reversals(path)) < 2:
        return None
    return where_unloaded(path.H, path.M, path.deflection, path.stage == released_in, turns[0])


def where_unloaded(H: Array, M: Array, deflection: Array, is_release: Array, start: int = 0) -> Unloaded | None:
    """Where H last passed through zero. While there is no H, that of M counts, and so does the end of the release.

    `is_release` marks the steps of the stage that last took off the other lateral loads.
    """
    H = H * (np.abs(H) > STILL * np.abs(H).max())  # within a gap it is round-off, of either sign
    has_no_H, by_H, by_M = (H[:-1] == 0) & (H[1:] == 0), _passes_zero(H), _passes_zero(M)
    ends_release = is_release[1:] & ~np.append(is_release[2:], False) & (M[1:] == 0)
    if not len(found := np.flatnonzero((by_H | ((by_M | ends_release) & has_no_H))[start:])):
        return None
    at = start + int(found[-1])
    if not (by_H[at] or by_M[at]):
        return Unloaded(at + 1, 1.0, deflection[at + 1], deflection[at + 1] or 1.0)
    load = H if by_H[at] else M
    share = abs(load[at]) / abs(load[at] - load[at + 1])
    return Unloaded(at + 1, share, deflection[at] + share * (deflection[at + 1] - deflection[at]), load[at])


def _passes_zero(load: Array) -> Array:
    """Within each step, or at its end."""
    turn = np.conj(load[:-1]) * load[1:]
    return np.asarray((load[:-1] != 0) & (turn.real <= 0) & (np.abs(turn.imag) <= STILL * np.abs(turn.real)))


def released_in(run: "Run") -> Array:
    """In each case, the last stage that took off all of the other lateral loads, or -1."""
    levels: dict[str, Values] = {}
    found, acted = np.full(run.model.foundation.cases, -1), np.array(False)
    for stage in run.stages:
        if changes := {name: level for name, level in stage.loads.items() if name.startswith(_OTHER_LOADS)}:
            levels |= changes
            acts = np.not_equal(sum(map(np.abs, levels.values())), 0)
            is_done = run.solution.reached | (run.numbers[run.solution.ending_stage] > stage.number)
            found, acted = np.where(acted & ~acts & is_done, stage.number, found), acts
    return found


def deflections(run: "Run", points: Sequence[Unloaded | None], steps: Sequence[Array]) -> Array:
    """At a point of each case's path, as x + iy; or NaN. `steps` give the index of each step in the solution.

    The curve is far from straight where the load is small. So a step is solved again as far as the point, unless it
    ends there under load control, or was not kept.
    """
    found = np.array([np.nan if point is None else point.deflection for point in points], complex)
    ends, share = np.zeros((2, len(found)), int), np.zeros(len(found))
    for case, (point, index) in enumerate(zip(points, steps, strict=True)):
        if point and NOT_KEPT not in (own := index[point.step - 1 : point.step + 1]):
            is_driven = run.stages[run.stage_of[own[1], case] - 1].drive is not None
            if point.share < 1 or is_driven:
                ends[:, case], share[case] = own, point.share
    if not share.any():
        return found
    settings = run.model.foundation.case.analysis._settings()
    again, head = solve_within_steps(run.solution, ends, share, settings), run.model.foundation.head
    moved = again.final.displacement(head, "ux")
    if run.model.foundation.is_spatial:
        moved = moved + 1j * again.final.displacement(head, "uy")
    return np.where(again.reached, moved, found)
