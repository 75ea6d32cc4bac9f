"""The shapes that curves are built from, each with its exact slope. k is an initial slope, and pu an ultimate p."""

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Array, Values, ratio
from pilefe.materials.curve import BackboneWithSlope


def bilinear(k: Values, pu: Values) -> BackboneWithSlope:
    """p = min(k y, pu)"""
    return lambda y: (np.minimum(k * y, pu), k * (k * y < pu))


def hyperbola(k: Values, pu: Values) -> BackboneWithSlope:
    """p = y / (1/k + y/pu)"""
    k, softening = k * (pu > 0), ratio(k, pu)

    def backbone(y: Array) -> tuple[Array, Array]:
        reduction = 1 / (1 + softening * y)
        secant = k * reduction
        return secant * y, secant * reduction

    return backbone


def tanh(k: Values, pu: Values) -> BackboneWithSlope:
    """p = pu tanh(k y / pu)"""
    softening = ratio(k, pu)
    k = softening * pu  # which is 0 where pu is

    def backbone(y: Array) -> tuple[Array, Array]:
        mobilised = np.tanh(softening * y)
        return pu * mobilised, k - k * mobilised * mobilised

    return backbone


def line(k: Values) -> BackboneWithSlope:
    """p = k y"""
    return lambda y: (k * y, k * np.ones_like(y))


def power(p1: Values, y1: Values, n: Values, most: Values = np.inf) -> BackboneWithSlope:
    """p = min(p1 (y / y1)ⁿ, most). The slope at the origin is infinite for n < 1, and zero for n > 1."""
    start = np.where((n < 1) & (p1 > 0), np.inf, (n == 1) * p1 / y1)

    def backbone(y: Array) -> tuple[Array, Array]:
        p = p1 * np.power(y / y1, n)
        return np.minimum(p, most), np.where(p < most, np.where(y > 0, n * ratio(p, y), start), 0.0)

    return backbone


def scaled(shape: BackboneWithSlope, p1: Values, y1: Values) -> BackboneWithSlope:
    """From a shape that is p / p1 against y / y1."""

    def backbone(y: Array) -> tuple[Array, Array]:
        mobilised, slope = shape(y / y1)
        return p1 * mobilised, p1 / y1 * slope

    return backbone


def lesser(one: BackboneWithSlope, other: BackboneWithSlope) -> BackboneWithSlope:
    """The lower of two curves. Where they meet, as at the origin, the flatter one is lower just beyond."""

    def backbone(y: Array) -> tuple[Array, Array]:
        (p, slope), (q, other_slope) = one(y), other(y)
        return np.minimum(p, q), np.where((p < q) | ((p == q) & (slope < other_slope)), slope, other_slope)

    return backbone


def polyline(movements: ArrayLike, reactions: ArrayLike) -> BackboneWithSlope:
    """Holds its last value. The last axis runs along the table, and any before it are the points of the pile."""
    y, p = np.broadcast_arrays(np.asarray(movements, dtype=float), np.asarray(reactions, dtype=float))
    slopes = np.concatenate([np.diff(p) / np.diff(y), np.zeros_like(p[..., :1])], axis=-1)
    first = np.arange(0, y.size, y.shape[-1]).reshape(y.shape[:-1])
    intercepts = p - slopes * y

    def backbone(movement: Array) -> tuple[Array, Array]:
        if y.ndim == 1:
            piece = y[1:].searchsorted(movement, "right")
        else:
            piece = first + (np.asarray(movement)[..., None] >= y[..., 1:]).sum(axis=-1)
        slope = slopes.take(piece)
        return intercepts.take(piece) + slope * movement, slope

    return backbone
