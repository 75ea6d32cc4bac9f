"""The beam for large rotations."""

import numpy as np

from pilefe.arrays import Values
from pilefe.elements.beam import Beam
from pilefe.errors import InputError
from pilefe.fem import Array, Line, Loads, Response, State
from pilefe.fem.line import PLANE

# Bowing: the mean of v′²/2 over a cubic is θᵀ BOW θ / 2, for the end rotations θ against the chord.
BOW = np.array([[4.0, -1, 0], [-1, 4, 0], [0, 0, 0]]) / 30
ENDS = np.eye(6)[[2, 5]]


class CorotationalBeam(Beam):
    """A shallow-arch beam in a frame that turns with its chord (Crisfield 1991, chapter 7).

    Rotations may be of any size, and strains are small. The line needs all of ux, uz and ry.
    """

    symmetric = is_corotational = True

    def __init__(self, line: Line, EI: Values, EA: Values, density: Values = 0.0) -> None:
        if tuple(line.dofs) != PLANE:
            raise InputError(f"A corotational beam needs the freedoms {PLANE}, in that order.", "dofs")
        super().__init__(line, EI, EA, density)
        self.span, self.length = line.span[..., 0] + 1j * line.span[..., 1], line.member_length

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        forces, B, geometric = self._deform(u)
        return Response(
            np.vecmat(forces, B), B.mT @ self.stiffness @ B + (forces[..., None, None] * geometric).sum(axis=2)
        )

    def stress_stiffness(self, u: Array, du: Array, dloads: Loads) -> Array:
        _, B, geometric = self._deform(u)
        stiffness: Array = (np.matvec(self.stiffness @ B, du)[..., None, None] * geometric).sum(axis=2)
        return stiffness

    def _deform(self, u: Array) -> tuple[Array, Array, Array]:
        """The two end moments and the tension, with the first and second derivatives of their deformations."""
        moved = u[..., 3] - u[..., 0] + 1j * (u[..., 4] - u[..., 1])
        chord, mean = self.span + moved, (u[..., 2] + u[..., 5]) / 2
        length = np.abs(chord)
        turn = mean - np.angle((1 + moved / self.span) * np.exp(1j * mean))  # never wraps, even past a full turn
        stretch = (moved * (self.span + chord).conj()).real / (length + self.length[..., 0])  # no cancellation
        deformation = np.stack([u[..., 2] - turn, u[..., 5] - turn, stretch], axis=-1)
        cos, sin, zero = chord.real / length, chord.imag / length, np.zeros_like(length)
        along = np.stack([-cos, -sin, zero, cos, sin, zero], axis=-1)[..., None, :]
        across = (np.stack([sin, -cos, zero, -sin, cos, zero], axis=-1) / length[..., None])[..., None, :]
        B, length = np.concatenate([ENDS + across, along], axis=2), length[..., None, None]
        turning, bow = -(along.mT * across + across.mT * along) / length, self.length * (deformation @ BOW)
        stretching = length * across.mT * across + self.length[..., None] * (B.mT @ BOW @ B)
        stretching += bow.sum(axis=-1)[..., None, None] * turning
        deformation[..., 2] += np.vecdot(bow, deformation) / 2
        B[..., 2, :] += np.vecmat(bow, B)
        return np.matvec(self.stiffness, deformation), B, np.stack([turning, turning, stretching], axis=2)
