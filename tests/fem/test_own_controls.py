"""A user's own path constraint and test of convergence, on the shallow truss of the example."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import pilefe as pf
from pilefe import fem


@pytest.fixture(scope="module")
def truss():
    return runpy.run_path(str(Path(__file__).parents[2] / "examples" / "own_path_constraint.py"))


def test_the_constraint_decides_where_each_step_ends(truss):
    """It asks for half of each step that is predicted, and the steps that are accepted are those halves."""
    asked = []

    def half(start, predicted, increment):
        asked.append(start[0, :-1] + predicted[0, :-1] / 2)
        return truss["cylindrical"](start, predicted / 2, increment)

    solution = fem.solve(truss["model"], [fem.Stage({"P": 1}, arc_length=True, constraint=half)])
    lengths = np.linalg.norm(asked, axis=1)
    for step in solution.path()[1:-1]:
        assert np.abs(lengths - np.linalg.norm(step.u)).min() < 1e-6 * np.linalg.norm(step.u)
    assert len(solution.path()) > 5 and solution.final.level("P") == approx(1)


def test_the_peak_is_found(truss):
    """The load is greatest where the cube of the bar's length is its length unloaded."""
    unloaded = np.hypot(1, truss["rise"])
    length = unloaded ** (1 / 3)
    peak = truss["EA"] * (1 - length / unloaded) * np.sqrt(length**2 - 1) / length
    assert truss["P"][truss["height"] > 0].max() == approx(peak, rel=1e-6)


def test_the_own_test_alone_decides(truss):
    never = fem.Settings(converged=lambda u, correction, residual: np.zeros(len(u), dtype=bool), max_iterations=3)
    assert fem.solve(truss["model"], [fem.Stage({"P": 1})], settings=never, check=False).status == ["failed"]


def test_faults_are_named(truss):
    def solve(constraint=None, converged=None, arc_length=True):
        stage = fem.Stage({"P": 1}, arc_length=arc_length, constraint=constraint)
        fem.solve(truss["model"], [stage], settings=fem.Settings(converged=converged))

    for keys, words in (
        ({"constraint": lambda start, predicted, step: 0.0}, "its value and its gradient"),
        ({"constraint": lambda start, predicted, step: (np.vecdot(step, step), step)}, "not that of its value"),
        ({"constraint": truss["cylindrical"], "arc_length": False}, "arc_length=True"),
        ({"converged": lambda u, correction, residual: np.abs(residual).max(axis=1)}, "True or False for each case"),
    ):
        with pytest.raises(pf.InputError, match=words):
            solve(**keys)
