"""A cross-section as a law from (axial strain, curvature) to (N, M), summed over fibres."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from pilefe.arrays import Array, Values, ratio
from pilefe.fem import Material, State

MAX_ITERATIONS = 100  # enough for bisection alone to reach round-off
FORCE_TOLERANCE, STRAIN_TOLERANCE = 1e-11, 1e-14  # relative: far inside the member's own, and at round-off
TRACE = 1e-30  # a curvature in 1/m that stands for none, so that concrete starts cracked


@dataclass(frozen=True)
class Fibres:
    """Fibres of one material, along the last axis. The strain of each is `axial` × ε + `y` × κ.

    `softening` turns the strain, averaged along the member, into the share of the stress that is left.
    """

    material: Material
    y: Array
    area: Array
    softening: Material | None = None
    axial: Values = 1.0

    def strain(self, of_section: Array) -> Array:
        return np.asarray(self.axial * of_section[..., :1] + self.y * of_section[..., 1:])

    @cached_property
    def arms(self) -> Array:
        """From the fibres' stresses to (N, M): (..., 2, fibres)."""
        return np.stack(np.broadcast_arrays(self.area * self.axial, self.area * self.y), axis=-2)

    @cached_property
    def _squares(self) -> Array:
        return np.concatenate([self.arms * np.atleast_1d(each)[..., None, :] for each in (self.axial, self.y)], axis=-2)

    def stiffness(self, slope: Array) -> Array:
        return np.reshape(np.matvec(self._squares, slope), (*slope.shape[:-1], 2, 2))


class Bent(NamedTuple):
    """A section under a given N. Both gradients are by (N, κ, averaged ε, averaged κ), on the last axis."""

    moment: Array
    strain: Array
    moment_gradient: Array
    strain_gradient: Array
    state: State


class FibreSection:
    """A material whose strain is (ε, κ) and whose stress is (N, M), both on the last axis. `height` is its size."""

    def __init__(self, parts: Sequence[Fibres], height: Array) -> None:
        self.parts, self.height = tuple(parts), height
        self.softens = any(part.softening for part in parts)

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]:
        """Of a length that is strained evenly."""
        forces, tangent, softening, state = self._respond(strain, state, self._intact(strain, state))
        return forces, tangent + softening, state

    def bend(self, N: Array, curvature: Array, state: State = None, averaged: Array | None = None) -> Bent:
        """Find the axial strain that carries N, by Newton's method within a bracket. NaN if there is none.

        Softening follows the `averaged` (ε, κ) alone, so N never falls as ε grows, and the root is unique.
        """
        shape = np.broadcast_shapes(np.shape(N), curvature.shape, np.shape(self.height))
        fibres, (strain, before, drift) = (None, np.zeros((3, *shape))) if state is None else state
        straight = curvature == 0
        curvature = np.broadcast_to(np.where(straight, TRACE, curvature), shape)
        intact = self._intact(np.zeros((*shape, 2)) if averaged is None else averaged, fibres)
        strain, span = strain + drift * (curvature - before), np.abs(curvature) * self.height
        high = np.abs(strain) + span + np.abs(before) * self.height + 1
        low, step = -high, span / 8 + 1e-4
        for _ in range(MAX_ITERATIONS):
            forces, k, soft, new = self._respond(np.stack([strain, curvature], axis=-1), fibres, intact)
            excess, stiffness = forces[..., 0] - N, k[..., 0, 0]
            unbalanced = np.abs(excess) > FORCE_TOLERANCE * (np.abs(N) + np.abs(forces[..., 1]) / self.height)
            unbalanced &= np.abs(excess) > STRAIN_TOLERANCE * stiffness * (np.abs(strain) + span)
            if not unbalanced.any():
                break
            low, high = np.where(excess < 0, strain, low), np.where(excess > 0, strain, high)
            guess = strain - np.where(stiffness > 0, ratio(excess, stiffness), np.sign(excess) * step)
            step = np.where(stiffness > 0, step, 2 * step)
            strain = np.where(unbalanced, np.where((low < guess) & (guess < high), guess, (low + high) / 2), strain)
        by_strain = np.stack([np.ones(shape), -k[..., 0, 1], -soft[..., 0, 0], -soft[..., 0, 1]], axis=-1)
        by_strain = ratio(by_strain, stiffness[..., None])
        direct = np.stack([np.zeros(shape), k[..., 1, 1], soft[..., 1, 0], soft[..., 1, 1]], axis=-1)
        by_moment, last = direct + k[..., 1, :1] * by_strain, ratio(excess, stiffness)
        # Round-off must not bend a straight member that carries no moment.
        bends = ~straight | (np.abs(forces[..., 1]) > 1e-12 * (1 + np.abs(N) * self.height))
        moment = np.where(unbalanced, np.nan, bends * (forces[..., 1] - k[..., 1, 0] * last))
        by_moment[..., ::2] *= bends[..., None]
        by_strain[..., 1::2] *= bends[..., None]
        strain = (strain - last) * (bends | (np.abs(strain) > 1e-25))
        return Bent(moment, strain, by_moment, by_strain, (new, (strain, curvature, by_strain[..., 1])))

    def _intact(self, averaged: Array, state: State) -> list[tuple[Array, Array, State] | None]:
        return [
            part.softening(part.strain(averaged), state and state[count][1]) if part.softening else None
            for count, part in enumerate(self.parts)
        ]

    def _respond(
        self, strain: Array, state: State, intact: list[tuple[Array, Array, State] | None]
    ) -> tuple[Array, Array, Array, State]:
        """Forces, their tangents by the strain and by the averaged strain, and the new state."""
        forces, tangents, softening, states = [], [], np.zeros((2, 2)), []
        for count, (part, share) in enumerate(zip(self.parts, intact, strict=True)):
            stress, slope, new = part.material(part.strain(strain), state and state[count][0])
            if share and (share[0] < 1).any():
                softening = softening + part.stiffness(stress * share[1])
                stress, slope = stress * share[0], slope * share[0]
            forces.append(np.matvec(part.arms, stress))
            tangents.append(part.stiffness(slope))
            states.append((new, share and share[2]))
        tangent = reduce(np.add, tangents)
        return reduce(np.add, forces), tangent, np.broadcast_to(softening, tangent.shape), tuple(states)
