"""A frame in space: a deck on four columns, under a load along one girder and a wind on one corner."""

from pilefe import fem
from pilefe.elements import SpaceBeam

corners = [(0, 0), (6, 0), (6, 4), (0, 4)]
model = fem.Model([(x, y, z) for z in (0, 3.5) for x, y in corners])
columns = model.space_line([(0, 4), (1, 5), (2, 6), (3, 7)], facing=(1, 0, 0))
girders = model.space_line([(4, 5), (5, 6), (6, 7), (7, 4)])  # their first plane is upright
model.add(SpaceBeam(columns, EI=(3e4, 1e4), EA=2e6, GJ=8e3, p_delta=False))
model.add(SpaceBeam(girders, EI=(6e4, 5e3), EA=2e6, GJ=4e3, p_delta=False))
model.fix([0, 1, 2, 3], "ux", "uy", "uz", "rx", "ry", "rz")
model.load_along("floor", model.space_line([(4, 5)]).planes[0], -20)
model.load("wind", 6, ux=15, uy=-25)

solution = fem.solve(model, [fem.Stage({"floor": 1, "wind": 1})])
sway = [1e3 * solution.final.displacement(6, dof).item() for dof in ("ux", "uy")]
print(f"The corner sways {sway[0]:.2f} mm along x and {sway[1]:.2f} mm along y")

# By statics, the bases carry the wind and the floor.
for dof, load in (("ux", 15), ("uy", -25), ("uz", -20 * 6)):
    assert abs(solution.final.reaction([0, 1, 2, 3], dof).sum() + load) < 1e-6
