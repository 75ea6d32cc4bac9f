"""Unloading, against Masing's rule in closed form."""

import numpy as np
import pytest
from common import case, outcome, rigid
from pytest import approx

import pilefe as pf
from pilefe import materials as m
from pilefe.testing import check_material


def follow(material, history):
    state, forces = None, []
    for y in history:
        p, _, state = material(np.full((1, 1, 1), float(y)), state)
        forces.append(p.item())
    return np.array(forces)


def test_masing_s_memory_is_that_of_iwan_s_sliders():
    """Elastic-plastic sliders side by side are an independent model of the same rules (Iwan 1966)."""
    slips, stiffness = np.array([0.1, 0.3, 0.6, 1.0]), np.array([5, 3, 2, 1.0])
    table = m.Table(y=slips, p=np.minimum(slips[:, None], slips) @ stiffness)
    history, stretch, expected = np.random.default_rng(0).normal(0, 0.5, 400), np.zeros(4), []
    for change in np.diff(history, prepend=0):
        stretch = np.clip(stretch + change, -slips, slips)
        expected.append(stretch @ stiffness)
    assert follow(m.Masing(m.Spring(table)), history) == approx(expected)


def test_a_softened_backbone_unloads_within_what_is_left():
    softening = m.Masing(m.Spring(m.Table(y=[1, 3], p=[10, 4])))
    assert follow(softening, [1, 3, 2.5, 0, -3, -2.8, 5]) == approx([10, 4, -1, -4, -4, -2, 4])


def test_a_gap_opens_behind_the_pile():
    gapping = m.Gapping(m.Spring(m.ElasticPlastic(k=10, pu=5)))
    assert follow(gapping, [2, 1.8, 1, -0.2, -1, 0, 1.6, 3]) == approx([5, 3, 0, -2, -5, 0, 1, 5], abs=1e-4)


@pytest.mark.parametrize("kind", [m.Masing, m.Gapping])
def test_they_pass_the_checker(kind):
    check_material(kind(m.Spring(m.Hyperbolic(k=90, pu=2))))


def sliding(curve, *stages, **keys):
    return rigid(
        *stages, EI=1e10, head="fixed", layers=[{"bottom": 3, "lateral": curve, "hysteresis": "masing"} | keys]
    )


def test_a_pile_pushed_and_released():
    result = pf.solve(sliding(m.ElasticPlastic(k=1e4, pu=100), {"deflection": 0.04}, {"H": 0}))
    assert result.residual_deflection == result.head.deflection == approx(0.03, rel=1e-4)
    assert result.profile.soil_reaction == approx(0, abs=1e-2) and result.warnings == []
    assert result.profile_at(1, step=10).mobilised == approx(1)


@pytest.mark.parametrize(
    "ends", [{"deflection": [0.03, -0.03]}, {"H": [225, -225]}, {"deflection": [0.03, -0.03], "control": "arc-length"}]
)
def test_closed_loops_on_a_hyperbola(ends):
    """The damping of a hyperbola at x = 3 reference deflections (Ishihara 1996, section 3.3)."""
    result = pf.solve(sliding(m.Hyperbolic(k=1e4, pu=100), {"cycles": 3} | ends))
    damping = 4 / np.pi * (1 + 1 / 3) * (1 - np.log(4) / 3) - 2 / np.pi
    assert [loop.stage for loop in result.loops] == [3, 5, 7]
    assert [loop.damping for loop in result.loops] == approx([damping] * 3, rel=1e-3)
    assert result.loops[-1].energy == approx(2 * np.pi * damping * 225 * 0.03, rel=1e-3)
    assert (result.head.H, result.head.deflection) == approx((225, 0.03), rel=1e-4)


def test_an_elastic_plastic_loop_and_one_with_a_gap():
    stages = pf.cycles(2, deflection=(0.04, -0.04))
    soil = m.ElasticPlastic(k=1e4, pu=100)
    assert [loop.energy for loop in pf.solve(sliding(soil, *stages)).loops] == approx([4 * 300 * 0.03] * 2, rel=1e-3)
    assert [loop.energy for loop in pf.solve(sliding(soil, *stages, gap=True)).loops] == approx(
        [300 * 0.03, 0], abs=0.02
    )


