"""Masses at nodes."""

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Values, columns
from pilefe.errors import InputError
from pilefe.fem import Array, Element, Loads, Response, State


class PointMass(Element):
    """Inertia on named freedoms, as in `PointMass([3], ux=20, ry=5)`. It has no weight and no stiffness."""

    symmetric = concave = True

    def __init__(self, nodes: ArrayLike, **inertia: Values) -> None:
        self.nodes, self.dofs = np.reshape(nodes, (-1, 1)), tuple(inertia)
        if lists := [name for name, value in inertia.items() if isinstance(value, list | tuple)]:
            raise InputError("Give one number for all these nodes, or an array with one for each case.", lists[0])
        self.inertia = columns(list(inertia.values()))[:, None, :, None] * np.eye(len(inertia))

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        return Response(np.zeros_like(u), np.zeros(u.shape + u.shape[-1:]))

    def _is_linear(self) -> bool:
        return True

    def mass(self) -> Array:
        return self.inertia
