"""A long footing beam under one column. The soil takes no tension, so the ends lift off."""

import numpy as np

from pilefe import fem
from pilefe.elements import Beam, LateralSpring

EI, k, P = 4e4, 5e4, 600.0


def bed(lift, state):
    """The pressure per length, which is negative in contact. Its trace of tension keeps the lifted ends in place."""
    modulus = np.where(lift <= 0, k, 1e-9 * k)
    return modulus * lift, modulus, None


x = np.linspace(-4, 4, 41)
model = fem.Model(np.c_[x, np.zeros(41)])
line = model.line([(node, node + 1) for node in range(40)], dofs=("uz", "ry"))
footing = model.add(Beam(line, EI))
model.add(LateralSpring(line, bed))
model.load("column", 20, uz=-P)

solution = fem.solve(model, [fem.Stage({"column": 1})])
forces = solution.final.section_forces(footing)
contact = np.ptp(forces.position[..., 0][forces.displacement[..., 1] < 0])
print(f"{contact:.2f} m stays in contact, and the moment under the column is {forces.moment.max():.1f} kN m.")
solution.plot()

# A weightless beam keeps contact over π / β (Weitsman 1970), and there it is Hetényi's free beam of that length.
beta = (k / (4 * EI)) ** 0.25
assert abs(contact - np.pi / beta) < 0.05
assert abs(forces.moment.max() / (P / (4 * beta) / np.tanh(np.pi / 2)) - 1) < 1e-4
