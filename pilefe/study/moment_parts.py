"""A solved pile's moment by its causes: Zhang et al. 2020, Eqs. 9 to 13.

M′ = Q + N θ − m        Q′ = q − p
"""

from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array
from pilefe.case.checks.dynamics import refuse_if_in_time
from pilefe.case.space.scope import refuse_if_spatial
from pilefe.errors import InputError
from pilefe.results.result import Result

POINTS = 4001  # the midpoint rule on these is far finer than any mesh's tolerance


@dataclass(frozen=True)
class MomentParts:
    """The moment at each depth in kN m, divided by its causes. The four parts add up to `total`."""

    depth: Array  # m
    total: Array
    loads: Array  # the lateral loads, the applied moments, and the reactions of supports and springs
    soil: Array  # the soil reaction p
    p_delta: Array  # the vertical forces on the deflected axis: Eq. 9, and the term in δ of Eq. 11
    shaft: Array  # the shaft moment m: the term in r of Eq. 11


def moment_parts(result: Result, *, depth: Array | None = None, step: int = -1) -> MomentParts:
    """Divide a solved pile's moment by its causes, at any depths (m) and step, as for `Result.profile_at`."""
    if not isinstance(result, Result):
        raise InputError("It is for one pile. Give what pf.solve returns for a Case, or a group's pile(row).", "result")
    refuse_if_spatial(result.case, "Splitting the moment into its parts")
    refuse_if_in_time(result.case, "Splitting the moment into its parts")
    asked, cuts = result.profile_at(depth, step=step), result.profile.depth
    z = np.unique(np.concatenate([np.linspace(cuts[0], cuts[-1], POINTS), cuts, asked.depth]))
    ends, middle = result.profile_at(z, step=step), result.profile_at((z[1:] + z[:-1]) / 2, step=step)
    fall = np.diff(z + ends.settlement if result.case.pile.beam == "corotational" else z)  # there levers shorten
    # A profile has a point on each side of every support and point load, and their forces are the jumps between.
    jump = np.diff(z) < 1e-10 * (z[-1] - z[0])
    force = _line_load(result, middle.depth, step) * np.diff(z) + jump * np.diff(ends.shear)
    gains = [
        (ends.shear[0] + force.cumsum() - force / 2) * fall + jump * np.diff(ends.moment),
        middle.axial_force * (np.tan(np.radians(result.case.pile.tilt)) * np.diff(z) - np.diff(ends.deflection)),
        -middle.shaft_moment * np.diff(z),
    ]
    loads, p_delta, shaft = np.cumulative_sum(gains, axis=1, include_initial=True)[:, z.searchsorted(asked.depth)]
    loads += ends.moment[0]
    # The rest is the moment of p as the mesh integrates it, so the parts add up on any mesh.
    return MomentParts(asked.depth, asked.moment, loads, asked.moment - loads - p_delta - shaft, p_delta, shaft)


def _line_load(result: Result, z: Array, step: int) -> Array:
    q = np.zeros_like(z)
    for number, stage in enumerate(result.case.stages, 1):
        for load in stage.line_load or ():
            level = result._history.state(step).level(f"line {number}").item()
            q += level * np.interp(z, [load.top, load.bottom], np.broadcast_to(load.q, 2), left=0, right=0)
    return q
