"""What is left, and what is said, when a load is taken off again."""

import pytest
from common import case, outcome, rigid
from pytest import approx

import pilefe as pf

PILE = {"embedment": 15, "diameter": 0.8, "EI": 6e5, "EA": 8e6}
CLAY = {"bottom": 20, "effective_unit_weight": 9, "lateral": {"model": "api-clay", "su": 30}}


def says(result, words):
    return any(words in text for text in result.warnings)


def soil_moves(y):
    return {"soil_movement": {"depth": [5, 7, 9], "y": [0, y, 0]}}


@pytest.mark.parametrize(
    ("stages", "unloads"),
    [
        ([soil_moves(0.2), soil_moves(0)], True),
        ([{"M": 1500}, {"M": 0}], True),
        ([soil_moves(0.1), soil_moves(0.2)], False),
        ([{"M": 500}, {"M": 1500}], False),
    ],
)
def test_soil_can_unload_while_a_prop_holds_the_head(stages, unloads):
    assert says(pf.solve(case(*stages, layers=[CLAY], props=[{"depth": 0}], **PILE)), "retraces") == unloads


def test_a_moment_curve_is_said_to_retrace():
    layer = CLAY | {"lateral": {"model": "linear", "k": 1e4}, "moment": {"model": "hyperbolic", "k": 1e5, "pu": 100}}
    assert says(pf.solve(case({"H": 100}, {"H": 0}, layers=[layer], **PILE)), "layer.1.moment: When the soil")


@pytest.mark.parametrize(("H", "warns"), [(200, True), (5, False)])
def test_a_curve_that_stiffens_late_is_said_to_create_energy_if_it_gets_there(H, warns):
    table = {"model": "table", "y": [0, 0.03, 0.06, 0.2], "p": [0, 10, 100, 110]}
    layer = CLAY | {"lateral": table, "hysteresis": "masing"}
    assert says(pf.solve(case({"H": H}, {"H": 0}, layers=[layer], **PILE)), "create energy") == warns


def test_a_pile_on_its_tip_alone_comes_back_to_rest_on_it():
    """The hyperbola gives 900 / (1e5 (1 - 0.9)) = 0.09 m, and the pile shortens by V L / EA."""
    axial = {"model": "springs", "tip": {"model": "hyperbolic", "k": 1e5, "pu": 1000}}
    result = pf.solve(case({"V": 900}, {"V": 0}, axial=axial, **PILE))
    assert result.path.settlement.max() == approx(0.09 + 900 * 15 / 8e6)
    assert result.head.settlement == approx(0, abs=1e-9) and says(result, "axial.tip: When the tip is unloaded")


def test_a_lifted_tip_adds_nothing_to_the_uplift_capacity():
    """The friction is β γ' L² / 2 times the perimeter, which is 941.6 kN."""
    layer = CLAY | {
        "axial": {"model": "api-sand-axial", "beta": 0.37, "f_lim": 81, "Nq": 20, "q_lim": 5000},
        "hysteresis": {"model": "boulanger", "soil": "sand", "drag": 0.3},
    }
    result = outcome(case({"V": -1200}, layers=[layer], axial={"model": "springs"}, **PILE))
    assert result.status == "limit" and approx(-941.6, rel=2e-3) == result.head.V


def test_a_cycle_whose_load_does_not_return_has_no_negative_damping():
    stages = [{"deflection": y, "steps": 20} for y in (0.05, 0.045, 0.05)]
    smooth = {"model": "bouc-wen", "k": 1e4, "pu": 100}
    assert not pf.solve(case(*stages, lateral=smooth, analysis={"elements": 20}, **PILE)).loops


def test_round_off_after_unloading_has_no_direction():
    sand = {"lateral": {"model": "api-sand", "phi": 34, "k": 18000}, "moment": {"model": "shaft-friction", "delta": 25}}
    for H in (100, 200, 300):
        pushed = case({"V": 500}, {"H": H}, {"H": 0}, layers=[CLAY | sand], axial={"model": "friction"}, **PILE)
        assert not says(pf.solve(pushed), "the other way")


def test_a_stage_that_starts_with_every_spring_yielded_slides_on():
    """The short pile slides through the soil under pu L = 200 kN."""
    layer = {"bottom": 5, "lateral": {"model": "elastic-plastic", "k": 1e4, "pu": 100}, "hysteresis": "masing"}
    stages = [{"deflection": y} for y in (0.1, 0.05, -0.1)]
    result = pf.solve(case(*stages, embedment=2, EI=1e6, head="fixed", layers=[layer], analysis={"elements": 4}))
    assert (result.head.deflection, result.head.H) == approx((-0.1, -200))


