"""A cross-section that bends about two axes, so that N and both moments share one strength."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.fem import Material, State
from pilefe.materials.sections.axial_balance import FORCE_TOLERANCE, MAX_ITERATIONS, ROUND_OFF, Bracket
from pilefe.materials.sections.fibre_group import Fibres, product
from pilefe.materials.sections.fibre_section import FORCING
from pilefe.materials.sections.fibres import FibreMaterial

FEW_POINTS = 40  # with fewer, setting the balanced ones aside costs more than it saves

Share = tuple[Array, Array] | None  # of each fibre's stress that softening leaves, and its slope


@dataclass(frozen=True)
class BiaxialFibres(Fibres):
    """Fibres of one material. The strain of each is `axial` × ε + `y` × the first κ + `z` × the second."""

    z: Array = field(kw_only=True)

    @cached_property
    def _levers(self) -> Array:
        return np.stack(np.broadcast_arrays(self.axial, self.y, self.z, np.atleast_1d(self.area))[:3], axis=-2)

    @cached_property
    def _squares(self) -> Array:
        squares: Array = self.arms[..., :, None, :] * self._levers[..., None, :, :]
        return squares.reshape(*squares.shape[:-3], 9, -1).mT.copy()

    def stiffness(self, slope: Array) -> Array:
        return product(slope, self._squares).reshape(*slope.shape[:-1], 3, 3)

    @cached_property
    def _linear(self) -> tuple[Array, Array] | None:
        """The stiffness before yield, and the weights w of the range |strain| w ≤ 1 that it surely holds in."""
        material = self.material
        if not (self._separable and isinstance(material, FibreMaterial) and material.starts_linear):
            return None
        at_rest = material(np.zeros((*self._shape, self.arms.shape[-1])), None)[1]
        return self.stiffness(at_rest), self._range_of(material)

    def _range_of(self, material: FibreMaterial) -> Array:
        weights = np.abs(self._levers) * np.atleast_1d((self.area != 0) / material.linear_limit)[..., None, :]
        return np.asarray(weights.max(axis=-1))

    def _is_intact(self, averaged: Array, damage: State) -> bool:
        """Whether no fibre has begun to soften, or can under this strain. Until then its damage stays 0."""
        if not (isinstance(self.softening, FibreMaterial) and self.softening.starts_linear) or np.any(damage):
            return False
        return bool((np.vecdot(np.abs(averaged), self._range_of(self.softening)) <= 1).all())

    def at(self, chosen: Array) -> "BiaxialFibres":
        """At the chosen points, in one list."""
        some = self._take(np.flatnonzero(chosen), chosen.shape)
        assert isinstance(some, BiaxialFibres)
        return some

    def integrate(self, strain: Array, state: State, share: Share) -> tuple[Array, Array, State]:
        """N and the moments; their tangent by the strain, and then by the averaged strain; and the new state."""
        if share or self._linear is None:
            return self._sum(strain, state, share)
        stiffness, weights = self._linear
        forces = np.matvec(stiffness, strain)
        strain = np.broadcast_to(strain, forces.shape)  # in a stack, the cases may differ only in their material
        tangent = np.zeros((*strain.shape, 6))
        tangent[..., :3] = stiffness
        state = np.zeros((*strain.shape[:-1], self.arms.shape[-1])) if state is None else state
        if (chosen := (np.vecdot(np.abs(strain), weights) > 1) | state.any(axis=-1)).any():
            some, state = self.at(chosen), state.copy()
            forces[chosen], tangent[chosen], state[chosen] = some._sum(strain[chosen], state[chosen], None)
        return forces, tangent, state

    def _sum(self, strain: Array, state: State, share: Share) -> tuple[Array, Array, State]:
        stress, slope, state = self.material(self.strain(strain), state)
        tangent = np.zeros((*strain.shape, 6))
        if share:
            tangent[..., 3:] = self.stiffness(stress * share[1])
            stress, slope = stress * share[0], slope * share[0]
        tangent[..., :3] = self.stiffness(slope)
        return product(stress, self.arms.mT), tangent, state


class RoundTable(NamedTuple):
    """Moment against curvature in any direction: elastic-plastic springs that slip where κ reaches their `knots`."""

    knots: Array
    stiffness: Array
    softening: Material | None = None  # of the size of the averaged κ

    def bend(self, curvature: Array, averaged: Array, state: State) -> tuple[Array, Array, State]:
        """The moments, their tangent by (N, κ, κ, averaged ε, κ, κ), and the springs' slips with any damage."""
        slip, damage = state or (np.zeros((self.knots.shape[-1], 2)), None)
        trial = curvature[..., None, :] - slip
        size = np.linalg.norm(trial, axis=-1)
        slips = size > self.knots
        kept, way = np.where(slips, ratio(self.knots, size), 1), ratio(trial, (slips * size)[..., None])
        stiffness, tangent = self.stiffness * kept, np.zeros((*curvature.shape, 6))
        moment = np.vecmat(stiffness, trial)
        tangent[..., 1:3] = stiffness.sum(axis=-1)[..., None, None] * np.eye(2) - way.mT @ (stiffness[..., None] * way)
        if self.softening:
            mean = np.linalg.norm(averaged, axis=-1, keepdims=True)
            share, slope, damage = self.softening(mean, damage)
            tangent *= share[..., :1, None]
            tangent[..., 4:] = moment[..., None] * (slope[..., :1] * ratio(averaged, mean))[..., None, :]
            moment = moment * share[..., :1]
        return moment, tangent, (slip + (1 - kept)[..., None] * trial, damage)


