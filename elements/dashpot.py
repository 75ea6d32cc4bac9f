"""Viscous dampers."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pilefe.arrays import Values
from pilefe.elements.distributed import nodal_movements
from pilefe.errors import InputError
from pilefe.fem import Array, Element, Line, Loads, Response, State


class Damper(Element):
    """Constant damping `matrices`, (cases or 1, elements, n, n), on these freedoms. It has no stiffness."""

    symmetric = concave = True

    def __init__(self, nodes: ArrayLike, dofs: tuple[str, ...], matrices: ArrayLike) -> None:
        self.nodes, self.dofs, self.matrices = np.asarray(nodes), dofs, np.asarray(matrices, dtype=float)
        if self.nodes.ndim < 2:
            raise InputError("Give a list of nodes for each element, as in [[3]] or [[3, 4]].", "nodes")
        size = self.nodes.shape[-1] * len(dofs)
        if size > 1 and self.matrices.shape[-2:] != (size, size):  # one number would fill the whole matrix
            remedy = "Between two nodes, a damper of c has [[c, -c], [-c, c]]."
            raise InputError(f"Each element needs a matrix of {size} by {size}. {remedy}", "matrices")
        self._no_stiffness = np.zeros((1, self.nodes.shape[-2], size, size))

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        return Response(np.zeros(u.shape), self._no_stiffness)

    def _is_linear(self) -> bool:
        return True

    def damping(self) -> Array:
        return self.matrices


class Dashpot(Damper):
    """Viscous damping along a line. The force per length is `c` times the rate of B u, by default the deflection.

    `shifts` gives the movement of the dashpots' far ends for a unit level of each load, as in `Distributed.shift`.
    """

    grounded = True

    def __init__(
        self, line: Line, c: Values, B: Array | None = None, shifts: Mapping[str, Array] | None = None
    ) -> None:
        line._check_at_points(c=c)
        self.line, self.c, self.B, self.shifts = line, c, line.deflection if B is None else B, shifts or {}
        super().__init__(line.nodes, line.dofs, line.stiffness(c, self.B))
        self.loads = tuple(self.shifts)

    def origins(self) -> Mapping[str, Array]:
        return self._origins

    @cached_property
    def _origins(self) -> dict[str, Array]:
        return nodal_movements(self.B, self.shifts)