def past_its_peak(*more):
    """Pushed by P-Δ past its peak of 578 kN."""
    sand = {"bottom": 8, "effective_unit_weight": 10, "lateral": {"model": "api-sand", "phi": 33, "k": 16e3}}
    pile = {"embedment": 8, "free_length": 4, "wall": 0.02, "E": 210e6, "layers": [sand | {"hysteresis": "masing"}]}
    return outcome(case({"V": 2000}, {"deflection": 0.6}, *more, **pile))


@pytest.mark.parametrize("control", ["load", "arc-length"])
def test_a_pile_past_its_peak_is_released_along_its_unloading_branch(control):
    """Against displacement control, which passes through H = 0 on its way back."""
    driven_back = past_its_peak({"deflection": 0.45, "steps": 60})
    assert past_its_peak({"H": 0, "control": control}).head.deflection == approx(
        driven_back.residual_deflection, rel=1e-3
    )


@pytest.mark.parametrize(
    ("stage", "words"),
    [({"V": 2100}, "starts past a peak"), ({"H": 600}, "starts past a peak"), ({"H": -3000}, "carries at most H = -")],
)
def test_what_a_pile_past_its_peak_cannot_do(stage, words):
    result = past_its_peak(stage)
    assert result.status == "limit" and words in result.message


@pytest.mark.parametrize(
    ("loads", "hysteresis", "warned"),
    [((100, 0, 50), "masing", True), ((100, 0, 50), None, False), ((50, 100), "masing", False)],
)
def test_a_capacity_says_that_it_leaves_out_an_unloading_that_matters(loads, hysteresis, warned):
    pile = case(*({"H": H} for H in loads), layers=[CLAY | {"hysteresis": hysteresis}], **PILE)
    assert says(pf.capacity(pile, deflection=0.02).result, "leaves out the unloading in stage 2") == warned


def test_boulanger_s_rule_is_refused_on_a_curve_that_changes_under_it():
    sand = {"model": "hyperbolic-sand", "phi": 33, "n_h": 16e3, "xi": 4, "V_ult": 3000}
    layers = [CLAY | {"lateral": sand, "hysteresis": {"model": "boulanger", "soil": "sand", "drag": 0.3}}]
    case({"V": 2000}, {"H": 500}, layers=layers, **PILE)
    with pytest.raises(pf.InputError, match=r"layer\.1\.hysteresis: .* changes with V in stage 2"):
        case({"H": 500}, {"V": 2000}, layers=layers, **PILE)


@pytest.mark.parametrize(("deflection", "warned"), [(0.001, True), (0.1, False)])
def test_a_deflection_after_a_load_may_be_an_unloading_too(deflection, warned):
    pile = case({"H": 200}, {"deflection": deflection}, layers=[CLAY | {"hysteresis": "masing"}], **PILE)
    assert says(pf.capacity(pile, deflection=0.02).result, "leaves out the unloading in stage 2") == warned


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ([{"H": -100}, {"point_load": {"depth": 0, "H": 200}}, {"H": 0}], "needs at least H = -75.7"),
        ([{"M": -200}, {"H": 150}, {"M": 0}], "needs at least M = -"),
    ],
)
def test_taking_off_a_load_that_holds_the_pile_finds_the_soil_s_limit(stages, words):
    """Broms' pile carries 124.26 kN."""
    result = outcome(rigid(*stages))
    assert result.status == "limit" and words in result.message


def test_what_inertia_carried_is_no_evidence_against_a_limit():
    blow = {"history": {"time": [0, 0.05, 0.1], "H": [0, 200, 0]}, "time_step": 0.01}
    result = outcome(rigid(blow, {"H": 500}, head_mass=20, analysis={"elements": 8}))
    assert result.status == "limit" and approx(124.26, rel=0.01) == result.head.H and "before" not in result.message


@pytest.mark.parametrize("spatial", [None, True])
def test_a_push_after_the_soil_has_moved_unloads_some_of_it(spatial):
    pile = case(soil_moves(0.2), {"H": 300}, layers=[CLAY], analysis={"spatial": spatial}, **PILE)
    assert says(pf.solve(pile), "retraces its curve")


@pytest.mark.parametrize(("movement", "warns"), [(0.5, True), (0.05, False)])
def test_a_softening_crust_that_lets_the_pile_come_back_within_one_stage(movement, warns):
    crust = {"bottom": 4, "lateral": {"model": "matlock-clay", "su": 40, "eps50": 0.01, "cyclic": True}}
    sand = {"bottom": 30, "lateral": {"model": "api-sand", "phi": 35, "k": 20_000}}
    case = pf.Case(
        pile={"embedment": 15, "diameter": 0.8, "wall": 0.02, "E": 2.1e8},
        layers=[layer | {"effective_unit_weight": 8} for layer in (crust, sand)],
        stages=[{"soil_movement": {"depth": [0, 4], "y": [movement, movement]}}],
        analysis={"elements": 30},
    )
    assert any("retraces" in text for text in pf.solve(case).warnings) == warns
