"""Modest loads that pass through zero, where every displacement may be round-off. None is near a limit."""

import numpy as np
import pytest
from pytest import approx
from test_pairs import FEATURES, build

import pilefe as pf

FIXED, PINNED = {"head": "fixed"}, {"head": "pinned"}
LEANING = {"batter": 8}
# This form of the hyperbolic sand reads V, and so is refused in a group.
WITHOUT_MEMORY = [name for name in FEATURES["curve"] if name not in ("bouc-wen", "harm", "hyperbolic-sand")]


def three_rows(names, rows, stages):
    """The piles have no weight unless the stages begin with V."""
    keys = build(["load", *names]).plain() | {"stage": stages, "analysis": {"elements": 12}}
    if "V" not in stages[0]:
        del keys["pile"]["weight"]
    return pf.Group(**keys, row=[row | {"x": x} for row, x in zip(rows, (-3.2, 0, 3.2), strict=True)])


def assert_sound(result):
    assert result.status == "converged" and max(result.balance.force, result.balance.moment) < 1e-5


@pytest.mark.parametrize(
    ("names", "rows", "stages"),
    [
        (
            ["EI alone", "pisa-sand", "sand t-z"],
            [FIXED, LEANING, FIXED],
            [{"H": -77.2}, {"deflection": 0.00735}, {"deflection": -0.00375}],
        ),
        (["concrete", "table", "sand t-z"], [PINNED, LEANING, LEANING], [{"H": -199.5}, {"H": 143.4}]),
        (
            ["prestressed", "matlock-clay", "sand t-z", "gap"],
            [LEANING, PINNED | LEANING, PINNED],
            [{"H": 0}, {"H": -128.43014188842253}, {"deflection": 0.0066}],
        ),
        (
            ["tapered", "matlock-clay", "clay t-z", "gap"],
            [PINNED, PINNED, FIXED],
            [{"V": 900}, {"H": 67.05831979615232}, {"H": 0}, {"deflection": -0.006695086368613032}],
        ),
    ],
    ids=["driven from rest", "pushed from rest", "only prestressed", "driven to where it is"],
)
def test_a_group_goes_on_from_round_off(names, rows, stages):
    """What went before has left next to nothing, so the last stage by itself is the reference."""
    result = pf.solve(three_rows(names, rows, stages))
    direct = pf.solve(three_rows(names, rows, [*(stage for stage in stages if "V" in stage), stages[-1]]))
    assert_sound(result)
    assert [result.head.H, result.head.deflection] == approx([direct.head.H, direct.head.deflection], rel=0.02)


def test_a_pile_that_settles_more_than_it_deflects_is_in_balance_when_it_is_unloaded():
    stages = [{"V": 300}, {"H": 60, "Hy": 3}, {"H": 0, "Hy": 0}]
    case = build(["tube", "weak-rock", "load", "clay t-z"]).replace(stages=stages, analysis={"elements": 12})
    assert_sound(pf.solve(case))


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 150))])
def test_without_memory_a_group_ends_as_under_its_last_push_alone(seed):
    rng = np.random.default_rng(seed)
    names = [str(rng.choice(each)) for each in (["tube", "H", "tapered"], WITHOUT_MEMORY)]
    rows = [{"head": str(rng.choice(["fixed", "pinned"])), "batter": float(rng.choice([0, 8]))} for _ in range(3)]
    first = [{"V": 900}] if rng.random() < 0.5 else []
    sizes = rng.choice([-1, 1], 4) * rng.uniform(0.3, 1, 4)
    pushes = [{"H": 200 * size} if rng.random() < 0.6 else {"deflection": 0.008 * size} for size in sizes]
    result, direct = (pf.solve(three_rows([*names, "sand t-z"], rows, first + each)) for each in (pushes, pushes[-1:]))
    assert_sound(result)
    assert [result.head.H, result.head.deflection] == approx([direct.head.H, direct.head.deflection], rel=1e-4)
