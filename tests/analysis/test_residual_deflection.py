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


@pytest.mark.parametrize("steps", [None, 47])
def test_within_a_gap_it_is_where_the_pile_lost_contact_however_often_P_delta_reverses_H(steps):
    """The reference is the same pile released under load control."""
    pushed = rigid({"V": 100}, {"deflection": 0.1}, {"deflection": -0.1}, gap=True).replace(
        pile={"embedment": 4, "diameter": 1, "EI": 1e6}, analysis={"elements": 20}
    )
    released, driven = (pf.solve(pushed, each) for each in (pf.Stage(H=0), pf.Stage(deflection=0.1, steps=steps)))
    assert driven.residual_deflection == approx(released.head.deflection, rel=2e-3)


def test_past_a_peak_it_stays_on_the_falling_branch():
    """A rigid strut with a pinned tip has H = 0 where V y equals the soil's moment, pu L² / 2."""
    stages = {"V": 600}, {"deflection": -0.001}, {"H": 0}, {"deflection": 0.5}
    case = rigid(*stages, lateral={"model": "elastic-plastic", "k": 1e6, "pu": PU})
    result = pf.solve(case.replace(pile=PILE | {"head": "free", "tip": "pinned"}))
    assert result.residual_deflection == approx(PU * LENGTH**2 / 2 / 600, rel=1e-3)


@pytest.mark.parametrize("off", [[], {"top": 0, "bottom": LENGTH, "q": 0}])
@pytest.mark.parametrize("spatial", [None, True])
def test_a_line_load_that_comes_off_later_decides_it(spatial, off):
    stages = {"H": 100}, {"H": 0}, {"line_load": {"top": 0, "bottom": LENGTH, "q": -90}}
    still_on, taken_off = (pf.solve(rigid(*stages, *more, spatial=spatial)) for more in ([], [{"line_load": off}]))
    assert still_on.residual_deflection == approx(released_from(movement_under(100 / LENGTH)), rel=5e-3)
    assert taken_off.residual_deflection == approx(released_from(-movement_under(90)), rel=1e-3)
