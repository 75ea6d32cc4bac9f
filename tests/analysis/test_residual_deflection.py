"""A rigid pile that slides through hyperbolic soil under Masing's rule, whose unloading has a closed form."""

import numpy as np
import pytest
from pytest import approx

import pilefe as pf

K, PU, LENGTH = 20_000, 100, 2
PILE = {"embedment": LENGTH, "diameter": 1, "EI": 1e10, "head": "fixed"}


def rigid(*stages, spatial=None, **layer):
    soil = {"bottom": 5, "lateral": {"model": "hyperbolic", "k": K, "pu": PU}, "hysteresis": "masing"} | layer
    return pf.Case(pile=PILE, layers=[soil], stages=stages, analysis={"elements": 4, "spatial": spatial})


def movement_under(p):
    return p / (K * (1 - p / PU))


def released_from(y):
    """It springs back by twice the movement that half of the reaction needs."""
    p = y / (1 / K + np.abs(y) / PU)
    return y - 2 * np.sign(y) * movement_under(np.abs(p) / 2)


@pytest.mark.parametrize("keys", [{}, {"gap": True}, {"spatial": True}])
@pytest.mark.parametrize("steps", [None, 47])
def test_a_deflection_that_passes_through_no_load_within_a_step(keys, steps):
    result = pf.solve(rigid({"deflection": 0.05}, {"deflection": -0.05, "steps": steps}, **keys))
    assert result.residual_deflection == approx(released_from(0.05), rel=1e-3 if "spatial" in keys else 1e-5)


def test_a_load_that_passes_through_zero_within_a_step():
    result = pf.solve(rigid({"H": 170}, {"H": -133}))
    assert result.residual_deflection == approx(released_from(movement_under(170 / LENGTH)), rel=1e-5)


@pytest.mark.parametrize("gap", [False, True])
def test_each_row_of_a_sweep_has_its_own(gap):
    pushes, case = np.array([0.02, 0.035, 0.05]), rigid({"deflection": 0.05}, {"deflection": -0.05}, gap=gap)
    table = pf.sweep(case, {"stage.1.deflection": pushes}, columns=["residual_deflection"])
    assert table["residual_deflection"] == approx(released_from(pushes), rel=1e-5)


@pytest.mark.parametrize("spatial", [None, True])
def test_a_line_load_that_comes_off_later_decides_it(spatial):
    stages = {"H": 100}, {"H": 0}, {"line_load": {"top": 0, "bottom": LENGTH, "q": -90}}
    still_on, taken_off = (pf.solve(rigid(*stages, *more, spatial=spatial)) for more in ([], [{"line_load": []}]))
    assert still_on.residual_deflection == approx(released_from(movement_under(100 / LENGTH)), rel=5e-3)
    assert taken_off.residual_deflection == approx(released_from(-movement_under(90)), rel=1e-3)
