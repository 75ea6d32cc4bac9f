"""How far the runs on two meshes disagree, and the error that follows from that."""

from typing import Any

import numpy as np

from pilefe.analysis import time_error
from pilefe.analysis.run import Run
from pilefe.arrays import Array, all_of, any_of, join, ratio
from pilefe.fem import Ending
from pilefe.fem.static.free_play import free_play
from pilefe.results.pile_state import PileState
from pilefe.results.state import State

MARGIN = 1.5  # on the estimate: where soil turns plastic abruptly, even three meshes can agree by luck
SURE = 15  # two meshes are enough if they agree so many times better than the tolerance
NEGLIGIBLE = 1e-3  # of the largest of its kind in any stage: what is smaller is measured against this
AT_REST = 1e-16  # m or radians: loads that cancel leave less, and meshes would never agree on that round-off
STANDS_APART = 1e-3  # of the furthest deflection: two runs that differ by more may have left a loose pile anywhere
COMPARED = 20  # ends of stages, or up to twice as many
CAP_ROTATION = 30  # times the movement over the length, since it is often a small difference between large effects
AT_A_LIMIT = 0.1  # the weight of the moment there, which depends on how far along a plateau the run went
ABRUPT = 0.5  # of the greatest soil reaction: one that reaches this both ways within two cells is all but a jump


def estimate(before: Array, change: Array, reached: Array, tolerance: float) -> Array:
    """The error, from the last two changes. Infinity stands for one that is not known.

    Where a curve has kinks the error falls only as h², and unevenly, so two meshes can agree by luck.
    """
    error = np.where(SURE * change <= tolerance, SURE * change, np.inf)
    if not any_of(known := before < np.inf):
        return error
    with np.errstate(invalid="ignore"):
        rate = np.minimum(np.fmax(ratio(change, before), 1 / 2), 3 / 4)
    still_to_come, plain = change * rate / (1 - rate), np.maximum(change, before / 4)
    # At a limit the change holds a fixed allowance for the plateau, so its rate means nothing.
    return np.where(known, np.where(reached, MARGIN * np.maximum(plain, still_to_come), plain), error)


def reverses_abruptly(run: Run) -> Array:
    """Whether the soil's reaction all but jumps where a pile turns. Its integral's error then falls erratically."""
    found = []
    for state in run.final.piles:
        p = np.array([plane.soil_reaction for plane in state.planes])
        strong = ABRUPT * np.abs(p).max(axis=(0, 2, 3))[:, None]
        pairs = np.concatenate([p[:, :, :-1], p[:, :, 1:]], axis=3)
        found.append(((pairs.max(axis=3) > strong) & (pairs.min(axis=3) < -strong)).any(axis=(0, 2)))
    return np.asarray(run.final.by_row(found).any(axis=1))


def difference(coarse: Run, fine: Run) -> Array:
    """In each case: on whole profiles, so that they cannot agree by luck at one point."""
    reached, stopped_in = fine.solution.reached, fine.numbers[fine.solution.ending_stage]
    gaps = [
        _ends(coarse, fine, number) * counts
        for number in _compared(coarse, fine)
        if any_of(done := reached | (stopped_in > number)) and any_of(counts := done & _has_moved(fine.end_of(number)))
    ]
    if gaps and fine.in_time:  # what is left after shaking is measured against the most that it moved
        gaps.append(_states(fine.furthest, fine.furthest))
    change = np.zeros(len(reached))
    if gaps:
        apart, sizes, of_kind = np.array(gaps).swapaxes(0, 1)
        largest = sizes.max(axis=0)  # of any stage, since a state that is unloaded may be next to nothing
        change = ratio(apart, np.maximum(largest, NEGLIGIBLE * of_kind.max(axis=0))).max(axis=(0, 1))
    if fine.in_time:
        change = np.maximum(change, time_error.difference(coarse, fine))
    all_reached = all_of(reached & coarse.solution.reached)
    if not all_reached or any(stage.drive or stage.arc_length for stage in fine.stages):
        # By size, since in symmetric cycles either direction may hold the peak.
        change = np.maximum(change, _relative(np.abs(coarse.peak[0]), np.abs(fine.peak[0])))
    if all_reached:
        return change
    is_judged = reached | np.isin(stopped_in, list(fine.in_time))
    change = np.where(is_judged, change, np.maximum(change, _limit_states(coarse, fine)))
    status = np.array(fine.solution.status)
    alike = (status == coarse.solution.status) & (coarse.solution.ending_stage == fine.solution.ending_stage)
    return np.where(alike & (status != "failed"), change, np.inf)


