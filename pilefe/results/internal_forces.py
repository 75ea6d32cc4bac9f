"""Shear and moment from equilibrium, by integrating the forces on the pile from its head down.

    Q′ = q − p        M′ = Q + N θ − m

Within a cell each force is the cubic through its Gauss points, so Q and M are polynomials there.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, join, pick, ratio, search, total
from pilefe.fem.line import GAUSS_POINTS, GAUSS_WEIGHTS, powers

_AT_POINTS = powers(GAUSS_POINTS, 4).T
_INTEGRAL = np.diag(1 / np.arange(1.0, 6), k=1)  # of a polynomial's coefficients, from 0
_DERIVATIVE = np.diag(np.arange(1.0, 6), k=-1)
_FIT = np.pad(np.linalg.inv(_AT_POINTS), ((0, 0), (0, 2)))  # from values at the points to coefficients
_SAMPLES = np.linspace(0, 1, 7)
_AT_SAMPLES, _AT_END = powers(_SAMPLES, 6).T, np.ones(6)


def between_points(values: Array, along: Array) -> Array:
    """At a fraction `along` a cell, from values at its Gauss points, or one for the whole cell, on the last axis."""
    return np.vecdot((values + np.zeros(4)) @ _FIT, powers(along, 6))


class PointAction(NamedTuple):
    """Forces and moments on the pile at depths, each (cases, k), with the signs of H and M."""

    depth: Array
    H: Array
    M: Array


class Statics:
    """`forces` and `couple` act per length at the cells' Gauss points, and the first of `points` at the head.

    `lever` is height per length of pile.
    """

    def __init__(
        self, edges: Array, forces: list[Array], couple: Array, points: list[PointAction], lever: Array = 1.0
    ) -> None:
        self.edges, self.sizes = edges, edges[:, 1:] - edges[:, :-1]
        self._forces, self._couple, self._points = forces, couple, points
        self.shear, self._shear_left = self._integrate(sum(forces[1:], forces[0]) @ _FIT, [each.H for each in points])
        self.moment, self._moment_left = self._integrate(self.shear * lever + couple @ _FIT, [p.M for p in points])

    @cached_property
    def _edge_of_points(self) -> Array:
        middles = (self.edges[:, 1:] + self.edges[:, :-1]) / 2
        return search(middles, join(*(point.depth + 0 * point.H for point in self._points[1:])))

    def _integrate(self, rate: Array, jumps: list[Array]) -> tuple[Array, Array]:
        """Polynomials in the fraction along each cell, and what is left below the tip."""
        polynomials = rate @ _INTEGRAL * self.sizes[..., None]
        gains = join(jumps[0], polynomials @ _AT_END)
        if jumps[1:]:
            gains = gains + total(self._edge_of_points, join(*jumps[1:]), gains.shape[1])
        at_edges = gains.cumsum(axis=1)
        polynomials[..., 0] = at_edges[:, :-1]
        return polynomials, at_edges[:, -1]

    def at(self, depth: Array) -> tuple[Array, Array]:
        """Shear and moment just below each depth, or just above the tip."""
        cell, terms = self._find(depth)
        return np.vecdot(pick(self.shear, cell), terms), np.vecdot(pick(self.moment, cell), terms)

    def moment_at(self, depth: Array) -> Array:
        if depth is self.edges and len(depth) == 1:
            return join(self.moment[..., 0], self.moment[:, -1:] @ _AT_END)
        cell, terms = self._find(depth)
        return np.vecdot(pick(self.moment, cell), terms)

    def _find(self, depth: Array) -> tuple[Array, Array]:
        # In a stack, a case may end in cells of no length.
        above = depth if len(self.edges) == 1 else np.minimum(depth, np.nextafter(self.edges[:, -1:], -np.inf))
        cell = search(self.edges[:, 1:-1], above, "right")
        return cell, powers(ratio(depth - pick(self.edges, cell), pick(self.sizes, cell)), 6)

    def largest_moment(self) -> tuple[Array, Array]:
        """The signed moment of largest size, and its depth."""
        slope = self.moment @ _DERIVATIVE
        bend = slope @ _DERIVATIVE
        start = place = _SAMPLES[np.abs(self.moment @ _AT_SAMPLES).argmax(axis=-1)]
        for _ in range(2):  # Newton's method on M′ = 0, kept near the best sample
            terms = powers(place, 6)
            place = place - ratio(np.vecdot(slope, terms), np.vecdot(bend, terms))
            place = np.minimum(np.maximum(place, np.maximum(start - 1 / 6, 0)), np.minimum(start + 1 / 6, 1))
        places = np.array([start, place])
        moments = np.concatenate(np.vecdot(self.moment, powers(places, 6)) * (self.sizes > 0), axis=1)
        depths = np.concatenate(self.edges[:, :-1] + places * self.sizes, axis=1)
        best = np.abs(moments).argmax(axis=1)[:, None]
        return pick(moments, best)[:, 0], pick(depths, best)[:, 0]

    def scales(self) -> tuple[Array, Array]:
        """The sizes of all forces added up, and of all moments."""
        _, H, M = zip(*self._points, strict=True)
        force, couple = (
            join(*[np.abs(each) @ GAUSS_WEIGHTS * self.sizes for each in spread], np.abs(join(*at_points))).sum(axis=1)
            for spread, at_points in ((self._forces, H), ([self._couple], M))
        )
        length = self.edges[:, -1] - self.edges[:, 0]
        return force + couple / length, couple + force * length

    def left_over(self) -> tuple[Array, Array]:
        """The force and the moment that remain below the tip."""
        return np.abs(self._shear_left), np.abs(self._moment_left)