class BiaxialBent(NamedTuple):
    """A section under a given N. Gradients are by (N, κ, κ, averaged ε, κ, κ), on the last axis."""

    moment: Array  # in both planes
    strain: Array
    moment_gradient: Array
    strain_gradient: Array
    state: State


class BiaxialState(NamedTuple):
    fibres: State  # of each part's material
    damage: State  # of each part's softening
    table: State
    given: Array  # N and the curvatures
    strain: Array  # ε and its gradient by those, from which the next is predicted
    forcing: Array  # 0, unless `resume` has set it

    def resume(self, old: State) -> "BiaxialState":
        """The `old` state, set to go on with the search for ε from where this state left it, as in a plane."""
        return BiaxialState._make((*old[:3], self.given, self.strain, self.forcing + FORCING))


class BiaxialSection:
    """As `FibreSection`, with two curvatures and two moments. `height` is its greatest size."""

    def __init__(self, parts: Sequence[BiaxialFibres], height: Values, *, table: RoundTable | None = None) -> None:
        self.parts, self.height, self.table = tuple(parts), height, table
        self.softens = any(part.softening for part in parts) or bool(table and table.softening)
        self.concave = not self.softens and all(getattr(part.material, "concave", False) for part in parts)
        self._parts = [each for part in parts if isinstance(each := part._squeezed(), BiaxialFibres)]

    def bend(self, N: Values, curvature: Array, state: State = None, averaged: Array | None = None) -> BiaxialBent:
        """Find the axial strain that carries N, or NaN. `curvature` is (..., 2), and `averaged` is (..., 3)."""
        shape = np.broadcast(N, curvature[..., 0], self.height).shape
        given, nothing = np.empty((*shape, 3)), (None,) * len(self._parts)
        given[..., 0], given[..., 1:] = N, curvature
        averaged = np.zeros(given.shape) if averaged is None else np.broadcast_to(averaged, given.shape)
        zero = np.zeros(shape)
        old = BiaxialState(*state or (nothing, nothing, None, np.zeros(given.shape), np.zeros((*shape, 4)), zero))
        shares, damage = self._soften(averaged, old.damage)
        guess = old.strain[..., 0] + np.vecdot(old.strain[..., 1:], given - old.given)
        slack = old.forcing * np.linalg.norm((given - old.given)[..., 1:], axis=-1) * self.height
        strain, forces, tangent, fibres = _balance(self._parts, self.height, given, guess, slack, old.fibres, shares)

        # Round-off must not bend a straight member, by the tangent or by the moments.
        levers = np.abs(tangent[..., :1, 0] * np.asarray(self.height)[..., None])
        for coupling in (tangent[..., 1:, 0], tangent[..., 0, 1:3]):
            coupling[np.abs(coupling) <= ROUND_OFF * levers] = 0

        # ε is eliminated by the linearised balance of N, which also takes up what is left of its excess.
        of_strain = -ratio(tangent[..., 0, :], tangent[..., 0, :1])
        of_strain[..., 0] = ratio(1.0, tangent[..., 0, 0])
        correction, coupling = (given[..., 0] - forces[..., 0]) * of_strain[..., 0], tangent[..., 1:, :1]
        moment = forces[..., 1:] + coupling[..., 0] * correction[..., None]
        of_moment = tangent[..., 1:, :] * (np.arange(6) > 0) + coupling * of_strain[..., None, :]
        size = np.abs(forces[..., 0] * self.height)[..., None] + np.abs(moment).sum(axis=-1, keepdims=True)
        moment[np.abs(moment) <= ROUND_OFF * size] = 0
        table = None
        if self.table:
            own, own_gradient, table = self.table.bend(given[..., 1:], averaged[..., 1:], old.table)
            moment, of_moment = moment + own, of_moment + own_gradient
        strain = strain + correction
        predictor = np.concatenate([strain[..., None], of_strain[..., :3]], axis=-1)
        new = BiaxialState(fibres, damage, table, given, predictor, zero)
        return BiaxialBent(moment, strain, of_moment, of_strain, new)

    def has_yielded(self, state: State) -> Array:
        """At each point of a state from `bend`: whether any fibre may have yielded."""
        fibres, _, table, given = state[:4]
        yielded = table[0].any(axis=(-2, -1)) if self.table else np.zeros(given.shape[:-1], bool)
        for part, each in zip(self._parts, fibres, strict=True):
            if not (part._separable and isinstance(part.material, FibreMaterial)):
                return np.ones(yielded.shape, bool)
            yielded = yielded | part.material.has_yielded(each).any(axis=-1)
        return np.asarray(yielded)

    def _stresses(self, state: State) -> list[Array]:
        """In each part's fibres, at a state from `bend`."""
        old = BiaxialState._make(state)
        strain = np.concatenate([old.strain[..., :1], old.given[..., 1:]], axis=-1)
        shares = self._soften(np.zeros(strain.shape), old.damage)[0]
        return [
            part.material(part.strain(strain), fibres)[0] * (share[0] if share else 1)
            for part, fibres, share in zip(self._parts, old.fibres, shares, strict=True)
        ]

    def _soften(self, averaged: Array, damage: State) -> tuple[list[Share], State]:
        shares: list[Share] = [None] * len(damage)
        damage = list(damage)
        for index, part in enumerate(self._parts):
            if part._is_intact(averaged, damage[index]):
                if damage[index] is None:
                    damage[index] = np.zeros((*averaged.shape[:-1], part.arms.shape[-1]))
            elif part.softening:
                share, slope, damage[index] = part.softening(part.strain(averaged), damage[index])
                shares[index] = (share, slope) if (share < 1).any() else None
        return shares, tuple(damage)