def _has_moved(state: State) -> Array:
    return np.asarray(np.abs(state.step.u).max(axis=1) > AT_REST)


def _ends(coarse: Run, fine: Run, number: int) -> Array:
    """`_states` at the end of a stage. Slight forces decide where a loose pile stands, so its play is compared."""
    states, foundation = (coarse.end_of(number), fine.end_of(number)), fine.model.foundation
    table = _states(*states)
    if not any(block.has_gaps for block in states[1].step.assembler.blocks):
        return table
    furthest = np.abs(fine.furthest_sideways.deflection)
    apart = np.abs(states[0].deflection - states[1].deflection)
    if not any_of(stand_apart := apart > STANDS_APART * furthest):
        return table
    before, after = (free_play(run.solution, run.end_of(number).step, foundation.head, "ux") for run in (coarse, fine))
    is_well_within = apart < np.abs(after - states[1].deflection).min(axis=0)
    gap = np.where(is_well_within, 0.0, np.abs(before - after).max(axis=0))
    are_loose = stand_apart & np.isfinite(gap)
    table[0, :, are_loose] = 0
    table[0, 0, are_loose] = gap[are_loose]
    return table


def _compared(coarse: Run, fine: Run) -> list[int]:
    """The stages whose ends are compared. Of a long history's, the first, the last and some pairs in between."""
    numbers = [number for number in fine.kept_ends if number not in coarse.forgotten and number not in fine.in_time]
    every = max(len(numbers) // COMPARED, 1)
    return [number for at, number in enumerate(numbers) if at // 2 % every == 0 or at >= len(numbers) - 2]


def _relative(coarse: Array, fine: Array) -> Array:
    return ratio(np.abs(coarse - fine), np.maximum(np.abs(fine), np.abs(coarse)))


def _states(coarse: State, fine: State) -> Array:
    """The greatest difference in each quantity, its own size, and the size of its kind: (3, quantities, cases)."""
    compare = _space_piles if fine.model.foundation.is_spatial else _piles
    table = fine.by_row([compare(*pair).T for pair in zip(coarse.piles, fine.piles, strict=True)]).max(axis=1).T
    if not fine.model.parts:
        return np.asarray(table)
    dofs, cap = ("rx", "ry", "rz") if fine.model.foundation.is_spatial else ("ry",), fine.model.foundation.head
    before, after = (np.array([state.step.displacement(cap, dof) for dof in dofs]) for state in (coarse, fine))
    of_cap = [np.abs(before - after).max(axis=0), np.abs(after).max(axis=0), CAP_ROTATION * table[2, 2]]
    return np.concatenate([table, np.array(of_cap)[:, None]], axis=1)


def _piles(coarse: PileState, fine: PileState) -> Array:
    """The same for one stack: of the deflection, that in the ground, the head's rotation, and the moment; and so on."""
    pile, meshes = fine.pile, sorted((coarse.pile.mesh, fine.pile.mesh), key=lambda mesh: mesh.edges.size)
    shaft, edges, width = pile.shaft, meshes[1].edges, pile.shaft.sections["width"][:, 0]
    # Where something changes abruptly the nodes can be right, and an element's cubic wrong.
    depth, length = join(meshes[0].nodes if pile.mesher.smooth else edges, shaft.top), (shaft.tip - shaft.head)[:, 0]
    (y0, turn0), (y1, turn1), buried = coarse.movement(depth), fine.movement(depth), depth >= shaft.top
    at_nodes = [y0 - y1, (y0 - y1) * buried, (turn0 - turn1) * (depth == shaft.head), y1, y1 * buried, turn1]
    y_gap, buried_gap, turn_gap, deflected, buried_deflected, turned = np.abs(at_nodes).max(axis=2)
    M_gap, bent = _gap_and_size(coarse.forces.moment.at(edges), fine.forces.moment.at(edges))
    moved, bending, axial = deflected, bent, []
    if any_of(M_gap > NEGLIGIBLE / 10 * bent):  # a pile can move without bending, and its moment is then round-off
        M_gap = np.where(bent < fine.noise[:, 1], 0.0, M_gap)
        bending = np.maximum(bent, NEGLIGIBLE * fine.forces.scales()[:, 1])
    if pile.axial.has_settlement:
        sunk_gap, sunk = _gap_and_size(coarse.settlement(depth), fine.settlement(depth))
        moved = np.maximum(deflected, sunk)
        axial.append((sunk_gap, sunk, moved))
    if pile.mesher.held:  # the share of the loads that each pile takes is part of the answer
        N_gap, N = _gap_and_size(coarse.axial_force(depth), fine.axial_force(depth))
        if (N_gap > NEGLIGIBLE / 10 * N).any():  # nor need it carry any, as when the soil takes the whole group along
            N_gap = np.where(fine.noise[:, 0] > N, 0.0, N_gap)
        bending = np.maximum(bending, N * width)
        axial.append((N_gap, N, bending / width))
    lateral = (y_gap, deflected, moved), (buried_gap, buried_deflected, moved), (turn_gap, turned, moved / length)
    return np.array([*lateral, (M_gap, bent, bending), *axial]).swapaxes(0, 1)


def _space_piles(coarse: Any, fine: Any) -> Array:
    """The same in the worse of two planes, measured against the larger; and then the twist."""
    table = np.maximum(*map(_piles, coarse.planes, fine.planes))
    depth = min(coarse.pile.mesh.nodes, fine.pile.mesh.nodes, key=np.size)
    gap, twisted = _gap_and_size(coarse.twist(depth), fine.twist(depth))
    of_twist = np.array([gap, twisted, np.maximum(twisted, CAP_ROTATION * table[2, 2])])
    return np.concatenate([table, of_twist[:, None]], axis=1)


def _gap_and_size(coarse: Array, fine: Array) -> Array:
    return np.asarray(np.abs([coarse - fine, fine]).max(axis=2))


def _limit_states(coarse: Run, fine: Run) -> Array:
    """The load at a limit is sharply defined. The deflection at which a flat peak is reached is not."""
    a, b, ending = coarse.final, fine.final, fine.solution.ending
    still_to_gain = 2 * b.model.foundation.case.analysis._settings().plateau * b.step.levels.any(axis=1)
    greatest = np.abs([a.step.levels, b.step.levels, fine.solution._greatest_levels]).max(axis=0)
    loads = ratio(np.abs(a.step.levels - b.step.levels), greatest).max(axis=1) + still_to_gain
    moment = _relative(np.abs(a.largest_moment()[0]), np.abs(b.largest_moment()[0]))
    under_V = np.array([False, *("V" in stage.loads for stage in fine.stages)])[fine.solution.ending_stage]
    unbounded = under_V & (ending == Ending.PLATEAU)  # towards buckling, any moment grows without end
    change = np.maximum(loads, AT_A_LIMIT * moment * ((b.push != 0) & ~unbounded))
    return np.where(ending == Ending.TURNED_BACK, _relative(a.deflection, b.deflection), change)
