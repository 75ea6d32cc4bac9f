"""Which elements of a yielding pile shrink faster than the rest."""

import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe.analysis.hinge_mesh import at_hinges
from pilefe.materials import Linear


@pytest.mark.parametrize(("last_moment", "shrinks"), [(1001, 4), (6000, 2)])
def test_a_kink_is_quartered_and_a_spread_hinge_is_halved(last_moment, shrinks):
    """With little hardening a cantilever yields at its foot alone. With much, it yields over half of its length."""
    table = {"curvature": [0.001, 0.011], "moment": [1000, last_moment]}
    pile = {"embedment": 1, "free_length": 3, "tip": "fixed", "diameter": 1, "moment_curvature": table}
    layers, stages = [{"bottom": 1, "lateral": Linear(k=0)}], [{"deflection": 0.02, "steps": 2}]
    run = pf.solve(pf.Case(pile=pile, layers=layers, stages=stages, analysis={"elements": 32}))._run
    mesh = run.model.meshes[0]
    assert np.diff(mesh.nodes)[0, -1] / np.diff(at_hinges(mesh, run, 0).nodes)[0, -1] == approx(shrinks)
