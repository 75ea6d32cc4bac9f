"""Central differences (Jiang, Li, Liu and Lin 2018, Eqs. 18 to 23), on a grid that meets every boundary."""

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.crosscheck.answer import Answer
from pilefe.crosscheck.grid import Method, Terms
from pilefe.crosscheck.refinement import solve


def finite_differences(case: Case, *, division: tuple[int, int] | None = None) -> Answer:
    """Solve a case by finite differences, and refine the grid to the case's tolerance.

    To fix the grid instead, give `division`, the numbers of intervals above and below the ground.
    """
    return solve(case, Method("finite differences", (0.0, 1.0), _transfer), division)


def _transfer(terms: Terms) -> Array:
    """y and M are differenced between nodes, and θ and Q between mid-points, in a half from each side of a node.

    That is the three-point formula for y″ = M / EI (Eq. 23), and again for M″. On a uniform pile they combine into
    the five-point Eq. 18, which loses its digits on a stiff pile; so y and M stay separate unknowns.
    """
    h, EI, _, N, sway, drift, turning, couple = (each[:, None] for each in terms[:8])
    k, arm, q = (each.T[..., None] for each in (terms.k, terms.arm, terms.q))
    y, rotation, moment, shear, one = np.eye(5)  # each quantity is a row of factors of the top's state

    mid_rotation = rotation - h / 2 * moment / EI
    mid_shear = shear + h / 2 * (q[0] * one - k[0] * y)
    mid_slope = terms.slope(mid_rotation, mid_shear, one)
    next_y = y - h * (mid_slope + drift * one)
    shaft = turning * mid_rotation + (arm[0] * k[0] * y + arm[1] * k[1] * next_y) / 2 - couple * one
    next_moment = moment + h * (mid_shear + N * mid_slope + sway * one - shaft)
    next_rotation = mid_rotation - h / 2 * next_moment / EI
    next_shear = mid_shear + h / 2 * (q[1] * one - k[1] * next_y)
    return np.stack([next_y, next_rotation, next_moment, next_shear], axis=1)
