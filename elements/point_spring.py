"""Springs at nodes."""

import numpy as np
from numpy.typing import ArrayLike

from pilefe.fem import Array, Element, Loads, Material, Response, State
from pilefe.fem.material import as_material


class PointSpring(Element):
    """Springs on one freedom: from each of `nodes` to the ground, or between the two nodes of each pair."""

    symmetric = True
    concave = True  # if its material is

    def __init__(self, nodes: ArrayLike, dof: str, material: Material) -> None:
        nodes = np.atleast_1d(nodes)
        self.nodes, self.dofs, self.material = nodes.reshape(len(nodes), -1), (dof,), as_material(material)
        self.concave, self.loads = self.concave and self.material.concave, self.material.loads
        self.grounded, self.has_gaps = self.nodes.shape[1] == 1, self.material.has_gaps
        self.B = np.array([1.0] if self.nodes.shape[1] == 1 else [-1.0, 1.0])

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        material = self.material.under(loads) if self.material.loads else self.material
        force, slope, state = material((u @ self.B)[..., None], state)
        return Response(force * self.B, slope[..., None] * np.outer(self.B, self.B), state, {"force": force})