def test_a_curve_that_starts_vertically_reverses_whatever_the_steps():
    layers = [{"bottom": 15, "effective_unit_weight": 9, "lateral": m.MatlockClay(su=40), "hysteresis": "masing"}]
    stages = [[{"H": H, "steps": steps} for H in (200, -100, 0)] for steps in (None, 60)]
    few, many = (pf.solve(case(*each, embedment=15, layers=layers, analysis={"elements": 30})) for each in stages)
    assert few.head.deflection == approx(many.head.deflection, abs=1e-3 * many.peak.deflection)


def test_a_flexible_pile_obeys_masing_s_rule_as_a_whole():
    """It does so as far as no spring reverses within a stage."""
    layers = [{"bottom": 15, "effective_unit_weight": 9, "lateral": m.APISand(phi=35, k=2e4), "hysteresis": "masing"}]
    result = pf.solve(case({"H": 200}, {"H": 0}, embedment=15, layers=layers))
    half, whole = (pf.solve(case({"H": H}, embedment=15, layers=layers)).head.deflection for H in (100, 200))
    assert result.residual_deflection == approx(whole - 2 * half, rel=0.01)


def test_unloading_without_hysteresis_is_warned_of():
    result = pf.solve(rigid({"H": 100}, {"H": 0}))
    assert "retraces" in result.warnings[0] and result.residual_deflection == approx(0, abs=1e-9)
    assert pf.solve(case({"H": 100}, {"H": 0})).warnings == []


def test_bad_cycles():
    for stage, words in (
        ({"cycles": 2, "H": 5}, r"stage\.2\.cycles: Cycles need two ends"),
        ({"cycles": 10**9, "H": [1, 2]}, "whole number"),
    ):
        with pytest.raises(pf.InputError, match=words):
            rigid({"V": 1}, stage)
    with pytest.raises(pf.InputError, match=r"layer\.1\.gap"):
        sliding(m.Linear(k=1), {"H": 1}, hysteresis=None, gap=True)


def test_loops_of_rising_size_and_an_inner_loop():
    soil = m.Hyperbolic(k=1e4, pu=100)
    rising = pf.solve(sliding(soil, *({"cycles": 1, "H": [H, -H], "steps": 8} for H in (100, 150, 225))))
    assert [loop.stage for loop in rising.loops] == [3, 6, 9]
    assert [loop.stage for loop in pf.solve(sliding(soil, *({"H": H} for H in (240, 80, 160, 80)))).loops] == [4]


def test_memory_changes_neither_the_capacity_nor_the_tangent():
    soil = m.Hyperbolic(k=1e4, pu=100)
    for gap in (False, True):
        assert pf.solve(sliding(soil, {"H": 150}, gap=gap)).head_stiffness()[0, 0] == approx(3e4 / 4, rel=1e-3)
        assert approx(300, rel=1e-3) == outcome(sliding(m.ElasticPlastic(k=1e4, pu=100), {"H": 400}, gap=gap)).head.H


@pytest.mark.parametrize(
    ("history", "open_turns"),
    [([0.3, -0.1], [0.3, -0.1]), ([0.3, -0.2, 0.1, 0.05],) * 2, ([0.3, -0.2, 0.1, -0.25], [0.3, -0.25])],
)
def test_masing_s_branches_follow_a_strength_that_changes_with_V(history, open_turns):
    """V comes off before the last move, which leaves a quarter of pu."""
    sand = m.HyperbolicSand(phi=30, n_h=1e3, xi=4, V_ult=100)
    layers = [{"bottom": 5, "effective_unit_weight": 10, "lateral": sand, "hysteresis": "masing"}]
    pile = {"embedment": 5, "diameter": 1, "EI": 1e11, "head": "fixed"}
    stages = [{"V": 100}, *({"deflection": y} for y in history[:-1]), {"V": 0, "deflection": history[-1]}]
    result = pf.solve(pf.Case(pile=pile, layers=layers, stages=stages, analysis={"elements": 4}))

    def backbone(y):  # k and pu both grow with the depth
        return 5**2 / 2 * y / (1 / 1e3 + abs(y) / (4 * 3 * 10))

    expected = backbone(0.3) + sum(2 * backbone(move / 2) for move in np.diff(open_turns))
    assert approx(expected, rel=1e-4) == result.head.H


