"""Masses at nodes."""

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Values, columns
from pilefe.fem import Array, Element, Loads, Response, State


class PointMass(Element):
    """Inertia on named freedoms, as in `PointMass([3], ux=20, ry=5)`. It has no weight and no stiffness."""

    symmetric = concave = True

    def __init__(self, nodes: ArrayLike, **inertia: Values) -> None:
        self.nodes, self.dofs = np.reshape(nodes, (-1, 1)), tuple(inertia)
        self.inertia = columns(list(inertia.values()))[:, None, :, None] * np.eye(len(inertia))

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        return Response(np.zeros_like(u), np.zeros(u.shape + u.shape[-1:]))

    def _is_linear(self) -> bool:
        return True

    def mass(self) -> Array:
        return self.inertia
