"""Modes and impedances: what they take from the state that they start from, and what they leave out."""

import numpy as np
import pytest
from common import straight
from pytest import approx

import pilefe as pf
from pilefe.elements import LateralSpring
from pilefe.materials import ElasticPlastic, Spring

TUBE = {"embedment": 15, "free_length": 5, "diameter": 0.5, "wall": 0.012, "E": 2.1e8}
SOIL = {"bottom": 40, "unit_weight": 18, "lateral": {"model": "linear", "k": 5000}}


def test_moment_springs_resist_the_pile_s_own_rotation_in_a_wave():
    """In ground that moves by cos qz, a long massless pile moves by k / (EI q⁴ + km q² + k)."""
    k, km, q, EI = 5000, 2e4, 2 * np.pi * 5 / 80, 2.1e8 * np.pi / 64 * (0.5**4 - 0.476**4)
    pile = TUBE | {"embedment": 40, "free_length": 0, "head": "fixed"}
    case = pf.Case(pile=pile, layers=[SOIL | {"moment": {"model": "linear", "k": km}}], stages=[{"V": 0}])
    found = pf.impedance(case, frequencies=[5], shear_wave_velocity=80)
    assert found.deflection[0] == approx(k / (EI * q**4 + km * q**2 + k), rel=1e-3)


@pytest.mark.parametrize("stages", [[{"V": 100}, {"H": -10}], [{"V": 100, "H": -10}], [{"H": -10}]])
def test_linear_soil_has_the_same_frequency_before_a_push_along_minus_H(stages):
    rows = [{"x": x, "p_multiplier": 0.3, "reversed_p_multiplier": 1} for x in (-1, 1)]
    pile = TUBE | {"head_mass": 20, "tip": "pinned"}
    group = pf.Group(pile=pile, layers=[SOIL], rows=rows, axial={"model": "springs"}, stages=stages)
    modes = pf.vibration(group, count=1)
    assert modes.before_lateral_load == approx(modes.values, rel=1e-3)


@pytest.mark.parametrize(
    ("axial", "warns"), [({"model": "api-clay-axial", "su": 10}, True), ({"model": "linear", "k": 1e4}, False)]
)
def test_a_buckling_load_says_that_the_shaft_may_slip_first(axial, warns):
    on_rock = {"model": "springs", "tip": {"model": "linear", "k": 1e6}}
    case = pf.Case(pile=TUBE, layers=[SOIL | {"axial": axial}], axial=on_rock, stages=[{"V": 100}])
    assert any("may slip" in text for text in pf.buckling(case, count=1).result.warnings) == warns


@pytest.mark.parametrize("stage", [1, 2, None])
def test_the_checks_of_an_earlier_state_say_what_they_leave_out(stage):
    case = pf.Case(pile=TUBE, layers=[SOIL], stages=[{"V": 10}, {"H": 100}], limits={"deflection": 0.01})
    warnings = pf.buckling(case, count=1, stage=stage).result.warnings
    assert any("are not solved" in text for text in warnings) == (stage == 1)


def in_moving_clay(H, **analysis):
    layer = SOIL | {"lateral": {"model": "matlock-clay", "su": 50, "eps50": 0.01}}
    stages = [{"H": H, "soil_movement": {"depth": [0, 4], "y": [0.042, 0]}}]
    pile = {"embedment": 15, "free_length": 1, "diameter": 0.6, "wall": 0.015, "E": 2.1e8}
    return pf.solve(pf.Case(pile=pile, layers=[layer], stages=stages, analysis=analysis))


@pytest.mark.parametrize("analysis", [{}, {"elements": 150}, {"spatial": True}])
def test_the_tangent_where_a_curve_that_starts_vertically_passes_through_zero(analysis):
    """Against the difference of two solves on a fine mesh, between which each zero passes many points."""
    less, more = (in_moving_clay(H, elements=1000).head.deflection for H in (-2, 2))
    stiffness = in_moving_clay(0, **analysis).head_stiffness()
    in_plane = stiffness[np.ix_([0, 4], [0, 4])] if analysis.get("spatial") else stiffness
    assert np.linalg.inv(in_plane)[0, 0] == approx((more - less) / 4, rel=5e-3)


def in_soft_clay(*loads, curve="matlock-clay", soil=None, **analysis):
    layer = SOIL | {"lateral": {"model": curve, "su": 30, "eps50": 0.02}} | (soil or {})
    pile = {"embedment": 6, "diameter": 0.8, "EI": 1e9, "head_mass": 20}
    return pf.Case(pile=pile, layers=[layer], stages=[{"H": H} for H in loads], analysis=analysis)


def test_the_secant_and_the_frequency_of_a_rigid_pile_in_matlock_s_clay():
    """Where p grows as the cube root of y, every spring's secant is three times its tangent, and y grows as H³.

    It moves by 11 mm. Far below a millimetre, the curve's straightened start would show in the secant.
    """
    result = pf.solve(case := in_soft_clay(80))
    tangent = result.head_stiffness()
    assert result.head_stiffness(secant=True) == approx(3 * tangent, rel=0.01)
    assert np.linalg.inv(tangent)[0, 0] == approx(3 * result.head.deflection / 80, rel=1e-3)
    modes = pf.vibration(case, count=1)
    assert modes.values[0] == approx(np.sqrt(80 / (3 * result.head.deflection) / 20) / (2 * np.pi), rel=1e-3)


