"""Histories whose loads pass through zero or change their kind, and the figures that are reported for them."""

import numpy as np
import pytest
from common import outcome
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


TUBE = {"embedment": 15, "free_length": 1, "diameter": 0.6, "wall": 0.0127, "E": 210e6}
STEEL, PLASTIC_MOMENT = TUBE | {"yield_stress": 355e3}, 355e3 * (0.6**3 - 0.5746**3) / 6
SAND = {"bottom": 24, "effective_unit_weight": 10, "lateral": {"model": "api-sand", "phi": 34, "k": 18_000}}
MASING = SAND | {"hysteresis": "masing"}
PLASTIC = MASING | {"lateral": {"model": "elastic-plastic", "k": 5e4, "pu": 200}}


def pile(*stages, pile=TUBE, layer=MASING):
    return outcome(pf.Case(pile=pile, layers=[layer], stages=stages, analysis={"elements": 40}))


def pair(*stages, layer=MASING, elements=16, **row):
    keys = {"pile": TUBE, "layers": [layer | {"axial": {"model": "linear", "k": 6e4}}], "axial": {"model": "springs"}}
    rows = [row | {"x": x} for x in (-1.2, 1.2)]
    return pf.solve(pf.Group(rows=rows, stages=stages, analysis={"elements": elements}, **keys))


def test_a_cap_that_is_already_beyond_zero_is_not_taken_back_there():
    """A slight pull turns the multipliers round, and should otherwise be much as none."""
    pulled, let_go = (pair({"deflection": 0.1}, {"H": H}, {"deflection": 0.12}) for H in (-1, 0))
    assert pulled.path.deflection[pulled.path.stage == 3].min() > 0.95 * let_go.residual_deflection
    assert pulled.residual_deflection == approx(let_go.residual_deflection, rel=0.01)


def test_a_load_that_is_given_again_stays_on_through_a_reversal():
    again, once = (pair({"H": 300, "M": 500}, {"H": -300} | more) for more in ({"M": 500}, {}))
    assert again.path.M[again.path.stage == 2] == approx(500)
    assert again.residual_deflection == approx(once.residual_deflection)


@pytest.mark.parametrize("elements", [24, 48])
def test_a_group_that_stands_straight_in_its_gaps_carries_V(elements):
    """With a trace of H left on, it is not straight."""
    keys = {"layer": MASING | {"gap": True}, "head": "pinned", "elements": elements}
    straight, leaning = (pair({"H": 600}, {"H": H}, {"V": 2000}, **keys) for H in (0, 0.01))
    assert straight.head.settlement == approx(leaning.head.settlement, rel=1e-3)


@pytest.mark.parametrize("last", [130, 70])
def test_cycles_that_do_not_close_give_an_elastic_pile_no_damping(last):
    assert pile({"H": 100}, {"H": -100}, {"H": last}, layer=SAND).loops == []


def test_cycles_in_which_H_and_M_do_no_work_have_no_loop():
    assert pile(*pf.cycles(1, rotation=(1, -1)), pile=TUBE | {"head": "fixed"}).loops == []


def test_the_residual_deflection_is_where_the_unloaded_head_last_stood():
    in_plan = pile({"H": 300}, {"H": 0}, {"Hy": 300}, {"Hy": 0})
    assert in_plan.residual_deflection == approx(np.hypot(in_plan.head.deflection, in_plan.head.deflection_y))
    turned = pile({"H": 50}, {"H": 0}, {"M": 1500}, {"M": 0})
    assert turned.residual_deflection == approx(turned.head.deflection)


@pytest.mark.parametrize("way", [1, -1])
def test_a_limit_names_the_hinge_that_turns_and_not_an_earlier_one(way):
    """By Broms, the hinge is where the shear is zero: H (1 + z) - pu z² / 2 = Mp, with z = H / pu."""
    result = pile({"H": 1, "M": 7, "deflection": 0.25}, {"H": 0, "M": 0}, {"H": way * 2000}, pile=STEEL, layer=PLASTIC)
    depth = np.sqrt(1 + 2 * PLASTIC_MOMENT / 200) - 1
    assert abs(result.head.H) == approx(200 * depth, rel=5e-3)
    first, second = result.hinges
    assert first.depth < 1.5 and second.depth == approx(depth, abs=0.15)
    assert f"a plastic hinge forms at a depth of {second.depth:.3g} m" in result.message