@pytest.mark.parametrize("memory", [16, 32])
def test_a_spring_with_too_many_nested_loops_stays_near_iwan_s_sliders(memory):
    """After 57 decaying swings it is reloaded through them all. Its force must not jump on the way."""
    slips = np.geomspace(0.05, 3, 40)
    stiffness = 1 / (40 * slips)
    table = m.Table(y=slips, p=np.minimum(slips[:, None], slips) @ stiffness)
    swings = (-1) ** np.arange(57) * (3 - 0.05 * np.arange(57))
    history, stretch, expected = np.r_[swings, np.linspace(swings[-1], 3.2, 600)], np.zeros(40), []
    for change in np.diff(history, prepend=0):
        stretch = np.clip(stretch + change, -slips, slips)
        expected.append(stretch @ stiffness)
    missed = follow(m.Masing(m.Spring(table), memory), history) - expected
    assert np.abs(missed[:57]).max() < 1e-8 and abs(missed[-1]) < 1e-8
    assert np.abs(missed).max() < 0.01 and np.abs(np.diff(missed)).max() < 1e-3


def test_a_pile_returns_to_its_first_loading_after_many_decaying_cycles():
    layers = [{"bottom": 12, "effective_unit_weight": 10, "lateral": m.APISand(phi=33, k=16e3), "hysteresis": "masing"}]
    keys = {"embedment": 12, "EI": 8e5, "layers": layers, "analysis": {"elements": 8}}
    swings = [{"H": (-1) ** number * (600 - 12 * number), "steps": 8} for number in range(45)]
    result = pf.solve(case(*swings, {"H": 650}, **keys))
    assert result.head.deflection == approx(pf.solve(case({"H": 650}, **keys)).head.deflection, rel=1e-4)


@pytest.mark.parametrize("last", [0.027, 0.013])
def test_a_load_that_has_levelled_off_closes_no_loop(last):
    stages = [{"deflection": y} for y in (0.02, -0.02, last)]
    assert pf.solve(sliding(m.ElasticPlastic(k=1e4, pu=100), *stages)).loops == []


def test_a_loop_needs_the_other_loads_to_stay_as_they_are():
    """Their work is not counted. On Masing's branches a load that stays leaves the loop of 4 pu L × 30 mm."""
    soil = m.ElasticPlastic(k=1e4, pu=100)

    def loops(*loads):
        pairs = zip((0.04, -0.04, 0.04), loads, strict=True)
        stages = [{"deflection": y, "point_load": {"depth": 1, "H": H}} for y, H in pairs]
        return [loop.energy for loop in pf.solve(sliding(soil, *stages)).loops]

    assert loops(50, -50, 50) == [] and loops(50, 50, 50) == approx([4 * 300 * 0.03], rel=1e-3)


def test_a_negative_secant_stiffness_gives_no_loop():
    """P-Δ overturns this pile before it has moved 0.55 m, so H must hold it back there."""
    layer = {"bottom": 5, "effective_unit_weight": 10, "lateral": m.APISand(phi=33, k=16_000), "hysteresis": "masing"}
    pile = {"embedment": 5, "free_length": 4, "diameter": 0.8, "wall": 0.02, "E": 210e6}
    stages = [{"V": 2500}, *pf.cycles(1, deflection=(0.55, -0.55), steps=20)]
    result = pf.solve(pf.Case(pile=pile, layers=[layer], stages=stages, analysis={"elements": 12}))
    assert result.head.H < 0 and result.loops == []


def test_an_elastic_pile_has_no_loop_from_the_work_of_V():
    stages = [{"H": H, "V": V} for H, V in ((200, 0), (50, 3000), (200, 3000), (50, 0), (200, 0))]
    layer = {"bottom": 20, "lateral": m.Linear(k=1e4)}
    assert (
        pf.solve(pf.Case(pile={"embedment": 20, "diameter": 1, "EI": 1e5}, layers=[layer], stages=stages)).loops == []
    )
