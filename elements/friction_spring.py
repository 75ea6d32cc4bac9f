"""p-y springs that also rub on the shaft."""

import numpy as np

from pilefe.arrays import Values
from pilefe.elements.lateral_spring import LateralSpring
from pilefe.fem import Array, Line, Loads, Material, Response, State


class FrictionSpring(LateralSpring):
    """A lateral spring whose reaction p also causes a moment, `arm` p, and an axial friction, `drag` p cos θ.

    These are Eqs. 8 and 11 of Jiang, Fu, Chai and Ou 2023. Both depend on the deflection, so the tangent is not
    symmetric.
    """

    symmetric, concave = False, True
    _stiffness_correction = LateralSpring._stiffness_correction  # it still holds for the lateral force

    def __init__(self, line: Line, material: Material, arm: Values, drag: Values = 0.0) -> None:
        super().__init__(line, material)
        self.line, self.arm, self.drag = line, np.asarray(arm), np.asarray(drag)
        self.axial = line.axial if self.drag.any() else np.zeros(line.deflection.shape)

    def respond(self, u: Array, state: State, loads: Loads) -> Response:
        line, rotation = self.line, np.matvec(self.line.rotation, u)
        p, slope, state = self.material_under(loads)(self.strain(u, loads), state)
        drag = self.drag * np.cos(rotation)
        acts_on = self._with_drag(drag)
        tangent = acts_on.mT @ (slope[..., None] * self.B)
        tangent -= self.axial.mT @ ((line.weights * p * self.drag * np.sin(rotation))[..., None] * line.rotation)
        fields = {"soil_reaction": p, "shaft_moment": self.arm * p, "friction": drag * p}
        return Response(np.vecmat(p, acts_on), tangent, state, fields)

    def secant(self, u: Array, state: State, loads: Loads) -> Array:
        secant: Array = self._acts_on(u).mT @ (self.secant_modulus(u, state, loads)[..., None] * self.B)
        return secant

    def _acts_on(self, u: Array) -> Array:
        return self._with_drag(self.drag * np.cos(np.matvec(self.line.rotation, u)))

    def _with_drag(self, drag: Array) -> Array:
        line = self.line
        acts_on: Array = line.weights[..., None] * (
            self.B + self.arm[..., None] * line.rotation + drag[..., None] * self.axial
        )
        return acts_on
