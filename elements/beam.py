"""Elastic bending."""

import numpy as np

from pilefe.arrays import Values, for_matvec, matvec
from pilefe.fem import Array, Element, Line, Loads, Response, State

# From a line's local movements: the two end rotations less the chord's, times the length; and the stretch.
_DEFORM = np.array([[-1.0, 1, 1, 0, 0, 0], [-1, 0, 1, 1, 0, 0], [0, 0, 0, 0, -1, 1]])
# Unit end moments bend a member by 1 - ξ and -ξ. With mₙ = ∫ ξⁿ / EI ds its flexibility is
# [[m₀ - 2m₁ + m₂, m₂ - m₁], [m₂ - m₁, m₂]], whose adjugate has these multiples of m₀, m₁ and m₂.
_ADJUGATE = np.array([[0.0, 0, 0, 0, 1, 0, 0, 0, 0], [0, 1, 0, 1, -2, 0, 0, 0, 0], [1, -1, 0, -1, 1, 0, 0, 0, 0]])


class Beam(Element):
    """An elastic beam with cubic shape functions.

    `EI`, `EA` and `density` (mass per length) are numbers, or arrays over the line's points. The stiffness is the
    inverse of the flexibility, which is exact even if EI changes within a member. The forces are calculated from the
    three deformations, and not from K u, so that a rigid movement adds no round-off.

    With the shear stiffness `GA` (κ G A), it is a Timoshenko beam without shear locking. Then give the line its `shear`
    too.
    """

    symmetric = concave = is_beam = True

    def __init__(
        self, line: Line, EI: Values, EA: Values | None = None, density: Values = 0.0, GA: Values | None = None
    ) -> None:
        line._check_at_points(EI=EI, EA=EA, density=density, GA=GA)
        self.nodes, self.dofs, self.line, self.density = line.members, line.dofs, line, density
        m = line.by_member(line.forces(1 / np.asarray(EI), line.powers[..., :3]))
        if GA is not None:
            m = m + [0, 0, 1] * line.integrate(1 / np.asarray(GA)[..., None, None])[..., 0] / line.member_length**2
        determinant = m[..., 0] * m[..., 2] - m[..., 1] * m[..., 1]
        self.stiffness = (m / determinant[..., None] @ _ADJUGATE).reshape(len(m), -1, 3, 3)
        if EA is not None:
            self.stiffness = self.stiffness + np.diag([0, 0, 1.0]) / line.integrate(1 / np.asarray(EA)[..., None, None])
        self.B = _DEFORM @ line.local
        self.B[..., :2, :] /= line.member_length[..., None]
        self.B, self.resists = for_matvec(self.B), for_matvec(self.B.mT @ self.stiffness)
        self.tangent = self.resists @ self.B

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        return Response(matvec(self.resists, matvec(self.B, u)), self.tangent)

    def _is_linear(self) -> bool:
        return True

    def mass(self) -> Array:
        shapes = self.line._translations
        return self.line.integrate(np.asarray(self.density)[..., None, None] * (shapes.mT @ shapes))
