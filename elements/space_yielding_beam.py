"""The beam-column in space that yields."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from pilefe.arrays import Values, pick, ratio
from pilefe.elements.secant import secant_matrix
from pilefe.elements.space_beam import SpaceBeam
from pilefe.elements.yielding_beam import (
    AHEAD,
    AVERAGED,
    AVERAGING_SCALE,
    FLAT,
    RESIDUAL_EI,
    RESIDUAL_STRAIN,
    SHARED_MISS,
    STRAIGHT,
    BeamState,
)
from pilefe.errors import InputError
from pilefe.fem import Array, Loads, Response, SpaceLine, State
from pilefe.fem.space_line import Pair

SPACE_AVERAGED = (*AVERAGED, "mean_curvature_2")  # the freedoms that a softening section adds


class Section(Protocol):
    """One that can be bent about two axes under a given N, as `materials.BiaxialSection` can."""

    height: Values
    softens: bool
    concave: bool

    def bend(self, N: Values, curvature: Array, state: State = None, averaged: Array | None = None) -> Any: ...

    def has_yielded(self, state: State) -> Array: ...


class SpaceYieldingBeam(SpaceBeam):
    """A `YieldingBeam` in space, with both moments from one `section`. Stretching and torsion stay elastic.

    If the section softens, give the line the freedoms `SPACE_AVERAGED` too.
    """

    symmetric = concave = True  # if its section is

    def __init__(
        self,
        line: SpaceLine,
        section: Section,
        EA: Values | None = None,
        GJ: Values | None = None,
        *,
        density: Values = 0.0,
        inertia: Values = 0.0,
        compression: Mapping[str, Values] | None = None,
        lean: Pair = 0.0,
        hinge_length: Values | None = None,
    ) -> None:
        initial = section.bend(0.0, np.zeros((1, 1, 1, 2)))
        self.section, self.EI = section, np.diagonal(initial.moment_gradient[..., 1:3], axis1=-2, axis2=-1)
        super().__init__(line, 1.0, EA, GJ, density=density, inertia=inertia, compression=compression, lean=lean)
        self.resists = self.resists * [0, 0, 1, 0, 0, 1]  # the section does the bending
        self.tangent = self.resists @ self.B
        self.symmetric, self.concave = self.symmetric and not section.softens, self.concave and section.concave
        self._least_EI = self.EI.min(axis=-1)

        # B matrices (cases, rows, points, k, n): of what the section reads, and of what its answers work on.
        works = [plane.curvature for plane in line.planes]
        reads = [pick(self.shortening, self.line.member)[:, :, None], *works]
        self._averaging = np.zeros(self.tangent.shape)
        if section.softens:
            stiffnesses = 1 / initial.strain_gradient[..., 0], self.EI[..., 0], self.EI[..., 1]
            scales = [AVERAGING_SCALE * each.mean(axis=(-2, -1), keepdims=True) for each in stiffnesses]
            means = self._add_averaging(scales, section.height if hinge_length is None else hinge_length)
            reads, works = [*reads, *means], [*works, -scales[0][..., None] * means[0]]
        self._reads, self._works = _stacked(reads), self.line.weights[..., None, None] * _stacked(works)

    def _add_averaging(self, scales: list[Array], length: Values) -> list[Array]:
        """Make the linear terms of ē - (L/2)² ē″ = e, and return the B matrices of the averages."""
        line = self.line
        if not set(SPACE_AVERAGED) <= set(line.dofs):
            raise InputError(f"This section softens. Add {SPACE_AVERAGED} to the line's freedoms.", "line")
        means, terms = [line.of(dof) for dof in SPACE_AVERAGED], []
        for dof, mean, scale in zip(SPACE_AVERAGED, means, scales, strict=True):
            terms += [line.stiffness(scale, mean), line.stiffness(scale * (length / 2) ** 2, line.gradient(dof))]
        for plane, mean, scale in zip(self.space_line.planes, means[1:], scales[1:], strict=True):
            terms += [-mean.mT @ ((scale * line.weights)[..., None] * plane.curvature)]
        self._averaging = line.by_member(np.sum(np.broadcast_arrays(*terms), axis=0))
        return means

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        _, curvature, bent = self._bend(u, state, loads)
        size = np.hypot(curvature[..., 0], curvature[..., 1])
        fading = 1 / (1 + self.section.height / RESIDUAL_STRAIN * size)
        residual, way = (RESIDUAL_EI * self._least_EI * fading)[..., None], ratio(curvature, size[..., None])
        moment, rates = bent.moment + residual * curvature, self._rates(bent)
        EI = rates[..., :2, 1:3]
        EI += residual[..., None] * (np.eye(2) - (1 - fading)[..., None, None] * way[..., None] * way[..., None, :])
        if getattr(state, "last_iteration", None):
            EI += self._damping(EI, curvature, moment, state)[..., None, None] * np.eye(2)
        stresses = np.concatenate([moment, bent.strain[..., None]], axis=-1) if self.section.softens else moment
        elastic = super().respond(u, None, loads)
        force = elastic.force + np.matvec(self._averaging, u) + self._integrate(stresses[..., None])[..., 0]
        tangent = elastic.tangent + self._averaging + self._integrate(rates @ self._reads)

        furthest, secant = (STRAIGHT, self._least_EI) if state is None else state[1:3]
        peak = np.maximum(size, furthest)
        secant = np.where(size > furthest, np.vecdot(moment, way) / peak, secant)
        fields = {"curvature": size, "moment": np.hypot(moment[..., 0], moment[..., 1])}
        new = BeamState(bent.state, peak, secant, (curvature, moment, EI.copy()))
        return Response(force, tangent, new, fields if size.shape[1] == u.shape[1] else {})

    def _damping(self, EI: Array, curvature: Array, moment: Array, state: State) -> Array:
        """A stiffness for the iteration alone, as in `YieldingBeam._damped`, by the softest way to bend."""
        a, b, c = EI[..., 0, 0], EI[..., 1, 1], EI[..., 0, 1] + EI[..., 1, 0]
        softest = (a + b - np.hypot(a - b, c)) / 2
        flat = (softest < FLAT * self._least_EI).any(axis=(1, 2), keepdims=True)
        last_curvature, last_moment, last_EI = state.last_iteration
        miss = moment - last_moment - np.matvec(last_EI, curvature - last_curvature)
        change = curvature - state.linearised[0]
        size, worst = np.linalg.norm(change, axis=-1), np.linalg.norm(miss, axis=-1).max(axis=(1, 2), keepdims=True)
        least = ratio(np.maximum(ratio(np.vecdot(miss, change), size), 0) + SHARED_MISS * worst, size)
        return np.asarray(flat * np.maximum(np.minimum(least, self._least_EI) - softest, 0))

    def is_elastic(self, state: State) -> Array | bool:
        return True if state is None else np.asarray(~self.section.has_yielded(state[0]).any(axis=(1, 2)))

    def load_rate(self, u: Array, state: State, loads: Loads, dloads: Loads) -> Array:
        bent = self._bend(u, state, {name: loads[name] + AHEAD * dloads[name] for name in loads})[2]
        change = self._given_N(dloads)[..., None, None]
        p_delta = np.vecmat(u + self.leaning, self.stress_stiffness(u, np.zeros(u.shape), dloads))
        return np.asarray(p_delta + self._integrate(self._rates(bent)[..., :1] * change)[..., 0])

    def sections(self, u: Array, state: State, loads: Loads) -> tuple[Array, Array, Array, Array]:
        """ε, κ, N and M at the line's points. The last axis of κ and M counts the two planes."""
        N, curvature, bent = self._bend(u, state, loads)
        return bent.strain, curvature, N, bent.moment

    def secant_EI(self, state: State) -> Array:
        """M / κ along the greatest curvature that each point has reached."""
        return np.asarray(self._least_EI if state is None else state[2])

    def secant(self, u: Array, state: State, loads: Loads) -> Array:
        """The elastic stiffness of each plane, reduced so that it gives the present moments where possible."""
        _, curvature, bent = self._bend(u, state, loads)
        EI = secant_matrix(bent.moment, curvature, bent.moment_gradient[..., 1:3], self.EI[..., None] * np.eye(2))
        bending = self._integrate(EI @ self._reads[..., 1:3, :])
        return np.asarray(bending + super().secant(u, None, loads) + self._averaging)

    def _bend(self, u: Array, state: State, loads: Loads) -> tuple[Array, Array, Any]:
        """N and both curvatures at each point, and the section's answer to them."""
        read = np.matvec(self._reads, pick(u, self.line.member)[:, :, None])
        N, curvature = read[..., 0] + self._given_N(loads), read[..., 1:3]
        averaged = read[..., 3:] if self.section.softens else None
        return N, curvature, self.section.bend(N, curvature, state and state[0], averaged)

    def _given_N(self, loads: Loads) -> Array:
        return sum((loads[name] * per_level for name, per_level in self.compression.items()), np.zeros(1))

    def _rates(self, bent: Any) -> Array:
        """Of each stress, by each thing that the section reads."""
        if not self.section.softens:
            return np.array(bent.moment_gradient[..., :3])
        return np.concatenate([bent.moment_gradient, bent.strain_gradient[..., None, :]], axis=-2)

    def _integrate(self, stresses: Array) -> Array:
        """The nodal forces from columns of stresses, (cases, rows, points, k, columns)."""
        works = self._works[..., : stresses.shape[-2], :]
        works, stresses = (each.reshape(*each.shape[:2], -1, each.shape[-1]) for each in (works, stresses))
        return self.line.by_member(works.mT @ stresses)


def _stacked(matrices: list[Array]) -> Array:
    return np.stack(np.broadcast_arrays(*matrices), axis=-2)
