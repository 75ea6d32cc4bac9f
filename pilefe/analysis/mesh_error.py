"""How far the runs on two meshes disagree."""

import numpy as np

from pilefe.analysis.run import Run
from pilefe.arrays import Array, join, ratio
from pilefe.fem import Ending
from pilefe.results.state import PileState


def difference(coarse: Run, fine: Run) -> Array:
    """In each case: on whole profiles, so that they cannot agree by luck at one point."""
    reached, stopped_in = fine.solution.reached, fine.solution.ending_stage
    gaps = [
        _profiles(coarse.end_of(stage), state) * done
        for stage in range(1, len(fine.stages) + 1)
        if np.count_nonzero(done := reached | (stopped_in > stage))
        and np.count_nonzero((state := fine.end_of(stage)).step.u)
    ]
    change = np.zeros(len(reached))
    if gaps:  # A state that is all but unloaded is measured against the largest of any stage.
        apart, sizes, least = np.array(gaps).transpose(1, 0, 2, 3)
        change = ratio(apart, np.maximum(sizes, 1e-3 * least.max(axis=0))).max(axis=(0, 1))
    all_reached = not np.count_nonzero(~(reached & coarse.solution.reached))
    if not all_reached or any(stage.drive or stage.arc_length for stage in fine.stages):
        change = np.maximum(change, _relative(coarse.peak[1], fine.peak[1]))
    if all_reached:
        return change
    change = np.where(reached, change, np.maximum(change, _limit_states(coarse, fine)))
    status = np.array(fine.solution.status)
    alike = (status == coarse.solution.status) & (coarse.solution.ending_stage == stopped_in)
    return np.where(alike & (status != "failed"), change, np.inf)


def _relative(coarse: Array, fine: Array) -> Array:
    return ratio(np.abs(coarse - fine), np.maximum(np.abs(fine), np.abs(coarse)))


def _profiles(coarse: PileState, fine: PileState) -> Array:
    """The greatest difference in each quantity, its own size, and the size of its kind: (3, quantities, cases)."""
    shaft, meshes = fine.pile.shaft, sorted((coarse.pile.mesh, fine.pile.mesh), key=lambda mesh: mesh.edges.size)
    depth, length = join(meshes[0].nodes, shaft.top), (shaft.tip - shaft.head)[:, 0]
    if not fine.pile.mesher.smooth:  # the nodes can then be right, and an element's cubic wrong
        depth = join(meshes[1].edges, shaft.top)
    (y0, turn0), (y1, turn1), buried = coarse.movement(depth), fine.movement(depth), depth >= shaft.top
    at_nodes = [y0 - y1, (y0 - y1) * buried, (turn0 - turn1) * (depth == shaft.head), y1, y1 * buried, turn1]
    if fine.pile.settles:
        at_nodes += [coarse.settlement(depth) - (sunk := fine.settlement(depth)), sunk]
    y_gap, buried_gap, turn_gap, moved, buried_moved, turned, *settled = np.abs(at_nodes).max(axis=2)
    M0, M1 = (state.statics.moment_at(meshes[1].edges) for state in (coarse, fine))
    M_gap, bent = np.abs([M0 - M1, M1]).max(axis=2)
    bending = bent
    if np.count_nonzero(M_gap > 1e-4 * bent):  # a pile can move without bending, and its moment is then round-off
        carried = fine.pile.mesher.stiffness * np.minimum(moved, shaft.sections["width"][:, 0] / 100) * length
        bending = np.maximum(bent, 1e-3 * np.maximum(fine.statics.scales()[1], 1e-2 * carried))
    return np.array(
        [
            [y_gap, buried_gap, turn_gap, M_gap, *settled[:1]],
            [moved, buried_moved, turned, bent, *settled[1:]],
            [moved, moved, moved / length, bending, *settled[1:]],
        ]
    )


def _limit_states(coarse: Run, fine: Run) -> Array:
    """The load at a limit is sharply defined. The deflection at which a flat peak is reached is not."""
    a, b = coarse.final, fine.final
    loads = _relative(a.step.levels, b.step.levels).max(axis=1) + 2 * fine.pile.case.analysis._settings().plateau
    moment = _relative(*(np.abs(state.statics.largest_moment()[0]) for state in (a, b)))
    under_V = np.array([False, *("V" in stage.loads for stage in fine.stages)])[fine.solution.ending_stage]
    unbounded = under_V & (fine.solution.ending == Ending.PLATEAU)  # towards buckling, any moment grows without end
    change = np.maximum(loads, 0.1 * moment * ((b.step.level("H") != 0) & ~unbounded))
    return np.where(fine.solution.ending == Ending.TURNED_BACK, _relative(a.nodal[:, 0, 0], b.nodal[:, 0, 0]), change)