@pytest.mark.parametrize("H", [600, 701])
def test_a_limit_after_a_reversal_is_named_by_its_cause(H):
    """Against M the pile carried more, which says nothing of this direction."""
    result = pile({"M": 1000}, {"H": -700}, {"H": H}, pile=STEEL, layer=PLASTIC)
    assert approx(200 * (np.sqrt(1 + 2 * (PLASTIC_MOMENT - 1000) / 200) - 1), rel=5e-3) == result.head.H
    assert "a plastic hinge forms" in result.message and "weakened" not in result.message


@pytest.mark.parametrize(("between", "warns"), [([], True), ([{"H": 0}], False)])
def test_a_zero_beside_a_deflection_does_not_take_a_load_off(between, warns):
    result = pile({"deflection": 0.02}, *between, {"H": 0, "Hy": 1, "deflection": 0.02}, layer=SAND)
    assert (abs(result.head.H) > 1) == warns == any("does not change" in text for text in result.warnings)


@pytest.mark.parametrize(
    "load",
    [{"line_load": {"top": -1, "bottom": 0, "q": 100}}, {"soil_movement": {"depth": [0, 5], "y": [0.1, 0]}}],
    ids=["line load", "soil movement"],
)
def test_a_load_along_the_piles_that_is_given_again_stays_on_through_a_reversal(load):
    again, once = (pair({"H": 50}, {"H": 60} | load, {"H": -400} | more) for more in (load, {}))
    assert again.head.deflection == approx(once.head.deflection, rel=1e-5)


@pytest.mark.parametrize("stages", [[{"H": -200}], [{"H": -600}, {"H": 0}]], ids=["outweighed", "taken off"])
def test_loads_on_every_pile_together_decide_which_row_leads(stages):
    first, *rest = stages
    result = pair(first | {"point_load": {"depth": -0.5, "H": 150}}, *rest, layer=SAND)
    behind, ahead = (share.p_multiplier for share in result.shares())
    assert result.head.deflection > 0 and ahead > behind


SHAKING = {"time_step": 0.01, "duration": 0.4}


def shaken(*stages, **analysis):
    keys = {"pile": TUBE | {"head_mass": 20}, "layers": [MASING | {"dashpot": 100}]}
    return pf.solve(pf.Case(stages=stages, analysis={"elements": 12} | analysis, **keys))


@pytest.mark.parametrize(("load", "before"), [("H", 100), ("H", 0), ("M", 300), ("Hy", 100)])
def test_the_residual_deflection_after_shaking_and_unloading_is_where_the_head_stands(load, before):
    along = "acceleration_y" if load == "Hy" else "acceleration"
    result = shaken({load: before}, SHAKING | {"ground_motion": {"time": [0, 0.1, 0.2], along: [0, 15, 0]}}, {load: 0})
    stands = result.head.deflection_y if load == "Hy" else result.head.deflection
    assert result.residual_deflection == approx(stands, rel=1e-3)


def test_the_residual_deflection_after_a_blow_has_its_sign_in_three_dimensions_too():
    blow = SHAKING | {"history": {"time": [0, 0.1, 0.2], "H": [0, -400, 0]}}
    plane, spatial = (shaken(blow, **keys).residual_deflection for keys in ({}, {"spatial": True}))
    assert plane < 0 and spatial == approx(plane, rel=0.01)


def test_a_movement_of_the_soil_replaces_that_which_a_free_field_left():
    field = {"time": [0, 0.3], "depth": [0, 24], "displacement": [[0, 0], [0.02, 0.02]]}
    result = shaken(SHAKING | {"free_field": field}, {"soil_movement": {"depth": [0, 24], "y": [0.05, 0.05]}})
    assert result.profile.deflection[-1] == approx(0.05, rel=0.01)


def test_a_pile_of_a_group_has_the_residual_deflection_of_its_cap():
    """Its own shear is not zero then, since the other pile holds it."""
    result = pair({"H": 300}, {"H": -300}, {"H": 300}, {"H": 0}, layer=MASING)
    assert abs(result.pile(1).head.H) > 0.01
    assert [result.pile(row).residual_deflection for row in (1, 2)] == approx([result.head.deflection] * 2)


@pytest.mark.parametrize(("back_to", "warns"), [(0.0001, True), (0.029, False), (-0.0001, False)])
def test_a_cap_that_is_pulled_back_says_that_its_leading_row_is_that_of_the_push(back_to, warns):
    result = pair({"deflection": 0.06}, {"deflection": back_to}, layer=MASING)
    assert any("pulls the cap back" in text for text in result.warnings) == warns


def test_a_cap_that_is_released_and_then_pulled_back_says_so_too():
    result = pair({"deflection": 0.06}, {"H": 0}, {"deflection": 0.0001}, layer=MASING)
    assert any("pulls the cap back" in text for text in result.warnings)
