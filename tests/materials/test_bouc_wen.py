"""Bouc-Wen against its closed form, and against OpenSeesPy."""

import numpy as np
from pytest import approx
from test_cycles import follow

from pilefe import materials as m
from pilefe.testing import check_material


def test_first_loading_is_a_tanh_in_steps_of_any_length():
    spring, y = m.Spring(m.BoucWen(k=1e4, pu=200)), np.linspace(-0.3, 0.3, 61)
    assert spring(y)[0] == approx(200 * np.tanh(50 * y), abs=1e-3)
    assert follow(spring, y[30:]) == approx(200 * np.tanh(50 * y[30:]), abs=1e-3)


def test_cycles_are_those_of_opensees():
    """From benchmarks/boulanger_in_opensees.py, with OpenSeesPy 3.7 in steps of 1e-5."""
    curve = m.BoucWen(k=1, pu=1, alpha=0.05, n=1.5, beta=0.8)
    assert follow(m.Spring(curve), [1, -1, 2, 1.5, 3]) == approx([0.7255, -0.8379, 1.0076, 0.3663, 1.0165], abs=2e-4)
    check_material(curve.replace(k=1e4, pu=100, n=12))
