"""Mass along a line."""

import numpy as np

from pilefe.arrays import Values
from pilefe.fem import Array, Element, Line, Loads, Response, State


class LineMass(Element):
    """A mass per length, `density`, that moves with B u, by default the deflection. It has no weight or stiffness."""

    symmetric = concave = True

    def __init__(self, line: Line, density: Values, B: Array | None = None) -> None:
        line._check_at_points(density=density)
        self.nodes, self.dofs = line.nodes, line.dofs
        self.matrices = line.stiffness(density, line.deflection if B is None else B)
        self._no_stiffness = np.zeros((1, *self.matrices.shape[1:]))

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        return Response(np.zeros(u.shape), self._no_stiffness)

    def _is_linear(self) -> bool:
        return True

    def mass(self) -> Array:
        return self.matrices
