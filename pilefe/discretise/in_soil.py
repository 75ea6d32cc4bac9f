"""An attachment that stands for soil moves with the soil, and takes its row's p-multiplier."""

from collections.abc import Mapping

import numpy as np

from pilefe.arrays import Array
from pilefe.extension_errors import fault
from pilefe.fem import Element, Loads, Response, State
from pilefe.fem.assembler import shape_error


class InSoil(Element):
    """A `block` that is given its displacements relative to the soil.

    `shifts` are the soil's own, for a unit level of each load. The block's forces, except those along the pile, are
    multiplied by `multiplier`, and under the load "reversed" by `reversal` too. Both are (cases, 1, 1).
    """

    def __init__(self, block: Element, shifts: Mapping[str, Array], multiplier: Array, reversal: Array | None) -> None:
        self.block, self.shifts, self.multiplier, self.reversal = block, shifts, multiplier, reversal
        self.nodes, self.dofs, self.grounded = block.nodes, block.dofs, True
        self.loads = (*block.loads, *shifts) if reversal is None else (*block.loads, *shifts, "reversed")
        self.concave, self.has_gaps, self.reads_velocity = block.concave, block.has_gaps, block.reads_velocity
        self._axial = np.tile(np.equal(block.dofs, "uz"), 2)
        is_scaled = reversal is not None or (multiplier != 1).any()
        self.symmetric = block.symmetric and not (is_scaled and self._axial.any())

    def relative(self, u: Array, loads: Loads) -> Array:
        for name, shift in self.shifts.items():
            u = u - loads[name] * shift
        return u

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        response, times = self.block.respond(self.relative(u, loads), state, loads), self._times(loads)
        if problem := shape_error(response, u):
            raise fault(self.block, problem)
        fields = dict(response.fields)
        for name in fields.keys() & {"soil_reaction", "shaft_moment", "ultimate"}:
            fields[name] = times * np.atleast_3d(fields[name])
        force = np.where(self._axial, 1, times) * response.force
        return Response(force, self._scaled(response.tangent, loads), response.state, fields)

    def is_elastic(self, state: State) -> Array | bool:
        return self.block.is_elastic(state)

    def secant(self, u: Array, state: State, loads: Loads) -> Array | None:
        return self._scaled(self.block.secant(self.relative(u, loads), state, loads), loads)

    def mass(self) -> Array | None:
        return self.block.mass()

    def damping(self) -> Array | None:
        return self.block.damping()

    def viscous(self, u: Array, velocity: Array, state: State, loads: Loads) -> Response:
        return self.block.viscous(self.relative(u, loads), velocity, state, loads)

    def origins(self) -> Mapping[str, Array]:
        return self.shifts

    def stress_stiffness(self, u: Array, du: Array, dloads: Loads) -> Array | None:
        return self.block.stress_stiffness(u, self.relative(du, dloads), dloads)

    def _times(self, loads: Loads) -> Array:
        if self.reversal is None:
            return self.multiplier
        times: Array = self.multiplier * (1 + loads["reversed"] * (self.reversal - 1))
        return times

    def _scaled(self, matrices: Array | None, loads: Loads) -> Array | None:
        return None if matrices is None else np.where(self._axial, 1, self._times(loads))[..., None] * matrices
