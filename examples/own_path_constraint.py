"""A shallow truss snaps through, on Crisfield's cylindrical constraint and with a test of convergence by energy."""

import numpy as np

from pilefe import fem
from pilefe.elements import CorotationalBeam


def cylindrical(start, predicted, increment):
    """The displacements of a step are as long as those that were predicted. The last column is the load factor."""
    du, wanted = increment[:, :-1], predicted[:, :-1]
    return np.vecdot(du, du) - np.vecdot(wanted, wanted), np.c_[2 * du, np.zeros(len(du))]


def small_work(u, correction, residual):
    return np.abs(np.vecdot(correction, residual)) < 1e-16


EA, rise = 1e3, 0.2
model = fem.Model([(0, 0), (1, rise)])
model.add(CorotationalBeam(model.line([(0, 1)]), EI=1e3, EA=EA))
model.fix(0, "ux", "uz")
model.fix(1, "ux")
model.load("P", 1, uz=-1)

stage = fem.Stage({"P": 3}, arc_length=True, constraint=cylindrical)
solution = fem.solve(model, [stage], settings=fem.Settings(converged=small_work))
height, P = np.array([(rise + step.displacement(1, "uz")[0], step.level("P")[0]) for step in solution.path()]).T
print(f"In {len(P) - 1} steps the load rises to {P[height > 0].max():.3f}, falls to {P.min():.3f}, and rises to 3.")

# The bar's force has this vertical part.
length = np.hypot(1, height)
assert np.abs(P - EA * (1 - length / np.hypot(1, rise)) * height / length).max() < 1e-5
