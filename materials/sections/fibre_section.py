"""A cross-section as a law from (axial strain, curvature) to (N, M), summed over fibres."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, any_of, ratio
from pilefe.fem import State
from pilefe.materials.sections import axial_balance
from pilefe.materials.sections.axial_balance import BY_CURVATURE, BY_N, MOMENT, ROUND_OFF, STRAIN, VALUE, Points, Shares
from pilefe.materials.sections.fibre_group import Fibres, linear_range, product
from pilefe.materials.sections.fibres import FibreMaterial

FORCING = 1.0  # of the change in κ × height since the member's last iteration: a correction of ε that can wait


class Bent(NamedTuple):
    """A section under a given N. Both gradients are by (N, κ, averaged ε, averaged κ), on the last axis."""

    moment: Array
    strain: Array
    moment_gradient: Array
    strain_gradient: Array
    state: State


class SectionState(NamedTuple):
    """What `bend` remembers at each point."""

    fibres: State  # of each part's material
    damage: State  # of each part's softening
    yielded: Array  # whether it may have left its elastic range
    softened: Array
    given: Array  # N and κ
    strain: Array  # ε and its gradient, from which the next is predicted
    forcing: Array  # 0, unless `resume` has set it

    def resume(self, old: State) -> "SectionState":
        """The `old` state, set to go on with the search for ε from where this state left it.

        `bend` then corrects ε only as closely as the member's own iteration has come, so that the two converge
        together: an inexact Newton method, with a constant forcing term.
        """
        return SectionState._make((*old[:4], self.given, self.strain, self.forcing + FORCING))


class FibreSection:
    """A material whose strain is (ε, κ) and whose stress is (N, M), both on the last axis. `height` is its depth."""

    def __init__(self, parts: Sequence[Fibres], height: Values) -> None:
        self.parts, self.height = tuple(parts), height
        self.softens = any(part.softening for part in parts)
        self.concave = not self.softens and all(getattr(part.material, "concave", False) for part in parts)
        self._parts = [part._squeezed() for part in parts]
        self._height = float(np.asarray(height).item()) if np.size(height) == 1 else height
        self._separable = all(part._separable for part in parts)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        """Of a length that is strained evenly."""
        fibres, damage = state or ([None] * len(self._parts),) * 2
        shares, damage = self._soften(strain, damage)
        forces, tangent, softening, fibres = axial_balance.integrate(self._parts, strain, fibres, shares)
        return forces, tangent if softening is None else tangent + softening, (fibres, damage)

    def bend(self, N: Values, curvature: Array, state: State = None, averaged: Array | None = None) -> Bent:
        """Find the axial strain that carries N. NaN if there is none.

        Softening follows the `averaged` (ε, κ) alone, so N never falls as ε grows, and the root is unique.
        """
        shape = np.broadcast(N, curvature, self.height).shape
        given = np.empty((*shape, 2))
        given[..., 0], given[..., 1] = N, curvature
        old = SectionState._make(state) if state else self._unloaded(shape)
        fibres, damage, yielded, softened = old[:4]
        shares: Shares = [None] * len(fibres)
        if self.softens:
            averaged = np.zeros(given.shape) if averaged is None else averaged
            softened = softened | _beyond(self._intact_range, averaged)
            if softened.any():
                shares, damage = self._soften(np.broadcast_to(averaged, given.shape), damage)
        if self._elastic_range is None:
            table, fibres = axial_balance.balance(self._points(given, old, shares))
        else:
            rate, constant, elastic_loads = self._elastic
            table = product(given, rate).reshape(*shape, 2, 5)
            table += constant
            yielded = yielded | _beyond(elastic_loads, given)
            if self.softens:
                yielded |= softened
            if any_of(yielded):
                fibres = tuple(map(np.ndarray.copy, fibres))
                axial_balance.balance_where(yielded, self._points(given, old, shares), table, fibres)
        moment, strain = table[..., MOMENT, :], table[..., STRAIN, :]
        new = SectionState(fibres, damage, yielded, softened, given, strain, np.zeros(shape))
        return Bent(moment[..., VALUE], strain[..., VALUE], moment[..., BY_N:], strain[..., BY_N:], new)

    def has_yielded(self, state: State) -> Array:
        """At each point of a state from `bend`: whether any fibre may have yielded or begun to soften."""
        fibres, _, yielded, softened = state[:4]
        if self._elastic_range is not None:
            return np.asarray(yielded)
        for part, each in zip(self._parts, fibres, strict=True):
            if not (self._separable and isinstance(part.material, FibreMaterial)):
                return np.ones(yielded.shape, bool)
            if any_of(has_yielded := part.material.has_yielded(each)):
                softened = softened | has_yielded.any(axis=-1)
        return np.asarray(softened)

    def stresses(self, state: State) -> list[Array]:
        """The stresses in each part's fibres, at a state from `bend`."""
        old = SectionState._make(state)
        strain = np.stack([old.strain[..., VALUE], old.given[..., 1]], axis=-1)
        shares = self._soften(np.zeros(strain.shape), old.damage)[0]
        return [
            part.material(part.strain(strain), fibres)[0] * (share[0] if share else 1)
            for part, fibres, share in zip(self._parts, old.fibres, shares, strict=True)
        ]

    def _points(self, given: Array, old: SectionState, shares: Shares) -> Points:
        change, last = given - old.given, old.strain
        guess = last[..., VALUE] + np.vecdot(last[..., BY_N : BY_CURVATURE + 1], change)
        slack = old.forcing * np.abs(change[..., 1]) * self._height
        return Points(self._parts, self._height, given, guess, slack, old.fibres, shares)

    def _unloaded(self, shape: tuple[int, ...]) -> SectionState:
        fibres = tuple(np.zeros((*shape, part.arms.shape[-1])) if self._separable else None for part in self._parts)
        damage = tuple(each if part.softening else None for part, each in zip(self._parts, fibres, strict=True))
        never, strain = np.zeros(shape, bool), np.zeros((*shape, 5))
        if self._separable:
            strain[..., BY_N] = ratio(1.0, self._at_rest[..., 0, 0])
        return SectionState(fibres, damage, never, never, np.zeros((*shape, 2)), strain, np.zeros(shape))

    def _soften(self, averaged: Array, damage: State) -> tuple[Shares, State]:
        shares: Shares = [None] * len(damage)
        damage = list(damage)
        for index, part in enumerate(self._parts):
            if part.softening:
                share, slope, damage[index] = part.softening(part.strain(averaged), damage[index])
                shares[index] = (share, slope) if (share < 1).any() else None
        return shares, tuple(damage)

    @cached_property
    def _at_rest(self) -> Array:
        """The tangent before any strain, and so before any crack."""
        shapes = [part._shape for part in self._parts] if self._separable else [(1, 1, 1), np.shape(self.height)]
        return self(np.zeros((*np.broadcast_shapes(*shapes), 2)))[1]

    @cached_property
    def _elastic_range(self) -> Array | None:
        return linear_range((part, part.material) for part in self._parts) if self._separable else None

    @cached_property
    def _intact_range(self) -> Array | None:
        softening = ((part, part.softening) for part in self._parts if part.softening)
        return linear_range(softening) if self._separable else None

    @cached_property
    def _elastic(self) -> tuple[Array, Array, Array]:
        """Before any yield: the table's rate by (N, κ), its constant part, and the elastic range in terms of (N, κ)."""
        k = self._at_rest
        zero = np.zeros(k.shape[:-2])
        symmetric = k[..., 0, 1] ** 2 < ROUND_OFF**2 * k[..., 0, 0] * k[..., 1, 1]
        constant = axial_balance.condense(
            zero, zero, zero, np.where(symmetric[..., None, None], k * np.eye(2), k), None
        )
        strain_rate, rate = np.zeros((*zero.shape, 2, 2)), np.zeros((*zero.shape, 2, 2, 5))
        rate[..., VALUE] = constant[..., BY_N : BY_CURVATURE + 1].mT
        strain_rate[..., 0], strain_rate[..., 1, 1] = rate[..., STRAIN, VALUE], 1
        elastic_loads = np.abs(strain_rate) @ np.asarray(self._elastic_range)
        return rate.reshape(*zero.shape, 2, -1), constant, elastic_loads


def _beyond(linear_range: Array | None, strain: Array) -> Array:
    return np.array(True) if linear_range is None else product(np.abs(strain), linear_range)[..., 0] > 1
