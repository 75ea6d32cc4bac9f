"""State space (Mei and Li, Eqs. 7 to 10): each segment has its mid-point properties, and is crossed exactly."""

import numpy as np

from pilefe.arrays import Array
from pilefe.case.case import Case
from pilefe.crosscheck.answer import Answer
from pilefe.crosscheck.grid import Method, Terms
from pilefe.crosscheck.refinement import solve
from pilefe.crosscheck.unsolved import Unsolved

GROWTH = 20  # a solution that grows by more than about e²⁰ in a segment drowns the one that decays


def state_space(case: Case, *, division: tuple[int, int] | None = None) -> Answer:
    """Solve a case by the state-space method, and refine the grid to the case's tolerance.

    To fix the grid instead, give `division`, the numbers of segments above and below the ground.
    """
    return solve(case, Method("state space", (0.5,), _transfer), division)


def _transfer(terms: Terms) -> Array:
    """The loads are a fifth column, because the paper's term after Eq. 8 inverts a singular matrix."""
    h, EI, flexibility, N, sway, drift, turning, couple, k, arm, q = (each.reshape(-1, 1) for each in terms[:-1])
    y, rotation, moment, shear, one = np.eye(5)  # each quantity is a row of factors of the state and 1
    slope, shaft = terms.slope(rotation, shear, one), turning * rotation + arm * k * y - couple * one
    rates = [-slope - drift * one, -moment / EI, shear + N * slope + sway * one - shaft, q * one - k * y]
    # No eigenvalue is much larger than this. A norm would depend on the units.
    powers = {1 / 4: k / EI, 1 / 3: arm * k / EI, 1 / 2: np.abs(N - turning) / EI + np.abs(k) * flexibility}
    radius = np.max(h * sum(np.abs(size / (1 - flexibility * N)) ** power for power, size in powers.items()))
    if not radius <= GROWTH:
        raise Unsolved("its segments are too long for so stiff a soil or so great an axial force")
    return _exponential(np.stack([*rates, np.zeros_like(slope)], axis=1) * h[..., None], radius)[:, :4]


def _exponential(matrices: Array, radius: float) -> Array:
    """Of all at once, by Taylor's series with scaling and squaring. SciPy's takes them one at a time."""
    squarings = int(np.ceil(np.log2(max(8 * radius, 1))))
    small, result = matrices / 2**squarings, np.eye(5)
    for power in range(11, 0, -1):
        result = np.eye(5) + small @ result / power
    return np.linalg.matrix_power(result, 2**squarings)
