"""The stiffness of distributed springs where their slope changes too quickly for the Gauss rule.

A curve may have a kink within a row of points, or an infinite slope where the movement is zero. The rule then gives
whatever its nearest point happens to. So each point takes the mean of its curve over its share of the row.
"""

import numpy as np

from pilefe.arrays import Array, ratio
from pilefe.fem import Material, State
from pilefe.fem.line import CUBIC_FIT, GAUSS_POINTS, GAUSS_WEIGHTS, powers

ROUGH = 0.02  # of a row's stiffness: where the mean differs by less, the Gauss rule is the better of the two
CLOSING = 1e-4  # of the movement: a loop so near to its end is taken as closed, as it is after equal cycles
SAME = 0.01  # a point whose slope and force are so near to those of first loading is on that curve
# From the values at the points to those at the ends of their shares, by the cubic through them.
_AT_ENDS = powers(np.r_[0, GAUSS_WEIGHTS.cumsum()], 4) @ CUBIC_FIT


def correction(material: Material, strain: Array, state: State, B: Array, weights: Array, secant: bool) -> Array | None:
    """To add to the tangent or the secant matrices. `strain` is (cases, rows, points, 1 or 2), and `B` gives it."""
    if strain.shape[2] != len(GAUSS_POINTS):
        return None
    springs = _AlongTheMovement(material, strain, state)
    along = springs.way[..., :, None] * springs.way[..., None, :]
    if secant:
        moduli, B = springs.of_secant()[..., None, None] * np.eye(strain.shape[-1]), _at_the_zero(B, strain)
    else:
        moduli = springs.of_tangent()[..., None, None] * along
        if strain.shape[-1] == 2:  # across its movement, a spring has its secant stiffness
            moduli = moduli + springs.of_secant()[..., None, None] * (np.eye(2) - along)
    return np.asarray((weights[..., None, None] * B.mT @ moduli @ B).sum(axis=2))


class _AlongTheMovement:
    """Each point's spring, in the direction in which it has moved. Its share runs from `start` to `end` that way."""

    def __init__(self, material: Material, strain: Array, state: State) -> None:
        self.material, self.state, self.y = material, state, np.linalg.norm(strain, axis=-1)
        self.way, ends = ratio(strain, self.y[..., None]), _AT_ENDS @ strain
        self.start, self.end = np.vecdot(ends[..., :-1, :], self.way), np.vecdot(ends[..., 1:, :], self.way)
        self.p, self.slope = self.at(self.y, state)
        self.onward = self.slope if state is None else self._onward()
        p, slope = self.at(self.y)
        self.has_mean = (
            _same(self.p, p) & _same(self.onward, slope) & (np.abs(self.end - self.start) > CLOSING * self.y)
        )

    def _onward(self) -> Array:
        """The slope for further loading. It is that of first loading, if reloading has all but reached that curve."""
        beyond = self.y * (1 + CLOSING)
        slope, first = self.at(beyond, self.state)[1], self.at(beyond)[1]
        is_unloading = self.at(self.y * (1 - CLOSING), self.state)[1] < (1 - SAME) * self.slope
        return np.where(_same(slope, first) & ~_same(slope, self.slope) & ~is_unloading, slope, self.slope)

    def at(self, y: Array, state: State = None) -> tuple[Array, Array]:
        """The force and the slope. With no state they are those of first loading."""
        if self.way.shape[-1] == 1:
            p, slope, _ = self.material(y * self.way[..., 0], state)
            return p * self.way[..., 0], np.broadcast_to(slope, y.shape)
        p, slope, _ = self.material(y[..., None] * self.way, state)
        return np.vecdot(p, self.way), np.vecdot(np.matvec(slope, self.way), self.way)

    def of_tangent(self) -> Array:
        gain = self.at(self.end)[0] - self.at(self.start)[0]
        return np.asarray(self._to_mean(self.onward, gain) + self.onward - self.slope)

    def of_secant(self) -> Array:
        """p / y has no kinks. It is rough only in the rows at a zero or beside one, if the curve starts vertically."""
        if not getattr(self.material, "starts_vertically", False):
            return np.zeros(self.y.shape)
        change = self._to_mean(ratio(self.p, self.y), self._of_secant_to(self.end) - self._of_secant_to(self.start))
        return np.asarray(change * (self.y.min(axis=-1) < np.abs(self.end - self.start).sum(axis=-1))[..., None])

    def _of_secant_to(self, end: Array) -> Array:
        """The integral of p / y from zero. With y = end t⁴, it is smooth in t even for a fourth root."""
        terms = [4 * weight / t * self.at(end * t**4)[0] for t, weight in zip(GAUSS_POINTS, GAUSS_WEIGHTS, strict=True)]
        return np.asarray(sum(terms))

    def _to_mean(self, own: Array, integral: Array) -> Array:
        change = np.where(self.has_mean, ratio(integral, self.end - self.start) - own, 0.0)
        is_rough = np.abs(change @ GAUSS_WEIGHTS) > ROUGH * np.abs(own) @ GAUSS_WEIGHTS
        return np.asarray(change * is_rough[..., None])


def _same(one: Array, other: Array) -> Array:
    return np.isclose(one, other, rtol=SAME, atol=0)


def _at_the_zero(B: Array, strain: Array) -> Array:
    """B where the movement is zero, by a straight fit. So the secant matrices still give the present forces."""
    varying = strain - strain.mean(axis=2, keepdims=True)
    by_strain = ratio((varying[..., None] * B).sum(axis=(2, 3)), (varying * strain).sum(axis=(2, 3))[..., None])
    return np.asarray(B - strain[..., None] * by_strain[:, :, None, None])
