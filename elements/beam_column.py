"""The beam with P-Δ."""

from collections.abc import Mapping

import numpy as np

from pilefe.arrays import Values, vecmat
from pilefe.elements.beam import Beam
from pilefe.fem import Array, Line, Loads, Response, State


class BeamColumn(Beam):
    """A beam with the consistent geometric stiffness -∫ N v′ᵀ v′ ds. N is positive in compression.

    `compression` gives N at the line's points, for a unit level of each named load. With `EA`, the force from the
    member's own shortening is added to N. `lean` is a small rotation that the member has before it is loaded.
    """

    symmetric = concave = True

    def __init__(
        self,
        line: Line,
        EI: Values,
        EA: Values | None = None,
        density: Values = 0.0,
        compression: Mapping[str, Values] | None = None,
        lean: Values = 0.0,
        GA: Values | None = None,
    ) -> None:
        super().__init__(line, EI, EA, density, GA)
        self.compression = compression or {}
        for N in self.compression.values():
            line._check_at_points(compression=N)
        self.given = {name: line.by_member(line.stiffness(N, line.slope)) for name, N in self.compression.items()}
        self.loads, self.symmetric = tuple(self.given), self.symmetric and EA is None
        self.unit = None if EA is None else line.by_member(line.stiffness(1.0, line.slope))
        self.shortening = -self.stiffness[..., 2, 2:] * self.B[..., 2, :]  # dN/du
        turning = np.array([dof == "ry" for dof in line.dofs * 2])
        self.leaning = lean * (turning - line.member_length * line.local[..., 2, :])

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        geometric, shape = self.stress_stiffness(u, u, loads), u + self.leaning
        force, tangent = super().respond(u, state, loads).force + np.vecmat(shape, geometric), self.tangent + geometric
        if self.unit is not None:
            tangent -= vecmat(shape, self.unit)[..., None] @ self.shortening[..., None, :]
        return Response(force, tangent)

    def _is_linear(self) -> bool:
        return self.unit is None

    def secant(self, u: Array, state: State, loads: Loads) -> Array:
        return np.asarray(self.tangent + self.stress_stiffness(u, u, loads))

    def stress_stiffness(self, u: Array, du: Array, dloads: Loads) -> Array:
        if self.unit is None:
            stiffness = np.zeros(self.tangent.shape)
        else:
            stiffness = -np.vecdot(self.shortening, du)[..., None, None] * self.unit
        for name, matrix in self.given.items():
            stiffness = stiffness - dloads[name][..., None] * matrix
        return stiffness
