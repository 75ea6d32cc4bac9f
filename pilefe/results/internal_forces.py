"""Shear and moment from equilibrium, by integrating the actions on the pile from its head down.

    Q′ = q − p        M′ = Q + N θ − m

Within a cell each action is the cubic through its Gauss points, so Q and M are polynomials there.
"""

from collections.abc import Sequence

import numpy as np

from pilefe.arrays import Array, Values, join, pick, ratio, search, total
from pilefe.discretise.actions import LineAction, PointAction
from pilefe.discretise.cells import DERIVATIVE, FIT, INTEGRAL, TERMS
from pilefe.discretise.pile import PileModel
from pilefe.fem.line import GAUSS_POINTS, GAUSS_WEIGHTS, powers

_SAMPLES = np.linspace(0, 1, 7)  # of each cell, from which its extreme is sought
_AT_SAMPLES, _AT_POINTS, _AT_END = powers(_SAMPLES, TERMS).T, powers(GAUSS_POINTS, TERMS).T, np.ones(TERMS)
_NEAR_SAMPLES = (_SAMPLES + _SAMPLES[1] * np.array([[0], [-1], [1]])).clip(0, 1)  # each one, and its two neighbours
_DERIVATIVES = np.hstack([DERIVATIVE, DERIVATIVE @ DERIVATIVE])

Actions = Sequence[LineAction | PointAction]


class Resultant:
    """One component, H, M or V, of all the actions above each depth. `rate` is more of it per length, as polynomials.

    `left_over` is what remains below the tip, and `size` the sum of the sizes of the actions.
    """

    def __init__(self, pile: PileModel, at_head: Array, actions: Actions, name: str, rate: Array | None = None) -> None:
        self.edges, self._sizes, self._lengths = pile.mesh.edges, pile.sizes, pile.sizes / pile.axes.cos
        acting = [(action, value) for action in actions if (value := getattr(action, name)) is not None]
        self._spread = [value for action, value in acting if isinstance(action, LineAction)]
        points = [(action.depth, value) for action, value in acting if isinstance(action, PointAction)]
        self._concentrated = [at_head, *(value for _, value in points)]
        if self._spread or rate is None:
            spread = sum(self._spread, np.zeros((len(at_head), *pile.depth.shape[1:]))) @ FIT
            rate = spread if rate is None else rate + spread
        self.polynomials = rate @ INTEGRAL * self._lengths[..., None]
        gains = join(at_head, self.polynomials @ _AT_END)
        if points:
            middles = (self.edges[:, 1:] + self.edges[:, :-1]) / 2
            edge = search(middles, join(*(np.broadcast_to(depth, value.shape) for depth, value in points)))
            gains = gains + total(edge, join(*self._concentrated[1:]), gains.shape[1])
        at_edges = gains.cumsum(axis=1)
        self.polynomials[..., 0], self.left_over = at_edges[:, :-1], np.abs(at_edges[:, -1])

    @property
    def size(self) -> Array:
        spread = [np.abs(each) @ GAUSS_WEIGHTS * self._lengths for each in self._spread]
        return np.asarray(join(*spread, np.abs(join(*self._concentrated))).sum(axis=1))

    @property
    def at_points(self) -> Array:
        """At the cells' Gauss points."""
        return np.asarray(self.polynomials @ _AT_POINTS)

    def at(self, depth: Array) -> Array:
        """Just below each depth, or just above the tip."""
        # In a stack, a case may end in cells of no length.
        above = depth if len(self.edges) == 1 else np.minimum(depth, np.nextafter(self.edges[:, -1:], -np.inf))
        cell = search(self.edges[:, 1:-1], above, "right")
        fraction = ratio(depth - pick(self.edges, cell), pick(self._sizes, cell))
        return np.asarray(np.vecdot(pick(self.polynomials, cell), powers(fraction, TERMS)))

    def largest(self) -> tuple[Array, Array]:
        """The signed value of largest size, and its depth."""
        polynomials = self.polynomials * (self._sizes > 0)[..., None]
        sample = np.abs(polynomials @ _AT_SAMPLES).argmax(axis=-1)
        start, low, high = _NEAR_SAMPLES.take(sample, axis=1)
        place, at_start = start, _AT_SAMPLES.T.take(sample, axis=0)
        derivatives, terms = (polynomials @ _DERIVATIVES).reshape(*sample.shape, 2, TERMS), at_start
        for _ in range(2):  # Newton's method on the slope, kept near the best sample
            found = np.matvec(derivatives, terms)
            place = np.minimum(np.maximum(place - ratio(found[..., 0], found[..., 1]), low), high)
            terms = powers(place, TERMS)
        first, improved = np.vecdot(polynomials, at_start), np.vecdot(polynomials, terms)
        values, places = join(first, improved), join(start, place)
        best = np.abs(values).argmax(axis=1)
        cell = best % sample.shape[1]
        return pick(values, best), pick(self.edges, cell) + pick(places, best) * pick(self._sizes, cell)


class InternalForces:
    """The `shear` and the `moment` under H and M on the head. `lever` is the pile's height per unit of its length."""

    def __init__(self, pile: PileModel, H: Array, M: Array, actions: Actions, lever: Values) -> None:
        self._length = ((pile.shaft.tip - pile.shaft.head) / pile.axes.cos)[:, 0]
        self.shear = Resultant(pile, H, actions, "H")
        self.moment = Resultant(pile, M, actions, "M", self.shear.polynomials * lever)

    def scales(self) -> Array:
        """The sizes of all forces added up, and of all moments: (cases, 2)."""
        force, couple = self.shear.size, self.moment.size
        return np.column_stack([force + couple / self._length, couple + force * self._length])

    def left_over(self) -> Array:
        """The force and the moment that remain below the tip: (cases, 2)."""
        return np.column_stack([self.shear.left_over, self.moment.left_over])
