"""The beam-column that yields."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from pilefe.arrays import Array, Values, pick, ratio
from pilefe.elements.beam_column import BeamColumn
from pilefe.errors import InputError
from pilefe.fem import Line, Loads, Response, State

AVERAGED = ("mean_strain", "mean_curvature")  # the freedoms that a softening section adds
RESIDUAL_EI = 1e-6  # of EI: a hinge with no stiffness at all would have no position
RESIDUAL_STRAIN = 0.1  # the κ × height at which that has halved, so that it adds no strength to a kink
STRAIGHT = 1e-12  # a curvature in 1/m below which M / κ is round-off


class Section(Protocol):
    """A material from (ε, κ) to (N, M) that can also be bent under a given N, as `materials.FibreSection` is."""

    height: Array
    softens: bool

    def __call__(self, strain: Array, state: State = None) -> tuple[Array, Array, State]: ...

    def bend(self, N: Array, curvature: Array, state: State = None, averaged: Array | None = None) -> Any: ...


class YieldingBeam(BeamColumn):
    """A Hermite beam-column whose moment comes from a `section` at each point, under the N that acts there.

    N is that of `BeamColumn`, so with `EA` the member's length stays elastic. A section that softens does so by
    strains ē averaged over `hinge_length` L, from ē - (L/2)² ē″ = e (Peerlings et al. 1996): give the line
    the freedoms `AVERAGED` too.
    """

    concave = False

    def __init__(
        self,
        line: Line,
        section: Section,
        EA: Values | None = None,
        density: Values = 0.0,
        compression: Mapping[str, Array] | None = None,
        lean: Values = 0.0,
        hinge_length: Values | None = None,
    ) -> None:
        self.section, self.compression = section, compression or {}
        initial = section(np.zeros((*np.broadcast_shapes((1, 1, 1), np.shape(section.height)), 2)))[1]
        self.EI = initial[..., 1, 1]
        super().__init__(line, self.EI, EA, density, compression, lean)
        self.stiffness[..., :2, :2] = 0  # the section does the bending
        self.resists = self.B.mT @ self.stiffness
        self.tangent = self.resists @ self.B
        self.symmetric = EA is None and not section.softens
        # From an element's displacements to what the section reads: its own N, κ, and any averages.
        reads = [pick(self.shortening, line.member)[:, :, None], line.curvature]
        if section.softens:
            if not set(AVERAGED) <= set(line.dofs):
                raise InputError(f"This section softens. Add {AVERAGED} to the line's freedoms.", "line")
            reads += [line.of(dof) for dof in AVERAGED]
            ends = [line.at(line.member, np.full(line.member.shape, xi)) for xi in (0.0, 1.0)]
            slopes = np.stack([ends[1].of(dof) - ends[0].of(dof) for dof in AVERAGED], axis=-2)
            radius = (section.height if hinge_length is None else hinge_length) / (2 * line.length)
            self._scale = np.stack([initial[..., 0, 0], self.EI], axis=-1).mean(axis=(-3, -2), keepdims=True)
            self._smoothing = line.integrate(
                radius[..., None, None] ** 2 * (slopes.mT * self._scale[..., None, :]) @ slopes
            )
        self._reads = np.stack(np.broadcast_arrays(*reads), axis=-2)

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        read, bent = self._bend(u, state, loads)
        reads, curvature = self._reads, read[..., 1]
        fading = 1 / (1 + self.section.height * np.abs(curvature) / RESIDUAL_STRAIN)
        moment = bent.moment + RESIDUAL_EI * self.EI * fading * curvature
        # What does work on each of `reads`, and its gradient by them.
        stress, slope = np.zeros(read.shape), np.zeros((*read.shape, read.shape[-1]))
        stress[..., 1], slope[..., 1, :] = moment, bent.moment_gradient[..., : read.shape[-1]]
        slope[..., 1, 1] += RESIDUAL_EI * self.EI * fading**2
        force, tangent = super().respond(u, None, loads)[:2]
        if self.section.softens:
            stress[..., 2:] = self._scale * (read[..., 2:] - np.stack([bent.strain, curvature], axis=-1))
            slope[..., 2, :], slope[..., 3, :] = np.eye(4)[2] - bent.strain_gradient, (0, -1, 0, 1)
            slope[..., 2:, :] *= self._scale[..., None]
            force, tangent = force + np.matvec(self._smoothing, u), tangent + self._smoothing
        force = force + self.line.integrate(np.vecmat(stress, reads)[..., None])[..., 0]
        tangent = tangent + self.line.integrate(reads.mT @ slope @ reads)
        fields = {"curvature": curvature, "moment": moment}  # a field needs one row of points to an element
        furthest, secant = (STRAIGHT, self.EI) if state is None else state[1]
        further = np.abs(curvature) > furthest
        peak = np.maximum(np.abs(curvature), furthest), np.where(further, ratio(moment, curvature), secant)
        return Response(force, tangent, (bent.state, peak), fields if curvature.shape[1] == u.shape[1] else {})

    def sections(self, u: Array, state: State, loads: Loads) -> tuple[Array, Array, Array, Array]:
        """ε, κ, N and M at the line's points."""
        read, bent = self._bend(u, state, loads)
        return bent.strain, read[..., 1], read[..., 0], bent.moment

    def secant_EI(self, state: State) -> Array:
        """M / κ at the greatest curvature that each point has reached."""
        return self.EI if state is None else state[1][1]

    def secant(self, u: Array, state: State, loads: Loads) -> Array:
        read, bent = self._bend(u, state, loads)
        EI = np.where(read[..., 1] == 0, bent.moment_gradient[..., 1], ratio(bent.moment, read[..., 1]))
        B, averaging = self.line.curvature, self._smoothing + self._gram() if self.section.softens else 0
        bending = self.line.integrate(EI[..., None, None] * B[..., None] * B[..., None, :])
        return np.asarray(super().respond(u, None, loads).tangent + bending + averaging)

    def _gram(self) -> Array:
        reads = self._reads[..., 2:, :]
        return self.line.integrate(reads.mT @ reads)

    def _bend(self, u: Array, state: State, loads: Loads) -> tuple[Array, Any]:
        read = np.matvec(self._reads, pick(u, self.line.member)[:, :, None])
        for name, N in self.compression.items():
            read[..., 0] += loads[name] * N
        return read, self.section.bend(
            read[..., 0], read[..., 1], state and state[0], read[..., 2:] if self.section.softens else None
        )
