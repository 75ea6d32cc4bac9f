"""Distributed springs in space, which act in two directions at once."""

from collections.abc import Mapping
from itertools import compress
from types import MappingProxyType

import numpy as np

from pilefe.arrays import Values, for_matvec, matvec, vecmat
from pilefe.elements.distributed import nodal_movements
from pilefe.elements.mean_stiffness import correction
from pilefe.elements.secant import secant_matrix
from pilefe.fem import Array, Element, Line, Loads, Material, Response, SpaceLine, State
from pilefe.fem.material import as_material


class TwoWaySpring(Element):
    """Forces ∫ Bᵀ σ ds, where the strain B u and the stress σ have two parts, as `two_way(material)` takes them.

    `B` is (cases, rows, points, 2, n), such as `line.deflection` or `line.rotation`. σ is output under `fields`.
    """

    symmetric = grounded = True
    concave = True  # if its material is
    shifts: Mapping[str, Array] = MappingProxyType({})

    def __init__(
        self,
        line: SpaceLine,
        B: Array,
        material: Material,
        fields: tuple[str, str] = ("soil_reaction", "soil_reaction_y"),
    ) -> None:
        self.nodes, self.material, self.fields = line.nodes, as_material(material), fields
        self.concave, self.loads = self.concave and self.material.concave, self.material.loads
        self.symmetric = self.symmetric and self.material.symmetric
        self.line, self.has_gaps, self._on_line = line, self.material.has_gaps, B

        # It takes only the freedoms that strain it: on an upright member, four or two of the six.
        used = np.asarray(B.reshape(-1, len(line.dofs)).any(axis=0))
        self.dofs = tuple(compress(line.dofs, used))
        self.shape = B = B.compress(np.resize(used, B.shape[-1]), axis=-1)
        self.B, self.weighted = for_matvec(_stacked(B)), _stacked(line.weights[..., None, None] * B)

    def shift(self, shifts: Mapping[str, Array]) -> None:
        """Let named loads move the springs' far ends, by (cases, rows, points, 2) for a unit level of each load."""
        self.shifts, self.loads = shifts, (*self.material.loads, *shifts)

    def origins(self) -> Mapping[str, Array]:
        shifts = {name: shift * np.ones(self.shape.shape[:-1]) for name, shift in self.shifts.items()}
        return nodal_movements(self.B, {name: each.reshape(*each.shape[:2], -1) for name, each in shifts.items()})

    def strain(self, u: Array, loads: Loads) -> Array:
        strain = matvec(self.B, u).reshape(*u.shape[:2], -1, 2)
        for name, shift in self.shifts.items():
            strain = strain - loads[name][..., None] * shift
        return strain

    def material_under(self, loads: Loads) -> Material:
        return self.material.under(loads) if self.material.loads else self.material

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        stress, slope, state = self.material_under(loads)(self.strain(u, loads), state)
        fields = {name: stress[..., part] for part, name in enumerate(self.fields)}
        return Response(self._forces(stress), self.weighted.mT @ _stacked(slope @ self.shape), state, fields)

    def load_rate(self, u: Array, state: State, loads: Loads, dloads: Loads) -> Array | None:
        """The exact rate for shifts. Finite differences would miss the start of a very steep curve."""
        if len(self.loads) > len(self.shifts):
            return None
        slope = self.material(self.strain(u, loads), state)[1]
        return self._forces(np.matvec(slope, self.strain(np.zeros_like(u), dloads)))

    def secant(self, u: Array, state: State, loads: Loads) -> Array:
        strain = self.strain(u, loads)
        stress, slope, _ = self.material_under(loads)(strain, state)
        secant = secant_matrix(stress, strain, slope, np.eye(2))
        return self.weighted.mT @ _stacked(secant @ self.shape)

    def _stiffness_correction(self, u: Array, state: State, loads: Loads, secant: bool) -> Array | None:
        strain = self.strain(u, loads)
        return correction(self.material_under(loads), strain, state, self.shape, self.line.weights, secant)

    def _forces(self, stress: Array) -> Array:
        return vecmat(stress.reshape(*stress.shape[:2], -1), self.weighted)

    def _point_forces(self, u: Array, state: State, loads: Loads) -> tuple[Line, Array] | None:
        stress = self.material_under(loads)(self.strain(u, loads), state)[0]
        return self.line.planes[0], np.vecmat(stress * self.line.weights[..., None], self._on_line)


class ShaftSpring(TwoWaySpring):
    """t-z springs that act against the resultant of the axial slip and the twist, so that both share one friction.

    The torque per length is `radius` times the field "friction_round".
    """

    def __init__(self, line: SpaceLine, material: Material, radius: Values) -> None:
        slips = np.broadcast_arrays(line.axial, np.asarray(radius)[..., None] * line.twist)
        super().__init__(line, np.stack(slips, axis=-2), material, ("friction", "friction_round"))


def _stacked(B: Array) -> Array:
    """With the two parts of each point one after the other."""
    return B.reshape(*B.shape[:2], -1, B.shape[-1])