@pytest.mark.parametrize("gap", [False, True])
def test_after_reloading_to_the_same_load_the_tangent_is_that_of_first_loading(gap):
    once, again = (
        in_soft_clay(*loads, curve="api-clay", soil={"hysteresis": "masing", "gap": gap})
        for loads in ([90], [90, 0, 90])
    )
    assert pf.solve(again).head_stiffness() == approx(pf.solve(once).head_stiffness(), rel=0.01)
    assert pf.vibration(again, count=1).values == approx(pf.vibration(once, count=1).values, rel=2e-3)


@pytest.mark.parametrize("elements", [None, 20, 100])
def test_the_secant_of_a_rigid_pile_that_slides_through_plastic_soil(elements):
    """Every spring has pu / y, so the stiffness against rotation is that times L³ / 3."""
    layer = SOIL | {"lateral": {"model": "elastic-plastic", "k": 2e4, "pu": 80}}
    pile = {"embedment": 4, "diameter": 0.8, "EI": 1e9, "head": "fixed"}
    case = pf.Case(pile=pile, layers=[layer], stages=[{"deflection": 0.06}], analysis={"elements": elements})
    assert pf.solve(case).head_stiffness(secant=True)[1, 1] == approx(80 / 0.06 * 4**3 / 3, rel=1e-3)


def test_just_after_a_reversal_the_tangent_is_that_of_unloading():
    """Against the difference of two solves."""
    here, further = (pf.solve(in_soft_clay(90, H, soil={"hysteresis": "masing"}, elements=40)) for H in (89, 88.99))
    flexibility = (here.head.deflection - further.head.deflection) / 0.01
    assert np.linalg.inv(here.head_stiffness())[0, 0] == approx(flexibility, rel=0.02)


def test_a_subclass_with_other_forces_gets_no_mean_of_its_parent_s_curve():
    class Weaker(LateralSpring):
        symmetric = True

        def respond(self, u, state, loads):
            response = super().respond(u, state, loads)
            return response._replace(force=response.force / 10, tangent=response.tangent / 10)

    line = straight((0, 0), (0, -1), 1)[1]
    block, u = Weaker(line, Spring(ElasticPlastic(k=1e4, pu=10))), np.array([[[0.003, 0, 0, -0.003, 0, 0]]])
    assert LateralSpring._stiffness_correction(block, u, None, {}, False).any()
    assert block._stiffness_correction(u, None, {}, False) is None


def with_masing(lateral, *stages, **analysis):
    layer = {"bottom": 20, "effective_unit_weight": 8, "lateral": lateral, "hysteresis": "masing"}
    pile = TUBE | {"free_length": 0, "head_mass": 50}
    return pf.Case(pile=pile, layers=[layer], stages=stages, analysis={"elements": 40} | analysis)


SAND = {"model": "api-sand", "phi": 35, "k": 22_000}


@pytest.mark.parametrize("idle", [{"H": 1600}, {"V": 0, "steps": 3}, {"line_load": {"top": 0, "bottom": 1, "q": 0}}])
def test_a_stage_that_changes_nothing_leaves_the_tangent_of_further_loading(idle):
    """The reference is the difference of two solves."""
    pile = {"embedment": 30, "diameter": 1, "wall": 0.02, "E": 2.1e8, "yield_stress": 355e3, "head_mass": 50}
    layers = [{"bottom": 30, "lateral": {"model": "elastic-plastic", "k": 50_000, "pu": 200}}]
    case = pf.Case(pile=pile, layers=layers, stages=[{"H": 1600}, idle], analysis={"elements": 120})
    result = pf.solve(case)
    stiffness = 0.2 / (pf.solve(result, pf.Stage(H=1600.2)).head.deflection - result.head.deflection)
    assert 1 / np.linalg.inv(result.head_stiffness())[0, 0] == approx(stiffness, rel=0.01)
    assert pf.vibration(case, count=1).values[0] == approx(np.sqrt(stiffness / 50) / (2 * np.pi), rel=0.01)


@pytest.mark.parametrize("steps", [5, 40])
@pytest.mark.parametrize("kept_as", ["solved", "continued", "saved"])
def test_the_tangent_across_the_load_does_not_depend_on_the_steps(steps, kept_as, tmp_path):
    """The reference is the movement under a slight further load."""
    case = with_masing(SAND, {"H": 100}, {"H": 400, "steps": steps}, spatial=True)
    result = pf.solve(case)
    expected = pf.solve(result, pf.Stage(Hy=0.01)).head.deflection_y / 0.01
    if kept_as == "continued":
        result = pf.solve(result, pf.Stage(H=400))
    if kept_as == "saved":
        result.save(tmp_path / "result.pilefe")
        result = pf.read_result(tmp_path / "result.pilefe")
    across = result.head_stiffness()[np.ix_([1, 3], [1, 3])]
    assert np.linalg.inv(across)[0, 0] == approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("lateral", "stage", "warns"), [(SAND, 1, True), (SAND, 0, False), (SOIL["lateral"], 1, False)]
)
def test_a_buckling_load_says_that_loaded_soil_may_soften_first(lateral, stage, warns):
    modes = pf.buckling(with_masing(lateral, {"H": 100}), count=1, stage=stage)
    assert any("softens the soil" in text for text in modes.result.warnings) == warns


def test_a_pile_that_keeps_a_deflection_under_no_load_has_no_depth_of_fixity():
    assert pf.study.depth_of_fixity(pf.solve(with_masing(SAND, {"H": 400}, {"H": 0}))).free_head is None