def _balance(
    parts: list[BiaxialFibres],
    height: Values,
    given: Array,
    guess: Array,
    slack: Array,
    old: State,
    shares: list[Share],
) -> tuple[Array, Array, Array, State]:
    """Newton's method for ε within a bracket. It gives ε, the forces, their tangent and the fibres' states.

    `slack` is a correction of ε that is small enough to be made linearly.
    """
    strain, bracket = given.copy(), Bracket()
    span = np.hypot(given[..., 1], given[..., 2]) * height
    for _ in range(MAX_ITERATIONS):
        strain[..., 0] = guess
        found = [part.integrate(strain, *own) for part, *own in zip(parts, old, shares, strict=True)]
        each_forces, tangents, states = zip(*found, strict=True)
        forces, tangent = np.sum(each_forces, axis=0), np.sum(tangents, axis=0)
        excess, size = forces[..., 0] - given[..., 0], np.abs(forces)
        allowed = FORCE_TOLERANCE * (size[..., 0] + (size[..., 1] + size[..., 2]) / height)
        allowed += (slack + ROUND_OFF * (np.abs(guess) + span)) * tangent[..., 0, 0]
        if not (left := np.abs(excess) > allowed).any():
            break
        guess = bracket.improve(guess, excess, tangent[..., 0, 0], left, span)
        if left.size > max(FEW_POINTS, 2 * np.count_nonzero(left)) and all(part._separable for part in parts):
            states = tuple(each.copy() for each in states)  # an unyielded part's is its old one
            guess[left], forces[left], tangent[left], some = _balance(
                [part.at(left) for part in parts],
                np.broadcast_to(height, left.shape)[left],
                given[left],
                guess[left],
                slack[left],
                [None if each is None else each[left] for each in old],
                [share and (share[0][left], share[1][left]) for share in shares],
            )
            for state, own in zip(states, some, strict=True):
                state[left] = own
            return guess, forces, tangent, states
    forces[left | np.isnan(guess)] = np.nan
    return guess, forces, tangent, states
