"""The generic block: a B matrix, weights and a material."""

from collections.abc import Callable, Mapping
from types import MappingProxyType

import numpy as np

from pilefe.arrays import for_matvec, for_vecmat, matvec, ratio, vecmat
from pilefe.elements.mean_stiffness import correction
from pilefe.fem import Array, Element, Line, Loads, Material, Response, State
from pilefe.fem.material import as_material


class Distributed(Element):
    """Forces ∫ Bᵀ σ ds along a line, where a material turns the strain B u into the stress σ.

    `B` is one of the line's shape matrices, or made from them. σ is output under the name `field`.
    A material that depends on load levels names them in `loads`, and `under(loads)` gives it at those levels.
    """

    symmetric = grounded = True
    concave = True  # if its material is
    reads_velocity = False  # until it is given a dashpot
    shifts: Mapping[str, Array] = MappingProxyType({})

    def __init__(self, line: Line, B: Array, material: Material, field: str = "stress") -> None:
        self.nodes, self.dofs, self.material, self.field = line.nodes, line.dofs, as_material(material), field
        self.concave, self.loads = self.concave and self.material.concave, self.material.loads
        self.line, self.has_gaps = line, self.material.has_gaps
        self.B, self.weighted = for_matvec(B), for_vecmat(line.weights[..., None] * B)
        self.outer = (self.weighted[..., None] @ B[..., None, :]).reshape(*self.weighted.shape[:3], -1)

    def shift(self, shifts: Mapping[str, Array]) -> None:
        """Let each named load move the strain's origin, by so much at each point for a unit level."""
        self.shifts, self.loads = shifts, (*self.material.loads, *shifts)

    def add_dashpot(self, dashpot: Callable[[Array, State], tuple[Array, Array]]) -> None:
        """One that reads the material's state: (the strain's rate, old state) -> (stress, its slope)."""
        self._dashpot, self.reads_velocity = dashpot, True

    def viscous(self, u: Array, velocity: Array, state: State, loads: Loads) -> Response:
        stress, slope = self._dashpot(matvec(self.B, velocity), state)
        tangent = self.weighted.mT @ (slope[..., None] * self.B)
        return Response(vecmat(stress, self.weighted), tangent, fields={self.field: stress})

    def origins(self) -> Mapping[str, Array]:
        return nodal_movements(self.B, self.shifts)

    def strain(self, u: Array, loads: Loads) -> Array:
        strain = matvec(self.B, u)
        for name, shift in self.shifts.items():
            strain = strain - loads[name] * shift
        return strain

    def material_under(self, loads: Loads) -> Material:
        return self.material.under(loads) if self.material.loads else self.material

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        stress, slope, state = self.material_under(loads)(self.strain(u, loads), state)
        tangent = vecmat(slope, self.outer).reshape(*u.shape, -1)
        return Response(vecmat(stress, self.weighted), tangent, state, {self.field: stress})

    def load_rate(self, u: Array, state: State, loads: Loads, dloads: Loads) -> Array | None:
        """Exact for shifts, since differences would step over the start of a very steep curve."""
        if len(self.loads) > len(self.shifts) or (acts_on := self._acts_on(u)) is None:
            return None
        slope = self.material(self.strain(u, loads), state)[1]
        return vecmat(slope * self.strain(np.zeros_like(u), dloads), acts_on)

    def _acts_on(self, u: Array) -> Array | None:
        """The nodal forces from a unit stress at each point, or None if a subclass has left them unknown."""
        return self.weighted if self.symmetric else None

    def _point_forces(self, u: Array, state: State, loads: Loads) -> tuple[Line, Array] | None:
        if (acts_on := self._acts_on(u)) is None:
            return None
        return self.line, self.material_under(loads)(self.strain(u, loads), state)[0][..., None] * acts_on

    def secant(self, u: Array, state: State, loads: Loads) -> Array:
        return vecmat(self.secant_modulus(u, state, loads), self.outer).reshape(*u.shape, -1)

    def _stiffness_correction(self, u: Array, state: State, loads: Loads, secant: bool) -> Array | None:
        strain, B = self.strain(u, loads)[..., None], self.B[..., None, :]
        return correction(self.material_under(loads), strain, state, B, self.line.weights, secant)

    def secant_modulus(self, u: Array, state: State, loads: Loads) -> Array:
        strain = self.strain(u, loads)
        stress, slope, _ = self.material_under(loads)(strain, state)
        return np.where(strain == 0, slope, ratio(stress, strain))


def nodal_movements(B: Array, shifts: Mapping[str, Array]) -> dict[str, Array]:
    """Displacements of each row's nodes that give its points these strains."""
    inverse = np.linalg.pinv(B, rcond=1e-12) if shifts else B
    return {name: np.matvec(inverse, shift * np.ones(B.shape[:-1])) for name, shift in shifts.items()}
