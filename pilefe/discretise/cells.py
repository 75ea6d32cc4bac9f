"""Polynomials in the fraction along a cell, as their six coefficients on the last axis."""

import numpy as np

from pilefe.arrays import Array
from pilefe.fem.line import CUBIC_FIT, powers

TERMS = 6
FIT = np.pad(CUBIC_FIT.T, ((0, 0), (0, TERMS - 4)))  # from values at the Gauss points
INTEGRAL = np.diag(1 / np.arange(1.0, TERMS), k=1)  # from 0
DERIVATIVE = np.diag(np.arange(1.0, TERMS), k=-1)


def between_points(values: Array, along: Array) -> Array:
    """At a fraction `along` a cell, from values at its Gauss points, or one for the whole cell, on the last axis."""
    found: Array = np.vecdot(np.broadcast_to(values, (*values.shape[:-1], 4)) @ FIT, powers(along, TERMS))
    return found
