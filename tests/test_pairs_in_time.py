"""Every feature of test_pairs.py meets a stage in time, or is refused by name. The motions are synthetic.

Two independent routes must agree: the envelope comes from the elements' end forces, and the extremes from
integrating the actions down the pile. A sweep's stack must give what a row does alone.
"""

import random

import numpy as np
import pytest
from pytest import approx
from test_pairs import FEATURES, build

import pilefe as pf

TIME = np.linspace(0, 0.24, 13)
WAVE = np.sin(2 * np.pi * TIME / 0.24)
MOTIONS = [
    {"ground_motion": {"time": TIME, "acceleration": 6 * WAVE}},
    {"free_field": {"time": TIME, "depth": [0, 4, 12], "displacement": np.outer(WAVE * TIME, [0.05, 0.02, 0])}},
    {"history": {"time": TIME, "H": 90 + 60 * WAVE, "V": 300 + 50 * WAVE}},
]


def meeting(number):
    """So many cases use every feature. One that the static case refuses gives way to the first of its kind."""
    names = [next(iter(features)) for features in FEATURES.values()]
    for axis, features in enumerate(FEATURES.values()):
        order = random.Random(axis).sample(list(features), len(features))
        tried = [*names[:axis], order[number % len(order)], *names[axis + 1 :]]
        try:
            build(tried)
        except pf.InputError:
            continue
        names = tried
    return names


@pytest.mark.parametrize("number", [0, 1, 2, *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 60))])
def test_a_stage_in_time_after(number):
    static = build(names := meeting(number))
    changes = {
        "pile": static.pile.replace(head_mass=8, damping={"ratio": 0.02, "frequencies": [2, 20]}),
        "layers": [layer.replace(dashpot=[20, 60]) for layer in static.layers],
        "masses": [{"depth": 2.4, "mass": 2, "inertia": 1}],
        "stages": [*static.stages, MOTIONS[number % 3] | {"time_step": 0.01}],
        "analysis": {"elements": 24},
    }
    if "friction" in names:
        with pytest.raises(pf.InputError, match=r"axial\.model"):
            static.replace(**changes)
        return
    result = pf.solve(case := static.replace(**changes))
    assert max(result.balance.force, result.balance.moment) < 1e-3, names
    assert result.time_history.energy.unbalanced < 0.02, names
    assert np.abs(result.time_history.envelope().moment).max() == approx(result.extremes.moment, rel=3e-3), names
    table = pf.sweep(case, {"pile.embedment": [8.5, 8], "pile.head_mass": [5, 8]})
    assert list(table["status"]) == ["converged"] * 2, table["message"]
    assert table["extremes.moment"][1] == approx(result.extremes.moment, rel=2e-3), names
