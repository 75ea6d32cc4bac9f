"""Hyperbolas through the p-y points of a load test, and layers made of them."""

import math
from dataclasses import dataclass

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.materials import Curve, Hyperbolic, Linear

FEWEST_POINTS = 3
CLEAR = 3.0  # standard errors from zero, for a point to count
_BENDS = np.r_[0, np.geomspace(0.01, 100, 300)]  # k y / pu at the last point


@dataclass(frozen=True)
class FittedCurve:
    """p = y / (1/k + y/pu) at one depth, with 95 % ranges. pu is infinite if the points show no softening."""

    depth: float  # m
    k: float  # kPa
    pu: float  # kN/m
    k_range: tuple[float, float]  # it has no upper end if even the first point is at pu
    pu_range: tuple[float, float]  # it has no upper end if the points could lie on a straight line
    misfit: float  # the root mean square of the points' distance from the curve, over the largest p
    reach: float  # m: the largest deflection measured here; beyond it the curve is extrapolated

    @property
    def curve(self) -> Curve:
        """As a layer's curve: hyperbolic, or linear if pu is infinite."""
        return Hyperbolic(k=self.k, pu=self.pu) if math.isfinite(self.pu) else Linear(k=self.k)

    def __call__(self, y: Array) -> Array:
        p: Array = y / (1 / self.k + np.abs(y) / self.pu)
        return p


def standard_error(values: Array) -> Array:
    """Of an estimate, values[0], from the draws that follow it."""
    error: Array = np.sqrt(np.mean((values[1:] - values[0]) ** 2, axis=0))
    return error


def fit_hyperbola(depth: float, y: Array, p: Array) -> FittedCurve | None:
    """`y` and `p` are (1 + draws, loads). None if too few points stand clear of their errors."""
    error = standard_error(p)
    use = (np.abs(y[0]) > CLEAR * standard_error(y)) & (y[0] * y[0, -1] > 0)
    if not use[-1] or (use & (p[0] * np.sign(y[0]) > CLEAR * error)).sum() < FEWEST_POINTS:
        return None
    y, p, weight = np.abs(y[:, use]), p[:, use] * np.sign(y[0, -1]), 1 / error[use]
    reach = y[0].max()
    # For each bend of the curve, k follows by linear least squares.
    shapes = weight * y[:, None] / (1 + _BENDS[:, None] * y[:, None] / reach)
    overlap, norm = np.matvec(shapes, weight * p), np.vecdot(shapes, shapes)
    best = (overlap**2 / norm).argmax(axis=1)
    k, bend = np.take_along_axis(overlap / norm, best[:, None], axis=1)[:, 0], _BENDS[best]
    if k[0] <= 0:
        return None
    pu = np.where(bend > 0, ratio(k * reach, bend), np.inf)
    misfit = np.sqrt(np.mean((k[0] * y[0] / (1 + bend[0] * y[0] / reach) - p[0]) ** 2)) / p[0].max()
    ranges = _range(np.where(bend < _BENDS[-1], k, np.inf)), _range(pu)
    return FittedCurve(depth, float(k[0]), float(pu[0]), *ranges, float(misfit), float(reach))


def _range(values: Array) -> tuple[float, float]:
    """Errors are independent from load to load in half the draws, and repeat in the rest. This covers both."""
    ends = np.quantile(values[1:].reshape(2, -1), [0.025, 0.975], axis=1, method="nearest")
    return float(ends.min()), float(ends.max())
