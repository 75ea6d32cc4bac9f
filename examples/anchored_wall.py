"""An anchored sheet-pile wall, dug in two lifts. Forces are per metre of wall, and the values are assumed.

The soil in front is elastic-plastic springs. Digging a lift removes its springs, and the active pressure behind then
acts on that length. The anchor goes in after the first lift, when the wall has already moved.
"""

import numpy as np

from pilefe import fem
from pilefe.elements import Beam, LateralSpring, PointSpring

EI, k, strength, anchor_stiffness = 6e4, 1.5e4, 120.0, 8e3
Ka, unit_weight = 0.33, 19.0
depth = np.linspace(0, 11, 45)
lifts, anchor_node = {"first lift": (0, 2.5), "second lift": (2.5, 6)}, 6


def soil(y, slip):
    trial = k * (y if slip is None else y - slip)
    p = np.clip(trial, -strength, strength)
    return p, np.where(p == trial, k, 0.0), y - p / k


def between(top, bottom):
    nodes = np.flatnonzero((depth >= top) & (depth <= bottom))
    return model.line(np.c_[nodes[:-1], nodes[1:]], dofs=("ux", "ry"))


model = fem.Model(np.c_[np.zeros(45), -depth])
wall = model.add(Beam(between(0, 11), EI))
model.add(LateralSpring(between(6, 11), soil))
to_dig = {}
for name, (top, bottom) in lifts.items():
    line = between(top, bottom)
    to_dig[name] = model.add(LateralSpring(line, soil))
    model.load_along(name, line, Ka * unit_weight * -line.position[..., 1])

model.remove(to_dig["first lift"])
cantilever = fem.solve(model, [fem.Stage({"first lift": 1}, steps=10)])

anchor = PointSpring(
    [anchor_node], "ux", lambda u, state: (anchor_stiffness * u, np.full(u.shape, anchor_stiffness), None)
)
model.add(anchor)
model.remove(to_dig["second lift"])
solution = fem.solve(cantilever, [fem.Stage({"second lift": 1}, steps=20)])

pull = solution.final.response(anchor).fields["force"].item()
forces = solution.final.section_forces(wall)
print(f"The anchor carries {pull:.1f} kN/m, and the largest moment is {np.abs(forces.moment).max():.1f} kN m/m.")
solution.plot()

# Above the bottom of the pit, statics gives the moment from the anchor's pull.
z = -forces.position[..., 1]
by_statics = Ka * unit_weight * z**3 / 6 - pull * np.maximum(z - depth[anchor_node], 0)
assert np.abs(forces.moment - by_statics)[z <= 6].max() < 1e-3
