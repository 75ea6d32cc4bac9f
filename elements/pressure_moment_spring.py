"""p-y springs whose reaction also lets the shaft resist rotation."""

import numpy as np

from pilefe.arrays import ratio
from pilefe.elements.lateral_spring import LateralSpring
from pilefe.fem import Array, Line, Loads, Material, Response, State


class PressureMomentSpring(LateralSpring):
    """m = |p| arm(ψ), as in PISA's sand (Burd et al. 2020). `arm` is a material with no state."""

    symmetric, concave = False, True

    def __init__(self, line: Line, material: Material, arm: Material) -> None:
        super().__init__(line, material)
        self.line, self.arm = line, arm

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        line, turning = self.line, self.line.rotation
        p, slope, state = self.material_under(loads)(self.strain(u, loads), state)
        arm, arm_slope, _ = self.arm(np.matvec(turning, u), None)
        acts_on = self._with_arm(p, arm)
        tangent = acts_on.mT @ (slope[..., None] * self.B) + line.stiffness(np.abs(p) * arm_slope, turning)
        return Response(np.vecmat(p, acts_on), tangent, state, {"soil_reaction": p, "shaft_moment": np.abs(p) * arm})

    def load_rate(self, u: Array, state: State, loads: Loads, dloads: Loads) -> Array | None:
        if len(self.loads) > len(self.shifts):
            return None
        p, slope, _ = self.material(self.strain(u, loads), state)
        arm = self.arm(np.matvec(self.line.rotation, u), None)[0]
        return np.asarray(np.vecmat(slope * self.strain(np.zeros_like(u), dloads), self._with_arm(p, arm)))

    def _with_arm(self, p: Array, arm: Array) -> Array:
        """The nodal forces from a unit p at each point."""
        return np.asarray(self.line.weights[..., None] * (self.B + (np.sign(p) * arm)[..., None] * self.line.rotation))

    def secant(self, u: Array, state: State, loads: Loads) -> Array:
        moment, rotation = self.respond(u, state, loads).fields["shaft_moment"], np.matvec(self.line.rotation, u)
        return super().secant(u, state, loads) + self.line.stiffness(ratio(moment, rotation), self.line.rotation)
