"""Divides readings into layers within which they vary little."""

import numpy as np

from pilefe.arrays import Array

CANDIDATES = 1000  # the most depths that are tried as a boundary, since the time grows with their square


def boundaries(depth: Array, features: Array, top: float, bottom: float, thinnest: float, price: float) -> list[float]:
    """The depths between `top` and `bottom` that give the least scatter, by dynamic programming.

    `features` has a row for each depth. The scatter is the integral over depth of its squared distance from its
    layer's mean. A boundary must lower that by `price`, in m.
    """
    edges = np.r_[top, (depth[:-1] + depth[1:]) / 2, bottom]
    # A reading beside a gap stands for no more ground than the others.
    weights = np.minimum(np.diff(edges), 2 * np.median(np.diff(edges)))[:, None] + 1e-9
    steps = np.diff(depth)
    gaps = 1 + np.flatnonzero(steps > 5 * np.median(steps))[:CANDIDATES]
    tried = np.union1d(np.linspace(0, len(depth), CANDIDATES).round().astype(int), gaps)
    length, sums, squares = (
        np.cumsum(np.vstack([np.zeros_like(each[:1]), each]), axis=0)[tried]
        for each in (weights, weights * features, weights * features**2)
    )
    edges = edges[tried]
    least, above = np.zeros(len(tried)), np.zeros(len(tried), int)  # for the ground down to each edge
    for end in range(1, len(tried)):
        scatter = squares[end] - squares[:end] - (sums[end] - sums[:end]) ** 2 / (length[end] - length[:end])
        cost = np.where(length[end, 0] - length[:end, 0] >= thinnest, least[:end] + scatter.sum(axis=1) + price, np.inf)
        above[end], least[end] = cost.argmin(), cost.min()
    found, end = [], len(tried) - 1
    while end := above[end]:
        found.append(round(float(edges[end]), 2))
    return found[::-1]
