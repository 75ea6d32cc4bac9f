"""The paper's own fit to the moments: Zhang et al. 2020, Eq. 6.

M = a exp(−b z²) sin(c z) + d exp(−e z²)
"""

from itertools import product

import numpy as np

from pilefe.arrays import Array


def fit_damped_sine(depth: Array, moment: Array, z: Array) -> tuple[Array, Array]:
    """M and M″ at `z`, from one load's moments. Only b, c and e are searched for: a and d follow linearly."""
    from scipy.optimize import least_squares

    known = np.isfinite(moment)
    depth, moment = depth[known], moment[known]
    peak = np.abs(moment).max()
    length = depth[np.abs(moment) > 0.2 * peak].max()

    def sizes(logs: Array) -> tuple[Array, Array]:
        terms = _terms(np.exp(logs), depth / length)[0]
        factors = np.linalg.lstsq(terms, moment)[0]
        return factors, (terms @ factors - moment) / peak

    # The misfit has many minima, so the search starts from the best few points of a grid.
    grid = np.log(list(product((0.3, 1, 3), (0.5, 1.5, 3), (1, 3, 10, 30))))
    starts = sorted(grid, key=lambda logs: np.square(sizes(logs)[1]).sum())[:3]
    found = [least_squares(lambda logs: sizes(logs)[1], start, bounds=(-5, 5), ftol=1e-6) for start in starts]
    logs = min(found, key=lambda each: each.cost).x
    (terms, bends), factors = _terms(np.exp(logs), z / length), sizes(logs)[0]
    return terms @ factors, bends @ factors / length**2


def _terms(rates: Array, z: Array) -> tuple[Array, Array]:
    """The two terms, and their second derivatives."""
    b, c, e = rates
    wave, bell = np.exp(-b * z**2 + 1j * c * z), np.exp(-e * z**2)
    bends = [(wave * ((1j * c - 2 * b * z) ** 2 - 2 * b)).imag, bell * (4 * e**2 * z**2 - 2 * e)]
    return np.column_stack([wave.imag, bell]), np.column_stack(bends)
