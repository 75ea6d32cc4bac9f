"""The secant stiffness of a material whose strain has two parts."""

import numpy as np

from pilefe.arrays import Array, ratio


def secant_matrix(stress: Array, strain: Array, at_rest: Array, shape: Array) -> Array:
    """A symmetric matrix that turns the strain into the stress: a multiple of `shape`, and a rest if that needs one."""
    shaped = np.matvec(shape, strain)
    work = np.vecdot(shaped, strain)[..., None, None]
    times = ratio(np.vecdot(stress, strain)[..., None, None], work)
    rest = ratio((stress - times[..., 0] * shaped)[..., :, None] * shaped[..., None, :], work)
    return np.where(work > 0, times * shape + rest + rest.mT, at_rest)
