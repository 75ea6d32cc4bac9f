"""The residual deflection: where the head or the cap stood when its lateral loads last came off."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilefe.arrays import Array
from pilefe.case.direction import pushes_along_x
from pilefe.case.space.pushes import pushes_along_y
from pilefe.fem import Step
from pilefe.fem.static.solver import solve_within_steps
from pilefe.results.loops import STILL, reversals

if TYPE_CHECKING:
    from pilefe.analysis.run import Run
    from pilefe.results.records import LoadPath

NOT_KEPT = -1  # in place of a step's index in the solution
_OTHER_LOADS = "line", "point", "soil", "rotation"  # the kinds of lateral load that a path does not hold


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
    return where_unloaded(path, released_in, turns[0])


def where_unloaded(path: "LoadPath", released_in: int, start: int = 0) -> Unloaded | None:
    """Where H last returned to zero. While there is no H, that of M counts, and so does the end of `released_in`."""
    H, M, deflection, stage = path.H, path.M, path.deflection, path.stage
    real_H = H * (np.abs(H) > STILL * np.abs(H).max())  # within a gap it is round-off, of either sign
    has_no_H, by_H, by_M = (real_H[:-1] == 0) & (real_H[1:] == 0), _passes_zero(real_H), _passes_zero(M)
    ends_release = (stage[1:] == released_in) & (np.diff(stage[1:], append=-1) != 0) & (M[1:] == 0)
    if not len(found := start + np.flatnonzero((by_H | ((by_M | ends_release) & has_no_H))[start:])):
        return None
    at = int(found[-1])
    if by_H[at]:  # the stage's first, since P-Δ takes H through zero again within a gap or past a peak
        at = int(found[by_H[found] & (stage[found + 1] == stage[at + 1])][0])
    elif not by_M[at]:
        return Unloaded(at + 1, 1.0, deflection[at + 1], deflection[at + 1] or 1.0)
    load = H if by_H[at] else M
    share = abs(load[at]) / abs(load[at] - load[at + 1])
    return Unloaded(at + 1, share, deflection[at] + min(share, 1) * (deflection[at + 1] - deflection[at]), load[at])


def _passes_zero(load: Array) -> Array:
    """Within each step, or at its end."""
    turn = np.conj(load[:-1]) * load[1:]
    return np.asarray((load[:-1] != 0) & (turn.real <= 0) & (np.abs(turn.imag) <= STILL * np.abs(turn.real)))


def released_in(run: "Run") -> Array:
    """In each case, the last stage that took off a lateral load of another kind than H and M, or -1."""
    foundation, acted = run.model.foundation, dict.fromkeys(_OTHER_LOADS, np.array(False))
    found, solution = np.full(foundation.cases, -1), run.solution
    last_done = np.where(solution.reached, run.stages[-1].number, run.numbers[solution.ending_stage] - 1)
    for number, stage in enumerate(foundation.case.stages, 1):
        pushes = [*pushes_along_x(stage).items(), *pushes_along_y(stage).items()]
        for kind in _OTHER_LOADS:
            if sizes := [np.abs(value) for name, value in pushes if name.startswith(kind)]:
                acts = np.not_equal(sum(sizes), 0)
                found, acted[kind] = np.where(acted[kind] & ~acts & (number <= last_done), number, found), acts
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
            if point.share != 1 or is_driven:
                ends[:, case], share[case] = own, point.share
    if not share.any():
        return found
    again = solve_within_steps(run.solution, ends, share, run.model.foundation.case.analysis._settings())
    before, after, moved = (_in_plan(run, step) for step in (*map(run.solution.at, ends), again.final))
    goes_on = (np.conj(after - before) * (moved - before)).real >= 0  # past a peak, less load takes the pile back
    return np.where(again.reached & goes_on, moved, found)


def _in_plan(run: "Run", step: Step) -> Array:
    foundation = run.model.foundation
    along_y = step.displacement(foundation.head, "uy") if foundation.is_spatial else 0.0
    return step.displacement(foundation.head, "ux") + 1j * along_y
