"""A buried pipe crosses a fault, whose far side moves sideways. The soil is an element that reads the load level."""

import numpy as np

from pilefe import fem
from pilefe.elements import Beam


class MovingGround(fem.Element):
    """Elastic springs whose far ends move with the ground."""

    loads, grounded = ("offset",), True

    def __init__(self, line, k):
        self.nodes, self.dofs, self.line, self.k = line.nodes, line.dofs, line, k
        self.beyond_the_fault = line.position[..., 0] > 0

    def respond(self, u, state, loads):
        B = self.line.deflection
        p = self.k * (np.matvec(B, u) - loads["offset"] * self.beyond_the_fault)
        return fem.Response(self.line.forces(p, B), self.line.stiffness(self.k, B), fields={"pressure": p})


EI, k, offset = 2e5, 4e3, 0.3
x = np.linspace(-50, 50, 101)
model = fem.Model(np.c_[x, np.zeros_like(x)])
line = model.line([(node, node + 1) for node in range(100)], dofs=("uz", "ry"))
model.add(Beam(line, EI))
ground = model.add(MovingGround(line, k))

final = fem.solve(model, [fem.Stage({"offset": offset}, steps=5)]).final
movement = final.displacement(np.arange(101), "uz")[0]
print(f"The pipe turns by {abs(final.displacement(50, 'ry').item()):.4f} rad at the fault.")

# By antisymmetry each half is a semi-infinite beam whose end is moved by half the offset (Hetényi 1946).
beta = (k / (4 * EI)) ** 0.25
exact = offset / 2 * (1 + np.sign(x) * (1 - np.exp(-beta * np.abs(x)) * np.cos(beta * x)))
assert np.abs(movement - exact).max() < 1e-5 * offset
